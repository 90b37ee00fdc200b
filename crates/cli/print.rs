//! Writing to the two standard streams without `println!`, which panics when a pipe closes.

use std::fmt::{Arguments, Display};
use std::io::{Write, stderr};
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use console::style;
use postedit_pipeline::corpus::Output;
use postedit_server::LogFormat;

static IS_JSON: AtomicBool = AtomicBool::new(false);

/// Writes text to standard output, with its control characters [`shown`].
pub(crate) fn text(text: impl Display) -> Result<()> {
    coloured(shown(&text.to_string()))
}

/// Writes text whose escape codes are our own.
pub(crate) fn coloured(text: String) -> Result<()> {
    Ok(Output::save("-", text)?)
}

/// Names, keys and manifests come from strangers, and must not steer the terminal. The escapes are
/// JSON's, so JSON stays valid.
pub(crate) fn shown(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        let reorders = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        match reorders || (c.is_control() && !matches!(c, '\n' | '\t')) {
            true => shown.push_str(&format!("\\u{:04x}", u32::from(c))),
            false => shown.push(c),
        }
    }
    shown
}

pub(crate) fn json(value: &impl serde::Serialize) -> Result<()> {
    text(serde_json::to_string_pretty(value)? + "\n")
}

/// Writes lines, and sends them on at once to whoever may be waiting for them.
pub(crate) fn lines(output: &mut Output, lines: Vec<String>) -> Result<()> {
    lines.iter().try_for_each(|line| output.line(line))?;
    Ok(output.flush().map_err(|cause| output.error(cause))?)
}

/// One line of JSON Lines. JSON allows these three characters in a string, but many readers of
/// lines would split at them.
pub(crate) fn json_line(value: &impl serde::Serialize) -> Result<String> {
    let mut line = serde_json::to_string(value)?;
    for separator in ['\u{85}', '\u{2028}', '\u{2029}'] {
        if line.contains(separator) {
            line = line.replace(separator, &format!("\\u{:04x}", separator as u32));
        }
    }
    Ok(line)
}

/// From now on, all that goes to standard error is written in this way.
pub(crate) fn set_log_format(format: LogFormat) {
    IS_JSON.store(format == LogFormat::Json, Ordering::Relaxed);
}

pub(crate) fn note(line: Arguments) {
    note_after("", line);
}

pub(crate) fn error(error: &anyhow::Error) {
    if IS_JSON.load(Ordering::Relaxed) {
        return json_note(true, format_args!("{error}"));
    }
    let heading = style("error:").for_stderr().red().bold();
    note_after(heading, format_args!(" {error}"));
}

pub(crate) fn note_after(heading: impl Display, line: Arguments) {
    match IS_JSON.load(Ordering::Relaxed) {
        true => json_note(false, line),
        false => write_note(heading, line),
    }
}

/// Writes a line that has its format already.
pub(crate) fn log(line: Arguments) {
    write_note("", line);
}

fn json_note(is_error: bool, message: Arguments) {
    let line = LogFormat::Json.line(is_error, message, serde_json::Value::Null);
    log(format_args!("{line}"));
}

/// A log that has gone away must not stop a training, so failure is ignored.
fn write_note(heading: impl Display, line: Arguments) {
    let line = shown(&line.to_string());
    let _ = stderr().write_all(format!("{heading}{line}\n").as_bytes());
}
