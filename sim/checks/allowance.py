"""Checks of predictions that are exact only in steady waves of unlimited extent.

In a finite tank or a finite record, even an exact solution departs from such a prediction. The same measurement is
therefore made on the independent solution, and the two readings must agree within a fixed tolerance.
"""

import math
from dataclasses import dataclass

from sim.results.findings import Check


def relative_departure(exact: float, predicted: float) -> float:
    """|exact / predicted − 1|, or infinity if the measurement found nothing in the independent solution."""
    return abs(exact / predicted - 1) if math.isfinite(exact) else math.inf


@dataclass(frozen=True)
class Allowance:
    """How far the stored field may differ from the exact solution, and the exact solution from the prediction."""

    tolerance: float
    max_departure: float
    """Beyond this departure the measurement no longer tests the prediction, and the check is skipped."""

    def check(
        self,
        name: str,
        measured: float | None,
        exact: float | None,
        predicted: float,
        unit: str,
        *,
        cause: str,
        note: str = "",
        formula: str = "",
    ) -> Check:
        """Compare a measurement of the stored field with the same measurement of the independent solution.

        ``cause`` tells the user why that reading, ``exact``, departs from the ideal value ``predicted``.
        """
        departure = math.nan if exact is None else exact / predicted - 1
        if not abs(departure) <= self.max_departure:
            reason = f"it cannot be measured here, even in an exact solution: {cause}"
            return Check.skipped(name, predicted, unit, self.tolerance, reason)
        if abs(departure) > self.tolerance:
            explanation = f"the exact solution departs from the ideal by {departure:+.2%}, because {cause}"
            note = f"{note}; {explanation}" if note else explanation
        return Check.compare(name, measured, predicted, unit, self.tolerance, note=note, exact=exact, formula=formula)
