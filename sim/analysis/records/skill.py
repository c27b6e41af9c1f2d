"""How well one record predicts another."""

from dataclasses import dataclass

import numpy as np
from numpy import fft

from sim.analysis.records.interpolation import vertex
from sim.arrays import FloatArray, fast_length


@dataclass(frozen=True)
class Skill:
    """None where a record is flat."""

    correlation: float | None
    nrmse: float | None
    """The rms error over the rms of the measurement."""
    height_ratio: float | None
    """The prediction's standard deviation over the measurement's."""
    lag: float | None
    """The seconds by which the measurement comes later than the prediction."""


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
    """The samples by which to delay the first record to match the second best, found between the samples."""
    size = fast_length(early.size + late.size + 1)
    cross = fft.irfft(fft.rfft(late - late.mean(), size) * fft.rfft(early - early.mean(), size).conj(), size)
    top = int(np.argmax(cross))
    return float(top - size * (top >= late.size) + vertex(*cross[[top - 1, top, (top + 1) % size]]))
