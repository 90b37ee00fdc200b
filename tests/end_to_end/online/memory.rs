//! The online model as a translation memory.

use std::io::Read;

use serde_json::Value;

use super::*;
use crate::scratch::{lines, repository};

const TMX: &str = r#"<tmx version="1.4"><header srclang="en"/><body>
<tu><tuv xml:lang="en"><seg>Print the whole secret report &amp; go.</seg></tuv>
<tuv xml:lang="de"><seg>Drucke den ganzen Geheimbericht &amp; geh.</seg></tuv></tu>
<tu><tuv xml:lang="en"><seg>Close the window.</seg></tuv><tuv xml:lang="de"><seg>Schließe das Fenster.</seg></tuv></tu>
</body></tmx>"#;

fn entries(scratch: &Scratch, model: &str) -> Vec<Value> {
    json_lines(&scratch.ok(&format!("memory export --model {model}")))
}

/// Whether any file of the model has these bytes.
fn is_on_disk(scratch: &Scratch, folder: &str, text: &str) -> bool {
    fs::read_dir(scratch.path(folder)).unwrap().any(|file| {
        let mut bytes = Vec::new();
        fs::File::open(file.unwrap().path())
            .unwrap()
            .read_to_end(&mut bytes)
            .unwrap();
        bytes
            .windows(text.len())
            .any(|it| it.eq_ignore_ascii_case(text.as_bytes()))
    })
}

#[test]
fn a_tmx_is_found_by_its_sources_and_comes_back_out() {
    let scratch = empty_model();
    scratch.write("old.tmx", TMX);
    scratch.ok("learn --model model --input old.tmx");
    scratch.write("text.de", "Öffne jetzt bitte die Tür.\n");
    scratch.ok("learn --model model --pe text.de");
    write_input(
        &scratch,
        &[
            ["Close the window.", "Mach zu.", ""],
            ["Close the door.", "Öffne jetzt die Tür.", ""],
        ],
    );
    assert_eq!(
        scratch.ok(&format!("correct {ON_INPUT}")),
        "Schließe das Fenster.\nÖffne jetzt die Tür.\n"
    );

    let found = json_lines(&scratch.ok(&format!("memory search {ON_INPUT}")));
    let scores = |line: usize| {
        Vec::from_iter(
            found[line]["matches"]
                .as_array()
                .unwrap()
                .iter()
                .map(|it| it["score"].as_f64()),
        )
    };
    assert_eq!(
        [scores(0), scores(1)],
        [vec![Some(1.0)], vec![Some(0.8333333), Some(0.75)]]
    );
    assert_says(
        &scratch.ok("memory search --model model 'Close the door.'"),
        &["75%", "Close the [window]."],
    );
    assert_says(
        &scratch.ok("memory search --model model --concordance BERICHT"),
        &["Geheim[bericht]"],
    );

    scratch.ok("memory export --model model --output out.tmx --languages en,de");
    scratch.ok("memory export --model model --output out.jsonl");
    let texts = |model| {
        Vec::from_iter(
            entries(&scratch, model)
                .iter()
                .map(|it| [it["src"].clone(), it["pe"].clone()]),
        )
    };
    scratch.ok("learn --new --model of-tmx --input out.tmx");
    scratch.ok("learn --new --model of-json --input out.jsonl");
    assert_eq!(texts("of-tmx"), texts("model")[..2]);
    assert_eq!(texts("of-json"), texts("model"));
    assert_eq!(entries(&scratch, "of-json")[0]["doc"], "old.tmx");
    assert_eq!(
        scratch.ok("memory export --model model --format triplets"),
        ""
    );
}

#[test]
fn what_is_forgotten_is_in_no_file_of_a_trained_model() {
    let scratch = toy::data();
    for (suffix, line) in [
        ("src", "open the zanzibar ."),
        ("mt", "öffne die Sansi ."),
        ("pe", "öffne die Sansibar ."),
    ] {
        let name = format!("train.{suffix}");
        scratch.write(&name, format!("{line}\n{}", scratch.read(&name)));
    }
    scratch.ok("run online --out run --set data.train=train --set data.dev=dev");
    let count = entries(&scratch, "run/model").len();
    assert!(is_on_disk(&scratch, "run/model", "sansi"));
    scratch.write("gone", "open the zanzibar.\n\n");
    assert_eq!(
        lines(&scratch.ok("memory forget --model run/model --src gone --dry-run")).len(),
        1
    );
    assert_eq!(
        scratch.ok("memory forget --model run/model --src gone"),
        "Forgot 1 entries.\n"
    );
    assert!(
        !is_on_disk(&scratch, "run/model", "sansi")
            && !is_on_disk(&scratch, "run/model", "zanzibar")
    );
    assert_eq!(entries(&scratch, "run/model").len(), count - 1);

    scratch.ok("memory forget --model run/model --since 2000-01-01");
    assert_eq!(
        scratch.ok("correct --model run/model --input test"),
        scratch.read("test.mt")
    );
    scratch.ok("estimate --model run/model --input test");
}

