//! The paths of the workbench, and a memory that is backed up and made to forget while it serves.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::thread;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::answers::described;
use super::client::{Server, stored};
use crate::scratch::json_lines;
use crate::toy::{MENDED, WRONG, triplet};

fn lesson(number: usize) -> Value {
    let [src, mt, pe] = triplet(number);
    let (src, pe) = (format!("{src} s{number}"), format!("{pe} p{number}"));
    json!({"segments": [{"src": src, "mt": mt, "pe": pe, "doc": format!("d{}", number % 2)}]})
}

#[test]
fn completions_matches_terms_and_the_concordance_are_as_described() {
    let scratch = stored();
    scratch.write("terms.tsv", "page\tSeite\n");
    scratch.ok("learn --new --model online --after model");
    let server = Server::start(&scratch, "--model online --allow-learn --engine engine");
    server.post("/v1/learn", lesson(0)).json();
    let (src, mt) = WRONG;
    let body = json!({"segments": [{"src": src, "mt": mt, "prefix": "öffne die "}, {"src": src, "prefix": "öffne die Datei u"}]});
    let found = described(&server, "/v1/complete", &body);
    assert_eq!([0, 1].map(|at| &found["segments"][at]["text"]), [MENDED; 2]);
    assert_eq!(found["segments"][1]["covered"].as_array().unwrap().len(), 3);

    let found =
        &described(&server, "/v1/lookup", &json!({"segments": [{"src": src}]}))["segments"][0];
    assert_eq!(found["matches"][0]["doc"], "d0");
    assert_eq!(found["glosses"][0]["translations"][0], "öffne");
    let found = described(&server, "/v1/concordance", &json!({"phrase": "P0"}));
    assert_eq!(found["entries"].as_array().unwrap().len(), 1);

    let server = Server::start(&scratch, "--model model --terms terms.tsv");
    let found =
        &described(&server, "/v1/lookup", &json!({"segments": [{"src": src}]}))["segments"][0];
    assert_eq!(
        found["terms"],
        json!([{"start": 27, "end": 31, "source": "page", "targets": ["Seite"]}])
    );
    assert_eq!(found["glosses"][0]["translations"][0], "öffne");
    server
        .post("/v1/concordance", json!({"phrase": "a"}))
        .refuses(404, &["online"]);
}

#[test]
fn only_the_confirmed_segments_of_a_document_change() {
    let server = Server::start(&stored(), "--engine engine");
    let finish = |file: &str, targets: Value| {
        let file = BASE64_STANDARD.encode(file);
        described(&server, "/v1/documents/read", &json!({ "file": file }));
        let answer = described(
            &server,
            "/v1/documents/write",
            &json!({"file": file, "targets": targets}),
        );
        let bytes = BASE64_STANDARD
            .decode(answer["file"].as_str().unwrap())
            .unwrap();
        (String::from_utf8(bytes).unwrap(), answer["refused"].clone())
    };
    let xliff = |targets: [&str; 4]| {
        let unit = |(id, target)| {
            format!("<trans-unit id='{id}'><source>a <x id='1'/></source>{target}</trans-unit>\r\n")
        };
        let units = String::from_iter(targets.into_iter().enumerate().map(unit));
        format!("\u{feff}<xliff version='1.2'><file><body>{units}</body></file></xliff>")
    };
    let old = "<target state = 'new'>b <x id='1'/></target>";
    let (file, refused) = finish(
        &xliff([old, "", old, ""]),
        json!(["c <x id=\"1\"/>", "d <x id=\"1\"/>", "no tag", null]),
    );
    let done = [
        "<target state = 'translated'>c <x id='1'/></target>",
        "<target state=\"translated\">d <x id='1'/></target>",
    ];
    assert_eq!(
        (file, refused),
        (xliff([done[0], done[1], old, ""]), json!([2]))
    );

    let version_2 = |state| {
        format!(
            "<xliff version='2.0'><file><unit id='1'><segment{state}><source>a</source><target>b</target></segment></unit></file></xliff>"
        )
    };
    assert_eq!(
        finish(&version_2(""), json!(["b"])).0,
        version_2(" state=\"translated\"")
    );

    let plural = "#, fuzzy\nmsgid \"c\"\nmsgid_plural \"cs\"\nmsgstr[0] \"x\"\nmsgstr[1] \"y\"\n";
    let po = format!(
        "#, fuzzy, c-format\n#| msgid \"z\"\nmsgid \"a\"\nmsgstr \"b\"\n\nmsgid \"e\"\nmsgstr \"\"\n\n{plural}"
    );
    let done =
        format!("#, c-format\nmsgid \"a\"\nmsgstr \"b\"\n\nmsgid \"e\"\nmsgstr \"f\"\n\n{plural}");
    assert_eq!(finish(&po, json!(["b", "f", "x", null])).0, done);

    let read = |file: &str| {
        server.post(
            "/v1/documents/read",
            json!({"file": BASE64_STANDARD.encode(file)}),
        )
    };
    read("src\tmt\na\tb\n").refuses(422, &["neither XLIFF nor PO"]);
    read("<xliff>\n<file><body>\n<trans-unit id='1'><source>a</target>").refuses(422, &["line 3"]);
    server
        .post(
            "/v1/documents/write",
            json!({"file": BASE64_STANDARD.encode(po), "targets": []}),
        )
        .refuses(422, &["4 open"]);
}

#[test]
fn fifty_backups_and_a_forgetting_while_it_learns_lose_no_post_edit() {
    let scratch = stored();
    scratch.ok("learn --new --model online");
    let server = Server::start(&scratch, "--model online --allow-learn");
    let sources = |model: &str| {
        let all = json_lines(&scratch.ok(&format!("memory export --model {model}")));
        Vec::from_iter(all.iter().map(|it| it["src"].clone()))
    };
    let first =
        |count| Vec::from_iter((0..count).map(|it| lesson(it)["segments"][0]["src"].clone()));
    let (acknowledged, is_over) = (AtomicUsize::new(0), AtomicBool::new(false));
    thread::scope(|scope| {
        let checks = scope.spawn(|| {
            for number in 0..50 {
                let before = acknowledged.load(SeqCst);
                scratch.ok(&format!("memory backup --model online --output b{number}"));
                assert_eq!(sources(&format!("b{number}"))[..before], first(before));
            }
            scratch.ok("memory forget --model online --containing s0");
            is_over.store(true, SeqCst);
        });
        // One more once the file has been replaced.
        for number in 0.. {
            let is_last = is_over.load(SeqCst) || checks.is_finished();
            server.post("/v1/learn", lesson(number)).json();
            acknowledged.fetch_add(1, SeqCst);
            if is_last {
                break;
            }
            thread::sleep(std::time::Duration::from_millis(20));
        }
    });
    assert!(sources("b49").len() > sources("b0").len());
    assert_eq!(sources("online"), first(acknowledged.into_inner())[1..]);
    assert_eq!(
        server
            .post("/v1/concordance", json!({"phrase": "s0"}))
            .json(),
        json!({"entries": []})
    );
    scratch.refuses("memory backup --model online --output b0", &["not empty"]);
}
