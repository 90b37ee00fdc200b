use std::sync::mpsc::channel;
use std::time::Duration;

use postedit_corpus::{Form, Segment};
use tempfile::TempDir;

use super::*;
use crate::text::Text;

type Lines = [String; 3];

fn memory(config: &OnlineConfig) -> (TempDir, Memory) {
    let folder = TempDir::new().unwrap();
    let memory = Memory::create(&folder.path().join("memory"), config).unwrap();
    (folder, memory)
}

fn published() -> OnlineConfig {
    OnlineConfig {
        method: Method::Published,
        mira_step: 0.01,
        ..OnlineConfig::default()
    }
}

/// A segment of its own, whose MT has `Feile` where the post-edit has `wanted`.
fn lesson(number: usize, wanted: &str) -> Lines {
    let verb = ["öffne", "drucke", "kopiere"][number % 3];
    let line = |noun| format!("{verb} die {noun} n{number} .");
    let src = format!("v{} the file n{number} .", number % 3);
    [src, line("Feile"), line(wanted)]
}

fn teach(memory: &Memory, lessons: impl IntoIterator<Item = Lines>) -> Vec<Outcome> {
    let mut writer = memory.write().unwrap();
    let learn = |[src, mt, pe]: Lines| writer.learn(&Triplet::new(&src, &mt, &pe, Form::Tokenized));
    let outcomes = lessons.into_iter().map(learn).collect::<Result<_>>();
    writer.commit().unwrap();
    outcomes.unwrap()
}

fn corrected(memory: &Memory, [src, mt, _]: &Lines) -> String {
    let [src, mt] = [src, mt].map(|line| Segment::new(line, Form::Tokenized));
    let corrections = memory.read().unwrap().correct(&src.words(), &mt.words());
    let edits = corrections.unwrap().into_iter().map(|it| it.edit);
    mt.apply(&Vec::from_iter(edits))
}

#[test]
fn the_published_method_acts_on_one_example_and_ours_waits_for_a_record() {
    let new = lesson(99, "Datei");
    let (_folder, theirs) = memory(&published());
    teach(&theirs, [lesson(0, "Datei")]);
    assert_eq!(corrected(&theirs, &new), new[2]);

    let (_folder, ours) = memory(&OnlineConfig::default());
    teach(&ours, [lesson(0, "Datei")]);
    assert_eq!(corrected(&ours, &new), new[1]);
    teach(&ours, (1..12).map(|number| lesson(number, "Datei")));
    assert_eq!(corrected(&ours, &new), new[2]);
}

#[test]
fn a_rule_that_translators_keep_undoing_stops_acting() {
    for config in [OnlineConfig::default(), published()] {
        let (_folder, memory) = memory(&config);
        let new = lesson(99, "Datei");
        teach(&memory, (0..12).map(|number| lesson(number, "Datei")));
        assert_eq!(corrected(&memory, &new), new[2]);
        teach(&memory, (12..32).map(|number| lesson(number, "Feile")));
        assert_eq!(corrected(&memory, &new), new[1]);
    }
}

#[test]
fn without_similar_triplets_the_mt_is_left_alone() {
    for mut config in [OnlineConfig::default(), published()] {
        config.similarity = 0.2;
        let (_folder, memory) = memory(&config);
        teach(&memory, (0..12).map(|number| lesson(number, "Datei")));
        let far = ["a rasp is a tool", "eine Feile ist ein Werkzeug", ""].map(String::from);
        assert_eq!(corrected(&memory, &far), far[1]);
    }
}

#[test]
fn f1_is_the_share_of_uses_undone_and_f2_that_of_offers_not_wanted() {
    let mut config = published();
    let (_folder, memory) = memory(&config);
    let mut reader = memory.read().unwrap();
    let [mt, liked, disliked] = ["a b", "a X", "a Y"].map(|line| Text::new(line.split(' ')));
    let rule = (&(1..2), liked.span(&(1..2)));
    for (pe, is_applied) in [
        (&liked, true),
        (&disliked, true),
        (&disliked, false),
        (&disliked, false),
    ] {
        record::give_feedback(&mut reader.knowledge, (&mt, pe), rule, is_applied).unwrap();
    }
    let feedback = |config: &OnlineConfig| {
        record::feedback(&reader.knowledge, config, mt.span(rule.0), rule.1).unwrap()
    };
    assert_eq!(feedback(&config), [0.5, 0.75]);
    config.f1 = false;
    assert_eq!(feedback(&config), [0.0, 0.75]);
    (config.f1, config.f2) = (true, false);
    assert_eq!(feedback(&config), [0.5, 0.0]);
}

