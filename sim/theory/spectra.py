"""Standard variance density spectra S(f), in m²/Hz, of the frequency f in Hz.

Each shape is normalised by its own integral over all frequencies. So its Hm0 equals the target height, whichever
frequencies it is evaluated at. The JONSWAP spectrum is from Hasselmann and others (1973).
"""

from collections.abc import Callable
from math import erf

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.theory.constants import GRAVITY
from sim.theory.dispersion import group_ratio, relative_depth, wavenumber

_PEAK_WIDTH_BELOW = 0.07  # σ for f ≤ fp, dimensionless; Hasselmann and others (1973)
_PEAK_WIDTH_ABOVE = 0.09  # σ for f > fp, dimensionless; Hasselmann and others (1973)


def jonswap(frequency: ArrayLike, significant_height: float, peak_period: float, gamma: float = 3.3) -> FloatArray:
    """S ∝ f⁻⁵ exp(−5/4 (fp/f)⁴) γ^exp(−(f/fp − 1)² / 2σ²), with σ = 0.07 below the peak and 0.09 above."""
    return _scaled(lambda ratio: _jonswap_shape(ratio, gamma), frequency, significant_height, peak_period)


def pierson_moskowitz(frequency: ArrayLike, significant_height: float, peak_period: float) -> FloatArray:
    """S = (5/16) Hs² fp⁴ f⁻⁵ exp(−5/4 (fp/f)⁴), also known as Bretschneider's spectrum."""
    return jonswap(frequency, significant_height, peak_period, gamma=1.0)


def tma(
    frequency: ArrayLike,
    significant_height: float,
    peak_period: float,
    depth: float,
    gamma: float = 3.3,
    *,
    gravity: float = GRAVITY,
) -> FloatArray:
    """JONSWAP times the depth factor tanh² kh / (1 + 2kh / sinh 2kh), which moves the peak a little above fp."""

    def shape(ratio: FloatArray) -> FloatArray:
        k = wavenumber(2 * np.pi * ratio / peak_period, depth, gravity=gravity)
        value: FloatArray = (
            _jonswap_shape(ratio, gamma) * np.tanh(relative_depth(k, depth)) ** 2 / (2 * group_ratio(k, depth))
        )
        return value

    return _scaled(shape, frequency, significant_height, peak_period)


def gaussian(
    frequency: ArrayLike, significant_height: float, peak_period: float, bandwidth: float | None = None
) -> FloatArray:
    """S ∝ exp(−(f − fp)² / 2σ²) for f > 0. ``bandwidth`` is σ in Hz, by default fp / 10."""
    variance = _variance(significant_height, peak_period)
    f = np.asarray(frequency, dtype=float)
    peak = 1 / peak_period
    sigma = peak / 10 if bandwidth is None else bandwidth
    if not 0 < sigma < np.inf:
        raise InputError(f"A bandwidth of {sigma:g} Hz is not a positive number. Give one such as {peak / 10:.2g} Hz.")
    area = sigma * np.sqrt(np.pi / 2) * (1 + erf(peak / (sigma * np.sqrt(2))))
    density: FloatArray = variance / area * np.exp(-0.5 * ((f - peak) / sigma) ** 2) * (f > 0)
    return density


def _variance(significant_height: float, peak_period: float) -> float:
    """m₀ = Hs²/16 in m². Raises `InputError` for an impossible height or period."""
    if not 0 <= significant_height < np.inf:
        raise InputError(f"A significant height of {significant_height:g} m is not possible. Give 0 or more.")
    if not 0 < peak_period < np.inf:
        raise InputError(f"A peak period of {peak_period:g} s is not possible. Give one above 0.")
    return significant_height**2 / 16


def _jonswap_shape(ratio: FloatArray, gamma: float) -> FloatArray:
    """The JONSWAP density before normalisation, as a function of ``ratio`` = f/fp."""
    if not 1 <= gamma < np.inf:
        raise InputError(f"A gamma of {gamma:g} does not sharpen the peak. Give 1 or more; 3.3 is usual.")
    # The exponential is exactly 0 at a tenth of the peak frequency, and f⁻⁵ is still finite.
    x = np.maximum(ratio, 0.1)
    sigma = np.where(x <= 1, _PEAK_WIDTH_BELOW, _PEAK_WIDTH_ABOVE)
    return np.asarray(x**-5 * np.exp(-1.25 * x**-4) * gamma ** np.exp(-0.5 * ((x - 1) / sigma) ** 2))


def _scaled(
    shape: Callable[[FloatArray], FloatArray], frequency: ArrayLike, significant_height: float, peak_period: float
) -> FloatArray:
    """The density in m²/Hz of a ``shape`` of f/fp, normalised so that ∫ S df = Hs²/16."""
    variance = _variance(significant_height, peak_period)
    # The trapezium rule in log f, with a node at the peak, where σ jumps. The tail beyond e¹² fp holds under 1e-10.
    log_ratio = np.arange(-1000, 6001) / 500
    area = float(np.trapezoid(shape(np.exp(log_ratio)) * np.exp(log_ratio), log_ratio)) / peak_period
    return variance / area * shape(np.asarray(frequency, dtype=float) * peak_period)
