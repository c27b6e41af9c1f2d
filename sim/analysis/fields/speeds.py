"""The length and the speeds of waves in an evenly sampled field, shaped (time, x)."""

import numpy as np

from sim.analysis.fields.front import first_crossing
from sim.arrays import ComplexArray, FloatArray

# The weight on a record from rest falls by this many e-foldings, which leaves little of its cut end.
FADING = 5.0


def wavenumber_at(omega: float, time: FloatArray, x: FloatArray, eta: FloatArray) -> float | None:
    """The size of the wavenumber of the waves of one frequency, whichever way they travel; None if there are none."""
    return _wavenumber_of((np.hanning(time.size) * np.exp(1j * omega * time)) @ eta, x)


def wavenumber_from_rest(omega: float, time: FloatArray, x: FloatArray, eta: FloatArray) -> float | None:
    """The same for a record that starts in still water, whatever fronts and echoes pass through it.

    Its Laplace transform holds the one wavenumber k(ω + iσ). The real part of that is k(ω) but for a term in σ², which
    two values of σ remove.
    """
    share = (time - time[0]) / np.ptp(time)
    slow, fast = (_wavenumber_of(np.exp(1j * omega * time - n * FADING * share) @ eta, x) for n in (1, 2))
    return (4 * slow - fast) / 3 if slow and fast else None


def _wavenumber_of(wave: ComplexArray, x: FloatArray) -> float | None:
    if not (power := np.sum(np.abs(wave[1:-1]) ** 2)) > 0:
        return None
    # In a sinusoid, travelling or standing, each value is the mean of its neighbours over cos(k Δx).
    cosine = complex(np.vdot(wave[1:-1], wave[2:] + wave[:-2]) / (2 * power))
    return float(np.arccos(cosine).real / (x[1] - x[0])) or None


def pattern_speed(time: FloatArray, x: FloatArray, pattern: FloatArray) -> float | None:
    """The speed v that best fits ∂p/∂t + v ∂p/∂x = 0; None for a pattern that is level."""
    rate = _derivative(pattern, time[1] - time[0])[:, 2:-2]
    slope = _derivative(pattern.T, x[1] - x[0]).T[2:-2]
    return float(-np.sum(rate * slope) / power) if (power := np.sum(slope**2)) > 0 else None


def _derivative(values: FloatArray, step: float) -> FloatArray:
    """Of fourth order, along the first axis, which loses two samples at each end."""
    return (8 * (values[3:-1] - values[1:-3]) - (values[4:] - values[:-4])) / (12 * step)


def flux_speed(eta: FloatArray, head: FloatArray, u: FloatArray, thickness: FloatArray) -> float:
    """The flux of energy through a vertical, ρg ∫ head·u dz, over the energy under the surface there, ρg η².

    ``head`` and ``u`` are shaped (time, level), over whole periods, and each level stands for its ``thickness``.
    """
    return float(np.mean(head * u, axis=0) @ thickness / np.mean(eta**2))


def arrival_line(time: FloatArray, x: FloatArray, envelope: FloatArray) -> tuple[float, float] | None:
    """The speed and the departure from x = 0 of the first rise to half of the greatest height, for a straight path."""
    arrival = first_crossing(time, envelope, envelope.max() / 2)
    seen = np.isfinite(arrival)
    if seen.sum() < 4 or np.ptp(arrival[seen]) < 8 * (time[1] - time[0]):
        return None
    slowness, departure = np.polyfit(x[seen], arrival[seen], 1)
    return float(1 / slowness), float(departure)
