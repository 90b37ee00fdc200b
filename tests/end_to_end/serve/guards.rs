//! Who is refused, and that no refusal does the server any harm.

use std::io::Read;
use std::process::Stdio;

use serde_json::json;

use super::client::{Answer, Server, head, mistakes, stored};
use crate::scratch::{Running, assert_says};
use crate::toy::MENDED;

const CORRECT: &str = "POST /v1/correct";

#[track_caller]
fn assert_works(server: &Server) {
    let answer = server.post("/v1/correct", mistakes(1)).json();
    assert_eq!(answer["segments"][0]["text"], MENDED);
}

#[test]
fn bad_requests_are_refused_with_a_cure() {
    let flags = "--model model --max-body 1000 --max-segments 2 --max-words 10";
    let server = Server::start(&stored(), flags);
    let post = |body: &str| server.post("/v1/correct", body);
    post("{\"segments\": [").refuses(400, &["not JSON"]);
    post(&"[".repeat(900)).refuses(422, &["expected an object"]);
    post(&mistakes(3).to_string()).refuses(413, &["--max-segments"]);
    let long = json!({"segments": [{"src": "", "mt": "a ".repeat(11)}]});
    post(&long.to_string()).refuses(413, &["segments[0].mt", "--max-words"]);
    server.get("/v1/correct").refuses(405, &["allow: post"]);
    post(r#"{"segments": [], "label": "fr"}"#).refuses(422, &["no label"]);
    server.get("/v2").refuses(404, &["/openapi.json"]);

    // Larger than any socket's buffer: the refusal must reach a client that is still sending.
    post(&" ".repeat(16 << 20)).refuses(413, &["1000 bytes"]);
    let chunked =
        "POST /v1/correct HTTP/1.1\r\nConnection: close\r\nTransfer-Encoding: chunked\r\n\r\n";
    let chunks = format!("{chunked}{}", "5\r\n     \r\n".repeat(201));
    Answer::read(server.send(chunks)).refuses(413, &["--max-body"]);
    Answer::read(server.send(format!("{chunked}nonsense\r\n"))).refuses(400, &["breaks off"]);
    assert_eq!(Answer::read(server.send("nonsense\r\n\r\n")).status, 400);
    assert_works(&server);
}

#[test]
fn a_slow_client_is_cut_off_and_holds_up_nobody() {
    let server = Server::start(&stored(), "--model model --timeout 1");
    let silent = [
        server.send(""),
        server.send("POST /v1/correct HTTP/1.1\r\nHo"),
    ];
    let slow = server.send(head(CORRECT, "", 100) + "{");
    assert_works(&server);
    Answer::read(slow).refuses(408, &["--timeout"]);
    for mut stream in silent {
        assert_eq!(stream.read(&mut [0]).unwrap(), 0);
    }
}

#[test]
fn a_token_from_a_file_or_the_environment_guards_the_model_and_the_metrics() {
    let scratch = stored();
    scratch.write("token", "\u{feff}s3cret\r\n");
    let mut command = scratch.command("serve --model model --listen 127.0.0.1:0");
    command.env("POSTEDIT_TOKEN", "s3cret");
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    for server in [
        Server::start(&scratch, "--model model --token-file token"),
        Server::of(Running(command.spawn().unwrap())),
    ] {
        let with = |token: &str| {
            let header = format!("Host: mt.example\r\nAuthorization: Bearer {token}\r\n");
            Answer::read(server.begin(CORRECT, &header, &mistakes(1).to_string()))
        };
        with("guess").refuses(401, &["wrong", "www-authenticate: bearer"]);
        assert_eq!(with("s3cret").json()["segments"][0]["text"], MENDED);
        for path in ["/metrics", "/v1/info"] {
            server.get(path).refuses(401, &["needs a token"]);
        }
        for path in ["/", "/health", "/openapi.json"] {
            assert_eq!(server.get(path).status, 200);
        }
    }
}

#[test]
fn every_route_that_is_not_listed_as_open_needs_the_token() {
    let scratch = stored();
    scratch.write("token", "s3cret");
    let effort = crate::scratch::repository("tests/fixtures/format-1/effort");
    scratch.copy_in(&effort, "effort");
    scratch.ok("learn --new --model online --after effort");
    let flags = "--model online --allow-learn --engine engine --pair en-de --token-file token";
    let server = Server::start(&scratch, flags);
    let api = server.get("/openapi.json").json();
    let (routes, mut open) = (api["paths"].as_object().unwrap(), Vec::new());
    assert_eq!(routes.len(), 19);
    for (path, methods) in routes {
        let (method, about) = methods.as_object().unwrap().iter().next().unwrap();
        let status = |method: &str, header: &str, key: &str| {
            let body = json!({"q": "a", "s": "b", "source": "en", "target": "de", "api_key": key});
            let line = format!("{} {path}", method.to_uppercase());
            Answer::read(server.begin(&line, header, &body.to_string())).status
        };
        if about["security"] == json!([]) {
            assert_eq!(status(method, "", ""), 200, "{path}");
            open.push(path.as_str());
            continue;
        }
        for method in ["get", "post", "put", "options"] {
            assert_eq!(status(method, "", ""), 401, "{method} {path}");
        }
        assert_eq!(
            status(method, "Authorization: Bearer guess\r\n", "guess"),
            401,
            "{path}"
        );
        assert!(
            [200, 422].contains(&status(method, "Authorization: Bearer s3cret\r\n", "")),
            "{path}"
        );
        let takes_key = ["/translate", "/suggest"].contains(&path.as_str());
        assert_eq!(
            status(method, "", "s3cret"),
            if takes_key { 200 } else { 401 },
            "{path}"
        );
    }
    open.sort_unstable();
    assert_eq!(open, ["/health", "/languages", "/ready"]);
    for path in ["/unknown", "/page/unknown.js", "/v1/info/"] {
        server.get(path).refuses(401, &["needs a token"]);
    }
    assert_eq!(server.post("/translate", "{broken").status, 401);
}

#[test]
fn foreign_pages_can_neither_use_the_server_nor_frame_it() {
    let server = Server::start(&stored(), "--model model");
    for header in ["Host: a.example\r\n", "Origin: https://a.example\r\n"] {
        Answer::read(server.begin(CORRECT, header, &mistakes(1).to_string())).refuses(403, &[]);
    }
    let head = server.get("/").head;
    assert_says(
        &head,
        &["default-src 'none'", "frame-ancestors 'none'", "nosniff"],
    );
    assert!(!head.contains("unsafe") && !head.contains("access-control"));
}

#[test]
fn it_does_not_start_open_to_the_network_or_with_a_fault() {
    let scratch = stored();
    scratch.write("empty", "\n");
    let taken = Server::start(&scratch, "--engine engine");
    let in_use = format!("--model model --listen {}", taken.address);
    for (flags, words) in [
        ("--model model --listen 0.0.0.0:0", "--token-file"),
        (
            "--model model --listen 127.0.0.1:0 --token-file empty",
            "empty: the token is empty",
        ),
        ("--model engine --listen 127.0.0.1:0", "translation engine"),
        (&in_use, "another port"),
    ] {
        scratch.refuses(&format!("serve {flags}"), &[words]);
    }
    scratch.exits(2, "serve --listen 127.0.0.1:0");
}

#[cfg(unix)]
#[test]
fn users_text_is_in_neither_the_log_nor_the_metrics() {
    let mut server = Server::start(&stored(), "--model model --log-requests");
    let segment = json!({"src": "Geheim", "mt": "Geheim"});
    server
        .post("/v1/correct?Geheim", json!({"segments": [segment]}))
        .json();
    server
        .post("/v1/estimate", json!({"segments": "Geheim"}))
        .refuses(422, &["Geheim"]);
    server.get("/Geheim").refuses(404, &[]);
    assert_eq!(
        Answer::read(server.begin("Geheim /health", "", "")).status,
        405
    );
    assert_eq!(server.metric("segments_total{path=\"/v1/correct\"}"), 1.0);
    let metrics = server.get("/metrics").body;
    server.process.signal("TERM");
    let log = server.process.finish().1;
    assert_says(&log, &["/v1/correct 200", "/v1/estimate 422", "other 404"]);
    assert!(!(log + &metrics).contains("Geheim"));
}
