//! Adapting a general engine to one translation project (Cettolo et al., 2014): what a day's
//! post-edits teach goes before what the engine knew, and the rest of its knowledge stays.

mod relevance;
mod tables;
#[cfg(test)]
mod tests;

use postedit_corpus::Fault;
use postedit_phrase::{Aligner, Engine, EngineConfig, LanguageModel, Result, Trainer, Watcher};
use serde::{Deserialize, Serialize};

pub use self::relevance::Relevance;

/// How the project's models join the general ones: a config's `[engine.adapt]` table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Adaptation {
    /// For phrase pairs and their reordering.
    pub tables: Tables,
    /// For the language model.
    pub language_model: Language,
}

/// The values of `engine.adapt.tables`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Tables {
    /// The project's pairs, and the general ones that it lacks, marked by a feature of their own.
    #[default]
    FillUp,
    /// The same without that feature.
    BackOff,
    /// The general table, unchanged.
    General,
}

/// The values of `engine.adapt.language_model`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Language {
    /// The linear mixture of both models that best predicts the dev set.
    #[default]
    Mixture,
    /// The general model, unchanged.
    General,
}

/// An engine that can be adapted: one with a single phrase table and a language model, both over
/// plain words. An adapted engine is such an engine again.
#[derive(Clone, Debug)]
pub struct General {
    engine: Engine,
}

impl General {
    /// Refuses an engine of another build.
    pub fn new(engine: Engine) -> Result<Self> {
        let is_plain = |factors: &[usize]| factors == [0];
        let problem = match engine.tables() {
            [table] if !is_plain(&table.input_factors) || !is_plain(&table.output_factors) => {
                "its phrase table has factors".to_owned()
            }
            [table] if !tables::has_usual_columns(table) => {
                format!("its phrase table has {} scores", table.weights.len())
            }
            [_] if engine.language_models().is_empty() => "it has no language model".to_owned(),
            [_] => return Ok(Self { engine }),
            tables => format!("it has {} phrase tables", tables.len()),
        };
        let help =
            "use one with a language model, and one table of plain words with Moses' four scores";
        Err(Fault::new(format!("the engine cannot be adapted: {problem}"), help).into())
    }

    /// Aligns the words of a project's text. That is too little to learn from alone, so the general
    /// engine's surest translations of its words join in as a dictionary.
    pub fn align<W: AsRef<str> + Sync>(
        &self,
        config: &EngineConfig,
        source: &[Vec<W>],
        target: &[Vec<W>],
        watcher: Watcher,
    ) -> Result<Trainer> {
        let [mut sources, mut targets] = [source, target].map(|side| {
            Vec::from_iter(
                side.iter()
                    .map(|words| Vec::from_iter(words.iter().map(W::as_ref))),
            )
        });
        for [word, translation] in tables::dictionary(&self.engine.tables()[0], &sources, &targets)
        {
            sources.push(vec![word]);
            targets.push(vec![translation]);
        }
        let aligner = Aligner::train(&sources, &targets, &config.align, watcher)?;
        let aligned = aligner.align_all(source, target)?.into_iter();
        let alignments = Vec::from_iter(aligned.map(|it| it.alignment));
        Trainer::with_alignments(config, source, target, &alignments)
    }

    /// Joins the models of `project`, an engine from a [`Trainer`], to the general ones. `dev` is
    /// target text of the project that it has not learned from. The result searches as `project`
    /// does and has the general weights, which should be tuned again.
    pub fn adapt<W: AsRef<str>>(
        &self,
        project: &Engine,
        how: Adaptation,
        dev: &[Vec<W>],
    ) -> Result<Engine> {
        let ([table], [model]) = (project.tables(), project.language_models()) else {
            let problem = "the project's engine must have one phrase table and one language model";
            return Err(Fault::new(problem, "make it with a `Trainer`").into());
        };
        let mut models = self.engine.language_models().to_vec();
        let parts = [&*model.model, &*models[0].model];
        let mix = (how.language_model == Language::Mixture)
            .then(|| LanguageModel::mixture_weights(&parts, dev));
        let (table, mixture) = rayon::join(
            || tables::join(table, &self.engine.tables()[0], how.tables),
            || mix.map(|weights| LanguageModel::mix(&parts, &weights)),
        );
        if let Some(mixture) = mixture {
            models[0].model = mixture?.into();
        }
        let mut engine = self.engine.without_models();
        engine.set_search(project.search().clone())?;
        engine.add_table(table?)?;
        for model in models {
            engine.add_language_model(model)?;
        }
        Ok(engine)
    }
}
