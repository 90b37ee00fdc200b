//! LibreTranslate's protocol, and programs as engines. A real client is in `tests/crosscheck`.

use serde_json::{Value, json};

use super::answers::described;
use super::client::{Answer, Server, stored};
use crate::scratch::assert_says;
use crate::toy::{MENDED, WRONG};

fn asking(q: impl Into<Value>) -> Value {
    json!({"q": q.into(), "source": "en", "target": "de"})
}

#[track_caller]
fn assert_refuses(answer: Answer, status: u16, words: &str) {
    assert_eq!(answer.status, status, "{}", answer.body);
    let error: Value = serde_json::from_str(&answer.body).unwrap();
    assert_says(error["error"].as_str().unwrap(), &[words]);
}

#[cfg(unix)]
#[test]
fn a_libretranslate_request_gets_corrected_mt_in_its_own_shape() {
    let raw = |text: &str| text.replace(" .", ".");
    let engine = format!("sed 's/.*/{}/'", raw(WRONG.1));
    let flags = format!("--model model --pair en-de --max-segments 3 -- {engine}");
    let server = Server::start(&stored(), &flags);
    let languages = server.get("/languages").json();
    assert_eq!(
        languages[0],
        json!({"code": "en", "name": "English", "targets": ["de"]})
    );
    let translate = |body: &Value| described(&server, "/translate", body)["translatedText"].take();
    let shaped = |line: &str| json!([line, "", format!(" {line}\r\n\n{line}\n")]);
    assert_eq!(
        translate(&asking(shaped(&raw(WRONG.0)))),
        shaped(&raw(MENDED))
    );

    let form = format!(
        "q={}&source=auto&target=de-AT&alternatives=3",
        raw(WRONG.0).replace(' ', "+")
    );
    let answer = server.post("/translate", &form).json();
    assert_eq!(answer["translatedText"], raw(MENDED));
    assert_eq!(answer["detectedLanguage"]["language"], "en");
    assert_eq!(
        server.post(&format!("/translate?{form}"), "").json(),
        answer
    );

    assert_refuses(
        server.post("/translate", form.replace("de-AT", "fr")),
        400,
        "from en to de",
    );
    assert_refuses(
        server.post("/translate", form.replace('+', "%E4")),
        400,
        "UTF-8",
    );
    assert_refuses(server.post("/translate", asking(1)), 400, "`q`");
    assert_refuses(
        server.post("/translate", asking("a\nb\nc\nd")),
        413,
        "--max-segments",
    );
    assert_refuses(server.post("/suggest", asking("a")), 403, "--allow-learn");
    let unpaired = Server::start(&stored(), "--engine engine");
    assert_refuses(unpaired.post("/translate", asking("a")), 404, "--pair");
}

#[test]
fn a_suggestion_is_the_next_translation() {
    let scratch = stored();
    scratch.ok("learn --new --model online");
    let server = Server::start(
        &scratch,
        "--model online --engine engine --pair en-de --allow-learn",
    );
    let mut body = asking("open the file.\nsave the page.");
    body["s"] = "Datei öffnen".into();
    assert_refuses(server.post("/suggest", &body), 400, "number of lines");
    body["s"] = "Datei öffnen\nSeite sichern".into();
    assert_eq!(described(&server, "/suggest", &body)["success"], true);
    let answer = server.post("/translate", asking("save the page.")).json();
    assert_eq!(answer["translatedText"], "Seite sichern");
}

#[cfg(unix)]
#[test]
fn the_engine_may_be_a_program_which_can_be_kept_running() {
    let scratch = stored();
    let script = "echo >> starts; while read -r line; do [ \"$line\" = die ] && exit 1; echo \"<$line>\"; done";
    scratch.write("engine.sh", script);
    for (flag, starts) in [("", 3..=4), ("--keep-running", 1..=2)] {
        scratch.write("starts", "");
        let server = Server::start(&scratch, &format!("{flag} -- sh engine.sh"));
        let translate = |src| server.post("/v1/translate", json!({"segments": [{"src": src}]}));
        for (src, mt) in [("a", "<a>"), ("b\nc", "<b c>"), ("", "<>")] {
            assert_eq!(translate(src).json()["segments"][0]["text"], mt);
        }
        // The trial at the start may be ended before it has said anything.
        assert!(starts.contains(&scratch.read("starts").len()), "{flag}");
        translate("die").refuses(500, &["the engine `sh` failed"]);
        assert_eq!(translate("d").json()["segments"][0]["text"], "<d>");
    }
    scratch.refuses(
        "serve --listen 127.0.0.1:0 -- ./absent",
        &["cannot be started"],
    );
}
