//! The correction with the least risk among the samples (minimum Bayes risk decoding).
//!
//! No single sample is as good as what the samples have in common. Starting from the MT, the edit
//! that most lowers the risk is applied for as long as one does. The risk is the mean edit
//! distance to the samples, less the bigrams shared with them, plus `caution` for each changed
//! word.
//!
//! Edit distance alone favours deleting a word whose replacement the samples disagree on: it costs
//! nothing where they replace it. So the faithful objective drops a word only if half of the samples
//! do, and also charges for [omissions](omission).

use std::collections::BTreeMap;

use postedit_corpus::Edit;
use postedit_metrics::{Case, Step, align};
use rapidfuzz::distance::levenshtein::BatchComparator;
use rustc_hash::FxHashMap;

use super::omission::{self, Length};
use crate::{Guide, Objective, Quality, Suggestion};

/// Edits that are tried, the commonest first.
const CANDIDATES: usize = 24;
/// Stands before the first word and after the last in a bigram.
const EDGE: u32 = u32::MAX;

/// A post-edit's words, and the samples that wrote them. A ranked list counts in fractions.
pub(super) type Counted = (Vec<String>, f32);

/// An edit, and the samples that make it.
pub(super) type Tally = (Candidate, f32);

/// A run of MT words, and what may happen to each word and gap of it.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    /// The words.
    pub mt: &'a [&'a str],
    /// One for each word.
    pub guide: &'a [Guide],
    /// One for each gap.
    pub closed_gaps: &'a [bool],
}

/// The post-edits drawn for one piece, with words as numbers.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Samples {
    lexicon: Vec<String>,
    mt: Vec<u32>,
    must_change: Vec<bool>,
    /// Each distinct post-edit, and the samples that wrote it.
    drawn: Vec<(Vec<u32>, f32)>,
    total: f32,
    /// Of each post-edit.
    lengths: Vec<Length>,
    /// The samples that hold each bigram.
    bigrams: FxHashMap<[u32; 2], f32>,
    candidates: Vec<Tally>,
    /// What another model takes off the risk for an edit.
    bonuses: BTreeMap<Candidate, f32>,
    objective: Objective,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidate {
    start: usize,
    end: usize,
    words: Vec<u32>,
}

impl Samples {
    /// The samples of a piece, and their votes on its quality.
    pub(super) fn new(
        piece: Stretch,
        mut texts: Vec<Counted>,
        objective: Objective,
    ) -> (Self, Quality) {
        // The order in which samples finish depends on the batch, and nothing here may.
        texts.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut lexicon = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut number = |word| {
            *numbers.entry(word).or_insert_with(|| {
                lexicon.push(String::from(word));
                lexicon.len() as u32 - 1
            })
        };
        let mt: Vec<u32> = piece.mt.iter().map(|&word| number(word)).collect();
        let total = texts.iter().map(|(_, count)| count).sum::<f32>();

        let mut votes = Quality {
            words: vec![0.0; mt.len()],
            gaps: vec![0.0; mt.len() + 1],
            ..Quality::default()
        };
        let (mut drawn, mut bigrams, mut candidates) =
            (Vec::new(), FxHashMap::default(), BTreeMap::new());
        for same in texts.chunk_by(|a, b| a.0 == b.0) {
            let (text, count) = (&same[0].0, same.iter().map(|(_, count)| count).sum::<f32>());
            let words: Vec<u32> = text.iter().map(|word| number(word.as_str())).collect();
            let steps = align(piece.mt, text, Case::Sensitive);
            vote(&mut votes, &steps, count / total);
            for bigram in distinct_bigrams(&words) {
                *bigrams.entry(bigram).or_default() += count;
            }
            for candidate in edits_of(&steps, &words) {
                *candidates.entry(candidate).or_insert(0.0) += count;
            }
            drawn.push((words, count));
        }

        // One sample's word is no consensus, unless there are hardly any others.
        let fewest = if total > 2.0 { 2.0 } else { 1.0 };
        let mut candidates: Vec<_> = candidates.into_iter().collect();
        candidates.retain(|(candidate, count)| *count >= fewest && candidate.obeys(piece));
        candidates.sort_by(|a, b| b.1.total_cmp(&a.1));
        candidates.truncate(CANDIDATES.max(mt.len()));
        let lengths = drawn
            .iter()
            .map(|(words, _)| Length::of(words, &lexicon))
            .collect();
        let must_change = piece
            .guide
            .iter()
            .map(|&guide| guide == Guide::Change)
            .collect();
        for share in votes
            .words
            .iter_mut()
            .chain(&mut votes.gaps)
            .chain([&mut votes.score])
        {
            *share = share.min(1.0);
        }
        (
            Self {
                lexicon,
                mt,
                must_change,
                drawn,
                total,
                lengths,
                bigrams,
                candidates,
                bonuses: BTreeMap::new(),
                objective,
            },
            votes,
        )
    }

