//! What the losses of a batch will ask a GPU for, listed while the batch is prepared.

use super::{Batch, Targets};
use crate::ops::Tables;

impl Batch {
    pub(super) fn list_tables(&mut self) {
        let (tables, has_gradient) = (&mut self.tables, self.is_training);
        let targets = |tables: &mut Tables, it: &Targets<u32>| {
            tables.rows(&it.rows, has_gradient);
            tables.indices(&it.gold);
            tables.floats(&it.weights);
        };
        self.inputs.list(tables, has_gradient);
        targets(tables, &self.hidden);
        tables.rows(&self.tags.rows, has_gradient);
        tables.floats(&self.tags.signs());
        tables.floats(&self.tags.weights);
        if let Some(scores) = &self.scores {
            let (owners, shares) = scores.words.shares();
            tables.rows(&scores.cells, has_gradient);
            tables.rows(&owners, true);
            for values in [&shares, &scores.gold, &scores.weights] {
                tables.floats(values);
            }
        }
        if let Some(programs) = &self.programs {
            programs.steps.list(tables, has_gradient);
            targets(tables, &programs.insertions);
            tables.spans(&programs.insertion_spans);
            tables.floats(&programs.operations);
            tables.floats(&programs.right_copies);
        }
        if let Some(post_edits) = &self.post_edits {
            tables.rows(&post_edits.lines.fed, has_gradient);
            tables.spans(&post_edits.lines.spans);
            tables.indices(&post_edits.gold);
            tables.floats(&post_edits.weights);
        }
    }
}
