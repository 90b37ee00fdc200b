//! The page itself: its template, style and scripts, around the data.

use serde::Serialize;

use super::run::Run;
use super::section::Section;

const TEMPLATE: &str = include_str!("page/index.html");
const STYLE: &str = include_str!("page/style.css");
const SCRIPTS: [&str; 18] = [
    include_str!("page/elements.js"),
    include_str!("page/tables.js"),
    include_str!("page/chart.js"),
    include_str!("page/view.js"),
    include_str!("page/facts.js"),
    include_str!("page/scores.js"),
    include_str!("page/quality.js"),
    include_str!("page/training.js"),
    include_str!("page/caution.js"),
    include_str!("page/replay.js"),
    include_str!("page/differences.js"),
    include_str!("page/search.js"),
    include_str!("page/edits.js"),
    include_str!("page/diagnosis.js"),
    include_str!("page/article.js"),
    include_str!("page/pager.js"),
    include_str!("page/browser.js"),
    include_str!("page/main.js"),
];

/// All that the scripts are given.
#[derive(Serialize)]
pub(super) struct Data<'a> {
    pub(super) title: String,
    pub(super) version: &'a str,
    pub(super) names: &'a [String],
    pub(super) runs: &'a [Run],
    pub(super) sets: Vec<Section<'a>>,
}

/// Users' text enters only as JSON without any `<`, so that it cannot end its element; and it goes
/// in last, so that it is never searched for the template's marks.
pub(super) fn html(json: &str) -> String {
    TEMPLATE
        .replace("/*STYLE*/", STYLE)
        .replace("/*SCRIPTS*/", &SCRIPTS.join("\n"))
        .replace("/*DATA*/", &json.replace('<', "\\u003c"))
}
