//! The promises of beam search, on tables and on tiny models.

mod models;

use std::sync::LazyLock;

use postedit_core::Guide;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::decoder::{Decoder, Row};
use super::spelling::spelling;
use super::*;
use crate::error::Result;
use crate::search::pieces;
use crate::vocabulary::subwords::{END, SPECIAL, START, Subwords};
use crate::{BeamOptions, Segment, random};

/// A subword for each of these words; any other is spelt in letters.
static SUBWORDS: LazyLock<Subwords> = LazyLock::new(|| {
    let words = "öffne die Datei Feile nun bitte".split(' ');
    Subwords::learn(&words.map(|word| (word.to_owned(), 9)).collect(), 100)
});

/// The log-probabilities of the next subword, and the attention.
type Opinion = (Vec<f32>, Vec<f32>);

/// A decoder with no cache: a function of the piece and all that was written.
struct Table<F> {
    opinion: F,
    rows: Vec<(Vec<u32>, Opinion)>,
}

impl<F: Fn(usize, &[u32]) -> Opinion> Decoder for Table<F> {
    fn step(&mut self, rows: &[Row]) -> Result<()> {
        let extend = |row: &Row| {
            assert_eq!(row.parent.is_none(), row.last == START);
            let before = row.parent.map(|parent| &self.rows[parent].0[..]);
            let written = before.map_or(Vec::new(), |before| [before, &[row.last]].concat());
            let opinion = (self.opinion)(row.piece, &written);
            (written, opinion)
        };
        self.rows = rows.iter().map(extend).collect();
        Ok(())
    }

    fn log_probabilities(&self, row: usize) -> &[f32] {
        &self.rows[row].1.0
    }

    fn attention(&self, row: usize) -> &[f32] {
        &self.rows[row].1.1
    }
}

fn search_tables<F: Fn(usize, &[u32]) -> Opinion>(
    members: Vec<(F, f32)>,
    (segments, subwords): (&[Segment], &Subwords),
    options: &BeamOptions,
) -> Vec<Vec<Hypothesis>> {
    let pieces = pieces::cut_all(segments, subwords, &crate::ModelConfig::default()).unwrap();
    let rows = Vec::new;
    let members = members.into_iter();
    let search = frontier::BeamSearch {
        gpu: None,
        typed: Vec::new(),
        members: Vec::from_iter(members.map(|(opinion, w)| {
            (
                Table {
                    opinion,
                    rows: rows(),
                },
                w,
            )
        })),
        spelling: &spelling(subwords),
        options: &options.into(),
    };
    search
        .run(&Vec::from_iter(pieces.iter().flatten()))
        .unwrap()
}

fn segment<'a>(mt: &'a str, guide: &[Guide]) -> Segment<'a> {
    let mut segment = Segment::new(vec!["die"], mt.split(' ').collect());
    segment.guide = guide.to_vec();
    segment
}

fn id(word: &str) -> u32 {
    match word {
        "^" => START,
        "$" => END,
        _ => SUBWORDS.split(word)[0].id,
    }
}

