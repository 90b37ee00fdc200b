//! One segment of a corpus, with its labels.

use crate::{
    Alignment, ErrorSpan, Fault, Field, Form, Layout, Logprobs, Segment, Tag, TagReader, Tags,
    UnitId, parse_score, strip_eos,
};

/// A triplet with whatever labels its corpus has. Texts are the user's own bytes, and labels are
/// known to fit them.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// The line of its file on which it starts, from 1.
    pub line: u64,
    /// The source; empty if the corpus has none (see [`Corpus::require`](crate::Corpus::require)).
    pub src: String,
    /// The MT, without any final `<EOS>` token; empty if the corpus has none.
    pub mt: String,
    /// The `<EOS>` token that was cut from `mt`, with its spaces; nearly always empty. Put it
    /// after a correction to give that the form of the input.
    pub eos: String,
    /// The post-edit.
    pub pe: Option<String>,
    /// Tags for the MT's words, and for its gaps if the layout has them.
    pub tags: Option<Tags>,
    /// Tags for the source's words.
    pub source_tags: Option<Vec<Tag>>,
    /// HTER, or whatever sentence score the corpus has.
    pub score: Option<f64>,
    /// Links from source to MT words; in parallel text with no MT, to the words of `pe`.
    pub alignment: Option<Alignment>,
    /// The id of its document.
    pub doc: Option<String>,
    /// A second opinion; none where its line is blank.
    pub alt: Option<String>,
    /// The engine's log-probabilities of `mt`; none where their line is blank.
    pub logprobs: Option<Logprobs>,
    /// One annotator's errors in `mt`. They also give `tags` and `score`, where the corpus has none.
    pub error_spans: Option<Vec<ErrorSpan>>,
    /// Its id.
    pub id: Option<String>,
    /// The system that made `mt`.
    pub system: Option<String>,
    /// The time that the post-edit took; none where its line is blank.
    pub seconds: Option<f64>,
    /// The value of each column that its corpus is [keeping](crate::Corpus::keeping).
    pub columns: Vec<serde_json::Value>,
    /// Its unit, if it comes from XLIFF, PO or a JSON catalogue.
    pub unit: Option<UnitId>,
}

/// Turns the texts of one segment into a record, whatever format they came from.
pub(crate) struct RecordParser {
    form: Form,
    tags: TagReader,
}

impl RecordParser {
    pub(crate) fn new(form: Form) -> Self {
        let tags = TagReader::default();
        Self { form, tags }
    }

    pub(crate) fn layout(&self) -> Option<Layout> {
        self.tags.layout()
    }

    /// `cells` are in the order of [`Field`], so that texts are known before their labels.
    pub(crate) fn parse(
        &mut self,
        line: u64,
        cells: impl IntoIterator<Item = (Field, String)>,
    ) -> Result<Record, (Field, Fault)> {
        let mut record = Record {
            line,
            ..Record::default()
        };
        let mut seen = Vec::new();
        for (field, text) in cells {
            let filled = self.fill(&mut record, field, text, &seen);
            filled.map_err(|fault| (field, fault))?;
            seen.push(field);
        }
        Ok(record)
    }

    fn fill(
        &mut self,
        record: &mut Record,
        field: Field,
        mut text: String,
        seen: &[Field],
    ) -> Result<(), Fault> {
        let form = self.form;
        let count = |text: &str| Segment::new(text, form).len();
        let end = strip_eos(&text).len();
        match field {
            Field::Src => record.src = text,
            Field::Mt => (record.eos, record.mt) = (text.split_off(end), text),
            Field::Pe => {
                text.truncate(end);
                record.pe = Some(text);
            }
            Field::Tags => record.tags = Some(self.tags.read(&text, count(&record.mt))?),
            Field::SourceTags => {
                let (tags, words) = (Tag::parse_line(&text)?, count(&record.src));
                if tags.len() != words {
                    return Err(Fault::new(
                        format!("{} tags for {words} source words", tags.len()),
                        "check that the tags were made for this source, tokenised in this way",
                    ));
                }
                record.source_tags = Some(tags);
            }
            Field::Score => record.score = Some(parse_score(&text)?),
            Field::Alignment => {
                let alignment: Alignment = text.parse()?;
                let target = record.pe.as_ref().filter(|_| !seen.contains(&Field::Mt));
                alignment.check(count(&record.src), count(target.unwrap_or(&record.mt)))?;
                record.alignment = Some(alignment);
            }
            Field::Doc => record.doc = Some(text.trim().to_owned()),
            Field::Alt => record.alt = Some(text).filter(|text| !text.trim().is_empty()),
            Field::Logprobs => record.logprobs = Logprobs::parse(&text, &record.mt)?,
            Field::ErrorSpans => {
                record.error_spans = ErrorSpan::parse(&text, &record.mt)?;
                if let Some(spans) = &record.error_spans {
                    let words = ErrorSpan::tags(spans, &Segment::new(&record.mt, form));
                    record.tags.get_or_insert(Tags::new(words, None));
                    record.score.get_or_insert(ErrorSpan::mqm(spans));
                }
            }
            Field::Id => record.id = Some(text.trim().to_owned()),
            Field::System => record.system = Some(text.trim().to_owned()),
            Field::Seconds if text.trim().is_empty() => {}
            Field::Seconds => {
                let seconds = parse_score(&text).ok().filter(|&it| it >= 0.0);
                let problem = format!("{} is no time", postedit_files::quote(&text));
                let fault = Fault::new(problem, "give the seconds as a number, or leave it blank");
                record.seconds = Some(seconds.ok_or(fault)?);
            }
            other => unreachable!("no parser for the field `{other}`"),
        }
        Ok(())
    }
}
