"""What the benchmarks share: running a process, and printing what it cost.

On Linux a child's peak memory starts at its parent's, so they import nothing large.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SIDES = ("src", "mt", "pe")

Command = Sequence[object]


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    mib: float


class Row(NamedTuple):
    """Two figures, their ratio, and the range that the ratio must lie in."""

    name: str
    first: float
    second: float
    least: float | None = None
    most: float | None = None

    @property
    def ratio(self) -> float:
        return self.first / self.second

    @property
    def is_outside(self) -> bool:
        return not (self.least or 0) <= self.ratio <= (self.most or float("inf"))

    def cells(self) -> list[str]:
        bounds = (("≥", self.least), ("≤", self.most))
        bound_text = ", ".join(f"{sign} {bound:.3g}" for sign, bound in bounds if bound)
        verdict = ": **outside**" if self.is_outside else ""
        figures = map(figure, (self.first, self.second, self.ratio))
        return [self.name, *figures, bound_text and bound_text + verdict]


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}".rstrip(".")


def print_table(first: str, second: str, rows: Iterable[Row]) -> int:
    """Prints each row as it is measured. Returns the exit status: 1 if one is out of bounds."""
    print(f"| | {first} | {second} | Ratio | Bound |\n|---|--:|--:|--:|---|")
    outside = False
    for row in rows:
        print(f"| {' | '.join(row.cells())} |", flush=True)
        outside |= row.is_outside
    return int(outside)


def arguments(description: str | None, parts: Iterable[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add, parts = parser.add_argument, list(parts)
    add("corpus", type=Path, help="a folder with tokenised train and dev triplets")
    add("model", type=Path, help="a model folder that was trained on them")
    add("--only", nargs="+", choices=parts, default=parts, help="the rows to measure")
    add("--threads", type=int, default=2)
    add(
        "--postedit",
        type=Path,
        default=os.environ.get("POSTEDIT"),
        help="the binary [default: $POSTEDIT, or else cargo builds it]",
    )
    return parser


def build() -> Path:
    command = [
        "cargo",
        "build",
        "--release",
        "--message-format=json-render-diagnostics",
    ]
    messages = subprocess.check_output(command, cwd=ROOT).splitlines()
    products = (json.loads(message).get("executable") for message in messages)
    return next(Path(p) for p in products if p and Path(p).stem == "postedit")


@dataclass
class Bench:
    options: argparse.Namespace
    work: Path

    def __post_init__(self) -> None:
        needed = [self.options.model / "manifest.json"] + [
            self.options.corpus / f"{name}.{side}"
            for name in ("train", "dev")
            for side in SIDES
        ]
        for path in filter(lambda path: not path.is_file(), needed):
            sys.exit(f"error: {path} is missing\nhelp: see --help")
        self.binary = self.options.postedit or build()
        tuning = json.loads(needed[0].read_bytes())["tuning"]
        # Without a caution, a model that showed no gain would not search at all.
        caution = 1.0 if tuning["caution"] is None else tuning["caution"]
        self.search = ["--caution", caution, "--samples", tuning["search"]["samples"]]

    def postedit(
        self, *words: object, threads: int | None = None, device: str = "cpu"
    ) -> Command:
        hardware = ["--device", device, "--threads", threads or self.options.threads]
        return [self.binary, *words, *hardware]

    def files(self, prefix: Path) -> Command:
        src, mt = f"{prefix}.src", f"{prefix}.mt"
        return ["--model", self.options.model, "--src", src, "--mt", mt]

    def subset(self, name: str, lines: int, times: int = 1) -> Path:
        """The prefix of a copy of the first lines of a corpus, so many times over."""
        prefix = self.work / f"{name}-{lines}-{times}"
        for side in SIDES:
            with Path(f"{prefix}.{side}").open("wb") as copy:
                for _ in range(times):
                    with (self.options.corpus / f"{name}.{side}").open("rb") as file:
                        part = islice(file, lines)
                        copy.writelines(line.rstrip(b"\r\n") + b"\n" for line in part)
        return prefix

    def train(
        self,
        corpus: Path,
        *changes: str,
        threads: int | None = None,
        preset: str = "edit-small",
        device: str = "cpu",
    ) -> tuple[Path, Cost]:
        """Trains a preset, with a dev set too small to count. Returns the run's folder."""
        run = Path(tempfile.mkdtemp(dir=self.work))
        settings = [
            f"data.train={corpus}",
            f"data.dev={self.subset('dev', 16)}",
            *changes,
        ]
        config = [ROOT / f"configs/{preset}.toml", *(f"--set={s}" for s in settings)]
        command = self.postedit(
            "train", *config, "--out", run, threads=threads, device=device
        )
        return run, self.measure(command)

    def start(self, command: Command, **streams: Any) -> subprocess.Popen[bytes]:
        environment = os.environ | {"PYTHONPATH": str(ROOT / "benches")}
        # Python starts several times more slowly if it may not cache its bytecode.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        with (self.work / "errors").open("wb") as errors:
            words = list(map(str, command))
            return subprocess.Popen(words, stderr=errors, env=environment, **streams)

    def finish(self, process: subprocess.Popen[bytes], start: float) -> Cost:
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            sys.exit(f"{process.args!r} failed:\n{(self.work / 'errors').read_text()}")
        mib = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Cost(seconds, usage.ru_utime + usage.ru_stime, mib)

    def measure(self, command: Command, lines: int | None = None) -> Cost:
        """Runs a command, and checks that it leaves so many lines in `output`."""
        with self.output.open("wb") as output:
            start = time.perf_counter()
            cost = self.finish(self.start(command, stdout=output), start)
        if lines is not None and count_lines(self.output) != lines:
            sys.exit(f"{command} did not write {lines} lines")
        return cost

    @contextmanager
    def served(self, model: Path, *flags: object) -> Iterator[tuple[int, int]]:
        """Serves a model on loopback. Gives the port, and the id of the process."""
        words = ["serve", "--model", model, "--listen", "127.0.0.1:0", *flags]
        with self.start(self.postedit(*words), stdout=subprocess.PIPE) as process:
            try:
                assert process.stdout
                if not (url := process.stdout.readline()):
                    sys.exit(f"{words} failed:\n{(self.work / 'errors').read_text()}")
                yield int(url.rsplit(b":", 1)[1]), process.pid
            finally:
                process.terminate()

    @property
    def output(self) -> Path:
        return self.work / "output"


def count_lines(path: Path | str) -> int:
    with open(path, "rb") as file:
        return sum(1 for _ in file)
