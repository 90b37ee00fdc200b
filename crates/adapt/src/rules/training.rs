//! From triplets to a decoder that post-edits.

use postedit_corpus::{Alignment, Fault};
use postedit_phrase::{
    Aligner, Engine, Error, FACTOR_SEPARATOR, LanguageModel, LanguageModelFeature, NBest, Progress,
    Result, Trainer, TuneReport, Watcher,
};
use rayon::prelude::*;

use super::factors::{self, CLASS, Factors, SOURCE, TAG, WORD};
use super::{Confidence, Doubts, Example, Learned, Representation, Rules, RulesConfig, tables};
use crate::MAX_WORDS;

/// Before tuning: of distortion, words, phrases and unknown words. A word that no rule knows is
/// probably right, so to copy it costs nothing.
const PENALTIES: [f32; 4] = [0.0, -0.4, 0.0, 0.0];
const WORD_MODEL_WEIGHT: f32 = 0.15;
const FACTOR_MODEL_WEIGHT: f32 = 0.03;

impl Rules {
    /// Learns rules, with weights that are not yet tuned. `tags` has a part-of-speech tag, or any
    /// other, for each word of each post-edit.
    pub fn train(
        config: &RulesConfig,
        examples: &[Example],
        tags: Option<&[Vec<String>]>,
        watcher: Watcher,
    ) -> Result<Self> {
        config.validate()?;
        let lengths = examples.iter().map(|example| example.pe.len());
        if tags.is_some_and(|tags| !tags.iter().map(Vec::len).eq(lengths)) {
            let help = "give one tag for each word of each post-edit";
            return Err(Fault::new("the tags do not fit the post-edits", help).into());
        }
        let is_fit = |index: &usize| examples[*index].is_fit();
        let fit = Vec::from_iter((0..examples.len()).filter(is_fit));
        if fit.is_empty() {
            let problem = format!("no triplet has from 1 to {MAX_WORDS} words in MT and post-edit");
            return Err(Fault::new(problem, "split the text into sentences").into());
        }
        let tags = tags.map(|tags| Vec::from_iter(fit.iter().map(|&index| &tags[index])));
        let examples = Vec::from_iter(fit.iter().map(|&index| &examples[index]));

        let parallel = Parallel::align(config, &examples, watcher)?;
        let post_edits = &parallel.target[..examples.len()];
        let factors = Factors::learn(post_edits, config.classes, tags.as_deref());
        let mut engine = Engine::new(config.engine().search)?;
        engine.set_weights(&PENALTIES)?;
        let words = LanguageModel::train(post_edits, config.lm_order)?;
        engine.add_language_model(LanguageModelFeature::new("Words", words, WORD_MODEL_WEIGHT))?;
        for (name, factor, is_wanted) in [
            ("Classes", CLASS, config.classes > 0),
            ("Tags", TAG, tags.is_some()),
        ] {
            if is_wanted {
                let text = Vec::from_iter(post_edits.iter().map(|it| factors.of(it, factor)));
                let model = LanguageModel::train(&text, config.class_lm_order)?;
                let mut feature = LanguageModelFeature::new(name, model, FACTOR_MODEL_WEIGHT);
                feature.factor = factor;
                engine.add_language_model(feature)?;
            }
        }

        let table = |name, source: &[Vec<&str>]| {
            let (target, links) = (&parallel.target, &parallel.links);
            let trainer = Trainer::with_alignments(&config.engine(), source, target, links)?;
            let text = (&source[..examples.len()], &examples[..]);
            let phrases = trainer.table_from(|_| true);
            tables::of_rules(name, &phrases, text, (config, &factors), watcher)
        };
        let mut aligner = None;
        if config.reads_source() {
            let (learned, joint) = parallel.with_sources(config, &examples, watcher)?;
            let mut feature = table(
                "Context",
                &Vec::from_iter(joint.iter().map(|it| borrow(it))),
            )?;
            feature.input_factors = vec![WORD, SOURCE];
            engine.add_table(feature)?;
            aligner = Some(learned);
        }
        if config.representation != Representation::Context {
            let mut feature = table("Monolingual", &parallel.source)?;
            if config.backoff && config.reads_source() {
                feature.backoff = config.max_phrase_length;
            }
            engine.add_table(feature)?;
        }
        let learned = Learned {
            config: config.clone(),
            factors,
            doubts: Doubts::count(&examples),
            confidence: Confidence::default(),
        };
        Ok(Self {
            engine,
            aligner,
            learned,
        })
    }