/// A word, the MT subword attended to after it, and what may follow, with its probability.
type Bigram = (&'static str, usize, &'static [(&'static str, f32)]);

fn bigrams(table: &[Bigram]) -> impl Fn(usize, &[u32]) -> Opinion {
    move |_, written| {
        let (mut scores, mut attention) = (vec![-20.0; SUBWORDS.len()], vec![0.0; 9]);
        scores[END as usize] = -10.0;
        let last = written.last().copied().unwrap_or(START);
        for &(_, attended, next) in table.iter().filter(|row| id(row.0) == last) {
            attention[attended] = 1.0;
            for &(word, probability) in next {
                scores[id(word) as usize] = probability.ln();
            }
        }
        (scores, attention)
    }
}

fn best(table: &[Bigram], segment: Segment, change: impl Fn(&mut BeamOptions)) -> String {
    let mut options = BeamOptions::default();
    change(&mut options);
    let lists = search_tables(
        vec![(bigrams(table), 1.0)],
        (&[segment], &SUBWORDS),
        &options,
    );
    lists[0][0].words.join(" ")
}

#[test]
fn a_beam_finds_what_greedy_search_misses() {
    let table: &[Bigram] = &[
        ("^", 0, &[("nun", 0.6), ("öffne", 0.4)]),
        ("nun", 0, &[("Datei", 0.4), ("Feile", 0.3), ("die", 0.3)]),
        ("öffne", 0, &[("Datei", 1.0)]),
        ("Datei", 0, &[("$", 1.0)]),
    ];
    let with_width = |width| best(table, segment("die", &[]), |it| it.width = width);
    assert_eq!([1, 2].map(with_width), ["nun Datei", "öffne Datei"]);
}

#[test]
fn length_normalisation_undoes_the_liking_for_short_output() {
    let table: &[Bigram] = &[
        ("^", 0, &[("öffne", 1.0)]),
        ("öffne", 0, &[("$", 0.55), ("Datei", 0.45)]),
        ("Datei", 0, &[("$", 1.0)]),
    ];
    let with_power = |power| best(table, segment("die", &[]), |it| it.length_penalty = power);
    assert_eq!([0.0, 1.0].map(with_power), ["öffne", "öffne Datei"]);
}

#[test]
fn the_conservativeness_penalty_favours_the_subwords_of_the_input() {
    let table: &[Bigram] = &[
        ("^", 0, &[("Datei", 0.7), ("Feile", 0.3)]),
        ("Datei", 0, &[("$", 1.0)]),
        ("Feile", 0, &[("$", 1.0)]),
    ];
    // The odds are 0.85 nats.
    let with = |penalty| {
        best(table, segment("Feile", &[]), |it| {
            it.conservativeness = penalty
        })
    };
    assert_eq!([0.8, 0.9].map(with), ["Datei", "Feile"]);
}

#[test]
fn an_ensemble_takes_the_weighted_mean_of_its_members_log_probabilities() {
    const ENDS: [Bigram; 2] = [("Datei", 0, &[("$", 1.0)]), ("Feile", 0, &[("$", 1.0)])];
    let tables: [[Bigram; 3]; 2] = [
        [
            ("^", 0, &[("Datei", 0.8), ("Feile", 0.2)]),
            ENDS[0],
            ENDS[1],
        ],
        [
            ("^", 0, &[("Datei", 0.3), ("Feile", 0.7)]),
            ENDS[0],
            ENDS[1],
        ],
    ];
    for (weight, word, parts) in [(0.5, "Datei", [0.8f32, 0.3]), (0.2, "Feile", [0.2, 0.7])] {
        let members = vec![
            (bigrams(&tables[0]), weight),
            (bigrams(&tables[1]), 1.0 - weight),
        ];
        let input = (&[segment("die", &[])][..], &*SUBWORDS);
        let found = search_tables(members, input, &BeamOptions::default())[0].remove(0);
        let parts = parts.map(f32::ln);
        assert_eq!(
            (found.words, found.members),
            (vec![word.to_owned()], parts.to_vec())
        );
        assert!((found.score - (weight * parts[0] + (1.0 - weight) * parts[1])).abs() < 1e-6);
    }
}

#[test]
fn an_edit_is_as_sure_as_its_subwords_and_a_deletion_as_the_word_after_it() {
    let table: &[Bigram] = &[
        ("^", 0, &[("öffne", 0.7)]),
        ("öffne", 0, &[("die", 0.9)]),
        ("die", 0, &[("Datei", 0.6)]),
        ("Datei", 0, &[("nun", 0.5)]),
        ("nun", 0, &[("$", 0.8)]),
    ];
    for (mt, expected) in [
        ("bitte öffne die Feile", [0.7, 0.6 * 0.5]),
        ("öffne Datei nun bitte", [0.9, 0.8]),
    ] {
        let input = (&[segment(mt, &[])][..], &*SUBWORDS);
        let lists = search_tables(vec![(bigrams(table), 1.0)], input, &BeamOptions::default());
        let edits = &lists[0][0].edits;
        assert_eq!(edits.len(), 2);
        for (edit, expected) in edits.iter().zip(expected) {
            assert!((edit.confidence - expected).abs() < 1e-5, "{edits:?}");
        }
    }
}

#[test]
fn look_ahead_lets_an_article_come_before_a_kept_noun() {
    // Attention is on `Datei` already while the article is written.
    let table: &[Bigram] = &[
        ("^", 0, &[("öffne", 1.0)]),
        ("öffne", 1, &[("die", 0.9), ("Datei", 0.1)]),
        ("die", 1, &[("Feile", 0.6), ("Datei", 0.4)]),
        ("Datei", 2, &[("$", 1.0)]),
        ("Feile", 2, &[("$", 1.0)]),
    ];
    let kept = || segment("öffne Datei", &[Guide::Keep; 2]);
    assert_eq!(
        best(table, segment("öffne Datei", &[]), |_| ()),
        "öffne die Feile"
    );
    assert_eq!(best(table, kept(), |it| it.look_ahead = 0), "öffne Datei");
    assert_eq!(
        best(table, kept(), |it| it.look_ahead = 1),
        "öffne die Datei"
    );

    let mut closed = kept();
    closed.closed_gaps = vec![false, true, false];
    assert_eq!(best(table, closed, |_| ()), "öffne Datei");
    let must_change = segment("öffne Feile", &[Guide::Keep, Guide::Change]);
    assert_eq!(best(table, must_change, |_| ()), "öffne die Datei");
}

#[test]
fn whatever_a_model_wants_kept_words_and_closed_gaps_are_respected() {
    let words = [
        "die",
        "die",
        "Datei",
        "Dateien",
        "nun",
        "文件",
        "bitte😀",
        "öde",
    ];
    for seed in 0..150 {
        let mut rng = random::seeded(&[seed]);
        let mt =
            Vec::from_iter((0..rng.random_range(1..7)).map(|_| *words.choose(&mut rng).unwrap()));
        let guides = [Guide::Keep, Guide::Keep, Guide::Free, Guide::Change];
        let mut segment = Segment::new(vec!["die"], mt.clone());
        segment.guide = mt
            .iter()
            .map(|_| *guides.choose(&mut rng).unwrap())
            .collect();
        let is_kept = |word: usize| segment.guide.get(word).is_none_or(|&g| g == Guide::Keep);
        let may_close = |gap: usize| is_kept(gap) && is_kept(gap.wrapping_sub(1));
        let closed = (0..=mt.len()).map(|gap| may_close(gap) && rng.random_bool(0.5));
        segment.closed_gaps = closed.collect();

        let subwords = mt.iter().flat_map(|word| SUBWORDS.split(word)).count();
        let noise = |_, written: &[u32]| {
            let path = Vec::from_iter(written.iter().map(|&id| id.into()).chain([seed]));
            let mut rng = random::seeded(&path);
            let mut draw =
                |count| Vec::from_iter((0..count).map(|_| rng.random_range(-9.0..0.0f32)));
            let attention = draw(if seed % 3 == 0 { 0 } else { subwords + 1 });
            (
                draw(SUBWORDS.len()),
                attention.into_iter().map(f32::exp).collect(),
            )
        };
        let options = BeamOptions {
            width: rng.random_range(1..5),
            look_ahead: rng.random_range(0..4),
            ..BeamOptions::default()
        };
        let input = (std::slice::from_ref(&segment), &*SUBWORDS);
        let list = search_tables(vec![(noise, 1.0)], input, &options).remove(0);
        assert!((1..=options.width).contains(&list.len()), "seed {seed}");
        for Hypothesis { words, edits, .. } in list {
            let mut edited = Vec::from_iter(mt.iter().map(|&word| word.to_owned()));
            for edit in edits.into_iter().rev() {
                let mut gone = edit.start..edit.end;
                assert!(
                    !gone.is_empty() || !segment.closed_gaps[edit.start],
                    "seed {seed}"
                );
                let may_go = |w: usize| match segment.guide[w] {
                    Guide::Free => !mt[w].contains(['文', '😀']),
                    guide => guide == Guide::Change,
                };
                assert!(gone.all(may_go), "seed {seed}");
                edited.splice(edit.start..edit.end, edit.words);
            }
            assert_eq!(edited, words, "seed {seed}");
            assert!(SPECIAL.iter().all(|name| !words.join(" ").contains(name)));
        }
    }
}
