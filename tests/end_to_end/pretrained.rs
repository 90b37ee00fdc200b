//! Models on a pretrained encoder: one from a folder, or from a stand-in for the hub.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use crate::scratch::{Scratch, assert_says, repository};
use crate::toy;

const COMMIT: &str = "0123456789abcdef0123456789abcdef01234567";
const FROM_FOLDER: &str = "--set model.pretrained.folder=bert";

fn data() -> Scratch {
    let scratch = toy::data();
    scratch.copy_in(&repository("tests/fixtures/encoders/bert"), "bert");
    scratch
}

/// Serves the tiny BERT as `us/NAME`, by way of a redirect as the hub does. As `us/forged` it has
/// the wrong checksum, as `us/cut` it ends early, as `us/flaky` only its second half comes whole,
/// `old` has been renamed, `us/gated` wants a token, and under any name but `us/tiny` it is missing.
fn hub() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let request = Vec::from_iter(lines.take_while(|line| !line.is_empty()));
            let path = request[0].split(' ').nth(1).unwrap();
            let header = |name| {
                request
                    .iter()
                    .find_map(|it| it.strip_prefix(name)?.strip_prefix(": "))
            };
            let (mut head, mut body) = ("404 Not Found".to_owned(), Vec::new());
            match Vec::from_iter(path.split('/'))[1..] {
                ["old", "resolve", revision, file] => {
                    head = format!("307 Moved\r\nLocation: /us/tiny/resolve/{revision}/{file}");
                }
                ["us", "gated", ..] if header("authorization") != Some("Bearer hf_x") => {
                    head = "401 Unauthorized".to_owned();
                }
                [
                    "us",
                    name @ ("tiny" | "forged" | "cut" | "flaky" | "gated"),
                    "resolve",
                    "main" | "v1" | COMMIT,
                    file,
                ] => {
                    let etag = "0".repeat(if name == "forged" { 64 } else { 40 });
                    head = format!(
                        "302 Found\r\nLocation: /files/{name}/{file}\r\n\
                         X-Repo-Commit: {COMMIT}\r\nX-Linked-Etag: \"{etag}\""
                    );
                }
                ["files", _, file] => {
                    head = "200 OK".to_owned();
                    body = fs::read(repository("tests/fixtures/encoders/bert").join(file)).unwrap();
                }
                _ => {}
            }
            let mut length = body.len() + usize::from(path.starts_with("/files/cut"));
            if path.starts_with("/files/flaky") {
                let rest = body.split_off(length / 2);
                if header("range") == Some(&format!("bytes={}-", length / 2)) {
                    (head, length, body) = ("206 Partial Content".into(), rest.len(), rest);
                }
            }
            let head = format!("HTTP/1.1 {head}\r\nContent-Length: {length}\r\n");
            let answer = [head.as_bytes(), b"Connection: close\r\n\r\n", &body].concat();
            let _ = stream.write_all(&answer);
        }
    });
    address
}

/// The exit status of a training on the encoder `name`, and what it said.
fn train_on(scratch: &Scratch, hub: &str, name: &str, is_offline: bool) -> (Option<i32>, String) {
    let named = format!("--set model.pretrained.name={name} {}", toy::BRIEFLY);
    let mut command = scratch.command(&format!("train toy.toml --overwrite {named}"));
    command.env("HF_ENDPOINT", hub).env("NO_PROXY", "127.0.0.1");
    command.env("HF_HUB_CACHE", scratch.path("cache"));
    command
        .env("HF_HOME", scratch.path("home"))
        .env_remove("HF_TOKEN");
    command.env("HF_HUB_OFFLINE", u8::from(is_offline).to_string());
    let done = command.output().unwrap();
    (done.status.code(), String::from_utf8(done.stderr).unwrap())
}

#[test]
fn a_model_works_alone_and_can_be_trained_on_without_its_encoder() {
    let scratch = data();
    scratch.ok(&format!(
        "run toy.toml {FROM_FOLDER} --set model.pretrained.trim=true"
    ));
    scratch.copy_in(&scratch.path("runs/toy/model"), "model");
    for gone in ["bert", "runs"] {
        fs::remove_dir_all(scratch.path(gone)).unwrap();
    }
    scratch.write_lines("in.src", [toy::WRONG.0]);
    scratch.write_lines("in.mt", [toy::WRONG.1]);
    let corrected = scratch.ok(&format!("correct {}", toy::ON_INPUT));
    assert_eq!(corrected.trim_end(), toy::MENDED);
    assert_says(&scratch.ok("info model"), &["on bert"]);
    let recorded = &scratch.json("model/manifest.json")["network"]["pretrained"];
    assert_eq!(recorded["folder"], "");

    let again = format!("train toy.toml --set model.start=model {}", toy::BRIEFLY);
    scratch.refuses(&again, &["model.pretrained"]);
    scratch.ok(&format!(
        "{again} --overwrite --set model.pretrained.name=bert"
    ));

    // A config that mixes layers does not put a new mix under a tagger that never read one.
    let mixing = "extends = 'toy.toml'\nmodel.pretrained = { name = 'bert', mix_layers = true }";
    scratch.write("mixing.toml", mixing);
    for (asked, mixes) in [
        ("", false),
        ("--set model.pretrained.mix_layers=true", true),
    ] {
        let again = again.replace("toy.toml", "mixing.toml");
        scratch.ok(&format!("{again} --overwrite {asked}"));
        let manifest = scratch.json("runs/mixing/model/manifest.json");
        let recorded = &manifest["network"]["pretrained"]["mix_layers"];
        assert_eq!(*recorded == true, mixes);
    }
}

