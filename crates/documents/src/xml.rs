//! XML as a stream of nodes that remember how they were written.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use postedit_files::{Decoded, Encoding, Error, Fault, MAX_LINE_BYTES, Result, quote};
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

/// The largest single node. XLIFF may embed the original document as one.
const MAX_NODE_BYTES: usize = 64 << 20;
/// The largest translation unit, with its notes and alternatives.
const MAX_UNIT_BYTES: usize = 4 * MAX_LINE_BYTES;
/// The most elements that may be open at once, and the most nodes before the root.
const MAX_DEPTH: usize = 10_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Start,
    End,
    Empty,
    Text,
    /// A comment, a declaration or a processing instruction.
    Other,
}

#[derive(Clone)]
pub struct Node {
    pub shape: Shape,
    /// An element's name without its prefix, or text with its references resolved.
    pub value: String,
    attributes: Vec<(String, String)>,
    pub raw: String,
    pub line: u64,
    /// How it is written once the empty target that it belongs to has been filled.
    pub(crate) filled: Option<String>,
}

impl Node {
    /// One that the file gets only if its target is filled, and then as `xml`.
    pub(crate) fn added(shape: Shape, name: &str, xml: String, line: u64) -> Self {
        Self {
            shape,
            value: name.to_owned(),
            attributes: Vec::new(),
            raw: String::new(),
            line,
            filled: Some(xml),
        }
    }

    /// The prefix of an element's name, with its colon, if it has one.
    pub(crate) fn prefix(&self) -> &str {
        let tag = self.raw.trim_start_matches(['<', '/']);
        let name = tag.split([' ', '\t', '\r', '\n', '/', '>']).next();
        let name = name.unwrap_or_default();
        &name[..name.find(':').map_or(0, |at| at + 1)]
    }

    pub fn opens(&self, name: &str) -> bool {
        self.shape == Shape::Start && self.value == name
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(key, _)| key == name);
        found.map(|(_, value)| value.as_str())
    }

    /// What its `translate` says. The standard has `no`, but some tools write `false`.
    pub fn is_translatable(&self) -> Option<bool> {
        let value = self.attribute("translate")?.to_ascii_lowercase();
        Some(!matches!(value.trim(), "no" | "false" | "0"))
    }
}

pub struct Xml {
    reader: Reader<Recorder>,
    buffer: Vec<u8>,
    /// Nodes that were read to find the root.
    ahead: VecDeque<Node>,
    position: u64,
    line: u64,
    depth: usize,
    pub(crate) encoding: Encoding,
    pub path: PathBuf,
}

/// Whether text starts as XML does.
pub fn starts_as_xml(head: &[u8]) -> bool {
    let starts: [&[u8]; 6] = [b"<?", b"<!", b"<xl", b"<tmx", b"<martif", b"<tbx"];
    let head = head.trim_ascii_start();
    starts.iter().any(|start| head.starts_with(start))
}

/// The name of the root element, if this start of a file shows that it is one of a CAT tool.
pub fn document_in(head: &[u8]) -> Option<&'static str> {
    let mut reader = Reader::from_reader(head);
    while starts_as_xml(head) {
        match reader.read_event().ok()? {
            Event::Start(tag) => {
                let mut known = ["xliff", "tmx", "martif", "tbx"].into_iter();
                return known.find(|name| *name == tag.local_name().into_inner());
            }
            Event::Text(text) if !text.trim().is_empty() => break,
            Event::Eof | Event::Empty(_) => break,
            _ => {}
        }
    }
    None
}

impl Xml {
    pub fn new(input: Decoded, path: &Path) -> Self {
        let (text, seen) = (input.text, Vec::new());
        Self {
            reader: Reader::from_reader(Recorder { text, seen }),
            buffer: Vec::new(),
            ahead: VecDeque::new(),
            position: 0,
            line: 1,
            depth: 0,
            encoding: input.encoding,
            path: path.to_owned(),
        }
    }

