//! Terms that must be translated in a given way.

mod table;
mod tbx;

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use postedit_documents::xml::Xml;
use postedit_files::quote;

use crate::text::raw::is_letter;
use crate::text::split;
use crate::{Encoding, Fault, Lines, Result, Segment, nfc};

const HELP: &str = "write one term on each line: source, a tab, target";
const ONE_TARGET: &str = "keep one, or allow both as `a||b`";

/// A list of terms, read from lines of source, tab, target.
///
/// A spreadsheet's export is taken too: CSV, empty rows, and a header such as `source,target` or
/// `en,de` with a title above it and more columns beside it. `a||b` allows either target.
/// So are the glossaries of DeepL, OmegaT and MateCat, and TBX.
#[derive(Debug, Clone, Default)]
pub struct Glossary {
    terms: Vec<Term>,
    /// The terms with each lower-case [`key`].
    index: HashMap<String, Vec<usize>>,
    longest_key: usize,
    /// Words that must not be written, each as the source of a term.
    forbidden: Option<Box<Glossary>>,
}

/// An entry of a [`Glossary`], in NFC with single spaces.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// The term in the source language.
    pub source: String,
    /// Its allowed translations, the preferred one first. There is at least one.
    pub targets: Vec<String>,
    /// The line of the file, from 1.
    pub line: u64,
}

impl Term {
    fn new(source: &str, target: &str, line: u64) -> Self {
        Self {
            source: tidy(source),
            targets: target.split("||").map(tidy).collect(),
            line,
        }
    }
}

impl Glossary {
    /// Reads a glossary. Two lines that give one term different targets are an error.
    pub fn read(path: impl AsRef<Path>, encoding: Encoding) -> Result<Self> {
        Self::read_between(path, encoding, None)
    }

    /// Reads the terms from one of a file's `languages` to another, where it names more than two.
    pub fn read_between(
        path: impl AsRef<Path>,
        encoding: Encoding,
        languages: Option<&[String; 2]>,
    ) -> Result<Self> {
        let path = path.as_ref();
        let mut lines = Lines::open(path, encoding)?;
        let glossary = match lines.document() {
            None => table::read(lines, languages)?,
            Some("martif" | "tbx") => tbx::read(Xml::new(lines.into_input(), path), languages)?,
            Some(root) => {
                let problem = format!("the XML is a <{root}>, not a glossary");
                return Err(Fault::new(problem, "export the terms as TBX or CSV").in_file(path));
            }
        };
        if glossary.is_empty() {
            return Err(Fault::new("the glossary has no terms", HELP).in_file(path));
        }
        Ok(glossary)
    }

    /// Whether it neither asks for nor forbids anything.
    pub fn is_empty(&self) -> bool {
        self.terms.is_empty() && self.forbidden.is_none()
    }

    /// Adds words that a correction must not bring in.
    pub fn forbid(&mut self, target: &str) {
        // The only fault is an empty term, which forbids nothing.
        if !tidy(target).is_empty() {
            let _ = self.forbidden.get_or_insert_default().insert(target, "-");
        }
    }

    /// The forbidden terms in a translation, matched as by [`find`](Self::find).
    pub fn forbidden_in(&self, translation: &Segment) -> Vec<&str> {
        let found = self.forbidden.iter().flat_map(|it| it.find(translation));
        found.map(|(_, term)| term.source.as_str()).collect()
    }

    /// For formats in which a term that comes again offers another target.
    fn offer(&mut self, term: Term) -> Result<(), Fault> {
        let mut alike = self
            .index
            .get(&key(&term.source).to_lowercase())
            .into_iter()
            .flatten();
        let Some(&earlier) = alike.find(|&&at| self.terms[at].source == term.source) else {
            return self.add(term);
        };
        let targets = &mut self.terms[earlier].targets;
        for target in term.targets {
            if !target.is_empty() && !targets.contains(&target) {
                targets.push(target);
            }
        }
        Ok(())
    }

    /// Adds a term that comes from no file. Its `line` is its place among the terms, from 1.
    pub fn insert(&mut self, source: &str, target: &str) -> Result<(), Fault> {
        let term = Term::new(source, target, self.terms.len() as u64 + 1);
        let fault = if term.source.is_empty() || term.targets.iter().any(String::is_empty) {
            Fault::new("a side of the term is empty", "give a source and a target")
        } else {
            let problem = format!("{} has another target already", quote(&term.source));
            Fault::new(problem, ONE_TARGET)
        };
        // The faults of `add` speak of lines and tabs.
        self.add(term).map_err(|_| fault)
    }

    fn add(&mut self, term: Term) -> Result<(), Fault> {
        if term.source.is_empty() {
            return Err(Fault::new("the source term is empty", HELP));
        }
        let name = quote(&term.source);
        if term.targets.iter().any(String::is_empty) {
            return Err(Fault::new(format!("{name} has no target"), HELP));
        }
        let key = key(&term.source).to_lowercase();
        self.longest_key = self.longest_key.max(key.len());
        let alike = self.index.entry(key).or_default();
        let mut earlier = alike.iter().map(|&i| &self.terms[i]);
        match earlier.find(|earlier| earlier.source == term.source) {
            Some(earlier) if earlier.targets == term.targets => {}
            Some(earlier) => {
                let problem = format!("{name} has another target on line {}", earlier.line);
                return Err(Fault::new(problem, ONE_TARGET));
            }
            None => {
                alike.push(self.terms.len());
                self.terms.push(term);
            }
        }
        Ok(())
    }

    /// The terms, in the file's order.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The terms in a source segment of either form, each with its tokens: from the left, the
    /// longest first, none overlapping.
    ///
    /// Case is ignored, except that an entry in the text's own case wins, and an entry in
    /// capitals, such as `IT`, matches only capitals.
    pub fn find(&self, source: &Segment) -> Vec<(Range<usize>, &Term)> {
        let words = source.words();
        let mut found = Vec::new();
        let mut start = 0;
        while start < words.len() {
            let (mut text, mut longest) = (String::new(), None);
            for (end, word) in words.iter().enumerate().skip(start) {
                extend_key(&mut text, word);
                let lower = text.to_lowercase();
                if lower.len() > self.longest_key {
                    break;
                }
                let term = self.look_up(&text, &lower);
                longest = term.map(|term| (start..end + 1, term)).or(longest);
            }
            start = longest.as_ref().map_or(start + 1, |(span, _)| span.end);
            found.extend(longest);
        }
        found
    }

    fn look_up(&self, text: &str, lower: &str) -> Option<&Term> {
        let mut terms = self.index.get(lower)?.iter().map(|&i| &self.terms[i]);
        let exact = terms.clone().find(|term| key(&term.source) == text);
        exact.or_else(|| terms.find(|term| term.source.chars().any(char::is_lowercase)))
    }
}

fn tidy(text: &str) -> String {
    split(&nfc(text)).collect::<Vec<_>>().join(" ")
}

/// A phrase with only those spaces that part two letters, so that it reads the same however its
/// punctuation, or its Chinese, was tokenised.
fn key(phrase: &str) -> String {
    let mut key = String::new();
    split(phrase).for_each(|word| extend_key(&mut key, word));
    key
}

fn extend_key(key: &mut String, word: &str) {
    if key.ends_with(is_letter) && word.starts_with(is_letter) {
        key.push(' ');
    }
    key.push_str(word);
}
