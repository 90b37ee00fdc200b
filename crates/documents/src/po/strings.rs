//! PO's strings, which are C's.

use postedit_files::Fault;

const ESCAPES: [(char, char); 9] = [
    ('\\', '\\'),
    ('"', '"'),
    ('n', '\n'),
    ('t', '\t'),
    ('r', '\r'),
    ('a', '\x07'),
    ('b', '\x08'),
    ('f', '\x0c'),
    ('v', '\x0b'),
];
/// Gettext's own tools wrap lines at this many columns.
const WIDTH: usize = 79;

/// The text of the strings on one line.
pub(super) fn read(line: &str) -> Result<String, Fault> {
    let broken = |problem: &str| {
        let help = r#"put each line in quotation marks, and within them write \" and \\"#;
        Fault::new(problem, help)
    };
    let (mut bytes, mut is_open, mut letters) = (Vec::new(), false, line.chars());
    while let Some(mut letter) = letters.next() {
        match letter {
            '"' => {
                is_open = !is_open;
                continue;
            }
            '#' if !is_open => break,
            ' ' | '\t' if !is_open => continue,
            _ if !is_open => return Err(broken("there is text outside the quotation marks")),
            '\\' => {
                if let Some((byte, rest)) = numbered(letters.as_str()) {
                    bytes.push(byte);
                    letters = rest.chars();
                    continue;
                }
                let name = letters.next();
                let known = ESCAPES.iter().find(|it| Some(it.0) == name);
                letter = known
                    .ok_or_else(|| broken("the string has an unknown escape"))?
                    .1;
            }
            _ => {}
        }
        bytes.extend(letter.encode_utf8(&mut [0; 4]).bytes());
    }
    if is_open {
        return Err(broken("the string is not closed"));
    }
    String::from_utf8(bytes).map_err(|_| {
        Fault::new(
            "the string's numbered bytes are not UTF-8",
            "write the characters themselves",
        )
    })
}

/// The byte that is given in octal or hexadecimal after a backslash, and what follows it.
fn numbered(text: &str) -> Option<(u8, &str)> {
    let (digits, radix, most) = text
        .strip_prefix('x')
        .map_or((text, 8, 3), |it| (it, 16, 2));
    let length = digits
        .chars()
        .take(most)
        .take_while(|it| it.is_digit(radix))
        .count();
    let (number, rest) = digits.split_at(length);
    Some((u8::from_str_radix(number, radix).ok()?, rest))
}

/// The lines of a keyword and its text, without their endings.
pub(super) fn write(keyword: &str, text: &str) -> Vec<String> {
    let escaped = |text: &str| {
        let mut escaped = String::new();
        for letter in text.chars() {
            match ESCAPES.iter().find(|it| it.1 == letter) {
                Some((name, _)) => escaped.extend(['\\', *name]),
                None => escaped.push(letter),
            }
        }
        escaped
    };
    let whole = format!("{keyword} \"{}\"", escaped(text));
    if whole.chars().count() <= WIDTH && text.split_inclusive('\n').count() <= 1 {
        return vec![whole];
    }
    let mut lines = vec![format!("{keyword} \"\"")];
    for part in text.split_inclusive('\n') {
        let mut line = String::new();
        for word in escaped(part).split_inclusive(' ') {
            if !line.is_empty() && line.chars().count() + word.chars().count() + 2 > WIDTH {
                lines.push(format!("\"{}\"", std::mem::take(&mut line)));
            }
            line += word;
        }
        lines.push(format!("\"{line}\""));
    }
    lines
}
