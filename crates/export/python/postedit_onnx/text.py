"""Splitting a line into words. See PORTING.md."""

import re
from collections.abc import Iterator
from itertools import chain, pairwise
from unicodedata import category, normalize

# These words take the place of those from start to end.
Edit = tuple[int, int, list[str]]

UNSPACED = (
    "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u2e80-\u312f\u3190-\u9fff"
    "\uf900-\ufaff\uff00-\uff9f\U00020000-\U0003ffff"
)
LETTER = rf"(?:[^\W_{UNSPACED}]|[\xad\u2060])"
NAME = "[A-Za-z0-9_]"
CLITIC = rf"(?i:s|t|re|ve|ll|d|m)(?!{LETTER}|['’])"
ELISION = "(?i:[cdjlmnst]|(?:jus|lors|puis)?qu|un|[d]?all|[dn]ell|sull|que(?:st|ll))"
FIELD = rf"(?:{LETTER}|[_.,:!$\#-])"
BRACES = rf"(?:\{{{{2,3}}(?:{FIELD}|[ |/])*\}}{{2,3}}|\{{{FIELD}*\}})"
IN_URL = rf"(?:[!\#-'*-;=?-Z\\^-z|~]|{LETTER}|(?<=[/=\#{UNSPACED}])\w)"
TOKEN = re.compile(
    rf"""
      (?P<tag> </?{NAME}[-A-Za-z0-9_:.]*
               (?: [\s/]* | (?=[^<>]*=) (?:[^<>"']|"[^"<]*"|'[^'<]*')* ) >
        | <(?:{NAME}|\^){{1,4}}\}} | \{{(?:{NAME}|\^){{1,4}}> )
    | (?P<escape> \\ (?![a-z]{{3,}}\{{) [nrt] )
    | (?P<placeholder> <\?> | [%$]?{BRACES} | &[A-Za-z0-9\#]{{2,}};
        | (?<![0-9])% (?: {NAME}{{3,}}% | [A-Z_]{{3}}{NAME}* | [sd] )
        | % (?:\({NAME}*\))? [-0-9$+\#.*]* \#@{NAME}*@
        | % (?:\({NAME}*\))? [-0-9$+\#.*]* [lhz]{{0,2}} [sdiufFeEgGxXocpSr@] (?!{LETTER})
        | %[0-9]+(?!{NAME}) | \$\({NAME}+\) | \$[A-Za-z_](?:{NAME}|\$)* )
    | (?P<url> (?i:[a-z0-9]{{2,16}}://|www\.|mailto:)
               (?: {IN_URL} | [(\[{{]{IN_URL}*[)\]}}] )+ (?<![.,;:!?'])
        | {NAME}[-A-Za-z0-9_.+]{{0,64}}@(?:{LETTER}|-)+(?:\.(?:{LETTER}|-)+)+ )
    | [０-９]+ | [ァ-ヺー-ヾｦ-ﾟ]+
    | (?:^|(?<={LETTER})|(?<=[\s.])) ['’]{CLITIC}
    | {ELISION}['’](?={LETTER})(?!{CLITIC})
    | (?P<word> (?: {LETTER} | (?:[-‐‑]|(?<![^\s(*/\\„])\.)(?={LETTER}) )
        (?: {LETTER} | [._·](?={LETTER}) | (?<=\d)(?:,(?=\d)|:(?=[\dA-Z]))
            | ['’](?={LETTER})(?!{CLITIC}) | [-‐‑](?!-) )* )
    | \.+ | -+ | \S
    """,
    re.VERBOSE,
)
ABBREVIATION = re.compile(
    r"(?:[^\W\d_]\w?\.)+[^\W\d_]\w?|abb|abs|approx|bros|bspw|bzgl|bzw|ca|capt|cf|chr|col|corp|dr"
    r"|etc|evtl|ff|gen|ggf|hr|inc|inkl|jh|jr|lt|ltd|mio|mlle|mme|mr|mrd|mrs|nr|pp|prof|rev|sgt"
    r"|sr|sra|st|usw|vgl|vol|vs|zzgl",
    re.IGNORECASE,
)
# The start of a word, up to a backslash that is a step of a path and no escape.
PATH = re.compile(r"(?<![^\W_])[A-Z]:\\|\\[^nrt]")
PROTECTED = ("tag", "placeholder", "url")


