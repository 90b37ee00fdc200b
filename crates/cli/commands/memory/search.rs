use std::ops::Range;
use std::path::PathBuf;

use anyhow::Result;
use clap::builder::RangedU64ValueParser;
use postedit_pipeline::corpus::{Field, Output, Purpose, Record};
use postedit_pipeline::{Match, MatchOptions, Occurrence};
use serde::Serialize;

use super::Folder;
use crate::input::{Decoding, Given, Input};
use crate::print;

/// Find the fuzzy matches of segments, or every entry that has a phrase
///
/// A match's score is one less its word edit distance, as a share of the longer source. Its
/// usefulness is the same score that its translation is expected to have beside yours; the memory
/// learns that from its own entries. Text without a source is found by the MT.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit memory search --model memory \"Open the file.\"
  postedit memory search --model memory --src new.src --mt new.mt --min 0.7 --limit 1
  postedit memory search --model memory --concordance \"page break\"")]
#[command(group = clap::ArgGroup::new("query").required(true))]
pub(crate) struct Args {
    #[command(flatten)]
    folder: Folder,

    /// One source segment
    #[arg(group = "query")]
    segment: Option<String>,

    /// Or a file with one on each line
    #[arg(long, value_name = "FILE", group = "query")]
    src: Option<PathBuf>,

    /// Its machine translation, which makes the estimates better
    #[arg(long, value_name = "FILE", requires = "src")]
    mt: Option<PathBuf>,

    /// Or a corpus: a prefix; TSV, CSV, JSON Lines, XLIFF or PO
    #[arg(long, value_name = "CORPUS", group = "query")]
    input: Option<PathBuf>,

    /// Or a phrase, or part of a word, to find on either side in any case; the newest come first
    #[arg(long, value_name = "PHRASE", group = "query", conflicts_with = "min")]
    concordance: Option<String>,

    /// The lowest score of a match, up to 1
    #[arg(long, value_name = "X", default_value_t = MatchOptions::default().least, value_parser = score)]
    min: f32,

    /// The most results for each query [default: 5 matches, or 20 entries of a concordance]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::from(1..=10_000))]
    limit: Option<usize>,

    /// What to write [default: jsonl for the segments of a file, and otherwise pretty]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// Where to write; a file appears only when it is complete
    #[arg(long, value_name = "FILE", default_value = "-")]
    output: PathBuf,

    #[command(flatten)]
    decoding: Decoding,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// For reading, with what differs or was found in [brackets]
    Pretty,
    /// A line of JSON for each segment, or for each entry of a concordance
    Jsonl,
}

#[derive(Serialize)]
struct Found<'a> {
    src: &'a str,
    matches: Vec<Match>,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let (model, mut options) = (self.folder.open()?, MatchOptions::default());
        (options.least, options.most) = (self.min, self.limit.unwrap_or(options.most));
        let has_file = self.src.is_some() || self.input.is_some();
        let is_json = self.format.map_or(has_file, |it| it == Format::Jsonl);
        let search = |segments: &[(&str, &str)]| -> Result<Vec<String>> {
            let all = segments.iter().zip(model.matches(segments, &options)?);
            let all = all.map(|(&(src, _), matches)| Found { src, matches });
            all.map(|it| {
                if is_json {
                    print::json_line(&it)
                } else {
                    Ok(it.pretty())
                }
            })
            .collect()
        };
        let mut output = Output::create(&self.output)?;
        if let Some(phrase) = &self.concordance {
            let found = model.concordance(phrase, self.limit.unwrap_or(20))?;
            if found.is_empty() {
                note!("no entry has that phrase");
            }
            let line = |it| {
                if is_json {
                    print::json_line(it)
                } else {
                    Ok(pretty(it))
                }
            };
            print::lines(&mut output, found.iter().map(line).collect::<Result<_>>()?)?;
        } else if let Some(segment) = &self.segment {
            print::lines(&mut output, search(&[(segment, "")])?)?;
        } else {
            let given = Given {
                input: self.input.clone(),
                files: vec![(Field::Src, self.src.clone()), (Field::Mt, self.mt.clone())],
                required: &[Field::Src],
                purpose: Purpose::Editing,
            };
            let search =
                |all: &[Record]| search(&Vec::from_iter(all.iter().map(|it| (&*it.src, &*it.mt))));
            let input = Input::check(given.open(&self.decoding)?, None)?;
            input.drive("searching", search, |lines| {
                print::lines(&mut output, lines)
            })?;
        }
        Ok(output.finish()?)
    }
}

impl Found<'_> {
    fn pretty(&self) -> String {
        let mut text = format!("{}\n", self.src);
        for Match {
            score,
            usefulness,
            entry,
            differences,
            ..
        } in &self.matches
        {
            let places = Vec::from_iter(differences.iter().map(|it| it.match_start..it.match_end));
            let (src, pe) = match entry.src.is_empty() {
                true => ("(no source)".to_owned(), bracketed(&entry.pe, &places)),
                false => (bracketed(&entry.src, &places), entry.pe.clone()),
            };
            // Rounded down, so that only an exact match has 100.
            let (score, useful) = ((100.0 * score + 1e-3).floor(), 100.0 * usefulness);
            text += &format!("  match  {score:3}%  {src}\n  useful {useful:3.0}%  {pe}\n");
        }
        print::shown(
            &(text
                + if self.matches.is_empty() {
                    "  no match\n"
                } else {
                    ""
                }),
        )
    }
}

fn pretty(
    Occurrence {
        entry,
        in_src,
        in_pe,
        ..
    }: &Occurrence,
) -> String {
    let sides = [bracketed(&entry.src, in_src), bracketed(&entry.pe, in_pe)];
    print::shown(&(sides.join("\n").trim_start().to_owned() + "\n"))
}

/// `places` are in order, in Unicode code points.
fn bracketed(text: &str, places: &[Range<usize>]) -> String {
    let mut chars = Vec::from_iter(text.chars());
    for place in places.iter().rev() {
        chars.insert(place.end, ']');
        chars.insert(place.start, '[');
    }
    String::from_iter(chars)
}

fn score(text: &str) -> Result<f32, &'static str> {
    let score = text.parse().ok().filter(|it| (0.0..=1.0).contains(it));
    score.ok_or("give a number from 0 to 1, such as 0.7")
}
