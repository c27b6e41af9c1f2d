"""Steep waves in a level tank. They are those of the same tank with a perfect beach, so echoes stay linear."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy import fft

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.engine.steep.band import Band
from sim.engine.steep.correction import Source
from sim.engine.steep.linearised import linearised
from sim.engine.steep.pairs import PairSums, Table
from sim.engine.steep.window import Window
from sim.engine.summation.clock import Clock
from sim.engine.summation.roll_off import roll_off
from sim.engine.tank.flume import Flume
from sim.engine.tank.forcing import GaugeForcing
from sim.models.pieces import Piece
from sim.models.steep import SteepWaves, band_ceiling, require_weakly_nonlinear
from sim.models.tank.drive import Drive
from sim.models.tank.ramped_paddle import share_of_motion
from sim.progress import Progress
from sim.scenario import TankScenario
from sim.scenario.playback import Playback
from sim.scenario.waves import Focused, Record
from sim.theory.second_order import paddle_kernel

if TYPE_CHECKING:
    from sim.models.tank.model import TankModel

# A record is refused if this share of its bound waves stays unexplained.
MAX_UNEXPLAINED = 0.05
# In mean periods: how soon a corrected record's slow return starts and stops.
RETURN_RAMP = 4


def _band(scenario: TankScenario, drive: Drive, flume: Flume) -> Band:
    ceiling = None if isinstance(scenario.waves, Record) else band_ceiling(scenario, drive.sea)
    if drive.endless:
        omega = drive.endless.omega
        sizes = drive.endless.amplitude * flume.height_to_stroke(drive.endless.omega)
    else:
        signal = drive.forcing.signal
        step = drive.step or drive.sea.shortest_period / 8
        # From the rate of change, which ends at zero even where the signal does not.
        rate = np.diff(signal.at(Clock.covering(signal.begins, drive.lasts, step)))
        omega = 2 * np.pi * fft.rfftfreq(size := fast_length(2 * rate.size), step)[1:]
        sizes = fft.rfft(rate, size)[1:] * drive.forcing.launched(flume, omega) / omega
        sizes *= roll_off(omega, signal.passband_edge, signal.stopband_edge)
    return Band.of(omega, np.abs(sizes) ** 2, ceiling)


def _with_free_waves_only(scenario: TankScenario, drive: Drive, band: Band) -> Drive:
    """A record of elevation holds its bound waves already, so the linear tank is driven by the rest."""
    waves = drive.keys.get("waves")
    forcing = drive.forcing
    water = scenario.water
    if not (isinstance(waves, Record) and isinstance(forcing, GaugeForcing)):
        return drive
    time = drive.stored["record/record_time"]
    values = drive.stored["record/value"]
    free, unexplained = linearised(values, float(np.ptp(time)) / (time.size - 1), band, water.depth, water.gravity)
    if unexplained > MAX_UNEXPLAINED:
        scenario.refuse(
            ("order",),
            f"is {scenario.order}, but the record cannot be split into free and bound waves: {unexplained:.0%} of the "
            "bound ones stay unexplained, as when waves are breaking or in shallow water. Use order: 1.",
        )
    played = Playback(waves, time, free)
    signal = replace(forcing.signal, at=lambda clock: played.at(clock.times()))
    return replace(drive, forcing=replace(forcing, signal=signal), stored=drive.stored | {"record/linear_value": free})


class SteepTank(SteepWaves):
    model: "TankModel"

    def __init__(self, model: "TankModel") -> None:
        super().__init__(model)
        require_weakly_nonlinear(model.scenario, model.sea)
        self.band = _band(model.scenario, model.drive, model.flume)
        self.origin = model.drive.forcing.origin
        self.linear_drive = _with_free_waves_only(model.scenario, model.drive, self.band)
        self._wavemaker = model.settings.wavemaker
        self._is_corrected = self._wavemaker.correction != "none"
        self._kernel = partial(
            paddle_kernel, depth=self.water.depth, hinge=model.flume.hinge_depth, gravity=self.water.gravity
        )

    def _window(self, first: float, last: float, length: float, step: float) -> Window:
        """A corrected paddle's position depends on all of its motion, and is to end at rest."""
        drive = self.model.drive
        begins = drive.forcing.signal.begins
        ends = begins + drive.lasts if self._is_corrected else begins
        return Window(self.band, begins, max(last, ends), length * self._slowness(2 * self.band.top), step)

    def _source(self, sums: PairSums) -> Source:
        window = sums.window
        forcing = self.model.drive.forcing
        flume = self.model.flume
        signal = forcing.signal
        omega = window.safe_omega
        clock = window.clock(max(signal.nyquist, min(signal.stopband_edge, 8 * self.band.top)))
        amplitudes = window.spectrum(signal.at(clock) * window.taper(clock)) * forcing.launched(flume, omega)
        amplitudes *= roll_off(omega, signal.passband_edge, signal.stopband_edge)
        amplitudes[window.bins :] = 0
        k = flume.wavenumber(omega)
        source = Source(self.origin, amplitudes, k + (1 + 1j) * flume.damping(k, flume.depth))
        if isinstance(forcing, GaugeForcing):
            return source
        shed, cancelled = self._shed(sums, amplitudes)
        return replace(source, shed=shed - cancelled, cancelled=cancelled)

    def _shed(self, sums: PairSums, amplitudes: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        """The free waves of the linear motion, and those that the correction takes away."""
        table = sums.table(self._kernel)
        shed = sums.total(table, sums.products(amplitudes))
        return shed, shed - self._steady_rise(sums, table, shed) if self._is_corrected else 0 * shed

    def _steady_rise(self, sums: PairSums, table: Table, shed: ComplexArray) -> ComplexArray:
        """The part of the long wave that is left, since the paddle would have to move back for ever to cancel it."""
        window = sums.window
        drive = self.model.drive
        waves = self.model.scenario.waves
        clock = window.clock()
        ratio = self.model.flume.height_to_stroke(window.safe_omega)
        if isinstance(waves, Focused):
            return 0 * shed
        if drive.endless:
            running = share_of_motion(clock.times(), drive.ramp, self._wavemaker.stop)
        else:
            ramp = min(RETURN_RAMP * 2 * math.pi / self.band.mean, drive.lasts / 2)
            running = share_of_motion(clock.times() - drive.forcing.signal.begins, ramp, drive.lasts - ramp)
        drift = window.spectrum((running * window.taper(clock)) ** 2) * ratio / window.safe_omega
        if drive.endless and not self._wavemaker.stop:
            sizes = drive.endless.amplitude * self.model.flume.height_to_stroke(drive.endless.omega)
            level = sums.of_each_alone(table, drive.endless.omega, sizes)[0]
            return np.asarray(drift * level * window.safe_omega[0] / ratio[0])
        return np.asarray(drift * shed[0] / drift[0])

    def paddle(self, clock: Clock) -> FloatArray:
        """What is to be added to the linear motion."""
        correction = self.correction
        time = clock.times()
        window = correction.window
        waves = -np.asarray(correction.source.cancelled)
        if isinstance(self.model.drive.forcing, GaugeForcing):
            binding, waves = correction.free_waves(0.0)
            waves = waves - self._shed(correction.sums, binding)[1] if self._is_corrected else waves
        if not np.any(waves):
            return np.zeros(time.size)
        return self._displacement(window, waves / self.model.flume.height_to_stroke(window.safe_omega), time)

    def _displacement(self, window: Window, strokes: ComplexArray, time: FloatArray) -> FloatArray:
        """From where the paddle stood before the window. The first bin is a steady drift."""
        speed = float(strokes[0].real * window.safe_omega[0])
        swings = self.correction.histories(np.r_[0, 1j * strokes[1:]][None], np.r_[window.start, time])[:, 0]
        return np.asarray(swings[1:] - swings[0] + speed * (time - window.start))

    def pieces(self, linear: Iterable[Piece], progress: Progress) -> Iterator[Piece]:
        yield from super().pieces(linear, progress)
        yield Piece("paddle/displacement", self.model.paddle(self.model.layout.clock))