    pub(super) fn mt_words(&self) -> usize {
        self.mt.len()
    }

    /// Each distinct post-edit, and its share of the samples.
    pub(super) fn shares(&self) -> Vec<Counted> {
        let share = |(words, count): &(Vec<u32>, f32)| (self.spell(words), count / self.total);
        self.drawn.iter().map(share).collect()
    }

    fn spell(&self, words: &[u32]) -> Vec<String> {
        let spell = |&word: &u32| self.lexicon[word as usize].clone();
        words.iter().map(spell).collect()
    }

    pub(super) fn candidates(&self) -> &[Tally] {
        &self.candidates
    }

    /// Leaves only these edits to choose from, each with its bonus.
    pub(super) fn favour(&mut self, bonuses: BTreeMap<Candidate, f32>) {
        self.candidates.retain(|it| bonuses.contains_key(&it.0));
        self.bonuses = bonuses;
    }

    /// The edits that lower the risk.
    pub(super) fn choose(&self, caution: f32) -> Vec<&Tally> {
        let mut open: Vec<_> = self.candidates.iter().collect();
        let mut chosen: Vec<&Tally> = Vec::new();
        let mut least = self.risk(Vec::new(), 0.0);
        loop {
            let with = |new| self.risk(chosen.iter().copied().chain([new]).collect(), caution);
            let risks = open.iter().map(|&candidate| (with(candidate), candidate));
            match risks.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((risk, best)) if risk < least => {
                    least = risk;
                    open.retain(|other| !other.0.clashes_with(&best.0));
                    chosen.push(best);
                }
                _ => return chosen,
            }
        }
    }

    /// The edits in order, in a segment that has `offset` words before this piece.
    pub(super) fn suggest(
        &self,
        mut chosen: Vec<&Tally>,
        offset: usize,
    ) -> impl Iterator<Item = Suggestion> {
        chosen.sort_by_key(|(candidate, _)| candidate);
        let edit = move |(candidate, count): &Tally| Suggestion {
            edit: Edit::new(
                offset + candidate.start..offset + candidate.end,
                self.spell(&candidate.words),
            ),
            confidence: (count / self.total).min(1.0),
        };
        chosen.into_iter().map(edit)
    }

    /// The MT after some edits, which it sorts.
    pub(super) fn written(&self, edits: &mut [&Tally]) -> Vec<u32> {
        edits.sort_unstable_by_key(|(edit, _)| edit);
        let (mut words, mut done) = (Vec::with_capacity(self.mt.len() + 8), 0);
        for (edit, _) in edits.iter() {
            words.extend(self.mt[done..edit.start].iter().chain(&edit.words));
            done = edit.end;
        }
        words.extend(&self.mt[done..]);
        words
    }

    pub(super) fn risk(&self, mut edits: Vec<&Tally>, caution: f32) -> f32 {
        let replaced = edits
            .iter()
            .flat_map(|(it, _)| &self.must_change[it.start..it.end]);
        let asked_for = replaced.filter(|&&must| must).count();
        let bonus: f32 = edits.iter().filter_map(|it| self.bonuses.get(&it.0)).sum();
        let words = self.written(&mut edits);

        let comparator = BatchComparator::new(words.iter().copied());
        let distance = |other: &[u32]| comparator.distance(other.iter().copied());
        let distances: f32 = self.drawn.iter().map(|(w, n)| distance(w) as f32 * n).sum();
        let shared: f32 = distinct_bigrams(&words)
            .iter()
            .filter_map(|b| self.bigrams.get(b))
            .sum();
        let price = match distance(&self.mt).saturating_sub(asked_for) {
            0 => 0.0, // An infinite caution costs nothing where nothing changes.
            changed => caution * changed as f32,
        };
        let omissions = match self.objective {
            Objective::Faithful => self.omissions(&edits, &words),
            Objective::Ter => 0.0,
        };
        (distances + omissions - shared) / self.total + price - bonus
    }

    /// Summed over the samples; infinite if a word goes without their agreement or the user's.
    fn omissions(&self, edits: &[&Tally], words: &[u32]) -> f32 {
        let is_disputed = |(edit, count): &&Tally| {
            let span = edit.start..edit.end;
            *count < omission::AGREEMENT * self.total
                && !self.must_change[span.clone()].contains(&true)
                && omission::drops_word([&self.mt[span], &edit.words], &self.mt, words)
        };
        if edits.iter().any(is_disputed) {
            return f32::INFINITY;
        }
        let [mt, written] = [&self.mt, words].map(|words| Length::of(words, &self.lexicon));
        let samples = self.lengths.iter().zip(&self.drawn);
        samples
            .map(|(&sample, (_, count))| omission::cost(written, sample, mt) * count)
            .sum()
    }
}

