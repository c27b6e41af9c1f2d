"""What a scenario asks to move its tank's water: a paddle's displacement, or the elevation at one place."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy import fft

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.checks.reference.open_water.free_waves import WaveSum, target_components
from sim.checks.reference.oscillations import oscillations
from sim.checks.reference.tank.channel import Channel, ChannelWaves
from sim.scenario import TankScenario
from sim.scenario.playback import Playback
from sim.scenario.spectra import TargetSpectrum
from sim.scenario.waves import Component, Components, Focused, Record, Regular, TankSpectrum

# Above this many tones a sea's corners add up as energies.
FEW_TONES = 32
# A record that starts among its waves jumps there. Two samplings of that differ by up to this share of the jump.
ALIASED = 0.02
# Below this σk²/ρg, ripples spread out as gravity waves do.
FELT_TENSION = 0.02


class Excitation(ABC):
    begins: float
    amplitude: float
    omega: float
    """Of the main wave."""
    highest: float
    """The highest frequency that is asked for in earnest."""
    origin: float | None = None
    """Where the signal is the time integral of η; None for a paddle."""
    components: WaveSum | None = None
    is_abrupt: bool = False
    unresolved: float = 0.0
    """The share of the amplitude in ripples that a record's samples do not settle."""

    @abstractmethod
    def signal(self, start: float, step: float, count: int) -> FloatArray: ...

    @abstractmethod
    def beyond(self, omega: FloatArray, x: float) -> FloatArray:
        """A bound on the share of the amplitude in waves above each of these rising frequencies, from x on."""

    def played(self, start: float, step: float, count: int) -> FloatArray:
        """The signal as the water gets it."""
        return self.signal(start, step, count)


class RampedTones(Excitation):
    """X = r(t) Re Σ size · exp(−iωt)."""

    def __init__(
        self, scenario: TankScenario, channel: Channel, omega: FloatArray, sizes: ComplexArray, amplitude: float
    ) -> None:
        self._channel = channel
        self._omega = omega
        self._sizes = sizes
        self._ramp = scenario.wavemaker.ramp or 0.0
        self._stop = scenario.wavemaker.stop or math.inf
        self.heights = np.abs(sizes) * channel.height_to_stroke(omega)
        self.begins = 0.0
        self.amplitude = amplitude
        self.highest = float(omega.max())
        self.omega = float(omega[np.argmax(self.heights.round(12))])
        # A ramp within a radian of the main wave is a jump to it.
        self.is_abrupt = self._ramp * self.omega < 1

    def signal(self, start: float, step: float, count: int) -> FloatArray:
        time = start + step * np.arange(count)
        tones = oscillations(self._omega * step, (self._sizes * np.exp(-1j * self._omega * start))[:, None], count)
        return np.asarray(self._risen(time) * (1 - self._risen(time - self._stop)) * tones[:, 0].real)

    def _risen(self, time: FloatArray) -> FloatArray:
        return np.asarray(np.sin(np.pi / 2 * (np.clip(time / self._ramp, 0, 1) if self._ramp else time > 0)) ** 2)

    def beyond(self, omega: FloatArray, x: float) -> FloatArray:
        """A ramp's corners spread the motion over all frequencies."""
        sizes = np.abs(self._sizes)
        few = self._sizes.size <= FEW_TONES
        size, centre = (sizes.sum(), self.highest) if few else (math.sqrt(2 * sizes @ sizes), self.omega)
        offset = np.maximum(omega - centre, 1e-3 * centre)
        spectrum = (
            size
            * self._channel.height_to_stroke(omega)
            / (offset * np.maximum((offset * self._ramp / np.pi) ** 2 - 1, 1))
        )
        if not self._ramp:
            # With no ramp the motion jumps only as far as it is from 0; its speed jumps in any case.
            jump = max(abs((self._sizes @ np.exp(-1j * self._omega * t)).real) for t in (0, self._stop) if t < math.inf)
            spectrum *= np.minimum(jump / size + centre / offset, 1)
        together = np.cumsum((spectrum * np.gradient(omega))[::-1])[::-1] / np.pi
        # Deep ripples pass one frequency at a time, with the amplitude that stationary phase gives.
        gravity = self._channel.gravity
        is_deep = omega**2 * self._channel.depth > 4 * self._channel.gravity
        in_turn = np.where(is_deep, spectrum * math.sqrt(gravity / (math.pi * x)), np.inf)
        bound = np.minimum(together, in_turn)
        if area := self._channel.area:
            # Surface tension keeps ripples together, and those about the least cg most of all.
            bound = np.where(area * (omega**2 / gravity) ** 2 > FELT_TENSION, together, bound)
            bound = np.maximum.accumulate(bound[::-1])[::-1]
        return np.asarray(bound / self.amplitude)


