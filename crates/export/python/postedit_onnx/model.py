"""Lines in, corrections and estimates out."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Literal, NamedTuple, Self

from .beam import likely_edits, samples_of, search
from .consensus import consensus
from .estimate import Json, describe
from .gate import Policy
from .guard import Guard
from .lexicon import Lexicon
from .network import Arrays, Network, Piece
from .quality import Drawn, Quality, join, tag, vote, with_votes
from .sampling import draw
from .spacing import apply
from .stack import judge
from .text import Edit, Line, looks_raw

Form = Literal["raw", "tokenized"]
MOST_SAMPLES = 1024


class Segment(NamedTuple):
    src: Line
    mt: Line
    # The `<EOS>` that ends the MT in some shared tasks: no word, but given back as it came.
    ending: str


class Model:
    """Each method takes sequences of strings, and gives one result for each segment, in order.

    Options are the flags of Postedit's commands; `None` is what the model was tuned for.
    """

    def __init__(
        self, folder: str | os.PathLike[str], threads: int = 1, label: str | None = None
    ) -> None:
        self.folder = Path(folder)
        self.settings: Json = json.loads((self.folder / "settings.json").read_bytes())
        if "stack" not in self.settings or self.settings["format"] > 1:
            raise ValueError(
                f"{folder} was exported by another release of Postedit\n"
                "help: use the Python files of that folder, or export the model again"
            )
        if label is not None and [label] != self.settings["labels"][:1]:
            if label not in self.settings["others"]:
                known = self.settings["labels"]
                raise ValueError(f"there is no label {label!r}\nhelp: it has {known}")
            # The gate was calibrated under the first label.
            self.settings |= self.settings["others"][label] | {"gate": None}
        self.network = Network(self.folder, self.settings["network"], threads)
        self.guard = Guard(self.folder)
        self.is_sampled = self.settings["network"]["decoder"] == "edit"

    @classmethod
    def open(
        cls,
        folder: str | os.PathLike[str],
        *,
        threads: int = 1,
        label: str | None = None,
    ) -> Self:
        """Opens the folder that `postedit export --format onnx` wrote."""
        return cls(folder, threads, label)

    @cached_property
    def lexicon(self) -> Lexicon:
        return Lexicon(self.folder)

    def correct(
        self,
        src: Iterable[str],
        mt: Iterable[str],
        *,
        caution: float | None = None,
        samples: int | None = None,
        text: Form | None = None,
    ) -> list[str]:
        """The corrected lines. A model that was not shown to help needs a `caution` to edit."""
        self.require_search(samples)
        caution = self.settings["caution"] if caution is None else caution
        return [
            self.corrected(it, caution, samples) for it in self.segments(src, mt, text)
        ]

    def estimate(
        self,
        src: Iterable[str],
        mt: Iterable[str],
        *,
        samples: int | None = None,
        major: float | None = None,
        risk: float | None = None,
        tolerance: float | None = None,
        text: Form | None = None,
    ) -> list[Json]:
        """What `postedit estimate` writes. With `samples=0` the tagger decides alone."""
        policy = None if risk is None else self.policy(risk, tolerance, samples)
        estimates = []
        for it in self.segments(src, mt, text):
            estimate = self.estimated(it, samples, major)
            if policy:
                estimate |= policy.judge(it.src.text, it.mt.text, estimate["hter"])
            estimates.append(estimate)
        return estimates

    def route(
        self,
        src: Iterable[str],
        mt: Iterable[str],
        *,
        risk: float,
        tolerance: float | None = None,
        samples: int | None = None,
        text: Form | None = None,
    ) -> list[Json]:
        """What `postedit correct --risk` writes, without the `edits`."""
        self.require_search(samples)
        policy, routed = self.policy(risk, tolerance, samples), []
        for it in self.segments(src, mt, text):
            hter = self.estimated(it, samples)["hter"]
            verdict = policy.judge(it.src.text, it.mt.text, hter)
            caution = None if verdict["accept"] else self.settings["caution"]
            line = self.corrected(it, caution, samples)
            route = "accept" if verdict["accept"] else "review"
            is_changed = line != it.mt.text + it.ending
            if is_changed and "critical" not in verdict and policy.accepts_corrections:
                new = self.split(it.src.text, line, text)
                after = self.estimated(new, samples)["hter"]
                verdict = policy.judge_correction(it.src.text, new.mt.text, hter, after)
                route = "correct" if verdict["accept"] else "review"
            routed.append({"text": line, "route": route, "hter": hter} | verdict)
        return routed

    def require_search(self, samples: int | None) -> None:
        if self.network.decoder is None:
            raise ValueError("this model cannot correct\nhelp: ask for its tags")
        if samples == 0:
            raise ValueError("corrections need samples\nhelp: ask for 2 or more")

    def policy(
        self, risk: float, tolerance: float | None, samples: int | None
    ) -> Policy:
        if not (gate := self.settings["gate"]):
            raise ValueError(
                "this export has no gate, or none for this label\n"
                "help: its README.md says if the model's own could not come along"
            )
        wanted, asked = (
            self.search(it)["samples"] for it in (gate["samples"], samples)
        )
        if wanted != asked:
            raise ValueError(
                f"the gate was calibrated with {wanted} samples, not {asked}\n"
                f"help: ask for {wanted}"
            )
        return Policy(gate, risk, tolerance)

    def segments(
        self, src: Iterable[str], mt: Iterable[str], form: Form | None
    ) -> Iterator[Segment]:
        sources, translations = lines("src", src), lines("mt", mt)
        if len(sources) != len(translations):
            raise ValueError(f"{len(sources)} sources, but {len(translations)} of MT")
        if form not in (None, "raw", "tokenized"):
            raise ValueError(f"text is `raw` or `tokenized`, not {form!r}")
        return (self.split(*it, form) for it in zip(sources, translations, strict=True))

    def split(self, src: str, mt: str, form: Form | None = None) -> Segment:
        if form is None:
            form = "raw" if looks_raw(src) and looks_raw(mt) else self.settings["text"]
        has_eos = re.search(r"(?<!\S)<EOS>\s*\Z", mt)
        words = mt[: has_eos.start()].rstrip() if has_eos else mt
        is_raw = form == "raw"
        return Segment(Line(src, is_raw), Line(words, is_raw), mt[len(words) :])

    def source(self, src: Line) -> list[str]:
        """Before a label, the source is read with a space between each two words."""
        label = self.settings["label"]
        return [*map(str, src.words), label] if label else src.words

    def search(self, samples: int | None) -> Json:
        if samples is not None and not 0 <= samples <= MOST_SAMPLES:
            raise ValueError(f"{samples} samples\nhelp: ask for 0 to {MOST_SAMPLES}")
        tuned: Json = self.settings["search"]
        return tuned if samples is None else tuned | {"samples": samples}

    def corrected(
        self, segment: Segment, caution: float | None, samples: int | None = None
    ) -> str:
        src, mt, ending = segment
        if caution is None:
            return mt.text + ending
        edits: list[Edit] = []
        for first, piece in self.network.pieces(self.source(src), mt.words):
            for start, end, words in self.edits(piece, caution, self.search(samples)):
                edits.append((first + start, first + end, words))
        return apply(mt, self.guard.screen(src, mt, edits), self.guard.style) + ending

    def edits(self, piece: Piece, caution: float, settings: Json) -> Iterable[Edit]:
        """Those on which many drawn post-edits agree; or the likely ones of a beam's best."""
        network, encoded = self.network, self.network.encode(piece)
        if self.is_sampled:
            tagged = tag(encoded, piece)
            if max([*tagged.words, *tagged.gaps]) < settings["early_stop"]:
                return []
            drawn = draw(network, piece, encoded, settings)
            is_faithful = settings["objective"] == "faithful"
            return consensus(piece.mt, drawn, caution, is_faithful)
        best = search(network, piece, encoded, settings)[0]
        return likely_edits(network, piece, best, caution)

    def post_edits(self, piece: Piece, encoded: Arrays, settings: Json) -> Drawn:
        if self.is_sampled:
            return draw(self.network, piece, encoded, settings)
        found = search(self.network, piece, encoded, settings)
        return samples_of(self.network, piece, found, settings)

    def estimated(
        self, segment: Segment, samples: int | None, major: float | None = None
    ) -> Json:
        (src, mt, _), settings = segment, self.settings
        has_votes = bool(settings["sampled"]) and samples != 0
        source, tags, votes = self.source(src), [], []
        for _, piece in self.network.pieces(source, mt.words):
            encoded = self.network.encode(piece)
            tags.append(tag(encoded, piece))
            if has_votes:
                drawn = self.post_edits(piece, encoded, self.search(samples))
                votes.append(vote(piece.mt, drawn))
        quality = tagged = join(tags, len(source))
        thresholds = settings["thresholds"]
        if has_votes:
            quality = with_votes(tagged, join(votes, len(source)))
            thresholds = settings["sampled"]
        if settings["stack"] and samples != 0:
            quality = judge(settings["stack"], self.lexicon, (src, mt), quality, tagged)
            thresholds = settings["sampled"] or settings["stacked"]
        if src.words and not mt.words and settings["score"] == "hter":
            quality = Quality([], [1.0], [1.0] * len(src.words), 1.0)
        return describe(src, mt, quality, thresholds, settings, major)


def lines(name: str, given: Iterable[str]) -> list[str]:
    if isinstance(given, str):
        raise TypeError(f"`{name}` is one string\nhelp: give a list of segments")
    found = list(given)
    for at, line in enumerate(found):
        if not isinstance(line, str):
            raise TypeError(f"{name}[{at}] is {line!r:.40}, not a string")
    return found
