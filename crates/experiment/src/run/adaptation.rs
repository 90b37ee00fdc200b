//! What fits an engine to a project beside its own phrase pairs: selected parallel text, monolingual
//! text, and re-tuning.

use std::path::Path;

use postedit_core::{Result, Watch};
use postedit_corpus::{Field, Lines, ReadOptions, Record, Segment};
use postedit_data::Selection;
use postedit_model::{DataSet, PhraseEngine};
use postedit_phrase::{Engine, Input, PostEdit, Trainer, watched};

use super::Experiment;

impl Experiment {
    /// The part of `engine.select` that best predicts dev together with `train`.
    pub(super) fn selected(&self, train: &[Record], watch: &mut Watch) -> Result<Vec<Record>> {
        let (config, text) = (&self.config.engine, self.data.text);
        if config.select.as_os_str().is_empty() {
            return Ok(Vec::new());
        }
        let mut options = ReadOptions::default();
        (options.encoding, options.form) = (self.config.data.encoding, text);
        options.only = Some(vec![Field::Src, Field::Pe]);
        let pool = postedit_data::find(&config.select, &self.config.data.languages, &options)?;
        pool.require(&[Field::Src, Field::Pe])?;
        let mut seed = train.to_vec();
        if !config.select_for.as_os_str().is_empty() {
            for line in self.lines(&config.select_for)? {
                let mut record = Record::default();
                record.src = line?;
                seed.push(record);
            }
        }
        let chosen = Selection::for_dev(&pool, text, &seed, &self.data.dev.load()?, watch)?;
        let (count, name) = (chosen.len(), config.select.display());
        watch.note(&format!("selected {count} segments of {name}"));
        Ok(chosen)
    }

    pub(super) fn add_monolingual(&self, trainer: &mut Trainer, watch: &mut Watch) -> Result<()> {
        for path in &self.config.engine.monolingual {
            for line in self.lines(path)? {
                watch.go_on()?;
                let line = line?;
                let words = Segment::new(&line, self.data.text).words();
                if !words.is_empty() {
                    trainer.add_target_text(&[words]);
                }
            }
        }
        Ok(())
    }

    pub(super) fn retuned(&self, watch: &mut Watch) -> Result<Engine> {
        let config = &self.config.engine;
        let post_edits = |set: &DataSet| -> Result<Vec<PostEdit>> {
            let records = set.load()?;
            let (sources, targets) = self.words(&records);
            let targets = targets
                .into_iter()
                .map(|it| it.into_iter().map(String::from).collect());
            Ok(sources
                .iter()
                .map(|it| Input::new(it))
                .zip(targets)
                .collect())
        };
        let (train, dev) = (post_edits(&self.data.train)?, post_edits(&self.data.dev)?);
        let given = PhraseEngine::open(&config.path)?.engine;
        let (engine, report) =
            watched(watch, |it| given.retuned(&train, &dev, &config.retune, it))?;
        let scores = Vec::from_iter(report.scores.iter().map(|it| format!("{it:.2}")));
        watch.note(&format!(
            "dev TER before and after each epoch: {}",
            scores.join(", ")
        ));
        Ok(engine)
    }

    fn lines(&self, path: &Path) -> Result<Lines> {
        Ok(Lines::open(path, self.config.data.encoding)?)
    }
}