class Attached(str):
    """A word that follows the one before it without a space."""


class Line:
    def __init__(self, text: str, is_raw: bool) -> None:
        self.text, self.is_raw = text, is_raw
        if is_raw:
            self.spans = [(start, end) for start, end, _ in scan(text)]
        else:
            self.spans = [match.span() for match in re.finditer(r"\S+", text)]
        self.tokens = [text[start:end] for start, end in self.spans]
        self.words = [re.sub(r"\s", "␣", normalize("NFC", it)) for it in self.tokens]
        # The white space before each token, and after the last.
        edges = [0, *chain.from_iterable(self.spans), len(text)]
        self.gaps = [text[a:b] for a, b in zip(edges[::2], edges[1::2])]
        for at in range(1, len(self.words)):
            if not self.gaps[at]:
                self.words[at] = Attached(self.words[at])


def scan(text: str) -> Iterator[tuple[int, int, str]]:
    """The start, the end and the kind of each token of raw text."""
    # The rules see one character for each that a reader sees.
    starts = [
        at for at in range(len(text)) if not at or not extends(text[at - 1], text[at])
    ]
    starts.append(len(text))
    seen = "".join(normalize("NFC", text[a:b])[0] for a, b in pairwise(starts))
    end = 0
    while match := TOKEN.search(seen, end):
        end, letters = match.end(), list(filter(str.isalnum, match[0]))
        if match["word"] and keeps_stop(match[0], seen[end : end + 80]):
            end += 1
        if match["escape"]:
            word = re.split(r"\s", seen[max(0, end - 82) : end])[-1]
            end -= bool(PATH.search(word))
            is_whole = end == match.end()
            yield (
                starts[match.start()],
                starts[end],
                "placeholder" if is_whole else "punctuation",
            )
            continue
        plain = "number" if all(map(str.isnumeric, letters)) else "word"
        protected = (name for name in PROTECTED if match[name])
        found = next(protected, plain if letters else "punctuation")
        yield starts[match.start()], starts[end], found


def extends(before: str, c: str) -> bool:
    is_mark = category(c)[0] == "M" or c in "\u200c\u200d🏻🏼🏽🏾🏿"
    return not before.isspace() and (
        is_mark or (before == "\u200d" and category(c) == "So")
    )


def keeps_stop(word: str, after: str) -> bool:
    if not re.match(r"\.(?!\.)", after):
        return False
    goes_on = re.match(r"\.\s+([^\s,;:])", after)
    is_short = re.fullmatch(r"[^\W\d_]|[0-9]{1,2}", word)
    return bool(
        ABBREVIATION.fullmatch(word)
        or re.match(r"\.[,;:]", after)
        or (goes_on and (is_short or goes_on[1].islower()))
    )


def kind(word: str) -> str:
    """Of a token in either form of text: one that holds something protected counts as that."""
    kinds = [found for _, _, found in scan(word.replace("␣", " "))]
    ranked = [k for k in kinds if k in PROTECTED] + ["word", "number"]
    return next((k for k in ranked if k in kinds), "punctuation")


def looks_raw(line: str) -> bool:
    """Whether far more marks are attached to words than stand alone."""
    words, mark = line.split(), rf"{LETTER},$|(?=\w)[{UNSPACED}][。，、？！]"
    attached = sum(bool(re.search(mark, word)) for word in words)
    last = words[-1].rstrip('"“”»«)') if words else ""
    if last.endswith(".") and last.count(".") == 1:
        attached += sum(map(str.isalpha, last)) > 1 and len(list(scan(last))) > 1
    else:
        attached += bool(re.search(rf"{LETTER}[?!]$", last))
    return attached > 2 * sum(word in tuple(",.()。，、") for word in words)
