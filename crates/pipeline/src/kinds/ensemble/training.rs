//! Making one folder of trained members.

use std::collections::BTreeMap;
use std::path::Path;

use postedit_corpus::OutputDir;

use super::{Combination, Ensemble, Member, weights};
use crate::experiment::{Lesson, Trained, Watch, members};
use crate::{Kind, Result};

/// The members that are configs must have been trained.
pub(crate) fn train(lesson: &Lesson, watch: &mut Watch) -> Result<Trained> {
    let config = &lesson.config.ensemble;
    let run = lesson.destination.parent().unwrap_or(Path::new(""));
    let folder = OutputDir::create(lesson.destination)?;
    let mut ensemble = Ensemble {
        method: config.method,
        members: Vec::new(),
        features: BTreeMap::new(),
        parameters: 0,
    };
    for (index, source) in members::sources(lesson.config, run).iter().enumerate() {
        let manifest = source.open(lesson.text)?;
        let place = folder.path().join(Ensemble::member_folder(index));
        manifest.copy(&source.model, &place)?;
        ensemble.parameters += manifest.kind.parameters();
        ensemble.members.push(Member {
            name: source.name.clone(),
            kind: manifest.kind.name(),
            weight: config.weights.get(index).copied().unwrap_or(1.0),
        });
        watch.go_on()?;
    }
    match config.method {
        Combination::Pool => {}
        Combination::LogLinear => weights::of_members(&mut ensemble, folder.path(), lesson, watch)?,
        Combination::Rerank => weights::of_features(&mut ensemble, folder.path(), lesson, watch)?,
    }
    Ok(Trained {
        roles: ensemble.load(folder.path(), lesson.device)?,
        kind: Kind::Ensemble(ensemble),
        folder,
    })
}
