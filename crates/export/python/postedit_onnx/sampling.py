"""Drawing post-edits from an edit model.

A pointer walks along the MT's words. Each step keeps the word, deletes it, or inserts a subword
before it; keeping at the end of the MT finishes. Samples that agree so far are one hypothesis.
"""

from collections import Counter
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .draws import numbers, seed_of
from .network import DELETED, START, UNKNOWN, Arrays, Decoding, Network, Piece
from .quality import Drawn

KEEP, DELETE, INSERT, NOTHING_YET = range(4)


class Hypothesis(NamedTuple):
    samples: list[int]
    parent: int = 0
    text: str = ""
    word: int = 0  # Under the pointer.
    inserted: int = 0  # Since the pointer got there.
    last_operation: int = NOTHING_YET
    last_subword: int = START


def draw(
    network: Network, piece: Piece, encoded: Arrays, search: dict[str, Any]
) -> Drawn:
    """Each distinct post-edit, and how many samples wrote it."""
    seed, spelling = seed_of(piece.ids), network.vocabulary.texts
    numbers_at = cache(lambda *choice: numbers(search["samples"], seed, *choice))

    def choose(
        old: Hypothesis, samples: list[int], odds: NDArray[Any], of_subword: bool
    ) -> dict[int, list[int]]:
        odds = odds ** (1 / search["temperature"])
        if not of_subword:
            odds = odds * (odds >= min(search["epsilon"] * odds.sum(), odds.max()))
        sums = np.cumsum(odds, dtype=np.float64)
        drawn = numbers_at(old.word, old.inserted, of_subword)
        picks = sums.searchsorted([drawn[s] * sums[-1] for s in samples], "right")
        groups: dict[int, list[int]] = {}
        for sample, pick in zip(samples, picks.tolist(), strict=True):
            groups.setdefault(pick, []).append(sample)
        return groups

    decoding = Decoding(network.decoder, encoded)
    alive, steps = [Hypothesis(list(range(search["samples"])))], 0
    finished = Counter[tuple[str, ...]]()
    while alive:
        inputs = {
            "last_subword": [[h.last_subword for h in alive]],
            "last_operation": [[h.last_operation for h in alive]],
            "here": [[piece.starts[h.word] for h in alive]],
            "before": [[piece.starts[max(h.word - 1, 0)] for h in alive]],
        }
        outputs = decoding.step([h.parent for h in alive], inputs)
        before, alive = alive, []
        for row, old in enumerate(before):
            at, odds = old.word, outputs["operations"][0, row] + 1e-30
            odds[DELETE] *= at < len(piece.mt)
            odds[INSERT] *= steps - at <= len(piece.ids) + 8  # Or it might never end.
            chosen = choose(old, old.samples, odds, False)
            if KEEP in chosen and at == len(piece.mt):
                finished[tuple(old.text.split())] += len(chosen[KEEP])
            elif KEEP in chosen:
                text, last = f"{old.text} {piece.mt[at]} ", piece.starts[at + 1] - 1
                moved = (text, at + 1, 0, KEEP, piece.ids[last])
                alive.append(Hypothesis(chosen[KEEP], row, *moved))
            if DELETE in chosen:
                moved = (old.text, at + 1, 0, DELETE, DELETED)
                alive.append(Hypothesis(chosen[DELETE], row, *moved))
            if INSERT in chosen:
                odds = outputs["insertions"][0, row]
                for pick, samples in choose(old, chosen[INSERT], odds, True).items():
                    place = pick - len(spelling)  # Past the vocabulary, it is a copy.
                    id_ = pick if place < 0 else piece.ids[place]
                    text = piece.texts[place] if id_ == UNKNOWN else spelling[id_]
                    moved = (old.text + text, at, old.inserted + 1, INSERT, id_)
                    alive.append(Hypothesis(samples, row, *moved))
        steps += 1
    return dict(finished)