    /// The name of the root element, which is still to come from [`next_node`](Self::next_node).
    pub fn root(&mut self) -> Result<String> {
        while let Some(node) = self.read()? {
            let name =
                matches!(node.shape, Shape::Start | Shape::Empty).then(|| node.value.clone());
            self.ahead.push_back(node);
            if let Some(name) = name {
                return Ok(name);
            }
            let bytes = self.position as usize;
            if self.ahead.len() > MAX_DEPTH || bytes > MAX_NODE_BYTES {
                return Err(self.broken("its first element is not among its first 10,000 nodes"));
            }
        }
        Err(self.broken("it has no elements"))
    }

    pub fn next_node(&mut self) -> Result<Option<Node>> {
        match self.ahead.pop_front() {
            None => self.read(),
            node => Ok(node),
        }
    }

    /// The element that `start`, the node last read, opens: all its nodes with both tags.
    pub fn element(&mut self, start: Node) -> Result<Vec<Node>> {
        let (depth, mut bytes) = (self.depth, 0);
        let mut nodes = vec![start];
        while self.depth >= depth
            && let Some(node) = self.read()?
        {
            bytes += node.raw.len();
            if bytes > MAX_UNIT_BYTES {
                let problem = "the unit is larger than the limit of 4 MiB";
                let fault = Fault::new(problem, "segment the text before exporting it");
                return Err(fault.at(&self.path, nodes[0].line));
            }
            nodes.push(node);
        }
        Ok(nodes)
    }

