//! The engines behind `[evidence]`: second opinions for the corpora, and forced decoding.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use postedit_core::chat::{ChatConfig, ChatEngine};
use postedit_core::{BATCH, Result, Translator, Watch};
use postedit_corpus::{Output, Record};
use postedit_model::{DataSet, PretrainedEngine};

use super::Experiment;
use super::folder::REPLIES;

impl Experiment {
    /// The set with the second opinions of `evidence.alt_engine`, which are made if they have not been.
    pub(super) fn with_alt(&self, set: DataSet, watch: &mut Watch) -> Result<DataSet> {
        let (name, path) = (&self.config.evidence.alt_engine, self.alt_file(&set));
        if name.is_empty() {
            return Ok(set);
        }
        if !path.exists() {
            let engine: Arc<dyn Translator> = match (&self.alt_engine, self.config.alt_server()) {
                (Some(engine), _) => Arc::clone(engine),
                (None, Some(chat)) => Arc::new(self.chat_engine(chat, watch)?),
                (None, None) if Path::new(name).is_dir() => {
                    Arc::new(postedit_model::Model::open(name, &self.device)?.as_engine()?)
                }
                (None, None) => Arc::new(self.pretrained_engine(name, watch)?),
            };
            self.write_second_opinions(&*engine, &set, watch)?;
        }
        Ok(set.with_alt(path))
    }

    pub(super) fn alt_file(&self, set: &DataSet) -> PathBuf {
        self.mt_file(set).with_extension("alt")
    }

    fn write_second_opinions(
        &self,
        engine: &dyn Translator,
        set: &DataSet,
        watch: &mut Watch,
    ) -> Result<()> {
        let task = format!("second opinions on {}", set.name);
        let mut output = Output::create(self.alt_file(set))?;
        let mut segments = set
            .records()?
            .map(|it| it.map(|Record { src, mt, .. }| (src, mt)));
        let mut missing = 0;
        for done in (0..set.segments).step_by(BATCH) {
            watch.progress(&task, done, set.segments)?;
            let batch: Vec<_> = segments.by_ref().take(BATCH).collect::<Result<_>>()?;
            for opinion in engine.second_opinions(&batch)? {
                missing += usize::from(opinion.trim().is_empty());
                output.line(opinion.replace(['\n', '\r'], " "))?;
            }
        }
        if missing > 0 {
            watch.note(&format!(
                "{missing} of the segments of {} have no second opinion",
                set.name
            ));
        }
        Ok(output.finish()?)
    }

    /// The model of `evidence.translator`, if the config has one. It is rounded when it is copied.
    pub(super) fn scoring_model(&self, watch: &mut Watch) -> Result<Option<PretrainedEngine>> {
        let name = Some(&self.config.evidence.translator).filter(|name| !name.is_empty());
        let pair = &self.config.engine.pair;
        name.map(|name| PretrainedEngine::open(name, pair, &self.device, watch))
            .transpose()
    }

    pub(super) fn pretrained_engine(
        &self,
        name: &str,
        watch: &mut Watch,
    ) -> Result<PretrainedEngine> {
        let config = &self.config.engine;
        let mut engine =
            PretrainedEngine::open_as(name, &config.pair, config.storage(), &self.device, watch)?;
        (engine.beam, engine.text) = (config.beam, self.data.text);
        Ok(engine)
    }

    pub(super) fn chat_engine(
        &self,
        mut chat: ChatConfig,
        watch: &mut Watch,
    ) -> Result<ChatEngine> {
        watch.note(&format!("sending the sources to {}", chat.url));
        // So that a run which is stopped does not pay for them again.
        if chat.cache.as_os_str().is_empty() {
            chat.cache = self.folder.path(REPLIES);
        }
        let config = &self.config.engine;
        ChatEngine::new(&chat, &config.pair, Duration::from_secs(config.timeout))
    }
}
