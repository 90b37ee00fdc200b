//! The corpora that pretraining makes for itself, from post-edits and parallel text.

use std::fs;
use std::path::{Path, PathBuf};

use postedit_core::{Error, Result, Watch};
use postedit_corpus::{Corpus, Form, ReadOptions, with_suffix};
use postedit_data::{Method, Synthesis};
use postedit_model::DataSet;

use super::Experiment;
use super::folder::{INJECTED, TRANSLATED};

impl Experiment {
    /// Makes them, unless they are there. Their labels tell the model that the errors are not real,
    /// so that it learns from them and expects others.
    pub(super) fn synthetic(&self, watch: &mut Watch) -> Result<Vec<DataSet>> {
        let (pretrain, mut corpora) = (&self.config.pretrain, Vec::new());
        if pretrain.inject > 0 {
            let (folder, copies) = (self.synthetic_folder(INJECTED)?, pretrain.inject);
            for (set, synthesis) in self.syntheses() {
                let inject = |prefix: &Path| {
                    watch.note(&format!("injecting errors into {}", set.name));
                    let made =
                        synthesis.apply(Method::Inject { copies }, set.corpus(), prefix, watch);
                    made.map(drop)
                };
                corpora.push(self.made(&folder, &set.name, "injected", inject)?);
            }
        }
        if pretrain.translate {
            let folder = self.synthetic_folder(TRANSLATED)?;
            let translate = |prefix: &Path| self.translate_parallel_text(prefix, watch);
            corpora.push(self.made(&folder, "all", "translated", translate)?);
        }
        Ok(corpora)
    }

    /// `data.train` and each of `pretrain.parallel`, with what makes it look like the former.
    pub(super) fn syntheses(&self) -> impl Iterator<Item = (&DataSet, Synthesis)> {
        let (real, text) = (&self.data.train, self.data.text);
        let like_real = move |form: Form, sentences| {
            let mut synthesis = Synthesis::new(form);
            synthesis.real = Some((real.corpus().clone(), text));
            (synthesis.sentences, synthesis.seed) = (sentences, self.config.train.seed);
            synthesis
        };
        let parallel = self.data.parallel.iter();
        let parallel = parallel.map(move |(set, form)| (set, like_real(*form, true)));
        [(real, like_real(text, false))].into_iter().chain(parallel)
    }

    pub(super) fn synthetic_folder(&self, name: &str) -> Result<PathBuf> {
        // Before the first checkpoint, the run's settings may have changed since they were made.
        if !self.folder.has_pretrained() {
            self.folder.remove(name)?;
        }
        let folder = self.folder.path(name);
        fs::create_dir_all(&folder).map_err(Error::writing(&folder))?;
        Ok(folder)
    }

    /// A corpus of `folder`. If it lacks its post-edits, which `make` writes last, it is made.
    fn made(
        &self,
        folder: &Path,
        name: &str,
        label: &str,
        make: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<DataSet> {
        let prefix = folder.join(name);
        if !with_suffix(&prefix, "pe").exists() {
            make(&prefix)?;
        }
        let mut options = ReadOptions::default();
        options.form = self.data.text;
        DataSet::check(name, Corpus::open(&prefix, &options)?, &prefix, label)
    }
}
