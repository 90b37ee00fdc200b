//! Errors that say where, what, and what to do about it.

use std::fmt::Write;
use std::io;
use std::path::{Path, PathBuf};

/// The result of reading or writing a file.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A file that cannot be read, written or understood. Displays as a message and a `help:` line.
#[derive(Debug, thiserror::Error)]
#[error("{}", self.fault())]
#[non_exhaustive]
pub enum Error {
    /// The system refused to read.
    Read {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The system refused to write.
    Write {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A file holds something that it should not.
    Invalid {
        /// The file.
        path: PathBuf,
        /// The line, from 1, unless the fault is the whole file's.
        line: Option<u64>,
        /// What is wrong.
        fault: Fault,
    },
    /// Files that should be line-parallel are not.
    UnequalLength {
        /// Each file with its number of lines.
        files: Vec<(PathBuf, u64)>,
    },
}

impl Error {
    /// The problem, with its place, and the cure.
    pub fn fault(&self) -> Fault {
        match self {
            Self::Read { path, cause } => {
                Fault::new(format!("cannot read {}: {cause}", name(path)), cure(cause))
            }
            Self::Write { path, cause } => Fault::new(
                format!("cannot write {}: {cause}", path.display()),
                cure(cause),
            ),
            Self::Invalid { path, line, fault } => {
                let line = line.map(|n| format!(":{n}")).unwrap_or_default();
                fault.clone().after(format_args!("{}{line}: ", name(path)))
            }
            Self::UnequalLength { files } => unequal(files),
        }
    }

    /// Whether the reader of our output went away, as `head` does: a reason to stop in silence.
    pub fn is_broken_pipe(&self) -> bool {
        matches!(self, Self::Write { cause, .. } if cause.kind() == io::ErrorKind::BrokenPipe)
    }

    #[doc(hidden)]
    pub fn read(path: &Path, cause: io::Error) -> Self {
        let path = path.to_owned();
        Self::Read { path, cause }
    }

    #[doc(hidden)]
    pub fn write(path: &Path, cause: io::Error) -> Self {
        let path = path.to_owned();
        Self::Write { path, cause }
    }
}

/// What is wrong with a piece of text, and the cure. [`Fault::at`] adds the place.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, thiserror::Error)]
#[error("{problem}\nhelp: {help}")]
#[non_exhaustive]
pub struct Fault {
    /// What is wrong.
    pub problem: String,
    /// What the user can do.
    pub help: String,
}

impl Fault {
    /// Describes a fault.
    pub fn new(problem: impl Into<String>, help: impl Into<String>) -> Self {
        Self {
            problem: problem.into(),
            help: help.into(),
        }
    }

    /// Puts words before the problem, such as its place.
    pub fn after(self, words: impl std::fmt::Display) -> Self {
        Self::new(format!("{words}{}", self.problem), self.help)
    }

    /// Places the fault on a line, counted from 1.
    pub fn at(self, path: impl AsRef<Path>, line: u64) -> Error {
        Error::Invalid {
            path: path.as_ref().to_owned(),
            line: Some(line),
            fault: self,
        }
    }

    /// Lays the fault on a whole file.
    pub fn in_file(self, path: impl AsRef<Path>) -> Error {
        Error::Invalid {
            path: path.as_ref().to_owned(),
            line: None,
            fault: self,
        }
    }
}

/// The user's text, short and harmless enough for a message on a terminal.
#[doc(hidden)]
pub fn quote(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut quoted = String::from("`");
    for c in text.chars().take(SHOWN) {
        if c.is_control() {
            quoted.extend(c.escape_default());
        } else {
            quoted.push(c);
        }
    }
    if text.chars().nth(SHOWN).is_some() {
        quoted.push('…');
    }
    quoted + "`"
}

fn name(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

fn cure(cause: &io::Error) -> &'static str {
    use io::ErrorKind::*;
    match cause.kind() {
        NotFound => "check the path; a relative one starts from the current folder",
        PermissionDenied | ReadOnlyFilesystem => "check the permissions of the file and its folder",
        IsADirectory => "name a file, not a folder",
        NotADirectory | AlreadyExists => "a file stands where a folder is needed; check the path",
        StorageFull | QuotaExceeded => "free some space, or write somewhere else",
        InvalidInput | InvalidData | UnexpectedEof => {
            "the file is damaged or cut short; copy or download it again"
        }
        BrokenPipe => "the program that read the output has stopped",
        _ => "check the path and the disk, then try again",
    }
}

fn unequal(files: &[(PathBuf, u64)]) -> Fault {
    let mut text = String::from("the files of one corpus must have the same number of lines");
    let widths = files.iter().map(|(path, _)| name(path).chars().count());
    let width = widths.max().unwrap_or(0);
    for (path, lines) in files {
        let _ = write!(text, "\n  {:width$}  {lines}", name(path));
    }
    let mut prefixes = files.iter().map(|(path, _)| crate::field::prefix_of(path));
    let first = prefixes.next().flatten();
    let help = match first.filter(|first| prefixes.all(|other| other.as_ref() == Some(first))) {
        Some(prefix) => format!(
            "`postedit data check {}` shows where they stop matching",
            prefix.display()
        ),
        None => "line N of each file must belong to segment N, even if it is empty".to_owned(),
    };
    Fault::new(text, help)
}
