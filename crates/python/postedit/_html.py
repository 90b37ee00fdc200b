"""Marked text and tables, for notebooks. The colours suit light and dark themes."""

from collections.abc import Iterable
from html import escape

RED, AMBER, GREEN = "220,50,47", "230,160,0", "40,160,70"
MOST_ROWS = 50


def mark(tag: str, text: str, colour: str, title: str) -> str:
    style = f"background:rgba({colour},.35);color:inherit;border-radius:2px"
    return f'<{tag} style="{style}" title="{escape(title)}">{escape(text)}</{tag}>'


def marked(text: str, marks: Iterable[tuple[int, int, str]] = ()) -> str:
    """The text, with each piece of HTML in the place of its span."""
    parts, done = [], 0
    for start, end, html in sorted(marks, key=lambda it: it[:2]):
        parts += [escape(text[done:start]), html]
        done = end
    return "".join([*parts, escape(text[done:])])


def table(rows: list[dict[str, str]], total: int) -> str:
    """Of cells that are HTML, by the names of their columns."""
    if not rows:
        return "<p>No segments</p>"
    cell = 'style="text-align:start;white-space:pre-wrap;padding:.2em .5em" dir="auto"'
    lines = ["".join(f"<th {cell}>{name}</th>" for name in rows[0])]
    lines += ["".join(f"<td {cell}>{it}</td>" for it in row.values()) for row in rows]
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    rest = f"<p>and {total - len(rows)} more</p>" if total > len(rows) else ""
    # These classes keep MathJax from reading a `$` as the start of a formula.
    return f'<table class="tex2jax_ignore mathjax_ignore">{body}</table>{rest}'
