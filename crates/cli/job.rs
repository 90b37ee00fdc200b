//! What a command works through: one corpus, or each document of a folder.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use postedit_pipeline::Error;
use postedit_pipeline::corpus::{self, Corpus, Fault, Field, Listing, Purpose, ReadOptions};

use crate::input::{Given, Input, Shard};
use crate::print;
use crate::progress::Progress;

/// Inputs that have been checked. In a folder, a file with a fault is named and stops no other.
pub(crate) struct Job {
    pub(crate) inputs: Vec<Input>,
    folder: Option<PathBuf>,
    purpose: Purpose,
    failures: usize,
}

impl Job {
    /// `output` may lie within the folder.
    pub(crate) fn open(
        given: &Given,
        shard: Option<Shard>,
        output: Option<&Path>,
        open: impl Fn(&Given) -> Result<Corpus>,
    ) -> Result<Self> {
        let mut job = Self {
            inputs: Vec::new(),
            folder: None,
            purpose: given.purpose,
            failures: 0,
        };
        let Some((folder, listing)) = given.listing(output)? else {
            job.inputs.push(Input::check(open(given)?, shard)?);
            return Ok(job);
        };
        job.folder = Some(folder.to_owned());
        if listing.others > 0 {
            let (folder, count) = (folder.display(), listing.others);
            note!("{folder}: passed over {count} files of other kinds");
        }
        for failure in listing.failures {
            job.go_on_after(failure.into())?;
        }
        let all = listing.documents;
        let ours = shard.map_or(0..all.len(), |shard| shard.lines(all.len() as u64));
        for name in &all[ours] {
            let checked = given.within(name).and_then(|given| {
                let corpus = open(&given)?;
                if !corpus.format().is_document() {
                    let help = "export it again, or take it out of the folder";
                    let fault = Fault::new("the file is not what its name says", help);
                    return Err(fault.in_file(folder.join(name)).into());
                }
                Input::check(corpus, None)
            });
            match checked {
                Ok(input) => job.inputs.push(input.named(name)),
                Err(error) => job.go_on_after(error)?,
            }
        }
        Ok(job)
    }

    pub(crate) fn is_folder(&self) -> bool {
        self.folder.is_some()
    }

    /// Whether its inputs can be written back.
    pub(crate) fn has_documents(&self) -> bool {
        let mut inputs = self.inputs.iter();
        inputs.all(|input| input.corpus.format().is_document())
    }

    /// Refuses a flag that names a file with a line for each segment, if this is a folder.
    pub(crate) fn check_no_sidecar(&self, flag: &str, is_given: bool) -> Result<()> {
        if is_given && self.is_folder() {
            bail!("{flag} cannot follow the files of a folder\nhelp: give one file at a time");
        }
        Ok(())
    }

    /// Refuses to write copies of its inputs to `output`, if that cannot work.
    pub(crate) fn check_copies(&self, output: &Path) -> Result<()> {
        if !self.has_documents() {
            bail!(
                "only XLIFF, PO and JSON catalogues can be written back\n\
                 help: give one with --input, or catalogues with --src and --mt"
            );
        }
        if self.inputs.iter().any(Input::is_shard) {
            bail!("--shard cannot write a part of a document\nhelp: add `--format text`");
        }
        if self.is_folder() && (output == "-" || output.is_file()) {
            bail!("the files of a folder need a folder to go to\nhelp: add `--output DIR`");
        }
        Ok(())
    }

    pub(crate) fn each(
        &mut self,
        task: &str,
        mut work: impl FnMut(&Input) -> Result<()>,
    ) -> Result<()> {
        let inputs = std::mem::take(&mut self.inputs);
        let files = Some(inputs.len() as u64).filter(|_| self.is_folder());
        let mut progress = files.map(|_| Progress::new(&format!("{task} files"), 0, files));
        for (done, input) in (1..).zip(inputs) {
            match work(&input) {
                Ok(()) => self.inputs.push(input),
                Err(error) => self.go_on_after(error)?,
            }
            progress.iter_mut().for_each(|it| it.advance(done));
        }
        Ok(())
    }

