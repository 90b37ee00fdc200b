//! Attention within spans and along paths, and the scores of pointers, with no padding.
//!
//! Segments are about as long as a head is wide, so the weights `[head, key, query]` take no more
//! memory than the queries do, and are kept. Threads of neighbouring queries read the same keys.

use burn::tensor::{DType, Device, Tensor};
use burn_cubecl::cubecl::{self, prelude::*};

use super::autodiff::differentiable;
use super::launch::{LOWEST, launch, threads};
use super::staging::Table;
use crate::ops::{Attend, FORBIDDEN, Paths, RelativeBias, Spans, traffic};

/// Channels are read four at a time.
type Four<X> = Vector<X, Const<4>>;

/// Whether the kernels can take so many `heads` of these `queries`.
pub(in crate::ops) fn fits(queries: &Tensor<2>, heads: usize) -> bool {
    super::takes(queries) && queries.dims()[1] % (4 * heads) == 0
}

pub(in crate::ops) fn attention(inputs: [Tensor<2>; 3], attend: &Attend) -> Tensor<2> {
    let on = inputs[0].device();
    let plan = Plan {
        is_causal: attend.causal,
        ..Plan::of_spans(&inputs[0], [&attend.queries, &attend.keys], attend.heads)
    };
    let plan = plan.with(attend.relative.as_ref(), &on);
    differentiable(inputs, |[queries, keys, values]| {
        let weights = plan.weights(&queries, &keys);
        let y = plan.mix(&weights, &values, queries.dtype());
        (y, move |dy, _| {
            let dscores = plan.scores_back(&dy, &values, &weights);
            [
                Some(plan.mix(&dscores, &keys, queries.dtype())),
                Some(plan.mix_back(&dscores, &queries, &keys)),
                Some(plan.mix_back(&weights, &dy, &values)),
            ]
        })
    })
}

pub(in crate::ops) fn path_attention(
    [queries, keys, values]: [Tensor<2>; 3],
    paths: &Paths,
    heads: usize,
) -> Tensor<2> {
    let on = queries.device();
    let tables = [&paths.rows, &paths.spans.bounds()].map(|it| Table::indices(it, &on));
    let plan = Plan {
        has_paths: true,
        ..Plan::new(&queries, tables, &paths.spans, heads)
    };
    let plan = plan.with(paths.relative.as_ref(), &on);
    plan.mix(&plan.weights(&queries, &keys), &values, queries.dtype())
}

pub(in crate::ops) fn pair_scores(inputs: [Tensor<2>; 2], spans: [&Spans; 2]) -> Tensor<2> {
    let plan = Plan {
        strides: [1, spans[1].longest()],
        ..Plan::of_spans(&inputs[0], spans, 1)
    };
    differentiable(inputs, |[queries, keys]| {
        let (own, output) = (plan.counted(&keys), ([plan.rows, plan.longest], DType::F32));
        let [scores] = launch("attention", [&queries, &keys], [output], move |on| {
            let (grid, types) = (
                threads(own.rows * own.longest),
                [on.type_at(0), on.type_at(1)],
            );
            run!(on, grid => score_pairs(own.layout(), on.at(0), on.at(1), on.at(2), types));
        });
        (scores, move |dy, _| {
            let dqueries = plan.mix(&dy, &keys, queries.dtype());
            [Some(dqueries), Some(plan.mix_back(&dy, &queries, &keys))]
        })
    })
}

/// A [`Layout`] on the host.
#[derive(Clone)]
struct Plan {
    tables: [Table; 2],
    relative: Table,
    offsets: usize,
    segments: usize,
    rows: usize,
    longest: usize,
    heads: usize,
    fours: usize,
    strides: [usize; 2],
    is_causal: bool,
    has_paths: bool,
}

impl Plan {
    fn new(queries: &Tensor<2>, tables: [Table; 2], keys: &Spans, heads: usize) -> Self {
        let [rows, width] = queries.dims();
        Self {
            relative: tables[0].clone(),
            offsets: 0,
            segments: keys.ranges().len(),
            longest: keys.longest(),
            fours: width / 4,
            strides: [rows, 1],
            is_causal: false,
            has_paths: false,
            tables,
            rows,
            heads,
        }
    }

