//! The promises of the models that write sequences.

use super::*;
use crate::search::decoding::Prefix;
use crate::vocabulary::input::Input;
use crate::vocabulary::subwords::{END, START};
use crate::{Architecture, Sides};

const ARCHITECTURES: [Architecture; 2] = [Architecture::Gru, Architecture::Transformer];

fn run(architecture: Architecture, inputs: Sides, steps: u64) -> Run {
    let mut run = Run::without_dropout(steps);
    (run.model.architecture, run.model.inputs) = (architecture, inputs);
    (
        run.model.context_dropout,
        run.config.hide,
        run.config.average,
    ) = (0.0, 0.0, 0.0);
    run.dev.clear();
    run
}

/// Each architecture with each choice of inputs; those that read both have all that is optional.
fn variants(steps: u64) -> impl Iterator<Item = Run> {
    let all = [Sides::Both, Sides::Src, Sides::Mt, Sides::None];
    ARCHITECTURES.into_iter().flat_map(move |architecture| {
        all.map(|inputs| {
            let mut run = run(architecture, inputs, steps);
            if inputs == Sides::Both {
                (run.model.attention_reward, run.model.shared_encoder) = (true, true);
                (run.model.encoder_layers, run.model.decoder_layers) = (2, 2);
            }
            run
        })
    })
}

/// The inputs and the targets.
fn encode(model: &NeuralModel, examples: &[Example]) -> (Vec<Input>, Vec<Vec<u32>>) {
    let ids = |words: &[String]| -> Vec<Vec<u32>> {
        let ids = |word: &String| model.subwords.split(word).iter().map(|s| s.id).collect();
        words.iter().map(ids).collect()
    };
    let encode = |e: &Example| {
        let target = [ids(e.pe.as_ref().unwrap()).concat(), vec![END]].concat();
        (Input::new(ids(&e.src), ids(&e.mt)), target)
    };
    examples.iter().map(encode).unzip()
}

/// The log-probability of each subword of each post-edit, with no cache.
fn forced(model: &NeuralModel, examples: &[Example]) -> Vec<Vec<f32>> {
    let (inputs, targets) = encode(model, examples);
    let lines: Vec<_> = targets.iter().map(Vec::as_slice).enumerate().collect();
    let decoding = model.decoding(&Vec::from_iter(&inputs));
    decoding.force(&lines).unwrap()
}

/// The same a step at a time, each beside a step that leads nowhere.
fn stepped(model: &NeuralModel, examples: &[Example]) -> Vec<Vec<f32>> {
    let (inputs, targets) = encode(model, examples);
    let mut decoding = model.decoding(&Vec::from_iter(&inputs));
    let mut found = vec![Vec::new(); targets.len()];
    let first = |segment| Prefix {
        segment,
        parent: None,
        last: START,
    };
    let mut prefixes: Vec<_> = (0..targets.len()).map(first).collect();
    while !prefixes.is_empty() {
        let both = prefixes
            .iter()
            .flat_map(|&it| [Prefix { last: 7, ..it }, it]);
        let next = decoding.step(&Vec::from_iter(both)).unwrap();
        for (prefix, row) in prefixes.iter_mut().zip((1..).step_by(2)) {
            let (found, scores) = (&mut found[prefix.segment], next.log_probabilities(row));
            (prefix.parent, prefix.last) =
                (Some(next.node(row)), targets[prefix.segment][found.len()]);
            found.push(scores[prefix.last as usize]);

            assert_near(
                &[scores.iter().map(|score| score.exp()).sum()],
                &[1.0],
                1e-4,
            );
            let reads_mt = f32::from(model.config.inputs.has_mt());
            assert_near(&[next.attention(row).iter().sum()], &[reads_mt], 1e-4);
        }
        prefixes.retain(|prefix| prefix.last != END);
    }
    found
}

/// The share of post-edits whose every subword is likelier than all others together.
fn accuracy(run: &Run) -> f32 {
    let forced = forced(&run.finish().0, &examples(100, 3));
    let is_right = |line: &&Vec<f32>| line.iter().all(|score| score.exp() > 0.5);
    forced.iter().filter(is_right).count() as f32 / 100.0
}

fn assert_needs_the_source(architecture: Architecture) {
    let [both, mt] = [Sides::Both, Sides::Mt].map(|sides| accuracy(&run(architecture, sides, 150)));
    assert!(
        both >= 0.95 && mt < 0.7,
        "{both} with the source, {mt} without"
    );
}

#[test]
fn grus_learn_a_task_that_needs_the_source_with_it_and_not_without() {
    assert_needs_the_source(Architecture::Gru);
}

#[test]
fn a_transformer_learns_a_task_that_needs_the_source_with_it_and_not_without() {
    assert_needs_the_source(Architecture::Transformer);
}

