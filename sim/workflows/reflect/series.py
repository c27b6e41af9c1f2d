"""The incident and the reflected waves against time, and the reflection coefficient against frequency."""

import math
from dataclasses import dataclass, field

import numpy as np

from sim.analysis.records.filtering import continued
from sim.analysis.records.statistics import MIN_BAND_SHARE, WaveStatistics, band_numbers, wave_statistics
from sim.analysis.reflection.separation import Separation, separated_records
from sim.arrays import FloatArray
from sim.workflows.reflect.array import Analysis

# The bins of a padded transform are not independent, so a band needs this many to average over a few that are.
MIN_BINS_PER_BAND = 8


@dataclass(frozen=True)
class SeparatedSeries:
    """The elevations in m of the free incident and reflected waves at ``x``, the position of the first gauge."""

    x: float
    time: FloatArray
    incident: FloatArray = field(repr=False)
    reflected: FloatArray = field(repr=False)

    def statistics(self) -> tuple[WaveStatistics, WaveStatistics]:
        return wave_statistics(self.time, self.incident), wave_statistics(self.time, self.reflected)


@dataclass(frozen=True)
class ReflectionBand:
    """One band of frequencies. Its ``frequency`` is the mean in Hz, weighted by the incident variance."""

    frequency: float
    coefficient: float
    incident_height: float
    """H (rms) of the waves in the band, in m."""
    reflected_height: float


def separated_series(analysis: Analysis) -> SeparatedSeries:
    free = analysis.free or analysis.window
    columns, rows = zip(*(continued(eta - eta.mean()) for eta in free.eta.T), strict=True)
    x = float(free.x[0])
    parts = separated_records(np.column_stack(columns), free.step, free.x, free.wavenumber, analysis.band, at=x)
    return SeparatedSeries(x, free.time, *(part[rows[0]] for part in parts))


def coefficient_by_frequency(spectra: Separation, *, is_one_wave: bool) -> tuple[ReflectionBand, ...]:
    """The bands that have incident waves and are not singular. A regular wave is one band."""
    frequency = spectra.omega[spectra.usable] / math.tau
    incident = spectra.incident[spectra.usable]
    min_width = math.inf if is_one_wave else MIN_BINS_PER_BAND * spectra.bin_width / math.tau
    is_line_spectrum = frequency.size < MIN_BINS_PER_BAND and not is_one_wave
    numbers = np.arange(frequency.size) if is_line_spectrum else band_numbers(frequency, incident, min_width)[0]
    arriving, leaving, moment = (
        np.bincount(numbers, weights) for weights in (incident, spectra.reflected[spectra.usable], frequency * incident)
    )
    return tuple(
        ReflectionBand(
            float(moment[n] / arriving[n]),
            math.sqrt(leaving[n] / arriving[n]),
            math.sqrt(8 * arriving[n]),
            math.sqrt(8 * leaving[n]),
        )
        for n in np.flatnonzero(arriving > MIN_BAND_SHARE * arriving.max())
    )