    /// Says what was done, and fails if a file did.
    pub(crate) fn finish(self) -> Result<()> {
        let segments: Option<u64> = self.inputs.iter().map(|input| input.segments).sum();
        let place = self
            .folder
            .as_deref()
            .or(self.inputs.first().map(Input::path));
        let (place, done) = (place.unwrap_or(Path::new("-")).display(), self.inputs.len());
        match segments {
            Some(0) if done > 0 && self.has_documents() => {
                let why = match self.purpose {
                    Purpose::Filling => "no open segment has an empty target",
                    _ => "every segment is locked, confirmed or untranslated",
                };
                note!("{place}: nothing to do: {why}");
                note!(
                    "help: --confirmed takes confirmed segments, and PO entries that are not fuzzy"
                );
            }
            Some(segments) if self.is_folder() => {
                note!("{place}: {segments} segments in {done} files")
            }
            _ => {}
        }
        match self.failures {
            0 => Ok(()),
            failures => Err(anyhow!(
                "{failures} of {} files failed, and all others are done\n\
                 help: mend those that are named above, and run them again",
                failures + done
            )),
        }
    }

    /// Names a fault that is one file's. Any other would come again with each file.
    fn go_on_after(&mut self, error: anyhow::Error) -> Result<()> {
        let of_file = match error.downcast_ref() {
            Some(Error::File(error)) => Some(error),
            _ => error.downcast_ref::<corpus::Error>(),
        };
        let is_stdout =
            |it: &corpus::Error| matches!(it, corpus::Error::Write { path, .. } if path == "-");
        if !self.is_folder() || of_file.is_none_or(is_stdout) {
            return Err(error);
        }
        print::error(&error);
        self.failures += 1;
        Ok(())
    }
}

impl Given {
    /// The folder whose files are to be worked on, if it is one, and those files.
    fn listing(&self, output: Option<&Path>) -> Result<Option<(&Path, Listing)>> {
        let Some(input) = &self.input else {
            let given = self.files.iter().filter_map(|(_, path)| path.as_deref());
            let given = Vec::from_iter(given);
            // What is still to be translated is in the folder of sources alone.
            let folder = match self.purpose {
                Purpose::Filling => given.first(),
                _ => given.last(),
            };
            // Only the output may be new, or a misspelt folder would have its targets made again.
            let is_new = |path: &Path| self.purpose == Purpose::Filling && output == Some(path);
            let absent = |path: &&&Path| !path.exists() && **path != "-" && !is_new(path);
            if let Some(absent) = given.iter().find(absent)
                && given.iter().any(|path| path.is_dir())
            {
                let fault = Fault::new("there is no such folder", "check the path");
                return Err(fault.in_file(absent).into());
            }
            let is_folder = |path: &&Path| path.is_dir() || (is_new(path) && !path.exists());
            let folder = folder.filter(|it| it.is_dir() && given.iter().all(is_folder));
            let listed = folder.map(|&folder| (folder, Listing::of(folder, true, output)));
            return Ok(listed.filter(|(_, listing)| !listing.documents.is_empty()));
        };
        // A folder may have the name of a corpus's prefix beside it, which comes first.
        let as_prefix = input
            .is_dir()
            .then(|| Corpus::open(input, &ReadOptions::default()));
        let Some(Err(no_prefix)) = as_prefix else {
            return Ok(None);
        };
        let listing = Listing::of(input, false, output);
        if listing.documents.is_empty() {
            let Fault { problem, help, .. } = no_prefix.fault();
            bail!(
                "{problem}, and the folder has no XLIFF or PO\n\
                 help: {help}; give folders of JSON catalogues with --src and --mt"
            );
        }
        Ok(Some((input, listing)))
    }

    /// The file of this name in each folder.
    fn within(&self, name: &Path) -> Result<Self> {
        let mut given = self.clone();
        if let Some(input) = &mut given.input {
            input.push(name);
            return Ok(given);
        }
        for (field, path) in &mut given.files {
            *path = path.take().map(|folder| folder.join(name));
            let may_be_new = self.purpose == Purpose::Filling && *field == Field::Mt;
            if let Some(absent) = path.take_if(|it| !it.exists()).filter(|_| !may_be_new) {
                let help = "give each file the same name in all the folders";
                return Err(Fault::new("there is no such file", help)
                    .in_file(absent)
                    .into());
            }
        }
        Ok(given)
    }
}
