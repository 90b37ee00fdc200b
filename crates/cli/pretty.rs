//! An estimate laid out for the eye.

use console::{colors_enabled, style};
use postedit_pipeline::{Estimate, Severity};

/// The score, then the MT with its error spans in colour: yellow if minor, red if major. Where
/// there are no colours, they are in brackets.
pub(crate) fn line(mt: &str, estimate: &Estimate) -> String {
    let letters: Vec<char> = printable(mt).chars().collect();
    let (mut line, mut done) = (
        format!("{}  ", style(format!("{:.2}", estimate.hter)).dim()),
        0,
    );
    for span in estimate.spans.iter().flatten() {
        let words = String::from_iter(&letters[span.start..span.end]);
        line.extend(&letters[done..span.start]);
        line += &match span.severity {
            _ if !colors_enabled() => format!("[{words}]"),
            Severity::Major => style(words).red().bold().to_string(),
            _ => style(words).yellow().to_string(),
        };
        done = span.end;
    }
    line.extend(&letters[done..]);
    line
}

/// Users' text must not steer the terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
