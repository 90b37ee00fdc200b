//! Online models that `run` makes.

use std::fs;

use super::{FROM_PIPE, empty_model, send};
use crate::scratch::{Scratch, assert_says, json_lines, lines, repository};
use crate::toy::{self, ON_TEST};

fn run(scratch: &Scratch, settings: &str) -> String {
    let config = repository("configs/online.toml");
    let data = "--set data.train=train --set data.dev=dev --set data.test=test";
    scratch.ok(&format!(
        "run '{}' {data} --out run {settings}",
        config.display()
    ))
}

#[test]
fn a_replay_corrects_each_segment_as_it_stood_before_it_was_learned() {
    let scratch = empty_model();
    assert_says(&run(&scratch, ""), &["replay, second half corrected"]);
    assert_eq!(
        scratch.read("run/outputs/test.ape"),
        scratch.read("test.pe")
    );
    let replay = &scratch.json("run/results.json")["replay"];
    let ter = |half: &str| replay[half]["ape"]["ter"].as_f64().unwrap();
    assert!(
        ter("first_half") > 0.0 && ter("second_half") == 0.0,
        "{replay}"
    );
    assert_eq!(replay["curve"][3]["until"], 240);
    assert_says(&scratch.read("run/report.html"), &["\"until\":240"]);

    let replayed = scratch.read("run/training/replay.ape");
    let mut learner = scratch.start(FROM_PIPE);
    let mut corrector = scratch.start("correct --model model --input -");
    let (mut acknowledgements, mut corrections) =
        (learner.output_lines(), corrector.output_lines());
    for (number, expected) in lines(&replayed).into_iter().enumerate().take(50) {
        send(corrector.0.stdin.as_mut().unwrap(), toy::triplet(number)).unwrap();
        assert_eq!(corrections.next().unwrap(), expected);
        send(learner.0.stdin.as_mut().unwrap(), toy::triplet(number)).unwrap();
        acknowledgements.next().unwrap();
    }
    scratch.refuses(
        "run run/config.toml --out run --set online.neighbours=5",
        &["online.neighbours was 30"],
    );
}

#[test]
fn after_a_neural_model_it_learns_what_that_leaves_undone() {
    let scratch = toy::model();
    scratch.refuses(
        "learn --model model --input train",
        &["not an online model"],
    );
    for set in ["train", "dev", "test"] {
        let name = format!("{set}.pe");
        scratch.write(&name, scratch.read(&name).replace("und", "sowie"));
    }
    run(&scratch, "--set online.after=model");
    scratch.ok("learn --new --model both --after model");
    let neural = scratch.ok(&format!("correct {ON_TEST}"));
    fs::remove_dir_all(scratch.path("model")).unwrap();
    assert_eq!(scratch.ok("correct --model both --input test"), neural);
    scratch.ok("learn --model both --input train");

    for model in ["both", "run/model"] {
        let correct = format!("correct --model {model} --input test");
        assert_eq!(scratch.ok(&correct), scratch.read("test.pe"));
        let details = json_lines(&scratch.ok(&format!("{correct} --format jsonl")));
        for edit in details
            .iter()
            .flat_map(|it| it["edits"].as_array().unwrap())
        {
            assert_eq!(edit["rule"].is_null(), edit["new"] == "Datei", "{edit}");
        }
    }
}

#[test]
fn it_learns_what_only_the_source_tells_and_fails_with_the_mt_alone() {
    let errors_left = |has_source| {
        let scratch = toy::ambiguous(has_source);
        run(&scratch, "");
        toy::errors_left(&scratch)
    };
    let [with, without] = [true, false].map(errors_left);
    assert!(with < 0.1 && without > 0.8, "{with} and {without}");
}
