//! Scores as `unbabel-comet` gives them: of whole lines, cut where the encoder's positions end.

use std::ops::Range;

use burn::tensor::Tensor;
use postedit_core::{Pair, Quality};
use postedit_corpus::Segment;

use super::CometNetwork;
use super::head::{Class, error_and_major};
use crate::error::Result;
use crate::layers::TokenRows;
use crate::ops::Dropout;
use crate::search::{Context, batches};
use crate::vocabulary::tokens;

/// xCOMET's MQM penalty for no error and for each severity, and the most for one segment.
const PENALTIES: [f32; 4] = [0.0, 1.0, 5.0, 10.0];
const WORST: f32 = 25.0;
/// The share of that MQM score in xCOMET's own.
const SPAN_WEIGHT: f32 = 0.22;
/// More than any token has, so that the rest of a huge line is not split in vain.
const BYTES_PER_TOKEN: usize = 256;

struct Line<'a> {
    mt: &'a Segment<'a>,
    src_words: usize,
    tokens: tokens::Pair,
    /// The bytes of each of the MT's tokens.
    offsets: Vec<(usize, usize)>,
}

pub(super) fn estimate(
    network: &CometNetwork,
    context: Context,
    pairs: &[Pair],
) -> Result<Vec<Quality>> {
    let vocabulary = context.subwords.tokens.as_ref().expect("it has an encoder");
    let (sizes, markers) = (&vocabulary.description.sizes, &network.markers);
    let (places, class) = (
        sizes.positions - sizes.first_position,
        network.heads.head.class,
    );
    let split = |line: &Segment| {
        let text = line.text();
        let text = &text[..text.floor_char_boundary(places * BYTES_PER_TOKEN)];
        let split = vocabulary.tokenizer.encode(text, false).unwrap_or_default();
        let kept = split.len().min(places.saturating_sub(4));
        (
            split.get_ids()[..kept].to_vec(),
            split.get_offsets()[..kept].to_vec(),
        )
    };
    let lines = Vec::from_iter(pairs.iter().map(|pair| {
        let ((mt, offsets), (src, _)) = (split(&pair.mt), split(&pair.src));
        let mut ids = [&[markers.start], &mt[..], &markers.middle].concat();
        let src_start = ids.len() as u32;
        ids.extend(src.into_iter().chain([markers.separator]));
        if class != Class::Referenceless {
            ids.truncate(places);
        }
        let tokens = tokens::Pair {
            ids,
            src_start,
            anchors: Vec::new(),
        };
        Line {
            mt: &pair.mt,
            src_words: pair.src.len(),
            tokens,
            offsets,
        }
    }));

    let (device, size) = (context.device, |line: &Line| line.tokens.ids.len());
    batches::run(&lines, size, device, 0, |lines| {
        let pairs = Vec::from_iter(lines.iter().map(|line| &line.tokens));
        let rows = TokenRows::new(&pairs, device.shapes());
        let output = network.forward(&rows, device.shapes(), &mut Dropout::off());
        let scores = device.read(output.scores)?;
        let judged = |labels: Tensor<2>| {
            let likeliest = labels.clone().argmax(1).float();
            let [error, major] = error_and_major(labels);
            device.read(Tensor::cat(vec![likeliest, error, major], 1))
        };
        let judged = output.labels.map(judged).transpose()?.unwrap_or_default();
        let all = lines.iter().zip(scores).zip(rows.spans.ranges());
        Ok(Vec::from_iter(all.map(|((line, score), span)| {
            // The MT, between its two markers.
            let own = span.start..span.start + line.offsets.len() + 2;
            let judged = judged.as_chunks().0.get(own).unwrap_or_default();
            let score = match class {
                Class::Xcomet => with_spans(score, judged),
                Class::Referenceless | Class::Unified => score,
            };
            line.quality(score, judged)
        })))
    })
}

/// A token's likeliest label, and its logits of an error and of a major one.
type Judged = [f32; 3];

/// A span has the severity of its first token, and counts only if a sound token follows it.
fn with_spans(score: f32, tokens: &[Judged]) -> f32 {
    let mut runs = tokens.chunk_by(|a, b| (a[0] == 0.0) == (b[0] == 0.0));
    runs.next_back();
    let penalty: f32 = runs.map(|run| PENALTIES[(run[0][0] as usize).min(3)]).sum();
    (1.0 - SPAN_WEIGHT) * score.min(1.0) + SPAN_WEIGHT * (1.0 - penalty.min(WORST) / WORST)
}

impl Line<'_> {
    /// A word is judged as its most doubtful token; one that was cut off is `BAD`.
    fn quality(&self, score: f32, judged: &[Judged]) -> Quality {
        let tokens = Vec::from_iter(self.offsets.iter().zip(judged.iter().skip(1)));
        let read = self.offsets.last().map_or(0, |last| last.1);
        let of_word = |word: Range<usize>| {
            let first = tokens.partition_point(|(bytes, _)| bytes.1 <= word.start);
            let own = tokens[first..]
                .iter()
                .take_while(|(bytes, _)| bytes.0 < word.end);
            let worst = own.max_by(|a, b| a.1[1].total_cmp(&b.1[1]));
            let sigmoid = |logit: f32| 1.0 / (1.0 + (-logit).exp());
            let unread = (f32::from(word.start >= read), 0.0);
            worst.map_or(unread, |(_, it)| (sigmoid(it[1]), sigmoid(it[2])))
        };
        let (words, major) = self.mt.tokens().iter().map(|it| of_word(it.span())).unzip();
        let (gaps, source) = (vec![0.0; self.mt.len() + 1], vec![0.0; self.src_words]);
        let mut quality = Quality::new(words, gaps, source, score);
        quality.major = major;
        quality
    }
}
