"""A model folder at work."""

import json
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeAlias

from postedit import _native
from postedit._arguments import (
    Engine,
    Form,
    StrPath,
    ask,
    count,
    items,
    number,
    require_parallel,
    strings,
)
from postedit._progress import Reporter
from postedit.errors import InputError
from postedit.results import Correction, Estimate, Learned, Results, Review, Routed

Logprobs: TypeAlias = Iterable[str | Iterable[float] | None]
"""For each segment, a line of the field `logprobs`, or a number for each word of the MT."""

# The sizes in which the commands work.
BATCH, BETWEEN_COMMITS = 512, 4096
MOST_SAMPLES, WIDEST_BEAM = 1024, 256


class _Batch(NamedTuple):
    first: int
    src: list[str]
    mt: list[str]
    alt: list[str]
    logprobs: list[str]


class _Options(NamedTuple):
    caution: float | None = None
    samples: int | None = None
    beam: int | None = None
    nbest: int = 0
    text: Form | None = None
    major: float | None = None

    def checked(self) -> "_Options":
        caution, samples, beam, nbest, text, major = self
        return _Options(
            None if caution is None else number("caution", caution, 0),
            None if samples is None else count("samples", samples, 0, MOST_SAMPLES),
            None if beam is None else count("beam", beam, 1, WIDEST_BEAM),
            count("nbest", nbest, 0, WIDEST_BEAM),
            text,
            None if major is None else number("major", major, 0, 1),
        )


def set_threads(threads: int) -> None:
    """Limits the CPU threads of this process's work, before any. By default each core has one."""
    _native.set_threads(count("threads", threads, 1, 1024))


