"""Critical errors: what must never skip review, whatever the model thinks. See PORTING.md."""

import re
import string
from bisect import bisect_right
from collections import Counter
from itertools import groupby
from typing import Any
from unicodedata import category, normalize

from .text import Line, kind

STOPS, PAUSES = ".!?…:;|।॥。．！？：；؟۔։።", ":;：；"
CLOSING = re.compile(r"""[\s"'“”‘’«»)\]）」』]""")
NUMBERS = [r"\d+", r"\d+(?:,\d\d)*(?:[.,'’\s]\d{3})+\b|\d+"]
SHORT_SOURCE, LONGEST_PERIOD = 16, 400


class Checks:
    def __init__(self, settings: dict[str, Any]) -> None:
        self.settings = settings
        self.preamble, self.chatter = (
            re.compile(settings[name], re.VERBOSE) for name in ["preamble", "chatter"]
        )

    def find(self, src: str, mt: str) -> list[str]:
        has_words = [any(map(str.isalnum, text)) for text in (src, mt)]
        if has_words == [True, False] or (length(src) and not length(mt)):
            return ["empty"]
        found = {
            "untranslated": is_copy(src, mt),
            "cut_short": self.is_cut_short(src, mt),
            "repeated": any(a > 2 * b for a, b in zip(repeats(mt), repeats(src))),
            "wrong_script": self.has_wrong_script(src, mt),
            "preamble": self.has_preamble(src.lower(), mt.lower()),
            "numbers": all(has_other_numbers(src, mt, it) for it in NUMBERS),
            "placeholders": placeholders(src) != placeholders(mt),
        }
        return [name for name, is_found in found.items() if is_found]

    def is_cut_short(self, src: str, mt: str) -> bool:
        wanted, mark = last_mark(src), last_mark(mt)
        limit: float = self.settings["shortest"]
        if wanted and not mark and self.settings["has_stops"]:
            limit = 1.25
        elif length(src) < SHORT_SOURCE:
            return False
        elif not mark and last_word(mt) in self.settings.get("never_last", []):
            limit = 1.25
        elif wanted and mark and mark in PAUSES and wanted not in PAUSES:
            limit = 0.9
        elif not wanted and not mark:
            limit += 0.12
        return bool(length(mt) / (length(src) * self.settings["length"]) < limit)

    def has_wrong_script(self, src: str, mt: str) -> bool:
        """Names and codes that are copied from the source do not count."""
        src = normalize("NFC", src).lower()
        runs = (
            "".join(run)
            for word in own_words(src, mt)
            for is_between, run in groupby(word, is_no_letter)
            if not is_between
        )
        own = "".join(run for run in runs if len(run.encode()) < 3 or run not in src)
        foreign, letters = (
            sum(bisect_right(self.settings[name], ord(c)) % 2 for c in own)
            for name in ["foreign", "letters"]
        )
        return foreign >= 3 and 4 * foreign > letters

    def has_preamble(self, src: str, mt: str) -> bool:
        colons = [text.count(":") + text.count("：") for text in (src, mt)]
        return bool(
            (colons[1] > colons[0] and self.preamble.search(mt))
            or (self.chatter.search(mt) and not self.chatter.search(src))
        )


def length(text: str) -> int:
    return len("".join(text.split()))


def is_no_letter(c: str) -> bool:
    return c in string.punctuation or category(c)[0] == "N"


def last_mark(text: str) -> str | None:
    """The mark that ends a sentence, before any closing quotation marks, brackets and tags."""
    end = len(text)
    while end:
        if CLOSING.match(text[end - 1]):
            end -= 1
        elif text[end - 1] == ">" and "<" in text[:end]:
            end = text.rindex("<", 0, end)
        else:
            break
    return text[end - 1] if end and text[end - 1] in STOPS else None


def last_word(text: str) -> str | None:
    """Without the marks around it."""
    bare = (it.strip(f"{string.punctuation}।“”„«»") for it in reversed(text.split()))
    return next((it for it in bare if any(map(str.isalpha, it))), None)


def words(text: str, kinds: tuple[str, ...] = ("word",)) -> list[str]:
    """In lower case, and split at hyphens."""
    tokens = (it for it in Line(text, is_raw=True).tokens if kind(it) in kinds)
    parts = (part for token in tokens for part in token.split("-") if part)
    return [normalize("NFC", part).lower() for part in parts]


def own_words(src: str, mt: str) -> list[str]:
    copied = set(words(src))
    return [word for word in words(mt) if word not in copied]


def is_copy(src: str, mt: str) -> bool:
    all_ = words(mt)
    is_mostly_copied = len(all_) >= 5 and 10 * len(own_words(src, mt)) <= len(all_)
    return is_mostly_copied or (bool(all_) and all_ == words(src))


def repeats(text: str) -> list[int]:
    """The longest run that says again what comes just before: a word or two, and a phrase."""
    all_, longest = words(text, ("word", "number")), [0, 0]
    for period in range(1, min(LONGEST_PERIOD, len(all_) // 2) + 1):
        fewest = period if period >= 3 or len(all_) == 2 * period else 2 * period
        run = 0
        for earlier, word in zip(all_, all_[period:]):
            run = run + 1 if earlier == word else 0
            if run >= fewest:
                longest[period >= 3] = max(run, longest[period >= 3])
    return longest


def has_other_numbers(src: str, mt: str, pattern: str) -> bool:
    """A small number may be added, and an English ordinal may be spelled out."""

    def value(number: re.Match[str]) -> int:
        digits = (int(c) for c in number[0] if c.isdecimal())
        return sum(d * pow(10, at, 2**64) for at, d in enumerate([*digits][::-1]))

    def is_ordinal(number: re.Match[str]) -> bool:
        return bool(re.match(r"(?:st|nd|rd|th)\b", src[number.end() :]))

    added, missing = list(map(value, re.finditer(pattern, mt))), []
    for wanted in sorted(re.finditer(pattern, src), key=is_ordinal):
        if value(wanted) in added:
            added.remove(value(wanted))
        else:
            missing.append(wanted)
    if not missing:
        return any(number > 12 for number in added)
    return bool(added) or not all(map(is_ordinal, missing))


def placeholders(text: str) -> Counter[str]:
    """With the inline tags, but without entities, which a translation may not need."""
    tokens = Line(text, is_raw=True).tokens
    return Counter(
        it for it in tokens if kind(it) in ("placeholder", "tag") and it[0] != "&"
    )
