//! The phrase-based decoder beside a translator: completing and glossing.

use postedit_core::guard::Guard;
use postedit_core::{Completion, Error, Pair, Prefix, Result};
use postedit_corpus::Segment;
use postedit_phrase::NBest;

use super::PhraseEngine;
use crate::Gloss;

/// The translations from which the phrases of a completion come.
const VARIANTS: usize = 200;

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
}
