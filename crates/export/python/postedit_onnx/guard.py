"""Dropping the edits that would do harm. See PORTING.md."""

import json
import re
from collections import Counter
from os.path import commonprefix
from pathlib import Path
from unicodedata import category

from .inventory import (
    BRACKETS,
    KINDS,
    Figures,
    is_stray,
    kind_of_mark,
    syntax,
    unpaired,
)
from .spacing import apply
from .text import Edit, Line

COMPARISONS = 64
REACH = 24
BETWEEN_SPELLINGS = r"[!-@\[-`{-~\d‐‑’·␣²³¹¼-¾]"
HIDDEN = r"[\xad\u034f\u061c\u180e\u200b\u200e\u200f\u202a-\u202e\u2060-\u206f\u3164\ufeff\ufffc\ufffd▁\s\0-\x1f]"
# Only Persian and the scripts of India spell with these.
JOINER = "(?<![\u0590-\u1cff\u200c\u200d])[\u200c\u200d]"


class Guard:
    def __init__(self, folder: Path) -> None:
        settings = json.loads((folder / "guard.json").read_bytes())
        self.style, self.words = settings["style"], set(settings["words"])
        self.seen_letters: list[list[int]] | None = settings["letters"]
        self.own = list(map(re.compile, settings["own"]))
        self.syntax, *self.codes = (
            re.compile(settings[name], re.ASCII | re.VERBOSE)
            for name in ["syntax", "code_words", "code", "literals"]
        )

    def screen(self, src: Line, mt: Line, edits: list[Edit]) -> list[Edit]:
        """All of the edits if that is safe, and else each half of them in the same way."""
        seen = [spellings(src.text), spellings(mt.text)]
        own = seen[1] - seen[0]
        foreign = sum(map(self.is_foreign, own))
        if foreign and 3 * foreign >= len(own):
            return []

        def allows(start: int, end: int, new: list[str]) -> bool:
            old = mt.words[start:end]
            return not any(self.is_foreign(it) for it in old if it not in new) and all(
                self.is_word(it, seen[0] | seen[1]) for it in new if it not in old
            )

        firsts = links(mt.words, edits)
        groups = [
            [at for at, it in enumerate(firsts) if it == first]
            for first in sorted(set(firsts))
        ]
        parts = [[group for group in groups if all(allows(*edits[at]) for at in group)]]
        taken: list[int] = []
        for _ in range(COMPARISONS):
            if not parts:
                break
            part = parts.pop()
            tried = sorted([*taken, *(at for group in part for at in group)])
            made = [edits[at] for at in tried]
            text = apply(mt, made, self.style)
            if removes_pairs(mt, made) and self.keeps(src.text, mt.text, text):
                taken = tried
            elif len(part) > 1:
                parts += [part[len(part) // 2 :], part[: len(part) // 2]]
        return [edits[at] for at in taken]

    def keeps(self, src: str, mt: str, text: str) -> bool:
        def split(raw: Line) -> tuple[list[str], Counter[str], list[int]]:
            spans = syntax(raw, [self.syntax, *self.own])
            parts = [raw.text[a:b] for a, b in spans]
            prose = [
                token
                for (start, _), token in zip(raw.spans, raw.tokens)
                if not any(a <= start < b for a, b in spans)
            ]
            stray = Counter(
                it
                for it in parts
                if is_stray(it, src, mt) and not any(own.search(it) for own in self.own)
            )
            marks = unpaired(raw.tokens) + unpaired(prose)
            return [it for it in parts if it not in stray], stray, marks

        before, after = Line(mt, is_raw=True), Line(text, is_raw=True)
        had, had_stray, had_marks = split(before)
        has, has_stray, has_marks = split(after)
        source, old, new = (Figures(it, *self.codes) for it in (src, mt, text))
        return (
            has == had
            and has_stray <= had_stray
            and all(now <= then for now, then in zip(has_marks, had_marks))
            and new.keep(source, old)
            and bool(after.tokens or not before.tokens or not src.strip())
        )

    def is_foreign(self, word: str) -> bool:
        return self.seen_letters is not None and any(
            c.isalpha()
            and not any(first <= ord(c) <= last for first, last in self.seen_letters)
            for c in word
        )

    def is_word(self, word: str, seen: set[str]) -> bool:
        is_hidden = category(word[0])[0] == "M" or re.search(f"{HIDDEN}|{JOINER}", word)
        return not is_hidden and (
            not self.words or spellings(word) - seen <= self.words
        )


def removes_pairs(mt: Line, edits: list[Edit]) -> bool:
    """Whether each bracket that goes takes its partner along, comes back or had none."""
    gone = unpaired([word for start, end, _ in edits for word in mt.words[start:end]])
    come = unpaired([word for _, _, new in edits for word in new])
    strays = unpaired(Line(mt.text, is_raw=True).tokens)
    kinds = range(len(BRACKETS.split()))
    return all(gone[kind] <= come[kind] + strays[kind] for kind in kinds)


def spellings(text: str) -> set[str]:
    """The runs of letters, in lower case."""
    parts = re.split(f"{BETWEEN_SPELLINGS}| ", " ".join(Line(text, is_raw=True).words))
    return {part.lower() for part in parts if any(map(str.isalpha, part))}


def links(mt: list[str], edits: list[Edit]) -> list[int]:
    """For each edit, the first of those that make a move or a pair of marks with it."""
    firsts = list(range(len(edits)))

    def link(a: int, b: int) -> None:
        kept, merged = sorted([firsts[a], firsts[b]])
        firsts[:] = [kept if it == merged else it for it in firsts]

    gone = [[word.lower() for word in mt[start:end]] for start, end, _ in edits]
    come = [[word.lower() for word in new] for _, _, new in edits]
    for old, new in zip(gone, come):
        for word in (Counter(old) & Counter(new)).elements():
            old.remove(word)
            new.remove(word)
    for kind in range(len(KINDS)):
        halves = [
            at
            for at, sides in enumerate(zip(gone, come))
            if any(sum(kind_of_mark(it) == kind for it in side) % 2 for side in sides)
        ]
        for a, b in zip(halves[::2], halves[1::2]):
            link(a, b)
    growth = [len(new) - (end - start) for start, end, new in edits]
    for at, words in enumerate(gone):
        near = [at + side * step for step in range(1, REACH + 1) for side in (-1, 1)]
        for word in words:
            found = (
                (to, other)
                for to in near
                if 0 <= to < len(edits)
                and (growth[at] < 0 or growth[to] > 0 or len(word) > 4)
                for other in come[to]
                if is_alike(word, other)
            )
            if move := next(found, None):
                come[move[0]].remove(move[1])
                link(at, move[0])
    return firsts


def is_alike(a: str, b: str) -> bool:
    shared = max(len(commonprefix([a, b])), len(commonprefix([a[::-1], b[::-1]])))
    return a == b or (shared >= 4 and 2 * shared > min(len(a), len(b)))
