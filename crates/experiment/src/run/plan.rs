//! A dry run: all of an experiment's checks, and what its trainings would cost.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use postedit_core::{Error, Event, Result, TrainingEvent, Watch};
use postedit_corpus::Output;
use postedit_model::{DataSet, Scale, TrainingContext};
use postedit_neural::Device;

use super::folder::{MODEL, TRAINING};
use super::members::sources;
use super::{Experiment, Start};
use crate::config::{Config, EngineKind};

/// Steps are timed until there are this many and they have taken this long, or for ten times as long.
const ENOUGH: (usize, Duration) = (10, Duration::from_secs(4));

/// What an experiment would do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The name of each corpus, and its segments.
    pub corpora: Vec<(String, u64)>,
    /// Each training of a network, those of an ensemble's members included.
    pub trainings: Vec<PlannedTraining>,
}

/// A training of a network.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlannedTraining {
    /// The stage, after the name of the member if it is one's.
    pub name: String,
    /// The weights of the network.
    pub parameters: u64,
    /// Its steps, unless it stops early. Those of pretraining are an estimate.
    pub steps: u64,
    /// The time of those steps, without validation.
    pub time: Duration,
}

impl Plan {
    /// Checks a config and its data, and times a few steps of each network in a temporary folder.
    pub fn new(config: Config, device: &Device, watch: &mut Watch) -> Result<Self> {
        let scratch = tempfile::tempdir().map_err(Error::writing(&std::env::temp_dir()))?;
        let experiment = Experiment::open(config, scratch.path(), Start::Fresh, device.clone())?;
        let Experiment { config, data, .. } = &experiment;
        data.overlaps.tell(watch);
        let mut trainings = Vec::new();
        for source in sources(config, scratch.path()) {
            if let Some(member) = source.config(config)? {
                for mut training in Self::new(member, device, watch)?.trainings {
                    training.name = format!("{}: {}", source.name, training.name);
                    trainings.push(training);
                }
            }
        }
        if config.model.kind.is_network() {
            trainings.extend(experiment.time_steps(watch)?);
        }
        let sets = [&data.train]
            .into_iter()
            .chain(&data.more)
            .chain(&data.pretraining)
            .chain(&data.unlabelled);
        let sets = sets
            .chain(data.parallel.iter().map(|it| &it.0))
            .chain([&data.dev])
            .chain(&data.tests);
        Ok(Self {
            corpora: sets
                .map(|it| (it.name.clone(), it.segments as u64))
                .collect(),
            trainings,
        })
    }
}

impl Experiment {
    fn time_steps(&self, watch: &mut Watch) -> Result<Vec<PlannedTraining>> {
        watch.note("timing a few steps");
        let more = self.data.more.iter().cloned();
        let train = more.fold(self.with_any_mt(&self.data.train)?, |all, next| {
            all.followed_by(next)
        });
        let mut config = self.config.for_family();
        (config.train.validate_every, config.train.checkpoint_every) = (u64::MAX, 0);
        let context = TrainingContext {
            config: &config,
            train: &train,
            dev: &self.with_any_mt(&self.data.dev)?.load()?,
            text: self.data.text,
            device: &self.device,
            checkpoints: &self.folder.path(TRAINING),
            destination: &self.folder.path(MODEL),
            later: None,
            start: self.config.start(),
            members: &[],
            scale: Scale::default(),
            scorer: self.scorer(&[]),
        };

        // When the training started and each step ended, and the segments so far.
        let (mut marks, mut size, stop) =
            (Vec::<(Instant, u64)>::new(), (0, 0), AtomicBool::new(false));
        let mut observe = |event: Event| {
            match event {
                Event::Training(&TrainingEvent::Started {
                    parameters, steps, ..
                }) => {
                    (marks, size) = (vec![(Instant::now(), 0)], (parameters, steps));
                }
                Event::Training(TrainingEvent::Step { triplets, .. }) => {
                    marks.push((Instant::now(), marks.last().map_or(0, |it| it.1) + triplets));
                }
                Event::Progress { .. } => watch.tell(event),
                _ => {}
            }
            let taken = marks.first().map(|it| it.0.elapsed()).unwrap_or_default();
            let is_enough = (marks.len() > ENOUGH.0 && taken > ENOUGH.1) || taken > 10 * ENOUGH.1;
            stop.store(is_enough || watch.go_on().is_err(), Ordering::Relaxed);
        };
        match config
            .model
            .kind
            .family()?
            .train(&context, &mut Watch::new(&stop, &mut observe))
        {
            Ok(_) | Err(Error::Interrupted) => watch.go_on()?,
            Err(error) => return Err(error),
        }
        // The first half warms up, and on a GPU compiles the kernels.
        let timed = &marks[marks.len().saturating_sub(1) / 2..];
        let [first, .., last] = timed else {
            return Ok(Vec::new());
        };
        let planned = |name: &str, steps: u64| PlannedTraining {
            name: name.to_owned(),
            parameters: size.0,
            steps,
            time: (last.0 - first.0).mul_f64(steps as f64 / (timed.len() - 1) as f64),
        };
        let pretrain = &self.config.pretrain;
        let steps = self.pretraining_segments() * pretrain.epochs * (marks.len() as u64 - 1);
        let steps = match (steps.div_ceil(last.1.max(1)), pretrain.max_steps) {
            (steps, 0) => steps,
            (steps, most) => steps.min(most),
        };
        let first = pretrain.is_wanted().then(|| planned("pretraining", steps));
        Ok(first
            .into_iter()
            .chain([planned("training", size.1)])
            .collect())
    }

    fn pretraining_segments(&self) -> u64 {
        let (data, pretrain) = (&self.data, &self.config.pretrain);
        let parallel: usize = data.parallel.iter().map(|it| it.0.segments).sum();
        let copies = pretrain.inject + usize::from(pretrain.translate);
        let unlabelled: usize = data.unlabelled.iter().map(|it| it.segments).sum();
        let draws = pretrain.teacher().map_or(0, |_| pretrain.draws);
        let made = copies * (data.train.segments + parallel)
            + draws * (data.train.segments + unlabelled)
            + pretrain.repeat_train * data.train.segments;
        made as u64 + data.pretraining.iter().map(DataSet::epoch).sum::<u64>()
    }

    /// No engine is started: the human translations, which are as long, stand in for its MT.
    fn with_any_mt(&self, set: &DataSet) -> Result<DataSet> {
        if self.config.engine.kind == EngineKind::None {
            return Ok(set.clone());
        }
        let mut output = Output::create(self.mt_file(set))?;
        for record in set.records()? {
            output.line(record?.pe.unwrap_or_default().replace('\n', " "))?;
        }
        output.finish()?;
        Ok(set.with_mt(self.mt_file(set)))
    }
}
