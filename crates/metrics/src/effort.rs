//! Post-editing effort as the characters typed (Ive, 2017).

use crate::alignment::align;
use crate::distance::Step;
use crate::vocabulary::Case;

/// Longer words are typed anew, which bounds the time that their edit distance takes.
const LONGEST: usize = 256;

/// What it takes to turn `hypothesis` into `reference`: the edit distance of each replaced word,
/// and the length of each inserted or deleted one. A moved word is deleted and typed again.
///
/// ```
/// use postedit_metrics::typed_characters;
///
/// let typed = typed_characters(&["die", "Dateien", "nun"], &["Öffne", "die", "Datei", "nun"]);
/// assert_eq!(typed, 5 + 2);
/// ```
pub fn typed_characters(hypothesis: &[impl AsRef<str>], reference: &[impl AsRef<str>]) -> usize {
    let letters = |word: Option<&str>| Vec::from_iter(word.unwrap_or_default().chars());
    let mut old = hypothesis.iter().map(AsRef::as_ref);
    let mut new = reference.iter().map(AsRef::as_ref);
    let typed = |step| {
        let from = letters((step != Step::Insert).then(|| old.next()).flatten());
        let to = letters((step != Step::Delete).then(|| new.next()).flatten());
        match from.len().max(to.len()) {
            _ if step == Step::Keep => 0,
            ..=LONGEST => strsim::generic_levenshtein(&from, &to),
            longer => longer,
        }
    };
    let steps = align(hypothesis, reference, Case::Sensitive);
    steps.into_iter().map(typed).sum()
}
