//! Where effort goes: difficult phrases, terms, quotes, and fitting an engine to post-edits.

use serde_json::{Value, json};

use crate::scratch::{Scratch, assert_says, json_lines, lines, repository};
use crate::toy::{self, MENDED, ON_INPUT, ON_TEST, WRONG};

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn the_hard_word_is_asked_with_a_draft_or_without_and_the_answer_is_a_glossary() {
    let scratch = toy::model();
    for flags in [ON_TEST, "--model model --src test.src"] {
        let list = scratch.ok(&format!("data terms {flags}"));
        assert!(lines(&list)[1].starts_with("file\t\t"), "{list}");
        assert_says(&list, &["the [file]"]);
        scratch.write("terms.tsv", list.replace("file\t\t", "file\tAkte\t"));
        let corrected = scratch.ok(&format!("correct {ON_TEST} --terms terms.tsv"));
        assert_eq!(corrected, scratch.read("test.mt").replace("Feile", "Akte"));
    }
    let asked = scratch.ok(&format!("data terms {ON_TEST} --pe test.pe --format jsonl"));
    let first = &json_lines(&asked)[0]["contexts"][0];
    assert_eq!([&first["mt"], &first["pe"]], ["Feile", "Datei"]);

    scratch.write("in.src", format!("{}\n\n=\"file\"\t%s\n", WRONG.0));
    let words = json_lines(&scratch.ok("data terms --model model --src in.src --format words"));
    let all = words[0]["difficulty"].as_array().unwrap().iter();
    let is_hard = all.map(|it| it.as_f64().unwrap() > 0.5);
    assert!(
        is_hard.eq(WRONG.0.split(' ').map(|it| it == "file")),
        "{words:?}"
    );
    assert_eq!(words[1], json!({"words": [], "difficulty": []}));
    for row in lines(&scratch.ok("data terms --model model --src in.src --text raw")) {
        let cells = Vec::from_iter(row.split('\t'));
        assert!(
            cells.len() == 6 && !cells.iter().any(|it| it.starts_with(['=', '"'])),
            "{row}"
        );
    }
}

#[test]
fn an_engine_writes_terms_and_may_inflect_them() {
    let scratch = toy::model_and_input(&[WRONG]);
    scratch.write("terms.tsv", "file\tAkte\nmap\tMappe\nmaps\tMappe\n");
    // This engine answers its first line with the MT, and not before it has read that line.
    let engine = "sed -e 1rin.mt -e d";
    let with_model = &format!("translate --model model --src in.src --terms terms.tsv -- {engine}");
    assert_eq!(
        scratch.ok(with_model).trim(),
        MENDED.replace("Datei", "Akte")
    );
    scratch.refuses(
        "translate --src in.src --terms terms.tsv -- cat",
        &["--model"],
    );

    scratch.write("in.src", "Map the maps .\n");
    let engine = toy::ambiguous_engine(&scratch);
    let translate = format!("translate --engine {engine} --src in.src --terms terms.tsv");
    assert_eq!(scratch.ok(&translate), "Mappe die Mappe .\n");
    // Its language model knows the plural after an article.
    let arpa = "\\data\\\nngram 1=5\n\n\\1-grams:\n-1\t<s>\n-1\t</s>\n-3\t<unk>\n-2\tMappe\n-1\tMappen\n\n\\end\\\n";
    scratch.write("lm.arpa", arpa);
    let ini = scratch.read(engine).replace(
        "[weight]",
        "KENLM name=L path=lm.arpa order=1\n[weight]\nL= 1",
    );
    scratch.write(engine, ini);
    let inflected = scratch.ok(&format!("{translate} --terms-match inflected"));
    assert_eq!(inflected, "Mappe die Mappen .\n");
}

#[test]
fn a_base_form_becomes_the_one_that_the_post_edits_have() {
    let scratch = toy::model_and_input(&[WRONG]);
    scratch.write("terms.tsv", "file\tDate\n");
    let correct = |how| {
        scratch.ok(&format!(
            "correct {ON_INPUT} --terms terms.tsv --terms-match {how}"
        ))
    };
    assert_eq!(correct("stem").trim(), MENDED.replace("Datei", "Date"));
    assert_eq!(correct("inflected").trim(), MENDED);
}

#[test]
fn a_quote_takes_the_cheapest_aid_and_its_bands_add_up() {
    let (right, known) = (toy::triplet(1), "save the list and print the file .");
    let scratch =
        toy::model_and_input(&[WRONG, (&right[0], &right[2]), ("a b c", ""), (known, "")]);
    scratch.write("old.tsv", format!("src\tpe\n{known}\tganz genau so\n"));
    scratch.ok("learn --new --model memory --input old.tsv");
    let quote = parsed(&scratch.ok(&format!(
        "data quote {ON_INPUT} --memory memory --segments aids --json"
    )));
    let aids = json_lines(&scratch.read("aids"));
    assert!(
        aids.iter()
            .map(|it| &it["aid"])
            .eq(["correction", "mt", "nothing", "match"]),
        "{aids:?}"
    );
    assert_eq!(
        [&aids[0]["text"], &aids[3]["text"]],
        [MENDED, "ganz genau so"]
    );
    let bands = quote["bands"].as_array().unwrap().iter();
    let sum: f64 = bands.map(|it| it["edits"].as_f64().unwrap()).sum();
    assert!((sum - quote["edits"]["expected"].as_f64().unwrap()).abs() < 1e-3);
    assert!(quote["edits"]["interval"].is_array() && quote.get("seconds").is_none());

    scratch.copy_in(&repository("tests/fixtures/format-1/stacked"), "old");
    let old = parsed(&scratch.ok("data quote --model old --src in.src --mt in.mt --json"));
    assert!(old["edits"]["interval"].is_null());
    scratch.refuses("data terms --model old --src in.src", &["run again"]);
}

