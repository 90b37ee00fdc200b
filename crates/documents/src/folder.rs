//! The documents of a folder.

use std::path::{Path, PathBuf};

use postedit_files::Error;
use walkdir::{DirEntry, WalkDir};

use crate::Kind;

/// What a folder and its subfolders hold, by the endings of the names. Hidden names are left out.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Listing {
    /// The paths within the folder, sorted by name.
    pub documents: Vec<PathBuf>,
    /// How many other files it has.
    pub others: usize,
    /// What could not be looked into.
    pub failures: Vec<Error>,
}

impl Listing {
    /// Lists XLIFF and PO, and JSON if `with_catalogues`. A subfolder `apart`, such as the one that
    /// results go to, is left out.
    pub fn of(folder: &Path, with_catalogues: bool, apart: Option<&Path>) -> Self {
        let apart = apart.and_then(|it| it.canonicalize().ok());
        let is_left_out = |entry: &DirEntry| {
            let is_apart = |apart| entry.path().canonicalize().is_ok_and(|it| it == apart);
            entry.file_name().as_encoded_bytes().starts_with(b".")
                || (entry.file_type().is_dir() && apart.as_deref().is_some_and(is_apart))
        };
        let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
        let mut listing = Self::default();
        for entry in walk
            .min_depth(1)
            .into_iter()
            .filter_entry(|it| !is_left_out(it))
        {
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry) => {
                    let kind = Kind::named(entry.path()).filter(|_| entry.file_type().is_file());
                    let kind = kind.filter(|&kind| with_catalogues || kind != Kind::Catalogue);
                    match (kind, entry.path().strip_prefix(folder)) {
                        (Some(_), Ok(name)) => listing.documents.push(name.to_owned()),
                        _ => listing.others += 1,
                    }
                }
                Err(cause) => {
                    let path = cause.path().unwrap_or(folder).to_owned();
                    listing.failures.push(Error::read(&path, cause.into()));
                }
            }
        }
        listing
    }
}
