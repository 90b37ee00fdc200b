//! Labelled segments, as words and as the network reads them.

use std::borrow::Cow;

use postedit_corpus::Tag;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::batch::Encoded;
use crate::network::Target;
use crate::search::pieces::within;
use crate::vocabulary::input::Input;
use crate::vocabulary::program;
use crate::vocabulary::subwords::{END, Subword, Subwords};
use crate::vocabulary::tokens::Word;
use crate::{ModelConfig, Segment, Sides};

/// A segment with whatever labels it has. Training uses those that are there.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Example {
    /// The source's words.
    pub src: Vec<String>,
    /// The MT's words.
    pub mt: Vec<String>,
    /// The post-edit's words.
    pub pe: Option<Vec<String>>,
    /// A tag for each MT word.
    pub word_tags: Option<Vec<Tag>>,
    /// A tag for the gap before each MT word, and for the one after the last.
    pub gap_tags: Option<Vec<Tag>>,
    /// A tag for each source word.
    pub source_tags: Option<Vec<Tag>>,
    /// HTER, or another score from 0 to 1.
    pub score: Option<f32>,
    /// For each MT word, whether its error is worse than minor; empty if that is not known.
    pub major: Vec<bool>,
    /// The words of a second opinion; empty if there is none.
    pub alt: Vec<String>,
    /// As [`Segment::attached`].
    pub attached: [Vec<bool>; 2],
}

impl Example {
    /// A segment with no label yet.
    pub fn new(src: Vec<String>, mt: Vec<String>) -> Self {
        Self {
            src,
            mt,
            ..Self::default()
        }
    }

    pub(super) fn words(&self) -> impl Iterator<Item = &String> {
        self.src
            .iter()
            .chain(&self.mt)
            .chain(self.pe.iter().flatten())
    }

    /// Without its labels.
    pub(super) fn segment(&self) -> Segment<'_> {
        let [src, mt, alt] = [&self.src, &self.mt, &self.alt]
            .map(|words| words.iter().map(String::as_str).collect());
        let mut segment = Segment::new(src, mt);
        (segment.alt, segment.attached) = (alt, self.attached.clone());
        segment
    }

    /// Without the sides that a model does not read, and without their labels.
    fn with_only(&self, sides: Sides) -> Cow<'_, Self> {
        let mut example = Cow::Borrowed(self);
        if !sides.has_src() {
            let example = example.to_mut();
            (example.src, example.source_tags) = Default::default();
        }
        if !sides.has_mt() {
            let example = example.to_mut();
            (
                example.mt,
                example.word_tags,
                example.gap_tags,
                example.score,
            ) = Default::default();
        }
        example
    }

    pub(super) fn problem(&self) -> Option<String> {
        let counts = [
            (&self.word_tags, self.mt.len(), "MT words"),
            (&self.gap_tags, self.mt.len() + 1, "gaps"),
            (&self.source_tags, self.src.len(), "source words"),
        ];
        for (tags, expected, what) in counts {
            if let Some(tags) = tags.as_ref().filter(|tags| tags.len() != expected) {
                return Some(format!(
                    "it has {expected} {what}, but {} tags for them",
                    tags.len()
                ));
            }
        }
        let score = self.score.filter(|score| !(0.0..=1.0).contains(score));
        score.map(|score| format!("its score is {score}, which is not from 0 to 1"))
    }
}

/// Why an example is left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unfit {
    TooLong,
    NothingToLearn,
}

/// A word as subwords, and as the tokens of a pretrained encoder where it stands alone.
struct Split {
    subwords: Vec<Subword>,
    ids: Vec<u32>,
    tokens: Word,
}

/// By each word, and whether it is the source's.
type Splits<'a> = FxHashMap<(&'a str, bool), Split>;

