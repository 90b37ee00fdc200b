//! Assessments in XLIFF. Every tool shows a `<note>`. For programs, XLIFF 2 has the marks of ITS
//! within the target; XLIFF 1.2 has none that tools agree on, so there an `<alt-trans>` bears them.

use std::ops::Range;

use super::Unit;
use super::parts::child;
use super::spelling::{Spelling, to_xml};
use crate::assessment::{AUTHOR, Assessment, severity};
use crate::content::Content;
use crate::xml::{Node, Shape, end_of, indent};

const ITS: &str = r#"type="its:generic" xmlns:its="http://www.w3.org/2005/11/its""#;

impl Unit {
    pub(super) fn add_assessment(&mut self, index: usize, assessment: &Assessment) {
        let (parts, prefix) = (&self.segments[index], self.nodes[0].prefix().to_owned());
        let target = &self.nodes[parts.target.clone()];
        let content = Content::of(target);
        let escaped = |text: &str| {
            to_xml(text, Vec::new(), &Spelling::of(&[], self.encoding)).unwrap_or_default()
        };
        let mut summary = escaped(&assessment.summary(&content.text));
        if self.segments.len() > 1 {
            summary = format!("Segment {}: {summary}", escaped(&parts.id));
        }
        let note = |about: &str| format!("<{prefix}note {about}>{summary}</{prefix}note>");
        let end = format!("</{prefix}mrk>");

        if !self.is_version_2() {
            let start =
                |is_major| format!(r#"<{prefix}mrk mtype="x-{AUTHOR}-{}">"#, severity(is_major));
            let marked = marked(target, &content, &assessment.spans, start, &end);
            let mut about = format!(r#"origin="{AUTHOR}""#);
            if let Some(confidence) = assessment.confidence {
                about += &format!(r#" match-quality="{:.0}""#, 100.0 * confidence);
            }
            if !parts.id.is_empty() {
                about += &format!(r#" mid="{}""#, escaped(&parts.id).replace('"', "&quot;"));
            }
            self.notes
                .push(note(&format!(r#"from="{AUTHOR}" annotates="target""#)));
            self.notes.push(format!(
                "<{prefix}alt-trans {about}><{prefix}target>{marked}</{prefix}target></{prefix}alt-trans>"
            ));
            return;
        }
        let mut marks = 0;
        let mut start = |about: String| {
            marks += 1;
            format!(
                r#"<{prefix}mrk id="{AUTHOR}-{}-{marks}" {ITS} {about}>"#,
                index + 1
            )
        };
        let whole = assessment.confidence.map(|confidence| {
            start(format!(
                r#"its:mtConfidence="{confidence:.2}" its:annotatorsRef="mt-confidence|{AUTHOR}""#
            ))
        });
        let issue = |is_major| {
            let (name, weight) = (severity(is_major), if is_major { 100 } else { 20 });
            start(format!(
                r#"its:locQualityIssueComment="{name}" its:locQualityIssueSeverity="{weight}""#
            ))
        };
        let mut marked = marked(target, &content, &assessment.spans, issue, &end);
        if let Some(whole) = whole {
            marked = [whole, marked, end].concat();
        }
        self.notes
            .push(note(&format!(r#"category="{AUTHOR}" appliesTo="target""#)));
        self.write(parts.target.clone(), &marked);
    }

    /// Puts them where the schema wants them, lined up with their siblings.
    pub(super) fn place_notes(&mut self) {
        let nodes = &self.nodes;
        let lined_up =
            |indent: &str| String::from_iter(self.notes.iter().flat_map(|it| [indent, it]));
        let first = |names: &[&str]| names.iter().filter_map(|name| child(nodes, 0, name)).min();
        let (after, xml) = if self.notes.is_empty() {
            return;
        } else if !self.is_version_2() {
            let target = first(&["target"]).unwrap_or_default();
            (end_of(nodes, target), lined_up(indent(nodes, target)))
        } else if let Some(notes) = first(&["notes"]) {
            let end = end_of(nodes, notes);
            let last = end - 1 - usize::from(!indent(nodes, end).is_empty());
            (last, lined_up(indent(nodes, notes + 2)))
        } else {
            let next = first(&["originalData", "segment", "ignorable"]).unwrap_or(1);
            let (prefix, indent) = (nodes[0].prefix(), indent(nodes, next));
            let notes = format!("<{prefix}notes>{}</{prefix}notes>{indent}", lined_up(""));
            (next - 1, notes)
        };
        self.nodes[after].raw += &xml;
    }
}

/// A target as it is written, with marks around the text of each span. A mark ends before an inline
/// tag and another starts after it, so that all elements nest.
fn marked(
    nodes: &[Node],
    content: &Content,
    spans: &[(Range<usize>, bool)],
    mut start: impl FnMut(bool) -> String,
    end: &str,
) -> String {
    let mut open = None;
    let mut tags_before = |span: Option<usize>| {
        let mut tags = String::new();
        if span != open {
            tags.extend(open.map(|_| end));
            tags.extend(span.map(|span| start(spans[span].1)));
            open = span;
        }
        tags
    };
    let (mut xml, mut texts) = (String::new(), content.starts.iter().peekable());
    // How far the content's text has been counted, in bytes and in code points.
    let (mut bytes, mut offset) = (0, 0);
    for (at, node) in nodes.iter().enumerate() {
        let Some(&(_, first)) = texts.next_if(|(text, _)| *text == at) else {
            xml += &(tags_before(None) + &node.raw);
            continue;
        };
        offset += content.text[bytes..first].chars().count();
        bytes = first;
        let cdata = node.raw.strip_prefix("<![CDATA[");
        let cdata = cdata.and_then(|it| it.strip_suffix("]]>"));
        xml.extend(cdata.map(|_| "<![CDATA["));
        for (index, letter) in letters(cdata.unwrap_or(&node.raw), cdata.is_some()).enumerate() {
            let span = spans.iter().position(|it| it.0.contains(&(offset + index)));
            match tags_before(span) {
                tags if cdata.is_some() && !tags.is_empty() => {
                    xml.extend(["]]>", &tags, "<![CDATA["])
                }
                tags => xml += &tags,
            }
            xml += letter;
        }
        xml.extend(cdata.map(|_| "]]>"));
    }
    xml + &tags_before(None)
}

/// How each character of a node of text is written.
fn letters(mut raw: &str, is_cdata: bool) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let length = match raw.chars().next()? {
            '&' if !is_cdata => raw.len(),
            '\r' if raw.starts_with("\r\n") => 2,
            letter => letter.len_utf8(),
        };
        let letter;
        (letter, raw) = raw.split_at(length);
        Some(letter)
    })
}

/// A unit without its assessments, and without the white space that came with them.
pub(super) fn remove(nodes: Vec<Node>) -> Vec<Node> {
    let mut kept: Vec<Node> = Vec::new();
    // For each open element: where it starts among those kept, and whether it has lost a child.
    let mut open: Vec<(usize, bool)> = Vec::new();
    for node in nodes {
        if node.shape == Shape::Start {
            open.push((kept.len(), false));
        }
        let closed = open.pop_if(|_| node.shape == Shape::End);
        let Some((start, has_lost)) = closed.filter(|&(start, _)| start > 0) else {
            kept.push(node);
            continue;
        };
        let by = |name| kept[start].attribute(name) == Some(AUTHOR);
        let is_ours = match &*node.value {
            "note" => by("from") || by("category"),
            "alt-trans" => by("origin"),
            "notes" => has_lost && kept[start + 1..].iter().all(|it| it.shape == Shape::Text),
            _ => false,
        };
        let id = kept[start].attribute("id").unwrap_or_default();
        if is_ours {
            kept.truncate(start - usize::from(!indent(&kept, start).is_empty()));
            if let Some((_, has_lost)) = open.last_mut() {
                *has_lost = true;
            }
        } else if node.value == "mrk" && id.split_once('-').is_some_and(|it| it.0 == AUTHOR) {
            kept.remove(start);
        } else {
            kept.push(node);
        }
    }
    kept
}
