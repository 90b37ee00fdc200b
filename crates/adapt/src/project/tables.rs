//! Fill-up and back-off of phrase tables (Bisazza et al., 2011). A pair carries its reordering
//! scores, so those are filled up with it.

use postedit_phrase::{PhrasePair, Result, TableBuilder, TableFeature};
use rustc_hash::FxHashSet;

use super::Tables;

/// The name of a table whose last column is 1 for general pairs and 0 for a project's.
const FILLED_UP: &str = "FillUp0";

/// The weight of that column before tuning.
const DISTRUST: f32 = -0.3;

/// Moses' four scores, of which the first is p(source | target) and the third p(target | source).
const USUAL_COLUMNS: usize = 4;

/// A dictionary's entry is at least this likely in one direction times the other.
const SURE: f32 = 0.01;

/// Whether a table has those four, and at most one more of its own.
pub(super) fn has_usual_columns(table: &TableFeature) -> bool {
    (USUAL_COLUMNS..=USUAL_COLUMNS + 1).contains(&own_columns(table))
}

fn own_columns(table: &TableFeature) -> usize {
    table
        .weights
        .len()
        .saturating_sub(usize::from(table.name == FILLED_UP))
}

/// The table's sure translations of single words, where both occur in the text.
pub(super) fn dictionary<'a>(
    table: &'a TableFeature,
    source: &[Vec<&str>],
    target: &[Vec<&str>],
) -> Vec<[&'a str; 2]> {
    let [source, target] =
        [source, target].map(|side| FxHashSet::from_iter(side.iter().flatten().copied()));
    let entry = |pair: PhrasePair<'a>| match (&pair.source[..], &pair.target[..]) {
        (&[word], &[translation]) if pair.scores[0] + pair.scores[2] >= SURE.ln() => {
            (source.contains(word) && target.contains(translation)).then_some([word, translation])
        }
        _ => None,
    };
    table.table.pairs().filter_map(entry).collect()
}

/// The pairs of `project`, and those of `general` that it lacks. What an earlier day added to
/// `general` stays marked as the project's.
pub(super) fn join(
    project: &TableFeature,
    general: &TableFeature,
    how: Tables,
) -> Result<TableFeature> {
    let mut joined = general.clone();
    if how == Tables::General {
        return Ok(joined);
    }
    let columns = own_columns(general);
    if how == Tables::BackOff {
        joined.name.clone_from(&project.name);
        joined.weights.truncate(columns);
    } else if general.name != FILLED_UP {
        joined.name = FILLED_UP.to_owned();
        joined.weights.push(DISTRUST);
    }
    let width = joined.weights.len();
    let mut table = TableBuilder::new(width);

    // Where we have −1 / count, older Moses systems have a constant that counts the phrases.
    let first = general.table.get(0).filter(|_| columns > USUAL_COLUMNS);
    let constant = first
        .map(|pair| pair.scores[USUAL_COLUMNS])
        .filter(|&it| it > 0.0);
    let mut widths = general.table.pairs().map(|pair| pair.reordering.len());
    let reordering = widths.find(|&width| width > 0);
    let mut known = FxHashSet::default();
    for mut pair in project.table.pairs() {
        pair.scores.truncate(if constant.is_some() {
            USUAL_COLUMNS
        } else {
            columns
        });
        pair.scores.extend(constant);
        pair.scores.resize(width, 0.0);
        if reordering != Some(pair.reordering.len()) {
            pair.reordering.clear();
        }
        table.push(&pair)?;
        known.insert([pair.source, pair.target]);
    }
    for mut pair in general.table.pairs() {
        let words = [pair.source, pair.target];
        if !known.contains(&words) {
            [pair.source, pair.target] = words;
            pair.scores.resize(width, 1.0);
            table.push(&pair)?;
        }
    }
    joined.table = table.finish().into();
    joined.limit = project.limit;
    Ok(joined)
}
