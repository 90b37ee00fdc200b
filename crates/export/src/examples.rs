//! Inputs with Postedit's own answers, for testing a program that runs the graphs.

use std::path::Path;

use postedit_core::guard::Demands;
use postedit_core::{Pair, Result, Suggestion, Words, json};
use postedit_corpus::{Edit, Form, Output, Segment};
use postedit_model::{Estimate, Model, Options, Review};
use postedit_neural::OnnxExport;
use serde_json::{Value, json};

/// A source and its MT, in whatever language: a port is tested on arithmetic, not on sense.
const SEGMENTS: [(&str, &str); 7] = [
    ("Open the file .", "Öffnen Sie der Datei ."),
    ("Save", "Speichern"),
    (
        "To print 2 copies , click %s in the menu and then close the window .",
        "Um 3 Kopien drucken , klicken Sie %s in den Menü und dann das Fenster schließen .",
    ),
    (
        "Select <b>Export</b>, then visit https://example.org/help.",
        "Wählen Sie <b>Export</b>, dann besuchen https://example.org/help.",
    ),
    (
        "打开文件，然后保存 😀。",
        "Öffnen die 文件, dann 😀 speichern.",
    ),
    ("", "Eine Übersetzung ohne Quelle"),
    ("A source without MT", ""),
];

/// Raw text, with a case of each rule for splitting it.
const LINES: [&str; 16] = [
    "It's \"done\" (90%), isn't it?",
    "L'eau qu'il boit… aujourd'hui -- ou pas...",
    "Dr. Roth zahlt z.B. 1.000,50 € am 3. Mai um 12:30, ca. -3 mehr.",
    "Ein- und Ausgabe: die E-Mail-Adresse, foo_bar.txt oder .pdf.",
    "Click <a href=\"x y\">here</a><br/> if a <b and c> d.",
    "%s of %1$d, %(name)s, %NAME%, 50%ig, {0}, {{ name }}, ${x}, $HOME, $5 &nbsp; R&D",
    "See https://example.org/a_(b)?c=1, www.example.org. or me@example.org!",
    r"Fehler:\nLeider\tist C:\new\a.txt, a\b\neu oder \ref{x} weg",
    "%1$#@photos@ und {1>fett<1}, `x = 1`, [Hilfe](a/b.md) **neu**",
    "Sie haben {n, plural, one {# Datei} other {# neue Dateien}}, {d, date}.",
    "„Er sagt“ (2 517 [N95]) über COVID-19: user_id",
    "打开文件，点击“保存”。",
    "コンピューターを１２回使う。",
    "Cafe\u{301} and café 👍🏽 👩\u{200d}💻 a|||b #1",
    "\u{a0}tabs\tand  spaces ",
    "",
];

/// A source, its raw MT, and edits that put words in the place of some of the MT's.
type Case = (
    &'static str,
    &'static str,
    &'static [(usize, usize, &'static str)],
);

const EDITS: [Case; 12] = [
    ("", "Öffnen der  Datei.", &[(1, 1, "Sie"), (1, 2, "die")]),
    (
        "",
        "Wenn nötig speichern",
        &[(2, 2, ", ( bitte )"), (3, 3, ".")],
    ),
    ("", "Ja, sehr gut.", &[(0, 2, ""), (4, 5, "!")]),
    ("", "打开文档。", &[(3, 4, "件"), (4, 4, "并 保 存")]),
    (
        "",
        "a %s <b>b</b> c",
        &[(0, 0, "%s"), (1, 2, "%d"), (4, 5, ""), (5, 6, "C")],
    ),
    ("", "Fehler %s", &[(0, 2, "%s Fehler")]),
    ("", "Siehe www.example.org", &[(1, 2, "Link")]),
    (
        "12 of 1,000",
        "21 von 1,000",
        &[(0, 1, "12"), (2, 3, "1.000")],
    ),
    (
        "a N95 <b>",
        "x <unk> N95 <b>",
        &[(1, 2, ""), (2, 3, ""), (3, 4, "")],
    ),
    (
        "",
        "Datei öffnen Sie die",
        &[(0, 1, ""), (1, 1, "("), (2, 2, ")"), (4, 4, "Date")],
    ),
    ("Do not close", "閉じないでください。", &[(0, 1, "")]),
    ("12", "12 12 x", &[(0, 1, ""), (1, 2, ""), (2, 3, "13")]),
];

