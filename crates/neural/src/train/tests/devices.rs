//! What a GPU is asked to do, and that it finds what the CPU finds.

use burn::tensor::DType;

use super::super::check::tiny;
use super::super::optimizer::{EXPONENT, NORM};
use super::super::rules::Update;
use super::super::workload::{self, Stepper};
use super::*;
use crate::Architecture;

/// All that the optimiser holds, but for the loss scale.
fn state(optimizer: &Optimizer, on: &Device) -> Vec<f32> {
    let all = optimizer.named().filter(|it| it.0 != "loss_scale");
    all.flat_map(|it| on.read(it.1).unwrap()).collect()
}

fn an_overflow_changes_only_the_scale(on: &Device) {
    for optimizer in [OptimizerKind::Muon, OptimizerKind::Adagrad] {
        let (model, config) = (
            tiny(Architecture::Edit),
            TrainConfig {
                optimizer,
                ..TrainConfig::default()
            },
        );
        let weights = Weights::random(&model, model.vocabulary, 1, on).unwrap();
        let mut optimizer = Optimizer::new(&config, weights).in_precision(DType::F16, on);
        let update = Update {
            config: &config,
            step: 1,
            rate: 0.1,
            encoder_rate: 0.1,
            precision: DType::F32,
        };
        let mut step = |value: f32| {
            let shapes = optimizer.weights.slots.iter().map(|it| it.shape);
            let full = |[rows, columns]: [usize; 2]| {
                crate::ops::matrix(vec![value; rows * columns], columns, on.burn())
            };
            let gradients = shapes.chain([[1, NORM]]).map(full).collect();
            let measures = on.read(optimizer.step(gradients, &update, on)).unwrap();
            (
                state(&optimizer, on),
                measures[NORM].is_finite(),
                measures[EXPONENT],
            )
        };
        let (before, is_finite, exponent) = step(1.0);
        assert!(is_finite && exponent > 10.0 && exponent < 10.01);
        assert!(step(f32::INFINITY) == (before.clone(), false, 9.0));
        assert!(step(f32::NAN) == (before.clone(), false, 8.0));
        let (after, ..) = step(1.0);
        assert!(after != before && after.iter().all(|it| it.is_finite()));
    }
}

#[test]
fn a_step_that_overflows_halves_the_scale_and_changes_nothing_else() {
    an_overflow_changes_only_the_scale(&Device::cpu());
}

#[test]
fn passes_change_no_loss() {
    let (model, cpu) = (
        ModelConfig {
            dropout: 0.0,
            ..tiny(Architecture::Edit)
        },
        Device::cpu(),
    );
    let [whole, shared] = [1, 3].map(|count| {
        let config = TrainConfig {
            devices: vec![DeviceChoice::Cpu; count],
            ..TrainConfig::default()
        };
        let mut stepper =
            Stepper::new(&model, &config, &workload::examples(2, &model), &cpu).unwrap();
        [(); 2].map(|()| cpu.read(stepper.step().unwrap()).unwrap()[0])
    });
    assert_near(&shared, &whole, 1e-4);
}

#[cfg(feature = "wgpu")]
mod wgpu {
    use postedit_core::Guide;

    use super::super::super::count::Workload;
    use super::super::wgpu::with_wgpu;
    use super::*;
    use crate::ops::gather;
    use crate::{Beam, BeamOptions, Builder, Definition, Inputs, Network};

    #[test]
    fn a_step_that_overflows_changes_only_the_scale() {
        with_wgpu(|device| an_overflow_changes_only_the_scale(&device));
    }

    #[test]
    fn every_architecture_precision_and_search_passes_the_bench() {
        with_wgpu(|device| {
            let comparisons = check_device(&device).unwrap().comparisons;
            assert!(comparisons.len() >= 12, "{comparisons:#?}");
            assert!(
                comparisons.iter().all(Comparison::passes),
                "{comparisons:#?}"
            );
        });
    }

    #[test]
    fn every_optimizer_takes_the_steps_of_the_cpu() {
        with_wgpu(|device| {
            let model = tiny(Architecture::Edit);
            for optimizer in [OptimizerKind::Muon, OptimizerKind::Adagrad] {
                let config = TrainConfig {
                    optimizer,
                    ..TrainConfig::default()
                };
                let [found, expected] = [&device, &Device::cpu()].map(|on| {
                    let random =
                        |seed| Weights::random(&model, model.vocabulary, seed, on).unwrap();
                    let mut optimizer = Optimizer::new(&config, random(1));
                    for step in 1..=2 {
                        let mut gradients = random(1 + step).tensors;
                        gradients.push(Tensor::zeros([1, NORM], on.burn()));
                        let update = Update {
                            config: &config,
                            step,
                            rate: 0.1,
                            encoder_rate: 0.1,
                            precision: DType::F32,
                        };
                        optimizer.step(gradients, &update, on);
                    }
                    state(&optimizer, on)
                });
                let worst = found.iter().zip(&expected).map(|(a, b)| (a - b).abs());
                assert_near(&[worst.max_by(f32::total_cmp).unwrap()], &[0.0], 1e-3);
            }
        });
    }

    #[test]
    fn a_step_stays_within_its_budget() {
        with_wgpu(|device| {
            let (model, segments) = (tiny(Architecture::Edit), 2);
            let work = Workload {
                model,
                segments,
                ..Workload::default()
            };
            let counts = work.count(&device).unwrap().counts;
            assert!(counts.launches <= 700, "{counts:#?}");
            assert_eq!([counts.uploads[0], counts.reads[0]], [1, 0]);
            // Burn's gradient of a gather has a thread for each column, which loops over all rows.
            assert!(
                !counts.names.keys().any(|it| it.contains("SelectAssign")),
                "{counts:#?}"
            );
            assert!(
                counts.names.keys().any(|it| it.contains("SumRows")),
                "{counts:#?}"
            );
        });
    }

