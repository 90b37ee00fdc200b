//! The dynamic knowledge base: the store's tables at one moment, and the changes to them that are
//! not committed yet.

use std::path::Path;

use postedit_phrase::Result;
use redb::{
    ReadOnlyTable, ReadableTable, ReadableTableMetadata, TableDefinition, WriteTransaction,
};
use rustc_hash::FxHashMap;

use super::store::{Store, damaged, reading};
use crate::text::Key;

/// Four counts, which mean what the [`Topic`](crate::text::Topic) of their key says.
pub(super) type Counts = [u32; 4];

/// The words of the source, the MT and the post-edit, with spaces between them; then the lines of
/// the MT and the post-edit, as they came.
pub(super) type Stored = [String; 5];

const COUNTS: TableDefinition<u64, Counts> = TableDefinition::new("counts");
const LISTS: TableDefinition<u64, Vec<u32>> = TableDefinition::new("lists");
const TRIPLETS: TableDefinition<u32, [&str; 5]> = TableDefinition::new("triplets");
const WEIGHTS: TableDefinition<(), &[u8]> = TableDefinition::new("weights");

pub(super) struct Knowledge<'a> {
    path: &'a Path,
    counts: ReadOnlyTable<u64, Counts>,
    lists: ReadOnlyTable<u64, Vec<u32>>,
    triplets: ReadOnlyTable<u32, [&'static str; 5]>,
    committed: u32,
    changes: Changes,
}

/// A batch changes the same frequent keys again and again; each is written once.
#[derive(Default)]
pub(super) struct Changes {
    counts: FxHashMap<Key, Counts>,
    lists: FxHashMap<Key, Vec<u32>>,
    triplets: Vec<Stored>,
}

impl<'a> Knowledge<'a> {
    /// The latest commit, with the bytes of its weights.
    pub(super) fn latest(store: &'a Store) -> Result<(Self, Vec<u8>)> {
        let (transaction, path) = (store.begin_read()?, store.path());
        let open = || -> Result<_, redb::Error> {
            let triplets = transaction.open_table(TRIPLETS)?;
            let knowledge = Self {
                path,
                counts: transaction.open_table(COUNTS)?,
                lists: transaction.open_table(LISTS)?,
                committed: triplets.len()? as u32,
                triplets,
                changes: Changes::default(),
            };
            let weights = transaction.open_table(WEIGHTS)?;
            let weights = weights.get(())?.map(|bytes| bytes.value().to_vec());
            Ok((knowledge, weights.unwrap_or_default()))
        };
        open().map_err(reading(path))
    }

    /// The number of triplets.
    pub(super) fn len(&self) -> u32 {
        self.committed + self.changes.triplets.len() as u32
    }

    pub(super) fn counts(&self, key: Key) -> Result<Counts> {
        if let Some(&counts) = self.changes.counts.get(&key) {
            return Ok(counts);
        }
        let found = self.counts.get(key.0).map_err(reading(self.path))?;
        Ok(found.map(|counts| counts.value()).unwrap_or_default())
    }

    pub(super) fn add(&mut self, key: Key, more: Counts) -> Result<()> {
        let old = self.counts(key)?;
        let new = std::array::from_fn(|i| old[i].saturating_add(more[i]));
        self.changes.counts.insert(key, new);
        Ok(())
    }

    pub(super) fn list(&self, key: Key) -> Result<Vec<u32>> {
        if let Some(list) = self.changes.lists.get(&key) {
            return Ok(list.clone());
        }
        let found = self.lists.get(key.0).map_err(reading(self.path))?;
        Ok(found.map(|list| list.value()).unwrap_or_default())
    }

    pub(super) fn set_list(&mut self, key: Key, list: Vec<u32>) {
        self.changes.lists.insert(key, list);
    }

    pub(super) fn triplet(&self, number: u32) -> Result<Stored> {
        let found = match number.checked_sub(self.committed) {
            Some(new) => self.changes.triplets.get(new as usize).cloned(),
            None => (self.triplets.get(number).map_err(reading(self.path))?)
                .map(|triplet| triplet.value().map(str::to_owned)),
        };
        found.ok_or_else(|| damaged(self.path, "a triplet is missing"))
    }

    /// Adds a triplet, and gives its number.
    pub(super) fn push(&mut self, triplet: Stored) -> u32 {
        self.changes.triplets.push(triplet);
        self.len() - 1
    }

    pub(super) fn into_changes(self) -> Changes {
        self.changes
    }
}

impl Changes {
    /// Writes in the order of the keys, which visits each page once.
    pub(super) fn write(self, to: &WriteTransaction, weights: &[u8]) -> Result<(), redb::Error> {
        let mut table = to.open_table(COUNTS)?;
        for (key, counts) in sorted(self.counts) {
            table.insert(key.0, counts)?;
        }
        let mut table = to.open_table(LISTS)?;
        for (key, list) in sorted(self.lists) {
            table.insert(key.0, list)?;
        }
        let mut table = to.open_table(TRIPLETS)?;
        for (number, triplet) in (table.len()? as u32..).zip(&self.triplets) {
            table.insert(number, triplet.each_ref().map(String::as_str))?;
        }
        to.open_table(WEIGHTS)?.insert((), weights)?;
        Ok(())
    }
}

fn sorted<T>(changes: FxHashMap<Key, T>) -> Vec<(Key, T)> {
    let mut changes = Vec::from_iter(changes);
    changes.sort_unstable_by_key(|&(key, _)| key);
    changes
}
