//! The phrase-based decoder, following a translation memory: the best match's phrases are offered
//! to the search, and the matches rerank its n-best list (Wäschle and Riezler, 2015).

use postedit_adapt::online::{Match, MatchOptions, likeness};
use postedit_core::{Error, Prefix, Result, Stream, Translation, Translations, Translator};
use postedit_corpus::Segment;
use postedit_metrics::{Case, Step, align};
use postedit_phrase::{GuidanceMode, Input, NBest};
use rayon::prelude::*;

use super::PhraseEngine;
use crate::Model;
use crate::batches::in_batches;

/// The translations among which matches choose, and the matches that do.
const CANDIDATES: usize = 100;
const MATCHES: usize = 3;
/// The lowest fuzzy scores of a match that reranks and of one whose phrases are offered; and how much
/// a perfect one counts beside the decoder's score. Chosen on dev pages of LibreOffice's help.
const LEAST: f32 = 0.5;
const LEAST_OFFERED: f32 = 0.6;
const PULL: f32 = 100.0;

impl PhraseEngine {
    /// The same engine, which gives the translation that an online model has of a source, and
    /// otherwise prefers those of its own that are like the best matches'.
    pub fn following(self, memory: Model) -> Result<impl Translator> {
        memory.as_engine()?;
        Ok(Following {
            engine: self,
            memory,
        })
    }

    /// Offers the match's own words for each stretch of the source that the two share.
    fn offer(&self, found: &Match, input: &mut Input) -> postedit_phrase::Result<()> {
        let source = Segment::new(&found.entry.src, self.text).words();
        // Prefix decoding says which phrases of the match translate which.
        let mut forced = Input::new(&source);
        forced.start_with(&Prefix::new(&format!("{} ", found.entry.pe), self.text));
        let derived = self.engine.translate(&forced)?;
        let length = Segment::new(&found.entry.pe, self.text).len();

        let (mut places, mut own) = (Vec::new(), 0);
        for step in align(&source, input.words(), Case::Sensitive) {
            places.extend((step != Step::Insert).then_some((step == Step::Keep).then_some(own)));
            own += usize::from(step != Step::Delete);
        }
        let mut first = 0;
        while first < derived.phrases.len() {
            // The longest run of phrases whose source words are shared, and adjacent in both.
            let stretch = |end: usize| {
                let run = &derived.phrases[first..end];
                let words = run.iter().flat_map(|it| it.source.clone());
                let (from, count) = (words.clone().min()?, words.clone().count());
                let start = places[from]?;
                let is_shared = |at| at < from + count && places[at] == Some(start + at - from);
                let target = run[0].target.start..run[run.len() - 1].target.end;
                (target.end <= length && words.clone().all(is_shared)).then_some((
                    end,
                    start..start + count,
                    target,
                ))
            };
            let Some((end, span, target)) =
                (first + 1..=derived.phrases.len()).rev().find_map(stretch)
            else {
                first += 1;
                continue;
            };
            if span.len() > 1 {
                let choice = (derived.words[target].to_vec(), 1.0);
                // It fails only where markup or a term has these words already.
                let _ = input.guide(span, &[choice], GuidanceMode::Inclusive);
            }
            first = end;
        }
        Ok(())
    }
}

struct Following {
    engine: PhraseEngine,
    memory: Model,
}

impl Following {
    fn translate_batch(&self, lines: &[String], first: usize) -> Result<Vec<Translation>> {
        let drafts = self.engine.translate_batch(lines, first)?;
        let mut options = MatchOptions::default();
        (options.least, options.most) = (LEAST, MATCHES);
        let matches = self.memory.matches(&drafts, &options)?;
        let inputs = self.engine.inputs(lines, first)?.1;
        let all = drafts.into_par_iter().zip(lines).zip(inputs).zip(matches);
        let follow = all
            .enumerate()
            .map(|(at, ((((src, mt), line), input), matches))| {
                // Markup and terms have the last word.
                let is_free = src == *line && !self.engine.has_terms(&src);
                let followed = self.follow(&src, input, &matches, is_free);
                Ok((
                    src,
                    followed.map_err(Error::in_line(first + at))?.unwrap_or(mt),
                ))
            });
        follow.collect()
    }

    /// None without a match.
    fn follow(
        &self,
        src: &str,
        mut input: Input,
        matches: &[Match],
        is_free: bool,
    ) -> postedit_phrase::Result<Option<String>> {
        let Some(best @ Match { score, entry, .. }) = matches.first() else {
            return Ok(None);
        };
        if !entry.src.is_empty() && !entry.pe.contains('\n') {
            if *score == 1.0 && is_free {
                return Ok(Some(entry.pe.clone()));
            }
            if *score >= LEAST_OFFERED {
                self.engine.offer(best, &mut input)?;
            }
        }
        let list = self
            .engine
            .engine
            .nbest(&input, NBest::distinct(CANDIDATES))?;
        let judged = list.iter().rev().map(|it| {
            let text = self.engine.join(src, &it.words);
            let votes = matches
                .iter()
                .map(|it| it.score.powi(2) * likeness(&text, &it.entry.pe));
            (
                it.score + PULL * votes.sum::<f32>() / matches.len() as f32,
                text,
            )
        });
        Ok(judged.max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1))
    }
}

impl Translator for Following {
    fn translate(&self, sources: Stream<String>) -> Result<Translations<'_>> {
        Ok(in_batches(sources, |lines, first| {
            self.translate_batch(lines, first)
        }))
    }
}
