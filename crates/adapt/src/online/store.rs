//! The file that holds a memory: a redb database, which any number of processes may read while
//! they take turns to write.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use postedit_corpus::Fault;
use postedit_phrase::{Error, Result};
use redb::{
    Builder, CompactionMode, ConcurrencyMode, Database, DatabaseError, ReadOnlyDatabase,
    ReadTransaction, ReadableDatabase, TableDefinition, WriteTransaction,
};

/// The version of the tables, of their keys, and of the features that the weights belong to.
/// Version 2 adds each entry's origin; the first write to a file of version 1 makes it one of 2.
pub(super) const FORMAT: u64 = 2;
const CACHE_BYTES: usize = 256 << 20;
/// The growth, in bytes, that is not worth compacting.
const SLACK: u64 = 1 << 20;

pub(super) const HEADER: TableDefinition<&str, u64> = TableDefinition::new("header");

/// Whichever file is at a path: forgetting replaces it while other processes have it open.
pub(super) struct Store {
    path: PathBuf,
    file: Mutex<Arc<File>>,
    /// In bytes, when it was opened.
    first_size: u64,
}

/// An open database, which must outlive its transactions.
pub(super) struct File {
    pub(super) identity: Option<u128>,
    reader: ReadOnlyDatabase,
    /// Opened only to learn or to mend, so that a model in a read-only folder still corrects.
    writer: Mutex<Option<Arc<Database>>>,
}

impl Store {
    /// Makes a new file with what `fill` puts in it.
    pub(super) fn create(
        path: &Path,
        fill: impl FnOnce(&WriteTransaction) -> Result<(), redb::Error>,
    ) -> Result<()> {
        if path.exists() {
            let fault = Fault::new("there is a memory here already", "choose another place");
            return Err(fault.in_file(path).into());
        }
        let create = || -> Result<(), redb::Error> {
            let database = builder().create(path)?;
            let transaction = database.begin_write()?;
            fill(&transaction)?;
            transaction.commit()?;
            Ok(database.close()?)
        };
        create().map_err(writing(path))
    }

    pub(super) fn open(path: &Path) -> Result<Self> {
        Ok(Self {
            path: path.to_owned(),
            file: Mutex::new(File::open(path)?.into()),
            first_size: size(path),
        })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// The file that is at the path now; if there is none, the last one.
    fn current(&self) -> Result<Arc<File>> {
        let mut file = locked(&self.file);
        if identity(&self.path).is_some_and(|now| Some(now) != file.identity) {
            *file = File::open(&self.path)?.into();
        }
        Ok(Arc::clone(&file))
    }

    /// Through the writer, if there is one, as its cache outlives its own commits.
    pub(super) fn begin_read(&self) -> Result<(ReadTransaction, Arc<File>)> {
        let file = self.current()?;
        let writer = locked(&file.writer).clone();
        let transaction = match writer.and_then(|writer| writer.begin_read().ok()) {
            Some(transaction) => Ok(transaction),
            None => file.reader.begin_read(),
        };
        Ok((transaction.map_err(reading(&self.path))?, file))
    }

    /// Waits for its turn, which it may have waited for on a file that has been replaced since.
    pub(super) fn begin_write(&self) -> Result<(WriteTransaction, Arc<File>)> {
        loop {
            let file = self.current()?;
            let writer = file.writer(&self.path)?;
            let transaction = writer.begin_write().map_err(self.failed())?;
            if Arc::ptr_eq(&file, &self.current()?) {
                return Ok((transaction, file));
            }
        }
    }

    pub(super) fn check_writable(&self) -> Result<()> {
        self.current()?.writer(&self.path).map(drop)
    }

    /// Explains a failure to write, and lets go of the writer, which would refuse all else after it.
    pub(super) fn failed<E: Into<redb::Error>>(&self) -> impl Fn(E) -> Error {
        |error| {
            let file = Arc::clone(&locked(&self.file));
            let spoilt = locked(&file.writer).take();
            drop(spoilt);
            writing(&self.path)(error)
        }
    }

    /// Gives back the room that old versions of pages take.
    pub(super) fn compact(&mut self) -> Result<()> {
        let compact = |writer: &mut Database| writer.compact(CompactionMode::Maximum);
        let file = self.current()?;
        let mut writer = locked(&file.writer);
        let compacted = writer.as_mut().and_then(Arc::get_mut).map(compact);
        compacted.transpose().map(drop).map_err(writing(&self.path))
    }
}

impl Drop for Store {
    /// A commit copies every page that it changes, and redb doubles the file to make room. If
    /// another process is at work on it, the file stays as it is.
    fn drop(&mut self) {
        if size(&self.path) > self.first_size + SLACK.max(self.first_size / 2) {
            drop(self.compact());
        }
    }
}

fn size(path: &Path) -> u64 {
    path.metadata().map_or(0, |it| it.len())
}

impl File {
    /// Checks every page against its checksum: redb trusts a file that it was not asked to check.
    fn open(path: &Path) -> Result<Self> {
        let identity = identity(path);
        let (mut opened, mut mender) = (builder().open_read_only(path), None);
        // A writer was killed, and only another can tidy up after it.
        if matches!(opened, Err(DatabaseError::RepairAborted)) {
            mender = Some(builder().open(path).map_err(writing(path))?);
            opened = builder().open_read_only(path);
        }
        let open = || -> Result<_, redb::Error> {
            let reader = opened?;
            let header = reader.begin_read()?.open_table(HEADER)?;
            let format = header.get_owned("format")?.map(|format| format.value());
            Ok((reader, format))
        };
        match open().map_err(reading(path))? {
            (reader, Some(format @ 1..)) => {
                postedit_core::check::format(format, FORMAT)
                    .map_err(|fault| fault.in_file(path))?;
                Ok(Self {
                    identity,
                    reader,
                    writer: Mutex::new(mender.map(Arc::new)),
                })
            }
            _ => Err(damaged(path, "it does not say its format")),
        }
    }

