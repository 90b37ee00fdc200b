"""What training and search ask of a GPU, counted on any wgpu device, and a step's time on paper.

    python benches/gpu.py [--device wgpu:0] [--only edit-base beam]

Prints Markdown tables, and exits with 1 outside a bound. docs/devices.md has the method.
"""

import argparse
import json
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from measuring import ROOT, Row, figure, print_table

Table = dict[str, Any]

STEPS = ["edit-base", "edit-xlmr", "thesis/mt-src-pe"]
# The preset, and its samples or beam.
SEARCHES = {"sampler": ("edit-base", 32), "beam": ("thesis/mt-src-pe", 12)}
# Of a made-up triplet.
TOKENS = 49
# XLM-R base, with fewer tokens: their table is frozen, and only read.
XLMR = {
    "sizes": {
        "width": 768,
        "feed_forward": 3072,
        "heads": 12,
        "layers": 12,
        "tokens": 8000,
        "positions": 514,
        "types": 1,
        "first_position": 2,
        "epsilon": 1e-5,
    },
    "markers": {
        "start": 0,
        "middle": [2],
        "separator": 2,
        "unknown": 3,
        "reserved": [],
    },
}

# An RTX 4090's peaks, times the share of each that is assumed to be reached.
HALF_FLOPS = 165e12 * 0.5
SINGLE_FLOPS = 82.6e12 * 0.5
ATTENTION_FLOPS = 82.6e12 * 0.1
BYTES_A_SECOND = 1008e9 * 0.8
SECONDS_A_LAUNCH = 4e-6


def preset(path: Path) -> Table:
    own = tomllib.loads(path.read_text("utf-8"))
    base = preset(path.parent / own["extends"]) if "extends" in own else {}
    return {key: base.get(key, {}) | own.get(key, {}) for key in ("model", "train")}


def workload(name: str) -> Table:
    work = preset(ROOT / f"configs/{name}.toml")
    work["model"]["architecture"] = work["model"].pop("kind", "edit")
    if work["model"].pop("pretrained", None):
        work["encoder"] = XLMR
    return work


def count(options: argparse.Namespace, work: Table) -> Table:
    cargo = ["cargo", "run", "--quiet", "--release", "--package=postedit-neural"]
    program = [options.counter] if options.counter else [*cargo, "--example=count_work"]
    command = [*program, options.device, json.dumps(work)]
    counts: Table = json.loads(subprocess.check_output(command, cwd=ROOT))
    if options.verbose:
        print(counts, file=sys.stderr)
    return counts


def count_step(options: argparse.Namespace, name: str) -> Table:
    """At the preset's real sizes, with kernels compiled and not run."""
    work = workload(name)
    segments = work["train"]["batch_tokens"] // TOKENS
    counts = count(options, work | {"segments": segments, "dry_run": True})
    operations = counts["operations"].items()
    moved = sum(size for kind, (_, size) in operations if kind.lower() != "matmul")
    return counts | {"segments": segments, "bytes": moved}


def on_paper(launches: int, moved: float, flops: list[float]) -> float:
    """Milliseconds on the card. `moved` leaves out the bytes of the products."""
    peaks = SINGLE_FLOPS, HALF_FLOPS, ATTENTION_FLOPS
    arithmetic = sum(own / peak for own, peak in zip(flops, peaks, strict=True))
    return 1000 * (arithmetic + moved / BYTES_A_SECOND + launches * SECONDS_A_LAUNCH)


def print_steps(steps: dict[str, Table]) -> None:
    def cells(counts: Table) -> dict[str, float]:
        return {
            "Triplets": counts["segments"],
            "Launches": counts["launches"],
            "Uploads": counts["uploads"][0],
            "Uploaded, MB": counts["uploads"][1] / 1e6,
            "Reads": counts["reads"][0],
            "Moved outside products, GB": counts["bytes"] / 1e9,
            "GFLOP": sum(counts["flops"]) / 1e9,
            "Distinct kernels": counts["kernels"],
            "Tuning keys": counts["tuning_keys"],
            "Host, ms": 1000 * counts["seconds"],
            "RTX 4090 on paper, ms": on_paper(
                counts["launches"], counts["bytes"], counts["flops"]
            ),
        }

    columns = [cells(counts) for counts in steps.values()]
    print(f"| A step | {' | '.join(steps)} |\n|---|{'--:|' * len(steps)}")
    for row in columns[0]:
        values = (column[row] for column in columns)
        texts = (f"{it:,}" if isinstance(it, int) else figure(it) for it in values)
        print(f"| {row} | {' | '.join(texts)} |")
    print()


def beside_twin(ours: Table) -> Iterator[Row]:
    from twin.network import Sizes
    from twin.operations import step_work

    defaults = preset(ROOT / "configs/reference.toml")
    config = preset(ROOT / "configs/edit-base.toml")
    model, train = (defaults[key] | config[key] for key in ("model", "train"))
    sizes = Sizes(**{key: model[key] for key in Sizes.__dataclass_fields__})
    twin = step_work(sizes, train, ours["segments"])
    yield Row("Launches, operations", ours["launches"], twin.operations, most=1)
    yield Row("Moved outside products, GB", ours["bytes"] / 1e9, twin.bytes / 1e9)
    yield Row("GFLOP", sum(ours["flops"]) / 1e9, twin.flops / 1e9)
    yield Row(
        "RTX 4090 on paper, ms",
        on_paper(ours["launches"], ours["bytes"], ours["flops"]),
        on_paper(twin.operations, twin.bytes, [0, twin.flops, 0]),
    )


def print_searches(options: argparse.Namespace, names: list[str]) -> None:
    """A search must run, so its model is narrow. That changes none of these counts."""
    print("\n| A pass | Rows | Launches | Uploads | Reads | Bytes read |")
    print("|---|--:|--:|--:|--:|--:|")
    for name in names:
        source, width = SEARCHES[name]
        work: Table = workload(source) | {"segments": 2, "search": width}
        work["model"] |= {"width": 32, "feed_forward": 64, "heads": 2}
        counts = count(options, work)
        passes, rows = counts["passes"]
        totals = rows, counts["launches"], counts["uploads"][0], *counts["reads"]
        print(f"| {name} | {' | '.join(figure(it / passes) for it in totals)} |")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add, parts = parser.add_argument, [*STEPS, "twin", *SEARCHES]
    add("--device", default="wgpu")
    add("--only", nargs="+", choices=parts, default=parts, help="what to count")
    add("--counter", type=Path, help="the example `count_work`, if it is built")
    add("--verbose", action="store_true", help="print every kernel's count too")
    options, status = parser.parse_args(), 0
    wanted = {*options.only, *["edit-base"] * ("twin" in options.only)}
    if steps := {name: count_step(options, name) for name in STEPS if name in wanted}:
        print_steps(steps)
    if "twin" in wanted:
        status = print_table("edit-base", "Twin", beside_twin(steps["edit-base"]))
    if searches := [name for name in SEARCHES if name in wanted]:
        print_searches(options, searches)
    return status


if __name__ == "__main__":
    sys.exit(main())
