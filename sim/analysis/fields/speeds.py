"""The wavenumber and the speeds of the waves in an evenly sampled field, shaped (time, x)."""

import numpy as np

from sim.analysis.fields.front import first_crossing
from sim.arrays import ComplexArray, FloatArray

# γ times the duration of a record, for the weight exp(−γt). The cut end of the record then has a weight below 1%.
WINDOW_DECAY = 5.0


def wavenumber_at(omega: float, time: FloatArray, x: FloatArray, eta: FloatArray) -> float | None:
    """|k| of the waves of one frequency, which may travel in either direction. None if there are no waves."""
    return _wavenumber_of((np.hanning(time.size) * np.exp(1j * omega * time)) @ eta, x)


def wavenumber_from_rest(omega: float, time: FloatArray, x: FloatArray, eta: FloatArray) -> float | None:
    """|k| of one frequency in a record that starts in still water, and may contain fronts and reflections.

    The Laplace transform of the record has the single wavenumber k(ω + iγ). Its real part is k(ω) + O(γ²), and
    Richardson extrapolation from γ and 2γ removes the error term.
    """
    elapsed = (time - time[0]) / np.ptp(time)
    k1, k2 = (_wavenumber_of(np.exp(1j * omega * time - n * WINDOW_DECAY * elapsed) @ eta, x) for n in (1, 2))
    return (4 * k1 - k2) / 3 if k1 and k2 else None


def _wavenumber_of(wave: ComplexArray, x: FloatArray) -> float | None:
    power = np.sum(np.abs(wave[1:-1]) ** 2)
    if not power > 0:
        return None
    # For a progressive or a standing wave, A(x − Δx) + A(x + Δx) = 2 A(x) cos k Δx.
    cosine = complex(np.vdot(wave[1:-1], wave[2:] + wave[:-2]) / (2 * power))
    return float(np.arccos(cosine).real / (x[1] - x[0])) or None


def pattern_speed(time: FloatArray, x: FloatArray, pattern: FloatArray) -> float | None:
    """The speed v that fits ∂p/∂t + v ∂p/∂x = 0 by least squares, or None if the pattern p is uniform."""
    rate = _derivative(pattern, time[1] - time[0])[:, 2:-2]
    slope = _derivative(pattern.T, x[1] - x[0]).T[2:-2]
    power = np.sum(slope**2)
    return float(-np.sum(rate * slope) / power) if power > 0 else None


def _derivative(values: FloatArray, step: float) -> FloatArray:
    """The central difference of fourth order along the first axis, which loses two samples at each end."""
    return (8 * (values[3:-1] - values[1:-3]) - (values[4:] - values[:-4])) / (12 * step)


def flux_speed(eta: FloatArray, head: FloatArray, u: FloatArray, thickness: FloatArray) -> float:
    """cg = energy flux / energy density = ∫ ⟨head · u⟩ dz / ⟨η²⟩, where ⟨⟩ is the mean over time.

    ``head`` is the dynamic pressure divided by ρg. It and ``u`` are shaped (time, layer), and cover whole periods.
    ``thickness`` is the Δz of each layer.
    """
    return float(np.mean(head * u, axis=0) @ thickness / np.mean(eta**2))


def arrival_line(time: FloatArray, x: FloatArray, envelope: FloatArray) -> tuple[float, float] | None:
    """The speed of a front and its time at x = 0, or None if too little of it is seen.

    They come from a straight line through the times at which the envelope first reaches half of its maximum.
    """
    arrival = first_crossing(time, envelope, envelope.max() / 2)
    seen = np.isfinite(arrival)
    if seen.sum() < 4 or np.ptp(arrival[seen]) < 8 * (time[1] - time[0]):
        return None
    slowness, departure = np.polyfit(x[seen], arrival[seen], 1)
    return float(1 / slowness), float(departure)
