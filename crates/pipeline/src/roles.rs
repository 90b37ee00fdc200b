//! The three roles that a model can play. Everything else in this crate is written against them.

use postedit_corpus::{Edit, Form, Segment, strip_eos};
use postedit_neural::BeamOptions;
use serde::{Deserialize, Serialize};

use crate::{Guide, Result, Rule, Stream};

/// Makes MT from source text.
pub trait Translator: Send + Sync {
    /// Translates every line, in order. It takes a stream so that an engine starts only once.
    fn translate(&self, sources: Stream<String>) -> Result<Translations<'_>>;
}

/// Finds what is wrong with MT, and what should stand there.
pub trait Corrector: Send + Sync {
    /// One proposal for each pair, which must not depend on the other pairs.
    fn propose(&self, pairs: &[Pair], search: &Search) -> Result<Vec<Box<dyn Proposal>>>;
}

/// Says how good MT is, without a reference.
pub trait Estimator: Send + Sync {
    /// One judgement for each pair, which must not depend on the other pairs.
    fn estimate(&self, pairs: &[Pair]) -> Result<Vec<Quality>>;

    /// False for a stand-in that was not trained to tag. An ensemble asks those only if it has
    /// no tagger.
    fn is_tagger(&self) -> bool {
        true
    }
}

/// All that a [`Corrector`] found for one segment. The search is over, so trying another caution
/// costs little: that is what lets one tuning serve every kind of corrector.
pub trait Proposal: Send + Sync {
    /// The edits worth making when each changed word costs `caution`; in order, and disjoint.
    fn edits(&self, caution: f32) -> Vec<Suggestion>;

    /// A judgement of the MT, if the search gave a better one than the [`Estimator`]'s alone.
    fn quality(&self) -> Option<Quality> {
        None
    }

    /// The whole post-edits that the search found, for an ensemble to pool. Without any, the
    /// ensemble takes the edits at the tuned caution.
    fn samples(&self) -> Vec<Sample> {
        Vec::new()
    }

    /// The n-best list, the best first, if the corrector searches with a beam.
    fn nbest(&self) -> Vec<Candidate> {
        Vec::new()
    }

    /// The rule behind one of its edits, if the corrector works by rules.
    fn rule(&self, _edit: &Edit) -> Option<Rule> {
        None
    }
}

/// Batches of translations, as they become ready. A batch is empty while nothing is.
pub type Translations<'a> = Box<dyn Iterator<Item = Result<Vec<Translation>>> + 'a>;

/// The words of a post-edit, and its weight beside the others of its segment.
pub type Sample = (Vec<String>, f32);

/// A source line and its MT.
pub type Translation = (String, String);

/// A source segment and its MT, split into words.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pair<'a> {
    /// The source.
    pub src: Segment<'a>,
    /// The MT.
    pub mt: Segment<'a>,
    /// What may happen to each MT word; empty if all are free.
    pub guide: Vec<Guide>,
    /// For each gap, whether nothing may be inserted there; empty if all are open.
    pub closed_gaps: Vec<bool>,
    /// The `<EOS>` that ends the MT in some shared tasks: no word, but given back as it came.
    pub(crate) ending: &'a str,
}

impl<'a> Pair<'a> {
    /// Splits two lines of the same form.
    pub fn new(src: &'a str, mt: &'a str, form: Form) -> Self {
        let (mt, ending) = mt.split_at(strip_eos(mt).len());
        Self {
            src: Segment::new(src, form),
            mt: Segment::new(mt, form),
            guide: Vec::new(),
            closed_gaps: Vec::new(),
            ending,
        }
    }
}

/// An edit, and how sure the corrector is of it.
#[derive(Clone, Debug, PartialEq)]
pub struct Suggestion {
    /// The change, in words of the MT.
    pub edit: Edit,
    /// From 0 to 1.
    pub confidence: f32,
}

/// An entry of a [`Proposal`]'s n-best list.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// All that it changes; in order, and disjoint.
    pub edits: Vec<Suggestion>,
    /// Higher is better. The differences within a list are taken for log-odds.
    pub score: f32,
    /// The score by each of the models that searched together.
    pub members: Vec<f32>,
}

impl Candidate {
    /// An entry that one model found alone.
    pub fn new(edits: Vec<Suggestion>, score: f32) -> Self {
        Self {
            edits,
            score,
            members: vec![score],
        }
    }
}

/// A [`Suggestion`] that was taken, with its reason.
#[derive(Clone, Debug)]
pub(crate) struct Decision {
    pub(crate) edit: Edit,
    pub(crate) confidence: f32,
    pub(crate) rule: Option<Rule>,
}

impl Decision {
    /// What a proposal comes to under a caution.
    pub(crate) fn all(proposal: &dyn Proposal, caution: f32) -> Vec<Self> {
        let explain = |Suggestion { edit, confidence }| Self {
            rule: proposal.rule(&edit),
            edit,
            confidence,
        };
        proposal.edits(caution).into_iter().map(explain).collect()
    }
}

/// Probabilities of `BAD`, and the segment's score.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Quality {
    /// For each MT word.
    pub words: Vec<f32>,
    /// For the gap before each MT word, and the one after the last.
    pub gaps: Vec<f32>,
    /// For each source word.
    pub source: Vec<f32>,
    /// The expected HTER.
    pub score: f32,
}

impl Quality {
    /// For a model that judges only the MT's words and gaps. The score is the expected share of
    /// edits, and every source word is as doubtful as the segment.
    pub fn from_words(pair: &Pair, words: Vec<f32>, gaps: Vec<f32>) -> Self {
        let edits: f32 = words.iter().chain(&gaps).sum();
        let score = (edits / words.len().max(1) as f32).min(1.0);
        Self {
            words,
            gaps,
            source: vec![score; pair.src.len()],
            score,
        }
    }
}

/// How hard a corrector searches: the `[search]` table of a config.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Search {
    /// How many post-edits are drawn for each segment.
    pub samples: usize,
    /// Below 1 the draws are more alike, above 1 more varied.
    pub temperature: f32,
    /// The hypotheses that a sequence model keeps, and so the length of its n-best lists.
    pub beam: usize,
    /// Their scores are divided by their length to this power.
    pub length_penalty: f32,
    /// Taken from the log-probability of each subword that is in neither the source nor the MT.
    pub conservativeness: f32,
    /// The subwords that may be written before a kept word once attention has reached it.
    pub look_ahead: usize,
}

impl Search {
    /// Time and memory grow with the samples, while quality has long stopped growing.
    pub const MAX_SAMPLES: usize = 1024;
    /// The same goes for the beam.
    pub const MAX_BEAM: usize = BeamOptions::MAX_WIDTH;
}

impl Default for Search {
    fn default() -> Self {
        let beam = BeamOptions::default();
        Self {
            samples: 32,
            temperature: 1.0,
            beam: beam.width,
            length_penalty: beam.length_penalty,
            conservativeness: beam.conservativeness,
            look_ahead: beam.look_ahead,
        }
    }
}
