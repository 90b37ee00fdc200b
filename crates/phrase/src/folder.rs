//! An engine's own folder: readable settings and weights, and one binary file of models.

use std::path::Path;

use postedit_corpus::{Lines, Output};
use serde::{Deserialize, Serialize};

use crate::engine::Settings;
use crate::flat::{ArchiveReader, ArchiveWriter, Stored};
use crate::{
    Engine, Error, LanguageModel, LanguageModelFeature, PhraseTable, Result, TableFeature,
};

const FORMAT: u32 = 1;
const DESCRIPTION: &str = "engine.json";
const MODELS: &str = "models.bin";

#[derive(Deserialize)]
struct Versioned {
    format: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Description {
    format: u32,
    /// Ties the two files together.
    models_crc32: u32,
    settings: Settings,
    language_models: Vec<ModelEntry>,
    tables: Vec<TableEntry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ModelEntry {
    name: String,
    weight: f32,
    factor: usize,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct TableEntry {
    name: String,
    weights: Vec<f32>,
    input_factors: Vec<usize>,
    output_factors: Vec<usize>,
    limit: usize,
    backoff: usize,
}

impl Engine {
    /// Opens a folder that [`Self::save`] wrote, a `moses.ini`, or a folder that holds one.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if !path.is_dir() {
            crate::moses::read(path)
        } else if path.join(DESCRIPTION).exists() {
            open_folder(path).map_err(|error| error.placed(&path.join(DESCRIPTION), None))
        } else if path.join("moses.ini").exists() {
            crate::moses::read(&path.join("moses.ini"))
        } else {
            let problem = format!("the folder holds neither {DESCRIPTION} nor moses.ini");
            Err(Error::invalid(
                problem,
                "name the folder of a trained engine, or a moses.ini",
            )
            .placed(path, None))
        }
    }

    /// Writes `engine.json` and `models.bin` into a folder, which is made if need be. Other files
    /// in it are left alone.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.write(folder.as_ref(), false)
    }

    /// The same in about a third of the room, at the price of opening more slowly.
    #[doc(hidden)]
    pub fn save_deflated(&self, folder: &Path) -> Result<()> {
        self.write(folder, true)
    }

    fn write(&self, folder: &Path, is_deflated: bool) -> Result<()> {
        let models = |archive: &mut ArchiveWriter| {
            self.language_models
                .iter()
                .try_for_each(|it| it.model.store(archive))?;
            self.tables
                .iter()
                .try_for_each(|it| it.table.store(archive))
        };
        let models_crc32 = match is_deflated {
            true => ArchiveWriter::save_deflated(&folder.join(MODELS), models)?,
            false => ArchiveWriter::save(&folder.join(MODELS), models)?,
        };
        let model = |it: LanguageModelFeature| ModelEntry {
            name: it.name,
            weight: it.weight,
            factor: it.factor,
        };
        let table = |TableFeature {
                         name,
                         weights,
                         input_factors,
                         output_factors,
                         limit,
                         backoff,
                         ..
                     }| TableEntry {
            name,
            weights,
            input_factors,
            output_factors,
            limit,
            backoff,
        };
        let description = Description {
            format: FORMAT,
            models_crc32,
            settings: self.settings.clone(),
            language_models: self.language_models.iter().cloned().map(model).collect(),
            tables: self.tables.iter().cloned().map(table).collect(),
        };
        let text = serde_json::to_string_pretty(&description).expect("plain structs serialise");
        Ok(Output::save(folder.join(DESCRIPTION), text + "\n")?)
    }
}

fn open_folder(folder: &Path) -> Result<Engine> {
    let text = Lines::open_utf8(folder.join(DESCRIPTION))?.into_text()?;
    let unsound = |error: serde_json::Error| {
        Error::invalid(
            error.to_string(),
            "undo the change, or copy the folder again",
        )
    };
    let Versioned { format } = serde_json::from_str(&text).map_err(unsound)?;
    postedit_core::check::format(format, FORMAT)?;
    let description: Description = serde_json::from_str(&text).map_err(unsound)?;
    let ((models, tables), checksum) = ArchiveReader::open(&folder.join(MODELS), |archive| {
        let models: Result<Vec<_>> = description
            .language_models
            .iter()
            .map(|_| LanguageModel::restore(archive))
            .collect();
        let tables = description
            .tables
            .iter()
            .map(|_| PhraseTable::restore(archive));
        Ok((models?, tables.collect::<Result<Vec<_>>>()?))
    })?;
    if checksum != description.models_crc32 {
        return Err(Error::invalid(
            format!("{MODELS} belongs to another engine"),
            "copy the whole folder again",
        ));
    }
    let mut engine = Engine::with_settings(description.settings)?;
    for (
        ModelEntry {
            name,
            weight,
            factor,
        },
        model,
    ) in description.language_models.into_iter().zip(models)
    {
        engine.add_language_model(LanguageModelFeature {
            name,
            model: model.into(),
            weight,
            factor,
        })?;
    }
    for (entry, table) in description.tables.into_iter().zip(tables) {
        let TableEntry {
            name,
            weights,
            input_factors,
            output_factors,
            limit,
            backoff,
        } = entry;
        engine.add_table(TableFeature {
            name,
            table: table.into(),
            weights,
            input_factors,
            output_factors,
            limit,
            backoff,
        })?;
    }
    Ok(engine)
}
