//! An aligner as plain arrays, for a program in another language.

use super::Aligner;

/// Direction 0 explains the target by the source, and 1 the source by the target. A word's id is
/// its place in [`Aligner::words`].
#[derive(Debug)]
pub struct AlignerTables<'a> {
    /// Each source and target, in order, with their probability in each direction.
    pub pairs: Vec<([u32; 2], [f32; 2])>,
    /// In each direction, the probability of each word given no word.
    pub null: [&'a [f32]; 2],
    /// In each direction, the weights of jumps, from the furthest back to the furthest on.
    pub jumps: [&'a [f32]; 2],
}

impl Aligner {
    #[doc(hidden)]
    pub fn tables(&self) -> AlignerTables<'_> {
        let pairs = self.lexicon.iter();
        let mut pairs = Vec::from_iter(pairs.map(|(_, ids, bits)| (ids, bits.map(f32::from_bits))));
        pairs.sort_unstable_by_key(|(ids, _)| *ids);
        AlignerTables {
            pairs,
            null: self.null.each_ref().map(Vec::as_slice),
            jumps: self.jumps.each_ref().map(|jumps| &jumps[..]),
        }
    }
}
