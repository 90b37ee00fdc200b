//! The lines of the log, for people or for programs. None holds users' text.

use std::fmt::Arguments;
use std::time::SystemTime;

use serde_json::{Value, json};

/// How the log is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LogFormat {
    /// The message alone.
    #[default]
    Text,
    /// An object with `time`, `level` and `message`, and whatever else is known.
    Json,
}

impl LogFormat {
    /// One line. `details` is an object, whose nulls are left out.
    pub fn line(self, is_error: bool, message: Arguments, details: Value) -> String {
        if self == Self::Text {
            return message.to_string();
        }
        let mut line = json!({
            "time": humantime::format_rfc3339_millis(SystemTime::now()).to_string(),
            "level": if is_error { "error" } else { "info" },
            "message": message.to_string(),
        });
        for (name, value) in details.as_object().into_iter().flatten() {
            if !value.is_null() {
                line[name] = value.clone();
            }
        }
        line.to_string()
    }
}
