//! A translation model as it was published: translating, and scoring any MT by forced decoding.

use std::fmt;
use std::path::Path;

use postedit_core::Search;
use postedit_corpus::PieceScore;
use serde_json::{Value, json};

use super::source::Source;
use super::{Seq2Seq, comparison};
use crate::Device;
use crate::config::pretrained::Pretrained;
use crate::config::seq2seq::Markers;
use crate::error::{Error, Result, require_within};
use crate::layers::{Lines, Slot};
use crate::ops::cpu::simd::{dot, exp, max, vectorized};
use crate::ops::{Dropout, Weight};
use crate::parameters::{Parameters, packed, stored};
use crate::search::batches;
use crate::search::decoding::{Decoding, Node, Prefix};
use crate::storage::{Storage, WEIGHTS, WeightFile};
use crate::vocabulary::published::Published;

/// The text and the score of each piece of an MT, and last, of its end.
type Scored = Vec<(String, PieceScore)>;

/// A pretrained model of the T5, Marian or BART family, for one pair of languages. It reads and
/// writes raw text, and on the CPU a segment's result depends on no other.
pub struct TranslationModel {
    vocabulary: Published,
    network: Seq2Seq,
    parameters: Parameters,
    device: Device,
}

/// The beginning of a translation.
#[derive(Clone)]
struct Partial {
    ids: Vec<u32>,
    logprob: f32,
    parent: Option<Node>,
}

impl TranslationModel {
    /// Reads the folder that `save_pretrained` of `transformers` writes. `pair` is as in `en-de`;
    /// a model that knows only one pair does not need it.
    pub fn open(folder: &Path, pair: &str, device: &Device) -> Result<Self> {
        Self::open_as(folder, pair, Storage::F32, device)
    }

    /// The same; with [`Storage::Int8`], the CPU multiplies in whole numbers.
    pub fn open_as(folder: &Path, pair: &str, storage: Storage, device: &Device) -> Result<Self> {
        let source = Source::open(folder, pair)?;
        let (read, in_int8) = (source.weights(device), storage == Storage::Int8);
        let read = |slot: &Slot| packed(read(slot)?, slot, in_int8, device);
        Self::new(source.vocabulary.clone(), device, read)
    }

    /// Reads what [`save`](Self::save) wrote.
    pub fn load(folder: &Path, device: &Device) -> Result<Self> {
        let file = WeightFile::read(&folder.join(WEIGHTS))?;
        Self::new(Published::read(folder)?, device, |slot| {
            stored(&file, slot, device)
        })
    }

    fn new(
        vocabulary: Published,
        device: &Device,
        read: impl Fn(&Slot) -> Result<Weight>,
    ) -> Result<Self> {
        let (network, parameters) = Parameters::supply(device, read, |at| {
            Seq2Seq::build(at, &vocabulary.description, &Pretrained::default())
        })?;
        Ok(Self {
            vocabulary,
            network,
            parameters,
            device: device.clone(),
        })
    }

    /// Writes it, with its languages, into a folder that exists.
    pub fn save(&self, folder: &Path) -> Result<()> {
        self.parameters.save(folder, &self.device)?;
        self.vocabulary.write(folder)
    }

    /// The same with its weights stored in some way, and the model as it is then read.
    #[doc(hidden)]
    pub fn save_as(&self, folder: &Path, storage: Storage) -> Result<Self> {
        self.save(folder)?;
        if storage != Storage::F32 {
            let [path, wide] = [WEIGHTS, "f32.safetensors"].map(|it| folder.join(it));
            std::fs::rename(&path, &wide).map_err(Error::io(&wide))?;
            storage.repack_for_products(&wide, &path)?;
            std::fs::remove_file(&wide).map_err(Error::io(&wide))?;
        }
        Self::load(folder, &self.device)
    }

    /// Translates by a beam of this width, where 1 is greedy search. A blank source gets an empty
    /// translation, and one with more tokens than the model can read is refused.
    pub fn translate(&self, sources: &[&str], beam: usize) -> Result<Vec<String>> {
        require_within("engine.beam", beam, 1..=Search::MAX_BEAM)?;
        let longest = self.vocabulary.description.sizes.longest;
        let mut lines = Vec::new();
        for (src, number) in sources.iter().zip(1..).filter(|it| !it.0.trim().is_empty()) {
            let problem = format!("it has more than the {longest} tokens that the model can read");
            lines.push(self.source(src).ok_or(Error::Segment { number, problem })?);
        }
        // Each step reads all of the decoder's weights, which only a large batch pays for.
        let size = |line: &Vec<u32>| line.len().div_ceil(4) * beam;
        let search = |lines: &[&Vec<u32>]| self.search(lines, beam);
        let run = || batches::run(&lines, size, &self.device, 1, search);
        let mut found = self.device.guard(run)?.into_iter();
        let text = |src: &&str| {
            let ids = (!src.trim().is_empty()).then(|| found.next()).flatten();
            let text = self.vocabulary.decode(&ids.unwrap_or_default());
            Vec::from_iter(text.split_whitespace()).join(" ")
        };
        Ok(sources.iter().map(text).collect())
    }

