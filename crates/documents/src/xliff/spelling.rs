//! A segment's text as XML again.

use std::collections::{HashMap, VecDeque};
use std::fmt::Write as _;

use postedit_files::Encoding;

use crate::xml::{Node, Shape};

/// Escapes the text and puts the real tags back; `None` unless each is used once and they nest.
pub(super) fn to_xml(
    text: &str,
    tags: Vec<(String, String)>,
    spelling: &Spelling,
) -> Option<String> {
    let mut unused = HashMap::<String, VecDeque<String>>::new();
    for (shown, raw) in tags {
        unused.entry(shown).or_default().push_back(raw);
    }
    let (mut xml, mut open, mut done) = (String::new(), Vec::new(), 0);
    for (start, _) in text.match_indices('<') {
        let length = text[start + 1..].find(['<', '>']).map_or(0, |at| at + 2);
        let shown = &text[start..start + length];
        let Some(raws) = unused.get_mut(shown) else {
            continue;
        };
        let raw = raws.pop_front()?;
        // Names as written, since two prefixes can share a local name.
        let mut parts = raw.split(['<', '/', '>', ' ', '\t', '\r', '\n']);
        let name = parts.find(|part| !part.is_empty()).unwrap_or_default();
        if shown.starts_with("</") {
            open.pop().filter(|last| last == name)?;
        } else if !shown.ends_with("/>") {
            open.push(name.to_owned());
        }
        spelling.write(&text[done..start], &mut xml)?;
        xml.push_str(&raw);
        done = start + length;
    }
    spelling.write(&text[done..], &mut xml)?;
    (unused.values().all(VecDeque::is_empty) && open.is_empty()).then_some(xml)
}

/// How the old target wrote its text, which the new one follows.
pub(super) struct Spelling<'a> {
    is_cdata: bool,
    is_unicode: bool,
    /// The characters that it wrote as references, and its line ending.
    written: HashMap<char, &'a str>,
}

impl<'a> Spelling<'a> {
    pub(super) fn of(nodes: &'a [Node], encoding: Encoding) -> Self {
        let texts = nodes.iter().filter(|node| node.shape == Shape::Text);
        let (mut written, mut lengths) = (HashMap::new(), [0, 0]);
        for node in texts.clone().filter(|node| node.raw.starts_with('&')) {
            written.extend(
                node.value
                    .parse()
                    .ok()
                    .map(|c: char| (c, node.raw.as_str())),
            );
        }
        for node in texts.filter(|node| !node.raw.starts_with('&')) {
            let is_cdata = node.raw.starts_with("<![CDATA[");
            lengths[usize::from(is_cdata)] += node.value.trim().len();
            if !is_cdata {
                written.retain(|&c, _| !node.value.contains(c));
            }
            if node.raw.contains("\r\n") {
                written.insert('\n', "\r\n");
            }
        }
        Self {
            is_cdata: lengths[1] > lengths[0],
            is_unicode: encoding.is_unicode(),
            written,
        }
    }

    /// `None` for a character that XML cannot hold.
    fn write(&self, text: &str, xml: &mut String) -> Option<()> {
        let mut is_open = false;
        for c in text.chars() {
            if matches!(c, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}')
            {
                return None;
            }
            let is_literal = c != '\r' && (c.is_ascii() || self.is_unicode);
            let fits = self.is_cdata && is_literal && !(c == '>' && xml.ends_with("]]"));
            if fits != is_open {
                xml.push_str(if fits { "<![CDATA[" } else { "]]>" });
                is_open = fits;
            }
            match (c, self.written.get(&c)) {
                (_, Some(written)) if !is_open || *written == "\r\n" => xml.push_str(written),
                _ if is_open => xml.push(c),
                ('&', _) => xml.push_str("&amp;"),
                ('<', _) => xml.push_str("&lt;"),
                ('>', _) => xml.push_str("&gt;"),
                _ if is_literal => xml.push(c),
                _ => write!(xml, "&#{};", u32::from(c)).ok()?,
            }
        }
        if is_open {
            xml.push_str("]]>");
        }
        Some(())
    }
}
