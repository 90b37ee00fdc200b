//! How much a segment is like a project's: cross-entropy difference (Moore and Lewis, 2010).

use postedit_phrase::{LanguageModel, Result};
use rustc_hash::FxHashMap;

/// A project's text is small, and would not support more.
const ORDER: usize = 2;

/// Stands for every word that the project has only once, or never. No word holds a space.
const RARE: &str = " ";

/// Two language models over the project's vocabulary, in lower case.
#[derive(Clone, Debug)]
pub struct Relevance {
    counts: FxHashMap<String, usize>,
    project: LanguageModel,
    general: LanguageModel,
}

impl Relevance {
    /// Learns from a project's text, and from a sample of the general text about as large.
    pub fn new<W: AsRef<str>>(project: &[Vec<W>], general: &[Vec<W>]) -> Result<Self> {
        let mut counts = FxHashMap::default();
        for word in project.iter().flatten() {
            *counts.entry(word.as_ref().to_lowercase()).or_default() += 1;
        }
        let learn = |text: &[Vec<W>]| {
            let text = Vec::from_iter(text.iter().map(|words| familiar(words, &counts)));
            LanguageModel::train(&text, ORDER)
        };
        Ok(Self {
            project: learn(project)?,
            general: learn(general)?,
            counts,
        })
    }

    /// The segment's cross-entropy under the project's model less that under the general one, in
    /// bits for each word: the lower, the more relevant. Infinite if it has no word.
    pub fn difference<W: AsRef<str>>(&self, words: &[W]) -> f32 {
        if words.is_empty() {
            return f32::INFINITY;
        }
        let words = familiar(words, &self.counts);
        let lead = self.general.score(&words) - self.project.score(&words);
        (lead * std::f64::consts::LOG2_10 / (words.len() + 1) as f64) as f32
    }
}

fn familiar<'a, W: AsRef<str>>(words: &[W], counts: &'a FxHashMap<String, usize>) -> Vec<&'a str> {
    let known = |word: &W| match counts.get_key_value(&word.as_ref().to_lowercase()) {
        Some((word, 2..)) => word.as_str(),
        _ => RARE,
    };
    words.iter().map(known).collect()
}
