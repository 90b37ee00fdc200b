//! Files and folders that appear whole or not at all.

use std::fmt::Display;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::{TempDir, TempPath};

use crate::{Error, Result};

/// A buffered writer whose file takes its name only on [`finish`](Self::finish). Dropped before
/// that, it leaves any earlier file as it was, so the output may be one of the inputs.
///
/// Missing folders are made, a symbolic link is written through, an existing file keeps its
/// permissions, and a name that ends in `.gz` is compressed. Standard output (`-`), pipes and
/// devices are written directly.
#[must_use = "the file appears only on `finish`"]
pub struct Output {
    sink: BufWriter<Sink>,
    path: PathBuf,
    /// The temporary file and the name that it will take.
    pending: Option<(TempPath, PathBuf)>,
}

enum Sink {
    Stdout(io::Stdout),
    File(File),
    Gzip(Box<GzEncoder<File>>),
}

impl Output {
    /// Starts a file, or standard output for `-`. Call it before long work: it fails at once if
    /// the place cannot be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::start(path).map_err(|cause| Error::write(path, cause))
    }

    fn start(path: &Path) -> io::Result<Self> {
        let target = follow_links(path)?;
        let existing = target.metadata().ok();
        let mut pending = None;
        let sink = if path == Path::new("-") || target == Path::new("/dev/stdout") {
            Sink::Stdout(io::stdout())
        } else if is_descriptor(&target) || existing.as_ref().is_some_and(|old| !old.is_file()) {
            // Appending respects the shell's `>>`.
            Sink::File(File::options().append(true).open(&target)?)
        } else if path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::ErrorKind::IsADirectory.into());
        } else {
            let permissions = existing.map(|old| old.permissions());
            if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
                return Err(io::ErrorKind::PermissionDenied.into());
            }
            // Made like any other file, so that the umask decides who may read it.
            let make = |path: &Path| File::create_new(path);
            let temporary = beside(&target, |named, parent| named.make_in(parent, make))?;
            let (file, temporary) = temporary.into_parts();
            let _ = file.try_lock();
            if let Some(permissions) = permissions {
                // Some file systems have no permissions to keep.
                let _ = file.set_permissions(permissions);
            }
            pending = Some((temporary, target));
            if path.extension().is_some_and(|extension| extension == "gz") {
                Sink::Gzip(Box::new(GzEncoder::new(file, Compression::default())))
            } else {
                Sink::File(file)
            }
        };
        Ok(Self {
            sink: BufWriter::with_capacity(64 * 1024, sink),
            path: path.to_owned(),
            pending,
        })
    }

    /// Writes a whole file at once.
    pub fn save(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<()> {
        let mut output = Self::create(path)?;
        let written = output.write_all(contents.as_ref());
        written.map_err(|cause| output.error(cause))?;
        output.finish()
    }

    /// Writes one line. Line feeds inside it become spaces, so that files stay parallel.
    pub fn line(&mut self, line: impl Display) -> Result<()> {
        let line = line.to_string().replace("\r\n", " ").replace('\n', " ");
        writeln!(self.sink, "{line}").map_err(|cause| self.error(cause))
    }

    /// Names this file in an error that came through [`Write`].
    pub fn error(&self, cause: io::Error) -> Error {
        Error::write(&self.path, cause)
    }

    /// Puts the file on disk under its name.
    pub fn finish(self) -> Result<()> {
        Self::finish_all([self])
    }

    /// Puts files that belong together under their names, in order, once all are on the disk. So if
    /// one does not fit, none replaces an earlier file.
    pub fn finish_all(outputs: impl IntoIterator<Item = Self>) -> Result<()> {
        let mut written = Vec::new();
        for Self {
            sink,
            path,
            pending,
        } in outputs
        {
            let file =
                close(sink, pending.is_some()).map_err(|cause| Error::write(&path, cause))?;
            written.extend(pending.map(|pending| (file, path, pending)));
        }
        written
            .into_iter()
            .try_for_each(|(file, path, (temporary, target))| {
                drop(file);
                temporary
                    .persist(target)
                    .map_err(|it| Error::write(&path, it.error))
            })
    }
}

fn close(sink: BufWriter<Sink>, syncs: bool) -> io::Result<Option<File>> {
    let file = match sink.into_inner()? {
        Sink::Stdout(mut stdout) => return stdout.flush().map(|()| None),
        Sink::File(file) => file,
        Sink::Gzip(encoder) => encoder.finish()?,
    };
    if syncs {
        file.sync_all()?;
    }
    Ok(Some(file))
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sink.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}

impl Sink {
    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Stdout(stdout) => stdout,
            Self::File(file) => file,
            Self::Gzip(encoder) => encoder,
        }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

/// A folder that is filled under a temporary name and takes its own on
/// [`finish`](Self::finish). Dropped before that, it vanishes.
///
/// It replaces an earlier folder **with all that is in it**: the caller decides whether it may.
#[must_use = "the folder appears only on `finish`"]
pub struct OutputDir {
    temporary: TempDir,
    target: PathBuf,
    _lock: Option<File>,
}

