"""The signal that drives a tank: the displacement of the paddle, or the surface elevation at one gauge."""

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

# Up to this many components, the transients of the ramp are added as amplitudes. For more, they are added as energies.
MAX_COHERENT_COMPONENTS = 32
# A record that starts among its waves has a jump there. Two samplings of it differ by up to this fraction of the jump.
ALIASING_ERROR = 0.02
# Below this value of σk²/ρg, short waves disperse as gravity waves do.
MIN_CAPILLARITY = 0.02


class Excitation(ABC):
    begins: float
    """The time at which the signal starts, in s."""
    amplitude: float
    """The typical wave amplitude, in m."""
    omega: float
    """The angular frequency of the main wave, in rad/s."""
    highest: float
    """The highest target frequency with significant energy, in rad/s."""
    origin: float | None = None
    """The x of the gauge, if the signal is the time integral of η there. None if it is a paddle displacement."""
    components: WaveSum | None = None
    is_abrupt: bool = False
    aliased_fraction: float = 0.0
    """The fraction of the amplitude in short waves that the samples of a record do not determine."""

    @abstractmethod
    def signal(self, start: float, step: float, count: int) -> FloatArray: ...

    @abstractmethod
    def fraction_above(self, omega: FloatArray, x: float) -> FloatArray:
        """An upper bound on the fraction of the amplitude above each of these rising frequencies, from x onward."""

    def band_limited_signal(self, start: float, step: float, count: int) -> FloatArray:
        """The signal that drives the water, after any filtering."""
        return self.signal(start, step, count)


class RampedComponents(Excitation):
    """The paddle displacement X = r(t) Re Σ Xₙ exp(−iωₙt), where r is the ramp and Xₙ are the ``displacements``."""

    def __init__(
        self, scenario: TankScenario, channel: Channel, omega: FloatArray, displacements: ComplexArray, amplitude: float
    ) -> None:
        self._channel = channel
        self._omega = omega
        self._displacements = displacements
        self._ramp = scenario.wavemaker.ramp or 0.0
        self._stop = scenario.wavemaker.stop or math.inf
        self.heights = np.abs(displacements) * channel.height_to_stroke(omega)
        self.begins = 0.0
        self.amplitude = amplitude
        self.highest = float(omega.max())
        self.omega = float(omega[np.argmax(self.heights.round(12))])
        # A ramp that is shorter than 1/ω acts on the main wave as a jump.
        self.is_abrupt = self._ramp * self.omega < 1

    def signal(self, start: float, step: float, count: int) -> FloatArray:
        time = start + step * np.arange(count)
        sinusoids = oscillations(
            self._omega * step, (self._displacements * np.exp(-1j * self._omega * start))[:, None], count
        )
        return np.asarray(self._ramp_factor(time) * (1 - self._ramp_factor(time - self._stop)) * sinusoids[:, 0].real)

    def _ramp_factor(self, time: FloatArray) -> FloatArray:
        """sin²(πt / 2T) during a ramp of duration T, with 0 before it and 1 after it."""
        progress = np.clip(time / self._ramp, 0, 1) if self._ramp else time > 0
        return np.asarray(np.sin(np.pi / 2 * progress) ** 2)

    def fraction_above(self, omega: FloatArray, x: float) -> FloatArray:
        """The ends of the ramp spread the motion over all frequencies, so this bounds the tail of its spectrum."""
        channel = self._channel
        magnitudes = np.abs(self._displacements)
        if magnitudes.size <= MAX_COHERENT_COMPONENTS:
            displacement = magnitudes.sum()
            centre = self.highest
        else:
            displacement = math.sqrt(2 * magnitudes @ magnitudes)
            centre = self.omega
        offset = np.maximum(omega - centre, 1e-3 * centre)
        # The transform of a raised-cosine ramp of duration T falls as 1 / (Δω ((Δω T/π)² − 1)).
        roll_off = offset * np.maximum((offset * self._ramp / np.pi) ** 2 - 1, 1)
        spectrum = displacement * channel.height_to_stroke(omega) / roll_off
        if not self._ramp:
            # With no ramp, the displacement jumps only by its value at that moment. The velocity jumps in any case.
            switch_times = [t for t in (0, self._stop) if t < math.inf]
            jump = max(abs((self._displacements @ np.exp(-1j * self._omega * t)).real) for t in switch_times)
            spectrum *= np.minimum(jump / displacement + centre / offset, 1)
        in_phase = np.cumsum((spectrum * np.gradient(omega))[::-1])[::-1] / np.pi
        # Deep-water waves pass one frequency at a time, with the amplitude given by the method of stationary phase.
        is_deep = omega**2 * channel.depth > 4 * channel.gravity
        dispersed = np.where(is_deep, spectrum * math.sqrt(channel.gravity / (math.pi * x)), np.inf)
        bound = np.minimum(in_phase, dispersed)
        if channel.capillary_area:
            # Surface tension weakens the dispersion, most of all near the minimum of cg.
            bound = np.where(
                channel.capillary_area * (omega**2 / channel.gravity) ** 2 > MIN_CAPILLARITY, in_phase, bound
            )
            bound = np.maximum.accumulate(bound[::-1])[::-1]
        return np.asarray(bound / self.amplitude)


