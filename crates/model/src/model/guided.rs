//! Correcting under guidance.

use postedit_core::guard::Demands;
use postedit_core::{Decision, Error, Guide, Pair, Result};
use postedit_corpus::{Field, Form, Markup, Segment};
use rayon::prelude::*;

use super::{Correction, Hypothesis, Model, Options};
use crate::guidance::{Constraints, Draft};
use crate::{Guidance, Guided};

impl Model {
    /// Corrects each segment as its tags, its markup and the glossary demand. Offsets count in the
    /// MT without its markup.
    ///
    /// A model that was not shown to help makes the changes that are asked for, and no others.
    pub fn correct_guided(
        &self,
        segments: &[Guided],
        guidance: &Guidance,
        options: &Options,
    ) -> Result<Vec<Correction>> {
        self.check_corrects(options)?;
        // Tags count words in one way only, so no segment may be judged to have another form.
        let is_counted = guidance.markup || segments.iter().any(|segment| segment.tags.is_some());
        let form = options.text.unwrap_or(self.text);
        let options = Options {
            text: is_counted.then_some(form).or(options.text),
            ..*options
        };

        let parse = |(index, segment): (usize, &Guided)| {
            let markup = guidance
                .markup
                .then(|| Markup::parse(segment.mt, form))
                .transpose();
            markup.map_err(|fault| Error::Guidance {
                index,
                field: Field::Mt,
                fault,
            })
        };
        let markups: Vec<Option<Markup>> = segments
            .iter()
            .enumerate()
            .map(parse)
            .collect::<Result<_>>()?;
        let lines = segments.iter().zip(&markups);
        let lines: Vec<_> = lines
            .map(|(s, markup)| Guided {
                mt: markup.as_ref().map_or(s.mt, |m| &m.text),
                ..*s
            })
            .collect();
        let asked = self.ask(&lines, &options)?;
        let pairs = self.styled(self.with_evidence(&lines, &asked, &options))?;
        let pairs = Vec::from_iter(
            pairs
                .into_iter()
                .map(|pair| self.tuning.sources().only(pair)),
        );
        let guard = self.guard()?;

        let draft = |(index, pair): (usize, _)| {
            let mut constraints = Constraints::new(pair, segments[index].tags, index)?;
            for span in markups[index].iter().flat_map(|markup| &markup.spans) {
                constraints.force(span, &*self.roles.estimator)?;
            }
            if let Some(glossary) = guidance.terms {
                let (aligner, estimator) = (self.lexicon.aligner()?, &*self.roles.estimator);
                constraints.require_terms(glossary, guidance, aligner, estimator, &guard)?;
            }
            Ok(constraints.draft())
        };
        let drafts: Vec<Draft> = pairs.iter().enumerate().map(draft).collect::<Result<_>>()?;
        let drafted: Vec<Pair> = drafts
            .iter()
            .zip(&pairs)
            .map(|(draft, pair)| draft.pair(pair))
            .collect();
        // A draft has lost the MT's spacing, so the guard waits until its edits are those of the MT.
        let search = self.search(&options)?;
        let proposals = self
            .unguarded(&search)?
            .map(|it| it.propose_each(&drafted, &search))
            .transpose()?;
        let proposals = proposals.unwrap_or_default();

        let all = pairs.par_iter().zip(&drafts).zip(&proposals);
        let glossary = guidance.terms;
        let corrections = all.map(|((pair, draft), found)| {
            let tuning = self
                .tuning
                .variant_for(pair)
                .map_or(&self.tuning, |it| &it.tuning);
            let caution = options.caution.or(tuning.caution).unwrap_or(f32::INFINITY);
            let place = |edits: Vec<Decision>| {
                let (edits, forced): (Vec<_>, Vec<_>) = draft.edits(edits).into_iter().unzip();
                guard.screen(
                    pair,
                    edits,
                    Demands {
                        forced: &forced,
                        glossary,
                    },
                )
            };
            Correction {
                nbest: Hypothesis::list(pair, &**found, options.nbest, place),
                ..Correction::new(pair, place(found.decide(caution)))
            }
        });
        let is_unguided = |index: usize, text: &str| {
            let is_allowed = |it: &postedit_corpus::Glossary| {
                it.forbidden_in(&Segment::new(text, Form::Raw)).is_empty()
            };
            let (pair, draft) = (&pairs[index], &drafted[index]);
            draft.guide.iter().all(|guide| *guide == Guide::Free)
                && !draft.closed_gaps.contains(&true)
                && draft.mt.len() == pair.mt.len()
                && glossary.is_none_or(is_allowed)
        };
        self.recall(&pairs, corrections.collect(), is_unguided)
    }
}
