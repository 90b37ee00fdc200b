//! Source phrases, and what they became in a translation.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use postedit_corpus::{Form, Kind, Segment, Tag};
use postedit_metrics::{Case, Labels};
use postedit_phrase::Aligner;

/// The most words of a source phrase, and those by which its translation may be longer.
const LONGEST: usize = 3;
const GROWTH: usize = 2;
/// Aligning takes the square of the length, so longer segments get no links.
const ALIGNED: usize = 200;

pub(super) fn lowercase(line: &Segment) -> Vec<String> {
    line.words().iter().map(|it| it.to_lowercase()).collect()
}

/// Every short run of plain words: no number, punctuation, tag or placeholder.
pub(super) fn phrases(words: &[String]) -> Vec<Range<usize>> {
    let is_plain =
        |word: &String| word.starts_with(char::is_alphabetic) && Kind::of(word) == Kind::Word;
    let plain = Vec::from_iter(words.iter().map(is_plain));
    let from = |start: usize| {
        let length = plain[start..].iter().take(LONGEST).take_while(|&&it| it);
        (start + 1..=start + length.count()).map(move |end| start..end)
    };
    (0..words.len()).flat_map(from).collect()
}

/// The text of some words, with the spacing that they have.
pub(super) fn text<'a>(line: &'a Segment, span: &Range<usize>) -> &'a str {
    let tokens = &line.tokens()[span.clone()];
    &line.text()[tokens[0].start..tokens[tokens.len() - 1].span().end]
}

/// A translation whose words are linked to those of its source.
pub(super) struct Linked<'a> {
    pub(super) line: Segment<'a>,
    pub(super) words: Vec<Cow<'a, str>>,
    pub(super) links: Vec<(usize, usize)>,
}

impl<'a> Linked<'a> {
    pub(super) fn new(src: &Segment, translation: &'a str, aligner: Option<&Aligner>) -> Self {
        let line = Segment::new(translation, src.form());
        let words = line.words();
        let aligner =
            aligner.filter(|_| !words.is_empty() && src.len().max(words.len()) <= ALIGNED);
        let links = aligner.map(|it| it.align(&src.words(), &words).alignment.links().to_vec());
        let links = links.unwrap_or_default();
        Self { line, words, links }
    }

    /// The words that are linked to some of the source, each once.
    pub(super) fn linked(&self, source: &Range<usize>) -> Vec<usize> {
        let own = self.links.iter().filter(|it| source.contains(&it.0));
        let mut words = Vec::from_iter(own.map(|it| it.1));
        words.sort_unstable();
        words.dedup();
        words
    }

    /// The text that translates these source words and no others, if there is such a run.
    pub(super) fn translation(&self, source: &Range<usize>) -> Option<&str> {
        let linked = self.linked(source);
        let span = *linked.first()?..linked.last()? + 1;
        let mut within = self.links.iter().filter(|it| span.contains(&it.1));
        let is_closed = within.all(|it| source.contains(&it.0));
        (is_closed && span.len() <= source.len() + GROWTH).then(|| text(&self.line, &span))
    }
}

/// A triplet with its links, and the MT's tags.
pub(super) struct Edited<'a> {
    pub(super) src: Segment<'a>,
    pub(super) mt: Linked<'a>,
    pub(super) pe: Linked<'a>,
    tags: Vec<Tag>,
}

impl<'a> Edited<'a> {
    pub(super) fn new([src, mt, pe]: [&'a str; 3], form: Form, aligner: &Aligner) -> Self {
        let src = Segment::new(src, form);
        let [mt, pe] = [mt, pe].map(|line| Linked::new(&src, line, Some(aligner)));
        let tags = Labels::new(&mt.words, &pe.words, Case::Sensitive).words;
        Self { src, mt, pe, tags }
    }

    /// Of the MT words that are linked to some of the source: those that were changed, and all.
    pub(super) fn edits(&self, source: &Range<usize>) -> (usize, usize) {
        let linked = self.mt.linked(source);
        let changed = linked.iter().filter(|&&it| self.tags[it].is_bad());
        (changed.count(), linked.len())
    }
}

/// Each different text with its count, the commonest first.
pub(super) fn tally<'a>(texts: impl Iterator<Item = &'a str>) -> Vec<(String, usize)> {
    let mut counts = BTreeMap::<&str, usize>::new();
    texts.for_each(|text| *counts.entry(text).or_default() += 1);
    let mut all = Vec::from_iter(counts.into_iter().map(|(text, n)| (text.to_owned(), n)));
    all.sort_by_key(|it| std::cmp::Reverse(it.1));
    all
}

/// A source phrase in lower case, with each segment and span where it stands.
pub(super) type Group<'a> = (&'a [String], Vec<(usize, Range<usize>)>);

pub(super) fn groups(sources: &[Vec<String>]) -> Vec<Group<'_>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (segment, words) in sources.iter().enumerate() {
        for span in phrases(words) {
            let places = groups.entry(&words[span.clone()]).or_default();
            places.push((segment, span));
        }
    }
    groups.into_iter().collect()
}
