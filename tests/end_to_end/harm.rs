//! Text that must stay as it is, and scripts other than the toy's.

use crate::scratch::{Scratch, assert_says, json_lines, lines, repository};
use crate::toy::{self, MENDED, ON_INPUT, WRONG};

#[test]
fn a_pattern_from_a_flag_or_from_the_manifest_protects() {
    let scratch = toy::model_and_input(&[WRONG]);
    let correct = |flags: &str| scratch.ok(&format!("correct {ON_INPUT} {flags}"));
    assert_eq!(lines(&correct("--protect Seite")), [MENDED]);
    assert_eq!(
        lines(&correct("--protect Seite --protect 'F\\w+'")),
        [WRONG.1]
    );
    scratch.refuses(
        &format!("correct {ON_INPUT} --protect '['"),
        &["not a pattern"],
    );
    let printed = scratch.ok("run toy.toml --set 'tune.protect=[\"Feile\"]' --set train.epochs=4");
    assert_says(&printed, &["leaves the MT alone"]);
    let bold = scratch.ok("correct --model runs/toy/model --input in --caution 0");
    assert_says(&bold, &["Feile"]);
}

#[test]
fn a_forbidden_term_is_not_written_and_a_term_spares_code() {
    let in_code = ("open the `page` .", "öffne die `Seite` .");
    let scratch = toy::model_and_input(&[WRONG, in_code]);
    scratch.write(
        "terms.csv",
        "Forbidden,en-US,de-DE\nTRUE,,Datei\nFALSE,page,Karte\n",
    );
    let corrected = scratch.ok(&format!("correct {ON_INPUT} --terms terms.csv"));
    assert!(
        corrected.contains("Karte .\n") && !corrected.contains("Datei"),
        "{corrected}"
    );
    assert_says(lines(&corrected)[1], &["`Seite`"]);
}

#[test]
fn old_and_new_models_leave_an_unseen_script_alone() {
    let segment = (WRONG.0, "ファイル Feile 開く 保存 .");
    let scratch = toy::model_and_input(&[segment]);
    scratch.copy_in(&repository("tests/fixtures/format-1/stacked"), "old");
    scratch.ok("learn --new --model memory --input train");
    for model in ["model", "old"] {
        let corrected = scratch.ok(&format!("correct --model {model} --input in --caution 0"));
        assert_eq!(lines(&corrected), [segment.1]);
    }
    scratch.write_lines("in.mt", ["ファイル 開く 保存 ."]);
    assert_eq!(
        scratch.ok("correct --model memory --input in"),
        scratch.read("in.mt")
    );
}

#[test]
fn a_new_model_searches_faithfully_and_a_stored_one_as_it_did() {
    let scratch = toy::model();
    scratch.copy_in(&repository("tests/fixtures/format-1/stacked"), "old");
    scratch.copy_in(&repository("tests/fixtures/format-1/run"), "old-run");
    let tuning = |model: &str| {
        let manifest = scratch.ok(&format!("info {model} --json"));
        serde_json::from_str::<serde_json::Value>(&manifest).unwrap()["tuning"].take()
    };
    assert_eq!(tuning("model")["search"]["objective"], "faithful");
    assert!(tuning("model")["trials"][0]["chrf"].is_number());
    assert_eq!(tuning("old")["search"]["objective"], "ter");
    std::fs::remove_dir_all(scratch.path("old-run/model")).unwrap();
    scratch.ok("run old-run/config.toml --out old-run");
    assert_eq!(tuning("old-run/model")["search"]["objective"], "ter");
    for (key, new) in [("epsilon", 0.1), ("early_stop", 0.4)] {
        let found = ["model", "old", "old-run/model"].map(|it| tuning(it)["search"][key].take());
        assert_eq!(found, [new, 0.0, 0.0]);
    }
}

#[test]
fn stopping_early_leaves_the_mt_alone_in_any_command_and_changes_no_estimate() {
    let scratch = toy::model_and_input(&[WRONG]);
    let run = |command: &str| scratch.ok(&format!("{command} --model model --input in"));
    let before = run("estimate");
    assert_eq!(run("correct").trim_end(), toy::MENDED);
    let mut manifest = scratch.json("model/manifest.json");
    manifest["tuning"]["search"]["early_stop"] = 1.1.into();
    scratch.write("model/manifest.json", manifest.to_string());
    assert_eq!(run("correct").trim_end(), WRONG.1);
    assert_eq!(run("estimate"), before);
    let review = "translate --model model --src in.src --format jsonl -- sed -e 1rin.mt -e d";
    assert_eq!(
        crate::scratch::json_lines(&scratch.ok(review))[0]["text"],
        WRONG.1
    );
    scratch.write("in.tags", "OK OK BAD OK OK OK OK OK\n");
    assert_eq!(run("correct --tags in.tags").trim_end(), toy::MENDED);
}

#[test]
fn a_memory_writes_the_space_that_its_post_edits_had_before_a_mark() {
    let scratch = Scratch::new();
    let rows = (0..40)
        .map(|n| format!("Open {n} files?\tOuvrir {n} fichiers.\tOuvrir {n} fichiers\u{a0}?\n"));
    scratch.write(
        "learn.tsv",
        format!("src\tmt\tpe\n{}", String::from_iter(rows)),
    );
    scratch.write("in.tsv", "src\tmt\nOpen 77 files?\tOuvrir 77 fichiers.\n");
    scratch.ok("learn --new --model memory --input learn.tsv");
    assert_eq!(
        scratch.ok("correct --model memory --input in.tsv"),
        "Ouvrir 77 fichiers\u{a0}?\n"
    );
}

