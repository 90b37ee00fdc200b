"""Putting edits back into a line, spaced as a writer would. See PORTING.md."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal, NamedTuple
from unicodedata import category, is_normalized, normalize

from .text import CLITIC, ELISION, LETTER, UNSPACED, Edit, Line, kind

# Each mark that opens a quotation, and then those that may close it.
QUOTES = '"" \'\' „“”" ‚‘’ “” ”” ‘’ ’’ «» »«» ‹› ›‹'
CLOSERS = {marks[0]: marks[1:] for marks in QUOTES.split()}
LEFT, RIGHT, BOTH = (True, False), (False, True), (True, True)
# A token, the one before it and the one after it, and the sides that it then joins.
CUSTOMS = [
    (r"\(", ".*", r"\)", BOTH),
    ("[=<>]", "[=<>]", ".*", LEFT),
    (r"[(\[{¿¡]", ".*", ".*", RIGHT),
    (r"[)\]},;:!?…®™،؛؟۔।॥.]|\.\..*", ".*", ".*", LEFT),
    (r"[/\\_]|\\[nrt]", ".*", ".*", BOTH),
    ("[%°]", r".*\d", ".*", LEFT),
    ("[$£¥#]", ".*", r"\d.*", RIGHT),
    (rf"(?![^\W_])[{UNSPACED}]", ".*", ".*", BOTH),
    ("</.*>|<.+}", ".*", ".*", LEFT),
    ("<.*[^/?]>|{.+>", ".*", ".*", RIGHT),
    (r"-[^\W\d_].*", '.*[)"“>]', ".*", LEFT),
    (f"['’]{CLITIC}", ".*", ".*", LEFT),
    (f"{ELISION}['’]", ".*", ".*", RIGHT),
]


@dataclass(frozen=True)
class Stance:
    """How a token stands towards its neighbours."""

    joins_left: bool
    joins_right: bool
    # A symbol or a lone tag has no custom: only the user's text can tell.
    is_neutral: bool
    is_unspaced: bool


class Piece(NamedTuple):
    """A token of the new line, and the gaps of the old line that it lies against."""

    text: str
    is_new: bool
    before: int | None
    after: int | None


def apply(line: Line, edits: list[Edit], style: dict[str, Any]) -> str:
    """The line after the edits. Kept words, and the space between them, stay as they are."""
    if not edits:
        return line.text
    pieces = [Piece(text, False, at, at + 1) for at, text in enumerate(line.tokens)]
    for start, end, words in reversed(edits):
        pieces[start:end] = [
            Piece(
                word,
                True,
                start if at == 0 and start < end else None,
                end if at == len(words) - 1 and start < end else None,
            )
            for at, word in enumerate(words)
        ]
    is_nfd = is_normalized("NFD", line.text) and not is_normalized("NFC", line.text)
    written = line.gaps[0]
    for piece, space in zip(pieces, ["", *spaces(line, pieces, style)]):
        text = piece.text
        if piece.is_new:
            text = text.replace("␣", " ") if line.is_raw else text
            text = normalize("NFD", text) if is_nfd or style["decomposed"] else text
            for letter in style["precomposed"]:
                text = text.replace(normalize("NFC", letter), letter)
        written += space + text
    return written + (line.gaps[-1] if line.tokens else "")


def spaces(line: Line, pieces: list[Piece], style: dict[str, Any]) -> list[str]:
    """What stands between each two pieces."""
    if not line.is_raw:
        return [old_space(line, *pair) or " " for pair in pairwise(pieces)]
    old, new = stances(line.tokens), stances([piece.text for piece in pieces])

    def stance(at: int) -> Stance:
        _, is_new, token, _ = pieces[at]
        if is_new or token is None:
            return new[at]
        return as_written(line, token, old[token], new[at])

    def space(at: int) -> str:
        left, right = pieces[at - 1], pieces[at]
        if learned := habit(style, (left, right), (new[at - 1], new[at])):
            return str(learned)
        if (gap := left.after) is not None and gap == right.before:
            # A replacement inherits the spacing of its like, unless words would fuse.
            is_like = between(old[gap - 1], old[gap]) == between(new[at - 1], new[at])
            touch = is_letter(left.text[-1]) and is_letter(right.text[0])
            fuses = touch and not line.gaps[gap]
            if not (left.is_new or right.is_new) or (is_like and not fuses):
                return line.gaps[gap]
        usual = between(stance(at - 1), stance(at))
        return "" if usual is None else old_space(line, left, right) or usual

    return list(map(space, range(1, len(pieces))))


def habit(
    style: dict[str, Any], pieces: tuple[Piece, Piece], sides: tuple[Stance, Stance]
) -> Any:
    """The post-editors' space beside a new mark, or between two scripts, if they have one."""
    (left, right), joins = pieces, (sides[0].joins_right, sides[1].joins_left)
    match [any(map(str.isalnum, piece.text)) for piece in pieces]:
        case [True, False] if joins[1] and right.is_new:
            return style["before"].get(right.text)
        case [False, True] if joins[0] and left.is_new:
            return style["after"].get(left.text)
        case [True, True] if not any(joins) and (left.is_new or right.is_new):
            return (
                sides[0].is_unspaced != sides[1].is_unspaced
                and style["between_scripts"]
            )
    return None


