//! Forgetting is learning all else again, into a new file. Counts could be subtracted, but the
//! weights and the records of rules depend on all that came before them, and the old file's free
//! pages would keep the text.

use std::fs;
use std::path::Path;

use postedit_corpus::Error::Write;
use postedit_phrase::{Error, Result};

use super::{Entry, Memory, Reader};

const BETWEEN_COMMITS: usize = 16_384;

impl Memory {
    /// Makes it the memory that never learned the entries which `is_forgotten`, and says how
    /// many those were. Readers go on meanwhile, and writers wait. `watch` is told how many of the others
    /// are done and of how many; if it or anything else fails, nothing changes.
    pub fn forget<E: From<Error>>(
        &self,
        is_forgotten: impl Fn(&Entry) -> bool,
        watch: impl FnMut(usize, usize) -> Result<(), E>,
    ) -> Result<usize, E> {
        let (path, turn) = (self.store.path(), self.write()?);
        let (old, new) = (turn.reader(), path.with_extension("redb.new"));
        let failed = |cause| {
            Error::from(Write {
                path: new.clone(),
                cause,
            })
        };
        // One that was killed has left its file, which may hold what is to go now.
        if new.exists() {
            fs::remove_file(&new).map_err(failed)?;
        }
        let (mut kept, mut gone) = (Vec::new(), 0);
        for (number, entry) in (0_u32..).zip(old.entries()) {
            match is_forgotten(&entry?) {
                true => gone += 1,
                false => kept.push(number),
            }
        }
        if gone == 0 {
            return Ok(gone);
        }
        let replace = |()| Ok(replace(path, &new).map_err(failed)?);
        if let Err(error) = self.replay(old, &kept, &new, watch).and_then(replace) {
            drop(fs::remove_file(&new));
            return Err(error);
        }
        Ok(gone)
    }

    fn replay<E: From<Error>>(
        &self,
        old: &Reader,
        numbers: &[u32],
        path: &Path,
        mut watch: impl FnMut(usize, usize) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut new = Self::start(path, &self.config, old.knowledge.is_by_source)?;
        // An entry of format 1 lacks the line of its source, from which its keys were made.
        let (keys, mut done) = (old.knowledge.keys()?, 0);
        for batch in numbers.chunks(BETWEEN_COMMITS) {
            let mut writer = new.write()?;
            for &number in batch {
                watch(done, numbers.len())?;
                let (stored, origin) = old.stored(number)?;
                writer.add(stored, origin, keys.get(&number).map_or(&[], Vec::as_slice))?;
                done += 1;
            }
            writer.commit()?;
        }
        Ok(new.compact()?)
    }
}

/// Returns once no crash can bring the old file back.
fn replace(old: &Path, new: &Path) -> std::io::Result<()> {
    fs::set_permissions(new, old.metadata()?.permissions())?;
    fs::rename(new, old)?;
    if let Some(folder) = old.parent().filter(|it| cfg!(unix) && it.is_dir()) {
        fs::File::open(folder)?.sync_all()?;
    }
    Ok(())
}
