"""The Python package beside the binary: the same answers, and segments for each CPU second.

Run it with the interpreter that has the package. Each figure is a whole process, with starting
Python and loading the model, summed over any repeats. The programs run at the same time, so that
whatever else the machine does slows them alike.
"""

import json
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from measuring import Bench, Command, Row, arguments, count_lines, print_table

LEAST = 0.95
# It writes as much of each result as shows that it is the command's.
PROGRAM = """
import sys, postedit
task, folder, prefix, threads, *samples = sys.argv[1:]
postedit.set_threads(int(threads))
model = postedit.Model.open(folder, device="cpu")
src, mt = (open(f"{prefix}.{it}", encoding="utf-8").read().split("\\n")[:-1] for it in ["src", "mt"])
if task == "correct":
    lines = [it.text for it in model.correct(src, mt)]
else:
    found = model.estimate(src, mt, samples=int(samples[0]) if samples else None)
    lines = [f"{it.hter} {[word.tag for word in it.words]}" for it in found]
sys.stdout.buffer.write("".join(f"{line}\\n" for line in lines).encode())
"""


def answers(output: Path) -> list[str]:
    def brief(line: str) -> str:
        it = json.loads(line)
        return f"{it['hter']} {[word['tag'] for word in it['words']]}"

    lines = output.read_bytes().decode().split("\n")[:-1]
    return [brief(line) if line.startswith('{"hter"') else line for line in lines]


def rows(bench: Bench, name: str) -> Iterator[Row]:
    options, is_tagging = bench.options, name == "tag"
    task, samples = ("estimate", [0]) if is_tagging else (name, [])
    # Tagging is so fast that a short run would measure only the start.
    test = bench.subset(options.test, options.limit, 10 if is_tagging else 1)
    flags = [f"--samples={count}" for count in samples]
    binary = bench.postedit(task, *bench.files(test), *flags)
    given = [task, options.model, test, options.threads, *samples]
    programs: dict[str, Command] = {
        "binary": binary,
        "library": [sys.executable, "-c", PROGRAM, *given],
        "command": [sys.executable, "-m", "postedit", *binary[1:]],
    }
    seconds = dict.fromkeys(programs, 0.0)
    for _ in range(options.repeat):
        started, running = time.perf_counter(), {}
        for kind, program in programs.items():
            with (bench.work / kind).open("wb") as output:
                running[kind] = bench.start(program, stdout=output)
        for kind, process in running.items():
            seconds[kind] += bench.finish(process, started).cpu_seconds
            if answers(bench.work / kind) != answers(bench.work / "binary"):
                sys.exit(f"{name}: the {kind} gives other answers than the binary")
    done = options.repeat * count_lines(bench.work / "binary")
    for kind in ["library", "command"]:
        yield Row(
            f"{name}, {kind}", done / seconds[kind], done / seconds["binary"], LEAST
        )


def main() -> int:
    parser = arguments(__doc__, ["correct", "estimate", "tag"])
    parser.add_argument("--test", default="test2016", help="a corpus in CORPUS")
    parser.add_argument("--limit", type=int, default=2000, help="of its segments")
    parser.add_argument("--repeat", type=int, default=1)
    with tempfile.TemporaryDirectory() as work:
        bench = Bench(parser.parse_args(), Path(work))
        found = (row for name in bench.options.only for row in rows(bench, name))
        return print_table("Package", "Binary", found)


if __name__ == "__main__":
    sys.exit(main())
