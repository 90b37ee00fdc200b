//! The segments of one `<trans-unit>` of XLIFF 1.2, or one `<unit>` of XLIFF 2.

use std::collections::HashMap;
use std::ops::Range;

use crate::content::{ends_range, starts_fixed_range};
use crate::passage::Status;
use crate::xml::{Node, Shape, children, inside};

/// Where the parts of a segment are among the nodes of its unit.
pub(super) struct Parts {
    /// Unique within the unit; empty if it is the whole unit.
    pub(super) id: String,
    pub(super) source: Range<usize>,
    pub(super) target: Range<usize>,
    /// The MT that the target was made from, if the unit has kept it.
    pub(super) proposal: Option<Range<usize>>,
    pub(super) status: Status,
}

/// In the order of their targets.
pub(super) fn segments(nodes: &[Node], outer: Status) -> Vec<Parts> {
    let status = outer.within(&nodes[0]);
    let mut segments = match &*nodes[0].value {
        "unit" => of_version_2(nodes, status),
        _ => of_version_1(nodes, status).unwrap_or_default(),
    };
    // A range that is not to be translated may go on through later segments.
    let mut open: Option<&Node> = None;
    for Parts { target, status, .. } in &mut segments {
        status.is_locked |= open.is_some();
        for node in &nodes[target.clone()] {
            open = match open {
                Some(start) => open.filter(|_| !ends_range(node, start)),
                None => Some(node).filter(|node| starts_fixed_range(node)),
            };
        }
    }
    segments
}

pub(super) fn child(nodes: &[Node], parent: usize, name: &str) -> Option<usize> {
    children(nodes, parent, name).first().copied()
}

fn of_version_2(nodes: &[Node], status: Status) -> Vec<Parts> {
    let all = children(nodes, 0, "segment");
    let matches = child(nodes, 0, "matches").map(|at| children(nodes, at, "match"));
    let mut proposals = HashMap::new();
    for at in matches.into_iter().flatten().rev() {
        let id = nodes[at].attribute("ref").unwrap_or_default();
        let id = id.rsplit(['#', '=']).next().unwrap_or_default();
        if let Some(target) = child(nodes, at, "target").filter(|_| is_mt(&nodes[at])) {
            proposals.insert(id, inside(nodes, target));
        }
    }
    let only = proposals
        .values()
        .next()
        .filter(|_| all.len() == 1 && proposals.len() == 1);
    let parts = |(index, &at): (usize, &usize)| {
        let (source, target) = (child(nodes, at, "source")?, child(nodes, at, "target")?);
        // A match refers to the segment, or to a marker around its source.
        let ids = [at, source + 1].map(|at| nodes[at].attribute("id"));
        let proposal = ids.into_iter().find_map(|id| proposals.get(id?));
        Some(Parts {
            id: match ids[0] {
                Some(id) => id.to_owned(),
                None if all.len() == 1 => String::new(),
                None => (index + 1).to_string(),
            },
            source: inside(nodes, source),
            target: inside(nodes, target),
            proposal: proposal.or(only).cloned(),
            status: status.within(&nodes[at]).within(&nodes[target]),
        })
    };
    all.iter().enumerate().filter_map(parts).collect()
}

