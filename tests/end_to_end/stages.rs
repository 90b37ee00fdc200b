//! Several corpora, labels, pretraining, a start from another model, and several seeds.

use crate::scratch::{Scratch, assert_says, json_lines, lines};
use crate::toy;

/// The toy data, and `kept.*`: the same MT from post-editors who like "Feile".
fn two_teams() -> Scratch {
    let scratch = toy::data();
    for (name, from) in [("kept", "train"), ("kept-test", "test")] {
        for (suffix, copied) in [("src", "src"), ("mt", "mt"), ("pe", "mt")] {
            scratch.write(
                &format!("{name}.{suffix}"),
                scratch.read(&format!("{from}.{copied}")),
            );
        }
    }
    scratch.write("in.src", toy::WRONG.0);
    scratch.write("in.mt", toy::WRONG.1);
    scratch
}

fn encoded(scratch: &Scratch, folder: &str) -> u64 {
    let log = json_lines(&scratch.read(&format!("{folder}/log.jsonl")));
    log[0]["examples"].as_u64().unwrap()
}

#[test]
fn one_model_follows_the_label_of_each_corpus() {
    let scratch = two_teams();
    scratch.write(
        "two.toml",
        "extends = 'toy.toml'\ndata.label = 'strict'\n\
         data.more = [{ train = 'kept', label = 'lax', test = ['kept-test'] }]",
    );
    scratch.ok("run two.toml");
    let on_input = "--model runs/two/model --src in.src --mt in.mt";
    for (label, expected) in [
        ("", toy::MENDED),
        ("--label strict", toy::MENDED),
        ("--label lax", toy::WRONG.1),
    ] {
        assert_eq!(
            lines(&scratch.ok(&format!("correct {on_input} {label}"))),
            [expected]
        );
    }
    let results = scratch.json("runs/two/results.json");
    for set in ["test", "kept-test"] {
        assert_eq!(results["test"][set]["ape"]["ter"], 0.0, "{set}");
    }
    scratch.refuses(
        &format!("estimate {on_input} --label fr"),
        &["no label \"fr\"", "\"lax\""],
    );
}

#[test]
fn a_label_is_no_word_of_the_source() {
    let scratch = toy::data();
    for (name, count) in [("train", 240), ("dev", 60)] {
        let tags = std::iter::repeat_n("OK OK BAD OK OK OK OK OK", count);
        scratch.write_lines(&format!("{name}.source_tags"), tags);
    }
    scratch.ok(&format!(
        "train toy.toml --set data.label=en-de {}",
        toy::BRIEFLY
    ));
    for samples in [0, 2] {
        let printed = scratch.ok(&format!(
            "estimate --model runs/toy/model --input test --samples {samples}"
        ));
        assert_eq!(
            json_lines(&printed)[0]["source"].as_array().unwrap().len(),
            8
        );
    }
}

#[test]
fn pretraining_sees_its_own_corpora_and_hands_on_what_it_learned() {
    let scratch = two_teams();
    scratch.write("kept.src", scratch.read("kept.src").replace("map", "chart"));
    let stages = "--set 'pretrain.data=[{train=\"train\",repeat=2}]' --set pretrain.repeat_train=1 \
                  --set pretrain.epochs=4 --set data.train=dev --set data.repeat=3 --set data.more=kept \
                  --set train.max_steps=1 --set train.learning_rate=0 --set pretrain.learning_rate=0.01";
    scratch.ok(&format!("run toy.toml {stages}"));
    assert_eq!(
        encoded(&scratch, "runs/toy/training/pretrain"),
        2 * 240 + 60
    );
    assert_eq!(encoded(&scratch, "runs/toy/training"), 3 * 60 + 240);
    assert_says(
        &scratch.read("runs/toy/model/tokenizer.json"),
        &["\" chart\""],
    );
    let corrected = scratch.ok("correct --model runs/toy/model --input in");
    assert_eq!(lines(&corrected), [toy::MENDED]);

    scratch.refuses(
        &format!("run toy.toml {stages} --set pretrain.epochs=5"),
        &["pretrain.epochs was 4"],
    );
    scratch.write("kept.pe", scratch.read("train.pe"));
    scratch.refuses(
        &format!("run toy.toml {stages}"),
        &["more-1.pe is not the same"],
    );
}

