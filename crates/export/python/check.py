"""Compares ONNX Runtime and the example with Postedit's own answers, which are in examples/."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from beam import can_spell
from example import Model
from network import Decoding, Network, run
from spacing import apply
from text import Line, kind, looks_raw

TOLERANCE = 1e-4
# Rounding can tip a draw, so this share of the corrections may differ.
TIPPED = 0.02


def examples(folder: Path, name: str) -> list[Any]:
    lines = (folder / "examples" / f"{name}.jsonl").read_bytes().splitlines()
    return list(map(json.loads, lines))


def errors(network: Network, batch: list[Any]) -> Iterator[tuple[str, float]]:
    """How far each output lies from Postedit's, for segments that are padded into one batch."""
    inputs = {}
    for name in batch[0]["inputs"]:
        rows = [segment["inputs"][name] for segment in batch]
        padded = [row + [0] * (max(map(len, rows)) - len(row)) for row in rows]
        inputs[name] = np.array(padded, np.int64)
    encoded = run(network.encoder, inputs)
    for row, segment in enumerate(batch):
        for name, expected in segment["outputs"].items():
            found = encoded[name][row].reshape(-1)[: np.size(expected)]
            yield name, float(np.abs(found - expected).max())
    if network.decoder is None:
        return
    decoding = Decoding(network.decoder, encoded)
    for number in range(max(len(segment["steps"]) for segment in batch)):
        # A segment that has finished is fed its last step again.
        steps = [s["steps"][min(number, len(s["steps"]) - 1)] for s in batch]
        fed = {n: [[step["inputs"][n]] for step in steps] for n in steps[0]["inputs"]}
        outputs = decoding.step([0], fed)
        for row, step in enumerate(steps):
            if number < len(batch[row]["steps"]):
                for name, likeliest in step["outputs"].items():
                    for index, expected in likeliest:
                        yield name, abs(float(outputs[name][row, 0, index]) - expected)


def results(folder: Path) -> Iterator[tuple[str, float]]:
    """What was compared, and how far off it is: for text, 0 or 1."""
    model = Model(folder)
    for case in examples(folder, "tokens"):
        line = Line(case["text"], is_raw=True)
        found = [[w, *span, kind(w)] for w, span in zip(line.words, line.spans)]
        expected = [
            [t["word"], t["start"], t["end"], t["kind"]] for t in case["tokens"]
        ]
        looks_alike = looks_raw(case["text"]) == (case["looks"] == "raw")
        yield "tokens", found != expected or not looks_alike
    for case in examples(folder, "edits"):
        src, mt = Line(case["src"], is_raw=True), Line(case["mt"], is_raw=True)
        allowed = model.guard.screen(src, mt, case["proposed"])
        yield "protection", list(map(list, allowed)) != case["allowed"]
        yield "spacing", apply(mt, allowed, model.guard.style) != case["text"]

    cases = [case for case in examples(folder, "segments") if case["network"]]
    for case in cases:
        src, mt = model.split(case["src"], case["mt"])
        piece = model.network.read(model.source(src), mt.words)
        yield "inputs", piece.inputs != case["network"]["inputs"]
        ours, theirs = model.estimate(src, mt)["hter"], case["estimate"]["hter"]
        yield "HTER", abs(ours - theirs) / max(1, abs(theirs))
        # Postedit forces into a beam the words that a transformer cannot spell.
        is_alike = model.is_sampled or can_spell(piece, 0, len(mt.words))
        if "correction" in case and is_alike:
            corrected = model.correct(src, mt, case["caution"])
            yield "corrections", corrected != case["correction"]["text"]
    for first in range(0, len(cases), 8):
        batch = [case["network"] for case in cases[first : first + 8]]
        yield from errors(model.network, batch)


def main() -> None:
    found: dict[str, list[float]] = {}
    for name, error in results(Path(__file__).parent):
        found.setdefault(name, []).append(error)
    has_failed = False
    for name, all_ in found.items():
        close = sum(error <= TOLERANCE for error in all_)
        has_failed |= close < len(all_) * (1 - TIPPED * (name == "corrections"))
        worst = "" if isinstance(all_[0], bool) else f"; at most {max(all_):.1e} apart"
        print(f"{name:12} {close} of {len(all_)} agree{worst}")
    sys.exit(has_failed)


if __name__ == "__main__":
    main()
