//! COMET checkpoints, against what `unbabel-comet` made of the tiny ones that it wrote.

use serde_json::{Value, json};

use crate::scratch::{Scratch, assert_says, json_lines, repository};
use crate::toy;

fn checkpoints() -> Scratch {
    let scratch = toy::data();
    for folder in ["comet", "encoders"] {
        scratch.copy_in(&repository(&format!("tests/fixtures/{folder}")), folder);
    }
    scratch
}

fn import(scratch: &Scratch, name: &str) -> String {
    let encoder = if name == "xcomet" {
        "comet/xl"
    } else {
        "encoders/xlm-roberta"
    };
    scratch.ok(&format!(
        "import comet/{name} --encoder {encoder} --output {name}"
    ))
}

fn score(line: &Value, key: &str) -> f64 {
    line[key].as_f64().unwrap()
}

#[test]
fn each_class_scores_as_comet_does_even_where_lines_are_empty_or_cut() {
    let scratch = checkpoints();
    for name in ["referenceless", "maximum", "unified", "xcomet"] {
        import(&scratch, name);
        let recorded = format!("comet/{name}/recorded.jsonl");
        let theirs = json_lines(&scratch.read(&recorded));
        let texts = theirs
            .iter()
            .map(|it| json!({"src": it["src"], "mt": it["mt"]}).to_string());
        scratch.write_lines("new.jsonl", texts);
        let ours = json_lines(&scratch.ok(&format!("estimate --model {name} --input new.jsonl")));
        assert_eq!(ours.len(), theirs.len());
        for (ours, theirs) in ours.iter().zip(&theirs) {
            let difference = (score(ours, "hter") - score(theirs, "score")).abs();
            assert!(difference < 1e-4, "{name}: {} for {theirs}", ours["hter"]);
            assert_eq!(ours["score_kind"], "quality");
            assert_eq!(ours["spans"].is_array(), name == "xcomet");
        }
        if name == "xcomet" {
            assert_spans_agree(&ours[0], &theirs[0]);
        }
    }
}

/// Our spans are of whole words, and theirs of tokens.
fn assert_spans_agree(ours: &Value, theirs: &Value) {
    let spans = theirs["spans"].as_array().unwrap();
    assert!(!spans.is_empty());
    for word in ours["words"].as_array().unwrap() {
        let [start, end] = ["start", "end"].map(|key| word[key].as_u64());
        let is_marked = spans
            .iter()
            .any(|it| it[0].as_u64() < end && start < it[1].as_u64());
        assert_eq!(word["tag"] == "BAD", is_marked, "{word} in {theirs}");
    }
}

#[test]
fn a_stored_import_keeps_its_scores() {
    let scratch = Scratch::new();
    scratch.copy_in(&repository("tests/fixtures/format-1/imported"), "model");
    scratch.copy_in(&repository("tests/fixtures/comet/xcomet"), "comet");
    let theirs = &json_lines(&scratch.read("comet/recorded.jsonl"))[0];
    scratch.write(
        "new.jsonl",
        json!({"src": theirs["src"], "mt": theirs["mt"]}).to_string(),
    );
    let ours = &json_lines(&scratch.ok("estimate --model model --input new.jsonl"))[0];
    assert!((score(ours, "hter") - score(theirs, "score")).abs() < 1e-4);
}

#[test]
fn fine_tuning_starts_from_the_published_ranking_and_keeps_the_licence() {
    let scratch = checkpoints();
    scratch.write(
        "comet/unified/README.md",
        "---\nlicense: cc-by-nc-sa-4.0\n---\n",
    );
    assert_says(&import(&scratch, "unified"), &["cc-by-nc-sa-4.0"]);
    let scores = |model: &str| {
        let lines = scratch.ok(&format!(
            "estimate --model {model} --input test --samples 0"
        ));
        Vec::from_iter(json_lines(&lines).iter().map(|it| score(it, "hter")))
    };
    // With scores alone, so that no word's tag enters them. HTER runs the other way than COMET.
    for set in ["train", "dev"] {
        let mt = scratch.read(&format!("{set}.mt"));
        let hter = mt
            .lines()
            .map(|line| (line.matches("Feile").count() as f32 / 8.0).to_string());
        scratch.write_lines(&format!("{set}.hter"), hter);
        std::fs::remove_file(scratch.path(&format!("{set}.pe"))).unwrap();
    }
    let train = "train tagger --set data.train=train --set data.dev=dev --set model.start=unified";
    let still = "--set train.learning_rate=1e-9 --set train.encoder_learning_rate=1e-9";
    scratch.ok(&format!(
        "{train} {still} --set train.max_steps=1 --out still"
    ));
    for (published, tuned) in scores("unified").into_iter().zip(scores("still/model")) {
        let expected = 1.0 / (1.0 + (4.0 * (published - 0.5)).exp());
        assert!((tuned - expected).abs() < 1e-4, "{tuned} for {published}");
    }
    assert_says(
        &scratch.ok("info still/model"),
        &["fine-tuned COMET", "cc-by-nc-sa-4.0"],
    );
}

#[test]
fn each_class_learns_word_tags() {
    let scratch = checkpoints();
    // The tiny encoder has a token for this word.
    for file in ["train.mt", "dev.mt", "test.mt"] {
        scratch.write(file, scratch.read(file).replace("Feile", "Bank"));
    }
    for name in ["referenceless", "unified", "xcomet"] {
        import(&scratch, name);
        scratch.ok(&format!(
            "train toy.toml --set model.start={name} --set train.encoder_learning_rate=0.01 \
             --set train.hide=0 --set train.batch_tokens=60 --set train.epochs=4 --out {name}-run"
        ));
        let lines = scratch.ok(&format!(
            "estimate --model {name}-run/model --input test --samples 0"
        ));
        for line in json_lines(&lines) {
            for word in line["words"].as_array().unwrap() {
                assert_eq!(
                    word["tag"] == "BAD",
                    word["text"] == "Bank",
                    "{name}: {word}"
                );
            }
        }
    }
}

#[test]
fn what_cannot_be_imported_is_named_and_no_pickle_is_run() {
    let scratch = checkpoints();
    let command = "import comet/unified --encoder encoders/xlm-roberta --output model";
    scratch.refuses(
        "import encoders --output model",
        &["encoders", "no hparams.yaml"],
    );
    scratch.refuses(&command.replace("xlm-roberta", "bert"), &["does not fit"]);
    scratch.refuses("train toy.toml --set model.kind=comet", &["model."]);
    let (path, settings) = (
        "comet/unified/hparams.yaml",
        scratch.read("comet/unified/hparams.yaml"),
    );
    for (old, new, said) in [
        ("unified_metric", "regression_metric", "regression_metric"),
        ("- src", "- ref", "input_segments"),
        ("XLM-RoBERTa", "RemBERT", "RemBERT"),
        ("Tanh", "Mish", "activations"),
        ("- 12", "- 13", "estimator.ff.0.weight"),
        ("sent_layer: mix", "sent_layer: 3", "does not fit"),
        ("sent_layer: mix", "sent_layer: [", "line"),
    ] {
        scratch.write(path, settings.replace(old, new));
        scratch.refuses(command, &[said]);
    }
    scratch.write(path, format!("\u{feff}{}", settings.replace('\n', "\r\n")));
    scratch.ok(&command.replace("output model", "output windows"));
    scratch.write(
        "comet/unified/checkpoints/model.ckpt",
        b"\x80\x02cos\nsystem\nX\x09\0\0\0touch ran\x85R.",
    );
    scratch.refuses(command, &["model.ckpt"]);
    assert!(!scratch.has("ran") && !scratch.has("model"));
}
