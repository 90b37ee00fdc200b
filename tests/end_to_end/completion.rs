//! `--prefix`: every kind of model and engine goes on from what was typed.

use crate::scratch::{Scratch, json_lines, lines, repository};
use crate::toy::{self, MENDED, ON_INPUT, WRONG};

const ODD: [&str; 6] = [
    "  öffne\t",
    "Xyzzy 😀 中",
    "o\u{308}ffne d",
    "<b id=\"",
    "%",
    "a b c d e f g h i j k l m n o p q r s t ",
];

/// Completes the one wrong segment after each of `typed`.
fn complete(scratch: &Scratch, command: &str, typed: &[&str]) -> Vec<String> {
    scratch.write_lines("in.src", typed.iter().map(|_| WRONG.0));
    scratch.write_lines("in.mt", typed.iter().map(|_| WRONG.1));
    scratch.write_lines("typed", typed);
    let found = scratch.ok(&command.replacen(' ', " --prefix typed ", 1));
    let found = Vec::from_iter(lines(&found).into_iter().map(String::from));
    assert_eq!(found.len(), typed.len());
    for (text, typed) in found.iter().zip(typed) {
        assert!(
            text.starts_with(typed),
            "{command}: {text:?} after {typed:?}"
        );
    }
    found
}

#[test]
fn the_edit_model_goes_on_from_the_right_place_after_any_prefix() {
    let (scratch, command) = (toy::model(), format!("correct {ON_INPUT}"));
    let typed = Vec::from_iter(MENDED.char_indices().map(|(at, _)| &MENDED[..at]));
    assert_eq!(
        complete(&scratch, &command, &typed),
        vec![MENDED; typed.len()]
    );
    // The person has the last word, even if it is the wrong one.
    let found = complete(
        &scratch,
        &command,
        &["öffne die Fei", "öffne die Akte ", "bitte öffne "],
    );
    assert_eq!(
        [&*found[0], &found[2]],
        [WRONG.1, &format!("bitte {MENDED}")]
    );
    // The toy cannot know whether a word that it never saw stands for the one that it would add.
    assert_eq!(
        found[1].replace(" Datei", ""),
        MENDED.replace("Datei", "Akte")
    );
    complete(&scratch, &command, &ODD);

    let found = complete(
        &scratch,
        &format!("{command} --format text"),
        &["öffne die "],
    );
    let details = &json_lines(&scratch.ok(&format!("{command} --prefix typed --format jsonl")))[0];
    assert_eq!(details["text"], found[0]);
    assert!(details["phrases"][0].as_str().unwrap().starts_with("Datei"));
    assert_eq!(
        details["covered"][0],
        serde_json::json!({"start": 0, "end": 4})
    );
    scratch.write("typed", "a\nb\n");
    scratch.refuses(&format!("{command} --prefix typed"), &["typed", "2 lines"]);
}

#[test]
fn every_stored_model_and_any_engine_keeps_the_prefix() {
    let scratch = Scratch::new();
    scratch.copy_in(&repository("tests/fixtures/format-1"), "old");
    for model in ["pool", "seq2seq", "memory", "tagger"] {
        let command = format!("correct --model old/{model} --src in.src --mt in.mt");
        complete(&scratch, &command, &ODD);
        assert!(
            complete(&scratch, &command, &["öffne die Datei und spei"])[0].contains("speichere"),
            "{model}"
        );
    }
    let decoder = "translate --engine old/engine --src in.src";
    complete(&scratch, decoder, &ODD);
    let found = complete(
        &scratch,
        decoder,
        &["öffne die Akte und sp", "die Datei öffne "],
    );
    assert_eq!(found[0], MENDED.replace("Datei", "Akte"));
    assert_eq!(found[1], "die Datei öffne und speichere die Seite .");

    let program = "translate --src in.mt -- cat";
    assert_eq!(
        complete(&scratch, program, &["öffne eine Akte u"])[0],
        MENDED.replace("die Datei", "eine Akte")
    );
}
