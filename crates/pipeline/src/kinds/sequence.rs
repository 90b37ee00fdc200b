//! Models that write the post-edit as a sequence of subwords: a beam search is their [`Corrector`].

use std::sync::Arc;

use postedit_neural::{Beam, BeamOptions, EditModel, Hypothesis, Sides};
use rayon::prelude::*;

use super::Roles;
use super::edit::{suggestion, with_segments};
use super::listed::Listed;
use crate::{Candidate, Corrector, Estimator, Pair, Proposal, Quality, Result, Search};

/// Those of one model that [writes](EditModel::writes). A language model corrects nothing alone.
pub(super) fn roles(model: EditModel) -> Roles {
    let model = Arc::new(model);
    let tagger = Arc::new(Tagger(Arc::clone(&model)));
    if model.config().inputs == Sides::None {
        return Roles::new(None, tagger);
    }
    let beam = Beam::new(vec![(model, 1.0)]).expect("a model that writes can be searched");
    searching(beam, tagger)
}

pub(super) fn searching(beam: Beam<Arc<EditModel>>, estimator: Arc<dyn Estimator>) -> Roles {
    let corrector = Searcher {
        beam,
        estimator: Arc::clone(&estimator),
    };
    Roles::new(Some(Arc::new(corrector)), estimator)
}

/// The tagger on a sequence model's encoders. It is a stand-in where they do not read the MT.
pub(super) struct Tagger(pub(super) Arc<EditModel>);

impl Estimator for Tagger {
    fn estimate(&self, pairs: &[Pair]) -> Result<Vec<Quality>> {
        self.0.estimate(pairs)
    }

    fn is_tagger(&self) -> bool {
        self.0.config().inputs.has_mt()
    }
}

struct Searcher {
    beam: Beam<Arc<EditModel>>,
    estimator: Arc<dyn Estimator>,
}

impl Corrector for Searcher {
    fn propose(&self, pairs: &[Pair], search: &Search) -> Result<Vec<Box<dyn Proposal>>> {
        let tagged = self.estimator.estimate(pairs)?;
        with_segments(pairs, |segments| {
            let lists = self.beam.search(segments, &search.beam_options())?;
            let all = segments.par_iter().zip(lists).zip(tagged);
            all.map(|((segment, list), tagged)| {
                let list = list.into_iter().map(candidate).collect();
                let listed = Listed::new(segment, list, search.temperature);
                Ok(Box::new(listed.voting_with(&tagged, segment)?) as _)
            })
            .collect()
        })
    }
}

fn candidate(hypothesis: Hypothesis) -> Candidate {
    Candidate {
        edits: hypothesis.edits.into_iter().map(suggestion).collect(),
        score: hypothesis.score,
        members: hypothesis.members,
    }
}

impl Search {
    pub(crate) fn beam_options(&self) -> BeamOptions {
        let mut options = BeamOptions::default();
        (options.width, options.length_penalty) = (self.beam, self.length_penalty);
        (options.conservativeness, options.look_ahead) = (self.conservativeness, self.look_ahead);
        options
    }
}
