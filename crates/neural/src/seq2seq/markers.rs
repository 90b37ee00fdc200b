//! A translation model's tokenizers, and the tokens by which each family is told its languages.

use std::collections::BTreeMap;

use postedit_core::language::{codes, languages, name};
use postedit_corpus::Fault;
use serde_json::Value;
use tokenizers::Tokenizer;

use super::source::Config;
use crate::config::seq2seq::Markers;
use crate::error::Result;
use crate::vocabulary::sentencepiece::{SentencePiece, UNKNOWN};
use crate::vocabulary::tokens::{as_any, read_tokenizer};

/// The sets of files that can stand for a tokenizer, the best first. The first of each set is
/// needed, and the rest are read if they are there.
pub const TOKENIZER_FILES: [&[&str]; 3] = [
    &["tokenizer.json"],
    &["target.spm", "source.spm", VOCAB],
    &["sentencepiece.bpe.model", VOCAB, LISTS[0], LISTS[1]],
];
const VOCAB: &str = "vocab.json";
/// The files that may list the languages' tokens.
const LISTS: [&str; 2] = ["special_tokens_map.json", "tokenizer_config.json"];
/// The first four are fairseq's, in the order of their ids.
const SPECIAL: [&str; 5] = ["<s>", "<pad>", "</s>", UNKNOWN, "<mask>"];

/// The languages of M2M-100, in the order of their ids. `transformers` 5 saves no list of them.
const M2M_LANGUAGES: &str = "\
    af am ar ast az ba be bg bn br bs ca ceb cs cy da de el en es et fa ff fi fr fy ga gd gl gu \
    ha he hi hr ht hu hy id ig ilo is it ja jv ka kk km kn ko lb lg ln lo lt lv mg mk ml mn mr \
    ms my ne nl no ns oc or pa pl ps pt ro ru sd si sk sl so sq sr ss su sv sw ta th tl tn tr uk \
    ur uz vi wo xh yi yo zh zu";

/// The markers, the tokenizer, and the source's own if it has one.
pub(super) fn read(config: &Config, pair: &str) -> Result<(Markers, Tokenizer, Option<Tokenizer>)> {
    let (target, source, listed) = tokenizers(config)?;
    let added = target.get_added_tokens_decoder().into_values();
    let mut special = Vec::from_iter(added.filter(|it| it.special).map(|it| it.content));
    special.extend(listed.into_iter().chain(SPECIAL.map(String::from)));
    // Marian's models of several target languages.
    let is_target = |token: &String| token.starts_with(">>") && token.ends_with("<<");
    let is_marian = config.family() == "marian";
    special.extend(
        target
            .get_vocab(false)
            .into_keys()
            .filter(|it| is_marian && is_target(it)),
    );
    let numbered = |token: String| Some((target.token_to_id(&token)?, token));
    let special = BTreeMap::from_iter(special.into_iter().filter_map(numbered));

    let id = |token| {
        let missing = || config.unfit(format!("its vocabulary has no {token}"));
        target.token_to_id(token).ok_or_else(missing)
    };
    let (end, start) = (id("</s>")?, config.number("decoder_start_token_id").ok());
    let language = |side: usize| language(languages(pair)?[side], &special);
    let (before, after, start) = match config.family() {
        "t5" | "mt5" => {
            let [from, to] = languages(pair)?.map(name);
            let prompt = target.encode(format!("translate {from} to {to}:"), false);
            (
                prompt.unwrap_or_default().get_ids().to_vec(),
                vec![end],
                vec![id("<pad>")?],
            )
        }
        "marian" => {
            let chosen = special.values().any(is_target).then(|| language(1));
            (
                Vec::from_iter(chosen.transpose()?),
                vec![end],
                vec![id("<pad>")?],
            )
        }
        "bart" => (vec![id("<s>")?], vec![end], vec![end, id("<s>")?]),
        // The mBART of 25 languages; that of 50 does as M2M.
        "mbart" if start != Some(end as usize) => {
            (Vec::new(), vec![end, language(0)?], vec![language(1)?])
        }
        _ => (vec![language(0)?], vec![end], vec![end, language(1)?]),
    };
    let markers = Markers {
        before,
        after,
        start,
        end,
        unknown: id(UNKNOWN)?,
        banned: id("<pad>").ok().filter(|_| is_marian),
        reserved: special.into_keys().collect(),
        shift: 0,
    };
    Ok((markers, target, source))
}

