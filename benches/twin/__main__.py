"""The twin's command line, so that it is measured as Postedit is: in a process of its own."""

import argparse
import json
import os
import sys
import time
import tomllib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import torch

from .batches import pad_examples
from .corpus import steps_of
from .flops import peak_gflops, step_flops
from .model import Model, Segment
from .network import Network
from .training import Trainer

Report = dict[str, object]


def has_bf16() -> bool:
    """Whether the processor multiplies bf16 itself. Emulation would take minutes."""
    return any(
        has for name, has in torch.cpu.get_capabilities().items() if "bf16" in name
    )


def train(options: argparse.Namespace) -> Report:
    """Repeats a Postedit training from new weights, on batches that are padded beforehand."""
    config = tomllib.loads((options.run / "config.toml").read_text("utf-8"))["train"]
    steps = steps_of(options.run / "training", config)
    sizes = Model(options.run / "model").network.sizes
    torch.set_default_device(options.device)
    batches = [pad_examples(step) for step in steps]
    dtype = torch.bfloat16 if options.products == "bf16" else torch.float32
    # oneDNN generates code for each new shape. A long training meets most shapes again, so the
    # first round is a rehearsal that fills the cache.
    for _ in range(1 if options.products == "blas" else 2):
        torch.manual_seed(1)
        network = Network(sizes)
        if options.compile:
            for block in (*network.encoder.blocks, *network.decoder.blocks):
                block.compile(dynamic=True)
        trainer = Trainer(network, config, len(steps), dtype)
        log = [
            {
                "loss": trainer.step(batch),
                "seconds": time.perf_counter(),
                "triplets": len(batch.scores),
            }
            for batch in batches
        ]
    flops = [step_flops(network, step, config["hide"]) for step in steps]
    return {"steps": log, "flops": flops}


def answer(options: argparse.Namespace) -> Report:
    """Corrects or tags. Loading the model is not counted."""
    model, seconds = Model(options.model), 0.0
    for segments in read(options.src, options.mt, options.lines):
        start = time.perf_counter()
        with torch.autocast("cpu", torch.bfloat16, options.products == "bf16"):
            if options.command == "correct":
                corrected = model.correct(segments, options.samples, options.caution)
                lines = [" ".join(words) for words in corrected]
            else:
                lines = [json.dumps(one._asdict()) for one in model.tag(segments)]
        sys.stdout.buffer.write("".join(f"{line}\n" for line in lines).encode())
        sys.stdout.buffer.flush()
        seconds += time.perf_counter() - start
    return {"seconds": seconds}


def read(src: Path, mt: Path, lines: int) -> Iterator[list[Segment]]:
    with src.open("rb") as sources, mt.open("rb") as translations:
        pairs = zip(sources, translations, strict=True)
        while chunk := list(islice(pairs, lines)):
            yield [(s.decode().split(), m.decode().split()) for s, m in chunk]


def main() -> None:
    parser = argparse.ArgumentParser("python -m twin", description=__doc__)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument(
        "--products", choices=["blas", "onednn", "bf16"], default="blas"
    )
    parser.add_argument("--report", type=Path, help="where to write the timings")
    commands = parser.add_subparsers(dest="command", required=True)
    peak = commands.add_parser("peak")
    peak.set_defaults(work=lambda _: {"gflops": peak_gflops(), "has_bf16": has_bf16()})
    training = commands.add_parser("train")
    training.add_argument("run", type=Path, help="the --out of `postedit train`")
    training.add_argument("--compile", action="store_true", help="compile each block")
    training.add_argument("--device", default="cpu", help="such as cuda")
    training.set_defaults(work=train)
    correct, estimate = commands.add_parser("correct"), commands.add_parser("estimate")
    correct.add_argument("--samples", type=int, default=32)
    correct.add_argument("--caution", type=float, required=True)
    for command in (correct, estimate):
        for name in ("--model", "--src", "--mt"):
            command.add_argument(name, type=Path, required=True)
        command.add_argument("--lines", type=int, default=4096, help="read at a time")
        command.set_defaults(work=answer)
    options = parser.parse_args()

    torch.manual_seed(1)
    torch.set_num_threads(options.threads)
    torch.set_flush_denormal(True)
    if options.products != "blas":
        # This hands products to oneDNN, which is much faster than MKL on AMD's processors.
        torch.set_float32_matmul_precision("medium")
    os.environ.setdefault("ONEDNN_PRIMITIVE_CACHE_CAPACITY", "16384")
    report = options.work(options)
    if options.report:
        options.report.write_text(json.dumps(report))


if __name__ == "__main__":
    main()
