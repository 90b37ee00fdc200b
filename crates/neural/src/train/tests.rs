//! The trainer's promises, on tiny models.

mod devices;
mod pretrained;
mod sequences;

use std::sync::LazyLock;
use std::sync::atomic::Ordering;

use burn::tensor::Tensor;
use postedit_corpus::Tag;
use rand::RngExt;

use super::*;
use crate::ops::Shapes;
use crate::storage::WeightFile;
use crate::weights::Weights;
use crate::{
    Batch, DeviceChoice, KeepBest, OptimizerKind, Precision, SearchOptions, Segment, random,
};

pub(crate) fn tiny() -> ModelConfig {
    ModelConfig {
        width: 32,
        feed_forward: 48,
        heads: 2,
        encoder_layers: 1,
        decoder_layers: 1,
        vocabulary: 200,
        window: 32,
        ..ModelConfig::default()
    }
}

/// The MT always says `Bank`; only the source tells whether it should have said `Ufer`.
pub(crate) fn examples(count: usize, seed: u64) -> Vec<Example> {
    let fillers = [
        ("red", "rot"),
        ("old", "alt"),
        ("new", "neu"),
        ("big", "gross"),
        ("and", "und"),
    ];
    let mut rng = random::seeded(&[seed]);
    let example = |_| {
        let pairs =
            (0..rng.random_range(1..6)).map(|_| fillers[rng.random_range(0..fillers.len())]);
        let (mut src, mut mt): (Vec<String>, Vec<String>) =
            pairs.map(|(a, b)| (a.into(), b.into())).unzip();
        let (place, is_shore) = (rng.random_range(0..=mt.len()), rng.random_bool(0.5));
        let mut pe = mt.clone();
        src.insert(place, if is_shore { "shore" } else { "bank" }.into());
        mt.insert(place, "Bank".into());
        pe.insert(place, if is_shore { "Ufer" } else { "Bank" }.into());
        Example {
            word_tags: Some(
                mt.iter()
                    .zip(&pe)
                    .map(|(mt, pe)| Tag::bad_if(mt != pe))
                    .collect(),
            ),
            gap_tags: Some(vec![Tag::Ok; mt.len() + 1]),
            source_tags: Some(
                src.iter()
                    .map(|word| Tag::bad_if(word == "shore"))
                    .collect(),
            ),
            score: Some(f32::from(is_shore) / pe.len() as f32),
            pe: Some(pe),
            ..Example::new(src, mt)
        }
    };
    (0..count).map(example).collect()
}

pub(crate) fn segments(examples: &[Example]) -> Vec<Segment<'_>> {
    fn words(words: &[String]) -> Vec<&str> {
        words.iter().map(String::as_str).collect()
    }
    examples
        .iter()
        .map(|example| Segment::new(words(&example.src), words(&example.mt)))
        .collect()
}

/// A training run that can be started many times in one folder.
pub(crate) struct Run {
    pub(crate) model: ModelConfig,
    pub(crate) config: TrainConfig,
    pub(crate) examples: Vec<Example>,
    dev: Vec<Example>,
    device: Device,
    folder: tempfile::TempDir,
}

impl Run {
    pub(crate) fn new(steps: u64) -> Self {
        let config = TrainConfig {
            epochs: 1000,
            max_steps: steps,
            batch_tokens: 400,
            learning_rate: 0.01,
            hide: 0.05,
            patience: 0,
            validate_every: 1000,
            ..TrainConfig::default()
        };
        let (device, folder) = (Device::cpu(), tempfile::tempdir().unwrap());
        Self {
            model: tiny(),
            config,
            examples: examples(300, 1),
            dev: examples(20, 2),
            device,
            folder,
        }
    }

    fn until(&self, stop_after: u64) -> Result<(Outcome, Vec<Event>)> {
        let (stop, mut events) = (AtomicBool::new(false), Vec::new());
        let examples = || -> Examples { Box::new(self.examples.iter().cloned().map(Ok)) };
        let Self {
            model,
            config,
            dev,
            device,
            ..
        } = self;
        let job = Training::new(
            model,
            config,
            &examples,
            dev,
            self.folder.path(),
            device,
            &stop,
        );
        let outcome = train(job, &mut |event| {
            let is_time = matches!(event, Event::Step { step, .. } if step + 1 >= stop_after);
            stop.fetch_or(is_time, Ordering::Relaxed);
            events.push(event.clone());
        })?;
        Ok((outcome, events))
    }

