"""A single wave group, with a Gaussian or a box-shaped envelope."""

import math

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.fields.plane_waves import PlaneWaves
from sim.engine.summation.clock import Clock
from sim.models.layout import Region
from sim.models.medium import Medium, Sea
from sim.models.open_water.pattern import (
    DEFAULT_PERIODS,
    FWHM,
    GAUSSIAN_CUTOFF,
    Box,
    Pattern,
    require_component_limit,
    travel_direction,
    wavenumber_axis,
)
from sim.scenario.spectra import MAX_COMPONENTS
from sim.scenario.waves import Packet

# The fraction of the energy that may leave the default grid at each end. It shifts the measured centre of the packet,
# but by much less than the check's tolerance.
LOST_ENERGY = 5e-5
# The speed of the longest waves has no limit in deep water, so this fraction of the energy may wrap around the
# periodic domain.
WRAPPED_ENERGY = 1e-8
RESOLVED_ENERGY = 0.999  # the default grid and time step resolve the waves that hold this fraction of the energy
VISIBLE_ENERGY = 2e-3  # the default 2-D grid follows the components above this fraction of the peak energy
ENVELOPE_EDGE = 3.2  # standard deviations; the envelope has fallen to 0.6% here
SHORT_PACKET = 1.5  # wavelengths; a shorter packet is not narrow-banded


class WavePacket(Pattern):
    """A packet that travels along x. A box-shaped envelope has its edges smoothed by a Gaussian."""

    def __init__(self, waves: Packet, medium: Medium) -> None:
        super().__init__(medium)
        self.waves = waves
        omega = medium.omega_of(waves)
        self._carrier_k = float(medium.wavenumber(omega))
        if waves.envelope == "box":
            self._sigma = math.pi / self._carrier_k
            self.half_width = ENVELOPE_EDGE * self._sigma + waves.length / 2
        else:
            self._sigma = waves.length / FWHM
            self.half_width = ENVELOPE_EDGE * self._sigma

        # A long repeat length samples the spectrum finely.
        k, amplitude = self.fourier_series(400 * self.half_width)
        self.energy = amplitude**2 / np.sum(amplitude**2)
        """Each component's fraction of the energy, in the order of `speeds`."""
        self.speeds = medium.group_speed(k)
        """The components' group speeds in m/s, from the fastest to the slowest."""
        self.speed = float(self.energy @ self.speeds)
        """The speed of the centre of energy, in m/s."""
        self._intrinsic_speed = self.speed - medium.water.current
        highest_k = float(np.interp(RESOLVED_ENERGY, np.cumsum(self.energy), k))
        self.sea = Sea(
            omega=omega,
            wavenumber=self._carrier_k,
            height=waves.height,
            steepness=self._carrier_k * waves.height / 2,
            highest_omega=float(np.abs(medium.omega(k[k <= highest_k])).max()),
            highest_wavenumber=highest_k,
        )
        if medium.water.surface_tension:
            # Pure gravity waves are already in this order.
            fastest_first = np.argsort(-self.speeds)
            self.energy = self.energy[fastest_first]
            self.speeds = self.speeds[fastest_first]

    def fourier_series(self, repeat_length: float) -> tuple[FloatArray, FloatArray]:
        """The wavenumbers and amplitudes of a packet that is centred on x = 0 and repeats after this length."""
        carrier = self._carrier_k
        delta_k = 2 * math.pi / repeat_length
        half_band = 6 / self._sigma
        require_component_limit(2 * half_band / delta_k, MAX_COMPONENTS)
        first_bin = max(0, int((carrier - half_band) / delta_k))
        last_bin = int((carrier + half_band) / delta_k)
        k = delta_k * (np.arange(first_bin, last_bin + 1) + 0.5)
        # The second term folds the negative wavenumbers over, so that the whole packet travels towards +x.
        transform = self._envelope_transform(k - carrier) + self._envelope_transform(k + carrier)
        return k, self.waves.height / 2 * transform / repeat_length

    def _envelope_transform(self, k: FloatArray) -> FloatArray:
        """The Fourier transform, in m, of an envelope whose peak is 1."""
        gaussian = np.exp(-0.5 * (k * self._sigma) ** 2)
        length = self.waves.length
        if self.waves.envelope == "gaussian":
            return np.asarray(math.sqrt(2 * math.pi) * self._sigma * gaussian)
        centre_height = math.erf(length / (math.sqrt(8) * self._sigma))
        return np.asarray(length * np.sinc(k * length / (2 * math.pi)) * gaussian / centre_height)

    @property
    def is_short(self) -> bool:
        return self.waves.length < SHORT_PACKET * self.sea.wavelength

    @property
    def duration(self) -> float:
        """The time to travel two packet lengths through the water, and at least ten periods."""
        return max(2 * self.waves.length / self._intrinsic_speed, 10 * self.sea.period)

    def extent(self, start: float, end: float) -> Box:
        fastest, slowest = np.interp([LOST_ENERGY, 1 - LOST_ENERGY], np.cumsum(self.energy), self.speeds)
        travel = np.outer([start, end], [slowest, min(fastest, self.speed + self._intrinsic_speed)])
        return self.waves.x + travel.min() - self.half_width, self.waves.x + travel.max() + self.half_width

    def field(self, run: Clock, region: Region) -> FreeWaves:
        # An opposing current may sweep the slowest waves backwards faster than the fastest advance.
        fastest = max(np.interp(WRAPPED_ENERGY, np.cumsum(self.energy), self.speeds), -self.speeds[-1])
        travel = fastest * region.elapsed
        k, amplitude = self.fourier_series(2 * (region.farthest_from(self.waves.x) + travel + 2 * self.half_width))
        return self.medium.waves_by_wavenumber(k, np.asarray(amplitude * np.exp(-1j * k * self.waves.x)))

    def predicted_front(self, time: FloatArray) -> FloatArray:
        return self.waves.x + self.waves.length / 2 + self.speed * time