class Model:
    """Corrects and judges MT. Threads can share it, and pickling it opens its folder again.

    Segments come as any sequences of strings, such as lists or pandas columns, and each gets one
    result, in order. Options are the flags of the commands; `None` is what the model was tuned for.
    `progress` is shown in a terminal or a notebook, unless it is set.
    """

    def __init__(
        self,
        path: StrPath,
        *,
        device: str = "auto",
        label: str | None = None,
        protect: Iterable[str] = (),
    ) -> None:
        patterns = strings("protect", protect)
        self._native = _native.Model(path, device, label, patterns)
        self.path = Path(path).absolute()
        self._choices = {"device": device, "label": label, "protect": patterns}

    @classmethod
    def open(
        cls,
        path: StrPath,
        *,
        device: str = "auto",
        label: str | None = None,
        protect: Iterable[str] = (),
    ) -> Self:
        """Opens a model folder. No edit changes a match of a regular expression in `protect`."""
        return cls(path, device=device, label=label, protect=protect)

    @classmethod
    def create_online(
        cls,
        path: StrPath,
        *,
        after: StrPath | None = None,
        text: Form | None = None,
        device: str = "auto",
    ) -> Self:
        """Makes a model that can `learn`, in a new folder. The model `after` corrects first."""
        _native.create_online(path, text, after, device)
        return cls(path, device=device)

    def __repr__(self) -> str:
        return f"Model.open({str(self.path)!r})"

    def __reduce__(self) -> tuple[Callable[[Path], "Model"], tuple[Path]]:
        choices: dict[str, Any] = self._choices
        return partial(type(self), **choices), (self.path,)

    @property
    def corrects(self) -> bool:
        """Whether it is more than a tagger."""
        return self._native.corrects

    @property
    def learns(self) -> bool:
        """Whether it is an online model."""
        return self._native.learns

    def correct(
        self,
        src: Iterable[str],
        mt: Iterable[str],
        *,
        caution: float | None = None,
        samples: int | None = None,
        beam: int | None = None,
        nbest: int = 0,
        terms: StrPath | Mapping[str, str] | None = None,
        alt: Iterable[str] | Engine | None = None,
        text: Form | None = None,
        progress: bool | None = None,
    ) -> Results[Correction]:
        """Corrects each MT.

        `terms` is a glossary's file, or the translation of each source term. `alt` has a second
        opinion on each segment, or is a function that gives them.
        """
        options = _Options(caution, samples, beam, nbest, text).checked()
        glossary = None if terms is None else _glossary(terms)
        is_idle = all(it is None for it in (caution, terms, alt, self._native.caution))
        if is_idle and self.corrects and not self.learns:
            warnings.warn(
                "this model was not shown to help on dev, so it leaves the MT alone; "
                "`caution=` makes it edit all the same",
                stacklevel=2,
            )
        results = Results[Correction]()
        for batch in self._batches("correcting", progress, src, mt, alt):
            lines = self._native.correct(batch, options, glossary)
            results += map(Correction._read, batch.src, batch.mt, lines)
        return results

    def estimate(
        self,
        src: Iterable[str],
        mt: Iterable[str],
        *,
        samples: int | None = None,
        major: float | None = None,
        risk: float | None = None,
        tolerance: float | None = None,
        alt: Iterable[str] | Engine | None = None,
        logprobs: Logprobs | None = None,
        text: Form | None = None,
        progress: bool | None = None,
    ) -> Results[Estimate]:
        """Tags the words of each MT and predicts its HTER; with `samples=0`, many times faster.

        With a `risk`, `accept` says which segments may skip review: with 95% confidence, at most
        that share of them is worse than `tolerance`.
        """
        options = _Options(samples=samples, text=text, major=major).checked()
        if risk is None and tolerance is not None:
            raise InputError("`tolerance` is for the gate", "give a `risk` too")
        if risk is not None and not (alt is logprobs is None):
            raise InputError(
                "the gate judges by the source and the MT alone",
                "leave out `alt` and `logprobs`, or leave out `risk`",
            )
        gating = None if risk is None else _gating(risk, tolerance)
        results = Results[Estimate]()
        for batch in self._batches("estimating", progress, src, mt, alt, logprobs):
            found = zip(*self._native.estimate(batch, options, gating), strict=True)
            results += map(Estimate._read, batch.src, batch.mt, *found)
        return results

    def review(
        self,
        src: Iterable[str],
        mt: Iterable[str],
        *,
        caution: float | None = None,
        samples: int | None = None,
        beam: int | None = None,
        major: float | None = None,
        alt: Iterable[str] | Engine | None = None,
        logprobs: Logprobs | None = None,
        text: Form | None = None,
        progress: bool | None = None,
    ) -> Results[Review]:
        """Corrects and estimates from one search, in about the time of either."""
        options = _Options(caution, samples, beam, 0, text, major).checked()
        results = Results[Review]()
        for batch in self._batches("reviewing", progress, src, mt, alt, logprobs):
            found = zip(*self._native.review(batch, options), strict=True)
            results += map(Review._read, batch.src, batch.mt, *found)
        return results

    def route(
        self,
        src: Iterable[str],
        mt: Iterable[str],
        *,
        risk: float,
        tolerance: float | None = None,
        samples: int | None = None,
        text: Form | None = None,
        progress: bool | None = None,
    ) -> Results[Routed]:
        """Accepts each MT, or corrects it and judges again, or sends it to review."""
        options = _Options(samples=samples, text=text).checked()
        gating, results = _gating(risk, tolerance), Results[Routed]()
        for batch in self._batches("routing", progress, src, mt):
            lines = self._native.route(batch, options, gating)
            results += map(Routed._read, batch.src, batch.mt, lines)
        return results

    def learn(
        self,
        src: Iterable[str],
        mt: Iterable[str],
        pe: Iterable[str],
        *,
        text: Form | None = None,
        progress: bool | None = None,
    ) -> Learned:
        """Adds post-edits to an online model's memory; they are on the disk when it returns.

        A triplet that is known changes nothing, so after Ctrl-C it is safe to give all again.
        """
        src, mt, pe = strings("src", src), strings("mt", mt), strings("pe", pe)
        require_parallel(src=src, mt=mt, pe=pe)
        triplets, total = list(zip(src, mt, pe, strict=True)), Learned()
        for part in _parts("learning", progress, len(src) or 1, BETWEEN_COMMITS):
            line = self._native.learn(triplets[part], _Options(text=text))
            batch = Learned(**json.loads(line))
            total.learned += batch.learned
            total.known += batch.known
            total.blank += batch.blank
            total.memory = batch.memory
        return total

    def _batches(
        self,
        task: str,
        progress: bool | None,
        src: Iterable[str],
        mt: Iterable[str],
        alt: Iterable[str] | Engine | None = None,
        logprobs: Logprobs | None = None,
    ) -> Iterator[_Batch]:
        for name, evidence in (("alt", alt), ("logprobs", logprobs)):
            if evidence is not None and name not in self._native.evidence:
                raise InputError(
                    f"this model was not trained with `{name}`",
                    f"leave it out, or train one with `evidence.{name}` set",
                )
        src, mt = strings("src", src), strings("mt", mt)
        given = None if alt is None or callable(alt) else strings("alt", alt)
        lines = None if logprobs is None else _logprob_lines(logprobs)
        require_parallel(src=src, mt=mt, alt=given, logprobs=lines)
        for part in _parts(task, progress, len(src), BATCH):
            asked = ask("alt", alt, src[part]) if callable(alt) else (given or [])[part]
            yield _Batch(part.start, src[part], mt[part], asked, (lines or [])[part])


def _parts(task: str, progress: bool | None, total: int, size: int) -> Iterator[slice]:
    with Reporter(progress, None) as report:
        for done in range(0, total, size):
            report({"event": "progress", "task": task, "done": done, "total": total})
            yield slice(done, done + size)


def _glossary(terms: StrPath | Mapping[str, str]) -> _native.Glossary:
    if not isinstance(terms, Mapping):
        return _native.Glossary(terms)
    sides = strings("terms", list(terms)), strings("terms", terms.values())
    return _native.Glossary.of(list(zip(*sides, strict=True)))


def _gating(risk: float, tolerance: float | None) -> tuple[float, float | None]:
    limit = None if tolerance is None else number("tolerance", tolerance)
    return number("risk", risk, 0, 1), limit


def _logprob_lines(logprobs: Logprobs) -> list[str]:
    def line(given: Any) -> Any:
        if isinstance(given, Iterable) and not isinstance(given, str):
            return " ".join(str(float(it)) for it in given)
        return "" if given is None else given

    return strings("logprobs", map(line, items("logprobs", logprobs)))
