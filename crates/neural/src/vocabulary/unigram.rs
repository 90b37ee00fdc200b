//! An encoder's tokenizer, with a Unigram model of our own. That of `tokenizers` keeps a hash map
//! for each node of a trie: some 250 MB for XLM-R, which is twice MiniLM's weights in int8.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};
use tokenizers::models::TrainerWrapper;
use tokenizers::{
    DecoderWrapper, Model, ModelWrapper, NormalizerWrapper, PostProcessorWrapper,
    PreTokenizerWrapper, Token, TokenizerImpl,
};

use super::scored::{ScoredPieces, Vocabulary};

/// What SentencePiece takes from the lowest score for a character that it does not know.
const UNKNOWN_PENALTY: f64 = 10.0;

pub(crate) type EncoderTokenizer = Pipeline<Splitter>;
/// A model, with any of the steps before and after it.
pub(crate) type Pipeline<M> =
    TokenizerImpl<M, NormalizerWrapper, PreTokenizerWrapper, PostProcessorWrapper, DecoderWrapper>;

pub(crate) enum Splitter {
    Unigram(Unigram),
    Other(Box<ModelWrapper>),
}

#[derive(Serialize)]
#[serde(tag = "type")]
pub(crate) struct Unigram {
    unk_id: u32,
    vocab: ScoredPieces,
    byte_fallback: bool,
    /// In bytes.
    #[serde(skip)]
    longest: usize,
    #[serde(skip)]
    unknown_score: f64,
}

impl Unigram {
    fn new(vocab: ScoredPieces, unk_id: u32) -> Self {
        let lowest = vocab.iter().map(|it| it.1).fold(f64::INFINITY, f64::min);
        Self {
            longest: vocab.iter().map(|it| it.0.len()).max().unwrap_or(0),
            unknown_score: lowest - UNKNOWN_PENALTY,
            byte_fallback: false,
            unk_id,
            vocab,
        }
    }

    /// The likeliest pieces, by Viterbi. Of equals the longer last piece wins, and unknown
    /// characters in a row are one token.
    fn split(&self, text: &str) -> Vec<Token> {
        // For each end: the score of the best way there, and its last piece's start and id.
        let mut best = vec![None::<(f64, usize, u32)>; text.len() + 1];
        for (start, first) in text.char_indices() {
            let before = best[start].map_or(0.0, |it| it.0);
            let ends = (start + first.len_utf8()..=text.len()).take(self.longest.max(1));
            for (index, end) in ends.enumerate() {
                let known = text.get(start..end).and_then(|piece| self.vocab.id(piece));
                let (id, score) = match known {
                    Some(id) => (id, self.vocab.get(id).1),
                    None if index == 0 => (self.unk_id, self.unknown_score),
                    None => continue,
                };
                if best[end].is_none_or(|it| before + score > it.0) {
                    best[end] = Some((before + score, start, id));
                }
            }
        }
        let (mut places, mut end) = (Vec::<(u32, (usize, usize))>::new(), text.len());
        while let Some((_, start, id)) = best[end] {
            match places.last_mut() {
                Some((next, place)) if [id, *next] == [self.unk_id; 2] => place.0 = start,
                _ => places.push((id, (start, end))),
            }
            end = start;
        }
        let token = |(id, (start, end))| Token::new(id, text[start..end].to_owned(), (start, end));
        places.into_iter().rev().map(token).collect()
    }
}

/// The highest id that a tokenizer can give. `get_vocab` would copy every piece twice.
pub(super) fn last_id(tokenizer: &EncoderTokenizer) -> Option<u32> {
    let own = match tokenizer.get_model() {
        Splitter::Unigram(model) => (model.vocab.len() as u32).checked_sub(1),
        Splitter::Other(model) => model.get_vocab().into_values().max(),
    };
    own.max(tokenizer.get_added_tokens_decoder().keys().max().copied())
}

impl Serialize for Splitter {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Unigram(model) => model.serialize(to),
            Self::Other(model) => model.serialize(to),
        }
    }
}