class RoundPacket(Pattern):
    """A packet in plan view: a `WavePacket` along its heading, multiplied by a Gaussian along its crests."""

    def __init__(self, waves: Packet, medium: Medium) -> None:
        super().__init__(medium)
        self._profile = WavePacket(waves.model_copy(update={"x": 0.0}), medium)
        self.sea = self._profile.sea
        self.centre = complex(waves.x, waves.y)
        self.heading = travel_direction(waves.direction)
        self.is_short = self._profile.is_short
        width = waves.width or waves.length
        self.resolved_sections = {"waves": waves.model_copy(update={"width": width})}
        self._sigma = width / FWHM
        half_length = self._profile.half_width
        k, amplitude = self._fourier_series(60 * half_length, 60 * self._sigma)
        self.energy = amplitude**2 / np.sum(amplitude**2)
        self.velocities = medium.group_speed(np.abs(k)) * k / np.abs(k) * self.heading
        corners = self.heading * (half_length * np.array([1, 1]) + 1j * ENVELOPE_EDGE * self._sigma * np.array([1, -1]))
        self.margin = complex(np.abs(corners.real).max(), np.abs(corners.imag).max())
        """At t = 0 almost all the energy is within these distances of the centre, along x and along y."""

    def _fourier_series(self, repeat_length: float, repeat_width: float) -> tuple[ComplexArray, FloatArray]:
        """The wavenumbers and amplitudes in the packet's own axes, in which it travels along the real axis."""
        k_along, amplitude = self._profile.fourier_series(repeat_length)
        k_across = wavenumber_axis(GAUSSIAN_CUTOFF / self._sigma, repeat_width, k_along.size)
        weight = math.sqrt(2 * math.pi) * self._sigma / repeat_width * np.exp(-0.5 * (k_across * self._sigma) ** 2)
        return (k_along + 1j * k_across[:, None]).ravel(), np.outer(weight, amplitude).ravel()

    @property
    def duration(self) -> float:
        return max(self._profile.duration, DEFAULT_PERIODS * self.sea.period)

    def extent(self, start: float, end: float) -> Box:
        travel = np.outer([start, end], self.velocities[self.energy > VISIBLE_ENERGY * self.energy.max()])
        lower_left = complex(travel.real.min(), travel.imag.min())
        upper_right = complex(travel.real.max(), travel.imag.max())
        return self.centre + lower_left - 0.8 * self.margin, self.centre + upper_right + 0.8 * self.margin

    def field(self, run: Clock, region: Region) -> PlaneWaves:
        fastest = np.abs(self.velocities[self.energy > WRAPPED_ENERGY * self.energy.max()]).max()
        distance = region.farthest_from(self.centre) + fastest * region.elapsed
        k, amplitude = self._fourier_series(distance + 2 * self._profile.half_width, distance + 7 * self._sigma)
        return self._waves_focused_at(k * self.heading, amplitude, self.centre)
