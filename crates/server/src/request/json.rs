//! Parsing JSON so that an error names its field.

use std::fmt;
use std::marker::PhantomData;

use axum::http::StatusCode;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{DeserializeOwned, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::refusal::Refusal;

/// `help` is the cure for JSON of the wrong shape.
pub(crate) fn parse<T: DeserializeOwned>(body: &[u8], help: &str) -> Result<T, Refusal> {
    let malformed = |cause: &dyn fmt::Display| {
        let problem = format!("the body is not JSON in UTF-8: {cause}");
        Refusal::new(StatusCode::BAD_REQUEST, problem, help)
    };
    let text = str::from_utf8(body).map_err(|cause| malformed(&cause))?;
    let mut parser = serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}'));
    let Object(value) = serde_path_to_error::deserialize(&mut parser).map_err(|error| {
        let mut refusal = if error.inner().is_data() {
            Refusal::invalid(shortened(error.inner()), help)
        } else {
            malformed(error.inner())
        };
        let path = shortened(error.path());
        refusal.field = (!path.ends_with(['.', '?'])).then_some(path);
        refusal
    })?;
    parser.end().map_err(|cause| malformed(&cause))?;
    Ok(value)
}

/// The parser quotes what it did not expect, however long that is.
fn shortened(text: impl ToString) -> String {
    const KEPT: usize = 120;
    let chars = Vec::from_iter(text.to_string().chars());
    if chars.len() <= 2 * KEPT {
        return String::from_iter(chars);
    }
    let (start, end) = (&chars[..KEPT], &chars[chars.len() - KEPT..]);
    start.iter().chain(&['…']).chain(end).collect()
}

/// A struct that must come as an object. By itself, serde would also take a list of its values.
pub(super) struct Object<T>(pub(super) T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Fields<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Fields<T> {
            type Value = T;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
                T::deserialize(MapAccessDeserializer::new(map))
            }
        }

        deserializer.deserialize_map(Fields(PhantomData)).map(Self)
    }
}

/// A line, which may also come as a list of its words.
pub(super) struct Words(pub(super) String);

impl<'de> Deserialize<'de> for Words {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Line;

        impl<'de> Visitor<'de> for Line {
            type Value = String;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a string, or a list of strings")
            }

            fn visit_str<E>(self, line: &str) -> Result<String, E> {
                Ok(line.to_owned())
            }

            fn visit_seq<A: SeqAccess<'de>>(self, words: A) -> Result<String, A::Error> {
                Ok(Vec::<String>::deserialize(SeqAccessDeserializer::new(words))?.join(" "))
            }
        }

        deserializer.deserialize_any(Line).map(Self)
    }
}
