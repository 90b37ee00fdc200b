//! What a translation model thought of each piece of an MT.

use std::ops::Range;

use postedit_files::quote;
use serde_json::{Value, json};
use similar::{Algorithm, DiffOp, capture_diff_slices};

use crate::{Fault, Form, Segment};

/// Pieces that do not spell their MT exactly are aligned to it, in time that grows with the square
/// of this.
const MOST_LETTERS: usize = 10_000;
/// Servers write -9999 or minus infinity for a piece that they did not score.
const LOWEST: f32 = -30.0;
const END: &str = "</s>";
const ESCAPES: [(&str, &str); 9] = [
    ("@-@", "-"),
    ("&apos;", "'"),
    ("&quot;", "\""),
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&#91;", "["),
    ("&#93;", "]"),
    ("&#124;", "|"),
    ("&amp;", "&"),
];
const FORMS: &str = "give a number for each word; or the pieces, a tab, and a number for each; \
    or JSON, as in [{\"token\": \"Da\", \"logprob\": -0.3}]";

/// A model's view of one piece of text, or of its end.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PieceScore {
    /// The natural logarithm of its probability.
    pub logprob: f32,
    /// How far that is below the likeliest piece's; 0 if only the piece itself was scored.
    pub margin: f32,
    /// Of the model's distribution at that place; 0 likewise.
    pub entropy: f32,
}

impl PieceScore {
    /// From its three fields.
    pub fn new(logprob: f32, margin: f32, entropy: f32) -> Self {
        Self {
            logprob: logprob.clamp(LOWEST, 0.0),
            margin: margin.min(-LOWEST),
            entropy,
        }
    }
}

/// The scores of an MT's pieces, each tied to its bytes, so that they fit any split into words.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Logprobs {
    pieces: Vec<(Range<usize>, PieceScore)>,
    end: Option<PieceScore>,
}

impl Logprobs {
    /// Reads one line of the field `logprobs`; a blank one says that there are none.
    ///
    /// ```
    /// # use postedit_corpus::{Form, Logprobs, Segment};
    /// let mt = "Die Datei.";
    /// let logprobs = Logprobs::parse("Die Da@@ tei .\t-0.1 -2 -0.5 -0.2 -0.01", mt)?.unwrap();
    /// let words = logprobs.by_word(&Segment::new(mt, Form::Raw));
    /// assert!(words[1].iter().map(|piece| piece.logprob).eq([-2.0, -0.5]));
    /// # Ok::<(), postedit_corpus::Fault>(())
    /// ```
    pub fn parse(line: &str, mt: &str) -> Result<Option<Self>, Fault> {
        let line = line.trim();
        if line.is_empty() {
            return Ok(None);
        }
        let json = serde_json::from_str(line).ok();
        let (pieces, numbers) = match json.filter(|it: &Value| it.is_array() || it.is_object()) {
            Some(json) => from_json(&json)
                .ok_or_else(|| Fault::new("this JSON lists no log-probabilities", FORMS))?,
            None => from_text(line)?,
        };
        if let Some(number) = numbers.iter().find(|it| it.is_nan() || **it > 1e-3) {
            let problem = format!("{number} is no log-probability, which is 0 or less");
            return Err(Fault::new(problem, "take the logarithm of a probability"));
        }
        let fits = |pieces: &Vec<String>| (0..=1).any(|end| pieces.len() + end == numbers.len());
        let words = |form| {
            let words = Segment::new(mt, form);
            Vec::from_iter(words.tokens().iter().map(|it| it.text.to_owned()))
        };
        let (what, choices) = match pieces {
            Some(pieces) => ("pieces", vec![pieces]),
            None => ("words", vec![words(Form::Tokenized), words(Form::Raw)]),
        };
        let Some(pieces) = choices.iter().find(|it| fits(it)) else {
            let (found, wanted) = (numbers.len(), choices[0].len());
            let problem = format!("{found} log-probabilities for {wanted} {what}");
            return Err(Fault::new(problem, FORMS));
        };
        let pieces = pieces.iter().map(String::as_str).chain([END]);
        let scores = numbers.iter().map(|&it| PieceScore::new(it, 0.0, 0.0));
        Self::align(pieces.zip(scores), mt).map(Some)
    }

