//! The phrase-based decoder beside a translator: completing, glossing, and following a memory.

use postedit_adapt::online::{Match, MatchOptions, likeness};
use postedit_core::guard::Guard;
use postedit_core::{
    Batches, Completion, Error, Pair, Prefix, Result, Stream, Translation, Translations, Translator,
};
use postedit_corpus::Segment;
use postedit_phrase::NBest;

use super::PhraseEngine;
use crate::{Gloss, Model};

/// The translations from which the phrases of a completion come.
const VARIANTS: usize = 200;
/// Those among which a match chooses.
const CANDIDATES: usize = 200;
/// The lowest fuzzy score of a match that is followed, and how much a perfect one counts against
/// the logarithm of a translation's rank. They were chosen on dev pages of LibreOffice's help.
const LEAST: f32 = 0.4;
const PULL: f32 = 60.0;

impl PhraseEngine {
    /// How the translation of `src` goes on after a prefix, which may end in half a word.
    pub fn complete(&self, src: &str, prefix: &str) -> Result<Completion> {
        let (sources, mut inputs) = self.inputs(&[src.to_owned()], 0)?;
        let prefix = Prefix::new(prefix, self.text);
        inputs[0].start_with(&prefix);
        let list = self.engine.nbest_all(&inputs, NBest::variants(VARIANTS));
        let list = list.map_err(Error::in_line(0))?.remove(0);
        let mt = self.join(&sources[0], &list[0].words);
        // Any translation outweighs all after it, since the scores are no probabilities.
        let weights = std::iter::successors(Some(1.0_f32), |it| Some(it / 3.0));
        let words = |line: &str| {
            Segment::new(line, self.text)
                .words()
                .into_iter()
                .map(String::from)
                .collect()
        };
        let mut others = Vec::<Vec<String>>::new();
        for translation in &list {
            let next = |words: &[String]| words.get(prefix.words.len()).cloned();
            if others
                .iter()
                .all(|better| next(better) != next(&translation.words))
            {
                others.push(words(&self.join(&sources[0], &translation.words)));
            }
        }
        let (pair, votes) = (
            Pair::new(&sources[0], &mt, self.text),
            others.into_iter().zip(weights),
        );
        let completion = Completion::new(
            &pair,
            &prefix,
            votes.take(8).collect(),
            &Guard::default(),
            0.0,
        )?;
        let (best, typed) = (&list[0], prefix.words.len());
        let whole = best
            .phrases
            .iter()
            .filter(|it| it.target.end <= typed && typed > 0);
        let begun = best.links.iter().filter(|it| it.1 < typed).map(|it| it.0);
        Ok(completion.covering(
            &pair.src,
            whole.flat_map(|it| it.source.clone()).chain(begun),
        ))
    }

    /// The translations of each word of a source.
    pub fn glosses(&self, src: &str) -> Result<Vec<Gloss>> {
        let src = Segment::new(src, self.text);
        let each = self
            .engine
            .glosses(&postedit_phrase::Input::new(&src.words()), Gloss::MOST)?;
        let joined = |all: Vec<Vec<String>>| all.iter().map(|it| self.text.join(it)).collect();
        Ok(Gloss::list(&src, each.into_iter().map(joined)))
    }

    /// The same engine, which gives the translation that an online model has of a source, and
    /// otherwise prefers those of its own that are like the best match's (Wäschle and Riezler, 2015).
    pub fn following(self, memory: Model) -> Result<impl Translator> {
        memory.as_engine()?;
        Ok(Reranked {
            engine: self,
            memory,
        })
    }
}

struct Reranked {
    engine: PhraseEngine,
    memory: Model,
}

impl Reranked {
    fn translate_batch(&self, lines: &[String], first: usize) -> Result<Vec<Translation>> {
        let (sources, inputs) = self.engine.inputs(lines, first)?;
        let lists = self
            .engine
            .engine
            .nbest_all(&inputs, NBest::variants(CANDIDATES));
        let lists = lists
            .map_err(Error::in_line(first))?
            .into_iter()
            .zip(&sources);
        let lists = Vec::from_iter(lists.map(|(list, src)| {
            Vec::from_iter(list.iter().map(|it| self.engine.join(src, &it.words)))
        }));
        let mut options = MatchOptions::default();
        (options.least, options.most) = (LEAST, 1);
        let segments = Vec::from_iter(sources.iter().zip(lists.iter().map(|it| &it[0])));
        let matches = self.memory.matches(&segments, &options)?;
        let choose = |(((src, line), list), matches): (((String, &String), _), Vec<Match>)| {
            // Markup has the last word.
            let mt = chosen(list, matches.first(), src == *line);
            (src, mt)
        };
        Ok(sources
            .into_iter()
            .zip(lines)
            .zip(lists)
            .zip(matches)
            .map(choose)
            .collect())
    }
}

fn chosen(mut list: Vec<String>, found: Option<&Match>, may_replace: bool) -> String {
    let Some(Match { score, entry, .. }) = found else {
        return list.swap_remove(0);
    };
    if *score == 1.0 && may_replace && !entry.src.is_empty() && !entry.pe.contains('\n') {
        return entry.pe.clone();
    }
    let merit = |(rank, text): (usize, &String)| {
        (
            PULL * score * score * likeness(text, &entry.pe) - (rank as f32).ln_1p(),
            rank,
        )
    };
    let best = list
        .iter()
        .enumerate()
        .map(merit)
        .max_by(|a, b| a.0.total_cmp(&b.0));
    list.swap_remove(best.map_or(0, |it| it.1))
}

impl Translator for Reranked {
    fn translate(&self, sources: Stream<String>) -> Result<Translations<'_>> {
        // A whole batch of lists would be large.
        let (batches, mut done) = (Batches::of_at_most(32, sources), 0);
        Ok(Box::new(batches.map(move |lines| {
            let translations = self.translate_batch(&lines?, done)?;
            done += translations.len();
            Ok(translations)
        })))
    }
}
