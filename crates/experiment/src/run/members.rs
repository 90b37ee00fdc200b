//! The members of an ensemble: finding them, and training those that are named by their configs.

use std::path::{Path, PathBuf};

use postedit_core::{Result, Watch};
use postedit_corpus::{Fault, Form};
use postedit_model::{Checksum, Combination, Ensemble, Kind, Manifest, ModelKind};
use postedit_neural::{ModelConfig, Sides};

use super::folder::{MEMBERS, MODEL};
use super::{Experiment, Start};
use crate::config::Config;
use crate::presets;

/// Ensembles within ensembles. Only a config that names itself gets this deep.
const DEEPEST: usize = 4;

/// Where a member comes from.
pub(crate) struct Source {
    pub(crate) name: String,
    /// Its model folder, which a config has yet to make.
    pub(crate) model: PathBuf,
    /// Its config, if it has one, and how often that was named before.
    config: Option<(PathBuf, u64)>,
}

/// The members of the ensemble that is run in the folder `run`.
pub(crate) fn sources(config: &Config, run: &Path) -> Vec<Source> {
    let (members, runs) = (&config.ensemble.members, &config.ensemble.runs);
    let runs = match runs.as_os_str().is_empty() {
        true => run.join(MEMBERS),
        false => runs.clone(),
    };
    let mut sources: Vec<Source> = Vec::new();
    for (index, path) in members.iter().enumerate() {
        let preset = presets::name_in(path).map(Path::new);
        let is_config =
            preset.is_some() || path.is_file() || path.extension().is_some_and(|end| end == "toml");
        let stem = match path.parent() {
            _ if is_config => preset.unwrap_or(path).file_stem(),
            Some(run) if path.ends_with(MODEL) => run.file_name(),
            _ => path.file_name(),
        };
        let stem = stem.unwrap_or_default().to_string_lossy();
        let mut name = stem.to_string();
        for number in 2.. {
            if sources.iter().all(|earlier| earlier.name != name) {
                break;
            }
            name = format!("{stem}-{number}");
        }
        let model = if is_config {
            runs.join(&name).join(MODEL)
        } else if path.join(MODEL).is_dir() {
            path.join(MODEL)
        } else {
            path.clone()
        };
        let repeats = members[..index].iter().filter(|other| *other == path);
        sources.push(Source {
            name,
            model,
            config: is_config.then(|| (path.clone(), repeats.count() as u64)),
        });
    }
    sources
}

impl Source {
    /// Its manifest, if it can be a member for text of this form.
    pub(crate) fn open(&self, text: Form) -> Result<Manifest> {
        let manifest = Manifest::open(&self.model)?;
        let fault = if matches!(manifest.kind, Kind::Phrase) {
            Fault::new(
                "this is a translation engine, which cannot be in an ensemble",
                "name models that correct or estimate in `ensemble.members`",
            )
        } else if manifest.text != text {
            Fault::new(
                format!(
                    "this member learned from {} text, not {text}",
                    manifest.text
                ),
                "give the ensemble and its members the same `data.text`",
            )
        } else {
            return Ok(manifest);
        };
        Err(fault.in_file(&self.model).into())
    }

    /// A config that is named again is trained with the next seed.
    pub(super) fn config(&self, of: &Config) -> Result<Option<Config>> {
        let Some((path, repeats)) = &self.config else {
            return Ok(None);
        };
        let mut config = of.member(path)?;
        config.train.seed = config.train.seed.wrapping_add(*repeats);
        (config.tune.refit, config.train.threads) = (false, of.train.threads);
        if config.model.kind == ModelKind::None {
            let help = "name configs that train a model in `ensemble.members`";
            return Err(Fault::new("`model.kind` is \"none\"", help)
                .in_file(path)
                .into());
        }
        Ok(Some(config))
    }

    /// What the user wrote.
    fn named(&self) -> &Path {
        self.config.as_ref().map_or(&self.model, |(path, _)| path)
    }

    fn run(&self) -> &Path {
        self.model.parent().unwrap_or(&self.model)
    }
}

