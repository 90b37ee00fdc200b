//! A model's view of a job before anyone works on it: what is difficult, and what it will cost.

use postedit_adapt::online::{Match, MatchOptions};
use postedit_core::{Error, Result, json};
use postedit_corpus::{Form, Record, ScoreKind, Segment};

use super::{Model, Options, Review};
use crate::effort::{Aid, Cost, Doubts, Effort, Question, Quote, questions};

/// A match's usefulness counts shared words, and so misses this many times the edits that it leaves.
const MATCH_EDITS: f32 = 1.75;
/// The edits by which a match must beat the MT, as a share of its words. A post-editor keeps much of
/// whatever is offered, so a match looks no better for being right in other words.
const MATCH_MARGIN: f32 = 0.2;

impl Model {
    /// For each source word, the probability that its translation will be edited. A segment whose MT
    /// is blank is judged by its source alone.
    pub fn difficulty(&self, job: &[Record], options: &Options) -> Result<Vec<Vec<f32>>> {
        let drafted = Vec::from_iter(
            job.iter()
                .filter(|it| has_mt(it))
                .map(|it| (&it.src, &it.mt)),
        );
        let (mut estimates, effort) = (
            self.estimate(&drafted, options)?.into_iter(),
            self.effort()?,
        );
        let judge = |record: &Record| {
            let src = Segment::new(&record.src, self.form_of(record, options));
            let estimate = has_mt(record).then(|| estimates.next()).flatten();
            let [source, words] = estimate
                .map_or([None, None], |it| [it.source, it.words])
                .map(|all| Some(Vec::from_iter(all?.iter().map(|word| word.probability))));
            match (source, words, effort) {
                (Some(source), ..) => Ok(source),
                (_, Some(words), _) if self.lexicon.aligner().is_ok() => {
                    let alone = effort.map(|it| it.difficulty(&src));
                    Ok(
                        Doubts::projected(src, &record.mt, &words, self.lexicon.aligner()?, alone)
                            .words,
                    )
                }
                (.., Some(effort)) => Ok(effort.difficulty(&src)),
                _ => Err(Error::refused(
                    "this model knows nothing of source words without their MT and an aligner",
                    "use one that `run` has trained on post-edits; of an older run, remove `model/` and run again",
                )),
            }
        };
        job.iter().map(judge).collect()
    }

    /// The source phrases to settle before a job is translated, at `most`, in the order in which an
    /// answer saves the most for a character typed.
    ///
    /// # Panics
    /// Unless `difficulty` is what [`Self::difficulty`] gave for this job under these options.
    pub fn questions(
        &self,
        job: &[Record],
        difficulty: Vec<Vec<f32>>,
        most: usize,
        options: &Options,
    ) -> Result<Vec<Question>> {
        assert_eq!(job.len(), difficulty.len(), "one list for each segment");
        let guard = self.guard()?;
        let doubts = job.iter().zip(difficulty).map(|(record, mut words)| {
            let src = Segment::new(&record.src, self.form_of(record, options));
            // In a path or in code, a word is no term.
            let code = guard.protected(&record.src);
            for (token, doubt) in src.tokens().iter().zip(&mut words) {
                if code.iter().any(|part| part.contains(&token.start)) {
                    *doubt = 0.0;
                }
            }
            Doubts { src, words }
        });
        let (none, aligner) = (Effort::default(), self.lexicon.aligner().ok());
        let effort = self.effort()?.unwrap_or(&none);
        Ok(questions(
            job,
            &Vec::from_iter(doubts),
            effort,
            aligner,
            most,
        ))
    }

    /// The cheapest aid for each segment: its MT, the correction, the best match of `memory` or of
    /// the model's own, or nothing.
    pub fn costs(
        &self,
        job: &[Record],
        memory: Option<&Self>,
        options: &Options,
    ) -> Result<Vec<Cost>> {
        if self.tuning.score_kind() != Some(ScoreKind::Hter) {
            return Err(Error::refused(
                "this model's scores do not count edits",
                "use one that was trained on post-edits",
            ));
        }
        let lines = Vec::from_iter(job.iter().map(|it| (&it.src, &it.mt)));
        let memory = memory.or(self.learns().then_some(self));
        let matches = memory.map(|it| it.matches(&lines, &MatchOptions::default()));
        let (matches, effort) = (matches.transpose()?.unwrap_or_default(), self.effort()?);
        let all = job.iter().zip(self.review(&lines, options)?).enumerate();
        Ok(Vec::from_iter(all.map(|(at, (record, review))| {
            let form = self.form_of(record, options);
            let mut cost = cheapest(&review, matches.get(at).map_or(&[], |it| it), form).1;
            let start = if cost.aid == Aid::Match {
                &cost.text
            } else {
                &record.mt
            };
            // Times were learned beside an MT, so the source stands in for one that is lacking.
            let start = if start.trim().is_empty() {
                &record.src
            } else {
                start
            };
            let [src, start] = [&record.src, start].map(|it| Segment::new(it, form));
            cost.seconds = effort.and_then(|it| it.seconds(&src, &start, cost.edits));
            cost
        })))
    }

