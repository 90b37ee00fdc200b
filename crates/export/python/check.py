"""Compares ONNX Runtime and the Python package with Postedit's own answers, which are in examples/."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from postedit_onnx import Model
from postedit_onnx.beam import can_spell
from postedit_onnx.critical import Checks
from postedit_onnx.network import Decoding, Network, run
from postedit_onnx.spacing import apply
from postedit_onnx.text import Line, kind, looks_raw

TOLERANCE = 1e-4
# Rounding can tip a draw, so these shares may differ. Any such draw shows in an estimate's numbers.
TIPPED = {"corrections": 0.02, "estimates": 0.2}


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


def distance(ours: Any, theirs: Any) -> float:
    """The most by which two numbers in the same place differ; 1 for any other difference."""
    if isinstance(ours, dict) and ours.keys() == theirs.keys():
        return max(distance(ours[key], theirs[key]) for key in ours)
    if isinstance(ours, list) and len(ours) == len(theirs):
        return max(map(distance, ours, theirs), default=0.0)
    if isinstance(ours, float):
        return float(abs(ours - theirs) / max(1, abs(theirs)))
    return float(ours != theirs)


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

    if gate := model.settings["gate"]:
        checks = Checks(gate["checks"])
        for case in examples(folder, "critical"):
            yield "critical", checks.find(case["src"], case["mt"]) != case["critical"]

    for case in examples(folder, "segments"):
        segment = model.split(case["src"], case["mt"])
        source, words = model.source(segment.src), segment.mt.words
        if case["network"]:
            inputs = model.network.read(source, words).inputs
            yield "inputs", inputs != case["network"]["inputs"]
        yield "tagger", distance(model.estimated(segment, 0), case["estimate"])
        # Postedit forces into a beam the words that a transformer cannot spell.
        pieces = [piece for _, piece in model.network.pieces(source, words)]
        is_plain = len(pieces) == 1 and can_spell(pieces[0], 0, len(words))
        if model.is_sampled or model.network.decoder is None or is_plain:
            yield "estimates", distance(model.estimated(segment, None), case["served"])
            if "correction" in case:
                corrected = model.corrected(segment, case["caution"])
                yield "corrections", corrected != case["correction"]["text"]

    cases = [case for case in examples(folder, "segments") if case["network"]]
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
        has_failed |= close < len(all_) * (1 - TIPPED.get(name, 0))
        worst = "" if isinstance(all_[0], bool) else f"; at most {max(all_):.1e} apart"
        print(f"{name:12} {close} of {len(all_)} agree{worst}")
    sys.exit(has_failed)


if __name__ == "__main__":
    main()