/// Encodes many examples, splitting each distinct word once.
pub(super) fn encode(
    examples: &[Example],
    subwords: &Subwords,
    config: &ModelConfig,
) -> Vec<Result<Encoded, Unfit>> {
    let mut words = FxHashSet::default();
    for example in examples {
        let target = example.mt.iter().chain(example.pe.iter().flatten());
        words.extend(target.chain(&example.alt).map(|word| (&**word, false)));
        words.extend(example.src.iter().map(|word| (&**word, true)));
    }
    let split = |(word, is_src)| {
        let split = subwords.split_on(word, is_src);
        let split = Split {
            ids: split.iter().map(|subword| subword.id).collect(),
            tokens: subwords.tokens_of(word, &split, config.window),
            subwords: split,
        };
        ((word, is_src), split)
    };
    let splits: Splits = words.into_par_iter().map(split).collect();
    examples
        .par_iter()
        .map(|example| encode_one(&example.with_only(config.inputs), &splits, subwords, config))
        .collect()
}

fn encode_one<'a>(
    example: &'a Example,
    splits: &'a Splits<'a>,
    subwords: &Subwords,
    config: &ModelConfig,
) -> Result<Encoded, Unfit> {
    let pe = example
        .pe
        .as_ref()
        .filter(|_| config.target() != Target::None);
    let split = |words: &'a [String], is_src| {
        Vec::from_iter(words.iter().map(|word| &splits[&(&**word, is_src)]))
    };
    let (src, mt) = (split(&example.src, true), split(&example.mt, false));
    let size = |split: &&Split| split.ids.len().max(split.tokens.ids.len());
    let is_too_long = |side: &[&Split]| side.iter().map(size).sum::<usize>() > config.window;
    if is_too_long(&src) || is_too_long(&mt) || pe.is_some_and(|pe| is_too_long(&split(pe, false)))
    {
        return Err(Unfit::TooLong);
    }
    let tokens = |words: &[String], splits: &[&Split], attached: &[bool]| {
        if attached.is_empty() || !config.pretrained.running_text {
            return Vec::from_iter(splits.iter().map(|it| it.tokens.clone()));
        }
        let words = words.iter().zip(splits);
        let words = Vec::from_iter(words.map(|(word, split)| (&**word, &*split.subwords)));
        subwords.tokens_of_line(&words, attached, config)
    };
    let src_tokens = tokens(&example.src, &src, &example.attached[0]);
    let mt_tokens = tokens(&example.mt, &mt, &example.attached[1]);
    let count = |side: &Vec<Word>| side.iter().map(|word| word.ids.len()).sum::<usize>();
    if count(&src_tokens).max(count(&mt_tokens)) > config.window {
        return Err(Unfit::TooLong);
    }
    let pair = subwords.pair(&src_tokens, &mt_tokens);
    let alt = split(
        if config.reads_alt() {
            &example.alt
        } else {
            &[]
        },
        false,
    );
    let alt = within(&alt, |it| it.ids.len(), config.window);
    let [src, mt, alt] = [&src, &mt, alt].map(|side| side.iter().map(|it| it.ids.iter().copied()));
    let bad = |tags: &Option<Vec<Tag>>| tags.iter().flatten().map(|tag| tag.is_bad()).collect();
    let edits = config.target() == Target::Program;
    let encoded = Encoded {
        input: Input {
            pair,
            ..Input::new(src, mt)
        }
        .with_alt(alt),
        program: pe.filter(|_| edits).map_or_else(Vec::new, |pe| {
            program::shortest(&example.mt, pe, |word| &splits[&(word, false)].ids)
        }),
        target: pe.filter(|_| !edits).map_or_else(Vec::new, |pe| {
            let subwords = pe.iter().flat_map(|word| &splits[&(&**word, false)].ids);
            subwords.copied().chain([END]).collect()
        }),
        words: bad(&example.word_tags),
        gaps: bad(&example.gap_tags),
        source: bad(&example.source_tags),
        score: example.score,
        major: example.major.clone(),
    };
    let has_tags = [&encoded.words, &encoded.gaps, &encoded.source]
        .iter()
        .any(|t| !t.is_empty());
    let lacks_mt = config.inputs.has_mt() && example.mt.is_empty();
    if lacks_mt || !(has_tags || pe.is_some() || example.score.is_some()) {
        return Err(Unfit::NothingToLearn);
    }
    Ok(encoded)
}
