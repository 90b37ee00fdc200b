//! The label of a corpus, which tells one model which language pair or engine it is reading.
//! It is one more word at the end of the source, so no kind of network has to know of it.

use std::sync::Arc;

use postedit_core::{Corrector, Estimator, Pair, Proposal, Quality, Result, Search};
use postedit_corpus::{Form, Segment};

use crate::Roles;

/// The word that stands for a label. Without a label there is none.
pub fn word(label: &str) -> Option<String> {
    (!label.is_empty()).then(|| format!("⟦{label}⟧"))
}

impl Roles {
    /// The same roles, for segments of the corpus with this label.
    pub(crate) fn labelled(&self, label: &str) -> Self {
        let mut roles = self.clone();
        if let Some(word) = word(label) {
            let corrector = |inner| Arc::new(Labelled(inner, word.clone())) as _;
            roles.corrector = roles.corrector.map(corrector);
            roles.estimator = Arc::new(Labelled(roles.estimator, word));
        }
        roles
    }
}

struct Labelled<Role: ?Sized>(Arc<Role>, String);

impl<Role: ?Sized> Labelled<Role> {
    fn with<T>(&self, pairs: &[Pair], work: impl FnOnce(&Role, &[Pair]) -> T) -> T {
        let source = |pair: &Pair| format!("{} {}", pair.src.words().join(" "), self.1);
        let sources: Vec<String> = pairs.iter().map(source).collect();
        let pairs = pairs
            .iter()
            .zip(&sources)
            .map(|(pair, source)| pair.with_src(Segment::new(source, Form::Tokenized)));
        work(&self.0, &pairs.collect::<Vec<_>>())
    }
}

impl Corrector for Labelled<dyn Corrector> {
    /// A proposal's judgement of the source ends with one of the label, which nothing reads.
    fn propose(&self, pairs: &[Pair], search: &Search) -> Result<Vec<Box<dyn Proposal>>> {
        self.with(pairs, |corrector, pairs| corrector.propose(pairs, search))
    }
}

impl Estimator for Labelled<dyn Estimator> {
    fn estimate(&self, pairs: &[Pair]) -> Result<Vec<Quality>> {
        let mut judged = self.with(pairs, |estimator, pairs| estimator.estimate(pairs))?;
        for (quality, pair) in judged.iter_mut().zip(pairs) {
            quality.source.truncate(pair.src.len());
        }
        Ok(judged)
    }

    fn is_tagger(&self) -> bool {
        self.0.is_tagger()
    }
}