impl Candidate {
    pub(super) fn clashes_with(&self, other: &Self) -> bool {
        let is_apart = self.end <= other.start || other.end <= self.start;
        !is_apart || (self.start, self.end) == (other.start, other.end)
    }

    /// A sample obeys the guide, but another alignment of it to the MT might not.
    fn obeys(&self, piece: Stretch) -> bool {
        let is_closed = self.start == self.end && piece.closed_gaps[self.start];
        !is_closed && !piece.guide[self.start..self.end].contains(&Guide::Keep)
    }
}

fn distinct_bigrams(words: &[u32]) -> Vec<[u32; 2]> {
    let (firsts, seconds) = ([EDGE].iter().chain(words), words.iter().chain(&[EDGE]));
    let mut bigrams: Vec<_> = firsts.zip(seconds).map(|(&a, &b)| [a, b]).collect();
    bigrams.sort_unstable();
    bigrams.dedup();
    bigrams
}

/// The edits that a sample suggests: each changed word, and each changed run up to each word.
fn edits_of(steps: &[Step], words: &[u32]) -> Vec<Candidate> {
    let mut edits = Vec::new();
    let (mut at, mut run) = ((0, 0), (0, 0));
    for &step in steps {
        let next = (
            at.0 + usize::from(step != Step::Insert),
            at.1 + usize::from(step != Step::Delete),
        );
        if step == Step::Keep {
            run = next;
        } else {
            edits.extend([at, run].map(|from| Candidate {
                start: from.0,
                end: next.0,
                words: words[from.1..next.1].to_vec(),
            }));
        }
        at = next;
    }
    edits.sort_unstable();
    edits.dedup();
    edits
}

/// Adds a sample's labels to the votes, as `label` would give them but without shifts in HTER.
fn vote(votes: &mut Quality, steps: &[Step], weight: f32) {
    let mut word = 0;
    for run in steps.chunk_by(|a, b| (a, b) == (&Step::Insert, &Step::Insert)) {
        match run[0] {
            Step::Insert => votes.gaps[word] += weight,
            Step::Delete | Step::Substitute => votes.words[word] += weight,
            Step::Keep => {}
        }
        word += usize::from(run[0] != Step::Insert);
    }
    let count = |unlike| steps.iter().filter(|&&step| step != unlike).count() as f32;
    votes.score += weight * (count(Step::Keep) / count(Step::Delete).max(1.0)).min(1.0);
}
