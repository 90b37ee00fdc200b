//! Bilingual evidence from a phrase table (Esplà-Gomis et al., 2015): an MT word is more likely
//! right if it lies in a phrase that is known to translate a phrase of the source.
//!
//! Only whether a pair is known matters, so the table is a sorted list of 64-bit fingerprints.

use std::borrow::Cow;
use std::path::Path;

use postedit_core::json::damaged;
use postedit_core::{Error, Result};

/// The most words of a phrase.
pub(crate) const LONGEST: usize = 3;
const HEADER: &[u8; 8] = b"phrases1";
/// Then comes the number of bits that were dropped, and the gaps between what is left.
const PACKED_HEADER: &[u8; 8] = b"phrases2";
/// A packed table takes an unknown pair for a known one once in 2 to this power, or less often.
const SPARE_BITS: u32 = 13;

pub(crate) struct Phrases {
    pub(super) pairs: Vec<u64>,
    /// The low bits that each fingerprint has lost.
    pub(super) dropped: u32,
}

impl Phrases {
    /// The phrase pairs that agree with the links of each (source, target, links).
    #[cfg(feature = "train")]
    pub(super) fn extract<'a>(
        segments: impl Iterator<Item = (&'a [Cow<'a, str>], &'a [Cow<'a, str>], &'a [(usize, usize)])>,
    ) -> Self {
        let mut pairs = Vec::new();
        for (source, target, links) in segments {
            let (source, target) = (fingerprints(source), fingerprints(target));
            for span in spans(source.len()) {
                let linked = links
                    .iter()
                    .filter(|link| span.contains(&link.0))
                    .map(|link| link.1);
                let Some((first, last)) = linked.clone().min().zip(linked.max()) else {
                    continue;
                };
                let is_closed = links
                    .iter()
                    .all(|(s, t)| span.contains(s) || !(first..=last).contains(t));
                if is_closed && last - first < LONGEST {
                    pairs.push(pair(phrase(&source[span]), phrase(&target[first..=last])));
                }
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        Self { pairs, dropped: 0 }
    }

    #[cfg(feature = "train")]
    pub(super) fn save(&self, path: &Path) -> Result<()> {
        let pairs = self.pairs.iter().flat_map(|pair| pair.to_le_bytes());
        Ok(postedit_corpus::Output::save(
            path,
            Vec::from_iter(HEADER.iter().copied().chain(pairs)),
        )?)
    }

    /// Writes about two bytes for each pair instead of eight.
    pub(super) fn save_packed(&self, path: &Path) -> Result<()> {
        let dropped = (self.pairs.len() as u64 | 1).leading_zeros();
        let dropped = dropped.saturating_sub(SPARE_BITS).max(self.dropped);
        let (mut bytes, mut last) = ([&PACKED_HEADER[..], &[dropped as u8]].concat(), 0);
        for pair in self.pairs.iter().map(|p| p >> (dropped - self.dropped)) {
            let gap = pair.wrapping_sub(std::mem::replace(&mut last, pair));
            leb128::write::unsigned(&mut bytes, gap).map_err(Error::writing(path))?;
        }
        Ok(postedit_corpus::Output::save(path, bytes)?)
    }

    pub(super) fn open(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).map_err(Error::reading(path))?;
        let table = match bytes.split_first_chunk() {
            Some((HEADER, pairs)) if pairs.len() % 8 == 0 => {
                let pairs = pairs.as_chunks().0.iter().copied();
                let pairs = pairs.map(u64::from_le_bytes).collect();
                Some(Self { pairs, dropped: 0 })
            }
            Some((PACKED_HEADER, [dropped @ ..64, gaps @ ..])) => Self::unpack(*dropped, gaps),
            Some(([name @ .., format @ b'3'..=b'9'], _)) if HEADER.starts_with(name) => {
                let (path, what) = (path.to_owned(), format!("format {}", *format as char));
                return Err(Error::TooNew { path, what });
            }
            _ => None,
        };
        table.ok_or_else(|| damaged(path, "it is not a table of phrases"))
    }

    fn unpack(dropped: u8, mut gaps: &[u8]) -> Option<Self> {
        let (mut pairs, mut pair) = (Vec::new(), 0u64);
        while !gaps.is_empty() {
            pair = pair.checked_add(leb128::read::unsigned(&mut gaps).ok()?)?;
            pairs.push(pair);
        }
        let dropped = dropped.into();
        Some(Self { pairs, dropped })
    }

    fn has(&self, pair: u64) -> bool {
        self.pairs.binary_search(&(pair >> self.dropped)).is_ok()
    }

    /// For each MT word and each length of phrase, 1 if a known translation covers the word.
    pub(crate) fn coverage(&self, src: &[Cow<str>], mt: &[Cow<str>]) -> Vec<[f32; LONGEST]> {
        let (src, mt) = (fingerprints(src), fingerprints(mt));
        let sources: Vec<u64> = spans(src.len()).map(|span| phrase(&src[span])).collect();
        let mut covered = vec![[0.0; LONGEST]; mt.len()];
        for span in spans(mt.len()) {
            let (target, length) = (phrase(&mt[span.clone()]), span.len());
            if sources.iter().any(|&source| self.has(pair(source, target))) {
                covered[span]
                    .iter_mut()
                    .for_each(|word| word[length - 1] = 1.0);
            }
        }
        covered
    }
}

