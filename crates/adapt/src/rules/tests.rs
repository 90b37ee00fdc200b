use postedit_phrase::unwatched;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::{Correction, MAX_WORDS};

fn words(line: &str) -> Vec<String> {
    line.split_whitespace().map(String::from).collect()
}

pub(super) fn example(src: &str, mt: &str, pe: &str) -> Example {
    Example::new(words(src), words(mt), words(pe))
}

/// "Bank" is right for "bench" and wrong for "shore", which only the source tells apart. "Feile" is
/// always wrong, and "grün" is changed one time in three.
fn corpus() -> Vec<Example> {
    let nouns = [
        ("bench", "Bank", "Bank"),
        ("shore", "Bank", "Böschung"),
        ("file", "Feile", "Datei"),
        ("page", "Seite", "Seite"),
    ];
    let verbs = [("see", "sieh"), ("find", "finde"), ("take", "nimm")];
    let triplet = |number: usize| {
        let ((noun, mt, pe), (verb, first)) = (nouns[number % 4], verbs[number / 4 % 3]);
        let colour = ["grün", "grün", "grünlich"][number / 12 % 3];
        example(
            &format!("{verb} the {noun} now , green"),
            &format!("{first} die {mt} jetzt , grün"),
            &format!("{first} die {pe} jetzt , {colour}"),
        )
    };
    (0..72).map(triplet).collect()
}

fn trained(change: impl FnOnce(&mut RulesConfig)) -> Rules {
    let mut config = RulesConfig::default();
    change(&mut config);
    Rules::train(&config, &corpus(), &corpus(), None, &unwatched).unwrap()
}

fn corrected(rules: &Rules, query: &Query) -> String {
    let mut words = query.mt.clone();
    let corrections = rules.decide(query, &rules.search(query).unwrap());
    let is_made =
        |it: &Correction| it.confidence > 0.5 || query.change.contains(&it.edit.span.start);
    for correction in corrections.into_iter().rev().filter(is_made) {
        words.splice(correction.edit.span, correction.edit.words);
    }
    words.join(" ")
}

fn query(noun: &str, mt: &str) -> Query {
    Query::new(
        words(&format!("take the {noun} now")),
        words(&format!("nimm die {mt} jetzt")),
    )
}

#[test]
fn only_a_model_that_reads_the_source_tells_two_senses_apart() {
    for (representation, tells) in [
        (Representation::Monolingual, false),
        (Representation::Context, true),
        (Representation::Factored, true),
    ] {
        let rules = trained(|config| config.representation = representation);
        let found = ["bench", "shore"].map(|noun| corrected(&rules, &query(noun, "Bank")));
        let right = ["nimm die Bank jetzt", "nimm die Böschung jetzt"];
        assert_eq!(found == right, tells, "{representation:?}: {found:?}");
    }
}

#[test]
fn the_factored_model_backs_off_where_the_source_word_is_new() {
    let found = [Representation::Context, Representation::Factored].map(|representation| {
        let rules = trained(|config| config.representation = representation);
        corrected(&rules, &query("record", "Feile"))
    });
    assert_eq!(found, ["nimm die Feile jetzt", "nimm die Datei jetzt"]);
}

#[test]
fn an_edit_names_its_rule_with_its_source_words_and_its_record() {
    let (rules, query) = (
        trained(|it| it.max_phrase_length = 1),
        query("shore", "Bank"),
    );
    let rule = rules.decide(&query, &rules.search(&query).unwrap())[0]
        .rule
        .clone();
    let found = (&*rule.from, &*rule.to, rule.source.as_deref());
    assert_eq!(found, ("Bank", "Böschung", Some("shore")));
    assert_eq!((rule.helped, rule.harmed), (18, 0));
}

#[test]
fn pruning_drops_the_rules_that_harm_too_often() {
    let offers = |prune, word: &str| {
        let rules = trained(|config| config.prune = prune);
        let list = rules.search(&corpus()[2].query).unwrap();
        list.iter().any(|it| it.words.iter().any(|it| it == word))
    };
    assert!(offers(0.0, "grünlich") && offers(0.5, "Datei"));
    assert!(!offers(0.5, "grünlich"));
}

#[test]
fn guidance_keeps_a_word_that_a_rule_would_change_and_changes_one_that_it_would_keep() {
    let (rules, mut query) = (trained(|_| {}), corpus()[2].query.clone());
    assert_eq!(corrected(&rules, &query), "sieh die Datei jetzt , grün");
    (query.keep, query.change) = (vec![2], vec![5]);
    assert_eq!(corrected(&rules, &query), "sieh die Feile jetzt , grünlich");
}

#[test]
fn the_word_that_translators_change_is_the_most_doubted() {
    let [doubts, gaps] = trained(|_| {}).doubts(&words("sieh die Feile jetzt"));
    assert!(doubts[2] > 0.8 && doubts[1] < 0.1, "{doubts:?}");
    assert_eq!(gaps.len(), 5);
}

#[test]
fn data_that_cannot_teach_is_refused() {
    let train = |examples: &[Example], tags: Option<&[Vec<String>]>| {
        let refusal = Rules::train(
            &RulesConfig::default(),
            examples,
            &corpus(),
            tags,
            &unwatched,
        )
        .err();
        refusal.unwrap().to_string()
    };
    let long = "a ".repeat(MAX_WORDS + 1);
    assert!(train(&[example("a", &long, "a"), example("a", "", "")], None).contains("no triplet"));
    assert!(train(&[example("a", "b", "c")], Some(&[words("X Y")])).contains("one tag for each"));
}

#[test]
fn any_segment_gets_disjoint_edits_that_spare_kept_words_and_survive_saving() {
    let (rules, folder) = (trained(|_| {}), tempfile::tempdir().unwrap());
    rules.save(folder.path()).unwrap();
    let reopened = Rules::open(folder.path()).unwrap();
    let odd = [
        "die", "Feile", "Bank", "grün", ",", "a|b", "x\u{1f}y", "<s>",
    ];
    let word = (prop::sample::select(odd.to_vec()), any::<[bool; 3]>());
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        ..Default::default()
    };
    proptest!(config, |(guided in prop::collection::vec(word, 0..9))| {
        let mt = guided.iter().map(|it| it.0.to_owned());
        let mut query = Query::new(words("the file , shore"), mt.collect());
        let marked = |mark| (0..guided.len()).filter(|&at| guided[at].1 == mark).collect();
        (query.keep, query.change) = (marked([true; 3]), marked([false; 3]));
        let [found, again] = [&rules, &reopened].map(|it| it.decide(&query, &it.search(&query).unwrap()));
        prop_assert_eq!(&found, &again);
        prop_assert!(found.is_sorted_by(|a, b| a.edit.span.end <= b.edit.span.start));
        prop_assert!(!found.iter().any(|it| query.keep.iter().any(|at| it.edit.span.contains(at))));
    });
}
