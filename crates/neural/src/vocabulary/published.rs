//! The vocabulary of a pretrained translation model.

use std::path::Path;
use std::sync::Arc;

use postedit_corpus::Output;
use serde::{Deserialize, Serialize};
use tokenizers::{DecoderWrapper, Tokenizer};

use super::tokens::{as_any, read_tokenizer, write_tokenizer};
use crate::config::seq2seq::Description;
use crate::error::{Error, Result, versioned};

const FORMAT: u32 = 1;
const DESCRIPTION: &str = "seq2seq.json";
const TARGET: &str = "tokenizer.json";
const SOURCE: &str = "source-tokenizer.json";

#[derive(Clone)]
pub(crate) struct Published {
    pub(crate) description: Arc<Description>,
    target: Arc<Tokenizer>,
    /// Where sources are split otherwise, into the same ids.
    source: Option<Arc<Tokenizer>>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    format: u32,
    #[serde(flatten)]
    description: Description,
}

impl Published {
    /// Refuses a description and tokenizers that cannot work together, and says why.
    pub(crate) fn new(
        description: Description,
        target: Tokenizer,
        source: Option<Tokenizer>,
    ) -> Result<Self, &'static str> {
        description.problem().map_or(Ok(()), Err)?;
        Ok(Self {
            description: Arc::new(description),
            target: Arc::new(target),
            source: source.map(Arc::new),
        })
    }

    pub(crate) fn is_in(folder: &Path) -> bool {
        folder.join(DESCRIPTION).exists()
    }

    /// Reads what [`write`](Self::write) wrote.
    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(DESCRIPTION);
        let json = std::fs::read_to_string(&path).map_err(Error::io(&path))?;
        let stored: Stored = versioned(&json, FORMAT, &path)?;
        let source = Some(folder.join(SOURCE)).filter(|path| path.exists());
        let source = source
            .map(|path| read_tokenizer(&path).map(as_any))
            .transpose()?;
        Self::new(
            stored.description,
            as_any(read_tokenizer(&folder.join(TARGET))?),
            source,
        )
        .map_err(|why| Error::damaged(&path, why))
    }

    pub(crate) fn write(&self, folder: &Path) -> Result<()> {
        write_tokenizer(&self.target, &folder.join(TARGET))?;
        if let Some(source) = &self.source {
            write_tokenizer(source, &folder.join(SOURCE))?;
        }
        let stored = Stored {
            format: FORMAT,
            description: (*self.description).clone(),
        };
        let json = serde_json::to_string(&stored).expect("it is plain numbers");
        Ok(Output::save(folder.join(DESCRIPTION), json + "\n")?)
    }

    /// The same tokens after our special subwords, which take the place of its own markers. That
    /// is how the trainer and the beam expect a vocabulary.
    #[cfg(feature = "train")]
    pub(crate) fn after_ours(&self) -> Self {
        use super::subwords::{END, SPECIAL, START, UNKNOWN};
        let (mut description, shift) = ((*self.description).clone(), SPECIAL.len() as u32);
        let Description { sizes, markers } = &mut description;
        sizes.tokens += SPECIAL.len();
        // Only the last token before a translation is fed, at its usual position.
        sizes.decoder.first_position += markers.start.len() - 1;
        let lists = [
            &mut markers.before,
            &mut markers.after,
            &mut markers.reserved,
        ];
        lists.into_iter().flatten().for_each(|id| *id += shift);
        (markers.start, markers.end, markers.unknown) = (vec![START], END, UNKNOWN);
        (markers.banned, markers.shift) = (None, shift);
        Self {
            description: Arc::new(description),
            ..self.clone()
        }
    }

    /// The tokens of some text, with no markers, and the bytes of each.
    pub(crate) fn encode(&self, text: &str, is_src: bool) -> (Vec<u32>, Vec<(usize, usize)>) {
        let tokenizer = self.source.as_ref().filter(|_| is_src);
        let encoded = tokenizer.unwrap_or(&self.target).encode(text, false);
        let (encoded, markers) = (encoded.unwrap_or_default(), &self.description.markers);
        let ids = encoded.get_ids().iter().map(|id| id + markers.shift);
        let ids = ids.map(|id| self.own_id(id).map_or(markers.unknown, |_| id));
        (ids.collect(), encoded.get_offsets().to_vec())
    }

    /// The text of some tokens, without those that spell nothing.
    pub(crate) fn decode(&self, ids: &[u32]) -> String {
        let ids = Vec::from_iter(ids.iter().filter_map(|&id| self.own_id(id)));
        self.target.decode(&ids, true).unwrap_or_default()
    }

    /// The text of one token, with a space in front if it starts a word.
    pub(crate) fn spelling(&self, id: u32) -> String {
        if matches!(
            self.target.get_decoder(),
            Some(DecoderWrapper::ByteLevel(_))
        ) {
            return self.decode(&[id]);
        }
        let token = self.own_id(id).and_then(|id| self.target.id_to_token(id));
        token.unwrap_or_default().replace('▁', " ")
    }

    /// The tokenizer's id of a token that is text and has an embedding.
    fn own_id(&self, id: u32) -> Option<u32> {
        let Description { sizes, markers } = &*self.description;
        let is_text = (id as usize) < sizes.tokens && markers.reserved.binary_search(&id).is_err();
        id.checked_sub(markers.shift).filter(|_| is_text)
    }
}