def between(left: Stance, right: Stance) -> Literal["", " "] | None:
    """The space where the user has left none; None if the two join even where there is one."""
    if left.joins_right or right.joins_left:
        return None
    return "" if left.is_unspaced or right.is_unspaced else " "


def old_space(line: Line, left: Piece, right: Piece) -> str:
    """The user's own space for this place, so that a tab outlives an edit."""
    # An insertion parts a gap in two, and its space goes to the right half.
    places = [] if right.before is None else [right.before, left.after]
    found = [gap for at in places if (gap := inner_gap(line, at))]
    return max(found, key=lambda gap: "\t" in gap or "\n" in gap, default="")


def inner_gap(line: Line, at: int | None) -> str | None:
    return line.gaps[at] if at is not None and 0 < at < len(line.tokens) else None


def as_written(line: Line, token: int, old: Stance, new: Stance) -> Stance:
    """The stance of a kept token: the user's way of writing it overrules custom."""
    left, right = inner_gap(line, token), inner_gap(line, token + 1)
    if new.is_neutral:
        joins_left = left == "" and kind(line.words[token - 1]) != "punctuation"
        joins_right = right == "" and kind(line.words[token + 1]) != "punctuation"
    else:
        joins_left = new.joins_left and not (old.joins_left and left)
        joins_right = new.joins_right and not (old.joins_right and right)
    return replace(new, joins_left=joins_left, joins_right=joins_right)


def stances(words: list[str]) -> list[Stance]:
    """Quotation marks need the whole line to show their side."""
    found: list[Stance] = []
    open_quotes: list[str] = []
    for at, (previous, word, following) in enumerate(
        zip(["", *words], words, [*words[1:], ""])
    ):
        if word in CLOSERS:
            opens = opens_quote(word, open_quotes, previous, words[at + 1 :])
            sides: tuple[bool, bool] | None = RIGHT if opens else LEFT
        else:
            sides = custom(word, previous, following)
        is_neutral = sides is None and kind(word) in ("punctuation", "tag")
        is_unspaced = bool(re.match(f"[{UNSPACED}]", word))
        found.append(Stance(*(sides or (False, False)), is_neutral, is_unspaced))
    return found


def custom(*tokens: str) -> tuple[bool, bool] | None:
    for *patterns, sides in CUSTOMS:
        if all(re.fullmatch(*pair, re.DOTALL) for pair in zip(patterns, tokens)):
            return sides
    return None


def opens_quote(mark: str, opened: list[str], previous: str, rest: list[str]) -> bool:
    if opened and mark in CLOSERS[opened[-1]]:
        opened.pop()
        return False
    # With nothing to close it, a mark after a word is an apostrophe, inches, or the end of a
    # quotation that began in an earlier segment.
    is_closed = not set(CLOSERS[mark]).isdisjoint(rest[:200])
    follows_word = previous != "" and (is_letter(previous[-1]) or previous[-1] == ".")
    if not rest or (mark in "\"'’”»" and follows_word and not is_closed):
        return False
    opened.append(mark)
    return True


def is_letter(c: str) -> bool:
    is_attached = category(c)[0] == "M" or c in "\u200c\u200d"
    is_spaced = not re.match(f"[{UNSPACED}]", c)
    return bool(re.match(LETTER, c)) or (is_attached and is_spaced)
