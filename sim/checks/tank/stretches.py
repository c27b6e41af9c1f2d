"""Checks made on level stretches of the bed, where the waves may travel both ways and may be damped."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from sim.analysis.fields.components import MeasuredComponent, beat_speed, carrier_speed, components_of, two_strongest
from sim.analysis.fields.tone import NO_TONE, Tone, find_tone, strongest_frequency
from sim.arrays import FloatArray
from sim.checks.allowance import Allowance
from sim.checks.measured import DISPERSION_TOLERANCE, HEIGHT_TOLERANCE, SPEED_TOLERANCE, dispersion_note
from sim.checks.tank.context import CheckContext
from sim.display import shown
from sim.models.tank.timing import SETTLED
from sim.results.findings import Check
from sim.theory.bed import Stretch

SPEED = Allowance(SPEED_TOLERANCE, SPEED_TOLERANCE, 0.1)
GRAVITY = Allowance(DISPERSION_TOLERANCE, DISPERSION_TOLERANCE, 0.2)
HEIGHT = Allowance(HEIGHT_TOLERANCE, HEIGHT_TOLERANCE / 2, 0.25)
FLUX = Allowance(0.005, 0.005, 0.25)
DAMPING = Allowance(0.05, 0.025, 0.5)
REFLECTION_TOLERANCE = 0.02
MAX_REFLECTION_DEPARTURE = 0.35
# Less loss than this along the stretch is lost among what is left of the start-up.
MIN_LOSS = 0.01
# Waves whose rms is below this share of the amplitude have not come yet, and what is there is the engine's error.
FAINT = 0.03
# Of a window, in periods; and of a stretch, in wavelengths. Damping needs a longer one.
FEWEST_PERIODS = 4
MAX_PERIODS = 60
SHORTEST = 0.25
USUAL = 2
LONGEST = 10
POINTS_A_WAVE = 8
MIN_POINTS = 5
MAX_VALUES = 1_000_000
UNSTEADY = "the waves are not yet steady, or not clear of the paddle"

Tones = tuple[Tone, Tone]
"""As stored, and in the independent solution."""


class StretchChecks:
    def __init__(self, context: CheckContext) -> None:
        self._context = context
        self._channel = context.channel
        self._omega = context.solution.omega
        self._period = 2 * math.pi / self._omega
        self._components = context.solution.excitation.components
        self._stretches = [] if context.skip_reason else self._level_stretches()
        self._reason = context.skip_reason or (
            "" if self._stretches else "no level stretch of the bed is a quarter of a wave long"
        )
        if not self._reason and context.end - context.start < FEWEST_PERIODS * self._period:
            self._reason = f"the waves are not seen for {FEWEST_PERIODS} periods"
        first = (self._stretches or [(0.0, 0.0)])[0]
        last = (self._stretches or [(0.0, 0.0)])[-1]
        longest = LONGEST if self._channel.viscosity else USUAL
        self._first = first[0], min(first[1], first[0] + longest * self._wavelength(first))
        self._last = max(last[0], last[1] - USUAL * self._wavelength(last)), last[1]
        self._patches: dict[tuple[Stretch, bool], tuple[FloatArray, FloatArray, FloatArray]] = {}

    def of_components(self) -> Iterator[Check]:
        """For the strongest train, and the next if they beat."""
        assert self._components
        channel = self._channel
        water = self._channel.water_at(float(np.mean(self._first)))
        asked = components_of(self._components.frequencies, self._components.wavenumber, self._components.amplitudes)
        pair = [
            replace(asked[n], wavenumber=self._wavenumber(asked[n].omega, self._first).real)
            for n in two_strongest(asked)
        ]
        tones = [self._tones(self._first, component.omega, early=True) for component in pair]
        found = [
            [MeasuredComponent(tone.omega, tone.wavenumber.real, 0.0) for tone in each]
            for each in zip(*tones, strict=True)
        ]
        if len(pair) == 2:
            speeds = (
                shown(float(water.group_speed(each.wavenumber)), "m/s", self._context.result.units, 6) for each in pair
            )
            note = f"the trains' own cg are {' and '.join(speeds)}"
            yield self._check(SPEED, "envelope_speed", map(beat_speed, found), beat_speed(pair), "m/s", note=note)
        yield self._check(SPEED, "phase_speed", map(carrier_speed, found), carrier_speed(pair), "m/s")
        # The paddle is a wall to what it does not absorb, and adds its own wave to that.
        heights = (2 * abs(tone.forward - (1 - channel.absorption) * tone.backward) for tone in tones[0])
        attached = any(start == 0 and self._first[1] <= end for start, end in channel.bed.flat_stretches())
        reason = "" if attached else "the bed is not level for long enough in front of the paddle"
        yield self._check(HEIGHT, "wave_height", heights, 2 * pair[0].amplitude, "m", reason)
        if channel.viscosity:
            rate = self._wavenumber(self._omega, self._first).imag
            slight = "the loss is too slight to measure" if rate * np.ptp(self._first) < MIN_LOSS else ""
            rates = (tone.wavenumber.imag for tone in self._tones(self._first, self._omega))
            yield self._check(DAMPING, "damping", rates, rate, "1/m", slight)
        elif not channel.bed.is_flat:
            yield self._energy_flux()

    def broadband_phase_speed(self) -> Check:
        """For waves of any kind, at their strongest frequency."""
        tones = self._tones(self._first, None)
        omega = tones[1].omega if tones[1].omega > 0 else self._omega
        predicted = omega / self._wavenumber(omega, self._first).real
        note = f"at the strongest period, {2 * math.pi / omega:.3g} s"
        return self._check(SPEED, "phase_speed", (tone.phase_speed for tone in tones), predicted, "m/s", note=note)

    def at_the_far_end(self) -> Iterator[Check]:
        """``dispersion`` in the depth of the last level stretch, and ``reflection`` where any is asked for."""
        channel = self._channel
        water = self._channel.water_at(float(np.mean(self._last)))
        tones = self._tones(self._last, self._omega if self._components else None)
        slowing = self._wavenumber(tones[1].omega, self._last).imag if tones[1].omega > 0 else 0.0
        gravities = (water.gravity_from(tone.omega, (tone.wavenumber.real - slowing) or math.nan) for tone in tones)
        yield self._check(
            GRAVITY, "dispersion", gravities, channel.gravity, "m/s^2", note=dispersion_note(channel.area > 0)
        )
        if asked := channel.reflection:
            level = any(start <= self._last[0] and end == channel.length for start, end in channel.bed.flat_stretches())
            shares = (
                abs(tone.backward / (tone.forward or math.nan)) * np.exp(2 * tone.wavenumber.imag * channel.length)
                for tone in tones
            )
            margin = max(REFLECTION_TOLERANCE / 2, self._context.solution.tolerance / asked)
            allowance = Allowance(REFLECTION_TOLERANCE, margin, MAX_REFLECTION_DEPARTURE)
            yield self._check(
                allowance, "reflection", shares, asked, "", "" if level else "the bed is not level at the far end"
            )

    def _energy_flux(self) -> Check:
        speeds = self._channel.group_speed(self._omega, np.mean([self._first, self._last], axis=1))
        before, after = (self._tones(place, self._omega) for place in (self._first, self._last))
        ratios = (
            last.net_variance / (first.net_variance or math.nan) for first, last in zip(before, after, strict=True)
        )
        single = "it needs a level stretch on each side of the slopes" if len(self._stretches) < 2 else ""
        return self._check(FLUX, "energy_flux", ratios, speeds[0] / speeds[1], "", single)

    def _check(
        self,
        allowance: Allowance,
        name: str,
        readings: Iterable[float],
        predicted: float,
        unit: str,
        reason: str = "",
        note: str = "",
    ) -> Check:
        if reason := self._reason or reason:
            return Check.skipped(name, predicted, unit, allowance.least, reason)
        measured, exact = readings
        allowance = replace(allowance, margin=allowance.margin + 2 * self._context.solution.left_out)
        return allowance.check(name, measured, exact, predicted, unit, why=UNSTEADY, note=note)

    def _wavelength(self, place: Stretch) -> float:
        return 2 * math.pi / self._wavenumber(self._omega, place).real

    def _wavenumber(self, omega: float, place: Stretch) -> complex:
        water = self._channel.water_at(float(np.mean(place)))
        k = water.wavenumber(omega)
        return complex(k + (1 + 1j) * self._channel.damping(omega, k, water.depth))

    def _level_stretches(self) -> list[Stretch]:
        """Clear of the near field, as far as that leaves room."""
        context = self._context
        x = self._context.result.x
        clear = max(context.clear_of_paddle(0.001), context.solution.nearest)
        found = []
        for start, end in self._channel.bed.flat_stretches():
            end, wavelength = min(end, float(x[-1])), self._wavelength((start, end))
            start = max(start, float(x[0]), context.solution.nearest, min(clear, end - 3 * SHORTEST * wavelength))
            if end - start >= max(SHORTEST * wavelength, MIN_POINTS * (x[1] - x[0])):
                found.append((start, end))
        return found

    def _span(self, place: Stretch, early: bool) -> Stretch:
        """The steadiest time there: ``early``, before the first echo, if that is long enough; or else late."""
        context = self._context
        timing = self._context.timing
        excitation = self._context.solution.excitation
        if not self._components:
            # The waves should fill the middle of the window, so it ends not long after they do.
            sent = timing.stop if context.tank.drive.endless else excitation.begins + context.tank.drive.lasts
            return context.start, min(
                context.end, max(context.start, sent + timing.front_time(place[1], 3)) + 15 * self._period
            )
        omega = np.sort(self._components.frequencies)
        beat = 2 * math.pi / np.diff(omega).min(initial=math.inf)
        least = max(FEWEST_PERIODS * self._period, 4 * beat)
        most = max(MAX_PERIODS * self._period, 16 * beat)
        slowest, fastest = (pick(omega[0], omega[-1]) for pick in (timing.flume.slowest_of, timing.flume.fastest_of))
        steady = timing.ramp + timing.front_time(place[1], 2, slowest)
        ends = min(context.end, timing.stop_at(place[0], fastest))
        echo = min(timing.reflection_at(place[1], fastest), ends)
        spans = [(steady, echo)] * (early and self._channel.bed.is_flat) + [
            (timing.settled(SETTLED), ends),
            (steady, ends),
        ]
        for begins, until in spans:
            if until - max(begins, context.start) >= least:
                return max(begins, until - most), until
        ends = min(context.end, timing.stop + timing.ramp + timing.front_time(place[1], 1))
        return (ends - least if math.isinf(timing.stop) else context.start), max(ends, context.start + least)

    def _tones(self, place: Stretch, omega: float | None, *, early: bool = False) -> Tones:
        """With no ``omega``, at the frequency that is strongest in the independent solution."""
        if self._reason:
            return NO_TONE, NO_TONE
        result = self._context.result
        early = early and bool(self._channel.reflection)
        if (place, early) not in self._patches:
            stride = max(1, int(self._wavelength(place) / (POINTS_A_WAVE * (result.x[1] - result.x[0]))))
            first, last = np.searchsorted(result.x, place)
            columns = slice(first, last, min(stride, max(1, (last - first) // (2 * MIN_POINTS))))
            rows = self._context.rows(*self._span(place, early))
            rows = slice(rows.start, min(rows.stop, rows.start + MAX_VALUES // result.x[columns].size))
            self._patches[place, early] = result.x[columns], *self._context.surfaces(rows, columns)
        (x, stored, exact) = self._patches[place, early]
        step = float(result.time[1] - result.time[0])
        if (
            np.average(np.mean(exact**2, axis=1), weights=np.hanning(len(exact)) ** 2)
            < (FAINT * self._context.solution.amplitude) ** 2
        ):
            return NO_TONE, NO_TONE
        omega = omega or strongest_frequency(exact, step, self._omega)
        return find_tone(stored, step, x, omega), find_tone(exact, step, x, omega)