    /// The model, and the loss of each step.
    pub(crate) fn finish(&self) -> (NeuralModel, Vec<f32>) {
        let (Outcome::Finished { model, .. }, events) = self.until(u64::MAX).unwrap() else {
            panic!("nothing stops this run")
        };
        let loss = |event: &Event| {
            if let Event::Step { loss, .. } = event {
                Some(*loss)
            } else {
                None
            }
        };
        (model, events.iter().filter_map(loss).collect())
    }

    fn without_dropout(steps: u64) -> Self {
        Self {
            model: ModelConfig {
                dropout: 0.0,
                ..tiny()
            },
            ..Self::new(steps)
        }
    }

    fn file(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.folder.path().join(name)).unwrap()
    }
}

/// A model that has learned the task.
pub(crate) static TRAINED: LazyLock<NeuralModel> = LazyLock::new(|| Run::new(150).finish().0);

fn assert_near(found: &[f32], expected: &[f32], tolerance: f32) {
    assert!(!found.is_empty() && found.len() == expected.len());
    let is_near = found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_near, "{found:?} is not {expected:?}");
}

/// The share of segments that come out as their post-edit.
fn accuracy(model: &NeuralModel, examples: &[Example]) -> f32 {
    let predictions = model
        .predict(&segments(examples), &SearchOptions::default())
        .unwrap();
    let is_right = |(example, prediction): &(&Example, crate::Prediction)| {
        let mut words = example.mt.clone();
        for edit in prediction.edits(0.2).into_iter().rev() {
            words.splice(edit.start..edit.end, edit.words);
        }
        Some(words) == example.pe
    };
    examples.iter().zip(predictions).filter(is_right).count() as f32 / examples.len() as f32
}

#[test]
fn a_task_that_needs_the_source_is_learned_with_it_and_not_without() {
    assert!(accuracy(&TRAINED, &examples(100, 3)) >= 0.97);

    let blind = |examples: Vec<Example>| -> Vec<Example> {
        examples
            .into_iter()
            .map(|e| Example {
                src: Vec::new(),
                source_tags: None,
                ..e
            })
            .collect()
    };
    let run = Run {
        examples: blind(examples(300, 1)),
        dev: Vec::new(),
        ..Run::new(150)
    };
    assert!(accuracy(&run.finish().0, &blind(examples(100, 3))) < 0.7);
}

#[test]
fn every_optimizer_learns_and_resumes_to_the_same_bits() {
    for (optimizer, learning_rate) in [(OptimizerKind::AdamW, 0.01), (OptimizerKind::Adagrad, 0.05)]
    {
        let [whole, broken] = [(); 2].map(|()| {
            let mut run = Run::new(40);
            (run.config.optimizer, run.config.learning_rate) = (optimizer, learning_rate);
            run
        });
        let losses = whole.finish().1;
        assert!(losses[39] < 0.6 * losses[0], "{optimizer:?}: {losses:?}");
        broken.until(20).unwrap();
        assert!(losses.ends_with(&broken.finish().1));
    }
}

#[test]
fn the_model_is_the_mean_of_the_best_checkpoints() {
    let mut run = Run::new(8);
    (run.config.validate_every, run.config.validation_samples) = (2, 1);
    (run.config.keep_best, run.config.average_best) = (KeepBest::Last, 3);
    run.until(5).unwrap();
    let folder = run.folder.path();
    run.finish().0.save(folder).unwrap();
    assert!(!folder.join("best-2.safetensors").exists());
    let [mean, a, b, c] = ["model", "best-4", "best-6", "best-8"].map(|name| {
        let file = WeightFile::read(&folder.join(format!("{name}.safetensors"))).unwrap();
        file.matrix("guess.weight", [32, 32], &run.device).unwrap()
    });
    let [mean, expected] = [mean, (a + b + c) / 3.0].map(|x| run.device.read(x).unwrap());
    assert_near(&mean, &expected, 1e-6);
}

#[test]
fn training_in_bf16_on_the_cpu_stays_near_f32() {
    let [exact, rounded] = [Precision::F32, Precision::Auto].map(|precision| {
        let mut run = Run::without_dropout(6);
        (run.model.width, run.config.precision) = (48, precision);
        run.finish().1
    });
    assert_near(&rounded, &exact, 0.05);
    assert_eq!(rounded != exact, crate::ops::cpu::bf16::is_available());
}

#[test]
fn a_tagger_learns_from_tags_alone_or_from_scores_alone() {
    let only: [fn(Example) -> Example; 2] = [
        |e| Example {
            word_tags: e.word_tags,
            ..Example::new(e.src, e.mt)
        },
        |e| Example {
            score: e.score,
            ..Example::new(e.src, e.mt)
        },
    ];
    for only in only {
        let mut run = Run::new(150);
        run.model.decoder_layers = 0;
        for examples in [&mut run.examples, &mut run.dev] {
            *examples = examples.drain(..).map(only).collect();
        }
        let (_, events) = run.until(u64::MAX).unwrap();
        let Some(Event::Validated { scores, .. }) = events.last() else {
            panic!("{events:?}")
        };
        assert!(
            scores.ter.is_none() && scores.mcc.xor(scores.pearson).unwrap() > 0.8,
            "{scores}"
        );
    }
}

