//! The search, on engines assembled in memory.

use std::collections::HashSet;

use postedit_corpus::{Form, Markup};
use postedit_phrase::*;
use proptest::prelude::*;

use crate::samples::*;

type Row = (Vec<&'static str>, Vec<&'static str>, Vec<f32>);

fn phrase(
    words: &'static [&'static str],
    length: std::ops::Range<usize>,
) -> impl Strategy<Value = Vec<&'static str>> {
    prop::collection::vec(prop::sample::select(words), length)
}

fn rows() -> impl Strategy<Value = Vec<Row>> {
    let scores = prop::collection::vec(-3.0..0.0_f32, 8);
    prop::collection::vec(
        (
            phrase(&["a", "b", "c"], 1..3),
            phrase(&["x", "y", "z"], 0..3),
            scores,
        ),
        0..6,
    )
}

fn random_engine(rows: &[Row], search: SearchOptions) -> Engine {
    let mut table = TableBuilder::new(2);
    for (source, target, scores) in rows {
        let mut pair = PhrasePair::new(source, target, &scores[..2]);
        pair.reordering = scores[2..].to_vec();
        table.push(&pair).unwrap();
    }
    let mut engine = Engine::new(search).unwrap();
    engine
        .add_reordering([0.3, 0.1, 0.2, 0.4, 0.6, 0.5])
        .unwrap();
    engine
        .add_table(TableFeature::new("Table", table.finish(), &[0.7, 0.2]))
        .unwrap();
    engine
        .add_language_model(language_model("One", &["x y z", "x x y", "z"]))
        .unwrap();
    engine
        .add_language_model(language_model("Two", &["z y x y", "y"]))
        .unwrap();
    engine
}

