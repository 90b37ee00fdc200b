//! The corpora of an experiment, read through once before any long work starts.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use postedit_corpus::{Corpus, Encoding, Fault, Field, Form, Format, Lines, ReadOptions, Record};

use crate::config::{Config, EngineKind, ModelKind, MoreData};
use crate::data::judge_form;
use crate::{Checksum, Result, Stream};

/// The fields that are still true of a corpus when an engine replaces its MT.
const PARALLEL_TEXT: [Field; 2] = [Field::Src, Field::Pe];

/// The fields that describe a corpus' own MT.
const MT_AND_LABELS: [Field; 4] = [Field::Mt, Field::Tags, Field::SourceTags, Field::Score];

pub(super) struct Data {
    pub(super) train: DataSet,
    pub(super) dev: DataSet,
    pub(super) tests: Vec<DataSet>,
    pub(super) more: Vec<DataSet>,
    pub(super) pretraining: Vec<DataSet>,
    /// `pretrain.parallel`, each with its own form.
    pub(super) parallel: Vec<(DataSet, Form)>,
    pub(super) text: Form,
}

/// One corpus, known to be sound.
#[derive(Clone)]
pub(crate) struct DataSet {
    /// Unique in its experiment; the stem of its outputs.
    pub(super) name: String,
    pub(crate) segments: usize,
    /// How often an epoch of a neural model sees it.
    pub(crate) repeat: usize,
    pub(crate) label: String,
    corpus: Corpus,
    /// An engine's MT, to be read in place of the corpus' own.
    mt: Option<PathBuf>,
    /// Another set, whose segments come after these.
    next: Option<Box<DataSet>>,
}

impl Data {
    pub(super) fn open(config: &Config) -> Result<Self> {
        let data = &config.data;
        let mut options = ReadOptions::default();
        (options.encoding, options.columns) = (data.encoding, data.columns.clone());
        options.form = match data.text.form() {
            Some(form) => form,
            None => judge_form(&find(&data.train, config, &options)?)?,
        };
        let open = |name: &str, prefix: &Path| {
            let mut corpus = find(prefix, config, &options)?;
            if name == "train" && !config.engine.alignments.as_os_str().is_empty() {
                corpus = aligned(&corpus, &config.engine.alignments, &options)?;
            }
            DataSet::check(name, corpus, prefix, &data.label)
        };
        let (train, dev) = (open("train", &data.train)?, open("dev", &data.dev)?);
        require_labels(&train, &data.train, config)?;
        require_labels(&dev, &data.dev, config)?;

        let mut tests = Vec::from_iter(data.test.iter().map(|prefix| (prefix, &data.label)));
        for corpus in data.more.iter().chain(&config.pretrain.data) {
            tests.extend(corpus.test.iter().map(|prefix| (prefix, &corpus.label)));
        }
        let names = test_names(&Vec::from_iter(tests.iter().map(|test| test.0.as_path())));
        let tests = names.iter().zip(tests).map(|(name, (prefix, label))| {
            DataSet::check(name, find(prefix, config, &options)?, prefix, label)
        });
        Ok(Self {
            train: train.repeated(data.repeat),
            dev,
            tests: tests.collect::<Result<_>>()?,
            more: further("more", &data.more, config, &options)?,
            pretraining: further("pretrain", &config.pretrain.data, config, &options)?,
            parallel: parallel(config, &options)?,
            text: options.form,
        })
    }
}

/// Corpora beside `data.train`. No engine translates them: they bring their own MT.
fn further(
    name: &str,
    corpora: &[MoreData],
    config: &Config,
    options: &ReadOptions,
) -> Result<Vec<DataSet>> {
    let mut config = config.clone();
    config.engine.kind = EngineKind::None;
    let open = |(more, number): (&MoreData, usize)| {
        let (name, prefix) = (format!("{name}-{number}"), &more.train);
        let set = DataSet::check(&name, find(prefix, &config, options)?, prefix, &more.label)?;
        require_labels(&set, prefix, &config)?;
        Ok(set.repeated(more.repeat))
    };
    corpora.iter().zip(1..).map(open).collect()
}