/// Finds what is wrong with any member before the first is trained.
pub(super) fn check(config: &Config, run: &Path, text: Form, depth: usize) -> Result<()> {
    let (own, is_made) = (
        run.join(MODEL).canonicalize().ok(),
        run.join(MODEL).exists(),
    );
    let mut vocabulary = None;
    for source in sources(config, run) {
        let is_own = own.is_some() && source.model.canonicalize().ok() == own;
        if is_own || depth > DEEPEST {
            let help = "take it out of `ensemble.members`, or choose another folder with `--out`";
            return Err(Fault::new("this ensemble is among its own members", help)
                .in_file(source.named())
                .into());
        }
        let traits = match source.config(config)? {
            Some(member) => {
                check(&member, source.run(), text, depth + 1)?;
                Traits::of_config(&member)
            }
            // The ensemble has its own copy.
            None if is_made && !source.model.exists() => continue,
            None => Traits::of_model(&source.open(text)?.kind),
        };
        vocabulary = vocabulary.or(traits.vocabulary);
        if let Some(fault) = traits.misfit(config.ensemble.method, vocabulary) {
            return Err(fault.in_file(source.named()).into());
        }
    }
    Ok(())
}

fn writes(network: &ModelConfig) -> bool {
    network.architecture.is_sequence() && network.has_decoder()
}

/// What decides the ensembles that a model can be in.
struct Traits {
    writes: bool,
    ranks: bool,
    /// The size of a vocabulary that is yet to be learned.
    vocabulary: Option<usize>,
}

impl Traits {
    fn of_model(kind: &Kind) -> Self {
        Self {
            writes: kind.network().is_some_and(writes),
            ranks: kind.has_nbest(),
            vocabulary: None,
        }
    }

    fn of_config(config: &Config) -> Self {
        let (network, kind) = (config.model.neural(), config.model.kind);
        let writes = kind.is_network() && writes(&network);
        let is_ranking_ensemble =
            kind == ModelKind::Ensemble && config.ensemble.method != Combination::Pool;
        Self {
            writes,
            ranks: is_ranking_ensemble || (writes && network.inputs != Sides::None),
            vocabulary: (writes && config.start().is_none()).then_some(network.vocabulary),
        }
    }

    fn misfit(&self, method: Combination, vocabulary: Option<usize>) -> Option<Fault> {
        let (problem, help) = match method {
            Combination::LogLinear if !self.writes => (
                "a log-linear ensemble needs members that write sequences, and this one does not",
                "name GRU or transformer models; `ensemble.method = \"pool\"` takes any kind",
            ),
            Combination::LogLinear if self.vocabulary.or(vocabulary) != vocabulary => (
                "a log-linear ensemble needs members with the same subwords",
                "give them all the same `model.vocabulary`",
            ),
            Combination::Rerank if !self.ranks => (
                "this model has no n-best lists to rerank",
                "name a GRU or transformer model, or a log-linear ensemble of them",
            ),
            _ => return None,
        };
        Some(Fault::new(problem, help))
    }
}

impl Experiment {
    /// The name and the model folder of each member, once all are trained.
    pub(super) fn members(&self) -> Result<Vec<(String, PathBuf)>> {
        let sources = sources(&self.config, &self.folder.path("")).into_iter();
        sources
            .map(|it| it.open(self.data.text).map(|_| (it.name, it.model)))
            .collect()
    }

    /// Trains the members that are not trained yet. An ensemble of other models than these goes.
    pub(super) fn train_members(&self, watch: &mut Watch) -> Result<()> {
        let sources = sources(&self.config, &self.folder.path(""));
        for (index, source) in sources.iter().enumerate() {
            if let Some(config) = source.config(&self.config)? {
                let (number, all) = (index + 1, sources.len());
                watch.note(&format!("member {number} of {all}: {}", source.name));
                let mut member =
                    Self::open(config, source.run(), Start::Resume, self.device.clone())?;
                member.engine.clone_from(&self.engine);
                member.alt_engine.clone_from(&self.alt_engine);
                member.train(watch)?;
            }
            let copy = self.folder.path(MODEL).join(Ensemble::member_folder(index));
            let [copied, now] = [&copy, &source.model].map(|it| it.join(Manifest::FILE));
            if let (Ok(copied), Ok(now)) = (Checksum::of(&copied), Checksum::of(&now))
                && copied != now
            {
                watch.note(&format!(
                    "{} has changed, so the ensemble is made again",
                    source.name
                ));
                self.folder.remove(MODEL)?;
            }
        }
        Ok(())
    }
}
