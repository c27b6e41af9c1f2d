"""A scenario's target spectrum, and the wave components that a seed draws from it."""

import math

import numpy as np

from sim import theory
from sim.arrays import ComplexArray, FloatArray
from sim.engine.summation.roll_off import roll_off
from sim.errors import InputError
from sim.scenario.sections import Water
from sim.scenario.waves import USUAL_SPREAD, SpectralShape, Spread
from sim.theory.spreading import directional_density

# A standard shape is cut to these multiples of its peak frequency, and scaled there to the target Hm0.
BAND = (0.5, 3.0)
BINS = 2001
MAX_COMPONENTS = 2 * 10**7
# Between these fractions of the blocking frequency a band fades out, because its energy hardly moves.
TAPER_BEGINS = 0.9
TAPER_ENDS = 0.99
# A sea on open water repeats after the run at the soonest, and after this many peak periods along a line or from above.
MIN_REPEAT_PERIODS = 20
MIN_REPEAT_PERIODS_FROM_ABOVE = 1000
# A focused group repeats after twice its own time, and this many peak periods.
FOCUS_CALM_PERIODS = 100


def blocking_taper(omega: FloatArray, blocking_omega: float) -> FloatArray:
    """1 for frequencies that propagate against a current, falling to 0 just below the blocking frequency."""
    share = omega / blocking_omega
    return np.where(share < TAPER_BEGINS, 1.0, roll_off(share, TAPER_BEGINS, TAPER_ENDS) * (share < TAPER_ENDS))


def require_unblocked(omega: float, water: Water) -> None:
    """Refuses a band whose main wave is so near to blocking that its neighbouring frequencies are blocked."""
    if water.current < 0 and omega > (highest := TAPER_BEGINS**2 * water.blocking_omega):
        # A wave that is blocked outright has a message of its own.
        theory.wavenumber_on_current(omega, water.depth, water.current, gravity=water.gravity)
        raise InputError(
            f"The {2 * math.pi / omega:.4g} s wave is almost blocked by water.current. Weaken the current, or use "
            f"a period above {2 * math.pi / highest:.3g} s."
        )


class TargetSpectrum:
    """The spectrum to simulate, in angular frequency. ``height`` is Hm0; without it, a table keeps its own Hm0."""

    def __init__(self, waves: SpectralShape, height: float | None, water: Water) -> None:
        target = _tabulated(waves, height, water)
        self.peak = 2 * math.pi / target.peak_period
        require_unblocked(self.peak, water)
        # Blocked frequencies never show, and the rest keep their density.
        passing = blocking_taper(2 * np.pi * target.frequency, water.blocking_omega)
        self.spectrum = theory.Spectrum(target.frequency, target.density * passing**2, target.widths)
        self.blocked_share = 1 - self.spectrum.moment(0) / target.moment(0)
        self.height = (height or waves.table().hm0) * math.sqrt(1 - self.blocked_share)
        self._blocking_omega = water.blocking_omega

        frequency = self.spectrum.frequency
        widths = self.spectrum.widths
        edges = np.column_stack([frequency - widths / 2, frequency + widths / 2]).ravel()
        self._edges = np.maximum.accumulate(np.maximum(2 * np.pi * edges, 0.01 * self.peak))
        variance = self.spectrum.density * widths
        self._below = np.column_stack([np.cumsum(variance) - variance, np.cumsum(variance)]).ravel()
        filled = np.flatnonzero(variance > 1e-12 * variance.max())
        self.lowest = float(self._edges[2 * filled[0]])
        self.highest = float(self._edges[2 * filled[-1] + 1])

    def quantile(self, share: float) -> float:
        """The angular frequency below which this share of the variance lies."""
        return float(np.interp(share * self._below[-1], self._below, self._edges))

    def variance_below(self, omega: FloatArray) -> FloatArray:
        return np.asarray(np.interp(omega, self._edges, self._below))

    def variance_in(self, omega: FloatArray, width: float) -> FloatArray:
        """The variance in m², in bins of this width about each angular frequency."""
        return np.maximum(self.variance_below(omega + width / 2) - self.variance_below(omega - width / 2), 0)

    def lattice(self, repeat: float) -> tuple[FloatArray, FloatArray]:
        """The angular frequencies ω = 2πn / repeat, for n = 1, 2, …, and the variance at each."""
        width = 2 * math.pi / repeat
        if (count := math.ceil(self.highest / width)) > MAX_COMPONENTS:
            raise InputError(
                f"The sea would take {count:.1e} components, above the limit of {MAX_COMPONENTS:.0e}. Shorten the run."
            )
        omega = width * np.arange(1, count + 1)
        return omega, self.variance_in(omega, width)

    def draw(self, repeat: float, seed: int | None) -> tuple[FloatArray, ComplexArray]:
        """Angular frequencies and complex amplitudes: a = √(2 S Δω), with random phases.

        The amplitudes are not random, so every interval of ``repeat`` seconds has the target variance.
        """
        omega, variance = self.lattice(repeat)
        amplitude = np.sqrt(2 * variance) * np.exp(1j * drawn_phases(seed, omega.size))
        used = (amplitude != 0) & (omega < self._blocking_omega)
        return omega[used], amplitude[used]

    def shares(self, duration: float) -> tuple[FloatArray, FloatArray]:
        """The frequencies of a focused group that is made within this time, and each one's share of its crest."""
        omega, variance = self.lattice(2 * duration + FOCUS_CALM_PERIODS * (2 * math.pi / self.peak))
        return omega[variance > 0], variance[variance > 0] / variance.sum()

    def open_water_repeat(self, duration: float, *, from_above: bool) -> float:
        return max(
            duration, (MIN_REPEAT_PERIODS_FROM_ABOVE if from_above else MIN_REPEAT_PERIODS) * (2 * math.pi / self.peak)
        )


