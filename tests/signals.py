"""Made-up gauge records whose wave components are known."""

from pathlib import Path

import numpy as np

from sim.theory import jonswap
from tests.textbook import wavenumber


def components(height=0.08, period=1.6, seed=1, repeat=120, gamma=3.3):
    """The frequencies in Hz and the complex amplitudes of a JONSWAP sea with exactly this Hm0."""
    frequency = np.arange(round(0.5 * repeat / period), round(2.5 * repeat / period)) / repeat
    amplitude = np.sqrt(jonswap(frequency, height, period, gamma))
    amplitude *= height / np.sqrt(8 * amplitude @ amplitude)
    return frequency, amplitude * np.exp(2j * np.pi * np.random.default_rng(seed).random(frequency.size))


def surface(time, frequency, amplitude):
    return (np.exp(-2j * np.pi * np.outer(time, frequency)) @ amplitude).real


def sea(time, **keys):
    return surface(time, *components(**keys))


def wavenumbers(frequency, depth):
    return np.array([wavenumber(1 / each, depth) for each in frequency])


def noise(time, size):
    return size * np.random.default_rng(0).normal(size=time.size)


def csv_file(time, columns, name="lab.csv"):
    """Writes the columns, by their headings, in the current folder."""
    header = ",".join(["time [s]", *columns])
    np.savetxt(name, np.column_stack([time, *columns.values()]), "%.9g", ",", header=header, comments="")
    return Path(name).absolute()
