"""Waves of second and third order in a tank with a flat bed.

The nonlinear terms are computed for the incident waves alone, so reflected waves remain linear.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.steep.band import Band
from sim.engine.steep.correction import Source
from sim.engine.steep.linearised import linearised
from sim.engine.steep.pairs import PairSums, Table
from sim.engine.steep.window import Window
from sim.engine.summation.clock import Clock
from sim.engine.summation.roll_off import roll_off
from sim.engine.tank.flume import Flume
from sim.engine.tank.forcing import GaugeForcing
from sim.models.layout import Region
from sim.models.medium import Medium
from sim.models.steep import SteepWaves, cutoff_omega, require_weakly_nonlinear
from sim.models.tank.drift import without_drift
from sim.models.tank.drive import Drive
from sim.models.tank.ramped_paddle import ramp_factor
from sim.models.tank.record_drive import sample_playback, stored_record
from sim.scenario import TankScenario
from sim.scenario.playback import Playback
from sim.scenario.waves import Focused, Record
from sim.theory.second_order import paddle_kernel

MAX_UNEXPLAINED = 0.05  # a record is refused if a larger fraction of its bound waves cannot be separated from it
RETURN_RAMP_PERIODS = 4  # mean periods in which the slow return of a corrected paddle starts and stops, for a record


class SteepTank(SteepWaves):
    """``stop`` is the time at which the paddle starts to ramp down, or None."""

    def __init__(self, scenario: TankScenario, region: Region, flume: Flume, drive: Drive, stop: float | None) -> None:
        super().__init__(scenario, Medium(scenario.water), region)
        require_weakly_nonlinear(scenario, drive.sea)
        water = scenario.water
        self.band = _frequency_band(scenario, drive, flume)
        self.origin = drive.forcing.origin
        self.linear_drive = _without_bound_waves(scenario, drive, self.band, flume)
        """The drive that generates the linear part of the waves."""
        self._flume = flume
        self._stop = stop
        self._is_focused = isinstance(scenario.waves, Focused)
        self._is_corrected = scenario.wavemaker.correction != "none"
        self._kernel = partial(paddle_kernel, depth=water.depth, hinge=flume.hinge_depth, gravity=water.gravity)

    def _window(self, first: float, last: float, length: float, step: float) -> Window:
        """A corrected paddle must end at rest, and its position depends on its whole motion, so that is included."""
        drive = self.linear_drive
        start = drive.forcing.signal.begins
        end = start + drive.active_duration if self._is_corrected else start
        slowest_crossing = length * self._slowness(2 * self.band.top)
        return Window(self.band, start, max(last, end), slowest_crossing, step)

    def _source(self, sums: PairSums) -> Source:
        window = sums.window
        forcing = self.linear_drive.forcing
        flume = self._flume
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
        spurious, cancelled = self._spurious_waves(sums, amplitudes)
        return replace(source, spurious=spurious - cancelled, cancelled=cancelled)

    def _spurious_waves(self, sums: PairSums, amplitudes: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        """The second-order free waves of a linear paddle motion (Schäffer 1996), and the part that is cancelled."""
        table = sums.table(self._kernel)
        spurious = sums.total(table, sums.products(amplitudes))
        if not self._is_corrected:
            return spurious, 0 * spurious
        return spurious, spurious - self._mean_level_rise(sums, table, spurious)

    def _mean_level_rise(self, sums: PairSums, table: Table, spurious: ComplexArray) -> ComplexArray:
        """The part of the spurious long wave that remains, because cancelling it would need an unlimited stroke."""
        if self._is_focused:
            return 0 * spurious
        window = sums.window
        drive = self.linear_drive
        clock = window.clock()
        ratio = self._flume.height_to_stroke(window.safe_omega)
        if drive.steady_motion:
            envelope = ramp_factor(clock.times(), drive.ramp, self._stop)
        else:
            ramp = min(RETURN_RAMP_PERIODS * 2 * math.pi / self.band.mean, drive.active_duration / 2)
            envelope = ramp_factor(clock.times() - drive.forcing.signal.begins, ramp, drive.active_duration - ramp)
        # These are the waves of a paddle whose velocity follows the square of the envelope. They are scaled below.
        drift = window.spectrum((envelope * window.taper(clock)) ** 2) * ratio / window.safe_omega
        if drive.steady_motion and not self._stop:
            amplitudes = drive.steady_motion.amplitude * self._flume.height_to_stroke(drive.steady_motion.omega)
            mean_level = sums.self_interaction(table, drive.steady_motion.omega, amplitudes)[0]
            return np.asarray(drift * mean_level * window.safe_omega[0] / ratio[0])
        return np.asarray(drift * spurious[0] / drift[0])

    def paddle(self, clock: Clock) -> FloatArray:
        """The nonlinear part of the paddle's displacement, in m."""
        correction = self.correction
        time = clock.times()
        window = correction.window
        if isinstance(self.linear_drive.forcing, GaugeForcing):
            primary, extra_waves = correction.free_waves(0.0)
            if self._is_corrected:
                _, cancelled = self._spurious_waves(correction.sums, primary)
                extra_waves = extra_waves - cancelled
        else:
            extra_waves = -np.asarray(correction.source.cancelled)
        if not np.any(extra_waves):
            return np.zeros(time.size)
        return self._displacement(window, extra_waves / self._flume.height_to_stroke(window.safe_omega), time)

    def _displacement(self, window: Window, strokes: ComplexArray, time: FloatArray) -> FloatArray:
        """The displacement from the paddle's position at the window's start. The first bin is a steady drift."""
        drift_speed = float(strokes[0].real * window.safe_omega[0])
        oscillation = self.correction.histories(np.r_[0, 1j * strokes[1:]][None], np.r_[window.start, time])[:, 0]
        return np.asarray(oscillation[1:] - oscillation[0] + drift_speed * (time - window.start))


