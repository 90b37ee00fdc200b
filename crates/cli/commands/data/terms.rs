use std::path::PathBuf;

use anyhow::Result;
use postedit_pipeline::Model;
use postedit_pipeline::corpus::{Output, Record, Segment};
use postedit_pipeline::effort::{Context, Question};
use serde_json::json;

use super::planned::Planned;
use crate::compute::Compute;
use crate::print;

/// The last column's name makes it a term base to a glossary's reader, in which a row may be blank.
const HEADER: &str = "source\ttarget\tsuggestions\ttimes\tedits saved\texample of use";
const CONTEXTS: usize = 3;
/// The characters on each side of a phrase.
const AROUND: usize = 40;

/// List the source phrases of a job that are worth settling before it is translated
///
/// The model predicts which source words will be mistranslated: from a draft MT, or without one
/// from the source alone. Equal phrases are grouped, and come in the order in which an answer saves
/// the most edits for a character typed.
///
/// Fill in the column `target` as far down as you like, and give the file to `translate --terms` or
/// `correct --terms`.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit data terms --model runs/mine/model --src new.src --mt new.mt --output terms.tsv
  postedit data terms --model runs/mine/model --input job.xlf --limit 30")]
pub(crate) struct Args {
    /// The most phrases to list
    #[arg(long, value_name = "N", default_value_t = 100)]
    limit: usize,

    /// What to write
    #[arg(long, value_enum, default_value = "tsv")]
    format: Format,

    /// Where to write; a file appears only when it is complete
    #[arg(long, value_name = "FILE", default_value = "-")]
    output: PathBuf,

    /// For a simulation: post-edits, whose translation of each phrase --format jsonl then has
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    pe: Option<PathBuf>,

    #[command(flatten)]
    planned: Planned,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// A glossary to fill in
    Tsv,
    /// A line of JSON for each phrase, with all its contexts
    Jsonl,
    /// A line of JSON for each segment, with the difficulty of each source word
    Words,
}

impl Args {
    pub(crate) fn run(self, compute: &Compute) -> Result<()> {
        let mut output = Output::create(&self.output)?;
        let judged = self.planned.judge(self.pe, compute, Model::difficulty)?;
        let (model, job, options) = (&judged.model, &judged.job, &judged.options);
        let lines = if self.format == Format::Words {
            let line = |(record, difficulty): (&Record, &Vec<f32>)| {
                let words = Segment::new(&record.src, model.form_of(record, options)).words();
                print::json_line(&json!({"words": words, "difficulty": difficulty}))
            };
            job.iter()
                .zip(&judged.results)
                .map(line)
                .collect::<Result<_>>()?
        } else {
            let questions = model.questions(job, judged.results, self.limit, options)?;
            if questions.is_empty() {
                note!("no phrase of this job seems worth a question");
            }
            match self.format {
                Format::Jsonl => questions
                    .iter()
                    .map(print::json_line)
                    .collect::<Result<_>>()?,
                _ => [HEADER.to_owned()]
                    .into_iter()
                    .chain(questions.iter().map(|it| row(it, job)))
                    .collect(),
            }
        };
        print::lines(&mut output, lines)?;
        Ok(output.finish()?)
    }
}

/// Every cell starts with a letter or a digit, so a spreadsheet takes none for a formula.
fn row(question: &Question, job: &[Record]) -> String {
    let example = |Context {
                       segment,
                       start,
                       end,
                       ..
                   }: &Context| {
        let letters = Vec::from_iter(job[*segment].src.chars());
        let (from, to) = (
            start.saturating_sub(AROUND),
            letters.len().min(end + AROUND),
        );
        let [before, phrase, after] =
            [from..*start, *start..*end, *end..to].map(|it| String::from_iter(&letters[it]));
        let [head, tail] =
            [from > 0, to < letters.len()].map(|is_cut| if is_cut { "…" } else { "" });
        format!("{}: {head}{before}[{phrase}]{after}{tail}", segment + 1)
    };
    let examples = Vec::from_iter(question.contexts.iter().take(CONTEXTS).map(example));
    let cells = [
        question.source.clone(),
        String::new(),
        question.suggestions.join(" | "),
        question.contexts.len().to_string(),
        format!("{:.1}", question.saving),
        examples.join(" | "),
    ];
    cells
        .map(|cell| cell.replace(char::is_control, " "))
        .join("\t")
}
