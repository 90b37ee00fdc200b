//! From a submission's rows back to predictions.

use std::collections::BTreeMap;

use postedit_files::quote;

use super::{Predictions, Shape, is_pair};
use crate::sheet::csv_text;
use crate::text::split;
use crate::{ErrorSpan, Fault, Layout, Record, Tag, Tags, nfc};

/// Without a test set to say how many segments there are, a wild number must not cost memory.
const MAX_SEGMENTS: usize = 1_000_000;
const OTHER_TEST: &str = "check that the submission was made from this test set";

/// The rows of one submission, which may come from several files.
#[derive(Default)]
pub(super) struct Rows<'a> {
    test: Option<&'a [Record]>,
    /// The only pair whose rows count, if one is chosen.
    pair: Option<&'a str>,
    /// The pair and the method of the current file.
    lead: Option<(String, String)>,
    corrections: BTreeMap<usize, String>,
    scores: BTreeMap<usize, f64>,
    spans: BTreeMap<usize, Vec<ErrorSpan>>,
    mt: Vec<Vec<Tag>>,
    gaps: Vec<Vec<Tag>>,
    src: Vec<Vec<Tag>>,
    /// Whether the MT's rows include `<EOS>`.
    pub(super) has_eos: bool,
    first_segment: usize,
}

impl Shape {
    /// Recognises a row, whatever its year.
    pub(super) fn of(row: &str) -> Option<Self> {
        let cells: Vec<_> = row.split('\t').collect();
        let is_count = |at: usize| cells[at].parse::<usize>().is_ok();
        match cells.len() {
            4 if is_count(1) && is_count(3) => Some(Self::RankedScore),
            4 if is_count(2) => Some(Self::PairScore),
            5 if is_count(1) && is_count(2) => Some(Self::Word),
            6 if is_count(2) && is_count(3) => Some(Self::TypedWord),
            7 if is_count(2) && !is_count(1) => Some(Self::PairSpans),
            7 if is_count(3) && is_count(4) => Some(Self::PairWord),
            3.. if is_count(1) => Some(Self::Ape),
            _ => None,
        }
    }

    pub(super) fn help(self) -> String {
        format!("a row is {}, with tabs between", self.columns().join(" "))
    }
}

impl<'a> Rows<'a> {
    pub(super) fn new(test: Option<&'a [Record]>, pair: Option<&'a str>) -> Self {
        Self {
            test,
            pair,
            ..Self::default()
        }
    }

    pub(super) fn start_file(&mut self) {
        self.lead = None;
    }

    /// Takes a row, and gives its TYPE in lower case if it has one.
    pub(super) fn add(&mut self, shape: Shape, row: &str) -> Result<String, Fault> {
        let cells: Vec<_> = row.split('\t').collect();
        let fault = |problem: String| Fault::new(problem, shape.help());
        if cells.len() != shape.columns().len() {
            return Err(fault(format!("the row has {} fields", cells.len())));
        }
        let place = |name: &str| shape.columns().iter().position(|column| *column == name);
        let cell = |name: &str| place(name).map_or("", |at| cells[at]);
        let invalid = |name: &str| fault(format!("{} is not a valid {name}", quote(cell(name))));
        let count = |name: &str| cell(name).parse::<usize>().map_err(|_| invalid(name));
        if place("PAIR").is_some() && !is_pair(cell("PAIR")) {
            return Err(invalid("PAIR"));
        }
        let is_other = |pair: &str| !pair.eq_ignore_ascii_case(cell("PAIR"));
        if place("PAIR").is_some() && self.pair.is_some_and(is_other) {
            return Ok(String::new());
        }
        let lead = (cell("PAIR").to_owned(), cell("METHOD").to_owned());
        if *self.lead.get_or_insert_with(|| lead.clone()) != lead {
            let problem = "the method or language pair differs from the first row's";
            return Err(Fault::new(
                problem,
                "choose one of several pairs with `--pair`; put each system in a file of its own",
            ));
        }
        let (number, first) = (count("SEGMENT")?, shape.first_segment());
        let total = self.test.map_or(MAX_SEGMENTS, <[_]>::len);
        let Some(segment) = number.checked_sub(first).filter(|&at| at < total) else {
            let problem = format!("there is no segment {number} among {total}");
            return Err(Fault::new(
                problem,
                format!("these rows count from {first}"),
            ));
        };
        let is_new = if shape == Shape::Ape {
            self.corrections
                .insert(segment, cell("TEXT").into())
                .is_none()
        } else if shape == Shape::PairSpans {
            self.check_target(segment, cell("TARGET"))?;
            let is_known = |it: &str| matches!(it, "minor" | "major" | "no-error");
            if !cell("TYPES").trim().split(' ').all(is_known) {
                return Err(invalid("TYPES"));
            }
            let spans = ErrorSpan::from_lists(cell("STARTS"), cell("ENDS"), cell("TYPES"))?;
            self.spans.insert(segment, spans).is_none()
        } else if place("SCORE").is_some() {
            place("RANK").map(|_| count("RANK")).transpose()?;
            let score = cell("SCORE")
                .trim()
                .parse::<f64>()
                .ok()
                .filter(|s| s.is_finite());
            self.first_segment = first;
            self.scores
                .insert(segment, score.ok_or_else(|| invalid("SCORE"))?)
                .is_none()
        } else {
            let kind = place("TYPE")
                .map_or("mt", |at| cells[at])
                .to_ascii_lowercase();
            let tag = cell("TAG").trim().parse()?;
            self.add_tag(&kind, segment, count("INDEX")?, cell("WORD"), tag)?;
            return Ok(kind);
        };
        if !is_new {
            let problem = format!("segment {number} comes twice");
            return Err(Fault::new(
                problem,
                "give each segment of one system one row",
            ));
        }
        Ok(String::new())
    }

