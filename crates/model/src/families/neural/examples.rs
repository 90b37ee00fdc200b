//! Feeding corpora to the neural trainer.

use std::borrow::Cow;

use postedit_core::{BATCH, Pair, Result, Stream};
use postedit_corpus::{ErrorSpan, Form, Record, Segment, Severity, Tag};
use postedit_neural::{Example, Examples};
use rayon::prelude::*;

use crate::labels::{CaseTag, Labels};
use crate::roles::labelled;
use crate::{DataSet, Scale, TrainingContext};

/// Each corpus of the set under its label, as often as it is to be seen.
pub(super) fn examples_of<'a>(set: &'a DataSet, context: &'a TrainingContext) -> Examples<'a> {
    let passes = set
        .parts()
        .flat_map(|part| std::iter::repeat_n(part, part.repeat));
    Box::new(passes.flat_map(|part| Reader::new(context, &part.label).stream(part.own_records())))
}

/// Makes examples of the records of one corpus.
pub(super) struct Reader {
    text: Form,
    case: CaseTag,
    scale: Scale,
    label: Option<String>,
}

impl Reader {
    pub(super) fn new(context: &TrainingContext, label: &str) -> Self {
        Self {
            text: context.text,
            case: context.config.case,
            scale: context.scale,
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

    pub(super) fn example(&self, record: &Record) -> Example {
        let Self {
            text, case, scale, ..
        } = *self;
        let words = |line: &Segment| line.words().into_iter().map(Cow::into_owned).collect();
        let pair = Pair::new(&record.src, &record.mt, text).with_alt(record.alt.as_deref());
        let labels = Labels::of(record, text, case);
        let mut example = Example::default();
        (example.src, example.mt) = (words(&pair.src), words(&pair.mt));
        example.alt = pair.alt.as_ref().map(words).unwrap_or_default();
        example.attached = pair.attached();
        example.pe = record.pe.as_ref().map(|pe| words(&Segment::new(pe, text)));
        example.gap_tags = labels.gaps();
        example.word_tags = labels.tags.map(|tags| tags.words);
        example.source_tags = labels.source;
        if let Some(mut spans) = labels.spans {
            spans.retain(|span| span.severity != Severity::Minor);
            let tags = ErrorSpan::tags(&spans, &pair.mt);
            example.major = tags.into_iter().map(Tag::is_bad).collect();
        }
        // With tags alone, the share of bad words stands in for HTER.
        let bad_share = example.word_tags.as_ref().map(|tags| {
            tags.iter().filter(|tag| tag.is_bad()).count() as f32 / tags.len().max(1) as f32
        });
        example.score = labels
            .score
            .map(|score| scale.shrink(score) as f32)
            .or(bad_share);
        if let Some(label) = &self.label {
            // A labelled source is read with a space between each two words.
            example.attached[0].clear();
            example.src.push(label.clone());
            example
                .source_tags
                .iter_mut()
                .for_each(|tags| tags.push(Tag::Ok));
        }
        example
    }
}