#[test]
fn seconds_are_learned_if_the_config_asks() {
    let scratch = toy::data();
    let time = |mt: &str| 10 + 30 * mt.matches("Feile").count();
    let run = "train toy.toml --out run --set model.kind=online --set data.seconds=true";
    scratch.refuses(run, &["seconds"]);
    for name in ["train", "dev"] {
        let mt = scratch.read(&format!("{name}.mt"));
        scratch.write_lines(
            &format!("{name}.seconds"),
            mt.lines().map(|it| time(it).to_string()),
        );
    }
    let good = scratch.read("dev.seconds");
    scratch.write("dev.seconds", format!("-{good}"));
    scratch.refuses(run, &["dev.seconds", "is no time"]);
    scratch.write("dev.seconds", good);
    scratch.ok(run);
    scratch.copy_in(&repository("tests/fixtures/format-1/effort"), "stored");
    let real = scratch.read("test.mt").lines().map(time).sum::<usize>() as f64;
    for model in ["run/model", "stored"] {
        let quote = format!("data quote --model {model} --src test.src --mt test.mt");
        let expected =
            parsed(&scratch.ok(&format!("{quote} --json")))["seconds"]["expected"].as_f64();
        assert!(
            (expected.unwrap() / real - 1.0).abs() < 0.25,
            "{model}: {expected:?}, {real}"
        );
        assert_says(&scratch.ok(&quote), &["minutes", "90% interval"]);
    }
}

#[test]
fn the_report_names_the_costly_word_and_the_score_counts_its_letters() {
    let (scratch, _) = toy::finished_run();
    let page = scratch.read("runs/toy/report.html");
    let found = page.split_once(r#""diagnosis":"#).unwrap().1;
    let mut values = serde_json::Deserializer::from_str(found).into_iter::<Value>();
    let words = values.next().unwrap().unwrap()["words"].take();
    let times = scratch.read("test.mt").matches("Feile").count();
    assert_eq!(words.as_array().unwrap().len(), 1);
    assert_eq!(
        [&words[0]["mt"], &words[0]["pe"]],
        [&json!([["Feile", times]]), &json!([["Datei", times]])]
    );

    let scores = parsed(&scratch.ok("score ape --hyp test.pe --input test --effort --json"));
    assert_eq!(
        [&scores["effort"], &scores["do_nothing"]["effort"]],
        [0, 5 * times]
    );
}

#[test]
fn retuning_teaches_an_engine_a_choice_that_no_dense_weight_can() {
    let scratch = Scratch::new();
    let engine = toy::ambiguous_engine(&scratch);
    // One word wants its likelier translation, and the other its less likely one.
    let more =
        "page ||| Seite ||| 0.6 0.6 0.6 0.6 ||| 0-0\npage ||| Blatt ||| 0.4 0.4 0.4 0.4 ||| 0-0\n";
    scratch.write("phrases", scratch.read("phrases") + more);
    scratch.write("edits.src", "open the map page .\n".repeat(200));
    scratch.write("edits.pe", "öffne die Mappe Seite .\n".repeat(200));
    let train = format!(
        "train retune --set engine.path={engine} --set data.train=edits --set data.dev=edits"
    );
    let translated = |flags: &str| {
        scratch.ok(&format!("{train} --out run --overwrite {flags}"));
        scratch.ok("translate --engine run/engine --src edits.src")
    };
    assert_eq!(translated(""), scratch.read("edits.pe"));
    assert_ne!(
        translated("--set engine.retune.sparse=false"),
        scratch.read("edits.pe")
    );
    scratch.refuses(
        &format!("{train} --set engine.retune.epochs=0"),
        &["engine.retune.epochs"],
    );
}

#[test]
fn an_engine_selects_what_is_like_its_project_and_reads_monolingual_text() {
    let scratch = toy::data();
    let pool = (0..400).map(|number| match number % 4 {
        0 => [0, 2].map(|side| toy::triplet(400 + number)[side].clone()),
        _ => [
            format!("zebra{number} eats"),
            format!("Zebra{number} frisst"),
        ],
    });
    let pool = Vec::from_iter(pool);
    for (side, suffix) in ["src", "pe"].into_iter().enumerate() {
        scratch.write_lines(&format!("pool.{suffix}"), pool.iter().map(|it| &it[side]));
        let own = scratch.read(&format!("train.{suffix}"));
        scratch.write_lines(&format!("day.{suffix}"), own.lines().take(12));
    }
    scratch.write("more.de", "ein Nilpferd\n\n");
    scratch.ok(
        "train phrase --out run --set data.train=day --set data.dev=dev --set engine.tune.rounds=0 \
         --set engine.select=pool --set engine.select_for=test.src --set 'engine.monolingual=[\"more.de\"]'",
    );
    assert_eq!(
        scratch.ok("translate --engine run/engine --src test.src"),
        scratch.read("test.pe")
    );
    let models = scratch.bytes("run/engine/models.bin");
    let has = |word: &str| models.windows(word.len()).any(|it| it == word.as_bytes());
    assert!(has("Nilpferd") && !has("frisst"));
}
