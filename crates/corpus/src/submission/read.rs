//! Finding a submission's files, and holding them to their year's rules.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use postedit_files::is_repeatable;

use super::archive::{is_zip, unzip};
use super::rows::Rows;
use super::{Predictions, Shape, check_year, header_lines};
use crate::text::split;
use crate::{
    Corpus, Encoding, Error, Fault, Field, Layout, Lines, ReadOptions, Record, Result, Tag,
    TagReader,
};

/// Whether a path is a folder, a zip, or a file whose first row has a submission's columns, and
/// so not plain lines of predictions. Pipes are never opened.
pub fn is_submission(path: impl AsRef<Path>) -> bool {
    let path = path.as_ref();
    let has_rows = || {
        let mut lines = Lines::open(path, Encoding::default())
            .ok()?
            .take(4)
            .flatten();
        Shape::of(&lines.find(|line| !is_size(line))?)
    };
    is_repeatable(path) && (path.is_dir() || is_zip(path) || has_rows().is_some())
}

/// Reads a submission of any year, for scoring: a file, a zip, or a folder of one system's files.
/// With a test set, its segments and words are checked against that.
pub fn read(path: impl AsRef<Path>, test: Option<&[Record]>) -> Result<Predictions> {
    read_pair(path, test, None)
}

/// As [`read`], of one of the language pairs of a multilingual submission.
pub fn read_pair(
    path: impl AsRef<Path>,
    test: Option<&[Record]>,
    pair: Option<&str>,
) -> Result<Predictions> {
    read_for(path.as_ref(), None, test, pair)
}

/// The language pairs that a submission's rows name, in lower case.
pub fn pairs(path: impl AsRef<Path>) -> Result<BTreeSet<String>> {
    let mut pairs = BTreeSet::new();
    for file in files_in(path.as_ref())?
        .iter()
        .filter(|it| is_submission(it))
    {
        for line in open(file, None)? {
            let line = line?;
            if Shape::of(&line).is_some_and(|shape| shape.columns()[0] == "PAIR") {
                pairs.extend(line.split('\t').next().map(str::to_ascii_lowercase));
            }
        }
    }
    Ok(pairs)
}

/// As [`read`], but the submission must also be what that year's scorer expects: its columns,
/// header lines, file names and metadata, in plain UTF-8.
pub fn check(path: impl AsRef<Path>, year: u16, test: &[Record]) -> Result<Predictions> {
    check_pair(path, year, test, None)
}

/// As [`check`], of one of the language pairs of a multilingual submission.
pub fn check_pair(
    path: impl AsRef<Path>,
    year: u16,
    test: &[Record],
    pair: Option<&str>,
) -> Result<Predictions> {
    check_year(year).map_err(|fault| fault.in_file(&path))?;
    read_for(path.as_ref(), Some(year), Some(test), pair)
}

fn read_for(
    path: &Path,
    year: Option<u16>,
    test: Option<&[Record]>,
    pair: Option<&str>,
) -> Result<Predictions> {
    let takes_plain = path.is_dir() || matches!(year, Some(2019 | 2024));
    let is_plain = |file: &PathBuf| !is_submission(file) && takes_plain;
    let (plain, tabular): (Vec<_>, Vec<_>) = files_in(path)?.into_iter().partition(is_plain);
    let mut rows = Rows::new(test, pair);
    for file in &tabular {
        read_rows(open(file, year)?, year, &mut rows)?;
    }
    let mut predictions = rows.finish().map_err(|fault| fault.in_file(path))?;
    for file in &plain {
        if year == Some(2024) {
            predictions.corrections = Some(plain_lines(file, test)?);
            continue;
        }
        if let Some(year) = year.filter(|&year| year != 2019) {
            let problem = format!("this is not a submission of {year}");
            return Err(
                Fault::new(problem, "only QE in 2019 and APE in 2024 took plain lines")
                    .in_file(file),
            );
        }
        read_plain(file, test, &mut predictions)?;
    }
    if predictions == Predictions::default() {
        let help = "give a submission's file, its zip, or the folder that holds it";
        let pair = pair.map(|pair| format!(" for {pair}")).unwrap_or_default();
        return Err(Fault::new(format!("there are no predictions{pair} here"), help).in_file(path));
    }
    Ok(predictions)
}

/// Subfolders are left out: they hold what is also in the zips. A file stands for itself.
fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    if !folder.is_dir() {
        return Ok(vec![folder.to_owned()]);
    }
    let entries = folder
        .read_dir()
        .map_err(|cause| Error::read(folder, cause))?;
    let is_part = |path: &PathBuf| {
        path.is_file() && (name(path).starts_with("predictions") || is_submission(path))
    };
    let mut files: Vec<_> = entries
        .flatten()
        .map(|e| e.path())
        .filter(is_part)
        .collect();
    files.sort();
    Ok(files)
}

fn read_rows(mut lines: Lines, year: Option<u16>, rows: &mut Rows) -> Result<()> {
    let path = lines.path().to_owned();
    if year.is_some() && !lines.is_plain_utf8() {
        let problem = "the official scorers read neither UTF-16 nor a byte-order mark";
        return Err(Fault::new(problem, "save the file as plain UTF-8").in_file(path));
    }
    rows.start_file();
    let (mut sizes, mut shape) = (0, None);
    while let Some(line) = lines.next_line()? {
        if shape.is_none() && is_size(line) {
            sizes += 1;
        } else if year.is_some() || !line.trim().is_empty() {
            let known = shape.map_or_else(|| recognise(line, sizes, year), Ok);
            let added = known.and_then(|known| {
                shape = Some(known);
                let kind = rows.add(known, line)?;
                rows.has_eos |= known == Shape::PairWord && sizes == 3;
                let year = year.filter(|_| known != Shape::PairWord || !kind.is_empty());
                year.map_or(Ok(()), |year| check_name(&path, year, known, &kind))
            });
            added.map_err(|fault| lines.error(fault))?;
        }
    }
    Ok(())
}

