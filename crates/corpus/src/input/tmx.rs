//! TMX translation memories, as parallel text.

use postedit_documents::content::Content;
use postedit_documents::xml::{Node, Shape, Xml, children, inside};
use postedit_files::Decoded;
use postedit_files::is_repeatable;
use postedit_files::quote;

use super::{Format, Input, ReadOptions, Row, Rows};
use crate::{Fault, Field, Result};

const HELP: &str = "name the two languages, as in `--columns src=en,pe=de`";

struct Tmx {
    xml: Xml,
    source: Option<String>,
    target: Option<String>,
    /// For each side, whether another region's form of its language will not do.
    is_exact: [bool; 2],
    /// Whether the user chose the target language, so that others may be passed over.
    is_chosen: bool,
    first: Option<Row>,
}

pub(super) fn open(xml: Xml, options: &ReadOptions) -> Result<Input> {
    let columns = &options.columns;
    let field = columns.name(Field::Mt).map_or(Field::Pe, |_| Field::Mt);
    let [source, target] = [Field::Src, field].map(|it| columns.name(it).map(plain_code));
    let is_exact = |code: &Option<String>| match code {
        Some(code) if language(code) != code => has_code(&xml, options, code),
        _ => Ok(false),
    };
    let mut tmx = Tmx {
        is_exact: [is_exact(&source)?, is_exact(&target)?],
        is_chosen: target.is_some(),
        xml,
        source,
        target,
        first: None,
    };
    tmx.first = tmx.next_row()?;
    if tmx.first.is_none() {
        let fault = Fault::new("no translation unit has both languages", HELP);
        return Err(fault.in_file(&tmx.xml.path));
    }
    Ok(Input {
        format: Format::Tmx,
        fields: vec![Field::Src, field],
        rows: Box::new(tmx),
    })
}

/// Whether any unit has this very code. A pipe cannot be searched, and is taken to have it.
fn has_code(of: &Xml, options: &ReadOptions, code: &str) -> Result<bool> {
    if !is_repeatable(&of.path) {
        return Ok(true);
    }
    let mut xml = Xml::new(Decoded::open(&of.path, options.encoding)?, &of.path);
    while let Some(node) = xml.next_node()? {
        let own = node
            .attribute("lang")
            .filter(|_| node.shape == Shape::Start);
        if node.value == "tuv" && own.is_some_and(|own| plain_code(own) == code) {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Rows for Tmx {
    fn next_row(&mut self) -> Result<Option<Row>> {
        while self.first.is_none()
            && let Some(node) = self.xml.next_node()?
        {
            if node.value == "header" && self.source.is_none() {
                let code = node.attribute("srclang").map(plain_code);
                self.source = code.filter(|code| code != "*all*");
            } else if node.opens("tu") {
                let line = node.line;
                let nodes = self.xml.element(node)?;
                let pair = self.pair(&nodes).map_err(|f| f.at(&self.xml.path, line))?;
                self.first = pair.map(|pair| (line, pair));
            }
        }
        Ok(self.first.take())
    }
}

impl Tmx {
    fn pair(&mut self, nodes: &[Node]) -> Result<Option<Vec<String>>, Fault> {
        let variant = |at: usize| {
            let seg = *children(nodes, at, "seg").first()?;
            let code = plain_code(nodes[at].attribute("lang")?);
            Some((code, Content::accepted(&nodes[inside(nodes, seg)])))
        };
        let variants = children(nodes, 0, "tuv").into_iter().filter_map(variant);
        let mut variants: Vec<_> = variants.collect();
        let Some(source) = take(&mut variants, &mut self.source, self.is_exact[0]) else {
            return Ok(None);
        };
        let target = take(&mut variants, &mut self.target, self.is_exact[1]);
        let is_third = |(code, _): &&(String, String)| {
            let mut both = [&self.source, &self.target].into_iter().flatten();
            !both.any(|known| language(known) == language(code))
        };
        match variants.iter().find(is_third).filter(|_| !self.is_chosen) {
            Some((code, _)) => {
                let problem = format!("the memory has a third language, {}", quote(code));
                Err(Fault::new(problem, HELP))
            }
            None => Ok(target.map(|target| vec![source, target])),
        }
    }
}

/// Takes out the text in the wanted language, or failing that in a code that says more or less of
/// it, or unless `is_exact` in another region's form. If none is wanted yet, the first is from now on.
fn take(
    variants: &mut Vec<(String, String)>,
    wanted: &mut Option<String>,
    is_exact: bool,
) -> Option<String> {
    let wanted = &*wanted.get_or_insert(variants.first()?.0.clone());
    let exact = variants.iter().position(|(code, _)| code == wanted);
    let is_near = |(code, _): &(String, String)| {
        let mut parts = code.split('-').zip(wanted.split('-'));
        parts.all(|(a, b)| a == b) || (!is_exact && language(code) == language(wanted))
    };
    let at = exact.or_else(|| variants.iter().position(is_near))?;
    Some(variants.remove(at).1)
}

pub(crate) fn plain_code(code: &str) -> String {
    code.trim().to_ascii_lowercase().replace('_', "-")
}

pub(crate) fn language(code: &str) -> &str {
    code.split('-').next().unwrap_or(code)
}
