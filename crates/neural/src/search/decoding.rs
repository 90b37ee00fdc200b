//! A sequence model at work on a batch: the probabilities of the next subword, one step at a time
//! for a search, or along whole post-edits.

use burn::tensor::{DType, Tensor};

use super::Context;
use crate::Device;
use crate::error::Result;
use crate::layers::Lines;
use crate::layers::basic::Embedding;

use crate::ops::cpu::simd::{exp, max, sum, vectorized};
use crate::ops::{Dropout, Paths, Spans, Tables, traffic};
use crate::vocabulary::input::Input;
use crate::vocabulary::subwords::START;

/// Rows scored against the vocabulary at a time, which bounds the memory of [`Decoding::force`].
const FORCED_ROWS: usize = 512;

/// A step that has been taken. Any number of later steps may go on from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Node(pub(crate) u32);

/// The beginning of a post-edit: what `parent` stands for, and then `last`. The empty one has no
/// parent, and its `last` is [`START`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prefix {
    pub(crate) segment: usize,
    pub(crate) parent: Option<Node>,
    pub(crate) last: u32,
}

/// What a decoder made of each row.
pub(crate) struct DecoderOutput {
    /// To be scored against the embeddings: `[row, width]`.
    pub(crate) states: Tensor<2>,
    /// The attention's scores of the MT's subwords and its end, if the MT is read:
    /// `[row, longest MT]`, forbidden past the end.
    pub(crate) mt_scores: Option<Tensor<2>>,
}

/// A decoder with what it has made of an encoded batch, and of the steps taken on it.
pub(crate) trait DecoderState {
    /// Teacher forcing: every row sees the rows of its line before it. `embedded` is what each is
    /// fed, and `context_dropout` applies to what attention finds.
    fn force(
        &self,
        embedded: Tensor<2>,
        lines: &Lines,
        dropout: &mut Dropout,
        context_dropout: &mut Dropout,
    ) -> DecoderOutput;

    /// One step of a search, which is remembered for the steps that go on from it.
    fn advance(&mut self, embedded: Tensor<2>, step: &Step) -> Result<DecoderOutput>;
}

/// A step of a search.
pub(crate) struct Step<'a> {
    pub(crate) prefixes: &'a [Prefix],
    /// The node of the first prefix.
    pub(crate) first: usize,
    /// Of every node so far, this step's and its rows of padding included.
    pub(crate) parents: &'a [Option<Node>],
    /// The number of each segment of the batch.
    pub(crate) segments: Vec<u32>,
    pub(crate) device: &'a Device,
}

impl Step<'_> {
    /// Each prefix's path through the cache, the prefixes of each segment, and those segments.
    pub(crate) fn layout(&self) -> (Paths, Spans, Vec<u32>) {
        let (mut rows, mut lengths, shapes) = (Vec::new(), Vec::new(), self.device.shapes());
        let mut counts = vec![0; self.segments.len()];
        for (prefix, node) in self.prefixes.iter().zip(self.first as u32..) {
            let (start, parent) = (rows.len(), |&Node(n): &Node| self.parents[n as usize]);
            rows.extend(std::iter::successors(Some(Node(node)), parent).map(|n| n.0));
            rows[start..].reverse();
            lengths.push(rows.len() - start);
            counts[prefix.segment] += 1;
        }
        let paths = Paths {
            spans: shapes.list(lengths),
            rows: shapes.pad(rows),
            relative: None,
        };
        (
            paths,
            shapes.list(counts),
            shapes.pad(self.segments.clone()),
        )
    }
}

/// An encoded batch, and the tree of the steps taken on it.
pub(crate) struct Decoding<'a> {
    device: &'a Device,
    attention_reward: bool,
    embedding: &'a Embedding,
    state: Box<dyn DecoderState + 'a>,
    /// Each segment's MT subwords and end; none if the MT is not read.
    mts: Vec<Vec<u32>>,
    parents: Vec<Option<Node>>,
}

/// What may follow each prefix of a step.
#[derive(Default)]
pub(crate) struct Next {
    first: u32,
    subwords: usize,
    log_probabilities: Vec<f32>,
    attention: Vec<Vec<f32>>,
}

