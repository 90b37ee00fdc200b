//! Drawing many edit programs for each piece of a batch.
//!
//! The programs form a tree. Samples that have agreed so far are one branch, and cost one row of
//! the decoder; every row's keys and values are cached once, and a branch is its path through
//! them. Where the tagger expects a run of kept words, the whole run is scored in one pass. A
//! finished sample, and so a finished piece, has no rows.
//!
//! A GPU draws inserted subwords itself. Their branches sit out the next pass, whose one read
//! brings the subwords with it.

use std::ops::Range;

use burn::tensor::{DType, Tensor};
use postedit_core::{Guide, Quality, Search};
use rustc_hash::FxHashMap;

use super::decoder::{Decoder, Memory};
use super::draws::{Choice, Draws, pick};
use super::insertion::{Inserted, Insertion};
use super::prefix::{Programs, Start};
use crate::error::Result;
use crate::layers::basic::Embedding;
use crate::layers::{History, Inputs, Steps};
use crate::ops;
use crate::ops::{Cache, Dropout, FORBIDDEN, Paths, Tables};
use crate::search::Context;
use crate::search::pieces::Piece;
use crate::vocabulary::program::{Cursor, DELETE, INSERT, KEEP, OPERATIONS, Step};

/// An encoded batch.
pub(super) struct Batch<'a> {
    pub(super) context: Context<'a>,
    pub(super) embedding: &'a Embedding,
    pub(super) decoder: &'a Decoder,
    pub(super) pieces: &'a [&'a Piece<'a>],
    pub(super) tagged: &'a [Quality],
    pub(super) inputs: &'a Inputs,
    pub(super) memory: Memory,
    pub(super) options: &'a Search,
}

impl Batch<'_> {
    /// Whether the tagger is so sure of a piece that it is left alone.
    pub(super) fn is_settled(&self, piece: usize) -> bool {
        let Quality { words, gaps, .. } = &self.tagged[piece];
        let is_sure = words
            .iter()
            .chain(gaps)
            .all(|&it| f64::from(it) < self.options.early_stop);
        let piece = self.pieces[piece];
        is_sure && piece.prefix.is_none() && !piece.guide.contains(&Guide::Change)
    }
}

/// A post-edit's words, and the number of samples that wrote them.
pub(super) type Drawn = (Vec<String>, u32);

/// The post-edits of each piece; none of one that is settled, unless votes are wanted.
pub(super) fn draw(batch: &Batch) -> Result<Vec<Vec<Drawn>>> {
    // A row that no sample reaches is wasted on the CPU; a GPU would rather have fewer passes.
    draw_looking_ahead(
        batch,
        if batch.context.device.is_cpu() {
            0.97
        } else {
            0.3
        },
    )
}

/// Scores a step ahead of time if some sample reaches it with at least the chance `likely`.
/// That changes the speed, never the samples.
pub(super) fn draw_looking_ahead(batch: &Batch, likely: f32) -> Result<Vec<Vec<Drawn>>> {
    let samples = batch.options.samples;
    let words: usize = batch.pieces.iter().map(|piece| piece.mt.len() + 1).sum();
    let layers = 0..batch.context.config.decoder_layers;
    // Samples share most steps. A GPU's memory is scarcer, and a cache grows if it must.
    let sharing = if batch.context.device.is_cpu() { 2 } else { 4 };
    let rows = words * samples.div_ceil(sharing);
    let mut tree = Tree {
        batch,
        waiting: None,
        caches: layers.map(|_| Cache::new(rows)).collect(),
        cached_rows: 0,
        draws: batch
            .pieces
            .iter()
            .map(|piece| Draws::new(&piece.input, samples))
            .collect(),
        finished: vec![Vec::new(); batch.pieces.len()],
    };
    let root = |piece| Branch {
        piece,
        samples: (0..samples as u16).collect(),
        cursor: Cursor::START,
        inserted_here: 0,
        path: Vec::new(),
        written: Vec::new(),
    };
    let mut branches = tree.after_prefixes()?;
    let is_begun = |piece| branches.iter().any(|it: &Branch| it.piece == piece);
    let others = Vec::from_iter((0..batch.pieces.len()).filter(|&piece| !is_begun(piece)));
    let is_wanted = |&piece: &usize| !(batch.options.without_votes && batch.is_settled(piece));
    branches.extend(others.into_iter().filter(is_wanted).map(root));
    while !branches.is_empty() || tree.waiting.is_some() {
        branches = tree.grow(branches, likely)?;
    }
    Ok(tree.finished)
}

