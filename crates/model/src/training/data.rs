//! A corpus to train on.

use std::path::{Path, PathBuf};

use postedit_core::{Result, Stream};
use postedit_corpus::{Corpus, Encoding, Fault, Field, Lines, Record};

/// One corpus, known to be sound.
#[derive(Clone)]
pub struct DataSet {
    /// Unique in its experiment; the stem of its outputs.
    #[doc(hidden)]
    pub name: String,
    /// How many segments it has.
    pub segments: usize,
    /// How often an epoch of a neural model sees it.
    #[doc(hidden)]
    pub repeat: usize,
    #[doc(hidden)]
    pub label: String,
    corpus: Corpus,
    /// An engine's MT, to be read in place of the corpus' own.
    mt: Option<PathBuf>,
    /// The same for its second opinions.
    alt: Option<PathBuf>,
    /// Another set, whose segments come after these.
    next: Option<Box<DataSet>>,
}

impl DataSet {
    #[doc(hidden)]
    pub fn check(name: &str, corpus: Corpus, prefix: &Path, label: &str) -> Result<Self> {
        let fault = match corpus.check()? {
            Some(0) => Fault::new("the corpus is empty", "check that it is the right one"),
            None => Fault::new("the corpus comes from a pipe", "save it: it is read often"),
            Some(segments) => {
                return Ok(Self {
                    name: name.to_owned(),
                    segments: segments as usize,
                    repeat: 1,
                    label: label.to_owned(),
                    corpus,
                    mt: None,
                    alt: None,
                    next: None,
                });
            }
        };
        Err(fault.in_file(prefix).into())
    }

    #[doc(hidden)]
    pub fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    /// Whether its records have this field.
    pub fn has(&self, field: Field) -> bool {
        self.corpus.has(field)
    }

    #[doc(hidden)]
    pub fn source_path(&self) -> &Path {
        self.corpus
            .path(Field::Src)
            .unwrap_or(Path::new(&self.name))
    }

    /// The same sources and references, with the MT of this file.
    #[doc(hidden)]
    pub fn with_mt(&self, mt: PathBuf) -> Self {
        Self {
            mt: Some(mt),
            ..self.clone()
        }
    }

    /// The same segments, with the second opinions of this file.
    #[doc(hidden)]
    pub fn with_alt(self, alt: PathBuf) -> Self {
        Self {
            alt: Some(alt),
            ..self
        }
    }

    /// This set and then another, as one.
    #[doc(hidden)]
    pub fn followed_by(&self, next: Self) -> Self {
        Self {
            segments: self.segments + next.segments,
            next: Some(Box::new(match &self.next {
                Some(between) => between.followed_by(next),
                None => next,
            })),
            ..self.clone()
        }
    }

    #[doc(hidden)]
    pub fn repeated(self, repeat: usize) -> Self {
        Self { repeat, ..self }
    }

    /// The corpora that it is made of.
    #[doc(hidden)]
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |set| set.next.as_deref())
    }

    /// The labels of its parts, the first part's first; none if no part has one.
    #[doc(hidden)]
    pub fn labels(&self) -> Vec<String> {
        let mut labels = Vec::new();
        for part in self.parts() {
            if !labels.contains(&part.label) {
                labels.push(part.label.clone());
            }
        }
        if labels == [""] { Vec::new() } else { labels }
    }

    /// How many segments an epoch of a neural model has.
    #[doc(hidden)]
    pub fn epoch(&self) -> u64 {
        let own = |set: &Self| set.segments - set.next.as_ref().map_or(0, |next| next.segments);
        self.parts()
            .map(|part| (own(part) * part.repeat) as u64)
            .sum()
    }

    /// Reads it through. It can be read any number of times.
    pub fn records(&self) -> Result<Stream<Record>> {
        let next = self.next.as_ref().map(|next| next.records()).transpose()?;
        Ok(Box::new(
            self.own_records()?.chain(next.into_iter().flatten()),
        ))
    }

    /// Those of its first part alone.
    pub(crate) fn own_records(&self) -> Result<Stream<Record>> {
        let records = Box::new(self.corpus.records()?.map(|record| Ok(record?)));
        let records = beside(records, self.mt.clone(), |record, mt| {
            (record.mt, record.logprobs) = (mt, None);
            (record.tags, record.source_tags, record.score) = (None, None, None);
            (record.error_spans, record.seconds) = (None, None);
        })?;
        beside(records, self.alt.clone(), |record, alt| {
            record.alt = Some(alt).filter(|alt| !alt.trim().is_empty());
        })
    }

    #[doc(hidden)]
    pub fn load(&self) -> Result<Vec<Record>> {
        self.records()?.collect()
    }
}

/// The records, each changed by its line of a file that the run made, if there is one.
fn beside(
    records: Stream<Record>,
    path: Option<PathBuf>,
    change: fn(&mut Record, String),
) -> Result<Stream<Record>> {
    let Some(path) = path else {
        return Ok(records);
    };
    let mut lines = Lines::open(&path, Encoding::default())?;
    Ok(Box::new(records.map(move |record| {
        let cut_short = || Fault::new("it is cut short", "remove it, and it will be made again");
        let mut record = record?;
        change(
            &mut record,
            lines.next().ok_or_else(|| cut_short().in_file(&path))??,
        );
        Ok(record)
    })))
}
