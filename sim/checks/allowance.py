"""Tolerances for predictions that are exact only in steady waves of unlimited extent.

In a finite tank or a finite record, even an exact solution departs from such a prediction. The same measurement is
therefore made on the independent solution, and its departure widens the tolerance. The stored field has no
influence on the tolerance, so a wrong field cannot widen it.
"""

import math
from dataclasses import dataclass

from sim.results.findings import Check


def relative_departure(exact: float, predicted: float) -> float:
    """|exact / predicted − 1|, or infinity if the measurement found nothing in the independent solution."""
    return abs(exact / predicted - 1) if math.isfinite(exact) else math.inf


@dataclass(frozen=True)
class Allowance:
    """The relative tolerance max(min_tolerance, |departure| + margin), where departure = exact / predicted − 1."""

    min_tolerance: float
    margin: float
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
    ) -> Check:
        """Compare a measurement of the stored field with its prediction.

        ``exact`` is the same measurement of the independent solution, and ``cause`` tells the user why it departs.
        """
        departure = math.nan if exact is None else exact / predicted - 1
        if not abs(departure) <= self.max_departure:
            reason = f"it cannot be measured here, even in an exact solution: {cause}"
            return Check.skipped(name, predicted, unit, self.min_tolerance, reason)
        tolerance = max(self.min_tolerance, abs(departure) + self.margin)
        if abs(departure) > max(self.min_tolerance, self.margin):
            explanation = f"an exact solution also differs by {departure:+.2%} here: {cause}"
            note = f"{note}; {explanation}" if note else explanation
        return Check.compare(name, measured, predicted, unit, tolerance, note=note)