#[test]
fn a_resumed_run_ends_with_the_bits_of_an_unbroken_one_on_any_number_of_threads() {
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
    };
    let [unbroken, broken] = [(); 2].map(|()| {
        let mut run = Run::new(24);
        (run.config.validate_every, run.config.accumulate) = (5, 2);
        run
    });
    on(2).install(|| unbroken.finish());
    for (threads, stop) in [(2, 3), (1, 10), (3, 17)] {
        let (outcome, _) = on(threads).install(|| broken.until(stop)).unwrap();
        assert!(
            matches!(outcome, Outcome::Interrupted { step } if step == stop),
            "{outcome:?}"
        );
    }
    broken.finish();

    let [unbroken, broken] = [unbroken, broken].map(|run| {
        let bytes = run.file("last.safetensors");
        let header = 8 + u64::from_le_bytes(bytes[..8].try_into().unwrap()) as usize;
        let log = String::from_utf8(run.file("log.jsonl")).unwrap();
        let lines = log.lines().filter(|line| !line.contains("started"));
        let lines: Vec<_> = lines
            .map(|line| line.split("seconds").next().unwrap().to_owned())
            .collect();
        (bytes[header..].to_vec(), lines)
    });
    assert_eq!(unbroken.1, broken.1);
    assert!(
        unbroken.0 == broken.0,
        "the weights or the optimiser's state differ"
    );
}

#[test]
fn losses_do_not_depend_on_how_a_step_is_shared_or_on_the_kernels() {
    let expected = Run::without_dropout(5).finish().1;
    let changes: [fn(&mut TrainConfig); 3] = [
        |config| (config.batch_tokens, config.accumulate) = (100, 4),
        |config| config.devices = vec![DeviceChoice::Cpu; 3],
        |config| config.activation_checkpointing = true,
    ];
    for change in changes {
        let mut run = Run::without_dropout(5);
        change(&mut run.config);
        assert_near(&run.finish().1, &expected, 2e-4);
    }
}

/// With nothing dropped, whatever the batch was made for.
fn loss(model: &NeuralModel, batch: &Batch) -> Tensor<2> {
    let config = ModelConfig {
        dropout: 0.0,
        context_dropout: 0.0,
        ..model.config.clone()
    };
    let mut all = model.parameters.0.iter().map(|it| it.1.clone());
    let mut supply = |_| Ok(all.next().unwrap());
    let at = crate::layers::Builder::new(&mut supply, model.device.burn());
    let network = config
        .definition()
        .unwrap()
        .build(at, &config, model.subwords.len());
    network.unwrap().losses(batch).total().unwrap()
}

#[test]
fn padding_to_few_shapes_changes_no_loss() {
    let (examples, config) = (examples(11, 5), TrainConfig::default());
    let encoded = example::encode(&examples, &TRAINED.subwords, &tiny());
    let encoded: Vec<_> = encoded.into_iter().flatten().collect();
    let [exact, padded, packed] = [Shapes::Exact, Shapes::Few, Shapes::Packed].map(|shapes| {
        let batch = crate::batch::batches(&encoded, 1, shapes, &config, Some(1)).remove(0);
        Device::cpu().read(loss(&TRAINED, &batch)).unwrap()
    });
    assert_near(&padded, &exact, 1e-5);
    assert_near(&packed, &exact, 1e-5);
}

#[test]
fn every_example_is_seen_once_an_epoch() {
    let mut run = Run::new(0);
    (run.examples, run.config.epochs) = (examples(700, 1), 2);
    let (_, events) = run.until(u64::MAX).unwrap();
    let mut seen = [0; 2];
    for event in events {
        if let Event::Step {
            epoch,
            triplets,
            tokens,
            ..
        } = event
        {
            seen[epoch as usize - 1] += triplets;
            assert!(tokens <= 420);
        }
    }
    assert_eq!(seen, [700; 2]);
}

#[test]
fn training_stops_when_patience_runs_out_and_keeps_the_best() {
    let mut run = Run::new(100);
    (
        run.config.learning_rate,
        run.config.validate_every,
        run.config.patience,
    ) = (0.0, 2, 3);
    for _ in 0..2 {
        let (outcome, _) = run.until(u64::MAX).unwrap();
        let expected = matches!(
            outcome,
            Outcome::Finished {
                steps: 8,
                best_step: 2,
                stopped_early: true,
                ..
            }
        );
        assert!(expected, "{outcome:?}");
    }
}

