"""Pretrained models beside CTranslate2, ONNX Runtime and `transformers`, on an idle machine.

    pip install -r benches/requirements.txt -r benches/peers.txt
    python benches/peers.py CORPUS MODEL

MODEL is a tagger on a pretrained encoder. `translating` needs an English source, and uses no
MODEL. Prints a Markdown table, and exits with 1 outside a bound. docs/speed.md has the method.
"""

import json
import math
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path

from compare import logged_steps, speed
from measuring import (
    ROOT,
    Bench,
    Command,
    Cost,
    Row,
    arguments,
    count_lines,
    print_table,
)

SAMPLE, TRANSLATOR = 200, "google-t5/t5-small"
TAGGERS = {
    "f32": ("ctranslate2", "onnxruntime", "pytorch"),
    "int8": ("ctranslate2", "onnxruntime"),
}


class Peers(Bench):
    @cached_property
    def encoder(self) -> str:
        manifest = json.loads((self.options.model / "manifest.json").read_bytes())
        return str(manifest["network"]["pretrained"]["name"])

    @cached_property
    def models(self) -> dict[str, Path]:
        flags = [
            "--format=safetensors",
            "--weights=int8",
            "--output",
            self.work / "int8",
        ]
        self.measure(self.postedit("export", "--model", self.options.model, *flags))
        return {"f32": self.options.model, "int8": self.work / "int8"}

    def peer(self, task: str, name: str, precision: str) -> tuple[float, Cost]:
        flags = ["--threads", self.options.threads, "--seconds", self.options.seconds]
        flags += ["--cache", self.options.cache or self.work]
        script = [sys.executable, ROOT / "benches/peer.py"]
        cost = self.measure(
            [*script, task, name, precision, self.subset("dev", SAMPLE), *flags]
        )
        return float(self.output.read_text().split()[-1]), cost

    def window(self, command: Callable[[Path], Command]) -> tuple[float, Cost]:
        """Segments a second on repeats of the sample. As for the peers, loading does not count."""
        start, times = self.measure(command(self.subset("dev", 1))).seconds, 1
        while True:
            text = self.subset("dev", SAMPLE, times)
            lines = count_lines(f"{text}.src")
            cost = self.measure(command(text), lines)
            seconds = max(cost.seconds - start, 0.01)
            if seconds >= self.options.seconds:
                return lines / seconds, cost
            times = math.ceil(1.15 * times * self.options.seconds / seconds)

    def estimate(self, model: Path, text: Path) -> Command:
        files = ["--src", f"{text}.src", "--mt", f"{text}.mt"]
        return self.postedit("estimate", "--model", model, *files, "--samples=0")

    def tagging(self) -> Iterator[Row]:
        for precision, model in self.models.items():

            def command(text: Path, model: Path = model) -> Command:
                return self.estimate(model, text)

            ours, theirs = [], dict.fromkeys(TAGGERS[precision], 0.0)
            for _ in range(self.options.turns):
                ours.append(self.window(command))
                for name, best in theirs.items():
                    theirs[name] = max(
                        best, self.peer(name, self.encoder, precision)[0]
                    )
            found, cost = max(ours)
            for name, best in theirs.items():
                least = 1.1 if precision == "f32" else 1
                yield Row(
                    f"Tagging in {precision} beside {name}, segments/s",
                    found,
                    best,
                    least,
                )
            weights = (model / "model.safetensors").stat().st_size
            bound = (1.25 * weights + 150e6) / 2**20
            yield Row(
                f"Peak MiB in {precision}, beside its bound", cost.mib, bound, most=1
            )

    def rounding(self) -> Iterator[Row]:
        dev, scores = self.options.corpus / "dev", {}
        for precision, model in self.models.items():
            self.measure(self.estimate(model, dev))
            found = self.output.replace(self.work / "estimates.jsonl")
            self.measure(
                self.postedit("score", "qe", "--json", "--hyp", found, "--input", dev)
            )
            scores[precision] = json.loads(self.output.read_bytes())
        for part, name in (("words", "mcc"), ("sentences", "pearson")):
            exact, rounded = (scores[it][part][name] for it in ("f32", "int8"))
            yield Row(
                f"Dev's {name} in int8, beside f32",
                rounded,
                exact,
                1 - 0.01 / abs(exact),
            )

    def translating(self) -> Iterator[Row]:
        for precision, flags in (("f32", []), ("int8", ["--engine-int8"])):
            engine = ["--engine", f"hf:{TRANSLATOR}", "--pair=en-de", *flags]

            def command(text: Path, engine: Command = engine) -> Command:
                return self.postedit("translate", *engine, "--src", f"{text}.src")

            turns = (
                (
                    self.window(command)[0],
                    self.peer("translating", TRANSLATOR, precision)[0],
                )
                for _ in range(self.options.turns)
            )
            ours, theirs = map(max, zip(*turns, strict=True))
            yield Row(
                f"Translating in {precision} beside CTranslate2, segments/s",
                ours,
                theirs,
                0.8,
            )

    def tuning(self) -> Iterator[Row]:
        keys = [
            f"model.pretrained.name={self.encoder}",
            "model.pretrained.frozen_layers=0",
            "model.pretrained.mix_layers=false",
        ]
        keys += ["train.epochs=1", "train.precision=f32"]
        run, cost = self.train(
            self.subset("dev", SAMPLE, 3), *keys, preset="tagger-minilm"
        )
        theirs, their_cost = self.peer("tuning", self.encoder, "f32")
        yield Row(
            "Fine-tuning beside `transformers`, segments/s",
            speed(logged_steps(run)),
            theirs,
            1.3,
        )
        yield Row("Fine-tuning, peak MiB", cost.mib, their_cost.mib, most=1)


def main() -> int:
    parser = arguments(__doc__, ["tagging", "rounding", "translating", "tuning"])
    parser.add_argument(
        "--seconds", type=float, default=20, help="of a window, at least"
    )
    parser.add_argument("--turns", type=int, default=2, help="windows of each side")
    parser.add_argument(
        "--cache", type=Path, help="a folder that keeps the peers' models"
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        bench = Peers(options, Path(work))
        rows = (row for it in options.only for row in getattr(bench, it)())
        return print_table("Postedit", "Peer", rows)


if __name__ == "__main__":
    sys.exit(main())
