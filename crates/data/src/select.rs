//! Picking from a large corpus the segments that are most like a project's.

use std::borrow::Cow;
use std::path::Path;

use postedit_adapt::project::Relevance;
use postedit_core::{BATCH, Error, Result, Watch};
use postedit_corpus::{Corpus, Field, Form, Record, Segment};
use postedit_phrase::LanguageModel;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::corpora::length;
use crate::writer::{CorpusWriter, spare};

/// Choosing by perplexity tries half of the corpus, or so many segments, and so many halvings of that.
const MOST_SELECTED: usize = 500_000;
const HALVINGS: u32 = 6;
/// The words that a language is taken to have.
const VOCABULARY: f64 = 1e7;

/// How much to pick.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Amount {
    /// So many segments, or all if there are fewer.
    Segments(usize),
    /// This share of them, from 0 to 1.
    Share(f64),
}

/// What to select for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Selection {
    /// Text of the project: sources, translations or both.
    pub project: Corpus,
    /// Its form.
    pub text: Form,
    /// Default: a tenth.
    pub keep: Amount,
}

/// What selection did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Selected {
    /// The segments of the large corpus.
    pub read: usize,
    /// Those that were written.
    pub kept: usize,
    /// The fields that were compared.
    pub by: Vec<Field>,
}

impl Selection {
    /// For a project whose text has this form.
    pub fn new(project: Corpus, text: Form) -> Self {
        let keep = Amount::Share(0.1);
        Self {
            project,
            text,
            keep,
        }
    }

    /// Writes the best segments of `pool`, whose text has the form `text`, as the corpus `output`.
    /// Of `pool` only a sample and a score for each segment are held in memory.
    pub fn apply(
        &self,
        pool: &Corpus,
        text: Form,
        output: &Path,
        watch: &mut Watch,
    ) -> Result<Selected> {
        let is_shared = |field: &Field| pool.has(*field) && self.project.has(*field);
        let by = Vec::from_iter([Field::Src, Field::Pe].into_iter().filter(is_shared));
        if by.is_empty() {
            let problem = "the two corpora have neither `src` nor `pe` in common";
            return Err(Error::refused(
                problem,
                "give both their sources, or their translations",
            ));
        }
        length(&self.project)?;
        let read = length(pool)?;
        spare(pool, output)?;
        spare(&self.project, output)?;
        let mut files = CorpusWriter::create(output, |field| pool.has(field))?;

        let project = (&self.project.load()?[..], self.text);
        let scores = Self::scores(project, pool, text, &by, read, watch)?;
        let kept = read.min(match self.keep {
            Amount::Segments(count) => count,
            Amount::Share(share) => ((share * read as f64).round() as usize).max(1),
        });
        let mut best = Vec::from_iter(0..read);
        best.sort_by(|&a, &b| scores[a].total_cmp(&scores[b]));
        best.truncate(kept);
        best.sort_unstable();

        let layout = {
            let mut records = pool.records()?;
            while records.layout().is_none() && pool.has(Field::Tags) && records.next().is_some() {}
            records.layout().unwrap_or_default()
        };
        for (number, record) in pool.records()?.enumerate() {
            let record = record?;
            watch.go_on()?;
            if best.binary_search(&number).is_ok() {
                files.write(&record, layout)?;
            }
        }
        files.finish()?;
        Ok(Selected { read, kept, by })
    }

