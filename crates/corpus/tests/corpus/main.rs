//! The crate's promises, tested through its public interface.

mod annotations;
mod documents;
mod files;
mod guidance;
mod inputs;
mod labels;
mod submissions;
mod surveys;
mod text;
mod xliff;

use std::path::{Path, PathBuf};

use postedit_corpus::{Corpus, ReadOptions, Record, Result};
use proptest::test_runner::{Config, RngSeed};

/// A scratch folder.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }
}

fn load(path: impl AsRef<Path>, columns: &str) -> Result<Vec<Record>> {
    let mut options = ReadOptions::default();
    options.columns = columns.parse().unwrap();
    Corpus::open(path, &options)?.load()
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// Asserts that a result is an error that offers help and mentions each of the `parts`.
#[track_caller]
fn assert_refused<T>(result: Result<T, impl std::fmt::Display>, parts: &[&str]) {
    let Err(error) = result else {
        panic!("accepted; expected an error with {parts:?}");
    };
    let message = error.to_string();
    for part in parts.iter().chain(&["\nhelp: "]) {
        assert!(message.contains(part), "{part:?} is not in: {message}");
    }
}

fn seeded() -> Config {
    Config {
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Real data, which lies beside the repository. Only CI is sure to have it.
fn shared(path: &str) -> Option<PathBuf> {
    let data = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data");
    if !data.exists() {
        assert!(std::env::var_os("CI").is_none(), "{data:?} is missing");
        eprintln!("skipped: ../shared/data is absent");
        return None;
    }
    Some(data.join(path))
}