#[test]
fn mira_moves_the_weights_unless_its_step_is_zero() {
    for (mira_step, moves) in [(0.01, true), (0.0, false)] {
        let (_folder, memory) = memory(&OnlineConfig {
            mira_step,
            ..published()
        });
        let weights = || memory.read().unwrap().weights.decoder.weights();
        let before = weights();
        let wanted = |number: usize| ["Datei", "Feile"][number % 2];
        teach(&memory, (0..8).map(|it| lesson(it, wanted(it))));
        assert_eq!(weights() != before, moves);
    }
}

#[test]
fn nothing_depends_on_where_the_commits_fall() {
    let lessons = || (0..30).map(|it| lesson(it, ["Akte", "Datei", "Datei", "Datei"][it % 4]));
    for config in [OnlineConfig::default(), published()] {
        let [(_first, at_once), (_second, singly)] = [(); 2].map(|()| memory(&config));
        let outcomes = Vec::from_iter(lessons().flat_map(|it| teach(&singly, [it])));
        assert_eq!(teach(&at_once, lessons()), outcomes);
        assert!(outcomes.iter().any(|it| *it != Outcome::Learned(vec![])));
    }
}

#[test]
fn a_second_writer_waits_for_the_first_and_a_reader_does_not() {
    let config = OnlineConfig::default();
    let (folder, first) = memory(&config);
    let second = Memory::open(&folder.path().join("memory"), &config).unwrap();
    second.check_writable().unwrap();
    let mut writer = first.write().unwrap();
    let triplet = Triplet::new("a", "b", "c", Form::Tokenized);
    writer.learn(&triplet).unwrap();
    assert_eq!(second.read().unwrap().triplets(), 0);

    let (sender, seen) = channel();
    std::thread::scope(|scope| {
        scope.spawn(|| sender.send(second.write().unwrap().reader().triplets()));
        assert!(seen.recv_timeout(Duration::from_millis(200)).is_err());
        writer.commit().unwrap();
    });
    assert_eq!(seen.recv(), Ok(1));
}

#[test]
fn a_writer_that_does_not_commit_leaves_nothing() {
    let (_folder, memory) = memory(&OnlineConfig::default());
    let triplet = Triplet::new("a", "b", "c", Form::Tokenized);
    memory.write().unwrap().learn(&triplet).unwrap();
    assert_eq!(memory.read().unwrap().recall("a", "b").unwrap(), None);
}

fn forget(memory: &Memory, phrase: &str) -> usize {
    let watch = |_, _| Ok::<_, postedit_phrase::Error>(());
    memory.forget(|it| it.contains(phrase), watch).unwrap()
}

#[test]
fn a_translation_is_found_by_its_source_unless_the_mt_is_in_another_script() {
    let (_folder, memory) = memory(&OnlineConfig::default());
    let recall = |mt| {
        memory
            .read()
            .unwrap()
            .recall("the file", mt)
            .unwrap()
            .map(|it| it.pe)
    };
    let learn = |lines: [&str; 3]| teach(&memory, [lines.map(String::from)]);
    learn(["the file", "der Feile", "die Datei"]);
    assert_eq!(recall("eine Akte").as_deref(), Some("die Datei"));
    assert_eq!(recall("файл"), None);
    learn(["the file", "eine Akte", "die Akte"]);
    assert_eq!(recall("der Feile").as_deref(), Some("die Datei"));
    learn(["the file", "", "das Dokument"]);
    assert_eq!(recall("der Feile").as_deref(), Some("das Dokument"));

    learn(["", "", "nur ein Satz"]);
    assert_eq!(memory.read().unwrap().recall("", "").unwrap(), None);
}

