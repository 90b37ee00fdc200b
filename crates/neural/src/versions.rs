//! Stored JSON that says which format it has.

use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};

/// Parses JSON that has a `format`, and refuses one newer than `known` before anything else.
pub(crate) fn versioned<T: DeserializeOwned>(json: &str, known: u32, path: &Path) -> Result<T> {
    #[derive(Deserialize)]
    struct Header {
        format: u32,
    }
    let damaged = |error| Error::damaged(path, error);
    match serde_json::from_str::<Header>(json)
        .map_err(damaged)?
        .format
    {
        found if found > known => Err(Error::TooNew {
            path: path.to_owned(),
            found,
            known,
        }),
        _ => serde_json::from_str(json).map_err(damaged),
    }
}