/// Counts by brute force the ways to translate the words that are not `done`.
fn derivations(rows: &[Row], words: &[&str], done: u32, end: usize, limit: usize) -> usize {
    let gap = done.trailing_ones() as usize;
    let spans =
        (0..words.len()).flat_map(|from| (from + 1..=words.len()).map(move |to| (from, to)));
    let ways = spans.map(|(from, to)| {
        let bits = (1 << to) - (1 << from);
        if done & bits != 0 || from.abs_diff(end) > limit || (from != gap && to - gap > limit) {
            return 0;
        }
        let options = rows.iter().filter(|row| row.0 == words[from..to]).count();
        options.max(usize::from(to - from == 1)) * derivations(rows, words, done | bits, to, limit)
    });
    ways.sum::<usize>() + usize::from(gap == words.len())
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn an_unpruned_search_lists_every_derivation_once_in_order_of_its_features(
        rows in rows(), words in phrase(&["a", "b", "c"], 0..5), limit in 0..5_usize, early: bool, queued: bool,
    ) {
        let mut search = SearchOptions::default();
        (search.stack_size, search.beam_threshold, search.expansions) = (10_000, 0.0, if queued { 100_000 } else { 0 });
        (search.distortion_limit, search.early_distortion) = (limit, early);
        let engine = random_engine(&rows, search);
        let list = engine.nbest(&Input::new(&words), NBest::derivations(10_000)).unwrap();

        prop_assert_eq!(list.len(), derivations(&rows, &words, 0, 0, limit));
        prop_assert_eq!(list.iter().map(|it| format!("{:?}", it.phrases)).collect::<HashSet<_>>().len(), list.len());
        prop_assert!(list.is_sorted_by(|a, b| a.score >= b.score));
        prop_assert_eq!(&engine.translate(&Input::new(&words)).unwrap(), &list[0]);
        for translation in &list {
            let sum: f32 = translation.features.iter().zip(engine.weights()).map(|(f, w)| f * w).sum();
            prop_assert!((sum - translation.score).abs() < 1e-3, "{sum} is not {translation:?}");
        }
    }

    #[test]
    fn variants_are_distinct_texts_and_hold_the_best_use_of_every_phrase(
        rows in rows(), words in phrase(&["a", "b", "c"], 0..5), limit in 0..3_usize,
    ) {
        let mut search = SearchOptions::default();
        (search.stack_size, search.beam_threshold, search.expansions, search.distortion_limit) = (10_000, 0.0, 0, limit);
        let (engine, input) = (random_engine(&rows, search), Input::new(&words));
        let all = engine.nbest(&input, NBest::derivations(10_000)).unwrap();
        let variants = engine.nbest(&input, NBest::variants(10_000)).unwrap();

        prop_assert!(variants.is_sorted_by(|a, b| a.score >= b.score));
        prop_assert_eq!(variants.iter().map(|it| &it.words).collect::<HashSet<_>>().len(), variants.len());
        for variant in &variants {
            prop_assert!(all.iter().any(|it| it.phrases == variant.phrases && (it.score - variant.score).abs() < 1e-3));
        }
        let mut used = HashSet::new();
        for translation in &all {
            let new = translation.phrases.iter().filter(|it| used.insert(format!("{:?}{:?}", it.source, it.origin)));
            let is_tied = all.iter().any(|it| it.words != translation.words && (it.score - translation.score).abs() < 1e-3);
            if new.count() > 0 && !is_tied {
                prop_assert!(variants.iter().any(|it| it.words == translation.words && it.score > translation.score - 1e-3));
            }
        }
    }

    #[test]
    fn however_narrow_the_search_each_word_is_translated_once(
        rows in rows(), words in phrase(&["a", "b", "c"], 0..90), limit in prop::sample::select(&[0, 1, 3, 63, 64][..]),
        expansions in 1..4_usize, distortion_weight in -9.0..1.0_f32,
    ) {
        let mut search = SearchOptions::default();
        (search.stack_size, search.expansions, search.distortion_limit) = (1, expansions, limit);
        let mut engine = random_engine(&rows, search);
        engine.set_weights(&[&[distortion_weight], &engine.weights()[1..]].concat()).unwrap();
        let translation = engine.translate(&Input::new(&words)).unwrap();
        let mut covered: Vec<usize> = translation.phrases.iter().flat_map(|it| it.source.clone()).collect();
        covered.sort_unstable();
        prop_assert_eq!(covered, (0..words.len()).collect::<Vec<_>>());
    }

    #[test]
    fn no_markup_causes_a_panic(
        parts in prop::collection::vec(prop::sample::select(&[
            "<n translation=\"x y||z\">", "<n translation=\"x\" prob=\"1e-300\">", "<n translation=\"\"", "</n>", "</n>",
            "a", "a b", " ", ">", "\"", "||", "é",
        ][..]), 0..8),
        exclusive: bool,
    ) {
        if let Ok(markup) = Markup::parse(&parts.concat(), Form::Raw) {
            let mode = if exclusive { GuidanceMode::Exclusive } else { GuidanceMode::Inclusive };
            let input = Input::from_markup(&markup, Form::Raw, mode).unwrap();
            let translation = engine([table("T", &[("a b", "y", 0.5)])]).translate(&input).unwrap();
            prop_assert_eq!(translation.phrases.iter().map(|it| it.source.len()).sum::<usize>(), input.words().len());
        }
    }
}

fn house() -> Engine {
    engine([table(
        "T",
        &[
            ("the", "das", 0.6),
            ("house", "Haus", 0.5),
            ("the house", "daheim", 0.4),
        ],
    )])
}

fn guided(line: &str, mode: GuidanceMode) -> Translation {
    let markup = Markup::parse(line, Form::Tokenized).unwrap();
    house()
        .translate(&Input::from_markup(&markup, Form::Tokenized, mode).unwrap())
        .unwrap()
}

