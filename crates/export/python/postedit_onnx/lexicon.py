"""Bilingual evidence: a word aligner, and the known pairs of phrases. See PORTING.md."""

import json
from collections.abc import Iterable
from itertools import chain, product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Link = tuple[int, int]
# The probability of a pair that was never seen; of a word for itself; and of no counterpart.
FLOOR, SAME_WORD, NULL_PRIOR = 1e-7, 0.05, 0.15
# Longer jumps share a weight, and longer segments are aligned in pieces.
REACH, PIECE = 10, 200
NEIGHBOURS = [(-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1)]
LONGEST_PHRASE = 3


class Alignment(NamedTuple):
    links: list[Link]
    # How sure both directions are of each word's best link.
    of_src: NDArray[Any]
    of_mt: NDArray[Any]
    lexical: NDArray[Any]  # [source, MT, direction]


class Lexicon:
    def __init__(self, folder: Path) -> None:
        described = json.loads((folder / "lexicon.json").read_bytes())
        self.ids = {word: id_ for id_, word in enumerate(described["words"])}
        self.dropped: int = described["dropped"]
        self.arrays = read_safetensors(folder / "lexicon.safetensors")

    def align(self, src_words: list[str], mt_words: list[str]) -> Alignment:
        unseen: dict[str, int] = {}

        def id_of(word: str) -> int:
            if word in self.ids:
                return self.ids[word]
            return unseen.setdefault(word, len(self.ids) + len(unseen))

        src, mt = (
            np.array([id_of(word.lower()) for word in words], np.uint64)
            for words in (src_words, mt_words)
        )
        at, is_known = find(self.arrays["pairs"], src[:, None] << np.uint64(32) | mt)
        lexical = np.zeros((len(src), len(mt), 2))
        lexical[is_known] = self.arrays["probabilities"][at[is_known]]
        least = np.where(src[:, None] == mt, SAME_WORD, FLOOR)
        lexical = np.maximum(lexical, least[..., None])

        found = Alignment([], np.zeros(len(src)), np.zeros(len(mt)), lexical)
        count = -(-max(len(src), len(mt)) // PIECE)
        for n in range(count):
            s, t = (
                slice(len(side) * n // count, len(side) * (n + 1) // count)
                for side in (src, mt)
            )
            if len(src[s]) and len(mt[t]):
                of_mt = self.posteriors(0, mt[t], lexical[s, t, 0].T)
                of_src = self.posteriors(1, src[s], lexical[s, t, 1])
                links = symmetrise([(a, b) for b, a in best(of_mt)], best(of_src))
                found.links.extend((s.start + a, t.start + b) for a, b in links)
                agreed = np.minimum(np.sqrt(of_src * of_mt.T), 1)
                found.of_src[s], found.of_mt[t] = agreed.max(1), agreed.max(0)
        return found

    def posteriors(
        self, direction: int, words: NDArray[Any], emitted: NDArray[Any]
    ) -> NDArray[Any]:
        """Forward-backward, as [word, position]. State 0 lies before the first position."""
        known = self.arrays[f"null.{direction}"]
        null = [known[word] if word < len(known) else 0 for word in words.tolist()]
        stay = NULL_PRIOR * np.maximum(null, FLOOR)
        positions = emitted.shape[1]
        distances = np.arange(1, positions + 2) - np.arange(positions + 1)[:, None]
        weights = self.arrays["jumps"][direction, distances.clip(-REACH, REACH) + REACH]
        weights = weights / np.where(
            abs(distances) >= REACH, max(positions - REACH, REACH), 1
        )
        moves, backward = weights[:, :-1], weights[:, -1]  # [state, position], [state]
        moves = moves * (1 - NULL_PRIOR) / moves.sum(1, keepdims=True)

        linked, totals = np.zeros(emitted.shape), np.zeros(len(words))
        forward = np.eye(1, positions + 1)[0]
        for word in range(len(words)):
            arrived = forward @ moves * emitted[word]
            forward = forward * stay[word]
            forward[1:] += arrived
            totals[word] = forward.sum()
            forward, linked[word] = forward / totals[word], arrived / totals[word]
        backward = backward / (backward @ forward)
        for word in reversed(range(len(words))):
            linked[word] *= backward[1:]
            onward = moves @ (backward[1:] * emitted[word])
            backward = (onward + backward * stay[word]) / totals[word]
        return linked

    def coverage(self, src: list[str], mt: list[str]) -> NDArray[Any]:
        """For each MT word and each length of phrase, 1 if a known translation covers the word."""
        sources, targets = phrases(src), phrases(mt)
        a, b = (np.array(list(it.values()), np.uint64) for it in (sources, targets))
        rotated = a << np.uint64(1) | a >> np.uint64(63)
        pairs = (rotated[:, None] ^ b) >> np.uint64(self.dropped)
        covered = np.zeros((len(mt), LONGEST_PHRASE))
        _, is_known = find(self.arrays["phrases"], pairs)  # [source, target]
        for at, (start, length) in enumerate(targets):
            if is_known[:, at].any():
                covered[start : start + length, length - 1] = 1
        return covered


def best(linked: NDArray[Any]) -> list[Link]:
    """Each word with its likeliest position, unless it is likelier to have none."""
    lasts = linked.shape[1] - 1 - linked[:, ::-1].argmax(1)
    words = np.flatnonzero(linked.max(1) > np.maximum(1 - linked.sum(1), 0))
    return list(zip(words.tolist(), lasts[words].tolist(), strict=True))


def symmetrise(forward: list[Link], backward: list[Link]) -> list[Link]:
    """Grow-diag-final-and."""
    links, either = [it for it in forward if it in backward], {*forward, *backward}
    sources, targets = {s for s, _ in links}, {t for _, t in links}

    def offer(s: int, t: int, free_words: int) -> None:
        if (s, t) in either and (s not in sources) + (t not in targets) >= free_words:
            sources.add(s)
            targets.add(t)
            links.append((s, t))

    for s, t in links:  # It grows meanwhile.
        for down, right in NEIGHBOURS:
            offer(s + down, t + right, 1)
    for s, t in forward + backward:
        offer(s, t, 2)
    return links


def phrases(words: list[str]) -> dict[tuple[int, int], int]:
    """The fingerprint of each phrase, by its start and its length."""
    each = [fnv(word.lower().encode()).to_bytes(8, "little") for word in words]
    return {
        (start, length): fnv(chain(*each[start : start + length]))
        for start, length in product(range(len(words)), range(1, LONGEST_PHRASE + 1))
        if start + length <= len(words)
    }


def fnv(data: Iterable[int]) -> int:
    """FNV-1a, of 64 bits."""
    state = 0xCBF29CE484222325
    for byte in data:
        state = (state ^ byte) * 0x100000001B3 & 0xFFFFFFFFFFFFFFFF
    return state


def find(keys: NDArray[Any], wanted: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Where each would lie among the sorted keys, and whether it does."""
    at = keys.searchsorted(wanted)
    is_there = at < len(keys)
    is_there[is_there] = keys[at[is_there]] == wanted[is_there]
    return at, is_there


def read_safetensors(path: Path) -> dict[str, NDArray[Any]]:
    data = path.read_bytes()
    start = 8 + int.from_bytes(data[:8], "little")
    arrays = {}
    for name, it in json.loads(data[8:start]).items():
        first, last = (start + offset for offset in it["data_offsets"])
        kind = {"U64": "<u8", "F32": "<f4"}[it["dtype"]]
        arrays[name] = np.frombuffer(data[first:last], kind).reshape(it["shape"])
    return arrays
