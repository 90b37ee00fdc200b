//! XLIFF 1.2 and 2, as a stream of units.

mod empty;
mod notes;
mod parts;
mod spelling;
mod status;

use std::iter;
use std::ops::Range;

use postedit_files::{Encoding, Result};

use self::parts::{Parts, child};
use self::spelling::{Spelling, to_xml};
use crate::content::Content;
use crate::passage::{Passage, Passages, Segment, Status, Text};
use crate::xml::{Node, Shape, Xml, raw, set_attribute};
use crate::{Assessment, UnitId};

/// If it `fills`, a source that has no target is given an empty one.
pub(crate) fn passages(xml: Xml, fills: bool) -> Passages {
    let mut walk = Walk {
        xml,
        fills,
        outer: Vec::new(),
        original: None,
    };
    Box::new(iter::from_fn(move || walk.next().transpose()))
}

struct Walk {
    xml: Xml,
    fills: bool,
    /// Of each open element; its descendants inherit it.
    outer: Vec<Status>,
    /// The name of the open `<file>`.
    original: Option<String>,
}

impl Walk {
    fn next(&mut self) -> Result<Option<Box<dyn Passage>>> {
        let Some(node) = self.xml.next_node()? else {
            return Ok(None);
        };
        let outer = self.outer.last().copied().unwrap_or_default();
        let names = ["trans-unit", "unit", "segment"];
        if names.iter().any(|name| node.opens(name)) {
            let nodes = self.xml.element(node)?;
            let unchanged = Some(raw(&nodes));
            let mut nodes = notes::remove(nodes);
            if self.fills {
                nodes = empty::add_targets(nodes);
            }
            return Ok(Some(Box::new(Unit {
                segments: parts::segments(&nodes, outer),
                nodes,
                unchanged,
                notes: Vec::new(),
                confirmed: 0,
                original: self.original.clone(),
                encoding: self.xml.encoding,
            })));
        }
        if node.opens("file") {
            let name = node.attribute("original").or(node.attribute("id"));
            self.original = name.map(str::to_owned);
        }
        match node.shape {
            Shape::Start => self.outer.push(outer.within(&node)),
            Shape::End => drop(self.outer.pop()),
            _ => {}
        }
        Ok(Some(Box::new(node.raw)))
    }
}

/// It is changed by changing how its nodes are written, so that their places stay.
struct Unit {
    nodes: Vec<Node>,
    segments: Vec<Parts>,
    /// As it was read, until it changes.
    unchanged: Option<String>,
    /// The elements that assessments add to it.
    notes: Vec<String>,
    /// How many of its segments have been confirmed.
    confirmed: usize,
    original: Option<String>,
    encoding: Encoding,
}

impl Unit {
    fn is_version_2(&self) -> bool {
        self.nodes[0].value == "unit"
    }

    fn write(&mut self, target: Range<usize>, xml: &str) {
        self.nodes[target.start - 1].raw += xml;
        self.nodes[target].iter_mut().for_each(|it| it.raw.clear());
    }
}

impl Passage for Unit {
    fn segments(&self) -> Vec<Segment> {
        let text = |part: &Range<usize>| {
            let content = Content::of(&self.nodes[part.clone()]);
            Text {
                shown: content.text,
                accepted: Content::accepted(&self.nodes[part.clone()]),
                has_words: content.has_words,
            }
        };
        let segment = |parts: &Parts| Segment {
            line: self.nodes[parts.target.start].line,
            id: UnitId {
                original: self.original.clone(),
                context: None,
                unit: self.nodes[0].attribute("id").unwrap_or_default().to_owned(),
                segment: Some(parts.id.clone()).filter(|id| !id.is_empty()),
            },
            source: text(&parts.source),
            target: text(&parts.target),
            proposal: parts.proposal.as_ref().map(|it| text(it).accepted),
            status: parts.status,
        };
        self.segments.iter().map(segment).collect()
    }

    fn set_target(&mut self, index: usize, text: &str) -> bool {
        let Parts { source, target, .. } = &self.segments[index];
        let target = target.clone();
        // An empty target takes its inline tags from the source.
        let old = &self.nodes[target.clone()];
        let is_empty = Content::of(old).text.trim().is_empty();
        let pattern = if is_empty {
            &self.nodes[source.clone()]
        } else {
            old
        };
        let spelling = Spelling::of(pattern, self.encoding);
        let Some(xml) = to_xml(text, Content::of(pattern).tags, &spelling) else {
            return false;
        };
        // In XLIFF 1.2 all the sentences of a unit share one target.
        let around = match self.is_version_2() {
            true => target.start - 2..target.end + 1,
            false => 0..self.nodes.len(),
        };
        for node in &mut self.nodes[around] {
            if let Some(filled) = node.filled.take() {
                node.raw = filled;
            }
        }
        self.write(target, &xml);
        self.unchanged = None;
        true
    }

    fn assess(&mut self, index: usize, assessment: &Assessment) {
        self.add_assessment(index, assessment);
        self.unchanged = None;
    }

    fn confirm(&mut self, index: usize) {
        let (Parts { id, target, .. }, nodes) = (&self.segments[index], &self.nodes);
        let is_open =
            |it: &&Parts| !(it.status.is_confirmed || it.status.is_locked || it.status.is_excluded);
        self.confirmed += 1;
        let with_state = match self.is_version_2() {
            true => nodes[..target.start]
                .iter()
                .rposition(|it| it.opens("segment")),
            false => child(nodes, 0, "target")
                .filter(|_| self.confirmed >= self.segments.iter().filter(is_open).count()),
        };
        // Trados reads only its own description of each sentence.
        let is_own = |it: &Node| {
            it.value == "seg" && it.attribute("conf").is_some() && it.attribute("id") == Some(id)
        };
        let described = nodes.iter().position(is_own);
        for (at, name, value) in [
            (with_state, "state", "translated"),
            (described, "conf", "Translated"),
        ] {
            // A higher state is not taken back.
            if let Some(at) = at.filter(|_| !self.segments[index].status.is_confirmed) {
                set_attribute(&mut self.nodes[at].raw, name, value);
                self.unchanged = None;
            }
        }
    }

    fn into_text(mut self: Box<Self>) -> String {
        self.unchanged.take().unwrap_or_else(|| {
            self.place_notes();
            raw(&self.nodes)
        })
    }
}
