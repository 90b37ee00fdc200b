//! Adapting an engine to a project, and selecting data for one.

use crate::scratch::{Scratch, assert_says, lines, repository};
use crate::toy;

const BRIEFLY: &str = "--set engine.tune.rounds=1";

/// A general engine, and a project whose tables are each a `Matrix`.
fn project() -> Scratch {
    let scratch = toy::data();
    let general = "--set engine.kind=phrase --set model.kind=none --out general";
    scratch.ok(&format!("train toy.toml {general} {BRIEFLY}"));
    write_day(&scratch, "monday", ["Tabelle", "Matrix"], "map");
    scratch
}

/// NAME and NAME-dev: a day's post-edits, with one new term and without the word `unused`.
fn write_day(scratch: &Scratch, name: &str, [old, new]: [&str; 2], unused: &str) {
    let triplets = (400..520).map(toy::triplet);
    let triplets = Vec::from_iter(triplets.filter(|it| !it[0].contains(unused)));
    let (dev, train) = triplets.split_at(25);
    for (name, part) in [(name.to_owned(), train), (format!("{name}-dev"), dev)] {
        scratch.write_lines(&format!("{name}.src"), part.iter().map(|it| &it[0]));
        let post_edits = part.iter().map(|it| it[2].replace(old, new));
        scratch.write_lines(&format!("{name}.pe"), post_edits);
    }
}

fn adapt(day: &str, engine: &str, more: &str) -> String {
    format!(
        "run '{}' --set engine.path={engine} --set data.train={day} --set data.dev={day}-dev \
         {BRIEFLY} {more}",
        repository("configs/adapt.toml").display()
    )
}

fn translate(scratch: &Scratch, engine: &str, line: &str) -> String {
    scratch.write_lines("in", [line]);
    let translated = scratch.ok(&format!("translate --engine {engine} --src in"));
    translated.trim_end().to_owned()
}

const SOURCE: &str = "open the table and save the map .";
const GENERAL: &str = "öffne die Tabelle und speichere die Karte .";
const ADAPTED: &str = "öffne die Matrix und speichere die Karte .";

#[test]
fn an_adapted_engine_takes_the_terms_of_the_project_and_keeps_the_rest() {
    let scratch = project();
    assert_eq!(translate(&scratch, "general/engine", SOURCE), GENERAL);
    for (tables, expected) in [
        ("general", GENERAL),
        ("back-off", ADAPTED),
        ("fill-up", ADAPTED),
    ] {
        let flags = format!("--set engine.adapt.tables={tables} --out {tables}-run");
        scratch.ok(&adapt("monday", "general/engine", &flags));
        let engine = format!("{tables}-run/engine");
        assert_eq!(translate(&scratch, &engine, SOURCE), expected, "{tables}");
    }
    std::fs::remove_dir_all(scratch.path("general")).unwrap();
    scratch.ok("export --model fill-up-run/engine --format moses --output moses");
    for engine in ["fill-up-run/engine", "moses/moses.ini"] {
        assert_eq!(translate(&scratch, engine, SOURCE), ADAPTED);
    }
}

#[test]
fn each_day_starts_from_the_day_before_in_a_folder_of_its_own() {
    let scratch = project();
    scratch.ok(&adapt("monday", "general/engine", "--out first"));
    write_day(&scratch, "tuesday", ["Seite", "Webseite"], "table");
    let tuesday = |flags| adapt("tuesday", "first/engine", flags);
    scratch.refuses(
        &tuesday("--out first --overwrite"),
        &["engine.path", "--out"],
    );
    scratch.ok(&tuesday("--out second"));
    for (noun, term) in [("table", "Matrix"), ("page", "Webseite")] {
        assert_eq!(
            translate(&scratch, "second/engine", &SOURCE.replace("table", noun)),
            ADAPTED.replace("Matrix", term)
        );
    }
}

