//! Triplets as the parallel text that phrase pairs are extracted from.

use postedit_corpus::Alignment;
use postedit_phrase::{Aligner, FACTOR_SEPARATOR, Result, Watcher};
use rayon::prelude::*;

use super::{Example, RulesConfig, factors};

/// MT and its post-edit, and after them each post-edit as its own correction, if that is wanted.
pub(super) struct Parallel<'a> {
    pub(super) source: Vec<Vec<&'a str>>,
    pub(super) target: Vec<Vec<&'a str>>,
    /// Found without the source, whose words would only thin the counts. Both tables use them.
    pub(super) links: Vec<Alignment>,
}

impl<'a> Parallel<'a> {
    pub(super) fn align(
        config: &RulesConfig,
        examples: &[&'a Example],
        watcher: Watcher,
    ) -> Result<Self> {
        let sides = examples.iter();
        let (mut source, mut target): (Vec<_>, Vec<_>) = sides
            .map(|it| (borrow(&it.query.mt), borrow(&it.pe)))
            .unzip();
        let aligner = Aligner::train(&source, &target, &config.engine().align, watcher)?;
        let aligned = aligner.align_all(&source, &target)?.into_iter();
        let mut links = Vec::from_iter(aligned.map(|it| it.alignment));
        if config.augment {
            let straight = |words: &Vec<&str>| (0..words.len()).map(|at| (at, at)).collect();
            links.extend(target.iter().map(straight).collect::<Vec<Alignment>>());
            source.extend_from_slice(&target);
            target.extend_from_within(..);
        }
        Ok(Self {
            source,
            target,
            links,
        })
    }

    /// An aligner from the rows that it is taught, and each word of our source side joined to the
    /// words that it translates.
    pub(super) fn with_sources(
        &self,
        config: &RulesConfig,
        examples: &[&Example],
        teaches: impl Fn(usize) -> bool,
        watcher: Watcher,
    ) -> Result<(Aligner, Vec<Vec<String>>)> {
        let sources = examples.iter().cycle().take(self.source.len());
        let sources = Vec::from_iter(sources.map(|it| borrow(&it.query.src)));
        let [from, to] = [&sources, &self.source].map(|side| rows(side, &teaches));
        let aligner = Aligner::train(&from, &to, &config.engine().align, watcher)?;
        let join = |(src, words): (&Vec<&str>, &Vec<&str>)| {
            let linked = factors::sources(&aligner, config.alignment_threshold, src, words);
            let joint = words.iter().zip(&linked);
            joint
                .map(|(word, linked)| [word, &**linked].join(FACTOR_SEPARATOR))
                .collect()
        };
        let joint = sources.par_iter().zip(&self.source).map(join).collect();
        Ok((aligner, joint))
    }
}

pub(super) fn borrow(words: &[String]) -> Vec<&str> {
    words.iter().map(String::as_str).collect()
}

pub(super) fn rows<T: Clone>(all: &[T], keep: impl Fn(usize) -> bool) -> Vec<T> {
    let kept = all.iter().enumerate().filter(|(row, _)| keep(*row));
    kept.map(|(_, it)| it.clone()).collect()
}
