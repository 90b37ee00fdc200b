//! What the decoder knows of a word beside its spelling: its class, its tag, and its source words.

use std::collections::BTreeMap;

use postedit_phrase::{Aligner, FACTOR_SEPARATOR};
use serde::{Deserialize, Serialize};

use super::classes;

/// The factors. A word that no table knows is copied with the first three.
pub(super) const WORD: usize = 0;
pub(super) const CLASS: usize = 1;
pub(super) const TAG: usize = 2;
pub(super) const SOURCE: usize = 3;

/// The class and the likeliest tag of each word; empty where there are none.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Factors {
    known: BTreeMap<String, [String; 2]>,
    /// Of a word that the post-edits lack, as judged by those that they have once.
    rare: [String; 2],
}

impl Factors {
    /// `tags` has one for each word of `text`.
    pub(super) fn learn(text: &[Vec<&str>], classes: usize, tags: Option<&[&Vec<String>]>) -> Self {
        let mut counts = BTreeMap::<&str, usize>::new();
        for word in text.iter().flatten() {
            *counts.entry(word).or_default() += 1;
        }
        let mut frequent = Vec::from_iter(counts.keys().copied().filter(|word| counts[word] > 1));
        frequent.sort_by_key(|word| std::cmp::Reverse(counts[word]));
        // One occurrence says too little of a word, so all such words are induced as one.
        let (ids, rare): (BTreeMap<&str, u32>, _) =
            (frequent.iter().copied().zip(0..).collect(), frequent.len());
        let id = |word: &str| ids.get(word).map_or(rare, |&id| id as usize);
        let encode = |words: &Vec<&str>| words.iter().map(|word| id(word) as u32).collect();
        let induced = (classes > 0)
            .then(|| classes::induce(&Vec::from_iter(text.iter().map(encode)), rare + 1, classes));
        let class = |id: usize| {
            induced
                .as_ref()
                .map_or(String::new(), |it| it[id].to_string())
        };

        let mut tallies = BTreeMap::<Option<&str>, BTreeMap<&str, usize>>::new();
        let tagged = text.iter().zip(tags.unwrap_or_default());
        for (&word, tag) in tagged.flat_map(|(words, tags)| words.iter().zip(tags.iter())) {
            for key in [Some(word)]
                .into_iter()
                .chain((id(word) == rare).then_some(None))
            {
                *tallies.entry(key).or_default().entry(tag).or_default() += 1;
            }
        }
        let tag = |tally: Option<&BTreeMap<&str, usize>>| {
            let likeliest = tally.into_iter().flatten().max_by_key(|it| it.1);
            likeliest.map_or(String::new(), |(&tag, _)| tag.to_owned())
        };
        let entry = |&word: &&str| {
            (
                word.to_owned(),
                [class(id(word)), tag(tallies.get(&Some(word)))],
            )
        };
        Self {
            known: counts.keys().map(entry).collect(),
            rare: [class(rare), tag(tallies.get(&None))],
        }
    }

    /// The [`CLASS`] or the [`TAG`] of each word.
    pub(super) fn of(&self, words: &[impl AsRef<str>], factor: usize) -> Vec<&str> {
        let values = words.iter().map(|word| self.values(word.as_ref()));
        values.map(|values| &*values[factor - CLASS]).collect()
    }

    /// A word as the decoder writes it: with its class and its tag.
    pub(super) fn written(&self, word: &str) -> String {
        let [class, tag] = self.values(word);
        [word, class, tag].join(FACTOR_SEPARATOR)
    }

    fn values(&self, word: &str) -> &[String; 2] {
        self.known.get(word).unwrap_or(&self.rare)
    }
}

/// For each word of a translation, the source words that it is linked to, with spaces between.
pub(super) fn sources(
    aligner: &Aligner,
    threshold: f32,
    src: &[impl AsRef<str>],
    translation: &[impl AsRef<str>],
) -> Vec<String> {
    let aligned = aligner.align(src, translation);
    let mut linked = vec![Vec::new(); translation.len()];
    for &(source, word) in aligned.alignment.links() {
        if aligned.target_confidence[word] >= threshold {
            linked[word].push(src[source].as_ref());
        }
    }
    linked.iter().map(|words| words.join(" ")).collect()
}

/// A word's first factor, and the rest of them.
pub(super) fn split(word: &str) -> (&str, &str) {
    word.split_once(FACTOR_SEPARATOR).unwrap_or((word, ""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_has_its_likeliest_tag_and_a_new_word_that_of_rare_ones() {
        let text = ["das Haus", "das Buch", "das ist", "ist"].map(|it| it.split(' ').collect());
        let tags = ["ART NN", "ART NN", "PDS V", "V"];
        let tags = tags.map(|it| Vec::from_iter(it.split(' ').map(String::from)));
        let factors = Factors::learn(&text, 2, Some(&tags.each_ref()));
        assert_eq!(factors.of(&["das", "ist", "Baum"], TAG), ["ART", "V", "NN"]);
        assert_eq!(factors.of(&["Baum"], CLASS), factors.of(&["Haus"], CLASS));
    }
}
