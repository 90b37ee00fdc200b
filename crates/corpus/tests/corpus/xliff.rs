//! Reading XLIFF and writing it corrected.

use postedit_corpus::{Corpus, Encoding, Field, Output, ReadOptions, XliffWriter};

use crate::{Folder, assert_refused, load, utf16};

pub(crate) const OLD: &str = r#"<?xml version="1.0"?>
<!-- kept -->
<xliff version='1.2'><file original="a"><body>
<trans-unit id="1" >
  <source>Open <g id="1" ctype="bold">it</g><ph id="2">&lt;br></ph></source>
  <target  state="translated">Öffne <g id="1" ctype="bold">ihn</g><ph id="2">&lt;br></ph></target >
  <alt-trans><target>ihn</target></alt-trans>
</trans-unit>
<group translate="no"><trans-unit id="2"><source>a</source><target>ihn</target></trans-unit></group>
<trans-unit id="3"><source>a</source><target/></trans-unit>
<trans-unit id="4" approved="yes"><source>a</source><target>ihn</target></trans-unit>
<trans-unit id="5"><source>A. B.</source>
  <seg-source><mrk mtype="seg" mid="1">A.</mrk> <mrk mtype="seg" mid="2">B.</mrk></seg-source>
  <target><mrk mtype="seg" mid="1"><![CDATA[<A>]]>&#46;</mrk> <mrk mtype="seg" mid="2">Für ihn.</mrk></target>
</trans-unit>
</body></file></xliff>
"#;

const NEW: &str = r#"<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" version="2.0" srcLang="en">
<file id="f"><unit id="1">
<mtc:matches><mtc:match><source>b</source><target>ihn</target></mtc:match></mtc:matches>
<segment><source>See <pc id="1">it</pc></source><target>Sieh <pc id="1">ihn</pc><ph id="2"/></target></segment>
<ignorable><source> </source><target> </target></ignorable>
<segment state="final"><source>c</source><target>ihn</target></segment>
</unit></file></xliff>"#;

/// The corrected file, and whether every correction was taken.
fn correct(input: impl AsRef<[u8]>, from: &str, to: &str) -> (Vec<u8>, bool) {
    let folder = Folder::new();
    let path = folder.write("in.xlf", input);
    let output = Output::create(&path).unwrap();
    let mut writer = XliffWriter::new(&path, Encoding::default(), output).unwrap();
    let mut is_taken = true;
    for record in load(&path, "").unwrap() {
        is_taken &= writer.target(&record.mt.replace(from, to)).unwrap();
    }
    writer.finish().unwrap();
    (std::fs::read(path).unwrap(), is_taken)
}

#[test]
fn only_open_targets_are_segments_and_inline_elements_are_short_tags() {
    let folder = Folder::new();
    let records = load(folder.write("in.xlf", OLD), "").unwrap();
    let texts: Vec<_> = records
        .iter()
        .map(|r| format!("{} {}|{}", r.line, r.src, r.mt))
        .collect();
    let first = r#"6 Open <g id="1">it</g><ph id="2"/>|Öffne <g id="1">ihn</g><ph id="2"/>"#;
    assert_eq!(texts, [first, "14 A.|<A>.", "14 B.|Für ihn."]);
    let for_training = load(folder.path("in.xlf"), "pe=target").unwrap();
    assert_eq!(for_training[1].pe.as_deref(), Some("ihn"));
}

#[test]
fn corrected_xliff_differs_only_in_the_targets_whatever_its_encoding() {
    let expected = OLD
        .replace("ihn</g>", "&lt;es &amp;</g>")
        .replace("ihn.", "&lt;es &amp;.");
    let savers: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
    ];
    for save in savers {
        assert_eq!(correct(save(OLD), "ihn", "<es &"), (save(&expected), true));
    }
    let expected = NEW.replace("ihn</pc>", "es</pc>");
    assert_eq!(correct(NEW, "ihn", "es"), (expected.into(), true));
}