impl<'de> Deserialize<'de> for Splitter {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        #[derive(Deserialize, Serialize)]
        struct Fields {
            vocab: Vocabulary,
            #[serde(flatten)]
            rest: Map<String, Value>,
        }
        let Fields { vocab, rest } = Fields::deserialize(from)?;
        let has_bytes = rest.get("byte_fallback") == Some(&Value::Bool(true));
        match (vocab, rest.get("unk_id").and_then(Value::as_u64)) {
            (Vocabulary::Scored(vocab), Some(id)) if id < vocab.len() as u64 && !has_bytes => {
                Ok(Self::Unigram(Unigram::new(vocab, id as u32)))
            }
            (vocab, _) => serde_json::to_string(&Fields { vocab, rest })
                .and_then(|json| serde_json::from_str(&json).map(Self::Other))
                .map_err(serde::de::Error::custom),
        }
    }
}

impl Model for Splitter {
    /// The trait asks for one, though an encoder's vocabulary is never trained.
    type Trainer = TrainerWrapper;

    fn tokenize(&self, text: &str) -> tokenizers::Result<Vec<Token>> {
        match self {
            Self::Unigram(model) => Ok(model.split(text)),
            Self::Other(model) => model.tokenize(text),
        }
    }

    fn token_to_id(&self, token: &str) -> Option<u32> {
        match self {
            Self::Unigram(model) => model.vocab.id(token),
            Self::Other(model) => model.token_to_id(token),
        }
    }

    fn id_to_token(&self, id: u32) -> Option<String> {
        match self {
            Self::Unigram(Unigram { vocab, .. }) => {
                ((id as usize) < vocab.len()).then(|| vocab.get(id).0.to_owned())
            }
            Self::Other(model) => model.id_to_token(id),
        }
    }

    fn get_vocab(&self) -> HashMap<String, u32> {
        match self {
            Self::Unigram(model) => model
                .vocab
                .iter()
                .map(|it| it.0.to_owned())
                .zip(0..)
                .collect(),
            Self::Other(model) => model.get_vocab(),
        }
    }

    fn get_vocab_size(&self) -> usize {
        match self {
            Self::Unigram(model) => model.vocab.len(),
            Self::Other(model) => model.get_vocab_size(),
        }
    }

    fn save(&self, _: &Path, _: Option<&str>) -> tokenizers::Result<Vec<PathBuf>> {
        Err("it is saved with its whole tokenizer".into())
    }

    fn get_trainer(&self) -> TrainerWrapper {
        tokenizers::models::unigram::UnigramTrainer::default().into()
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand::seq::IndexedRandom;

    use super::*;

    #[test]
    fn it_splits_and_is_written_as_the_unigram_model_of_tokenizers() {
        let mut rng = crate::random::seeded(&[1]);
        let text = |rng: &mut crate::random::Rng, letters: &[char], most| {
            String::from_iter((0..rng.random_range(1..most)).map(|_| *letters.choose(rng).unwrap()))
        };
        for _ in 0..30 {
            // Whole scores make ties.
            let piece = |_| {
                (
                    text(&mut rng, &['a', 'b', 'ä', '文'], 4),
                    -f64::from(rng.random_range(1..4)),
                )
            };
            let vocab = [("<unk>".to_owned(), 0.0)]
                .into_iter()
                .chain((0..12).map(piece));
            let theirs =
                tokenizers::models::unigram::Unigram::from(vocab.collect(), Some(0), false)
                    .unwrap();
            let json = serde_json::to_string(&theirs).unwrap();
            let ours: Splitter = serde_json::from_str(&json).unwrap();
            assert!(matches!(ours, Splitter::Unigram(_)));
            assert_eq!(serde_json::to_string(&ours).unwrap(), json);
            for _ in 0..30 {
                let line = text(&mut rng, &['a', 'a', 'b', 'ä', '文', '😀'], 14);
                assert_eq!(
                    ours.tokenize(&line).unwrap(),
                    theirs.tokenize(&line).unwrap()
                );
            }
        }
    }
}
