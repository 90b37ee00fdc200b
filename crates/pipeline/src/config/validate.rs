//! Values that have the right type and still cannot be meant.

use postedit_corpus::Fault;

use super::{Config, EngineKind, ModelKind};
use crate::Search;
use crate::error::as_fault;

impl Config {
    /// The first fault. Its problem names the key, by which the loader finds the line.
    pub(super) fn validate(&self) -> Result<(), Fault> {
        self.validate_data()?;
        self.validate_engine()?;
        self.model.neural().validate().map_err(as_fault)?;
        self.train.validate().map_err(as_fault)?;
        self.validate_corpora()?;
        self.validate_ensemble()?;
        self.validate_online()?;
        self.validate_rules()?;
        self.validate_search()?;
        require(
            self.model.kind != ModelKind::None || (!self.tune.refit && self.submit.year == 0),
            "`tune.refit` and `submit.year` need a model, and `model.kind` is \"none\"",
            "choose a kind of model, or leave them out",
        )?;
        self.submit.validate()
    }

    fn validate_data(&self) -> Result<(), Fault> {
        for (key, prefix) in [
            ("data.train", &self.data.train),
            ("data.dev", &self.data.dev),
        ] {
            let help = format!("name a corpus under `[data]`, or add `--set {key}=PREFIX`");
            require(
                !prefix.as_os_str().is_empty(),
                &format!("`{key}` is not set"),
                &help,
            )?;
        }
        require(
            matches!(self.data.languages.len(), 0 | 2),
            "`data.languages` must be two suffixes, the source's and the target's",
            "for train.en and train.de, write [\"en\", \"de\"]",
        )
    }

    fn validate_engine(&self) -> Result<(), Fault> {
        let engine = &self.engine;
        require(
            matches!(engine.kind, EngineKind::Trained | EngineKind::Adapted)
                != engine.path.as_os_str().is_empty(),
            "`engine.path` and `engine.kind = \"trained\"` or `\"adapted\"` go together",
            "set both, as with `--set engine.path=runs/general/engine`, or neither",
        )?;
        require(
            (engine.kind == EngineKind::Command) != engine.command.is_empty(),
            "`engine.command` and `engine.kind = \"command\"` go together",
            "set both, or neither",
        )?;
        require(
            engine.kind.learns() || engine.alignments.as_os_str().is_empty(),
            "`engine.alignments` serves only to train an engine",
            "set `engine.kind = \"phrase\"`",
        )?;
        require(
            engine.timeout > 0,
            "`engine.timeout` is 0",
            "allow at least one second",
        )?;
        require(
            (2..=100).contains(&engine.folds),
            "`engine.folds` is out of range",
            "use 2 to 100",
        )?;
        require(
            engine.kind != EngineKind::None || self.model.kind != ModelKind::None,
            "`model.kind` is \"none\" and there is no engine, so there is nothing to do",
            "choose a kind of model, or of engine",
        )?;
        engine.phrase.validate().map_err(|error| {
            let fault = as_fault(error);
            Fault::new(format!("engine.{}", fault.problem), fault.help)
        })
    }

    fn validate_search(&self) -> Result<(), Fault> {
        let Self { search, tune, .. } = self;
        search.beam_options().validate().map_err(as_fault)?;
        require(
            (2..=Search::MAX_SAMPLES).contains(&search.samples),
            "`search.samples` is out of range",
            &format!(
                "use 2 to {}; for a tagger alone, set `model.decoder_layers = 0`",
                Search::MAX_SAMPLES
            ),
        )?;
        require(
            (0.01..=10.0).contains(&search.temperature),
            "`search.temperature` is out of range",
            "use 0.01 to 10; 1 draws from the model as it is",
        )?;
        require(
            !tune.cautions.is_empty() && tune.cautions.iter().all(|c| c.is_finite() && *c >= 0.0),
            "`tune.cautions` must be one or more numbers, none below 0",
            "write it as in [0, 0.5, 1]",
        )?;
        require(
            (0.001..=1.0).contains(&tune.significance),
            "`tune.significance` is out of range",
            "use 0.001 to 1; with 1, any gain is enough",
        )?;
        require(
            (0.0..=100.0).contains(&tune.bleu_margin),
            "`tune.bleu_margin` is out of range",
            "use 0 to 100 points of BLEU",
        )
    }
}

pub(super) fn require(holds: bool, problem: &str, help: &str) -> Result<(), Fault> {
    if holds {
        Ok(())
    } else {
        Err(Fault::new(problem, help))
    }
}
