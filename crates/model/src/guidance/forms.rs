//! The inflected forms of a term (Pinnis, 2015).

use postedit_phrase::Aligner;

/// The translations of a source word that are looked through, and the forms that are kept.
const TRANSLATIONS: usize = 20;
const FORMS: usize = 8;
/// How much a form's frequency counts beside the estimator's view of it.
const FREQUENCY_WEIGHT: f64 = 0.5;
/// The frequency of a base form that the post-edits never had.
const UNSEEN: f32 = 0.02;

/// The forms of `base` that the training post-edits have as translations of `source`, each with its
/// prior probability; the commonest first.
pub(super) fn inflections(
    source: &[impl AsRef<str>],
    base: &[String],
    aligner: &Aligner,
) -> Vec<(Vec<String>, f64)> {
    let mut known = aligner.glosses(source, TRANSLATIONS).concat();
    known.sort_unstable();
    known.dedup();
    let frequency = |form: &str| {
        let each = source
            .iter()
            .map(|it| aligner.probability(it.as_ref(), form));
        f64::from(each.map(|it| it.target_given_source).fold(UNSEEN, f32::max))
    };
    let mut phrases = vec![(Vec::new(), 1.0)];
    for word in base {
        let lower = word.to_lowercase();
        let others = known
            .iter()
            .filter(|it| **it != lower && share_a_stem(it, &lower));
        let forms = [word.clone()]
            .into_iter()
            .chain(others.map(|it| in_case_of(word, it)));
        let longer = forms.flat_map(|form| {
            let weight = frequency(&form).powf(FREQUENCY_WEIGHT);
            let extend = move |(words, prior): &(Vec<String>, f64)| {
                (
                    [&words[..], std::slice::from_ref(&form)].concat(),
                    prior * weight,
                )
            };
            phrases.iter().map(extend)
        });
        phrases = longer.collect();
        phrases.sort_by(|a, b| b.1.total_cmp(&a.1));
        phrases.truncate(FORMS);
    }
    phrases
}

/// Whether each word shares its stem with that of `base`.
pub(crate) fn is_form_of(words: &[String], base: &[String]) -> bool {
    let is_alike = |(a, b): (&String, &String)| share_a_stem(&a.to_lowercase(), &b.to_lowercase());
    words.len() == base.len() && words.iter().zip(base).all(is_alike)
}

/// A form in lower case, with the capitals of its stem in `base`.
fn in_case_of(base: &str, form: &str) -> String {
    let mut own = base.chars();
    let cased = |letter: char| {
        own.next()
            .filter(|it| it.to_lowercase().eq([letter]))
            .unwrap_or(letter)
    };
    form.chars().map(cased).collect()
}

pub(crate) fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

/// A stemmer for any language that inflects at the end: the words agree but for short endings.
pub(super) fn share_a_stem(a: &str, b: &str) -> bool {
    let shared = a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count();
    let ending = a.chars().count().max(b.chars().count()) - shared;
    ending == 0 || (ending <= 3 && shared >= 4.max(ending + 2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inflected_forms_share_a_stem_and_other_words_do_not() {
        for (a, b) in [
            ("datei", "dateien"),
            ("ebene", "ebenen"),
            ("fișier", "fișierul"),
            ("öl", "öl"),
        ] {
            assert!(share_a_stem(a, b), "{a}, {b}");
        }
        for (a, b) in [
            ("datei", "dateiname"),
            ("datei", "datum"),
            ("bild", "bildung"),
            ("an", "and"),
        ] {
            assert!(!share_a_stem(a, b), "{a}, {b}");
        }
    }
}