    /// Sums the [`costs`](Self::costs) of a job by bands, with intervals.
    pub fn quote(&self, costs: &[Cost]) -> Result<Quote> {
        Ok(self.effort()?.unwrap_or(&Effort::default()).quote(costs))
    }

    /// Writes what the post-edits of `train`, and its `reviews` of `dev`, say about effort into the
    /// folder that the model is being made in.
    #[cfg(feature = "train")]
    #[doc(hidden)]
    pub fn learn_effort(
        &self,
        train: postedit_core::Stream<Record>,
        dev: &[Record],
        reviews: &[Review],
    ) -> Result<()> {
        const SEGMENTS: usize = 20_000;
        let mut train: Vec<Record> = train.take(SEGMENTS).collect::<Result<_>>()?;
        train.retain(|it| it.pe.is_some());
        let Some(folder) = self.lexicon.folder.as_ref().filter(|_| !train.is_empty()) else {
            return Ok(());
        };
        let dev = dev.iter().zip(reviews).map(|(record, review)| {
            let (edits, cost) = cheapest(review, &[], self.text);
            (record, edits, cost)
        });
        Effort::learn(
            &train,
            &Vec::from_iter(dev),
            self.text,
            self.lexicon.aligner()?,
        )
        .save(folder)
    }

    /// Whether it can judge a source alone, and give a quote its interval.
    pub fn knows_effort(&self) -> bool {
        self.lexicon.holder(Effort::FILE).is_some()
    }

    /// None for a model that learned from no post-edits, or before that file existed.
    fn effort(&self) -> Result<Option<&Effort>> {
        if self.effort.get().is_none()
            && let Some(folder) = self.lexicon.holder(Effort::FILE)
        {
            let path = folder.join(Effort::FILE);
            let read = json::parse(&path, json::read(&path)?)?;
            self.effort.get_or_init(|| read);
        }
        Ok(self.effort.get())
    }

    /// How a segment's words are counted in its [`difficulty`](Self::difficulty).
    pub fn form_of(&self, record: &Record, options: &Options) -> Form {
        let mt = if has_mt(record) {
            &record.mt
        } else {
            &record.src
        };
        self.split(&[(&record.src, mt)], options)[0].src.form()
    }
}

fn has_mt(record: &Record) -> bool {
    !record.mt.trim().is_empty()
}

/// The expected edits of the MT, and the cost of the best aid, without its time.
fn cheapest(review: &Review, matches: &[Match], form: Form) -> (f32, Cost) {
    let length = |line: &str| Segment::new(line, form).len() as f32;
    let (words, of_mt) = (
        length(&review.src),
        review.estimate.hter * length(&review.mt),
    );
    // An edit mends its words if it is right, and otherwise leaves words that were mostly wrong too.
    let edits = review.correction.edits.iter();
    let mended = edits.map(|it| length(&it.old).max(length(&it.new)) * it.confidence.powi(2));
    let mut aids = vec![(Aid::Nothing, "", words.max(length(&review.mt)), 0.0)];
    if !review.mt.trim().is_empty() {
        aids.insert(0, (Aid::Mt, &review.mt, of_mt, 0.0));
    }
    if review.correction.text != review.mt {
        let left = (of_mt - mended.sum::<f32>()).max(0.0);
        aids.insert(0, (Aid::Correction, &review.correction.text, left, 0.0));
    }
    for Match {
        usefulness, entry, ..
    } in matches.iter().take(1)
    {
        let size = length(&entry.pe);
        aids.push((
            Aid::Match,
            &entry.pe,
            (MATCH_EDITS * (1.0 - usefulness)).min(1.0) * size,
            MATCH_MARGIN * size,
        ));
    }
    let best = aids
        .into_iter()
        .min_by(|a, b| (a.2 + a.3).total_cmp(&(b.2 + b.3)));
    let (aid, text, edits, _) = best.expect("nothing is always an aid");
    let cost = Cost {
        aid,
        text: text.to_owned(),
        words: words as usize,
        edits,
        seconds: None,
    };
    (of_mt, cost)
}
