//! Training a model of any kind, tuning it on dev, and sealing its folder.

use std::path::Path;

use postedit_corpus::{Field, Form, OutputDir, Record};
use postedit_neural::Device;

use super::data::DataSet;
use super::folder::{
    MODEL, OUTPUTS, REFIT, REFIT_TRAINING, REPORT, RESULTS, SUBMISSIONS, TRAINING,
};
use super::tensorboard::Board;
use super::{Event, Experiment, Watch};
use crate::config::{Config, ModelKind};
use crate::kinds::{self, Roles};
use crate::labels::Labels;
use crate::model::{Lexicon, evidence};
use crate::scores::scorer_for;
use crate::steering::Crew;
use crate::tuning::caution;
use crate::tuning::strategies::{self, Bench};
use crate::{Kind, Manifest, Model, Pair, Proposal, Result, Scale, Stack, Thresholds, Tuning};

/// What a kind of model is given to learn from.
#[derive(Clone, Copy)]
pub(crate) struct Lesson<'a> {
    pub(crate) config: &'a Config,
    pub(crate) train: &'a DataSet,
    /// What a later stage will learn from, and the vocabulary must therefore cover.
    pub(crate) later: Option<&'a DataSet>,
    /// The model folder that a network starts from.
    pub(crate) start: Option<&'a Path>,
    pub(crate) dev: &'a [Record],
    pub(crate) text: Form,
    pub(crate) scale: Scale,
    pub(crate) device: &'a Device,
    /// For whatever lets a stopped training go on.
    pub(crate) checkpoints: &'a Path,
    /// Where the model folder will be.
    pub(crate) destination: &'a Path,
}

/// What it gives back.
pub(crate) struct Trained {
    pub(crate) kind: Kind,
    pub(crate) roles: Roles,
    /// Its files, still without a manifest.
    pub(crate) folder: OutputDir,
}

impl Lesson<'_> {
    /// Trains, and keeps TensorBoard's file up to date.
    pub(super) fn teach(&self, watch: &mut Watch) -> Result<Trained> {
        let (mut board, stop) = (Board::new(self.checkpoints), watch.stop_flag());
        let mut relay = |event: Event| {
            // No curve is worth a training.
            if let Event::Training(event) = event
                && let Err(error) = board.record(event)
            {
                watch.note(&format!("going on without TensorBoard's file: {error}"));
            }
            watch.tell(event);
        };
        self.stage(&mut Watch::new(stop, &mut relay))
    }

    fn stage(&self, watch: &mut Watch) -> Result<Trained> {
        match self.config.model.kind {
            ModelKind::Ensemble => kinds::ensemble::training::train(self, watch),
            ModelKind::Online => kinds::online::training::train(self, watch),
            ModelKind::Rules => kinds::rules::training::train(self, watch),
            _ => kinds::edit::training::train(self, watch),
        }
    }
}

impl Experiment {
    pub(super) fn train_model(&self, watch: &mut Watch) -> Result<()> {
        self.train_members(watch)?;
        self.train_and_tune(watch)?;
        if self.config.tune.refit {
            self.refit(watch)?;
        }
        Ok(())
    }

    /// Every stage of a training.
    pub(super) fn teach(&self, lesson: &Lesson, watch: &mut Watch) -> Result<Trained> {
        let start = self.start(lesson, watch)?;
        Lesson {
            start: start.as_deref(),
            ..*lesson
        }
        .teach(watch)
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

        let (train, dev) = self.lesson_data(watch)?;
        let records = dev.load()?;
        let text = self.data.text;
        let lesson = Lesson {
            config: &self.config,
            train: &train,
            later: None,
            start: None,
            dev: &records,
            text,
            scale: scale_of(&train)?,
            device: &self.device,
            checkpoints: &self.folder.path(TRAINING),
            destination: &destination,
        };
        let Trained {
            kind,
            roles,
            folder,
        } = self.teach(&lesson, watch)?;
        let roles = roles.labelled(&self.config.data.label);

        // Dev is searched once. The same proposals are tuned on, corrected from and judged by.
        let pairs: Vec<Pair> = records
            .iter()
            .map(|r| Pair::new(&r.src, &r.mt, text))
            .collect();
        let proposals = match &roles.corrector {
            Some(corrector) => watch.in_batches("searching dev", &pairs, |batch| {
                corrector.propose(batch, &self.config.search)
            })?,
            None => Vec::new(),
        };
        let lexicon = Lexicon::learn(train.records()?, text, folder.path())?;
        let tuning = self.tune(&lesson, (&roles, &lexicon), &pairs, &proposals)?;
        let model = Model::new(roles, lexicon, text, tuning.clone());
        let reviews = model.reviews(&pairs, &proposals, &self.options())?;

        let mut manifest = Manifest::new(kind, text, train.segments as u64);
        manifest.dev = self.report(&model, &dev, &records, &reviews)?;
        (manifest.tuning, manifest.labels) = (Some(tuning), train.labels());
        manifest.seal(folder)
    }

