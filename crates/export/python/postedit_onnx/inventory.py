"""What the guard compares between the MT and its correction. See PORTING.md."""

import re
from collections import Counter
from collections.abc import Iterator
from unicodedata import decimal

from .text import PROTECTED, Line, kind

BRACKETS = "() [] {} （） ［］ ｛｝ 「」 『』 《》 〈〉 【】 〔〕"
QUOTES = ['"" „“” “” ”” «» »«»', "'' ‚‘’ ‘’ ’’ ‹› ›‹"]
# For each kind of mark: each opening one, and then those that may close it.
KINDS = [marks.split() for marks in [*BRACKETS.split(), *QUOTES]]
ICU = re.compile(
    r"""(?P<choice> \{\s* [^\s{},]+ \s*,\s* [^\s{},]+ \s*,\s* (?:offset\s*:\s*\d+\s*)? [^\s{}]+ \s*\{ )
    | \{\s* \w+ \s*,\s* [a-z]+ \s* (?:,[^{}]*)? \} | [{}\#]""",
    re.ASCII | re.VERBOSE,
)
BETWEEN_BRANCHES = re.compile(r"\}(?:\s*(?:\}|[^\s{}]+\s*\{))?", re.ASCII)


def syntax(raw: Line, patterns: list[re.Pattern[str]]) -> list[tuple[int, int]]:
    """The spans of all that a program will read, in order."""
    found = [at for at, it in zip(raw.spans, raw.words) if kind(it) in PROTECTED]
    found += [it.span() for pattern in patterns for it in pattern.finditer(raw.text)]
    return [(a, b) for a, b in sorted([*found, *icu(raw.text)]) if a < b]


def icu(text: str) -> Iterator[tuple[int, int]]:
    """All of an ICU message but the text of its branches."""
    are_branches: list[bool] = []
    end = 0
    while part := ICU.search(text, end):
        is_structure = part[0] not in "{}" and (part[0] != "#" or bool(are_branches))
        if part[0] == "}" and are_branches and are_branches.pop():
            part, is_structure = (
                BETWEEN_BRANCHES.match(text, part.start()) or part,
                True,
            )
        if part[0].endswith("{"):
            are_branches.append(is_structure)
        end = part.end()
        if is_structure:
            yield part.span()


def is_stray(part: str, src: str, mt: str) -> bool:
    """Whether it only looks like a tag, as an engine's `<unk>` does."""
    tag = re.fullmatch(r"<(/?)([\w?]*)>", part, re.ASCII)
    if not tag or not src.strip():
        return False
    partner = f"<{tag[2]}" if tag[1] else f"</{tag[2]}>"
    return partner not in mt and not re.search(f"</?{re.escape(tag[2])}[> /]", src)


def kind_of_mark(token: str) -> int | None:
    kinds = (at for at, pairs in enumerate(KINDS) if token in "".join(pairs))
    return next(kinds, None) if len(token) == 1 else None


def unpaired(tokens: list[str]) -> list[int]:
    """The marks of each kind that have no partner; and whether the quotation marks are odd."""
    opened: list[list[str]] = [[] for _ in KINDS]
    counts = [0] * len(KINDS)
    for mark in tokens:
        if (at := kind_of_mark(mark)) is None:
            continue
        closers = {pair[0]: pair[1:] for pair in KINDS[at]}
        if opened[at] and mark in closers[opened[at][-1]]:
            opened[at].pop()
            counts[at] -= 1
        else:
            opened[at] += [mark] if mark in closers else []
            counts[at] += 1
    return counts + [count % 2 for count in counts[-len(QUOTES) :]]


class Figures:
    """The numbers of a text, each as its runs of digits, and its codes."""

    def __init__(
        self,
        text: str,
        words: re.Pattern[str],
        code: re.Pattern[str],
        literal: re.Pattern[str],
    ) -> None:
        plain = "".join(str(decimal(c, c)) for c in text)
        numbers = re.findall(r"[0-9]+(?:[.,:'’٫٬][0-9]+)*", plain)
        self.numbers: list[list[str]] = [re.findall("[0-9]+", it) for it in numbers]
        self.wholes = Counter(map(whole, self.numbers))
        self.codes = Counter[str](literal.findall(text))
        for word in words.findall(text):
            has_digit = re.search("[0-9]", word)
            self.codes.update(
                part
                for part in ([word] if word.startswith("--") else word.split("-"))
                if part.startswith("--")
                or code.search(part)
                or (has_digit and re.fullmatch("[A-Z]{2,}", part))
            )

    def keep(self, source: "Figures", mt: "Figures") -> bool:
        wanted, before = source.wholes, mt.wholes
        return (
            wanted & before <= self.wholes <= wanted | before
            and source.codes & mt.codes <= self.codes
            and self.digits_of(source) >= mt.digits_of(source)
            and len(self.numbers) >= min(len(source.numbers), len(mt.numbers))
        )

    def digits_of(self, source: "Figures") -> int:
        """How many digits of the source's numbers it has, in whole numbers or else in runs."""
        wanted, had = source.wholes.copy(), self.wholes.copy()
        others = [it for it in self.numbers if not take(wanted, whole(it))]
        runs = Counter(run for it in others for run in it)
        return sum(
            sum(len(run) for run in it if is_whole or take(runs, run))
            for it in source.numbers
            for is_whole in [take(had, whole(it))]
        )


def whole(runs: list[str]) -> str:
    """A number without the marks that only group its digits; any other mark is a stop."""
    last = max((at for at, run in enumerate(runs) if len(run) == 3), default=0)
    return "".join(
        run if at == 0 or (len(run) in (2, 3) and at <= last) else f".{run}"
        for at, run in enumerate(runs)
    )


def take(counts: Counter[str], key: str) -> bool:
    counts[key] -= 1
    return counts[key] >= 0
