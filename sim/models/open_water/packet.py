"""One group of waves, with a Gaussian or a box for its outline."""

import math

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.fields.plane_waves import PlaneWaves
from sim.engine.summation.clock import Clock
from sim.models.layout import Reach
from sim.models.medium import Medium, Sea
from sim.models.open_water.pattern import CUT, FWHM, PERIODS, Box, Pattern, lattice, require_few, towards
from sim.scenario.spectra import MAX_COMPONENTS
from sim.scenario.waves import Packet

# Energy off the grid shifts the measured centre; this share keeps the shift well inside the tolerance.
LOST_ENERGY = 5e-5
# The longest waves outrun any bound in deep water; this share of the energy may come round again.
WRAPPED_ENERGY = 1e-8


class WavePacket(Pattern):
    def __init__(self, waves: Packet, medium: Medium) -> None:
        super().__init__(medium)
        self.waves = waves
        omega = medium.omega_of(waves)
        self._carrier = carrier = float(medium.wavenumber(omega))
        box = waves.envelope == "box"
        # The standard deviation of the Gaussian, or of the rounding of the box's edges.
        self._blur = math.pi / carrier if box else waves.length / FWHM
        self.half_width = 3.2 * self._blur + (waves.length / 2 if box else 0)

        k, amplitude = self.fourier_series(400 * self.half_width)
        self.energy = amplitude**2 / np.sum(amplitude**2)
        self.speeds = medium.group_speed(k)
        self.speed = float(self.energy @ self.speeds)
        self._own_speed = self.speed - medium.water.current
        shortest = float(np.interp(0.999, np.cumsum(self.energy), k))
        quickest = float(np.abs(medium.omega(k[k <= shortest])).max())
        self.sea = Sea(omega, carrier, waves.height, carrier * waves.height / 2, quickest, shortest)
        if medium.water.surface_tension:
            # From the fastest to the slowest, as gravity waves already are.
            order = np.argsort(-self.speeds)
            self.energy = self.energy[order]
            self.speeds = self.speeds[order]

    def fourier_series(self, repeat: float) -> tuple[FloatArray, FloatArray]:
        """Wavenumbers and amplitudes of the packet, centred on x = 0, that repeats only after this distance."""
        spacing = 2 * math.pi / repeat
        reach = 6 / self._blur
        require_few(2 * reach / spacing, MAX_COMPONENTS)
        bins = np.arange(max(0, int((self._carrier - reach) / spacing)), int((self._carrier + reach) / spacing) + 1)
        k = spacing * (bins + 0.5)
        # The second term folds negative wavenumbers over, so that all of the packet travels towards +x.
        transform = self._outline_transform(k - self._carrier) + self._outline_transform(k + self._carrier)
        return k, self.waves.height / 2 * transform / repeat

    def _outline_transform(self, offset: FloatArray) -> FloatArray:
        rounding = np.exp(-0.5 * (offset * self._blur) ** 2)
        length = self.waves.length
        if self.waves.envelope == "gaussian":
            return np.asarray(math.sqrt(2 * math.pi) * self._blur * rounding)
        centre_height = math.erf(length / (math.sqrt(8) * self._blur))
        return np.asarray(length * np.sinc(offset * length / (2 * math.pi)) * rounding / centre_height)

    @property
    def is_short(self) -> bool:
        return self.waves.length < 1.5 * self.sea.wavelength

    @property
    def duration(self) -> float:
        return max(2 * self.waves.length / self._own_speed, 10 * self.sea.period)

    def extent(self, start: float, end: float) -> Box:
        fastest, slowest = np.interp([LOST_ENERGY, 1 - LOST_ENERGY], np.cumsum(self.energy), self.speeds)
        moved = np.outer([start, end], [slowest, min(fastest, self.speed + self._own_speed)])
        return self.waves.x + moved.min() - self.half_width, self.waves.x + moved.max() + self.half_width

    def field(self, run: Clock, reach: Reach) -> FreeWaves:
        fastest = max(np.interp(WRAPPED_ENERGY, np.cumsum(self.energy), self.speeds), -self.speeds[-1])
        travel = fastest * reach.elapsed
        k, amplitude = self.fourier_series(2 * (reach.farthest_from(self.waves.x) + travel + 2 * self.half_width))
        return self.medium.waves_by_length(k, np.asarray(amplitude * np.exp(-1j * k * self.waves.x)))

    def predicted_front(self, time: FloatArray) -> FloatArray:
        return self.waves.x + self.waves.length / 2 + self.speed * time


class RoundPacket(Pattern):
    def __init__(self, waves: Packet, medium: Medium) -> None:
        super().__init__(medium)
        self._line = WavePacket(waves.model_copy(update={"x": 0.0}), medium)
        self.sea = self._line.sea
        self.centre = complex(waves.x, waves.y)
        self.heading = towards(waves.direction)
        self.is_short = self._line.is_short
        width = waves.width or waves.length
        self.chosen_keys = {"waves": waves.model_copy(update={"width": width})}
        self._sigma = width / FWHM
        k, amplitude = self._components(60 * self._line.half_width, 60 * self._sigma)
        self.energy = amplitude**2 / np.sum(amplitude**2)
        self.velocities = medium.group_speed(np.abs(k)) * k / np.abs(k) * self.heading
        # Beyond this from its centre, along and across, the packet starts with next to no energy.
        half = self.heading * (self._line.half_width * np.array([1, 1]) + 3.2j * self._sigma * np.array([1, -1]))
        self.margin = complex(np.abs(half.real).max(), np.abs(half.imag).max())

    def _components(self, along: float, across: float) -> tuple[ComplexArray, FloatArray]:
        """In the packet's own axes, for these distances after which it repeats."""
        forward, amplitude = self._line.fourier_series(along)
        sideways = lattice(CUT / self._sigma, across, forward.size)
        share = math.sqrt(2 * math.pi) * self._sigma / across * np.exp(-0.5 * (sideways * self._sigma) ** 2)
        return (forward + 1j * sideways[:, None]).ravel(), np.outer(share, amplitude).ravel()

    @property
    def duration(self) -> float:
        return max(self._line.duration, PERIODS * self.sea.period)

    def extent(self, start: float, end: float) -> Box:
        moved = np.outer([start, end], self.velocities[self.energy > 2e-3 * self.energy.max()])
        low, high = (complex(pick(moved.real), pick(moved.imag)) for pick in (np.min, np.max))
        return self.centre + low - 0.8 * self.margin, self.centre + high + 0.8 * self.margin

    def field(self, run: Clock, reach: Reach) -> PlaneWaves:
        fastest = np.abs(self.velocities[self.energy > 1e-8 * self.energy.max()]).max()
        far = reach.farthest_from(self.centre) + fastest * reach.elapsed
        k, amplitude = self._components(far + 2 * self._line.half_width, far + 7 * self._sigma)
        return self._waves_about(k * self.heading, amplitude, self.centre)
