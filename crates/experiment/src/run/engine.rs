//! MT for corpora that have none: from an engine that is given, or one that we train or adapt.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use postedit_adapt::project::General;
use postedit_core::{Error, Result, Translator, Watch};
use postedit_corpus::{Alignment, Fault, Output, OutputDir, Record, Segment, with_suffix};
use postedit_model::scores::{ApeScores, Scores};
use postedit_model::{CommandEngine, DataSet, Kind, Manifest, PhraseEngine};
use postedit_phrase::{Engine, Input, Trainer, watched};

use super::Experiment;
use super::folder::{ENGINE, MT};
use crate::config::{Config, EngineKind};

/// What an engine is made from.
struct EngineInputs {
    trainer: Trainer,
    /// The engine that is adapted, if one is.
    general: Option<General>,
}

impl Experiment {
    /// The training and dev sets, with their MT and second opinions.
    pub(super) fn training_data(&self, watch: &mut Watch) -> Result<(DataSet, DataSet)> {
        let train = &self.data.train;
        if self.config.engine.kind.learns() && !self.mt_file(train).exists() {
            self.jackknife(watch)?;
        }
        let mut train = self.with_mt(train, watch)?;
        if super::data::reads_alt(&self.config) {
            train = self.with_alt(train, watch)?;
        }
        let dev = self.with_mt(&self.data.dev, watch)?;
        Ok((train, self.with_alt(dev, watch)?))
    }

    /// The set with its MT, which is made if it has not been.
    pub(super) fn with_mt(&self, set: &DataSet, watch: &mut Watch) -> Result<DataSet> {
        if self.config.engine.kind == EngineKind::None {
            return Ok(set.clone());
        }
        if !self.mt_file(set).exists() {
            self.translate(&*self.translator(watch)?, set, watch)?;
        }
        Ok(set.with_mt(self.mt_file(set)))
    }

    pub(super) fn mt_file(&self, set: &DataSet) -> PathBuf {
        with_suffix(self.folder.path(MT).join(&set.name), "mt")
    }

    /// The config's engine, trained first if need be.
    pub(super) fn translator(&self, watch: &mut Watch) -> Result<Arc<dyn Translator>> {
        let config = &self.config.engine;
        let timeout = Duration::from_secs(config.timeout);
        let mut engine = match config.kind {
            EngineKind::Phrase | EngineKind::Adapted | EngineKind::Retuned => {
                self.phrase_engine(None, watch)?
            }
            EngineKind::Trained => PhraseEngine::open(&config.path)?,
            EngineKind::Command | EngineKind::None => {
                if let Some(engine) = &self.engine {
                    return Ok(Arc::clone(engine));
                }
                // It may have come in unseen, with a config that this one extends.
                watch.note(&format!("starting `engine.command`: {:?}", config.command));
                return Ok(Arc::new(CommandEngine::new(&config.command, timeout)?));
            }
            EngineKind::Chat => return Ok(Arc::new(self.chat_engine(config.chat.clone(), watch)?)),
            EngineKind::Pretrained => {
                return Ok(Arc::new(self.pretrained_engine(&config.name, watch)?));
            }
        };
        engine.text = self.data.text;
        Ok(Arc::new(engine))
    }

    /// The scores of a set's MT, if the set has references.
    pub(super) fn score_mt(&self, set: &DataSet) -> Result<Scores> {
        let records = set.load()?;
        let mt: Vec<&str> = records.iter().map(|record| record.mt.as_str()).collect();
        let references: Option<Vec<&str>> = records.iter().map(|r| r.pe.as_deref()).collect();
        let score = |pe: Vec<&str>| ApeScores::new(self.scorer(&records), &mt, &pe, None);
        let ape = references.map(score).transpose()?;
        let mut scores = Scores::default();
        (scores.segments, scores.ape) = (records.len() as u64, ape);
        Ok(scores)
    }

    fn translate(&self, engine: &dyn Translator, set: &DataSet, watch: &mut Watch) -> Result<()> {
        let task = format!("translating {}", set.name);
        let mut output = Output::create(self.mt_file(set))?;
        let sources = set.records()?.map(|record| Ok(record?.src));
        let (mut done, mut empty) = (0, 0);
        for batch in engine.translate(Box::new(sources))? {
            // Ctrl-C reaches another program too, and its death is then no fault of its own.
            watch.progress(&task, done, set.segments)?;
            for (src, mt) in batch.map_err(|error| error.in_source(set.source_path()))? {
                empty += usize::from(mt.trim().is_empty() && !src.trim().is_empty());
                output.line(mt)?;
                done += 1;
            }
        }
        output.finish()?;
        watch.progress(&task, done, set.segments)?;
        if empty > 0 {
            watch.note(&format!(
                "the engine gave no translation for {empty} of the segments of {}",
                set.name
            ));
        }
        Ok(())
    }

    /// An engine knows its own training data by heart. A corrector must learn from the errors that
    /// it makes on new text, so each part is translated by an engine that has not seen it.
    fn jackknife(&self, watch: &mut Watch) -> Result<()> {
        let engine_inputs = self.align(watch)?;
        let tuned = self.phrase_engine(Some(&engine_inputs), watch)?;
        let folds = self.config.engine.folds;
        let records = self.data.dev.load()?;
        let (_, dev) = self.words(&records);
        let complete = |own| self.complete(own, &engine_inputs, &dev);
        let translations = watched(watch, |watcher| {
            (engine_inputs.trainer).jackknife_with(&tuned.engine, folds, watcher, complete)
        })?;
        let mut output = Output::create(self.mt_file(&self.data.train))?;
        // Any that were selected come after those of train.
        for translation in translations.iter().take(self.data.train.segments) {
            output.line(self.data.text.join(&translation.words))?;
        }
        Ok(output.finish()?)
    }

