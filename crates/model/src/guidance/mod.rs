//! Corrections that obey what is known from outside: tags, forced translations and a glossary.
//!
//! Forced words are written into the MT first, and locked. Any corrector then works on that draft,
//! so it needs to know no more than which words must stay, and a word that it never saw is no
//! obstacle.

mod draft;
mod forms;
mod terms;

use std::ops::Range;

use postedit_core::{Error, Estimator, Pair, Result};
use postedit_corpus::{Fault, Field, Glossary, Kind, MarkedSpan, Segment, Tag, TagReader, Tags};

pub(crate) use draft::Draft;
pub(crate) use forms::{capitalised, is_form_of};

/// What guides every segment of a call.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Guidance<'a> {
    /// Whether `<n translation="a||b">words</n>` in the MT forces a translation, or is just text.
    pub markup: bool,
    /// Where the source has one of these terms, the correction has its translation.
    pub terms: Option<&'a Glossary>,
    /// Whether a term counts as met by a form of it with another ending.
    pub stems: bool,
    /// Whether a term is a base form, among whose inflections the model chooses. It implies `stems`.
    pub inflect: bool,
}

/// A segment to correct under guidance.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Guided<'a> {
    /// The source.
    pub src: &'a str,
    /// The MT.
    pub mt: &'a str,
    /// A line of tags for the MT, in any layout: `OK` words stay, `BAD` ones are to change.
    pub tags: Option<&'a str>,
    /// A second opinion.
    pub alt: Option<&'a str>,
}

impl<'a> Guided<'a> {
    /// A segment, with or without tags.
    pub fn new(src: &'a str, mt: &'a str, tags: Option<&'a str>) -> Self {
        Self {
            src,
            mt,
            tags,
            alt: None,
        }
    }
}

impl crate::Input for Guided<'_> {
    fn src(&self) -> &str {
        self.src
    }

    fn mt(&self) -> &str {
        self.mt
    }

    fn alt(&self) -> Option<&str> {
        self.alt
    }
}

/// The MT's words `span` must become `words`, which may be what they are.
#[derive(Clone, Debug)]
struct Forced {
    span: Range<usize>,
    words: Vec<String>,
}

/// The constraints on one segment, as they are gathered.
pub(crate) struct Constraints<'a> {
    pair: &'a Pair<'a>,
    mt: Vec<String>,
    tags: Option<Tags>,
    forced: Vec<Forced>,
    /// For each gap and word in turn, whether it lies in a forced span or is protected.
    taken: Vec<bool>,
    /// The segment's place in its call, for errors.
    index: usize,
}

impl<'a> Constraints<'a> {
    pub(crate) fn new(pair: &'a Pair<'a>, tags: Option<&str>, index: usize) -> Result<Self> {
        let tags = tags.map(|line| TagReader::default().read(line, pair.mt.len()));
        let tags = tags.transpose().map_err(|fault| Error::Guidance {
            index,
            field: Field::Tags,
            fault,
        })?;
        let mt = pair.mt.words().into_iter().map(Into::into).collect();
        Ok(Self {
            pair,
            mt,
            tags,
            forced: Vec::new(),
            taken: vec![false; 2 * pair.mt.len() + 1],
            index,
        })
    }

    /// Forces a marked span. Of several options, one that the MT already has wins, or else the one
    /// with which the estimator likes the segment best.
    pub(crate) fn force(&mut self, marked: &MarkedSpan, estimator: &dyn Estimator) -> Result<()> {
        let (span, old) = (&marked.tokens, &self.mt[marked.tokens.clone()]);
        let options: Vec<_> = marked
            .options
            .iter()
            .map(|option| self.split(&option.text))
            .collect();
        let words = match options.iter().position(|words| words == old) {
            Some(met) => options[met].clone(),
            None => {
                let priors = marked.options.iter().map(|it| it.probability);
                self.choose(span, options.into_iter().zip(priors).collect(), estimator)?
            }
        };

        let (from, to) = (old.join(" "), words.join(" "));
        let is_protected = |word: &&String| Kind::of(word).is_protected();
        if !old
            .iter()
            .filter(is_protected)
            .eq(words.iter().filter(is_protected))
        {
            return Err(self.conflict(
                format!("forcing `{from}` to `{to}` would change a placeholder, a tag or a URL"),
                "mark only the words beside it, or repeat it in the translation",
            ));
        }
        let is_lost = |word: usize| self.is_tagged_ok(word) && !words.contains(&self.mt[word]);
        if let Some(word) = span.clone().find(|&word| is_lost(word)) {
            return Err(self.conflict(
                format!(
                    "`{}` is tagged OK, but the markup forces `{from}` to `{to}`",
                    self.mt[word]
                ),
                "tag it BAD, or take the markup away",
            ));
        }
        self.push(span.clone(), words);
        Ok(())
    }

    /// Of some words for `span`, each with its prior probability, those with which the estimator
    /// likes the segment best.
    fn choose(
        &self,
        span: &Range<usize>,
        mut options: Vec<(Vec<String>, f64)>,
        estimator: &dyn Estimator,
    ) -> Result<Vec<String>> {
        if options.len() == 1 {
            return Ok(options.swap_remove(0).0);
        }
        let variant = |(words, _): &(Vec<String>, f64)| {
            let (span, words) = (span.clone(), words.clone());
            Draft::new(&self.mt, None, vec![Forced { span, words }])
        };
        let variants: Vec<Draft> = options.iter().map(variant).collect();
        let pairs: Vec<Pair> = variants.iter().map(|draft| draft.pair(self.pair)).collect();
        let judged = estimator.estimate(&pairs)?;
        let merit = |option: &usize| {
            let all_right: f32 = judged[*option].words.iter().map(|bad| (-bad).ln_1p()).sum();
            f64::from(all_right) + options[*option].1.ln()
        };
        let all = (0..options.len()).rev();
        let chosen = all.max_by(|a, b| merit(a).total_cmp(&merit(b)));
        Ok(options.swap_remove(chosen.unwrap_or_default()).0)
    }

    fn push(&mut self, span: Range<usize>, words: Vec<String>) {
        if !span.is_empty() {
            self.taken[2 * span.start + 1..2 * span.end].fill(true);
        }
        self.forced.push(Forced { span, words });
    }

    pub(crate) fn draft(self) -> Draft {
        Draft::new(&self.mt, self.tags.as_ref(), self.forced)
    }

    fn split(&self, text: &str) -> Vec<String> {
        Segment::new(text, self.pair.mt.form())
            .words()
            .into_iter()
            .map(Into::into)
            .collect()
    }

    fn is_tagged_ok(&self, word: usize) -> bool {
        self.tags
            .as_ref()
            .is_some_and(|tags| tags.words[word] == Tag::Ok)
    }

    fn conflict(&self, problem: String, help: &str) -> Error {
        Error::Guidance {
            index: self.index,
            field: Field::Mt,
            fault: Fault::new(problem, help),
        }
    }
}
