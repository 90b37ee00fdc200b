use std::fs;

use crate::scratch::{Scratch, assert_says, json_lines, repository};
use crate::toy::{self, MENDED, ON_TEST, WRONG};

#[test]
fn a_moved_model_works_alone_and_names_no_path() {
    let scratch = toy::model();
    assert_eq!(
        scratch.ok(&format!("correct {ON_TEST}")),
        scratch.read("test.pe")
    );
    assert!(!scratch.read("model/manifest.json").contains(['/', '\\']));
    assert_says(
        &scratch.ok("info model"),
        &["edit model", "240 segments", "(chosen)", "do nothing"],
    );
}

#[test]
fn a_damaged_or_missing_file_is_named() {
    type Damage = fn(&mut Vec<u8>);
    let (flip, cut): (Damage, Damage) = (
        |bytes| *bytes.last_mut().unwrap() ^= 1,
        |bytes| bytes.truncate(9),
    );
    for file in [
        "model/model.safetensors",
        "model/tokenizer.json",
        "model/manifest.json",
    ] {
        for damage in [flip, cut] {
            let scratch = toy::model();
            let mut bytes = scratch.bytes(file);
            damage(&mut bytes);
            scratch.write(file, bytes);
            scratch.refuses(
                &format!("correct {ON_TEST}"),
                &[&format!("{file} is damaged")],
            );
            fs::remove_file(scratch.path(file)).unwrap();
            scratch.refuses("info model", &[&file["model/".len()..]]);
        }
    }
}

#[test]
fn a_model_from_a_later_release_asks_for_one() {
    let scratch = toy::model();
    let manifest = scratch.read("model/manifest.json");
    for (ours, later) in [
        ("\"format\": 1", "\"format\": 99"),
        ("\"kind\": \"edit\"", "\"kind\": \"oracle\""),
    ] {
        scratch.write("model/manifest.json", manifest.replace(ours, later));
        scratch.refuses(
            &format!("estimate {ON_TEST}"),
            &["manifest.json", "install a newer"],
        );
    }
}

#[test]
fn the_folder_of_a_run_points_to_its_model() {
    let (scratch, _) = toy::finished_run();
    scratch.refuses("info runs/toy", &["did you mean runs/toy/model?"]);
    scratch.refuses("translate --engine runs/toy/model", &["does not translate"]);
}

/// The fixtures in `old`, and a segment in `in`. They are never made again: they stand for the
/// folders that users already have.
fn format_1() -> Scratch {
    let scratch = Scratch::new();
    scratch.copy_in(&repository("tests/fixtures/format-1"), "old");
    scratch.write_lines("in.src", [WRONG.0]);
    scratch.write_lines("in.mt", [WRONG.1]);
    scratch
}

#[test]
fn folders_of_format_1_still_work() {
    let scratch = format_1();
    let on_input = "--model old/run/model --src in.src --mt in.mt";
    assert_eq!(
        scratch.ok(&format!("correct {on_input}")).trim_end(),
        MENDED
    );
    let estimate = &json_lines(&scratch.ok(&format!("estimate {on_input} --samples 0")))[0];
    let expected = &scratch.json("old/estimate.json");
    assert!((estimate["hter"].as_f64().unwrap() - expected["hter"].as_f64().unwrap()).abs() < 1e-4);
    assert_eq!(estimate["words"][2]["tag"], "BAD");
    assert_eq!(
        scratch
            .ok("translate --engine old/engine --src in.src")
            .trim_end(),
        MENDED
    );
}

#[test]
fn a_stack_an_aligner_and_a_phrase_table_of_format_1_still_work() {
    let scratch = format_1();
    scratch.write("terms.tsv", "page\tWebseite\n");
    let on_input = "--model old/stacked --src in.src --mt in.mt";
    let corrected = scratch.ok(&format!("correct {on_input} --terms terms.tsv"));
    assert_eq!(corrected.trim_end(), MENDED.replace("Seite", "Webseite"));
    for model in ["stacked", "tagger"] {
        let estimate = scratch.ok(&format!("estimate --model old/{model} --input in"));
        let recorded = scratch.json(&format!("old/{model}-estimate.json"));
        let [found, expected] = [json_lines(&estimate).remove(0), recorded]
            .map(|estimate| estimate["words"][2]["probability"].as_f64().unwrap());
        assert!((found - expected).abs() < 1e-4, "{found} for {expected}");
    }
}