/// The samples of a piece that have taken the same steps.
#[derive(Clone)]
struct Branch {
    piece: usize,
    samples: Vec<u16>,
    cursor: Cursor,
    inserted_here: usize,
    /// The cached rows of its steps so far.
    path: Vec<u32>,
    written: Vec<Written>,
}

#[derive(Clone, Copy)]
enum Written {
    /// The whole words of the piece's prefix.
    Typed,
    Kept(usize),
    Inserted(Inserted),
}

impl Branch {
    fn choice(&self, of_subword: bool) -> Choice {
        Choice {
            word: self.cursor.word,
            inserted: self.inserted_here,
            of_subword,
        }
    }

    /// A branch for some of the samples.
    fn fork(&self, samples: Vec<u16>) -> Self {
        Self {
            samples,
            path: self.path.clone(),
            written: self.written.clone(),
            ..*self
        }
    }

    fn pass_word(&mut self, step: Step, piece: &Piece) {
        if step == Step::Keep {
            self.written.push(Written::Kept(self.cursor.word));
        }
        (self.cursor, self.inserted_here) = (self.cursor.after(step, &piece.input), 0);
    }

    fn insert(&mut self, subword: Inserted, piece: &Piece) {
        self.written.push(Written::Inserted(subword));
        self.cursor = self.cursor.after(Step::Insert(subword.id()), &piece.input);
        self.inserted_here += 1;
    }

    /// Adds a branch to `next` for each subword that some sample inserts.
    fn split(&self, subword_of: impl Fn(usize) -> Inserted, piece: &Piece, next: &mut Vec<Self>) {
        let mut groups: Vec<(Inserted, Vec<u16>)> = Vec::new();
        for &sample in &self.samples {
            let subword = subword_of(sample.into());
            match groups.iter_mut().find(|(drawn, _)| *drawn == subword) {
                Some((_, samples)) => samples.push(sample),
                None => groups.push((subword, vec![sample])),
            }
        }
        for (subword, samples) in groups {
            let mut fork = self.fork(samples);
            fork.insert(subword, piece);
            next.push(fork);
        }
    }
}

struct Tree<'a> {
    batch: &'a Batch<'a>,
    /// Branches that insert, and the choices `[branch, sample]` that a GPU is drawing for them.
    waiting: Option<(Vec<Branch>, Tensor<2>)>,
    caches: Vec<Cache>,
    cached_rows: u32,
    draws: Vec<Draws>,
    finished: Vec<Vec<Drawn>>,
}

