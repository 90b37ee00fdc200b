use postedit_pipeline::config::Config;
use postedit_pipeline::presets;

use crate::scratch::{Scratch, assert_says, repository};
use crate::toy;

const TINY: &str = "--set model.width=16 --set model.heads=2 --set model.feed_forward=16";

#[test]
fn every_config_is_a_preset_that_means_what_its_file_does() {
    let (scratch, mut files, mut count) = (Scratch::new(), vec![repository("configs")], 0);
    let listed = scratch.ok("init");
    while let Some(file) = files.pop() {
        if let Ok(entries) = file.read_dir() {
            files.extend(entries.map(|entry| entry.unwrap().path()));
            continue;
        }
        let name = file
            .strip_prefix(repository("configs"))
            .unwrap()
            .with_extension("");
        let name = name.to_str().unwrap().replace('\\', "/");
        assert!(
            listed
                .lines()
                .any(|line| line.starts_with(&format!("{name} "))),
            "{name}"
        );
        scratch.ok(&format!("init {name} --output elsewhere/{count}.toml"));

        let mut set = ["data.train=a", "data.dev=b", "data.test=c"]
            .map(String::from)
            .to_vec();
        set.extend((name == "adapt" || name == "retune").then(|| "engine.path=d".into()));
        let entries = |path: &std::path::Path| {
            let mut config = Config::load(path, &set).unwrap();
            for member in &mut config.ensemble.members {
                let stem = member.file_stem().unwrap().to_str().unwrap();
                *member = stem.trim_start_matches("preset:").into();
            }
            config.entries()
        };
        let written = scratch.path(&format!("elsewhere/{count}.toml"));
        assert_eq!(entries(&written), entries(&file), "{name}");
        assert_eq!(
            entries(file.file_stem().unwrap().as_ref()),
            entries(&file),
            "{name}"
        );
        count += 1;
    }
    assert_eq!(presets::names().count(), count);
}

#[test]
fn the_quickstart_brings_its_data_and_can_be_run_again_from_what_it_leaves() {
    let scratch = Scratch::new();
    let brief = format!("{TINY} {} --set engine.kind=none", toy::BRIEFLY);
    scratch.ok(&format!("run quickstart {brief}"));
    assert_eq!(scratch.names(), ["runs"]);
    assert_eq!(
        scratch.json("runs/quickstart/results.json")["test"]["test"]["segments"],
        250
    );
    let again = scratch.exits(0, "run runs/quickstart/config.toml --out runs/quickstart");
    assert_says(&again.err, &["already trained"]);
}

#[test]
fn an_ensemble_preset_trains_the_presets_that_it_names() {
    let scratch = toy::data();
    let data = "--set data.train=train --set data.dev=dev";
    scratch.ok(&format!(
        "train preset:ensemble-pool {data} {TINY} {}",
        toy::BRIEFLY
    ));
    assert!(scratch.has("runs/ensemble-pool/members/edit-small-2/model"));
}

#[test]
fn a_file_wins_over_a_preset_and_init_never_replaces_one() {
    let scratch = Scratch::new();
    scratch.write("tagger", "train.epochs = 'mine'");
    scratch.refuses("run tagger", &["tagger:1"]);
    scratch.refuses("init online --output tagger", &["tagger", "exists"]);
    assert_eq!(scratch.read("tagger"), "train.epochs = 'mine'");
}

#[test]
fn a_misspelt_preset_is_refused_with_the_nearest() {
    let scratch = Scratch::new();
    for command in [
        "run quikstart",
        "init quikstart",
        "run configs/quickstart.toml",
    ] {
        scratch.refuses(command, &["`quickstart`", "postedit init"]);
    }
    scratch.write("a.toml", "extends = 'preset:nothing'");
    scratch.refuses("run a.toml", &["a.toml:1", "postedit init"]);
    scratch.refuses(
        "run quickstart --set data.dev=preset:other",
        &["preset:sample/dev"],
    );
    assert_eq!(scratch.names(), ["a.toml"]);
}
