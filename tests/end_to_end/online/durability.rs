//! What is acknowledged stays, whoever else writes and however a process ends.

use std::fs;
use std::time::Duration;

use serde_json::Value;

use super::{FROM_PIPE, empty_model, send, write_input};
use crate::scratch::{Running, Scratch, assert_says};
use crate::toy::{self, ON_INPUT, ON_TEST};

/// A triplet whose post-edit no rule could guess.
fn unique(number: usize) -> [String; 3] {
    let [src, mt, pe] = toy::triplet(number);
    [format!("{src} s{number}"), mt, format!("{pe} p{number}")]
}

fn learned(acknowledgement: &str) -> usize {
    let totals: Value = serde_json::from_str(acknowledgement).unwrap();
    totals["learned"].as_u64().unwrap() as usize
}

#[track_caller]
fn assert_remembers(scratch: &Scratch, numbers: &[usize]) {
    write_input(
        scratch,
        &Vec::from_iter(numbers.iter().copied().map(unique)),
    );
    assert_eq!(
        scratch.ok(&format!("correct {ON_INPUT}")),
        scratch.read("in.pe")
    );
}

#[test]
fn an_acknowledged_post_edit_survives_kill_9_at_any_moment() {
    let scratch = empty_model();
    let mut acknowledged = Vec::new();
    for round in 0..40 {
        let (mut learner, first) = (scratch.start(FROM_PIPE), 1000 * round);
        let (mut input, mut output) = (learner.0.stdin.take().unwrap(), learner.output_lines());
        let feeder = std::thread::spawn(move || {
            for number in
                (first..first + 1000).take_while(|&it| send(&mut input, unique(it)).is_ok())
            {
                std::thread::sleep(Duration::from_micros(500 * (number % 7) as u64));
            }
        });
        // Every fourth dies as it starts, perhaps while it mends what the one before has left.
        let early = (round % 4 > 0).then(|| output.next().unwrap());
        std::thread::sleep(Duration::from_micros(700 * round as u64));
        learner.0.kill().unwrap();
        let last = early.into_iter().chain(output).last();
        acknowledged.extend(first..first + last.map_or(0, |line| learned(&line)));
        learner.finish();
        feeder.join().unwrap();
        assert_remembers(&scratch, &acknowledged);
    }
    assert!(acknowledged.len() >= 30);
}

#[test]
fn writers_take_turns_and_a_running_reader_follows_them() {
    let scratch = empty_model();
    let mut reader = scratch.start("correct --model model --input -");
    let mut corrections = reader.output_lines();
    let mut ask = |number| {
        send(reader.0.stdin.as_mut().unwrap(), unique(number)).unwrap();
        corrections.next().unwrap()
    };
    assert_eq!(ask(7), unique(7)[1]);

    let mut writers: [Running; 3] = [(); 3].map(|()| scratch.start(FROM_PIPE));
    let mut outputs = writers.each_mut().map(Running::output_lines);
    for round in 0..10 {
        for (index, writer) in writers.iter_mut().enumerate() {
            send(writer.0.stdin.as_mut().unwrap(), unique(3 * round + index)).unwrap();
        }
        for output in &mut outputs {
            assert_eq!(learned(&output.next().unwrap()), round + 1);
        }
        assert_eq!(ask(3 * round), unique(3 * round)[2]);
    }
    assert_says(&scratch.ok("info model"), &["30 triplets"]);
    assert_remembers(&scratch, &Vec::from_iter(0..30));
}

#[test]
fn correcting_writes_nothing_in_the_model_folder() {
    let scratch = toy::data();
    scratch.ok("learn --new --model model --input train");
    let (path, before) = (
        scratch.path("model/memory.redb"),
        scratch.bytes("model/memory.redb"),
    );
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert_eq!(
        scratch.ok(&format!("correct {ON_TEST}")),
        scratch.read("test.pe")
    );
    assert!(scratch.bytes("model/memory.redb") == before);
    // Root may write to any file.
    if fs::File::options().write(true).open(&path).is_err() {
        scratch.refuses(
            "learn --model model --input dev",
            &["cannot write", "memory.redb"],
        );
    }
}
