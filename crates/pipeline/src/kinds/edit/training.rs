//! Training a neural model of any architecture, or its tagger alone.

use postedit_corpus::{Field, OutputDir};
use postedit_neural::Architecture;

use super::hub;
use crate::experiment::{Lesson, Trained, Watch};
use crate::kinds::neural::fit;
use crate::kinds::neural_roles;
use crate::{Kind, Result};

pub(crate) fn train(lesson: &Lesson, watch: &mut Watch) -> Result<Trained> {
    let mut network = lesson.config.model.neural();
    let mut corpora = [lesson.train]
        .into_iter()
        .chain(lesson.later)
        .flat_map(|set| set.parts());
    if network.decoder_layers > 0 && !corpora.any(|corpus| corpus.has(Field::Pe)) {
        watch.note("the training data has no post-edits, so the model will be a tagger alone");
        network.decoder_layers = 0;
    }
    let encoder = &mut network.pretrained;
    // A model to start from brings its own encoder.
    if encoder.is_set() && encoder.folder.as_os_str().is_empty() && lesson.start.is_none() {
        encoder.folder = hub::fetch(&encoder.name, watch)?;
    }
    let model = fit(lesson, &network, watch)?;
    network.pretrained = network.pretrained.portable();
    let folder = OutputDir::create(lesson.destination)?;
    model.save(folder.path())?;
    let parameters = model.parameters() as u64;
    let kind = match network.architecture {
        Architecture::Edit => Kind::Edit {
            network,
            parameters,
        },
        _ => Kind::Sequence {
            network,
            parameters,
        },
    };
    Ok(Trained {
        kind,
        roles: neural_roles(model),
        folder,
    })
}
