//! Models that go on learning: learning post-edits, and giving them back.

use std::sync::Arc;

use postedit_core::{Decision, Error, Estimator, Pair, Proposal, Result};

use super::{Change, Correction, Model, Options};
use crate::roles::{Learned, Learner, Remembered};

/// A segment's edits, and the proposal that they come from.
type Decided = (Vec<Decision>, Option<Box<dyn Proposal>>);

impl Model {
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
        self.learn_in(triplets, &[], options)
    }

    /// The same, with the document of each triplet that has one. A triplet with a blank MT is a
    /// translation, and one with a blank source too is text in the target language.
    pub fn learn_in(
        &self,
        triplets: &[(impl AsRef<str>, impl AsRef<str>, impl AsRef<str>)],
        docs: &[Option<&str>],
        options: &Options,
    ) -> Result<Learned> {
        let segments = Vec::from_iter(triplets.iter().map(|it| (it.0.as_ref(), it.1.as_ref())));
        let post_edits = Vec::from_iter(triplets.iter().map(|it| it.2.as_ref()));
        self.learner()?
            .learn(&self.split(&segments, options), &post_edits, docs)
    }

    pub(super) fn learner(&self) -> Result<&dyn Learner> {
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
        may: impl Fn(usize, &str) -> bool,
    ) -> Result<Vec<Correction>> {
        if let Some(online) = &self.roles.learner {
            for (index, remembered) in online.recall(pairs)?.into_iter().enumerate() {
                if let Some(remembered) = remembered.filter(|it| may(index, &it.text)) {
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
        let edits = match self.steered(&options)? {
            Some(steered) => steered.edits(self.tuning.steering, pairs, Some(&proposals))?,
            None => vec![Vec::new(); pairs.len()],
        };
        Ok(edits
            .into_iter()
            .zip(proposals.into_iter().map(Some))
            .collect())
    }
}

fn correction(pair: &Pair, Remembered { text, edits, rule }: Remembered) -> Correction {
    let explain = |it| Decision::new(it, Some(rule.clone()));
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
            group: None,
        }];
        correction.text = line;
    }
    correction
}
