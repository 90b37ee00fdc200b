"""Tests of the installed package. `.ci/wheel` installs it and runs them."""

import json
import os
import subprocess
from pathlib import Path

import nbclient
import nbformat
import postedit
import pytest

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = ROOT / "tests/fixtures/format-1"


def read(path):
    return path.read_bytes().decode().split("\n")[:-1]


def write(path, lines):
    path.write_bytes("".join(f"{line}\n" for line in lines).encode())
    return path


def binary():
    if "POSTEDIT" not in os.environ:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("needs the binary's path in POSTEDIT")
    return os.environ["POSTEDIT"]


def command(*arguments):
    """What the binary that Cargo built writes."""
    words = [binary(), *map(str, arguments), "--device=cpu"]
    result = subprocess.run(words, capture_output=True, check=False, encoding="utf-8")
    assert result.returncode == 0, result.stderr
    return result.stdout


def json_lines(*arguments):
    return list(map(json.loads, command(*arguments).splitlines()))


@pytest.fixture(scope="session")
def notebook(tmp_path_factory):
    """The notebook after it has run, and the folder of its quickstart."""
    folder = tmp_path_factory.mktemp("notebook")
    cells = nbformat.read(ROOT / "examples/quickstart.ipynb", as_version=4)
    nbclient.execute(cells, cwd=folder, timeout=1800)
    return cells, folder / "runs/quickstart"


@pytest.fixture(scope="session")
def model(notebook):
    return postedit.Model.open(notebook[1] / "model", device="cpu")


@pytest.fixture(scope="session")
def test(notebook, tmp_path_factory):
    """A corpus with odd segments at its end: its prefix, and its three sides."""
    rows = map(json.loads, read(notebook[1] / "outputs/test.gold.jsonl")[:40])
    rows = [(row["src"], row["mt"], row["pe"]) for row in rows]
    rows += [
        ("", "", ""),
        ("Open it .", "", "Auf ."),
        ("😀 文件.", " 😀  <b>é</b>.", "é"),
    ]
    prefix = tmp_path_factory.mktemp("corpus") / "test"
    sides = list(map(list, zip(*rows, strict=True)))
    for name, lines in zip(["src", "mt", "pe"], sides, strict=True):
        write(prefix.with_suffix(f".{name}"), lines)
    return prefix, *sides