fn recognise(row: &str, sizes: usize, year: Option<u16>) -> Result<Shape, Fault> {
    let shape = Shape::of(row).ok_or_else(|| {
        let help = "separate the fields by single tabs, with no row of column names";
        Fault::new("this is not a row of any known submission", help)
    })?;
    let Some(year) = year else { return Ok(shape) };
    if !shape.years().contains(&year) {
        let (columns, years) = (shape.columns().join(" "), shape.years());
        let (from, to) = (years.start(), years.end());
        let problem = format!("rows of {columns} are for {from} to {to}, not {year}");
        return Err(Fault::new(
            problem,
            "write the submission again for the right year",
        ));
    }
    let needed = if shape == Shape::Ape {
        0
    } else {
        header_lines(year)
    };
    if sizes != needed {
        return Err(Fault::new(
            format!("the file has {sizes} header lines, but {year} needs {needed}"),
            "QE starts with the model's bytes and parameters from 2021, and adds its ensemble's size from 2022",
        ));
    }
    Ok(shape)
}

/// The scorers look for their files by name.
fn check_name(path: &Path, year: u16, shape: Shape, kind: &str) -> Result<(), Fault> {
    let name = name(path);
    let wanted = match (shape, kind) {
        (Shape::Ape, _) if !name.ends_with("_PRIMARY") && !name.ends_with("_CONTRASTIVE") => {
            "INSTITUTION_METHOD_PRIMARY or INSTITUTION_METHOD_CONTRASTIVE".to_owned()
        }
        (Shape::PairWord, "gap" | "src") if year >= 2022 => {
            let problem = format!("{year} has no `{kind}` rows");
            return Err(Fault::new(problem, "tag the MT's words and <EOS> alone"));
        }
        (Shape::PairWord, "gap") => "predictions_gaps.txt".to_owned(),
        (Shape::PairWord, _) if year <= 2021 => format!("predictions_{kind}.txt"),
        (Shape::PairWord | Shape::PairScore | Shape::PairSpans, _) => "predictions.txt".to_owned(),
        _ => return Ok(()),
    };
    if name == wanted {
        return Ok(());
    }
    Err(Fault::new(
        "the file has the wrong name for this row",
        format!("it belongs in {wanted}"),
    ))
}

fn plain_lines(path: &Path, test: Option<&[Record]>) -> Result<Vec<String>> {
    let lines: Vec<_> = Lines::open_utf8(path)?.collect::<Result<_>>()?;
    if let Some(test) = test.filter(|test| test.len() != lines.len()) {
        let problem = format!("{} lines for {} test segments", lines.len(), test.len());
        return Err(Fault::new(problem, "give each segment one line").in_file(path));
    }
    Ok(lines)
}

/// The files of 2019: a score, or the tags of a segment, on each line.
fn read_plain(path: &Path, test: Option<&[Record]>, to: &mut Predictions) -> Result<()> {
    let lines = plain_lines(path, test)?;
    if lines
        .first()
        .is_some_and(|line| line.contains(|c: char| c.is_ascii_digit()))
    {
        let records = Corpus::from_files([(Field::Score, path)], &ReadOptions::default()).load()?;
        to.scores = records.iter().map(|record| record.score).collect();
        return Ok(());
    }
    let is_source = ["source", "src"]
        .iter()
        .any(|word| name(path).contains(word));
    let layout = if is_source {
        Layout::Words
    } else {
        Layout::Gaps
    };
    let mut all = Vec::new();
    for (i, line) in lines.iter().enumerate() {
        let record = test.map(|test| &test[i]);
        let text = record.map(|record| if is_source { &record.src } else { &record.mt });
        let tags = Tag::parse_line(line).and_then(|tags| {
            let shown = if is_source {
                tags.len()
            } else {
                tags.len() / 2
            };
            let words = text.map_or(shown, |text| split(text).count());
            TagReader::with_layout(layout).read(line, words)
        });
        all.push(tags.map_err(|fault| fault.at(path, i as u64 + 1))?);
    }
    match is_source {
        true => to.source_tags = Some(all.into_iter().map(|tags| tags.words).collect()),
        false => to.tags = Some(all),
    }
    Ok(())
}

/// The rows of a file, or of the `predictions.txt` in a zip.
fn open(path: &Path, year: Option<u16>) -> Result<Lines> {
    if !is_zip(path) {
        return Lines::open_utf8(path);
    }
    let member = |name: &str| {
        let help = "zip predictions.txt and metadata.txt themselves, not their folder";
        let missing = || Fault::new(format!("the zip has no readable {name}"), help).in_file(path);
        unzip(path, name)?.ok_or_else(missing)
    };
    if year >= Some(2022) {
        let metadata: Vec<_> = member("metadata.txt")?.take(100).collect::<Result<_>>()?;
        if metadata
            .iter()
            .filter(|line| !line.trim().is_empty())
            .count()
            != 2
        {
            let help = "write the team's name, and on the next line a short description";
            return Err(Fault::new("metadata.txt must have two lines", help).in_file(path));
        }
    }
    member("predictions.txt")
}

fn is_size(line: &str) -> bool {
    line.trim().parse::<u64>().is_ok()
}

fn name(path: &Path) -> &str {
    path.file_name()
        .and_then(|name| name.to_str())
        .unwrap_or("")
}
