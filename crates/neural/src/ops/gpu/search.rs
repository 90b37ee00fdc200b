//! Choosing subwords on the device, so that the vocabulary's scores never reach the host. Columns
//! are returned as floats, which are exact far beyond any vocabulary.

use burn::tensor::{DType, Tensor};
use burn_cubecl::cubecl::{self, prelude::*};

use super::launch::{LOWEST, UNITS, groups, launch, like, threads};
use super::staging::Table;
use super::sums::reduced;

/// A table of `lists` for rows that each have one of them: each row's start and end, then the lists.
fn lists_of_rows(lists: &[&[u32]], owners: &[usize], x: &Tensor<2>) -> Table {
    let (rows, mut starts) = (x.dims()[0], Vec::new());
    let mut table = vec![0; 2 * rows];
    for list in lists {
        starts.push(table.len());
        table.extend_from_slice(list);
    }
    for (bounds, &owner) in table.chunks_mut(2).zip(owners) {
        bounds[0] = starts[owner] as u32;
        bounds[1] = bounds[0] + lists[owner].len() as u32;
    }
    Table::indices(&table, &x.device())
}

/// The log-softmax of each row of `scores`. Before it, each of a row's `rewards` joins the score
/// of the subword at that place of the row's list.
pub(crate) fn log_probabilities(
    scores: &Tensor<2>,
    rewards: &Tensor<2>,
    lists: &[&[u32]],
    owners: &[usize],
) -> Tensor<2> {
    let (table, [rows, width], longest) = (
        lists_of_rows(lists, owners, scores),
        scores.dims(),
        rewards.dims()[1],
    );
    let [y] = launch(
        "log_softmax",
        [scores, rewards],
        [like(scores)],
        move |on| {
            let [scores, rewards, y] = std::array::from_fn(|index| on.at(index));
            run!(on, groups(rows) => log_softmax(
                scores, rewards, table.buffer(), y, rows, width, longest,
            ));
        },
    );
    y
}

/// Each thread reads and writes only its own columns, here and in [`penalise`].
#[cube(launch)]
fn log_softmax(
    scores: &[f32],
    rewards: &[f32],
    lists: &[u32],
    y: &mut [f32],
    rows: usize,
    width: usize,
    longest: usize,
) {
    if CUBE_POS >= rows {
        terminate!();
    }
    let mut shared = Shared::new_slice(UNITS);
    let (first, unit, start) = (
        CUBE_POS * width,
        UNIT_POS as usize,
        lists[2 * CUBE_POS] as usize,
    );
    let mut own = f32::new(LOWEST);
    for column in range_stepped(unit, width, UNITS) {
        y[first + column] = scores[first + column];
        own = own.max(scores[first + column]);
    }
    for at in start..lists[2 * CUBE_POS + 1] as usize {
        let column = lists[at] as usize;
        if column % UNITS == unit {
            let (score, reward) = (y[first + column], rewards[CUBE_POS * longest + at - start]);
            let joined = score.max(reward) + ((-(score - reward).abs()).exp() + 1f32).ln();
            y[first + column] = joined;
            own = own.max(joined);
        }
    }
    let peak = reduced(&mut shared, own, true);
    let mut sum = 0f32;
    for column in range_stepped(unit, width, UNITS) {
        sum += (y[first + column] - peak).exp();
    }
    let normaliser = peak + reduced(&mut shared, sum, false).ln();
    for column in range_stepped(unit, width, UNITS) {
        y[first + column] -= normaliser;
    }
}

/// `x`, less `penalty` in every column that the row's list lacks.
pub(crate) fn penalised(
    x: &Tensor<2>,
    penalty: f32,
    lists: &[&[u32]],
    owners: &[usize],
) -> Tensor<2> {
    let (table, [rows, width]) = (lists_of_rows(lists, owners, x), x.dims());
    let [y] = launch("penalty", [x], [like(x)], move |on| {
        run!(on, groups(rows) => penalise(
            on.at(0), table.buffer(), on.at(1), rows, width, penalty,
        ));
    });
    y
}

