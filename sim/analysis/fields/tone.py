"""The wavenumber of one frequency in η(t, x) over a flat bed, and its amplitude in each direction."""

from dataclasses import dataclass

import numpy as np
from numpy import fft

from sim.arrays import ComplexArray, FloatArray, fast_length

# The peak of the spectrum is searched for within this fraction of the expected frequency.
SEARCH_BAND = 0.2


@dataclass(frozen=True)
class Tone:
    """η = Re [(forward · exp(ikx) + backward · exp(−ikx)) exp(−iωt)]. With damping, k is complex."""

    omega: float
    wavenumber: complex
    forward: complex
    backward: complex

    @property
    def phase_speed(self) -> float:
        return self.omega / (self.wavenumber.real or np.nan)

    @property
    def net_variance(self) -> float:
        """|forward|² − |backward|², which is proportional to the net energy flux."""
        return abs(self.forward) ** 2 - abs(self.backward) ** 2


NO_TONE = Tone(np.nan, np.nan, np.nan, np.nan)


def strongest_frequency(eta: FloatArray, step: float, near: float) -> float:
    """The ω of the peak of the Hann-windowed spectrum, within the `SEARCH_BAND` around ``near``."""
    size = fast_length(4 * len(eta))
    omega = 2 * np.pi * fft.rfftfreq(size, step)
    some_columns = eta[:, :: max(1, eta.shape[1] // 8)]
    power = np.sum(np.abs(fft.rfft(some_columns * _window(len(eta))[:, None], size, axis=0)) ** 2, axis=1)
    return float(omega[np.argmax(np.where(np.abs(omega / near - 1) < SEARCH_BAND, power, -1))])


def find_tone(eta: FloatArray, step: float, x: FloatArray, omega: float) -> Tone:
    """The waves in a narrow band around ``omega``, or `NO_TONE` if there are none.

    For waves in either direction, A(x − d) + A(x + d) = 2 A(x) cos kd, which gives k. The same identity in time gives
    the actual frequency.
    """
    window = _window(len(eta) - 2)
    kernel = 2 * window * np.exp(1j * omega * step * np.arange(window.size)) / window.sum()
    wave = kernel @ eta[1:-1]
    neighbours = kernel @ (eta[2:] + eta[:-2]) / 2
    if not 0 < np.vdot(wave, wave).real < np.inf:
        return NO_TONE
    spacing = x[1] - x[0]

    def cosine(apart: int, means: ComplexArray) -> complex:
        inner = wave[apart:-apart]
        return complex(np.vdot(inner, means) / np.vdot(inner, inner))

    # The estimate is least sensitive to errors when d is a quarter of a wavelength.
    phase_step = abs(np.arccos(cosine(1, (wave[2:] + wave[:-2]) / 2)))
    apart = int(np.clip(np.pi / 2 / max(phase_step, 1e-9), 1, max(1, x.size // 4)))
    k = complex(np.arccos(cosine(apart, (wave[2 * apart :] + wave[: -2 * apart]) / 2))) / (apart * spacing)
    measured_omega = float(np.arccos(cosine(apart, neighbours[apart:-apart])).real) / step
    forward, backward = np.linalg.lstsq(np.exp(1j * k * np.outer(x - x[0], [1, -1])), wave)[0]
    return Tone(measured_omega, k, complex(forward * np.exp(-1j * k * x[0])), complex(backward * np.exp(1j * k * x[0])))


def _window(count: int) -> FloatArray:
    return np.asarray(np.sin(np.linspace(0, np.pi, count)) ** 2)