#[test]
fn cached_steps_equal_teacher_forcing_alone_and_in_a_batch() {
    for run in variants(3) {
        let (model, mut examples) = (run.finish().0, examples(5, 3));
        examples[1].src.clear();
        examples[2].pe = Some(Vec::new());
        let (forced, together) = (forced(&model, &examples), stepped(&model, &examples));
        assert_near(&together.concat(), &forced.concat(), 1e-4);
        for (example, together) in examples.chunks(1).zip(together) {
            assert_eq!(stepped(&model, example), [together]);
        }
    }
}

#[test]
fn a_model_depends_on_the_inputs_that_it_names_and_on_no_other() {
    for run in variants(2) {
        let (model, examples) = (run.finish().0, examples(3, 3));
        let matters = |side: fn(&mut Example) -> &mut Vec<String>| {
            let mut changed = examples.clone();
            changed.iter_mut().for_each(|e| side(e).push("alt".into()));
            forced(&model, &changed) != forced(&model, &examples)
        };
        assert_eq!(matters(|e| &mut e.src), run.model.inputs.has_src());
        assert_eq!(matters(|e| &mut e.mt), run.model.inputs.has_mt());
    }
}

#[test]
fn the_loss_is_the_surprise_that_search_sees_with_padding_or_without() {
    for mut run in variants(3) {
        let model = run.finish().0;
        let unlabelled = |e: Example| Example {
            pe: e.pe,
            ..Example::new(e.src, e.mt)
        };
        let examples: Vec<_> = examples(11, 5).into_iter().map(unlabelled).collect();
        let scores = forced(&model, &examples).concat();
        let surprise = -scores.iter().sum::<f32>() / scores.len() as f32;
        let encoded = example::encode(&examples, &model.subwords, &run.model);
        let encoded: Vec<_> = encoded.into_iter().flatten().collect();
        run.config.label_smoothing = 0.0;
        for shapes in [Shapes::Exact, Shapes::Few, Shapes::Packed] {
            let batch = crate::batch::batches(&encoded, 1, shapes, &run.config, None).remove(0);
            let loss = Device::cpu().read(loss(&model, &batch));
            assert_near(&loss.unwrap(), &[surprise], 1e-4);
        }
    }
}

#[test]
fn label_smoothing_keeps_its_share_from_the_right_subword() {
    let [sharp, smooth] = [0.0, 0.3].map(|smoothing| {
        let mut run = run(Architecture::Transformer, Sides::None, 60);
        run.examples = vec![run.examples[0].clone(); 8];
        run.config.label_smoothing = smoothing;
        forced(&run.finish().0, &run.examples[..1])[0][0].exp()
    });
    assert_near(&[sharp, smooth], &[1.0, 0.7], 0.05);
}

#[test]
fn losses_do_not_depend_on_the_kernels() {
    for [fused, mut plain] in variants(3).zip(variants(3)).map(<[Run; 2]>::from) {
        plain.config.activation_checkpointing = true;
        assert_near(&plain.finish().1, &fused.finish().1, 1e-3);
    }
}

#[test]
fn a_resumed_run_with_dropout_ends_with_the_bits_of_an_unbroken_one() {
    let [unbroken, broken] = [(); 2].map(|()| {
        let mut run = Run::new(6);
        run.model.architecture = Architecture::Gru;
        run
    });
    broken.until(3).unwrap();
    let [a, b] = [unbroken, broken].map(|run| forced(&run.finish().0, &examples(3, 3)));
    assert_eq!(a, b);
}

#[test]
fn a_language_model_learns_from_text_alone_and_scores_any_length() {
    for architecture in ARCHITECTURES {
        let mut run = run(architecture, Sides::None, 200);
        for example in &mut run.examples {
            *example = Example {
                pe: example.pe.take(),
                ..Example::default()
            };
        }
        // Every post-edit has either `Ufer` or `Bank`, once.
        let sentences = [
            vec!["rot", "Ufer"],
            vec!["Ufer", "Bank"],
            vec![],
            vec!["rot"; 999],
        ];
        let scores = run.finish().0.log_probabilities(&sentences).unwrap();
        assert!(
            scores[0] > scores[1] + 1.0 && scores[2] < -2.0,
            "{scores:?}"
        );
        assert!(scores[3] < -999.0 && scores[3].is_finite(), "{scores:?}");
    }
    assert!(TRAINED.log_probabilities(&[]).is_err());
}

#[cfg(feature = "wgpu")]
#[test]
fn losses_and_steps_on_wgpu_equal_those_of_the_cpu() {
    super::wgpu::with_wgpu(|device| {
        for architecture in ARCHITECTURES {
            let [on_cpu, on_gpu] = [Device::cpu(), device.clone()].map(|device| {
                let mut run = run(architecture, Sides::Both, 2);
                (run.device, run.model.attention_reward) = (device, true);
                let (model, losses) = run.finish();
                [losses, stepped(&model, &examples(3, 3)).concat()].concat()
            });
            assert_near(&on_gpu, &on_cpu, 5e-3);
        }
    });
}
