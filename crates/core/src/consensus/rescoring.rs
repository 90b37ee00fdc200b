//! Another model's say in the consensus. Only the close calls are put to it: the few edits whose
//! making or leaving changes the risk least.

use std::collections::BTreeMap;

use postedit_corpus::Edit;

use super::Pool;
use super::samples::{Samples, Tally};

/// The most close calls in a piece of a segment, and the most risk that one may add.
const MOST: usize = 6;
const MARGIN: f32 = 1.5;
/// The caution at which they are close. Tuned ones lie near it.
const CAUTION: f32 = 0.2;

/// A consensus, and the corrections that differ from it by one close call.
pub struct CloseCalls {
    pool: Pool,
    pieces: Vec<Piece>,
}

struct Piece {
    chosen: Vec<Tally>,
    /// Each is an edit that is taken back if it was chosen, and else made.
    calls: Vec<Tally>,
}

impl CloseCalls {
    /// Those among weighted post-edits.
    pub fn of(pool: Pool) -> Self {
        let pieces = pool.pieces().iter().map(Piece::of).collect();
        Self { pool, pieces }
    }

    /// The edits of the consensus, and then of each close call; nothing if there is no close call.
    pub fn corrections(&self) -> Vec<Vec<Edit>> {
        let whole = |call: Option<(usize, &Tally)>| {
            let (mut edits, mut offset) = (Vec::new(), 0);
            for (at, (piece, samples)) in self.pieces.iter().zip(self.pool.pieces()).enumerate() {
                let own = match call {
                    Some((place, call)) if place == at => toggled(&piece.chosen, call),
                    _ => piece.chosen.iter().collect(),
                };
                edits.extend(samples.suggest(own, offset).map(|it| it.edit));
                offset += samples.mt_words();
            }
            edits
        };
        let pieces = self.pieces.iter().enumerate();
        let calls = pieces.flat_map(|(at, piece)| piece.calls.iter().map(move |call| (at, call)));
        let mut corrections = Vec::from_iter(calls.map(Some).map(whole));
        if !corrections.is_empty() {
            corrections.insert(0, whole(None));
        }
        corrections
    }

    /// The pool in which each close call has so much less risk than it had beside the consensus.
    /// Other edits leave it, or the search could reach a rescored text by way of them.
    pub fn rescored(mut self, gains: impl IntoIterator<Item = f32>) -> Pool {
        let mut gains = gains.into_iter();
        for (piece, samples) in self.pieces.iter().zip(self.pool.pieces_mut()) {
            let calls = piece.calls.iter().zip(gains.by_ref());
            let (undone, made): (Vec<_>, Vec<_>) =
                calls.partition(|it| piece.chosen.contains(it.0));
            let mut bonuses =
                BTreeMap::from_iter(piece.chosen.iter().map(|it| (it.0.clone(), 0.0)));
            bonuses.extend(undone.into_iter().map(|(it, gain)| (it.0.clone(), -gain)));
            for ((edit, _), gain) in made {
                let displaced = piece.chosen.iter().filter(|it| it.0.clashes_with(edit));
                let theirs: f32 = displaced.map(|it| bonuses[&it.0]).sum();
                bonuses.insert(edit.clone(), gain + theirs);
            }
            samples.favour(bonuses);
        }
        self.pool
    }
}

impl Piece {
    fn of(samples: &Samples) -> Self {
        let chosen = Vec::from_iter(samples.choose(CAUTION).into_iter().cloned());
        let least = samples.risk(chosen.iter().collect(), CAUTION);
        let added = |call| (samples.risk(toggled(&chosen, call), CAUTION) - least, call);
        let mut close = Vec::from_iter(samples.candidates().iter().map(added));
        close.retain(|(risk, _)| *risk < MARGIN);
        close.sort_by(|a, b| a.0.total_cmp(&b.0));

        // Different edits may give the same text.
        let mut texts = vec![samples.written(&mut Vec::from_iter(&chosen))];
        let is_new = |call: &&Tally| {
            let text = samples.written(&mut toggled(&chosen, call));
            let is_new = !texts.contains(&text);
            texts.push(text);
            is_new
        };
        let calls = close.into_iter().map(|it| it.1).filter(is_new).take(MOST);
        Self {
            calls: calls.cloned().collect(),
            chosen,
        }
    }
}

/// `chosen` without `call`, or else with it in place of what it clashes with.
fn toggled<'a>(chosen: &'a [Tally], call: &'a Tally) -> Vec<&'a Tally> {
    let others = chosen.iter().filter(|it| !it.0.clashes_with(&call.0));
    others
        .chain(Some(call).filter(|it| !chosen.contains(it)))
        .collect()
}

#[cfg(test)]
mod tests {
    use postedit_corpus::{Form, Segment};

    use super::*;
    use crate::{Objective, Words, edited};

    /// The correction, if each of the `liked` words gains so much.
    fn rescored(mt: &str, post_edits: &[(&str, f32)], liked: &[(&str, f32)]) -> String {
        let segment = Words::new(vec!["source"], mt.split(' ').collect());
        let split =
            |&(text, weight): &(&str, f32)| (text.split(' ').map(Into::into).collect(), weight);
        let post_edits = post_edits.iter().map(split).collect();
        let calls = CloseCalls::of(Pool::new(&segment, post_edits, Objective::Ter).unwrap().0);
        let score = |edits: &Vec<Edit>| {
            let text = Segment::new(mt, Form::Tokenized).apply(edits);
            let each = liked
                .iter()
                .map(|(word, gain)| gain * text.matches(word).count() as f32);
            each.sum::<f32>()
        };
        let scores = Vec::from_iter(calls.corrections().iter().map(score));
        let pool = calls.rescored(scores.iter().skip(1).map(|it| it - scores[0]));
        edited(&segment.mt, pool.edits(CAUTION)).join(" ")
    }

    #[test]
    fn a_close_call_goes_either_way_and_a_clear_one_stands() {
        let post_edits = [
            ("A b c D e f G", 4.0),
            ("A b c X e f g", 3.0),
            ("A b c d e f g", 2.0),
        ];
        let with = |liked| rescored("a b c d e f g", &post_edits, liked);
        assert_eq!(with(&[]), "A b c D e f g");
        assert_eq!(with(&[("G", 1.0)]), "A b c D e f G");
        assert_eq!(with(&[("X", 0.5)]), "A b c X e f g");
        assert_eq!(with(&[("D", -1.0), ("X", -1.0)]), "A b c d e f g");
        // What displaces a favoured edit must be better than that one, not just than the MT.
        assert_eq!(with(&[("D", 2.0), ("X", 2.1)]), "A b c D e f g");
        assert_eq!(with(&[("D", 2.0), ("X", 2.5)]), "A b c X e f g");
        assert_eq!(with(&[("a", 100.0)]), "A b c D e f g");
    }

    #[test]
    fn each_piece_of_a_long_segment_gets_the_gains_of_its_own_calls() {
        let text = |first: &str, last: &str| {
            let middle = Vec::from_iter((0..100).map(|n| format!("w{n} ."))).join(" ");
            format!("{first} {middle} {last}")
        };
        let (mt, pe) = (text("a", "z"), text("A", "Z"));
        let with = |liked| rescored(&mt, &[(&mt, 1.0), (&pe, 1.0)], liked);
        assert_eq!(with(&[("Z", 1.0)]), text("a", "Z"));
        assert_eq!(with(&[("A", 1.0)]), text("A", "z"));
    }
}
