"""From probabilities to the tags, the spans and the score that `postedit estimate` writes."""

from collections.abc import Iterator
from typing import Any

from .quality import Quality, mean
from .text import Line

Json = dict[str, Any]
MAJOR = 0.7


def describe(
    src: Line,
    mt: Line,
    quality: Quality,
    thresholds: Json,
    tuning: Json,
    major: float | None,
) -> Json:
    """Tags that the model never learned are left out."""
    score, scale = quality.score, tuning["scale"]
    if quality.words:
        score += thresholds["words_in_score"] * (mean(quality.words) - score)
    estimate: Json = {"hter": scale["low"] + score * (scale["high"] - scale["low"])}
    if tuning["score"] not in (None, "hter"):
        estimate["score_kind"] = tuning["score"]

    def places(line: Line) -> list[Json]:
        return [{"text": line.text[a:b], "start": a, "end": b} for a, b in line.spans]

    offsets = [start for start, _ in mt.spans] + [mt.spans[-1][1] if mt.spans else 0]
    for name, where, probabilities in [
        ("words", places(mt), quality.words),
        ("gaps", [{"offset": offset} for offset in offsets], quality.gaps),
        ("source", places(src), quality.source),
    ]:
        if (threshold := thresholds[name]) is not None:
            estimate[name] = [
                place | {"tag": "BAD" if p >= threshold else "OK", "probability": p}
                for place, p in zip(where, probabilities)
            ]
    decoder = thresholds.get("spans")
    if not decoder and (threshold := thresholds["words"]) is not None:
        decoder = {"peak": threshold, "edge": threshold, "bridge": 0, "major": MAJOR}
    if decoder:
        chosen = {} if major is None else {"major": major, "learned": False}
        estimate["spans"] = list(spans(mt, quality, decoder | chosen))
    return estimate


def spans(mt: Line, quality: Quality, decoder: Json) -> Iterator[Json]:
    """The runs of words from `edge` on, over at most `bridge` others, that reach `peak`."""
    runs: list[list[int]] = []
    for at in (at for at, it in enumerate(quality.words) if it >= decoder["edge"]):
        if not runs or at - runs[-1][-1] - 1 > decoder["bridge"]:
            runs.append([])
        runs[-1].append(at)
    for run in runs:
        peak = major = max(quality.words[at] for at in run)
        if decoder.get("learned"):
            major = mean([quality.major[at] for at in run])
        if peak >= decoder["peak"]:
            yield {
                "start": mt.spans[run[0]][0],
                "end": mt.spans[run[-1]][1],
                "severity": "major" if major >= decoder["major"] else "minor",
            }
