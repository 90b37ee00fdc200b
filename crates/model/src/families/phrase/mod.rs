//! The phrase-based decoder as a [`Translator`].

mod assisting;
mod following;
mod terms;

use std::path::Path;

use postedit_core::{Error, Result, Stream, Translation, Translations, Translator};
use postedit_corpus::{Fault, Form, Markup, Segment};
use postedit_neural::Device;
use postedit_phrase::{Engine, GuidanceMode, Input, NBest};

use crate::batches::in_batches;
use crate::family::row;
use crate::{Family, Kind, Manifest, Roles};

pub(super) struct PhraseFamily;

impl Family for PhraseFamily {
    fn name(&self) -> &'static str {
        "phrase"
    }

    fn load(&self, _: &Kind, folder: &Path, _: &Device) -> Result<Roles> {
        let problem = "this is a translation engine: it neither corrects nor estimates";
        Err(Fault::new(problem, "give it to `translate --engine`")
            .in_file(folder)
            .into())
    }

    fn describe(&self, _: &Kind, _: &Path) -> Result<Vec<[String; 2]>> {
        Ok(vec![row("kind", "phrase-based engine")])
    }

    /// `engine.kind` chooses it instead.
    #[cfg(feature = "train")]
    fn kinds(&self) -> Vec<&'static str> {
        Vec::new()
    }
}

/// A phrase-based engine, ours or Moses', that takes lines and gives lines.
#[derive(Clone, Debug)]
pub struct PhraseEngine {
    #[doc(hidden)]
    pub engine: Engine,
    /// The form of the source, and so of the translation. At first, that of the training data.
    pub text: Form,
    /// How `<n translation="…">` in the source is obeyed; with `None` it is just text.
    pub markup: Option<GuidanceMode>,
    terms: Option<terms::Terms>,
}

impl PhraseEngine {
    /// Opens an engine's model folder, or a `moses.ini`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let is_moses = path.extension().is_some_and(|extension| extension == "ini")
            || (path.is_file() && path.extension().is_none_or(|extension| extension != "json"))
            || (path.join("moses.ini").exists() && !path.join(Manifest::FILE).exists());
        if is_moses {
            return Ok(Self::new(Engine::open(path)?, Form::Tokenized));
        }
        let manifest = Manifest::open(path)?;
        if !matches!(manifest.kind, Kind::Phrase) {
            let problem = "this model corrects or estimates, but does not translate";
            return Err(Fault::new(problem, "give it to `--model`")
                .in_file(path)
                .into());
        }
        Ok(Self::new(Engine::open(path)?, manifest.text))
    }

    #[doc(hidden)]
    pub fn new(engine: Engine, text: Form) -> Self {
        Self {
            markup: engine.guidance_mode(),
            engine,
            text,
            terms: None,
        }
    }

    /// Writes `moses.ini`, its tables and its language models into a folder.
    pub fn write_moses(&self, folder: &Path) -> Result<()> {
        Ok(self.engine.write_moses(folder)?)
    }

    /// The n-best lists of some lines, as the lines of Moses' format. Their ids count from `first`.
    pub fn nbest(&self, lines: &[String], first: usize, wanted: NBest) -> Result<Vec<String>> {
        let (_, inputs) = self.inputs(lines, first)?;
        let lists = self
            .engine
            .nbest_all(&inputs, wanted)
            .map_err(Error::in_line(first))?;
        let entries = (first..).zip(&lists).flat_map(|(id, list)| {
            list.iter()
                .map(move |translation| self.engine.nbest_line(id, translation))
        });
        Ok(entries.collect())
    }

    fn translate_batch(&self, lines: &[String], first: usize) -> Result<Vec<Translation>> {
        let (sources, inputs) = self.inputs(lines, first)?;
        let translations = self
            .engine
            .translate_all(&inputs)
            .map_err(Error::in_line(first))?;
        let pairs = sources
            .into_iter()
            .zip(translations)
            .map(|(src, translation)| {
                let mt = self.join(&src, &translation.words);
                (src, mt)
            });
        Ok(pairs.collect())
    }

    /// Raw text is split at every symbol, and joining would put spaces into the source's `|||` or
    /// `==`; so a run of one symbol that the source has is made one word again.
    fn join(&self, src: &str, words: &[String]) -> String {
        let is_run = |a: &String, b: &String| {
            let is_symbol = a.len() == 1 && a.starts_with(|c| "#$%&*+-/<=>@\\^_`|~".contains(c));
            self.text == Form::Raw && a == b && is_symbol && src.contains(&a.repeat(2))
        };
        self.text.join(&Vec::from_iter(
            words.chunk_by(is_run).map(<[String]>::concat),
        ))
    }

    /// Each line without its markup, and as the decoder takes it.
    fn inputs(&self, lines: &[String], first: usize) -> Result<(Vec<String>, Vec<Input>)> {
        let input = |line: &String| match self.markup {
            None => Ok((
                line.clone(),
                Input::new(&Segment::new(line, self.text).words()),
            )),
            Some(mode) => {
                let markup = Markup::parse(line, self.text)?;
                let input =
                    Input::from_markup(&markup, self.text, mode).map_err(|it| it.fault())?;
                Ok((markup.text, input))
            }
        };
        let guided = |(line, text)| {
            let (src, mut input) = input(text).map_err(|fault| Error::Source { line, fault })?;
            self.require_terms(&src, &mut input);
            Ok((src, input))
        };
        (first as u64 + 1..).zip(lines).map(guided).collect()
    }
}

impl Translator for PhraseEngine {
    fn translate(&self, sources: Stream<String>) -> Result<Translations<'_>> {
        Ok(in_batches(sources, |lines, first| {
            self.translate_batch(lines, first)
        }))
    }
}
