//! One message of a PO file, with a segment for each of its plural forms.

use std::ops::Range;

use postedit_files::Encoding;

use super::strings;
use crate::assessment::{AUTHOR, Assessment};
use crate::passage::{Passage, Segment, Status, Text, UnitId};

/// A keyword with its text.
pub(super) struct Field {
    pub(super) keyword: String,
    pub(super) text: String,
    /// Among those of its entry.
    pub(super) lines: Range<usize>,
}

impl Field {
    pub(super) fn is_target(&self) -> bool {
        self.keyword.starts_with("msgstr")
    }
}

pub(super) struct Entry {
    /// As they are written, with their endings.
    lines: Vec<String>,
    first_line: u64,
    sources: Vec<Field>,
    targets: Vec<Field>,
    /// `None` for ASCII.
    encoding: Option<Encoding>,
    has_changed: bool,
    needs_review: bool,
    /// How many of its forms have been confirmed.
    confirmed: usize,
    notes: Vec<String>,
}

impl Entry {
    pub(super) fn new(
        lines: Vec<String>,
        first_line: u64,
        fields: Vec<Field>,
        encoding: Option<Encoding>,
    ) -> Self {
        let (targets, sources) = fields.into_iter().partition(Field::is_target);
        Self {
            lines,
            first_line,
            sources,
            targets,
            encoding,
            has_changed: false,
            needs_review: false,
            confirmed: 0,
            notes: Vec::new(),
        }
    }

    fn text(&self, keyword: &str) -> Option<&str> {
        Some(&self.sources.iter().find(|it| it.keyword == keyword)?.text)
    }

    /// A language with one form uses it for the plural too.
    fn source(&self, index: usize) -> &str {
        let is_plural = index > 0 || self.targets.len() == 1;
        let plural = self.text("msgid_plural").filter(|_| is_plural);
        plural.or(self.text("msgid")).unwrap_or_default()
    }

    fn comments(&self) -> impl Iterator<Item = &str> {
        let comments = &self.lines[..self.sources[0].lines.start];
        comments.iter().map(|line| line.trim())
    }

    fn is_fuzzy(&self) -> bool {
        let flags = self.comments().filter_map(|line| line.strip_prefix("#,"));
        flags
            .flat_map(|it| it.split(','))
            .any(|it| it.trim() == "fuzzy")
    }

    fn line_ending(&self) -> &'static str {
        if self.lines[0].ends_with("\r\n") {
            "\r\n"
        } else {
            "\n"
        }
    }

    /// The first comment that starts in one of these ways, or else the line after the comments.
    fn place_of(&self, starts: &[&str]) -> usize {
        let is_one = |line: &str| starts.iter().any(|start| line.starts_with(start));
        self.comments().take_while(|line| !is_one(line)).count()
    }
}

impl Passage for Entry {
    fn segments(&self) -> Vec<Segment> {
        let segment = |(index, target): (usize, &Field)| Segment {
            line: self.first_line + target.lines.start as u64,
            id: UnitId {
                original: None,
                context: self.text("msgctxt").map(str::to_owned),
                unit: self.text("msgid").unwrap_or_default().to_owned(),
                segment: self.text("msgid_plural").map(|_| index.to_string()),
            },
            source: Text::plain(self.source(index)),
            target: Text::plain(&target.text),
            proposal: None,
            status: Status {
                is_in_use: !self.is_fuzzy(),
                is_draft: self.is_fuzzy(),
                ..Status::default()
            },
        };
        self.targets.iter().enumerate().map(segment).collect()
    }

    fn set_target(&mut self, index: usize, text: &str) -> bool {
        let old = &self.targets[index];
        // `msgfmt` refuses a translation whose line feeds at the ends are not those of its source.
        let ends = |text: &str| (text.starts_with('\n'), text.ends_with('\n'));
        let is_sound = ends(text) == ends(self.source(index)) || ends(text) == ends(&old.text);
        let fits = self
            .encoding
            .map_or(text.is_ascii(), |it| it.can_hold(text));
        if !is_sound || !fits || text.contains(['\0', '\x04']) {
            return false;
        }
        let mut new = strings::write(&old.keyword, text).join(self.line_ending());
        let last = &self.lines[old.lines.end - 1];
        new += &last[last.trim_end().len()..];
        self.lines[old.lines.clone()].fill(String::new());
        self.lines[old.lines.start] = new;
        self.needs_review |= old.text.trim().is_empty();
        self.has_changed = true;
        true
    }

    fn assess(&mut self, index: usize, assessment: &Assessment) {
        let target = &self.targets[index];
        let form = target.keyword.trim_start_matches("msgstr");
        let (summary, ending) = (assessment.summary(&target.text), self.line_ending());
        self.notes
            .push(format!("# {AUTHOR}{form}: {summary}{ending}"));
        self.needs_review |= assessment.accept == Some(false);
        self.has_changed = true;
    }

    fn confirm(&mut self, _: usize) {
        (self.confirmed, self.has_changed) = (self.confirmed + 1, true);
    }

    fn into_text(mut self: Box<Self>) -> String {
        if !self.has_changed {
            return self.lines.concat();
        }
        // Gettext's order is: translators' comments, those from the code, flags, the earlier source.
        let (notes, flags) = (
            self.place_of(&["#.", "#:", "#,", "#|"]),
            self.place_of(&["#,", "#|"]),
        );
        let (is_done, ending) = (self.confirmed == self.targets.len(), self.line_ending());
        let becomes_fuzzy = self.needs_review && !self.is_fuzzy() && !is_done;
        for line in &mut self.lines[..self.sources[0].lines.start] {
            if is_done {
                *line = without_fuzzy(line, ending);
            }
            let rest = line
                .strip_prefix("# ")
                .and_then(|it| it.strip_prefix(AUTHOR));
            if rest.is_some_and(|rest| rest.starts_with([':', '['])) {
                line.clear();
            }
        }
        match &mut self.lines[flags] {
            line if becomes_fuzzy && line.starts_with("#,") => line.insert_str(2, " fuzzy,"),
            line if becomes_fuzzy => line.insert_str(0, &format!("#, fuzzy{ending}")),
            _ => {}
        }
        self.lines.insert(notes, self.notes.concat());
        self.lines.concat()
    }
}

/// A comment of an entry that is no longer fuzzy, and so has no earlier source either.
fn without_fuzzy(line: &str, ending: &str) -> String {
    let flags = line
        .strip_prefix("#,")
        .unwrap_or_default()
        .split(',')
        .map(str::trim);
    let (fuzzy, others): (Vec<_>, Vec<_>) = flags.partition(|it| *it == "fuzzy");
    match (fuzzy.len(), others.len()) {
        (0, _) if !line.starts_with("#|") => line.to_owned(),
        (0, _) | (_, 0) => String::new(),
        _ => format!("#, {}{ending}", others.join(", ")),
    }
}
