"""What a model gives: the fields of the command's JSON, beside the segment's `src` and `mt`.

Offsets count Unicode code points, so they index Python's own strings.
"""

import json
from dataclasses import dataclass, field, fields, is_dataclass
from typing import (
    Any,
    Literal,
    NamedTuple,
    NotRequired,
    Self,
    SupportsIndex,
    TypeAlias,
    TypedDict,
    TypeVar,
    overload,
)

from postedit._html import AMBER, GREEN, MOST_ROWS, RED, mark, marked, table

Tag: TypeAlias = Literal["OK", "BAD"]

Rule = TypedDict(
    "Rule",
    {"from": str, "to": str, "source": NotRequired[str], "helped": int, "harmed": int},
)


class Word(NamedTuple):
    """A tagged word, with its `probability` of being `BAD`."""

    text: str
    start: int
    end: int
    tag: Tag
    probability: float


class Gap(NamedTuple):
    """A place between words, which is `BAD` if something is missing there."""

    offset: int
    tag: Tag
    probability: float


@dataclass(slots=True)
class Span:
    """An error, as `mt[start:end]`."""

    start: int
    end: int
    severity: Literal["minor", "major", "critical"]


@dataclass(slots=True)
class Edit:
    """`new` takes the place of `old`, which is `mt[start:end]`.

    Edits of one `group` make sense only together, as the halves of a move do.
    """

    start: int
    end: int
    old: str
    new: str
    confidence: float
    rule: Rule | None = None
    group: int | None = None


@dataclass(slots=True)
class Hypothesis:
    """An entry of an n-best list."""

    text: str
    score: float
    edits: list[Edit]


@dataclass(slots=True)
class Learned:
    """Triplets that were new, that were `known`, and whose post-edits were `blank`."""

    learned: int = 0
    known: int = 0
    blank: int = 0
    memory: int = 0
    """All that the memory now holds."""


@dataclass(kw_only=True)
class Result:
    """What was found for one segment."""

    src: str
    mt: str

    @classmethod
    def _read(cls, src: str, mt: str, line: str, *tags: object) -> Self:
        found = _typed(json.loads(line)) | {"src": src, "mt": mt}
        found.update(zip(["words", "gaps", "source"], tags, strict=False))
        return cls(**found)

    def to_dict(self) -> dict[str, Any]:
        """As the command writes it in JSON Lines."""
        found: dict[str, Any] = _plain(self)
        del found["src"], found["mt"]
        return found

    def _cells(self) -> dict[str, str]:
        return {"Source": marked(self.src)}

    def _repr_html_(self) -> str:
        return table([self._cells()], 1)


@dataclass(kw_only=True)
class Correction(Result):
    """The corrected MT as `text`, and the `edits` that make it."""

    text: str
    edits: list[Edit]
    nbest: list[Hypothesis] = field(default_factory=list)

    def _cells(self) -> dict[str, str]:
        def shown(edit: Edit) -> tuple[int, int, str]:
            title = f"confidence {edit.confidence:.2f}"
            old = edit.old and mark("del", edit.old, RED, title)
            new = edit.new and mark("ins", edit.new, GREEN, title)
            return edit.start, edit.end, old + new + " " * (not old)

        return super()._cells() | {
            "Correction": marked(self.mt, map(shown, self.edits))
        }


@dataclass(kw_only=True)
class Estimate(Result):
    """The MT's score and tags. Tags that the model never learned are `None`."""

    hter: float
    """The share that a post-editor is expected to change, unless `score_kind` says otherwise."""
    score_kind: str | None = None
    words: list[Word] | None = None
    gaps: list[Gap] | None = None
    source: list[Word] | None = None
    spans: list[Span] | None = None
    uncalibrated: bool = False
    accept: bool | None = None
    """Whether the MT may skip review, if a `risk` was given."""
    critical: list[str] = field(default_factory=list)

    def _cells(self) -> dict[str, str]:
        majors = [it for it in self.spans or [] if it.severity != "minor"]

        def shown(word: Word) -> tuple[int, int, str]:
            is_major = any(it.start <= word.start < it.end for it in majors)
            colour, title = RED if is_major else AMBER, f"BAD: {word.probability:.2f}"
            return word.start, word.end, mark("mark", word.text, colour, title)

        marks = [shown(word) for word in self.words or [] if word.tag == "BAD"]
        for gap in self.gaps or []:
            if gap.tag == "BAD":
                caret = mark("mark", "‸", AMBER, f"missing: {gap.probability:.2f}")
                marks.append((gap.offset, gap.offset, caret))
        cells = super()._cells() | {"MT": marked(self.mt, marks)}
        cells[marked(self.score_kind or "HTER")] = f"{self.hter:.2f}"
        if self.accept is not None:
            verdict = ["accept" if self.accept else "review", *self.critical]
            cells["Gate"] = marked(" ".join(verdict))
        return cells


@dataclass(kw_only=True)
class Review(Correction, Estimate):
    """A correction, and the estimate of the MT that it corrects."""

    def to_dict(self) -> dict[str, Any]:
        """As a run's `outputs/NAME.jsonl` has it."""
        return {"src": self.src, "mt": self.mt} | super().to_dict()


@dataclass(kw_only=True)
class Routed(Correction):
    """A segment after the gate. `text` is to be delivered, or to start the review from."""

    route: Literal["accept", "correct", "review"]
    hter: float
    accept: bool
    critical: list[str] = field(default_factory=list)

    def _cells(self) -> dict[str, str]:
        route = marked(" ".join([self.route, *self.critical]))
        return super()._cells() | {"HTER": f"{self.hter:.2f}", "Route": route}


_R = TypeVar("_R", bound=Result)


class Results(list[_R]):
    """A list that a notebook shows as a table, with its tags and edits in colour."""

    @overload
    def __getitem__(self, index: SupportsIndex) -> _R: ...

    @overload
    def __getitem__(self, index: slice) -> "Results[_R]": ...

    def __getitem__(self, index: SupportsIndex | slice) -> "_R | Results[_R]":
        if isinstance(index, slice):
            return Results(super().__getitem__(index))
        return super().__getitem__(index)

    def _repr_html_(self) -> str:
        return table([result._cells() for result in self[:MOST_ROWS]], len(self))


_LISTS: dict[str, type] = {"edits": Edit, "nbest": Hypothesis, "spans": Span}


def _typed(found: dict[str, Any]) -> dict[str, Any]:
    for name in found.keys() & _LISTS:
        found[name] = [_LISTS[name](**_typed(item)) for item in found[name]]
    return found


def _plain(value: Any) -> Any:
    """Without the fields that are at their defaults, which JSON leaves out too."""
    if isinstance(value, list):
        return list(map(_plain, value))
    if isinstance(value, Word | Gap):
        return value._asdict()
    if not is_dataclass(value):
        return value
    return {
        it.name: _plain(own)
        for it in fields(value)
        if (own := getattr(value, it.name)) is not it.default
        and (own or it.default_factory is not list)
    }
