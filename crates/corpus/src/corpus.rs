//! Finding the files of a corpus, and streaming them as records.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use postedit_documents::{Document, Kind};
use postedit_files::is_repeatable;
use postedit_files::prefix_of;
use postedit_files::quote;

use crate::input::{Input, Rows, document};
use crate::record::RecordParser;
use crate::{
    DocumentWriter, Fault, Field, Format, Layout, Output, Parallel, ReadOptions, Record, Result,
};

/// Where a corpus is and which fields it has. It can be read any number of times, unless it
/// comes from a pipe.
///
/// ```no_run
/// # use postedit_corpus::{Corpus, Field, ReadOptions};
/// let corpus = Corpus::open("data/train", &ReadOptions::default())?;
/// corpus.require(&[Field::Src, Field::Mt])?;
/// corpus.check()?;
/// for record in corpus.records()? {
///     println!("{}", record?.mt);
/// }
/// # Ok::<(), postedit_corpus::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Corpus {
    name: PathBuf,
    /// In the order of [`Field`].
    files: Vec<(Field, PathBuf)>,
    format: Format,
    options: ReadOptions,
    pipe: Pipe,
    kept: Vec<String>,
}

/// A pipe that was opened to learn its fields, and must be read on from there.
#[derive(Clone, Default)]
struct Pipe(Arc<Mutex<Option<Box<dyn Rows>>>>);

impl fmt::Debug for Pipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Pipe")
    }
}

impl Corpus {
    /// Finds `PREFIX.src`, `PREFIX.mt` and the other files of [`Field`], gzipped or not. If
    /// there are none and the path is itself a file, it is read as by [`from_file`](Self::from_file).
    pub fn open(prefix: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let prefix = prefix.as_ref();
        let find = |field: Field| {
            let plain = field.suffixes().iter().map(|end| with_suffix(prefix, end));
            let mut names = plain.flat_map(|name| [name.clone(), with_suffix(name, "gz")]);
            let is_there = |name: &PathBuf| name.symlink_metadata().is_ok() && !name.is_dir();
            Some((field, names.find(is_there)?))
        };
        let fields = Field::sought(options.only.as_deref());
        let mut corpus = Self::from_files(fields.filter_map(find), options);
        if corpus.files.is_empty() {
            let is_file = !is_repeatable(prefix) || prefix.is_file();
            if is_file && prefix_of(prefix).is_none() {
                return Self::from_file(prefix, options);
            }
            return Err(no_corpus(prefix).in_file(prefix));
        }
        corpus.name = prefix.to_owned();
        Ok(corpus)
    }

    /// A corpus in one file or on standard input: TSV, CSV, JSON Lines, XLIFF, PO or TMX, told
    /// apart by their content. The targets of XLIFF and PO are `mt`; a TMX's are `pe`.
    pub fn from_file(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let input = Input::open(path, options)?;
        let files = input.fields.iter().map(|&field| (field, path));
        let pipe = (!is_repeatable(path)).then_some(input.rows);
        Ok(Self {
            format: input.format,
            pipe: Pipe(Arc::new(Mutex::new(pipe))),
            ..Self::from_files(files, options)
        })
    }

    /// A corpus of files that are named one by one, as by `--src` and `--mt`. One may be `-`.
    pub fn from_files(
        files: impl IntoIterator<Item = (Field, impl Into<PathBuf>)>,
        options: &ReadOptions,
    ) -> Self {
        let files = files.into_iter().map(|(field, path)| (field, path.into()));
        let mut files: Vec<(Field, PathBuf)> = files.collect();
        files.sort_by_key(|(field, _)| *field);
        let name = files.first().map(|(_, path)| path.clone());
        Self {
            name: name.unwrap_or_default(),
            files,
            format: Format::Lines,
            options: options.clone(),
            pipe: Pipe::default(),
            kept: Vec::new(),
        }
    }

