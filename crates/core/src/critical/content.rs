//! The checks that need nothing but the source and the MT.

use std::collections::HashSet;
use std::sync::LazyLock;

use postedit_corpus::{Form, Kind, Segment, nfc};
use regex::{Match, Regex, RegexBuilder};

pub(super) const PREAMBLE_PATTERN: &str = include_str!("preamble.regex");
pub(super) const CHATTER_PATTERN: &str = include_str!("chatter.regex");

fn pattern(text: &str) -> Regex {
    let mut builder = RegexBuilder::new(text);
    builder.ignore_whitespace(true);
    builder.build().expect("the pattern is valid")
}

/// In lower case, without punctuation, placeholders and URLs.
fn words(text: &str) -> Vec<String> {
    tokens(text, &[Kind::Word])
}

fn tokens(text: &str, kinds: &[Kind]) -> Vec<String> {
    let segment = Segment::new(text, Form::Raw);
    let tokens = segment
        .tokens()
        .iter()
        .filter(|it| kinds.contains(&it.kind()));
    let parts = tokens.flat_map(|token| token.text.split('-'));
    let parts = parts.filter(|part| !part.is_empty());
    parts.map(|part| nfc(part).to_lowercase()).collect()
}

/// Those of the translation that are not the source's.
fn own_words(src: &str, translation: &str) -> Vec<String> {
    let (copied, mut own) = (HashSet::<String>::from_iter(words(src)), words(translation));
    own.retain(|word| !copied.contains(word));
    own
}

/// The letters of the translation that are not in a name, a code or an address of the source.
pub(super) fn own_letters(src: &str, translation: &str) -> String {
    let src = nfc(src).to_lowercase();
    let words = own_words(src.as_str(), translation);
    let runs = words
        .iter()
        .flat_map(|word| word.split(|c: char| c.is_ascii_punctuation() || c.is_numeric()));
    runs.filter(|run| run.len() < 3 || !src.contains(run))
        .collect()
}

pub(super) fn is_copy(src: &str, mt: &str) -> bool {
    let all = words(mt);
    let is_mostly_copied = all.len() >= 5 && 10 * own_words(src, mt).len() <= all.len();
    is_mostly_copied || (!all.is_empty() && all == words(src))
}

pub(super) fn repeats(src: &str, mt: &str) -> bool {
    let [src, mt] =
        [src, mt].map(|text| repeated_words(&tokens(text, &[Kind::Word, Kind::Number])));
    mt[0] > 2 * src[0] || mt[1] > 2 * src[1]
}

/// The longest run of words that only say again what comes just before them: a word or two, and a
/// longer phrase. A word or two may be said twice, unless they are all there is.
fn repeated_words(words: &[String]) -> [usize; 2] {
    const LONGEST_PERIOD: usize = 400;
    let mut longest = [0; 2];
    for period in 1..=LONGEST_PERIOD.min(words.len() / 2) {
        let is_long = period >= 3 || words.len() == 2 * period;
        let (fewest, mut run) = (if is_long { period } else { 2 * period }, 0);
        for (earlier, word) in words.iter().zip(&words[period..]) {
            run = if earlier == word { run + 1 } else { 0 };
            if run >= fewest {
                let longest = &mut longest[usize::from(period >= 3)];
                *longest = run.max(*longest);
            }
        }
    }
    longest
}

/// A source that speaks of translation before a colon has a colon of its own.
pub(super) fn has_preamble(src: &str, mt: &str) -> bool {
    static PREAMBLE: LazyLock<Regex> = LazyLock::new(|| pattern(PREAMBLE_PATTERN));
    static CHATTER: LazyLock<Regex> = LazyLock::new(|| pattern(CHATTER_PATTERN));
    let colons = |text: &str| text.matches([':', '：']).count();
    let (src, mt) = (src.to_lowercase(), mt.to_lowercase());
    (colons(&mt) > colons(&src) && PREAMBLE.is_match(&mt))
        || (CHATTER.is_match(&mt) && !CHATTER.is_match(&src))
}

/// A translation may group the digits otherwise, and may write a small number or a month in digits
/// where the source has a word. It may spell out an English ordinal.
pub(super) fn has_other_numbers(src: &str, mt: &str) -> bool {
    static RUNS: LazyLock<Regex> = LazyLock::new(|| pattern(r"\d+"));
    static GROUPED: LazyLock<Regex> =
        LazyLock::new(|| pattern(r"\d+ (?:,\d\d)* (?:[.,'’\s]\d{3})+ \b | \d+"));
    static ORDINAL: LazyLock<Regex> = LazyLock::new(|| pattern(r"^(?:st|nd|rd|th)\b"));
    [&RUNS, &GROUPED].iter().all(|number| {
        let mut added = Vec::from_iter(number.find_iter(mt).map(|it| value(it.as_str())));
        let mut wanted = Vec::from_iter(number.find_iter(src));
        let is_ordinal = |it: &Match| ORDINAL.is_match(&src[it.end()..]);
        wanted.sort_by_key(is_ordinal);
        wanted.retain(|wanted| {
            let found = added.iter().position(|&it| it == value(wanted.as_str()));
            found.map(|at| added.swap_remove(at)).is_none()
        });
        match wanted.is_empty() {
            true => added.iter().any(|&number| number > 12),
            false => !added.is_empty() || !wanted.iter().all(is_ordinal),
        }
    })
}

/// Of the digits of any script. A number too long to hold is known by its remainder.
fn value(number: &str) -> u64 {
    let digits = number.chars().filter(|c| c.is_numeric()).map(u64::from);
    // The scripts of India start their digits at 6 in a row of sixteen, and the others at 0.
    let digits = digits.map(|c| (c - if (0x966..0xdf0).contains(&c) { 6 } else { 0 }) % 16);
    digits.fold(0, |value, digit| value.wrapping_mul(10).wrapping_add(digit))
}

/// With the inline tags, in no order that matters.
pub(super) fn placeholders(text: &str) -> Vec<&str> {
    let segment = Segment::new(text, Form::Raw);
    let tokens = segment.tokens().iter();
    let kept = tokens.filter(|it| matches!(it.kind(), Kind::Placeholder | Kind::Tag));
    // An entity stands for a character, which a translation may not need.
    let mut kept = Vec::from_iter(kept.map(|it| it.text).filter(|it| !it.starts_with('&')));
    kept.sort_unstable();
    kept
}
