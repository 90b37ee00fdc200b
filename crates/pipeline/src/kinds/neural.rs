//! Feeding corpora to the neural trainer.

use std::borrow::Cow;

use postedit_corpus::{Form, Record, Segment, Tag};
use postedit_neural::{EditModel, Example, Examples, ModelConfig, Outcome, Training};
use rayon::prelude::*;

use super::labelled;
use crate::experiment::{DataSet, Event, Lesson, Watch};
use crate::labels::{CaseTag, Labels};
use crate::stream::BATCH;
use crate::{Error, Result, Scale, Stream};

/// Trains a network, or goes on from the checkpoint that the lesson's folder holds.
pub(crate) fn fit(lesson: &Lesson, network: &ModelConfig, watch: &mut Watch) -> Result<EditModel> {
    let reader = Reader::new(lesson, &lesson.config.data.label);
    let dev = lesson.dev.par_iter().map(|record| reader.example(record));
    let dev: Vec<Example> = dev.collect();
    let examples = || examples_of(lesson.train, lesson);
    let later = lesson.later.map(|set| move || examples_of(set, lesson));
    let mut training = Training::new(
        network,
        &lesson.config.train,
        &examples,
        &dev,
        lesson.checkpoints,
        lesson.device,
        watch.stop_flag(),
    );
    if let Some(folder) = lesson.start {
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
    let kept = match lesson.config.train.average_best {
        1 => format!("step {best_step}"),
        count => format!("the mean of up to {count} checkpoints, the best at step {best_step}"),
    };
    watch.note(&format!("trained for {steps} steps{early}; keeping {kept}"));
    Ok(model)
}

/// Each corpus of the set under its label, as often as it is to be seen.
fn examples_of<'a>(set: &'a DataSet, lesson: &'a Lesson) -> Examples<'a> {
    let passes = set
        .parts()
        .flat_map(|part| std::iter::repeat_n(part, part.repeat));
    Box::new(passes.flat_map(|part| Reader::new(lesson, &part.label).stream(part.own_records())))
}

/// Makes examples of the records of one corpus.
struct Reader {
    text: Form,
    case: CaseTag,
    scale: Scale,
    label: Option<String>,
}

impl Reader {
    fn new(lesson: &Lesson, label: &str) -> Self {
        Self {
            text: lesson.text,
            case: lesson.config.data.case,
            scale: lesson.scale,
            label: labelled::word(label),
        }
    }

    /// Labels a batch at a time: on every core, and in memory that does not grow with the corpus.
    fn stream(self, records: Result<Stream<Record>>) -> Examples<'static> {
        let mut records = match records {
            Ok(records) => records,
            Err(error) => return Box::new(std::iter::once(Err(error.into()))),
        };
        let batches = std::iter::from_fn(move || {
            let batch: Vec<_> = records.by_ref().take(8 * BATCH).collect();
            let examples = batch
                .into_par_iter()
                .map(|record| Ok(self.example(&record?)));
            Some(examples.collect::<Vec<_>>()).filter(|examples| !examples.is_empty())
        });
        Box::new(batches.flatten())
    }

    fn example(&self, record: &Record) -> Example {
        let Self {
            text, case, scale, ..
        } = *self;
        let words = |line: &str| {
            Segment::new(line, text)
                .words()
                .into_iter()
                .map(Cow::into_owned)
                .collect()
        };
        let labels = Labels::of(record, text, case);
        let mut example = Example::default();
        example.src = words(&record.src);
        example.mt = words(&record.mt);
        example.pe = record.pe.as_deref().map(words);
        example.gap_tags = labels.gaps();
        example.word_tags = labels.tags.map(|tags| tags.words);
        example.source_tags = labels.source;
        // With tags alone, the share of bad words stands in for HTER.
        let bad_share = example.word_tags.as_ref().map(|tags| {
            tags.iter().filter(|tag| tag.is_bad()).count() as f32 / tags.len().max(1) as f32
        });
        example.score = labels
            .score
            .map(|score| scale.shrink(score) as f32)
            .or(bad_share);
        if let Some(label) = &self.label {
            example.src.push(label.clone());
            example
                .source_tags
                .iter_mut()
                .for_each(|tags| tags.push(Tag::Ok));
        }
        example
    }
}
