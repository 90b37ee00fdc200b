//! Several models, their names in the answers, and reloading them.

use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::{fs, thread};

use serde_json::{Value, json};

use super::answers::described;
use super::client::{Server, mistakes, stored};
use crate::scratch::{Scratch, assert_says, repository, wait_until};
use crate::toy::{MENDED, WRONG};

/// With `other`, a model that estimates otherwise than `model`.
fn two() -> Scratch {
    let scratch = stored();
    scratch.copy_in(&repository("tests/fixtures/format-1/run/model"), "other");
    scratch
}

fn replace(scratch: &Scratch, name: &str, with: &str) {
    let _ = fs::remove_dir_all(scratch.path(name));
    scratch.copy_in(&scratch.path(with), name);
}

fn estimate(server: &Server, model: Value) -> Value {
    let mut body = mistakes(3);
    body["model"] = model;
    server.post("/v1/estimate", body).json()
}

#[test]
fn a_request_chooses_its_model_and_gets_its_name_and_its_own_ids_back() {
    let scratch = two();
    scratch.copy_in(&repository("tests/fixtures/format-1/tagger"), "lr=1");
    let server = Server::start(&scratch, "--model a=model --model b=other --model lr=1");
    let info = server.get("/v1/info").json();
    let [first, a, b] = [json!(null), json!("a"), json!("b")].map(|it| estimate(&server, it));
    assert!(first == a && a["segments"] != b["segments"]);
    assert_eq!(a["model"], info["model"]);
    assert_eq!(b["model"]["checksum"], info["models"][1]["checksum"]);
    assert_eq!(info["models"][2]["paths"], json!(["/v1/estimate"]));

    let segments = [json!("u\"1"), json!(7), json!(null)]
        .map(|id| json!({"id": id, "src": WRONG.0, "mt": WRONG.1}));
    let mut body = json!({"model": "b", "segments": segments});
    let answer = described(&server, "/v1/correct", &body);
    assert!((0..3).all(|at| answer["segments"][at]["id"] == segments[at]["id"]));
    let checksum = format!(
        "postedit-checksum: {}",
        b["model"]["checksum"].as_str().unwrap()
    );
    assert_says(
        &server.post("/v1/correct", &body).head,
        &["postedit-model: b", &checksum],
    );
    for (name, status, words) in [("default", 404, "tagger"), ("c", 422, "choose from")] {
        body["model"] = name.into();
        server.post("/v1/correct", &body).refuses(status, &[words]);
    }
    scratch.refuses(
        "serve --listen 127.0.0.1:0 --model model --model other",
        &["two models"],
    );
}

#[test]
fn twenty_reloads_under_load_lose_no_request_and_each_answer_names_its_maker() {
    let scratch = two();
    let alone = |name| {
        estimate(
            &Server::start(&scratch, &format!("--model {name}")),
            json!(null),
        )
    };
    let expected = ["model", "other"].map(alone);
    assert_ne!(expected[0]["segments"], expected[1]["segments"]);
    assert_ne!(expected[0]["model"], expected[1]["model"]);
    replace(&scratch, "live", "model");
    // Each request is divided among batches, which a reload may come between.
    let server = Server::start(&scratch, "--model live --batch 2");
    let (is_over, answered) = (AtomicBool::new(false), AtomicUsize::new(0));
    let client = || {
        let mut seen = HashSet::new();
        while !is_over.load(Relaxed) {
            let answer = estimate(&server, json!(null));
            seen.insert(
                expected
                    .iter()
                    .position(|it| *it == answer)
                    .expect("a known answer"),
            );
            answered.fetch_add(1, Relaxed);
        }
        seen
    };
    let reload = || {
        for round in 1..=20 {
            replace(&scratch, "live", ["model", "other"][round % 2]);
            let reloaded = server.post("/v1/reload", "").json();
            assert_eq!(reloaded["models"][0], expected[round % 2]["model"]);
            assert_eq!(estimate(&server, json!(null)), expected[round % 2]);
            let before = answered.load(Relaxed);
            wait_until(|| answered.load(Relaxed) >= before + 8);
        }
    };
    thread::scope(|scope| {
        let clients = [(); 8].map(|()| scope.spawn(client));
        let reloaded = scope.spawn(reload).join();
        is_over.store(true, Relaxed);
        reloaded.unwrap();
        assert!(clients.into_iter().all(|it| it.join().unwrap().len() == 2));
    });
    let answered = answered.into_inner();
    println!("{answered} requests beside the 20 reloads");
    let counted = server.metric("requests_total{path=\"/v1/estimate\",status=\"200\"}");
    assert_eq!(counted as usize, answered + 20);
    assert_eq!(
        server.metric("reloads_total{model=\"default\",outcome=\"ok\"}"),
        20.0
    );
}

#[cfg(unix)]
#[test]
fn a_damaged_or_lesser_model_leaves_the_old_one_serving_until_a_sound_one_comes() {
    let scratch = two();
    scratch.copy_in(&repository("tests/fixtures/format-1/tagger"), "tagger");
    let mut server = Server::start(&scratch, "--model model");
    let old = estimate(&server, json!(null));
    let cut = || {
        replace(&scratch, "model", "other");
        scratch.write("model/model.safetensors", "cut short");
    };
    let faults: [(&dyn Fn(), _); 3] = [
        (&cut, "is damaged"),
        (&|| replace(&scratch, "model", "tagger"), "cannot correct"),
        (
            &|| fs::remove_dir_all(scratch.path("model")).unwrap(),
            "no such model",
        ),
    ];
    for (spoil, cause) in faults {
        spoil();
        server
            .post("/v1/reload", "")
            .refuses(409, &["serves as before"]);
        server.process.wait_for_note(cause);
        assert_eq!(estimate(&server, json!(null)), old);
        assert_eq!(
            server.post("/v1/correct", mistakes(1)).json()["segments"][0]["text"],
            MENDED
        );
        server.get("/ready").json();
    }
    assert_eq!(
        server.metric("reloads_total{model=\"default\",outcome=\"failed\"}"),
        3.0
    );
    replace(&scratch, "model", "other");
    server.process.signal("HUP");
    server.process.wait_for_note("reloaded `default`");
    assert_ne!(estimate(&server, json!(null))["model"], old["model"]);
}

#[test]
fn a_reloaded_memory_keeps_what_it_learned_and_learns_on() {
    let scratch = stored();
    scratch.ok("learn --new --model online");
    let server = Server::start(&scratch, "--model model --model m=online --allow-learn");
    let lesson =
        |model, pe| json!({"model": model, "segments": [{"src": pe, "mt": "b", "pe": pe}]});
    server
        .post("/v1/learn", lesson("default", "c"))
        .refuses(404, &["not an online model"]);
    server.post("/v1/learn", lesson("m", "c")).json();
    server.post("/v1/reload", "").json();
    let answer = server.post("/v1/learn", lesson("m", "d"));
    assert_eq!(answer.json()["memory"], 2);
    assert_says(&answer.head, &["postedit-model: m"]);
}
