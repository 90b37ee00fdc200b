//! Documents and folders of them. Other tools read the results in `tests/crosscheck`.

use serde_json::{Value, json};

use crate::scratch::{Scratch, assert_says, json_lines, repository};
use crate::toy::{MENDED, WRONG};

const BILINGUAL: [&str; 3] = ["app/de.po", "one.xlf", "two.xlf"];

/// The stored toy `model` and `engine`, and the folders `bilingual`, `en` and `de`.
fn job() -> Scratch {
    let scratch = Scratch::new();
    scratch.copy_in(&repository("tests/fixtures/format-1/stacked"), "model");
    scratch.copy_in(&repository("tests/fixtures/format-1/engine"), "engine");
    scratch.copy_in(&repository("tests/fixtures/job"), ".");
    scratch
}

#[test]
fn a_folder_comes_back_in_its_shape_with_only_its_open_targets_corrected() {
    let scratch = job();
    scratch.write("bilingual/notes.txt", "no document");
    let correct = "correct --model model --input bilingual";
    scratch.refuses(correct, &["--output DIR"]);
    // The second time, the results lie in the folder that is read.
    for _ in 0..2 {
        let said = scratch
            .exits(0, &format!("{correct} --output bilingual/out"))
            .err;
        assert_says(&said, &["passed over 1 files", "5 segments in 3 files"]);
    }
    for name in BILINGUAL {
        let wrapped = "\"\"\n\"öffne die Feile \"\n\"und speichere die Seite .\"";
        let expected = scratch
            .read(&format!("bilingual/{name}"))
            .replace(WRONG.1, MENDED);
        let expected = expected.replace(wrapped, &format!("\"{MENDED}\""));
        assert_eq!(scratch.read(&format!("bilingual/out/{name}")), expected);
    }
    scratch.ok("correct --model model --src en --mt de --output new");
    for name in ["app.json", "app.arb"] {
        let expected = scratch.read(&format!("de/{name}")).replace(WRONG.1, MENDED);
        assert_eq!(scratch.read(&format!("new/{name}")), expected);
    }
}

#[test]
fn what_a_person_has_confirmed_is_corrected_only_on_request() {
    let scratch = job();
    let entry = |target| format!("msgid \"{}\"\nmsgstr \"{target}\"\n", WRONG.0);
    scratch.write("de.po", entry(WRONG.1));
    let printed = scratch.exits(0, "correct --model model --input de.po");
    assert_eq!(printed.out, entry(WRONG.1));
    assert_says(&printed.err, &["nothing to do", "--confirmed"]);
    assert_eq!(
        scratch.ok("correct --model model --input de.po --confirmed"),
        entry(MENDED)
    );
}

#[test]
fn json_lines_name_their_file_and_unit_and_shards_divide_the_files() {
    let scratch = job();
    let estimate = "estimate --model model --input bilingual";
    let whole = scratch.ok(estimate);
    let place = |it: &Value| {
        format!(
            "{} {} {} {}",
            it["file"], it["line"], it["unit"], it["segment"]
        )
    };
    let places = Vec::from_iter(
        json_lines(&whole)
            .iter()
            .map(|it| place(it).replace('"', "")),
    );
    assert_eq!(
        places[3..7],
        [
            "bilingual/app/de.po 36 print %d list 1",
            "bilingual/one.xlf 7 open null",
            "bilingual/one.xlf 17 two 1",
            "bilingual/two.xlf 7 open a",
        ]
    );
    let shards = ["1/2", "2/2"].map(|shard| scratch.ok(&format!("{estimate} --shard {shard}")));
    assert!(shards.concat() == whole && !shards.contains(&whole));
    let corrected =
        scratch.ok("correct --model model --src en/app.json --mt de/app.json --format jsonl");
    assert_eq!(
        place(&json_lines(&corrected)[0]),
        r#""de/app.json" 3 "menu.open" null"#
    );
}

#[test]
fn scores_go_into_the_files_and_change_no_later_estimate() {
    let scratch = job();
    let estimate = |folder| {
        let lines = json_lines(&scratch.ok(&format!("estimate --model model --input {folder}")));
        Vec::from_iter(
            lines
                .iter()
                .map(|it| (it["hter"].clone(), it["spans"].clone())),
        )
    };
    scratch.ok("estimate --model model --input bilingual --output scored");
    assert_eq!(estimate("scored"), estimate("bilingual"));
    for name in BILINGUAL {
        let scored = scratch.read(&format!("scored/{name}"));
        assert_says(&scored, &["HTER 0.", ": \"Feile\""]);
        let again = scratch.ok(&format!(
            "estimate --model model --input scored/{name} --annotate"
        ));
        assert_eq!(again, scored);
    }
    scratch.write("lines", "a\n");
    scratch.refuses(
        "estimate --model model --src lines --mt lines --annotate",
        &["written back"],
    );
}

#[cfg(unix)]
#[test]
fn the_mt_that_fills_a_target_is_corrected() {
    let scratch = job();
    scratch.write("en.json", json!({"a": WRONG.0}).to_string());
    let engine = format!("sed 's/.*/{}/'", WRONG.1);
    let filled = scratch.ok(&format!(
        "translate --model model --src en.json -- {engine}"
    ));
    assert_eq!(filled, json!({"a": MENDED}).to_string());
}

