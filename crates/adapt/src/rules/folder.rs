//! The files of a phrase-based corrector: the decoder's own, an aligner, and one for the rest.

use std::path::Path;

use postedit_corpus::{Fault, Output};
use postedit_phrase::{Aligner, Engine, Result};

use super::{Learned, Rules};

const FORMAT: u32 = 1;
/// Two CBOR values: the format, and then [`Learned`].
const LEARNED: &str = "rules.cbor";
const ALIGNER: &str = "sources.bin";

impl Rules {
    /// Writes its files into a folder, and leaves any others there alone.
    pub fn save(&self, folder: &Path) -> Result<()> {
        self.engine.save_deflated(folder)?;
        if let Some(aligner) = &self.aligner {
            aligner.save(folder.join(ALIGNER))?;
        }
        let mut bytes = Vec::new();
        let written = ciborium::into_writer(&FORMAT, &mut bytes)
            .and_then(|()| ciborium::into_writer(&self.learned, &mut bytes));
        written.expect("plain structs serialise");
        Ok(Output::save(folder.join(LEARNED), bytes)?)
    }

    /// Reads what [`Self::save`] wrote.
    pub fn open(folder: &Path) -> Result<Self> {
        let learned = read(&folder.join(LEARNED))?;
        let aligner = learned.config.reads_source();
        let aligner = aligner.then(|| Aligner::open(folder.join(ALIGNER)));
        Ok(Self {
            engine: Engine::open(folder)?,
            aligner: aligner.transpose()?.map(Into::into),
            learned,
        })
    }
}

fn read(path: &Path) -> Result<Learned> {
    let bytes = std::fs::read(path).map_err(|cause| postedit_corpus::Error::Read {
        path: path.to_owned(),
        cause,
    })?;
    let damaged = |error: ciborium::de::Error<_>| {
        let problem = format!("the rules are damaged: {error}");
        Fault::new(problem, "copy the model folder again").in_file(path)
    };
    let mut rest = &bytes[..];
    let format: u32 = ciborium::from_reader(&mut rest).map_err(damaged)?;
    postedit_core::check::format(format, FORMAT).map_err(|fault| fault.in_file(path))?;
    Ok(ciborium::from_reader(rest).map_err(damaged)?)
}
