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