    #[test]
    fn a_search_reads_once_a_pass_and_not_the_vocabulary() {
        with_wgpu(|device| {
            let count = |architecture, vocabulary| {
                let model = ModelConfig {
                    vocabulary,
                    ..tiny(architecture)
                };
                let work = Workload {
                    model,
                    segments: 2,
                    search: 2,
                    ..Workload::default()
                };
                work.count(&device).unwrap().counts
            };
            // The tagger's scores are read first.
            let sampler = count(Architecture::Edit, 200);
            assert!(
                sampler.passes[0] > 4 && sampler.reads[0] == 1 + sampler.passes[0],
                "{sampler:#?}"
            );
            let beam = count(Architecture::Gru, 8000);
            assert_eq!(beam.reads[0], beam.passes[0]);
            // A step has eight rows, with its padding.
            assert!(
                beam.reads[1] <= beam.passes[0] * 8 * 4 * 8000 / 100,
                "{beam:#?}"
            );
        });
    }

    #[test]
    fn a_guided_ensemble_finds_the_lists_of_the_cpu() {
        with_wgpu(|device| {
            let mut segment = Segment::new(vec!["ab", "cd"], vec!["ef", "gh", "ij", "kl"]);
            segment.guide = vec![Guide::Keep, Guide::Change, Guide::Free, Guide::Keep];
            let options = BeamOptions {
                width: 3,
                conservativeness: 0.7,
                ..BeamOptions::default()
            };
            let [found, expected] = [&device, &Device::cpu()].map(|on| {
                let member = |(architecture, weight)| {
                    (workload::model(&tiny(architecture), on).unwrap(), weight)
                };
                let members = [(Architecture::Gru, 1.0), (Architecture::Transformer, 3.0)];
                let beam = Beam::new(members.map(member).into()).unwrap();
                beam.search(std::slice::from_ref(&segment), &options)
                    .unwrap()
                    .remove(0)
            });
            assert!(found.len() == expected.len() && found.len() > 1);
            for (found, expected) in found.iter().zip(&expected) {
                assert_eq!(found.words, expected.words);
                assert_near(&found.members, &expected.members, 1e-2);
            }
        });
    }

    #[test]
    fn two_devices_give_the_losses_of_one_and_exchange_no_weights() {
        with_wgpu(|device| {
            let (model, cpu) = (
                ModelConfig {
                    dropout: 0.0,
                    ..tiny(Architecture::Edit)
                },
                Device::cpu(),
            );
            let losses = |devices, is_wiped: bool| {
                let config = TrainConfig {
                    devices,
                    ..TrainConfig::default()
                };
                let count = if is_wiped { 2 } else { 4 };
                let mut stepper =
                    Stepper::new(&model, &config, &workload::examples(count, &model), &cpu)
                        .unwrap();
                [(); 3].map(|()| {
                    let loss = cpu.read(stepper.step().unwrap()).unwrap()[0];
                    if is_wiped && !config.devices.is_empty() {
                        stepper
                            .optimizer
                            .tensors_mut()
                            .for_each(|it| *it = it.zeros_like());
                    }
                    loss
                })
            };
            let (gpu, alone) = (device.choice().clone(), losses(Vec::new(), false));
            assert!(alone[0] - alone[2] > 2e-3);
            assert_near(
                &losses(vec![DeviceChoice::Cpu, gpu.clone()], false),
                &alone,
                1e-4,
            );
            // The GPU goes on from its own weights, whatever becomes of those at home.
            assert_near(&losses(vec![gpu], true), &losses(Vec::new(), true), 1e-4);
        });
    }

    /// A tagger that asks for a terabyte if a batch has more than eight segments.
    struct Greedy(Option<Tensor<2>>);

    impl Definition for Greedy {
        fn name(&self) -> &'static str {
            "greedy"
        }

        fn build(
            &self,
            mut at: Builder,
            _: &ModelConfig,
            subwords: usize,
        ) -> Result<Box<dyn Network>> {
            let start = crate::layers::builder::Start::Noise(1.0);
            Ok(Box::new(Self(Some(at.parameter(
                "table",
                [subwords, 4],
                start,
            )?))))
        }
    }

    impl Network for Greedy {
        fn tag(&self, inputs: &Inputs) -> Tensor<2> {
            let scores = gather(self.0.clone().unwrap(), inputs.ids());
            if inputs.segments().len() <= 8 || !crate::ops::gpu::takes(&scores) {
                return scores;
            }
            let wide = Tensor::zeros([1, 1 << 20], &scores.device());
            scores + gather(gather(wide, &vec![0; 1 << 18]), &[0]).narrow(1, 0, 4)
        }
    }

    #[test]
    fn training_and_search_take_less_at_a_time_when_memory_runs_out() {
        with_wgpu(|device| {
            let architecture = Architecture::register(&Greedy(None)).unwrap();
            let [on_gpu, on_cpu] = [device, Device::cpu()].map(|device| {
                let mut run = Run {
                    device,
                    dev: Vec::new(),
                    ..Run::new(2)
                };
                (run.model.architecture, run.config.batch_tokens) = (architecture, 100);
                let (model, mut found) = run.finish();
                let predictions =
                    model.predict(&segments(&run.examples[..12]), &SearchOptions::default());
                found.extend(predictions.unwrap().iter().map(|it| it.tagger.words[0]));
                found
            });
            assert_near(&on_gpu, &on_cpu, 1e-3);
        });
    }
}
