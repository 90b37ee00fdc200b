//! Another program's model as a model folder.

use std::path::Path;

use postedit_core::web::hub::{Getter, Repository};
use postedit_core::{Error, Result, SpanDecoder, Watch};
use postedit_corpus::{Form, OutputDir, ScoreKind};
use postedit_neural::{CometCheckpoint, Device, DeviceChoice, NeuralModel, Pretrained};

use crate::{Kind, Manifest, Tuning};

/// Writes the reference-free COMET checkpoint in the folder `from` as a model folder that estimates
/// as that does. `encoder` is a folder or a name on the hub, in place of the one that it names.
pub fn import(
    from: &Path,
    to: &Path,
    encoder: Option<&str>,
    watch: &mut Watch,
) -> Result<Manifest> {
    let checkpoint = CometCheckpoint::open(from)?;
    let folder = OutputDir::create(to)?;
    let name = encoder.unwrap_or(&checkpoint.encoder);
    let encoder = match [name.into(), from.join(name)]
        .into_iter()
        .find(|it| it.is_dir())
    {
        Some(folder) => folder,
        None => {
            let repository = Repository {
                name,
                revision: "",
                key: "pretrained_model",
                folder_flag: "--encoder FOLDER",
            };
            repository.fetch(watch, |get: &mut Getter| {
                let [config, tokenizer, _] = Pretrained::FILES;
                let found = [get(&[config])?, get(&[tokenizer])?];
                let missing = found.iter().position(Option::is_none);
                Ok(missing.map(|index| Pretrained::FILES[index].into()))
            })?
        }
    };
    let model = NeuralModel::import(&checkpoint, &encoder, &Device::open(&DeviceChoice::Cpu)?)?;
    model.save(folder.path())?;
    if let Some(file) = &checkpoint.licence_file {
        std::fs::copy(file, folder.path().join("LICENSE")).map_err(Error::reading(file))?;
    }
    if checkpoint.has_sparsemax() {
        watch.note(
            "its layers are mixed by sparsemax. The published CometKiwi and xCOMET were trained with \
             softmax: for an old copy of those, write `layer_transformation: sparsemax_patch` in \
             hparams.yaml, and import again",
        );
    }
    let mut tuning = Tuning {
        score: Some(ScoreKind::Quality),
        ..Tuning::default()
    };
    if checkpoint.tags_words() {
        (tuning.tagger.words, tuning.tagger.spans) = (Some(0.5), Some(SpanDecoder::LIKELIEST));
    }
    let kind = Kind::Edit {
        network: model.config().clone(),
        parameters: model.parameters() as u64,
    };
    let mut manifest = Manifest::new(kind, Form::Raw, 0);
    manifest.tuning = Some(tuning);
    manifest.seal(folder)?;
    Ok(manifest)
}
