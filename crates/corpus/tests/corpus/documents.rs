//! PO and JSON catalogues; filling empty targets; writing assessments.

use postedit_corpus::{Assessment, Corpus, Field, Output, Purpose, ReadOptions, Record, Result};
use proptest::prelude::*;

use crate::{Folder, assert_refused, seeded, utf16};

/// The files of one document: one with both languages, or a catalogue for each.
struct Job {
    folder: Folder,
    names: &'static [&'static str],
}

impl Job {
    fn of(contents: impl AsRef<[u8]>) -> Self {
        let (folder, names) = (Folder::new(), &["job"]);
        folder.write("job", contents);
        Self { folder, names }
    }

    fn of_catalogues(source: &str, target: Option<&str>) -> Self {
        let folder = Folder::new();
        folder.write("en.json", source);
        let names: &[_] = match target.map(|it| folder.write("de.json", it)) {
            Some(_) => &["en.json", "de.json"],
            None => &["en.json"],
        };
        Self { folder, names }
    }

    fn open(&self, purpose: Purpose) -> Result<Corpus> {
        let mut options = ReadOptions::default();
        options.purpose = purpose;
        let paths = self.names.iter().map(|name| self.folder.path(name));
        let files = Vec::from_iter([Field::Src, Field::Mt].into_iter().zip(paths));
        match self.names {
            ["job"] => Corpus::from_file(&files[0].1, &options),
            _ => Corpus::from_given(&files, &options),
        }
    }

    fn texts(&self, purpose: Purpose) -> Vec<String> {
        let records = self.open(purpose).unwrap().load().unwrap();
        records
            .iter()
            .map(|it| format!("{}|{}", it.src, it.mt))
            .collect()
    }

    /// Replaces the last file with its copy, and gives that.
    fn rewrite(&self, purpose: Purpose, target: impl Fn(&Record) -> String) -> Vec<u8> {
        let (corpus, path) = (
            self.open(purpose).unwrap(),
            self.folder.path(self.names.last().unwrap()),
        );
        let mut writer = corpus.writer(Output::create(&path).unwrap()).unwrap();
        for record in corpus.load().unwrap() {
            match purpose {
                Purpose::Estimating => writer.assess(&assessment(&record)).unwrap(),
                _ => drop(writer.target(&target(&record)).unwrap()),
            }
        }
        writer.finish().unwrap();
        std::fs::read(path).unwrap()
    }

    fn filled(&self) -> String {
        let translate = |it: &Record| it.src.replace("one", "eins").replace("two", "zwölf");
        String::from_utf8(self.rewrite(Purpose::Filling, translate)).unwrap()
    }

    fn assessed(&self) -> String {
        String::from_utf8(self.rewrite(Purpose::Estimating, |_| String::new())).unwrap()
    }
}

/// All but the first and the last character is a major error.
fn assessment(record: &Record) -> Assessment {
    let mut it = Assessment::default();
    (it.name, it.score, it.confidence) = ("HTER".into(), 0.25, Some(0.75));
    it.spans = vec![(1..record.mt.chars().count() - 1, true)];
    it.accept = Some(false);
    it
}

const PO: &str = r#"msgid ""
msgstr "Content-Type: text/plain; charset=UTF-8\n"

#, fuzzy
#~ msgid "old"
#~ msgstr "alt"
msgid "a"
msgstr "für ihn"
#, c-format, fuzzy
#| msgid "earlier"
msgctxt "menu"
msgid "\"b\"\t"
msgid_plural "b" "s"
msgstr[0] "\146ür ihn"
msgstr[1] ""
"für "
"sie""#;

#[test]
fn in_po_the_fuzzy_entries_are_corrected_and_all_are_estimated() {
    let job = Job::of(PO);
    let fuzzy = ["\"b\"\t|für ihn", "bs|für sie"];
    assert_eq!(job.texts(Purpose::Correcting), fuzzy);
    assert_eq!(
        job.texts(Purpose::Estimating),
        ["a|für ihn", fuzzy[0], fuzzy[1]]
    );
    let last = job
        .open(Purpose::Correcting)
        .unwrap()
        .load()
        .unwrap()
        .remove(1);
    let place = serde_json::json!({"context": "menu", "unit": "\"b\"\t", "segment": "1"});
    assert_eq!((last.line, serde_json::json!(last.unit)), (15, place));
    let human = crate::load(job.folder.path("job"), "pe=target").unwrap();
    assert_eq!(Vec::from_iter(human.iter().map(|it| &it.src)), ["a"]);
}