#[test]
fn an_orthography_and_a_protected_pattern_of_format_1_still_work() {
    let scratch = format_1();
    let kept = [
        WRONG.1.replace("Feile", "Feile!"),
        "ファイル Feile 開く 保存 .".into(),
    ];
    scratch.write_lines("in.src", [WRONG.0; 3]);
    scratch.write_lines("in.mt", [WRONG.1, &kept[0], &kept[1]]);
    let corrected = scratch.ok("correct --model old/guarded --input in");
    assert_eq!(
        Vec::from_iter(corrected.lines()),
        [MENDED, &kept[0], &kept[1]]
    );
}

#[test]
fn models_of_format_1_with_evidence_or_from_a_translation_model_still_work() {
    let scratch = format_1();
    let corrected = scratch.ok("correct --model old/seq2seq --input in");
    assert_eq!(corrected.trim_end(), MENDED);
    let estimate = &json_lines(&scratch.ok("estimate --model old/forced --input in"))[0];
    let tags = estimate["words"].as_array().unwrap().iter();
    let bad = tags.filter(|word| word["tag"] == "BAD");
    assert_eq!(Vec::from_iter(bad.map(|word| &word["text"])), ["Feile"]);
}

#[test]
fn whole_number_weights_and_deflated_rules_of_format_2_still_work() {
    let scratch = format_1();
    scratch.copy_in(&repository("tests/fixtures/format-2"), "new");
    assert_eq!(
        scratch
            .ok("correct --model new/rules --input in")
            .trim_end(),
        MENDED
    );
    scratch.ok("export --model new/int8 --format onnx --dev in --output graphs");
    let estimate =
        json_lines(&scratch.ok("estimate --model new/int8 --input in --samples 0")).remove(0);
    assert_says(&scratch.read("graphs/README.md"), &["rounded to int8"]);
    let [found, expected] = [estimate, scratch.json("new/int8-estimate.json")]
        .map(|estimate| estimate["words"][2]["probability"].as_f64().unwrap());
    assert!(
        found > 0.5 && (found - expected).abs() < 1e-3,
        "{found} for {expected}"
    );
}

#[test]
fn every_other_kind_of_format_1_still_works() {
    let scratch = format_1();
    for model in [
        "memory",
        "pool",
        "pool/member-1",
        "pool/member-2",
        "pool/member-3",
        "pool/member-3/member-1",
    ] {
        let on_input = format!("--model old/{model} --input in");
        let corrected = scratch.ok(&format!("correct {on_input}"));
        assert_eq!(corrected.trim_end(), MENDED, "{model}");
        let estimate = &json_lines(&scratch.ok(&format!("estimate {on_input}")))[0];
        assert_eq!(estimate["words"][2]["tag"], "BAD", "{model}");
    }
    scratch.write_lines("in.pe", ["ganz anders"]);
    scratch.ok("learn --model old/memory --input in");
    assert_eq!(
        scratch.ok("correct --model old/memory --input in"),
        "ganz anders\n"
    );
}

#[test]
fn a_run_of_format_1_goes_on_from_its_checkpoint() {
    let scratch = toy::data();
    scratch.copy_in(&repository("tests/fixtures/format-1/run"), "old");
    fs::remove_dir_all(scratch.path("old/model")).unwrap();
    let printed = scratch.exits(0, "run old/config.toml --out old");
    assert_says(&printed.err, &["going on from the checkpoint"]);
    assert_eq!(
        scratch.read("old/outputs/test.ape"),
        scratch.read("test.pe")
    );
}