/// The token of a language: `de` finds `de_DE`, `__de__`, `deu_Latn` and `>>deu<<`.
fn language(wanted: &str, special: &BTreeMap<u32, String>) -> Result<u32, Fault> {
    let languages = special.iter().filter(|(_, token)| !token.starts_with('<'));
    let languages =
        Vec::from_iter(languages.map(|(id, it)| (*id, it.trim_matches(['_', '<', '>']))));
    let mut found = Vec::from_iter(
        languages
            .iter()
            .filter(|it| it.1 == wanted.replace('-', "_")),
    );
    if found.is_empty() {
        let is_meant =
            |it: &&(u32, &str)| codes(wanted).any(|code| it.1.split('_').next() == Some(code));
        found.extend(languages.iter().filter(is_meant));
    }
    let (problem, choices) = match found[..] {
        [(id, _)] => return Ok(*id),
        [] => ("has no language", languages.iter().collect()),
        _ => ("has several forms of the language", found),
    };
    let choices = Vec::from_iter(choices.iter().map(|it| it.1)).join(" ");
    Err(Fault::new(
        format!("the translation model {problem} {wanted:?}"),
        format!("write the pair with a comma between two of: {choices}"),
    ))
}

/// The tokenizer, the source's own, and the tokens that other files list as special.
fn tokenizers(config: &Config) -> Result<(Tokenizer, Option<Tokenizer>, Vec<String>)> {
    let path = |name: &str| Some(config.folder.join(name)).filter(|path| path.is_file());
    let [whole, marian, fairseq] = TOKENIZER_FILES;
    if let Some(path) = path(whole[0]) {
        return Ok((as_any(read_tokenizer(&path)?), None, Vec::new()));
    }
    let Some(target) = path(marian[0]).or_else(|| path(fairseq[0])) else {
        return Err(config.unfit(format!("there is no {}", whole[0])));
    };
    let target = SentencePiece::read(&target)?;
    let json = |name: &str| serde_json::from_slice::<Value>(&std::fs::read(path(name)?).ok()?).ok();
    let mut tokens = match json(VOCAB) {
        Some(ids) => by_id(ids).ok_or_else(|| config.unfit(format!("{VOCAB} skips an id")))?,
        None => {
            let own = target.pieces.iter().skip(3).map(|it| it.0.clone());
            SPECIAL[..4]
                .iter()
                .map(|&it| it.to_owned())
                .chain(own)
                .collect()
        }
    };
    let list = |file: Value| {
        let keys = ["additional_special_tokens", "extra_special_tokens"];
        let list = keys
            .iter()
            .find_map(|key| file[key].as_array().filter(|it| !it.is_empty()))?;
        let text = |it: &Value| Some(it.get("content").unwrap_or(it).as_str()?.to_owned());
        list.iter().map(text).collect::<Option<Vec<_>>>()
    };
    let implied = || {
        let languages = M2M_LANGUAGES.split(' ').map(|code| format!("__{code}__"));
        (json(LISTS[1])?["language_codes"] == "m2m100").then(|| languages.collect())
    };
    let listed = LISTS.iter().find_map(|name| list(json(name)?));
    let listed = listed.or_else(implied).unwrap_or_default();
    let new = Vec::from_iter(listed.iter().filter(|it| !tokens.contains(it)).cloned());
    tokens.extend(new);
    let convert = |model: SentencePiece| {
        let misfit = || config.unfit("its SentencePiece model does not fit its vocabulary");
        model.tokenizer(&tokens).ok_or_else(misfit)
    };
    let source = path(marian[1]).map(|path| convert(SentencePiece::read(&path)?));
    Ok((convert(target)?, source.transpose()?, listed))
}

/// The tokens of a map from tokens to ids, which must count from 0 without a gap.
fn by_id(ids: Value) -> Option<Vec<String>> {
    let ids: BTreeMap<String, usize> = serde_json::from_value(ids).ok()?;
    let tokens = BTreeMap::from_iter(ids.into_iter().map(|(token, id)| (id, token)));
    let is_dense = tokens.keys().copied().eq(0..tokens.len());
    is_dense.then(|| tokens.into_values().collect())
}
