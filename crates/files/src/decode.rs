//! From a file's bytes to UTF-8: compression, byte-order marks and encodings.

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;
use std::str::FromStr;

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;
use serde::{Deserialize, Serialize};

use crate::error::quote;
use crate::{Error, Fault, Result};

/// The longest line that is read: 1 MiB of UTF-8.
pub const MAX_LINE_BYTES: usize = 1 << 20;

const BUFFER: usize = 64 * 1024;

/// The encoding of files that do not mark their own. The default is UTF-8.
///
/// It is parsed from any [WHATWG label](https://encoding.spec.whatwg.org/#names-and-labels), such
/// as `windows-1252`, `latin2`, `shift_jis` or `gbk`. A byte-order mark wins over it, and so does
/// text that is plainly UTF-8, so one name serves a corpus of which only some files are old.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Default for Encoding {
    fn default() -> Self {
        Self(UTF_8)
    }
}

impl FromStr for Encoding {
    type Err = Fault;

    fn from_str(name: &str) -> Result<Self, Fault> {
        let name = name.trim().to_ascii_lowercase();
        // Python's and Windows' names for encodings that the standard knows by others.
        let label = match name.replace(['-', '_'], "").as_str() {
            "utf8sig" => "utf-8",
            "utf16" | "utf16le" => "utf-16le",
            "utf16be" => "utf-16be",
            "latin1" => "latin1",
            "macroman" => "macintosh",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            _ => &name,
        };
        let known = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        known.map(Self).ok_or_else(|| {
            Fault::new(
                format!("{} is not a known encoding", quote(&name)),
                "use a name such as utf-8, windows-1252, iso-8859-2, koi8-r, shift_jis or gbk",
            )
        })
    }
}

impl TryFrom<String> for Encoding {
    type Error = Fault;

    fn try_from(name: String) -> Result<Self, Fault> {
        name.parse()
    }
}

impl From<Encoding> for String {
    fn from(encoding: Encoding) -> Self {
        encoding.to_string()
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name())
    }
}

/// A file as UTF-8 with no byte-order mark. Bytes that were illegal in the file's encoding are
/// illegal here too, so that whoever counts lines can say where they are.
#[doc(hidden)]
pub struct Decoded {
    pub text: Box<dyn BufRead + Send>,
    pub encoding: Encoding,
    /// Whether the file began with a byte-order mark.
    pub is_marked: bool,
}

type Bytes = Box<dyn Read + Send>;

impl Decoded {
    #[doc(hidden)]
    pub fn open(path: &Path, named: Encoding) -> Result<Self> {
        let bytes: Bytes = if path == Path::new("-") {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path).map_err(|cause| Error::read(path, cause))?)
        };
        Self::new(bytes, path, named)
    }

    #[doc(hidden)]
    pub fn new(mut bytes: Bytes, path: &Path, named: Encoding) -> Result<Self> {
        let failed = |cause| Error::read(path, cause);
        let mut head = read_head(&mut bytes).map_err(failed)?;
        if head.starts_with(b"\x1f\x8b") {
            bytes = Box::new(MultiGzDecoder::new(Cursor::new(head).chain(bytes)));
            head = read_head(&mut bytes).map_err(failed)?;
        }
        refuse_other_formats(&head).map_err(|fault| fault.in_file(path))?;
        let (encoding, mark) =
            encoding_rs::Encoding::for_bom(&head).unwrap_or_else(|| (unmarked(&head, named), 0));
        head.drain(..mark);
        let bytes = BufReader::with_capacity(BUFFER, Cursor::new(head).chain(bytes));
        let text: Box<dyn BufRead + Send> = if encoding == UTF_8 {
            Box::new(bytes)
        } else {
            let transcoder = Transcoder {
                bytes,
                decoder: Some(encoding.new_decoder_without_bom_handling()),
            };
            Box::new(BufReader::with_capacity(BUFFER, transcoder))
        };
        let encoding = Encoding(encoding);
        Ok(Self {
            text,
            encoding,
            is_marked: mark > 0,
        })
    }
}

impl Encoding {
    #[doc(hidden)]
    pub fn is_unicode(self) -> bool {
        self.0.output_encoding() == UTF_8
    }

    #[doc(hidden)]
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        let units = text.encode_utf16();
        match self.0 {
            e if e == UTF_16LE => units.flat_map(u16::to_le_bytes).collect(),
            e if e == UTF_16BE => units.flat_map(u16::to_be_bytes).collect(),
            other => other.encode(text).0,
        }
    }

    #[doc(hidden)]
    pub fn can_hold(self, text: &str) -> bool {
        self.is_unicode() || !self.0.encode(text).2
    }

    /// The fault of a line that is not in this encoding, after the `valid` start that is.
    #[doc(hidden)]
    pub fn misfit(self, valid: Option<&[u8]>) -> Fault {
        let column = valid.map(|valid| String::from_utf8_lossy(valid).chars().count() + 1);
        let place = column.map(|column| format!(" at character {column}"));
        Fault::new(
            format!("the text is not valid {self}{}", place.unwrap_or_default()),
            "save the file as UTF-8, or name its encoding, as in `--encoding windows-1252`",
        )
    }
}

