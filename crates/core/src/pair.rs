//! A source segment and its MT, as models are given them.

use std::borrow::Cow;
use std::sync::Arc;

use postedit_corpus::{Edit, Form, Logprobs, Segment, Style, strip_eos};

use crate::Prefix;

/// A source segment and its MT, split into words.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pair<'a> {
    /// The source.
    pub src: Segment<'a>,
    /// The MT.
    pub mt: Segment<'a>,
    /// What may happen to each MT word; empty if all are free.
    pub guide: Vec<Guide>,
    /// For each gap, whether nothing may be inserted there; empty if all are open.
    pub closed_gaps: Vec<bool>,
    /// A second opinion: another engine's translation, a rewrite or a memory's match.
    pub alt: Option<Segment<'a>>,
    /// The engine's own log-probabilities of the MT.
    pub logprobs: Option<&'a Logprobs>,
    /// What a person has typed of the post-edit. A corrector that can, starts its samples with it.
    pub prefix: Option<&'a Prefix>,
    /// The log-probabilities of the model's own translation model, by forced decoding.
    #[doc(hidden)]
    pub forced: Option<Arc<Logprobs>>,
    /// The `<EOS>` that ends the MT in some shared tasks: no word, but given back as it came.
    #[doc(hidden)]
    pub ending: &'a str,
    /// How new words are written.
    #[doc(hidden)]
    pub style: Arc<Style>,
}

impl<'a> Pair<'a> {
    /// The same pair with another source.
    pub fn with_src(&self, src: Segment<'a>) -> Self {
        Self {
            src,
            ..self.clone()
        }
    }

    /// The same pair with another MT, of which the log-probabilities say nothing.
    pub fn with_mt(&self, mt: Segment<'a>) -> Self {
        Self {
            mt,
            logprobs: None,
            forced: None,
            ..self.clone()
        }
    }

    /// The same pair with a second opinion, unless that is blank. Other engines write raw text,
    /// so it may be raw beside a tokenised MT.
    pub fn with_alt(self, alt: Option<&'a str>) -> Self {
        let form = |alt| match Form::detect(alt) {
            Some(Form::Raw) => Form::Raw,
            _ => self.mt.form(),
        };
        let alt = alt.map(|alt| Segment::new(strip_eos(alt), form(alt)));
        Self {
            alt: alt.filter(|alt| !alt.is_empty()),
            ..self
        }
    }

    /// Splits two lines of the same form.
    pub fn new(src: &'a str, mt: &'a str, form: Form) -> Self {
        let (mt, ending) = mt.split_at(strip_eos(mt).len());
        Self {
            src: Segment::new(src, form),
            mt: Segment::new(mt, form),
            guide: Vec::new(),
            closed_gaps: Vec::new(),
            alt: None,
            logprobs: None,
            prefix: None,
            forced: None,
            ending,
            style: Arc::default(),
        }
    }

    #[doc(hidden)]
    pub fn in_style(self, style: &Arc<Style>) -> Self {
        let style = Arc::clone(style);
        Self { style, ..self }
    }

    /// As [`Words::attached`].
    #[doc(hidden)]
    pub fn attached(&self) -> [Vec<bool>; 2] {
        [&self.src, &self.mt].map(|line| {
            let pairs = line.tokens().windows(2);
            let after_first = Vec::from_iter(pairs.map(|it| it[0].span().end == it[1].start));
            match after_first.contains(&true) {
                true => [&[false], &after_first[..]].concat(),
                false => Vec::new(),
            }
        })
    }

    /// The MT after edits that are in order, with new words in the style of the model's post-edits.
    pub fn corrected(&self, edits: &[Edit]) -> String {
        self.mt.apply_in(&self.style, edits)
    }
}

/// What is known about an MT word from outside the model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guide {
    /// The model decides.
    #[default]
    Free,
    /// The word stays.
    Keep,
    /// Every sample removes the word, and caution does not protect it.
    Change,
}

/// A source and its MT, as words.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Words<'a> {
    /// The source's words.
    pub src: Vec<&'a str>,
    /// The MT's words.
    pub mt: Vec<&'a str>,
    /// What may happen to each MT word; empty if all are free.
    pub guide: Vec<Guide>,
    /// For the gap before each MT word and after the last, whether nothing may be inserted
    /// there; empty if all are open.
    pub closed_gaps: Vec<bool>,
    /// The words of a second opinion; empty if there is none.
    pub alt: Vec<&'a str>,
    /// For the source and the MT, whether each word follows the one before it without a space;
    /// empty if none does.
    pub attached: [Vec<bool>; 2],
    /// What a person has typed of the post-edit.
    pub prefix: Option<&'a Prefix>,
}

impl<'a> Words<'a> {
    /// A segment in which everything may change.
    pub fn new(src: Vec<&'a str>, mt: Vec<&'a str>) -> Self {
        Self {
            src,
            mt,
            ..Self::default()
        }
    }

    /// Gives `work` the words of each pair.
    #[doc(hidden)]
    pub fn of<T>(pairs: &[Pair], work: impl FnOnce(&[Words]) -> T) -> T {
        fn borrow<'a>(words: &'a [Cow<str>]) -> Vec<&'a str> {
            words.iter().map(AsRef::as_ref).collect()
        }
        let words = Vec::from_iter(pairs.iter().map(|pair| {
            let alt = pair.alt.as_ref().map(Segment::words);
            [pair.src.words(), pair.mt.words(), alt.unwrap_or_default()]
        }));
        let all = words.iter().zip(pairs).map(|([src, mt, alt], pair)| Words {
            alt: borrow(alt),
            attached: pair.attached(),
            prefix: pair.prefix,
            guide: pair.guide.clone(),
            closed_gaps: pair.closed_gaps.clone(),
            ..Words::new(borrow(src), borrow(mt))
        });
        work(&Vec::from_iter(all))
    }

    #[doc(hidden)]
    pub fn problem(&self) -> Option<String> {
        let (words, guides, gaps) = (self.mt.len(), self.guide.len(), self.closed_gaps.len());
        if ![0, words].contains(&guides) || ![0, words + 1].contains(&gaps) {
            return Some(format!(
                "it has {words} words, but a guide for {guides} and {gaps} gaps"
            ));
        }
        let has_empty_word = [&self.src, &self.mt, &self.alt]
            .iter()
            .any(|it| it.contains(&""));
        has_empty_word.then(|| "one of its words is empty".into())
    }
}
