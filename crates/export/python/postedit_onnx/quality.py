"""How likely each part of a segment is to be wrong, by the tagger and by the samples' votes."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from .consensus import path, tables
from .network import Arrays, Piece

# Each distinct post-edit, and its weight.
Drawn = dict[tuple[str, ...], float]


class Quality(NamedTuple):
    """Probabilities of BAD, and a score from 0 to 1."""

    words: list[float]
    gaps: list[float]
    source: list[float]
    score: float
    # For each MT word, that an error there is a major one. Only a tagger has these.
    major: Sequence[float] = ()


def tag(encoded: Arrays, piece: Piece) -> Quality:
    return Quality(
        encoded["word_bad"][0, piece.starts[:-1]].tolist(),
        encoded["gap_bad"][0, piece.starts].tolist(),
        encoded["source_bad"][0, piece.src_starts].tolist() + [1.0] * piece.unread_src,
        float(encoded["score"][0]),
        encoded["source_bad"][0, piece.starts[:-1]].tolist(),
    )


def vote(mt_words: list[str], drawn: Drawn) -> Quality:
    """How often the post-edits change each word and gap, and their mean HTER without shifts."""
    ids: dict[str, int] = {}
    mt, *others = (
        tuple(ids.setdefault(word, len(ids)) for word in words)
        for words in [mt_words, *drawn]
    )
    words, gaps, score = [0.0] * len(mt), [0.0] * (len(mt) + 1), 0.0
    total = sum(drawn.values())
    for other, count, table in zip(others, drawn.values(), tables(mt, others)):
        changes = [step for step in path(mt, other, table) if not step.is_kept]
        for (start, end), _ in groupby((step.at[0], step.to[0]) for step in changes):
            (gaps if start == end else words)[start] += count / total
        score += count / total * min(len(changes) / max(len(other), 1), 1)
    return Quality(words, gaps, [], score)


def join(pieces: Sequence[Quality], src_words: int) -> Quality:
    """Of a whole segment. An empty MT has no piece, and is all wrong if it has a source."""
    if not pieces:
        wrong = float(src_words > 0)
        return Quality([], [wrong], [1.0] * src_words, wrong)
    whole = pieces[0]
    for piece in pieces[1:]:
        words = whole.words + piece.words
        score = whole.score * len(whole.words) + piece.score * len(piece.words)
        # Both pieces have a view of the gap between them.
        gaps = [*whole.gaps[:-1], max(whole.gaps[-1], piece.gaps[0]), *piece.gaps[1:]]
        source, major = whole.source + piece.source, [*whole.major, *piece.major]
        whole = Quality(words, gaps, source, score / len(words), major)
    return whole


def with_votes(tagged: Quality, votes: Quality) -> Quality:
    return Quality(
        [(a + b) / 2 for a, b in zip(tagged.words, votes.words, strict=True)],
        [(a + b) / 2 for a, b in zip(tagged.gaps, votes.gaps, strict=True)],
        tagged.source,
        (tagged.score + votes.score) / 2,
        tagged.major,
    )


def mean(values: Sequence[float]) -> float:
    return sum(values) / max(len(values), 1)