def drawn_phases(seed: int | None, count: int) -> FloatArray:
    return np.random.default_rng(seed).uniform(0, 2 * np.pi, count)


def direction_quantiles(count: int) -> FloatArray:
    """One for each frequency. Steps of the golden ratio give every narrow band its part of each direction."""
    return np.asarray((np.arange(count) * (math.sqrt(5) - 1) / 2 + 0.5) % 1)


def drawn_angles(waves: Spread, count: int) -> FloatArray:
    """Angles from the mean direction, in radians. Each frequency has only one, so no standing pattern forms."""
    angle = np.linspace(-np.pi, np.pi, 7201)
    below = np.cumsum(directional_density(angle, waves.spread or USUAL_SPREAD))
    return np.asarray(np.interp(direction_quantiles(count), below / below[-1], angle))


def uncut_spectrum(waves: SpectralShape, height: float | None, water: Water) -> theory.Spectrum:
    """The spectrum with the tails that a standard shape has outside `BAND`."""
    return _tabulated(waves, height, water, np.geomspace(0.1, 300, 4 * BINS))


def _tabulated(
    waves: SpectralShape, height: float | None, water: Water, multiples: FloatArray | None = None
) -> theory.Spectrum:
    if waves.shape == "table":
        spectrum = waves.table()
    else:
        assert waves.peak_period and height
        frequency = (np.linspace(*BAND, BINS) if multiples is None else multiples) / waves.peak_period
        sea = (frequency, height, waves.peak_period)
        gamma = waves.gamma or 3.3
        shapes = {
            "jonswap": lambda: theory.jonswap(*sea, gamma),
            "pierson-moskowitz": lambda: theory.pierson_moskowitz(*sea),
            "tma": lambda: theory.tma(*sea, water.depth, gamma, gravity=water.gravity),
            "gaussian": lambda: theory.gaussian(*sea),
        }
        spectrum = theory.Spectrum(frequency, shapes[waves.shape]())
    scale = ((height or spectrum.hm0) / spectrum.hm0) ** 2
    return theory.Spectrum(spectrum.frequency, scale * spectrum.density, spectrum.widths)
