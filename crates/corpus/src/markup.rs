//! Moses' markup for a translation that the user demands.

use std::ops::Range;

use postedit_files::quote;

use crate::text::is_space;
use crate::{Fault, Form, Segment, nfc};

const HELP: &str = r#"write <n translation="a||b" prob="0.7||0.3">source words</n>"#;

/// A line with its `<n translation="a||b" prob="0.7||0.3">words</n>` elements taken out.
///
/// As in Moses, the element may have any name, and entities are not decoded: a quotation mark in
/// a value is written `\"`. Other tags, and any other `<`, stay text.
///
/// ```
/// # use postedit_corpus::{Form, Markup};
/// let line = r#"Open the <n translation="Ebene||Schicht">layer</n>."#;
/// let markup = Markup::parse(line, Form::Raw)?;
/// assert_eq!(markup.text, "Open the layer.");
/// assert_eq!(markup.spans[0].tokens, 2..3);
/// assert_eq!(markup.spans[0].options[1].text, "Schicht");
/// # Ok::<(), postedit_corpus::Fault>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Markup {
    /// The line without the markup.
    pub text: String,
    /// The marked spans, in order. None is empty, and none overlap.
    pub spans: Vec<MarkedSpan>,
}

/// Some tokens, and the translations offered for them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MarkedSpan {
    /// Indices of the tokens of `Segment::new(&markup.text, form)`.
    pub tokens: Range<usize>,
    /// At least one, in the user's order.
    pub options: Vec<Translation>,
}

/// One translation of a marked span.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Translation {
    /// One or more words, in the form of the line and in NFC.
    pub text: String,
    /// Above 0 and at most 1; 1 if none is given.
    pub probability: f64,
}

impl Markup {
    /// Parses one line. [`Fault::at`] places a fault in its file.
    pub fn parse(line: &str, form: Form) -> Result<Self, Fault> {
        let mut text = String::new();
        // Until the tokens are known, these hold bytes of `text`.
        let mut spans = Vec::new();
        let mut open: Option<(&str, usize, Vec<Translation>)> = None;
        let mut rest = line;
        while let Some(at) = rest.find('<') {
            text.push_str(&rest[..at]);
            rest = &rest[at + 1..];
            let is_end = rest.starts_with('/');
            let (name, after) = split_name(&rest[usize::from(is_end)..]);
            let ended = after.trim_start().strip_prefix('>').filter(|_| is_end);
            if let Some(after) = ended
                && let Some((_, start, options)) = open.take_if(|(open, ..)| *open == name)
            {
                let tokens = start..text.len();
                spans.push(MarkedSpan { tokens, options });
                rest = after;
            } else if ended.is_some() && name == "n" {
                return Err(Fault::new("</n> closes nothing", HELP));
            } else if !is_end && is_guidance(name, after)? {
                if open.is_some() {
                    let problem = "a marked span starts inside another";
                    return Err(Fault::new(problem, "close each span before the next"));
                }
                let options;
                (options, rest) = read_start_tag(after)?;
                open = Some((name, text.len(), options));
            } else {
                text.push('<');
                continue;
            }
            let is_tight = |c: char| !is_space(c);
            if form == Form::Tokenized && text.ends_with(is_tight) && rest.starts_with(is_tight) {
                text.push(' ');
            }
        }
        if let Some((name, ..)) = open {
            return Err(Fault::new(format!("<{name}> is never closed"), HELP));
        }
        text.push_str(rest);
        let segment = Segment::new(&text, form);
        for span in &mut spans {
            span.tokens = tokens_within(&segment, span.tokens.clone())?;
        }
        Ok(Self { text, spans })
    }
}

fn split_name(text: &str) -> (&str, &str) {
    let is_name = |c: char| c.is_ascii_alphanumeric() || "_-:".contains(c);
    text.split_at(text.find(|c| !is_name(c)).unwrap_or(text.len()))
}

