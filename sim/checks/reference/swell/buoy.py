"""The expected record at a site on the globe: exact for wave components, and an ensemble mean for random seas."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sim.analysis.records.arrival import Frames
from sim.arrays import FloatArray
from sim.checks.reference.swell.line import TABLE_POINTS, Lattice, wavenumbers
from sim.checks.reference.swell.rays import Fan, SiteSwell
from sim.checks.reference.swell.storms import Burst, slowness
from sim.scenario.sections import Water

# A Hann window leaks less than 1e-4 of a wave's variance to the bins that are farther away than this.
LEAKAGE_BINS = 3


@dataclass(frozen=True)
class PointSource:
    """A disc as a point source at the mean distance of its rays.

    The point radiates for longer than the disc does, by the time that the waves take to cross the disc.
    """

    fan: Fan

    @cached_property
    def chord(self) -> float:
        """The mean length in m of the rays within the disc, or 0 if the disc does not empty at its end."""
        if not self.fan.disc.empties_at_end:
            return 0.0
        return float(np.average(self.fan.far - self.fan.near, weights=self.fan.share))

    @cached_property
    def distance(self) -> float:
        return float(np.average(self.fan.near, weights=self.fan.share)) + self.chord / 2

    @property
    def duration(self) -> float:
        """The duration of the radiation, in s."""
        return self.fan.disc.end - self.fan.disc.start + self.chord * self.fan.disc.peak_slowness

    @property
    def middle(self) -> float:
        """The time at the middle of the radiation, in s."""
        return (self.fan.disc.start + self.fan.disc.end) / 2

    def passage(self, omega: FloatArray) -> FloatArray:
        """The times at which each frequency arrives and ends at the site, shaped (2, frequency)."""
        centre = self.middle + self.distance * slowness(self.fan.disc.water, omega)
        return np.array([centre - self.duration / 2, centre + self.duration / 2])

    def variance(self, omega: FloatArray, width: float) -> FloatArray:
        """The variance in m² in bins of this width in rad/s, while each passes the site and before shoaling."""
        disc = self.fan.disc
        duration = disc.end - disc.start + self.chord * slowness(disc.water, omega)
        return np.asarray(self.fan.share.sum() * disc.spectrum.variance_in(omega, width) * duration / self.duration)

    def burst(self) -> Burst:
        """The waves of a disc with one wave component, which has a crest at the time `middle`."""
        spectrum = self.fan.disc.spectrum
        half = self.duration / 2
        amplitude = spectrum.height * math.sqrt(self.fan.share.sum() / 8) * np.exp(1j * spectrum.peak * self.middle)
        return Burst.of_component(spectrum.peak, amplitude, self.middle - half, self.middle + half)


def component_record(
    sources: Sequence[PointSource], site: SiteSwell, water: Water, time: FloatArray, step: float
) -> FloatArray:
    """η at a site from the discs of regular waves. Frequencies above the Nyquist frequency are left out."""
    bursts = [source.burst() for source in sources]
    lattice = Lattice.for_bursts(bursts, water, time, step, max(source.distance for source in sources))
    numbers = []
    amplitudes = []
    for source, burst in zip(sources, bursts, strict=True):
        harmonics, at_source = lattice.harmonics([burst])
        omega = 2 * math.pi / lattice.repeat * harmonics
        knots = np.linspace(omega[0], omega[-1], TABLE_POINTS)
        shoaled = np.interp(omega, knots, np.sqrt(site.shoaling(knots)))
        transfer = shoaled * np.exp(1j * wavenumbers(site.ocean, omega) * source.distance)
        numbers.append(harmonics)
        amplitudes.append(at_source * transfer * (omega < math.pi / step))
    return lattice.surface(np.concatenate(numbers), np.concatenate(amplitudes), time)


def mean_variance(seas: Sequence[PointSource], site: SiteSwell, frames: Frames) -> FloatArray:
    """The expected value of `Frames.variance` for random seas, averaged over their phases."""
    time = frames.time
    rows = frames.omega.size
    columns = time.size + 2
    cells = [np.zeros(0, dtype=int)]
    steps = [np.zeros(0)]
    for sea in seas:
        knots = sea.fan.disc.table[0]
        omega = (knots[1:] + knots[:-1]) / 2
        variance = sea.variance(omega, knots[1] - knots[0]) * site.shoaling(omega) * (omega < frames.omega[-1])
        bins = np.rint(omega / frames.width).astype(int) + np.arange(-LEAKAGE_BINS, LEAKAGE_BINS + 1)[:, None]
        leaked = variance * frames.leakage(bins - omega / frames.width)
        # Each frequency is switched on and later off. Each step is divided linearly between two frames.
        for sign, moment in zip((1, -1), sea.passage(omega), strict=True):
            frame, fraction = np.divmod(np.clip((moment - time[0]) / frames.interval + 0.5, 0, time.size), 1)
            cell = columns * np.clip(bins, 0, rows - 1) + frame.astype(int)
            cells += [cell.ravel(), cell.ravel() + 1]
            steps += [(sign * (1 - fraction) * leaked).ravel(), (sign * fraction * leaked).ravel()]
    switched = np.bincount(np.concatenate(cells), np.concatenate(steps), rows * columns)
    mean = np.cumsum(switched.reshape(rows, columns)[:, : time.size], axis=1, dtype=float)
    np.maximum(mean, 0, out=mean)
    bounds = np.minimum(frames.width * (np.arange(rows + 1) - 0.5), frames.omega[-1])
    for grown in site.spectral_swells.values():
        overlaps = np.diff(np.clip((bounds - site.edges[:-1, None]) / np.diff(site.edges)[:, None], 0, 1))
        mean += overlaps.T @ grown.at(time)[0].T
    return np.asarray(mean)