#[test]
fn a_training_starts_from_another_model_of_the_same_network() {
    let scratch = toy::model();
    let from = "train toy.toml --set model.start=model --set train.max_steps=1 --set train.learning_rate=0";
    scratch.refuses(
        &format!("{from} --set model.heads=4"),
        &["model.start", "`model.heads = 2`"],
    );
    scratch.refuses(
        "train toy.toml --set model.start=nothing",
        &["no such model folder"],
    );
    scratch.ok(&format!(
        "{from} --set train.average=0 --set model.dropout=0.2"
    ));
    for file in ["model.safetensors", "tokenizer.json"] {
        let copy = scratch.bytes(&format!("runs/toy/model/{file}"));
        assert!(copy == scratch.bytes(&format!("model/{file}")), "{file}");
    }
}

#[test]
fn a_corpus_that_cannot_be_meant_is_refused_with_its_line() {
    let scratch = toy::data();
    for (line, words) in [
        ("data.more = [{ path = 'train' }]", "`train`"),
        ("data.more = [{ train = 'train', repeat = 0 }]", "0 times"),
        ("data.label = 'en de'", "letters, digits"),
        ("pretrain.epochs = 0", "pretrain.epochs"),
        ("pretrain.data = [3.5]", "a prefix, or a table"),
    ] {
        scratch.write("a.toml", format!("extends = 'toy.toml'\n{line}\n"));
        scratch.refuses("run a.toml", &["a.toml:2", words]);
    }
    scratch.refuses("run toy.toml --set pretrain.data=missing", &["missing"]);
    assert!(!scratch.has("runs"));
}

#[test]
fn several_seeds_give_a_mean_and_a_spread() {
    let scratch = toy::data();
    let printed = scratch.ok(&format!("run toy.toml --seeds 3,7 {}", toy::BRIEFLY));
    assert_says(&printed, &["mean ± spread", "seed 7"]);
    let [first, second] = [3, 7].map(|seed| {
        let results = scratch.json(&format!("runs/toy/seed-{seed}/results.json"));
        results["test"]["test"]["qe"]["sentences"]["pearson"]
            .as_f64()
            .unwrap()
    });
    assert_ne!(first, second);
    let spread = &scratch.json("runs/toy/seeds.json")["sets"]["test"]["pearson"];
    for (key, expected) in [
        ("mean", first.midpoint(second)),
        ("deviation", (first - second).abs() / 2f64.sqrt()),
    ] {
        assert!(
            (spread[key].as_f64().unwrap() - expected).abs() < 1e-9,
            "{key}"
        );
    }
    scratch.refuses("run toy.toml --seeds 3,3", &["3 twice"]);
}

#[test]
fn pretraining_can_inject_errors_into_the_post_edits_and_into_parallel_text() {
    let scratch = toy::data();
    scratch.write("text.en", scratch.read("dev.src"));
    scratch.write("text.de", scratch.read("dev.pe"));
    let run = format!(
        "run toy.toml {} --set pretrain.parallel=text --set pretrain.languages=[en,de]",
        toy::BRIEFLY
    );
    let run = format!("{run} --set pretrain.inject=2 --set pretrain.repeat_train=1");
    scratch.ok(&run);
    assert_eq!(
        encoded(&scratch, "runs/toy/training/pretrain"),
        2 * (240 + 60) + 240
    );
    let made = |side| scratch.read(&format!("runs/toy/training/injected/parallel-1.{side}"));
    assert!(made("mt").contains("Feile") && !made("pe").contains("Feile"));

    scratch.write("text.de", scratch.read("dev.mt"));
    scratch.refuses(&run, &["parallel-1.pe is not the same"]);
}

#[test]
fn pretraining_can_translate_the_sources_with_engines_that_have_not_seen_them() {
    let scratch = toy::data();
    let long = ["page"; 65].join(" ");
    scratch.write_lines("text.src", ["open the door .", "", &long]);
    scratch.write_lines("text.pe", ["öffne die Tür .", "leer", "Seite"]);
    let run = format!("run toy.toml {} --set pretrain.parallel=text", toy::BRIEFLY);
    let run = format!("{run} --set pretrain.translate=true --set engine.tune.rounds=1");
    scratch.ok(&run);
    assert_eq!(encoded(&scratch, "runs/toy/training/pretrain"), 240 + 1);

    let made = |side| scratch.read(&format!("runs/toy/training/translated/all.{side}"));
    let (mt, pe) = (made("mt"), made("pe"));
    let wrong = mt.lines().zip(pe.lines()).filter(|(mt, pe)| mt != pe);
    let only_unseen = [("öffne die door .", "öffne die Tür .")];
    assert_eq!(Vec::from_iter(wrong), only_unseen);

    let with_engine = format!("{run} --set engine.kind=phrase --out other");
    scratch.refuses(&with_engine, &["`pretrain.translate`", "data synthesize"]);
    for side in ["src", "mt", "pe"] {
        scratch.write_lines(&format!("long.{side}"), [&long]);
    }
    let too_long = format!("{run} --set data.train=long --set pretrain.parallel=[] --out long");
    scratch.refuses(&too_long, &["long.src", "1 to 64 words", "`model.window`"]);
}

