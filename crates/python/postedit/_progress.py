"""Progress on standard error: one line that is written over, below the notes."""

import sys
import time
from collections.abc import Callable
from typing import Self

from postedit.events import Event

# Work that is over sooner shows nothing.
BETWEEN_UPDATES = 0.5


class Reporter:
    """Shows each event, and passes it on to the caller's own callback."""

    def __init__(
        self, progress: bool | None, on_event: Callable[[Event], object] | None
    ) -> None:
        is_watched = "ipykernel" in sys.modules or (sys.stderr and sys.stderr.isatty())
        self.is_shown = is_watched if progress is None else progress
        self.on_event = on_event
        self.updated, self.width = time.monotonic(), 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.write("")

    def __call__(self, event: Event) -> None:
        if self.is_shown:
            self.show(event)
        if self.on_event:
            self.on_event(event)

    def show(self, event: Event) -> None:
        if event["event"] == "note":
            self.note(event["text"])
        elif event["event"] == "progress":
            self.update(f"{event['task']}: {event['done']}/{event['total']}")
        elif event["event"] == "step":
            steps = f"{event['step']}/{event['steps']}"
            self.update(f"training: {steps}, loss {event['loss']:.3f}")
        elif event["event"] == "validated":
            scores = {"loss": event["loss"], "TER": event["ter"], "MCC": event["mcc"]}
            known = (
                f"{name} {it:.3f}" for name, it in scores.items() if it is not None
            )
            self.note(f"step {event['step']}: dev {', '.join(known)}")

    def note(self, text: str) -> None:
        self.write("")
        print(printable(text), file=sys.stderr)

    def update(self, status: str) -> None:
        if time.monotonic() - self.updated >= BETWEEN_UPDATES:
            self.updated = time.monotonic()
            self.write(printable(status))

    def write(self, status: str) -> None:
        if status or self.width:
            line = "\r" + status.ljust(self.width) + ("" if status else "\r")
            print(line, end="", file=sys.stderr, flush=True)
        self.width = len(status)


def printable(text: str) -> str:
    """Names of files come from strangers, and must not steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