    fn of_spans(queries: &Tensor<2>, spans: [&Spans; 2], heads: usize) -> Self {
        assert_eq!(spans[0].ranges().len(), spans[1].ranges().len());
        let tables = spans.map(|spans| Table::spans(spans, &queries.device()));
        Self::new(queries, tables, spans[1], heads)
    }

    fn with(self, relative: Option<&RelativeBias>, on: &Device) -> Self {
        let Some(RelativeBias { heads }) = relative else {
            return self;
        };
        Self {
            relative: Table::floats(&heads.concat(), on),
            offsets: heads[0].len(),
            ..self
        }
    }

    /// A copy for one launch, whose arithmetic is counted as if every span were the longest.
    fn counted(&self, x: &Tensor<2>) -> Self {
        traffic::ATTENTION.add(8 * self.rows * self.longest * self.fours, &x.device());
        self.clone()
    }

    fn layout(&self) -> LayoutLaunch {
        LayoutLaunch::new(
            self.tables[0].buffer(),
            self.tables[1].buffer(),
            self.segments,
            self.rows,
            self.longest,
            self.heads,
            self.fours,
            self.strides[0],
            self.strides[1],
            self.is_causal.into(),
            self.has_paths.into(),
        )
    }

    fn weights(&self, queries: &Tensor<2>, keys: &Tensor<2>) -> Tensor<2> {
        let (plan, output) = (
            self.counted(keys),
            ([self.heads * self.longest, self.rows], DType::F32),
        );
        let [weights] = launch("attention", [queries, keys], [output], move |on| {
            let [queries, keys, weights] = std::array::from_fn(|index| on.at(index));
            let (grid, types) = (
                threads(plan.heads * plan.rows),
                [on.type_at(0), on.type_at(1)],
            );
            let (relative, size) = (plan.relative.buffer(), plan.fours / plan.heads);
            run!(on, grid => weigh(
                plan.layout(), queries, keys, relative, weights, plan.offsets, size, types,
            ));
        });
        weights
    }

    fn scores_back(&self, dy: &Tensor<2>, values: &Tensor<2>, weights: &Tensor<2>) -> Tensor<2> {
        let (plan, output) = (self.counted(dy), (weights.dims(), DType::F32));
        let [dscores] = launch("attention", [dy, values, weights], [output], move |on| {
            let [dy, values, weights, dscores] = std::array::from_fn(|index| on.at(index));
            let (grid, types) = (
                threads(plan.heads * plan.rows),
                [on.type_at(0), on.type_at(1)],
            );
            let size = plan.fours / plan.heads;
            run!(on, grid => weigh_back(plan.layout(), dy, values, weights, dscores, size, types));
        });
        dscores
    }

    /// For each query, the weighted sum of the rows of `by_key`.
    fn mix(&self, weights: &Tensor<2>, by_key: &Tensor<2>, dtype: DType) -> Tensor<2> {
        let (plan, output) = (self.counted(by_key), ([self.rows, 4 * self.fours], dtype));
        let [y] = launch("attention", [weights, by_key], [output], move |on| {
            let (grid, types) = (
                threads(plan.rows * plan.fours),
                [on.type_at(1), on.type_at(2)],
            );
            run!(on, grid => mix_keys(plan.layout(), on.at(0), on.at(1), on.at(2), types));
        });
        y
    }

    /// For each row of `keys`, the weighted sum of the rows of `by_query`.
    fn mix_back(&self, weights: &Tensor<2>, by_query: &Tensor<2>, keys: &Tensor<2>) -> Tensor<2> {
        let (plan, rows, output) = (
            self.counted(keys),
            keys.dims()[0],
            (keys.dims(), keys.dtype()),
        );
        let [y] = launch("attention", [weights, by_query], [output], move |on| {
            let (grid, types) = (threads(rows * plan.fours), [on.type_at(1), on.type_at(2)]);
            run!(on, grid => mix_queries(plan.layout(), on.at(0), on.at(1), on.at(2), rows, types));
        });
        y
    }
}

