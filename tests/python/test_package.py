"""The package as a whole: its notebook, its command, its types and its licences."""

import json
import os
import re
import signal
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import postedit
import pytest
from conftest import ROOT, command

COMMAND = Path(sys.executable).with_name("postedit")


def run(*words, **options):
    return subprocess.run(words, capture_output=True, check=False, text=True, **options)


def test_it_is_one_abi3_wheel_outside_the_checkout_that_needs_no_other():
    assert ROOT not in Path(postedit.__file__).parents
    package = metadata.distribution("postedit")
    assert "cp311-abi3" in package.read_text("WHEEL") and not package.requires
    assert package.version == postedit.__version__


def test_it_has_its_own_licences_and_those_of_what_it_is_built_from():
    files = {file.name: file for file in metadata.files("postedit")}
    assert {"LICENSE-MIT", "LICENSE-APACHE"} <= files.keys()
    notices = files["THIRD-PARTY-LICENSES.txt"].read_text()
    for crate in ["burn", "pyo3", "tokenizers", "libmimalloc-sys"]:
        assert re.search(rf"^{crate} \d", notices, re.MULTILINE)
    # From the licence of the C library inside a crate.
    assert "Microsoft Corporation, Daan Leijen" in notices


def test_the_notebook_runs_the_quickstart_and_shows_tags_in_colour(notebook):
    outputs = [it for cell in notebook[0].cells for it in cell.get("outputs", [])]
    pages = "".join(it.get("data", {}).get("text/html", "") for it in outputs)
    assert "<mark style=" in pages and "<ins style=" in pages
    printed = "".join(it.get("text", "") for it in outputs)
    before, after = map(float, re.search(r"TER (\S+) -> (\S+)", printed).groups())
    ape = json.loads((notebook[1] / "results.json").read_bytes())["test"]["test"]["ape"]
    assert after < before and after == round(ape["ter"], 1)


def test_its_command_is_the_binary(notebook, test):
    arguments = ["estimate", "--model", notebook[1] / "model", "--input", test[0]]
    assert run(COMMAND, *arguments, "--device=cpu").stdout == command(*arguments)
    finished = run(COMMAND, "run", "quickstart", "--out", notebook[1])
    assert finished.returncode == 0 and "already scored" in finished.stderr
    misused = run(sys.executable, "-m", "postedit", "correct")
    assert misused.returncode == 2 and "Usage: postedit correct" in misused.stderr
    assert run(COMMAND, "info", "nothing").returncode == 1


def test_its_command_obeys_ctrl_c(model, test):
    words = [COMMAND, "correct", "--model", model.path, "--input=-", "--device=cpu"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(words, **pipes, stderr=subprocess.PIPE) as process:
        process.stdin.write(b'{"src": "Save .", "mt": "Speichern ."}\n')
        process.stdin.flush()
        assert process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130 and b"Traceback" not in process.stderr.read()


def test_the_stubs_describe_the_native_module(tmp_path):
    checked = run(
        sys.executable, "-m", "mypy.stubtest", "postedit._native", cwd=tmp_path
    )
    assert checked.returncode == 0, checked.stdout


def test_the_manuals_programs_pass_strict_mypy_and_a_wrong_one_does_not(tmp_path):
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    program = "".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL))
    wrong = 'wrong: str = model.estimate(["a"], ["b"])[0].hter\n'
    (tmp_path / "manual.py").write_text(program + wrong, encoding="utf-8")
    others = "[mypy-mlflow.*,transformers.*,wandb.*]"
    unread = "follow_imports = skip\nignore_missing_imports = true"
    (tmp_path / "mypy.ini").write_text(f"[mypy]\n{others}\n{unread}\n")
    checked = run(sys.executable, "-m", "mypy", "--strict", "manual.py", cwd=tmp_path)
    line = program.count("\n") + 1
    assert re.findall(r"manual.py:(\d+): error", checked.stdout) == [str(line)], checked


@pytest.mark.parametrize(
    ("flags", "defaults"),
    [
        ("--no-token", "--listen=0.0.0.0:8080 --model=/model"),
        ("--listen 127.0.0.1:9", "--model=/model"),
        ("--model=a=/a --model b=/b", "--listen=0.0.0.0:8080"),
        ("-- engine --model m", "--listen=0.0.0.0:8080 --model=/model"),
    ],
)
def test_the_images_defaults_give_way_to_flags(tmp_path, flags, defaults):
    (tmp_path / "postedit").write_text('#!/bin/sh\necho "$@"\n')
    (tmp_path / "postedit").chmod(0o755)
    environment = os.environ | {"PATH": str(tmp_path)}
    started = run(ROOT / "docker-entrypoint.sh", *flags.split(), env=environment)
    assert started.stdout == f"serve {defaults} {flags}\n"
