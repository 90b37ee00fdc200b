//! The page at `/`. Its files are in the binary, and name each other relatively, so that a proxy
//! may serve them under any prefix.

use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;

const SCRIPT: &str = "text/javascript; charset=utf-8";
const FILES: [(&str, &str, &str); 14] = [
    (
        "/",
        "text/html; charset=utf-8",
        include_str!("page/index.html"),
    ),
    (
        "/page/style.css",
        "text/css; charset=utf-8",
        include_str!("page/style.css"),
    ),
    (
        "/page/icon.svg",
        "image/svg+xml",
        include_str!("page/icon.svg"),
    ),
    ("/page/api.js", SCRIPT, include_str!("page/api.js")),
    ("/page/card.js", SCRIPT, include_str!("page/card.js")),
    (
        "/page/clipboard.js",
        SCRIPT,
        include_str!("page/clipboard.js"),
    ),
    ("/page/dom.js", SCRIPT, include_str!("page/dom.js")),
    ("/page/draft.js", SCRIPT, include_str!("page/draft.js")),
    ("/page/input.js", SCRIPT, include_str!("page/input.js")),
    ("/page/job.js", SCRIPT, include_str!("page/job.js")),
    ("/page/main.js", SCRIPT, include_str!("page/main.js")),
    (
        "/page/messages.js",
        SCRIPT,
        include_str!("page/messages.js"),
    ),
    ("/page/review.js", SCRIPT, include_str!("page/review.js")),
    ("/page/segment.js", SCRIPT, include_str!("page/segment.js")),
];

pub(crate) fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    let add = |router: Router<S>, (path, kind, text): (_, &'static str, &'static str)| {
        router.route(path, get(async move || ([(CONTENT_TYPE, kind)], text)))
    };
    FILES.into_iter().fold(Router::new(), add)
}

pub(crate) fn has(route: &str) -> bool {
    FILES.iter().any(|(path, ..)| *path == route)
}
