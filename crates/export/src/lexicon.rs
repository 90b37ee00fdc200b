//! The aligner and the phrase table behind the stack, as arrays that any language can read.

use std::path::Path;

use postedit_core::{Error, Result, json};
use postedit_corpus::Output;
use postedit_model::Lexicon;
use safetensors::Dtype::{F32, U64};
use safetensors::tensor::TensorView;
use serde_json::json;

pub(crate) fn write(lexicon: &Lexicon, folder: &Path) -> Result<()> {
    let (aligner, (phrases, dropped)) = (lexicon.aligner()?, lexicon.fingerprints()?);
    let described = json!({"words": Vec::from_iter(aligner.words()), "dropped": dropped});
    json::write(&folder.join("lexicon.json"), &described)?;

    let tables = aligner.tables();
    let key = |[source, target]: [u32; 2]| u64::from(source) << 32 | u64::from(target);
    let keys = Vec::from_iter(tables.pairs.iter().map(|it| key(it.0)));
    let probabilities = Vec::from_iter(tables.pairs.iter().flat_map(|it| it.1));
    let whole = |all: &[u64]| {
        (
            U64,
            Vec::from_iter(all.iter().flat_map(|it| it.to_le_bytes())),
        )
    };
    let real = |all: &[f32]| {
        (
            F32,
            Vec::from_iter(all.iter().flat_map(|it| it.to_le_bytes())),
        )
    };
    let ([forward, backward], jumps) = (tables.null, tables.jumps.concat());
    let arrays = [
        ("pairs", vec![keys.len()], whole(&keys)),
        ("probabilities", vec![keys.len(), 2], real(&probabilities)),
        ("null.0", vec![forward.len()], real(forward)),
        ("null.1", vec![backward.len()], real(backward)),
        ("jumps", vec![2, jumps.len() / 2], real(&jumps)),
        ("phrases", vec![phrases.len()], whole(phrases)),
    ];
    let views = arrays.iter().map(|(name, shape, (kind, bytes))| {
        TensorView::new(*kind, shape.clone(), bytes).map(|view| (*name, view))
    });
    let views: Result<Vec<_>, _> = views.collect();
    let bytes = views.and_then(|views| safetensors::serialize(views, None));
    let path = folder.join("lexicon.safetensors");
    let bytes = bytes.map_err(|error| Error::writing(&path)(std::io::Error::other(error)))?;
    Ok(Output::save(path, bytes)?)
}
