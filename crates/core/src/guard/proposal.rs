//! Any corrector, behind the guard.

use std::sync::Arc;

use postedit_corpus::{Edit, Form, Style};

use super::{Demands, Guard};
use crate::{
    Candidate, Corrector, Pair, Proposal, Quality, Result, Rule, Sample, Search, Suggestion,
};

/// A corrector, without the edits that would do harm.
#[derive(Clone)]
pub struct Guarded {
    /// As it is.
    pub corrector: Arc<dyn Corrector>,
    /// What its edits must pass.
    pub guard: Guard,
}

impl Corrector for Guarded {
    fn propose(&self, pairs: &[Pair], search: &Search) -> Result<Vec<Box<dyn Proposal>>> {
        let screened = |(proposal, pair): (_, &Pair)| Screened {
            proposal,
            guard: self.guard.clone(),
            lines: [&pair.src, &pair.mt].map(|it| it.text().to_owned()),
            alt: pair.alt.as_ref().map(|alt| alt.text().to_owned()),
            form: pair.mt.form(),
            style: Arc::clone(&pair.style),
        };
        let all = self
            .corrector
            .propose_each(pairs, search)?
            .into_iter()
            .zip(pairs);
        Ok(all.map(|it| Box::new(screened(it)) as _).collect())
    }
}

struct Screened {
    proposal: Box<dyn Proposal>,
    guard: Guard,
    /// The source and the MT.
    lines: [String; 2],
    alt: Option<String>,
    form: Form,
    style: Arc<Style>,
}

impl Screened {
    fn screen(&self, edits: Vec<Suggestion>) -> Vec<Suggestion> {
        if edits.is_empty() {
            return edits;
        }
        let pair = Pair::new(&self.lines[0], &self.lines[1], self.form)
            .in_style(&self.style)
            .with_alt(self.alt.as_deref());
        self.guard.screen(&pair, edits, Demands::default())
    }
}

impl Proposal for Screened {
    fn edits(&self, caution: f32) -> Vec<Suggestion> {
        self.screen(self.proposal.edits(caution))
    }

    fn nbest(&self) -> Vec<Candidate> {
        let screen = |entry: Candidate| Candidate {
            edits: self.screen(entry.edits),
            ..entry
        };
        self.proposal.nbest().into_iter().map(screen).collect()
    }

    fn quality(&self) -> Option<Quality> {
        self.proposal.quality()
    }

    fn tagged(&self) -> Option<Quality> {
        self.proposal.tagged()
    }

    fn samples(&self) -> Vec<Sample> {
        self.proposal.samples()
    }

    fn rule(&self, edit: &Edit) -> Option<Rule> {
        self.proposal.rule(edit)
    }
}