#[test]
fn matches_have_their_differences_and_text_alone_is_found_by_the_mt() {
    let (_folder, memory) = memory(&OnlineConfig::default());
    let all = [
        ["😀 Open the new file.", "", "Öffne die neue Datei."],
        ["", "", "Schließe das Fenster jetzt."],
    ];
    teach(&memory, all.map(|lines| lines.map(String::from)));
    let (reader, options) = (memory.read().unwrap(), MatchOptions::default());
    let found = reader
        .matches("😀 Close the file.", "Schließe das Fenster.", &options)
        .unwrap();
    let scores = found.iter().map(|it| (it.score, &*it.entry.pe));
    assert_eq!(
        Vec::from_iter(scores),
        [(0.8, all[1][2]), (4.0 / 6.0, all[0][2])]
    );
    let places = found[1].differences.iter();
    let places = places.map(|it| [it.start, it.end, it.match_start, it.match_end]);
    assert_eq!(Vec::from_iter(places), [[2, 7, 2, 6], [12, 12, 11, 14]]);

    let found = reader.concordance("ÖFFNE D", 5).unwrap();
    assert_eq!((found.len(), found[0].in_pe.first()), (1, Some(&(0..7))));
}

#[test]
fn usefulness_learns_which_differences_matter() {
    let (_folder, memory) = memory(&OnlineConfig::default());
    // A changed number changes one word of the translation, and a changed verb changes all.
    let pair = |it: usize| match (it % 2, it / 2) {
        (0, n) => [
            format!("go to page number {n}"),
            String::new(),
            format!("gehe zu der Seite {n}"),
        ],
        (_, n) => [
            format!("we must really go x{n}y"),
            String::new(),
            format!("a{n} b{n} c{n} d{n}"),
        ],
    };
    teach(&memory, (0..200).map(pair));
    let reader = memory.read().unwrap();
    let [alike, unlike] = [1000, 1001].map(|it| {
        let found = reader.matches(&pair(it)[0], "", &MatchOptions::default());
        found.unwrap().remove(0)
    });
    assert_eq!(alike.score, unlike.score);
    assert!(
        alike.usefulness > 0.7 && unlike.usefulness < 0.2,
        "{alike:?} {unlike:?}"
    );
}

#[test]
fn a_memory_that_has_forgotten_is_one_that_never_knew() {
    let config = OnlineConfig::default();
    let [(folder, first), (_other, never)] = [(); 2].map(|()| memory(&config));
    let lessons = || (0..40).map(|it| lesson(it, if it % 4 == 0 { "Datei" } else { "Geheim" }));
    teach(&first, lessons());
    teach(&never, lessons().step_by(4));
    let (path, new) = (folder.path().join("memory"), lesson(99, "Geheim"));
    let second = Memory::open(&path, &config).unwrap();
    second.check_writable().unwrap();
    let matches = || {
        second
            .read()
            .unwrap()
            .matches(&new[0], "", &MatchOptions::default())
            .unwrap()
    };
    assert_eq!(corrected(&second, &new), new[2]);
    assert!(matches().iter().any(|it| it.entry.contains("geheim")));

    assert_eq!(forget(&first, "geheim"), 30);
    assert!(
        !std::fs::read(&path)
            .unwrap()
            .windows(6)
            .any(|it| it == b"Geheim")
    );
    assert!(!matches().iter().any(|it| it.entry.contains("geheim")));
    let weights = |memory: &Memory| memory.read().unwrap().weights.to_bytes();
    assert_eq!(weights(&second), weights(&never));
    // What another process learns from now on goes into the new file.
    assert_eq!(teach(&second, [new.clone()]), teach(&never, [new]));
    assert_eq!(
        Memory::open(&path, &config)
            .unwrap()
            .read()
            .unwrap()
            .triplets(),
        11
    );
}

#[test]
fn a_writer_that_waited_for_the_forgetting_writes_into_the_new_file() {
    let config = OnlineConfig::default();
    let (folder, first) = memory(&config);
    let path = folder.path().join("memory");
    teach(&first, [lesson(0, "Geheim"), lesson(1, "Datei")]);
    let second = Memory::open(&path, &config).unwrap();
    std::thread::scope(|scope| {
        let watch = |_, _| {
            scope.spawn(|| teach(&second, [lesson(2, "Datei")]));
            std::thread::sleep(Duration::from_millis(200));
            Ok::<_, postedit_phrase::Error>(())
        };
        first.forget(|it| it.contains("Geheim"), watch).unwrap();
    });
    let reopened = Memory::open(&path, &config).unwrap();
    let sources = Vec::from_iter(reopened.read().unwrap().entries().map(|it| it.unwrap().src));
    assert_eq!(sources, [1, 2].map(|it| lesson(it, "")[0].clone()));
}
