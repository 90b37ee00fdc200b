//! Phrase-based post-editing.

use serde_json::json;

use crate::scratch::{Scratch, assert_says, json_lines, repository};
use crate::toy::{self, MENDED, WRONG};

fn command(config: &str, flags: &str) -> String {
    let data = "--set data.train=train --set data.dev=dev --set data.test=test";
    let config = repository(&format!("configs/{config}.toml"));
    format!("run '{}' {data} --out run {flags}", config.display())
}

fn correct(scratch: &Scratch, mt: &str, flags: &str) -> String {
    scratch.write_lines("in.src", [WRONG.0]);
    scratch.write_lines("in.mt", [mt]);
    let printed = scratch.ok(&format!("correct --model run/model --input in {flags}"));
    printed.trim_end().to_owned()
}

#[test]
fn each_edit_names_its_rule_and_obeys_guidance() {
    let scratch = toy::data();
    scratch.ok(&command("rules", "--set rules.max_phrase_length=1"));
    assert_eq!(
        scratch.read("run/outputs/test.ape"),
        scratch.read("test.pe")
    );
    assert_says(&scratch.ok("info run/model"), &["phrase-based rules"]);

    let helped = scratch.read("train.mt").matches("Feile").count();
    let edits = &json_lines(&correct(&scratch, WRONG.1, "--format jsonl"))[0]["edits"];
    let rule =
        json!({"from": "Feile", "to": "Datei", "source": "file", "helped": helped, "harmed": 0});
    assert_eq!(edits[0]["rule"], rule);

    scratch.write("keep.tags", "OK OK OK OK OK OK OK OK\n");
    assert_eq!(correct(&scratch, WRONG.1, "--tags keep.tags"), WRONG.1);
    assert_eq!(correct(&scratch, WRONG.1, "--caution 3"), WRONG.1);
    scratch.write("bad.tags", "OK OK BAD OK OK OK OK OK\n");
    assert_eq!(
        correct(&scratch, WRONG.1, "--caution 3 --tags bad.tags"),
        MENDED
    );
    for untouched in [String::new(), ["Feile"; 201].join(" ")] {
        assert_eq!(correct(&scratch, &untouched, ""), untouched);
    }
    let export = "export --model run/model --output out --format onnx";
    scratch.refuses(export, &["the kind `rules`"]);
}

#[test]
fn it_learns_what_only_the_source_tells_and_fails_with_the_mt_alone() {
    let [with, without] = ["context", "monolingual"].map(|representation| {
        let scratch = toy::ambiguous(true);
        let flags = format!("--set rules.representation={representation}");
        scratch.ok(&command("rules", &flags));
        toy::errors_left(&scratch)
    });
    assert!(with < 0.1 && without > 0.8, "{with} and {without}");
}

#[test]
fn a_neural_language_model_reranks_and_stays_in_the_folder() {
    let scratch = toy::data();
    let tiny = "--set model.width=16 --set model.feed_forward=16 --set train.max_steps=20";
    scratch.ok(&command("rules-neural", tiny));
    assert_says(&scratch.ok("info run/model"), &["reranked by"]);
    assert_eq!(correct(&scratch, WRONG.1, ""), MENDED);
}

#[test]
fn tags_get_a_language_model_and_a_file_that_does_not_fit_is_refused_with_its_line() {
    let scratch = toy::data();
    let mut tags = vec!["V ART NN KON V ART NN $."; 240];
    let run = command("rules", "--set rules.tags=train.pos --overwrite");
    scratch.write_lines("train.pos", &tags[1..]);
    scratch.refuses(&run, &["train.pos", "239 lines for 240 post-edits"]);
    scratch.write_lines("train.pos", &tags);
    scratch.ok(&run);
    assert_says(&scratch.read("run/model/engine.json"), &["\"Tags\""]);
    tags[6] = "V ART NN";
    scratch.write_lines("train.pos", &tags);
    scratch.refuses(&run, &["train.pos:7", "3 tags for 8 words"]);
}
