//! Models that go on learning: starting one, teaching it, and giving back what it was taught.

use std::path::Path;
use std::sync::Arc;

use postedit_adapt::online::OnlineConfig;
use postedit_corpus::{Fault, Form, OutputDir};
use postedit_neural::Device;
use serde::{Deserialize, Serialize};

use super::{Change, Correction, Manifest, Model, Options};
use crate::kinds::online::{Online, Remembered, open_memory};
use crate::roles::Decision;
use crate::{Error, Estimator, Kind, Pair, Proposal, Result, Suggestion, Thresholds, Tuning};

/// What came of [`Model::learn`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Learned {
    /// The triplets that were new.
    pub learned: u64,
    /// Those that had been learned before, and were not counted again.
    pub known: u64,
    /// The triplets in the memory now.
    pub memory: u64,
}

/// A segment's edits, and the proposal that they come from.
type Decided = (Vec<Decision>, Option<Box<dyn Proposal>>);

impl Model {
    /// Makes the folder of an online model with an empty memory, where nothing is yet. It has the
    /// default settings and caution 0, and stands `after` a copy of another model if one is given.
    pub fn create_online(
        folder: impl AsRef<Path>,
        text: Form,
        after: Option<(&Path, &Device)>,
    ) -> Result<()> {
        let folder = folder.as_ref();
        if folder
            .read_dir()
            .is_ok_and(|mut entries| entries.next().is_some())
        {
            let help = "choose another; to teach the model that is there, leave out `--new`";
            return Err(Fault::new("this folder is not empty", help)
                .in_file(folder)
                .into());
        }
        let output = OutputDir::create(folder)?;
        let (online, kind) = Online::create(output.path(), &OnlineConfig::default(), after)?;
        drop(online);
        let mut tuning = Tuning {
            caution: Some(0.0),
            tagger: Thresholds {
                words: Some(0.3),
                gaps: Some(0.3),
                ..Thresholds::default()
            },
            ..Tuning::default()
        };
        if let Some((first, _)) = after {
            let first = Manifest::open(first)?.tuning.unwrap_or_default();
            (tuning.tagger, tuning.scale) = (first.tagger, first.scale);
        }
        let mut manifest = Manifest::new(kind, text, 0);
        manifest.tuning = Some(tuning);
        manifest.seal(output)
    }

    /// Whether it is an online model.
    pub fn learns(&self) -> bool {
        self.roles.learner.is_some()
    }

    /// Fails unless [`learn`](Self::learn) can work: the model is online, and its memory writable.
    pub fn check_learns(&self) -> Result<()> {
        Ok(self.learner()?.memory().check_writable()?)
    }

    /// Learns each (source, MT, post-edit) in order: all of them or none. Once it has returned, they
    /// are on the disk, and every later correction in any process makes use of them.
    ///
    /// It waits while another writer is at work, so do not call it on one of rayon's threads.
    pub fn learn(
        &self,
        triplets: &[(impl AsRef<str>, impl AsRef<str>, impl AsRef<str>)],
        options: &Options,
    ) -> Result<Learned> {
        let segments = Vec::from_iter(triplets.iter().map(|it| (it.0.as_ref(), it.1.as_ref())));
        let post_edits = Vec::from_iter(triplets.iter().map(|it| it.2.as_ref()));
        self.learner()?
            .learn(&self.split(&segments, options), &post_edits)
    }

    fn learner(&self) -> Result<&Online> {
        self.roles.learner.as_deref().ok_or_else(|| {
            Error::refused(
                "this model cannot learn: it is not an online model",
                "put one after it: `postedit learn --new --model NEW --after THIS`",
            )
        })
    }

    /// Puts each post-edit that was learned in the place of its segment's correction, if `may`
    /// allows. A translator has the last word, so no caution, steering or protection applies.
    pub(super) fn recall(
        &self,
        pairs: &[Pair],
        mut corrections: Vec<Correction>,
        may: impl Fn(usize) -> bool,
    ) -> Result<Vec<Correction>> {
        if let Some(online) = &self.roles.learner {
            for (index, remembered) in online.recall(pairs)?.into_iter().enumerate() {
                if let Some(remembered) = remembered.filter(|_| may(index)) {
                    corrections[index] = correction(&pairs[index], remembered);
                }
            }
        }
        Ok(corrections)
    }

    pub(crate) fn estimator(&self) -> Arc<dyn Estimator> {
        Arc::clone(&self.roles.estimator)
    }

    /// What the model does as it was tuned.
    pub(crate) fn decide(&self, pairs: &[Pair]) -> Result<Vec<Decided>> {
        let options = Options::default();
        let proposals = self.propose(pairs, &options)?;
        let edits = match self.crew(&options)? {
            Some(crew) => crew.edits(self.tuning.steering, pairs, Some(&proposals))?,
            None => vec![Vec::new(); pairs.len()],
        };
        Ok(edits
            .into_iter()
            .zip(proposals.into_iter().map(Some))
            .collect())
    }
}

fn correction(pair: &Pair, Remembered { text, edits, rule }: Remembered) -> Correction {
    let explain = |Suggestion { edit, confidence }| Decision {
        edit,
        confidence,
        rule: Some(rule.clone()),
    };
    let mut correction = Correction::new(pair, edits.into_iter().map(explain).collect());
    let (mt, line) = (pair.mt.text(), [&text, pair.ending].concat());
    // Edits of words cannot say that the translator changed the spacing.
    if correction.text != line && !mt.is_empty() {
        correction.edits = vec![Change {
            start: 0,
            end: mt.chars().count(),
            old: mt.to_owned(),
            new: text,
            confidence: 1.0,
            rule: Some(rule),
        }];
        correction.text = line;
    }
    correction
}

impl Manifest {
    /// Checks the memory of the online model in `folder`, and gives its number of triplets.
    pub fn memory(&self, folder: impl AsRef<Path>) -> Result<Option<u64>> {
        let Kind::Online { settings, .. } = &self.kind else {
            return Ok(None);
        };
        let memory = open_memory(folder.as_ref(), settings)?;
        Ok(Some(memory.read()?.triplets()))
    }
}
