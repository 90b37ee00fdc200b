//! The one line reader.

use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};

use postedit_files::Decoded;

use crate::{Encoding, Error, Fault, MAX_LINE_BYTES, Result};

/// Streams the lines of a text file as people have it: gzipped or not, UTF-8 or UTF-16, with or
/// without a byte-order mark, CRLF or a last newline.
///
/// Only a line feed ends a line. A lone carriage return, a form feed or U+2028 is part of the
/// text, so that parallel files stay parallel. As an iterator it ends after its first error.
///
/// ```no_run
/// # use postedit_corpus::{Encoding, Lines};
/// let mut lines = Lines::open("phrase-table.gz", Encoding::default())?;
/// while let Some(line) = lines.next_line()? {
///     println!("{line}");
/// }
/// # Ok::<(), postedit_corpus::Error>(())
/// ```
pub struct Lines {
    input: Decoded,
    path: PathBuf,
    buffer: Vec<u8>,
    number: u64,
    finished: bool,
    /// Whether the user has no way to name another encoding for it.
    is_always_utf8: bool,
}

impl Lines {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: impl AsRef<Path>, encoding: Encoding) -> Result<Self> {
        let path = path.as_ref();
        Ok(Self::new(Decoded::open(path, encoding)?, path))
    }

    /// Opens a file for which no flag or key names an encoding, such as a model's.
    pub fn open_utf8(path: impl AsRef<Path>) -> Result<Self> {
        let mut lines = Self::open(path, Encoding::default())?;
        lines.is_always_utf8 = true;
        Ok(lines)
    }

    /// Reads from anything else, such as another program's output. Errors call it `name`.
    pub fn from_reader(
        reader: impl Read + Send + 'static,
        name: impl AsRef<Path>,
        encoding: Encoding,
    ) -> Result<Self> {
        let name = name.as_ref();
        let input = Decoded::new(Box::new(reader), name, encoding)?;
        Ok(Self::new(input, name))
    }

    pub(crate) fn new(input: Decoded, path: &Path) -> Self {
        Self {
            input,
            path: path.to_owned(),
            buffer: Vec::new(),
            number: 0,
            finished: false,
            is_always_utf8: false,
        }
    }

    /// The next line without its ending. Unlike the iterator, this allocates nothing.
    pub fn next_line(&mut self) -> Result<Option<&str>> {
        if self.finished {
            return Ok(None);
        }
        // Until the line has proved good.
        self.finished = true;
        self.buffer.clear();
        let mut limited = self.input.text.by_ref().take(MAX_LINE_BYTES as u64 + 3);
        let read = limited.read_until(b'\n', &mut self.buffer);
        let read = read.map_err(|cause| Error::read(&self.path, cause))?;
        if read == 0 {
            return Ok(None);
        }
        self.number += 1;
        let line = decode_line(&self.buffer, self.number, self.input.encoding);
        let line = line.map_err(|mut fault| {
            if self.is_always_utf8 && str::from_utf8(&self.buffer).is_err() {
                fault.help = "convert it to UTF-8, as with `iconv -f latin1 -t utf-8`".into();
            }
            fault.at(&self.path, self.number)
        })?;
        self.finished = !self.buffer.ends_with(b"\n");
        Ok(Some(line))
    }

    /// The number of the line last read, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The file's path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Places a fault on the line last read.
    pub fn error(&self, fault: Fault) -> Error {
        fault.at(&self.path, self.number)
    }

    /// The first bytes that are still to be read, if they can be.
    pub(crate) fn head(&mut self) -> &[u8] {
        self.input.text.fill_buf().unwrap_or_default()
    }

    /// The rest as one text, with a line feed after each line. The limit is 16 MiB.
    pub fn into_text(mut self) -> Result<String> {
        let mut text = String::new();
        while let Some(line) = self.next_line()? {
            text.push_str(line);
            text.push('\n');
            if text.len() > 16 << 20 {
                let problem = "the file is larger than the limit of 16 MiB";
                return Err(
                    Fault::new(problem, "check that it is the right one").in_file(self.path)
                );
            }
        }
        Ok(text)
    }

    pub(crate) fn into_input(self) -> Decoded {
        self.input
    }

    pub(crate) fn is_plain_utf8(&self) -> bool {
        self.input.encoding == Encoding::default() && !self.input.is_marked
    }

    /// Reads to the end, and gives the number of lines in the whole file.
    pub(crate) fn total(&mut self) -> Result<u64> {
        while self.next_line()?.is_some() {}
        Ok(self.number)
    }
}

impl Iterator for Lines {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        let line = self.next_line();
        line.map(|line| line.map(str::to_owned)).transpose()
    }
}

fn decode_line(bytes: &[u8], number: u64, encoding: Encoding) -> Result<&str, Fault> {
    let ended = bytes.ends_with(b"\n");
    // Taken as one line, a file from classic Mac OS would be misread in silence.
    if number == 1 && !ended && bytes.iter().filter(|&&b| b == b'\r').count() > 1 {
        return Err(Fault::new(
            "the lines end in carriage returns alone",
            "save the file with Unix (LF) or Windows (CRLF) line endings",
        ));
    }
    let kept = bytes.iter().rposition(|b| !matches!(b, b'\r' | b'\n'));
    let line = &bytes[..kept.map_or(0, |last| last + 1)];
    if line.len() > MAX_LINE_BYTES || (!ended && bytes.len() > MAX_LINE_BYTES + 2) {
        return Err(Fault::new(
            "the line is longer than the limit of 1 MiB",
            "put one segment on each line",
        ));
    }
    if line.contains(&0) {
        return Err(Fault::new(
            "the line holds a zero byte, which is not text",
            "check that this is the right file; for UTF-16, use `--encoding utf-16le`",
        ));
    }
    str::from_utf8(line).map_err(|bad| encoding.misfit(Some(&line[..bad.valid_up_to()])))
}

/// A whole small file, such as a config, read as [`Lines`] reads it and with a line feed after
/// each line. The limit is 16 MiB.
pub fn read_text(path: impl AsRef<Path>, encoding: Encoding) -> Result<String> {
    Lines::open(path, encoding)?.into_text()
}
