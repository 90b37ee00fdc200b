//! Writing TMX 1.4.

use postedit_files::{Fault, Output, Result, quote};
use quick_xml::escape::escape;

/// Writes translation units. Inline tags stay the text that models see, so that reading the file
/// gives the same segments again.
#[must_use = "the file appears only on `finish`"]
pub struct TmxWriter {
    output: Output,
    languages: [String; 2],
}

impl TmxWriter {
    /// Takes the codes of the source's language and the target's.
    pub fn new(mut output: Output, languages: [String; 2]) -> Result<Self> {
        let (version, source) = (env!("CARGO_PKG_VERSION"), escape(&languages[0]));
        output.line(format_args!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<tmx version=\"1.4\">\n\
             <header creationtool=\"Postedit\" creationtoolversion=\"{version}\" segtype=\"sentence\" \
             o-tmf=\"Postedit\" adminlang=\"en\" srclang=\"{source}\" datatype=\"plaintext\"/>\n<body>"
        ))?;
        Ok(Self { output, languages })
    }

    /// Adds a source and its translation; a blank side is left out. `date` is in RFC 3339, in UTC.
    pub fn unit(&mut self, texts: [&str; 2], doc: Option<&str>, date: Option<&str>) -> Result<()> {
        let is_illegal = |c| matches!(c, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}');
        if let Some(text) = texts
            .into_iter()
            .chain(doc)
            .find(|it| it.contains(is_illegal))
        {
            let problem = format!("XML cannot hold a control character of {}", quote(text));
            let fault = Fault::new(problem, "write JSON Lines, or forget that entry");
            return Err(fault.in_file("the memory"));
        }
        // A reader would turn a bare carriage return into a line feed.
        let escaped = |text: &str| escape(text).replace('\r', "&#13;");
        let sides = self
            .languages
            .iter()
            .zip(texts)
            .filter(|it| !it.1.trim().is_empty());
        let sides = String::from_iter(sides.map(|(code, text)| {
            format!(
                "\n  <tuv xml:lang=\"{}\"><seg>{}</seg></tuv>",
                escape(code),
                escaped(text)
            )
        }));
        if sides.is_empty() {
            return Ok(());
        }
        let date = date.map(|it| format!(" creationdate=\"{}\"", it.replace(['-', ':'], "")));
        let doc = doc.map(|it| format!("\n  <prop type=\"x-document\">{}</prop>", escaped(it)));
        let [date, doc] = [date, doc].map(Option::unwrap_or_default);
        self.output
            .line(format_args!("<tu{date}>{doc}{sides}\n</tu>"))
    }

    /// Ends the file.
    pub fn finish(mut self) -> Result<()> {
        self.output.line("</body>\n</tmx>")?;
        self.output.finish()
    }
}
