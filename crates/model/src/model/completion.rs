//! Completing a post-edit that a person has begun, and translating single words for them.

use postedit_core::{Completion, Pair, Prefix, Proposal, Result, Sample, edited};
use postedit_corpus::{Form, Segment};
use serde::{Deserialize, Serialize};

use super::{Model, Options};
use crate::Input;

/// For a model that was tuned to leave the MT alone: it still knows how typed words go on.
const UNTUNED_CAUTION: f32 = 1.0;
/// The vote of the correction itself, beside samples that have 1 in all.
const CORRECTION_WEIGHT: f32 = 0.01;

/// What a word of the source may mean.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gloss {
    /// Where the word starts, in Unicode code points.
    pub start: usize,
    /// Just past it.
    pub end: usize,
    /// The likeliest first.
    pub translations: Vec<String>,
}

impl Gloss {
    pub(crate) const MOST: usize = 4;

    /// For the words of `src` that have translations.
    pub(crate) fn list(src: &Segment, each: impl Iterator<Item = Vec<String>>) -> Vec<Self> {
        let all = src.char_spans().into_iter().zip(each);
        let known = all.filter(|(_, translations)| !translations.is_empty());
        Vec::from_iter(known.map(|(place, translations)| Self {
            start: place.start,
            end: place.end,
            translations,
        }))
    }
}

impl Model {
    /// How the post-edit of each segment goes on after its prefix, which may end in half a word.
    /// An edit or a sequence model reads the prefix; any other follows its own correction, and a
    /// tagger the MT.
    ///
    /// # Panics
    /// Unless there is one prefix for each segment.
    pub fn complete(
        &self,
        segments: &[impl Input],
        prefixes: &[impl AsRef<str>],
        options: &Options,
    ) -> Result<Vec<Completion>> {
        assert_eq!(
            segments.len(),
            prefixes.len(),
            "one prefix for each segment"
        );
        let asked = self.ask(segments, options)?;
        let mut pairs = self.styled(self.with_evidence(segments, &asked, options))?;
        let split = |(pair, text): (&Pair, &_)| Prefix::new(AsRef::as_ref(text), pair.mt.form());
        let prefixes = Vec::from_iter(pairs.iter().zip(prefixes).map(split));
        for (pair, prefix) in pairs.iter_mut().zip(&prefixes) {
            pair.prefix = Some(prefix);
        }
        self.by_variant(pairs, |model, pairs| model.completions(pairs, options))
    }

    /// The translations of each word of a source, by the model's aligner; none if it has none.
    pub fn glosses(&self, src: &str) -> Vec<Gloss> {
        let (src, aligner) = (Segment::new(src, Form::Raw), self.lexicon.aligner());
        let each = aligner.map(|it| it.glosses(&src.words(), Gloss::MOST));
        let owned = |words: Vec<&str>| words.into_iter().map(String::from).collect();
        Gloss::list(&src, each.into_iter().flatten().map(owned))
    }

    fn completions(&self, pairs: &[Pair], options: &Options) -> Result<Vec<Completion>> {
        // Alternatives are wanted here, however unlikely.
        let search = self.search(options)?.exhaustive().without_rescoring();
        let (proposals, guard) = (self.propose_by(pairs, &search)?, self.guard()?);
        let caution = self.caution(options).unwrap_or(UNTUNED_CAUTION);
        let remembered = self.roles.learner.as_ref().map(|it| it.recall(pairs));
        let (remembered, aligner) = (remembered.transpose()?, self.lexicon.aligner().ok());
        let complete = |(index, pair): (usize, &Pair)| {
            let (prefix, form) = (pair.prefix.expect("it was set"), pair.mt.form());
            let completion = match remembered.as_ref().and_then(|all| all[index].as_ref()) {
                Some(it) => Completion::following(pair.src.text(), &it.text, &prefix.text, form)?,
                None => {
                    let found = proposals.get(index).map(|it| votes(pair, &**it, caution));
                    Completion::new(pair, prefix, found.unwrap_or_default(), &guard, caution)?
                }
            };
            let Some(aligner) = aligner else {
                return Ok(completion);
            };
            let words = Segment::new(&completion.text, form).words();
            let aligned = aligner.align(&pair.src.words(), &words).alignment;
            let typed = aligned
                .links()
                .iter()
                .filter(|it| it.1 < prefix.words.len());
            Ok(completion.covering(&pair.src, typed.map(|it| it.0)))
        };
        pairs.iter().enumerate().map(complete).collect()
    }
}

fn votes(pair: &Pair, proposal: &dyn Proposal, caution: f32) -> Vec<Sample> {
    let (mut samples, mt) = (proposal.samples(), pair.mt.words());
    let total: f32 = samples.iter().map(|it| it.1).sum();
    samples.iter_mut().for_each(|it| it.1 /= total);
    let mt = Vec::from_iter(mt.iter().map(AsRef::as_ref));
    samples.push((edited(&mt, proposal.edits(caution)), CORRECTION_WEIGHT));
    samples
}
