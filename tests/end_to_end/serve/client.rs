//! A server under test, and HTTP spoken by hand, so that it can be spoken badly too.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use serde_json::{Value, json};

use crate::scratch::{Running, Scratch, repository};
use crate::toy::WRONG;

/// A folder with the stored toy `model` and `engine`.
pub(super) fn stored() -> Scratch {
    let scratch = Scratch::new();
    scratch.copy_in(&repository("tests/fixtures/format-1/stacked"), "model");
    scratch.copy_in(&repository("tests/fixtures/format-1/engine"), "engine");
    scratch
}

/// A request with the toy's mistake, so many times.
pub(super) fn mistakes(count: usize) -> Value {
    json!({"segments": vec![json!({"src": WRONG.0, "mt": WRONG.1}); count]})
}

pub(super) struct Server {
    pub(super) process: Running,
    pub(super) address: String,
}

pub(super) struct Answer {
    pub(super) status: u16,
    /// In lower case.
    pub(super) head: String,
    pub(super) body: String,
}

impl Server {
    pub(super) fn start(scratch: &Scratch, flags: &str) -> Self {
        Self::of(scratch.start(&format!("serve --listen 127.0.0.1:0 {flags}")))
    }

    pub(super) fn of(mut process: Running) -> Self {
        let Some(url) = process.output_lines().next() else {
            panic!("{}", process.finish().1);
        };
        let address = url.strip_prefix("http://").unwrap().to_owned();
        Self { process, address }
    }

    /// Opens a connection, and sends these very bytes.
    pub(super) fn send(&self, bytes: impl AsRef<[u8]>) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream
            .set_read_timeout(Some(Duration::from_secs(120)))
            .unwrap();
        stream.write_all(bytes.as_ref()).unwrap();
        stream
    }

    /// `line` is the method and the path. Each of `headers` ends with its line break.
    pub(super) fn begin(&self, line: &str, headers: &str, body: &str) -> TcpStream {
        self.send(head(line, headers, body.len()) + body)
    }

    pub(super) fn get(&self, path: &str) -> Answer {
        Answer::read(self.begin(&format!("GET {path}"), "", ""))
    }

    pub(super) fn post(&self, path: &str, body: impl ToString) -> Answer {
        Answer::read(self.begin(&format!("POST {path}"), "", &body.to_string()))
    }

    /// A series that has not begun is 0.
    pub(super) fn metric(&self, series: &str) -> f64 {
        let (text, start) = (self.get("/metrics").body, format!("postedit_{series} "));
        let value = text.lines().find_map(|line| line.strip_prefix(&start));
        value.map_or(0.0, |value| value.parse().unwrap())
    }
}

pub(super) fn head(line: &str, headers: &str, length: usize) -> String {
    let host = if headers.contains("Host:") {
        ""
    } else {
        "Host: localhost\r\n"
    };
    format!(
        "{line} HTTP/1.1\r\n{host}Connection: close\r\nContent-Length: {length}\r\n{headers}\r\n"
    )
}

impl Answer {
    pub(super) fn read(mut stream: TcpStream) -> Self {
        let mut text = String::new();
        stream.read_to_string(&mut text).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").expect(&text);
        Self {
            status: head.split(' ').nth(1).unwrap().parse().unwrap(),
            head: head.to_lowercase(),
            body: body.to_owned(),
        }
    }

    #[track_caller]
    pub(super) fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }

    /// It must be a refusal with a cure, and with these words somewhere.
    #[track_caller]
    pub(super) fn refuses(&self, status: u16, words: &[&str]) {
        assert_eq!(self.status, status, "{}", self.body);
        let error = &serde_json::from_str::<Value>(&self.body).unwrap()["error"];
        assert!(error["message"].is_string() && error["help"].is_string());
        crate::scratch::assert_says(&format!("{}\n{}", self.head, self.body), words);
    }
}