    /// Whether a source is short enough to be translated.
    pub fn can_read(&self, src: &str) -> bool {
        self.source(src).is_some()
    }

    /// What the model thinks of each piece of each (source, MT), and last of its end, `</s>`.
    /// `None` for a segment that is longer than the model can read.
    pub fn score(&self, segments: &[(&str, &str)]) -> Result<Vec<Option<Scored>>> {
        let encode = |(src, mt): &(&str, &str)| {
            let (ids, offsets) = self.vocabulary.encode(mt, false);
            let (mut texts, mut done) = (Vec::new(), 0);
            // Several tokens may share one letter, which the first of them gets.
            for (_, end) in offsets {
                texts.push(mt.get(done..end).unwrap_or_default().to_owned());
                done = end.max(done);
            }
            texts.push("</s>".to_owned());
            Some((self.source(src)?, self.target(ids)?, texts))
        };
        let encoded = Vec::from_iter(segments.iter().map(encode));
        let force = |batch: &[&(Vec<u32>, Vec<u32>, Vec<String>)]| {
            let decoding = self.decoding(&Vec::from_iter(batch.iter().map(|it| it.0.clone())));
            let lines = Vec::from_iter(batch.iter().map(|it| &it.1[..]).enumerate());
            let scores = decoding.force_with(&lines, self.markers().start[0], piece_score)?;
            let of_text = batch.iter().zip(scores).map(|((_, _, texts), scores)| {
                let scores = &scores[scores.len() - texts.len()..];
                Scored::from_iter(texts.iter().cloned().zip(scores.iter().copied()))
            });
            Ok(of_text.collect())
        };
        let run = || {
            batches::run(
                encoded.iter().flatten(),
                |it| it.1.len(),
                &self.device,
                1,
                force,
            )
        };
        let mut scored = self.device.guard(run)?.into_iter();
        Ok(Vec::from_iter(
            encoded
                .iter()
                .map(|it| it.as_ref().and_then(|_| scored.next())),
        ))
    }

    /// For each source with its translations, how much higher the log-probability of each after the
    /// first is than that one's, up to a few tokens after their last difference. Nothing for a
    /// segment that is longer than the model can read.
    #[doc(hidden)]
    pub fn compare(&self, segments: &[(String, Vec<String>)]) -> Result<Vec<Vec<f32>>> {
        let encode = |(src, translations): &(String, Vec<String>)| {
            let target = |text: &String| self.target(self.vocabulary.encode(text, false).0);
            let targets: Vec<_> = translations.iter().map(target).collect::<Option<_>>()?;
            Some((self.source(src)?, targets)).filter(|it| it.1.len() > 1)
        };
        let encoded = Vec::from_iter(segments.iter().map(encode));
        let force = |batch: &[&(Vec<u32>, Vec<Vec<u32>>)]| {
            let decoding = self.decoding(&Vec::from_iter(batch.iter().map(|it| it.0.clone())));
            let targets = Vec::from_iter(batch.iter().map(|it| &it.1[..]));
            comparison::gains(decoding, &targets, self.markers().start[0])
        };
        let size = |it: &(_, Vec<Vec<u32>>)| it.1[0].len().div_ceil(2);
        let run = || batches::run(encoded.iter().flatten(), size, &self.device, 1, force);
        let mut gains = self.device.guard(run)?.into_iter();
        let each = encoded
            .iter()
            .map(|it| it.as_ref().and_then(|_| gains.next()));
        Ok(each.map(Option::unwrap_or_default).collect())
    }

    /// What the encoder and the decoder are fed for a segment, and the decoder's logits, to be
    /// compared with other implementations.
    #[doc(hidden)]
    pub fn trace(&self, src: &str, mt: &str) -> Result<Option<Value>> {
        let target = self.target(self.vocabulary.encode(mt, false).0);
        let Some((source, target)) = self.source(src).zip(target) else {
            return Ok(None);
        };
        let (shapes, off, embedding) =
            (self.device.shapes(), Dropout::off, &self.network.embedding);
        let (states, spans) =
            self.network
                .encode(std::slice::from_ref(&source), shapes, &mut off());
        let lines = Lines::new(&[(0, &target)], self.markers().start[0], shapes);
        let state = self.network.start(states, spans);
        let output = state.force(
            embedding.forward(&lines.fed),
            &lines,
            &mut off(),
            &mut off(),
        );
        let logits = self.device.read(embedding.scores(output.states))?;
        let logits = logits.chunks(self.vocabulary.description.sizes.tokens);
        Ok(Some(json!({
            "input_ids": source,
            "decoder_input_ids": lines.fed[..target.len()],
            "logits": Vec::from_iter(logits.take(target.len())),
        })))
    }

