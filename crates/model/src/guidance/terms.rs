//! Putting a glossary's terms where their wrong translations stand.

use std::ops::Range;

use postedit_core::guard::Guard;
use postedit_core::{Estimator, Result};
use postedit_corpus::{Glossary, Kind, Segment, Term};
use postedit_phrase::{Aligner, WordAlignment};

use super::forms::{capitalised, inflections, share_a_stem};
use super::{Constraints, Forced, Guidance};

impl Constraints<'_> {
    /// Locks each term that the MT has, and forces each that it lacks.
    pub(crate) fn require_terms(
        &mut self,
        glossary: &Glossary,
        guidance: &Guidance,
        aligner: &Aligner,
        estimator: &dyn Estimator,
        guard: &Guard,
    ) -> Result<()> {
        let (marked, stems) = (self.forced.len(), guidance.stems || guidance.inflect);
        let mut missing = glossary.find(&self.pair.src);
        // In a path or a placeholder, a term's word is no term.
        let code = protected(&self.pair.src, guard);
        missing.retain(|(source, _)| !source.clone().all(|word| code[2 * word + 1]));
        // Those that are met go first, so that no other term takes their place.
        missing.retain(|(_, term)| !self.lock(term, stems, marked));
        if missing.is_empty() {
            return Ok(());
        }
        let code = protected(&self.pair.mt, guard);
        self.taken
            .iter_mut()
            .zip(code)
            .for_each(|(taken, is_code)| *taken |= is_code);
        let aligned = aligner.align(&self.pair.src.words(), &self.mt);
        for (source, term) in missing {
            let links = aligned.alignment.links().iter();
            let linked: Vec<usize> = links
                .filter(|link| source.contains(&link.0))
                .map(|link| link.1)
                .collect();
            let covers = |forced: &&Forced| linked.iter().all(|word| forced.span.contains(word));
            if let Some(forced) = self.forced[..marked]
                .iter()
                .find(covers)
                .filter(|_| !linked.is_empty())
            {
                let (forced, wanted) = (forced.words.join(" "), &term.targets[0]);
                return Err(self.conflict(
                    format!(
                        "the markup forces `{forced}` where line {} of the glossary asks for `{wanted}`",
                        term.line
                    ),
                    "make the two agree, or take the markup away",
                ));
            }
            let span = self.wrong_translation(&linked, &aligned);
            let span = span.unwrap_or_else(|| self.gap_for(&source, &aligned));
            let mut words = self.split(&term.targets[0]);
            if guidance.inflect {
                let forms = inflections(&self.pair.src.words()[source], &words, aligner);
                words = self.choose(&span, forms, estimator)?;
            }
            self.push(span, words);
        }
        Ok(())
    }

    /// Whether the term is there already, in the MT or in one of the first `marked` forced spans.
    fn lock(&mut self, term: &Term, stems: bool, marked: usize) -> bool {
        for target in &term.targets {
            let target = self.split(target);
            let mut in_mt = occurrences(&self.mt, &target, stems);
            if let Some(span) = in_mt.find(|span| self.is_free(span)) {
                drop(in_mt);
                self.push(span.clone(), self.mt[span].to_vec());
                return true;
            }
            let has_it =
                |forced: &Forced| occurrences(&forced.words, &target, stems).next().is_some();
            if self.forced[..marked].iter().any(has_it) {
                return true;
            }
        }
        false
    }

    /// Of the words linked to the term that may change, the run with the surest link.
    fn wrong_translation(&self, linked: &[usize], aligned: &WordAlignment) -> Option<Range<usize>> {
        let may_go = |word: &usize| {
            linked.contains(word)
                && Kind::of(&self.mt[*word]) == Kind::Word
                && !self.is_tagged_ok(*word)
                && self.is_free(&(*word..word + 1))
        };
        let sureness = |word: &usize| aligned.target_confidence[*word];
        let surest = linked
            .iter()
            .copied()
            .filter(may_go)
            .max_by(|a, b| sureness(a).total_cmp(&sureness(b)))?;
        let start = (0..=surest).rev().take_while(may_go).last()?;
        let span = start..(surest..).take_while(may_go).last()? + 1;
        let is_parted = |it: &Forced| span.start < it.span.start && it.span.end < span.end;
        Some(
            if self.is_free(&span) && !self.forced.iter().any(is_parted) {
                span
            } else {
                surest..surest + 1
            },
        )
    }

    /// The gap after the translation of the nearest source word before the term.
    fn gap_for(&self, source: &Range<usize>, aligned: &WordAlignment) -> Range<usize> {
        let before = aligned
            .alignment
            .links()
            .iter()
            .rfind(|link| link.0 < source.start);
        let gap = before.map_or(0, |link| link.1 + 1);
        let gap = (gap..self.mt.len()).find(|gap| !self.taken[2 * gap]);
        let gap = gap.unwrap_or(self.mt.len());
        gap..gap
    }

    /// For a span of one word or more.
    fn is_free(&self, span: &Range<usize>) -> bool {
        !self.taken[2 * span.start + 1..2 * span.end].contains(&true)
    }
}

/// For each gap and word in turn, whether the guard protects any of it. A gap counts if it holds a
/// line break, or lies within something protected.
fn protected(line: &Segment, guard: &Guard) -> Vec<bool> {
    let parts = guard.protected(line.text());
    let edges = line
        .tokens()
        .iter()
        .flat_map(|it| [it.start, it.span().end]);
    let edges = Vec::from_iter([0].into_iter().chain(edges).chain([line.text().len()]));
    let is_touched = |edge: &[usize]| {
        let next = parts.partition_point(|part| part.end <= edge[0]);
        parts.get(next).is_some_and(|part| part.start < edge[1])
    };
    edges.windows(2).map(is_touched).collect()
}

/// Where `words` has `term`. The first word of all may have it with a capital.
fn occurrences<'a>(
    words: &'a [String],
    term: &'a [String],
    stems: bool,
) -> impl Iterator<Item = Range<usize>> {
    let is_same = move |(place, wanted): (usize, &String)| match &words[place] {
        found if stems => share_a_stem(&found.to_lowercase(), &wanted.to_lowercase()),
        found if place == 0 => found == wanted || *found == capitalised(wanted),
        found => found == wanted,
    };
    let spans = (term.len()..=words.len()).map(|end| end - term.len()..end);
    spans.filter(move |span| span.clone().zip(term).all(is_same))
}
