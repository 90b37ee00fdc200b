//! The corpora of an experiment, read through once before any long work starts.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use postedit_core::Result;
use postedit_corpus::{Corpus, Fault, Field, Form, Format, ReadOptions};
use postedit_data::judge_form;
use postedit_model::{Checksum, DataSet, ModelKind};

use super::overlap::Overlaps;
use crate::config::{Config, EngineKind, MoreData};
use crate::presets;

/// The fields that are still true of a corpus when an engine replaces its MT.
const PARALLEL_TEXT: [Field; 2] = [Field::Src, Field::Pe];

/// The fields that describe a corpus' own MT.
const MT_AND_LABELS: [Field; 6] = [
    Field::Mt,
    Field::Tags,
    Field::SourceTags,
    Field::Score,
    Field::ErrorSpans,
    Field::Seconds,
];

const EVIDENCE: [Field; 2] = [Field::Alt, Field::Logprobs];

pub(super) struct Data {
    pub(super) train: DataSet,
    pub(super) dev: DataSet,
    pub(super) tests: Vec<DataSet>,
    /// The dev sets of other labels.
    pub(super) more_dev: Vec<DataSet>,
    pub(super) more: Vec<DataSet>,
    pub(super) pretraining: Vec<DataSet>,
    /// For `pretrain.teacher` to label.
    pub(super) unlabelled: Vec<DataSet>,
    /// `pretrain.parallel`, each with its own form.
    pub(super) parallel: Vec<(DataSet, Form)>,
    pub(super) text: Form,
    /// The files of the built-in sample, if the config names it.
    _sample: Option<tempfile::TempDir>,
    pub(super) overlaps: Overlaps,
}

impl Data {
    pub(super) fn open(config: &Config) -> Result<Self> {
        let mut config = config.clone();
        let Config { data, pretrain, .. } = &mut config;
        let more = data.more.iter_mut().chain(&mut pretrain.data);
        let more = more.flat_map(|it| it.test.iter_mut().chain([&mut it.train, &mut it.dev]));
        let own = data.test.iter_mut().chain([&mut data.train, &mut data.dev]);
        let _sample = presets::unpack_sample(
            own.chain(more)
                .chain(&mut pretrain.parallel)
                .chain(&mut pretrain.unlabelled),
        )?;
        let (config, data) = (&config, &config.data);
        let mut options = ReadOptions::default();
        (options.encoding, options.columns) = (data.encoding, data.columns.clone());
        options.post_edits = true;
        if data.error_spans {
            options.also(&[Field::ErrorSpans]);
        }
        let times = Vec::from_iter(data.seconds.then_some(Field::Seconds));
        if data.seconds {
            options.also(&times);
        }
        let evidence = config.evidence.fields();
        if !evidence.is_empty() {
            options.also(&evidence);
        }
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
        dev.corpus().require(&evidence)?;
        train.corpus().require(&times)?;
        dev.corpus().require(&times)?;
        if config.evidence.fields().contains(&Field::Alt) && reads_alt(config) {
            train.corpus().require(&[Field::Alt])?;
        }
        let others = data.more.iter().chain(&config.pretrain.data);
        let others = others
            .filter(|it| !it.dev.as_os_str().is_empty())
            .map(|it| {
                let mut dev = it.clone();
                (dev.train, dev.repeat) = (it.dev.clone(), 1);
                dev
            });

        let mut tests = Vec::from_iter(data.test.iter().map(|prefix| (prefix, &data.label)));
        for corpus in data.more.iter().chain(&config.pretrain.data) {
            tests.extend(corpus.test.iter().map(|prefix| (prefix, &corpus.label)));
        }
        let names = test_names(&Vec::from_iter(tests.iter().map(|test| test.0.as_path())));
        let tests = names.iter().zip(tests).map(|(name, (prefix, label))| {
            DataSet::check(name, find(prefix, config, &options)?, prefix, label)
        });
        let mut all = Self {
            train: train.repeated(data.repeat),
            dev,
            tests: tests.collect::<Result<_>>()?,
            more_dev: further("dev", &Vec::from_iter(others), config, &options)?,
            more: further("more", &data.more, config, &options)?,
            pretraining: further("pretrain", &config.pretrain.data, config, &options)?,
            unlabelled: unlabelled(config, &options)?,
            parallel: parallel(config, &options)?,
            text: options.form,
            _sample,
            overlaps: Overlaps::default(),
        };
        let parallel = all.parallel.iter_mut().map(|(set, form)| (set, *form));
        let sets = [&mut all.train]
            .into_iter()
            .chain(&mut all.more)
            .chain(&mut all.pretraining)
            .chain(&mut all.unlabelled);
        all.overlaps = Overlaps::find(
            sets.map(|set| (set, options.form)).chain(parallel),
            &Vec::from_iter(
                [&all.dev]
                    .into_iter()
                    .chain(&all.more_dev)
                    .chain(&all.tests),
            ),
            data.overlap,
        )?;
        Ok(all)
    }
}

