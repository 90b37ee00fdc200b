//! Where a training starts: from nothing, from another model, or from a stage of pretraining.

use std::path::{Path, PathBuf};

use postedit_core::{Result, Watch};
use postedit_model::{DataSet, Lexicon, Manifest, TrainingContext};

use super::Experiment;
use super::folder::{PRETRAINED, PRETRAINING};
use super::training::train_stage;

impl Experiment {
    /// The model folder whose weights `context` starts from, pretrained first if need be.
    pub(super) fn start(
        &self,
        context: &TrainingContext,
        watch: &mut Watch,
    ) -> Result<Option<PathBuf>> {
        let given = self.config.start();
        let pretrain = &self.config.pretrain;
        // No error, since `--set` gives it to all members of an ensemble.
        if !pretrain.synthesizes() && !pretrain.parallel.is_empty() {
            watch.note(
                "this model does not use `pretrain.parallel`: it neither injects nor translates",
            );
        }
        if !pretrain.is_wanted() || !self.config.model.kind.is_network() {
            return Ok(given.map(Path::to_owned));
        }
        let destination = self.folder.path(PRETRAINED);
        if !self.folder.has(PRETRAINED)
            && let Some(corpora) = self.pretraining_data(watch)?
        {
            watch.note("pretraining");
            let mut config = self.config.for_family();
            config.train = pretrain.settings(&config.train);
            let first = TrainingContext {
                config: &config,
                train: &corpora,
                later: Some(context.train),
                start: given,
                checkpoints: &self.folder.path(PRETRAINING),
                destination: &destination,
                ..*context
            };
            let trained = train_stage(&first, watch)?;
            Lexicon::learn_orthography(
                corpora.records()?,
                context.text,
                given,
                trained.folder.path(),
            )?;
            let mut manifest = Manifest::new(trained.kind, context.text, corpora.segments as u64);
            manifest.labels = corpora.labels();
            manifest.seal(trained.folder)?;
        }
        watch.note("fine-tuning");
        Ok(Some(destination))
    }

    /// What the model learns from, and dev.
    pub(super) fn training_corpora(&self, watch: &mut Watch) -> Result<(DataSet, DataSet)> {
        let (train, dev) = self.training_data(watch)?;
        let more = self.data.more.iter().cloned();
        Ok((more.fold(train, |all, next| all.followed_by(next)), dev))
    }

    fn pretraining_data(&self, watch: &mut Watch) -> Result<Option<DataSet>> {
        let mut corpora = self.data.pretraining.clone();
        corpora.extend(self.synthetic(watch)?);
        corpora.extend(self.taught(watch)?);
        let repeat = self.config.pretrain.repeat_train;
        if repeat > 0 {
            corpora.push(self.training_data(watch)?.0.repeated(repeat));
        }
        Ok(corpora
            .into_iter()
            .reduce(|all, next| all.followed_by(next)))
    }
}