/// Which keys each query sees, and where their weights lie.
#[derive(CubeLaunch, CubeType)]
struct Layout {
    /// The spans of the queries; with paths, the rows of all paths.
    queries: Box<[u32]>,
    /// The spans of the keys; with paths, the bounds of each query's among those rows.
    keys: Box<[u32]>,
    segments: usize,
    /// Of the queries.
    rows: usize,
    longest: usize,
    heads: usize,
    /// A quarter of the width.
    fours: usize,
    /// The distance between the weights of two keys, and of two queries.
    key_stride: usize,
    query_stride: usize,
    is_causal: u32,
    has_paths: u32,
}

#[cube]
impl Layout {
    /// A query's first key, the number of its keys, and its own place among them.
    fn seen_by(&self, query: usize) -> (usize, usize, usize) {
        let mut segment = query;
        if self.has_paths == 0 {
            segment = self.queries[3 * self.segments + query] as usize;
        }
        let mut first = 0usize;
        let mut count = 0usize;
        let mut place = 0usize;
        if segment < self.segments {
            first = self.keys[2 * segment] as usize;
            count = self.keys[2 * segment + 1] as usize - first;
            place = count - 1;
            if self.has_paths == 0 {
                place = query - self.queries[2 * segment] as usize;
            }
            if self.is_causal != 0 {
                count = count.min(place + 1);
            }
        }
        (first, count, place)
    }

    /// Where the channels of a key begin.
    fn key(&self, at: usize) -> usize {
        let mut row = at;
        if self.has_paths != 0 {
            row = self.queries[at] as usize;
        }
        row * self.fours
    }

    fn weight(&self, head: usize, key: usize, query: usize) -> usize {
        (head * self.longest + key) * self.key_stride + query * self.query_stride
    }
}

/// Writes the products of one head of a query, which is `size` fours wide, with each of its keys.
#[cube]
fn multiply<Q: Float, K: Float>(
    layout: &Layout,
    by_query: &[Four<Q>],
    by_key: &[Four<K>],
    products: &mut [f32],
    head: usize,
    query: usize,
    #[comptime] size: usize,
) {
    let (first, count, _place) = layout.seen_by(query);
    let mut own = Array::<Four<f32>>::new(size);
    #[unroll]
    for four in 0..size {
        own[four] = Vector::cast_from(by_query[query * layout.fours + head * size + four]);
    }
    for key in 0..count {
        let start = layout.key(first + key) + head * size;
        let mut sum = Vector::<f32, Const<4>>::new(0f32);
        #[unroll]
        for four in 0..size {
            sum += own[four] * Vector::cast_from(by_key[start + four]);
        }
        products[layout.weight(head, key, query)] = Vector::vector_sum(sum);
    }
}

/// `relative` has so many `offsets` for each head, and may have none.
#[cube(launch)]
fn weigh<Q: Float, K: Float>(
    layout: &Layout,
    queries: &[Four<Q>],
    keys: &[Four<K>],
    relative: &[f32],
    weights: &mut [f32],
    offsets: usize,
    #[comptime] size: usize,
    #[define(Q, K)] _types: [ElemType; 2],
) {
    let (head, query) = (ABSOLUTE_POS / layout.rows, ABSOLUTE_POS % layout.rows);
    if head >= layout.heads {
        terminate!();
    }
    multiply::<Q, K>(layout, queries, keys, weights, head, query, size);
    let (_first, count, place) = layout.seen_by(query);
    let mut peak = f32::new(LOWEST);
    let mut sum = 0f32;
    for key in 0..count {
        let at = layout.weight(head, key, query);
        let mut score = weights[at] * comptime!(0.5 / (size as f32).sqrt());
        if offsets > 0 {
            let offset = (offsets / 2 + key).max(place) - place;
            score += relative[head * offsets + offset.min(offsets - 1)];
        }
        weights[at] = score;
        let higher = peak.max(score);
        sum = sum * (peak - higher).max(-80f32).exp() + (score - higher).exp();
        peak = higher;
    }
    for key in 0..count {
        let at = layout.weight(head, key, query);
        weights[at] = (weights[at] - peak).exp() / sum;
    }
}