    /// The best segments of `pool` for a project's `seed`, which may have sources without
    /// translations. They are as many as give a language model of both the lowest perplexity on `dev`.
    #[doc(hidden)]
    pub fn for_dev(
        pool: &Corpus,
        text: Form,
        seed: &[Record],
        dev: &[Record],
        watch: &mut Watch,
    ) -> Result<Vec<Record>> {
        let (read, by) = (length(pool)?, [Field::Src, Field::Pe]);
        let scores = Self::scores((seed, text), pool, text, &by, read, watch)?;
        let mut order = Vec::from_iter(0..read);
        order.sort_by(|&a, &b| scores[a].total_cmp(&scores[b]));
        order.truncate(read.div_ceil(2).min(MOST_SELECTED));
        let mut best = FxHashMap::from_iter(order.iter().map(|&it| (it, Record::default())));
        for (number, record) in pool.records()?.enumerate() {
            let record = record?;
            best.entry(number).and_modify(|it| *it = record);
        }
        let mut best = Vec::from_iter(order.iter().filter_map(|it| best.remove(it)));

        let (own, dev) = (words(seed, Field::Pe, text), words(dev, Field::Pe, text));
        let mut likeliest = (f64::NEG_INFINITY, 0);
        for size in (0..=HALVINGS).rev().map(|it| best.len() >> it).chain([0]) {
            watch.go_on()?;
            let both = [own.clone(), words(&best[..size], Field::Pe, text)].concat();
            let (model, known) = (
                LanguageModel::train(&both, 3)?,
                FxHashSet::from_iter(both.iter().flatten()),
            );
            // Models compare fairly only if unknown words share their probability with as many others.
            let unknown = dev
                .iter()
                .flatten()
                .filter(|it| !known.contains(it))
                .count() as f64;
            let penalty = unknown * (known.len() as f64 / VOCABULARY).log10().min(0.0);
            let score = dev.iter().map(|it| model.score(it)).sum::<f64>() + penalty;
            if score >= likeliest.0 {
                likeliest = (score, size);
            }
        }
        best.truncate(likeliest.1);
        Ok(best)
    }

    /// The sum over the fields of each segment's cross-entropy difference: the lower, the better.
    fn scores(
        (project, project_text): (&[Record], Form),
        pool: &Corpus,
        text: Form,
        by: &[Field],
        total: usize,
        watch: &mut Watch,
    ) -> Result<Vec<f32>> {
        let size = |record: &Record| by.iter().map(|&it| side(record, it).len()).sum::<usize>();
        let pool_size = (pool.records()?).try_fold(0, |sum, it| it.map(|it| sum + size(&it)))?;
        let parts = (pool_size / project.iter().map(size).sum::<usize>().max(1)).max(2);

        // A model flatters its own text. So there are two samples of the project's size, and the
        // second judges the first.
        let mut samples = [Vec::new(), Vec::new()];
        for (number, record) in pool.records()?.enumerate() {
            watch.go_on()?;
            if let Some(sample) = samples.get_mut(part_of(number, parts)) {
                sample.push(record?);
            }
        }
        let learn = |sample: &[Record], field| {
            Relevance::new(
                &words(project, field, project_text),
                &words(sample, field, text),
            )
        };
        let judges = samples
            .iter()
            .map(|sample| by.iter().map(|&field| learn(sample, field)).collect());
        let judges: Vec<Vec<Relevance>> = judges.collect::<Result<_, _>>()?;

        let (mut scores, mut records) = (Vec::with_capacity(total), pool.records()?.peekable());
        while records.peek().is_some() {
            let batch: Vec<Record> = records.by_ref().take(8 * BATCH).collect::<Result<_, _>>()?;
            let first = scores.len();
            scores.par_extend(batch.par_iter().enumerate().map(|(at, record)| {
                let judges = &judges[usize::from(part_of(first + at, parts) == 0)];
                let sides = by
                    .iter()
                    .map(|&it| Segment::new(side(record, it), text).words());
                let differences = judges
                    .iter()
                    .zip(sides)
                    .map(|(it, words)| it.difference(&words));
                differences.sum::<f32>()
            }));
            watch.progress("scoring", scores.len(), total)?;
        }
        Ok(scores)
    }
}

/// Even over the corpus, and out of step with any pattern in it: multiples of the golden ratio.
fn part_of(number: usize, parts: usize) -> usize {
    let turn = (number as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((u128::from(turn) * parts as u128) >> 64) as usize
}

fn side(record: &Record, field: Field) -> &str {
    match field {
        Field::Src => &record.src,
        _ => record.pe.as_deref().unwrap_or_default(),
    }
}

/// Of the records that have that side.
fn words(records: &[Record], field: Field, text: Form) -> Vec<Vec<Cow<'_, str>>> {
    let words = |record| Segment::new(side(record, field), text).words();
    let all = records
        .iter()
        .filter(|it| field == Field::Src || it.pe.is_some());
    all.map(words).collect()
}
