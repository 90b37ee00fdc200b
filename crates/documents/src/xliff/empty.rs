//! Targets that are missing or empty. What is added here is written only if they are filled.

use super::parts::{child, sentences};
use crate::xml::{Node, Shape, children, end_of, indent, inside, set_attribute};

const NEEDS_REVIEW: &str = "needs-review-translation";

/// The same unit, in which each segment has a target with a start tag and an end tag.
pub(super) fn add_targets(nodes: Vec<Node>) -> Vec<Node> {
    let mut nodes = Vec::from_iter(nodes.into_iter().flat_map(with_both_tags));
    if nodes[0].value == "unit" {
        for segment in children(&nodes, 0, "segment").into_iter().rev() {
            add_target(&mut nodes, segment);
        }
    } else if let Some(target) = add_target(&mut nodes, 0) {
        ask_for_review(&mut nodes[target]);
        add_sentences(&mut nodes, target);
    }
    nodes
}

fn with_both_tags(mut node: Node) -> Vec<Node> {
    let is_sentence = node.value == "mrk" && node.attribute("mtype") == Some("seg");
    if node.shape != Shape::Empty || !(is_sentence || node.value == "target") {
        return vec![node];
    }
    let end = format!("</{}{}>", node.prefix(), node.value);
    let end = Node::added(Shape::End, &node.value, end, node.line);
    node.shape = Shape::Start;
    node.filled = Some(format!("{}>", node.raw.trim_end_matches("/>").trim_end()));
    vec![node, end]
}

/// The place of the target in `nodes[parent]`, which is added if there is none.
fn add_target(nodes: &mut Vec<Node>, parent: usize) -> Option<usize> {
    if let Some(target) = child(nodes, parent, "target") {
        return Some(target);
    }
    let source = child(nodes, parent, "seg-source").or(child(nodes, parent, "source"))?;
    let (prefix, line) = (nodes[source].prefix(), nodes[source].line);
    let added = [
        Node::added(Shape::Other, "", indent(nodes, source).to_owned(), line),
        Node::added(Shape::Start, "target", format!("<{prefix}target>"), line),
        Node::added(Shape::End, "target", format!("</{prefix}target>"), line),
    ];
    let at = end_of(nodes, source) + 1;
    nodes.splice(at..at, added);
    Some(at + 1)
}

/// Without a state, XLIFF 1.2's tools would take the MT for a finished translation.
fn ask_for_review(target: &mut Node) {
    let mut tag = target.filled.take().unwrap_or_else(|| target.raw.clone());
    set_attribute(&mut tag, "state", NEEDS_REVIEW);
    target.filled = Some(tag);
}

/// Gives a blank target all that its `<seg-source>` has outside the sentences.
fn add_sentences(nodes: &mut Vec<Node>, target: usize) {
    let is_space = |node: &Node| node.shape == Shape::Text && node.value.trim().is_empty();
    let is_blank = nodes[inside(nodes, target)].iter().all(is_space);
    let Some(source) = child(nodes, 0, "seg-source").filter(|_| is_blank) else {
        return;
    };
    let texts = sentences(nodes, source).into_iter();
    let texts = Vec::from_iter(texts.map(|at| inside(nodes, at)));
    if texts.is_empty() {
        return;
    }
    let frame = inside(nodes, source).filter(|at| !texts.iter().any(|text| text.contains(at)));
    let frame = Vec::from_iter(frame.map(|at| {
        let mut node = nodes[at].clone();
        let raw = std::mem::take(&mut node.raw);
        node.filled.get_or_insert(raw);
        node
    }));
    nodes.splice(target + 1..target + 1, frame);
}
