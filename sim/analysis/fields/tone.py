"""One frequency in a patch of η(t, x) over a level bed: its wavenumber, and its waves in each direction."""

from dataclasses import dataclass

import numpy as np
from numpy import fft

from sim.arrays import ComplexArray, FloatArray, fast_length


@dataclass(frozen=True)
class Tone:
    """η = Re (forward · exp ikx + backward · exp −ikx) · exp −iωt. Damping makes k complex."""

    omega: float
    wavenumber: complex
    forward: complex
    backward: complex

    @property
    def phase_speed(self) -> float:
        return self.omega / (self.wavenumber.real or np.nan)

    @property
    def net_variance(self) -> float:
        """In proportion to the energy flux."""
        return abs(self.forward) ** 2 - abs(self.backward) ** 2


NO_TONE = Tone(np.nan, np.nan, np.nan, np.nan)


def strongest_frequency(eta: FloatArray, step: float, near: float) -> float:
    """The peak of the windowed spectrum within a fifth of the frequency ``near``."""
    size = fast_length(4 * len(eta))
    omega = 2 * np.pi * fft.rfftfreq(size, step)
    few = eta[:, :: max(1, eta.shape[1] // 8)]
    power = np.sum(np.abs(fft.rfft(few * _window(len(eta))[:, None], size, axis=0)) ** 2, axis=1)
    return float(omega[np.argmax(np.where(np.abs(omega / near - 1) < 0.2, power, -1))])


def find_tone(eta: FloatArray, step: float, x: FloatArray, omega: float) -> Tone:
    """The waves in a narrow band about ``omega``, or `NO_TONE` in a dead field.

    Whichever way they travel, the mean of two neighbours is the value between them times cos(k · their distance).
    The same holds in time, which gives the band's own frequency.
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

    # Neighbours a quarter of a wave away are the least sensitive to error.
    turn = abs(np.arccos(cosine(1, (wave[2:] + wave[:-2]) / 2)))
    apart = int(np.clip(np.pi / 2 / max(turn, 1e-9), 1, max(1, x.size // 4)))
    k = complex(np.arccos(cosine(apart, (wave[2 * apart :] + wave[: -2 * apart]) / 2))) / (apart * spacing)
    own = float(np.arccos(cosine(apart, neighbours[apart:-apart])).real) / step
    forward, backward = np.linalg.lstsq(np.exp(1j * k * np.outer(x - x[0], [1, -1])), wave)[0]
    return Tone(own, k, complex(forward * np.exp(-1j * k * x[0])), complex(backward * np.exp(1j * k * x[0])))


def _window(count: int) -> FloatArray:
    return np.asarray(np.sin(np.linspace(0, np.pi, count)) ** 2)
