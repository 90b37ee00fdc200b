"""What an export costs: the size, quality and speed of each, on a test set with post-edits.

The speeds count only on an idle machine. All are for one thread, with starting and loading.
`agreement` holds the default estimates of an ONNX export to those of the server.
"""

import json
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple
from urllib.request import ProxyHandler, Request, build_opener

from measuring import Bench, Command, arguments, count_lines, figure

# The most that each may lose beside the model itself: TER, and F1-mult in points.
SMALLER, PORTED = (0.1, 0.3), (0.15, 0.3)
# The share of the words that ONNX must tag as the server does.
AGREEMENT = 0.995


class Result(NamedTuple):
    name: str
    megabytes: float
    ter: float
    f1_mult: float
    corrected: float
    tagged: float


def score(bench: Bench, *words: object) -> Any:
    bench.measure(bench.postedit("score", *words, "--json"))
    return json.loads(bench.output.read_bytes())


def measure(bench: Bench, name: str, folder: Path, *programs: Command) -> Result:
    """`programs` correct the test set, and tag it."""
    test, guess = (
        bench.subset(bench.options.test, bench.options.limit),
        bench.work / "guess",
    )
    lines = count_lines(f"{test}.mt")
    correcting = bench.measure(programs[0], lines)
    bench.output.rename(guess)
    ter = score(bench, "ape", "--hyp", guess, "--ref", f"{test}.pe")["ter"]
    tagging = bench.measure(programs[1], lines)
    estimates = map(json.loads, bench.output.read_bytes().splitlines())
    tags = (" ".join(word["tag"] for word in it["words"]) + "\n" for it in estimates)
    guess = guess.with_suffix(".tags")
    guess.write_text("".join(tags))
    words = score(bench, "qe", "--hyp", guess, "--input", test)["words"]
    size = sum(path.stat().st_size for path in folder.iterdir() if path.is_file())
    speeds = lines / correcting.seconds, lines / tagging.seconds
    return Result(name, size / 1e6, ter, 100 * words["f1_mult"], *speeds)


def export(bench: Bench, name: str) -> Result:
    folder, test = (
        bench.work / name,
        bench.subset(bench.options.test, bench.options.limit),
    )
    how = ["onnx"] if name == "onnx" else ["safetensors", "--weights", name]
    words = ["--model", bench.options.model, "--output", folder, "--format", *how]
    bench.measure(bench.postedit("export", *words))
    if name == "onnx":
        example = [sys.executable, folder / "example.py", f"{test}.src", f"{test}.mt"]
        return measure(
            bench, name, folder, example, [*example, "--tags", "--samples=0"]
        )
    files = ["--model", folder, "--input", test]
    correct = bench.postedit("correct", *files, threads=1)
    tag = bench.postedit("estimate", *files, "--samples", 0, threads=1)
    return measure(bench, name, folder, correct, tag)


def served(bench: Bench, test: Path) -> list[Any]:
    sides = [Path(f"{test}.{it}").read_bytes().splitlines() for it in ["src", "mt"]]
    segments = [{"src": a.decode(), "mt": b.decode()} for a, b in zip(*sides)]
    estimates, opener = [], build_opener(ProxyHandler({}))
    with bench.served(bench.options.model) as (port, _):
        for first in range(0, len(segments), 100):
            body = json.dumps({"segments": segments[first : first + 100]}).encode()
            url = f"http://127.0.0.1:{port}/v1/estimate"
            request = Request(url, body, {"Content-Type": "application/json"})
            with opener.open(request) as answer:
                estimates += json.load(answer)["segments"]
    return estimates


def agreement(bench: Bench) -> bool:
    """Prints how much of the estimates is equal, and says whether enough of the words are."""
    folder = bench.work / "agreement"
    test = bench.subset(bench.options.test, bench.options.limit)
    words = ["--model", bench.options.model, "--output", folder, "--format", "onnx"]
    bench.measure(bench.postedit("export", *words))
    example = [sys.executable, folder / "example.py", f"{test}.src", f"{test}.mt"]
    cost = bench.measure([*example, "--tags"])
    ours = map(json.loads, bench.output.read_bytes().splitlines())
    both = list(zip(ours, served(bench, test), strict=True))
    equal = {
        name: [
            x["tag"] == y["tag"]
            for a, b in both
            for x, y in zip(a.get(name, []), b.get(name, []), strict=True)
        ]
        for name in ["words", "gaps"]
    }
    equal["segments' spans"] = [a["spans"] == b["spans"] for a, b in both]
    equal["scores, to 0.001"] = [abs(a["hter"] - b["hter"]) < 1e-3 for a, b in both]
    for name, all_ in equal.items():
        print(f"Equal {name}: {sum(all_)} of {len(all_)}")
    print(f"Estimated in a CPU second: {figure(len(both) / cost.cpu_seconds)}")
    return sum(equal["words"]) >= AGREEMENT * len(equal["words"])


def costs(bench: Bench, names: list[str]) -> bool:
    """Prints a row for each export, and says whether all lose little enough."""
    print("| | MB | TER | Tagger's F1-mult | Corrected/s | Tagged/s |")
    print("|---|--:|--:|--:|--:|--:|")
    results, missed = [], False
    for name in ["f32", *names]:
        results.append(it := export(bench, name))
        cells = [name, f"{it.megabytes:.1f}", f"{it.ter:.2f}", f"{it.f1_mult:.2f}"]
        cells += [figure(it.corrected), figure(it.tagged)]
        print(f"| {' | '.join(cells)} |", flush=True)
        ter, f1_mult = PORTED if name == "onnx" else SMALLER
        missed |= it.ter > results[0].ter + ter
        missed |= it.f1_mult < results[0].f1_mult - f1_mult
    return not missed


def main() -> int:
    parser = arguments(__doc__, ["f16", "int8", "onnx", "agreement"])
    parser.add_argument("--test", default="test2016", help="a corpus in CORPUS")
    parser.add_argument("--limit", type=int, default=2000, help="of its segments")
    with tempfile.TemporaryDirectory() as work:
        bench = Bench(parser.parse_args(), Path(work))
        names = [name for name in bench.options.only if name != "agreement"]
        is_met = not names or costs(bench, names)
        if "agreement" in bench.options.only:
            is_met &= agreement(bench)
    return int(not is_met)


if __name__ == "__main__":
    sys.exit(main())
