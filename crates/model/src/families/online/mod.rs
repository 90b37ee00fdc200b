//! The online model: a memory of post-edits, alone or after another corrector.

#[cfg(feature = "train")]
pub(super) mod config;
mod folder;
mod proposal;
#[cfg(feature = "train")]
pub(crate) mod replay;
mod style;
#[cfg(feature = "train")]
mod training;

use std::path::Path;
use std::sync::Arc;

use postedit_adapt::online::{Memory, Outcome, Reader, Triplet, Writer};
use postedit_core::{Corrector, Estimator, Pair, Proposal, Quality, Result, Search};
use postedit_corpus::{Segment, Style, strip_eos};
use postedit_neural::Device;
use rayon::prelude::*;

use self::folder::open_memory;
use self::proposal::{Draft, Proposed};
use self::style::LatestStyle;
use crate::family::{misfit, row};
use crate::roles::{Learner, Remembered};
use crate::{Family, Kind, Learned, Model, Roles};

const NAME: &str = "online";

pub(super) struct OnlineFamily;

impl Family for OnlineFamily {
    fn name(&self) -> &'static str {
        NAME
    }

    fn load(&self, kind: &Kind, folder: &Path, device: &Device) -> Result<Roles> {
        let Kind::Online {
            settings, after, ..
        } = kind
        else {
            return Err(misfit(folder));
        };
        Ok(Online::open(folder, settings, *after, device)?.roles())
    }

    fn describe(&self, kind: &Kind, folder: &Path) -> Result<Vec<[String; 2]>> {
        let Kind::Online {
            settings, after, ..
        } = kind
        else {
            return Err(misfit(folder));
        };
        let place = if *after { ", after another model" } else { "" };
        let triplets = open_memory(folder, settings)?.read()?.triplets();
        Ok(vec![
            row("kind", format!("online model{place}")),
            row("memory", format!("{triplets} triplets, intact")),
        ])
    }

    #[cfg(feature = "train")]
    fn paths(&self) -> &'static [&'static str] {
        &["after"]
    }

    #[cfg(feature = "train")]
    fn checksum(&self, first: &Path) -> Result<crate::Checksum> {
        crate::Manifest::open(first)?;
        crate::Checksum::of(&first.join(crate::Manifest::FILE))
    }

    #[cfg(feature = "train")]
    fn check(&self, config: &crate::FamilyConfig) -> Result<(), postedit_corpus::Fault> {
        config::check(config)
    }

    #[cfg(feature = "train")]
    fn train(
        &self,
        context: &crate::TrainingContext,
        watch: &mut postedit_core::Watch,
    ) -> Result<crate::Trained> {
        training::train(context, watch)
    }
}

struct Online {
    memory: Memory,
    /// Corrects first, as it was tuned to; the memory learns what that leaves to be done.
    first: Option<Model>,
    style: LatestStyle,
}

impl Online {
    pub(crate) fn roles(self) -> Roles {
        let estimator = self.first.as_ref().map(Model::estimator);
        let online = Arc::new(self);
        let estimator = estimator.unwrap_or_else(|| Arc::clone(&online) as _);
        let mut roles = Roles::new(Some(Arc::clone(&online) as _), estimator);
        roles.learner = Some(online);
        roles
    }

    /// The first corrector's, until the post-edits show one of their own.
    fn style_of(&self, memory: &Reader) -> Result<Arc<Style>> {
        match (self.style.of(memory)?, &self.first) {
            (own, Some(first)) if own == Style::default() => first.style(),
            (own, _) => Ok(Arc::new(own)),
        }
    }

    fn drafts(&self, pairs: &[Pair]) -> Result<Vec<Draft>> {
        let Some(first) = &self.first else {
            return Ok(pairs.iter().map(Draft::untouched).collect());
        };
        let all = pairs.iter().zip(first.decide(pairs)?);
        Ok(all
            .map(|(pair, (edits, proposal))| Draft::new(pair, edits, proposal))
            .collect())
    }
}

impl Learner for Online {
    fn memory(&self) -> &Memory {
        &self.memory
    }

    fn learn(&self, pairs: &[Pair], post_edits: &[&str], docs: &[Option<&str>]) -> Result<Learned> {
        // Before the turn to write, so that no other writer waits for a neural search.
        let drafts = self.drafts(pairs)?;
        let mut writer = self.memory.write()?;
        let mut learned = Learned::default();
        for (index, ((pair, draft), pe)) in pairs.iter().zip(&drafts).zip(post_edits).enumerate() {
            match learn_one(
                &mut writer,
                pair,
                draft,
                pe,
                docs.get(index).copied().flatten(),
            )? {
                Outcome::Known => learned.known += 1,
                Outcome::Blank => learned.blank += 1,
                _ => learned.learned += 1,
            }
        }
        learned.memory = writer.reader().triplets();
        writer.commit()?;
        Ok(learned)
    }

    fn style(&self) -> Result<Arc<Style>> {
        self.style_of(&self.memory.read()?)
    }

    fn recall(&self, pairs: &[Pair]) -> Result<Vec<Option<Remembered>>> {
        let reader = self.memory.read()?;
        pairs
            .iter()
            .map(|pair| Remembered::find(&reader, pair))
            .collect()
    }
}

fn learn_one(
    writer: &mut Writer,
    pair: &Pair,
    draft: &Draft,
    pe: &str,
    doc: Option<&str>,
) -> Result<Outcome> {
    let pe = Segment::new(strip_eos(pe), pair.mt.form());
    let mut triplet = Triplet::of(pair.src.clone(), pair.mt.clone(), pe);
    triplet.doc = doc;
    Ok(writer.learn(&triplet.drafted(draft.words()))?)
}

impl Corrector for Online {
    fn propose(&self, pairs: &[Pair], _: &Search) -> Result<Vec<Box<dyn Proposal>>> {
        let (drafts, reader) = (self.drafts(pairs)?, self.memory.read()?);
        let propose = |(pair, draft): (&Pair, Draft)| {
            let remembered = Remembered::find(&reader, pair)?;
            let corrections = match remembered {
                Some(_) => Vec::new(),
                None => reader.correct(&pair.src.words(), draft.words())?,
            };
            Ok(Box::new(Proposed::new(pair, draft, corrections, remembered)) as _)
        };
        pairs.par_iter().zip(drafts).map(propose).collect()
    }
}

impl Estimator for Online {
    fn estimate(&self, pairs: &[Pair]) -> Result<Vec<Quality>> {
        let reader = self.memory.read()?;
        let estimate = |pair: &Pair| {
            if let Some(remembered) = Remembered::find(&reader, pair)? {
                return Ok(Quality::from_edits(pair, &remembered.edits));
            }
            let (words, gaps) = reader.doubts(&pair.mt.words())?;
            Ok(Quality::from_words(pair, words, gaps))
        };
        pairs.par_iter().map(estimate).collect()
    }

    fn is_tagger(&self) -> bool {
        false
    }
}
