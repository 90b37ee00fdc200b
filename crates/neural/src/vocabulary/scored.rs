//! The pieces of a Unigram model with their scores. XLM-R has a quarter of a million, so they share
//! one string, and are read without a copy in between.

use std::fmt;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use serde::de::value::MapAccessDeserializer;
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

/// A piece's id is its place in the list.
#[derive(Default)]
pub(super) struct ScoredPieces {
    texts: String,
    /// Where each piece ends in `texts`, and its score.
    pieces: Vec<(usize, f64)>,
    ids: HashTable<u32>,
}

impl ScoredPieces {
    pub(super) fn len(&self) -> usize {
        self.pieces.len()
    }

    pub(super) fn get(&self, id: u32) -> (&str, f64) {
        let (end, score) = self.pieces[id as usize];
        let start = id.checked_sub(1).map_or(0, |it| self.pieces[it as usize].0);
        (&self.texts[start..end], score)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, f64)> {
        (0..self.len() as u32).map(|id| self.get(id))
    }

    /// Of a piece that is listed twice, the later.
    pub(super) fn id(&self, text: &str) -> Option<u32> {
        let hash = FxBuildHasher.hash_one(text);
        self.ids.find(hash, |&id| self.get(id).0 == text).copied()
    }

    fn indexed(mut self) -> Self {
        let mut ids = HashTable::with_capacity(self.len());
        let (text, hash) = (|id| self.get(id).0, |it| FxBuildHasher.hash_one(it));
        for id in 0..self.len() as u32 {
            let is_same = |&other: &u32| text(other) == text(id);
            ids.entry(hash(text(id)), is_same, |&it| hash(text(it)))
                .insert(id);
        }
        self.ids = ids;
        self
    }
}

impl Serialize for ScoredPieces {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.iter())
    }
}

/// The `vocab` of a tokenizer's model. Serde's own way to tell the two apart would first buffer it
/// whole, in some 50 MB.
#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Vocabulary {
    Scored(ScoredPieces),
    Other(Value),
}

impl<'de> Deserialize<'de> for Vocabulary {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        struct ListOrTable;

        impl<'de> Visitor<'de> for ListOrTable {
            type Value = Vocabulary;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a list of pieces with their scores, or a table of tokens")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Vocabulary, A::Error> {
                let mut all = ScoredPieces::default();
                while let Some((text, score)) = list.next_element::<(String, f64)>()? {
                    all.texts += &text;
                    all.pieces.push((all.texts.len(), score));
                }
                Ok(Vocabulary::Scored(all.indexed()))
            }

            fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<Vocabulary, A::Error> {
                Value::deserialize(MapAccessDeserializer::new(table)).map(Vocabulary::Other)
            }
        }
        from.deserialize_any(ListOrTable)
    }
}
