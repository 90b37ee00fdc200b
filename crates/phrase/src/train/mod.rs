//! From parallel text to an engine.

mod config;
mod counts;
mod extract;
mod lexicon;
mod retuning;
mod score;
mod tuning;

use postedit_corpus::Alignment;

pub use self::config::{EngineConfig, TuneOptions};
use self::counts::PairCounts;
use self::extract::AlignedPair;
pub use self::extract::{Extracted, extract_phrases};
use self::lexicon::Lexicon;
pub use self::retuning::{PostEdit, RetuneOptions};
pub use self::tuning::TuneReport;
use crate::error::{require_parallel, require_range};
use crate::flat::{Rows, Vocabulary};
use crate::{
    Aligner, Engine, Error, Input, LanguageModel, LanguageModelFeature, PhraseTable, Progress,
    Result, TableBuilder, TableFeature, Translation, Watcher,
};

/// Weights before tuning, close to those that Moses starts from.
const REORDERING_WEIGHTS: [f32; 6] = [0.2; 6];
const LANGUAGE_MODEL_WEIGHT: f32 = 0.5;
const TABLE_WEIGHTS: [f32; score::COLUMNS] = [0.2, 0.2, 0.2, 0.2, 0.1];

/// Word-aligned parallel text, from all or part of which engines are estimated.
#[derive(Clone, Debug)]
pub struct Trainer {
    config: EngineConfig,
    source_words: Vocabulary,
    target_words: Vocabulary,
    source: Rows<u32>,
    /// The target of each pair, and after them any text that only the language model learns from.
    target: Rows<u32>,
    links: Rows<[u16; 2]>,
}

impl Trainer {
    /// Aligns parallel segments of words.
    pub fn new<W: AsRef<str> + Sync>(
        config: &EngineConfig,
        source: &[Vec<W>],
        target: &[Vec<W>],
        watcher: Watcher,
    ) -> Result<Self> {
        check_text(config, source, target)?;
        let aligner = Aligner::train(source, target, &config.align, watcher)?;
        let alignments: Vec<_> = aligner
            .align_all(source, target)?
            .into_iter()
            .map(|it| it.alignment)
            .collect();
        Self::with_alignments(config, source, target, &alignments)
    }

    /// Takes the caller's alignments instead.
    pub fn with_alignments<W: AsRef<str>>(
        config: &EngineConfig,
        source: &[Vec<W>],
        target: &[Vec<W>],
        alignments: &[Alignment],
    ) -> Result<Self> {
        check_text(config, source, target)?;
        require_parallel("segments", source.len(), "alignments", alignments.len())?;
        let mut links = Rows::default();
        for (index, alignment) in alignments.iter().enumerate() {
            let within = alignment.check(source[index].len(), target[index].len());
            within.map_err(|fault| Error::from(fault).in_segment(index))?;
            links.push(alignment.links().iter().map(|&(s, t)| [s as u16, t as u16]));
        }
        let (mut source_words, mut target_words) = (Vocabulary::default(), Vocabulary::default());
        let (source, target) = (
            source_words.intern_segments(source),
            target_words.intern_segments(target),
        );
        Ok(Self {
            config: config.clone(),
            source_words,
            target_words,
            source,
            target,
            links,
        })
    }

    /// Adds text in the target language for the language model alone.
    pub fn add_target_text<W: AsRef<str>>(&mut self, segments: &[Vec<W>]) {
        for segment in segments {
            self.target.push(
                segment
                    .iter()
                    .map(|word| self.target_words.intern(word.as_ref())),
            );
        }
    }

    /// An engine from all of the text, with weights that are not yet tuned.
    pub fn engine(&self, watcher: Watcher) -> Result<Engine> {
        Progress::Estimating.tell(watcher)?;
        self.engine_from(|_| true)
    }

    /// An untuned engine from the pairs, counted from 0, that `keep` accepts. Nothing is aligned again.
    pub fn engine_from(&self, keep: impl Fn(usize) -> bool) -> Result<Engine> {
        let kept: Vec<usize> = (0..self.source.len()).filter(|&pair| keep(pair)).collect();
        self.estimate(&kept)
    }

    /// The phrase table alone of [`Self::engine_from`].
    pub fn table_from(&self, keep: impl Fn(usize) -> bool) -> PhraseTable {
        self.phrase_table(&Vec::from_iter(
            (0..self.source.len()).filter(|&pair| keep(pair)),
        ))
    }