#[test]
fn exclusive_guidance_also_rules_out_phrases_that_overlap_it() {
    assert_eq!(translate(&house(), "the house"), "daheim");
    let translation = guided(
        r#"the <n translation="Heim||alte Hütte" prob="0.01||0.02">house</n>"#,
        GuidanceMode::Exclusive,
    );
    assert_eq!(translation.text(), "das alte Hütte");
    assert_eq!(
        translation.phrases[1].origin,
        Origin::Guided {
            guide: 0,
            choice: 1
        }
    );
    assert_eq!(translation.links, [(1, 1), (1, 2)]);
    assert!((translation.score - (0.6_f32 * 0.02).ln()).abs() < 1e-5);
}

#[test]
fn inclusive_guidance_wins_only_when_it_is_likelier() {
    let text = |probability| {
        guided(
            &format!(r#"the <n translation="Heim" prob="{probability}">house</n>"#),
            GuidanceMode::Inclusive,
        )
        .text()
    };
    assert_eq!([text(0.1), text(0.9)], ["daheim", "das Heim"]);
}

#[test]
fn guidance_outside_the_segment_or_over_other_guidance_is_refused() {
    let mut input = Input::from_tokenized("a b c");
    let mut guide =
        |span, probability| input.guide(span, &[(vec!["x"], probability)], GuidanceMode::Exclusive);
    guide(0..2, 1.0).unwrap();
    assert_refused(guide(1..3, 1.0), "overlaps");
    assert_refused(guide(2..4, 1.0), "covers no word");
    assert_refused(guide(2..3, f32::NAN), "bad probability");
}

#[test]
fn an_unknown_word_is_copied_as_it_is_and_costs_100() {
    let translation = house()
        .translate(&Input::from_tokenized("a|b <s> ||| &apos;"))
        .unwrap();
    assert_eq!(
        (translation.text().as_str(), translation.score),
        ("a|b <s> ||| &apos;", -400.0)
    );
    assert_eq!(
        house().nbest_line(0, &translation).matches("|||").count(),
        5
    );
}

#[test]
fn tables_compete_unless_one_is_a_back_off() {
    let first = || table("First", &[("a", "x", 0.1)]);
    let mut second = table(
        "Second",
        &[("a", "y", 0.9), ("b", "z", 0.5), ("b b", "w", 0.9)],
    );
    assert_eq!(
        translate(&engine([first(), second.clone()]), "a b b"),
        "y w"
    );
    second.backoff = 1;
    assert_eq!(translate(&engine([first(), second]), "a b b"), "x z z");
}

#[test]
fn the_table_limit_keeps_the_best_of_rows_given_in_any_order() {
    let mut feature = table(
        "T",
        &[
            ("a", "x", 0.1),
            ("b", "w", 1.0),
            ("a", "y", 0.5),
            ("a b", "v", 1.0),
            ("a", "z", 0.3),
        ],
    );
    feature.limit = 2;
    let engine = engine([feature]);
    let list = engine
        .nbest(&Input::new(&["a"]), NBest::derivations(9))
        .unwrap();
    assert_eq!(
        list.iter().map(Translation::text).collect::<Vec<_>>(),
        ["y", "z"]
    );
    let Origin::Table { table, row } = list[1].phrases[0].origin else {
        panic!("{list:?}")
    };
    assert_eq!(
        engine.tables()[table].table.get(row),
        Some(PhrasePair::new(&["a"], &["z"], &[0.3_f32.ln()]))
    );
}

#[test]
fn a_distinct_list_has_each_text_once() {
    let engine = engine([table(
        "T",
        &[("a", "x", 0.5), ("a a", "x x", 0.4), ("a", "y", 0.1)],
    )]);
    let texts = |wanted| {
        engine
            .nbest(&Input::from_tokenized("a a"), wanted)
            .unwrap()
            .iter()
            .map(Translation::text)
            .collect::<Vec<_>>()
    };
    assert_eq!(texts(NBest::derivations(2)), ["x x", "x x"]);
    let mut distinct = texts(NBest::distinct(9));
    distinct.sort();
    assert_eq!(distinct, ["x x", "x y", "y x", "y y"]);
}

#[test]
fn a_factored_table_backs_off_to_plain_words() {
    let mut tagged = table(
        "Tagged",
        &[("can/VERB", "kann", 0.5), ("can/NOUN", "Dose", 0.5)],
    );
    tagged.input_factors = vec![0, 1];
    let mut plain = table("Plain", &[("can", "können", 0.9)]);
    plain.backoff = 1;
    let engine = engine([tagged, plain]);
    assert_eq!(
        translate(&engine, "can|NOUN can|VERB can|X new|X"),
        "Dose kann können new"
    );
    let mut input = Input::new(&["can", "a|b"]);
    input.add_factor(&["NOUN", "X"]).unwrap();
    assert_eq!(engine.translate(&input).unwrap().text(), "Dose a|b");
    assert_refused(
        engine.translate_all(&[input, Input::new(&["can"])]),
        "segment 2: the word `can` has 1 of the 2 factors",
    );
}

#[test]
fn a_language_model_can_score_a_factor_that_is_not_shown() {
    let mut tagged = table(
        "T",
        &[("red", "rouge/ADJ", 1.0), ("car", "voiture/NOUN", 1.0)],
    );
    tagged.output_factors = vec![0, 1];
    let mut engine = engine([tagged]);
    assert_eq!(translate(&engine, "red car"), "rouge voiture");
    let mut tags = language_model("Tags", &["NOUN ADJ"; 5]);
    tags.factor = 1;
    engine.add_language_model(tags).unwrap();
    assert_eq!(translate(&engine, "red car"), "voiture rouge");
}

#[test]
fn a_segment_of_1000_words_is_translated_whole_and_one_past_the_limit_is_refused() {
    let list = house()
        .nbest(
            &Input::from_tokenized(&"the house ".repeat(500)),
            NBest::derivations(5),
        )
        .unwrap();
    assert_eq!(
        (list.len(), &list[0].words),
        (5, &words(&"daheim ".repeat(500)))
    );
    assert_refused(
        house().translate(&Input::new(&vec!["a"; MAX_SEGMENT_WORDS + 1])),
        "10001 words",
    );
}

#[test]
fn an_unfit_pair_or_feature_is_refused() {
    let mut builder = TableBuilder::new(1);
    assert_refused(
        builder.push(&PhrasePair::new(&[], &["x"], &[0.0])),
        "0 source",
    );
    assert_refused(
        builder.push(&PhrasePair::new(&["a"], &["x"], &[0.0; 2])),
        "2 scores",
    );
    assert_refused(
        builder.push(&PhrasePair::new(&["a"], &["x"], &[f32::NEG_INFINITY])),
        "finite",
    );
    assert_refused(house().add_table(table("T", &[])), "named `T`");
    assert_refused(
        house().add_table(TableFeature::new("U", builder.finish(), &[])),
        "1 scores",
    );
    assert_refused(house().set_weights(&[1.0]), "5 scores");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn every_translation_starts_with_the_prefix_and_has_the_score_of_its_features(
        rows in rows(),
        source in phrase(&["a", "b", "c", "d"], 2..6),
        typed in phrase(&["x", "y", "z", "new"], 1..5),
        ending in "| ",
    ) {
        let (engine, mut input) = (random_engine(&rows, SearchOptions::default()), Input::new(&source));
        input.start_with(&postedit_core::Prefix::new(&(typed.join(" ") + &ending), Form::Tokenized));
        let best = engine.translate(&input).unwrap();
        prop_assert_eq!(&best.words[..typed.len()], &typed[..]);
        let score: f32 = best.features.iter().zip(engine.weights()).map(|(a, b)| a * b).sum();
        prop_assert!((score - best.score).abs() < 1e-2, "{score} {best:?}");
    }
}
