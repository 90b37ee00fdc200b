"""The correction with the least risk among some post-edits.

Starting from the MT, the edit that most lowers the risk is made for as long as one does. The risk
is the mean edit distance to the post-edits, less the bigrams shared with them, plus `caution` for
each changed word. The faithful objective adds a charge for omissions.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .text import Edit

Words = tuple[int, ...]
Candidate = tuple[int, int, Words]
Table = list[list[int]]
CANDIDATES = 24
# The cost of a missing word, and that of as many missing letters as the MT's mean word has.
WORD, LETTERS = 0.5, 0.5
# The share of the post-edits that must make an edit which drops a word.
AGREEMENT = 0.5


class Step(NamedTuple):
    """From one pair of places, in the MT and in a post-edit, to the next."""

    at: tuple[int, int]
    to: tuple[int, int]
    is_kept: bool


def consensus(
    mt_words: list[str],
    drawn: dict[tuple[str, ...], float],
    caution: float,
    is_faithful: bool,
) -> list[Edit]:
    ids: dict[str, int] = {}
    mt, *others = (
        tuple(ids.setdefault(word, len(ids)) for word in words)
        for words in [mt_words, *sorted(drawn)]
    )
    counts = [drawn[words] for words in sorted(drawn)]
    held = defaultdict[tuple[int, int], float](float)
    votes = defaultdict[Candidate, float](float)
    for other, count, table in zip(others, counts, tables(mt, others), strict=True):
        for bigram in bigrams(other):
            held[bigram] += count
        for edit in edits_of(other, path(mt, other, table)):
            votes[edit] += count

    spelling = list(ids)

    def length(words: Words) -> tuple[int, int]:
        return len(words), sum(len(spelling[word]) for word in words)

    wanted = np.minimum(list(map(length, others)), length(mt))
    prices = [WORD, LETTERS * len(mt) / max(length(mt)[1], 1)]

    def omissions(edits: list[Candidate], text: Words) -> float:
        disputed = (edit for edit in edits if votes[edit] < AGREEMENT * sum(counts))
        if any(drops_word(edit, mt, text) for edit in disputed):
            return np.inf
        return float(np.maximum(wanted - length(text), 0) @ prices @ counts)

    def risks(choices: list[list[Candidate]]) -> NDArray[np.float32]:
        texts = [apply(mt, edits) for edits in choices]
        apart = distances(texts, [*others, mt])
        shared = [sum(held.get(pair, 0) for pair in bigrams(text)) for text in texts]
        omitted = list(map(omissions, choices, texts)) if is_faithful else 0
        mean = (apart[:, :-1] @ counts + omitted - shared) / sum(counts)
        return np.float32(caution) * apart[:, -1] + mean.astype(np.float32)  # type: ignore[no-any-return]

    # One sample's word is no consensus, unless there are hardly any others.
    fewest = 2 if sum(counts) > 2 else 1
    ranked = sorted(votes, key=lambda edit: (-votes[edit], edit))
    left = [e for e in ranked if votes[e] >= fewest][: max(CANDIDATES, len(mt))]
    chosen: list[Candidate] = []
    while left:
        tried = risks([chosen, *([*chosen, edit] for edit in left)])
        if tried.argmin() == 0:
            break
        chosen.append(left[tried.argmin() - 1])
        left = [edit for edit in left if not clash(edit, chosen[-1])]
    return [(a, b, [spelling[id_] for id_ in new]) for a, b, new in sorted(chosen)]


def drops_word(edit: Candidate, mt: Words, text: Words) -> bool:
    """Whether more of its words are gone from the whole text than it writes."""
    start, end, new = edit
    return sum(text.count(word) < mt.count(word) for word in mt[start:end]) > len(new)


def rows(texts: Sequence[Words], others: Sequence[Words]) -> Iterator[NDArray[Any]]:
    """Levenshtein's tables of all pairs at once. A row is [column, text, other]."""
    a, b = (
        np.array([x + (-1,) * (max(map(len, side)) - len(x)) for x in side], np.int32).T
        for side in (texts, others)
    )
    columns = np.arange(len(b) + 1, dtype=np.int16)[:, None, None]
    row = columns + np.zeros((len(texts), len(others)), np.int16)
    yield row
    for words in a:
        above, row = row, row + 1
        row[1:] = np.minimum(row[1:], above[:-1] + (words[:, None] != b[:, None, :]))
        row = np.minimum.accumulate(row - columns) + columns
        yield row


def distances(texts: Sequence[Words], others: Sequence[Words]) -> NDArray[Any]:
    ends, each = list(map(len, others)), range(len(others))
    last = np.stack([row[ends, :, each] for row in rows(texts, others)])
    return last[list(map(len, texts)), :, range(len(texts))]


def tables(mt: Words, others: Sequence[Words]) -> list[Table]:
    return list(np.stack(list(rows([mt], others)))[:, :, 0].transpose(2, 0, 1).tolist())


def path(mt: Words, other: Words, table: Table) -> list[Step]:
    """A shortest way through the table, with ties broken as in Postedit."""
    i, j, steps = len(mt), len(other), []
    while i or j:
        to, cost = (i, j), table[i][j]
        if i and j and table[i - 1][j - 1] + (mt[i - 1] != other[j - 1]) == cost:
            i, j = i - 1, j - 1
        elif i and table[i - 1][j] + 1 == cost:
            i -= 1
        else:
            j -= 1
        steps.append(Step((i, j), to, table[i][j] == cost))
    return steps[::-1]


def edits_of(other: Words, steps: list[Step]) -> set[Candidate]:
    """Each changed word, and each run of changes up to each of its words."""
    edits: set[Candidate] = set()
    run = (0, 0)
    for at, (i, j), is_kept in steps:
        if is_kept:
            run = (i, j)
        else:
            edits.update((start, i, other[first:j]) for start, first in (at, run))
    return edits


def bigrams(words: Words) -> set[tuple[int, int]]:
    return set(pairwise((-1, *words, -1)))


def apply(mt: Words, edits: list[Candidate]) -> Words:
    for start, end, words in sorted(edits, reverse=True):
        mt = mt[:start] + words + mt[end:]
    return mt


def clash(a: Candidate, b: Candidate) -> bool:
    return a[:2] == b[:2] or (a[0] < b[1] and b[0] < a[1])