    /// Translates every training segment with an engine that has not seen it, so that its errors
    /// are those of new text. Each of `folds` blocks of consecutive segments is left out in turn;
    /// the weights and search limits are those of `tuned`, an engine from this trainer.
    pub fn jackknife(
        &self,
        tuned: &Engine,
        folds: usize,
        watcher: Watcher,
    ) -> Result<Vec<Translation>> {
        self.jackknife_with(tuned, folds, watcher, Ok)
    }

    /// The same for an engine that has more in it than this trainer's text: `complete` makes one
    /// like `tuned` of each engine from the trainer.
    pub fn jackknife_with(
        &self,
        tuned: &Engine,
        folds: usize,
        watcher: Watcher,
        complete: impl Fn(Engine) -> Result<Engine>,
    ) -> Result<Vec<Translation>> {
        /// Progress is told, and a stop is heard, after this many segments.
        const BATCH: usize = 1000;
        require_range("the number of folds", folds, 2..=1000)?;
        let total = self.source.len();
        let mut translations = Vec::with_capacity(total);
        Progress::Jackknifing { done: 0, total }.tell(watcher)?;
        let blocks = (0..folds).map(|fold| total * fold / folds..total * (fold + 1) / folds);
        for block in blocks.filter(|block| !block.is_empty()) {
            let mut engine = complete(self.engine_from(|pair| !block.contains(&pair))?)?;
            engine.set_weights(&tuned.weights())?;
            engine.set_search(tuned.search().clone())?;
            let inputs: Vec<Input> = block
                .map(|pair| Input::new(&self.source_words.words(&self.source[pair])))
                .collect();
            for batch in inputs.chunks(BATCH) {
                translations.extend(engine.translate_all(batch)?);
                Progress::Jackknifing {
                    done: translations.len(),
                    total,
                }
                .tell(watcher)?;
            }
        }
        Ok(translations)
    }

    fn estimate(&self, kept: &[usize]) -> Result<Engine> {
        let text = kept
            .iter()
            .copied()
            .chain(self.source.len()..self.target.len());
        let (table, model) = rayon::join(
            || self.phrase_table(kept),
            || {
                LanguageModel::estimate(
                    &self.target_words,
                    &mut text.map(|row| &self.target[row]),
                    self.config.lm_order,
                )
            },
        );
        let mut engine = Engine::new(self.config.search.clone())?;
        if self.config.lexicalized_reordering {
            engine.add_reordering(REORDERING_WEIGHTS)?;
        }
        engine.add_language_model(LanguageModelFeature::new(
            "LM0",
            model,
            LANGUAGE_MODEL_WEIGHT,
        ))?;
        let table = TableFeature::new("TranslationModel0", table, &TABLE_WEIGHTS);
        engine.add_table(TableFeature {
            limit: self.config.table_limit,
            ..table
        })?;
        Ok(engine)
    }

    fn phrase_table(&self, kept: &[usize]) -> PhraseTable {
        let aligned = |&pair: &usize| AlignedPair {
            source: &self.source[pair],
            target: &self.target[pair],
            links: &self.links[pair],
        };
        let pairs: Vec<_> = kept.iter().map(aligned).collect();
        let counts = PairCounts::new(&pairs, |pair, visit| {
            pair.extract(self.config.max_phrase_length, visit)
        });
        let stored = if self.config.table_limit == 0 {
            usize::MAX
        } else {
            2 * self.config.table_limit
        };
        let mut table = TableBuilder::with_words(
            score::COLUMNS,
            self.source_words.clone(),
            self.target_words.clone(),
        );
        score::score(&counts, &Lexicon::count(&pairs), stored, &mut table);
        table.finish()
    }
}

fn check_text<W>(config: &EngineConfig, source: &[Vec<W>], target: &[Vec<W>]) -> Result<()> {
    config.validate()?;
    require_parallel(
        "source segments",
        source.len(),
        "target segments",
        target.len(),
    )?;
    for (index, (source, target)) in source.iter().zip(target).enumerate() {
        crate::decode::check_length(source.len().max(target.len()))
            .map_err(|error| error.in_segment(index))?;
    }
    if source
        .iter()
        .zip(target)
        .all(|(source, target)| source.is_empty() || target.is_empty())
    {
        return Err(Error::invalid(
            "no training pair has words on both sides",
            "check that these are the right files",
        ));
    }
    Ok(())
}