#[cube(launch)]
fn penalise(x: &[f32], lists: &[u32], y: &mut [f32], rows: usize, width: usize, penalty: f32) {
    if CUBE_POS < rows {
        let (first, unit) = (CUBE_POS * width, UNIT_POS as usize);
        for column in range_stepped(unit, width, UNITS) {
            y[first + column] = x[first + column] - penalty;
        }
        for at in lists[2 * CUBE_POS] as usize..lists[2 * CUBE_POS + 1] as usize {
            let column = lists[at] as usize;
            if column % UNITS == unit {
                y[first + column] = x[first + column];
            }
        }
    }
}

/// `[row, 2 * count]`: the best columns of class 0, then those of class 1; of equals, the first.
/// `classes` is `[1, column]`. Where a class has too few, column 0 stands in.
pub(crate) fn best_columns(x: &Tensor<2>, classes: &Tensor<2>, count: usize) -> Tensor<2> {
    let [rows, width] = x.dims();
    let [best] = launch(
        "top",
        [x, classes],
        [([rows, 2 * count], DType::F32)],
        move |on| {
            run!(on, groups(2 * rows) => tournament(
                on.at(0), on.at(1), on.at(2), rows, width, count,
            ));
        },
    );
    best
}

/// The best of some columns of this group's row and class that come after `last` in rank.
#[cube]
fn best_after(
    x: &[f32],
    classes: &[f32],
    width: usize,
    first: usize,
    step: usize,
    last: f32,
    last_column: f32,
) -> (f32, f32) {
    let mut best = f32::new(LOWEST);
    let mut best_column = 0f32;
    for column in range_stepped(first, width, step) {
        let value = x[CUBE_POS / 2 * width + column];
        let is_after = value < last || (value == last && column as f32 > last_column);
        if is_after && value > best && classes[column] == (CUBE_POS % 2) as f32 {
            best = value;
            best_column = column as f32;
        }
    }
    (best, best_column)
}

#[cube]
fn best_of_group(shared: &mut Shared<[f32]>, value: f32, column: f32) -> (f32, f32) {
    let best = reduced(shared, value, true);
    (
        best,
        -reduced(
            shared,
            select(value == best, -column, f32::new(LOWEST)),
            true,
        ),
    )
}

/// Each thread holds the best of its columns. After a round, all search the winner's again.
#[cube(launch)]
fn tournament(
    x: &[f32],
    classes: &[f32],
    best: &mut [f32],
    rows: usize,
    width: usize,
    count: usize,
) {
    if CUBE_POS >= 2 * rows {
        terminate!();
    }
    let mut shared = Shared::new_slice(UNITS);
    let (unit, units) = (UNIT_POS as usize, CUBE_DIM as usize);
    let (first, first_column) = best_after(x, classes, width, unit, units, -f32::new(LOWEST), 0f32);
    let mut own = first;
    let mut own_column = first_column;
    for rank in 0..count {
        let (value, column) = best_of_group(&mut shared, own, own_column);
        let winner = column as usize % units;
        let (found, found_column) = best_after(
            x,
            classes,
            width,
            winner + unit * units,
            units * units,
            value,
            column,
        );
        let (next, next_column) = best_of_group(&mut shared, found, found_column);
        if unit == winner {
            best[CUBE_POS * count + rank] = column;
            own = next;
            own_column = next_column;
        }
    }
}

/// For each row of `x`, its values in that row's `columns`.
pub(crate) fn columns(x: &Tensor<2>, columns: &Tensor<2>) -> Tensor<2> {
    let (width, [rows, count]) = (x.dims()[1], columns.dims());
    let [y] = launch("columns", [x, columns], [like(columns)], move |on| {
        run!(on, threads(rows * count) => look_up(
            on.at(0), on.at(1), on.at(2), rows, width, count,
        ));
    });
    y
}

