//! An aligner in a fifth of the space, for models that are shipped.
//!
//! The hash table, which is half empty, becomes the gaps between its sorted keys, and each
//! probability keeps its leading 16 bits.

use std::path::Path;

use super::Aligner;
use super::hmm::JUMPS;
use crate::Result;
use crate::flat::{ArchiveReader, ArchiveWriter, PairMap, Stored, Vocabulary};

impl Aligner {
    /// Writes a smaller file than [`Self::save`], with probabilities that are off by at most 0.4%.
    /// [`Self::open`] reads either.
    pub fn save_packed(&self, path: impl AsRef<Path>) -> Result<()> {
        let key = |[source, target]: [u32; 2]| {
            u64::from(source) * self.words.len() as u64 + u64::from(target)
        };
        let mut pairs = Vec::from_iter(self.lexicon.iter().map(|(_, pair, p)| (key(pair), p)));
        pairs.sort_unstable();
        let store = |archive: &mut ArchiveWriter| {
            let (mut gaps, mut last) = (Vec::new(), 0);
            for &(key, _) in &pairs {
                leb128::write::unsigned(&mut gaps, key - std::mem::replace(&mut last, key))?;
            }
            self.words.store(archive)?;
            archive.array(&gaps)?;
            archive.array(&Vec::from_iter(pairs.iter().map(|(_, p)| p.map(narrow))))?;
            for null in &self.null {
                archive.array(&Vec::from_iter(null.iter().map(|p| narrow(p.to_bits()))))?;
            }
            archive.array(self.jumps.as_flattened())
        };
        ArchiveWriter::save_packed(path.as_ref(), store).map(drop)
    }

    pub(super) fn unpack(archive: &mut ArchiveReader) -> Result<Self> {
        let words = Vocabulary::restore(archive)?;
        let (gaps, probabilities) = (archive.array::<u8>()?, archive.array::<[u16; 2]>()?);
        let mut lexicon = PairMap::with_capacity(probabilities.len());
        let (mut gaps, mut key, count) = (&gaps[..], 0u64, words.len() as u64);
        for both in probabilities {
            key = key.saturating_add(leb128::read::unsigned(&mut gaps).unwrap_or(u64::MAX));
            archive.require(key < count * count)?;
            lexicon.insert(
                [key / count, key % count].map(|w| w as u32),
                both.map(widen),
            );
        }
        let null = [archive.array()?, archive.array()?];
        let widened = |null: Vec<u16>| null.into_iter().map(widen).map(f32::from_bits).collect();
        let jumps = archive.array()?;
        archive.require(jumps.len() == 2 * JUMPS)?;
        Ok(Self {
            words,
            lexicon,
            null: null.map(widened),
            jumps: [0, JUMPS].map(|first| std::array::from_fn(|jump| jumps[first + jump])),
        })
    }
}

/// The bits of an `f32`, rounded to their first half.
fn narrow(bits: u32) -> u16 {
    (bits.saturating_add(0x8000) >> 16) as u16
}

fn widen(bits: u16) -> u32 {
    u32::from(bits) << 16
}