#[cube(launch)]
fn weigh_back<Q: Float, K: Float>(
    layout: &Layout,
    dy: &[Four<Q>],
    values: &[Four<K>],
    weights: &[f32],
    dscores: &mut [f32],
    #[comptime] size: usize,
    #[define(Q, K)] _types: [ElemType; 2],
) {
    let (head, query) = (ABSOLUTE_POS / layout.rows, ABSOLUTE_POS % layout.rows);
    if head >= layout.heads {
        terminate!();
    }
    multiply::<Q, K>(layout, dy, values, dscores, head, query, size);
    let (_first, count, _place) = layout.seen_by(query);
    let mut mean = 0f32;
    for key in 0..count {
        let at = layout.weight(head, key, query);
        mean += weights[at] * dscores[at];
    }
    for key in 0..count {
        let at = layout.weight(head, key, query);
        dscores[at] = (dscores[at] - mean) * weights[at] * comptime!(0.5 / (size as f32).sqrt());
    }
}

#[cube(launch)]
fn mix_keys<X: Float, Y: Float>(
    layout: &Layout,
    weights: &[f32],
    x: &[Four<X>],
    y: &mut [Four<Y>],
    #[define(X, Y)] _types: [ElemType; 2],
) {
    let (query, four) = (ABSOLUTE_POS / layout.fours, ABSOLUTE_POS % layout.fours);
    if query < layout.rows {
        let (first, count, _place) = layout.seen_by(query);
        let head = four / (layout.fours / layout.heads);
        let mut sum = Vector::<f32, Const<4>>::new(0f32);
        for key in 0..count {
            let weight = Vector::<f32, Const<4>>::new(weights[layout.weight(head, key, query)]);
            sum += weight * Vector::cast_from(x[layout.key(first + key) + four]);
        }
        y[ABSOLUTE_POS] = Vector::cast_from(sum);
    }
}

#[cube(launch)]
fn mix_queries<X: Float, Y: Float>(
    layout: &Layout,
    weights: &[f32],
    x: &[Four<X>],
    y: &mut [Four<Y>],
    key_rows: usize,
    #[define(X, Y)] _types: [ElemType; 2],
) {
    let (row, four) = (ABSOLUTE_POS / layout.fours, ABSOLUTE_POS % layout.fours);
    if row < key_rows {
        let head = four / (layout.fours / layout.heads);
        let mut sum = Vector::<f32, Const<4>>::new(0f32);
        let mut segment = layout.keys[3 * layout.segments + row] as usize;
        while segment < layout.segments {
            let key = row - layout.keys[2 * segment] as usize;
            let first = layout.queries[2 * segment] as usize + key * layout.is_causal as usize;
            for query in first..layout.queries[2 * segment + 1] as usize {
                let weight = Vector::<f32, Const<4>>::new(weights[layout.weight(head, key, query)]);
                sum += weight * Vector::cast_from(x[query * layout.fours + four]);
            }
            segment = layout.keys[2 * layout.segments + segment] as usize;
        }
        y[ABSOLUTE_POS] = Vector::cast_from(sum);
    }
}

#[cube(launch)]
fn score_pairs<Q: Float, K: Float>(
    layout: &Layout,
    queries: &[Four<Q>],
    keys: &[Four<K>],
    scores: &mut [f32],
    #[define(Q, K)] _types: [ElemType; 2],
) {
    let (query, key) = (ABSOLUTE_POS / layout.longest, ABSOLUTE_POS % layout.longest);
    if query < layout.rows {
        let (first, count, _place) = layout.seen_by(query);
        let mut score = f32::new(FORBIDDEN);
        if key < count {
            let start = layout.key(first + key);
            let mut sum = Vector::<f32, Const<4>>::new(0f32);
            for four in 0..layout.fours {
                let own = Vector::<f32, Const<4>>::cast_from(queries[query * layout.fours + four]);
                sum += own * Vector::cast_from(keys[start + four]);
            }
            score = Vector::vector_sum(sum);
        }
        scores[ABSOLUTE_POS] = score;
    }
}
