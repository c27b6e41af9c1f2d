"""The gauge array of a reflection analysis, and the outcome of analysing one time window."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from sim.analysis.records.band import band_passed
from sim.analysis.reflection.gauge_spectra import Band, GaugeSpectra
from sim.analysis.reflection.harmonics import Harmonic
from sim.analysis.reflection.separation import Dispersion, Separation
from sim.arrays import FloatArray
from sim.errors import InputError

Span = tuple[float, float]
WHOLE_RECORD = (-math.inf, math.inf)
MIN_SAMPLES = 16  # The fewest samples from which a spectrum is estimated.
MIN_WINDOW_PERIODS = 3  # The shortest window that is advised, in peak periods. One period less is still accepted.
REPEAT_COVERAGE = 0.99  # A window of this fraction of the repeat period counts as a whole repeat.


@dataclass(frozen=True)
class GaugeArray:
    """Gauges over a flat bed with common sample times. ``eta`` is in m, shaped (time, gauge)."""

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
        """The number of samples times the time step, in s."""
        return self.step * self.time.size

    def during(self, span: Span) -> Self:
        rows = (self.time >= span[0]) & (self.time <= span[1])
        if rows.sum() < MIN_SAMPLES:
            raise InputError(
                f"The window holds {rows.sum()} samples. The records run from {self.time[0]:g} s to "
                f"{self.time[-1]:g} s: choose several wave periods within that."
            )
        return replace(self, time=self.time[rows], eta=self.eta[rows])

    def above(self, frequency: float) -> Self:
        """The records without the motion below a frequency in Hz."""
        return replace(self, eta=np.column_stack([band_passed(eta, self.step, frequency) for eta in self.eta.T]))

    def energetic_part(self, spectra: GaugeSpectra, band: Band) -> GaugeSpectra:
        """The frequencies within the band whose energy is above the noise."""
        energetic = spectra.within(band).strong()
        if not energetic.omega.size:
            raise InputError("There are no waves in this window and band. Widen them.")
        periods = self.duration * energetic.peak / math.tau
        if periods < MIN_WINDOW_PERIODS - 1:
            raise InputError(f"The window holds {periods:.1f} waves. Choose one of {MIN_WINDOW_PERIODS} or more.")
        return energetic

    def covers(self, repeat: float) -> bool:
        """Whether the window is at least one repeat period (s) long."""
        return self.duration > REPEAT_COVERAGE * repeat

    def short_window_warning(self, repeat: float) -> str:
        return (
            f"The window of {self.duration:.4g} s is shorter than the repeat period, {repeat:.4g} s, so its incident "
            "and reflected waves come from different parts of the wave sequence."
        )


@dataclass(frozen=True)
class Analysis:
    """The separated spectra of one window. The other fields are described in `Reflection`."""

    window: GaugeArray
    spectra: Separation
    band: Band
    """The band of the waves, in rad/s. For regular waves it is the band of the fundamental."""
    free: GaugeArray | None = None
    """The window's free waves with their fitted wavelengths, if these differ from the window itself."""
    warnings: tuple[str, ...] = ()
    regular: bool = False
    harmonics: tuple[Harmonic, ...] = ()
    bound_share: float = 0.0
    units: str = "si"