#[test]
fn raw_chinese_is_scored_labelled_and_tuned_by_its_characters() {
    let scratch = toy::data();
    let signs = [
        "öffne",
        "schließe",
        "speichere",
        "drucke",
        "kopiere",
        "die",
        "und",
        "Datei",
        "Feile",
        "Seite",
        "Liste",
        "Zeile",
        "Karte",
        "Tabelle",
        ".",
    ];
    let chinese = |line: &str, last: &str| {
        let sign = |word| {
            "开关存印复该和件锉页单行图表。"
                .chars()
                .nth(signs.iter().position(|it| *it == word).unwrap())
        };
        format!(
            "请{}{last}",
            String::from_iter(line.split(' ').filter_map(sign))
        )
    };
    for set in ["train", "dev", "test"] {
        // One error in each segment cannot be learned, so no whole segment ever comes out right.
        let pe = scratch.read(&format!("{set}.pe"));
        let odd = |number: usize| {
            String::from(char::from_u32(0x5000 + (number * 7919 % 997) as u32).unwrap())
        };
        let pe = Vec::from_iter(
            pe.lines()
                .enumerate()
                .map(|(number, line)| chinese(line, &odd(number + pe.len()))),
        );
        let mt = Vec::from_iter(
            scratch
                .read(&format!("{set}.mt"))
                .lines()
                .map(|line| chinese(line, "")),
        );
        scratch.write_lines(&format!("{set}.pe"), pe);
        scratch.write_lines(&format!("{set}.mt"), mt);
    }
    let printed = scratch.exits(0, "run toy.toml");
    assert_says(&printed.out, &["it corrects with caution", "tok:zh"]);
    let dev = &scratch.json("runs/toy/results.json")["dev"]["ape"];
    assert_says(
        &printed.err,
        &[&format!("TER {:.2}", dev["ter"].as_f64().unwrap())],
    );
    let ter = format!("{:.2}", dev["do_nothing"]["ter"].as_f64().unwrap());
    assert_says(&scratch.ok("score ape --hyp dev.mt --ref dev.pe"), &[&ter]);
    assert_says(&scratch.ok("data stats dev"), &[&ter]);
    scratch.ok("label --mt dev.mt --pe dev.pe --output gold");
    assert_eq!(scratch.read("gold.tags").split_whitespace().count(), 60 * 9);
}

#[test]
fn normalisation_is_stated_and_can_be_switched_off() {
    let scratch = Scratch::new();
    scratch.write("composed", "schön\n");
    scratch.write("apart", "scho\u{308}n\n");
    for (flags, expected) in [
        ("", [" 0.00", "unicode:nfc"]),
        ("--normalize none", ["apart  100.00", "unicode:none"]),
        ("--tokenize indic", ["apart  100.00", "tok:indic|norm:no"]),
        (
            "--tokenize char --normalize nfc",
            ["apart  0.00", "unicode:nfc"],
        ),
    ] {
        assert_says(
            &scratch.ok(&format!("score ape --hyp apart --ref composed {flags}")),
            &expected,
        );
    }
}

#[test]
fn every_kind_gives_an_empty_mt_the_worst_score() {
    let scratch = toy::model_and_input(&[(WRONG.0, "")]);
    scratch.copy_in(&repository("tests/fixtures/format-1"), "old");
    for model in [
        "model",
        "old/memory",
        "old/pool",
        "old/pool/member-1",
        "old/pool/member-2",
        "old/tagger",
    ] {
        let estimate = scratch.ok(&format!("estimate --model {model} --input in"));
        assert_eq!(json_lines(&estimate)[0]["hter"], 1.0, "{model}");
    }
}

#[test]
fn an_xliff_with_nothing_to_correct_comes_back_and_a_finished_one_teaches() {
    let scratch = toy::model();
    let job = |state: &str, target: &str| {
        let unit = format!(
            "<source>{}</source><target state='{state}'>{target}</target>",
            WRONG.0
        );
        format!(
            "<xliff version='1.2'><file><body><trans-unit id='1'>{unit}</trans-unit></body></file></xliff>"
        )
    };
    scratch.write("sent.xlf", job("new", WRONG.1));
    scratch.write("done.xlf", job("final", "ganz anders"));
    let printed = scratch.exits(0, "correct --model model --input done.xlf");
    assert_eq!(printed.out, scratch.read("done.xlf"));
    assert_says(&printed.err, &["nothing to do"]);

    scratch.refuses(
        "learn --new --model memory --input done.xlf",
        &["--pe finished.xlf"],
    );
    scratch.refuses(
        "learn --new --model memory --src dev.src --mt sent.xlf --pe done.xlf",
        &["XML"],
    );
    scratch.refuses("score ape --hyp done.xlf --ref done.xlf", &["XML"]);
    scratch.ok("learn --new --model memory --src sent.xlf --mt sent.xlf --pe done.xlf");
    assert_eq!(
        scratch.ok("correct --model memory --input sent.xlf"),
        job("new", "ganz anders")
    );
}
