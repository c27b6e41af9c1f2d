"""Zero-phase filters for a record that may start or end among its waves."""

from collections.abc import Callable

import numpy as np
from numpy import fft

from sim.arrays import FloatArray, fast_length

# Each end of a record is continued by linear prediction from this many previous samples.
PREDICTION_ORDER = 64
# The predictor is fitted to this many samples at that end.
FITTED_SAMPLES = 4096
# A model of a very smooth record amplifies any kink in its last samples enormously. So the fit assumes white noise of
# these sizes, relative to the record, until the prediction is within this multiple of the record's largest value.
ASSUMED_NOISE = (1e-4, 1e-3, 1e-2, 0.1, 1.0)
MAX_GROWTH = 1.5
# The longest continuation in samples, which bounds the cost.
MAX_CONTINUATION = 2**16


def filtered(values: FloatArray, step: float, gain: Callable[[FloatArray], FloatArray]) -> FloatArray:
    """The record with each Fourier component multiplied by ``gain``, which is a function of the frequency in Hz."""
    # A straight line cannot be tapered without leakage, so it is treated as a component of zero frequency.
    ramp = np.linspace(-1, 1, values.size)
    trend = values.mean() + ramp * (ramp @ values) / (ramp @ ramp)
    longer, rows = continued(values - trend)
    size = fast_length(longer.size)
    gains = gain(fft.rfftfreq(size, step))
    return np.asarray(fft.irfft(fft.rfft(longer, size) * gains, size)[rows] + gains[0] * trend)


def continued(values: FloatArray) -> tuple[FloatArray, slice]:
    """The record with a predicted continuation at each end that fades to zero, and the rows of the record in it.

    Padding with zeros or with a mirror image would leave a jump or a corner, which a filter spreads over several waves.
    """
    count = min(values.size, MAX_CONTINUATION)
    fade = np.cos(np.linspace(0, np.pi / 2, count)) ** 2
    before, after = (fade * _prediction(each[-FITTED_SAMPLES:], count) for each in (values[::-1], values))
    return np.concatenate([before[::-1], values, after]), slice(count, count + values.size)


def _prediction(values: FloatArray, count: int) -> FloatArray:
    """The next ``count`` samples of the record, by linear prediction."""
    from scipy.signal import lfilter, lfiltic

    if values.any():
        for noise in ASSUMED_NOISE:
            coefficients = _autoregression(values / np.abs(values).max(), noise)
            state = lfiltic([1.0], coefficients, values[::-1][: coefficients.size - 1])
            predicted = np.asarray(lfilter([1.0], coefficients, np.zeros(count), zi=state)[0])
            if np.abs(predicted).max() <= MAX_GROWTH * np.abs(values).max():
                return predicted
    return np.zeros(count)


def _autoregression(values: FloatArray, noise: float) -> FloatArray:
    """The coefficients of the prediction-error filter by Burg's method, as if the values had this much white noise."""
    coefficients = np.ones(1)
    forward = backward = values
    for _ in range(max(1, min(PREDICTION_ORDER, values.size // 3))):
        forward, backward = forward[1:], backward[:-1]
        # Without these weights, the frequency that is fitted to a sinusoid depends on its phase.
        weight = 1 - np.linspace(-1, 1, forward.size + 2)[1:-1] ** 2
        weight /= weight.sum()
        ahead = np.r_[coefficients, 0]
        behind = ahead[::-1]
        power = weight @ (forward**2 + backward**2) / 2 + noise**2 * (ahead @ ahead)
        reflection = -(weight @ (forward * backward) + noise**2 * (ahead @ behind)) / power
        forward, backward = forward + reflection * backward, backward + reflection * forward
        coefficients = ahead + reflection * behind
    return coefficients


def smooth_step(values: FloatArray, zero: float, one: float) -> FloatArray:
    """A sin² transition from 0 at ``zero`` to 1 at ``one``, which may be in either order."""
    result = np.asarray(np.clip((values - zero) / (one - zero), 0, 1))
    within = (result > 0) & (result < 1)
    result[within] = np.sin(np.pi / 2 * result[within]) ** 2
    return result


def end_taper(count: int, fraction: float) -> FloatArray:
    """A Tukey window, which rises over this fraction of its length at each end."""
    position = (np.arange(count) + 0.5) / count
    return smooth_step(np.minimum(position, 1 - position), 0, fraction)
