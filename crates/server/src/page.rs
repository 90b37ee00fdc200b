//! The review page at `/`, and the workbench. Their files are in the binary, and name each other relatively, so
//! that a proxy may serve them under any prefix.

use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;

/// The path and the text of each file: the pages, and then those that lie under `/page`.
macro_rules! files {
    ($($path:literal => $page:literal),+; $($name:literal)+) => {
        &[
            $(($path, include_str!($page)),)+
            $((concat!("/page/", $name), include_str!(concat!("page/", $name))),)+
        ]
    };
}

const FILES: &[(&str, &str)] = files! {
    "/" => "page/index.html", "/workbench" => "page/workbench/index.html";
    "style.css" "icon.svg" "api.js" "card.js" "clipboard.js" "dom.js" "draft.js" "input.js" "job.js"
    "main.js" "messages.js" "review.js" "segment.js" "workbench/style.css" "workbench/assistant.js"
    "workbench/bench.js" "workbench/completer.js" "workbench/editor.js" "workbench/files.js"
    "workbench/main.js" "workbench/questions.js" "workbench/store.js" "workbench/table.js" "workbench/tags.js"
    "workbench/unit.js"
};

pub(crate) fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    let add = |router: Router<S>, &(path, text): &(&'static str, &'static str)| {
        let kind = match path.rsplit('.').next() {
            Some("js") => "text/javascript; charset=utf-8",
            Some("css") => "text/css; charset=utf-8",
            Some("svg") => "image/svg+xml",
            _ => "text/html; charset=utf-8",
        };
        router.route(path, get(async move || ([(CONTENT_TYPE, kind)], text)))
    };
    FILES.iter().fold(Router::new(), add)
}

pub(crate) fn has(route: &str) -> bool {
    FILES.iter().any(|(path, ..)| *path == route)
}
