"""From words to the graphs' inputs, and the graphs themselves."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, groupby
from pathlib import Path
from typing import Any

import numpy as np
import onnxruntime  # type: ignore[import-untyped]
import tokenizers
from numpy.typing import NDArray

from .pretrained import Tokens

Arrays = dict[str, NDArray[Any]]
UNKNOWN, END, START, DELETED = range(4)


@dataclass
class Piece:
    """A segment, or as much of one as the model reads at once."""

    mt: list[str]
    ids: list[int]  # The MT's subwords, END, and the source's.
    texts: list[str]  # How each is spelled, even if it is UNKNOWN.
    starts: list[int]  # The first subword of each MT word, and then END.
    src_starts: list[int]
    inputs: dict[str, list[int]]
    unread_src: (
        int  # Source words that belong to the piece, but did not fit the window.
    )


def read_tokenizer(path: Path) -> Any:
    stored: Any = tokenizers.Tokenizer.from_file(str(path))
    # From version 1 on, a tokenizer has to be compiled before it is used.
    return stored.compile() if hasattr(stored, "compile") else stored


class Vocabulary:
    def __init__(self, path: Path) -> None:
        self.tokenizer = read_tokenizer(path)
        self.ids: dict[str, int] = self.tokenizer.get_vocab()
        self.texts = {id_: text for text, id_ in self.ids.items()}
        self.split = lru_cache(1 << 16)(self.split_anew)

    def encode(self, text: str) -> list[int]:
        return list(self.tokenizer.encode(text, add_special_tokens=False).ids)

    def split_anew(self, word: str) -> list[tuple[int, str]]:
        """Each subword's id and text. A run of unknown characters is one subword."""
        ids, runs = self.encode(word[:256])[:32], groupby(word, self.ids.__contains__)
        unknown = ("".join(run) for is_known, run in runs if not is_known)
        return [(i, next(unknown) if i == UNKNOWN else self.texts[i]) for i in ids]


class Network:
    def __init__(self, folder: Path, settings: dict[str, Any], threads: int) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = threads

        def session(name: str) -> Any:
            return onnxruntime.InferenceSession(folder / name, options)

        self.settings = settings
        self.vocabulary = Vocabulary(folder / "tokenizer.json")
        self.encoder = session("encoder.onnx")
        self.decoder = session("decoder.onnx") if settings["decoder"] else None
        self.tokens = None
        if markers := settings.get("pretrained"):
            tokenizer = read_tokenizer(folder / "encoder-tokenizer.json")
            self.tokens = Tokens(tokenizer, markers)

    def size(self, word: str) -> int:
        tokens = self.tokens.split_run([(word, [])])[0] if self.tokens else []
        return max(len(self.vocabulary.split(word)), len(tokens))

    def pieces(self, src: list[str], mt: list[str]) -> Iterator[tuple[int, Piece]]:
        """Each piece after the index of its first MT word. See PORTING.md for the cuts."""
        # The subwords before each word, and in all.
        src_ends, mt_ends = ([0, *accumulate(map(self.size, it))] for it in (src, mt))
        window, s, t = self.settings["window"], 0, 0

        def reach(ends: list[int], start: int, subwords: float) -> int:
            return bisect_right(ends, ends[start] + int(subwords)) - 1

        while t < len(mt):
            src_left, mt_left = src_ends[-1] - src_ends[s], mt_ends[-1] - mt_ends[t]
            src_end, mt_end = len(src), len(mt)
            if (most := max(src_left, mt_left)) > window:
                furthest = max(reach(mt_ends, t, window // 2 / most * mt_left), t + 1)
                mt_end = sentence_end(mt, range(t + 1, furthest + 1), furthest)
            if mt_end < len(mt):
                taken = (mt_ends[mt_end] - mt_ends[t]) / mt_left
                near = reach(src_ends, s, taken * src_left)
                around = range(max(near - 8, s + 1), min(near + 8, len(src)))
                src_end = sentence_end(src, around, near)
            read_end = min(src_end, reach(src_ends, s, window))
            yield t, self.read(src[s:read_end], mt[t:mt_end], src_end - read_end)
            s, t = src_end, mt_end

    def read(self, src: list[str], mt: list[str], unread_src: int = 0) -> Piece:
        split = self.vocabulary.split
        words = [*map(split, mt), [(END, "")], *map(split, src)]
        firsts = [0, *accumulate(map(len, words))]
        starts, src_starts = firsts[: len(mt) + 1], firsts[len(mt) + 1 : -1]
        ids = [id_ for word in words for id_, _ in word]
        texts = [text for word in words for _, text in word]
        inputs = {
            "input_ids": ids,
            "attention_mask": [1] * len(ids),
            "token_type_ids": [int(at > starts[-1]) for at in range(len(ids))],
            "mt_word_starts": [int(at in starts[:-1]) for at in range(len(ids))],
        }
        if self.tokens:
            sides = (
                [(w, [text for _, text in split(w)]) for w in x] for x in (src, mt)
            )
            inputs |= self.tokens.inputs(*sides)
        return Piece(mt, ids, texts, starts, src_starts, inputs, unread_src)

    def encode(self, piece: Piece) -> Arrays:
        inputs = piece.inputs.items()
        return run(self.encoder, {n: np.array([row], np.int64) for n, row in inputs})


def sentence_end(words: list[str], cuts: range, wanted: int) -> int:
    """The cut that follows the end of a sentence, and is nearest to `wanted`."""
    ends = (cut for cut in cuts if words[cut - 1][-1] in ".!?。！？।")
    return min(ends, key=lambda cut: abs(cut - wanted), default=wanted)


class Decoding:
    """The decoder at work on an encoded batch, with the steps that it has taken."""

    def __init__(self, decoder: Any, encoded: Arrays) -> None:
        self.decoder = decoder
        self.memory = {n: x for n, x in encoded.items() if n.startswith("memory.")}
        self.past: Arrays = {
            each.name: np.zeros(
                (len(encoded["score"]), 1, each.shape[2], 0, each.shape[4]), np.float32
            )
            for each in decoder.get_inputs()
            if each.name.startswith("past.")
        }

    def step(self, parents: list[int], inputs: dict[str, Any]) -> Arrays:
        """Each hypothesis goes on from one of the step before; at first, from number 0."""
        fed = {name: np.asarray(rows, np.int64) for name, rows in inputs.items()}
        past = {name: x.take(parents, axis=1) for name, x in self.past.items()}
        outputs = run(self.decoder, self.memory | past | fed)
        self.past = {name: outputs[name.replace("past", "present")] for name in past}
        return outputs


def run(session: Any, inputs: Arrays) -> Arrays:
    names = [output.name for output in session.get_outputs()]
    return dict(zip(names, session.run(names, inputs), strict=True))