#[test]
fn a_moses_system_is_adapted_and_a_corrector_learns_the_adapted_engines_errors() {
    let scratch = project();
    scratch.ok("export --model general/engine --format moses --output moses");
    for (side, line) in [
        ("src", "open the zebra .\n"),
        ("pe", "öffne die Streifen .\n"),
    ] {
        let name = format!("monday.{side}");
        scratch.write(&name, scratch.read(&name) + line);
    }
    let flags = "--set model.kind=online --set engine.folds=2 --out run";
    scratch.ok(&adapt("monday", "moses/moses.ini", flags));
    assert_eq!(translate(&scratch, "run/engine", SOURCE), ADAPTED);
    // Each part of train is translated by an engine that was adapted to the others.
    assert_says(&scratch.read("run/mt/train.mt"), &["Matrix", "zebra"]);
}

#[test]
fn what_cannot_be_adapted_is_refused() {
    let scratch = toy::model();
    write_day(&scratch, "monday", ["Tabelle", "Matrix"], "map");
    scratch.refuses(
        &adapt("monday", "model", "--out a"),
        &["does not translate"],
    );
    scratch.refuses(&adapt("monday", "nowhere", "--out b"), &["nowhere"]);
    let factored = repository("crates/phrase/tests/fixtures/moses/moses.ini");
    scratch.copy_in(factored.parent().unwrap(), "moses");
    scratch.refuses(
        &adapt("monday", "moses/moses.ini", "--out c"),
        &["moses.ini", "cannot be adapted"],
    );
}

/// Every fifth segment of `pool` is of the toy project; the others are about animals.
fn pool() -> Scratch {
    const ANIMALS: [[&str; 2]; 3] = [["cat", "Katze"], ["cow", "Kuh"], ["goat", "Ziege"]];
    let scratch = toy::data();
    let pair = |number: usize| {
        let [[a, x], [b, y]] = [number % 3, number / 3 % 3].map(|it| ANIMALS[it]);
        let [src, _, pe] = toy::triplet(400 + number);
        match number % 5 {
            0 => [src, pe],
            _ => [
                format!("the {a} sees the {b} ."),
                format!("die {x} sieht die {y} ."),
            ],
        }
    };
    for (side, suffix) in ["src", "pe"].into_iter().enumerate() {
        let lines = (0..500).map(|number| pair(number)[side].clone());
        scratch.write_lines(&format!("pool.{suffix}"), lines);
    }
    scratch.write_lines("pool.doc", (0..500).map(|number| number.to_string()));
    scratch
}

#[test]
fn selection_finds_the_segments_of_the_project_and_keeps_their_files_in_step() {
    let scratch = pool();
    scratch.write("untranslated.src", scratch.read("dev.src"));
    for (flags, by) in [
        ("--like dev --keep 20%", "src and pe\n"),
        ("--like untranslated --keep 100", "src\n"),
    ] {
        let said = scratch.ok(&format!("data select pool {flags} --output best"));
        assert_says(&said, &["kept 100 of 500", by]);
        for suffix in ["src", "pe", "doc"] {
            let all = scratch.read(&format!("pool.{suffix}"));
            assert_eq!(
                lines(&scratch.read(&format!("best.{suffix}"))),
                Vec::from_iter(lines(&all).into_iter().step_by(5))
            );
        }
    }
    scratch.ok("data select pool --like dev --keep 9999 --output best");
    assert_eq!(scratch.read("best.pe"), scratch.read("pool.pe"));
}

#[test]
fn selection_works_on_a_single_segment_and_leaves_nothing_after_bad_input() {
    let scratch = pool();
    scratch.write("one.src", "open the file .\n");
    scratch.write("none.src", "");
    let said = scratch.ok("data select one --like one --output same");
    assert_says(&said, &["kept 1 of 1"]);

    scratch.write("pool.pe", scratch.read("pool.pe") + "one more\n");
    let before = scratch.names();
    for (arguments, words) in [
        ("pool --like dev --output best", "same number of lines"),
        ("train --like none --output best", "none.src"),
        ("train --like dev --output train", "would replace"),
        ("train --like dev --output dev", "would replace"),
    ] {
        scratch.refuses(&format!("data select {arguments}"), &[words]);
    }
    for amount in ["0", "101%", "half"] {
        scratch.exits(
            2,
            &format!("data select train --like dev --output best --keep {amount}"),
        );
    }
    assert_eq!(scratch.names(), before);
}