#[test]
fn only_empty_targets_are_translated() {
    let (scratch, translate) = (job(), "translate --engine engine");
    scratch.write("en/new.json", "{\"a\": \"print the list .\"}");
    scratch.ok(&format!("{translate} --src en --mt de --output de"));
    let filled = scratch.json("de/app.json");
    assert_eq!(filled["menu"]["open"], WRONG.1);
    assert_eq!(filled["menu"]["print"], "drucke die Liste.");
    assert_eq!(scratch.json("de/new.json")["a"], "drucke die Liste.");

    let one = format!("{translate} --input bilingual/two.xlf");
    assert_eq!(scratch.ok(&one).lines().count(), 2);
    assert_says(
        &scratch.ok(&format!("{one} --fill")),
        &["<target>drucke die Liste.</target>"],
    );
}

#[test]
fn a_new_languages_folder_is_made_and_a_misspelt_one_is_named() {
    let (scratch, translate) = (job(), "translate --engine engine --src en");
    scratch.ok(&format!("{translate} --mt new --output new"));
    assert_eq!(
        scratch.json("new/app.json")["menu"]["print"],
        "drucke die Liste."
    );
    let before = scratch.read("de/app.json");
    for command in [translate, "correct --model model --src en"] {
        scratch.refuses(
            &format!("{command} --mt ed --output de"),
            &["ed: there is no such folder"],
        );
    }
    assert_eq!(scratch.read("de/app.json"), before);
}

#[cfg(unix)]
#[test]
fn a_program_is_started_once_for_a_folder_and_a_lost_line_or_placeholder_reaches_no_file() {
    let scratch = job();
    let translate = "translate --input bilingual --output out --";
    scratch.refuses(&format!("{translate} sed 1d"), &["wrote only"]);
    assert!(!scratch.has("out"));
    let program = "sh -c 'echo started >> log; sed -e s/the/die/ -e s/%d//'";
    let said = scratch.exits(0, &format!("{translate} {program}")).err;
    assert_eq!(scratch.read("log"), "started\n");
    assert_says(&said, &["de.po: left 1 targets empty"]);
    let lines = "\"copy die table\\n\"\n\"  open die map\\n\"\n";
    assert_says(
        &scratch.read("out/app/de.po"),
        &["%d lines\"\nmsgstr \"\"\n", lines],
    );
    assert_says(
        &scratch.read("out/one.xlf"),
        &["copy die <g id=\"1\" ctype=\"bold\">table</g>"],
    );
}

#[test]
fn folders_before_and_after_post_editing_teach_a_memory() {
    let scratch = job();
    let entry = |flags, target| format!("{flags}msgid \"save\"\nmsgstr \"{target}\"\n");
    scratch.write("sent/a.po", entry("#, fuzzy\n", "retten"));
    scratch.write("finished/a.po", entry("", "sichern"));
    scratch.write("sent/b.po", entry("#, fuzzy\n", "sparen"));
    scratch.write("finished/b.po", entry("#, fuzzy\n", "sparen"));
    scratch.write("finished/c.po", entry("", "speichern"));
    let printed = scratch.exits(
        1,
        "learn --new --model memory --src sent --mt sent --pe finished",
    );
    assert_says(&printed.out, &["Learned 1 "]);
    assert_says(
        &printed.err,
        &[
            "finished/b.po: no finished segment",
            "sent/c.po: there is no such file",
            "2 of 3 files failed",
        ],
    );
    assert_eq!(
        scratch.ok("correct --model memory --input sent/a.po"),
        entry("#, fuzzy\n", "sichern")
    );

    let finished = scratch.read("de/app.json").replace("Karte", "Landkarte");
    scratch.write("edited/app.json", &finished);
    assert_says(
        &scratch.ok("learn --model memory --src en --mt de --pe edited"),
        &["Learned 2 "],
    );
    assert_eq!(
        scratch.ok("correct --model memory --src en/app.json --mt de/app.json"),
        finished
    );
}

#[test]
fn one_bad_file_among_a_thousand_is_named_and_stops_no_other() {
    let scratch = job();
    let entry = |target| format!("#, fuzzy\nmsgid \"{}\"\nmsgstr \"{target}\"\n", WRONG.0);
    let names = Vec::from_iter((0..1000).map(|n| format!("{}/{n}.po", n / 100)));
    for name in &names {
        scratch.write(&format!("in/{name}"), entry(WRONG.1));
    }
    scratch.write("in/5/500.po", entry("a \" too many"));
    let said = scratch
        .exits(
            1,
            "correct --model model --input in --output out --samples 4",
        )
        .err;
    assert_says(&said, &["error: in/5/500.po:3: ", "1 of 1000 files failed"]);
    assert!(!scratch.has("out/5/500.po"));
    for name in names.iter().filter(|name| *name != "5/500.po") {
        assert_eq!(scratch.read(&format!("out/{name}")), entry(MENDED));
    }
}
