//! A pretrained translation model in each of its roles: a tiny T5 that knows the toy language.

use std::fs;

use crate::scratch::{Scratch, assert_says, json_lines, lines, repository};
use crate::toy::{self, MENDED, WRONG};

const ENGINE: &str = "--engine hf:t5 --pair en-de";

fn data() -> Scratch {
    let scratch = toy::data();
    scratch.copy_in(&repository("tests/fixtures/translator"), "t5");
    scratch.write_lines("in.src", [WRONG.0]);
    scratch.write_lines("in.mt", [WRONG.1]);
    scratch
}

/// The words that the first estimate calls `BAD`.
fn doubted(estimates: &str) -> Vec<String> {
    let words = json_lines(estimates).remove(0)["words"].take();
    let bad = words
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["tag"] == "BAD");
    bad.map(|it| it["text"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn it_translates_a_line_for_each_line_in_the_form_of_the_text() {
    let scratch = data();
    scratch.write_lines("in.src", ["Open the file and save the page.", " ", WRONG.0]);
    for flags in ["", "--engine-beam 4", "--threads 1", "--engine-int8"] {
        let translated = scratch.ok(&format!("translate {ENGINE} --src in.src {flags}"));
        assert_eq!(
            lines(&translated),
            ["Öffne die Datei und speichere die Seite.", "", MENDED]
        );
    }
    scratch.ok(&format!(
        "data synthesize translate test {ENGINE} --output made"
    ));
    assert_eq!(scratch.read("made.mt"), scratch.read("test.pe"));

    scratch.refuses("translate --engine hf:t5 --src in.src", &["--pair"]);
    scratch.write_lines("in.src", ["open", &"file ".repeat(600)]);
    let translate = format!("translate {ENGINE} --src in.src");
    scratch.refuses(&translate, &["in.src", "512 tokens", "split it"]);
    scratch.write("t5/config.json", r#"{"model_type": "bert"}"#);
    scratch.refuses(&translate, &["`model_type` is \"bert\"", "help:"]);
}

#[test]
fn forced_decoding_alone_is_an_estimator_that_says_that_it_is_uncalibrated() {
    let printed = data().exits(0, &format!("estimate {ENGINE} --src in.src --mt in.mt"));
    // What follows a word that it never saw there may puzzle it too.
    assert_eq!(doubted(&printed.out)[0], "Feile");
    assert_eq!(json_lines(&printed.out)[0]["uncalibrated"], true);
    assert_says(&printed.err, &["uncalibrated"]);
}

#[test]
fn an_untrained_tagger_finds_the_error_by_the_translator_in_its_folder() {
    let scratch = data();
    let evidence =
        "--set evidence.translator=hf:t5 --set evidence.alt_engine=hf:t5 --set engine.pair=en-de";
    let untrained = "--set train.learning_rate=0 --set model.decoder_layers=0";
    scratch.ok(&format!(
        "run toy.toml --out run {evidence} {untrained} {}",
        toy::BRIEFLY
    ));
    assert_eq!(lines(&scratch.read("run/mt/test.alt")).len(), 40);
    fs::remove_dir_all(scratch.path("t5")).unwrap();
    scratch.ok("export --model run/model --format safetensors --output small --weights int8");
    assert_says(
        &scratch.ok("info small"),
        &["translator", "with translator"],
    );
    let estimates = scratch.ok("estimate --model small --src in.src --mt in.mt");
    assert_eq!(doubted(&estimates), ["Feile"]);
}

#[test]
fn it_decides_the_close_calls_of_a_corrector_that_can_only_guess() {
    // `Karte` stands for a map or a file, and training has no source to tell which.
    let scratch = data();
    for (set, numbers) in [("train", 0..600), ("dev", 600..750), ("test", 750..900)] {
        let mut triplets = Vec::from_iter(numbers.map(toy::triplet));
        // Once it is fed one of the two, this small translator expects the other.
        triplets.retain(|it| !(it[0].contains("map") && it[0].contains("file")));
        let src = |it: &[String; 3]| {
            if set == "train" {
                "mend".into()
            } else {
                it[0].clone()
            }
        };
        scratch.write_lines(&format!("{set}.src"), triplets.iter().map(src));
        let mt = triplets.iter().map(|it| it[2].replace("Datei", "Karte"));
        scratch.write_lines(&format!("{set}.mt"), mt);
        scratch.write_lines(&format!("{set}.pe"), triplets.iter().map(|it| &it[2]));
    }
    let weight = "--set search.translator_weight=0.5";
    scratch.refuses(&format!("run toy.toml {weight}"), &["evidence.translator"]);
    let evidence = "--set evidence.translator=hf:t5 --set engine.pair=en-de --set engine.int8=true";
    let search = "--set search.early_stop=0 --set search.samples=16";
    scratch.ok(&format!("run toy.toml --out plain {evidence} {search}"));
    let pooled = "--set 'ensemble.members=[plain]' --set data.train=train --set data.dev=dev";
    scratch.ok(&format!(
        "run ensemble-pool --out run {pooled} --set data.test=test {evidence} {search} {weight}"
    ));
    let plain = &scratch.json("plain/results.json")["test"]["test"]["ape"];
    assert!(plain["ter"].as_f64().unwrap() > 0.7 * plain["do_nothing"]["ter"].as_f64().unwrap());
    assert!(toy::errors_left(&scratch) < 0.1);

    let size = |folder| {
        fs::metadata(scratch.path(folder).join("model.safetensors"))
            .unwrap()
            .len()
    };
    assert!(size("run/model/translator") < size("t5"));
    fs::remove_dir_all(scratch.path("t5")).unwrap();
    scratch.write("terms.tsv", "unused\tungenutzt\n");
    for flags in ["", "--threads 1", "--terms terms.tsv"] {
        let corrected = scratch.ok(&format!("correct --model run/model --input test {flags}"));
        assert_eq!(corrected, scratch.read("run/outputs/test.ape"));
    }
}

#[test]
fn a_refitted_model_keeps_the_translator_and_the_effort_of_the_tuned_one() {
    let scratch = data();
    let evidence = "--set evidence.translator=hf:t5 --set engine.pair=en-de --set engine.int8=true";
    scratch.ok(&format!(
        "run toy.toml --out run {evidence} --set tune.refit=true {}",
        toy::BRIEFLY
    ));
    for file in ["translator/model.safetensors", "effort.json"] {
        let read = |model| fs::read(scratch.path(&format!("run/{model}/{file}"))).unwrap();
        assert_eq!(read("refit"), read("model"), "{file}");
    }
}

#[test]
fn it_is_fine_tuned_into_a_corrector_whose_folder_works_alone() {
    let scratch = data();
    let start = "--set model.kind=seq2seq --set model.pretrained.folder=t5 --set engine.pair=en-de";
    let tuning =
        "--set model.pretrained.lora=4 --set train.encoder_learning_rate=0.005 --set train.hide=0";
    scratch.ok(&format!(
        "run toy.toml --out run {start} {tuning} --set train.epochs=30"
    ));
    assert!(toy::errors_left(&scratch) < 0.2);
    fs::remove_dir_all(scratch.path("t5")).unwrap();
    let corrected = scratch.ok("correct --model run/model --src in.src --mt in.mt");
    assert_eq!(corrected.trim_end(), MENDED);
    scratch.refuses(
        "train toy.toml --set model.kind=seq2seq",
        &["model.pretrained.name"],
    );
}