/// A [`Next`] that is still on the GPU.
#[cfg(feature = "gpu")]
pub(crate) struct Unread {
    first: u32,
    pub(crate) log_probabilities: Tensor<2>, // [row, subword]
    pub(crate) mt_scores: Option<Tensor<2>>, // [row, longest MT]
    mt_lengths: Vec<usize>,
}

#[cfg(feature = "gpu")]
impl Unread {
    /// From what has been read: so many `subwords` of each row, and the `mt_scores`.
    pub(crate) fn into_next(
        self,
        log_probabilities: Vec<f32>,
        subwords: usize,
        mt_scores: &[f32],
    ) -> Next {
        let (longest, mut scratch) = (self.mt_scores.map_or(0, |it| it.dims()[1]), Vec::new());
        let attention = self.mt_lengths.iter().enumerate().map(|(row, &length)| {
            softmax(mt_scores[row * longest..][..length].to_vec(), &mut scratch)
        });
        Next {
            first: self.first,
            attention: attention.collect(),
            subwords,
            log_probabilities,
        }
    }
}

impl Next {
    /// The parent of whatever continues this prefix.
    pub(crate) fn node(&self, prefix: usize) -> Node {
        Node(self.first + prefix as u32)
    }

    /// Of each subword of the vocabulary.
    pub(crate) fn log_probabilities(&self, prefix: usize) -> &[f32] {
        &self.log_probabilities[prefix * self.subwords..][..self.subwords]
    }

    /// The weights of the MT's subwords and its end; none if the MT is not read.
    pub(crate) fn attention(&self, prefix: usize) -> &[f32] {
        &self.attention[prefix]
    }
}

impl<'a> Decoding<'a> {
    /// `state` is what a decoder has made of `inputs`.
    pub(crate) fn new(
        context: Context<'a>,
        embedding: &'a Embedding,
        state: Box<dyn DecoderState + 'a>,
        inputs: &[&Input],
    ) -> Self {
        let read = usize::from(context.config.inputs.has_mt());
        let mt = |input: &&Input| input.ids[..read * input.mt_len()].to_vec();
        Self {
            attention_reward: context.config.attention_reward,
            mts: inputs.iter().map(mt).collect(),
            ..Self::plain(context.device, embedding, state, 0)
        }
    }

    /// For a decoder that does not say where in an MT it looks, on so many `segments`.
    pub(crate) fn plain(
        device: &'a Device,
        embedding: &'a Embedding,
        state: Box<dyn DecoderState + 'a>,
        segments: usize,
    ) -> Self {
        Self {
            device,
            attention_reward: false,
            embedding,
            state,
            mts: vec![Vec::new(); segments],
            parents: Vec::new(),
        }
    }

    /// Scores what follows each of `prefixes`, which are sorted by segment.
    pub(crate) fn step(&mut self, prefixes: &[Prefix]) -> Result<Next> {
        if prefixes.is_empty() {
            return Ok(Next::default());
        }
        let first = self.parents.len() as u32;
        let (output, segments) = self.advance(prefixes)?;
        Ok(Next {
            first,
            ..self.next(output, &segments)?
        })
    }

    /// The same for one prefix or more, but left on the GPU.
    #[cfg(feature = "gpu")]
    pub(crate) fn step_unread(&mut self, prefixes: &[Prefix]) -> Result<Unread> {
        let first = self.parents.len() as u32;
        let (DecoderOutput { states, mt_scores }, segments) = self.advance(prefixes)?;
        let (scores, mts) = (
            self.embedding.scores(states),
            Vec::from_iter(self.mts.iter().map(Vec::as_slice)),
        );
        let (rewards, rewarded) = match &mt_scores {
            Some(rewards) if self.attention_reward => (rewards, &segments[..]),
            _ => (&scores, &[][..]),
        };
        Ok(Unread {
            log_probabilities: crate::ops::gpu::log_probabilities(&scores, rewards, &mts, rewarded),
            mt_lengths: segments.iter().map(|&it| mts[it].len()).collect(),
            mt_scores,
            first,
        })
    }