def _frequency_band(scenario: TankScenario, drive: Drive, flume: Flume) -> Band:
    """The band of frequencies that interact, from the spectrum of the generated waves."""
    cutoff = None if isinstance(scenario.waves, Record) else cutoff_omega(scenario, drive.sea)
    waves = drive.generated_waves(flume)
    return Band.of(waves.omega, np.abs(waves.amplitude) ** 2, cutoff)


def _without_bound_waves(scenario: TankScenario, drive: Drive, band: Band, flume: Flume) -> Drive:
    """A measured elevation already contains bound waves, so the linear tank is driven by its free waves alone."""
    waves = drive.keys.get("waves")
    forcing = drive.forcing
    water = scenario.water
    if not (isinstance(waves, Record) and isinstance(forcing, GaugeForcing)):
        return drive
    time = drive.stored["record/record_time"]
    step = float(np.ptp(time)) / (time.size - 1)
    free, unexplained = linearised(drive.stored["record/value"], step, band, water.depth, water.gravity)
    if unexplained > MAX_UNEXPLAINED:
        scenario.refuse(
            ("order",),
            f"is {scenario.order}, but the record cannot be split into free and bound waves: {unexplained:.0%} of the "
            "bound ones stay unexplained, as when waves are breaking or in shallow water. Use order: 1.",
        )
    is_new = not stored_record(scenario, waves)
    waves, steady, notes = without_drift(waves, free, step, flume, may_choose=is_new)
    stored = drive.stored | {"record/linear_value": steady}
    if steady is not free:
        as_read = drive.stored["record/value"]
        stored |= {"record/signal": as_read, "record/value": as_read - (free - steady)}
    signal = replace(forcing.signal, at=partial(sample_playback, Playback(waves, time, steady)))
    return replace(
        drive,
        forcing=replace(forcing, signal=signal),
        keys=drive.keys | {"waves": waves},
        warnings=(*drive.warnings, *notes),
        stored=stored,
    )