#[cube(launch)]
fn look_up(x: &[f32], columns: &[f32], y: &mut [f32], rows: usize, width: usize, count: usize) {
    if ABSOLUTE_POS < rows * count {
        y[ABSOLUTE_POS] = x[ABSOLUTE_POS / count * width + columns[ABSOLUTE_POS] as usize];
    }
}

/// Draws columns from one softmax over `known` and `copies`, side by side: `[row, sample]`.
///
/// A row of `numbers` has a column of `copies` that is never drawn, and then each sample's random
/// number. Nor are the first `special` columns of `known` drawn.
pub(crate) fn draw(
    [known, copies, numbers]: [&Tensor<2>; 3],
    special: usize,
    temperature: f32,
) -> Tensor<2> {
    let ([rows, subwords], longest, samples) =
        (known.dims(), copies.dims()[1], numbers.dims()[1] - 1);
    let output = ([rows, samples], DType::F32);
    let [drawn] = launch("draw", [known, copies, numbers], [output], move |on| {
        let choices = ChoicesLaunch::new(on.at(0), on.at(1), subwords, longest, special);
        run!(on, groups(rows) => sample(
            choices, on.at(2), on.at(3), rows, samples, 1.0 / temperature,
        ));
    });
    drawn
}

/// A score that stays finite at any temperature.
const NEVER: f32 = -1e30;

#[derive(CubeLaunch, CubeType)]
struct Choices {
    known: Box<[f32]>,
    copies: Box<[f32]>,
    subwords: usize,
    longest: usize,
    special: usize,
}

#[cube]
impl Choices {
    /// In this group's row.
    fn score(&self, column: usize, barred: usize) -> f32 {
        let mut score = f32::new(NEVER);
        if column >= self.special && column < self.subwords {
            score = self.known[CUBE_POS * self.subwords + column];
        }
        let place = column - self.subwords;
        if column >= self.subwords && place < self.longest && place != barred {
            score = self.copies[CUBE_POS * self.longest + place];
        }
        score
    }
}

/// Each thread sums a run of columns. A sample finds its run, and then its column.
#[cube(launch)]
fn sample(
    choices: &Choices,
    numbers: &[f32],
    drawn: &mut [f32],
    rows: usize,
    samples: usize,
    sharpness: f32,
) {
    if CUBE_POS >= rows {
        terminate!();
    }
    let mut shared = Shared::new_slice(UNITS);
    let (unit, barred) = (
        UNIT_POS as usize,
        numbers[CUBE_POS * (samples + 1)] as usize,
    );
    let size = (choices.subwords + choices.longest + UNITS - 1) / UNITS;
    let mut own = f32::new(LOWEST);
    for column in range_stepped(unit, size * UNITS, UNITS) {
        own = own.max(choices.score(column, barred));
    }
    let peak = reduced(&mut shared, own, true);
    let mut sum = 0f32;
    for column in unit * size..(unit + 1) * size {
        sum += ((choices.score(column, barred) - peak) * sharpness).exp();
    }
    let total = reduced(&mut shared, sum, false);
    shared[unit] = sum;
    sync_cube();
    for index in range_stepped(unit, samples, UNITS) {
        // Rounding can carry a target past the end; it never picks a weight of zero.
        let mut target = numbers[CUBE_POS * (samples + 1) + 1 + index] * total;
        let mut run = 0usize;
        let mut rest = 0f32;
        for candidate in 0..UNITS {
            if shared[candidate] > 0f32 && target >= 0f32 {
                run = candidate;
                rest = target;
            }
            target -= shared[candidate];
        }
        let mut picked = choices.special;
        for column in run * size..(run + 1) * size {
            let weight = ((choices.score(column, barred) - peak) * sharpness).exp();
            if weight > 0f32 && rest >= 0f32 {
                picked = column;
            }
            rest -= weight;
        }
        drawn[CUBE_POS * samples + index] = picked as f32;
    }
}
