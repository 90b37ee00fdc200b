//! Teaching a memory.

use std::sync::Arc;
use std::time::SystemTime;

use postedit_corpus::{Form, Segment};
use postedit_phrase::Result;
use postedit_tune::{NBestList, Objective};
use redb::WriteTransaction;

use super::knowledge::{Origin, Stored};
use super::reader::{Attempt, has_rules, is_skipped, segment_key, source_key};
use super::store::{File, Store};
use super::{Case, Memory, Method, Reader, earned, local, ngrams, published, selection};
use crate::text::{Key, Text, Topic, word};
use crate::{Correction, MAX_WORDS};

/// A segment and its post-edit. Without an MT it is a translation, which teaches no rule; without a
/// source too, it is text in the target language.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Triplet<'a> {
    /// The source.
    pub src: Segment<'a>,
    /// The MT.
    pub mt: Segment<'a>,
    /// The post-edit.
    pub pe: Segment<'a>,
    /// The document that it belongs to.
    pub doc: Option<&'a str>,
    draft: Option<&'a [String]>,
}

impl<'a> Triplet<'a> {
    /// Splits three lines of the same form.
    pub fn new(src: &'a str, mt: &'a str, pe: &'a str, form: Form) -> Self {
        let [src, mt, pe] = [src, mt, pe].map(|line| Segment::new(line, form));
        Self::of(src, mt, pe)
    }

    /// From lines that are split already.
    pub fn of(src: Segment<'a>, mt: Segment<'a>, pe: Segment<'a>) -> Self {
        Self {
            src,
            mt,
            pe,
            doc: None,
            draft: None,
        }
    }

    /// Lets the rules start from the words that another corrector made of the MT.
    pub fn drafted(self, words: &'a [String]) -> Self {
        Self {
            draft: Some(words),
            ..self
        }
    }
}

/// What came of learning a triplet.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Outcome {
    /// It was new, and this is what [`Reader::correct`] gave just before it was learned.
    Learned(Vec<Correction>),
    /// It had been learned before. Nothing changes, so a late retry undoes no newer post-edit.
    Known,
    /// Its post-edit is blank, and so more likely a segment that was skipped. Nothing changes.
    Blank,
}

/// The one writer of a memory. What it learns is lost unless it [commits](Self::commit).
#[must_use = "nothing is kept before `commit`"]
pub struct Writer<'a> {
    reader: Reader<'a>,
    transaction: WriteTransaction,
    store: &'a Store,
    _file: Arc<File>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(memory: &'a Memory) -> Result<Self> {
        let (transaction, _file) = memory.store.begin_write()?;
        // Only now, when nobody else can commit, is the latest commit sure to stay the latest.
        let reader = Reader::new(memory)?;
        Ok(Self {
            reader,
            transaction,
            store: &memory.store,
            _file,
        })
    }

    /// The memory with all that this writer has learned.
    pub fn reader(&self) -> &Reader<'a> {
        &self.reader
    }

    /// Corrects the MT, and learns from how the post-edit differs. The result does not depend on
    /// where the commits fall.
    pub fn learn(&mut self, triplet: &Triplet) -> Result<Outcome> {
        let [src, mt, pe] = [&triplet.src, &triplet.mt, &triplet.pe];
        let [src_words, mt_words, pe_words] = [src, mt, pe].map(|it| it.words().join(" "));
        let mt_words = triplet.draft.map_or(mt_words, |words| words.join(" "));
        let stored = [
            src_words,
            mt_words,
            pe_words,
            mt.text().into(),
            pe.text().into(),
        ];
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let doc = triplet.doc.unwrap_or_default();
        self.add(stored, (src.text().into(), doc.into(), now.as_secs()), &[])
    }

    /// Learns an entry from its stored form, and also files it under `keys`.
    pub(super) fn add(&mut self, stored: Stored, origin: Origin, keys: &[Key]) -> Result<Outcome> {
        let [src_words, mt_words, pe_words, mt_line, pe_line] = &stored;
        let segment = segment_key(&origin.0, mt_line);
        let identity = Key::of(Topic::Triplet, &[&[segment.0, word(pe_line)]]);
        if is_skipped(&origin.0, pe_line) {
            return Ok(Outcome::Blank);
        }
        if !self.reader.knowledge.list(identity)?.is_empty() {
            return Ok(Outcome::Known);
        }

        let [src, mt, pe] = [src_words, mt_words, pe_words].map(|it| selection::split(it));
        let similar = self.reader.select(&src, &mt)?;
        let case = Case::new(src, mt, &similar);
        let attempt = self.reader.attempt(&case)?;

        let knowledge = &mut self.reader.knowledge;
        // Text alone is not the post-edit of every blank line.
        let is_text = case.src.len() == 0 && mt_line.trim().is_empty() && pe.len() > 0;
        let source = source_key(&origin.0).filter(|_| knowledge.is_by_source);
        let own = [Some(identity), (!is_text).then_some(segment), source];
        let number = knowledge.push(stored.clone(), origin);
        for key in own.into_iter().flatten().chain(keys.iter().copied()) {
            knowledge.set_list(key, vec![number]);
        }
        if has_rules(&case.src, &case.mt) && (1..=MAX_WORDS).contains(&pe.len()) {
            selection::index(knowledge, number, &case.src, &case.mt)?;
            self.learn_rules(&case.mt, &pe, &attempt)?;
        }
        Ok(Outcome::Learned(attempt.corrections))
    }

    fn learn_rules(&mut self, mt: &Text, pe: &Text, attempt: &Attempt) -> Result<()> {
        let Reader {
            config,
            knowledge,
            weights,
            ..
        } = &mut self.reader;
        let Attempt { choices, nbest, .. } = attempt;
        let applied = nbest.first().map(|best| local::applied(best, choices));
        let applied = applied.unwrap_or_default();
        match config.method {
            Method::Earned => {
                earned::learn(
                    knowledge,
                    &mut weights.trust,
                    (mt, pe),
                    &attempt.offers,
                    &applied,
                )?;
            }
            Method::Published => {
                published::learn(
                    knowledge,
                    (mt, pe),
                    (choices, &applied),
                    &attempt.corrections,
                )?;
            }
        }
        if nbest.len() > 1 {
            let mut list = NBestList::new(&pe.words);
            for translation in nbest {
                list.add(&translation.words, &translation.features);
            }
            // TER alone would teach the decoder to drop words.
            weights
                .decoder
                .learn(list, Objective::TerBleu, config.mira_step)?;
        }
        ngrams::learn(knowledge, mt, pe)
    }

    /// Returns once all that was learned is on the disk, where no crash can take it back.
    pub fn commit(self) -> Result<()> {
        let weights = self.reader.weights.to_bytes();
        let changes = self.reader.knowledge.into_changes();
        changes
            .write(&self.transaction, &weights)
            .map_err(self.store.failed())?;
        self.transaction.commit().map_err(self.store.failed())
    }
}
