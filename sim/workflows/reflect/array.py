"""The gauges of a reflection analysis, and what is read from them."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from sim.analysis.reflection.gauge_spectra import Band, GaugeSpectra
from sim.analysis.reflection.harmonics import Harmonic
from sim.analysis.reflection.separation import Dispersion, Separation
from sim.arrays import FloatArray
from sim.errors import InputError

Span = tuple[float, float]
WHOLE = (-math.inf, math.inf)
MIN_SAMPLES = 16
FEWEST_PERIODS = 3


@dataclass(frozen=True)
class GaugeArray:
    """Gauges over a level bed, on one clock."""

    positions: dict[str, float]
    time: FloatArray
    eta: FloatArray
    wavenumber: Dispersion

    @property
    def x(self) -> FloatArray:
        return np.array(list(self.positions.values()))

    @property
    def step(self) -> float:
        return float(self.time[1] - self.time[0])

    @property
    def duration(self) -> float:
        """One step for each sample."""
        return self.step * self.time.size

    def during(self, span: Span) -> Self:
        rows = (self.time >= span[0]) & (self.time <= span[1])
        if rows.sum() < MIN_SAMPLES:
            whole = f"The records run from {self.time[0]:g} s to {self.time[-1]:g} s"
            raise InputError(f"The window holds {rows.sum()} samples. {whole}: choose several waves within that.")
        return replace(self, time=self.time[rows], eta=self.eta[rows])

    def waves_in(self, spectra: GaugeSpectra, band: Band) -> GaugeSpectra:
        """The frequencies of its spectra that hold waves."""
        strong = spectra.within(band).strong()
        if not strong.omega.size:
            raise InputError("There are no waves in this window and band. Widen them.")
        if (periods := self.duration * strong.peak / math.tau) < FEWEST_PERIODS - 1:
            raise InputError(f"The window holds {periods:.1f} waves. Choose one of {FEWEST_PERIODS} or more.")
        return strong

    def holds(self, repeat: float) -> bool:
        return self.duration > 0.99 * repeat

    def shortfall(self, repeat: float) -> str:
        return (
            f"The window of {self.duration:.4g} s is under one repeat of the waves, {repeat:.4g} s, so its incident "
            "and reflected waves are different parts of the sea."
        )


@dataclass(frozen=True)
class Reading:
    window: GaugeArray
    spectra: Separation
    warnings: tuple[str, ...] = ()
    regular: bool = False
    harmonics: tuple[Harmonic, ...] = ()
    bound_share: float = 0.0
    units: str = "si"
