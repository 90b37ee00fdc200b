"""Exported graphs on ONNX Runtime, against Postedit's own network.

Run with: POSTEDIT=target/release/postedit pytest tests/crosscheck/test_onnx.py
"""

import importlib
import json
import os
import random
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import onnx
import pytest
from test_metrics import postedit, read, write

SAMPLE = Path(__file__).resolve().parents[2] / "data/sample/test"
TRANSFORMER = ("model.kind=transformer", "model.attention_reward=true", "search.beam=3")


def export(model, folder, *flags):
    """Gives what it says on standard error."""
    command = [os.environ["POSTEDIT"], "export", "--model", model, "--format", "onnx"]
    command += ["--output", folder, *flags]
    return subprocess.run(command, capture_output=True, check=True, text=True).stderr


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
    assert all(it in checked.stdout for it in ["word_bad", "estimates", outputs])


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
    theirs = python(*example, "--tags", "--samples=0").stdout.splitlines()
    for both in zip(ours, theirs, strict=True):
        a, b = ([w["probability"] for w in json.loads(it)["words"]] for it in both)
        assert a == pytest.approx(b, abs=1e-4)


@pytest.fixture
def opened(tmp_path, monkeypatch):
    """Exports a model that loses nothing by it, and opens it with the package in its folder."""

    def opened(model, **options):
        if not (tmp_path / "graphs").exists():
            assert "dev" not in export(model, tmp_path / "graphs").replace(
                str(tmp_path), ""
            )
        monkeypatch.syspath_prepend(tmp_path / "graphs")
        package = importlib.import_module("postedit_onnx")
        return package.Model.open(tmp_path / "graphs", **options)

    return opened


def segments(count):
    """The sample's first, one that is read in pieces, and some that are odd or broken."""
    src, mt = (read(SAMPLE.with_suffix(f".{side}")) for side in ("src", "mt"))
    odd = [
        (" ".join(src[:24]), " ".join(mt[:24])),
        (src[0], ""),
        ("", mt[0]),
        ("", ""),
        (src[1], f"{mt[1]} <EOS>"),
        (src[2], src[2]),
        ("Saving the new files", "Das schnelle Sichern der"),
        (src[3], f"{mt[3]} 1234 😀 文件"),
        (src[4], "Откройте этот файл и сохраните его ."),
    ]
    return zip(*list(zip(src, mt))[:count], *odd, strict=True)


def ask(url, src, mt, **options):
    body = {"segments": [{"src": a, "mt": b} for a, b in zip(src, mt)]} | options
    request = Request(
        url, json.dumps(body).encode(), {"Content-Type": "application/json"}
    )
    with build_opener(ProxyHandler({})).open(request) as answer:
        return json.load(answer)["segments"]


def assert_alike(ours, theirs):
    """Rounding can tip a draw, so one segment may differ."""

    def is_alike(a, b):
        if isinstance(a, dict):
            return a.keys() == b.keys() and all(is_alike(a[key], b[key]) for key in a)
        if isinstance(a, list):
            return len(a) == len(b) and all(map(is_alike, a, b))
        return a == pytest.approx(b, abs=2e-4)

    unlike = [both for both in zip(ours, theirs, strict=True) if not is_alike(*both)]
    assert len(unlike) <= 1, unlike[0]


@pytest.mark.parametrize(
    "settings", [(), ("model.decoder_layers=0", "train.max_steps=20")]
)
def test_the_package_estimates_as_the_server_does(train, serve, opened, settings):
    model, url = opened(train(*settings)), serve("--model", train(*settings))
    src, mt = segments(50)
    found = []
    for options in [{}, {"samples": 0, "major": 0.4}, {"text": "raw"}]:
        found.append(model.estimate(src, mt, **options))
        assert_alike(found[-1], ask(f"{url}/v1/estimate", src, mt, **options))
    assert found[0][0].keys() >= {"hter", "words", "gaps", "spans"}
    assert found[0][0]["hter"] != found[1][0]["hter"]


