//! Symbolic links in a model folder. One that leads out of it would let a folder from a stranger
//! read a file of this machine, and have it copied into the next model.

use std::path::Path;

use postedit_core::Result;
use postedit_corpus::Fault;

/// The endings of the files that are opened by their names, whether or not the manifest lists them.
const OPENED: [&str; 6] = ["bin", "cbor", "json", "redb", "safetensors", "txt"];

pub(super) fn require_inside(folder: &Path, name: impl AsRef<Path>) -> Result<()> {
    let path = folder.join(name);
    let (Ok(folder), Ok(target)) = (folder.canonicalize(), path.canonicalize()) else {
        return Ok(());
    };
    // A Hugging Face cache keeps the files of `snapshots/REVISION/` in `blobs/`.
    let snapshots = folder
        .ancestors()
        .skip(1)
        .find(|it| it.ends_with("snapshots"));
    let is_blob = snapshots.is_some_and(|it| target.parent() == Some(&it.with_file_name("blobs")));
    if target.starts_with(&folder) || is_blob {
        return Ok(());
    }
    let problem = "this is a link to something outside the model folder";
    let help = "if you trust it, put a copy in its place, as `cp -rL` does";
    Err(Fault::new(problem, help).in_file(path).into())
}

/// The members of a model have folders of their own, which are searched too.
pub(super) fn require_none_unlisted(folder: &Path) -> Result<()> {
    let mut open = vec![folder.to_owned()];
    while let Some(inner) = open.pop() {
        for entry in inner.read_dir().into_iter().flatten().flatten() {
            let (path, name) = (entry.path(), entry.file_name());
            let is_member = [crate::kind::FIRST, crate::lexicon::TRANSLATOR]
                .iter()
                .any(|it| name == *it)
                || name.to_string_lossy().starts_with("member-");
            let is_opened = path
                .extension()
                .is_some_and(|end| OPENED.iter().any(|it| end == *it));
            if is_member || is_opened {
                require_inside(folder, path.strip_prefix(folder).unwrap_or(&path))?;
            }
            open.extend(
                (is_member && entry.file_type().is_ok_and(|it| it.is_dir())).then_some(path),
            );
        }
    }
    Ok(())
}