    /// Finds the place in `mt` of each piece, whatever marks its subwords, and despite another
    /// letter case, spacing or a few letters. A last piece such as `</s>` is the end.
    pub fn align<'a>(
        pieces: impl IntoIterator<Item = (&'a str, PieceScore)>,
        mt: &str,
    ) -> Result<Self, Fault> {
        let mut pieces = Vec::from_iter(pieces);
        let end = pieces.pop_if(|(text, _)| {
            let is_mark = text.starts_with('<') && text.ends_with('>');
            *text == END || (is_mark && !mt.trim_end().ends_with(*text))
        });
        let (places, own): (Vec<Range<usize>>, Vec<char>) = letters(mt).unzip();
        let (mut owners, mut theirs) = (Vec::new(), Vec::new());
        for (index, (text, _)) in pieces.iter().enumerate() {
            theirs.extend(letters(&unmarked(text, mt)).map(|(_, letter)| letter));
            owners.resize(theirs.len(), index);
        }
        let matches = matching(&theirs, &own);
        if 2 * matches.len() < own.len().max(theirs.len()) {
            let problem = format!("the scored pieces do not spell the MT {}", quote(mt));
            return Err(Fault::new(problem, "check that the lines are in step"));
        }
        let mut spans: Vec<Option<Range<usize>>> = vec![None; pieces.len()];
        for (their, own) in matches {
            let place = &places[own];
            spans[owners[their]].get_or_insert(place.clone()).end = place.end;
        }
        // A piece that spells nothing, such as a lone space, belongs to the letter after it.
        let mut done = 0;
        let placed = spans.into_iter().zip(&pieces).filter_map(|(span, piece)| {
            let next = places.partition_point(|place| place.start < done);
            let span = span.or_else(|| places.get(next).or(places.last()).cloned())?;
            done = span.end;
            Some((span, piece.1))
        });
        Ok(Self {
            pieces: placed.collect(),
            end: end.map(|(_, score)| score),
        })
    }

    /// For each word of the MT, the pieces that spell any of it.
    pub fn by_word(&self, mt: &Segment) -> Vec<Vec<PieceScore>> {
        let (tokens, mut words) = (mt.tokens(), vec![Vec::new(); mt.len()]);
        for (span, score) in &self.pieces {
            let first = tokens.partition_point(|token| token.span().end <= span.start);
            let end = tokens.partition_point(|token| token.start < span.end);
            (first..end).for_each(|word| words[word].push(*score));
        }
        words
    }

    /// The score of stopping after the last word, if it was given.
    pub fn end(&self) -> Option<PieceScore> {
        self.end
    }

    /// As a line that [`parse`](Self::parse) reads for the same MT.
    pub fn to_line(&self, mt: &str) -> String {
        let text = |span: &Range<usize>| mt.get(span.clone()).unwrap_or_default();
        let pieces = self.pieces.iter().map(|(span, score)| (text(span), score));
        let all = pieces.chain(self.end.iter().map(|score| (END, score)));
        Value::from_iter(all.map(|(text, score)| json!([text, score.logprob]))).to_string()
    }
}

/// The pieces, if the line has any, and the numbers.
type Listed = (Option<Vec<String>>, Vec<f32>);

/// Numbers, perhaps after pieces and a tab or Marian's `||| WordScores=`.
fn from_text(line: &str) -> Result<Listed, Fault> {
    let (pieces, numbers) = match line.split_once("||| WordScores=") {
        Some((pieces, rest)) => (pieces.split("|||").next(), rest.split("|||").next()),
        None => match line.rsplit_once('\t') {
            Some((pieces, numbers)) => (pieces.rsplit('\t').next(), Some(numbers)),
            None => (None, Some(line)),
        },
    };
    let number = |text: &str| {
        let wrong = |_| Fault::new(format!("{} is not a number", quote(text)), FORMS);
        text.parse().map_err(wrong)
    };
    let numbers = numbers.unwrap_or_default().split_whitespace().map(number);
    let pieces = pieces.map(|it| it.split_whitespace().map(str::to_owned).collect());
    Ok((pieces, numbers.collect::<Result<_, _>>()?))
}

/// A list of numbers or of `[piece, number]`, or the `logprobs` of OpenAI's two APIs.
fn from_json(json: &Value) -> Option<Listed> {
    let number = |it: &Value| Some(it.as_f64()? as f32);
    let text = |it: &Value| Some(it.as_str()?.to_owned());
    if let (Some(tokens), Some(numbers)) = (json.get("tokens"), json.get("token_logprobs")) {
        let tokens = tokens.as_array()?.iter().map(text).collect::<Option<_>>()?;
        let numbers = numbers.as_array()?.iter().map(number);
        return Some((Some(tokens), numbers.collect::<Option<_>>()?));
    }
    let list = json.get("content").unwrap_or(json).as_array()?;
    if let Some(numbers) = list.iter().map(number).collect() {
        return Some((None, numbers));
    }
    let entry = |it: &Value| {
        let (token, logprob) = (it.get("token"), it.get("logprob"));
        Some((text(token.or(it.get(0))?)?, number(logprob.or(it.get(1))?)?))
    };
    let (tokens, numbers) = list.iter().map(entry).collect::<Option<_>>()?;
    Some((Some(tokens), numbers))
}

