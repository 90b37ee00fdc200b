use proptest::prelude::*;

use super::CriticalError::*;
use super::*;

const SRC: &str = "Save the 25 files in the folder {0} before you go.";
const MT: &str = "Speichere die 25 Dateien im Ordner {0}, bevor du gehst.";

fn checks() -> CriticalChecks {
    CriticalChecks::learn([(SRC, MT)])
}

#[test]
fn each_critical_error_is_named() {
    for (mt, error) in [
        (" .".to_owned(), Empty),
        (SRC.to_uppercase(), Untranslated),
        (MT.replace(", bevor du gehst.", ", bevor"), CutShort),
        ("Speichere 25 {0}.".to_owned(), CutShort),
        (MT.replace("im ", "im im im "), Repeated),
        (MT.replace("Ordner", "Ordner-Ordner-Ordner"), Repeated),
        (
            "Сохрани эти 25 файлов в папке {0}, прежде чем уйти.".to_owned(),
            WrongScript,
        ),
        (format!("Sure! Here is the text in German: {MT}"), Preamble),
        (format!("Übersetzung: {MT}"), Preamble),
        (format!("{MT} (Note: the tone is informal.)"), Preamble),
        (format!("{MT} Let me know if you need more."), Preamble),
        (MT.replace("25", "52"), Numbers),
        (MT.replace("25 ", ""), Numbers),
        (MT.replace("{0}", "{0} %s"), Placeholders),
    ] {
        assert_eq!(checks().find(SRC, &mt), [error], "{mt}");
    }
    assert!(
        checks()
            .find(SRC, &format!("{MT} {MT}"))
            .contains(&Repeated)
    );
}

#[test]
fn a_heading_that_ends_in_a_word_which_ends_no_translation_is_cut_short() {
    let (src, mt) = ("Saving the new files", "Sichern der neuen Dateien");
    let checks = CriticalChecks::learn([(src, mt); FREQUENT]);
    assert_eq!(checks.find(src, "Das schnelle Sichern der"), [CutShort]);
    assert_eq!(checks.find(src, "Das Sichern der Dateien"), []);
}

#[test]
fn what_translators_do_is_no_error() {
    for (src, mt) in [
        (SRC, MT),
        ("", ""),
        ("1,000.5 km", "1.000,5 Kilometer"),
        ("It cost 20000 in all.", "Es kostete zusammen 20 000."),
        ("Due on 3 May.", "Fällig am 03.05."),
        ("The 2nd of 2 ways.", "Der zweite von 2 Wegen."),
        ("Translation: a craft.", "Übersetzung: ein Handwerk."),
        ("No, no, no, no!", "Nein, nein, nein, nein!"),
        ("He who has, gives.", "Die, die haben, geben."),
        ("<b>Wait.</b>", "<b>Warte mal</b>."),
        ("See Москва now.", "Sieh jetzt Москва."),
    ] {
        assert_eq!(checks().find(src, mt), [], "{mt}");
    }
    let (src, mt) = ("Open 12 files in Vim.", "Vim में १२ फ़ाइलें खोलें।");
    let hindi = CriticalChecks::learn([(src, mt)]);
    assert_eq!(hindi.find(src, mt), []);
    assert_eq!(hindi.find(src, "Vim mein 12 failen kholen."), [WrongScript]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(17),
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_text_always_has_its_own_numbers_and_placeholders(text in "[a-c0-9 ,.{}<>%:१é-]{0,40}") {
        let found = checks().find(&text, &text);
        let is_about_content = |it: &CriticalError| !matches!(it, Untranslated | CutShort);
        prop_assert!(!found.iter().any(is_about_content), "{found:?}");
    }
}
