use std::fs;
use std::io::Write;
use std::time::Duration;

use serde_json::{Value, json};

use crate::scratch::{Running, Scratch, assert_says, json_lines, lines, repository};
use crate::toy::{self, ON_INPUT, ON_TEST};

const FROM_PIPE: &str = "learn --model model --input - --json";

fn empty_model() -> Scratch {
    let scratch = toy::data();
    scratch.ok("learn --new --model model");
    scratch
}

fn run(scratch: &Scratch, settings: &str) -> String {
    let config = repository("configs/online.toml");
    let data = "--set data.train=train --set data.dev=dev --set data.test=test";
    scratch.ok(&format!(
        "run '{}' {data} --out run {settings}",
        config.display()
    ))
}

fn write_input(scratch: &Scratch, triplets: &[[impl AsRef<str>; 3]]) {
    for (side, suffix) in ["src", "mt", "pe"].into_iter().enumerate() {
        scratch.write_lines(&format!("in.{suffix}"), triplets.iter().map(|it| &it[side]));
    }
}

/// A triplet whose post-edit no rule could guess.
fn unique(number: usize) -> [String; 3] {
    let [src, mt, pe] = toy::triplet(number);
    [format!("{src} s{number}"), mt, format!("{pe} p{number}")]
}

fn send(to: &mut impl Write, [src, mt, pe]: [String; 3]) -> std::io::Result<()> {
    to.write_all(format!("{}\n", json!({"src": src, "mt": mt, "pe": pe})).as_bytes())
}

fn learned(acknowledgement: &str) -> usize {
    let totals: Value = serde_json::from_str(acknowledgement).unwrap();
    totals["learned"].as_u64().unwrap() as usize
}

