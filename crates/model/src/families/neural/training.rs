//! Training a neural model of any architecture, or its tagger alone.

use postedit_core::web::hub::Repository;
use postedit_core::{Error, Event, Result, Watch};
use postedit_corpus::{Field, OutputDir, Record, Segment};
use postedit_neural::{Example, ModelConfig, NeuralModel, Outcome, Training};
use rayon::prelude::*;

use super::examples::{Reader, examples_of};
use crate::labels::{Labels, likely_kind};
use crate::{Kind, Manifest, Trained, TrainingContext, published};

pub(crate) fn train(context: &TrainingContext, watch: &mut Watch) -> Result<Trained> {
    let mut network = context.config.model.neural();
    let mut corpora = [context.train]
        .into_iter()
        .chain(context.later)
        .flat_map(|set| set.parts());
    if network.has_decoder() && !corpora.any(|corpus| corpus.has(Field::Pe)) {
        watch.note("the training data has no post-edits, so the model will be a tagger alone");
        network.decoder_layers = 0;
    }
    if !network.has_decoder() {
        network.decoder_layers = 0;
    }
    network.alt = context.config.alt;
    let start = context.start.map(|folder| Manifest::read(folder, |_| true));
    let start = start.transpose()?.map(|manifest| manifest.kind);
    network.imported = start.and_then(|kind| kind.network()?.imported.clone());
    if let Some(imported) = &mut network.imported {
        let labels = |record| Labels::of(record, context.text, context.config.case);
        imported.score = Some(likely_kind(&Vec::from_iter(context.dev.iter().map(labels))));
    }
    let encoder = &mut network.pretrained;
    let mut revision = encoder.revision.clone();
    // A model to start from brings its own encoder.
    if encoder.is_set() && encoder.folder.as_os_str().is_empty() && context.start.is_none() {
        let repository = Repository {
            name: &encoder.name,
            revision: &encoder.revision,
            key: "model.pretrained.name",
            folder_flag: "--set model.pretrained.folder=FOLDER",
        };
        encoder.folder = published::fetch(repository, watch)?;
        revision = encoder
            .folder
            .file_name()
            .unwrap_or_default()
            .display()
            .to_string();
    }
    let model = fit(context, &network, watch)?;
    network.pretrained = network.pretrained.portable();
    network.pretrained.revision = revision;
    let folder = OutputDir::create(context.destination)?;
    model.save(folder.path())?;
    let parameters = model.parameters() as u64;
    let kind = match network.architecture.is_sequence() {
        false => Kind::Edit {
            network,
            parameters,
        },
        true => Kind::Sequence {
            network,
            parameters,
        },
    };
    Ok(Trained {
        kind,
        roles: super::roles(model)?,
        folder,
    })
}

/// Trains a network, or goes on from the checkpoint that the context's folder holds.
pub(crate) fn fit(
    context: &TrainingContext,
    network: &ModelConfig,
    watch: &mut Watch,
) -> Result<NeuralModel> {
    let reader = Reader::new(context, &context.config.label);
    let dev = context.dev.par_iter().map(|record| reader.example(record));
    let dev: Vec<Example> = dev.collect();
    let examples = || examples_of(context.train, context);
    let later = context.later.map(|set| move || examples_of(set, context));
    let score = |index: usize, words: &[String]| {
        let Record { mt, pe, .. } = &context.dev[index];
        let corrected = Segment::new(mt, context.text).rewrite(words);
        context.scorer.segment(&corrected, pe.as_slice())
    };
    let mut training = Training::new(
        network,
        &context.config.train,
        &examples,
        &dev,
        context.checkpoints,
        context.device,
        watch.stop_flag(),
    )
    .scored_as(context.config.search.objective, &score);
    if let Some(folder) = context.start {
        training = training.starting_from(folder);
    }
    if let Some(later) = &later {
        training = training.with_words_of(later);
    }
    let outcome = postedit_neural::train(training, &mut |it| watch.tell(Event::Training(it)))?;
    let Outcome::Finished {
        model,
        steps,
        best_step,
        stopped_early,
        ..
    } = outcome
    else {
        return Err(Error::Interrupted);
    };
    let early = if stopped_early {
        ", when dev had stopped improving"
    } else {
        ""
    };
    let kept = match context.config.train.average_best {
        1 => format!("step {best_step}"),
        count => format!("the mean of up to {count} checkpoints, the best at step {best_step}"),
    };
    watch.note(&format!("trained for {steps} steps{early}; keeping {kept}"));
    Ok(model)
}
