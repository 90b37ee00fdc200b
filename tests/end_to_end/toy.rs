//! A language so small that a model learns its one mistake in a second: "file" is not "Feile".

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::scratch::Scratch;

const VERBS: [(&str, &str); 5] = [
    ("open", "öffne"),
    ("close", "schließe"),
    ("save", "speichere"),
    ("print", "drucke"),
    ("copy", "kopiere"),
];
const NOUNS: [(&str, &str); 6] = [
    ("file", "Datei"),
    ("page", "Seite"),
    ("list", "Liste"),
    ("line", "Zeile"),
    ("map", "Karte"),
    ("table", "Tabelle"),
];

pub(crate) const CONFIG: &str = r#"
[data]
train = "train"
dev = "dev"
test = ["test"]

[model]
width = 32
feed_forward = 64
heads = 2
encoder_layers = 1
decoder_layers = 1
vocabulary = 400
window = 64

[train]
epochs = 8
batch_tokens = 400
learning_rate = 0.01
warmup_steps = 5
validate_every = 1000
average = 0.9
validation_samples = 4

[search]
samples = 8
"#;

/// For tests that need a training to happen, but not to teach anything.
pub(crate) const BRIEFLY: &str = "--set train.max_steps=2 --set search.samples=2";

/// The source, MT and post-edit of one of 900 different segments.
pub(crate) fn triplet(number: usize) -> [String; 3] {
    let code = number * 227 % 900;
    let (verbs, nouns) = (
        [code % 5, code / 5 % 5].map(|i| VERBS[i]),
        [code / 25 % 6, code / 150].map(|i| NOUNS[i]),
    );
    let src = format!(
        "{} the {} and {} the {} .",
        verbs[0].0, nouns[0].0, verbs[1].0, nouns[1].0
    );
    let pe = format!(
        "{} die {} und {} die {} .",
        verbs[0].1, nouns[0].1, verbs[1].1, nouns[1].1
    );
    [src, pe.replace("Datei", "Feile"), pe]
}

/// A folder with `toy.toml` and its three corpora.
pub(crate) fn data() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("toy.toml", CONFIG);
    for (name, numbers) in [("train", 0..240), ("dev", 240..300), ("test", 300..340)] {
        for (side, suffix) in ["src", "mt", "pe"].iter().enumerate() {
            let lines = numbers.clone().map(|number| triplet(number)[side].clone());
            scratch.write_lines(&format!("{name}.{suffix}"), lines);
        }
    }
    scratch
}

/// The toy run is made once, for all tests to copy: its folder, and what it printed.
static RUN: LazyLock<(PathBuf, String)> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("toy-run");
    let _ = fs::remove_dir_all(&folder);
    let printed = data().ok(&format!("run toy.toml --out '{}'", folder.display()));
    (folder, printed)
});

/// [`data`], with the finished run in `runs/toy`, and what that run printed.
pub(crate) fn finished_run() -> (Scratch, &'static str) {
    let scratch = data();
    scratch.copy_in(&RUN.0, "runs/toy");
    (scratch, &RUN.1)
}

/// [`data`], with the trained model in `model`: far from where it was trained.
pub(crate) fn model() -> Scratch {
    let scratch = data();
    scratch.copy_in(&RUN.0.join("model"), "model");
    scratch
}

/// [`model`], with these (source, MT) in `in.src` and `in.mt`.
pub(crate) fn model_and_input(segments: &[(&str, &str)]) -> Scratch {
    let scratch = model();
    scratch.write_lines("in.src", segments.iter().map(|segment| segment.0));
    scratch.write_lines("in.mt", segments.iter().map(|segment| segment.1));
    scratch
}

pub(crate) const ON_TEST: &str = "--model model --src test.src --mt test.mt";
pub(crate) const ON_INPUT: &str = "--model model --src in.src --mt in.mt";

/// A source, and the MT that has the mistake.
pub(crate) const WRONG: (&str, &str) = (
    "open the file and save the page .",
    "öffne die Feile und speichere die Seite .",
);
pub(crate) const MENDED: &str = "öffne die Datei und speichere die Seite .";

/// Of every two segments with `Feile`, about one really speaks of a rasp. Only its source tells.
pub(crate) fn ambiguous(has_source: bool) -> Scratch {
    let scratch = Scratch::new();
    for (name, numbers) in [("train", 0..600), ("dev", 600..750), ("test", 750..900)] {
        let triplets = numbers.map(|number| {
            let [mut src, mt, mut pe] = triplet(number);
            if (number * 2_654_435_761).count_ones() % 2 == 0 {
                (src, pe) = (src.replace("file", "rasp"), mt.clone());
            }
            [if has_source { src } else { String::new() }, mt, pe]
        });
        let triplets = Vec::from_iter(triplets);
        for (side, suffix) in ["src", "mt", "pe"].into_iter().enumerate() {
            let lines = triplets.iter().map(|it| &it[side]);
            scratch.write_lines(&format!("{name}.{suffix}"), lines);
        }
    }
    scratch
}

/// The share of the test set's TER that the run in `run` has left.
pub(crate) fn errors_left(scratch: &Scratch) -> f64 {
    let scores = &scratch.json("run/results.json")["test"]["test"]["ape"];
    scores["ter"].as_f64().unwrap() / scores["do_nothing"]["ter"].as_f64().unwrap()
}

/// Writes a Moses system that prefers `Karte` for `map`, and also knows `Mappe`.
pub(crate) fn ambiguous_engine(scratch: &Scratch) -> &'static str {
    let pairs = [
        ("open", "öffne", 1.0),
        ("the", "die", 1.0),
        ("map", "Karte", 0.6),
        ("map", "Mappe", 0.4),
        ("maps", "Mappen", 1.0),
        (".", ".", 1.0),
    ];
    let line = |(source, target, p)| format!("{source} ||| {target} ||| {p} {p} {p} {p} ||| 0-0");
    scratch.write_lines("phrases", pairs.map(line));
    scratch.write(
        "moses.ini",
        "[mapping]\n0 T 0\n[distortion-limit]\n0\n[feature]\nUnknownWordPenalty\nWordPenalty\nDistortion\n\
         PhraseDictionaryMemory name=T num-features=4 path=phrases input-factor=0 output-factor=0\n\
         [weight]\nUnknownWordPenalty0= 1\nWordPenalty0= 0\nDistortion0= 1\nT= 0.1 0.1 0.1 0.1\n",
    );
    "moses.ini"
}
