"""What a training step of the twin would ask of a GPU, counted on the CPU."""

import random
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import torch
from torch import Tensor
from torch.utils._python_dispatch import TorchDispatchMode
from torch.utils._pytree import tree_leaves

from .batches import pad_examples
from .network import Network, Sizes
from .text import DELETED, SPECIALS, START, Example, Input
from .training import Trainer

WORDS = 20
PRODUCTS = {"mm", "bmm", "addmm", "baddbmm"}
# These are no views, and still launch nothing.
FREE = ("_unsafe_view", "empty", "new_empty", "_local_scalar", "scalar_", "_record")


@dataclass
class Work:
    """Each operation is at least one launch, and reads or writes each of its tensors once."""

    operations: int = 0
    flops: float = 0
    # Apart from those of the products.
    bytes: float = 0


class Counter(TorchDispatchMode):
    def __init__(self) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.work = Work()

    def __torch_dispatch__(
        self, func: Any, types: Any, args: Any = (), kwargs: Any = None
    ) -> Any:
        name = func.overloadpacket.__name__
        if name in PRODUCTS:
            # Only the shape matters, and bf16 may be slow here.
            left, right = args[-2:]
            result = left.new_zeros(*left.shape[:-1], right.size(-1))
            self.work.operations += 1
            self.work.flops += 2 * result.numel() * left.size(-1)
            return result
        result = func(*args, **kwargs or {})
        if not func.is_view and not name.startswith(FREE):
            tensors = [x for x in tree_leaves((args, result)) if isinstance(x, Tensor)]
            self.work.operations += 1
            self.work.bytes += sum(x.nbytes for x in tensors)
        return result


def step_work(sizes: Sizes, config: Mapping[str, float], segments: int) -> Work:
    """In mixed precision. Work grows in line with the batch, so two small ones are counted."""
    trainer = Trainer(Network(sizes), config, 100, torch.bfloat16)
    counted = []
    for count in (4, 4, 12):
        batch = pad_examples([made_up(sizes.vocabulary)] * count)
        with Counter() as counter:
            trainer.step(batch)
        counted.append(counter.work)
    _, small, large = counted
    times = (segments - 4) / 8
    return Work(
        large.operations,
        small.flops + times * (large.flops - small.flops),
        small.bytes + times * (large.bytes - small.bytes),
    )


def made_up(vocabulary: int) -> Example:
    """As Postedit's: twenty words, of which every fifth has two subwords and is replaced."""
    bad = [word % 5 == 0 for word in range(WORDS)]
    starts = [0, *accumulate(1 + is_bad for is_bad in bad)]
    side = starts[-1] + 1
    ids = random.Random(1).choices(range(SPECIALS, vocabulary), k=2 * side - 1)
    steps = ([DELETED, ids[0]] if is_bad else [START] for is_bad in [*bad, False])
    return Example(
        input=Input(ids, starts, [side + start for start in starts[:-1]]),
        program=[step for word in steps for step in word],
        words=bad,
        gaps=[False] * (WORDS + 1),
        source=[],
        score=0.2,
    )