    fn markers(&self) -> &Markers {
        &self.vocabulary.description.markers
    }

    /// What the encoder reads, unless that is too long.
    fn source(&self, src: &str) -> Option<Vec<u32>> {
        let (markers, ids) = (self.markers(), self.vocabulary.encode(src, true).0);
        self.fitting([&markers.before[..], &ids, &markers.after].concat())
    }

    /// What the decoder writes after the first token that it is fed, unless that is too long.
    fn target(&self, ids: Vec<u32>) -> Option<Vec<u32>> {
        let markers = self.markers();
        self.fitting([&markers.start[1..], &ids, &[markers.end]].concat())
    }

    fn fitting(&self, ids: Vec<u32>) -> Option<Vec<u32>> {
        Some(ids).filter(|ids| ids.len() <= self.vocabulary.description.sizes.longest)
    }

    fn decoding(&self, lines: &[Vec<u32>]) -> Decoding<'_> {
        let (network, shapes) = (&self.network, self.device.shapes());
        let (states, spans) = network.encode(lines, shapes, &mut Dropout::off());
        let state = network.start(states, spans);
        Decoding::plain(&self.device, &network.embedding, state, lines.len())
    }

    /// The tokens of each line's best translation, by its log-probability for each token. A
    /// finished hypothesis keeps its place, so the beam narrows.
    fn search(&self, lines: &[&Vec<u32>], width: usize) -> Result<Vec<Vec<u32>>> {
        let (markers, sizes) = (self.markers(), &self.vocabulary.description.sizes);
        let mut decoding = self.decoding(&Vec::from_iter(lines.iter().map(|&it| it.clone())));
        let start = Partial {
            ids: vec![markers.start[0]],
            logprob: 0.0,
            parent: None,
        };
        let mut open = vec![vec![start]; lines.len()];
        let mut finished = vec![Vec::<Partial>::new(); lines.len()];
        for length in 1.. {
            let mut prefixes = Vec::new();
            for (segment, beam) in open.iter().enumerate() {
                prefixes.extend(beam.iter().map(|it| Prefix {
                    segment,
                    parent: it.parent,
                    last: it.ids[length - 1],
                }));
            }
            if prefixes.is_empty() {
                break;
            }
            let (next, mut row) = (decoding.step(&prefixes)?, 0);
            for ((beam, finished), line) in open.iter_mut().zip(&mut finished).zip(lines) {
                let (room, mut extended) = (width - finished.len(), Vec::new());
                for partial in beam.drain(..) {
                    let choices = match markers.start.get(length) {
                        Some(&id) => vec![(id, 0.0)],
                        None => likeliest(next.log_probabilities(row), room, markers.banned),
                    };
                    extended.extend(choices.into_iter().map(|(id, logprob)| Partial {
                        ids: [&partial.ids[..], &[id]].concat(),
                        logprob: partial.logprob + logprob,
                        parent: Some(next.node(row)),
                    }));
                    row += 1;
                }
                extended.sort_by(|a, b| b.logprob.total_cmp(&a.logprob));
                // A model that repeats itself would never stop.
                let is_cut = length >= (3 * line.len() + 10).min(sizes.longest);
                for partial in extended.into_iter().take(room) {
                    match is_cut || partial.ids[length] == markers.end {
                        true => finished.push(partial),
                        false => beam.push(partial),
                    }
                }
            }
        }
        let mean = |it: &Partial| it.logprob / (it.ids.len() - 1) as f32;
        let best = |all: Vec<Partial>| all.into_iter().min_by(|a, b| mean(b).total_cmp(&mean(a)));
        Ok(Vec::from_iter(
            finished
                .into_iter()
                .map(|all| best(all).map_or(Vec::new(), |it| it.ids)),
        ))
    }
}

