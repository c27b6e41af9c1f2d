"""What a run found out: its checks, the figures that describe it, and its tables. All values are SI."""

import math
from dataclasses import dataclass, replace
from typing import Literal, Self

Status = Literal["pass", "fail", "skipped"]


@dataclass(frozen=True)
class Check:
    """A measurement of the simulated field beside what theory predicts.

    ``predicted`` is the ideal theoretical value, and `error` is the departure from it. ``status`` tells whether
    `difference` is within ``tolerance``, which is relative. The two are equal unless the check has an ``exact`` value.

    A `misfit` is itself relative, to the waves' size, and is predicted to be 0.
    """

    name: str
    measured: float | None
    predicted: float | None
    unit: str
    tolerance: float
    status: Status
    subject: str = ""
    """What was checked, where a run has several checks of this name."""
    note: str = ""
    """Why the check was skipped, or a further figure for comparison."""
    exact: float | None = None
    """The same measurement of the exact solution, where even a correct field departs from ``predicted``."""
    formula: str = ""
    """What a predicted speed or travel time is, such as ``Δω/Δk``. Any qualification follows a comma."""

    @classmethod
    def compare(
        cls,
        name: str,
        measured: float | None,
        predicted: float,
        unit: str,
        tolerance: float,
        *,
        note: str = "",
        exact: float | None = None,
        formula: str = "",
    ) -> Self:
        """A measurement of None means that the field lacks what theory says it has, which fails."""
        exact = None if exact is None else float(exact)
        check = cls(name, None, float(predicted), unit, float(tolerance), "fail", exact=exact, formula=formula)
        if measured is None or math.isnan(measured):
            return replace(check, note="not found in the field")
        expected = predicted if exact is None else exact
        status: Status = "pass" if abs(measured - expected) <= tolerance * abs(expected) else "fail"
        return replace(check, measured=float(measured), status=status, note=note)

    @classmethod
    def misfit(cls, name: str, share: float, tolerance: float, *, note: str = "") -> Self:
        """A check of two time series that should be equal. ``share`` is their difference, relative to the wave size."""
        if not math.isfinite(share):
            return cls.compare(name, None, 0.0, "", tolerance)
        return cls(name, float(share), 0.0, "", float(tolerance), "pass" if share <= tolerance else "fail", note=note)

    @classmethod
    def skipped(cls, name: str, predicted: float | None, unit: str, tolerance: float, reason: str) -> Self:
        return cls(name, None, None if predicted is None else float(predicted), unit, tolerance, "skipped", note=reason)

    @property
    def error(self) -> float | None:
        """(measured − predicted) / predicted; of a misfit, the misfit."""
        return self.measured / self.predicted - 1 if self.measured is not None and self.predicted else self.measured

    @property
    def difference(self) -> float | None:
        """What ``tolerance`` limits: (measured − exact) / exact, or `error` if there is no ``exact`` value."""
        return self.measured / self.exact - 1 if self.measured is not None and self.exact else self.error


@dataclass(frozen=True)
class Fact:
    """A figure that theory gives for the scenario. The height of a transient in a tank is measured in the field."""

    name: str
    label: str
    value: float
    unit: str


@dataclass(frozen=True)
class ScaledFigure:
    """A figure of a model test in the tank, and at full scale by Froude's law."""

    name: str
    label: str
    model: float
    full: float
    unit: str


@dataclass(frozen=True)
class Arrival:
    """When energy that left a storm at its start reaches a site, in seconds from the earliest storm's start."""

    site: str
    storm: str
    period: float
    distance: float
    predicted: float | None
    measured: float | None


@dataclass(frozen=True)
class GaugeStatistics:
    """Hm0, Tp and Te from the spectrum of a gauge's record; H1/3, Hmax and Tz from its zero crossings."""

    name: str
    hm0: float
    tp: float
    te: float
    h_third: float | None
    h_max: float | None
    tz: float
    start: float | None = None
    end: float | None = None
    """The analysed interval of the record. None for the target sea, and in results that did not store it."""
    zero_crossing: str = "up"
    """A wave runs from one crossing ``up`` to the next, or from one ``down``."""
    note: str = ""
    """For the target sea, how the simulated sea differs; for a gauge, what its interval lacks."""


@dataclass(frozen=True)
class GaugeHeight:
    """The steady wave height at a gauge in a basin. For a sea it is Hm0, and for a focused group the range of η."""

    name: str
    x: float
    y: float
    height: float
    ratio: float
    """H/H₀, where H₀ is the incident height."""


@dataclass(frozen=True)
class CleanWindow:
    """The interval in which a tank gauge records only the target waves, in seconds. None means after the run."""

    gauge: str
    x: float
    steady: float | None
    """When the start-up has died away; for a record or a focused group, when its waves arrive."""
    echo: float | None
    """When the first forerunners of the reflection from the far end arrive."""
    echo_front: float | None
    """When the reflected energy front is due, within the run or not; None for a record or a focused group."""
    end: float | None
    """The reflection, the paddle's stop or the end of the run, whichever comes first."""
    waves: int
    """Whole periods from ``steady`` to ``end``."""


@dataclass(frozen=True)
class BreakingZone:
    """An interval of x over which real waves would break."""

    start: float
    stop: float


@dataclass(frozen=True)
class Forecast:
    """The swell of one storm at a site, or of all together. It lasts while it is above a fifth of its peak height."""

    site: str
    storm: str
    """Empty for all storms together."""
    status: str
    """``open``, ``partly shadowed``, ``shadowed``, ``on land``, ``no swell``, or for a wind file ``not assessed``."""
    first: float | None = None
    peak: float | None = None
    end: float | None = None
    """Seconds from the earliest storm's start; None if outside the run."""
    first_date: str = ""
    peak_date: str = ""
    end_date: str = ""
    """The same in ISO 8601, in the scenario's time zone, where the storms have dates."""
    height: float | None = None
    period: float | None = None
    direction: float | None = None
    """Hs, Tp and the bearing that the waves come from, at the peak. Hs of all storms includes the background."""
    height_low: float | None = None
    height_high: float | None = None
    peak_earliest: float | None = None
    peak_latest: float | None = None
    """For a track: the ranges of the peak's Hs and time, each of which has held four measured peaks in five."""
    peak_earliest_date: str = ""
    peak_latest_date: str = ""
    breaker_height: float | None = None
    breaker_depth: float | None = None
    breaker_angle: float | None = None
    """For all storms at a beach: Hs, the depth and the angle from the normal, when the breakers are highest."""


@dataclass(frozen=True)
class Findings:
    checks: tuple[Check, ...] = ()
    facts: tuple[Fact, ...] = ()
    arrivals: tuple[Arrival, ...] = ()
    statistics: tuple[GaugeStatistics, ...] = ()
    windows: tuple[CleanWindow, ...] = ()
    breaking: tuple[BreakingZone, ...] = ()
    forecasts: tuple[Forecast, ...] = ()
    scales: tuple[ScaledFigure, ...] = ()
    heights: tuple[GaugeHeight, ...] = ()

    @property
    def passed(self) -> bool:
        """Whether no check failed."""
        return all(check.status != "fail" for check in self.checks)


# Each field of Findings is stored as a group of this name, with a variable for each field of its rows.
TABLES: dict[str, type] = {
    "checks": Check,
    "facts": Fact,
    "arrivals": Arrival,
    "statistics": GaugeStatistics,
    "windows": CleanWindow,
    "breaking": BreakingZone,
    "forecasts": Forecast,
    "scales": ScaledFigure,
    "heights": GaugeHeight,
}