fn parallel(config: &Config, options: &ReadOptions) -> Result<Vec<(DataSet, Form)>> {
    let open = |(prefix, number): (&PathBuf, usize)| {
        let mut options = options.clone();
        options.columns = Default::default();
        let languages = &config.pretrain.languages;
        options.form = judge_form(&crate::data::find(prefix, languages, &options)?)?;
        let corpus = crate::data::find(prefix, languages, &options)?;
        corpus.require(&PARALLEL_TEXT)?;
        let set = DataSet::check(&format!("parallel-{number}"), corpus, prefix, "")?;
        Ok((set, options.form))
    };
    let prefixes = config.pretrain.parallel.iter();
    let used = prefixes.filter(|_| config.pretrain.synthesizes());
    used.zip(1..).map(open).collect()
}

impl DataSet {
    pub(super) fn check(name: &str, corpus: Corpus, prefix: &Path, label: &str) -> Result<Self> {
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
                    next: None,
                });
            }
        };
        Err(fault.in_file(prefix).into())
    }

    pub(super) fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    pub(crate) fn has(&self, field: Field) -> bool {
        self.corpus.has(field)
    }

    pub(super) fn source_path(&self) -> &Path {
        self.corpus
            .path(Field::Src)
            .unwrap_or(Path::new(&self.name))
    }

    /// The same sources and references, with the MT of this file.
    pub(super) fn with_mt(&self, mt: PathBuf) -> Self {
        Self {
            mt: Some(mt),
            ..self.clone()
        }
    }

    /// This set and then another, as one.
    pub(super) fn followed_by(&self, next: Self) -> Self {
        Self {
            segments: self.segments + next.segments,
            next: Some(Box::new(match &self.next {
                Some(between) => between.followed_by(next),
                None => next,
            })),
            ..self.clone()
        }
    }

    pub(super) fn repeated(self, repeat: usize) -> Self {
        Self { repeat, ..self }
    }

    /// The corpora that it is made of.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |set| set.next.as_deref())
    }

    /// The labels of its parts, the first part's first; none if no part has one.
    pub(super) fn labels(&self) -> Vec<String> {
        let mut labels = Vec::new();
        for part in self.parts() {
            if !labels.contains(&part.label) {
                labels.push(part.label.clone());
            }
        }
        if labels == [""] { Vec::new() } else { labels }
    }

    /// How many segments an epoch of a neural model has.
    pub(super) fn epoch(&self) -> u64 {
        let own = |set: &Self| set.segments - set.next.as_ref().map_or(0, |next| next.segments);
        self.parts()
            .map(|part| (own(part) * part.repeat) as u64)
            .sum()
    }

    pub(crate) fn records(&self) -> Result<Stream<Record>> {
        let next = self.next.as_ref().map(|next| next.records()).transpose()?;
        Ok(Box::new(
            self.own_records()?.chain(next.into_iter().flatten()),
        ))
    }

    /// Those of its first part alone.
    pub(crate) fn own_records(&self) -> Result<Stream<Record>> {
        let records = self.corpus.records()?.map(|record| Ok(record?));
        let Some(path) = self.mt.clone() else {
            return Ok(Box::new(records));
        };
        let mut lines = Lines::open(&path, Encoding::default())?;
        Ok(Box::new(records.map(move |record: Result<Record>| {
            let cut_short =
                || Fault::new("it is cut short", "remove it, and it will be made again");
            let mut record = record?;
            record.mt = lines.next().ok_or_else(|| cut_short().in_file(&path))??;
            (record.tags, record.source_tags, record.score) = (None, None, None);
            Ok(record)
        })))
    }

    pub(super) fn load(&self) -> Result<Vec<Record>> {
        self.records()?.collect()
    }

    /// What it holds, whatever its place: moved data is the same, and edited data is not.
    pub(super) fn checksums(&self) -> Result<BTreeMap<String, Checksum>> {
        let checksum = |(field, path): (Field, PathBuf)| {
            Ok((format!("{}.{field}", self.name), Checksum::of(&path)?))
        };
        let fields = [&PARALLEL_TEXT[..], &MT_AND_LABELS, &[Field::Alignment]].concat();
        files(&self.corpus, &fields).map(checksum).collect()
    }
}

