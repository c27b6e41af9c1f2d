"""What a site's record on the globe should hold: its trains exactly, and its random seas on average."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sim.analysis.records.arrival import Frames
from sim.arrays import FloatArray
from sim.checks.reference.swell.line import KNOTS, Lattice, wavenumbers
from sim.checks.reference.swell.rays import Fan, SiteSwell
from sim.checks.reference.swell.storms import Burst, slowness
from sim.scenario.sections import Water

# A Hann window leaks under 1e-4 of a wave's variance to bins further off than this.
LEAK_BINS = 3


@dataclass(frozen=True)
class Source:
    """A disc as a record has it: a point amid its rays, which radiates for longer by the time to cross it."""

    fan: Fan

    @cached_property
    def chord(self) -> float:
        return float(np.average(self.fan.far - self.fan.near, weights=self.fan.share)) * self.fan.disc.drains

    @cached_property
    def distance(self) -> float:
        return float(np.average(self.fan.near, weights=self.fan.share)) + self.chord / 2

    @property
    def lasts(self) -> float:
        return self.fan.disc.end - self.fan.disc.start + self.chord * self.fan.disc.peak_slowness

    @property
    def middle(self) -> float:
        return (self.fan.disc.start + self.fan.disc.end) / 2

    def passage(self, omega: FloatArray) -> FloatArray:
        """When each frequency comes, and when it goes."""
        centre = self.middle + self.distance * slowness(self.fan.disc.water, omega)
        return np.array([centre - self.lasts / 2, centre + self.lasts / 2])

    def variance(self, omega: FloatArray, width: float) -> FloatArray:
        """In bins of this width, while they pass, before shoaling."""
        disc = self.fan.disc
        radiates = disc.end - disc.start + self.chord * slowness(disc.water, omega)
        return np.asarray(self.fan.share.sum() * disc.spectrum.variance_in(omega, width) * radiates / self.lasts)

    def burst(self) -> Burst:
        """Of a train, which has a crest at the middle of its time."""
        spectrum = self.fan.disc.spectrum
        half = self.lasts / 2
        amplitude = spectrum.height * math.sqrt(self.fan.share.sum() / 8) * np.exp(1j * spectrum.peak * self.middle)
        return Burst.of_component(spectrum.peak, amplitude, self.middle - half, self.middle + half)


def component_record(
    components: Sequence[Source], site: SiteSwell, water: Water, time: FloatArray, step: float
) -> FloatArray:
    """Like a buoy's, it leaves out what its clock cannot resolve."""
    bursts = [component.burst() for component in components]
    lattice = Lattice.holding(bursts, water, time, step, max(component.distance for component in components))
    numbers = []
    amplitudes = []
    for component, burst in zip(components, bursts, strict=True):
        own, sent = lattice.harmonics([burst])
        omega = 2 * math.pi / lattice.repeat * own
        knots = np.linspace(omega[0], omega[-1], KNOTS)
        shoaled = np.interp(omega, knots, np.sqrt(site.shoaling(knots)))
        carried = shoaled * np.exp(1j * wavenumbers(site.ocean, omega) * component.distance)
        numbers.append(own)
        amplitudes.append(sent * carried * (omega < math.pi / step))
    return lattice.surface(np.concatenate(numbers), np.concatenate(amplitudes), time)


def mean_variance(seas: Sequence[Source], site: SiteSwell, frames: Frames) -> FloatArray:
    """What `Frames.variance` gives for random seas, on average over their phases."""
    time = frames.time
    rows = frames.omega.size
    columns = time.size + 2
    cells = [np.zeros(0, dtype=int)]
    steps = [np.zeros(0)]
    for sea in seas:
        knots = sea.fan.disc.table[0]
        omega = (knots[1:] + knots[:-1]) / 2
        variance = sea.variance(omega, knots[1] - knots[0]) * site.shoaling(omega) * (omega < frames.omega[-1])
        bins = np.rint(omega / frames.width).astype(int) + np.arange(-LEAK_BINS, LEAK_BINS + 1)[:, None]
        leaked = variance * frames.leak(bins - omega / frames.width)
        # Each frequency is switched on and then off, by steps that are shared between two frames.
        for sign, moment in zip((1, -1), sea.passage(omega), strict=True):
            frame, late = np.divmod(np.clip((moment - time[0]) / frames.interval + 0.5, 0, time.size), 1)
            cell = columns * np.clip(bins, 0, rows - 1) + frame.astype(int)
            cells += [cell.ravel(), cell.ravel() + 1]
            steps += [(sign * (1 - late) * leaked).ravel(), (sign * late * leaked).ravel()]
    switched = np.bincount(np.concatenate(cells), np.concatenate(steps), rows * columns)
    mean = np.cumsum(switched.reshape(rows, columns)[:, : time.size], axis=1, dtype=float)
    np.maximum(mean, 0, out=mean)
    bounds = np.minimum(frames.width * (np.arange(rows + 1) - 0.5), frames.omega[-1])
    for grown in site.grown.values():
        shares = np.diff(np.clip((bounds - site.edges[:-1, None]) / np.diff(site.edges)[:, None], 0, 1))
        mean += shares.T @ grown.at(time)[0].T
    return np.asarray(mean)
