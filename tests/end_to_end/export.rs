//! `export`. `tests/crosscheck/test_onnx.py` runs the graphs.

use crate::scratch::{assert_says, json_lines, repository};
use crate::toy::{self, ON_TEST};

#[test]
fn smaller_weights_correct_alike_and_the_card_says_what_the_model_is() {
    let (scratch, _) = toy::finished_run();
    let whole = scratch.bytes("runs/toy/model/model.safetensors").len() as f64;
    for (weights, most) in [("f32", 1.01), ("f16", 0.56), ("int8", 0.36)] {
        let flags = format!("--format safetensors --weights {weights} --output {weights}");
        scratch.ok(&format!("export --model runs/toy/model {flags}"));
        let share = scratch.bytes(&format!("{weights}/model.safetensors")).len() as f64 / whole;
        assert!(share < most, "{weights}: {share}");

        let on_test = format!("--model {weights} --input test");
        assert_eq!(
            scratch.ok(&format!("correct {on_test}")),
            scratch.read("test.pe")
        );
        for estimate in json_lines(&scratch.ok(&format!("estimate {on_test}"))) {
            for word in estimate["words"].as_array().unwrap() {
                assert_eq!(word["tag"] == "BAD", word["text"] == "Feile", "{word}");
            }
        }
        let card = scratch.read(&format!("{weights}/README.md"));
        assert_says(
            &card,
            &[weights, "240 segments", "The MT as it is", "## Limits"],
        );
        assert!(!card.contains(scratch.path("").to_str().unwrap()));
    }
    let widen = "export --model int8 --format safetensors --weights f16 --output wider";
    scratch.refuses(widen, &["cannot undo"]);
}

#[test]
fn graphs_come_with_a_program_and_with_examples_from_the_users_own_corpus() {
    let scratch = toy::model();
    scratch.ok("export --model model --format onnx --examples test --output graphs");
    for file in ["encoder.onnx", "decoder.onnx", "example.py", "PORTING.md"] {
        assert!(scratch.has(&format!("graphs/{file}")), "{file}");
    }
    assert!(!scratch.has("graphs/model"));
    let examples = json_lines(&scratch.read("graphs/examples/segments.jsonl"));
    let texts = examples
        .iter()
        .map(|it| it["correction"]["text"].as_str().unwrap());
    assert!(texts.eq(scratch.ok(&format!("correct {ON_TEST}")).lines()));
}

#[test]
fn what_cannot_be_exported_is_refused_by_name_and_leaves_nothing() {
    let scratch = toy::model();
    scratch.copy_in(&repository("tests/fixtures/format-1"), "old");
    let before = scratch.names();
    for (model, format, kind) in [
        ("engine", "onnx", "`phrase`"),
        ("engine", "safetensors", "`phrase`"),
        ("memory", "safetensors", "`online`"),
        ("pool", "onnx", "`ensemble`"),
    ] {
        let export = format!("export --model old/{model} --format {format} --output out");
        scratch.refuses(&export, &[kind]);
    }
    scratch.refuses(
        "export --model model --format onnx --output old",
        &["not empty"],
    );
    assert_eq!(scratch.names(), before);
}
