"""A surface that is released from rest in a tank with a wall at x = 0, as a sum of the standing waves of the tank.

At each frequency one standing wave u(x) satisfies the condition at the wall. At the far end it consists of an incoming
wave of unit amplitude and an outgoing wave E, with |E| = 1. If the far end has the reflection coefficient R, the
initial surface η₀ evolves as

    η = ∫ u(x) ⟨u, η₀⟩ P cos ωt dω / 2πcg,   with P = (1 − R²) / |1 − RE|² and cg taken at the far end.

Between two walls P is a Dirac comb, and the integral is a sum over the resonances, where E = 1. Otherwise
P = 1 + 2 Re Σ (RE)ⁿ, whose terms are the successive reflections. Reflections that arrive after the run are left out.
They would only prolong the response, and the sum would need more frequencies to avoid wrap-around.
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

# This bounds the time and the memory of a run.
MAX_COMPONENTS = 100_000
# The sum repeats after twice the run plus a number of round trips of each wave. That number starts at this value.
MIN_ROUND_TRIPS = 4
# It is doubled until the motion that remains halfway to the repeat is below this fraction of the initial height.
MAX_RESIDUAL_MOTION = 3e-4
# The first omitted reflection must stay below this fraction of the initial height during the run.
MAX_OMITTED_REFLECTION = 1e-6
# Both conditions are tested at this many points along the tank.
TEST_POINTS = 5
# The phase over the tank is tabulated at this many positive frequencies.
TABLE_ROWS = 400
# The number of Newton steps for each resonance.
NEWTON_STEPS = 4
# This fraction of the first frequency replaces ω = 0, the mean level.
NEARLY_ZERO = 1e-4


class ReleasedWaves:
    """The `WaveField` for ``duration`` seconds after the release, with frequencies up to ``highest`` rad/s.

    The initial surface is given by quadrature: ``volumes`` is η₀ times the weight, in m², at each x in ``places``.
    """

    span = math.inf
    _amplitudes: ComplexArray

    def __init__(self, flume: Flume, places: FloatArray, volumes: FloatArray, highest: float, duration: float) -> None:
        self._flume = flume
        self._places = places
        self._volumes = volumes
        # Seen from the far end, the wall is an end with a reflection coefficient of 1.
        self._mirrored = replace(flume, bed=flume.bed.mirrored(), reflection=1.0)
        is_closed = flume.reflection == 1
        height = float(np.abs(volumes).max() / np.diff(places).min())
        fastest = flume.fastest_frequency(0.0, highest)
        trips = MIN_ROUND_TRIPS
        reflections = math.ceil(duration / float(flume.travel_time(fastest, 2 * flume.length))) + 1
        reflection = 0.0 if is_closed else flume.reflection
        while True:
            omega, widths = self._frequency_grid(highest, duration, trips)
            outgoing = self._set_components(omega, widths)
            terms = self._standing(np.linspace(0, flume.length, TEST_POINTS)) * self._amplitudes
            omitted = (reflection * outgoing) ** (reflections + 1)
            reflection_factor = 2 * ((1 - omitted) / (1 - reflection * outgoing)).real - 1
            if _residual_motion(terms * reflection_factor) >= MAX_RESIDUAL_MOTION * height:
                trips *= 2
            elif (
                reflection
                and _max_elevation(terms * 2 * omitted.real, omega, duration) >= MAX_OMITTED_REFLECTION * height
            ):
                reflections *= 2
            else:
                break
        self._amplitudes = self._amplitudes * reflection_factor
        if is_closed:
            self._set_components(*self._resonances(omega, outgoing))
        # The last component has ω = 0. It cancels the horizontal displacement at t = 0.
        self.omega = self.intrinsic_omega = np.r_[self._omega, 0.0]

    def amplitudes(self, start: float) -> ComplexArray:
        return np.asarray(np.r_[self._amplitudes, 1.0] * np.exp(-1j * self.omega * start))

    def response(self, quantity: Quantity, x: FloatArray, z: FloatArray) -> ComplexArray:
        return np.vstack([self._response(quantity, x[block], z[block]) for block in self._blocks(x.size)])

    def _blocks(self, points: int) -> list[slice]:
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
            at_release = response @ self._amplitudes
        elif quantity is Quantity.DISPLACEMENT_Z and waves.slope is not None and z.any():
            rise = rise_over_slope(waves.forward - waves.backward, waves.wavenumber, waves.depth, waves.slope, z)
            response = response + rise
            at_release = rise @ self._amplitudes
        return np.column_stack([response, -at_release])

    def _frequency_grid(self, highest: float, duration: float, trips: int) -> tuple[FloatArray, FloatArray]:
        """Frequencies and their bin widths in rad/s, evenly spaced in the phase ω · duration + trips · ∫ k dx."""
        from scipy.interpolate import CubicSpline

        flume = self._flume
        table = np.linspace(-highest, highest, 2 * TABLE_ROWS + 1)
        x, _ = flume.bed.refined(0.1)
        phase_over_tank = np.sign(table) * np.trapezoid(flume.wavenumber(table[:, None], x), x)
        half_cycles = (duration * table + trips * phase_over_tank) / np.pi
        if half_cycles[-1] > MAX_COMPONENTS:
            raise InputError(
                f"The hump's waves would take over {MAX_COMPONENTS:,} components. Widen the hump, shorten "
                "time.duration, or lower tank.reflection."
            )
        omega_at = CubicSpline(half_cycles, table)
        middles = np.arange(math.floor(half_cycles[-1])) + 0.5
        return omega_at(middles), omega_at(middles, 1)

    def _set_components(self, omega: FloatArray, widths: FloatArray) -> ComplexArray:
        """Sets the components to these frequencies, without the factor P, and returns E for each."""
        self._omega = omega
        self._waves: Callable[[FloatArray], LocalWaves] = self._mirrored.waves(omega)
        outgoing = np.ravel(self._waves(np.zeros(1)).backward)
        parts = self._blocks(self._places.size)
        overlap = sum(self._volumes[block] @ self._standing(self._places[block]).conj() for block in parts)
        self._amplitudes = overlap * widths / (2 * np.pi * self._mirrored.group_speed(omega))
        return outgoing

    def _standing(self, x: FloatArray) -> ComplexArray:
        """u(x), shaped (point, frequency)."""
        waves = self._waves(self._flume.length - x)
        return waves.forward + waves.backward

    def _resonances(self, omega: FloatArray, outgoing: ComplexArray) -> tuple[FloatArray, FloatArray]:
        """The frequencies at which E = 1, by Newton's method on arg E, and the weight 2π / (d arg E / dω) of each."""
        phase = np.unwrap(np.r_[0.0, np.angle(outgoing)])
        table = np.r_[0.0, omega]
        resonant_phases = 2 * np.pi * np.arange(1, phase[-1] // (2 * np.pi) + 1)
        roots = np.r_[NEARLY_ZERO * omega[0], np.interp(resonant_phases, phase, table)]
        delta = NEARLY_ZERO * omega[0]
        for _ in range(NEWTON_STEPS):
            here = np.ravel(self._mirrored.waves(roots)(np.zeros(1)).backward)
            above = np.ravel(self._mirrored.waves(roots + delta)(np.zeros(1)).backward)
            rate = np.angle(above / here) / delta
            roots[1:] -= (np.angle(here) / rate)[1:]
        # Half of the peak at the mean level lies below ω = 0.
        return roots, 2 * np.pi / rate * np.r_[0.5, np.ones(resonant_phases.size)]


def _max_elevation(terms: ComplexArray, omega: FloatArray, duration: float) -> float:
    """The maximum |η| in m that these terms give during the run."""
    step = 1 / float(omega[-1])
    return float(np.abs(superpose(terms, omega, step, math.ceil(duration / step) + 1)).max())


def _residual_motion(terms: ComplexArray) -> float:
    """The maximum |η| in m in the last quarter of the time before the cosine series starts to mirror itself."""
    count = terms.shape[1]
    history = (fft.rfft(terms.real, 2 * count) * np.exp(-0.5j * np.pi * np.arange(count + 1) / count)).real
    return float(np.abs(history[:, 3 * count // 4 :]).max())
