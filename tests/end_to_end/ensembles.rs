use std::fs;

use crate::scratch::{Scratch, assert_says, json_lines, repository};
use crate::toy::{self, ON_TEST};

const DATA: &str = "data = { train = 'train', dev = 'dev', test = ['test'] }";

fn write_ensemble(scratch: &Scratch, table: &str) {
    let config =
        format!("{DATA}\nmodel.kind = 'ensemble'\nsearch.samples = 8\n[ensemble]\n{table}");
    scratch.write("together.toml", config);
}

#[test]
fn a_pool_of_a_run_and_a_model_with_other_subwords_works_without_them() {
    let (scratch, _) = toy::finished_run();
    scratch.copy_in(&repository("tests/fixtures/format-1/stacked"), "old");
    write_ensemble(&scratch, "members = ['runs/toy', 'old']\nweights = [2, 1]");
    scratch.ok("run together.toml");
    fs::rename(scratch.path("runs/together/model"), scratch.path("model")).unwrap();
    for folder in ["runs", "old"] {
        fs::remove_dir_all(scratch.path(folder)).unwrap();
    }

    assert_eq!(
        scratch.ok(&format!("correct {ON_TEST}")),
        scratch.read("test.pe")
    );
    for estimate in json_lines(&scratch.ok(&format!("estimate {ON_TEST}"))) {
        for word in estimate["words"].as_array().unwrap() {
            assert_eq!(word["tag"] == "BAD", word["text"] == "Feile", "{word}");
        }
    }
    assert_says(
        &scratch.ok("info model"),
        &[
            "pooled consensus of 2",
            "toy (edit), weight 2",
            "old (edit), weight 1",
            "(chosen)",
        ],
    );

    scratch.write("model/member-2/tokenizer.json", "{}");
    scratch.refuses("info model", &["member-2/tokenizer.json is damaged"]);
}

#[test]
fn members_that_are_configs_are_trained_once_with_a_seed_each() {
    let scratch = toy::data();
    write_ensemble(&scratch, "members = ['toy.toml', 'toy.toml']");
    let run = "run together.toml --set train.max_steps=2";
    assert_says(
        &scratch.exits(0, run).err,
        &["member 2 of 2: toy-2", "for 2 steps"],
    );
    let weights =
        |member| scratch.bytes(&format!("runs/together/model/{member}/model.safetensors"));
    assert_ne!(weights("member-1"), weights("member-2"));
    assert!(!scratch.exits(0, run).err.contains("steps"));

    scratch.write("toy.toml", toy::CONFIG.replace("width = 32", "width = 16"));
    scratch.refuses(run, &["members/toy", "model.width was 32"]);
}

#[test]
fn an_ensemble_is_made_again_when_a_member_has_changed() {
    let scratch = toy::model();
    write_ensemble(&scratch, "members = ['model']");
    scratch.ok("run together.toml");
    assert_says(
        &scratch.exits(0, "run together.toml").err,
        &["already trained"],
    );
    fs::remove_dir_all(scratch.path("model")).unwrap();
    scratch.ok("run together.toml");

    scratch.copy_in(&repository("tests/fixtures/format-1/stacked"), "model");
    assert_says(&scratch.exits(0, "run together.toml").err, &["has changed"]);
    assert_eq!(
        scratch.bytes("runs/together/model/member-1/model.safetensors"),
        scratch.bytes("model/model.safetensors")
    );
}

#[test]
fn a_member_that_cannot_be_is_refused_before_any_is_trained() {
    let scratch = toy::data();
    scratch.copy_in(&repository("tests/fixtures/format-1/engine"), "engine");
    scratch.write("bad.toml", "train.epoch = 1");
    for (table, words) in [
        ("members = []", "`ensemble.members`"),
        ("members = ['toy.toml', 'nowhere']", "no such model folder"),
        ("members = ['toy.toml', 'nowhere.toml']", "nowhere.toml"),
        ("members = ['toy.toml', 'bad.toml']", "bad.toml:1"),
        ("members = ['toy.toml', 'engine']", "translation engine"),
        (
            "members = ['toy.toml', 'together.toml']",
            "among its own members",
        ),
        (
            "members = ['toy.toml']\nweights = [1, 1]",
            "together.toml:6",
        ),
        ("members = ['toy.toml']\nweights = [0]", "not all 0"),
    ] {
        write_ensemble(&scratch, table);
        scratch.refuses("run together.toml", &[words]);
    }
    assert!(!scratch.has("runs"));
}
