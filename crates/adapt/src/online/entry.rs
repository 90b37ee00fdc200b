//! A memory's entries as they were given, and the concordance of them.

use std::ops::Range;
use std::time::{Duration, SystemTime};

use postedit_corpus::{Form, Segment, nfc};
use postedit_phrase::Result;
use serde::{Serialize, Serializer};

use super::Reader;
use super::knowledge::{Origin, Stored};

/// One thing that a memory has learned. A translation has a blank `mt`; text in the target language
/// has a blank `src` too.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// The source.
    pub src: String,
    /// The MT.
    pub mt: String,
    /// The post-edit, or the translation.
    pub pe: String,
    /// The document that it came from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub doc: Option<String>,
    /// When it was learned. A memory of format 1 did not record that.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "rfc3339")]
    pub date: Option<SystemTime>,
}

/// An entry that has a phrase.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Occurrence {
    /// The entry.
    #[serde(flatten)]
    pub entry: Entry,
    /// Where the phrase stands in its source, in Unicode code points.
    pub in_src: Vec<Range<usize>>,
    /// And in its translation.
    pub in_pe: Vec<Range<usize>>,
}

impl Entry {
    /// Whether any of its texts has a phrase, in any case.
    pub fn contains(&self, phrase: &str) -> bool {
        let phrase = folded(&nfc(phrase.trim()));
        let has = |text: &&String| !places(text, &phrase).is_empty();
        [&self.src, &self.mt, &self.pe].iter().any(has)
    }
}

impl Reader<'_> {
    /// Every entry, the oldest first.
    pub fn entries(&self) -> impl DoubleEndedIterator<Item = Result<Entry>> {
        (0..self.knowledge.len()).map(|number| self.entry(number))
    }

    /// The newest entries, at `most`, whose source or translation has a phrase in any case. It may
    /// be part of a word, so that a stem finds its forms and compounds.
    pub fn concordance(&self, phrase: &str, most: usize) -> Result<Vec<Occurrence>> {
        let (phrase, mut found) = (folded(&nfc(phrase.trim())), Vec::<Occurrence>::new());
        for entry in self.entries().rev() {
            if found.len() == most || phrase.is_empty() {
                break;
            }
            let entry = entry?;
            let [in_src, in_pe] = [&entry.src, &entry.pe].map(|text| places(text, &phrase));
            let is_same = |it: &Occurrence| it.entry.src == entry.src && it.entry.pe == entry.pe;
            if in_src.len() + in_pe.len() > 0 && !found.iter().any(is_same) {
                found.push(Occurrence {
                    entry,
                    in_src,
                    in_pe,
                });
            }
        }
        Ok(found)
    }

    pub(super) fn entry(&self, number: u32) -> Result<Entry> {
        let ([.., mt, pe], (src, doc, second)) = self.stored(number)?;
        Ok(Entry {
            src,
            mt,
            pe,
            doc: Some(doc).filter(|it| !it.is_empty()),
            date: (second > 0).then(|| SystemTime::UNIX_EPOCH + Duration::from_secs(second)),
        })
    }

    /// Format 1 kept only the words of a source, so its spacing is a guess.
    pub(super) fn stored(&self, number: u32) -> Result<(Stored, Origin)> {
        let stored = self.knowledge.triplet(number)?;
        let origin = self.knowledge.origin(number)?.unwrap_or_else(|| {
            let words = Segment::new(&stored[0], Form::Tokenized).words();
            (form_of(&stored).join(&words), String::new(), 0)
        });
        Ok((stored, origin))
    }
}

/// The form is not stored, but raw text has more words than spaces part.
pub(super) fn form_of([_, mt_words, pe_words, mt, pe]: &Stored) -> Form {
    let is_split = |words: &str, line: &str| words.split(' ').count() > line.split(' ').count();
    match is_split(mt_words, mt) || is_split(pe_words, pe) {
        true => Form::Raw,
        false => Form::Tokenized,
    }
}

/// In lower case, and with a code point for each of the text's.
fn folded(text: &str) -> String {
    let fold = |c: char| match c {
        'ς' => 'σ',
        _ if c.is_whitespace() => ' ',
        _ => c.to_lowercase().next().unwrap_or(c),
    };
    text.chars().map(fold).collect()
}

fn places(text: &str, phrase: &str) -> Vec<Range<usize>> {
    let (composed, length) = (nfc(text), phrase.chars().count());
    let lower = folded(&composed);
    // Composing moves the offsets, so a place in decomposed text is that of the whole.
    let place = |(byte, _)| match composed == text {
        true => {
            let start = lower[..byte].chars().count();
            start..start + length
        }
        false => 0..text.chars().count(),
    };
    let mut places = Vec::from_iter(lower.match_indices(phrase).map(place));
    places.dedup();
    places
}

fn rfc3339<S: Serializer>(date: &Option<SystemTime>, to: S) -> Result<S::Ok, S::Error> {
    let text = date.map(|it| humantime::format_rfc3339_seconds(it).to_string());
    text.serialize(to)
}
