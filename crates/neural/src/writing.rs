//! A sequence model at work on a batch: the probabilities of the next subword, one step at a time
//! for a search, or along whole post-edits.

use burn::tensor::Tensor;

use crate::EditModel;
use crate::error::Result;
use crate::input::Input;
use crate::network::sequence::{Lines, Reading, Written};
use crate::network::{Cache, History, Inputs};
use crate::ops::cpu::simd::{exp, max, sum, vectorized};
use crate::ops::{self, Dropout, Paths};

/// Rows scored against the vocabulary at a time, which bounds the memory of [`Writing::force`].
const FORCED_ROWS: usize = 512;

/// A step that has been taken. Any number of later steps may go on from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Node(u32);

/// The beginning of a post-edit: what `parent` stands for, and then `last`. The empty one has no
/// parent, and its `last` is [`START`](crate::subwords::START).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prefix {
    pub(crate) segment: usize,
    pub(crate) parent: Option<Node>,
    pub(crate) last: u32,
}

/// An encoded batch, and the tree of the steps taken on it.
pub(crate) struct Writing<'a> {
    model: &'a EditModel,
    reading: Reading<'a>,
    /// Each segment's MT subwords and end; none if the MT is not read.
    mts: Vec<Vec<u32>>,
    parents: Vec<Option<Node>>,
    /// A transformer's keys and values, by layer.
    caches: Vec<Cache>,
    /// A GRU's states: each segment's first, and then each node's.
    states: Vec<f32>,
}

/// What may follow each prefix of a step.
#[derive(Default)]
pub(crate) struct Next {
    first: u32,
    subwords: usize,
    log_probabilities: Vec<f32>,
    attention: Vec<Vec<f32>>,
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

impl<'a> Writing<'a> {
    /// Encodes one input or more, for a model that [writes](EditModel::writes).
    pub(crate) fn new(model: &'a EditModel, inputs: &[&Input]) -> Self {
        let (network, config) = (&model.network, &model.config);
        let writer = network.writer.as_ref().expect("the model writes");
        let batch = Inputs::new(inputs, model.device.shapes());
        let encoded = network.encode(&batch, &mut Dropout::off());
        let read = usize::from(config.inputs.has_mt());
        let mt = |input: &&Input| input.ids[..read * input.mt_len()].to_vec();
        let cache = |_| Cache::new(batch.spans.rows());
        Self {
            model,
            reading: writer.read((encoded.states, &batch), &mut Dropout::off()),
            mts: inputs.iter().map(mt).collect(),
            parents: Vec::new(),
            caches: (0..config.decoder_layers).map(cache).collect(),
            states: Vec::new(),
        }
    }

    /// Scores what follows each of `prefixes`, which are sorted by segment.
    pub(crate) fn step(&mut self, prefixes: &[Prefix]) -> Result<Next> {
        debug_assert!(prefixes.is_sorted_by_key(|prefix| prefix.segment));
        if prefixes.is_empty() {
            return Ok(Next::default());
        }
        let first = self.parents.len();
        let written = self.advance(prefixes)?;
        let segments: Vec<_> = prefixes.iter().map(|prefix| prefix.segment).collect();
        Ok(Next {
            first: first as u32,
            ..self.next(written, &segments)?
        })
    }

