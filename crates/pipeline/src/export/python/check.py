"""Compares ONNX Runtime and the example with Postedit's own answers, which are in examples/."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from example import Model
from network import Decoding, Network, run
from text import Line, kind, looks_raw, protect

TOLERANCE = 1e-4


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


def results(folder: Path) -> Iterator[tuple[str, bool]]:
    """What was compared, and whether it agrees."""
    for case in examples(folder, "tokens"):
        line = Line(case["text"], is_raw=True)
        found = [[w, *span, kind(w)] for w, span in zip(line.words, line.spans)]
        expected = [
            [t["word"], t["start"], t["end"], t["kind"]] for t in case["tokens"]
        ]
        looks_alike = looks_raw(case["text"]) == (case["looks"] == "raw")
        yield "tokens", found == expected and looks_alike
    for case in examples(folder, "edits"):
        src, mt = Line(case["src"], is_raw=True), Line(case["mt"], is_raw=True)
        allowed = protect(src.words, mt.words, case["proposed"])
        yield "protection", list(map(list, allowed)) == case["allowed"]
        yield "spacing", mt.apply(allowed) == case["text"]

    model = Model(folder)
    cases = [case for case in examples(folder, "segments") if case["network"]]
    for case in cases:
        src, mt = model.split(case["src"], case["mt"])
        inputs = model.network.read(src.words + model.label, mt.words).inputs
        yield "inputs", inputs == case["network"]["inputs"]
        ours, theirs = model.estimate(src, mt)["hter"], case["estimate"]["hter"]
        yield "HTER", abs(ours - theirs) <= TOLERANCE * max(1, abs(theirs))
        if "correction" in case:
            corrected = model.correct(src, mt, case["caution"])
            yield "corrections", corrected == case["correction"]["text"]
    for first in range(0, len(cases), 8):
        batch = [case["network"] for case in cases[first : first + 8]]
        for name, error in errors(model.network, batch):
            yield name, error <= TOLERANCE


def main() -> None:
    outcomes: dict[str, list[bool]] = {}
    for name, agrees in results(Path(__file__).parent):
        outcomes.setdefault(name, []).append(agrees)
    for name, all_ in outcomes.items():
        print(f"{name:12} {sum(all_)} of {len(all_)} agree")
    sys.exit(not all(map(all, outcomes.values())))


if __name__ == "__main__":
    main()
