"""Checks of what callers give, with errors that name the argument and the item."""

import math
import operator
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sized
from collections.abc import Set as AbstractSet
from typing import Any, Literal, TypeAlias

from postedit.errors import EngineError, InputError

StrPath: TypeAlias = str | os.PathLike[str]
Form: TypeAlias = Literal["raw", "tokenized"]
Engine: TypeAlias = Callable[[list[str]], Iterable[str]]
"""A function from a list of sources to their translations, in the same order."""

_SURROGATE = re.compile("[\ud800-\udfff]")


def items(name: str, given: Iterable[Any]) -> list[Any]:
    """Those of a list, a pandas column, a generator or the like."""
    is_table = hasattr(given, "columns")
    is_unfit = isinstance(given, str | bytes | Mapping | AbstractSet) or is_table
    if is_unfit or not isinstance(given, Iterable):
        raise InputError(
            f"`{name}` is a {type(given).__name__}, not a sequence of segments",
            "give a list or a column; for one segment, a list of one",
        )
    # Iterating over an Arrow array gives its own scalars.
    return list(given.to_pylist() if hasattr(given, "to_pylist") else given)


def strings(name: str, given: Iterable[str]) -> list[str]:
    found = items(name, given)
    for index, item in enumerate(found):
        if not isinstance(item, str):
            raise InputError(
                f"{name}[{index}] is {item!r:.40}, not a string",
                'give "" for an empty segment; in pandas, read with `keep_default_na=False`',
            )
        if not item.isascii() and _SURROGATE.search(item):
            raise InputError(
                f"{name}[{index}] has a lone surrogate, and so is no Unicode text",
                "read its file in the right encoding",
            )
    return found


def numbers(name: str, given: Iterable[float]) -> list[float]:
    found = enumerate(items(name, given))
    return [number(f"{name}[{index}]", item) for index, item in found]


def number(
    name: str, given: Any, low: float = -math.inf, high: float = math.inf
) -> float:
    value = float(given) if hasattr(type(given), "__float__") else math.nan
    if not (math.isfinite(value) and low <= value <= high):
        bounds = f" from {low}" * (low > -math.inf) + f" to {high}" * (high < math.inf)
        raise InputError(f"`{name}` cannot be {given!r:.40}", f"give a number{bounds}")
    return value


def count(name: str, given: int, low: int, high: int) -> int:
    if not hasattr(given, "__index__") or not low <= given <= high:
        raise InputError(
            f"`{name}` cannot be {given!r:.40}",
            f"give a whole number from {low} to {high}",
        )
    return operator.index(given)


def require_parallel(**columns: Sized | None) -> None:
    lengths = {name: len(it) for name, it in columns.items() if it is not None}
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"`{name}` has {length}" for name, length in lengths.items())
        raise InputError(
            f"the numbers of segments differ: {found}", "give one for each segment"
        )


def ask(name: str, engine: Engine, sources: list[str]) -> list[str]:
    """The engine's translations, each on one line. Its own exceptions pass unchanged."""
    answer = engine(list(sources))
    try:
        translations = strings(f"{name}(…)", answer)
        require_parallel(**{"sources": sources, f"{name}(…)": translations})
    except InputError as error:
        advice = "return a string for each source, in the same order"
        raise EngineError(error.problem, advice) from None
    return [re.sub("[\r\n]+", " ", text.rstrip("\r\n")) for text in translations]
