"""The scores of `postedit score`, as the dictionaries that `--json` prints."""

import json
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, NotRequired, TypedDict, cast

from postedit import _native
from postedit._arguments import Form, items, numbers, require_parallel, strings
from postedit.errors import InputError
from postedit.results import Correction, Estimate


class TextScores(TypedDict):
    """Over a whole corpus, from 0 to 100."""

    ter: float
    bleu: float
    chrf: float


class ApeScores(TextScores):
    """One system's scores. All but these and their `signatures` need the MT."""

    signatures: dict[str, str]
    do_nothing: NotRequired[TextScores]
    segments: NotRequired[int]
    modified: NotRequired[int]
    improved: NotRequired[int]
    worse: NotRequired[int]
    precision: NotRequired[float | None]
    p_values: NotRequired[dict[str, float]]
    intervals: NotRequired[dict[str, dict[str, float]]]
    differences: NotRequired[dict[str, dict[str, float]]]


class TagScores(TypedDict):
    """As fractions."""

    mcc: float
    f1_mult: float
    f1_bad: float
    f1_ok: float


class SentenceScores(TypedDict):
    """A correlation is `None` if either side is constant."""

    pearson: float | None
    spearman: float | None
    mae: float
    rmse: float


class QeScores(TypedDict, total=False):
    """A score for each kind of label that both sides have."""

    words: TagScores
    gaps: TagScores
    words_and_gaps: TagScores
    source: TagScores
    sentences: SentenceScores
    score_kind: str
    spans: dict[str, float]


class _Labels(NamedTuple):
    name: str
    tags: list[str]
    scores: list[float]
    pe: list[str]


def score_ape(
    hyp: Iterable[str | Correction],
    ref: Iterable[str],
    *more_refs: Iterable[str],
    mt: Iterable[str] | None = None,
    text: Form | None = None,
    tokenize: Literal["none", "13a", "intl", "zh", "char", "indic"] | None = None,
    ignore_case: bool = False,
) -> ApeScores:
    """TER, BLEU and chrF of corrections or translations, against one or more references.

    With `mt`, also the scores of doing nothing, and a paired bootstrap against that.
    """
    found = (it.text if isinstance(it, Correction) else it for it in items("hyp", hyp))
    texts, before = strings("hyp", found), None if mt is None else strings("mt", mt)
    named = {"ref": ref} | {f"more_refs[{at}]": it for at, it in enumerate(more_refs)}
    references = {name: strings(name, it) for name, it in named.items()}
    require_parallel(hyp=texts, mt=before, **references)
    by_segment = list(zip(*references.values(), strict=True))
    line = _native.score_ape(texts, by_segment, before, text, tokenize, ignore_case)
    comparison = json.loads(line)
    scores = comparison["systems"][0] | {"signatures": comparison["signatures"]}
    del scores["name"]
    if comparison["do_nothing"]:
        changed = scores["improved"] + scores["worse"]
        scores["precision"] = scores["improved"] / changed if changed else None
        scores["do_nothing"] = comparison["do_nothing"]
    return cast(ApeScores, scores)


def score_qe(
    hyp: Iterable[Estimate] | Iterable[str] | Iterable[float],
    *,
    pe: Iterable[str] | None = None,
    tags: Iterable[str] | None = None,
    hter: Iterable[float] | None = None,
    mt: Iterable[str] | None = None,
    text: Form | None = None,
    case: Literal["ok", "bad"] = "bad",
) -> QeScores:
    """MCC and F1 of tags; correlation and error of sentence scores.

    `hyp` has estimates, lines of tags such as "OK BAD", or scores. The gold labels are `tags` in any
    layout and `hter`; the post-edits `pe` imply whichever is left out. Estimates bring their `mt`.
    `case` is the implied tag of a word that differs from its post-edit only in letter case.
    """
    given: list[Any] = items("hyp", hyp)
    if all(isinstance(it, Estimate) for it in given):
        lines = [_tag_line(it) for it in given if it.words is not None]
        predicted = _Labels("hyp", lines, [it.hter for it in given], [])
        mt = [it.mt for it in given] if mt is None else mt
    elif isinstance(given[0], str):
        predicted = _Labels("hyp", strings("hyp", given), [], [])
    else:
        predicted = _Labels("hyp", [], numbers("hyp", given), [])
    pe = None if pe is None else strings("pe", pe)
    tags = None if tags is None else strings("tags", tags)
    hter = None if hter is None else numbers("hter", hter)
    if mt is None and (predicted.tags or not (pe is tags is None)):
        raise InputError("tags and post-edits need their MT", "give `mt` too")
    mt = [""] * len(given) if mt is None else strings("mt", mt)
    require_parallel(hyp=given, mt=mt, pe=pe, tags=tags, hter=hter)
    gold = _Labels("tags", tags or [], hter or [], pe or [])
    scores: QeScores = json.loads(_native.score_qe(mt, predicted, gold, text, case))
    if not scores:
        raise InputError(
            "the predictions and the gold labels have no kind of label in common",
            "give `pe`; or `tags` for tags, and `hter` for scores",
        )
    return scores


def _tag_line(estimate: Estimate) -> str:
    tags = [word.tag for word in estimate.words or []]
    for at, gap in enumerate(estimate.gaps or []):
        tags.insert(2 * at, gap.tag)
    return " ".join(tags)