#[test]
fn an_encoder_is_downloaded_once_into_the_cache_of_the_hub() {
    let (scratch, hub) = (toy::data(), hub());
    let (status, said) = train_on(&scratch, &hub, "us/tiny", true);
    assert!(
        status == Some(1) && said.contains("HF_HUB_OFFLINE"),
        "{said}"
    );
    for is_offline in [false, true] {
        let (status, said) = train_on(&scratch, &hub, "us/tiny", is_offline);
        assert_eq!(status, Some(0), "{said}");
    }
    assert_eq!(scratch.read("cache/models--us--tiny/refs/main"), COMMIT);
    assert!(scratch.has(&format!(
        "cache/models--us--tiny/snapshots/{COMMIT}/config.json"
    )));
}

#[test]
fn a_download_follows_a_renaming_resumes_sends_the_token_and_records_its_commit() {
    let (scratch, hub) = (toy::data(), hub());
    fs::create_dir(scratch.path("home")).unwrap();
    scratch.write("home/token", "hf_x\n");
    for name in [
        "old",
        "us/flaky",
        "us/gated",
        "us/tiny --set model.pretrained.revision=v1",
    ] {
        let (status, said) = train_on(&scratch, &hub, name, false);
        assert_eq!(status, Some(0), "{said}");
        let manifest = scratch.json("runs/toy/model/manifest.json");
        assert_eq!(manifest["network"]["pretrained"]["revision"], COMMIT);
    }
    let pinned = format!("us/tiny --set 'model.pretrained.revision=\"{COMMIT}\"'");
    let (status, said) = train_on(&scratch, &hub, &pinned, true);
    assert_eq!(status, Some(0), "{said}");
}

#[test]
fn a_download_that_fails_is_named_and_leaves_no_file() {
    let (scratch, hub) = (toy::data(), hub());
    for (name, words) in [
        ("us/forged", "wrong checksum"),
        ("us/cut", "cannot get config.json"),
        ("us/absent", "404"),
        ("us/gated", "HF_TOKEN"),
        ("us/tiny --set model.pretrained.revision=v2", "404"),
        ("../bert", "no name on the hub"),
    ] {
        let (status, said) = train_on(&scratch, &hub, name, false);
        assert_eq!(status, Some(1), "{said}");
        assert_says(&said, &[words, "model.pretrained.folder"]);
        let folder = format!("cache/models--{}", name.replace('/', "--"));
        assert!(!scratch.has(&format!("{folder}/snapshots/{COMMIT}/config.json")));
    }
}

#[test]
fn settings_that_the_encoder_cannot_meet_are_refused() {
    let scratch = data();
    for (setting, words) in [
        ("model.pretrained.layers=3", "from 0 to 2"),
        ("model.pretrained.frozen_layers=3", "from 0 to 2"),
        ("model.window=200", "at most 163"),
        ("model.pretrained.folder=.", "no config.json"),
    ] {
        let arguments = format!("train toy.toml {FROM_FOLDER} --set {setting}");
        scratch.refuses(&arguments, &[words]);
    }
    scratch.refuses(
        "train toy.toml --set model.pretrained.trim=true",
        &["model.pretrained.name"],
    );
}

#[test]
fn a_folder_that_is_not_of_such_an_encoder_is_refused() {
    let scratch = data();
    let config = scratch.read("bert/config.json");
    for (old, new, words) in [
        ("\"bert\"", "\"t5\"", "`model_type` is \"t5\""),
        ("\"gelu\"", "\"relu\"", "`hidden_act`"),
        ("heads\": 2", "heads\": 0", "its heads"),
        (
            "\"vocab_size\": 133",
            "\"vocab_size\": 9",
            "without an embedding",
        ),
        ("\"hidden_size\": 16", "\"hidden_size\": 32", "[133, 32]"),
        ("layers\": 2", "layers\": 3", "is missing"),
        ("}", "", "config.json"),
    ] {
        scratch.write("bert/config.json", config.replace(old, new));
        scratch.refuses(&format!("train toy.toml {FROM_FOLDER}"), &[words, "help:"]);
    }
}