/// Without the marks of BPE, WordPiece and SentencePiece, and without Moses' escapes.
fn unmarked(piece: &str, mt: &str) -> String {
    let piece = piece.strip_suffix("@@").unwrap_or(piece);
    let mut piece = piece.strip_prefix("##").unwrap_or(piece).to_owned();
    piece.retain(|letter| letter != '▁' && letter != 'Ġ');
    for (escape, letter) in ESCAPES {
        if piece.contains(escape) && !mt.contains(escape) {
            piece = piece.replace(escape, letter);
        }
    }
    piece
}

/// The bytes and the lower case of all but white space.
fn letters(text: &str) -> impl Iterator<Item = (Range<usize>, char)> {
    let visible = text.char_indices().filter(|(_, it)| !it.is_whitespace());
    visible.map(|(at, it)| {
        (
            at..at + it.len_utf8(),
            it.to_lowercase().next().unwrap_or(it),
        )
    })
}

/// The places of a longest common subsequence; none if that would take too long.
fn matching(a: &[char], b: &[char]) -> Vec<(usize, usize)> {
    if a != b && a.len().max(b.len()) > MOST_LETTERS {
        return Vec::new();
    }
    let runs = capture_diff_slices(Algorithm::Myers, a, b).into_iter();
    let runs = runs.filter(|run| matches!(run, DiffOp::Equal { .. }));
    runs.flat_map(|run| run.old_range().zip(run.new_range()))
        .collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const MT: &str = "Die E-Mail & mehr.";

    fn sums(line: &str, mt: &str) -> (Vec<f32>, Option<f32>) {
        let logprobs = Logprobs::parse(line, mt).unwrap().unwrap();
        let words = logprobs.by_word(&Segment::new(mt, Form::Tokenized));
        let sum = |pieces: &Vec<PieceScore>| pieces.iter().map(|it| it.logprob).sum();
        let end = logprobs.end().map(|it| it.logprob);
        (words.iter().map(sum).collect(), end)
    }

    #[test]
    fn the_forms_of_every_engine_give_the_same_words() {
        let lines = [
            "-1 -6 -4 -3 -9",
            "[-1, -6, -4, -3, -9]",
            "die E @-@ Ma@@ il &amp; mehr .\t-1 -1 -1 -2 -2 -4 -1 -2 -9",
            "H-0\t-0.5\tDie E-Mail & mehr.\t-1 -6 -4 -3 -9",
            "▁Die ▁ E -Mail ▁& ▁mehr. ||| WordScores= -1 -1 -2 -3 -4 -3 -9 ||| -0.7",
            r#"[["Die", -1], [" E-Mail", -6], [" &", -4], [" mehr.", -3], ["<|im_end|>", -9]]"#,
            r#"{"tokens": ["Die", "ĠE-Mail", "Ġ&", "Ġmehr."], "token_logprobs": [-1, -6, -4, -3, -9]}"#,
            r#"{"content": [{"token": "Die", "logprob": -1}, {"token": " E-Mail", "logprob": -6},
               {"token": " &", "logprob": -4}, {"token": " mehr.", "logprob": -3},
               {"token": "</s>", "logprob": -9}]}"#,
        ];
        for line in lines {
            let expected = (vec![-1.0, -6.0, -4.0, -3.0], Some(-9.0));
            assert_eq!(sums(line, MT), expected, "{line}");
        }
        assert_eq!(sums("-1 -2", "a <b>"), (vec![-1.0, -2.0], None));
        assert_eq!(Logprobs::parse(" ", MT), Ok(None));
    }

    #[test]
    fn a_line_that_does_not_fit_its_mt_is_refused() {
        for (line, problem) in [
            ("-1 -2", "2 log-probabilities for 4 words"),
            ("0.9 0.8 0.7 0.6", "0.9 is no log-probability"),
            ("-1 NaN -1 -1", "NaN is no log-probability"),
            ("-1,5 -2 -3 -4", "is not a number"),
            ("ganz was anderes\t-1 -2 -3", "do not spell the MT"),
            (r#"{"scores": []}"#, "lists no log-probabilities"),
        ] {
            let found = Logprobs::parse(line, MT).unwrap_err().problem;
            assert!(found.contains(problem), "{found}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: prop::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]

        #[test]
        fn however_an_mt_is_cut_each_word_gets_a_piece(
            pieces in prop::collection::vec(" ?[aÄß文😀.]{1,3}", 1..20),
        ) {
            let mt = pieces.concat();
            let scored = pieces.iter().map(|it| (it.as_str(), PieceScore::new(-1.0, 0.0, 0.0)));
            let logprobs = Logprobs::align(scored, &mt).unwrap();
            for form in [Form::Raw, Form::Tokenized] {
                let words = logprobs.by_word(&Segment::new(&mt, form));
                prop_assert!(words.iter().all(|pieces| !pieces.is_empty()));
            }
            prop_assert_eq!(Logprobs::parse(&logprobs.to_line(&mt), &mt), Ok(Some(logprobs)));
        }
    }
}
