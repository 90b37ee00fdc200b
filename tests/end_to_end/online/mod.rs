mod durability;
mod memory;
mod training;

use std::fs;
use std::io::Write;

use serde_json::json;

use crate::scratch::{Scratch, assert_says, json_lines};
use crate::toy::{self, ON_INPUT, ON_TEST};

const FROM_PIPE: &str = "learn --model model --input - --json";

fn empty_model() -> Scratch {
    let scratch = toy::data();
    scratch.ok("learn --new --model model");
    scratch
}

fn write_input(scratch: &Scratch, triplets: &[[impl AsRef<str>; 3]]) {
    for (side, suffix) in ["src", "mt", "pe"].into_iter().enumerate() {
        scratch.write_lines(&format!("in.{suffix}"), triplets.iter().map(|it| &it[side]));
    }
}

fn send(to: &mut impl Write, [src, mt, pe]: [String; 3]) -> std::io::Result<()> {
    to.write_all(format!("{}\n", json!({"src": src, "mt": mt, "pe": pe})).as_bytes())
}

#[test]
fn an_empty_memory_leaves_the_mt_alone_until_it_has_learned() {
    let scratch = empty_model();
    let correct = format!("correct {ON_TEST}");
    assert_eq!(scratch.ok(&correct), scratch.read("test.mt"));
    let learn = "learn --model model --src train.src --mt train.mt --pe train.pe";
    assert_says(&scratch.ok(learn), &["Learned 240 triplets"]);
    assert_eq!(scratch.ok(&correct), scratch.read("test.pe"));

    let details = scratch.ok(&format!("{correct} --format jsonl"));
    let edits = Vec::from_iter(
        json_lines(&details)
            .into_iter()
            .map(|it| it["edits"][0].clone()),
    );
    let rule = &edits.iter().find(|edit| !edit.is_null()).unwrap()["rule"];
    assert_says(rule["from"].as_str().unwrap(), &["Feile"]);
    assert!(
        rule["helped"].as_u64() > Some(20) && rule["harmed"] == 0,
        "{rule}"
    );

    assert_says(&scratch.ok(learn), &["Learned 0", "knew 240", "holds 240"]);
    assert_eq!(scratch.ok(&format!("{correct} --format jsonl")), details);
    assert_says(&scratch.ok("info model"), &["online", "240 triplets"]);
    let tags = json_lines(&scratch.ok(&format!("estimate {ON_TEST}")));
    for word in tags.iter().flat_map(|it| it["words"].as_array().unwrap()) {
        assert_eq!(word["tag"] == "BAD", word["text"] == "Feile", "{word}");
    }
}

#[test]
fn the_latest_post_edit_comes_back_byte_for_byte_whatever_the_caution() {
    let scratch = empty_model();
    let long = "Wort ".repeat(3000);
    let triplets = [
        [
            "Save 12 files, %s.",
            "Speichere 12 Dateien, %s.",
            "Zwölf  Dateien <b>sichern</b> !",
        ],
        ["Note: 10%", "Remarque: 10%", "Remarque\u{a0}: 10 %"],
        ["open the file", "打开文件。", "请打开该文件。"],
        ["a ||| b # c", "x ||| y # z", "x # y ||| z"],
        ["nothing came", "", "jetzt etwas"],
        ["", "zu viel", ""],
        ["", "", ""],
        ["long", &long, &(long.clone() + "Ende")],
    ];
    write_input(&scratch, &triplets.map(|[src, mt, _]| [src, mt, "earlier"]));
    scratch.ok("learn --model model --input in");
    write_input(&scratch, &triplets);
    scratch.ok("learn --model model --input in");

    let manifest = scratch.read("model/manifest.json");
    scratch.write(
        "model/manifest.json",
        manifest.replace("\"caution\": 0.0", "\"caution\": null"),
    );
    assert_ne!(scratch.read("model/manifest.json"), manifest);
    for flags in ["", "--caution 100", "--text raw", "--text tokenized"] {
        assert_eq!(
            scratch.ok(&format!("correct {ON_INPUT} {flags}")),
            scratch.read("in.pe")
        );
    }
}

#[test]
fn guidance_overrules_the_memory_only_where_it_asks_for_something() {
    let scratch = empty_model();
    write_input(
        &scratch,
        &[["a", "x y 1", "X y Z"], ["b", "x y 1", "X y 2"]],
    );
    scratch.ok("learn --model model --input in");
    scratch.write_lines("in.mt", ["<n translation=\"w\">x</n> y 1", "x y 1"]);
    assert_eq!(
        scratch.ok(&format!("correct {ON_INPUT} --markup")),
        "w y 1\nX y 2\n"
    );
    scratch.write("terms.tsv", "a\tA\n");
    scratch.refuses(
        &format!("correct {ON_INPUT} --terms terms.tsv"),
        &["started empty"],
    );
}

#[test]
fn bad_input_teaches_nothing_and_a_damaged_memory_is_named() {
    let scratch = empty_model();
    let unequal = "--src train.src --mt train.mt --pe dev.pe";
    scratch.refuses(
        &format!("learn --model model {unequal}"),
        &["same number of lines"],
    );
    scratch.refuses(
        &format!("learn --new --model other {unequal}"),
        &["same number of lines"],
    );
    assert!(!scratch.has("other"));
    scratch.refuses(
        "learn --model mdoel --input train",
        &["no such model folder"],
    );
    scratch.refuses("learn --new --model model", &["not empty"]);
    scratch.refuses(
        "learn --new --model other --after model",
        &["does not learn"],
    );
    assert_says(&scratch.ok("info model"), &["0 triplets"]);

    scratch.write(
        "model/memory.redb",
        &scratch.bytes("model/memory.redb")[..5000],
    );
    for command in ["info model", "learn --model model --input train"] {
        scratch.refuses(command, &["memory.redb", "damaged"]);
    }
    fs::remove_file(scratch.path("model/memory.redb")).unwrap();
    scratch.refuses(&format!("correct {ON_TEST}"), &["memory.redb", "missing"]);
}
