//! The corpus that `pretrain.teacher` labels.

use std::path::Path;

use postedit_core::{BATCH, Result, Watch};
use postedit_corpus::{Corpus, Output, ReadOptions};
use postedit_model::{DataSet, Model, Options};

use super::Experiment;
use super::folder::TAUGHT;

impl Experiment {
    /// `data.train` and `pretrain.unlabelled` as the teacher sees them, made unless it is there. It
    /// has the label of `data.train`, under which the student is to answer alike.
    pub(super) fn taught(&self, watch: &mut Watch) -> Result<Option<DataSet>> {
        let Some(teacher) = self.config.pretrain.teacher() else {
            return Ok(None);
        };
        let path = self.synthetic_folder(TAUGHT)?.join("all.jsonl");
        if !path.exists() {
            self.teach(&Model::open(teacher, &self.device)?, &path, watch)?;
        }
        let mut options = ReadOptions::default();
        options.form = self.data.text;
        let corpus = Corpus::from_file(&path, &options)?;
        DataSet::check("taught", corpus, &path, &self.config.data.label).map(Some)
    }

    fn teach(&self, teacher: &Model, path: &Path, watch: &mut Watch) -> Result<()> {
        let mut all = self.training_data(watch)?.0;
        for set in &self.data.unlabelled {
            all = all.followed_by(set.clone());
        }
        let label = &self.config.data.label;
        let teacher = teacher
            .with_label(label)
            .unwrap_or_else(|_| teacher.clone());
        let (mut options, draws) = (Options::default(), self.config.pretrain.draws);
        options.text = Some(self.data.text);
        let (mut records, mut output) = (all.records()?, Output::create(path)?);
        for done in (0..all.segments).step_by(BATCH) {
            watch.progress("asking the teacher", done, all.segments)?;
            let batch: Vec<_> = records.by_ref().take(BATCH).collect::<Result<_>>()?;
            let seed = self.config.train.seed.wrapping_add(done as u64);
            for row in teacher.teach(&batch, draws, seed, &options)? {
                output.line(row.to_string())?;
            }
        }
        Ok(output.finish()?)
    }
}