    /// What the decoder makes of `prefixes`, and the segment of each.
    fn advance(&mut self, prefixes: &[Prefix]) -> Result<(DecoderOutput, Vec<usize>)> {
        debug_assert!(prefixes.is_sorted_by_key(|prefix| prefix.segment));
        let (first, device) = (self.parents.len(), self.device);
        traffic::PASSES.add(prefixes.len(), device.burn());
        let fed = device
            .shapes()
            .pad(prefixes.iter().map(|it| it.last).collect());
        let parents = prefixes.iter().map(|prefix| prefix.parent);
        self.parents.extend(device.shapes().pad(parents.collect()));
        let step = Step {
            prefixes,
            first,
            parents: &self.parents,
            segments: (0..self.mts.len() as u32).collect(),
            device,
        };
        let advance = || self.state.advance(self.embedding.forward(&fed), &step);
        let output = Tables::default().with(device.burn(), DType::F32, advance)?;
        Ok((
            output,
            prefixes.iter().map(|prefix| prefix.segment).collect(),
        ))
    }

    /// The log-probability of each subword of each line, with no cache. A line is a segment and
    /// any subwords.
    pub(crate) fn force(&self, lines: &[(usize, &[u32])]) -> Result<Vec<Vec<f32>>> {
        self.force_with(lines, START, |all, id| all[id as usize])
    }

    /// What `score` makes of each subword of each line, given the log-probabilities of all that
    /// could stand there. `start` is fed before the first.
    pub(crate) fn force_with<T: Clone>(
        &self,
        lines: &[(usize, &[u32])],
        start: u32,
        score: impl Fn(&[f32], u32) -> T,
    ) -> Result<Vec<Vec<T>>> {
        let longest = lines.iter().map(|(_, line)| line.len()).max().unwrap_or(0);
        let mut forced = Vec::new();
        for lines in lines.chunks(FORCED_ROWS.div_ceil(longest.max(1))) {
            if lines.iter().all(|(_, line)| line.is_empty()) {
                forced.resize(forced.len() + lines.len(), Vec::new());
                continue;
            }
            let batch = Lines::new(lines, start, self.device.shapes());
            let embedded = self.embedding.forward(&batch.fed);
            let output =
                self.state
                    .force(embedded, &batch, &mut Dropout::off(), &mut Dropout::off());
            let segments = lines
                .iter()
                .flat_map(|&(s, line)| line.iter().map(move |_| s));
            let next = self.next(output, &batch.spans.place(segments))?;
            for ((_, line), rows) in lines.iter().zip(batch.spans.ranges()) {
                let score = |(row, &id)| score(next.log_probabilities(row), id);
                forced.push(rows.clone().zip(*line).map(score).collect());
            }
        }
        Ok(forced)
    }

    /// The distributions of the first rows of `output`, which belong to `segments`.
    fn next(&self, output: DecoderOutput, segments: &[usize]) -> Result<Next> {
        let scores = self.embedding.scores(output.states);
        let subwords = scores.dims()[1];
        let mut log_probabilities = self.device.read(scores)?;
        let read = |x: Tensor<2>| Ok::<_, crate::Error>((x.dims()[1], self.device.read(x)?));
        let (longest, mt_scores) = output.mt_scores.map(read).transpose()?.unwrap_or_default();

        let (mut attention, mut scratch) = (Vec::new(), Vec::new());
        for (row, scores) in log_probabilities
            .chunks_mut(subwords)
            .enumerate()
            .take(segments.len())
        {
            let mt = &self.mts[segments[row]];
            let weights = mt_scores[row * longest..][..mt.len()].to_vec();
            if self.attention_reward {
                for (&id, &reward) in mt.iter().zip(&weights) {
                    let score = &mut scores[id as usize];
                    *score = score.max(reward) + (-(*score - reward).abs()).exp().ln_1p();
                }
            }
            log_softmax(scores, &mut scratch);
            attention.push(softmax(weights, &mut scratch));
        }
        Ok(Next {
            first: 0,
            subwords,
            log_probabilities,
            attention,
        })
    }
}

fn softmax(mut scores: Vec<f32>, scratch: &mut Vec<f32>) -> Vec<f32> {
    log_softmax(&mut scores, scratch);
    scores.into_iter().map(f32::exp).collect()
}

fn log_softmax(scores: &mut [f32], scratch: &mut Vec<f32>) {
    scratch.resize(scores.len(), 0.0);
    vectorized(
        #[inline(always)]
        || {
            let peak = max(scores);
            for (weight, score) in scratch.iter_mut().zip(&*scores) {
                *weight = exp(score - peak);
            }
            let normaliser = peak + sum(scratch).ln();
            scores.iter_mut().for_each(|score| *score -= normaliser);
        },
    );
}
