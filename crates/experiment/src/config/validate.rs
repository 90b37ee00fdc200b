//! Values that have the right type and still cannot be meant.

use postedit_core::Search;
use postedit_core::check::{require, within};
use postedit_corpus::Fault;
use postedit_model::{ModelKind, families};

use super::{Config, EngineKind};

impl Config {
    /// The first fault. Its problem names the key, by which the loader finds the line.
    pub(crate) fn validate(&self) -> Result<(), Fault> {
        self.validate_data()?;
        self.validate_engine()?;
        self.validate_evidence()?;
        self.model.neural().validate().map_err(|it| it.fault())?;
        self.train.validate().map_err(|it| it.fault())?;
        self.validate_corpora()?;
        let config = self.for_family();
        families().iter().try_for_each(|it| it.check(&config))?;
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
            matches!(
                engine.kind,
                EngineKind::Trained | EngineKind::Adapted | EngineKind::Retuned
            ) != engine.path.as_os_str().is_empty(),
            "`engine.path` and `engine.kind = \"trained\"`, `\"adapted\"` or `\"retuned\"` go together",
            "set both, as with `--set engine.path=runs/general/engine`, or neither",
        )?;
        require(
            (engine.kind == EngineKind::Command) != engine.command.is_empty(),
            "`engine.command` and `engine.kind = \"command\"` go together",
            "set both, or neither",
        )?;
        require(
            (engine.kind == EngineKind::Chat) != engine.chat.url.is_empty(),
            "`engine.chat.url` and `engine.kind = \"chat\"` go together",
            "set both, as with `--set engine.chat.url=http://localhost:8080/v1`, or neither",
        )?;
        require(
            (engine.kind == EngineKind::Pretrained) != engine.name.is_empty(),
            "`engine.name` and `engine.kind = \"pretrained\"` go together",
            "set both, as with `--set engine.name=google-t5/t5-small`, or neither",
        )?;
        within("engine.beam", engine.beam, 1..=Search::MAX_BEAM)?;
        if engine.kind == EngineKind::Chat {
            engine.chat.validate(&engine.pair)?;
        }
        require(
            engine.kind.learns() || engine.alignments.as_os_str().is_empty(),
            "`engine.alignments` serves only to train an engine",
            "set `engine.kind = \"phrase\"`",
        )?;
        let [selects, has_source] = [&engine.select, &engine.select_for].map(|it| *it != *"");
        require(
            engine.kind.learns() || (!selects && engine.monolingual.is_empty()),
            "`engine.select` and `engine.monolingual` serve only to train an engine",
            "set `engine.kind = \"phrase\"` or `\"adapted\"`",
        )?;
        require(
            (selects && engine.alignments == *"") || !(selects || has_source),
            "`engine.select_for` needs `engine.select`, and that cannot go with `engine.alignments`",
            "name the parallel text to select from, and let Postedit align it",
        )?;
        require(
            engine.timeout > 0,
            "`engine.timeout` is 0",
            "allow at least one second",
        )?;
        within("engine.folds", engine.folds, 2..=100)?;
        require(
            engine.kind != EngineKind::None || self.model.kind != ModelKind::None,
            "`model.kind` is \"none\" and there is no engine, so there is nothing to do",
            "choose a kind of model, or of engine",
        )?;
        let both = engine.phrase.validate().and(engine.retune.validate());
        both.map_err(|error| {
            let fault = error.fault();
            Fault::new(fault.problem.replacen('`', "`engine.", 1), fault.help)
        })
    }

    fn validate_search(&self) -> Result<(), Fault> {
        let Self { search, tune, .. } = self;
        search.check_beam()?;
        require(
            (2..=Search::MAX_SAMPLES).contains(&search.samples),
            "`search.samples` is out of range",
            &format!(
                "use 2 to {}; for a tagger alone, set `model.decoder_layers = 0`",
                Search::MAX_SAMPLES
            ),
        )?;
        within("search.temperature", search.temperature, 0.01..=10.0)?;
        within("search.epsilon", search.epsilon, 0.0..=0.3)?;
        within("search.early_stop", search.early_stop, 0.0..=1.0)?;
        tune.validate()
    }
}
