"""Postedit beside its PyTorch twin and sacreBLEU, in one run on an idle machine.

    pip install -r benches/requirements.txt
    python benches/compare.py CORPUS MODEL

Prints a Markdown table, and exits with 1 outside a bound. docs/speed.md has the method.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from statistics import fmean, median
from typing import Any, NamedTuple

from measuring import Bench, Command, Cost, Row, arguments, count_lines, print_table

# The segments of each measurement, at most.
TRAINED, CORRECTED, TAGGED, SCORED, TIMED = 1800, 300, 3000, 2000, 30
TRAINED_ON_GPU = 30_000
# The first steps and segments fill caches, and are not timed.
WARM_UP = 5
# By default glibc hands large blocks back to the system, and the twin would fault them in again.
KEEP_FREED_MEMORY = [
    f"MALLOC_MMAP_THRESHOLD_={2**25}",
    f"MALLOC_TRIM_THRESHOLD_={2**30}",
]

Steps = list[dict[str, float]]


class Trial(NamedTuple):
    """A run of the twin with one way to multiply matrices."""

    seconds: float
    products: str
    mib: float
    report: Any
    output: bytes


@dataclass
class Comparison(Bench):
    notes: list[str] = field(default_factory=list)

    def twin(
        self, products: str, *words: object, threads: int | None = None
    ) -> Command:
        python = ["env", *KEEP_FREED_MEMORY, sys.executable, "-m", "twin"]
        settings = [
            "--threads",
            threads or self.options.threads,
            "--products",
            products,
        ]
        return [*python, *settings, "--report", self.work / "report", *words]

    def report(self) -> Any:
        return json.loads((self.work / "report").read_bytes())

    @cached_property
    def torch_peak(self) -> Any:
        self.measure(self.twin("blas", "peak"))
        return self.report()

    def ways(self) -> list[str]:
        """The twin's ways to multiply. Which is fastest depends on the processor and the task."""
        return ["blas", "onednn", *["bf16"] * self.torch_peak["has_bf16"]]

    def fastest_twin(self, words: Command, lines: int | None = None) -> Trial:
        trials = []
        for products in self.ways():
            mib = self.measure(self.twin(products, *words), lines).mib
            report = self.report()
            seconds = report.get("seconds") or duration(report["steps"])
            trials.append(
                Trial(seconds, products, mib, report, self.output.read_bytes())
            )
        self.notes.append(
            f"`{words[0]}`: "
            + ", ".join(f"{t.products} {t.seconds:.2f} s" for t in trials)
        )
        return min(trials)

    def training(self) -> Iterator[Row]:
        corpus = self.subset("train", min(TRAINED, self.options.limit))
        run, cost = self.train(corpus, "train.epochs=1")
        twin = self.fastest_twin(["train", run])
        variants = {"f32": ("f32", None), "alone": ("f32", 1), "auto": ("auto", None)}
        logs: dict[str, list[Steps]] = {name: [] for name in [*variants, "twin"]}
        # In turns, so that a slow minute of the host costs no side all of its tries.
        for turn in range(self.options.turns):
            if turn > 0:
                self.measure(self.twin(twin.products, "train", run))
            logs["twin"].append((self.report() if turn else twin.report)["steps"])
            for name, (precision, threads) in variants.items():
                settings = "train.epochs=1", f"train.precision={precision}"
                folder, _ = self.train(corpus, *settings, threads=threads)
                logs[name].append(logged_steps(folder))
        ours, alone, auto, theirs = (max(tries, key=speed) for tries in logs.values())
        for name, tries in logs.items():
            speeds = ", ".join(f"{speed(steps):.0f}" for steps in tries)
            self.notes.append(f"triplets/s in each turn, {name}: {speeds}")
        yield Row("Training, triplets/s", speed(ours), speed(theirs), 1.8)
        yield Row("Training with `precision = auto`", speed(auto), speed(theirs), 1.8)
        yield Row("Training, beside one thread", speed(ours), speed(alone), 1.7)
        yield Row(
            "Training, loss of the last steps", late_loss(ours), late_loss(theirs)
        )
        yield Row("Training, peak MiB", cost.mib, twin.mib)
        gflops = sum(twin.report["flops"][WARM_UP:]) / duration(ours) / 1e9
        own = self.products()
        yield Row(
            "Training, GFLOP/s beside the peak",
            gflops,
            max(own, self.torch_peak["gflops"]),
        )
        yield Row("Matrix products, GFLOP/s", own, self.torch_peak["gflops"])

    def on_gpu(self) -> Iterator[Row]:
        """Mixed precision on both sides. Each trains twice, so that its kernels are tuned."""
        self.measure([self.binary, "devices"])
        device = self.output.read_text().split()[-1]
        probe = "import torch; print(torch.cuda.is_available())"
        self.measure([sys.executable, "-c", probe])
        if device == "cpu" or self.output.read_text().strip() != "True":
            self.notes.append("no GPU that both sides can use: that race was skipped")
            return
        corpus = self.subset("train", min(TRAINED_ON_GPU, self.options.limit))
        for _ in range(2):
            run, _ = self.train(
                corpus, "train.epochs=4", preset="edit-base", device=device
            )
        self.measure(self.twin("bf16", "train", run, "--device", "cuda"))
        ours, theirs = logged_steps(run), self.report()["steps"]
        yield Row(f"`edit-base` on {device}, triplets/s", speed(ours), speed(theirs))
        yield Row("Its loss of the last steps", late_loss(ours), late_loss(theirs))

    def products(self) -> float:
        self.measure(self.postedit("devices", "--bench"))
        rows = map(str.split, self.output.read_text().splitlines())
        return next(float(cells[1]) for cells in rows if cells[:1] == ["cpu"])

    def correcting(self) -> Iterator[Row]:
        dev = self.subset("dev", min(CORRECTED, self.options.limit))
        lines, words = (
            count_lines(f"{dev}.mt"),
            ["correct", *self.files(dev), *self.search],
        )
        cost = self.typical(self.postedit(*words), lines)
        ter = self.ter(self.output.read_bytes(), dev)
        twin = self.fastest_twin(words, lines)
        yield Row(
            "Correcting, segments/s", lines / cost.seconds, lines / twin.seconds, 5
        )
        yield Row("Correcting, TER of the output", ter, self.ter(twin.output, dev))
        yield Row("Correcting, peak MiB", cost.mib, twin.mib)

    def ter(self, output: bytes, gold: Path) -> float:
        hypotheses = self.work / "hypotheses"
        hypotheses.write_bytes(output)
        self.measure(self.score(hypotheses, gold))
        return float(json.loads(self.output.read_bytes())["ter"])

    def score(self, hypotheses: Path | str, gold: Path) -> Command:
        files = ["--hyp", hypotheses, "--ref", f"{gold}.pe"]
        return self.postedit("score", "ape", *files, "--json", threads=1)

    def tagging(self) -> Iterator[Row]:
        text = self.subset("train", min(TAGGED, self.options.limit))
        lines, words = count_lines(f"{text}.mt"), ["estimate", *self.files(text)]
        cost = self.typical(self.postedit(*words, "--samples", 0), lines)
        twin = self.fastest_twin(words, lines)
        yield Row(
            "Tagging, segments/s", lines / cost.seconds, lines / twin.seconds, 1.2
        )
        yield Row("Tagging, peak MiB", cost.mib, twin.mib)

    def scoring(self) -> Iterator[Row]:
        text = self.subset("train", min(SCORED, self.options.limit))
        lines = count_lines(f"{text}.mt")
        cost = self.typical(self.score(f"{text}.mt", text))
        ter = json.loads(self.output.read_bytes())["ter"]
        flags = ["-m", "ter", "--ter-case-sensitive", "--score-only", "--width", 4]
        files = [f"{text}.pe", "--input", f"{text}.mt"]
        peer = self.measure([sys.executable, "-m", "sacrebleu", *files, *flags])
        if abs(float(self.output.read_text()) - ter) > 0.01:
            sys.exit(f"TER is {ter}, but sacreBLEU's is {self.output.read_text()}")
        speeds = lines / cost.seconds, lines / peer.seconds
        yield Row("TER on one thread beside sacreBLEU, segments/s", *speeds, 20)
        yield Row("TER, peak MiB", cost.mib, peer.mib)

    def latency(self) -> Iterator[Row]:
        dev = self.subset("dev", min(TIMED, self.options.limit) + WARM_UP)
        ours, *twins = (
            1000 * median(self.converse(command, dev)[WARM_UP:])
            for command in self.correctors({1, self.options.threads})
        )
        yield Row("One segment, median ms", ours, min(twins), most=1 / 3)

    def startup(self) -> Iterator[Row]:
        dev = self.subset("dev", 1)
        ours, twin = (
            1000 * median(self.converse(command, dev)[0] for _ in range(3))
            for command in self.correctors({1})
        )
        yield Row("Start to first output, ms", ours, twin, most=0.1)

    def correctors(self, threads: set[int]) -> list[Command]:
        """Postedit, then the twin on so many threads. oneDNN is slow on shapes that are new."""
        words = ["correct", *self.search]
        twins = (self.twin("blas", *words, "--lines", 1, threads=n) for n in threads)
        return [self.postedit(*words), *twins]

    def converse(self, command: Command, text: Path) -> list[float]:
        """Sends a segment through two pipes, waits for the answer, and sends the next.

        Returns the seconds that each took; those of the first count from the program's start.
        """
        sides = (Path(f"{text}.{side}").read_bytes() for side in ("src", "mt"))
        segments = list(zip(*(side.split(b"\n")[:-1] for side in sides), strict=True))
        ends, feeds = zip(os.pipe(), os.pipe(), strict=True)
        files = ["--src", f"/dev/fd/{ends[0]}", "--mt", f"/dev/fd/{ends[1]}"]
        command = [*command, "--model", self.options.model, *files]
        times = [time.perf_counter()]
        with self.start(command, stdout=subprocess.PIPE, pass_fds=ends) as process:
            assert process.stdout
            for segment in segments:
                for feed, line in zip(feeds, segment, strict=True):
                    os.write(feed, line + b"\n")
                if not process.stdout.readline():
                    break
                times.append(time.perf_counter())
            for descriptor in (*feeds, *ends):
                os.close(descriptor)
            self.finish(process, times[0])
        if len(times) <= len(segments):
            sys.exit(f"{command} did not answer every line")
        return [end - start for start, end in pairwise(times)]

    def typical(self, command: Command, lines: int | None = None) -> Cost:
        """The median of three runs, for a command that is over too soon to trust one."""
        return sorted(self.measure(command, lines) for _ in range(3))[1]


