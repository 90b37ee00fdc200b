"""From a config to a model, its outputs and its scores."""

import json
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, NotRequired, TypedDict

from postedit import _native
from postedit._arguments import Engine, StrPath, ask
from postedit._progress import Reporter
from postedit.errors import InputError
from postedit.events import Event
from postedit.model import Model
from postedit.scores import ApeScores, QeScores


class SetScores(TypedDict):
    """All that could be measured on one corpus. `tagger` is `qe` without samples."""

    segments: int
    ape: NotRequired[ApeScores]
    beam: NotRequired[ApeScores]
    qe: NotRequired[QeScores]
    tagger: NotRequired[QeScores]
    strategies: NotRequired[list[dict[str, Any]]]


class RunResults(TypedDict):
    """What `results.json` has. `test` goes by the name of each test set."""

    caution: float | None
    text: str
    refit: bool
    dev: SetScores
    test: dict[str, SetScores]
    replay: NotRequired[dict[str, Any]]


@dataclass(frozen=True)
class Run:
    """A finished experiment. `model` is the engine's folder, if the config has no other model."""

    folder: Path
    model: Path | None
    report: Path
    results: RunResults

    def open(self, *, device: str = "auto") -> Model:
        """The model that it made."""
        if self.model is None:
            raise InputError("this run made no model", "set `model.kind` in its config")
        return Model.open(self.model, device=device)


class _Setup(NamedTuple):
    config: StrPath
    assignments: list[str]
    out: Path
    overwrite: bool
    device: str
    engine: Engine | None
    alt: Engine | None


def run(
    config: StrPath,
    *,
    out: StrPath | None = None,
    set: Mapping[str, object] | None = None,
    engine: Engine | None = None,
    alt: Engine | None = None,
    on_event: Callable[[Event], object] | None = None,
    overwrite: bool = False,
    device: str = "auto",
    progress: bool | None = None,
) -> Run:
    """Does a whole experiment, as `postedit run` does: it trains, tunes, corrects and scores.

    `config` is a TOML file or a preset, and `set` changes its keys, as in `{"train.epochs": 3}`.
    `engine` makes the MT of every corpus, and `alt` gives second opinions. What they write is kept
    in `out` under their names, so change `out` or `overwrite` it when one changes.

    `on_event` is called on this thread. An exception from any of the three, or Ctrl-C, stops the
    work with a checkpoint and is then raised; the same call goes on from there.
    """
    settings = dict(set or {})
    if engine is not None:
        settings |= {"engine.kind": "command", "engine.command": [_name(engine)]}
    if alt is not None:
        settings["evidence.alt_engine"] = _name(alt)
    name = Path(os.fspath(config).removeprefix("preset:")).stem
    folder = Path(Path("runs", name) if out is None else out).absolute()
    setup = _Setup(
        config,
        [f"{key}={_toml(key, value)}" for key, value in settings.items()],
        folder,
        overwrite,
        device,
        None if engine is None else partial(ask, "engine", engine),
        None if alt is None else partial(ask, "alt", alt),
    )
    with Reporter(progress, on_event) as report:
        results, model, page = _native.run(setup, lambda it: report(json.loads(it)))
    return Run(folder, model, page, json.loads(results))


def _name(function: Engine) -> str:
    """What stands for a function in the run's config."""
    if not callable(function):
        raise InputError(
            f"{function!r:.40} is no function",
            "give one from sources to translations, or `set` the keys of `[engine]`",
        )
    return f"python:{getattr(function, '__qualname__', type(function).__qualname__)}"


def _toml(key: str, value: object) -> str:
    """JSON and TOML write text, numbers, truth values and lists of those alike."""

    def plain(other: Any) -> Any:
        if isinstance(other, os.PathLike):
            return os.fspath(other)
        if hasattr(other, "tolist"):
            return other.tolist()
        raise unfit

    unfit = InputError(
        f"`{key}` cannot be {value!r:.40}",
        'give text, a path, a number or a list; name a key in full, as in "train.epochs"',
    )
    if value is None or isinstance(value, Mapping):
        raise unfit
    return json.dumps(value, ensure_ascii=False, default=plain)
