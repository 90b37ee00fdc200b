use std::fs;

use postedit_pipeline::config::Config;

use crate::scratch::{Scratch, repository};
use crate::toy;

const ANY_DATA: [&str; 2] = ["data.train=train", "data.dev=dev"];

fn load(path: &std::path::Path, assignments: &[&str]) -> Config {
    Config::load(
        path,
        &Vec::from_iter(assignments.iter().map(|text| text.to_string())),
    )
    .unwrap()
}

fn with_any_data(mut config: Config) -> Config {
    config.data = Config::default().data;
    config
}

#[test]
fn the_reference_has_every_key_with_its_real_default() {
    fn keys(prefix: &str, table: &toml::Table) -> Vec<String> {
        let below = |(name, value): (&String, &toml::Value)| match value.as_table() {
            Some(table) => keys(&format!("{prefix}{name}."), table),
            None => vec![format!("{prefix}{name}")],
        };
        table.iter().flat_map(below).collect()
    }
    let text = fs::read_to_string(repository("configs/reference.toml")).unwrap();
    let defaults = Config::default().entries();
    let mut written = keys("", &text.parse().unwrap());
    written.sort();
    assert_eq!(written, Vec::from_iter(defaults.keys().cloned()));
    assert_eq!(toml::from_str::<Config>(&text).unwrap().entries(), defaults);
}

#[test]
fn the_defaults_are_edit_small() {
    let small = load(&repository("configs/edit-small.toml"), &ANY_DATA);
    assert_eq!(with_any_data(small).entries(), Config::default().entries());
}

#[test]
fn every_shipped_config_runs_from_another_folder() {
    let scratch = toy::data();
    for side in ["src", "mt", "pe"] {
        scratch.write_lines(
            &format!("few.{side}"),
            scratch.read(&format!("dev.{side}")).lines().take(6),
        );
    }
    // Ensembles share their members, so that each is trained once.
    let data =
        "--set data.train=train --set data.dev=few --set data.test=few --set ensemble.runs=members";
    let tiny = "--set model.width=16 --set model.heads=2 --set model.feed_forward=16 \
                --set train.accumulate=1 --set train.batch_tokens=400 --set engine.tune.rounds=0";
    scratch.copy_in(&repository("tests/fixtures/encoders/bert"), "bert");
    scratch.copy_in(&repository("tests/fixtures/translator"), "t5");
    scratch.copy_in(&repository("tests/fixtures/format-1/engine"), "general");
    let mut configs = vec![repository("configs")];
    while let Some(config) = configs.pop() {
        if let Ok(entries) = config.read_dir() {
            configs.extend(entries.map(|entry| entry.unwrap().path()));
            continue;
        }
        // Tiny models stand in for the user's engine, and for those that would be downloaded.
        let start = if config.ends_with("adapt.toml") || config.ends_with("retune.toml") {
            "--set engine.path=general"
        } else if config.ends_with("seq2seq.toml") {
            "--set model.pretrained.folder=t5 --set engine.pair=en-de"
        } else if ["best-gpu.toml", "neural-cpu.toml", "neural-gpu.toml"]
            .iter()
            .any(|it| config.ends_with(it))
        {
            // Their members include some that need the stand-in, and `--set` reaches them all.
            "--set model.pretrained.folder=bert --set model.pretrained.frozen_layers=1 \
             --set ensemble.runs=on-bert"
        } else if load(&config, &ANY_DATA).model.network.pretrained.is_set() {
            "--set model.pretrained.folder=bert --set model.pretrained.frozen_layers=1"
        } else {
            ""
        };
        scratch.ok(&format!(
            "run '{}' {data} {tiny} {start} {}",
            config.display(),
            toy::BRIEFLY
        ));
        assert!(scratch.has(&format!(
            "runs/{}/results.json",
            config.file_stem().unwrap().display()
        )));
    }
}

