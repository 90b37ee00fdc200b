//! Training a model of any family, tuning it on dev, and sealing its folder.

use postedit_core::{Event, Result, Watch};
use postedit_corpus::Field;
use postedit_model::{Calibration, DataSet, Lexicon, Manifest, Scale, Trained, TrainingContext};

use super::Experiment;
use super::folder::{
    MODEL, OUTPUTS, REFIT, REFIT_TRAINING, REPORT, RESULTS, SUBMISSIONS, TRAINING,
};
use super::tensorboard::EventFile;

/// One stage of a training, with TensorBoard's file kept up to date.
pub(super) fn train_stage(context: &TrainingContext, watch: &mut Watch) -> Result<Trained> {
    let (mut file, stop) = (EventFile::new(context.checkpoints), watch.stop_flag());
    let mut relay = |event: Event| {
        // No curve is worth a training.
        if let Event::Training(event) = event
            && let Err(error) = file.record(event)
        {
            watch.note(&format!("going on without TensorBoard's file: {error}"));
        }
        watch.tell(event);
    };
    let family = context.config.model.kind.family()?;
    family.train(context, &mut Watch::new(stop, &mut relay))
}

impl Experiment {
    pub(super) fn train_model(&self, watch: &mut Watch) -> Result<()> {
        let threads = self
            .config
            .train
            .threads
            .filter(|&it| it != rayon::current_num_threads());
        if let Some(threads) =
            threads.filter(|_| self.config.model.kind.is_network() && !self.folder.has(MODEL))
        {
            watch.note(&format!(
                "training as with `--threads {threads}`, as this run began"
            ));
        }
        self.train_members(watch)?;
        self.train_and_tune(watch)?;
        if self.config.tune.refit {
            self.refit(watch)?;
        }
        Ok(())
    }

    /// Every stage of a training.
    pub(super) fn train_stages(
        &self,
        context: &TrainingContext,
        watch: &mut Watch,
    ) -> Result<Trained> {
        let start = self.start(context, watch)?;
        let start = start.as_deref();
        let trained = train_stage(&TrainingContext { start, ..*context }, watch)?;
        let others = start
            .into_iter()
            .chain(context.members.iter().map(|it| it.1.as_path()));
        Lexicon::learn_orthography(
            context.train.records()?,
            context.text,
            others,
            trained.folder.path(),
        )?;
        Ok(trained)
    }

    fn train_and_tune(&self, watch: &mut Watch) -> Result<()> {
        let destination = self.folder.path(MODEL);
        if self.folder.has(MODEL) {
            watch.note(&format!("{} is already trained", destination.display()));
            return Ok(());
        }
        // They would be another model's.
        for product in [REPORT, RESULTS, SUBMISSIONS, OUTPUTS, REFIT, REFIT_TRAINING] {
            self.folder.remove(product)?;
        }

        // It is opened first, so that a wrong name or pair costs no training.
        let translator = self.scoring_model(watch)?;
        let (train, dev) = self.training_corpora(watch)?;
        let records = dev.load()?;
        let text = self.data.text;
        let context = TrainingContext {
            config: &self.config.for_family(),
            members: &self.members()?,
            train: &train,
            later: None,
            start: None,
            dev: &records,
            text,
            scale: scale_of(&train)?,
            scorer: self.scorer(&records),
            device: &self.device,
            checkpoints: &self.folder.path(TRAINING),
            destination: &destination,
        };
        let Trained {
            kind,
            roles,
            folder,
            ..
        } = self.train_stages(&context, watch)?;

        // An empty segment does not show which layout its tags have.
        let typical = train
            .records()?
            .map_while(Result::ok)
            .find(|it| !it.mt.trim().is_empty());
        let others = self
            .data
            .more_dev
            .iter()
            .map(|set| Ok((set.label.clone(), set.load()?)));
        let calibration = Calibration {
            others: &others.collect::<Result<Vec<_>>>()?,
            config: &self.config.tune,
            search: self.config.search,
            dev: &records,
            typical: &typical.unwrap_or_default(),
            text,
            case: self.config.data.case,
            scale: context.scale,
            label: &self.config.data.label,
        };
        let lexicon = Lexicon::learn(train.records()?, text, folder.path())?
            .with_translator(translator, self.config.engine.storage())?;
        let (model, reviews) = calibration.run(roles, lexicon, watch)?;
        model.learn_effort(train.records()?, &records, &reviews)?;

        let mut manifest = Manifest::new(kind, text, train.segments as u64);
        manifest.dev = self.report(&model, &dev, &records, &reviews)?;
        (manifest.tuning, manifest.labels) = (Some(model.tunings().clone()), train.labels());
        manifest.gate = model.gate().cloned();
        manifest.seal(folder)
    }
}

/// From 0 to 1, or wider if the corpus' own sentence scores are.
fn scale_of(train: &DataSet) -> Result<Scale> {
    let mut scale = Scale::default();
    if train
        .parts()
        .any(|part| part.has(Field::Score) || part.has(Field::ErrorSpans))
    {
        for record in train.records()? {
            scale = record?.score.map_or(scale, |score| scale.with(score));
        }
    }
    Ok(scale)
}
