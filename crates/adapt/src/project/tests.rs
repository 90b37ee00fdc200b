use postedit_phrase::{
    Input, LanguageModelFeature, PhrasePair, SearchOptions, TableBuilder, TableFeature, unwatched,
};

use super::*;

fn text(lines: &str) -> Vec<Vec<&str>> {
    lines
        .split('/')
        .map(|line| line.split_whitespace().collect())
        .collect()
}

fn general() -> Engine {
    let source = text("the table / the house / a table / a house / the layer / a layer");
    let target = text("der Tisch / das Haus / ein Tisch / ein Haus / die Schicht / eine Schicht");
    let trainer = Trainer::new(&EngineConfig::default(), &source, &target, &unwatched);
    trainer.unwrap().engine(&unwatched).unwrap()
}

fn adapted(engine: Engine, source: &str, target: &str, tables: Tables) -> Engine {
    let (general, target) = (General::new(engine).unwrap(), text(target));
    let trainer = general.align(&EngineConfig::default(), &text(source), &target, &unwatched);
    let project = trainer.unwrap().engine(&unwatched).unwrap();
    let how = Adaptation {
        tables,
        ..Adaptation::default()
    };
    general.adapt(&project, how, &target).unwrap()
}

fn first_day(engine: Engine, tables: Tables) -> Engine {
    let source = "the table / a table / the house";
    adapted(
        engine,
        source,
        "die Tabelle / eine Tabelle / das Haus",
        tables,
    )
}

fn translate(engine: &Engine, line: &str) -> String {
    engine
        .translate(&Input::new(&text(line)[0]))
        .unwrap()
        .text()
}

fn rows<'a>(engine: &'a Engine, source: &str, target: &str) -> Vec<PhrasePair<'a>> {
    let pairs = engine.tables()[0].table.pairs();
    pairs
        .filter(|it| it.source == [source] && it.target == [target])
        .collect()
}

#[test]
fn the_project_wins_where_it_speaks_and_the_rest_is_remembered() {
    assert_eq!(translate(&general(), "the table"), "der Tisch");
    for tables in [Tables::FillUp, Tables::BackOff] {
        let engine = first_day(general(), tables);
        assert_eq!(translate(&engine, "the table"), "die Tabelle");
        assert_eq!(translate(&engine, "a layer"), "eine Schicht");
    }
    assert!(rows(&first_day(general(), Tables::General), "table", "Tabelle").is_empty());
}

#[test]
fn a_pair_is_listed_once_with_the_scores_and_reordering_of_where_it_came_from() {
    let (before, after) = (general(), first_day(general(), Tables::FillUp));
    let mut inherited = rows(&before, "layer", "Schicht");
    inherited[0].scores.push(1.0);
    assert_eq!(rows(&after, "layer", "Schicht"), inherited);
    let [shared] = &rows(&after, "house", "Haus")[..] else {
        panic!("the pair of both tables must be there once");
    };
    // The project saw it once, and the general text twice.
    assert_eq!(shared.scores[4..], [-1.0, 0.0]);
    assert_ne!(
        shared.reordering,
        rows(&before, "house", "Haus")[0].reordering
    );
    let backed_off = first_day(general(), Tables::BackOff);
    assert_eq!(
        rows(&backed_off, "layer", "Schicht"),
        rows(&before, "layer", "Schicht")
    );
}

#[test]
fn the_next_day_adds_no_feature_and_keeps_the_day_before() {
    let first = first_day(general(), Tables::FillUp);
    let second = adapted(
        first.clone(),
        "the layer / a layer",
        "die Ebene / eine Ebene",
        Tables::FillUp,
    );
    assert_eq!(second.features(), first.features());
    assert_eq!(translate(&second, "the layer"), "die Ebene");
    assert_eq!(
        rows(&second, "table", "Tabelle"),
        rows(&first, "table", "Tabelle")
    );
}

#[test]
fn a_table_of_moses_keeps_its_columns_and_others_are_refused() {
    let engine = |scores: &[f32]| {
        let mut table = TableBuilder::new(scores.len());
        table
            .push(&PhrasePair::new(&["layer"], &["Schicht"], scores))
            .unwrap();
        let mut engine = Engine::new(SearchOptions::default()).unwrap();
        engine
            .add_table(TableFeature::new(
                "T",
                table.finish(),
                &vec![0.2; scores.len()],
            ))
            .unwrap();
        let model = LanguageModel::train(&text("die Schicht"), 2).unwrap();
        engine
            .add_language_model(LanguageModelFeature::new("L", model, 0.5))
            .unwrap();
        engine
    };
    for (scores, tail) in [
        (&[0.0; 4][..], &[0.0][..]),
        (&[0.0, 0.0, 0.0, 0.0, 1.0], &[1.0, 0.0]),
    ] {
        let engine = first_day(engine(scores), Tables::FillUp);
        assert_eq!(rows(&engine, "table", "Tabelle")[0].scores[4..], *tail);
        assert_eq!(translate(&engine, "the table"), "die Tabelle");
        assert_eq!(translate(&engine, "the layer"), "die Schicht");
    }
    let refusal = General::new(engine(&[0.0; 2])).unwrap_err().to_string();
    assert!(refusal.contains("has 2 scores"), "{refusal}");
}

#[test]
fn relevance_prefers_the_words_of_the_project_to_those_that_are_merely_common() {
    let project = text("click the layer / Click the menu / open the layer menu / it is the menu");
    let general = text("it is the cat / it is the dog / it is raining / the cat is here");
    let relevance = Relevance::new(&project, &general).unwrap();
    let [near, far, empty] =
        ["CLICK the menu", "it is the bird", ""].map(|it| relevance.difference(&text(it)[0]));
    assert!(near < 0.0 && 0.0 < far && far < empty, "{near} {far}");
}
