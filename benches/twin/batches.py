"""Examples as padded tensors."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from .network import Cursors, Inputs
from .text import DELETE, DELETED, INSERT, KEEP, OPERATIONS, START, Example, Input

# Stands where there is no label, as `cross_entropy` expects.
ABSENT = -100


class Batch(NamedTuple):
    inputs: Inputs
    words: Tensor  # [segment, word + 1]
    gaps: Tensor  # [segment, word + 1]
    source: Tensor  # [segment, source word]
    src_starts: Tensor  # [segment, source word]
    scores: Tensor  # [segment]
    cursors: Cursors  # [segment, step]
    operations: Tensor  # [segment, step]
    programs: Tensor  # [segment, step]


def pad(rows: Sequence[Sequence[int]], fill: int = 0, columns: int = 0) -> Tensor:
    padded = np.full((len(rows), max(columns, *map(len, rows))), fill)
    for target, row in zip(padded, rows, strict=True):
        target[: len(row)] = row
    return torch.as_tensor(padded)


def pad_inputs(inputs: Sequence[Input]) -> Inputs:
    ids = pad([one.ids for one in inputs])
    places = torch.arange(ids.size(1))
    lengths = torch.tensor([[len(one.ids)] for one in inputs])
    mt = torch.tensor([[one.mt_starts[-1] + 1] for one in inputs])
    # The source is stretched to the MT's length.
    stretched = (places - mt) * mt / (lengths - mt).clamp(min=1)
    return Inputs(
        ids=ids,
        sides=(places >= mt).long(),
        positions=torch.where(places < mt, places, stretched),
        present=places < lengths,
        mt_starts=pad([one.mt_starts for one in inputs]),
        mt_words=torch.tensor([len(one.mt_starts) - 1 for one in inputs]),
    )


def pad_examples(examples: Sequence[Example]) -> Batch:
    """Every example must have a program."""
    inputs = pad_inputs([example.input for example in examples])
    src_starts = pad([example.input.src_starts for example in examples])
    words, last_operations, last_subwords, operations = (
        pad(rows, fill)
        for rows, fill in zip(
            zip(*map(trace, examples), strict=True), (0, 0, 0, ABSENT), strict=True
        )
    )
    segments, numbers = torch.arange(len(examples)), torch.arange(words.size(1))
    gaps = inputs.mt_starts.size(1)
    return Batch(
        inputs=inputs,
        words=pad([e.words for e in examples], ABSENT, gaps),
        gaps=pad([e.gaps for e in examples], ABSENT, gaps),
        source=pad([e.source for e in examples], ABSENT, src_starts.size(1)),
        src_starts=src_starts,
        scores=torch.tensor([ABSENT if e.score is None else e.score for e in examples]),
        cursors=Cursors(
            segments[:, None], numbers, words, last_operations, last_subwords
        ),
        operations=operations,
        programs=pad([e.program for e in examples]),
    )


def trace(example: Example) -> tuple[list[int], list[int], list[int], list[int]]:
    """At each step of the program: the word, the last operation and subword, and the operation."""
    ids, starts, _ = example.input
    operations = [
        {START: KEEP, DELETED: DELETE}.get(s, INSERT) for s in example.program
    ]
    words, subwords = [0], [START]
    for step, operation in zip(example.program[:-1], operations, strict=False):
        word = words[-1]
        subwords.append(ids[starts[word + 1] - 1] if operation == KEEP else step)
        words.append(word + (operation != INSERT))
    return words, [OPERATIONS, *operations[:-1]], subwords, operations
