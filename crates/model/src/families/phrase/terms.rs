//! Making the phrase-based decoder write a glossary's terms.

use std::sync::Arc;

use postedit_corpus::{Glossary, Segment};
use postedit_phrase::{GuidanceMode, Input, NBest};

use super::PhraseEngine;
use crate::guidance::{capitalised, is_form_of};

/// The translations of a term alone that are looked through for its forms.
const TRANSLATIONS: usize = 50;

#[derive(Clone, Debug)]
pub(super) struct Terms {
    glossary: Arc<Glossary>,
    inflect: bool,
}

impl PhraseEngine {
    /// The same engine, which translates a glossary's terms as that says. With `inflect` they are
    /// base forms, and its language model chooses among those that its tables have.
    pub fn with_terms(self, glossary: Glossary, inflect: bool) -> Self {
        let glossary = Arc::new(glossary);
        let terms = Some(Terms { glossary, inflect });
        Self { terms, ..self }
    }

    pub(super) fn has_terms(&self, src: &str) -> bool {
        let is_in = |it: &Terms| !it.glossary.find(&Segment::new(src, self.text)).is_empty();
        self.terms.as_ref().is_some_and(is_in)
    }

    pub(super) fn require_terms(&self, src: &str, input: &mut Input) {
        let Some(Terms { glossary, inflect }) = &self.terms else {
            return;
        };
        let split = |text: &String| -> Vec<String> {
            let words = Segment::new(text, self.text).words();
            words.into_iter().map(String::from).collect()
        };
        for (span, term) in glossary.find(&Segment::new(src, self.text)) {
            let source = &input.words()[span.clone()];
            let mut forms = Vec::from_iter(term.targets.iter().map(split));
            if *inflect {
                let all = self
                    .engine
                    .nbest(&Input::new(source), NBest::distinct(TRANSLATIONS));
                let is_new_form = |words: &Vec<String>| {
                    !forms.contains(words) && forms.iter().any(|base| is_form_of(words, base))
                };
                let found = all.into_iter().flatten().map(|it| it.words);
                forms.extend(Vec::from_iter(found.filter(is_new_form)));
            }
            // The capital is the sentence's, unless the term has it too.
            let is_upper = |text: &str| text.starts_with(char::is_uppercase);
            if span.start == 0 && is_upper(&source[0]) && !is_upper(&term.source) {
                let firsts = forms.iter_mut().filter_map(|it| it.first_mut());
                firsts.for_each(|word| *word = capitalised(word));
            }
            let choices = Vec::from_iter(forms.into_iter().map(|words| (words, 1.0)));
            // It fails only where markup has these words already, and that has the last word.
            let _ = input.guide(span, &choices, GuidanceMode::Exclusive);
        }
    }
}
