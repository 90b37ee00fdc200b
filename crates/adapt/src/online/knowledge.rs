//! The dynamic knowledge base: the store's tables at one moment, and the changes to them that are
//! not committed yet.

use std::path::Path;
use std::sync::Arc;

use postedit_phrase::Result;
use redb::{
    ReadOnlyTable, ReadTransaction, ReadableTable, ReadableTableMetadata, TableDefinition,
    TableError, WriteTransaction,
};
use rustc_hash::FxHashMap;

use super::store::{FORMAT, File, HEADER, Store, damaged, reading};
use crate::text::Key;

/// Four counts, which mean what the [`Topic`](crate::text::Topic) of their key says.
pub(super) type Counts = [u32; 4];

/// The words of the source, the MT and the post-edit, with spaces between them; then the lines of
/// the MT and the post-edit, as they came.
pub(super) type Stored = [String; 5];

/// The line of an entry's source, its document or nothing, and the second at which it was learned
/// or 0. An entry from a file of version 1 has none.
pub(super) type Origin = (String, String, u64);

/// In the header of a memory that finds a post-edit by its source alone. One that began as a file of
/// version 1 goes on asking for the MT too.
pub(super) const BY_SOURCE: &str = "by_source";

const COUNTS: TableDefinition<u64, Counts> = TableDefinition::new("counts");
const LISTS: TableDefinition<u64, Vec<u32>> = TableDefinition::new("lists");
const TRIPLETS: TableDefinition<u32, [&str; 5]> = TableDefinition::new("triplets");
const ORIGINS: TableDefinition<u32, (&str, &str, u64)> = TableDefinition::new("origins");
const WEIGHTS: TableDefinition<(), &[u8]> = TableDefinition::new("weights");

pub(super) struct Knowledge<'a> {
    path: &'a Path,
    counts: ReadOnlyTable<u64, Counts>,
    lists: ReadOnlyTable<u64, Vec<u32>>,
    triplets: ReadOnlyTable<u32, [&'static str; 5]>,
    origins: Option<ReadOnlyTable<u32, (&'static str, &'static str, u64)>>,
    committed: u32,
    changes: Changes,
    pub(super) is_by_source: bool,
    pub(super) file: Arc<File>,
}

/// A batch changes the same frequent keys again and again; each is written once.
#[derive(Default)]
pub(super) struct Changes {
    counts: FxHashMap<Key, Counts>,
    lists: FxHashMap<Key, Vec<u32>>,
    triplets: Vec<(Stored, Origin)>,
}

impl<'a> Knowledge<'a> {
    /// The latest commit, with the bytes of its weights.
    pub(super) fn latest(store: &'a Store) -> Result<(Self, Vec<u8>)> {
        let ((transaction, file), path) = (store.begin_read()?, store.path());
        let open = || -> Result<_, redb::Error> {
            let triplets = transaction.open_table(TRIPLETS)?;
            let knowledge = Self {
                path,
                counts: transaction.open_table(COUNTS)?,
                lists: transaction.open_table(LISTS)?,
                committed: triplets.len()? as u32,
                triplets,
                origins: optional(transaction.open_table(ORIGINS))?,
                changes: Changes::default(),
                is_by_source: transaction.open_table(HEADER)?.get(BY_SOURCE)?.is_some(),
                file: Arc::clone(&file),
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
            Some(new) => (self.changes.triplets.get(new as usize)).map(|it| it.0.clone()),
            None => (self.triplets.get(number).map_err(reading(self.path))?)
                .map(|triplet| triplet.value().map(str::to_owned)),
        };
        found.ok_or_else(|| damaged(self.path, "a triplet is missing"))
    }

    pub(super) fn origin(&self, number: u32) -> Result<Option<Origin>> {
        if let Some(new) = number.checked_sub(self.committed) {
            return Ok((self.changes.triplets.get(new as usize)).map(|it| it.1.clone()));
        }
        let found = self.origins.as_ref().map(|table| table.get(number));
        let found = found.transpose().map_err(reading(self.path))?.flatten();
        Ok(found.map(|origin| {
            let (src, doc, second) = origin.value();
            (src.to_owned(), doc.to_owned(), second)
        }))
    }

    /// The keys that name a single triplet, by its number. A term's list is longer.
    pub(super) fn keys(&self) -> Result<FxHashMap<u32, Vec<Key>>> {
        let mut keys = FxHashMap::<u32, Vec<Key>>::default();
        for row in self.lists.iter().map_err(reading(self.path))? {
            let (key, list) = row.map_err(reading(self.path))?;
            if let [number] = list.value()[..] {
                keys.entry(number).or_default().push(Key(key.value()));
            }
        }
        Ok(keys)
    }

    /// Adds a triplet, and gives its number.
    pub(super) fn push(&mut self, triplet: Stored, origin: Origin) -> u32 {
        self.changes.triplets.push((triplet, origin));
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
        let (mut table, mut origins) = (to.open_table(TRIPLETS)?, to.open_table(ORIGINS)?);
        for (number, (triplet, (src, doc, second))) in (table.len()? as u32..).zip(&self.triplets) {
            table.insert(number, triplet.each_ref().map(String::as_str))?;
            origins.insert(number, (src.as_str(), doc.as_str(), *second))?;
        }
        to.open_table(HEADER)?.insert("format", FORMAT)?;
        to.open_table(WEIGHTS)?.insert((), weights)?;
        Ok(())
    }
}

/// Copies every table as it is at one commit.
pub(super) fn copy(from: &ReadTransaction, to: &WriteTransaction) -> Result<(), redb::Error> {
    macro_rules! copy {
        ($($table:expr),+) => {$(
            if let Some(rows) = optional(from.open_table($table))? {
                let mut copy = to.open_table($table)?;
                for row in rows.iter()? {
                    let (key, value) = row?;
                    copy.insert(key.value(), value.value())?;
                }
            }
        )+};
    }
    copy!(HEADER, COUNTS, LISTS, TRIPLETS, ORIGINS, WEIGHTS);
    Ok(())
}

fn optional<T>(table: Result<T, TableError>) -> Result<Option<T>, TableError> {
    match table {
        Err(TableError::TableDoesNotExist(_)) => Ok(None),
        table => table.map(Some),
    }
}

fn sorted<T>(changes: FxHashMap<Key, T>) -> Vec<(Key, T)> {
    let mut changes = Vec::from_iter(changes);
    changes.sort_unstable_by_key(|&(key, _)| key);
    changes
}
