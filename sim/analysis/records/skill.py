"""Measures of the agreement between a predicted and a measured record."""

from dataclasses import dataclass

import numpy as np
from numpy import fft

from sim.analysis.records.interpolation import vertex
from sim.arrays import FloatArray, fast_length


@dataclass(frozen=True)
class Skill:
    """Every measure is None if either record is constant."""

    correlation: float | None
    nrmse: float | None
    """The rms error divided by the rms of the measurement."""
    height_ratio: float | None
    """The standard deviation of the prediction divided by the standard deviation of the measurement."""
    lag: float | None
    """The delay of the measurement relative to the prediction, in s."""


def skill(predicted: FloatArray, measured: FloatArray, step: float) -> Skill:
    if not (np.ptp(predicted) and np.ptp(measured)):
        return Skill(None, None, None, None)
    return Skill(
        float(np.corrcoef(predicted, measured)[0, 1]),
        float(np.linalg.norm(predicted - measured) / np.linalg.norm(measured)),
        float(predicted.std() / measured.std()),
        step * lag(predicted, measured),
    )


def lag(early: FloatArray, late: FloatArray) -> float:
    """The delay of ``late`` relative to ``early`` in samples, at the interpolated peak of their cross-correlation."""
    size = fast_length(early.size + late.size + 1)
    cross = fft.irfft(fft.rfft(late - late.mean(), size) * fft.rfft(early - early.mean(), size).conj(), size)
    top = int(np.argmax(cross))
    # The end of the circular correlation holds the negative delays.
    delay = top - size if top >= late.size else top
    return float(delay + vertex(*cross[[top - 1, top, (top + 1) % size]]))