fn files(corpus: &Corpus, fields: &[Field]) -> impl Iterator<Item = (Field, PathBuf)> {
    fields
        .iter()
        .filter_map(|&field| Some((field, corpus.path(field)?.to_owned())))
}

/// The files of a prefix that this experiment has a use for.
fn find(prefix: &Path, config: &Config, options: &ReadOptions) -> Result<Corpus> {
    let found = crate::data::find(prefix, &config.data.languages, options)?;
    found.require(&[Field::Src])?;
    let has_engine = config.engine.kind != EngineKind::None;
    if !has_engine && !found.has(Field::Mt) {
        let help = "add it, or let an engine make it: `engine.kind = \"phrase\"`";
        return Err(Fault::new("the corpus has no `mt`", help)
            .in_file(prefix)
            .into());
    }
    if found.format() != Format::Lines {
        return Ok(found);
    }
    let own = files(&found, if has_engine { &[] } else { &MT_AND_LABELS });
    Ok(Corpus::from_files(
        files(&found, &PARALLEL_TEXT).chain(own),
        options,
    ))
}

fn aligned(corpus: &Corpus, alignments: &Path, options: &ReadOptions) -> Result<Corpus> {
    if corpus.format() != Format::Lines {
        let help = "give the training data as PREFIX.src and PREFIX.pe";
        return Err(Fault::new("alignments need line-parallel files", help)
            .in_file(alignments)
            .into());
    }
    let links = (Field::Alignment, alignments.to_owned());
    Ok(Corpus::from_files(
        files(corpus, &PARALLEL_TEXT).chain([links]),
        options,
    ))
}

fn require_labels(set: &DataSet, prefix: &Path, config: &Config) -> Result<()> {
    let (labels, help): (&[Field], _) = match (config.engine.kind, config.model.kind) {
        (EngineKind::None, _) => (
            &[Field::Pe, Field::Tags, Field::SourceTags, Field::Score],
            "add its post-edits (.pe), its word tags (.tags) or its scores (.hter)",
        ),
        (EngineKind::Trained | EngineKind::Command, ModelKind::None) => return Ok(()),
        _ => (&[Field::Pe], "add its human translations (.pe or .ref)"),
    };
    if labels.iter().any(|&field| set.has(field)) {
        return Ok(());
    }
    Err(Fault::new("the corpus has nothing to learn from", help)
        .in_file(prefix)
        .into())
}

/// Each test set's file name; where that is taken, after its folder's name, and then numbered.
fn test_names(prefixes: &[&Path]) -> Vec<String> {
    let name = |path: &Path| {
        path.file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    };
    let mut names = vec!["train".to_owned(), "dev".to_owned()];
    for prefix in prefixes {
        let plain = name(prefix);
        let longer = format!("{}-{plain}", name(prefix.parent().unwrap_or(prefix)));
        let is_unique = prefixes.iter().filter(|other| name(other) == plain).count() == 1;
        let numbered = (2..).map(|number| format!("{longer}-{number}"));
        let mut choices = is_unique
            .then_some(plain)
            .into_iter()
            .chain([longer.clone()])
            .chain(numbered);
        names.extend(choices.find(|choice| !names.contains(choice)));
    }
    names.split_off(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn test_sets_never_share_a_name_with_each_other_or_with_dev() {
        let names = test_names(&["a/2016", "a/test", "b/test", "b/test", "a/dev"].map(Path::new));
        assert_eq!(names, ["2016", "a-test", "b-test", "b-test-2", "a-dev"]);
    }
}
