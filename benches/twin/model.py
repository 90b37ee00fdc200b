"""A Postedit model folder, loaded into the twin."""

import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import torch
from safetensors.torch import load_file
from torch import Tensor, nn

from .batches import pad_inputs
from .consensus import consensus
from .network import GAP, WORD, Inputs, Network, Sizes
from .sampling import draw
from .text import DELETED, START, UNKNOWN, Input, Subwords

# The fastest of 512, 1,024, 2,048 and 4,096, both for tagging and for sampling.
BATCH_SUBWORDS = 4096

Segment = tuple[list[str], list[str]]  # The words of a source, and of its MT.


class Quality(NamedTuple):
    words: list[float]
    gaps: list[float]
    score: float


class Model:
    """Takes tokenised segments that have an MT and fit the window: it cuts none into pieces."""

    def __init__(self, folder: Path) -> None:
        manifest = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
        self.subwords = Subwords(folder)
        # The other keys are those of sequence models and pretrained encoders.
        own = {key: manifest["network"][key] for key in Sizes.__annotations__}
        sizes = Sizes(**own | {"vocabulary": len(self.subwords.texts)})
        self.network = Network(sizes).eval()
        load_weights(self.network, folder / "model.safetensors")

    @torch.inference_mode()
    def tag(self, segments: Sequence[Segment]) -> list[Quality]:
        tagged = {}
        for places, inputs in self._batches(segments):
            logits, scores = self.network.tag(self.network.encode(inputs), inputs)
            bad = logits.sigmoid()
            rows = bad[..., WORD].tolist(), bad[..., GAP].tolist(), scores.tolist()
            for place, words, gaps, score in zip(places, *rows, strict=True):
                count = len(segments[place][1])
                tagged[place] = Quality(words[:count], gaps[: count + 1], score)
        return [tagged[place] for place in range(len(segments))]

    @torch.inference_mode()
    def correct(
        self, segments: Sequence[Segment], samples: int, caution: float
    ) -> list[list[str]]:
        corrected = {}
        for places, inputs in self._batches(segments):
            drawn = draw(self.network, inputs, samples)
            for place, programs in zip(places, drawn, strict=True):
                post_edits = [
                    (self._run(program, segments[place]), count)
                    for program, count in programs.items()
                ]
                corrected[place] = consensus(segments[place][1], post_edits, caution)
        return [corrected[place] for place in range(len(segments))]

    def _run(self, program: Sequence[int], segment: Segment) -> list[str]:
        """The words that a drawn program writes. An insertion never sticks to a kept word."""
        mt, text, size = iter(segment[1]), [], len(self.subwords.texts)
        for step in program:
            if step == START:
                text.append(f" {next(mt, '')} ")
            elif step == DELETED:
                next(mt)
            elif step >= size:
                text.append(self.subwords.unknown_text(*segment, step - size))
            elif step != UNKNOWN:
                text.append(self.subwords.texts[step])
        return "".join(text).split()

    def _batches(
        self, segments: Sequence[Segment]
    ) -> Iterator[tuple[list[int], Inputs]]:
        """Batches of segments of like length, each with its places in `segments`."""
        inputs: list[Input] = [self.subwords.input(*segment) for segment in segments]
        order = sorted(range(len(inputs)), key=lambda place: -len(inputs[place].ids))
        while order:
            count = max(1, BATCH_SUBWORDS // len(inputs[order[0]].ids))
            places, order = order[:count], order[count:]
            yield places, pad_inputs([inputs[place] for place in places])


def load_weights(network: Network, path: Path) -> None:
    """Fails unless the file and the network have exactly the same parameters."""
    state: dict[str, Tensor] = {}
    for name, weight in load_file(path).items():
        name = re.sub(r"^(\w+)\.(\d+)\.", r"\1.blocks.\2.", name)
        owner, _, kind = name.rpartition(".")
        if isinstance(network.get_submodule(owner), nn.Linear) and kind == "weight":
            weight = weight.T
        if owner.endswith((".query", ".key")):
            # Postedit pairs channel i with i + pairs; complex numbers pair neighbours.
            heads = weight.reshape(network.sizes.heads, 2, 2, -1, weight.size(1))
            weight = heads.transpose(2, 3).reshape(weight.shape)
        if kind in ("gain", "bias"):
            weight = weight[0]
        state[name.replace(".gain", ".weight")] = weight
    network.load_state_dict(state)