class PlayedRecord(Excitation):
    def __init__(self, waves: Record, channel: Channel, time: FloatArray, values: FloatArray) -> None:
        self._playback = playback = Playback(waves, time, values)
        self.begins = playback.first - playback.ringing
        self.origin = (waves.x or 0.0) if waves.of == "elevation" else None
        # The elevation that the signal's rate of change makes, to tell the waves' scale and their band by.
        size = fast_length(2 * time.size + 64)
        signal = playback.at(playback.first + playback.step * np.arange(size + 1))
        self._bins = omega = 2 * np.pi * np.maximum(fft.rfftfreq(size, playback.step), 1e-9)
        gain = playback.kept(omega) * (1 if waves.of == "elevation" else channel.height_to_stroke(omega) / omega)
        self._spectrum = fft.rfft(np.diff(signal) / playback.step, norm="forward") * gain / np.sinc(fft.rfftfreq(size))
        self.amplitude = float(np.abs(fft.irfft(self._spectrum, norm="forward")).max())
        energy = np.cumsum(np.abs(self._spectrum) ** 2)
        self.omega, self.highest = np.maximum(np.interp([0.5, 0.98], energy / energy[-1], omega), omega[1])
        if waves.of == "elevation":
            self.unresolved = ALIASED * abs(float(values[0])) / self.amplitude

    def signal(self, start: float, step: float, count: int) -> FloatArray:
        return self._playback.at(start + step * np.arange(count))

    def played(self, start: float, step: float, count: int) -> FloatArray:
        """Within the record's band, and free of what this step would alias."""
        finer = math.ceil(2 * step / self._playback.step)
        pad = math.ceil(self._playback.ringing / step) + 32
        size = fast_length(count + 4 * pad)
        fine = self.signal(start - pad * step, step / finer, size * finer)
        fine[-2 * pad * finer :] *= np.cos(np.linspace(0, np.pi / 2, 2 * pad * finer)) ** 4
        spectrum = fft.rfft(fine, norm="forward")[: size // 2 + 1] * self._playback.kept(
            2 * np.pi * fft.rfftfreq(size, step)
        )
        return np.asarray(fft.irfft(spectrum, size, norm="forward")[pad : pad + count])

    def beyond(self, omega: FloatArray, x: float) -> FloatArray:
        """The greatest value of what is above each of a few edges."""
        edges = np.geomspace(self.highest, max(self._bins[-1], 1.01 * self.highest), 12)
        peaks = [np.abs(fft.irfft(self._spectrum * (self._bins > edge), norm="forward")).max() for edge in edges]
        bounds = np.maximum.accumulate(peaks[::-1])[::-1] / self.amplitude
        return np.asarray(bounds[np.maximum(np.searchsorted(edges, omega, side="right") - 1, 0)])


def excitation_of(scenario: TankScenario, channel: Channel, inputs: Mapping[str, FloatArray]) -> Excitation:
    """For a scenario with its defaults written in, and the record that it stores."""
    waves = scenario.waves
    water = channel.water_at(0.0)
    if isinstance(waves, Record):
        values = inputs.get("record/linear_value", inputs["record/value"])
        return PlayedRecord(waves, channel, inputs["record/record_time"], values)
    if isinstance(waves, Focused):
        asked = TargetSpectrum(waves, 1.0, scenario.water)
        wavemaker = scenario.wavemaker
        omega, shares = asked.shares((wavemaker.stop or 0.0) + (wavemaker.ramp or 0.0))
        beached = ChannelWaves(replace(channel, reflection=0.0), omega, asked.peak)
        transfer = beached.from_paddle("z", np.array([waves.focus_x]), np.zeros(1))[0]
        sizes = waves.crest * shares * np.exp(1j * omega * (waves.focus_time or 0.0)) / transfer
        return RampedTones(scenario, channel, omega, sizes, waves.crest)
    if isinstance(waves, TankSpectrum):
        asked = TargetSpectrum(waves, waves.significant_height, scenario.water)
        omega, amplitudes = asked.draw(waves.repeat or 0.0, waves.seed)
        return RampedTones(
            scenario, channel, omega, 1j * amplitudes / channel.height_to_stroke(omega), asked.height / 2
        )

    assert isinstance(waves, Regular | Components)

    def by_height(component: Component) -> Component:
        ratio = float(channel.height_to_stroke(water.of_component(component)[0]))
        return component.model_copy(update={"height": component.stroke * ratio}) if component.stroke else component

    components = target_components([by_height(component) for component in waves.components], water)
    sizes = 1j * components.amplitudes / channel.height_to_stroke(components.frequencies)
    tones = RampedTones(scenario, channel, components.frequencies, sizes, components.amplitude)
    tones.components = components
    return tones