def test_the_package_has_the_servers_gate(train, serve, opened, tmp_path):
    calibrated = shutil.copytree(train(), tmp_path / "calibrated")
    # So small a model earns no gate for its corrections, so it is given a made-up calibration set.
    manifest, draw = (
        json.loads((calibrated / "manifest.json").read_bytes()),
        random.Random(1).random,
    )
    for name, limits in [("mt", [0.25]), ("corrected", [0.5, 0.9])]:
        rows = ([draw() / 2 for _ in limits] for _ in range(2000))
        rows = ([*row, float(row[-1] > limits[-1] * draw())] for row in rows)
        manifest["gate"][name] = " ".join(f"{it:.4f}" for row in rows for it in row)
    manifest["tuning"]["caution"] = 0
    (calibrated / "manifest.json").write_text(json.dumps(manifest))
    model, url = opened(calibrated), serve("--model", calibrated)
    src, mt = segments(40)
    routes, critical = set(), set()
    for risk, tolerance in [(0.25, 0.1), (0.001, 0)]:
        gate = {"risk": risk, "tolerance": tolerance}
        estimates = model.estimate(src, mt, **gate)
        assert_alike(estimates, ask(f"{url}/v1/estimate", src, mt, **gate))
        routed = ask(f"{url}/v1/correct", src, mt, **gate)
        for it in routed:
            del it["edits"]
        assert_alike(model.route(src, mt, **gate), routed)
        routes |= {it["route"] for it in routed}
        critical |= {name for it in estimates for name in it.get("critical", [])}
    assert routes == {"accept", "correct", "review"}
    assert critical >= {"empty", "untranslated", "numbers", "wrong_script", "cut_short"}
    with pytest.raises(ValueError, match="calibrated with 8 samples"):
        model.estimate(src, mt, risk=0.3, samples=0)


def test_the_package_follows_what_is_tuned_on_error_spans(
    train, serve, opened, tmp_path
):
    """Learned severities, bridged spans and a score that grows with length, set by hand."""
    copy = shutil.copytree(train(), tmp_path / "copy")
    manifest = json.loads((copy / "manifest.json").read_bytes())
    spans = {"peak": 0.2, "edge": 0.1, "bridge": 1, "major": 0.5, "learned": True}
    manifest["tuning"]["sampled"]["spans"] = spans
    manifest["tuning"]["stack"]["score"][7:] = [0.02, 0.05]
    (copy / "manifest.json").write_text(json.dumps(manifest))
    model, url, (src, mt) = opened(copy), serve("--model", copy), segments(20)
    found = [model.estimate(src, mt, major=major) for major in [None, 0.5]]
    assert found[0] != found[1]
    assert_alike(found[0], ask(f"{url}/v1/estimate", src, mt))
    assert_alike(found[1], ask(f"{url}/v1/estimate", src, mt, major=0.5))


def test_each_label_has_its_own_answers(train, serve, opened):
    sample = SAMPLE.parent
    more = f'data.more=[{{train="{sample}/test", dev="{sample}/test", label="b"}}]'
    trained = train("data.label=a", more, "train.max_steps=30")
    url, (src, mt) = serve("--model", trained), segments(10)
    found = [opened(trained, label=label).estimate(src, mt) for label in "ab"]
    assert found[0] != found[1]
    for label, estimates in zip("ab", found, strict=True):
        assert_alike(estimates, ask(f"{url}/v1/estimate", src, mt, label=label))


def test_an_export_says_what_it_loses_and_how_much_on_dev(train, tmp_path):
    def tags(model, *flags):
        on_dev = ["--model", model, "--input", tmp_path / "dev", "--text=tokenized"]
        lines = postedit("estimate", *on_dev, *flags).splitlines()
        return [word["tag"] for it in lines for word in json.loads(it)["words"]]

    # Log-probabilities that give away each word which the post-edit lacks.
    for name, count in [("train", 400), ("dev", 100)]:
        sides = {
            it: read(SAMPLE.with_name(f"{name}.{it}"))[:count]
            for it in ["src", "mt", "pe"]
        }
        sides["logprobs"] = [
            " ".join("-0.1" if word in pe.split() else "-5" for word in mt.split())
            for mt, pe in zip(sides["mt"], sides["pe"], strict=True)
        ]
        for suffix, lines in sides.items():
            write(tmp_path / f"{name}.{suffix}", lines)
    corpora = [f"data.{name}={tmp_path / name}" for name in ["train", "dev"]]
    model = train(*corpora, "evidence.logprobs=true", "train.max_steps=20")
    alone = shutil.copytree(model, tmp_path / "alone")
    said = [
        export(model, tmp_path / "of-run"),
        export(alone, tmp_path / "given", "--dev", tmp_path / "dev"),
    ]
    assert "not measured" in export(alone, tmp_path / "unmeasured")

    before = tags(model)
    (tmp_path / "dev.logprobs").unlink()
    changed = sum(a != b for a, b in zip(before, tags(model), strict=True))
    assert changed > 0
    for text in [*said, (tmp_path / "of-run/README.md").read_text()]:
        assert re.search(
            f"log-probabilities.* {changed} of {len(before)} word tags", text
        )