    /// As [`from_files`](Self::from_files), unless the files are all XLIFF, all PO or all JSON
    /// catalogues. Then the targets of the one for `pe` are post-edits of those of the one for `mt`,
    /// which is the job as it was sent out.
    pub fn from_given(files: &[(Field, PathBuf)], options: &ReadOptions) -> Result<Self> {
        let mut corpus = Self::from_files(files.iter().cloned(), options);
        let kind_of = |(field, path): &(Field, PathBuf)| {
            Kind::of(path, options.encoding).filter(|_| *field <= Field::Pe)
        };
        let (Some(kind), Some((_, last))) = (files.first().and_then(kind_of), corpus.files.last())
        else {
            return Ok(corpus);
        };
        if files[1..].iter().any(|file| kind_of(file) != Some(kind)) {
            return Ok(corpus);
        }
        corpus.name = last.clone();
        if kind == Kind::Catalogue {
            corpus.require(&[Field::Src]).map_err(|_| {
                let help = "give the catalogue of the source language too, as `--src`";
                Fault::new("a string catalogue has no sources", help).in_file(&corpus.name)
            })?;
            corpus.format = Format::Catalogue;
            return Ok(corpus);
        }
        if corpus.sent().is_some() {
            corpus.format = Format::of(kind);
            if !corpus.has(Field::Src) {
                corpus.files.insert(0, (Field::Src, corpus.name.clone()));
            }
            return Ok(corpus);
        }
        let columns = match (corpus.has(Field::Mt), corpus.has(Field::Pe)) {
            (true, true) => "mt=alt-trans,pe=target",
            (false, true) => "pe=target",
            (_, false) => "mt=target",
        };
        corpus.options.columns = columns.parse().unwrap_or_default();
        Self::from_file(&corpus.name, &corpus.options)
    }

    /// The file with the MT, if the post-edits are in another.
    fn sent(&self) -> Option<&Path> {
        let (mt, pe) = (self.path(Field::Mt)?, self.path(Field::Pe)?);
        (mt != pe).then_some(mt)
    }

    /// The same corpus, whose records also bring these columns or keys. Beside line-parallel files
    /// each is a file `PREFIX.NAME`.
    pub fn keeping(mut self, names: &[impl AsRef<str>]) -> Self {
        self.kept = names.iter().map(|it| it.as_ref().to_owned()).collect();
        self
    }

    /// How the corpus is stored.
    pub fn format(&self) -> Format {
        self.format
    }

    pub(crate) fn options(&self) -> &ReadOptions {
        &self.options
    }

    /// Whether the corpus has this field.
    pub fn has(&self, field: Field) -> bool {
        self.path(field).is_some()
    }

    /// The file that holds a field.
    pub fn path(&self, field: Field) -> Option<&Path> {
        let found = self.files.iter().find(|(other, _)| *other == field);
        found.map(|(_, path)| path.as_path())
    }

    /// Fails, naming what is missing, unless the corpus has all these fields.
    pub fn require(&self, fields: &[Field]) -> Result<()> {
        let Some(field) = fields.iter().find(|field| !self.has(**field)) else {
            return Ok(());
        };
        let prefix = prefix_of(&self.name).unwrap_or_else(|| self.name.clone());
        let file = with_suffix(prefix, &field.to_string());
        let help = match self.format {
            Format::Lines => format!("add {}, with a line for each segment", file.display()),
            Format::Xliff | Format::Po if *field == Field::Pe => format!(
                "for human translations, say `--columns pe=target`; for post-edits, {}",
                document::SEND_BOTH
            ),
            _ => format!("if it is there under another name, say so: `--columns {field}=NAME`"),
        };
        Err(Fault::new(format!("the corpus has no `{field}`"), help).in_file(&self.name))
    }

    /// Reads the corpus through in constant memory, so that any fault is found before long work
    /// starts, and gives its number of segments.
    ///
    /// Pipes can be read only once. If there is one, the other files are checked for their
    /// encoding and length alone; the count is `None` if all are pipes.
    pub fn check(&self) -> Result<Option<u64>> {
        if self.format != Format::Lines {
            let count = || {
                self.records()?
                    .try_fold(0, |n, record| record.map(|_| n + 1))
            };
            return is_repeatable(&self.name).then(count).transpose();
        }
        // Lengths first: a lost line would otherwise show up as tags that do not fit.
        let count = Parallel::check(&self.paths(), self.options.encoding)?;
        let has_labels = self.files.iter().any(|(field, _)| *field > Field::Pe);
        if has_labels && self.paths().iter().all(|path| is_repeatable(path)) {
            self.records()?.try_for_each(|record| record.map(drop))?;
        }
        Ok(count)
    }

