//! Counting systems' scores a batch at a time, in memory that does not grow with the test set.

use std::iter::Sum;
use std::ops::AddAssign;

use postedit_core::Result;
use postedit_corpus::{Form, Segment, nfc};
use postedit_metrics::{
    BleuStats, Bootstrap, Case, Changes, ChrfStats, ErrorClasses, Interval, Scorer, Stats,
    TerStats, error_classes, ter, typed_characters,
};
use postedit_model::scores::{TextScores, same_count};
use rayon::prelude::*;

use super::{ComparedSystem, PerMetric, SystemComparison};

/// Past so many segments, the bootstrap draws blocks of neighbours, of which there are no more.
const BLOCKS: usize = 1 << 17;

/// A [`SystemComparison`] in the making.
#[derive(Debug)]
#[non_exhaustive]
pub struct Tally {
    /// Whether a system gets intervals even if it is compared with none.
    pub intervals: bool,
    /// Whether errors are sorted into classes.
    pub errors: bool,
    /// Whether the characters to type are counted.
    pub effort: bool,
    scorer: Scorer,
    text: Form,
    has_mt: bool,
    rows: Vec<Row>,
    segments: usize,
    /// The segments in a block.
    block: usize,
    references: usize,
}

#[derive(Debug, Default)]
struct Row {
    name: String,
    blocks: Vec<Stats>,
    changes: Changes,
    errors: ErrorClasses,
    effort: u64,
}

/// A score with its interval; and against a baseline, the difference and its p-value.
type Resampled = (Interval, Option<(Interval, f64)>);

impl Tally {
    /// For systems of these names, and for the MT before them if it is known.
    pub fn new<'a>(
        scorer: Scorer,
        text: Form,
        has_mt: bool,
        names: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let row = |name: &str| Row {
            name: name.to_owned(),
            ..Row::default()
        };
        Self {
            intervals: false,
            errors: false,
            effort: false,
            scorer: scorer.normalizing(),
            text,
            has_mt,
            rows: has_mt
                .then_some("do nothing")
                .into_iter()
                .chain(names)
                .map(row)
                .collect(),
            segments: 0,
            block: 1,
            references: 1,
        }
    }

    /// Counts the next segments. `rows` has the lines of any MT, and then those of each system.
    pub fn add(&mut self, references: &[Vec<&str>], rows: &[&[&str]]) -> Result<()> {
        same_count(rows.len(), self.rows.len())?;
        rows.iter()
            .try_for_each(|lines| same_count(lines.len(), references.len()))?;
        let stats = |lines: &&[&str]| -> Vec<Stats> {
            let segments = lines.par_iter().zip(references);
            segments
                .map(|(line, references)| self.scorer.segment(line, references))
                .collect()
        };
        let stats = Vec::from_iter(rows.iter().map(stats));
        for (at, lines) in rows.iter().enumerate() {
            if self.errors {
                let errors = self.sum(lines, references, error_classes);
                self.rows[at].errors += errors;
            }
            if self.effort {
                let typed = self.sum(lines, references, |a, b| typed_characters(a, b) as u64);
                self.rows[at].effort += typed;
            }
            for i in (0..lines.len()).filter(|_| self.has_mt && at > 0) {
                let normal = |line| {
                    if self.scorer.normalize == Some(true) {
                        nfc(line)
                    } else {
                        line.into()
                    }
                };
                let [mt, line] = [rows[0][i], lines[i]].map(normal);
                self.rows[at].changes +=
                    Changes::segment(&mt, stats[0][i].ter, &line, stats[at][i].ter);
            }
        }
        for segment in 0..references.len() {
            self.push(stats.iter().map(|row| row[segment]));
        }
        self.references = references[0].len();
        Ok(())
    }

    /// Adds one segment to each row.
    fn push(&mut self, stats: impl Iterator<Item = Stats>) {
        let is_full = self.segments == BLOCKS * self.block;
        self.block *= 1 + usize::from(is_full);
        for (Row { blocks, .. }, stats) in self.rows.iter_mut().zip(stats) {
            if is_full {
                *blocks = blocks.chunks(2).map(|two| two.iter().sum()).collect();
            }
            match blocks.get_mut(self.segments / self.block) {
                Some(block) => *block += stats,
                None => blocks.push(stats),
            }
        }
        self.segments += 1;
    }

    /// Tests each system against the MT, or without it against the first.
    pub fn finish(self) -> Result<SystemComparison> {
        same_count(self.segments, self.segments)?;
        let standing = |(index, row): (usize, &Row)| {
            let baseline = (index > 0).then_some(self.rows[0].blocks.as_slice());
            let is_resampled = self.intervals || self.rows.len() > 1;
            let resampled = is_resampled
                .then(|| resample_all(&row.blocks, baseline))
                .transpose()?;
            let versus = resampled.and_then(|it| {
                let (ter, bleu, chrf) = (it.ter.1?, it.bleu.1?, it.chrf.1?);
                Some(PerMetric { ter, bleu, chrf })
            });
            Ok(ComparedSystem {
                name: row.name.clone(),
                scores: TextScores::of(&row.blocks),
                intervals: resampled.map(|all| all.map(|it| it.0)),
                differences: versus.map(|all| all.map(|it| it.0)),
                p_values: versus.map(|all| all.map(|it| it.1)),
                changes: (self.has_mt && index > 0).then_some(row.changes),
                errors: self.errors.then_some(row.errors),
                effort: self.effort.then_some(row.effort),
            })
        };
        let mut systems = self
            .rows
            .par_iter()
            .enumerate()
            .map(standing)
            .collect::<Result<Vec<_>>>()?;
        Ok(SystemComparison {
            do_nothing: self.has_mt.then(|| systems.remove(0)),
            systems,
            signatures: self.scorer.signatures(self.references),
        })
    }

    /// Of what is counted on the words of each line and of its nearest reference.
    fn sum<T: Sum + Send>(
        &self,
        lines: &[&str],
        references: &[Vec<&str>],
        count: fn(&[String], &[String]) -> T,
    ) -> T {
        let words = |line: &str| {
            let words = Segment::new(line, self.text).words().into_iter();
            Vec::from_iter(words.map(|word| match self.scorer.case {
                Case::Insensitive => word.to_lowercase(),
                Case::Sensitive => word.into_owned(),
            }))
        };
        let segments = lines.par_iter().zip(references);
        let counts = segments.map(|(line, references)| {
            let line = words(line);
            let references = references.iter().map(|reference| words(reference));
            let nearest = references.min_by_key(|it| ter(&line, it, Case::Sensitive).edits);
            count(&line, &nearest.unwrap_or_default())
        });
        counts.sum()
    }
}