#[track_caller]
fn assert_remembers(scratch: &Scratch, numbers: &[usize]) {
    write_input(
        scratch,
        &Vec::from_iter(numbers.iter().copied().map(unique)),
    );
    assert_eq!(
        scratch.ok(&format!("correct {ON_INPUT}")),
        scratch.read("in.pe")
    );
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
    assert_says(&scratch.ok("info model"), &["leaves the MT alone"]);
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
fn an_acknowledged_post_edit_survives_kill_9_at_any_moment() {
    let scratch = empty_model();
    let mut acknowledged = Vec::new();
    for round in 0..40 {
        let (mut learner, first) = (scratch.start(FROM_PIPE), 1000 * round);
        let (mut input, mut output) = (learner.0.stdin.take().unwrap(), learner.output_lines());
        let feeder = std::thread::spawn(move || {
            for number in
                (first..first + 1000).take_while(|&it| send(&mut input, unique(it)).is_ok())
            {
                std::thread::sleep(Duration::from_micros(500 * (number % 7) as u64));
            }
        });
        // Every fourth dies as it starts, perhaps while it mends what the one before has left.
        let early = (round % 4 > 0).then(|| output.next().unwrap());
        std::thread::sleep(Duration::from_micros(700 * round as u64));
        learner.0.kill().unwrap();
        let last = early.into_iter().chain(output).last();
        acknowledged.extend(first..first + last.map_or(0, |line| learned(&line)));
        learner.finish();
        feeder.join().unwrap();
        assert_remembers(&scratch, &acknowledged);
    }
    assert!(acknowledged.len() >= 30);
}

#[test]
fn writers_take_turns_and_a_running_reader_follows_them() {
    let scratch = empty_model();
    let mut reader = scratch.start("correct --model model --input -");
    let mut corrections = reader.output_lines();
    let mut ask = |number| {
        send(reader.0.stdin.as_mut().unwrap(), unique(number)).unwrap();
        corrections.next().unwrap()
    };
    assert_eq!(ask(7), unique(7)[1]);

    let mut writers: [Running; 3] = [(); 3].map(|()| scratch.start(FROM_PIPE));
    let mut outputs = writers.each_mut().map(Running::output_lines);
    for round in 0..10 {
        for (index, writer) in writers.iter_mut().enumerate() {
            send(writer.0.stdin.as_mut().unwrap(), unique(3 * round + index)).unwrap();
        }
        for output in &mut outputs {
            assert_eq!(learned(&output.next().unwrap()), round + 1);
        }
        assert_eq!(ask(3 * round), unique(3 * round)[2]);
    }
    assert_says(&scratch.ok("info model"), &["30 triplets"]);
    assert_remembers(&scratch, &Vec::from_iter(0..30));
}

#[test]
fn correcting_writes_nothing_in_the_model_folder() {
    let scratch = toy::data();
    scratch.ok("learn --new --model model --input train");
    let (path, before) = (
        scratch.path("model/memory.redb"),
        scratch.bytes("model/memory.redb"),
    );
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert_eq!(
        scratch.ok(&format!("correct {ON_TEST}")),
        scratch.read("test.pe")
    );
    assert!(scratch.bytes("model/memory.redb") == before);
    // Root may write to any file.
    if fs::File::options().write(true).open(&path).is_err() {
        scratch.refuses(
            "learn --model model --input dev",
            &["cannot write", "memory.redb"],
        );
    }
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

#[test]
fn a_replay_corrects_each_segment_as_it_stood_before_it_was_learned() {
    let scratch = empty_model();
    assert_says(&run(&scratch, ""), &["replay, second half corrected"]);
    assert_eq!(
        scratch.read("run/outputs/test.ape"),
        scratch.read("test.pe")
    );
    let replay = &scratch.json("run/results.json")["replay"];
    let ter = |half: &str| replay[half]["ape"]["ter"].as_f64().unwrap();
    assert!(
        ter("first_half") > 0.0 && ter("second_half") == 0.0,
        "{replay}"
    );
    assert_eq!(replay["curve"][3]["until"], 240);
    assert_says(&scratch.read("run/report.html"), &["\"until\":240"]);

    let replayed = scratch.read("run/training/replay.ape");
    let mut learner = scratch.start(FROM_PIPE);
    let mut corrector = scratch.start("correct --model model --input -");
    let (mut acknowledgements, mut corrections) =
        (learner.output_lines(), corrector.output_lines());
    for (number, expected) in lines(&replayed).into_iter().enumerate().take(50) {
        send(corrector.0.stdin.as_mut().unwrap(), toy::triplet(number)).unwrap();
        assert_eq!(corrections.next().unwrap(), expected);
        send(learner.0.stdin.as_mut().unwrap(), toy::triplet(number)).unwrap();
        acknowledgements.next().unwrap();
    }
    scratch.refuses(
        "run run/config.toml --out run --set online.neighbours=5",
        &["online.neighbours was 30"],
    );
}

#[test]
fn after_a_neural_model_it_learns_what_that_leaves_undone() {
    let scratch = toy::model();
    scratch.refuses(
        "learn --model model --input train",
        &["not an online model"],
    );
    for set in ["train", "dev", "test"] {
        let name = format!("{set}.pe");
        scratch.write(&name, scratch.read(&name).replace("und", "sowie"));
    }
    run(&scratch, "--set online.after=model");
    scratch.ok("learn --new --model both --after model");
    let neural = scratch.ok(&format!("correct {ON_TEST}"));
    fs::remove_dir_all(scratch.path("model")).unwrap();
    assert_eq!(scratch.ok("correct --model both --input test"), neural);
    scratch.ok("learn --model both --input train");

    for model in ["both", "run/model"] {
        let correct = format!("correct --model {model} --input test");
        assert_eq!(scratch.ok(&correct), scratch.read("test.pe"));
        let details = json_lines(&scratch.ok(&format!("{correct} --format jsonl")));
        for edit in details
            .iter()
            .flat_map(|it| it["edits"].as_array().unwrap())
        {
            assert_eq!(edit["rule"].is_null(), edit["new"] == "Datei", "{edit}");
        }
    }
}