    fn phrase_engine(
        &self,
        aligned: Option<&EngineInputs>,
        watch: &mut Watch,
    ) -> Result<PhraseEngine> {
        if self.folder.has(ENGINE) {
            return PhraseEngine::open(self.folder.path(ENGINE));
        }
        // It would be another engine's.
        self.folder.remove(MT)?;
        let dev = &self.data.dev;
        let engine = match (self.config.engine.kind, aligned) {
            (EngineKind::Retuned, _) => self.retuned(watch)?,
            (_, Some(engine_inputs)) => self.estimated(engine_inputs, watch)?,
            (_, None) => self.estimated(&self.align(watch)?, watch)?,
        };
        let engine = PhraseEngine::new(engine, self.data.text);
        self.translate(&engine, dev, watch)?;
        let mut manifest =
            Manifest::new(Kind::Phrase, engine.text, self.data.train.segments as u64);
        manifest.dev = self.score_mt(&dev.with_mt(self.mt_file(dev)))?;
        let folder = OutputDir::create(self.folder.path(ENGINE))?;
        engine.engine.save(folder.path())?;
        manifest.seal(folder)?;
        Ok(engine)
    }

    fn estimated(&self, engine_inputs: &EngineInputs, watch: &mut Watch) -> Result<Engine> {
        let records = self.data.dev.load()?;
        let (sources, references) = self.words(&records);
        let own = watched(watch, |watcher| engine_inputs.trainer.engine(watcher))?;
        let mut engine = self.complete(own, engine_inputs, &references)?;
        self.tune_engine(&mut engine, sources, references, watch)
            .map_err(|error| error.in_source(self.data.dev.source_path()))?;
        Ok(engine)
    }

    pub(super) fn tune_engine(
        &self,
        engine: &mut Engine,
        sources: Sentences,
        references: Sentences,
        watch: &mut Watch,
    ) -> Result<()> {
        let inputs: Vec<Input> = sources.iter().map(|words| Input::new(words)).collect();
        let options = &self.config.engine.phrase.tune;
        watched(watch, |watcher| {
            engine.tune(&inputs, &references, options, watcher)
        })?;
        Ok(())
    }

    /// Joins an engine from the training data to the general one, if there is one.
    fn complete(
        &self,
        own: Engine,
        engine_inputs: &EngineInputs,
        dev: &Sentences,
    ) -> postedit_phrase::Result<Engine> {
        match &engine_inputs.general {
            Some(general) => general.adapt(&own, self.config.engine.adapt, dev),
            None => Ok(own),
        }
    }

    fn general_engine(&self) -> Result<Option<General>> {
        let config = &self.config.engine;
        if config.kind != EngineKind::Adapted {
            return Ok(None);
        }
        let general = General::new(PhraseEngine::open(&config.path)?.engine);
        Ok(Some(
            general.map_err(|error| error.fault().in_file(&config.path))?,
        ))
    }

    fn align(&self, watch: &mut Watch) -> Result<EngineInputs> {
        let general = self.general_engine()?;
        let (config, train) = (&self.config.engine.phrase, &self.data.train);
        let mut records = train.load()?;
        records.extend(self.selected(&records, watch)?);
        let (source, target) = self.words(&records);
        let trainer = if !self.config.engine.alignments.as_os_str().is_empty() {
            let given: Vec<Alignment> =
                records.iter().filter_map(|r| r.alignment.clone()).collect();
            Trainer::with_alignments(config, &source, &target, &given).map_err(Error::in_line(0))
        } else {
            watched(watch, |watcher| match &general {
                Some(general) => general.align(config, &source, &target, watcher),
                None => Trainer::new(config, &source, &target, watcher),
            })
        };
        let mut trainer = trainer.map_err(|error| error.in_source(train.source_path()))?;
        self.add_monolingual(&mut trainer, watch)?;
        Ok(EngineInputs { trainer, general })
    }

    /// Those of the sources, and of the post-edits.
    pub(super) fn words<'a>(&self, records: &'a [Record]) -> (Sentences<'a>, Sentences<'a>) {
        let words = |line: &'a str| Segment::new(line, self.data.text).words();
        records
            .iter()
            .map(|r| (words(&r.src), words(r.pe.as_deref().unwrap_or_default())))
            .unzip()
    }
}

/// Yesterday's engine is in yesterday's folder, where `--overwrite` would remove it before it is read.
pub(super) fn spare_given_engine(config: &Config, folder: &Path) -> Result<()> {
    let paths = (
        config.engine.path.canonicalize(),
        folder.join(ENGINE).canonicalize(),
    );
    if matches!(paths, (Ok(given), Ok(ours)) if given.starts_with(&ours)) {
        let problem = "`engine.path` is in the folder that this run would fill";
        let fault = Fault::new(
            problem,
            "choose another folder with `--out`, such as one for each day",
        );
        return Err(fault.in_file(&config.engine.path).into());
    }
    Ok(())
}

type Sentences<'a> = Vec<Vec<Cow<'a, str>>>;
