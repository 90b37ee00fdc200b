//! The two families of networks: those that tag and perhaps draw edit programs, and those that
//! write sequences. Each holds any number of architectures.

#[cfg(feature = "train")]
mod examples;

pub(super) mod sequence;
#[cfg(feature = "train")]
pub(super) mod training;

use std::path::Path;
use std::sync::Arc;

use postedit_core::Result;
use postedit_neural::{Beam, Device, NeuralModel, Sides};

use crate::family::{misfit, row};
use crate::{Family, Kind, Roles};

pub(super) struct NeuralFamily {
    is_sequence: bool,
}

pub(super) const EDIT: NeuralFamily = NeuralFamily { is_sequence: false };
pub(super) const SEQUENCE: NeuralFamily = NeuralFamily { is_sequence: true };

impl Family for NeuralFamily {
    fn name(&self) -> &'static str {
        if self.is_sequence { "sequence" } else { "edit" }
    }

    fn load(&self, kind: &Kind, folder: &Path, device: &Device) -> Result<Roles> {
        let network = kind.network().ok_or_else(|| misfit(folder))?;
        roles(NeuralModel::load(folder, network, device)?)
    }

    fn describe(&self, kind: &Kind, folder: &Path) -> Result<Vec<[String; 2]>> {
        let network = kind.network().ok_or_else(|| misfit(folder))?;
        let mut size = format!(
            "{} parameters, width {}, {}",
            kind.parameters(),
            network.width,
            network.encoder_layers
        );
        size += &format!(" + {} layers", network.decoder_layers);
        if network.imported.is_some() {
            size = format!("{} parameters", kind.parameters());
        }
        let mut rows = vec![row("kind", network.description()), row("size", size)];
        rows.extend(
            network
                .imported
                .iter()
                .map(|it| row("licence", &it.licence)),
        );
        Ok(rows)
    }

    fn has_nbest(&self, kind: &Kind) -> bool {
        self.is_sequence
            && kind
                .network()
                .is_some_and(|it| it.has_decoder() && it.inputs != Sides::None)
    }

    #[cfg(feature = "train")]
    fn kinds(&self) -> Vec<&'static str> {
        let all = postedit_neural::Architecture::all().into_iter();
        let own = all.filter(|it| it.is_sequence() == self.is_sequence);
        own.map(|it| it.name()).collect()
    }

    #[cfg(feature = "train")]
    fn train(
        &self,
        context: &crate::TrainingContext,
        watch: &mut postedit_core::Watch,
    ) -> Result<crate::Trained> {
        training::train(context, watch)
    }
}

fn roles(model: NeuralModel) -> Result<Roles> {
    let model = Arc::new(model);
    // A language model corrects nothing alone.
    if !model.config().has_decoder() || model.config().inputs == Sides::None {
        Ok(Roles::new(None, model))
    } else if model.writes() {
        Ok(sequence::roles(
            Beam::new(vec![(Arc::clone(&model), 1.0)])?,
            model,
        ))
    } else {
        Ok(Roles {
            is_one_network: true,
            ..Roles::new(Some(Arc::clone(&model) as _), model)
        })
    }
}