fn spans(words: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    (0..words)
        .flat_map(move |start| (start + 1..=words.min(start + LONGEST)).map(move |end| start..end))
}

/// FNV-1a, which is part of the format.
pub(crate) fn hash(bytes: impl Iterator<Item = u8>) -> u64 {
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

fn fingerprints(words: &[Cow<str>]) -> Vec<u64> {
    words
        .iter()
        .map(|word| hash(word.to_lowercase().bytes()))
        .collect()
}

fn phrase(words: &[u64]) -> u64 {
    hash(words.iter().flat_map(|word| word.to_le_bytes()))
}

fn pair(source: u64, target: u64) -> u64 {
    source.rotate_left(1) ^ target
}

#[cfg(all(test, feature = "train"))]
mod tests {
    use super::*;

    fn words(line: &str) -> Vec<Cow<'_, str>> {
        line.split(' ').map(Into::into).collect()
    }

    #[test]
    fn words_are_covered_by_the_phrases_that_were_seen_with_their_source() {
        let (source, target) = (words("open the file"), words("die Datei öffnen"));
        let links = [(0, 2), (1, 0), (2, 1)];
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("phrases");
        Phrases::extract([(&source[..], &target[..], &links[..])].into_iter())
            .save(&path)
            .unwrap();
        let coverage = Phrases::open(&path)
            .unwrap()
            .coverage(&words("close the file"), &words("Die Datei öffnen"));
        assert_eq!(coverage, [[1.0, 1.0, 0.0], [1.0, 1.0, 0.0], [0.0; 3]]);
    }

    #[test]
    fn a_packed_table_has_every_pair_and_hardly_any_other_in_a_third_of_the_space() {
        let fingerprint = |number: u64| phrase(&[number, 1]);
        let mut pairs = Vec::from_iter((0..5000).map(fingerprint));
        pairs.sort_unstable();
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("phrases");
        let mut table = Phrases { pairs, dropped: 0 };
        // A packed table may be packed again.
        for _ in 0..2 {
            table.save_packed(&path).unwrap();
            table = Phrases::open(&path).unwrap();
            let known = |numbers: std::ops::Range<u64>| {
                numbers.filter(|&n| table.has(fingerprint(n))).count()
            };
            assert_eq!(known(0..5000), 5000);
            assert!(known(5000..55_000) < 15);
            assert!(path.metadata().unwrap().len() < 5000 * 8 / 3);
        }
        std::fs::write(&path, "phrases3").unwrap();
        assert!(matches!(Phrases::open(&path), Err(Error::TooNew { .. })));
    }
}