    fn writer(&self, path: &Path) -> Result<Arc<Database>> {
        if let Some(writer) = &*locked(&self.writer) {
            return Ok(Arc::clone(writer));
        }
        let writer = builder().open(path).map_err(writing(path))?;
        Ok(Arc::clone(
            locked(&self.writer).get_or_insert(writer.into()),
        ))
    }
}

/// What tells a file from one that takes its name while it is open.
fn identity(path: &Path) -> Option<u128> {
    let metadata = path.metadata().ok()?;
    #[cfg(unix)]
    return Some(std::os::unix::fs::MetadataExt::ino(&metadata).into());
    #[cfg(windows)]
    return Some(std::os::windows::fs::MetadataExt::creation_time(&metadata).into());
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn builder() -> Builder {
    let mut builder = Builder::new();
    builder
        .set_concurrency_mode(ConcurrencyMode::MultiWriter)
        .set_check_integrity_on_open(true)
        .set_cache_size(CACHE_BYTES);
    builder
}

pub(super) fn reading<E: Into<redb::Error>>(path: &Path) -> impl Fn(E) -> Error {
    move |error| {
        explain(path, error.into(), |path, cause| {
            postedit_corpus::Error::Read { path, cause }
        })
    }
}

pub(super) fn writing<E: Into<redb::Error>>(path: &Path) -> impl Fn(E) -> Error {
    move |error| {
        explain(path, error.into(), |path, cause| {
            postedit_corpus::Error::Write { path, cause }
        })
    }
}

fn explain(
    path: &Path,
    error: redb::Error,
    refusal: fn(PathBuf, std::io::Error) -> postedit_corpus::Error,
) -> Error {
    use std::io::ErrorKind::{InvalidData, UnexpectedEof};
    let (problem, help) = match error {
        redb::Error::Io(cause) if !matches!(cause.kind(), InvalidData | UnexpectedEof) => {
            return refusal(path.to_owned(), cause).into();
        }
        redb::Error::PreviousIo => (
            "an earlier write to the memory failed",
            "check the disk and try again; all that was acknowledged is safe",
        ),
        redb::Error::DatabaseAlreadyOpen | redb::Error::LockProtocolMismatch => (
            "another program has locked the memory",
            "wait for it to end",
        ),
        redb::Error::Unsupported => (
            "this file system cannot lock the memory",
            "move the model folder to a local disk",
        ),
        other => return damaged(path, other),
    };
    Fault::new(problem, help).in_file(path).into()
}

pub(super) fn damaged(path: &Path, why: impl std::fmt::Display) -> Error {
    let help = "restore the model folder from a copy, or learn the post-edits again in a new one";
    let fault = Fault::new(format!("the memory is damaged: {why}"), help);
    fault.in_file(path).into()
}
