//! What a person has typed of a translation, and how far into a whole translation that reaches.

use postedit_corpus::{Form, Segment};

/// The costs of finding typed words in a translation: of a typed word that it lacks, of a word of
/// its own that was passed over, of another word, and of another form of the same word.
const ADDED: f32 = 1.0;
const SKIPPED: f32 = 0.5;
const REPLACED: f32 = 0.95;
const INFLECTED: f32 = 0.4;
/// Of a last word that is not the translation's, beyond that; and of a half word that it lacks.
const ADRIFT: f32 = 0.6;
const UNFINISHED: f32 = 2.5;

/// The start of a translation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Prefix {
    /// As it was typed.
    pub text: String,
    /// Its finished words.
    pub words: Vec<String>,
    /// Its last word, if no space follows that: it may go on. Otherwise empty.
    pub partial: String,
}

impl Prefix {
    /// Splits what was typed.
    pub fn new(text: &str, form: Form) -> Self {
        let segment = Segment::new(text, form);
        let mut words = Vec::from_iter(segment.words().into_iter().map(String::from));
        let is_open = (segment.tokens().last()).is_some_and(|it| it.span().end == text.len());
        let partial = words.pop_if(|_| is_open).unwrap_or_default();
        let text = text.to_owned();
        Self {
            text,
            words,
            partial,
        }
    }

    /// What is left of a translation, from the word that is being typed on; and how badly the rest
    /// of it fits what was typed, which is 0 if it starts so.
    pub(crate) fn rest_of(&self, translation: &[String]) -> (Vec<String>, f32) {
        let is_begun = |at: usize| {
            translation
                .get(at)
                .is_some_and(|it| it.starts_with(&self.partial))
        };
        let misfit = |at| UNFINISHED * f32::from(!self.partial.is_empty() && !is_begun(at));
        let (at, cost) = reach(&self.words, translation, misfit);
        let mut rest = translation[at..].to_vec();
        if misfit(at) > 0.0 {
            rest.splice(..rest.len().min(1), [self.partial.clone()]);
        }
        (rest, cost)
    }
}

/// How many words of `translation` the `typed` ones stand for, by their least edit distance to any
/// start of it, and at what cost. Ending at a place costs its `misfit` more.
pub(crate) fn reach(
    typed: &[String],
    translation: &[String],
    misfit: impl Fn(usize) -> f32,
) -> (usize, f32) {
    let mut costs = Vec::from_iter((0..=translation.len()).map(|at| at as f32 * SKIPPED));
    for word in typed {
        let mut diagonal = costs[0];
        costs[0] += ADDED;
        for (at, own) in translation.iter().enumerate() {
            let shared = word.chars().zip(own.chars()).take_while(|(a, b)| a == b);
            let changed = match word == own {
                true => 0.0,
                false if shared.count() >= 4 => INFLECTED,
                false => REPLACED,
            };
            let least = (diagonal + changed).min(costs[at] + SKIPPED);
            diagonal = costs[at + 1];
            costs[at + 1] = least.min(diagonal + ADDED);
        }
    }
    let ends = costs.iter().enumerate().map(|(at, cost)| {
        let is_adrift = typed.last() != translation[..at].last();
        (at, cost + misfit(at) + ADRIFT * f32::from(is_adrift))
    });
    ends.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}
