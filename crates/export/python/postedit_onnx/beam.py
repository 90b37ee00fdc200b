"""Beam search in a transformer, which writes the post-edit subword by subword."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from math import exp, sqrt
from typing import Any, NamedTuple

import numpy as np

from .consensus import path, tables
from .network import DELETED, END, START, UNKNOWN, Arrays, Decoding, Network, Piece
from .quality import Drawn
from .text import Edit

UTMOST = 3  # The caution from which no edit is made.


class Hypothesis(NamedTuple):
    written: tuple[int, ...] = ()
    scores: tuple[float, ...] = (0,)  # Before each subword, and after the last.
    parent: int = 0


def search(
    network: Network, piece: Piece, encoded: Arrays, settings: dict[str, Any]
) -> list[Hypothesis]:
    """The post-edits, the best first. One that has ended keeps its place, so the beam narrows."""
    size, mt_length = len(network.vocabulary.texts), piece.starts[-1] + 1
    longest = max(mt_length, len(piece.ids) - mt_length) * 3 // 2 + 8
    penalty = np.full(size, settings["conservativeness"], np.float64)
    penalty[piece.ids] = 0
    penalty[[UNKNOWN, START, DELETED]] = np.inf

    decoding = Decoding(network.decoder, encoded)
    alive, ended = [Hypothesis()], list[Hypothesis]()
    while alive:
        last = {"last_subword": [[(START, *h.written)[-1] for h in alive]]}
        odds = decoding.step([h.parent for h in alive], last)["subwords"][0]
        scores = np.log(odds + 1e-38) - penalty + [h.scores[-1:] for h in alive]
        if not alive[0].written:
            scores[:, END] = -np.inf
        elif len(alive[0].written) >= longest:
            scores[:, END + 1 :] = -np.inf
        best = np.argsort(-scores, axis=None, kind="stable")
        before, alive = alive, []
        for place in best[: settings["beam"] - len(ended)].tolist():
            row, id_ = divmod(place, size)
            old, score = before[row], float(scores[row, id_])
            if score > -np.inf:
                new = Hypothesis((*old.written, id_), (*old.scores, score), row)
                (ended if id_ == END else alive).append(new)
    return sorted(ended, key=lambda h: -normalised(h, piece, settings))


def normalised(it: Hypothesis, piece: Piece, settings: dict[str, Any]) -> float:
    """Its score, scaled to the length of the MT."""
    ratio = (piece.starts[-1] + 1) / len(it.written)
    return float(it.scores[-1] * ratio ** settings["length_penalty"])


def samples_of(
    network: Network, piece: Piece, found: list[Hypothesis], settings: dict[str, Any]
) -> Drawn:
    """The words of each post-edit, weighed by its score."""
    drawn, best = (
        defaultdict[tuple[str, ...], float](float),
        normalised(found[0], piece, settings),
    )
    for it in found:
        text = "".join(network.vocabulary.texts[id_] for id_ in it.written[:-1])
        behind = best - normalised(it, piece, settings)
        drawn[tuple(text.split())] += exp(-behind / settings["temperature"])
    return drawn


def likely_edits(
    network: Network, piece: Piece, best: Hypothesis, caution: float
) -> Iterator[Edit]:
    """The runs of changes in a post-edit whose subwords are likely enough for this caution."""
    texts = [network.vocabulary.texts[id_] for id_ in best.written[:-1]]
    firsts = [at for at, text in enumerate(texts) if not at or text.startswith(" ")]
    spans = pairwise([*firsts, len(texts)])
    found = [
        (at, word) for at, end in spans if (word := "".join(texts[at:end]).strip())
    ]
    starts, words = [*(at for at, _ in found), len(texts)], [w for _, w in found]

    mt, new = (tuple(map((piece.mt + words).index, x)) for x in (piece.mt, words))
    steps = path(mt, new, tables(mt, [new])[0])
    for is_kept, run in groupby(steps, lambda step: step.is_kept):
        first, *_, last = [place for step in run for place in (step.at, step.to)]
        (start, since), (end, until) = first, last
        if is_kept or not can_spell(piece, start, end):
            continue
        # Words are dropped by writing the one after them.
        past = starts[until] + (until - since < end - start)
        confidence = exp(best.scores[past] - best.scores[starts[since]])
        if caution < UTMOST and confidence >= sqrt(caution / UTMOST):
            yield start, end, words[since:until]


def can_spell(piece: Piece, start: int, end: int) -> bool:
    """Whether the model could have kept these MT words, had it wanted to."""
    return UNKNOWN not in piece.ids[piece.starts[start] : piece.starts[end]]