#[test]
fn a_declared_legacy_encoding_is_read_and_kept() {
    let latin1 = |text: &str| -> Vec<u8> {
        let text = text.replace("?>", r#" encoding="ISO-8859-1"?>"#);
        text.chars().map(|c| c as u8).collect()
    };
    let expected = latin1(&OLD.replace("Für", "5 &#8364;"));
    assert_eq!(correct(latin1(OLD), "Für", "5 €"), (expected, true));
}

#[test]
fn a_correction_that_would_damage_the_xml_is_not_taken() {
    for (from, to) in [
        ("</pc>", ""),
        ("</pc>", "</pc></pc>"),
        (r#"<pc id="1">ihn</pc>"#, r#"</pc>ihn<pc id="1">"#),
        ("ihn", "\x07"),
    ] {
        assert_eq!(correct(NEW, from, to), (NEW.into(), false));
    }
}

#[test]
fn a_copy_that_lacks_a_target_is_never_finished() {
    let folder = Folder::new();
    let output = Output::create(folder.path("out.xlf")).unwrap();
    let writer = XliffWriter::new(folder.write("in.xlf", NEW), Encoding::default(), output);
    assert_refused(writer.unwrap().finish(), &["in.xlf"]);
    assert!(!folder.path("out.xlf").exists());
}

fn units(units: &str) -> String {
    format!("<xliff version='1.2'><file><body>{units}</body></file></xliff>")
}

#[test]
fn what_any_tool_has_locked_approved_or_deleted_is_never_edited() {
    let unit = |on_unit: &str, on_target: &str, target: &str, after: &str| {
        format!(
            "<trans-unit id='1' {on_unit}><source>a</source><target {on_target}>{target}</target>{after}</trans-unit>"
        )
    };
    let sentence = |about: &str| {
        let source = "<seg-source><mrk mtype='seg' mid='1_x0020_a'>a</mrk></seg-source>";
        let after = format!("{source}<sdl:seg-defs><sdl:seg id='1 a' {about}/></sdl:seg-defs>");
        unit("", "", "<mrk mtype='seg' mid='1_x0020_a'>ihn</mrk>", &after)
    };
    let inline = |target: &str| unit("", "", &format!("x {target} y"), "");
    let metadata =
        |about: &str| format!("<iws:segment-metadata><iws:status {about}/></iws:segment-metadata>");
    let finished = metadata("translation_status='finished'");
    for closed in [
        unit("", "", "ihn", &finished),
        unit("", "", "ihn", &metadata("lock_status='locked'")),
        unit("translate='false'", "", "ihn", ""),
        "<unit id='1'><segment state='translated' subState='tool:locked'><source>a</source><target>ihn</target></segment></unit>".into(),
        sentence("conf='Translated' locked='true'"),
        sentence("conf='Translated'"),
        sentence("conf='ApprovedSignOff'"),
        unit("mq:locked='locked'", "", "ihn", ""),
        unit("mq:status='Proofread'", "", "ihn", ""),
        unit("m:locked='false' m:confirmed='1'", "", "ihn", ""),
        unit("", "gs4tr:locked='true'", "ihn", ""),
        format!("<group m:locked='true'>{}</group>", unit("", "", "ihn", "")),
        inline("<mrk mtype='x-sdl-deleted'>ihn</mrk>"),
        inline("<mrk mtype='x-mq-tc' mq:tctype='del'>ihn</mrk>"),
        inline("<mrk id='m' translate='no'><pc id='1'>ihn</pc></mrk>"),
        inline("<sm id='m' translate='no'/>ihn<em startRef='m'/>"),
        "<unit id='1'><segment><source>a</source><target><sm id='m' translate='no'/>x</target></segment>\
         <segment><source>b</source><target>ihn<em startRef='m'/></target></segment></unit>".into(),
    ] {
        assert_eq!(correct(units(&closed), "ihn", "es"), (units(&closed).into(), true), "{closed}");
    }
    for open in [
        unit(
            "",
            "",
            "ihn",
            &metadata("translation_status='pending' lock_status='unlocked'"),
        ),
        unit("", "", "ihn", &format!("<alt-trans>{finished}</alt-trans>")),
        sentence("conf='Draft'"),
        unit("m:locked='false' m:confirmed='0'", "", "ihn", ""),
    ] {
        assert_eq!(
            correct(units(&open), "ihn", "es").0,
            units(&open.replace("ihn", "es")).as_bytes()
        );
    }
}

#[test]
fn a_changed_target_is_written_as_the_old_one_was() {
    for (old, new) in [
        ("<![CDATA[ihn<br>]]>", "<![CDATA[]]]]>&gt;<![CDATA[<br>]]>"),
        (
            "&quot;ihn&quot;&#160;!\r\n.",
            "&quot;]]&gt;&quot;&#160;!\r\n.",
        ),
    ] {
        let [old, new] = [old, new].map(|it| {
            units(&format!(
                "<trans-unit><source>a</source><target>{it}</target></trans-unit>"
            ))
        });
        assert_eq!(
            String::from_utf8(correct(old, "ihn", "]]>").0).unwrap(),
            new
        );
    }
}

#[test]
fn a_finished_job_gives_triplets_from_its_proposals_or_from_the_file_that_was_sent() {
    let triplets = |corpus: postedit_corpus::Result<Corpus>| {
        let records = corpus.unwrap().load().unwrap().into_iter();
        Vec::from_iter(records.map(|it| [it.src, it.mt, it.pe.unwrap()].join("|")))
    };
    let (folder, mut options) = (Folder::new(), ReadOptions::default());
    options.post_edits = true;
    let memory = "<alt-trans origin='tm' match-quality='80'><target>no</target></alt-trans>";
    let mt = "<alt-trans origin='machine-trans'><target>mt</target></alt-trans>";
    let tracked = "<mrk mtype='x-sdl-deleted'>no</mrk><mrk mtype='x-sdl-added'>pe</mrk>";
    let finished = folder.write("finished", units(&format!(
        "<trans-unit id='1' m:confirmed='0'><source>a</source><target>mt</target>{mt}</trans-unit>\
         <trans-unit id='2' m:confirmed='1'><source>b</source><target>{tracked}</target>{memory}{mt}</trans-unit>\
         <unit id='3'><mtc:matches><mtc:match ref='#s' type='mt'><source>c</source><target>mt</target></mtc:match></mtc:matches>\
         <segment id='s' state='final'><source>c</source><target>pe</target></segment></unit>"
    )));
    assert_eq!(
        triplets(Corpus::open(&finished, &options)),
        ["b|mt|pe", "c|mt|pe"]
    );

    let sent = folder.write(
        "sent",
        units("<trans-unit id='2'><source>b</source><target>sent</target></trans-unit>"),
    );
    let files = [
        (Field::Src, sent.clone()),
        (Field::Mt, sent),
        (Field::Pe, finished),
    ];
    assert_eq!(
        triplets(Corpus::from_given(&files, &options)),
        ["b|sent|pe"]
    );
    assert_refused(
        Corpus::from_files(files, &options).load(),
        &["sent", "XML", "--input"],
    );
}

#[test]
fn endless_nesting_is_refused_at_its_limit() {
    let deep = units(&"<group>".repeat(20_000));
    assert_refused(
        load(Folder::new().write("in.xlf", deep), ""),
        &["limit of 10,000"],
    );
}