    /// Tunes the decoder's weights, and those of [`Self::doubts`], on triplets that it has not
    /// learned from. `None` if none of them is fit for that.
    pub fn tune(&mut self, dev: &[Example], watcher: Watcher) -> Result<Option<TuneReport>> {
        let dev = Vec::from_iter(dev.iter().filter(|example| example.is_fit()));
        if dev.is_empty() {
            return Ok(None);
        }
        let fluency = &self.engine.language_models()[0].model;
        self.learned.doubts.fit(fluency, &dev);

        let inputs = dev.par_iter().map(|example| self.input(&example.query));
        let inputs = inputs.collect::<Result<Vec<_>>>()?;
        let references = Vec::from_iter(dev.iter().map(|example| borrow(&example.pe)));
        let options = &self.learned.config.tune;
        let lists = NBest::variants(options.nbest);
        let report = (self.engine).tune_with(&inputs, &references, options, lists, watcher)?;
        Ok(Some(report))
    }
}

impl Example {
    /// The separator of factors is a control character, which no rule may hold.
    fn is_fit(&self) -> bool {
        let is_plain = |words: &[String]| {
            (1..=MAX_WORDS).contains(&words.len())
                && !words.iter().any(|word| word.contains(FACTOR_SEPARATOR))
        };
        is_plain(&self.query.mt) && is_plain(&self.pe) && self.query.src.len() <= MAX_WORDS
    }
}

/// MT and its post-edit, and after them each post-edit as its own correction, if that is wanted.
struct Parallel<'a> {
    source: Vec<Vec<&'a str>>,
    target: Vec<Vec<&'a str>>,
    /// Found without the source, whose words would only thin the counts. Both tables use them.
    links: Vec<Alignment>,
}

impl<'a> Parallel<'a> {
    fn align(config: &RulesConfig, examples: &[&'a Example], watcher: Watcher) -> Result<Self> {
        let sides = examples.iter();
        let (mut source, mut target): (Vec<_>, Vec<_>) = sides
            .map(|it| (borrow(&it.query.mt), borrow(&it.pe)))
            .unzip();
        let aligner = Aligner::train(&source, &target, &config.engine().align, watcher)?;
        let aligned = aligner.align_all(&source, &target)?.into_iter();
        let mut links = Vec::from_iter(aligned.map(|it| it.alignment));
        if config.augment {
            let straight = |words: &Vec<&str>| (0..words.len()).map(|at| (at, at)).collect();
            links.extend(target.iter().map(straight).collect::<Vec<Alignment>>());
            source.extend_from_slice(&target);
            target.extend_from_within(..);
        }
        Ok(Self {
            source,
            target,
            links,
        })
    }

    /// An aligner, and each word of our source side joined to the words that it translates.
    fn with_sources(
        &self,
        config: &RulesConfig,
        examples: &[&Example],
        watcher: Watcher,
    ) -> Result<(Aligner, Vec<Vec<String>>)> {
        let sources = examples.iter().cycle().take(self.source.len());
        let sources = Vec::from_iter(sources.map(|it| borrow(&it.query.src)));
        let aligner = Aligner::train(&sources, &self.source, &config.engine().align, watcher)?;
        let join = |(src, words): (&Vec<&str>, &Vec<&str>)| {
            let linked = factors::sources(&aligner, config.alignment_threshold, src, words);
            let joint = words.iter().zip(&linked);
            joint
                .map(|(word, linked)| [word, &**linked].join(FACTOR_SEPARATOR))
                .collect()
        };
        let joint = sources.par_iter().zip(&self.source).map(join).collect();
        Ok((aligner, joint))
    }
}

fn borrow(words: &[String]) -> Vec<&str> {
    words.iter().map(String::as_str).collect()
}

pub(super) fn go_on(watcher: Watcher, progress: Progress) -> Result<()> {
    watcher(progress).continue_value().ok_or(Error::Stopped)
}
