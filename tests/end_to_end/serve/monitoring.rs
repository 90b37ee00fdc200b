//! What an operator is told.

use serde_json::json;

use super::client::{Server, mistakes, stored};
use crate::scratch::{json_lines, repository, wait_until};
use crate::toy::{MENDED, WRONG};

#[cfg(unix)]
#[test]
fn a_server_that_drains_is_alive_and_serves_but_is_not_ready() {
    let server = Server::start(&stored(), "--model model --drain 600");
    assert_eq!(server.get("/ready").json()["status"], "ready");
    server.process.signal("TERM");
    wait_until(|| server.get("/ready").status == 503);
    assert!(server.get("/ready").body.contains("stopping"));
    server.get("/health").json();
    server.post("/v1/correct", mistakes(1)).json();
}

#[cfg(unix)]
#[test]
fn every_line_of_a_json_log_is_an_object_with_its_time() {
    let mut server = Server::start(
        &stored(),
        "--model a=model --log-format json --log-requests",
    );
    server.post("/v1/correct", mistakes(1)).json();
    server.process.signal("TERM");
    let log = json_lines(&server.process.finish().1);
    let is_timed = |it: &serde_json::Value| {
        it["time"]
            .as_str()
            .is_some_and(|it| it.len() == 24 && it.ends_with('Z'))
    };
    assert!(log.len() >= 3 && log.iter().all(is_timed), "{log:?}");
    let request = log.iter().find(|it| it["path"] == "/v1/correct").unwrap();
    assert_eq!(
        json!([request["status"], request["model"], request["level"]]),
        json!([200, "a", "info"])
    );
    let failed = stored().exits(
        1,
        "serve --model absent --listen 127.0.0.1:0 --log-format json",
    );
    assert_eq!(json_lines(&failed.err)[0]["level"], "error");
}

#[test]
fn scores_and_verdicts_are_counted_by_model() {
    let scratch = stored();
    scratch.copy_in(&repository("tests/fixtures/format-1/seq2seq"), "gated");
    let server = Server::start(&scratch, "--model a=model --model b=gated");
    server.post("/v1/estimate", mistakes(2)).json();
    let segments = [MENDED, WRONG.1, ""].map(|mt| json!({"src": WRONG.0, "mt": mt}));
    let body = json!({"model": "b", "segments": segments, "risk": 0.9, "tolerance": 0.5});
    let answer = server.post("/v1/estimate", body).json();
    let all = answer["segments"].as_array().unwrap();
    let accepted = all.iter().filter(|it| it["accept"] == true).count() as f64;
    assert!(accepted > 0.0 && accepted < 3.0);
    assert_eq!(
        server.metric("verdicts_total{model=\"b\",verdict=\"accept\"}"),
        accepted
    );
    assert_eq!(
        server.metric("verdicts_total{model=\"b\",verdict=\"review\"}"),
        3.0 - accepted
    );
    assert_eq!(server.metric("segment_score_count{model=\"a\"}"), 2.0);
    let sum: f64 = all.iter().map(|it| it["hter"].as_f64().unwrap()).sum();
    assert!((server.metric("segment_score_sum{model=\"b\"}") - sum).abs() < 1e-5);
    let checksum = &answer["model"]["checksum"];
    assert_eq!(
        server.metric(&format!("model_info{{checksum={checksum},model=\"b\"}}")),
        1.0
    );
}
