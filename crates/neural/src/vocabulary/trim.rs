//! A vocabulary without the tokens that a corpus never needs. They are most of a multilingual
//! encoder's weights: 96 of MiniLM's 118 million.

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::tokens::Tokens;
use super::unigram::EncoderTokenizer;
use crate::config::pretrained::{Description, Markers, Sizes};
use crate::error::{Error, Result};

impl Tokens {
    /// Splits `words` as before. Their characters stay too, so that any new word that is spelled
    /// with those can be split, into smaller tokens.
    pub(crate) fn trimmed(&self, words: &[&str]) -> Result<Self> {
        let (old, Description { sizes, markers }) = (&self.tokenizer, &*self.description);
        let split = |word: &&str| self.split(word, &[], usize::MAX).ids;
        let mut used: FxHashSet<u32> = words.par_iter().flat_map_iter(split).collect();
        let texts = Vec::from_iter(used.iter().filter_map(|&id| old.id_to_token(id)));
        let characters = FxHashSet::from_iter(texts.iter().flat_map(|text| text.chars()));
        let places = |c: char| [format!("{c}"), format!("▁{c}"), format!("##{c}")];
        let letters = characters.into_iter().flat_map(places);
        used.extend(letters.filter_map(|token| old.token_to_id(&token)));
        used.extend([markers.start, markers.separator, markers.unknown]);
        used.extend(&markers.middle);
        used.extend(old.get_added_tokens_decoder().into_keys());
        let mut kept = Vec::from_iter(used);
        kept.sort_unstable();

        let new = with_only(old, &kept).ok_or_else(cannot_trim)?;
        let moved = |id: u32| new.token_to_id(&old.id_to_token(id)?);
        let all_moved = |ids: &[u32]| ids.iter().map(|&id| moved(id)).collect::<Option<_>>();
        let describe = || {
            Some(Description {
                sizes: Sizes {
                    tokens: new.get_vocab_size(true),
                    ..*sizes
                },
                markers: Markers {
                    start: moved(markers.start)?,
                    middle: all_moved(&markers.middle)?,
                    separator: moved(markers.separator)?,
                    unknown: moved(markers.unknown)?,
                    reserved: all_moved(&markers.reserved)?,
                },
            })
        };
        let description = describe().ok_or_else(cannot_trim)?;
        Self::new(new, description, self.sides).map_err(|_| cannot_trim())
    }
}

/// The same tokenizer with these of its ids, which are sorted, numbered anew.
fn with_only(tokenizer: &EncoderTokenizer, kept: &[u32]) -> Option<EncoderTokenizer> {
    let place = |id: &Value| kept.binary_search(&(id.as_u64()? as u32)).ok();
    let mut json = serde_json::to_value(tokenizer).ok()?;
    let model = &mut json["model"];
    model["vocab"] = match (model["type"].as_str()?.to_owned(), model["vocab"].take()) {
        (kind, Value::Array(scored)) if kind == "Unigram" => {
            model["unk_id"] = json!(place(&model["unk_id"])?);
            let scored = kept.iter().filter_map(|&id| scored.get(id as usize));
            scored.cloned().collect()
        }
        (kind, Value::Object(ids)) if kind == "WordPiece" => {
            let renumbered = |(token, id): (String, Value)| Some((token, place(&id)?));
            ids.into_iter().filter_map(renumbered).collect()
        }
        _ => return None,
    };
    for added in json["added_tokens"].as_array_mut()? {
        added["id"] = json!(place(&added["id"])?);
    }
    // It would add the markers by their old ids.
    json["post_processor"] = Value::Null;
    json.to_string().parse().ok()
}

fn cannot_trim() -> Error {
    Error::Setting {
        key: "model.pretrained.trim",
        value: true.to_string(),
        allowed: "false for this encoder: only WordPiece and Unigram vocabularies are trimmed"
            .into(),
    }
}
