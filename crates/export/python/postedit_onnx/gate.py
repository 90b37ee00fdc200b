"""The gate: which segments may skip review, at a known risk. See PORTING.md."""

from collections.abc import Sequence
from math import ceil, exp, inf, isfinite, log
from typing import Any

import numpy as np

from .critical import Checks

# The chance that a guarantee fails, and the percentiles that get a share of it.
ERROR, STARTS = 0.05, (4, 8, 16, 32)
# Corrections are calibrated for the MT that is worse than one of these percentiles.
CUTS = (10, 25, 40, 60, 80)
# One in so many segments proposes thresholds, and the others test them.
PROPOSING = 10


class Policy:
    """A gate at one risk and tolerance. It works in costs, of which less is better."""

    def __init__(
        self, gate: dict[str, Any], risk: float, tolerance: float | None
    ) -> None:
        self.sign = -1 if gate["higher_is_better"] else 1
        if not 0 < risk < 1:
            raise ValueError(f"{risk} is not a risk\nhelp: give a share, such as 0.1")
        if tolerance is None and self.sign > 0:
            tolerance = 0
        if tolerance is None or not isfinite(tolerance):
            raise ValueError(
                f"a gate on a score of the kind `{gate['score']}` needs a tolerance\n"
                "help: give the worst true score that is good enough"
            )
        self.checks, worst = Checks(gate["checks"]), self.sign * np.float32(tolerance)
        mt, corrected = (
            self.sign * np.array(gate[name].split(), np.float32).reshape(-1, width)
            for name, width in [("mt", 2), ("corrected", 3)]
        )
        self.limit = Control([(e, t > worst) for e, t in mt]).threshold(risk, ERROR)

        before = Control([(e, t > worst) for e, _, t in corrected])
        cuts = [before.percentile(cut) for cut in CUTS if before.proposed]
        self.cut = -inf
        if self.limit > -inf:
            self.cut = next((cut for cut in cuts if cut >= self.limit), inf)
        after = Control(
            [(e, t > worst) if b > self.cut else None for b, e, t in corrected]
        )
        self.corrected_limit = after.threshold(risk, ERROR / (len(CUTS) + 1))
        self.accepts_corrections = self.corrected_limit > -inf

    def judge(self, src: str, mt: str, estimate: float) -> dict[str, Any]:
        return self.verdict(src, mt, self.sign * estimate <= self.limit)

    def judge_correction(
        self, src: str, text: str, before: float, after: float
    ) -> dict[str, Any]:
        is_due = self.sign * before > self.cut
        passes = is_due and self.sign * after <= self.corrected_limit
        return self.verdict(src, text, passes)

    def verdict(self, src: str, text: str, passes: bool) -> dict[str, Any]:
        if critical := self.checks.find(src, text):
            return {"accept": False, "critical": critical}
        return {"accept": passes}


class Control:
    """Learn then Test, from each segment's cost and whether it is bad."""

    def __init__(self, segments: Sequence[tuple[Any, Any] | None]) -> None:
        known = [(at, it) for at, it in enumerate(segments) if it]
        self.proposed = sorted(it[0] for at, it in known if at % PROPOSING == 0)
        self.tested = [it for at, it in known if at % PROPOSING]

    def percentile(self, percent: int) -> float:
        place = (len(self.proposed) - 1) * percent
        low, high = self.proposed[place // 100], self.proposed[-(-place // 100)]
        return float(low + np.float32(place % 100) / np.float32(100) * (high - low))

    def threshold(self, risk: float, error: float) -> float:
        """The highest that was shown to be safe; minus infinity if none was."""
        best, level, share = -inf, 0.0, error / len(STARTS)
        if not self.proposed or not self.tested:
            return best
        earliest = ceil(150 * log(share) / log(1 - risk) / len(self.tested))
        starts = [min(max(start, earliest), 100) for start in STARTS]
        costs, are_bad = map(np.array, zip(*self.tested, strict=True))
        for percent in range(1, 101):
            threshold = self.percentile(percent)
            accepted = are_bad[costs <= threshold]
            level += share * starts.count(percent)
            if level and binomial_tail(accepted.sum(), len(accepted), risk) <= level:
                best = threshold
            else:
                level = 0
        return best


def binomial_tail(successes: int, trials: int, chance: float) -> float:
    """The chance of at most so many successes."""
    term, odds = trials * log(1 - chance), log(chance / (1 - chance))
    total = exp(term)
    for count in range(successes):
        term += log((trials - count) / (count + 1)) + odds
        total += exp(term)
    return total
