//! Training an online model is replaying its corpus: it corrects each segment, and then learns it.

use postedit_adapt::online::{Outcome, Writer};
use postedit_core::guard::{Demands, Guard};
use postedit_core::{BATCH, Error, Pair, Proposal, Result, Watch};
use postedit_corpus::{Edit, Field, OutputDir, Record};

use super::config::OnlineSection;
use super::replay::ReplayLines;
use super::{Online, Proposed, Remembered, learn_one};
use crate::{Trained, TrainingContext};

/// A commit rewrites most of the file, and what is not committed is held in RAM.
const BETWEEN_COMMITS: usize = 64 * BATCH;

pub(crate) fn train(context: &TrainingContext, watch: &mut Watch) -> Result<Trained> {
    let (config, train): (OnlineSection, _) = (context.config.table(super::NAME)?, context.train);
    if !train.has(Field::Pe) {
        let problem = "an online model learns from post-edits, and the training data has none";
        return Err(Error::refused(problem, "add them, as PREFIX.pe"));
    }
    let folder = OutputDir::create(context.destination)?;
    let after = config.after().map(|path| (path, context.device));
    let (mut online, kind) = Online::create(folder.path(), &config.settings, after)?;

    let (mut records, mut lines, mut done) = (train.records()?, ReplayLines::default(), 0);
    let mut writer = online.memory.write()?;
    loop {
        watch.progress("replaying", done, train.segments)?;
        let batch: Vec<Record> = records.by_ref().take(BATCH).collect::<Result<_>>()?;
        if batch.is_empty() {
            break;
        }
        done += batch.len();
        let batch = Vec::from_iter(batch.into_iter().filter(|record| record.pe.is_some()));
        let corrected = online.replay(&mut writer, &batch, context)?;
        if config.replay {
            lines.extend(batch, corrected);
        }
        if done % BETWEEN_COMMITS == 0 {
            writer.commit()?;
            writer = online.memory.write()?;
        }
    }
    writer.commit()?;
    online.memory.compact()?;
    lines.save(context.checkpoints, context.scorer)?;
    Ok(Trained {
        kind,
        roles: online.roles(),
        folder,
    })
}

impl Online {
    /// Learns each record, and gives what `correct` would have given for it just before.
    fn replay(
        &self,
        writer: &mut Writer,
        records: &[Record],
        context: &TrainingContext,
    ) -> Result<Vec<String>> {
        let pairs = Vec::from_iter(
            records
                .iter()
                .map(|it| Pair::new(&it.src, &it.mt, context.text)),
        );
        let mut corrected = Vec::new();
        for ((pair, draft), record) in pairs.iter().zip(self.drafts(&pairs)?).zip(records) {
            let pair = &pair.clone().in_style(&self.style_of(writer.reader())?);
            let remembered = Remembered::find(writer.reader(), pair)?;
            let outcome = learn_one(
                writer,
                pair,
                &draft,
                record.pe.as_deref().unwrap_or_default(),
                record.doc.as_deref(),
            )?;
            corrected.push(match (remembered, outcome) {
                (Some(remembered), _) => remembered.text,
                (None, Outcome::Learned(corrections)) => {
                    let edits = Proposed::new(pair, draft, corrections, None).edits(0.0);
                    let edits = Guard::default().screen(pair, edits, Demands::default());
                    pair.corrected(&edits.into_iter().map(|it| it.edit).collect::<Vec<Edit>>())
                }
                (None, _) => record.mt.clone(),
            });
        }
        Ok(corrected)
    }
}
