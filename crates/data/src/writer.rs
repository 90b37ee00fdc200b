//! Writing a corpus as line-parallel files.

use std::path::Path;

use postedit_core::Result;
use postedit_corpus::{
    Corpus, ErrorSpan, Fault, Field, Layout, Output, ReadOptions, Record, Tag, with_suffix,
};

/// All that a corpus can have, and that a copy must keep in step.
const FIELDS: [Field; 14] = [
    Field::Src,
    Field::Mt,
    Field::Pe,
    Field::Tags,
    Field::SourceTags,
    Field::Score,
    Field::Alignment,
    Field::Doc,
    Field::Alt,
    Field::Logprobs,
    Field::ErrorSpans,
    Field::Id,
    Field::System,
    Field::Seconds,
];

/// The files of a prefix, which appear on [`finish`](Self::finish) in the order of [`FIELDS`].
#[cfg_attr(not(feature = "train"), allow(unreachable_pub))]
pub struct CorpusWriter(Vec<(Field, Output)>);

#[cfg_attr(not(feature = "train"), allow(unreachable_pub))]
impl CorpusWriter {
    /// Starts a file for each field that the corpus `has`.
    pub(super) fn create(prefix: &Path, has: impl Fn(Field) -> bool) -> Result<Self> {
        let earlier = Corpus::open(prefix, &ReadOptions::default()).ok();
        let mut files = Vec::new();
        for field in FIELDS {
            let path = with_suffix(prefix, &field.to_string());
            let stale = earlier.as_ref().and_then(|earlier| earlier.path(field));
            if let Some(stale) = stale.filter(|&stale| !has(field) || stale != path) {
                let problem = "this would be read as part of the new corpus, and not match it";
                let fault = Fault::new(problem, "remove it, or choose another `--output`");
                return Err(fault.in_file(stale).into());
            }
            if has(field) {
                files.push((field, Output::create(path)?));
            }
        }
        Ok(Self(files))
    }

    pub(super) fn write(&mut self, record: &Record, layout: Layout) -> Result<()> {
        for (field, file) in &mut self.0 {
            file.line(cell(record, *field, layout))?;
        }
        Ok(())
    }

    #[doc(hidden)]
    pub fn finish(self) -> Result<()> {
        Ok(Output::finish_all(
            self.0.into_iter().map(|(_, file)| file),
        )?)
    }
}

#[cfg(feature = "train")]
impl CorpusWriter {
    /// For triplets without labels.
    #[doc(hidden)]
    pub fn of_triplets(prefix: &Path) -> Result<Self> {
        let is_text = |field| matches!(field, Field::Src | Field::Mt | Field::Pe);
        Self::create(prefix, is_text)
    }

    #[doc(hidden)]
    pub fn triplet(&mut self, src: String, mt: String, pe: String) -> Result<()> {
        let mut record = Record::default();
        (record.src, record.mt, record.pe) = (src, mt, Some(pe));
        self.write(&record, Layout::default())
    }
}

/// Writes the segments that are `kept` under a new prefix, and opens that.
#[cfg(feature = "train")]
#[doc(hidden)]
pub fn copy(
    corpus: &Corpus,
    form: postedit_corpus::Form,
    prefix: &Path,
    kept: impl Fn(&Record) -> bool,
) -> Result<Corpus> {
    let mut files = CorpusWriter::create(prefix, |field| corpus.has(field))?;
    let mut records = corpus.records()?;
    while let Some(record) = records.next().transpose()? {
        if kept(&record) {
            files.write(&record, records.layout().unwrap_or_default())?;
        }
    }
    files.finish()?;
    let mut options = ReadOptions::default();
    (options.form, options.post_edits) = (form, true);
    options.also(&FIELDS);
    Ok(Corpus::open(prefix, &options)?)
}

/// Refuses a prefix whose files would replace those of a corpus that is being read.
#[cfg(feature = "train")]
pub(super) fn spare(corpus: &Corpus, prefix: &Path) -> Result<()> {
    let written = FIELDS.map(|field| with_suffix(prefix, &field.to_string()).canonicalize().ok());
    let mut read = FIELDS.into_iter().filter_map(|field| corpus.path(field));
    match read.find(|path| {
        path.canonicalize()
            .is_ok_and(|it| written.contains(&Some(it)))
    }) {
        None => Ok(()),
        Some(path) => {
            let fault = Fault::new("the output would replace this", "choose another `--output`");
            Err(fault.in_file(path).into())
        }
    }
}

fn cell(record: &Record, field: Field, layout: Layout) -> String {
    let cell = match field {
        Field::Src => Some(record.src.clone()),
        Field::Mt => Some(record.mt.clone() + &record.eos),
        Field::Pe => record.pe.clone(),
        Field::Tags => record.tags.as_ref().map(|tags| tags.to_line(layout)),
        Field::SourceTags => record.source_tags.as_deref().map(Tag::join),
        Field::Score => record.score.map(|score| score.to_string()),
        Field::Alignment => record.alignment.as_ref().map(ToString::to_string),
        Field::Alt => record.alt.clone(),
        Field::Logprobs => record.logprobs.as_ref().map(|it| it.to_line(&record.mt)),
        Field::ErrorSpans => {
            let spans = record.error_spans.as_deref();
            spans.map(|spans| ErrorSpan::to_json(spans).to_string())
        }
        Field::Id => record.id.clone(),
        Field::System => record.system.clone(),
        Field::Seconds => record.seconds.map(|seconds| seconds.to_string()),
        _ => record.doc.clone(),
    };
    cell.unwrap_or_default()
}