impl OutputDir {
    /// Starts an empty folder beside `path`.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::start(path).map_err(|cause| Error::write(path, cause))
    }

    fn start(path: &Path) -> io::Result<Self> {
        let target = path.canonicalize().or_else(|_| follow_links(path))?;
        let existing = target.metadata().ok();
        if existing.as_ref().is_some_and(|old| !old.is_dir()) {
            return Err(io::ErrorKind::NotADirectory.into());
        }
        let temporary = beside(&target, |named, parent| named.tempdir_in(parent))?;
        let _lock = lock(temporary.path());
        if let Some(old) = existing {
            let _ = fs::set_permissions(temporary.path(), old.permissions());
        }
        Ok(Self {
            temporary,
            target,
            _lock,
        })
    }

    /// Where to write the folder's files.
    pub fn path(&self) -> &Path {
        self.temporary.path()
    }

    /// Puts the folder under its name. On Linux and macOS an earlier one is exchanged for it in
    /// one step, if the file system can; elsewhere it is first moved aside.
    pub fn finish(self) -> Result<()> {
        let path = self.target.clone();
        self.commit().map_err(|cause| Error::write(&path, cause))
    }

    fn commit(self) -> io::Result<()> {
        let (new, target) = (self.temporary.path(), &self.target);
        sync_files(new)?;
        if !target.exists() {
            return fs::rename(new, target);
        }
        if exchange(new, target) {
            return Ok(());
        }
        let mut aside = tempfile::Builder::new()
            .prefix(".postedit-old-")
            .tempdir_in(make_parent(target)?)?;
        let old = aside.path().join("old");
        fs::rename(target, &old)?;
        fs::rename(new, target).inspect_err(|_| {
            aside.disable_cleanup(fs::rename(&old, target).is_err());
        })
    }
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(a: &Path, b: &Path) -> bool {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    renameat_with(CWD, a, CWD, b, RenameFlags::EXCHANGE).is_ok()
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn exchange(_: &Path, _: &Path) -> bool {
    false
}

/// Without this, a power cut could leave the new name on files that are still empty.
fn sync_files(folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let kind = entry.file_type()?;
        if kind.is_dir() {
            sync_files(&entry.path())?;
        } else if kind.is_file() {
            let mut options = File::options();
            let file = options.read(true).write(cfg!(windows)).open(entry.path())?;
            file.sync_all()?;
        }
    }
    Ok(())
}

const UNFINISHED: [&str; 2] = [".postedit-", ".partial"];

/// Makes the temporary stand-in for `target`, and removes any that a killed writer left of it.
/// Those of other targets are spared: a lock may not show on another machine of a cluster.
fn beside<T>(
    target: &Path,
    make: impl FnOnce(&tempfile::Builder, &Path) -> io::Result<T>,
) -> io::Result<T> {
    let (parent, mut name) = (make_parent(target)?, DefaultHasher::new());
    target.file_name().hash(&mut name);
    let prefix = format!("{}{:016x}-", UNFINISHED[0], name.finish());
    sweep(parent, &prefix, false);
    make(
        tempfile::Builder::new()
            .prefix(&prefix)
            .suffix(UNFINISHED[1]),
        parent,
    )
}

/// Removes what killed writers left anywhere in a folder.
pub fn remove_unfinished(folder: &Path) {
    sweep(folder, UNFINISHED[0], true);
}

/// A living writer holds the lock on its work. What cannot be removed does no harm.
fn sweep(folder: &Path, prefix: &str, is_deep: bool) {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let (name, path) = (entry.file_name(), entry.path());
        let (name, kind) = (name.to_string_lossy(), entry.file_type().ok());
        let is_dir = kind.is_some_and(|kind| kind.is_dir());
        if !name.starts_with(prefix) || !name.ends_with(UNFINISHED[1]) {
            if is_deep && is_dir {
                sweep(&path, prefix, true);
            }
        } else if is_dir && lock(&path).is_some() {
            let _ = fs::remove_dir_all(path);
        } else if kind.is_some_and(|kind| kind.is_file()) && lock(&path).is_some() {
            let _ = fs::remove_file(path);
        }
    }
}

fn lock(path: &Path) -> Option<File> {
    File::open(path).ok().filter(|file| file.try_lock().is_ok())
}

fn make_parent(path: &Path) -> io::Result<&Path> {
    let parent = path.parent().filter(|p| !p.as_os_str().is_empty());
    let parent = parent.unwrap_or(Path::new("."));
    fs::create_dir_all(parent)?;
    Ok(parent)
}

/// Whether a path stands for a file that is already open, which renaming would go behind.
fn is_descriptor(path: &Path) -> bool {
    let names = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"];
    names.iter().any(|name| path.starts_with(name))
}

/// Where a chain of symbolic links ends, whether or not anything is there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        match fs::read_link(&path) {
            Ok(next) if !is_descriptor(&path) => {
                path.pop();
                path.push(next);
            }
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}