/// Whether training needs second opinions, and not only tuning.
pub(super) fn reads_alt(config: &Config) -> bool {
    config.model.kind == ModelKind::Edit && config.model.network.encoder_layers > 0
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

fn unlabelled(config: &Config, options: &ReadOptions) -> Result<Vec<DataSet>> {
    let mut config = config.clone();
    config.engine.kind = EngineKind::None;
    let open = |(prefix, number): (&PathBuf, usize)| {
        DataSet::check(
            &format!("unlabelled-{number}"),
            find(prefix, &config, options)?,
            prefix,
            "",
        )
    };
    config
        .pretrain
        .unlabelled
        .iter()
        .zip(1..)
        .map(open)
        .collect()
}

fn parallel(config: &Config, options: &ReadOptions) -> Result<Vec<(DataSet, Form)>> {
    let open = |(prefix, number): (&PathBuf, usize)| {
        let mut options = options.clone();
        options.columns = Default::default();
        let languages = &config.pretrain.languages;
        options.form = judge_form(&postedit_data::find(prefix, languages, &options)?)?;
        let corpus = postedit_data::find(prefix, languages, &options)?;
        corpus.require(&PARALLEL_TEXT)?;
        let set = DataSet::check(&format!("parallel-{number}"), corpus, prefix, "")?;
        Ok((set, options.form))
    };
    let prefixes = config.pretrain.parallel.iter();
    let used = prefixes.filter(|_| config.pretrain.synthesizes());
    used.zip(1..).map(open).collect()
}

/// What a set holds, whatever its place: moved data is the same, and edited data is not.
pub(super) fn checksums(set: &DataSet) -> Result<BTreeMap<String, Checksum>> {
    let checksum = |(field, path): (Field, PathBuf)| {
        Ok((format!("{}.{field}", set.name), Checksum::of(&path)?))
    };
    let fields = [
        &PARALLEL_TEXT[..],
        &MT_AND_LABELS,
        &EVIDENCE,
        &[Field::Alignment],
    ]
    .concat();
    files(set.corpus(), &fields).map(checksum).collect()
}

fn files(corpus: &Corpus, fields: &[Field]) -> impl Iterator<Item = (Field, PathBuf)> {
    fields
        .iter()
        .filter_map(|&field| Some((field, corpus.path(field)?.to_owned())))
}

/// The files of a prefix that this experiment has a use for.
fn find(prefix: &Path, config: &Config, options: &ReadOptions) -> Result<Corpus> {
    let found = postedit_data::find(prefix, &config.data.languages, options)?;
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
        files(&found, &PARALLEL_TEXT)
            .chain(own)
            .chain(files(&found, &EVIDENCE)),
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
            &[
                Field::Pe,
                Field::Tags,
                Field::SourceTags,
                Field::Score,
                Field::ErrorSpans,
            ],
            "add its post-edits (.pe), its word tags (.tags) or its scores (.hter)",
        ),
        (
            EngineKind::Trained | EngineKind::Command | EngineKind::Chat | EngineKind::Pretrained,
            ModelKind::None,
        ) => {
            return Ok(());
        }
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
