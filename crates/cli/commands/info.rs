use std::path::PathBuf;

use anyhow::Result;
use postedit_pipeline::{Manifest, Thresholds, Tuning};

use crate::table::Table;
use crate::{print, scoreboard};

/// Check a model folder and say what it is
///
/// Checks each file against its checksum, and shows the model's kind and size, what each caution did
/// on dev, its thresholds and its dev scores.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  postedit info runs/quickstart/model")]
pub(crate) struct Args {
    /// A model folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// Write the manifest as JSON instead
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let manifest = Manifest::open(&self.folder)?;
        let rows = manifest.kind.describe(&self.folder)?;
        if self.json {
            return print::json(&manifest);
        }
        print::text(facts(&manifest, rows))?;
        if let Some(tuning) = manifest
            .tuning
            .as_ref()
            .filter(|tuning| !tuning.trials.is_empty())
        {
            print::text(format_args!("\n{}", trials(tuning)))?;
        }
        print::text(format_args!(
            "\n{}",
            scoreboard::sets(&[("dev", &manifest.dev)])
        ))
    }
}

/// The last line of a training: where the model is, and whether it will edit.
#[cfg(feature = "train")]
pub(super) fn whereabouts(folder: &std::path::Path, manifest: &Manifest) -> String {
    match manifest.tuning.as_ref().filter(|tuning| corrects(tuning)) {
        Some(tuning) => format!(
            "The model is {}; {}.\n",
            folder.display(),
            scoreboard::verdict(tuning)
        ),
        None => format!("The model is {}.\n", folder.display()),
    }
}

fn facts(manifest: &Manifest, rows: Vec<[String; 2]>) -> Table {
    let mut table = Table::new(2);
    rows.into_iter().for_each(|row| table.row(row));
    if let Some(storage) = manifest.weights {
        table.row(["exported", &format!("with weights stored as {storage}")]);
    }
    let bytes: u64 = manifest.files.values().map(|file| file.bytes).sum();
    table.row([
        "files",
        &format!(
            "{}, {:.1} MB, all intact",
            manifest.files.len(),
            bytes as f64 / 1e6
        ),
    ]);
    let Manifest {
        trained_on,
        text,
        postedit,
        ..
    } = manifest;
    let imported = manifest.kind.network().and_then(|it| it.imported.as_ref());
    match imported.is_some_and(|it| it.score.is_none()) {
        true => table.row(["imported", &format!("by Postedit {postedit}")]),
        false => table.row([
            "trained",
            &format!("on {trained_on} segments of {text} text, by Postedit {postedit}"),
        ]),
    }
    if let Some(tuning) = &manifest.tuning {
        if corrects(tuning) {
            table.row(["correcting", &scoreboard::verdict(tuning)]);
        }
        if let Some(sampled) = &tuning.sampled {
            let search = match manifest.kind.has_nbest() {
                true => format!("with a beam of {}", tuning.search.beam),
                false => format!("with {} samples", tuning.search.samples),
            };
            table.row([search, thresholds(sampled)]);
        }
        if let Some(stacked) = &tuning.stacked {
            table.row(["with the stack", &thresholds(stacked)]);
        }
        table.row(["tagger alone", &thresholds(&tuning.tagger)]);
        if let Some(name) = &tuning.translator {
            table.row(["translator", name]);
        }
        for variant in &tuning.variants {
            let label = variant.label.iter().map(|label| format!("as {label}"));
            let with = Some(variant.sources).filter(|it| *it != Default::default());
            let name = Vec::from_iter(label.chain(with.map(|it| format!("with {it}")))).join(" ");
            let own = &variant.tuning;
            let tags = thresholds(&own.sampled.or(own.stacked).unwrap_or(own.tagger));
            table.row([
                name,
                match own.caution {
                    Some(caution) => format!("caution {caution}; {tags}"),
                    None if corrects(own) => format!("no edits; {tags}"),
                    None => tags,
                },
            ]);
        }
    }
    if let Some(gate) = &manifest.gate {
        let (segments, corrections) = gate.size();
        let size = format!("calibrated on {segments} segments and {corrections} corrections");
        table.row(["gate", &size]);
    }
    table
}

/// A corrector has cautions that were tried, unless dev had no post-edits.
fn corrects(tuning: &Tuning) -> bool {
    tuning.sampled.is_some() || tuning.caution.is_some() || !tuning.trials.is_empty()
}

fn thresholds(thresholds: &Thresholds) -> String {
    let kinds = [
        ("words", thresholds.words),
        ("gaps", thresholds.gaps),
        ("source words", thresholds.source),
    ];
    let known: Vec<String> = kinds
        .iter()
        .filter_map(|&(kind, at)| Some(format!("{:.3} for {kind}", at?)))
        .collect();
    if known.is_empty() {
        "sentence scores only".to_owned()
    } else {
        format!("BAD from {}", known.join(", "))
    }
}

fn trials(tuning: &Tuning) -> Table {
    let mut table = Table::new(1);
    let chrf = tuning
        .trials
        .iter()
        .any(|it| it.chrf.is_some())
        .then_some("dev chrF");
    let safe = chrf.map_or("BLEU safe", |_| "chrF and BLEU safe");
    let head = ["caution", "dev TER", "dev BLEU"].into_iter().chain(chrf);
    table.row(head.chain(["TER gain significant", safe]));
    for trial in &tuning.trials {
        let chosen = if tuning.caution == Some(trial.caution) {
            " (chosen)"
        } else {
            ""
        };
        let [helps, harmless] =
            [trial.helps, trial.harmless].map(|yes| if yes { "yes" } else { "no" });
        let scores = [trial.ter, trial.bleu].into_iter().chain(trial.chrf);
        let cells = [format!("{}{chosen}", trial.caution)].into_iter();
        let cells = cells.chain(scores.map(|score| format!("{score:.2}")));
        table.row(cells.chain([helps, harmless].map(str::to_owned)));
    }
    table
}
