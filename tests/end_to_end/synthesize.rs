use serde_json::Value;

use crate::scratch::{Scratch, assert_says, lines};
use crate::toy::{self, WRONG};

/// The toy data, and the test set once more as parallel text: `text.en` and `text.de`.
fn parallel() -> Scratch {
    let scratch = toy::data();
    scratch.write("text.en", scratch.read("test.src"));
    scratch.write("text.de", scratch.read("test.pe"));
    scratch
}

fn synthesize(scratch: &Scratch, method: &str, arguments: &str) -> Value {
    let command = format!("data synthesize {method} --format json {arguments}");
    serde_json::from_str(&scratch.ok(&command)).unwrap()
}

#[track_caller]
fn assert_made(scratch: &Scratch, output: &str, [src, mt, pe]: [&str; 3]) {
    let made = ["src", "mt", "pe"].map(|side| scratch.read(&format!("{output}.{side}")));
    assert_eq!(made, [src, mt, pe].map(|name| scratch.read(name)));
}

#[test]
fn our_engines_translate_parallel_text_and_make_round_trips() {
    let scratch = parallel();
    for (out, languages) in [("forward", "[src,mt]"), ("backward", "[pe,src]")] {
        scratch.ok(&format!(
            "train toy.toml --out {out} --set data.languages={languages} --set model.kind=none \
             --set engine.kind=phrase --set engine.tune.rounds=0"
        ));
    }
    let forward = "--engine forward/engine";
    let arguments = format!("text --languages en,de {forward} --output a");
    let done = synthesize(&scratch, "translate", &arguments);
    assert_made(&scratch, "a", ["test.src", "test.mt", "test.pe"]);
    assert!(
        done["made"] == done["kept"] && done["real"].is_null(),
        "{done}"
    );

    let arguments = format!("text.de --backward backward/engine {forward} --output b");
    synthesize(&scratch, "round-trip", &arguments);
    assert_made(&scratch, "b", ["test.src", "test.mt", "test.pe"]);
}

#[test]
fn injected_errors_are_the_real_ones_and_depend_only_on_the_seed() {
    let scratch = parallel();
    let inject = |output: &str, flags: &str| {
        let arguments = format!("text --languages en,de --like train --output {output} {flags}");
        synthesize(&scratch, "inject", &arguments);
        scratch.read(&format!("{output}.mt"))
    };
    let mt = inject("a", "--copies 3");
    let thrice = |name| {
        String::from_iter(
            lines(&scratch.read(name))
                .iter()
                .map(|it| format!("{it}\n").repeat(3)),
        )
    };
    assert_eq!(
        [scratch.read("a.src"), scratch.read("a.pe")],
        ["text.en", "text.de"].map(thrice)
    );
    assert_says(&mt, &["Feile"]);
    assert_eq!(mt.replace("Feile", "Datei"), scratch.read("a.pe"));
    assert_eq!(inject("b", "--copies 3 --threads 2"), mt);
    assert_ne!(inject("c", "--seed 2"), inject("d", ""));
}

#[test]
fn paragraphs_of_raw_text_become_sentences_in_the_form_of_the_real_corpus() {
    let scratch = toy::data();
    scratch.write(
        "manual.tsv",
        "src\tpe\nOpen it, now. Save it.\tÖffne es, jetzt. Sichere es.\nA. Bc. Cd.\tNur ein Satz.\n",
    );
    let arguments = "manual.tsv --text raw --like train --sentences --output made";
    synthesize(&scratch, "inject", arguments);
    assert_eq!(
        lines(&scratch.read("made.pe")),
        ["Öffne es , jetzt .", "Sichere es .", "Nur ein Satz ."]
    );
    assert_eq!(lines(&scratch.read("made.src"))[1], "Save it .");
}

#[test]
fn a_filter_keeps_the_triplets_whose_ter_is_like_the_real_one() {
    let scratch = toy::data();
    // Two in three are far worse than any real MT.
    let spoiled = (0..240).map(|number| match number % 3 {
        0 => toy::triplet(number)[1].clone(),
        _ => "Unsinn".to_owned(),
    });
    scratch.write_lines("train.mt", spoiled);
    let size = |spread: &Value| -> u64 {
        let bands = spread["segments"].as_array().unwrap();
        bands.iter().map(|it| it.as_u64().unwrap()).sum()
    };
    let done = synthesize(&scratch, "filter", "train --like dev --output matched");
    assert_eq!(size(&done["made"]), 240);
    assert!((60..=84).contains(&size(&done["kept"])), "{done}");
    assert!(done["kept"]["segments"][10].as_u64() <= Some(4), "{done}");

    synthesize(
        &scratch,
        "filter",
        "train --like dev --keep 30 --output kept",
    );
    let [src, mt, pe] = ["src", "mt", "pe"].map(|side| scratch.read(&format!("kept.{side}")));
    let [src, mt, pe] = [&src, &mt, &pe].map(|text| lines(text));
    assert_eq!(mt.len(), 30);
    for kept in (0..30).map(|at| [src[at], mt[at], pe[at]]) {
        assert!(
            (0..240).any(|number| toy::triplet(number) == kept),
            "{kept:?}"
        );
    }

    scratch.write_lines("train.mt", ["Unsinn"; 240]);
    let hopeless = "data synthesize filter train --like dev --output none";
    scratch.refuses(hopeless, &["too few resemble", "--keep"]);
    assert!(!scratch.has("none.mt"));
}

#[test]
fn bad_input_is_refused_and_leaves_no_file() {
    let scratch = parallel();
    scratch.write("uneven.src", "a\nb\n");
    scratch.write("uneven.pe", "a\n");
    scratch.write("plain.src", "a\n");
    scratch.write("plain.pe", "a\n");
    let before = scratch.names();
    for (arguments, words) in [
        (
            "inject uneven --like train --output out",
            "same number of lines",
        ),
        ("inject test --like plain --output out", "plain.mt"),
        ("filter plain --like train --output out", "plain.mt"),
        ("inject test --like train --output test", "would replace"),
        ("inject test --like train --output train", "would replace"),
        ("translate test --engine nowhere --output out", "nowhere"),
    ] {
        scratch.refuses(&format!("data synthesize {arguments}"), &[words]);
    }
    for arguments in [
        "inject test --output out",
        "inject test --like train --copies 0 --output out",
        "translate test --output out",
        "translate test --match-ter --engine any --output out",
    ] {
        scratch.exits(2, &format!("data synthesize {arguments}"));
    }
    assert_eq!(scratch.names(), before);
}

#[cfg(unix)]
#[test]
fn other_programs_translate_and_one_that_loses_a_line_leaves_no_file() {
    let scratch = Scratch::new();
    scratch.write_lines("text", [WRONG.1, "", "a ||| b"]);
    let programs = "--backward-command sed 's/^/</' ';' -- sed 's/$/>/'";
    synthesize(
        &scratch,
        "round-trip",
        &format!("text --output a {programs}"),
    );
    assert_eq!(scratch.read("a.pe"), scratch.read("text"));
    assert_eq!(lines(&scratch.read("a.src"))[2], "<a ||| b");
    assert_eq!(lines(&scratch.read("a.mt"))[2], "<a ||| b>");

    let before = scratch.names();
    let losing = "data synthesize translate a --output b -- head -n 1";
    scratch.refuses(losing, &["none for line"]);
    assert_eq!(scratch.names(), before);
}