class PlayedRecord(Excitation):
    """A recorded time series of the paddle motion, or of the elevation at a gauge."""

    def __init__(self, waves: Record, channel: Channel, time: FloatArray, values: FloatArray) -> None:
        playback = Playback(waves, time, values)
        self._playback = playback
        self.begins = playback.first - playback.ringing
        self.origin = (waves.x or 0.0) if waves.of == "elevation" else None
        # The time derivative of the signal gives the spectrum of η, and so the amplitude and the band of the waves.
        size = fast_length(2 * time.size + 64)
        signal = playback.at(playback.first + playback.step * np.arange(size + 1))
        omega = 2 * np.pi * np.maximum(fft.rfftfreq(size, playback.step), 1e-9)
        self._bins = omega
        gain = playback.kept(omega) * (1 if waves.of == "elevation" else channel.height_to_stroke(omega) / omega)
        self._spectrum = fft.rfft(np.diff(signal) / playback.step, norm="forward") * gain / np.sinc(fft.rfftfreq(size))
        self.amplitude = float(np.abs(fft.irfft(self._spectrum, norm="forward")).max())
        energy = np.cumsum(np.abs(self._spectrum) ** 2)
        # Half of the energy lies below the main frequency, and 98% below the highest.
        self.omega, self.highest = np.maximum(np.interp([0.5, 0.98], energy / energy[-1], omega), omega[1])
        if waves.of == "elevation":
            self.aliased_fraction = ALIASING_ERROR * abs(float(values[0])) / self.amplitude

    def signal(self, start: float, step: float, count: int) -> FloatArray:
        return self._playback.at(start + step * np.arange(count))

    def band_limited_signal(self, start: float, step: float, count: int) -> FloatArray:
        """The signal within the record's band. It is oversampled and then filtered, so this step does not alias it."""
        oversampling = math.ceil(2 * step / self._playback.step)
        pad = math.ceil(self._playback.ringing / step) + 32
        size = fast_length(count + 4 * pad)
        fine = self.signal(start - pad * step, step / oversampling, size * oversampling)
        fine[-2 * pad * oversampling :] *= np.cos(np.linspace(0, np.pi / 2, 2 * pad * oversampling)) ** 4
        spectrum = fft.rfft(fine, norm="forward")[: size // 2 + 1] * self._playback.kept(
            2 * np.pi * fft.rfftfreq(size, step)
        )
        return np.asarray(fft.irfft(spectrum, size, norm="forward")[pad : pad + count])

    def fraction_above(self, omega: FloatArray, x: float) -> FloatArray:
        """The peak of the high-pass filtered elevation, computed for a few cut-off frequencies."""
        edges = np.geomspace(self.highest, max(self._bins[-1], 1.01 * self.highest), 12)
        peaks = [np.abs(fft.irfft(self._spectrum * (self._bins > edge), norm="forward")).max() for edge in edges]
        bounds = np.maximum.accumulate(peaks[::-1])[::-1] / self.amplitude
        return np.asarray(bounds[np.maximum(np.searchsorted(edges, omega, side="right") - 1, 0)])


def excitation_of(scenario: TankScenario, channel: Channel, inputs: Mapping[str, FloatArray]) -> Excitation:
    """The excitation of a scenario whose defaults are filled in. ``inputs`` holds its stored record, if any."""
    waves = scenario.waves
    water = channel.water_at(0.0)
    if isinstance(waves, Record):
        values = inputs.get("record/linear_value", inputs["record/value"])
        return PlayedRecord(waves, channel, inputs["record/record_time"], values)
    if isinstance(waves, Focused):
        target = TargetSpectrum(waves, 1.0, scenario.water)
        wavemaker = scenario.wavemaker
        omega, fractions = target.shares((wavemaker.stop or 0.0) + (wavemaker.ramp or 0.0))
        without_reflection = ChannelWaves(replace(channel, reflection=0.0), omega, target.peak)
        transfer = without_reflection.from_paddle("z", np.array([waves.focus_x]), np.zeros(1))[0]
        displacements = waves.crest * fractions * np.exp(1j * omega * (waves.focus_time or 0.0)) / transfer
        return RampedComponents(scenario, channel, omega, displacements, waves.crest)
    if isinstance(waves, TankSpectrum):
        target = TargetSpectrum(waves, waves.significant_height, scenario.water)
        omega, amplitudes = target.draw(waves.repeat or 0.0, waves.seed)
        return RampedComponents(
            scenario, channel, omega, 1j * amplitudes / channel.height_to_stroke(omega), target.height / 2
        )

    assert isinstance(waves, Regular | Components)

    def with_height(component: Component) -> Component:
        ratio = float(channel.height_to_stroke(water.omega_and_wavenumber(component)[0]))
        return component.model_copy(update={"height": component.stroke * ratio}) if component.stroke else component

    components = target_components([with_height(component) for component in waves.components], water)
    displacements = 1j * components.amplitudes / channel.height_to_stroke(components.frequencies)
    sinusoids = RampedComponents(scenario, channel, components.frequencies, displacements, components.amplitude)
    sinusoids.components = components
    return sinusoids
