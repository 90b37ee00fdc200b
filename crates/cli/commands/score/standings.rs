//! Systems side by side.

use anyhow::Result;
use postedit_pipeline::metrics::Signatures;
use postedit_pipeline::scores::{ComparedSystem, SystemComparison};

use crate::print;
use crate::table::{Style, Table};

/// An object for one system; for several, a list of them.
pub(super) fn print_json(standings: &SystemComparison) -> Result<()> {
    #[derive(serde::Serialize)]
    struct Entry<'a> {
        #[serde(flatten)]
        system: &'a ComparedSystem,
        #[serde(skip_serializing_if = "Option::is_none")]
        do_nothing: Option<&'a ComparedSystem>,
        #[serde(skip_serializing_if = "Option::is_none")]
        precision: Option<Option<f64>>,
        signatures: &'a Signatures,
    }
    let entries = Vec::from_iter(standings.systems.iter().map(|system| Entry {
        system,
        do_nothing: standings.do_nothing.as_ref(),
        precision: system.changes.map(|changes| changes.precision()),
        signatures: &standings.signatures,
    }));
    match &entries[..] {
        [only] => print::json(only),
        all => print::json(&all),
    }
}

/// The scores, the errors if they were counted, and the signatures.
pub(super) fn tables(standings: &SystemComparison, style: Style) -> String {
    let rows = Vec::from_iter(standings.do_nothing.iter().chain(&standings.systems));
    let mut parts = vec![scores(&rows).render(style)];
    parts.extend(errors(&rows).map(|table| table.render(style)));
    let (start, end) = match style {
        Style::Latex => ("% ", ""),
        Style::Markdown => ("- `", "`"),
        _ => ("", ""),
    };
    let Signatures {
        ter, bleu, chrf, ..
    } = &standings.signatures;
    let signatures = [("TER", ter), ("BLEU", bleu), ("chrF", chrf)];
    parts.push(
        signatures
            .map(|(name, it)| format!("{start}{name:6}{it}{end}\n"))
            .concat(),
    );
    parts.join("\n")
}

fn scores(rows: &[&ComparedSystem]) -> Table {
    type Column = (&'static str, fn(&ComparedSystem) -> Option<String>);
    let columns: [Column; 11] = [
        ("TER", |it| Some(format!("{:.2}", it.scores.ter))),
        ("BLEU", |it| Some(format!("{:.2}", it.scores.bleu))),
        ("chrF", |it| Some(format!("{:.2}", it.scores.chrf))),
        ("to type", |it| Some(it.effort?.to_string())),
        ("modified", |it| Some(it.changes?.modified.to_string())),
        ("improved", |it| Some(it.changes?.improved.to_string())),
        ("worse", |it| Some(it.changes?.worse.to_string())),
        ("precision", |it| {
            Some(format!("{:.0}%", 100.0 * it.changes?.precision()?))
        }),
        ("TER change", |it| {
            let it = it.differences?.ter;
            Some(format!(
                "{:+.2} ± {:.2}",
                it.score,
                (it.high - it.low) / 2.0
            ))
        }),
        ("p(TER)", |it| Some(format!("{:.3}", it.p_values?.ter))),
        ("p(BLEU)", |it| Some(format!("{:.3}", it.p_values?.bleu))),
    ];
    let columns = columns
        .iter()
        .filter(|(_, get)| rows.iter().any(|row| get(row).is_some()));
    let mut table = Table::new(1);
    table.row(
        [""].into_iter()
            .chain(columns.clone().map(|&(name, _)| name)),
    );
    for row in rows {
        let cells = columns.clone().map(|(_, get)| get(row).unwrap_or_default());
        table.row([row.name.clone()].into_iter().chain(cells));
    }
    table
}

fn errors(rows: &[&ComparedSystem]) -> Option<Table> {
    let mut table = Table::new(1);
    table.row([
        "errors in 100 words",
        "inflection",
        "order",
        "missing",
        "extra",
        "wrong word",
    ]);
    for row in rows {
        let it = row.errors?;
        let rate = |count: u64| {
            format!(
                "{:.2}",
                100.0 * count as f64 / it.reference_words.max(1) as f64
            )
        };
        let rates = [it.inflection, it.order, it.missing, it.extra, it.wrong_word].map(rate);
        table.row([row.name.clone()].into_iter().chain(rates));
    }
    Some(table)
}
