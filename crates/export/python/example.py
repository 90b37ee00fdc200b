"""Corrects or tags MT with an exported Postedit model, on ONNX Runtime.

python example.py new.src new.mt           # one corrected line for each line
python example.py new.src new.mt --tags    # JSON Lines: words, tags and HTER
"""

import argparse
import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from beam import likely_edits, search
from consensus import consensus
from guard import Guard
from network import Network, Piece
from sampling import draw
from spacing import apply
from text import Edit, Line, looks_raw


class Model:
    def __init__(self, folder: Path, threads: int = 1) -> None:
        self.settings = json.loads((folder / "settings.json").read_bytes())
        self.network = Network(folder, self.settings["network"], threads)
        self.guard = Guard(folder)
        label = self.settings["label"]
        self.label: list[str] = [label] if label else []
        self.is_sampled = self.settings["network"]["decoder"] == "edit"

    def split(self, src: str, mt: str, form: str | None = None) -> tuple[Line, Line]:
        if form is None:
            form = "raw" if looks_raw(src) and looks_raw(mt) else self.settings["text"]
        return Line(src, form == "raw"), Line(mt, form == "raw")

    def source(self, src: Line) -> list[str]:
        """Before a label, the source is read with a space between each two words."""
        return [*map(str, src.words), *self.label] if self.label else src.words

    def correct(self, src: Line, mt: Line, caution: float | None) -> str:
        if caution is None:
            return mt.text
        edits: list[Edit] = []
        for first, piece in self.network.pieces(self.source(src), mt.words):
            for start, end, words in self.edits(piece, caution):
                edits.append((first + start, first + end, words))
        return apply(mt, self.guard.screen(src, mt, edits), self.guard.style)

    def edits(self, piece: Piece, caution: float) -> Iterable[Edit]:
        """Those on which many drawn post-edits agree; or the likely ones of a beam's best."""
        network, settings = self.network, self.settings["search"]
        if self.is_sampled:
            drawn = draw(network, piece, settings)
            return consensus(
                piece.mt, drawn, caution, settings["objective"] == "faithful"
            )
        return likely_edits(network, piece, search(network, piece, settings), caution)

    def estimate(self, src: Line, mt: Line) -> dict[str, Any]:
        """As `postedit estimate --samples 0` gives it, without gaps and source words."""
        bad: list[float] = []
        score = float(bool(src.words) and not mt.words)
        for _, piece in self.network.pieces(self.source(src), mt.words):
            tagged = self.network.encode(piece)
            bad += tagged["word_bad"][0, piece.starts[:-1]].tolist()
            score += float(tagged["score"][0]) * len(piece.mt) / len(mt.words)
        thresholds, scale = self.settings["thresholds"], self.settings["scale"]
        if bad:
            score += thresholds["words_in_score"] * (float(np.mean(bad)) - score)
        estimate = {"hter": scale["low"] + score * (scale["high"] - scale["low"])}
        if thresholds["words"] is not None:
            estimate["words"] = [
                {
                    "text": mt.text[start:end],
                    "start": start,
                    "end": end,
                    "tag": "BAD" if probability >= thresholds["words"] else "OK",
                    "probability": probability,
                }
                for (start, end), probability in zip(mt.spans, bad, strict=True)
            ]
        return estimate


def read(path: Path) -> list[str]:
    """Only a line feed ends a line."""
    try:
        text = path.read_bytes().decode("utf-8-sig")
    except (OSError, UnicodeError) as error:
        sys.exit(f"error: {path}: {error}\nhelp: name a file of UTF-8 text")
    lines = text.removesuffix("\n").split("\n") if text else []
    return [line.removesuffix("\r") for line in lines]


def main() -> None:
    parser = argparse.ArgumentParser(description="Corrects or tags MT.")
    parser.add_argument("src", type=Path, help="the source, a segment on each line")
    parser.add_argument("mt", type=Path, help="its machine translation")
    parser.add_argument("--tags", action="store_true", help="tag, and do not correct")
    parser.add_argument("--caution", type=float, help="the price of changing a word")
    parser.add_argument("--text", choices=["raw", "tokenized"])
    parser.add_argument("--model", type=Path, default=Path(__file__).parent)
    parser.add_argument("--threads", type=int, default=1)
    options = parser.parse_args()

    sources, translations = read(options.src), read(options.mt)
    if len(sources) != len(translations):
        sys.exit(f"error: {len(sources)} sources, but {len(translations)} lines of MT")
    model = Model(options.model, options.threads)
    if not options.tags and model.network.decoder is None:
        sys.exit("error: this model cannot correct\nhelp: ask for `--tags`")
    caution = model.settings["caution"] if options.caution is None else options.caution
    for segment in zip(sources, translations, strict=True):
        src, mt = model.split(*segment, options.text)
        if options.tags:
            line = json.dumps(model.estimate(src, mt), ensure_ascii=False)
        else:
            line = model.correct(src, mt, caution)
        sys.stdout.buffer.write(f"{line}\n".encode())


if __name__ == "__main__":
    main()
