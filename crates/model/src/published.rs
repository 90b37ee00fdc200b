//! Published models: getting their files, and a translation model as an engine and as evidence.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use postedit_core::web::hub::{Getter, Repository};
use postedit_core::{
    Error, NeuralError, Pair, Result, Stream, Translation, Translations, Translator, Watch,
};
use postedit_corpus::{Edit, Fault, Form, Logprobs, Segment};
use postedit_neural::{
    Device, Pretrained, Storage, TOKENIZER_FILES, TranslationModel, WEIGHT_FILES, shards,
};

use crate::batches::in_batches;

/// What marks a name as that of a model on the Hugging Face hub.
const HUB: &str = "hf:";

/// The folder of a model on the hub, which is named after its commit.
pub(crate) fn fetch(repository: Repository, watch: &mut Watch) -> Result<PathBuf> {
    repository.fetch(watch, |get: &mut Getter| {
        let [config, tokenizer, weights] = Pretrained::FILES;
        if get(&[config])?.is_none() {
            return Ok(Some(config.into()));
        }
        let Some(first) = get(&TOKENIZER_FILES.map(|set| set[0]))? else {
            return Ok(Some(tokenizer.into()));
        };
        let set = TOKENIZER_FILES.iter().filter(|set| first.ends_with(set[0]));
        for file in set.flat_map(|set| &set[1..]) {
            get(&[file])?;
        }
        // They come last, so a folder that has them is whole.
        let Some(index) = get(&WEIGHT_FILES)? else {
            return Ok(Some(weights.into()));
        };
        for shard in shards(&index)? {
            if get(&[&shard])?.is_none() {
                return Ok(Some(shard));
            }
        }
        Ok(None)
    })
}

/// A pretrained translation model of the T5, Marian or BART family, as a [`Translator`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PretrainedEngine {
    model: Arc<TranslationModel>,
    /// Its name, and after `@` its commit if it came from the hub.
    pub name: String,
    /// The width of its beam; 1 is greedy search.
    pub beam: usize,
    /// The form of the sources and of its translations.
    pub text: Form,
}

impl PretrainedEngine {
    /// Whether this is how an engine of this kind is named: `hf:NAME`, or a folder with a
    /// `config.json`.
    pub fn is_named(name: &str) -> bool {
        name.starts_with(HUB) || Path::new(name).join(Pretrained::FILES[0]).is_file()
    }

    /// Opens a folder, or `NAME` or `NAME@REVISION` on the hub, with or without `hf:` before it.
    /// `pair` is as in `en-de`.
    pub fn open(name: &str, pair: &str, device: &Device, watch: &mut Watch) -> Result<Self> {
        Self::open_as(name, pair, Storage::F32, device, watch)
    }

    /// The same; with [`Storage::Int8`], the CPU multiplies in whole numbers.
    pub fn open_as(
        name: &str,
        pair: &str,
        storage: Storage,
        device: &Device,
        watch: &mut Watch,
    ) -> Result<Self> {
        let name = name.strip_prefix(HUB).unwrap_or(name);
        let last = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
        let (folder, name) = if Path::new(name).is_dir() {
            (PathBuf::from(name), last(name.as_ref()))
        } else {
            let (name, revision) = name.split_once('@').unwrap_or((name, ""));
            let repository = Repository {
                name,
                revision,
                key: "hf:NAME",
                folder_flag: "hf:FOLDER",
            };
            let folder = fetch(repository, watch)?;
            let name = format!("{name}@{}", last(&folder));
            (folder, name)
        };
        Ok(Self::new(
            TranslationModel::open_as(&folder, pair, storage, device)?,
            name,
        ))
    }

    /// Reads the copy in a model folder.
    pub(crate) fn load(folder: &Path, device: &Device) -> Result<Self> {
        Ok(Self::new(
            TranslationModel::load(folder, device)?,
            String::new(),
        ))
    }

    fn new(model: TranslationModel, name: String) -> Self {
        Self {
            model: Arc::new(model),
            name,
            beam: 1,
            text: Form::Raw,
        }
    }

    /// Writes a copy, and gives that one.
    #[cfg(feature = "train")]
    pub(crate) fn saved(self, folder: &Path, storage: Storage) -> Result<Self> {
        std::fs::create_dir_all(folder).map_err(Error::writing(folder))?;
        if storage == Storage::F32 {
            self.model.save(folder)?;
            return Ok(self);
        }
        let model = Arc::new(self.model.save_as(folder, storage)?);
        Ok(Self { model, ..self })
    }