    /// Streams the segments in order.
    pub fn records(&self) -> Result<Records> {
        for (label, text) in [(Field::Tags, Field::Mt), (Field::SourceTags, Field::Src)] {
            if self.has(label) {
                self.require(&[text])?;
            }
        }
        let pipe = self.pipe.0.lock().ok().and_then(|mut pipe| pipe.take());
        let rows = match (pipe, self.format) {
            (Some(rows), _) => rows,
            (_, Format::Lines) => Box::new(Parallel::open(&self.paths(), self.options.encoding)?),
            _ if self.format == Format::Catalogue || self.sent().is_some() => {
                let sent = self.path(Field::Mt).filter(|_| self.has(Field::Pe));
                let sent = sent.map(|path| self.document(Some(path))).transpose()?;
                let fields = self.files.iter().map(|(field, _)| *field).collect();
                document::rows(self.document(self.targets())?, sent, fields)?
            }
            _ => Input::open(&self.name, &self.options)?.rows,
        };
        Ok(Records {
            rows: Some(rows),
            parser: RecordParser::new(self.options.form),
            corpus: self.clone(),
            is_first: true,
        })
    }

    /// Starts a copy of a [document](Format::is_document), whose segments are this corpus's records.
    pub fn writer(&self, output: Output) -> Result<DocumentWriter> {
        DocumentWriter::of(self.document(self.targets())?, output)
    }

    /// The document with the targets. A catalogue that is still to be translated has none.
    fn targets(&self) -> Option<&Path> {
        let is_source_alone = self.format == Format::Catalogue && self.files.len() == 1;
        (!is_source_alone).then_some(&self.name)
    }

    fn document(&self, targets: Option<&Path>) -> Result<Document> {
        let (encoding, selection) = (self.options.encoding, self.options.selection());
        match (self.format, self.path(Field::Src)) {
            (Format::Catalogue, Some(source)) => {
                Document::catalogue(source, targets, encoding, selection)
            }
            _ => Document::open(targets.unwrap_or(&self.name), encoding, selection),
        }
    }

    /// All segments at once.
    pub fn load(&self) -> Result<Vec<Record>> {
        if self.format == Format::Lines {
            Parallel::check(&self.paths(), self.options.encoding)?;
        }
        self.records()?.collect()
    }

    fn paths(&self) -> Vec<PathBuf> {
        let prefix = prefix_of(&self.name).unwrap_or_else(|| self.name.clone());
        let kept = self.kept.iter().map(|name| with_suffix(&prefix, name));
        let own = self.files.iter().map(|(_, path)| path.clone());
        own.chain(kept).collect()
    }
}

/// The records of a [`Corpus`]. It ends after its first error.
pub struct Records {
    corpus: Corpus,
    rows: Option<Box<dyn Rows>>,
    parser: RecordParser,
    is_first: bool,
}

impl Records {
    /// The layout of the tags, once a record has shown it.
    pub fn layout(&self) -> Option<Layout> {
        self.parser.layout()
    }
}

impl Iterator for Records {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        let rows = self.rows.as_mut()?;
        let record = rows.next_row().transpose()?.and_then(|(line, mut row)| {
            let fields = self.corpus.files.iter().map(|(field, _)| *field);
            let mut beside = row.split_off(fields.len().min(row.len())).into_iter();
            let record = self.parser.parse(line, fields.zip(row));
            let mut record = record.map_err(|(field, fault)| {
                let path = self.corpus.path(field).unwrap_or(&self.corpus.name);
                fault.at(path, line)
            })?;
            record.unit = rows.unit();
            for name in &self.corpus.kept {
                let value = beside.next().map(Into::into).or_else(|| rows.column(name));
                if value.is_none() && self.is_first {
                    let problem = format!("there is no column or key {}", quote(name));
                    let fault = Fault::new(problem, "write its name exactly as the file has it");
                    return Err(fault.at(&self.corpus.name, line));
                }
                record.columns.push(value.unwrap_or_default());
            }
            Ok(record)
        });
        self.is_first = false;
        if record.is_err() {
            self.rows = None;
        }
        Some(record)
    }
}

/// `PREFIX.suffix`. Unlike [`Path::with_extension`], it keeps all of a prefix like `train.en-de`.
pub fn with_suffix(prefix: impl AsRef<Path>, suffix: &str) -> PathBuf {
    let mut name = prefix.as_ref().as_os_str().to_owned();
    name.push(".");
    name.push(suffix);
    name.into()
}

fn no_corpus(prefix: &Path) -> Fault {
    let inside = prefix.read_dir().into_iter().flatten().flatten();
    let inside = inside.filter_map(|entry| prefix_of(&entry.path())).min();
    let meant = inside.or_else(|| prefix_of(prefix).filter(|_| prefix.is_file()));
    let help = match meant {
        Some(meant) => format!("give the files' common prefix, such as {}", meant.display()),
        None => format!("expected {0}.src, {0}.mt and so on", prefix.display()),
    };
    Fault::new("there is no corpus with this prefix", help)
}
