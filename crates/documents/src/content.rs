//! The text of a segment of XLIFF or TMX, in which each inline element stands as a short tag.

use crate::xml::{Node, Shape, end_of};

#[derive(Default)]
pub struct Content {
    pub text: String,
    /// Each tag as it stands in the text, and as it stands in the file.
    pub(crate) tags: Vec<(String, String)>,
    /// Whether any text is left outside the tags.
    pub has_words: bool,
    /// Each node of that text, and the byte of `text` at which it starts.
    pub(crate) starts: Vec<(usize, usize)>,
}

impl Content {
    /// For correcting: all that must not change is one tag, and so comes back as it was.
    pub fn of(nodes: &[Node]) -> Self {
        Self::read(nodes, true)
    }

    /// For learning: as it reads once its tracked changes are accepted.
    pub fn accepted(nodes: &[Node]) -> String {
        Self::read(nodes, false).text
    }

    fn read(nodes: &[Node], shows_revisions: bool) -> Self {
        let mut content = Self::default();
        // For each open element, whether its tags are left out.
        let (mut at, mut hidden) = (0, Vec::new());
        while let Some(node) = nodes.get(at) {
            let last = end_of_fixed(nodes, at);
            let is_hidden = match node.shape {
                Shape::End => hidden.pop().unwrap_or_default(),
                _ => !shows_revisions && is_revision(node),
            };
            let id = ["id", "i", "x", "mid", "startRef"].iter();
            let id = id.filter_map(|name| node.attribute(name)).next();
            let id = id.map(|id| format!(" id=\"{}\"", id.replace(['<', '>', '"'], "_")));
            let (name, id) = (&node.value, id.unwrap_or_default());
            let shown = match node.shape {
                Shape::Text => name.clone(),
                Shape::Start if last.is_none() => {
                    hidden.push(is_hidden);
                    format!("<{name}{id}>")
                }
                Shape::Start | Shape::Empty => format!("<{name}{id}/>"),
                Shape::End => format!("</{name}>"),
                Shape::Other => "<comment/>".to_owned(),
            };
            let last = last.unwrap_or(at);
            if node.shape == Shape::Text {
                content.starts.push((at, content.text.len()));
            }
            if !is_hidden {
                content.text.push_str(&shown);
            }
            if node.shape == Shape::Text {
                content.has_words |= !shown.trim().is_empty();
            } else {
                let raw = nodes[at..=last].iter().map(|node| node.raw.as_str());
                content.tags.push((shown, raw.collect()));
            }
            at = last + 1;
        }
        content
    }
}

/// The last node of what starts here, if that is code, deleted, or not to be translated.
fn end_of_fixed(nodes: &[Node], at: usize) -> Option<usize> {
    let node = &nodes[at];
    if starts_fixed_range(node) {
        // Without an end among its siblings, the range takes all the rest of them.
        let mut last = at;
        while nodes.get(last + 1).is_some_and(|it| it.shape != Shape::End) {
            last = end_of(nodes, last + 1);
            if ends_range(&nodes[last], node) {
                break;
            }
        }
        return Some(last);
    }
    let mut code = ["ph", "bpt", "ept", "it", "ut"].into_iter();
    let is_fixed = code.any(|name| node.opens(name)) || is_protected(node) || is_deleted(node);
    (node.shape == Shape::Start && is_fixed).then(|| end_of(nodes, at))
}

/// XLIFF 2's `<sm translate="no"/>`, which holds until its `<em/>`.
pub(crate) fn starts_fixed_range(node: &Node) -> bool {
    node.shape == Shape::Empty && node.value == "sm" && is_protected(node)
}

pub(crate) fn ends_range(node: &Node, start: &Node) -> bool {
    node.value == "em" && node.attribute("startRef") == start.attribute("id")
}

fn is_protected(node: &Node) -> bool {
    let kind = node.attribute("mtype").unwrap_or_default();
    let is_locked = kind == "protected" || kind.ends_with("-locked");
    is_locked || node.is_translatable() == Some(false)
}

/// As Trados and memoQ mark a tracked deletion.
fn is_deleted(node: &Node) -> bool {
    let kind = node.attribute("mtype").unwrap_or_default();
    kind.ends_with("deleted") || node.attribute("tctype") == Some("del")
}

fn is_revision(node: &Node) -> bool {
    let kind = node.attribute("mtype").unwrap_or_default();
    let is_added = kind.ends_with("added") || kind.ends_with("comment");
    is_deleted(node) || is_added || node.attribute("tctype").is_some()
}