impl Tree<'_> {
    /// The first branches of the pieces that have been begun, by a pass of their own.
    fn after_prefixes(&mut self) -> Result<Vec<Branch>> {
        let Batch {
            context,
            embedding,
            decoder,
            pieces,
            inputs,
            memory,
            options,
            ..
        } = self.batch;
        let all = Vec::from_iter(
            pieces
                .iter()
                .map(|piece| Programs::new(piece, context.subwords)),
        );
        if all.iter().all(|it| it.cursors.is_empty()) {
            return Ok(Vec::new());
        }
        let cursors = Vec::from_iter(all.iter().map(|it| it.cursors.clone()));
        let (device, steps) = (context.device, Steps::new(&cursors, inputs, inputs.shapes));
        let rows = |piece, nodes: &[usize]| {
            Vec::from_iter(nodes.iter().map(|&it| steps.spans.row(piece, it)))
        };
        let runs = Vec::from_iter(all.iter().enumerate().flat_map(|(piece, programs)| {
            let run = move |node| (rows(piece, &programs.path(node)), rows(piece, &[node])[0]);
            (0..programs.cursors.len()).map(run)
        }));
        let states = self.forward(
            &steps,
            runs.iter().map(|(path, row)| (&path[..], *row..row + 1)),
        );
        self.cached_rows += steps.spans.rows() as u32;
        let operations = device.read(decoder.operations(states.clone()))?;
        let (operations, _) = operations.as_chunks::<OPERATIONS>();

        let inserting = Vec::from_iter(all.iter().map(Programs::inserting));
        let (mut known, mut copies) = (Vec::new(), Vec::new());
        let (subwords, mut longest) = (embedding.table.dims()[0], 1);
        if inserting.iter().any(|it| !it.is_empty()) {
            let spans = inputs.shapes.list(inserting.iter().map(Vec::len));
            let picked = inserting
                .iter()
                .enumerate()
                .flat_map(|(piece, nodes)| rows(piece, nodes));
            let states = ops::gather(states, &spans.place(picked));
            known = device.read(embedding.scores(states.clone()))?;
            let scores = decoder.copies(states, &spans, memory);
            longest = scores.dims()[1];
            copies = device.read(scores)?;
        }
        let (mut scores, mut branches) = (
            known.chunks(subwords).zip(copies.chunks(longest)),
            Vec::new(),
        );
        for (piece, (programs, nodes)) in all.iter().zip(inserting).enumerate() {
            let insertion = |(node, (known, copies))| {
                let mut insertion = Insertion::default();
                insertion.set([known, copies], &pieces[piece].input, 1.0);
                (node, insertion)
            };
            let insertions =
                FxHashMap::from_iter(nodes.into_iter().zip(&mut scores).map(insertion));
            let own = &operations[steps.spans.ranges()[piece].clone()];
            for start in programs.starts(pieces[piece], own, &insertions, options.samples) {
                let Start {
                    samples,
                    cursor,
                    path,
                    kept,
                    inserted,
                } = start;
                let mut written = vec![Written::Typed];
                written.extend(kept.map(Written::Kept));
                written.extend(inserted.iter().copied().map(Written::Inserted));
                let (path, inserted_here) = (rows(piece, &path), inserted.len());
                branches.push(Branch {
                    piece,
                    samples,
                    cursor,
                    inserted_here,
                    path,
                    written,
                });
            }
        }
        Ok(branches)
    }

    /// One pass of the decoder: every branch takes at least one step.
    fn grow(&mut self, mut branches: Vec<Branch>, likely: f32) -> Result<Vec<Branch>> {
        let Batch {
            context,
            decoder,
            pieces,
            inputs,
            ..
        } = self.batch;
        let mut next = Vec::new();
        ops::traffic::PASSES.add(branches.len(), context.device.burn());
        if branches.is_empty() {
            self.read(None, &mut next)?;
            return Ok(next);
        }
        branches.sort_by_key(|branch| branch.piece);
        let mut cursors = vec![Vec::new(); pieces.len()];
        let mut runs = Vec::with_capacity(branches.len());
        for branch in &branches {
            let cursors = &mut cursors[branch.piece];
            let first = cursors.len();
            self.look_ahead(branch, likely, cursors);
            runs.push(first..cursors.len());
        }
        let steps = Steps::new(&cursors, inputs, context.device.shapes());
        let rows = branches.iter().zip(runs).map(|(branch, run)| {
            steps.spans.row(branch.piece, run.start)..steps.spans.row(branch.piece, run.end)
        });
        let rows: Vec<_> = rows.collect();

        let runs = branches.iter().zip(&rows);
        let states = self.forward(&steps, runs.map(|(it, rows)| (&it.path[..], rows.clone())));
        let scores = self.read(Some(decoder.operations(states.clone())), &mut next)?;
        let (scores, _) = scores.as_chunks::<OPERATIONS>();

        let mut inserting = Vec::new();
        'branches: for (mut branch, rows) in branches.into_iter().zip(rows) {
            let piece = pieces[branch.piece];
            for row in rows {
                branch.path.push(self.cached_rows + row);
                let [deleting, adding] = self.choose_operations(&mut branch, scores[row as usize]);
                if !deleting.is_empty() {
                    let mut deleting = branch.fork(deleting);
                    deleting.pass_word(Step::Delete, piece);
                    next.push(deleting);
                }
                if !adding.is_empty() {
                    inserting.push((row, branch.fork(adding)));
                }
                if branch.samples.is_empty() {
                    continue 'branches;
                }
                if branch.cursor.word == piece.mt.len() {
                    self.finish(&branch);
                    continue 'branches;
                }
                branch.pass_word(Step::Keep, piece);
            }
            next.push(branch);
        }
        self.cached_rows += steps.spans.rows() as u32;
        if !inserting.is_empty() {
            self.choose_subwords(inserting, states, &mut next)?;
        }
        Ok(next)
    }

    /// Waits for a pass's `scores`, and adds the branches that were waiting to `next`.
    fn read(&mut self, scores: Option<Tensor<2>>, next: &mut Vec<Branch>) -> Result<Vec<f32>> {
        let device = self.batch.context.device;
        let Some((branches, drawn)) = self.waiting.take() else {
            return scores.map_or(Ok(Vec::new()), |scores| device.read(scores));
        };
        let flat = |x: Tensor<2>| x.clone().reshape([1, x.shape().num_elements()]);
        let ([rows, samples], subwords) = (drawn.dims(), self.batch.embedding.table.dims()[0]);
        let both = [drawn].into_iter().chain(scores).map(flat);
        let mut drawn = device.read(Tensor::cat(both.collect(), 1))?;
        let scores = drawn.split_off(rows * samples);
        for (branch, drawn) in branches.iter().zip(drawn.chunks(samples)) {
            let piece = self.batch.pieces[branch.piece];
            let subword =
                |sample: usize| Inserted::at(drawn[sample] as usize, subwords, &piece.input);
            branch.split(subword, piece, next);
        }
        Ok(scores)
    }

    /// Adds the branch's cursor, and those that follow while words are likely to be kept.
    fn look_ahead(&self, branch: &Branch, likely: f32, cursors: &mut Vec<Cursor>) {
        let (piece, tagged) = (
            self.batch.pieces[branch.piece],
            &self.batch.tagged[branch.piece],
        );
        let (mut cursor, mut survival) = (branch.cursor, 1.0f32);
        // In the middle of a change, the tagger says little about the next step.
        if cursor.last_operation == DELETE || cursor.last_operation == INSERT {
            survival = 0.5;
        }
        cursors.push(cursor);
        while cursor.word < piece.mt.len() && piece.guide[cursor.word] != Guide::Change {
            survival *= (1.0 - tagged.words[cursor.word]) * (1.0 - tagged.gaps[cursor.word]);
            if 1.0 - (1.0 - survival).powi(branch.samples.len() as i32) < likely {
                break;
            }
            cursor = cursor.after(Step::Keep, &piece.input);
            cursors.push(cursor);
        }
    }

    /// The decoder's states. Each of `runs` is a path, and the rows of `steps` that follow it.
    fn forward<'p>(
        &mut self,
        steps: &Steps,
        runs: impl Iterator<Item = (&'p [u32], Range<u32>)>,
    ) -> Tensor<2> {
        let (batch, paths) = (self.batch, self.paths(runs, steps));
        let history = History::Cached(&mut self.caches, &paths);
        let mut tables = Tables::new(batch.inputs.shapes);
        steps.list(&mut tables, false);
        paths.list(&mut tables);
        tables.spans(&batch.inputs.spans);
        tables.with(batch.context.device.burn(), DType::F32, || {
            (batch.decoder).forward(
                batch.embedding,
                &batch.memory,
                steps,
                history,
                &mut Dropout::off(),
            )
        })
    }

    fn paths<'p>(
        &self,
        runs: impl Iterator<Item = (&'p [u32], Range<u32>)>,
        steps: &Steps,
    ) -> Paths {
        let (mut lengths, mut cached) = (Vec::new(), Vec::new());
        for (path, rows) in runs {
            for row in rows.clone() {
                let before = cached.len();
                cached.extend(path);
                cached.extend((rows.start..=row).map(|row| self.cached_rows + row));
                lengths.push(cached.len() - before);
            }
        }
        let spans = self
            .batch
            .context
            .device
            .shapes()
            .list(steps.spans.place(lengths));
        Paths {
            rows: spans.place(cached),
            relative: None,
            spans,
        }
    }

    /// Leaves the samples that keep in `branch`; returns those that delete and those that insert.
    fn choose_operations(
        &mut self,
        branch: &mut Branch,
        mut scores: [f32; OPERATIONS],
    ) -> [Vec<u16>; 2] {
        let (piece, cursor) = (self.batch.pieces[branch.piece], branch.cursor);
        let guide = piece.guide.get(cursor.word).copied().unwrap_or(Guide::Keep);
        // No post-edit adds more than the whole input; this ends a program that would never stop.
        let has_added_enough = cursor.steps as usize - cursor.word > piece.input.ids.len() + 8;
        // Deletions come first in a program, so a word that must change goes at once.
        if guide == Guide::Change {
            scores[KEEP] = FORBIDDEN;
        }
        if guide == Guide::Keep {
            scores[DELETE] = FORBIDDEN;
        }
        if guide == Guide::Change || has_added_enough || piece.closed_gaps[cursor.word] {
            scores[INSERT] = FORBIDDEN;
        }
        let peak = scores.into_iter().fold(f32::MIN, f32::max);
        let weights = scores.map(|score| ((score - peak) / self.batch.options.temperature).exp());
        let least = (self.batch.options.epsilon as f32 * weights.iter().sum::<f32>()).min(1.0);
        let weights = weights.map(|weight| if weight < least { 0.0 } else { weight });
        let total: f32 = weights.iter().sum();

        let numbers = self.draws[branch.piece].at(branch.choice(false));
        let [mut deleting, mut inserting] = [Vec::new(), Vec::new()];
        branch.samples.retain(|&sample| {
            match pick(&weights, numbers[usize::from(sample)] * total).0 {
                DELETE => deleting.push(sample),
                INSERT => inserting.push(sample),
                _ => return true,
            }
            false
        });
        [deleting, inserting]
    }

    /// Splits each inserting branch by the subwords that its samples draw.
    fn choose_subwords(
        &mut self,
        inserting: Vec<(u32, Branch)>,
        states: Tensor<2>,
        next: &mut Vec<Branch>,
    ) -> Result<()> {
        let Batch {
            context,
            embedding,
            decoder,
            pieces,
            memory,
            options,
            ..
        } = self.batch;
        let mut counts = vec![0; pieces.len()];
        inserting
            .iter()
            .for_each(|(_, branch)| counts[branch.piece] += 1);
        let spans = context.device.shapes().list(counts);
        let (rows, branches): (Vec<u32>, Vec<Branch>) = inserting.into_iter().unzip();
        let rows = spans.place(rows);
        let score = || {
            let states = ops::gather(states, &rows);
            (
                embedding.scores(states.clone()),
                decoder.copies(states, &spans, memory),
            )
        };
        #[cfg(feature = "gpu")]
        if context.device.has_kernels() {
            let (numbers, on) = (self.numbers(&branches, &spans), context.device.burn());
            let (inputs, mut tables) = (self.batch.inputs, Tables::new(context.device.shapes()));
            tables.indices(&rows);
            tables.floats(&numbers);
            tables.spans(&spans);
            tables.spans(&inputs.spans);
            let drawn = tables.with(on, DType::F32, || {
                let ((known, copies), numbers) =
                    (score(), ops::matrix(numbers, 1 + options.samples, on));
                let special = crate::vocabulary::subwords::SPECIAL.len();
                ops::gpu::draw([&known, &copies, &numbers], special, options.temperature)
            });
            self.waiting = Some((branches, drawn));
            return Ok(());
        }
        let (known, copies) = score();
        let (subwords, longest) = (known.dims()[1], copies.dims()[1]);
        let (known, copies) = (context.device.read(known)?, context.device.read(copies)?);

        let mut insertion = Insertion::default();
        let scores = known.chunks(subwords).zip(copies.chunks(longest));
        for (branch, (known, copies)) in branches.into_iter().zip(scores) {
            let piece = pieces[branch.piece];
            insertion.set([known, copies], &piece.input, options.temperature);
            let numbers = self.draws[branch.piece].at(branch.choice(true));
            branch.split(
                |sample| insertion.draw(numbers[sample], &piece.input),
                piece,
                next,
            );
        }
        Ok(())
    }

    /// A row for each of the `spans`: where the branch's MT ends, and each sample's random number.
    #[cfg(feature = "gpu")]
    fn numbers(&mut self, branches: &[Branch], spans: &ops::Spans) -> Vec<f32> {
        let mut numbers = Vec::new();
        for branch in branches {
            numbers.push((self.batch.pieces[branch.piece].input.mt_len() - 1) as f32);
            numbers.extend(self.draws[branch.piece].at(branch.choice(true)));
        }
        numbers.resize(spans.rows() * (1 + self.batch.options.samples), 0.0);
        numbers
    }

    /// Spells out a finished branch. An inserted subword never sticks to a kept word.
    fn finish(&mut self, branch: &Branch) {
        let piece = self.batch.pieces[branch.piece];
        let mut words = Vec::new();
        let is_insertion = |written: &Written| matches!(written, Written::Inserted(_));
        for run in branch
            .written
            .chunk_by(|a, b| is_insertion(a) && is_insertion(b))
        {
            let mut text = String::new();
            for written in run {
                match *written {
                    Written::Typed => {
                        words.extend(piece.prefix.iter().flat_map(|it| it.words.clone()))
                    }
                    Written::Kept(word) => words.push(piece.mt[word].to_owned()),
                    Written::Inserted(Inserted::Known(id)) => {
                        text += &self.batch.context.subwords.text(id)
                    }
                    Written::Inserted(Inserted::Copied(place)) => text += &piece.texts[place],
                }
            }
            words.extend(
                text.split(' ')
                    .filter(|word| !word.is_empty())
                    .map(str::to_owned),
            );
        }
        self.finished[branch.piece].push((words, branch.samples.len() as u32));
    }
}
