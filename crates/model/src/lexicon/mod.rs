//! What a model folder knows of its training data's words. An aligner and a phrase table find where
//! a term was translated, and tell quality estimation which MT words have no counterpart in the
//! source. The orthography tells the guard what may be written. A pretrained translation model, if
//! the folder has one, knows words that the training data lacks.

mod phrases;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use postedit_core::{Error, Orthography, Result};
use postedit_neural::Device;
use postedit_phrase::Aligner;

use crate::PretrainedEngine;

pub(crate) use phrases::{Phrases, hash};

const ALIGNER: &str = "aligner.bin";
const PHRASES: &str = "phrases.bin";
pub(crate) const TRANSLATOR: &str = "translator";

/// Each part is read when it is first needed.
#[derive(Default)]
pub struct Lexicon {
    /// None for a model that is in no folder.
    pub(crate) folder: Option<PathBuf>,
    aligner: OnceLock<Aligner>,
    phrases: OnceLock<Phrases>,
    orthography: OnceLock<Arc<Orthography>>,
    pub(crate) translator: OnceLock<PretrainedEngine>,
    /// Where that is to run, if it has not been read yet.
    pub(crate) device: Option<Device>,
}

impl Lexicon {
    /// That of a model folder.
    pub fn of(folder: &Path) -> Self {
        Self {
            folder: Some(folder.to_owned()),
            ..Self::default()
        }
    }

    /// Learns from the first segments of `data`, and writes the files into `folder`.
    #[cfg(feature = "train")]
    pub fn learn(
        data: postedit_core::Stream<postedit_corpus::Record>,
        text: postedit_corpus::Form,
        folder: &Path,
    ) -> Result<Self> {
        let records = crate::labels::source_tags::sample(data)?;
        let (aligner, [source, target]) =
            crate::labels::source_tags::learn_aligner(&records, text)?;
        aligner.save(folder.join(ALIGNER))?;
        let aligned = aligner.align_all(&source, &target)?;
        let segments = source.iter().zip(&target).zip(&aligned);
        let segments =
            segments.map(|((s, t), aligned)| (&s[..], &t[..], aligned.alignment.links()));
        Phrases::extract(segments).save(&folder.join(PHRASES))?;
        // Dev is judged with the files as they will be read later.
        Ok(Self::of(folder))
    }

    /// Whether its folder has an aligner.
    pub(crate) fn is_stored(&self) -> bool {
        self.folder
            .as_ref()
            .is_some_and(|it| it.join(ALIGNER).exists())
    }

    /// The folder with a file: its own, or for a memory that started empty that of the model before it.
    pub(crate) fn holder(&self, name: &str) -> Option<PathBuf> {
        let own = self.folder.clone()?;
        let first = own.join(crate::kind::FIRST);
        [own, first].into_iter().find(|it| it.join(name).exists())
    }

    /// Writes a copy of a translation model into the folder, and takes that one.
    #[cfg(feature = "train")]
    pub fn with_translator(
        mut self,
        translator: Option<PretrainedEngine>,
        storage: postedit_neural::Storage,
    ) -> Result<Self> {
        if let Some((translator, folder)) = translator.zip(self.folder.as_ref()) {
            self.translator = translator.saved(&folder.join(TRANSLATOR), storage)?.into();
        }
        Ok(self)
    }

    /// Writes the orthography of `data` into `folder`, with that of the models that it builds on.
    #[cfg(feature = "train")]
    pub fn learn_orthography<'a>(
        data: postedit_core::Stream<postedit_corpus::Record>,
        text: postedit_corpus::Form,
        others: impl IntoIterator<Item = &'a Path>,
        folder: &Path,
    ) -> Result<()> {
        let mut orthography = Orthography::learn(data, text)?;
        for other in others {
            orthography.extend(Self::of(other).orthography()?);
        }
        orthography.save(folder)
    }

    /// A folder that has none is judged by its aligner's words, if it has those.
    pub(crate) fn orthography(&self) -> Result<&Arc<Orthography>> {
        if let Some(known) = self.orthography.get() {
            return Ok(known);
        }
        let mut found = None;
        if let Some(folder) = &self.folder {
            found = Orthography::open(folder)?;
            if found.is_none() && folder.join(ALIGNER).exists() {
                found = Some(Orthography::of_words(self.aligner()?.words()));
            }
        }
        Ok(self
            .orthography
            .get_or_init(|| Arc::new(found.unwrap_or_default())))
    }

    /// Writes a smaller copy of a file, if it is one of ours; and says whether it was.
    pub fn pack(from: &Path, to: &Path) -> Result<bool> {
        if from.ends_with(ALIGNER) {
            Aligner::open(from)?.save_packed(to)?;
        } else if from.ends_with(PHRASES) {
            Phrases::open(from)?.save_packed(to)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// The word aligner.
    pub fn aligner(&self) -> Result<&Aligner> {
        self.part(&self.aligner, ALIGNER, |path| Ok(Aligner::open(path)?))
    }

    /// The sorted fingerprints of the phrase pairs, and the low bits that each has lost.
    pub fn fingerprints(&self) -> Result<(&[u64], u32)> {
        self.phrases().map(|it| (&it.pairs[..], it.dropped))
    }

    pub(crate) fn phrases(&self) -> Result<&Phrases> {
        self.part(&self.phrases, PHRASES, Phrases::open)
    }

    pub(crate) fn translator(&self) -> Result<&PretrainedEngine> {
        self.part(&self.translator, TRANSLATOR, |path| match &self.device {
            Some(device) => PretrainedEngine::load(path, device),
            None => PretrainedEngine::load(path, &Device::open(&Default::default())?),
        })
    }

    fn part<'a, T>(
        &self,
        cell: &'a OnceLock<T>,
        name: &str,
        open: impl FnOnce(&Path) -> Result<T>,
    ) -> Result<&'a T> {
        if let Some(part) = cell.get() {
            return Ok(part);
        }
        let Some(folder) = &self.folder else {
            return Err(Error::refused(
                "this model was trained on no corpus, and so has no word aligner",
                "make it a family, and train that in an experiment",
            ));
        };
        let path = self.holder(name).as_ref().unwrap_or(folder).join(name);
        if !path.exists() && folder.join(crate::kind::MEMORY).exists() {
            return Err(Error::refused(
                "this model started empty, and so has no word aligner",
                "make one from a corpus instead: `postedit run online`",
            ));
        }
        if !path.exists() {
            return Err(Error::refused(
                format!("there is no {}", path.display()),
                "remove the model folder from its run, and run again: it is tuned anew, not trained",
            ));
        }
        let part = open(&path)?;
        Ok(cell.get_or_init(|| part))
    }
}
