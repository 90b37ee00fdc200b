"""What long work tells a callback. Training events are the lines of `training/log.jsonl`."""

from typing import Literal, TypeAlias, TypedDict


class Note(TypedDict):
    """A sentence for the user."""

    event: Literal["note"]
    text: str


class Progress(TypedDict):
    """A task has got this far. It may end before `total`."""

    event: Literal["progress"]
    task: str
    done: int
    total: int


class Encoded(TypedDict):
    """The corpus is encoded. `skipped` segments are too long, or lack MT or labels."""

    event: Literal["encoded"]
    examples: int
    skipped: int


class Started(TypedDict):
    """A training starts, or goes on after `step`. A run may have several."""

    event: Literal["started"]
    parameters: int
    step: int
    steps: int


class Step(TypedDict):
    """A step is done. The `terms` add up to its `loss`."""

    event: Literal["step"]
    step: int
    steps: int
    epoch: int
    loss: float
    terms: dict[str, float]
    learning_rate: float
    triplets: int
    tokens: int


class Validated(TypedDict):
    """Dev has been scored. A score is `None` where the model or the labels allow none."""

    event: Literal["validated"]
    step: int
    epoch: int
    loss: float
    terms: dict[str, float]
    ter: float | None
    bleu: float | None
    mcc: float | None
    f1_mult: float | None
    pearson: float | None
    best: bool


Event: TypeAlias = Note | Progress | Encoded | Started | Step | Validated
