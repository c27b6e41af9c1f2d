"""Where the groups of two wave components are, and the names of the speeds that lines and markers claim."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from sim.analysis.fields.components import MeasuredComponent, two_strongest
from sim.plots.subject import waves_of
from sim.results.result import Result


@dataclass(frozen=True)
class Beat:
    """The groups of the two highest components, by linear theory. Their maxima lie where Δk x − Δω t + Δφ = 2πn."""

    origin: float
    """The x of one maximum at t = 0, in metres."""
    length: float
    """Between two maxima, in metres."""
    speed: float
    """Δω/Δk over the ground, in m/s."""

    @classmethod
    def of(cls, result: Result) -> Self | None:
        """None unless the two highest components travel in the same direction."""
        if not (result.has.components and "envelope_speed" in result.facts):
            return None
        k = result["components/wavenumber"]
        phase = np.radians(result["components/phase"])
        columns = zip(math.tau / result["components/period"], k, result["components/amplitude"], strict=True)
        first, second = two_strongest([MeasuredComponent(*values) for values in columns])
        gap = float(k[first] - k[second])
        return cls(float(phase[second] - phase[first]) / gap, math.tau / abs(gap), result.facts["envelope_speed"])

    def maximum_near(self, x: float, time: float) -> float:
        """The x of the maximum that is nearest to a point at a time."""
        position = self.origin + self.speed * time
        return position + self.length * round((x - position) / self.length)


def speed_name(result: Result, symbol: str) -> str:
    """Every drawn speed is that of linear theory, which the waves at order 3 exceed."""
    return f"linear {symbol}" if result.settings.wave_order == 3 else symbol


def beat_name(result: Result) -> str:
    """Further components distort the groups, so only the beat of the two highest components moves at Δω/Δk."""
    subject = "the group" if result["components/period"].size == 2 else "main pair's beat"
    return f"{subject}, at {speed_name(result, 'Δω/Δk')}"


def has_one_phase_speed(result: Result) -> bool:
    """Whether the waves are regular or nearly so. In a sum of different components, a crest has no steady speed."""
    if result.has.components:
        return bool(result["components/period"].size == 1)
    return waves_of(result).type in ("regular", "packet")
