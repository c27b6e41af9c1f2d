"""A surface that is released from rest in a tank with a wall at x = 0, as a sum of the tank's standing waves.

At each frequency one standing wave u(x) meets the wall's condition. At the far end it is a unit wave that comes in, and
one that goes out, E, with |E| = 1. If that end sends back R of the amplitude, the surface η₀ goes on as

    η = ∫ u(x) ⟨u, η₀⟩ P cos ωt dω / 2πcg,  with P = (1 − R²) / |1 − RE|² and the far end's cg.

Between two walls P is a comb, and the integral is a sum over the frequencies at which E = 1.
Otherwise P = 1 + 2 Re Σ (RE)ⁿ, whose terms are the echoes. Those that come after the run are left out, since they would
only keep the tank ringing, and the sum would need more frequencies not to repeat.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy import fft

from sim.arrays import ComplexArray, FloatArray
from sim.engine.fields.field import Quantity, rise_over_slope, travelling_response
from sim.engine.summation.synthesis import superpose
from sim.engine.tank.flume import SHAPED_VALUES_AT_ONCE, Flume, LocalWaves
from sim.errors import InputError

MAX_COMPONENTS = 100_000
# The sum repeats after twice the run and some round trips of each wave. They are doubled from the first of these, until
# what still rings halfway to the repeat is below the second, as a share of the surface's height.
MIN_TRIPS = 4
RINGING_LEFT = 3e-4
# The first echo that is left out stays below this share of that height during the run.
UNHEARD = 1e-6
# Places along the tank at which that is looked for.
PROBES = 5
TABLE_ROWS = 400
ROOT_STEPS = 4
# As a share of the first frequency. A wave this long stands in for the mean level.
NEARLY_ZERO = 1e-4


class ReleasedWaves:
    """For ``lasts`` seconds after the release, and at frequencies up to ``highest``.

    The surface is given by quadrature: at each of the ``places``, its height times that place's weight.
    """

    span = math.inf
    _sizes: ComplexArray

    def __init__(self, flume: Flume, places: FloatArray, volumes: FloatArray, highest: float, lasts: float) -> None:
        self._flume = flume
        self._places = places
        self._volumes = volumes
        # From the far end, the wall is an end that sends everything back.
        self._mirrored = replace(flume, bed=flume.bed.mirrored(), reflection=1.0)
        is_closed = flume.reflection == 1
        height = float(np.abs(volumes).max() / np.diff(places).min())
        fastest = flume.fastest_of(0.0, highest)
        trips = MIN_TRIPS
        echoes = math.ceil(lasts / float(flume.travel_time(fastest, 2 * flume.length))) + 1
        reflection = 0.0 if is_closed else flume.reflection
        while True:
            omega, widths = self._lattice(highest, lasts, trips)
            echo = self._take(omega, widths)
            terms = self._standing(np.linspace(0, flume.length, PROBES)) * self._sizes
            omitted = (reflection * echo) ** (echoes + 1)
            comb = 2 * ((1 - omitted) / (1 - reflection * echo)).real - 1
            if _ringing(terms * comb) >= RINGING_LEFT * height:
                trips *= 2
            elif reflection and _highest(terms * 2 * omitted.real, omega, lasts) >= UNHEARD * height:
                echoes *= 2
            else:
                break
        self._sizes = self._sizes * comb
        if is_closed:
            self._take(*self._resonances(omega, echo))
        # The last component stands still. It takes away the sideways displacement at t = 0.
        self.omega = self.intrinsic_omega = np.r_[self._omega, 0.0]

    def amplitudes(self, start: float) -> ComplexArray:
        return np.asarray(np.r_[self._sizes, 1.0] * np.exp(-1j * self.omega * start))

    def response(self, quantity: Quantity, x: FloatArray, z: FloatArray) -> ComplexArray:
        return np.vstack([self._response(quantity, x[some], z[some]) for some in self._few_at_a_time(x.size)])

    def _few_at_a_time(self, points: int) -> list[slice]:
        width = max(1, SHAPED_VALUES_AT_ONCE // self._omega.size)
        return [slice(first, first + width) for first in range(0, points, width)]

    def _response(self, quantity: Quantity, x: FloatArray, z: FloatArray) -> ComplexArray:
        waves = self._waves(self._flume.length - x)
        response = travelling_response(
            quantity, waves.forward, waves.backward, waves.wavenumber, waves.depth, z, self._flume.capillary_area
        )
        at_release = np.zeros(x.size, dtype=complex)
        if quantity is Quantity.DISPLACEMENT_X:
            response = -response
            at_release = response @ self._sizes
        elif quantity is Quantity.DISPLACEMENT_Z and waves.slope is not None and z.any():
            rise = rise_over_slope(waves.forward - waves.backward, waves.wavenumber, waves.depth, waves.slope, z)
            response = response + rise
            at_release = rise @ self._sizes
        return np.column_stack([response, -at_release])

    def _lattice(self, highest: float, lasts: float, trips: int) -> tuple[FloatArray, FloatArray]:
        """Frequencies and their widths, evenly spaced in the phase that a wave turns through before the sum repeats."""
        from scipy.interpolate import CubicSpline

        flume = self._flume
        table = np.linspace(-highest, highest, 2 * TABLE_ROWS + 1)
        x, _ = flume.bed.refined(0.1)
        one_way = np.sign(table) * np.trapezoid(flume.wavenumber(table[:, None], x), x)
        turns = (lasts * table + trips * one_way) / np.pi
        if turns[-1] > MAX_COMPONENTS:
            raise InputError(
                f"The hump's waves would take over {MAX_COMPONENTS:,} components. Widen the hump, shorten "
                "time.duration, or lower tank.reflection."
            )
        omega_at = CubicSpline(turns, table)
        middles = np.arange(math.floor(turns[-1])) + 0.5
        return omega_at(middles), omega_at(middles, 1)

    def _take(self, omega: FloatArray, widths: FloatArray) -> ComplexArray:
        """Makes these the components, with no echoes, and gives their E."""
        self._omega = omega
        self._waves: Callable[[FloatArray], LocalWaves] = self._mirrored.waves(omega)
        echo = np.ravel(self._waves(np.zeros(1)).backward)
        parts = self._few_at_a_time(self._places.size)
        overlap = sum(self._volumes[some] @ self._standing(self._places[some]).conj() for some in parts)
        self._sizes = overlap * widths / (2 * np.pi * self._mirrored.group_speed(omega))
        return echo

    def _standing(self, x: FloatArray) -> ComplexArray:
        waves = self._waves(self._flume.length - x)
        return waves.forward + waves.backward

    def _resonances(self, omega: FloatArray, echo: ComplexArray) -> tuple[FloatArray, FloatArray]:
        """Where E = 1, by Newton's method on its phase; and the width of each, in which that phase turns once."""
        phase = np.unwrap(np.r_[0.0, np.angle(echo)])
        table = np.r_[0.0, omega]
        whole = 2 * np.pi * np.arange(1, phase[-1] // (2 * np.pi) + 1)
        roots = np.r_[NEARLY_ZERO * omega[0], np.interp(whole, phase, table)]
        nudge = NEARLY_ZERO * omega[0]
        for _ in range(ROOT_STEPS):
            here, above = (
                np.ravel(self._mirrored.waves(each)(np.zeros(1)).backward) for each in (roots, roots + nudge)
            )
            rate = np.angle(above / here) / nudge
            roots[1:] -= (np.angle(here) / rate)[1:]
        # Half of the mean level's peak lies below ω = 0.
        return roots, 2 * np.pi / rate * np.r_[0.5, np.ones(whole.size)]


def _highest(terms: ComplexArray, omega: FloatArray, lasts: float) -> float:
    """Of the surface that these terms make during the run."""
    step = 1 / float(omega[-1])
    return float(np.abs(superpose(terms, omega, step, math.ceil(lasts / step) + 1)).max())


def _ringing(terms: ComplexArray) -> float:
    """The highest that the surface is, in the last quarter before the sum starts to run backwards."""
    count = terms.shape[1]
    history = (fft.rfft(terms.real, 2 * count) * np.exp(-0.5j * np.pi * np.arange(count + 1) / count)).real
    return float(np.abs(history[:, 3 * count // 4 :]).max())
