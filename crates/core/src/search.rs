//! The settings of search.

use serde::{Deserialize, Serialize};

use crate::check::{BadSetting, within};

/// How hard a corrector searches: the `[search]` table of a config.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Search {
    /// How many post-edits are drawn for each segment.
    pub samples: usize,
    /// Below 1 the draws are more alike, above 1 more varied.
    pub temperature: f32,
    /// An operation that is less likely than this is not drawn (epsilon sampling).
    pub epsilon: f64,
    /// The MT is left alone where the tagger gives no word or gap this probability of an error.
    pub early_stop: f64,
    /// What a nat of the translation model's log-probability is worth in the risk; 0 does not ask it.
    pub translator_weight: f32,
    /// Whether only edits are wanted, so that nothing need be drawn for an MT that is left alone.
    #[doc(hidden)]
    #[serde(skip)]
    pub without_votes: bool,
    /// The hypotheses that a sequence model keeps, and so the length of its n-best lists.
    pub beam: usize,
    /// Their scores are divided by their length to this power.
    pub length_penalty: f32,
    /// Taken from the log-probability of each subword that is in neither the source nor the MT.
    pub conservativeness: f32,
    /// The subwords that may be written before a kept word once attention has reached it.
    pub look_ahead: usize,
    /// What the consensus of the samples, and the tuning of its caution, are best for.
    pub objective: Objective,
}

/// The values of `search.objective`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Objective {
    /// Fewer errors, without loss of content: a word goes only where most samples agree that nothing
    /// belongs, and tuning guards chrF.
    #[default]
    Faithful,
    /// The lowest TER, which also deletes a wrong word whose replacement is in doubt.
    Ter,
}

impl Search {
    /// Time and memory grow with the samples, while quality has long stopped growing.
    pub const MAX_SAMPLES: usize = 1024;
    /// The same goes for the beam.
    pub const MAX_BEAM: usize = 256;

    /// Refuses a setting of the beam that is out of range, by its key in a config.
    #[doc(hidden)]
    pub fn check_beam(&self) -> Result<(), BadSetting> {
        within("search.beam", self.beam, 1..=Self::MAX_BEAM)?;
        within("search.length_penalty", self.length_penalty, 0.0..=3.0)?;
        within(
            "search.conservativeness",
            self.conservativeness,
            0.0..=100.0,
        )?;
        within("search.look_ahead", self.look_ahead, 0..=32)
    }

    /// The value that each later key had in effect before it existed. A stored model or run that
    /// lacks the key goes on with that.
    #[doc(hidden)]
    pub fn before_later_keys() -> [(&'static str, serde_json::Value); 3] {
        [
            ("objective", "ter".into()),
            ("epsilon", 0.0.into()),
            ("early_stop", 0.0.into()),
        ]
    }

    /// Reads the search of a stored model.
    #[doc(hidden)]
    pub fn stored<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let mut table = serde_json::Map::deserialize(from)?;
        for (key, value) in Self::before_later_keys() {
            table.entry(key).or_insert(value);
        }
        Self::deserialize(serde_json::Value::Object(table)).map_err(serde::de::Error::custom)
    }

    /// The same search without epsilon sampling or early stopping.
    pub fn exhaustive(self) -> Self {
        Self {
            epsilon: 0.0,
            early_stop: 0.0,
            ..self
        }
    }

    /// The same search for its samples alone, which no rescoring changes.
    #[doc(hidden)]
    pub fn without_rescoring(self) -> Self {
        Self {
            translator_weight: 0.0,
            ..self
        }
    }

    /// The same search with another number of samples.
    pub fn with_samples(self, samples: usize) -> Self {
        Self { samples, ..self }
    }
}

impl Default for Search {
    fn default() -> Self {
        Self {
            samples: 32,
            temperature: 1.0,
            epsilon: 0.1,
            early_stop: 0.4,
            translator_weight: 0.0,
            without_votes: false,
            beam: 8,
            length_penalty: 1.0,
            conservativeness: 0.0,
            look_ahead: 3,
            objective: Objective::default(),
        }
    }
}
