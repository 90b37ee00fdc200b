//! Models that write the post-edit as a sequence, alone and together.

use crate::scratch::{Scratch, assert_says, json_lines};
use crate::toy::{self, MENDED, WRONG};

const DATA: &str = "data = { train = 'train', dev = 'dev', test = ['test'] }";

/// The toy data, with a config for each kind of sequence model and for their ensembles.
fn configs() -> Scratch {
    let scratch = toy::data();
    for kind in ["gru", "transformer"] {
        let config = format!(
            "extends = 'toy.toml'\nsearch.beam = 3\ntrain.epochs = 14\n\
             model = {{ kind = '{kind}', attention_reward = true }}"
        );
        scratch.write(&format!("{kind}.toml"), config);
    }
    for (method, members) in [
        ("log-linear", "['gru.toml', 'transformer.toml']"),
        ("rerank", "['log-linear.toml']"),
    ] {
        let config = format!(
            "{DATA}\nmodel.kind = 'ensemble'\nsearch.beam = 3\n\
             ensemble = {{ method = '{method}', members = {members}, runs = 'runs' }}"
        );
        scratch.write(&format!("{method}.toml"), config);
    }
    scratch
}

#[test]
fn each_corrects_lists_its_best_and_keeps_what_it_is_told_to() {
    let scratch = configs();
    scratch.ok("run rerank.toml");
    scratch.write_lines("in.src", [WRONG.0]);
    scratch.write_lines("in.mt", [WRONG.1]);
    scratch.write("keep.tags", "OK OK OK OK OK OK OK OK\n");
    for name in ["gru", "transformer", "log-linear", "rerank"] {
        let correct = format!("correct --model runs/{name}/model --input in");
        assert_eq!(scratch.ok(&correct).trim_end(), MENDED, "{name}");
        let guided = scratch.ok(&format!("{correct} --tags keep.tags"));
        assert_eq!(guided.trim_end(), WRONG.1, "{name}");

        let listed = json_lines(&scratch.ok(&format!("{correct} --nbest 3"))).remove(0);
        let list = listed["nbest"].as_array().unwrap();
        assert!(list.len() > 1 && list[0]["text"] == MENDED, "{listed}");
        assert!(list.is_sorted_by_key(|it| -it["score"].as_f64().unwrap()));
    }
    assert_says(&scratch.ok("info runs/gru/model"), &["GRU", "beam of 3"]);
    let export = "export --model runs/gru/model --format onnx --output graphs";
    scratch.refuses(export, &["the kind `gru`"]);
}

#[test]
fn only_sequence_models_can_search_together() {
    let scratch = configs();
    let run = "run log-linear.toml --set ensemble.members=[gru.toml,toy.toml]";
    scratch.refuses(run, &["toy.toml", "write sequences"]);
    assert!(!scratch.has("runs/gru"));
}