/// So many tokens with their log-probabilities, the likeliest first.
fn likeliest(logprobs: &[f32], count: usize, banned: Option<u32>) -> Vec<(u32, f32)> {
    let (mut best, mut floor) = (Vec::<(u32, f32)>::new(), f32::NEG_INFINITY);
    // Most runs of the vocabulary have no candidate, which one vectorised maximum shows.
    const RUN: usize = 256;
    for (run, first) in logprobs.chunks(RUN).zip((0..).step_by(RUN)) {
        if vectorized(
            #[inline(always)]
            || max(run),
        ) <= floor
        {
            continue;
        }
        for (&logprob, id) in run.iter().zip(first..) {
            if logprob > floor && Some(id) != banned {
                best.insert(best.partition_point(|it| it.1 >= logprob), (id, logprob));
                best.truncate(count);
                floor = best.get(count - 1).map_or(floor, |it| it.1);
            }
        }
    }
    best
}

fn piece_score(logprobs: &[f32], id: u32) -> PieceScore {
    let own = logprobs[id as usize];
    vectorized(
        #[inline(always)]
        || {
            let mut probabilities = logprobs.to_vec();
            probabilities.iter_mut().for_each(|it| *it = exp(*it));
            PieceScore::new(own, max(logprobs) - own, -dot(&probabilities, logprobs))
        },
    )
}

impl fmt::Debug for TranslationModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TranslationModel").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(serde::Deserialize)]
    struct Recorded {
        src: String,
        mt: String,
        logprobs: Vec<f32>,
        entropies: Vec<f32>,
    }

    #[test]
    fn a_comparison_is_the_difference_of_whole_scores_near_the_change_in_any_batch() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/translator");
        let cpu = Device::open(&crate::DeviceChoice::Cpu).unwrap();
        let model = TranslationModel::open(&folder, "en-de", &cpu).unwrap();
        let src = "Open the file and save the page.";
        // Each with the tokens at its end that are too far from the change to count.
        let translations = [
            ("Öffne die Datei und speichere die Seite.", 0),
            ("Öffne die Karte und speichere die Seite.", 2),
            ("speichere die Datei und speichere die Seite.", 4),
            ("Öffne Datei und speichere die Seite.", 3),
            ("Öffne die Datei und speichere die Seite. und", 0),
            ("Öffne die Datei und speichere die Seite.", 0),
            ("", 0),
        ];
        let sum = |mt: &str, left_out: usize| {
            let scored = model.score(&[(src, mt)]).unwrap().remove(0).unwrap();
            let counted = scored.iter().rev().skip(left_out);
            counted.map(|it| it.1.logprob).sum::<f32>()
        };
        let segment = |count| {
            let texts = translations.iter().take(count).map(|it| it.0.to_owned());
            (src.to_owned(), Vec::from_iter(texts))
        };
        let too_long = ("file ".repeat(600), segment(2).1);
        let found = model
            .compare(&[segment(0), too_long, segment(7), segment(1), segment(2)])
            .unwrap();
        assert_eq!(Vec::from_iter(found.iter().map(Vec::len)), [0, 0, 6, 0, 1]);
        assert_eq!(found[4][0], found[2][0]);
        for (found, (mt, left_out)) in found[2].iter().zip(&translations[1..]) {
            let expected = sum(mt, *left_out) - sum(translations[0].0, *left_out);
            assert!(
                (found - expected).abs() < 1e-3,
                "{found} for {expected}: {mt}"
            );
        }
    }

    #[test]
    fn translations_and_scores_are_those_that_transformers_recorded_in_any_batch() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/translator");
        let json = std::fs::read(folder.join("recorded.json")).unwrap();
        let recorded: Vec<Recorded> = serde_json::from_slice(&json).unwrap();
        let (copy, cpu) = (
            tempfile::tempdir().unwrap(),
            Device::open(&crate::DeviceChoice::Cpu).unwrap(),
        );
        TranslationModel::open(&folder, "en-de", &cpu)
            .unwrap()
            .save(copy.path())
            .unwrap();
        let model = TranslationModel::load(copy.path(), &cpu).unwrap();

        let segments = Vec::from_iter(recorded.iter().map(|it| (&*it.src, &*it.mt)));
        let together = model.score(&segments.repeat(5)).unwrap();
        for (it, scored) in recorded.iter().zip(together) {
            assert_eq!(model.translate(&[&it.src], 1).unwrap(), [&*it.mt]);
            assert_eq!(model.score(&[(&it.src, &it.mt)]).unwrap()[0], scored);
            let (scored, theirs) = (scored.unwrap(), it.logprobs.iter().zip(&it.entropies));
            assert_eq!(scored.len(), it.logprobs.len());
            for ((_, ours), (logprob, entropy)) in scored.iter().zip(theirs) {
                assert!(
                    (ours.logprob - logprob).abs() < 1e-5 && (ours.entropy - entropy).abs() < 1e-4
                );
            }
        }
    }
}
