//! Post-editing that learns from each post-edit as it arrives (Chatterjee, 2019, chapter 8).
//!
//! A [`Memory`] selects the triplets that are most like a segment, builds a phrase table and a
//! language model from them, and decodes. The post-edit then updates the counts of its knowledge
//! base, the record of each rule that was on offer, and the decoder's weights. It is a translation
//! memory too, with [fuzzy matches](Reader::matches) and a [concordance](Reader::concordance).
//!
//! ```
//! use postedit_adapt::online::{Memory, OnlineConfig, Triplet};
//! use postedit_corpus::Form;
//!
//! # let folder = tempfile::tempdir().unwrap();
//! # let path = folder.path().join("memory.redb");
//! let memory = Memory::create(&path, &OnlineConfig::default())?;
//! let mut writer = memory.write()?;
//! writer.learn(&Triplet::new("the file", "der Datei", "die Datei", Form::Tokenized))?;
//! writer.commit()?;
//!
//! let recalled = memory.read()?.recall("the file", "der Datei")?;
//! assert_eq!(recalled.unwrap().pe, "die Datei");
//! # Ok::<(), postedit_phrase::Error>(())
//! ```

mod candidates;
mod config;
mod earned;
mod entry;
mod features;
mod forgetting;
mod index;
mod knowledge;
mod local;
mod matches;
mod ngrams;
mod published;
mod reader;
mod record;
mod selection;
mod store;
mod support;
#[cfg(test)]
mod tests;
mod usefulness;
mod writer;

use std::path::Path;
use std::sync::RwLock;

use postedit_phrase::Result;

pub use self::config::{Method, OnlineConfig};
pub use self::entry::{Entry, Occurrence};
use self::index::Index;
pub use self::index::likeness;
use self::knowledge::{BY_SOURCE, Changes};
pub use self::matches::{Difference, Match, MatchOptions};
use self::reader::{Case, Weights};
pub use self::reader::{Reader, Recalled};
use self::store::{HEADER, Store};
pub use self::writer::{Outcome, Triplet, Writer};

/// All that an online model has learned, in one file. Threads and processes may share it: readers
/// never wait, and writers take turns.
pub struct Memory {
    store: Store,
    config: OnlineConfig,
    index: RwLock<Index>,
}

impl Memory {
    /// Makes an empty memory, where there is no file yet.
    pub fn create(path: &Path, config: &OnlineConfig) -> Result<Self> {
        Self::start(path, config, true)
    }

    fn start(path: &Path, config: &OnlineConfig, is_by_source: bool) -> Result<Self> {
        config.validate()?;
        let weights = Weights::new(config.method).to_bytes();
        Store::create(path, |to| {
            if is_by_source {
                to.open_table(HEADER)?.insert(BY_SOURCE, 1)?;
            }
            Changes::default().write(to, &weights)
        })?;
        Self::open(path, config)
    }

    /// Checks the file and opens it. It need not be writable until there is something to learn.
    pub fn open(path: &Path, config: &OnlineConfig) -> Result<Self> {
        config.validate()?;
        let memory = Self {
            store: Store::open(path)?,
            config: config.clone(),
            index: RwLock::default(),
        };
        memory.read()?;
        Ok(memory)
    }

    /// Copies a memory as it is at its latest commit, however much is being learned meanwhile.
    pub fn copy(from: &Path, to: &Path) -> Result<()> {
        let (transaction, _file) = Store::open(from)?.begin_read()?;
        let copied = Store::create(to, |to| knowledge::copy(&transaction, to));
        drop(transaction);
        copied
    }

    /// The memory as it is now, whatever is learned while the reader lives.
    pub fn read(&self) -> Result<Reader<'_>> {
        Reader::new(self)
    }

    /// Fails if the file cannot be written.
    pub fn check_writable(&self) -> Result<()> {
        self.store.check_writable()
    }

    /// Waits until no other writer, in any process, is at work.
    pub fn write(&self) -> Result<Writer<'_>> {
        Writer::new(self)
    }

    /// Shrinks the file after much has been written, while nobody else reads it.
    pub fn compact(&mut self) -> Result<()> {
        self.store.compact()
    }
}
