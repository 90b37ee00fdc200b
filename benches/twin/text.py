"""Words as subwords, and post-edits as programs of keep, delete and insert."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate, chain, groupby
from pathlib import Path
from typing import NamedTuple

from tokenizers import Tokenizer

# The special subwords. In a program, START stands for keeping and DELETED for deleting.
UNKNOWN, END, START, DELETED = range(4)
SPECIALS = 4
KEEP, DELETE, INSERT = range(3)
OPERATIONS = 3


class Input(NamedTuple):
    ids: list[int]
    mt_starts: list[int]  # Of each MT word, and last, of END.
    src_starts: list[int]


class Example(NamedTuple):
    """An input and its labels. Those that it lacks are empty."""

    input: Input
    program: list[int]
    words: list[bool]
    gaps: list[bool]
    source: list[bool]
    score: float | None


class Subwords:
    def __init__(self, folder: Path) -> None:
        self.tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
        self.known = self.tokenizer.get_vocab()
        self.texts = sorted(self.known, key=self.known.__getitem__)
        self.split = cache(self._split)

    def _split(self, word: str) -> list[int]:
        return list(self.tokenizer.encode(word, add_special_tokens=False).ids)

    def unknown_text(self, src: Sequence[str], mt: Sequence[str], place: int) -> str:
        """What the UNKNOWN at a place of the input stands for: a run of unknown characters."""
        runs = groupby(" ".join([*mt, *src]), self.known.__contains__)
        unknown = ["".join(run) for is_known, run in runs if not is_known]
        return unknown[self.input(src, mt).ids[:place].count(UNKNOWN)]

    def input(self, src: Sequence[str], mt: Sequence[str]) -> Input:
        words = [*map(self.split, mt), [END], *map(self.split, src)]
        starts = [0, *accumulate(map(len, words))]
        gaps = len(mt) + 1
        return Input(list(chain(*words)), starts[:gaps], starts[gaps:-1])

    def program(self, mt: Sequence[str], pe: Sequence[str]) -> list[int]:
        """The program that keeps the most words, and deletes before it inserts."""

        @cache
        def common(i: int, j: int) -> int:
            if i == len(mt) or j == len(pe):
                return 0
            if mt[i] == pe[j]:
                return 1 + common(i + 1, j + 1)
            return max(common(i + 1, j), common(i, j + 1))

        i, j, steps = 0, 0, []
        while i < len(mt) or j < len(pe):
            if mt[i : i + 1] == pe[j : j + 1]:
                steps.append(START)
                i, j = i + 1, j + 1
            elif i < len(mt) and common(i, j) == common(i + 1, j):
                steps.append(DELETED)
                i += 1
            else:
                steps += self.split(pe[j])
                j += 1
        return [*steps, START]