    fn check_target(&self, segment: usize, target: &str) -> Result<(), Fault> {
        let Some(mt) = self.test.map(|test| &test[segment].mt) else {
            return Ok(());
        };
        let is_mt = |text: &str| split(text).eq(split(mt));
        if is_mt(target) || csv_text(target).is_some_and(|text| is_mt(&text)) {
            return Ok(());
        }
        let (target, mt) = (quote(target), quote(mt));
        let problem = format!("the target is {target}, but the test set has {mt} there");
        Err(Fault::new(problem, OTHER_TEST))
    }

    fn add_tag(
        &mut self,
        kind: &str,
        segment: usize,
        index: usize,
        word: &str,
        tag: Tag,
    ) -> Result<(), Fault> {
        let record = self.test.map(|test| &test[segment]);
        let (all, text) = match kind {
            "mt" => (&mut self.mt, record.map(|record| &record.mt)),
            "src" => (&mut self.src, record.map(|record| &record.src)),
            "gap" => (&mut self.gaps, None),
            _ => {
                return Err(Fault::new(
                    format!("{} is not a TYPE", quote(kind)),
                    "use mt, gap or src",
                ));
            }
        };
        all.resize(all.len().max(segment + 1), Vec::new());
        if index != all[segment].len() {
            let problem = format!(
                "segment {segment} needs index {} next, not {index}",
                all[segment].len()
            );
            return Err(Fault::new(
                problem,
                "give each word one row, in order, counting from 0",
            ));
        }
        // The official scorers ignore case.
        let expected = text.map(|text| split(text).chain(["<EOS>"]).nth(index).unwrap_or(""));
        if let Some(expected) =
            expected.filter(|e| nfc(e).to_lowercase() != nfc(word).to_lowercase())
        {
            let (word, expected) = (quote(word), quote(expected));
            let problem = format!("the word is {word}, but the test set has {expected} there");
            return Err(Fault::new(problem, OTHER_TEST));
        }
        all[segment].push(tag);
        Ok(())
    }

    /// Checks that nothing is missing.
    pub(super) fn finish(self) -> Result<Predictions, Fault> {
        let total = self.test.map(<[_]>::len);
        let counts = |text: fn(&Record) -> &str, more: usize| {
            let test = self
                .test
                .filter(|test| test.iter().any(|r| !text(r).is_empty()));
            test.map(|test| test.iter().map(|r| split(text(r)).count() + more).collect())
        };
        let eos = usize::from(self.has_eos);
        let mt = complete_tags("mt", self.mt, counts(|record| &record.mt, eos))?;
        let gap_counts = mt
            .as_ref()
            .map(|mt| mt.iter().map(|tags| tags.len() + 1).collect());
        let gaps = complete_tags("gap", self.gaps, gap_counts)?;
        if gaps.is_some() && (mt.is_none() || self.has_eos) {
            let help = "give the folder that holds all of the submission's files";
            return Err(Fault::new(
                "gap tags need word tags, with no <EOS>, beside them",
                help,
            ));
        }
        let mut gaps = gaps.into_iter().flatten();
        let tags = |words| match self.has_eos {
            true => Tags::from_layout(words, Layout::Eos),
            false => Tags::new(words, gaps.next()),
        };
        Ok(Predictions {
            corrections: complete(self.corrections, total, 1)?,
            scores: complete(self.scores, total, self.first_segment)?,
            spans: complete(self.spans, total, 0)?,
            tags: mt.map(|mt| mt.into_iter().map(tags).collect()),
            source_tags: complete_tags("src", self.src, counts(|record| &record.src, 0))?,
        })
    }
}

fn complete<T>(
    rows: BTreeMap<usize, T>,
    total: Option<usize>,
    first: usize,
) -> Result<Option<Vec<T>>, Fault> {
    if rows.is_empty() {
        return Ok(None);
    }
    match (0..total.unwrap_or(rows.len())).find(|at| !rows.contains_key(at)) {
        Some(at) => {
            let help = format!("give each segment one row, counting from {first}");
            Err(Fault::new(
                format!("segment {} has no row", at + first),
                help,
            ))
        }
        None => Ok(Some(rows.into_values().collect())),
    }
}

fn complete_tags(
    kind: &str,
    mut tags: Vec<Vec<Tag>>,
    counts: Option<Vec<usize>>,
) -> Result<Option<Vec<Vec<Tag>>>, Fault> {
    if tags.is_empty() {
        return Ok(None);
    }
    if let Some(counts) = counts {
        tags.resize(tags.len().max(counts.len()), Vec::new());
        for (segment, found) in tags.iter().map(Vec::len).enumerate() {
            let needed = counts.get(segment).copied().unwrap_or(0);
            if found != needed {
                let problem = format!("segment {segment} has {found} `{kind}` rows, not {needed}");
                return Err(Fault::new(problem, OTHER_TEST));
            }
        }
    }
    Ok(Some(tags))
}
