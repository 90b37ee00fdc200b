"""Exported graphs on ONNX Runtime, against Postedit's own network.

Run with: POSTEDIT=target/release/postedit pytest tests/crosscheck/test_onnx.py
"""

import json
import subprocess
import sys
from pathlib import Path

import onnx
import pytest
from test_metrics import postedit, read, write

SAMPLE = Path(__file__).resolve().parents[2] / "data/sample/test"
TRANSFORMER = ("model.kind=transformer", "model.attention_reward=true", "search.beam=3")


def export(model, folder, *flags):
    postedit("export", "--model", model, "--format", "onnx", "--output", folder, *flags)


def python(*arguments):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, check=False, encoding="utf-8")


@pytest.fixture
def few(tmp_path):
    """21 segments, which `check.py` pads into batches of 8, 8 and 5."""
    for side in ("src", "mt"):
        write(tmp_path / f"few.{side}", read(SAMPLE.with_suffix(f".{side}"))[:21])
    return tmp_path / "few"


@pytest.mark.parametrize(
    ("settings", "flags", "outputs"),
    [
        ((), [], "insertions"),
        ((), ["--weights=f16", "--external-weights"], "insertions"),
        ((), ["--weights=int8"], "insertions"),
        (TRANSFORMER, [], "subwords"),
        (("model.decoder_layers=0", "train.max_steps=20"), [], "gap_bad"),
    ],
)
def test_probabilities_match_at_any_batch_size_and_length(
    train, few, tmp_path, settings, flags, outputs
):
    graphs = tmp_path / "graphs"
    export(train(*settings), graphs, "--examples", few, *flags)
    for graph in graphs.glob("*.onnx"):
        onnx.checker.check_model(graph, full_check=True)
    checked = python(graphs / "check.py")
    assert checked.returncode == 0, checked.stdout + checked.stderr
    assert "word_bad" in checked.stdout and outputs in checked.stdout


def test_the_check_notices_a_probability_that_is_off(train, tmp_path):
    export(train(), tmp_path / "graphs")
    check, path = (
        tmp_path / "graphs/check.py",
        tmp_path / "graphs/examples/segments.jsonl",
    )
    assert python(check).returncode == 0
    examples = [json.loads(line) for line in read(path)]
    recorded = next(it["network"] for it in examples if it["network"])
    recorded["outputs"]["word_bad"][0] += 2e-4
    write(path, map(json.dumps, examples))
    assert python(check).returncode == 1


def test_the_example_corrects_and_tags_as_the_command_line_does(train, few, tmp_path):
    export(train(), tmp_path / "graphs")
    example = [tmp_path / "graphs/example.py", f"{few}.src", f"{few}.mt"]
    on_few = ["--model", train(), "--input", few, "--device", "cpu"]

    ours = postedit("correct", *on_few, "--caution", 0).decode().splitlines()
    theirs = python(*example, "--caution", 0).stdout.splitlines()
    assert ours != read(few.with_suffix(".mt"))
    assert sum(a != b for a, b in zip(ours, theirs, strict=True)) <= 1

    ours = postedit("estimate", *on_few, "--samples", 0).decode().splitlines()
    theirs = python(*example, "--tags").stdout.splitlines()
    for both in zip(ours, theirs, strict=True):
        a, b = ([w["probability"] for w in json.loads(it)["words"]] for it in both)
        assert a == pytest.approx(b, abs=1e-4)