#[test]
fn a_loss_that_is_not_finite_stops_training_and_spares_the_checkpoint() {
    let mut run = Run::new(40);
    run.until(3).unwrap();
    let before = run.file("last.safetensors");
    run.config.learning_rate = 1e6;
    assert!(matches!(run.until(u64::MAX), Err(Error::NotFinite { .. })));
    assert!(run.file("last.safetensors") == before);
}

#[test]
fn a_checkpoint_that_is_damaged_newer_or_of_another_model_is_refused() {
    let mut run = Run::new(40);
    run.until(3).unwrap();
    let (path, whole) = (
        run.folder.path().join("last.safetensors"),
        run.file("last.safetensors"),
    );
    let format = whole
        .windows(9)
        .position(|bytes| bytes == br#"format\":"#)
        .unwrap()
        + 9;

    std::fs::write(
        &path,
        [&whole[..format], b"9", &whole[format + 1..]].concat(),
    )
    .unwrap();
    assert!(matches!(run.until(9), Err(Error::TooNew { found: 9, .. })));
    std::fs::write(&path, &whole[..whole.len() - 1]).unwrap();
    assert!(matches!(run.until(9), Err(Error::Damaged { .. })));
    std::fs::write(&path, &whole).unwrap();
    run.model.heads = 4;
    assert!(matches!(
        run.until(9),
        Err(Error::Setting { key: "model", .. })
    ));
}

#[test]
fn tags_that_do_not_fit_their_segment_are_refused_by_number() {
    let mut run = Run::new(1);
    run.examples[41].word_tags = Some(vec![Tag::Ok; 99]);
    assert!(matches!(
        run.until(9),
        Err(Error::Segment { number: 42, .. })
    ));
}

#[cfg(feature = "wgpu")]
pub(crate) mod wgpu {
    use std::sync::Mutex;

    use super::*;

    /// The tests take turns: a software device gains nothing from two at once.
    static TURN: Mutex<()> = Mutex::new(());

    pub(crate) fn with_wgpu(test: impl FnOnce(Device)) {
        let _turn = TURN.lock();
        match Device::open(&DeviceChoice::Wgpu(0)) {
            Ok(device) => test(device),
            Err(error) if std::env::var_os("CI").is_some() => panic!("{error}"),
            // Straight to the terminal: the test harness hides what passing tests print.
            Err(_) => drop(std::io::Write::write_all(
                &mut std::io::stderr(),
                b"skipped: no wgpu device\n",
            )),
        }
    }

    #[test]
    fn losses_and_predictions_equal_those_of_the_cpu() {
        with_wgpu(|device| {
            let [on_cpu, on_gpu] = [Device::cpu(), device.clone()].map(|device| {
                Run {
                    device,
                    dev: Vec::new(),
                    ..Run::without_dropout(3)
                }
                .finish()
            });
            assert_near(&on_gpu.1, &on_cpu.1, 1e-3);

            let examples = examples(4, 3);
            let options = SearchOptions {
                samples: 4,
                ..SearchOptions::default()
            };
            let moved = |model: &NeuralModel, to: &Device| {
                let folder = tempfile::tempdir().unwrap();
                model.save(folder.path()).unwrap();
                let moved = NeuralModel::load(folder.path(), model.config(), to).unwrap();
                moved.predict(&segments(&examples), &options).unwrap()
            };
            let pairs = [
                (
                    moved(&on_gpu.0, &Device::cpu()),
                    moved(&on_cpu.0, &Device::cpu()),
                ),
                (moved(&TRAINED, &device), moved(&TRAINED, &Device::cpu())),
            ];
            for (found, expected) in pairs.iter().flat_map(|(a, b)| a.iter().zip(b)) {
                assert_near(&found.tagger.words, &expected.tagger.words, 1e-3);
            }
            let [found, expected] = [&pairs[1].0, &pairs[1].1]
                .map(|p| p.iter().map(|p| p.edits(0.2)).collect::<Vec<_>>());
            assert!(found == expected && found.iter().any(|edits| !edits.is_empty()));
        });
    }

    #[test]
    fn half_precision_and_checkpointing_stay_near_the_cpu() {
        with_wgpu(|device| {
            let mut run = Run {
                device,
                dev: Vec::new(),
                ..Run::without_dropout(3)
            };
            (run.config.precision, run.config.activation_checkpointing) = (Precision::Auto, true);
            assert_near(&run.finish().1, &Run::without_dropout(3).finish().1, 0.03);
        });
    }
}
