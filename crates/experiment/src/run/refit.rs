//! A last training on train and dev together. Dev can then choose nothing, so the length of
//! training, the caution and the thresholds are those that it chose before.

use postedit_core::{Result, Watch};
use postedit_corpus::Fault;
use postedit_model::{Lexicon, Manifest, TrainingContext};
use postedit_neural::KeepBest;
use postedit_report::Curves;

use super::Experiment;
use super::folder::{MODEL, REFIT, REFIT_TRAINING, TRAINING};

impl Experiment {
    pub(super) fn refit(&self, watch: &mut Watch) -> Result<()> {
        let destination = self.folder.path(REFIT);
        if self.folder.has(REFIT) {
            watch.note(&format!("{} is already trained", destination.display()));
            return Ok(());
        }
        let tuned = Manifest::open(self.folder.path(MODEL))?;
        let training = self.folder.path(TRAINING);
        let Some(kept) = Curves::read(&training)?.kept_step() else {
            let problem = "there is no log to say how long the model was trained";
            let fault = Fault::new(problem, "train again, with `--overwrite`");
            return Err(fault.in_file(training).into());
        };
        let (train, dev) = self.training_corpora(watch)?;
        let both = train.followed_by(dev.repeated(train.repeat));

        // As many passes over the data as the kept checkpoint had made.
        let mut config = self.config.for_family();
        config.train.max_steps = (kept * both.epoch()).div_ceil(train.epoch());
        config.train.keep_best = KeepBest::Last;
        watch.note("training again, on train and dev together");
        let context = TrainingContext {
            config: &config,
            train: &both,
            later: None,
            members: &[],
            start: None,
            dev: &[],
            text: self.data.text,
            scale: tuned
                .tuning
                .as_ref()
                .map(|tuning| tuning.scale)
                .unwrap_or_default(),
            scorer: self.scorer(&[]),
            device: &self.device,
            checkpoints: &self.folder.path(REFIT_TRAINING),
            destination: &destination,
        };
        let trained = self.train_stages(&context, watch)?;
        // From train alone, as when the stack was fitted.
        Lexicon::learn(train.records()?, self.data.text, trained.folder.path())?;
        tuned.copy_kept(&self.folder.path(MODEL), trained.folder.path())?;
        let mut manifest = Manifest::new(trained.kind, self.data.text, both.segments as u64);
        (manifest.tuning, manifest.labels) = (tuned.tuning, tuned.labels);
        manifest.seal(trained.folder)
    }
}