    /// Adds a node for each prefix, and for each row of padding.
    fn advance(&mut self, prefixes: &[Prefix]) -> Result<Written> {
        let (model, first) = (self.model, self.parents.len());
        let (device, shapes) = (&model.device, model.device.shapes());
        let fed = shapes.pad(prefixes.iter().map(|prefix| prefix.last).collect());
        let embedded = model.network.embedding.forward(&fed);
        let parents = prefixes.iter().map(|prefix| prefix.parent);
        self.parents.extend(shapes.pad(parents.collect()));
        let all_segments: Vec<u32> = (0..self.mts.len() as u32).collect();
        match &self.reading {
            Reading::Recurrent(memory) => {
                if first == 0 {
                    self.states = device.read(memory.start(&all_segments))?;
                }
                let width = model.config.decoder_layers * model.config.width;
                let mut start = Vec::with_capacity(fed.len() * width);
                for prefix in prefixes {
                    let after = |Node(node)| all_segments.len() + node as usize;
                    let row = prefix.parent.map_or(prefix.segment, after);
                    start.extend_from_slice(&self.states[row * width..][..width]);
                }
                start.resize(fed.len() * width, 0.0);
                let spans = shapes.list(prefixes.iter().map(|_| 1));
                let segments = shapes.pad(prefixes.iter().map(|p| p.segment as u32).collect());
                let (written, states) = memory.forward(
                    [embedded, ops::matrix(start, width, device.burn())],
                    (&spans, &segments),
                    [&mut Dropout::off(), &mut Dropout::off()],
                );
                self.states.extend(device.read(states())?);
                Ok(written)
            }
            Reading::Transformer(memory) => {
                let (mut rows, mut lengths) = (Vec::new(), Vec::new());
                let mut counts = vec![0; all_segments.len()];
                for (prefix, node) in prefixes.iter().zip(first as u32..) {
                    let (start, parent) = (rows.len(), |&Node(n): &Node| self.parents[n as usize]);
                    rows.extend(std::iter::successors(Some(Node(node)), parent).map(|n| n.0));
                    rows[start..].reverse();
                    lengths.push(rows.len() - start);
                    counts[prefix.segment] += 1;
                }
                let numbers = shapes.pad(lengths.iter().map(|n| (n - 1) as f32).collect());
                let paths = Paths {
                    spans: shapes.list(lengths),
                    rows: shapes.pad(rows),
                };
                Ok(memory.forward(
                    (embedded, &numbers),
                    (&shapes.list(counts), &shapes.pad(all_segments)),
                    History::Cached(&mut self.caches, &paths),
                    &mut Dropout::off(),
                ))
            }
        }
    }

    /// The log-probability of each subword of each line, with no cache. A line is a segment and
    /// any subwords.
    pub(crate) fn force(&self, lines: &[(usize, &[u32])]) -> Result<Vec<Vec<f32>>> {
        let longest = lines.iter().map(|(_, line)| line.len()).max().unwrap_or(0);
        let mut forced = Vec::new();
        for lines in lines.chunks(FORCED_ROWS.div_ceil(longest.max(1))) {
            if lines.iter().all(|(_, line)| line.is_empty()) {
                forced.resize(forced.len() + lines.len(), Vec::new());
                continue;
            }
            let batch = Lines::new(lines, self.model.device.shapes());
            let dropouts = [&mut Dropout::off(), &mut Dropout::off()];
            let written = self.reading.force(&self.model.network, &batch, dropouts);
            let segments = lines
                .iter()
                .flat_map(|&(s, line)| line.iter().map(move |_| s));
            let next = self.next(written, &batch.spans.place(segments))?;
            for ((_, line), rows) in lines.iter().zip(batch.spans.ranges()) {
                let score = |(row, &id)| next.log_probabilities(row)[id as usize];
                forced.push(rows.clone().zip(*line).map(score).collect());
            }
        }
        Ok(forced)
    }

    /// The distributions of the first rows of `written`, which belong to `segments`.
    fn next(&self, written: Written, segments: &[usize]) -> Result<Next> {
        let (model, subwords) = (self.model, self.model.subwords.len());
        let bias = Some(model.network.embedding.bias.clone());
        let scores = ops::linear(written.states, model.vocabulary.clone(), bias);
        let mut log_probabilities = model.device.read(scores)?;
        let read = |x: Tensor<2>| Ok::<_, crate::Error>((x.dims()[1], model.device.read(x)?));
        let (longest, mt_scores) = written.mt_scores.map(read).transpose()?.unwrap_or_default();

        let (mut attention, mut scratch) = (Vec::new(), Vec::new());
        for (row, scores) in log_probabilities
            .chunks_mut(subwords)
            .enumerate()
            .take(segments.len())
        {
            let mt = &self.mts[segments[row]];
            let mut weights = mt_scores[row * longest..][..mt.len()].to_vec();
            if model.config.attention_reward {
                for (&id, &reward) in mt.iter().zip(&weights) {
                    let score = &mut scores[id as usize];
                    *score = score.max(reward) + (-(*score - reward).abs()).exp().ln_1p();
                }
            }
            log_softmax(scores, &mut scratch);
            log_softmax(&mut weights, &mut scratch);
            attention.push(weights.into_iter().map(f32::exp).collect());
        }
        Ok(Next {
            first: 0,
            subwords,
            log_probabilities,
            attention,
        })
    }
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
