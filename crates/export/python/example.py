"""Corrects or tags MT with an exported Postedit model, on ONNX Runtime.

python example.py new.src new.mt           # one corrected line for each line
python example.py new.src new.mt --tags    # JSON Lines, as from `postedit estimate`
"""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from postedit_onnx import Model

BATCH = 64


def read(path: Path) -> list[str]:
    """Only a line feed ends a line."""
    try:
        text = path.read_bytes().decode("utf-8-sig")
    except (OSError, UnicodeError) as error:
        sys.exit(f"error: {path}: {error}\nhelp: name a file of UTF-8 text")
    lines = text.removesuffix("\n").split("\n") if text else []
    return [line.removesuffix("\r") for line in lines]


def answers(options: argparse.Namespace) -> Iterator[object]:
    src, mt = read(options.src), read(options.mt)
    if len(src) != len(mt):
        raise ValueError(f"{len(src)} sources, but {len(mt)} lines of MT")
    model = Model.open(options.model, threads=options.threads, label=options.label)
    names = ["samples", "risk", "tolerance", "text"]
    choices = {name: getattr(options, name) for name in names}
    for first in range(0, len(src), BATCH):
        batch = src[first : first + BATCH], mt[first : first + BATCH]
        if options.tags:
            yield from model.estimate(*batch, **choices)
        elif options.risk is not None:
            yield from model.route(*batch, **choices)
        else:
            yield from model.correct(
                *batch,
                caution=options.caution,
                samples=options.samples,
                text=options.text,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description="Corrects or tags MT.")
    add = parser.add_argument
    add("src", type=Path, help="the source, a segment on each line")
    add("mt", type=Path, help="its machine translation")
    add("--tags", action="store_true", help="tag, and do not correct")
    add("--samples", type=int, help="post-edits to draw; 0 is the tagger alone")
    either = parser.add_mutually_exclusive_group().add_argument
    either("--caution", type=float, help="the price of changing a word")
    either("--risk", type=float, help="say which segments may skip review")
    add("--tolerance", type=float, help="the worst true score that is good enough")
    add("--text", choices=["raw", "tokenized"])
    add("--label", help="that of a corpus in training")
    add("--model", type=Path, default=Path(__file__).parent)
    add("--threads", type=int, default=1)
    try:
        for it in answers(parser.parse_args()):
            line = it if isinstance(it, str) else json.dumps(it, ensure_ascii=False)
            sys.stdout.buffer.write(f"{line}\n".encode())
    except (ValueError, FileNotFoundError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