impl<T> PerMetric<T> {
    fn map<U>(&self, part: impl Fn(&T) -> U) -> PerMetric<U> {
        let [ter, bleu, chrf] = [&self.ter, &self.bleu, &self.chrf].map(part);
        PerMetric { ter, bleu, chrf }
    }
}

fn resample_all(system: &[Stats], baseline: Option<&[Stats]>) -> Result<PerMetric<Resampled>> {
    Ok(PerMetric {
        ter: resample(system, baseline, |it| it.ter, TerStats::score)?,
        bleu: resample(system, baseline, |it| it.bleu, BleuStats::score)?,
        chrf: resample(system, baseline, |it| it.chrf, ChrfStats::score)?,
    })
}

fn resample<S: Copy + Default + AddAssign>(
    system: &[Stats],
    baseline: Option<&[Stats]>,
    part: fn(&Stats) -> S,
    score: fn(&S) -> f64,
) -> Result<Resampled> {
    let parts = |all: &[Stats]| Vec::from_iter(all.iter().map(part));
    let Some(baseline) = baseline else {
        return Ok((Bootstrap::default().interval(&parts(system), score), None));
    };
    let test = Bootstrap::default().compare(&parts(baseline), &parts(system), score)?;
    Ok((test.system, Some((test.difference, test.p_value))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_set_is_held_in_blocks_and_keeps_its_score() {
        let mut tally = Tally::new(Scorer::default(), Form::Tokenized, false, ["a"]);
        let [right, wrong] = ["a", "b"].map(|line| Scorer::default().segment(line, &["a"]));
        for segment in 0..3 * BLOCKS {
            tally.push([if segment % 4 == 0 { wrong } else { right }].into_iter());
        }
        assert_eq!(tally.rows[0].blocks.len(), 3 * BLOCKS / 4);
        assert_eq!(tally.finish().unwrap().systems[0].scores.ter, 25.0);
    }
}