    fn read(&mut self) -> Result<Option<Node>> {
        self.buffer.clear();
        let event = self.reader.read_event_into(&mut self.buffer);
        let node = event.and_then(describe);
        // The parser may have looked past the node.
        let length = (self.reader.buffer_position() - self.position) as usize;
        self.position += length as u64;
        let seen = &mut self.reader.get_mut().seen;
        let raw: Vec<u8> = seen.drain(..length.min(seen.len())).collect();
        let lines = |bytes: &[u8]| bytes.iter().filter(|&&b| b == b'\n').count() as u64;
        let raw = String::from_utf8(raw).map_err(|bad| {
            let valid = &bad.as_bytes()[..bad.utf8_error().valid_up_to()];
            (self.encoding.misfit(None)).at(&self.path, self.line + lines(valid))
        })?;
        let mut node = match node {
            Ok(Some(node)) => node,
            Ok(None) if self.depth == 0 => return Ok(None),
            Ok(None) => return Err(self.broken("it ends before its elements are closed")),
            Err(quick_xml::Error::Io(cause)) => {
                let cause = io::Error::new(cause.kind(), cause.to_string());
                return Err(Error::read(&self.path, cause));
            }
            Err(error) => return Err(self.broken(error)),
        };
        match node.shape {
            Shape::Start => self.depth += 1,
            Shape::End => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        if self.depth > MAX_DEPTH {
            let problem = "the elements are nested deeper than the limit of 10,000";
            return Err(Fault::new(problem, "export the file again").at(&self.path, self.line));
        }
        node.line = self.line;
        self.line += lines(raw.as_bytes());
        node.raw = raw;
        Ok(Some(node))
    }

    fn broken(&self, why: impl std::fmt::Display) -> Error {
        let help = "export the file again; in text, write & as &amp; and < as &lt;";
        Fault::new(format!("the XML is broken: {why}"), help).at(&self.path, self.line)
    }
}

fn describe(event: Event) -> quick_xml::Result<Option<Node>> {
    let mut attributes = Vec::new();
    let mut element = |tag: BytesStart| -> quick_xml::Result<String> {
        for attribute in tag.attributes() {
            let attribute = attribute?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
            let key = attribute.key.local_name().into_inner();
            attributes.push((key.to_owned(), value.into_owned()));
        }
        Ok(tag.local_name().into_inner().to_owned())
    };
    let (shape, value) = match event {
        Event::Eof => return Ok(None),
        Event::Start(tag) => (Shape::Start, element(tag)?),
        Event::Empty(tag) => (Shape::Empty, element(tag)?),
        Event::End(tag) => (Shape::End, tag.local_name().into_inner().to_owned()),
        Event::Text(text) => (Shape::Text, text.xml10_content().into_owned()),
        Event::CData(text) => (Shape::Text, text.xml10_content().into_owned()),
        Event::GeneralRef(name) => {
            // Entities that a document defines for itself are never expanded or fetched.
            let text = name.resolve_char_ref()?.map(String::from);
            let text = text.or_else(|| resolve_xml_entity(&name).map(String::from));
            let unknown = || quick_xml::escape::EscapeError::UnrecognizedEntity(0..0, quote(&name));
            (Shape::Text, text.ok_or_else(unknown)?)
        }
        _ => (Shape::Other, String::new()),
    };
    let (raw, line) = (String::new(), 0);
    Ok(Some(Node {
        shape,
        value,
        attributes,
        raw,
        line,
        filled: None,
    }))
}

/// The index of the end tag that closes `nodes[start]`.
pub fn end_of(nodes: &[Node], start: usize) -> usize {
    let mut depth = 0;
    let closes = |node: &Node| {
        depth += i32::from(node.shape == Shape::Start) - i32::from(node.shape == Shape::End);
        depth == 0
    };
    start + nodes[start..].iter().position(closes).unwrap_or(0)
}

/// The children of `nodes[parent]` that have this name and an end tag.
pub fn children(nodes: &[Node], parent: usize, name: &str) -> Vec<usize> {
    let (mut found, mut at) = (Vec::new(), parent + 1);
    let end = end_of(nodes, parent);
    while at < end {
        found.extend(nodes[at].opens(name).then_some(at));
        at = end_of(nodes, at) + 1;
    }
    found
}

/// What lies between the tags of `nodes[start]`.
pub fn inside(nodes: &[Node], start: usize) -> Range<usize> {
    start + 1..end_of(nodes, start)
}

/// The text of an element, without that of its tags.
pub fn text_of(nodes: &[Node], start: usize) -> String {
    let texts = nodes[inside(nodes, start)].iter();
    let texts = texts.filter(|node| node.shape == Shape::Text);
    texts.map(|node| node.value.as_str()).collect()
}

/// The nodes as they are written.
pub(crate) fn raw(nodes: &[Node]) -> String {
    nodes.iter().map(|node| node.raw.as_str()).collect()
}

/// Changes or adds an attribute of the start tag with which `xml` begins, and nothing else.
pub(crate) fn set_attribute(xml: &mut String, name: &str, value: &str) {
    let mut done = 0;
    while let Some(at) = xml[done..].find(['"', '\'', '>']).map(|it| done + it) {
        let mark = char::from(xml.as_bytes()[at]);
        let Some(length) = xml[at + 1..].find(mark).filter(|_| mark != '>') else {
            return xml.insert_str(at, &format!(" {name}=\"{value}\""));
        };
        let before = xml[done..at].trim_end().trim_end_matches('=');
        if before.split_whitespace().next_back() == Some(name) {
            return xml.replace_range(at + 1..at + 1 + length, value);
        }
        done = at + length + 2;
    }
}

/// The white space before `nodes[at]`, which a new sibling repeats to line up with it.
pub(crate) fn indent(nodes: &[Node], at: usize) -> &str {
    let before = at.checked_sub(1).map(|before| &nodes[before]);
    let space = before.filter(|it| it.shape == Shape::Text && it.raw.trim_ascii().is_empty());
    space.map_or("", |it| &it.raw)
}

/// Keeps a copy of the bytes that the parser takes.
struct Recorder {
    text: Box<dyn BufRead + Send>,
    seen: Vec<u8>,
}

impl BufRead for Recorder {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.seen.len() > MAX_NODE_BYTES {
            return Err(io::Error::other("an XML node is over the limit of 64 MiB"));
        }
        self.text.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        if amount > 0
            && let Ok(buffered) = self.text.fill_buf()
        {
            self.seen.extend_from_slice(&buffered[..amount]);
        }
        self.text.consume(amount);
    }
}

impl Read for Recorder {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}
