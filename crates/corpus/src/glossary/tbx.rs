//! TermBase eXchange, in its versions 2 and 3.

use postedit_documents::xml::{Node, Xml, inside, text_of};

use super::table::{is_forbidden, is_language, many_languages};
use super::{Glossary, Term, tidy};
use crate::input::tmx::plain_code;
use crate::{Fault, Result};

/// One of the ways to say a concept.
struct Designation {
    language: String,
    text: String,
    is_preferred: bool,
    is_forbidden: bool,
}

/// Without `languages`, the source's is that of the file, and the target's is the only other.
pub(super) fn read(mut xml: Xml, languages: Option<&[String; 2]>) -> Result<Glossary> {
    let mut glossary = Glossary::default();
    let [mut source, mut target] = [0, 1].map(|side| languages.map(|it| it[side].clone()));
    let mut of_file = None;
    while let Some(node) = xml.next_node()? {
        if node.opens("martif") || node.opens("tbx") {
            of_file = node.attribute("lang").map(plain_code);
        }
        if !node.opens("termEntry") && !node.opens("conceptEntry") {
            continue;
        }
        let line = node.line;
        let mut all = designations(&xml.element(node)?);
        let place = |fault: Fault| fault.at(&xml.path, line);
        let Some(first) = all.first() else { continue };
        let source = source.get_or_insert_with(|| {
            let is_used = |code: &String| all.iter().any(|it| is_language(&it.language, code));
            of_file
                .take()
                .filter(is_used)
                .unwrap_or(first.language.clone())
        });
        all.sort_by_key(|it| !it.is_preferred);
        let (sources, others): (Vec<_>, Vec<_>) = all
            .into_iter()
            .partition(|it| is_language(&it.language, source));
        let mut targets = Vec::new();
        for it in others {
            match is_language(
                &it.language,
                target.get_or_insert_with(|| it.language.clone()),
            ) {
                true if it.is_forbidden => glossary.forbid(&it.text),
                true => targets.push(it.text),
                false if languages.is_none() => return Err(place(many_languages())),
                false => {}
            }
        }
        for it in sources.into_iter().filter(|_| !targets.is_empty()) {
            let (source, targets) = (it.text, targets.clone());
            glossary
                .offer(Term {
                    source,
                    targets,
                    line,
                })
                .map_err(place)?;
        }
    }
    Ok(glossary)
}

fn designations(nodes: &[Node]) -> Vec<Designation> {
    let (mut all, mut language) = (Vec::new(), String::new());
    for (at, node) in nodes.iter().enumerate() {
        if node.opens("langSet") || node.opens("langSec") {
            language = plain_code(node.attribute("lang").unwrap_or_default());
        }
        if !["tig", "ntig", "termSec"]
            .iter()
            .any(|name| node.opens(name))
        {
            continue;
        }
        let Some(term) = inside(nodes, at).find(|&at| nodes[at].opens("term")) else {
            continue;
        };
        let mut it = Designation {
            language: language.clone(),
            text: tidy(&text_of(nodes, term)),
            is_preferred: false,
            is_forbidden: false,
        };
        for note in inside(nodes, at) {
            // The status is the type of a note, or in version 3 an element of its own.
            let name = nodes[note].attribute("type").unwrap_or(&nodes[note].value);
            let lower = name.to_lowercase();
            if ["status", "authorization", "forbidden"]
                .iter()
                .any(|it| lower.contains(it))
                && nodes[note].opens(&nodes[note].value)
            {
                let value = text_of(nodes, note);
                it.is_forbidden |= is_forbidden(Some(name), &value);
                it.is_preferred |= value.trim().to_lowercase().starts_with("preferred");
            }
        }
        all.extend(Some(it).filter(|it| !it.text.is_empty()));
    }
    all
}