/// Enough of the start to recognise a file by, without waiting for a pipe's second line.
fn read_head(bytes: &mut Bytes) -> io::Result<Vec<u8>> {
    let mut head = vec![0; BUFFER];
    let mut filled = 0;
    while filled < 8 && !head[..filled].contains(&b'\n') {
        match bytes.read(&mut head[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    head.truncate(filled);
    Ok(head)
}

fn refuse_other_formats(head: &[u8]) -> Result<(), Fault> {
    const UNPACK: &str = "unpack it first; only gzip is read directly";
    const EXPORT: &str = "unpack it, or save the sheet as CSV UTF-8";
    const RECODE: &str = "save it as UTF-8";
    let (what, help) = match head {
        [b'P', b'K', 3, 4, ..] => ("a zip archive or an Office document", EXPORT),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => ("an Office document", "save it as text or CSV UTF-8"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => ("compressed with xz", UNPACK),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => ("compressed with zstd", UNPACK),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => ("compressed with bzip2", UNPACK),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => ("UTF-32", RECODE),
        _ => return Ok(()),
    };
    Err(Fault::new(format!("the file is {what}"), help))
}

fn unmarked(head: &[u8], named: Encoding) -> &'static encoding_rs::Encoding {
    if named.0 == UTF_16LE || named.0 == UTF_16BE {
        return named.0;
    }
    // No text has zero bytes, but the spaces and line ends of UTF-16 do, always on one side.
    let zeros = |side| {
        head.iter()
            .skip(side)
            .step_by(2)
            .filter(|&&b| b == 0)
            .count()
    };
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) * 20 > head.len() && even.min(odd) * 4 < even.max(odd) {
        return if odd > even { UTF_16LE } else { UTF_16BE };
    }
    let named = declared(head).or_else(|| charset(head)).unwrap_or(named);
    let is_utf8 = str::from_utf8(head).map_or_else(|cut| cut.error_len().is_none(), |_| true);
    // A few characters of a two-byte encoding can pass for UTF-8 by chance.
    let needed = if named.0.is_single_byte() { 2 } else { 24 };
    if is_utf8 && head.iter().filter(|b| !b.is_ascii()).count() >= needed {
        UTF_8
    } else {
        named.0
    }
}

/// The legacy encoding that an XML declaration names.
fn declared(head: &[u8]) -> Option<Encoding> {
    let declaration = head.strip_prefix(b"<?xml")?.split(|&b| b == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let encoding: Encoding = rest.split(['"', '\'']).nth(1)?.parse().ok()?;
    (!encoding.is_unicode()).then_some(encoding)
}

/// The legacy encoding that the header of a gettext catalogue names.
fn charset(head: &[u8]) -> Option<Encoding> {
    let lines = head.split(|&b| b == b'\n').map(<[u8]>::trim_ascii);
    let mut lines = lines.skip_while(|line| line.is_empty() || line.starts_with(b"#"));
    lines.next().filter(|line| line == b"msgid \"\"")?;
    let mut header =
        lines.take_while(|line| line.starts_with(b"\"") || line.starts_with(b"msgstr"));
    let name = header.find_map(|line| Some(str::from_utf8(line).ok()?.split_once("charset=")?.1));
    // The standard would take ASCII for windows-1252.
    let name = name.filter(|name| !name.to_ascii_lowercase().contains("ascii"))?;
    let encoding: Encoding = name.split(['\\', '"', ';']).next()?.parse().ok()?;
    (!encoding.is_unicode()).then_some(encoding)
}

struct Transcoder<R> {
    bytes: R,
    /// `None` after the end of the input.
    decoder: Option<encoding_rs::Decoder>,
}

impl<R: BufRead> Read for Transcoder<R> {
    /// Only ever called by a `BufReader`, with room for many characters.
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let input = self.bytes.fill_buf()?;
            let last = input.is_empty();
            let room = out.len() - 1;
            let (result, read, mut written) =
                decoder.decode_to_utf8_without_replacement(input, &mut out[..room], last);
            self.bytes.consume(read);
            match result {
                DecoderResult::Malformed(..) => {
                    out[written] = 0xff;
                    written += 1;
                }
                DecoderResult::InputEmpty if last => self.decoder = None,
                _ => {}
            }
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}

/// Whether a file can be read a second time, as pipes and terminals cannot.
#[doc(hidden)]
pub fn is_repeatable(path: &Path) -> bool {
    let is_stream = path == Path::new("-") || path == Path::new("/dev/stdin");
    // A missing file or a folder counts, so that checking it reports it.
    let is_stored = |meta: std::fs::Metadata| meta.is_file() || meta.is_dir();
    !is_stream && !path.starts_with("/dev/fd") && path.metadata().map_or(true, is_stored)
}