#[test]
fn corrected_po_keeps_its_encoding_and_takes_nothing_that_it_cannot_hold() {
    let expected = PO.replace("\"\"\n\"für \"\n\"sie\"", r#""für \"ö\"""#);
    let latin1 =
        |text: &str| Vec::from_iter(text.replace("UTF-8", "ISO-8859-1").chars().map(|c| c as u8));
    let savers: [fn(&str) -> Vec<u8>; 3] = [
        latin1,
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
    ];
    let corrected =
        |saved, to| Job::of(saved).rewrite(Purpose::Correcting, |it| it.mt.replace("sie", to));
    for save in savers {
        assert_eq!(corrected(save(PO), "\"ö\""), save(&expected));
    }
    let ascii = PO.replace("UTF-8", "ASCII").replace('ü', "u");
    for (saved, to) in [(latin1(PO), "ł"), (ascii.into(), "ö"), (PO.into(), "sie\n")] {
        assert_eq!(corrected(saved.clone(), to), saved);
    }
}

#[test]
fn broken_po_and_json_are_refused_with_their_line() {
    for (end, problem) in [
        ("msgstr \"b", "not closed"),
        ("msgstr \"\\q\"", "unknown escape"),
        ("msgstr \"a\"b\"", "outside"),
        ("msgstr[0] \"b\"", "cannot stand here"),
        ("<<<<<<< ours", "cannot stand here"),
    ] {
        let job = Job::of(format!("msgid \"a\"\n{end}\n"));
        assert_refused(
            job.open(Purpose::Correcting).unwrap().load(),
            &["job:2", problem],
        );
    }
    let cut = Job::of("# a\nmsgid \"a\"\n");
    assert_refused(
        cut.open(Purpose::Correcting).unwrap().load(),
        &["job:2", "no `msgstr`"],
    );
    for broken in ["{\"a\": \"b\",\n}", "\n[\"a\"]", "{}\n{}"] {
        let corpus = Job::of_catalogues("{}", Some(broken));
        assert_refused(
            corpus.open(Purpose::Correcting).unwrap().load(),
            &["de.json:2"],
        );
    }
}

#[test]
fn filled_po_is_fuzzy_and_its_header_allows_the_new_letters() {
    let header =
        |name| format!("msgid \"\"\nmsgstr \"Content-Type: text/plain; charset={name}\\n\"\n\n");
    let empty = "#: a.c\n#| msgid \"x\"\nmsgid \"one\\ntwo\"\nmsgstr \"\"\n";
    let filled = "#: a.c\n#, fuzzy\n#| msgid \"x\"\nmsgid \"one\\ntwo\"\nmsgstr \"\"\n\"eins\\n\"\n\"zwölf\"\n";
    assert_eq!(
        Job::of(header("ASCII") + empty).filled(),
        header("UTF-8") + filled
    );
}

fn xliff(unit: &str) -> String {
    format!("<xliff><file>{unit}</file></xliff>")
}

#[test]
fn an_empty_target_is_filled_however_it_is_written_and_takes_the_tags_of_its_source() {
    let review = "state=\"needs-review-translation\"";
    let old = |target: &str| {
        xliff(&format!(
            "<x:trans-unit><x:source>one<ph id='1'>%s</ph></x:source>{target}<note/></x:trans-unit>"
        ))
    };
    let expected = old(&format!(
        "<x:target {review}>eins<ph id='1'>%s</ph></x:target>"
    ));
    for target in ["", "<x:target />", "<x:target state=\"new\"> </x:target>"] {
        assert_eq!(Job::of(old(target)).filled(), expected);
    }

    let sentences = |one: &str, two: &str| {
        format!(
            "<g id='1'><mrk mtype='seg' mid='1'>{one}</mrk> <mrk mtype='seg' mid='2'>{two}</mrk></g>"
        )
    };
    let trados = |target: &str| {
        let source = sentences("one", "two");
        let locked = "<sdl:seg-defs><sdl:seg id='2' locked='true'/></sdl:seg-defs>";
        xliff(&format!(
            "<trans-unit><source>a</source><seg-source>{source}</seg-source>{target}{locked}</trans-unit>"
        ))
    };
    let expected = trados(&format!(
        "<target {review}>{}</target>",
        sentences("eins", "")
    ));
    assert_eq!(Job::of(trados("")).filled(), expected);

    let new = |target: &str| {
        let locked = "<segment state='final'><source>two</source></segment>";
        xliff(&format!(
            "<unit><segment><source>one</source>{target}</segment>{locked}</unit>"
        ))
    };
    assert_eq!(Job::of(new("")).filled(), new("<target>eins</target>"));
    let lost_tag = Job::of(old("")).rewrite(Purpose::Filling, |_| "eins".into());
    assert_eq!(lost_tag, old("").as_bytes());
}

#[test]
fn a_catalogue_gains_the_keys_that_it_lacks_and_loses_none() {
    let source = "{\n \"@@locale\": \"en\",\n \"a\": {\"b\": \"one\", \"c\": [\"two\", 1e3]},\n \"n_other\": \"two\"\n}\n";
    let new = source
        .replace(" \"@@locale\": \"en\",\n", "")
        .replace("one", "eins");
    assert_eq!(
        Job::of_catalogues(source, None).filled(),
        new.replace("two", "zwölf")
    );
    let target = r#"{"own": "x", "n_few": "", "a": {"b": "f\u00fcr"}}"#;
    assert_eq!(
        Job::of_catalogues(source, Some(target)).filled(),
        r#"{"own": "x", "n_few": "zw\u00f6lf", "a": {"b": "f\u00fcr","c": ["zw\u00f6lf", 1e3]}, "n_other": "zw\u00f6lf"}"#
    );
    let null = Job::of_catalogues(r#"{"a": "one"}"#, Some(r#"{"a": null}"#));
    assert_eq!(null.filled(), r#"{"a": "eins"}"#);
    let wrapped = r#"{"a": {"message": "one", "description": "two"}}"#;
    assert_eq!(
        Job::of_catalogues(wrapped, None).filled(),
        wrapped.replace("one", "eins")
    );
}

#[test]
fn assessments_stand_where_each_format_keeps_them() {
    let summary = "HTER 0.25; review; major: \"b\"";
    let po = Job::of("# mine\n#: a.c\nmsgid \"a\"\nmsgstr \"abc\"\n").assessed();
    assert_eq!(
        po,
        format!("# mine\n# postedit: {summary}\n#: a.c\n#, fuzzy\nmsgid \"a\"\nmsgstr \"abc\"\n")
    );

    let old = Job::of(xliff(
        "<trans-unit><source>a</source><target>abc</target></trans-unit>",
    ));
    let added = format!(
        "<target>abc</target><note from=\"postedit\" annotates=\"target\">{summary}</note>\
         <alt-trans origin=\"postedit\" match-quality=\"75\"><target>a<mrk mtype=\"x-postedit-major\">b</mrk>c</target></alt-trans>"
    );
    assert_eq!(
        old.assessed(),
        xliff(&format!(
            "<trans-unit><source>a</source>{added}</trans-unit>"
        ))
    );

    let json = Job::of_catalogues(r#"{"a": ["x"]}"#, Some(r#"{"a": ["abc"]}"#)).assessed();
    let spans = [serde_json::json!({"start": 1, "end": 2, "severity": "major"})];
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&json).unwrap(),
        serde_json::json!({"a": ["abc"], "@a.0": {"x-postedit": {"hter": 0.25, "spans": spans, "accept": false}}})
    );
}

#[test]
fn a_correction_removes_the_assessment_of_the_old_text() {
    let new = "<unit>\n <segment><source>a</source><target>abc</target></segment></unit>";
    let old = "<trans-unit><source>a</source>\n <target>abc</target></trans-unit>";
    for text in [
        xliff(new),
        xliff(old),
        "#, fuzzy\nmsgid \"a\"\nmsgstr \"abc\"\n".into(),
    ] {
        let job = Job::of(&text);
        assert!(job.assessed().contains("postedit"));
        let corrected = job.rewrite(Purpose::Correcting, |_| "xyz".into());
        assert_eq!(
            String::from_utf8(corrected).unwrap(),
            text.replace("abc", "xyz")
        );
    }
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { cases: 40, ..seeded() })]

    #[test]
    fn any_text_is_read_as_it_was_written(text in "[a-c \"\\\\\n\tä😀<&#]{0,120}") {
        let text = format!("x{text}x");
        let unit = xliff("<unit><segment><source>a</source></segment></unit>");
        for job in [Job::of("msgid \"a\"\nmsgstr \"\""), Job::of(unit), Job::of_catalogues(r#"{"k": "a"}"#, Some("{}"))] {
            job.rewrite(Purpose::Filling, |_| text.clone());
            let assessed = job.assessed();
            prop_assert_eq!(job.texts(Purpose::Estimating), [format!("a|{text}")]);
            prop_assert_eq!(job.assessed(), assessed);
        }
    }

    #[test]
    fn marks_nest_with_any_inline_content(
        parts in prop::collection::vec(
            prop::sample::select(&["ä ", "&amp;", "\r\n", "<![CDATA[<b>]]>", "<ph id='1'/>", "<pc id='2'>in</pc>"]),
            0..6,
        )
    ) {
        let target = parts.concat();
        let job = Job::of(xliff(&format!("<unit><segment><source>a</source><target>xy{target}z</target></segment></unit>")));
        let (before, assessed) = (job.texts(Purpose::Estimating), job.assessed());
        prop_assert!(assessed.contains("\">x<mrk ") && assessed.contains("z</mrk></target>"), "{}", assessed);
        prop_assert_eq!(job.texts(Purpose::Estimating), before);
    }
}
