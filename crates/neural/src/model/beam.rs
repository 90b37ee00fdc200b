//! Beam search over models that write the post-edit as a sequence, alone or as a log-linear
//! ensemble.

use std::borrow::Borrow;

use postedit_core::Search;

use super::NeuralModel;
use crate::error::{Result, require};
use crate::search::beam::Hypothesis;
use crate::search::beam::decoder::Cached;
use crate::search::beam::frontier::BeamSearch;
use crate::search::beam::spelling::spelling;
use crate::search::pieces::Piece;
use crate::search::{batches, pieces};
use crate::vocabulary::subwords::{LONGEST_WORD, beginning};
use crate::{BeamOptions, ModelConfig, Segment};

/// One or more sequence models that choose each subword together. `M` is any handle on a model.
#[derive(Clone, Debug)]
pub struct Beam<M> {
    members: Vec<(M, f32)>,
    spelling: Vec<String>,
    /// That of the member with the smallest window.
    config: ModelConfig,
}

impl<M: Borrow<NeuralModel> + Sync> Beam<M> {
    /// Takes each model with its weight; only the weights' ratios matter. The models must write
    /// sequences, in the same subwords.
    pub fn new(mut members: Vec<(M, f32)>) -> Result<Self> {
        let weights = Vec::from_iter(members.iter().map(|(_, weight)| *weight));
        let total: f32 = weights.iter().sum();
        require(
            total.is_normal() && weights.iter().all(|weight| *weight >= 0.0),
            "ensemble.weights",
            format!("{weights:?}"),
            "a number for each member, none below 0 and not all 0",
        )?;
        members.iter_mut().for_each(|(_, weight)| *weight /= total);

        let models = Vec::from_iter(members.iter().map(|(model, _)| model.borrow()));
        let shared = spelling(&models[0].subwords);
        for (model, number) in models.iter().zip(1..) {
            require(
                model.writes(),
                "ensemble.members",
                format!("log-linear with member {number}, which writes no sequence"),
                "GRU and transformer models; `ensemble.method = \"pool\"` takes any kind",
            )?;
            require(
                number == 1 || spelling(&model.subwords) == shared,
                "ensemble.members",
                format!("log-linear with members 1 and {number}, whose subwords differ"),
                "models of the same training data and `model.vocabulary`; \
                 `ensemble.method = \"pool\"` takes any",
            )?;
        }
        let narrowest = models.iter().min_by_key(|model| model.config.window);
        Ok(Self {
            config: narrowest.unwrap_or(&models[0]).config.clone(),
            members,
            spelling: shared,
        })
    }

    /// The n-best list of each segment: at least one post-edit, no two alike, the best first.
    ///
    /// Every one has the words that the segment's guide keeps. On the CPU a list depends on nothing
    /// but its segment. An empty MT is left empty. A segment longer than the window is searched in
    /// pieces, whose n-th best are joined, with the mean of their scores.
    pub fn search(
        &self,
        segments: &[Segment],
        options: &BeamOptions,
    ) -> Result<Vec<Vec<Hypothesis>>> {
        self.search_with(segments, &options.into())
    }

    #[doc(hidden)]
    pub fn search_with(
        &self,
        segments: &[Segment],
        options: &Search,
    ) -> Result<Vec<Vec<Hypothesis>>> {
        options.check_beam()?;
        let pieces = pieces::cut_all(segments, &self.first().subwords, &self.config)?;
        let device = &self.first().device;
        let is_there = |(model, _): &(M, f32)| model.borrow().device.choice() == device.choice();
        let gpu = Some(device).filter(|it| it.has_kernels() && self.members.iter().all(is_there));
        // A shortlist need not have the subwords of a prefix.
        let gpu = gpu.filter(|_| segments.iter().all(|it| it.prefix.is_none()));
        let typed = |piece: &&Piece| {
            let words = piece.prefix.iter().flat_map(|it| &it.words);
            let split = |word: &String| self.first().subwords.split(beginning(word));
            words
                .flat_map(|word| split(word).into_iter().take(LONGEST_WORD))
                .map(|it| it.id)
                .collect()
        };
        let run = |pieces: &[&Piece]| {
            let inputs = Vec::from_iter(pieces.iter().map(|piece| &piece.input));
            let members = self.members.iter();
            let members =
                members.map(|(model, w)| (Cached::new(model.borrow().decoding(&inputs)), *w));
            let search = BeamSearch {
                members: members.collect(),
                spelling: &self.spelling,
                options,
                typed: pieces.iter().map(typed).collect(),
                gpu,
            };
            search.run(pieces)
        };
        // A step holds each row's scores of the vocabulary, which outweigh a sample of an edit model.
        let rows = options.beam * self.members.len() * if gpu.is_some() { 4 } else { 1 };
        let mut lists = device
            .guard(|| batches::run(pieces.iter().flatten(), Piece::size, device, rows, run))?
            .into_iter();
        let of_segment = |pieces: &Vec<Piece>| {
            let lists = pieces.iter().zip(lists.by_ref());
            self.join(&Vec::from_iter(lists))
        };
        Ok(pieces.iter().map(of_segment).collect())
    }

    fn first(&self) -> &NeuralModel {
        self.members[0].0.borrow()
    }

    fn join(&self, lists: &[(&Piece, Vec<Hypothesis>)]) -> Vec<Hypothesis> {
        let longest = lists.iter().map(|(_, list)| list.len()).max();
        let mut joined: Vec<Hypothesis> = Vec::new();
        for rank in 0..longest.unwrap_or_default().max(1) {
            let mut whole = Hypothesis {
                members: vec![0.0; self.members.len()],
                ..Hypothesis::default()
            };
            let mut offset = 0;
            for (piece, list) in lists {
                let start = offset;
                offset += piece.mt.len();
                // Only a model whose scores are not numbers finds nothing.
                let Some(part) = list.get(rank).or(list.last()) else {
                    whole.words.extend(piece.mt.iter().map(|&w| w.to_owned()));
                    continue;
                };
                whole.words.extend_from_slice(&part.words);
                let edits = part.edits.iter().map(|edit| edit.clone().moved(start));
                whole.edits.extend(edits);
                whole.score += part.score / lists.len() as f32;
                for (whole, part) in whole.members.iter_mut().zip(&part.members) {
                    *whole += part / lists.len() as f32;
                }
            }
            // The same words can be spelt in other subwords.
            if joined.iter().all(|better| better.words != whole.words) {
                joined.push(whole);
            }
        }
        joined
    }
}

/// Each segment's post-edit by the likeliest subword at every step.
#[cfg(feature = "train")]
pub(crate) fn greedy(model: &NeuralModel, segments: &[Segment]) -> Result<Vec<Vec<String>>> {
    let options = BeamOptions {
        width: 1,
        ..BeamOptions::default()
    };
    let lists = Beam::new(vec![(model, 1.0)])?.search(segments, &options)?;
    Ok(Vec::from_iter(
        lists.into_iter().map(|mut list| list.swap_remove(0).words),
    ))
}