/// Whether a tag is meant as guidance, even if it is written wrongly.
fn is_guidance(name: &str, after: &str) -> Result<bool, Fault> {
    let inside = after.split(['<', '>']).next().unwrap_or_default();
    let is_closed = after[inside.len()..].starts_with('>');
    if matches!(name, "wall" | "zone") && is_closed {
        let problem = format!("Moses' <{name}> is not supported");
        return Err(Fault::new(
            problem,
            "remove it; only translations can be marked",
        ));
    }
    let has_translation = inside.contains("translation=") || inside.contains("translation =");
    let is_n = name == "n" && ((is_closed && inside.is_empty()) || inside.contains('='));
    Ok(is_n || (!name.is_empty() && has_translation))
}

/// Reads attributes up to the `>`, and gives what follows it.
fn read_start_tag(mut rest: &str) -> Result<(Vec<Translation>, &str), Fault> {
    let (mut translation, mut prob) = (None, None);
    loop {
        rest = rest.trim_start();
        if let Some(after) = rest.strip_prefix('>') {
            let missing = || Fault::new("the tag has no `translation`", HELP);
            return Ok((options(translation.ok_or_else(missing)?, prob)?, after));
        }
        let broken = || Fault::new(format!("the tag is broken at {}", quote(rest)), HELP);
        let (name, after) = split_name(rest);
        let after = after.trim_start().strip_prefix('=').ok_or_else(broken)?;
        let (value, after) = read_quoted(after.trim_start()).ok_or_else(broken)?;
        let slot = match name {
            "translation" => &mut translation,
            "prob" => &mut prob,
            _ => {
                return Err(Fault::new(
                    format!("unknown attribute {}", quote(name)),
                    HELP,
                ));
            }
        };
        if slot.replace(value).is_some() {
            return Err(Fault::new(format!("`{name}` is given twice"), HELP));
        }
        rest = after;
    }
}

fn read_quoted(text: &str) -> Option<(String, &str)> {
    let mark = text.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    let body = &text[1..];
    let mut ends = body.match_indices(mark).map(|(at, _)| at);
    let end = ends.find(|&at| !body[..at].ends_with('\\'))?;
    let value = body[..end].replace(&format!("\\{mark}"), &mark.to_string());
    Some((value, &body[end + 1..]))
}

fn options(translation: String, prob: Option<String>) -> Result<Vec<Translation>, Fault> {
    let texts: Vec<_> = translation.split("||").collect();
    let probabilities: Vec<_> = match &prob {
        Some(prob) => prob.split("||").collect(),
        None => vec!["1"; texts.len()],
    };
    if probabilities.len() != texts.len() {
        let (texts, probabilities) = (texts.len(), probabilities.len());
        let problem = format!("{texts} translations have {probabilities} probabilities");
        return Err(Fault::new(problem, HELP));
    }
    let option = |(text, prob): (&str, &str)| {
        let text = nfc(text.trim_matches(is_space)).into_owned();
        if text.is_empty() {
            return Err(Fault::new("a translation is empty", HELP));
        }
        match prob.trim().parse() {
            Ok(probability) if probability > 0.0 && probability <= 1.0 => {
                Ok(Translation { text, probability })
            }
            _ => {
                let problem = format!("{} is not a probability", quote(prob));
                Err(Fault::new(problem, "give a number above 0 and at most 1"))
            }
        }
    };
    texts.into_iter().zip(probabilities).map(option).collect()
}

fn tokens_within(segment: &Segment, bytes: Range<usize>) -> Result<Range<usize>, Fault> {
    let tokens = segment.tokens();
    let first = tokens.partition_point(|token| token.span().end <= bytes.start);
    let end = tokens.partition_point(|token| token.start < bytes.end);
    if first >= end || bytes.is_empty() {
        return Err(Fault::new("a marked span has no words", HELP));
    }
    // An abbreviation's stop may well be left outside.
    let last = &tokens[end - 1];
    let stop = usize::from(last.text.ends_with('.'));
    if tokens[first].start < bytes.start || last.span().end > bytes.end + stop {
        let problem = format!("the span {} cuts a word", quote(&segment.text()[bytes]));
        return Err(Fault::new(problem, "mark whole words"));
    }
    Ok(first..end)
}