def logged_steps(run: Path) -> Steps:
    events = map(json.loads, (run / "training/log.jsonl").read_bytes().splitlines())
    steps = [event for event in events if event["event"] == "step"]
    if len(steps) <= WARM_UP:
        sys.exit(
            f"error: the corpus fills only {len(steps)} steps\nhelp: give a larger one"
        )
    return steps


def duration(steps: Steps) -> float:
    return steps[-1]["seconds"] - steps[WARM_UP - 1]["seconds"]


def speed(steps: Steps) -> float:
    return sum(step["triplets"] for step in steps[WARM_UP:]) / duration(steps)


def late_loss(steps: Steps) -> float:
    return fmean(step["loss"] for step in steps[-10:])


PARTS: dict[str, Callable[[Comparison], Iterator[Row]]] = {
    "training": Comparison.training,
    "gpu": Comparison.on_gpu,
    "correcting": Comparison.correcting,
    "tagging": Comparison.tagging,
    "scoring": Comparison.scoring,
    "latency": Comparison.latency,
    "startup": Comparison.startup,
}


def main() -> int:
    parser = arguments(__doc__, PARTS)
    parser.add_argument(
        "--limit", type=int, default=sys.maxsize, help="use at most so many segments"
    )
    parser.add_argument("--turns", type=int, default=3, help="tries of each training")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        comparison = Comparison(options, Path(work))
        rows = (row for name in options.only for row in PARTS[name](comparison))
        status = print_table("Postedit", "Peer", rows)
    if comparison.notes:
        print(
            "\nOf these tries the fastest counts:",
            *comparison.notes,
            sep="\n- ",
        )
    return status


if __name__ == "__main__":
    sys.exit(main())
