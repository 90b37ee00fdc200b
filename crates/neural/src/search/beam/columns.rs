//! The subwords that a row of scores stands for.

pub(super) enum Columns {
    /// So many: the whole vocabulary.
    All(usize),
    /// A shortlist, in order.
    #[cfg_attr(not(feature = "gpu"), allow(dead_code))]
    Listed(Vec<u32>),
}

impl Columns {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::All(count) => *count,
            Self::Listed(ids) => ids.len(),
        }
    }

    pub(super) fn id(&self, column: usize) -> u32 {
        match self {
            Self::All(_) => column as u32,
            Self::Listed(ids) => ids[column],
        }
    }

    /// Of a subword that is always there: the end, the one that is owed, or one that was chosen.
    pub(super) fn of(&self, id: u32) -> usize {
        self.find(id).expect("the subword is listed")
    }

    /// Sets a subword's score, if it has one.
    pub(super) fn set(&self, scores: &mut [f32], id: u32, score: f32) {
        if let Some(column) = self.find(id) {
            scores[column] = score;
        }
    }

    fn find(&self, id: u32) -> Option<usize> {
        match self {
            Self::All(_) => Some(id as usize),
            Self::Listed(ids) => ids.binary_search(&id).ok(),
        }
    }
}