fn of_version_1(nodes: &[Node], status: Status) -> Option<Vec<Parts>> {
    let (source, target) = (child(nodes, 0, "source")?, child(nodes, 0, "target")?);
    // WorldServer describes a unit in a child. Those of its `alt-trans` are about other segments.
    let metadata = child(nodes, 0, "segment-metadata").map(|at| &nodes[inside(nodes, at)]);
    let said = metadata
        .into_iter()
        .flatten()
        .filter(|it| it.value == "status");
    let status = said.fold(status, Status::within).within(&nodes[target]);
    let mid = |at: usize| nodes[at].attribute("mid").unwrap_or_default();
    // Trados describes each sentence apart from its text.
    let is_described = |node: &&Node| node.value == "seg" && node.shape != Shape::End;
    let described = nodes.iter().filter(is_described);
    let by_id: HashMap<_, _> = described
        .clone()
        .filter_map(|node| Some((node.attribute("id")?.replace(' ', "_x0020_"), node)))
        .collect();
    let proposals = proposals(nodes);

    // The sentences of a paragraph are marked in a second copy of its source.
    let sources = child(nodes, 0, "seg-source").map_or(Vec::new(), |at| sentences(nodes, at));
    let sources: HashMap<_, _> = sources.into_iter().rev().map(|at| (mid(at), at)).collect();
    let targets = sentences(nodes, target);
    let whole = proposals.get("").filter(|_| targets.len() <= 1);
    let sentence = |&at: &usize| {
        let source = *sources.get(mid(at))?;
        let said = [&nodes[source], &nodes[at]].into_iter();
        Some(Parts {
            id: mid(at).to_owned(),
            source: inside(nodes, source),
            target: inside(nodes, at),
            proposal: proposals.get(mid(at)).or(whole).cloned(),
            status: said
                .chain(by_id.get(mid(at)).copied())
                .fold(status, Status::within),
        })
    };
    let all: Option<Vec<_>> = targets.iter().map(sentence).collect();
    Some(all.filter(|all| !all.is_empty()).unwrap_or_else(|| {
        let said = targets.iter().map(|&at| &nodes[at]).chain(described);
        vec![Parts {
            id: String::new(),
            source: inside(nodes, source),
            target: inside(nodes, target),
            proposal: proposals.get("").cloned(),
            status: said.fold(status, Status::within),
        }]
    }))
}

/// The MT of each sentence, by its `mid`; and by `""`, that of the whole unit.
fn proposals(nodes: &[Node]) -> HashMap<&str, Range<usize>> {
    let mut all = [
        children(nodes, 0, "alt-trans"),
        children(nodes, 0, "insertedmatch"),
    ]
    .concat();
    // One that does not say where it is from is taken for MT, unless another is said to be.
    let is_unsaid = |node: &Node| {
        let mut names = ["origin", "match-quality", "matchrate"].into_iter();
        names.all(|name| node.attribute(name).is_none())
    };
    all.retain(|&at| is_mt(&nodes[at]) || is_unsaid(&nodes[at]));
    all.sort_by_key(|&at| !is_mt(&nodes[at]));
    let mut proposals = HashMap::new();
    for at in all {
        let Some(target) = child(nodes, at, "target") else {
            continue;
        };
        let mut parts = sentences(nodes, target);
        if parts.is_empty() {
            parts.push(target);
        }
        for part in parts
            .into_iter()
            .filter(|&part| !inside(nodes, part).is_empty())
        {
            let mid = nodes[part].attribute("mid").or(nodes[at].attribute("mid"));
            let entry = proposals.entry(mid.unwrap_or_default());
            entry.or_insert_with(|| inside(nodes, part));
        }
    }
    proposals
}

/// Whether a proposal is said to come from an engine, and not from a translation memory.
fn is_mt(proposal: &Node) -> bool {
    const WORDS: [&str; 8] = [
        "mt",
        "nmt",
        "machine",
        "llm",
        "deepl",
        "google",
        "microsoft",
        "modernmt",
    ];
    let names = [
        "origin",
        "type",
        "match-quality",
        "tool",
        "tool-id",
        "source",
    ]
    .into_iter();
    let values = names.filter_map(|name| proposal.attribute(name));
    let mut words = values.flat_map(|value| value.split(|c: char| !c.is_ascii_alphabetic()));
    words.any(|word| WORDS.iter().any(|known| known.eq_ignore_ascii_case(word)))
}

/// The outermost `<mrk mtype="seg">` elements within `nodes[parent]`.
pub(super) fn sentences(nodes: &[Node], parent: usize) -> Vec<usize> {
    let (mut found, mut next) = (Vec::new(), 0);
    for at in inside(nodes, parent) {
        if at >= next && nodes[at].opens("mrk") && nodes[at].attribute("mtype") == Some("seg") {
            found.push(at);
            next = inside(nodes, at).end;
        }
    }
    found
}
