//! The model card: what a model learned from, what it scored, and where it should not be trusted.

use std::path::{Path, PathBuf};

use postedit_core::json;
use postedit_model::Manifest;
use postedit_model::scores::{QeScores, TextScores};
use postedit_neural::Storage;
use serde_json::Value;

use crate::source::Source;

pub(crate) const FILE: &str = "README.md";

const USING_A_FOLDER: &str = "\
```sh
postedit correct  --model . --src new.src --mt new.mt
postedit estimate --model . --src new.src --mt new.mt
postedit serve    --model .
```

From Rust, `postedit_pipeline::Model::open` opens this folder.";

const USING_GRAPHS: &str = "\
```sh
pip install onnxruntime tokenizers
python example.py new.src new.mt           # one corrected line for each line
python example.py new.src new.mt --tags    # JSON Lines: tags, spans and HTER
python check.py                            # this runtime against Postedit's own answers
```

```python
from postedit_onnx import Model

model = Model.open(\".\")
model.correct([\"Open the file .\"], [\"Öffnen Sie der Datei .\"])
```

[PORTING.md](PORTING.md) describes the graphs, the search, and the handling of raw text.";

pub(crate) struct Card<'a> {
    source: &'a Source,
    manifest: &'a Manifest,
    /// Those of its form, beside the model's own.
    limits: Vec<String>,
}

impl<'a> Card<'a> {
    pub(crate) fn of_folder(source: &'a Source) -> String {
        Self::text(source, Vec::new(), USING_A_FOLDER)
    }

    pub(crate) fn of_graphs(source: &'a Source, differences: &[String]) -> String {
        let guidance = "Glossaries and markup need Postedit itself.".to_owned();
        Self::text(source, [differences, &[guidance]].concat(), USING_GRAPHS)
    }

    fn text(source: &'a Source, limits: Vec<String>, using: &str) -> String {
        let card = Self {
            source,
            manifest: &source.manifest,
            limits,
        };
        let parts = [
            "# A Postedit model",
            &card.summary(),
            "## Use",
            using,
            "## Data",
            &list(card.data()),
            "## Dev scores",
            &card.scores().join("\n\n"),
            "## Limits",
            &list(card.limits()),
            "## Network",
            &format!("```json\n{:#}\n```\n", source.kind()),
        ];
        parts.join("\n\n")
    }

    fn summary(&self) -> String {
        let tuning = self.manifest.tuning.as_ref();
        let task = match tuning.and_then(|tuning| tuning.caution) {
            Some(caution) => format!("corrects it, with a caution of {caution}"),
            None => "by default leaves it as it is: no correction was shown to help".to_owned(),
        };
        format!(
            "Given a source and its machine translation (MT), it estimates the quality of the MT \
             and {task}. It was trained by Postedit {}, and its weights are stored as {}.",
            self.manifest.postedit, self.source.storage
        )
    }

    fn data(&self) -> Vec<String> {
        let Manifest {
            trained_on, text, ..
        } = self.manifest;
        let settings = settings_of_run(self.source).unwrap_or_default();
        let named = |key: &str| settings[key].as_str().and_then(corpus_name);
        let [train, dev] = ["data.train", "data.dev"]
            .map(|key| named(key).map_or_else(String::new, |name| format!(", from `{name}`")));
        let tuned_on = self.manifest.dev.segments;
        let labels = match &self.manifest.labels[..] {
            [] => String::new(),
            labels => format!(" Its corpora had the labels {labels:?}; the first is the default."),
        };
        vec![
            format!("Trained on {trained_on} segments of {text} text{train}.{labels}"),
            format!("Tuned and scored on {tuned_on} segments{dev}."),
            "The vocabulary, and any aligner, hold words of the training text. Share the model \
             only where that text's licence and confidentiality allow."
                .to_owned(),
        ]
    }

    fn scores(&self) -> Vec<String> {
        let (dev, mut parts) = (&self.manifest.dev, Vec::new());
        if let Some(ape) = &dev.ape {
            let row =
                |name,
                 TextScores {
                     ter, bleu, chrf, ..
                 }| { format!("\n| {name} | {ter:.2} | {bleu:.2} | {chrf:.2} |") };
            let before = ape.baseline.as_ref();
            let untouched = before.map(|it| row("The MT as it is", it.do_nothing));
            let head = "| | TER | BLEU | chrF |\n|---|--:|--:|--:|".to_owned();
            parts.push(head + &untouched.unwrap_or_default() + &row("Corrected", ape.system));
            parts.extend(before.map(|it| {
                let (changes, p) = (it.changes, it.p_values.ter);
                format!(
                    "It changed {} segments: {} for the better, and {} for the worse. For the \
                     difference in TER, p = {p:.3}.",
                    changes.modified, changes.improved, changes.worse
                )
            }));
        }
        let estimates = match (&dev.qe, &dev.tagger) {
            (Some(full), Some(alone)) => vec![("Estimates", full), ("With `--samples 0`", alone)],
            (only, _) => Vec::from_iter(only.as_ref().map(|scores| ("Estimates", scores))),
        };
        if !estimates.is_empty() {
            let kind = estimates[0].1.score_kind.unwrap_or_default();
            let head = format!(
                "| | Word F1-mult | Word MCC | Gap MCC | {kind} Pearson | {kind} Spearman |\n\
                 |---|--:|--:|--:|--:|--:|"
            );
            parts.push(head + &String::from_iter(estimates.into_iter().map(qe_row)));
        }
        parts.push(match self.source.storage {
            _ if parts.is_empty() => "There are none: dev had no labels.".to_owned(),
            Storage::F32 => "Its settings were tuned on dev, so these flatter it.".to_owned(),
            storage => format!(
                "Its settings were tuned on dev, so these flatter it. They were measured before \
                 the weights were stored as {storage}."
            ),
        });
        parts
    }

    fn limits(&self) -> Vec<String> {
        let mut limits = vec![
            "It knows one pair of languages, one field and the errors of one engine. On any \
             other MT it can do harm: score it on post-edits of that MT first."
                .to_owned(),
            "It sees one segment at a time, and learns what post-editors changed, with their \
             habits and biases. An `OK` does not show that a word is right."
                .to_owned(),
        ];
        if let Some(window) = self.source.kind()["network"]["window"].as_u64() {
            limits.push(format!(
                "A source or MT of more than {window} subwords is read in pieces."
            ));
        }
        limits.extend_from_slice(&self.limits);
        limits
    }
}

fn qe_row((name, scores): (&str, &QeScores)) -> String {
    let figures = [
        scores.words.map(|words| words.f1_mult),
        scores.words.map(|words| words.mcc),
        scores.gaps.map(|gaps| gaps.mcc),
        scores.sentences.and_then(|sentences| sentences.pearson),
        scores.sentences.and_then(|sentences| sentences.spearman),
    ];
    let cells = figures.map(|figure| figure.map_or("-".to_owned(), |it| format!("{it:.3}")));
    format!("\n| {name} | {} |", cells.join(" | "))
}

fn list(items: Vec<String>) -> String {
    format!("- {}", items.join("\n- "))
}

fn settings_of_run(source: &Source) -> Option<Value> {
    let record = source.run()?.join("experiment.json");
    Some(json::read(&record).ok()?["settings"].take())
}

/// The last two steps of a path tell a corpus without giving away where it is kept.
fn corpus_name(path: &str) -> Option<String> {
    let steps: Vec<_> = Path::new(path).iter().filter(|s| *s != "..").collect();
    let name = PathBuf::from_iter(&steps[steps.len().saturating_sub(2)..]);
    let name = name.to_str().filter(|name| !name.is_empty())?;
    Some(name.replace(|c: char| c == '`' || c.is_control(), " "))
}
