//! An online model as a translation memory: searching it, listing it, and forgetting.

use postedit_adapt::online::{Entry, Match, MatchOptions, Occurrence};
use postedit_core::{Batches, Error, Result, Stream, Translation, Translations, Translator, Watch};
use rayon::prelude::*;

use super::Model;
use crate::Input;

impl Model {
    /// The fuzzy matches of each segment, the best first. An MT may be blank.
    pub fn matches(
        &self,
        segments: &[impl Input],
        options: &MatchOptions,
    ) -> Result<Vec<Vec<Match>>> {
        let lines = Vec::from_iter(segments.iter().map(|it| (it.src(), it.mt())));
        let memory = self.learner()?.memory().read()?;
        let find = |&(src, mt): &_| Ok(memory.matches(src, mt, options)?);
        lines.par_iter().map(find).collect()
    }

    /// The newest entries, at `most`, whose source or translation has a phrase in any case.
    pub fn concordance(&self, phrase: &str, most: usize) -> Result<Vec<Occurrence>> {
        Ok(self.learner()?.memory().read()?.concordance(phrase, most)?)
    }

    /// Visits every entry that the memory has now, the oldest first.
    pub fn each_entry<E: From<Error>>(
        &self,
        mut visit: impl FnMut(Entry) -> Result<(), E>,
    ) -> Result<(), E> {
        let memory = self.learner()?.memory().read().map_err(Error::from)?;
        let mut entries = memory.entries();
        entries.try_for_each(|entry| visit(entry.map_err(Error::from)?))
    }

    /// Makes it the model that never learned the entries which `is_forgotten`, and says how many
    /// those were. It takes as long as learning all the others; meanwhile the model corrects in
    /// every process, and those that would learn wait.
    pub fn forget(
        &self,
        is_forgotten: impl Fn(&Entry) -> bool,
        watch: &mut Watch,
    ) -> Result<usize> {
        let memory = self.learner()?.memory();
        memory.check_writable()?;
        // First, since nothing would show that it is still to do once the entries are gone.
        if let Some(folder) = self
            .lexicon
            .folder
            .as_deref()
            .filter(|_| self.lexicon.is_stored())
        {
            let entries = memory.read()?.entries().collect::<Result<Vec<_>, _>>()?;
            let (gone, kept): (Vec<_>, Vec<_>) = entries.into_iter().partition(&is_forgotten);
            if !gone.is_empty() {
                learn_lexicon(folder, kept)?;
            }
        }
        let progress = |done, all| watch.progress("learning the rest again", done, all);
        memory.forget(is_forgotten, progress)
    }

    /// The memory as an engine, which gives the translation of the best match, or nothing. For
    /// [second opinions](Self::asking) it passes over a segment's own post-edit, so that a model can
    /// be trained on the very triplets that the memory holds.
    pub fn as_engine(&self) -> Result<impl Translator + use<>> {
        self.learner()?;
        Ok(BestMatches(self.clone()))
    }
}

/// Replaces the files of an online model's folder that hold words of its training corpus, by
/// those of these entries. The folder opens at every moment.
#[cfg(feature = "train")]
fn learn_lexicon(folder: &std::path::Path, entries: Vec<Entry>) -> Result<()> {
    use crate::{Checksum, Lexicon, Manifest};

    let records = Vec::from_iter(
        entries
            .into_iter()
            .filter(|it| !it.src.is_empty())
            .map(|it| {
                let mut record = postedit_corpus::Record::default();
                (record.src, record.mt, record.pe) = (it.src, it.mt, Some(it.pe));
                record
            }),
    );
    let (path, stream) = (folder.join(Manifest::FILE), || {
        Box::new(records.clone().into_iter().map(Ok))
    });
    let mut manifest = Manifest::read(folder, |_| true)?;
    // Those of the model that it stands after lie in a folder of their own.
    let own = Vec::from_iter(manifest.files.extract_if(.., |name, _| !name.contains('/')));
    postedit_core::json::write(&path, &manifest)?;
    Lexicon::learn(stream(), manifest.text, folder)?;
    Lexicon::learn_orthography(stream(), manifest.text, [], folder)?;
    for (name, _) in own {
        let checksum = Checksum::of(&folder.join(&name))?;
        manifest.files.insert(name, checksum);
    }
    postedit_core::json::write(&path, &manifest)
}

#[cfg(not(feature = "train"))]
fn learn_lexicon(_: &std::path::Path, _: Vec<Entry>) -> Result<()> {
    let problem = "the model's aligner has words of those entries, and this build cannot train one";
    Err(Error::refused(
        problem,
        "forget with a build that has the feature `train`",
    ))
}

struct BestMatches(Model);

impl Translator for BestMatches {
    fn translate(&self, sources: Stream<String>) -> Result<Translations<'_>> {
        Ok(Box::new(Batches::new(sources).map(|lines| {
            let segments = Vec::from_iter(lines?.into_iter().map(|src| (src, String::new())));
            let found = self.second_opinions(&segments)?;
            Ok(segments.into_iter().map(|it| it.0).zip(found).collect())
        })))
    }

    fn second_opinions(&self, segments: &[Translation]) -> Result<Vec<String>> {
        let best = |(matches, (src, mt)): (Vec<Match>, &Translation)| {
            let is_own = |it: &Entry| !mt.is_empty() && it.mt == *mt && it.src == *src;
            let mut entries = matches.into_iter().map(|it| it.entry);
            let found = entries.find(|it| !is_own(it)).unwrap_or_default();
            found.pe.replace(['\n', '\r'], " ")
        };
        let all = self.0.matches(segments, &MatchOptions::default())?;
        Ok(all.into_iter().zip(segments).map(best).collect())
    }
}