#[test]
fn entries_are_chosen_by_document_and_date_and_never_by_nothing() {
    let scratch = empty_model();
    scratch.write("old.tmx", TMX);
    scratch.ok("learn --model model --input old.tmx");
    // This is no list of documents, and must stop nothing.
    scratch.write("dev.doc", [0xd0, 0xcf, 0x11, 0xe0]);
    scratch.ok("learn --model model --input dev");
    scratch.ok("learn --model model --input test --doc urgent");
    scratch.exits(2, "memory forget --model model");
    scratch.exits(2, "memory forget --model model --before yesterday");
    let forget = |flags: &str| scratch.ok(&format!("memory forget --model model {flags}"));
    assert_eq!(forget("--before 2000-01-01"), "Forgot 0 entries.\n");
    assert_eq!(
        forget("--doc old.tmx --containing SECRET"),
        "Forgot 1 entries.\n"
    );
    forget("--doc urgent");
    assert_eq!(
        entries(&scratch, "model").len(),
        1 + lines(&scratch.read("dev.pe")).len()
    );
    assert!(!is_on_disk(&scratch, "model", "Geheimbericht"));
}

#[test]
fn a_released_memory_is_searched_as_it_is_and_migrates_when_it_learns() {
    let scratch = Scratch::new();
    scratch.copy_in(&repository("tests/fixtures/format-1/memory"), "model");
    let (before, bytes) = (
        entries(&scratch, "model"),
        scratch.bytes("model/memory.redb"),
    );
    assert_says(
        &scratch.ok("memory search --model model 'open the file and open the map .'"),
        &["87%"],
    );
    scratch.ok("memory backup --model model --output copy");
    assert!(scratch.bytes("model/memory.redb") == bytes && entries(&scratch, "copy") == before);

    write_input(&scratch, &[["a new source", "x y", "geheim neu"]]);
    scratch.ok("learn --model model --input in");
    assert_eq!(entries(&scratch, "model")[before.len()]["doc"], "in.pe");
    // It goes on asking for the MT too.
    write_input(&scratch, &[["a new source", "x z", ""]]);
    assert_ne!(scratch.ok(&format!("correct {ON_INPUT}")), "geheim neu\n");
    scratch.ok("memory forget --model model --containing geheim");
    assert_eq!(entries(&scratch, "model"), before);
    write_input(
        &scratch,
        &Vec::from_iter(
            before
                .iter()
                .map(|it| ["src", "mt", "pe"].map(|key| it[key].as_str().unwrap())),
        ),
    );
    assert_eq!(
        scratch.ok(&format!("correct {ON_INPUT} --caution 9")),
        scratch.read("in.pe")
    );
}

#[test]
fn a_memory_of_format_2_opens_whole() {
    let scratch = Scratch::new();
    scratch.copy_in(&repository("tests/fixtures/format-2/memory"), "model");
    let all = entries(&scratch, "model");
    assert_eq!(
        (all.len(), &all[0]["src"], &all[0]["doc"]),
        (3, &json!("Open the file."), &json!("manual"))
    );
    assert!(all[0]["date"].as_str().unwrap().starts_with("2026-"));
    write_input(&scratch, &[["Open the file.", "Mach die Akte auf.", ""]]);
    assert_eq!(
        scratch.ok(&format!("correct {ON_INPUT}")),
        "Öffne die Datei.\n"
    );
}

#[test]
fn a_match_reranks_an_engine_and_is_a_second_opinion() {
    let scratch = empty_model();
    scratch.copy_in(&repository("tests/fixtures/format-1"), "old");
    write_input(
        &scratch,
        &[[
            "open the file and save the map .",
            "",
            "speichere die Karte und öffne die Datei .",
        ]],
    );
    scratch.ok("learn --model model --input in");
    let translate = "translate --engine old/engine --src in.src";
    assert_eq!(
        scratch.ok(&format!("{translate} --memory model")),
        scratch.read("in.pe")
    );
    scratch.write("like.de", "bitte öffne die Mappe .\n");
    scratch.ok("learn --new --model text --pe like.de");
    scratch.write("in.src", "open the map .\n");
    let translate = format!(
        "translate --engine {} --src in.src",
        toy::ambiguous_engine(&scratch)
    );
    assert_eq!(scratch.ok(&translate), "öffne die Karte .\n");
    assert_eq!(
        scratch.ok(&format!("{translate} --memory text")),
        "öffne die Mappe .\n"
    );
    scratch.write("terms.tsv", "map\tLandkarte\n");
    assert_eq!(
        scratch.ok(&format!("{translate} --memory text --terms terms.tsv")),
        "öffne die Landkarte .\n"
    );

    write_input(&scratch, &[[toy::WRONG.0, toy::WRONG.1, ""]]);
    scratch.write("in.alt", "speichere die Karte und öffne die Datei .\n");
    let estimate = |flags| {
        scratch.ok(&format!(
            "estimate --model old/evidence --src in.src --mt in.mt {flags}"
        ))
    };
    assert_eq!(estimate("--alt-engine model"), estimate("--alt in.alt"));
    assert_ne!(estimate("--alt-engine model"), estimate(""));
}

#[test]
fn learning_gives_back_the_room_that_its_commits_took() {
    let scratch = empty_model();
    for (name, numbers) in [("first", 0..1500), ("second", 1500..1700)] {
        let row = |n: usize| {
            let words =
                |side| Vec::from_iter((0..9).map(|at| format!("{side}{}", n * 9 + at))).join(" ");
            format!("{}\t{} x\t{} y\n", words("s"), words("t"), words("t"))
        };
        scratch.write(
            &format!("{name}.tsv"),
            format!("src\tmt\tpe\n{}", String::from_iter(numbers.map(row))),
        );
    }
    let [before, after] = ["first", "second"].map(|name| {
        scratch.ok(&format!("learn --model model --input {name}.tsv"));
        fs::metadata(scratch.path("model/memory.redb"))
            .unwrap()
            .len()
    });
    assert!(
        before > 1 << 21 && 2 * after < 3 * before,
        "{before} became {after}"
    );
    assert_eq!(entries(&scratch, "model").len(), 1700);
}