    fn tune(
        &self,
        lesson: &Lesson,
        (roles, lexicon): (&Roles, &Lexicon),
        pairs: &[Pair],
        proposals: &[Box<dyn Proposal>],
    ) -> Result<Tuning> {
        let Config { search, tune, .. } = &self.config;
        let post_edits: Option<Vec<&str>> = lesson.dev.iter().map(|r| r.pe.as_deref()).collect();
        let trials = match post_edits.as_ref().filter(|_| !proposals.is_empty()) {
            Some(pe) => caution::try_each(tune, scorer_for(lesson.text), pairs, proposals, pe)?,
            None => Vec::new(),
        };

        let caution = caution::choose(&trials);
        let mut attempts = Vec::new();
        if let (Some(corrector), Some(caution), Some(post_edits)) =
            (roles.corrector.as_deref(), caution, &post_edits)
        {
            let crew = Crew {
                corrector,
                estimator: &*roles.estimator,
                search: *search,
                caution,
            };
            let bench = Bench {
                crew,
                pairs,
                proposals,
                post_edits,
                text: lesson.text,
            };
            for oracle in [false].into_iter().chain(tune.oracle.then_some(true)) {
                for &strategy in &tune.strategies {
                    attempts.push(bench.tune(strategy, oracle)?);
                }
            }
        }

        // An empty segment does not show which layout its tags have.
        let mut records = lesson.train.records()?.map_while(Result::ok);
        let typical = records
            .find(|record| !record.mt.trim().is_empty())
            .unwrap_or_default();
        let untuned =
            Thresholds::untuned(&Labels::of(&typical, lesson.text, self.config.data.case));
        let mut gold = self.gold(lesson.dev);
        for labels in &mut gold {
            labels.score = labels.score.map(|score| lesson.scale.shrink(score));
        }
        let voted: Vec<_> = proposals
            .iter()
            .filter_map(|proposal| proposal.quality())
            .collect();
        let tagged = roles.estimator.estimate(pairs)?;
        let is_tagger = roles.corrector.is_none();
        let (mut stack, mut thresholds) = (None, None);
        if is_tagger || !voted.is_empty() {
            let evidence = evidence(lexicon, pairs, &voted, &tagged)?;
            let stack = stack.insert(Stack::fit(&evidence, &gold));
            let judged = Vec::from_iter(evidence.iter().map(|it| stack.judge(it)));
            thresholds = Some(untuned.tuned(&judged, &gold, tune.tags)?);
        }
        Ok(Tuning {
            search: *search,
            caution,
            trials,
            tagger: untuned.tuned(&tagged, &gold, tune.tags)?,
            sampled: thresholds.filter(|_| !is_tagger),
            stacked: thresholds.filter(|_| is_tagger),
            stack,
            scale: lesson.scale,
            steering: strategies::choose(&attempts),
            attempts,
        })
    }
}

/// From 0 to 1, or wider if the corpus' own sentence scores are.
fn scale_of(train: &DataSet) -> Result<Scale> {
    let mut scale = Scale::default();
    if train.parts().any(|part| part.has(Field::Score)) {
        for record in train.records()? {
            scale = record?.score.map_or(scale, |score| scale.with(score));
        }
    }
    Ok(scale)
}
