use std::path::PathBuf;

use anyhow::Result;
use postedit_pipeline::Model;
use postedit_pipeline::corpus::Output;
use postedit_pipeline::effort::{Aid, Quote, Total};

use super::planned::Planned;
use crate::compute::Compute;
use crate::print;
use crate::table::{Style, Styling, Table};

/// Estimate what post-editing a job will cost, in edits and in time
///
/// Each segment gets the aid that is expected to leave the least to do: its MT, the model's
/// correction, a memory's match, or nothing. The costs are summed by bands, and the totals have
/// intervals that hold nine in ten jobs like the model's dev set.
///
/// Times need a model that was trained with `data.seconds = true`.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit data quote --model runs/mine/model --src new.src --mt new.mt
  postedit data quote --model runs/mine/model --input job.xlf --memory memory --segments aids.jsonl")]
pub(crate) struct Args {
    /// An online model, whose matches may be chosen [default: the model, if it is one]
    #[arg(long, value_name = "DIR")]
    memory: Option<PathBuf>,

    /// Also write each segment's aid, its text and its cost, as JSON Lines
    #[arg(long, value_name = "FILE")]
    segments: Option<PathBuf>,

    #[command(flatten)]
    styling: Styling,

    #[command(flatten)]
    planned: Planned,
}

impl Args {
    pub(crate) fn run(self, compute: &Compute) -> Result<()> {
        let output = self.segments.map(Output::create).transpose()?;
        let open = |path| -> Result<_> { Ok(Model::open(path, &compute.open_device()?)?) };
        let memory = self.memory.map(open).transpose()?;
        let judged = self
            .planned
            .judge(None, compute, |model, records, options| {
                model.costs(records, memory.as_ref(), options)
            })?;
        if let Some(mut output) = output {
            let lines = judged.results.iter().map(print::json_line);
            print::lines(&mut output, lines.collect::<Result<_>>()?)?;
            output.finish()?;
        }
        let quote = judged.model.quote(&judged.results)?;
        if quote.edits.interval.is_none() {
            note!("this model has no record of its errors on post-edits, so there is no interval");
        }
        match self.styling.style() {
            Style::Json => print::json(&quote),
            style => print::text(table(&quote).render(style)),
        }
    }
}

fn table(quote: &Quote) -> Table {
    let mut table = Table::new(2);
    let head = [
        "start from",
        "edits in 100 words",
        "segments",
        "words",
        "edits",
    ];
    table.row(head.into_iter().chain(quote.seconds.map(|_| "minutes")));
    let mut row = |texts: [String; 4], edits: String, minutes: Option<String>| {
        table.row(texts.into_iter().chain([edits]).chain(minutes));
    };
    let whole = |value: f64| format!("{value:.0}");
    let minutes = |seconds: f64| format!("{:.1}", seconds / 60.0);
    for band in &quote.bands {
        let aid = match band.aid {
            Aid::Match => "a match",
            Aid::Correction => "the correction",
            Aid::Mt => "the MT",
            _ => "nothing",
        };
        let rate = format!("{} to {}", band.rate[0], band.rate[1]);
        let texts = [
            aid.to_owned(),
            rate,
            band.segments.to_string(),
            band.words.to_string(),
        ];
        row(texts, whole(band.edits), band.seconds.map(minutes));
    }
    let segments: usize = quote.bands.iter().map(|it| it.segments).sum();
    let words: usize = quote.bands.iter().map(|it| it.words).sum();
    let all = [
        "all".to_owned(),
        String::new(),
        segments.to_string(),
        words.to_string(),
    ];
    row(
        all,
        whole(quote.edits.expected),
        quote.seconds.map(|it| minutes(it.expected)),
    );
    let range =
        |total: Total, show: fn(f64) -> String| Some(total.interval?.map(show).join(" to "));
    if let Some(edits) = range(quote.edits, whole) {
        let name = ["90% interval", "", "", ""].map(String::from);
        row(name, edits, quote.seconds.and_then(|it| range(it, minutes)));
    }
    table
}
