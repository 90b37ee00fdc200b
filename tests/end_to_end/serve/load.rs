//! Too much at once, clients that leave, and the end.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use super::client::{Answer, Server, head, mistakes, stored};
use crate::scratch::wait_until;
use crate::toy::{MENDED, WRONG};

#[test]
fn a_full_queue_says_when_to_come_back_and_forgets_a_client_that_leaves() {
    let server = Server::start(&stored(), "--model model --queue 8 --batch 1");
    let mut endless = mistakes(1000);
    endless["samples"] = 1024.into();
    let leaver = server.begin("POST /v1/correct", "", &endless.to_string());
    wait_until(|| server.metric("queue_segments") > 0.0);
    server
        .post("/v1/correct", mistakes(1))
        .refuses(503, &["retry-after: 1"]);
    server.get("/health").json();
    assert!(server.get("/ready").body.contains("full"));

    drop(leaver);
    wait_until(|| server.metric("requests_total{path=\"/v1/correct\",status=\"499\"}") == 1.0);
    assert_eq!(server.metric("queue_segments"), 0.0);
    server.post("/v1/correct", mistakes(1)).json();
    assert!(server.metric("batch_segments_sum") < 1000.0);
}

#[test]
fn a_connection_too_many_is_told_so_but_may_ask_for_health() {
    let server = Server::start(&stored(), "--model model --max-connections 1");
    let idle = server.send("");
    server
        .post("/v1/correct", mistakes(1))
        .refuses(503, &["connections", "retry-after"]);
    server.get("/health").json();
    drop(idle);
    wait_until(|| server.post("/v1/correct", mistakes(1)).status == 200);
}

#[cfg(unix)]
#[test]
fn sigterm_finishes_what_was_accepted_and_exits_with_success() {
    let mut server = Server::start(&stored(), "--model model --batch 1 --timeout 600");
    let body = mistakes(20).to_string();
    // The server asks for a body only once it has accepted the request.
    let accepted = || {
        let expect = "Expect: 100-continue\r\n";
        let mut stream = server.send(head("POST /v1/correct", expect, body.len()));
        let mut go_on = [0; "HTTP/1.1 100 Continue\r\n\r\n".len()];
        stream.read_exact(&mut go_on).unwrap();
        stream
    };
    let (mut idle, mut queued, mut sending) = (server.send(""), accepted(), accepted());
    queued.write_all(body.as_bytes()).unwrap();
    server.process.signal("TERM");
    server.process.wait_for_note("finishing the requests");
    sending.write_all(body.as_bytes()).unwrap();
    for stream in [queued, sending] {
        assert_eq!(Answer::read(stream).json()["segments"][19]["text"], MENDED);
    }
    assert_eq!(idle.read(&mut [0]).unwrap(), 0);
    drop(idle);
    assert_eq!(server.process.finish().0.code(), Some(0));
}

#[test]
#[cfg(target_os = "linux")]
fn a_burst_of_connections_waits_to_be_accepted() {
    let server = Server::start(&stored(), "--model model");
    let (address, patience) = (server.address.parse().unwrap(), Duration::from_secs(10));
    server.process.signal("STOP");
    let connect = |_| TcpStream::connect_timeout(&address, patience).unwrap();
    let burst = Vec::from_iter((0..200).map(connect));
    server.process.signal("CONT");
    drop(burst);
    assert_eq!(server.get("/health").status, 200);
}

#[test]
fn a_small_request_is_answered_while_the_heaviest_is_under_way() {
    let server = Server::start(&stored(), "--model model");
    let long = |text: &str| [text; 100].join(" ");
    let segment = serde_json::json!({"src": long(WRONG.0), "mt": long(WRONG.1)});
    let heavy = serde_json::json!({"segments": vec![segment; 100], "samples": 1024});
    let _heavy = server.begin("POST /v1/correct", "", &heavy.to_string());
    wait_until(|| server.metric("batch_segments_count") >= 2.0);
    assert_eq!(
        server.post("/v1/correct", mistakes(1)).json()["segments"][0]["text"],
        MENDED
    );
    assert!(server.metric("queue_segments") > 0.0);
}

#[test]
fn the_limit_of_words_counts_those_that_terms_bring() {
    let server = Server::start(&stored(), "--model model");
    let segments = [serde_json::json!({"src": "file ".repeat(20), "mt": "Datei"})];
    let terms = [serde_json::json!({"source": "file", "target": "a ".repeat(99)})];
    let answer = server.post(
        "/v1/correct",
        serde_json::json!({"segments": segments, "terms": terms}),
    );
    answer.refuses(413, &["segments[0].mt", "terms"]);
}
