//! The corpora that `pretrain.inject` asks for: translations with the errors of the real MT.

use std::fs;

use postedit_corpus::{Corpus, Form, ReadOptions};

use super::data::DataSet;
use super::folder::INJECTED;
use super::{Experiment, Watch};
use crate::data::{Method, Synthesis};
use crate::{Error, Result};

/// Tells the model that the errors are not real, so that it learns from them and expects others.
const LABEL: &str = "injected";

impl Experiment {
    /// Makes them, unless they are there.
    pub(super) fn injected(&self, watch: &mut Watch) -> Result<Vec<DataSet>> {
        let copies = self.config.pretrain.inject;
        if copies == 0 {
            return Ok(Vec::new());
        }
        // Before the first checkpoint, the run's settings may have changed since they were made.
        if !self.folder.has_pretrained() {
            self.folder.remove(INJECTED)?;
        }
        let folder = self.folder.path(INJECTED);
        fs::create_dir_all(&folder).map_err(Error::writing(&folder))?;

        let (real, text) = (&self.data.train, self.data.text);
        let mut options = ReadOptions::default();
        options.form = text;
        let inject = |(set, form): (&DataSet, Form)| {
            let prefix = folder.join(&set.name);
            if !prefix.with_extension("pe").exists() {
                watch.note(&format!("injecting errors into {}", set.name));
                let mut synthesis = Synthesis::new(form);
                synthesis.real = Some((real.corpus().clone(), text));
                synthesis.sentences = set.name != real.name;
                synthesis.seed = self.config.train.seed;
                synthesis.apply(Method::Inject { copies }, set.corpus(), &prefix, watch)?;
            }
            DataSet::check(&set.name, Corpus::open(&prefix, &options)?, &prefix, LABEL)
        };
        let parallel = self.data.parallel.iter().map(|(set, form)| (set, *form));
        [(real, text)]
            .into_iter()
            .chain(parallel)
            .map(inject)
            .collect()
    }
}