#[test]
fn a_training_takes_its_sizes_from_the_model_that_it_starts_from() {
    let scratch = toy::model();
    let from = format!(
        "--set model.start=model --set data.train=train --set data.dev=dev {}",
        toy::BRIEFLY
    );
    scratch.ok(&format!("train edit-small {from}"));
    let [new, old] =
        ["runs/edit-small/model", "model"].map(|it| scratch.json(&format!("{it}/manifest.json")));
    assert_eq!(
        (&new["network"]["width"], &new["parameters"]),
        (&32.into(), &old["parameters"])
    );
    scratch.refuses(
        &format!("train tagger {from}"),
        &["`model.decoder_layers = 1`"],
    );
    scratch.refuses(
        &format!("train transformer {from}"),
        &["`model.kind = \"edit\"`"],
    );
}

#[test]
fn held_out_sources_in_any_training_corpus_are_counted_and_can_be_dropped() {
    let scratch = toy::data();
    for (side, suffix) in ["src", "mt", "pe"].iter().enumerate() {
        let line = |number| toy::triplet(number)[side].to_uppercase().replace(" .", ".");
        scratch.write_lines(
            &format!("other.{suffix}"),
            [240, 241, 241, 300, 500].map(line),
        );
    }
    let sets = "--set 'data.more=[\"other\"]' --set 'pretrain.data=[\"other\"]'";
    let shares = "has held-out sources (2 of the 60 in dev, 1 of the 40 in test)";
    for (choice, outcome, segments) in [
        ("keep", "`--set data.overlap=drop`", 245),
        ("drop", "4 of its segments", 241),
    ] {
        let run = format!(
            "run toy.toml {sets} {} --out {choice} --set data.overlap={choice}",
            toy::BRIEFLY
        );
        let said = scratch.exits(0, &run).err;
        for name in ["more-1", "pretrain-1"] {
            assert_says(&said, &[&format!("{name} {shares}; {outcome}")]);
        }
        assert!(!said.contains("train has held-out"), "{said}");
        assert_eq!(
            scratch.json(&format!("{choice}/model/manifest.json"))["trained_on"],
            segments
        );
        scratch.ok(&run);
    }
    scratch.refuses(
        "run toy.toml --set data.dev=train --set data.overlap=drop",
        &["every source"],
    );
}

#[test]
fn a_student_learns_from_a_teachers_draws_for_unlabelled_mt() {
    let scratch = toy::model();
    let (src, mt) = toy::WRONG;
    scratch.write_lines("new.src", [src, "a source without MT"]);
    scratch.write_lines("new.mt", [mt, ""]);
    let run = "run toy.toml --out student --set pretrain.unlabelled=[new]";
    scratch.refuses(run, &["pretrain.teacher"]);
    // One step on the real post-edits could teach it next to nothing.
    let keys = "--set pretrain.teacher=model --set pretrain.epochs=2 --set train.max_steps=1";
    scratch.ok(&format!("{run} {keys}"));

    let rows = crate::scratch::json_lines(&scratch.read("student/training/taught/all.jsonl"));
    assert_eq!(rows.len(), 4 * (240 + 1));
    let own = &rows[4 * 240..];
    assert!(own.iter().all(|row| row["mt"] == mt));
    assert!(
        own.iter().filter(|row| row["pe"] == toy::MENDED).count() >= 3,
        "{own:?}"
    );
    let is_found =
        |row: &&serde_json::Value| row["tags"].as_str().unwrap().split(' ').nth(5) == Some("BAD");
    assert!(own.iter().filter(is_found).count() >= 3, "{own:?}");
    let corrected =
        scratch.ok("correct --model student/model --src new.src --mt new.mt --caution 0");
    assert_eq!(corrected.lines().next(), Some(toy::MENDED));
}