#[test]
fn a_path_starts_from_the_file_that_holds_it_or_else_from_the_working_folder() {
    let scratch = Scratch::new();
    scratch.write(
        "base/base.toml",
        "data.train = 'a'\ndata.dev = 'b'\ntrain.epochs = 3\ntrain.seed = 5",
    );
    scratch.write(
        "mine/mine.toml",
        "extends = '../base/base.toml'\ndata.dev = 'c'\ntrain.epochs = 4",
    );
    let config = load(
        &scratch.path("mine/mine.toml"),
        &["data.test=[d, 2016]", "train.seed=6"],
    );
    let (root, here) = (
        scratch.path("").canonicalize().unwrap(),
        fs::canonicalize(".").unwrap(),
    );
    assert_eq!(
        (config.data.train, config.data.dev),
        (root.join("base/a"), root.join("mine/c"))
    );
    assert_eq!(config.data.test, [here.join("d"), here.join("2016")]);
    assert_eq!((config.train.epochs, config.train.seed), (4, 6));
}

#[test]
fn a_misspelt_key_is_refused_with_its_line_and_the_nearest_right_key() {
    let scratch = Scratch::new();
    for (table, key, meant) in [
        ("train", "epoch", "train.epochs"),
        ("train", "learning-rate", "train.learning_rate"),
        ("trian", "epochs", "train.epochs"),
        ("train", "dropout", "model.dropout"),
        ("Model", "Width", "model.width"),
        ("engine.search", "stack", "engine.search.stack_size"),
        ("data", "extends", "extends"),
    ] {
        scratch.write("a.toml", format!("# mine\n[{table}]\n{key} = 1\n"));
        scratch.refuses(
            "run a.toml",
            &["a.toml:3", &format!("did you mean `{meant}`")],
        );
    }
    scratch.write("a.toml", "");
    scratch.refuses(
        "train a.toml --set model.widht=3",
        &["--set model.widht=3", "`model.width`"],
    );
    assert_eq!(scratch.names(), ["a.toml"]);
}

#[test]
fn a_bad_value_is_refused_with_its_line() {
    let scratch = Scratch::new();
    for (line, words) in [
        ("train.epochs = 'many'", "`train.epochs` cannot be"),
        ("train.epochs = -1", "`train.epochs` cannot be"),
        ("train.learning_rate = nan", "learning_rate"),
        ("model.kind = 'magic'", "`edit`"),
        ("model.dropout = 1.5", "dropout"),
        ("search.samples = 0", "search.samples"),
        ("tune.cautions = []", "tune.cautions"),
        ("engine.lm_order = 0", "engine.lm_order"),
        ("engine.kind = 'command'", "engine.command"),
        ("train.epochs == 3", "TOML"),
        ("extends = 'nothing.toml'", "nothing.toml"),
        ("extends = 'a.toml'", "extends itself"),
    ] {
        scratch.write(
            "a.toml",
            format!("data.train = 'a'\ndata.dev = 'b'\n{line}\n"),
        );
        scratch.refuses("run a.toml", &["a.toml:3", words]);
    }
    scratch.write("a.toml", "");
    scratch.refuses("run a.toml", &["--set data.train=PREFIX"]);
}

#[test]
fn a_config_saved_on_windows_means_the_same() {
    let scratch = toy::data();
    let text = format!("\u{feff}{}", toy::CONFIG.replace('\n', "\r\n"));
    scratch.write("utf8.toml", &text);
    scratch.write(
        "utf16.toml",
        Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)),
    );
    let entries = |name| load(&scratch.path(name), &[]).entries();
    assert_eq!(entries("utf8.toml"), entries("toy.toml"));
    assert_eq!(entries("utf16.toml"), entries("toy.toml"));
}

#[test]
fn a_config_that_was_changed_in_rust_is_checked_before_the_work_starts() {
    use postedit_pipeline::device::{Device, DeviceChoice};
    use postedit_pipeline::experiment::{Experiment, Start};

    let scratch = toy::data();
    let mut config = load(&scratch.path("toy.toml"), &[]);
    config.tune.cautions.clear();
    let device = Device::open(&DeviceChoice::Cpu).unwrap();
    let opened = Experiment::open(config, &scratch.path("run"), Start::Fresh, device);
    assert!(
        opened
            .err()
            .unwrap()
            .fault()
            .problem
            .contains("`tune.cautions`")
    );
    assert!(!scratch.has("run"));
}
