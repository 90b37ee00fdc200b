//! An encoder's own tokens, and which of them each of our subwords starts in.

use std::path::Path;
use std::sync::Arc;

use postedit_corpus::Output;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tokenizers::Model;

use super::subwords::{LONGEST_WORD, Subword, beginning};
use super::unigram::{EncoderTokenizer, Pipeline, last_id};
use crate::Sides;
use crate::config::pretrained::Description;
use crate::error::{Error, Result, versioned};

const FORMAT: u32 = 1;
pub(crate) const DESCRIPTION: &str = "pretrained.json";
const TOKENIZER: &str = "encoder-tokenizer.json";

#[derive(Clone)]
pub(crate) struct Tokens {
    pub(crate) tokenizer: Arc<EncoderTokenizer>,
    pub(crate) description: Arc<Description>,
    /// The encoder attends across a pair, so a side that the model does not read is left out.
    pub(crate) sides: Sides,
}

/// The tokens that start in one word, and for each of its subwords the index of one. That is -1
/// where the subword lies in a token that began in an earlier word.
#[derive(Clone, Debug, Default)]
pub(crate) struct Word {
    pub(crate) ids: Vec<u32>,
    anchors: Vec<i32>,
}

/// A segment as the encoder reads it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pair {
    pub(crate) ids: Vec<u32>,
    /// Where the source starts in `ids`.
    pub(crate) src_start: u32,
    /// For each subword of the input, a place in `ids`.
    pub(crate) anchors: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    format: u32,
    #[serde(flatten)]
    description: Description,
}

impl Tokens {
    /// Refuses a description and a tokenizer that cannot work together, and says why.
    pub(crate) fn new(
        tokenizer: EncoderTokenizer,
        description: Description,
        sides: Sides,
    ) -> Result<Self, &'static str> {
        if let Some(problem) = description.problem() {
            return Err(problem);
        }
        if last_id(&tokenizer).is_none_or(|id| id as usize >= description.sizes.tokens) {
            return Err("its tokenizer has tokens without an embedding");
        }
        Ok(Self {
            tokenizer: Arc::new(tokenizer),
            description: Arc::new(description),
            sides,
        })
    }

    /// Reads what [`write`](Self::write) wrote.
    pub(crate) fn read(folder: &Path, sides: Sides) -> Result<Self> {
        let path = folder.join(DESCRIPTION);
        let json = std::fs::read_to_string(&path).map_err(Error::io(&path))?;
        let stored: Stored = versioned(&json, FORMAT, &path)?;
        let tokenizer = read_tokenizer(&folder.join(TOKENIZER))?;
        Self::new(tokenizer, stored.description, sides).map_err(|why| Error::damaged(&path, why))
    }

    pub(crate) fn write(&self, folder: &Path) -> Result<()> {
        write_tokenizer(&self.tokenizer, &folder.join(TOKENIZER))?;
        let stored = Stored {
            format: FORMAT,
            description: (*self.description).clone(),
        };
        let json = serde_json::to_string_pretty(&stored).expect("it is plain numbers");
        Ok(Output::save(folder.join(DESCRIPTION), json + "\n")?)
    }

    /// At least one token, and no more than fit a `window`.
    pub(crate) fn split(&self, word: &str, subwords: &[Subword], window: usize) -> Word {
        self.split_run(&[(word, subwords)], window).remove(0)
    }

    /// Words that have no space between them, as the tokenizer would split them in running text.
    pub(crate) fn split_run(&self, words: &[(&str, &[Subword])], window: usize) -> Vec<Word> {
        let markers = &self.description.markers;
        // After a space, as in running text; a word's first subword has that space too.
        let text = String::from_iter(
            [" "]
                .into_iter()
                .chain(words.iter().map(|it| beginning(it.0))),
        );
        let encoded = self.tokenizer.encode(text, false).unwrap_or_default();
        let as_text = |id: &u32| match markers.reserved.contains(id) {
            true => markers.unknown,
            false => *id,
        };
        let (mut space, mut first) = (0, 0);
        let word = |(index, (word, subwords)): (usize, &(&str, &[Subword]))| {
            let (last, offsets) = (
                space + beginning(word).len(),
                &encoded.get_offsets()[first..],
            );
            let is_last = index + 1 == words.len();
            let count = offsets
                .iter()
                .take_while(|it| is_last || it.0 <= last)
                .count();
            let offsets = &offsets[..count.min(LONGEST_WORD).min(window)];
            let mut ids = Vec::from_iter(
                encoded.get_ids()[first..][..offsets.len()]
                    .iter()
                    .map(as_text),
            );
            if ids.is_empty() && index == 0 {
                ids.push(markers.unknown);
            }
            let mut start = 0;
            let anchor = |subword: &Subword| {
                let at = space + start.max(usize::from(index > 0));
                let begun = offsets.iter().rposition(|token| token.0 <= at);
                let before = if index == 0 { 0 } else { -1 };
                let anchor = begun.filter(|_| at > 0).map_or(before, |it| it as i32);
                start += subword.text.len();
                anchor
            };
            let anchors = subwords.iter().map(anchor).collect();
            (space, first) = (last, first + count);
            Word { ids, anchors }
        };
        words.iter().enumerate().map(word).collect()
    }

    pub(crate) fn pair<'a>(
        &self,
        src: impl IntoIterator<Item = &'a Word>,
        mt: impl IntoIterator<Item = &'a Word>,
    ) -> Pair {
        let markers = &self.description.markers;
        let mut pair = Pair::default();
        pair.ids.push(markers.start);
        for word in mt {
            pair.push(word, self.sides.has_mt());
        }
        // The end of the MT is a subword too.
        pair.anchors.push(pair.ids.len() as u32);
        pair.ids.extend(&markers.middle);
        pair.src_start = pair.ids.len() as u32;
        for word in src {
            pair.push(word, self.sides.has_src());
        }
        pair.ids.push(markers.separator);
        pair
    }
}

/// Equal tokens make the same pair of any segment, whatever encoder then reads it.
impl PartialEq for Tokens {
    fn eq(&self, other: &Self) -> bool {
        self.sides == other.sides
            && self.description.markers == other.description.markers
            && self.tokenizer.to_string(false).ok() == other.tokenizer.to_string(false).ok()
    }
}

impl Pair {
    fn push(&mut self, word: &Word, is_read: bool) {
        let first = self.ids.len() as u32;
        let place = |&anchor| u32::from(is_read) * first.saturating_add_signed(anchor);
        self.anchors.extend(word.anchors.iter().map(place));
        self.ids.extend(word.ids.iter().filter(|_| is_read));
    }
}

/// Without the padding and the truncation that its file may ask for.
pub(crate) fn read_tokenizer<M: Model + DeserializeOwned>(path: &Path) -> Result<Pipeline<M>> {
    let bytes = std::fs::read(path).map_err(Error::io(path))?;
    let mut tokenizer = Pipeline::<M>::from_bytes(bytes).map_err(|e| Error::damaged(path, e))?;
    let whole = tokenizer.with_padding(None).with_truncation(None);
    whole.map_err(|e| Error::damaged(path, e))?;
    Ok(tokenizer)
}

pub(crate) fn as_any(tokenizer: Pipeline<tokenizers::ModelWrapper>) -> tokenizers::Tokenizer {
    tokenizer.into()
}

pub(crate) fn write_tokenizer<M: Serialize>(tokenizer: &Pipeline<M>, path: &Path) -> Result<()> {
    let json = tokenizer.to_string(false);
    Ok(Output::save(
        path,
        json.map_err(|e| Error::damaged(path, e))?,
    )?)
}