/// A source and its MT: each kind of critical error, and what only looks like one.
const CRITICAL: [(&str, &str); 21] = [
    ("Saving the new files", "Das schnelle Sichern der"),
    ("Open the file.", "…"),
    ("Open the file.", "Open the file."),
    (
        "Open the file and save it under a new name.",
        "Öffnen Sie die Datei und",
    ),
    (
        "Open the file and save it under a new name.",
        "Öffnen Sie die Datei wie folgt:",
    ),
    ("<b>Open the file.</b>", "<b>„Öffnen Sie die Datei.“</b> "),
    ("Open the file and save it under a new name", "Öffnen"),
    ("Open the file.", "Öffnen Sie die die die Datei."),
    (
        "Open the file.",
        "Öffnen Sie die Datei. Öffnen Sie die Datei.",
    ),
    ("Very, very, very good.", "Sehr, sehr, sehr gut."),
    ("Open the file.", "Откройте этот файл."),
    ("Open Документы now.", "Öffnen Sie nun Документы."),
    (
        "Open the file.",
        "Here is the translation: Öffnen Sie die Datei.",
    ),
    ("Open the file.", "Öffnen Sie die Datei. I hope this helps."),
    ("Print 1,000 copies.", "Drucken Sie 1 000 Kopien."),
    ("Print 12 copies.", "Drucken Sie 21 Kopien."),
    ("Print 12 copies.", "Drucken Sie १२ Kopien."),
    ("Print the 2nd page.", "Drucken Sie die zweite Seite."),
    ("Print two copies.", "Drucken Sie 20 Kopien."),
    (
        "Print %s &amp; <i>go</i>.",
        "Drucken Sie %s und <i>gehen</i>.",
    ),
    ("Print %s now.", "Drucken Sie nun %d."),
];

/// The model comes with the word that its label adds to each source.
pub(crate) fn write(
    model: &Model,
    label: Option<&str>,
    graphs: &OnnxExport,
    given: &[(String, String)],
    folder: &Path,
) -> Result<()> {
    let segments: Vec<(&str, &str)> = match given {
        [] => SEGMENTS.to_vec(),
        _ => given.iter().map(|(src, mt)| (&**src, &**mt)).collect(),
    };
    let own_lines = given.iter().flat_map(|(src, mt)| [&**src, &**mt]);
    let tokens = LINES.into_iter().chain(own_lines).map(tokens).collect();
    let cases = EDITS.iter().map(|&(src, mt, edits)| {
        let edit = |&(a, b, new): &(usize, usize, &str)| Edit::new(a..b, new.split_whitespace());
        edited(model, src, mt, edits.iter().map(edit).collect())
    });
    let splices = splices().map(|(mt, edit)| edited(model, mt, mt, vec![edit]));
    let edits = cases.chain(splices).collect::<Result<_>>()?;
    let answers = answers(model, label, graphs, &segments)?;
    let critical = model.gate().map(|gate| {
        let found = |&(src, mt): &(&str, &str)| json!({"src": src, "mt": mt, "critical": gate.checks.find(src, mt)});
        ("critical", CRITICAL.iter().chain(&segments).map(found).collect())
    });
    let files = [("tokens", tokens), ("edits", edits), ("segments", answers)];
    for (name, rows) in files.into_iter().chain(critical) {
        let path = folder.join(name).with_extension("jsonl");
        let mut file = Output::create(&path)?;
        for row in rows {
            file.line(json::line(&path, &row)?)?;
        }
        file.finish()?;
    }
    Ok(())
}

