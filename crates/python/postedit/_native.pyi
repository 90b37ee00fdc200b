"""The module that `crates/python/src` builds. A `str` that it returns is JSON."""

from collections.abc import Callable
from pathlib import Path
from typing import Self, TypeAlias, final

from postedit._arguments import StrPath
from postedit.experiment import _Setup
from postedit.model import _Batch, _Options
from postedit.results import Gap, Word
from postedit.scores import _Labels

__all__ = [
    "VERSION",
    "Glossary",
    "Model",
    "create_online",
    "main",
    "run",
    "score_ape",
    "score_qe",
    "set_threads",
]

_Gating: TypeAlias = tuple[float, float | None]
_Tagged: TypeAlias = tuple[str, list[Word] | None, list[Gap] | None, list[Word] | None]

VERSION: str

@final
class Glossary:
    def __new__(cls, path: StrPath) -> Self: ...
    @staticmethod
    def of(terms: list[tuple[str, str]]) -> Glossary: ...

@final
class Model:
    def __new__(
        cls, folder: StrPath, device: str, label: str | None, protect: list[str]
    ) -> Self: ...
    @property
    def corrects(self) -> bool: ...
    @property
    def learns(self) -> bool: ...
    @property
    def caution(self) -> float | None: ...
    @property
    def evidence(self) -> list[str]: ...
    def correct(
        self, batch: _Batch, choices: _Options, terms: Glossary | None
    ) -> list[str]: ...
    def estimate(
        self, batch: _Batch, choices: _Options, gating: _Gating | None
    ) -> list[_Tagged]: ...
    def review(self, batch: _Batch, choices: _Options) -> list[_Tagged]: ...
    def route(self, batch: _Batch, choices: _Options, gating: _Gating) -> list[str]: ...
    def learn(self, triplets: list[tuple[str, str, str]], choices: _Options) -> str: ...

def create_online(
    folder: StrPath, text: str | None, after: StrPath | None, device: str
) -> None: ...
def main(arguments: list[str]) -> int: ...
def run(
    setup: _Setup, on_event: Callable[[str], None]
) -> tuple[str, Path | None, Path]: ...
def score_ape(
    hyp: list[str],
    references: list[tuple[str, ...]],
    mt: list[str] | None,
    text: str | None,
    tokenize: str | None,
    ignore_case: bool,
) -> str: ...
def score_qe(
    mt: list[str], predicted: _Labels, gold: _Labels, text: str | None, case: str
) -> str: ...
def set_threads(count: int) -> None: ...
