//! Making one folder of trained members.

use std::fs;
use std::path::Path;

use postedit_corpus::OutputDir;

use super::{Ensemble, Member};
use crate::experiment::{Lesson, Trained, Watch, members};
use crate::{Error, Kind, Manifest, Result};

/// The members that are configs must have been trained.
pub(crate) fn train(lesson: &Lesson, watch: &mut Watch) -> Result<Trained> {
    let config = &lesson.config.ensemble;
    let run = lesson.destination.parent().unwrap_or(Path::new(""));
    let folder = OutputDir::create(lesson.destination)?;
    let mut ensemble = Ensemble {
        method: config.method,
        members: Vec::new(),
        parameters: 0,
    };
    for (index, source) in members::sources(lesson.config, run).iter().enumerate() {
        let manifest = source.open(lesson.text)?;
        let place = folder.path().join(Ensemble::member_folder(index));
        copy(&manifest, &source.model, &place)?;
        ensemble.parameters += manifest.kind.parameters();
        ensemble.members.push(Member {
            name: source.name.clone(),
            kind: manifest.kind.name(),
            weight: config.weights.get(index).copied().unwrap_or(1.0),
        });
        watch.go_on()?;
    }
    Ok(Trained {
        roles: ensemble.load(folder.path(), lesson.device)?,
        kind: Kind::Ensemble(ensemble),
        folder,
    })
}

/// Copies the files of a model, and whatever else its folder holds stays behind.
fn copy(manifest: &Manifest, from: &Path, to: &Path) -> Result<()> {
    let names = manifest.files.keys().map(String::as_str);
    for name in names.chain([Manifest::FILE]) {
        let path = to.join(name);
        fs::create_dir_all(path.parent().unwrap_or(to)).map_err(Error::writing(to))?;
        fs::copy(from.join(name), &path).map_err(Error::writing(&path))?;
    }
    Ok(())
}
