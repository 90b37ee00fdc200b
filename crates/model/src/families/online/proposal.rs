//! What an online model proposes: a post-edit that it remembers, or else the first corrector's
//! edits and then those of its rules.

use std::ops::Range;

use postedit_adapt::Correction;
use postedit_adapt::online::Reader;
use postedit_core::{Decision, Guide, Pair, Proposal, Quality, Result, Rule, Sample, Suggestion};
use postedit_corpus::{Edit, Segment};

use crate::roles::Remembered;

impl Remembered {
    pub(super) fn find(reader: &Reader, pair: &Pair) -> Result<Option<Self>> {
        // Guidance is about this MT's words, which a translation of the source alone may not have.
        let is_guided = pair.guide.iter().any(|it| *it != Guide::Free);
        let recalled = reader.recall(pair.src.text(), pair.mt.text())?;
        let Some(recalled) = recalled.filter(|it| !(it.is_by_source && is_guided)) else {
            return Ok(None);
        };
        let words = Segment::new(&recalled.pe, pair.mt.form()).words();
        let edits = pair.mt.edits_to(&words);
        let mut rule = Rule::new(&pair.mt.words(), &words, 1, 0);
        rule.source = Some(pair.src.words().join(" "));
        // The translator's own bytes, unless this MT is spaced otherwise or they would add a line.
        let adds_line = recalled.pe.contains('\n') && !recalled.mt.contains('\n');
        let text = match recalled.mt == pair.mt.text() && !adds_line {
            true => recalled.pe.clone(),
            false => pair.corrected(&edits),
        };
        let certain = |edit| Suggestion {
            edit,
            confidence: 1.0,
        };
        let edits = edits.into_iter().map(certain).collect();
        Ok(Some(Self { text, edits, rule }))
    }
}

/// The MT as the first corrector leaves it.
pub(super) struct Draft {
    words: Vec<String>,
    /// Each edit of the MT, with the place of its words in the draft.
    edits: Vec<(Decision, Range<usize>)>,
    proposal: Option<Box<dyn Proposal>>,
}

impl Draft {
    pub(super) fn untouched(pair: &Pair) -> Self {
        Self::new(pair, Vec::new(), None)
    }

    pub(super) fn new(
        pair: &Pair,
        edits: Vec<Decision>,
        proposal: Option<Box<dyn Proposal>>,
    ) -> Self {
        let mt = Vec::from_iter(pair.mt.words().into_iter().map(String::from));
        let (mut words, mut placed, mut done) = (Vec::new(), Vec::new(), 0);
        for decision in edits {
            words.extend_from_slice(&mt[done..decision.edit.span.start]);
            done = decision.edit.span.end;
            let start = words.len();
            words.extend_from_slice(&decision.edit.words);
            placed.push((decision, start..words.len()));
        }
        words.extend_from_slice(&mt[done..]);
        Self {
            words,
            edits: placed,
            proposal,
        }
    }

    pub(super) fn words(&self) -> &[String] {
        &self.words
    }
}

pub(super) struct Proposed {
    mt: Vec<String>,
    guide: Vec<Guide>,
    closed_gaps: Vec<bool>,
    draft: Draft,
    /// Of the draft.
    corrections: Vec<Correction>,
    remembered: Option<Remembered>,
    has_prefix: bool,
}

/// The highest caution at which a correction is made.
fn worth(correction: &Correction) -> f32 {
    3.0 * (2.0 * correction.confidence - 1.0)
}

impl Proposed {
    pub(super) fn new(
        pair: &Pair,
        draft: Draft,
        corrections: Vec<Correction>,
        remembered: Option<Remembered>,
    ) -> Self {
        Self {
            mt: pair.mt.words().into_iter().map(String::from).collect(),
            guide: pair.guide.clone(),
            closed_gaps: pair.closed_gaps.clone(),
            draft,
            corrections,
            remembered,
            has_prefix: pair.prefix.is_some(),
        }
    }

    /// The edits of both correctors as edits of the MT. Those that meet in the draft become one.
    fn merged(&self, caution: f32) -> Vec<(Suggestion, Option<&Rule>)> {
        let mut firsts = self.draft.edits.iter().peekable();
        let made = self.corrections.iter().filter(|it| worth(it) >= caution);
        let mut seconds = made.peekable();
        // Where the last edit ended, in the MT and in the draft.
        let (mut all, mut ends) = (Vec::new(), (0, 0));
        loop {
            let starts = [
                firsts.peek().map(|it| it.1.start),
                seconds.peek().map(|it| it.edit.span.start),
            ];
            let Some(start) = starts.into_iter().flatten().min() else {
                return all;
            };
            let (mut end, mut grown, mut confidence) = (start, 0, 1.0_f32);
            let (mut inside, mut is_begun) = (Vec::<&Correction>::new(), false);
            loop {
                let meets =
                    |span: &Range<usize>| span.start < end || (!is_begun && span.start == end);
                if let Some((first, place)) = firsts.next_if(|it| meets(&it.1)) {
                    grown += place.len() as isize - first.edit.span.len() as isize;
                    (end, confidence) = (end.max(place.end), confidence.min(first.confidence));
                } else if let Some(second) = seconds.next_if(|it| meets(&it.edit.span)) {
                    inside.push(second);
                    (end, confidence) = (
                        end.max(second.edit.span.end),
                        confidence.min(second.confidence),
                    );
                } else {
                    break;
                }
                is_begun = true;
            }
            let mut words = self.draft.words[start..end].to_vec();
            for Correction { edit, .. } in inside.iter().rev() {
                words.splice(
                    edit.span.start - start..edit.span.end - start,
                    edit.words.clone(),
                );
            }
            let from = start - ends.1 + ends.0;
            let span = from..(from + end - start).saturating_add_signed(-grown);
            ends = (span.end, end);
            if self.mt[span.clone()] != words {
                let edit = Edit { span, words };
                all.push((
                    Suggestion { edit, confidence },
                    inside.first().map(|it| &it.rule),
                ));
            }
        }
    }

    fn is_allowed(&self, Edit { span, words }: &Edit) -> bool {
        let is_closed = span.is_empty() && self.closed_gaps.get(span.start) == Some(&true);
        let guides = self.guide.get(span.clone()).unwrap_or_default();
        (words.is_empty() || !is_closed) && !guides.contains(&Guide::Keep)
    }
}

impl Proposal for Proposed {
    fn edits(&self, caution: f32) -> Vec<Suggestion> {
        let mut edits = match &self.remembered {
            Some(remembered) => remembered.edits.clone(),
            None => self.merged(caution).into_iter().map(|it| it.0).collect(),
        };
        edits.retain(|suggestion| self.is_allowed(&suggestion.edit));
        edits
    }

    fn rule(&self, edit: &Edit) -> Option<Rule> {
        if let Some(remembered) = &self.remembered {
            return Some(remembered.rule.clone());
        }
        let mut made = self
            .corrections
            .iter()
            .flat_map(|it| self.merged(worth(it)));
        let own = made.find_map(|(made, rule)| rule.filter(|_| made.edit == *edit));
        own.cloned()
            .or_else(|| self.draft.proposal.as_ref()?.rule(edit))
    }

    /// Only the first corrector can read a prefix. Without one, a pool must get the rules' edits.
    fn samples(&self) -> Vec<Sample> {
        let first = self.draft.proposal.as_ref().filter(|_| self.has_prefix);
        first.map(|it| it.samples()).unwrap_or_default()
    }

    fn quality(&self) -> Option<Quality> {
        self.draft.proposal.as_ref()?.quality()
    }
}
