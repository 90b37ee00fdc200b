//! Several files read in step.

use std::panic::resume_unwind;
use std::path::Path;
use std::thread;

use postedit_files::is_repeatable;

use crate::input::{Row, Rows};
use crate::{Encoding, Error, Fault, Lines, Result};

/// Streams line N of each of several files together. If one ends early, the last item is
/// [`Error::UnequalLength`].
pub struct Parallel {
    files: Vec<Lines>,
    finished: bool,
}

impl Parallel {
    /// Opens the files, of which one may be `-`.
    pub fn open(paths: &[impl AsRef<Path>], encoding: Encoding) -> Result<Self> {
        let stdin = paths.iter().filter(|path| path.as_ref() == Path::new("-"));
        if stdin.count() > 1 {
            let fault = Fault::new("it can stand for only one file", "give the others by name");
            return Err(fault.in_file("-"));
        }
        // Opening a pipe waits for its first bytes, which a writer may send only once all of its
        // pipes are open. A thread that still waits when another file has failed is left behind.
        let start = |path: &Path| -> Result<Box<dyn FnOnce() -> Result<Lines>>> {
            if is_repeatable(path) {
                let lines = Lines::of_segments(path, encoding)?;
                return Ok(Box::new(|| Ok(lines)));
            }
            let path = path.to_owned();
            let opening = thread::spawn(move || Lines::of_segments(path, encoding));
            Ok(Box::new(|| {
                opening.join().unwrap_or_else(|panic| resume_unwind(panic))
            }))
        };
        let started = paths
            .iter()
            .map(|path| start(path.as_ref()))
            .collect::<Result<Vec<_>>>()?;
        let files = started.into_iter().map(|finish| finish());
        Ok(Self {
            files: files.collect::<Result<_>>()?,
            finished: paths.is_empty(),
        })
    }

    /// Reads the files through in constant memory, so that a bad byte or an unequal length is
    /// found before long work starts, and gives their number of lines.
    ///
    /// Pipes can be read only once and are left out; the count is `None` if all are pipes.
    pub fn check(paths: &[impl AsRef<Path>], encoding: Encoding) -> Result<Option<u64>> {
        let mut files = Vec::new();
        for path in paths.iter().map(AsRef::as_ref).filter(|p| is_repeatable(p)) {
            files.push((
                path.to_owned(),
                Lines::of_segments(path, encoding)?.total()?,
            ));
        }
        if files.windows(2).any(|pair| pair[0].1 != pair[1].1) {
            return Err(Error::UnequalLength { files });
        }
        Ok(files.first().map(|(_, lines)| *lines))
    }

    /// The number of the line last read, from 1.
    pub fn number(&self) -> u64 {
        self.files.first().map_or(0, Lines::number)
    }

    fn read(&mut self) -> Result<Option<Vec<String>>> {
        let row = self.files.iter_mut().filter_map(Iterator::next);
        let row: Vec<String> = row.collect::<Result<_>>()?;
        if row.is_empty() {
            return Ok(None);
        }
        if row.len() < self.files.len() {
            let totals = self.files.iter_mut();
            let totals = totals.map(|file| Ok((file.path().to_owned(), file.total()?)));
            let files = totals.collect::<Result<_>>()?;
            return Err(Error::UnequalLength { files });
        }
        Ok(Some(row))
    }
}

impl Iterator for Parallel {
    /// One line of each file, in the order of their paths.
    type Item = Result<Vec<String>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        let row = self.read().transpose();
        self.finished = !matches!(row, Some(Ok(_)));
        row
    }
}

impl Rows for Parallel {
    fn next_row(&mut self) -> Result<Option<Row>> {
        let cells = self.next().transpose()?;
        Ok(cells.map(|cells| (self.number(), cells)))
    }
}
