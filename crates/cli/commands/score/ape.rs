use std::path::PathBuf;

use anyhow::Result;
use postedit_pipeline::corpus::{Field, Form, Record};
use postedit_pipeline::metrics::{Case, Tokenize};
use postedit_pipeline::predictions::Corrections;
use postedit_pipeline::scores::{Tally, scorer_of};

use super::standings;
use crate::input::Decoding;
use crate::print;
use crate::table::{Style, Styling};

/// The segments that are scored at once. The first of them show the form of the text.
const BATCH: usize = 8192;

/// TER, BLEU and chrF of corrections or translations
///
/// The scores are sacreBLEU's, over the whole corpus and from 0 to 100, and come with their
/// signatures. Case counts, as in the post-editing shared tasks.
///
/// With --mt it also gives the score of doing nothing, and the segments that were modified, improved
/// and made worse. Each system is tested by paired bootstrap against doing nothing, or without --mt
/// against the first system.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit score ape --hyp test.ape --ref test.pe --mt test.mt
  postedit score ape --hyp ours.ape --hyp UNI_edit_PRIMARY --input test --errors --format latex")]
pub(crate) struct Args {
    /// A system's corrections, a segment on each line or as a submission; may be repeated
    #[arg(long, value_name = "FILE", required = true, num_args = 1..)]
    hyp: Vec<PathBuf>,

    /// The human post-edits; may be repeated, for several references
    #[arg(long = "ref", value_name = "FILE", required_unless_present = "input", num_args = 1..)]
    references: Vec<PathBuf>,

    /// The machine translation that was corrected
    #[arg(long, value_name = "FILE")]
    mt: Option<PathBuf>,

    /// Instead of those two: a prefix, or a TSV, CSV, JSON Lines or TMX file
    #[arg(long, value_name = "CORPUS", conflicts_with_all = ["references", "mt"])]
    input: Option<PathBuf>,

    /// Also count errors by class: inflection, order, missing, extra and wrong word
    #[arg(long)]
    errors: bool,

    /// Also count the characters that a post-editor would have to type
    #[arg(long)]
    effort: bool,

    /// Ignore letter case, as sacreBLEU's TER does by default
    #[arg(long)]
    ignore_case: bool,

    /// BLEU takes `tokenized` text as it is, and `raw` text through 13a [default: as --ref looks]
    #[arg(long, value_name = "FORM")]
    text: Option<Form>,

    /// For TER and BLEU: none, 13a, intl, zh, char or indic
    ///
    /// Without it, TER splits at spaces; but raw text in a script without spaces gets zh or char.
    #[arg(long, value_name = "NAME")]
    tokenize: Option<Tokenize>,

    /// Whether two ways to write a letter count as one [default: nfc; with --tokenize, none]
    #[arg(long, value_enum, value_name = "FORM")]
    normalize: Option<Normalization>,

    #[command(flatten)]
    styling: Styling,

    #[command(flatten)]
    decoding: Decoding,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Normalization {
    /// They do: text is composed first
    Nfc,
    /// They differ, as to sacreBLEU and the shared tasks' scorers
    None,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let files = [
            (Field::Mt, &self.mt),
            (Field::Pe, &self.references.first().cloned()),
        ];
        let corpus = self
            .decoding
            .open(self.input.as_deref(), &files, &[Field::Pe])?;
        let paths = self.hyp.iter().chain(self.references.iter().skip(1));
        let files = paths.map(|path| Corrections::open(path, self.decoding.encoding));
        let mut files = files.collect::<Result<Vec<_>, _>>()?;
        let (mut records, mut segments, mut tally) = (corpus.records()?, 0, None);
        loop {
            let batch: Vec<Record> = records.by_ref().take(BATCH).collect::<Result<_, _>>()?;
            let first = Vec::from_iter(batch.iter().filter_map(|it| it.pe.as_deref()));
            if batch.is_empty() {
                break;
            }
            let tally = tally.get_or_insert_with(|| self.tally(&first, corpus.has(Field::Mt)));
            segments += batch.len();
            let mut read = |file: &mut Corrections| {
                file.next(batch.len(), || Ok(segments + records.by_ref().count()))
            };
            let lines = files
                .iter_mut()
                .map(&mut read)
                .collect::<Result<Vec<_>, _>>()?;
            let (outputs, others) = lines.split_at(self.hyp.len());
            let references = first.iter().enumerate().map(|(index, &first)| {
                [first]
                    .into_iter()
                    .chain(others.iter().map(|lines| lines[index].as_str()))
                    .collect()
            });
            let mt = corpus
                .has(Field::Mt)
                .then(|| Vec::from_iter(batch.iter().map(|it| &*it.mt)));
            let outputs = outputs
                .iter()
                .map(|lines| lines.iter().map(String::as_str).collect());
            let rows = Vec::from_iter(mt.into_iter().chain(outputs));
            tally.add(
                &Vec::from_iter(references),
                &Vec::from_iter(rows.iter().map(Vec::as_slice)),
            )?;
        }
        files
            .into_iter()
            .try_for_each(|file| file.finish(segments))?;
        let ranked = tally.unwrap_or_else(|| self.tally(&[], false)).finish()?;
        match self.styling.style() {
            Style::Json => standings::print_json(&ranked),
            style => print::text(standings::tables(&ranked, style)),
        }
    }

    fn tally(&self, references: &[&str], has_mt: bool) -> Tally {
        let text = self.text.unwrap_or_else(|| Form::detect_all(references));
        let mut scorer = scorer_of(text, self.tokenize, references.iter().copied());
        scorer.normalize = self
            .normalize
            .map(|it| it == Normalization::Nfc)
            .or(scorer.normalize);
        if self.ignore_case {
            scorer.case = Case::Insensitive;
        }
        let names = Vec::from_iter(self.hyp.iter().map(|path| path.display().to_string()));
        let mut tally = Tally::new(scorer, text, has_mt, names.iter().map(String::as_str));
        (tally.errors, tally.effort) = (self.errors, self.effort);
        tally
    }
}