fn answers(
    model: &Model,
    label: Option<&str>,
    graphs: &OnnxExport,
    segments: &[(&str, &str)],
) -> Result<Vec<Value>> {
    let (mut tagger, mut searched) = (Options::default(), Options::default());
    tagger.samples = Some(0);
    // With no caution given, a model may not search at all.
    searched.caution = Some(model.tuning().caution.unwrap_or(0.0));
    let (estimates, reviews) = (
        model.estimate(segments, &tagger)?,
        model.review(segments, &searched)?,
    );
    let answer = |((&segment, estimate), review): ((&(&str, &str), Estimate), Review)| {
        let form = model.split(&[segment], &tagger)[0].mt.form();
        let mut row = json!({"src": segment.0, "mt": segment.1, "form": form});
        row["network"] = json!(trace(model, label, graphs, segment)?);
        row["estimate"] = json!(estimate);
        row["served"] = json!(review.estimate);
        if model.corrects() {
            row["caution"] = json!(searched.caution);
            row["correction"] = json!(review.correction);
        }
        Ok(row)
    };
    segments
        .iter()
        .zip(estimates)
        .zip(reviews)
        .map(answer)
        .collect()
}

/// What the graphs are given and should answer, unless the segment has no MT or is read in pieces.
pub(crate) fn trace(
    model: &Model,
    label: Option<&str>,
    graphs: &OnnxExport,
    segment: (&str, &str),
) -> Result<Option<Value>> {
    let segment = [segment];
    let pair = model.split(&segment, &Options::default()).remove(0);
    let [src_words, mt_words] = [&pair.src, &pair.mt].map(Segment::words);
    let [src_words, mt_words] = [&src_words, &mt_words].map(|all| all.iter().map(|w| &**w));
    let mut words = Words::new(src_words.chain(label).collect(), mt_words.collect());
    words.attached = pair.attached();
    words.attached[0].retain(|_| label.is_none());
    Ok(graphs.trace(&words)?)
}

fn tokens(line: &str) -> Value {
    let segment = Segment::new(line, Form::Raw);
    let places = segment.tokens().iter().zip(segment.char_spans());
    let tokens = places.map(|(token, place)| {
        json!({"word": token.word(), "start": place.start, "end": place.end, "kind": token.kind()})
    });
    json!({"text": line, "looks": Form::detect(line), "tokens": Vec::from_iter(tokens)})
}

/// For the spacing of every kind of token against many others: each token of each line is dropped,
/// replaced by one of the next line, and has one of those put before it.
fn splices() -> impl Iterator<Item = (&'static str, Edit)> {
    let donors = LINES.into_iter().cycle().skip(1);
    LINES.into_iter().zip(donors).flat_map(|(line, donor)| {
        let words = Segment::new(donor, Form::Raw).words().into_iter().cycle();
        let places = 0..Segment::new(line, Form::Raw).len();
        places.zip(words).flat_map(move |(at, word)| {
            let edits = [
                Edit::new(at..at + 1, [""; 0]),
                Edit::new(at..at + 1, [word.clone()]),
                Edit::new(at..at, [word]),
            ];
            edits.map(|edit| (line, edit))
        })
    })
}

/// Which edits get past protection, and the line after those.
fn edited(model: &Model, src: &str, mt: &str, proposed: Vec<Edit>) -> Result<Value> {
    let pair = Pair::new(src, mt, Form::Raw).in_style(&model.style()?);
    let certain = |edit: &Edit| Suggestion {
        edit: edit.clone(),
        confidence: 1.0,
    };
    let suggested = proposed.iter().map(certain).collect();
    let allowed = model.guard()?.screen(&pair, suggested, Demands::default());
    let allowed: Vec<Edit> = allowed.into_iter().map(|it| it.edit).collect();
    let shown = |edit: &Edit| json!([edit.span.start, edit.span.end, edit.words]);
    Ok(json!({
        "src": src,
        "mt": mt,
        "proposed": Vec::from_iter(proposed.iter().map(shown)),
        "allowed": Vec::from_iter(allowed.iter().map(shown)),
        "text": pair.corrected(&allowed),
    }))
}