    /// For each pair, how much higher the log-probability of each of its corrections after the first
    /// is than that one's; nothing if it is too long.
    pub(crate) fn compare(
        &self,
        pairs: &[Pair],
        corrections: &[Vec<Vec<Edit>>],
    ) -> Result<Vec<Vec<f32>>> {
        let texts = |(pair, corrections): (&Pair, &Vec<Vec<Edit>>)| {
            let text = |edits: &Vec<Edit>| {
                as_written(&Segment::new(&pair.corrected(edits), pair.mt.form())).into_owned()
            };
            (
                as_written(&pair.src).into_owned(),
                corrections.iter().map(text).collect(),
            )
        };
        let segments = Vec::from_iter(pairs.iter().zip(corrections).map(texts));
        Ok(self.model.compare(&segments)?)
    }

    /// Gives each pair this model's log-probabilities of its MT, unless it is too long for those.
    pub(crate) fn force(&self, pairs: &mut [Pair]) -> Result<()> {
        let lines = Vec::from_iter(pairs.iter().map(|it| [&it.src, &it.mt].map(as_written)));
        let scored = self.model.score(&Vec::from_iter(
            lines.iter().map(|[src, mt]| (&**src, &**mt)),
        ))?;
        for (pair, pieces) in pairs.iter_mut().zip(scored) {
            let aligned = pieces.and_then(|pieces| {
                let pieces = pieces.iter().map(|(text, score)| (text.as_str(), *score));
                Logprobs::align(pieces, pair.mt.text()).ok()
            });
            pair.forced = aligned.map(Arc::new);
        }
        Ok(())
    }

    /// `before` lines came before these.
    fn batch(&self, sources: Vec<String>, before: usize) -> Result<Vec<Translation>> {
        let lines = Vec::from_iter(
            sources
                .iter()
                .map(|it| as_written(&Segment::new(it, self.text))),
        );
        let lines = Vec::from_iter(lines.iter().map(AsRef::as_ref));
        let found = self
            .model
            .translate(&lines, self.beam)
            .map_err(|error| match error {
                NeuralError::Segment { number, problem } => Error::Source {
                    line: (before + number) as u64,
                    fault: Fault::new(problem, "split it into sentences"),
                },
                other => other.into(),
            })?;
        let in_form = |(src, mt): Translation| {
            let mt = match self.text {
                Form::Raw => mt,
                _ => tokenized(&mt, src.trim_start().starts_with(char::is_lowercase)),
            };
            (src, mt)
        };
        Ok(sources.into_iter().zip(found).map(in_form).collect())
    }
}

impl Translator for PretrainedEngine {
    fn translate(&self, sources: Stream<String>) -> Result<Translations<'_>> {
        Ok(in_batches(sources, |lines, first| {
            self.batch(lines.to_vec(), first)
        }))
    }

    /// A segment that is too long costs only its own second opinion.
    fn second_opinions(&self, segments: &[Translation]) -> Result<Vec<String>> {
        let readable = |(src, _): &Translation| {
            let fits = self
                .model
                .can_read(&as_written(&Segment::new(src, self.text)));
            if fits { src.clone() } else { String::new() }
        };
        let batch = self.batch(segments.iter().map(readable).collect(), 0)?;
        Ok(batch.into_iter().map(|(_, opinion)| opinion).collect())
    }
}

/// These models learned from text as people write it. Tokenised text is often truecased too.
fn as_written<'a>(line: &Segment<'a>) -> Cow<'a, str> {
    if line.form() == Form::Raw {
        return line.text().into();
    }
    let joined = Form::Raw.join(&line.words());
    let mut letters = joined.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

/// The way back: a truecased source gets a translation that starts in lower case.
fn tokenized(line: &str, is_truecased: bool) -> String {
    let joined = Segment::new(line, Form::Raw).words().join(" ");
    let mut letters = joined.chars();
    match letters.next() {
        // An abbreviation keeps its capitals.
        Some(first) if is_truecased && !letters.as_str().starts_with(char::is_uppercase) => {
            first.to_lowercase().chain(letters).collect()
        }
        _ => joined,
    }
}
