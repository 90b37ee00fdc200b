//! The corpus that `pretrain.translate` asks for: sources as a phrase-based engine translates them.

use std::path::Path;

use postedit_corpus::{Output, Segment, with_suffix};
use postedit_phrase::{Input, Trainer};

use super::data::DataSet;
use super::{Experiment, Watch};
use crate::Result;
use crate::data::Synthesis;

/// A source and its human translation.
type Parallel = [String; 2];

impl Experiment {
    /// Writes the corpus `prefix`.
    pub(super) fn translate_parallel_text(&self, prefix: &Path, watch: &mut Watch) -> Result<()> {
        watch.note("translating with engines that have not seen the text");
        let text = interleave(self.parallel_corpora()?, self.config.engine.folds);
        let mt = self.translate_unseen(&text, watch)?;
        let side = |side: usize| text.iter().map(move |pair| &pair[side]);
        write(prefix, "src", side(0))?;
        write(prefix, "mt", &mt)?;
        write(prefix, "pe", side(1))
    }

    /// What a network could learn from in `data.train` and in each of `pretrain.parallel`.
    fn parallel_corpora(&self) -> Result<Vec<Vec<Parallel>>> {
        let usable = |(set, synthesis): (&DataSet, Synthesis)| {
            let pairs = synthesis.pairs(set.corpus())?;
            let pairs = pairs.filter(|pair| pair.as_ref().map_or(true, |it| self.is_usable(it)));
            pairs.collect()
        };
        self.syntheses().map(usable).collect()
    }

    fn is_usable(&self, pair: &Parallel) -> bool {
        let fits = 1..=self.config.model.neural().window;
        let words = |side: &String| Segment::new(side, self.data.text).len();
        pair.iter().all(|side| fits.contains(&words(side)))
    }

    fn translate_unseen(&self, text: &[Parallel], watch: &mut Watch) -> Result<Vec<String>> {
        let (config, form) = (&self.config.engine, self.data.text);
        let dev = self.data.dev.load()?.into_iter();
        let dev = dev.filter_map(|record| Some([record.src, record.pe?]));
        let dev = Vec::from_iter(dev.filter(|pair| self.is_usable(pair)));
        let [[source, target], [dev_source, references]] = [text, &dev].map(|pairs| {
            [0, 1].map(|side| {
                Vec::from_iter(pairs.iter().map(|it| Segment::new(&it[side], form).words()))
            })
        });

        let trainer = watch
            .relay(|watcher| Trainer::new(&config.phrase, &source, &target, watcher))
            .map_err(|error| error.in_source(self.data.train.source_path()))?;
        let mut engine = watch.relay(|watcher| trainer.engine(watcher))?;
        // Dev may have tags alone.
        if !dev.is_empty() {
            let inputs = Vec::from_iter(dev_source.iter().map(|words| Input::new(words)));
            let options = &config.phrase.tune;
            watch.relay(|watcher| engine.tune(&inputs, &references, options, watcher))?;
        }
        let found = watch.relay(|watcher| trainer.jackknife(&engine, config.folds, watcher))?;
        Ok(found.iter().map(|it| form.join(&it.words)).collect())
    }
}

/// Gives each fold a block of every corpus: an engine then knows them all, and not the neighbours
/// of a segment, which often repeat it.
fn interleave<T>(corpora: Vec<Vec<T>>, folds: usize) -> Vec<T> {
    let mut placed = Vec::new();
    for corpus in corpora {
        let size = corpus.len();
        placed.extend((0..size).map(|at| at * folds / size).zip(corpus));
    }
    placed.sort_by_key(|&(fold, _)| fold);
    placed.into_iter().map(|(_, item)| item).collect()
}

fn write<'a>(prefix: &Path, end: &str, lines: impl IntoIterator<Item = &'a String>) -> Result<()> {
    let mut output = Output::create(with_suffix(prefix, end))?;
    lines.into_iter().try_for_each(|line| output.line(line))?;
    Ok(output.finish()?)
}

#[cfg(test)]
mod tests {
    use super::interleave;

    #[test]
    fn each_fold_has_a_block_of_every_corpus() {
        let corpora = vec![vec![1, 2, 3, 4], vec![], vec![5, 6]];
        assert_eq!(interleave(corpora, 2), [1, 2, 5, 3, 4, 6]);
    }
}
