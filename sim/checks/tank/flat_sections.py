"""Checks on flat sections of the bed, where incident and reflected waves can be separated.

At one frequency, η on a section is fitted with two waves of one complex wavenumber that travel in opposite directions.
The same fit of the independent solution gives the reading that is expected, even of waves that are not yet steady.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sim.analysis.fields.components import MeasuredComponent, beat_speed, carrier_speed, components_of, two_strongest
from sim.analysis.fields.tone import NO_TONE, Tone, find_tone, strongest_frequency
from sim.arrays import FloatArray
from sim.checks.allowance import Allowance
from sim.checks.measured import (
    DISPERSION_TOLERANCE,
    HEIGHT_TOLERANCE,
    SPEED_TOLERANCE,
    beat_formula,
    carrier_formula,
    dispersion_note,
    group_speeds_note,
    period_formula,
)
from sim.checks.tank.context import TankContext
from sim.display import shown
from sim.models.tank.timing import STEADY_REFLECTION_LEVEL
from sim.results.findings import Check
from sim.theory.bed import Stretch

# The largest departures are empirical, as are the tolerances of the height, flux, damping and reflection.
SPEED_ALLOWANCE = Allowance(tolerance=SPEED_TOLERANCE, max_departure=0.1)
DISPERSION_ALLOWANCE = Allowance(tolerance=DISPERSION_TOLERANCE, max_departure=0.2)
HEIGHT_ALLOWANCE = Allowance(tolerance=HEIGHT_TOLERANCE / 2, max_departure=0.25)
FLUX_ALLOWANCE = Allowance(tolerance=0.005, max_departure=0.25)
DAMPING_ALLOWANCE = Allowance(tolerance=0.025, max_departure=0.5)
REFLECTION_TOLERANCE = 0.01
MAX_REFLECTION_DEPARTURE = 0.35
# A smaller relative loss of amplitude along the section is hidden by the remains of the start-up transient.
MIN_AMPLITUDE_LOSS = 0.01
# Below this rms elevation, relative to the amplitude, the waves have not arrived and the signal is numerical error.
MIN_RELATIVE_RMS = 0.03
SECTION_NEAR_FIELD = 0.001  # The near field, relative to the amplitude, where a section starts if there is room.

# The size of the part of the field that is fitted; empirical.
MIN_WINDOW_PERIODS = 4
MAX_WINDOW_PERIODS = 60
MIN_WINDOW_BEATS = 4
MAX_WINDOW_BEATS = 16
BROADBAND_TAIL_PERIODS = 15
MIN_SECTION_WAVELENGTHS = 0.25
SECTION_WAVELENGTHS = 2
DAMPED_SECTION_WAVELENGTHS = 10  # Damping needs a longer section.
POINTS_PER_WAVELENGTH = 8
MIN_SECTION_POINTS = 5
MAX_FITTED_VALUES = 1_000_000

UNSTEADY = "the waves are not yet steady, or are too close to the paddle"


class _Fits(NamedTuple):
    """The same fit of the stored field and of the independent solution."""

    stored: Tone
    exact: Tone


class FlatSectionChecks:
    def __init__(self, context: TankContext) -> None:
        self._context = context
        self._channel = context.channel
        self._omega = context.solution.omega
        self._period = 2 * math.pi / self._omega
        self._components = context.solution.excitation.components
        self._sections = [] if context.skip_reason else self._flat_sections()
        self._skip_reason = self._find_skip_reason()
        first = self._sections[0] if self._sections else (0.0, 0.0)
        last = self._sections[-1] if self._sections else (0.0, 0.0)
        wavelengths = DAMPED_SECTION_WAVELENGTHS if self._channel.viscosity else SECTION_WAVELENGTHS
        self._near_section = first[0], min(first[1], first[0] + wavelengths * self._wavelength(first))
        self._far_section = max(last[0], last[1] - SECTION_WAVELENGTHS * self._wavelength(last)), last[1]
        self._samples: dict[tuple[Stretch, bool], tuple[FloatArray, FloatArray, FloatArray]] = {}

    def _find_skip_reason(self) -> str:
        context = self._context
        if context.skip_reason:
            return context.skip_reason
        if not self._sections:
            return "the bed has no flat section of at least a quarter of a wavelength"
        if context.end - context.start < MIN_WINDOW_PERIODS * self._period:
            return f"the waves are recorded for less than {MIN_WINDOW_PERIODS} periods"
        return ""

    def component_checks(self) -> Iterator[Check]:
        """The checks of the highest component, and of the second highest if there are several.

        ``envelope_speed`` is Δω/Δk and ``phase_speed`` is mean ω over mean k. Each is measured near the paddle and
        compared with the value from the dispersion relation.
        """
        assert self._components
        section = self._near_section
        water = self._channel.water_at(float(np.mean(section)))
        target = components_of(self._components.frequencies, self._components.wavenumber, self._components.amplitudes)
        highest = [
            replace(target[index], wavenumber=self._wavenumber(target[index].omega, section).real)
            for index in two_strongest(target)
        ]
        fits = [self._fit(section, component.omega, before_reflection=True) for component in highest]
        stored = [MeasuredComponent(fit.stored.omega, fit.stored.wavenumber.real, 0.0) for fit in fits]
        exact = [MeasuredComponent(fit.exact.omega, fit.exact.wavenumber.real, 0.0) for fit in fits]
        if len(highest) == 2:
            note = group_speeds_note(self._context.result, water, [component.wavenumber for component in highest])
            speeds = map(beat_speed, (stored, exact))
            check = self._check(SPEED_ALLOWANCE, "envelope_speed", speeds, beat_speed(highest), "m/s", note=note)
            yield self._with_formula(check, beat_formula(len(target)))
        speeds = map(carrier_speed, (stored, exact))
        check = self._check(SPEED_ALLOWANCE, "phase_speed", speeds, carrier_speed(highest), "m/s")
        yield self._with_formula(check, carrier_formula([component.wavenumber for component in highest]))
        yield self._wave_height(fits[0], 2 * highest[0].amplitude)
        if self._channel.viscosity:
            yield self._damping()
        elif not self._channel.bed.is_flat:
            yield self._energy_flux()

    def broadband_phase_speed(self) -> Check:
        """``phase_speed``: ω/k at the dominant frequency of irregular waves, against the dispersion relation."""
        fits = self._fit(self._near_section, None)
        omega = fits.exact.omega if fits.exact.omega > 0 else self._omega
        predicted = omega / self._wavenumber(omega, self._near_section).real
        note = f"at the dominant period, {2 * math.pi / omega:.3g} s"
        speeds = (fit.phase_speed for fit in fits)
        check = self._check(SPEED_ALLOWANCE, "phase_speed", speeds, predicted, "m/s", note=note)
        return self._with_formula(check, period_formula(omega))

    def _with_formula(self, check: Check, formula: str) -> Check:
        """Over a shaped bed, a speed holds only at the depth at which it was measured."""
        if self._sections and not self._channel.bed.is_flat:
            depth = self._channel.water_at(float(np.mean(self._near_section))).depth
            formula += f", at a depth of {shown(depth, 'm', self._context.result.units, 3)}"
        return replace(check, formula=formula)

    def far_end_checks(self) -> Iterator[Check]:
        """``dispersion``, and ``reflection`` if the far end reflects, both on the last flat section."""
        fits = self._fit(self._far_section, self._omega if self._components else None)
        yield self._dispersion(fits)
        if self._channel.reflection:
            yield self._reflection(fits)

    def _wave_height(self, fits: _Fits, target_height: float) -> Check:
        """``wave_height``: the height of the wave that the paddle generates, against the target height."""
        channel = self._channel
        # The paddle reflects what it does not absorb, so that part of the incident wave is subtracted.
        heights = (2 * abs(fit.forward - (1 - channel.absorption) * fit.backward) for fit in fits)
        starts_at_paddle = any(
            start == 0 and self._near_section[1] <= end for start, end in channel.bed.flat_stretches()
        )
        reason = "" if starts_at_paddle else "the flat section in front of the paddle is too short"
        return self._check(HEIGHT_ALLOWANCE, "wave_height", heights, target_height, "m", reason)

    def _damping(self) -> Check:
        """``damping``: the imaginary part of the fitted wavenumber, against the boundary-layer decay rate α."""
        section = self._near_section
        predicted = self._wavenumber(self._omega, section).imag
        reason = "the damping is too weak to measure" if predicted * np.ptp(section) < MIN_AMPLITUDE_LOSS else ""
        rates = (fit.wavenumber.imag for fit in self._fit(section, self._omega))
        return self._check(DAMPING_ALLOWANCE, "damping", rates, predicted, "1/m", reason)

    def _energy_flux(self) -> Check:
        """``energy_flux``: the ratio of a²(incident) − a²(reflected), far / near, against the inverse ratio of cg."""
        centres = np.mean([self._near_section, self._far_section], axis=1)
        near_speed, far_speed = self._channel.group_speed(self._omega, centres)
        near_fits = self._fit(self._near_section, self._omega)
        far_fits = self._fit(self._far_section, self._omega)
        ratios = (
            far.net_variance / (near.net_variance or math.nan) for near, far in zip(near_fits, far_fits, strict=True)
        )
        reason = "it needs a flat section on each side of the slopes" if len(self._sections) < 2 else ""
        return self._check(FLUX_ALLOWANCE, "energy_flux", ratios, near_speed / far_speed, "", reason)

    def _dispersion(self, fits: _Fits) -> Check:
        """``dispersion``: g from the fitted ω and k through the dispersion relation, against the scenario's g."""
        channel = self._channel
        water = channel.water_at(float(np.mean(self._far_section)))
        # The boundary layers add (1 + i) α to the wavenumber, so α is removed from its real part.
        alpha = self._wavenumber(fits.exact.omega, self._far_section).imag if fits.exact.omega > 0 else 0.0
        gravities = (water.gravity_from(fit.omega, (fit.wavenumber.real - alpha) or math.nan) for fit in fits)
        note = dispersion_note(channel.capillary_area > 0)
        return self._check(DISPERSION_ALLOWANCE, "dispersion", gravities, channel.gravity, "m/s^2", note=note)

    def _reflection(self, fits: _Fits) -> Check:
        """``reflection``: the amplitude ratio, reflected / incident, at the far end, against ``tank.reflection``.

        An error ε in η, relative to the amplitude, is a relative error ε / R in R. The tolerance is at least that.
        """
        channel = self._channel
        target = channel.reflection
        coefficients = (
            abs(fit.backward / (fit.forward or math.nan)) * np.exp(2 * fit.wavenumber.imag * channel.length)
            for fit in fits
        )
        tolerance = max(REFLECTION_TOLERANCE, self._context.solution.tolerance / target)
        allowance = Allowance(tolerance, MAX_REFLECTION_DEPARTURE)
        is_flat = any(
            start <= self._far_section[0] and end == channel.length for start, end in channel.bed.flat_stretches()
        )
        reason = "" if is_flat else "the bed is not flat at the far end"
        return self._check(allowance, "reflection", coefficients, target, "", reason)

    def _check(
        self,
        allowance: Allowance,
        name: str,
        stored_and_exact: Iterable[float],
        predicted: float,
        unit: str,
        skip_reason: str = "",
        note: str = "",
    ) -> Check:
        """``stored_and_exact`` yields the two measurements. It is evaluated only if the check is not skipped."""
        skip_reason = self._skip_reason or skip_reason
        if skip_reason:
            return Check.skipped(name, predicted, unit, allowance.tolerance, skip_reason)
        measured, exact = stored_and_exact
        allowance = replace(allowance, tolerance=allowance.tolerance + 2 * self._context.solution.truncated_fraction)
        return allowance.check(name, measured, exact, predicted, unit, cause=UNSTEADY, note=note)

    def _wavelength(self, section: Stretch) -> float:
        return 2 * math.pi / self._wavenumber(self._omega, section).real

    def _wavenumber(self, omega: float, section: Stretch) -> complex:
        """k + (1 + i) α in rad/m, where α is the decay rate due to the boundary layers."""
        water = self._channel.water_at(float(np.mean(section)))
        k = water.wavenumber(omega)
        return complex(k + (1 + 1j) * self._channel.damping(omega, k, water.depth))

    def _flat_sections(self) -> list[Stretch]:
        """The flat sections on the grid that are long enough to fit, outside the near field where there is room."""
        context = self._context
        x = context.result.x
        near_field_end = max(context.near_field_end(SECTION_NEAR_FIELD), context.solution.nearest)
        sections = []
        for start, end in self._channel.bed.flat_stretches():
            wavelength = self._wavelength((start, end))
            end = min(end, float(x[-1]))
            preferred_start = min(near_field_end, end - 3 * MIN_SECTION_WAVELENGTHS * wavelength)
            start = max(start, float(x[0]), context.solution.nearest, preferred_start)
            if end - start >= max(MIN_SECTION_WAVELENGTHS * wavelength, MIN_SECTION_POINTS * (x[1] - x[0])):
                sections.append((start, end))
        return sections

    def _broadband_window(self, section: Stretch) -> tuple[float, float]:
        """A time window that ends soon after the waves have passed, so that they fill its middle."""
        context = self._context
        timing = context.timing
        drive = context.tank.drive
        paddle_stop = timing.stop if drive.steady_motion else context.solution.excitation.begins + drive.active_duration
        passed = max(context.start, paddle_stop + timing.front_time(section[1], 3))
        return context.start, min(context.end, passed + BROADBAND_TAIL_PERIODS * self._period)

    def _steady_window(self, section: Stretch, before_reflection: bool) -> tuple[float, float]:
        """The time window in which the components are steadiest on a section.

        In order of preference it lies before the first reflection (if that is requested), after the reflections have
        settled, or anywhere after the front has passed.
        """
        assert self._components
        context = self._context
        timing = context.timing
        omega = np.sort(self._components.frequencies)
        beat_period = 2 * math.pi / np.diff(omega).min(initial=math.inf)
        min_duration = max(MIN_WINDOW_PERIODS * self._period, MIN_WINDOW_BEATS * beat_period)
        max_duration = max(MAX_WINDOW_PERIODS * self._period, MAX_WINDOW_BEATS * beat_period)
        slowest = timing.flume.slowest_frequency(omega[0], omega[-1])
        fastest = timing.flume.fastest_frequency(omega[0], omega[-1])
        steady_from = timing.ramp + timing.front_time(section[1], 2, slowest)
        steady_until = min(context.end, timing.stop_arrival(section[0], fastest))
        candidates = []
        if before_reflection and self._channel.bed.is_flat:
            candidates.append((steady_from, min(timing.reflection_arrival(section[1], fastest), steady_until)))
        candidates.append((timing.steady_time(STEADY_REFLECTION_LEVEL), steady_until))
        candidates.append((steady_from, steady_until))
        for start, end in candidates:
            if end - max(start, context.start) >= min_duration:
                return max(start, end - max_duration), end
        # No steady window is long enough, so the transient is fitted, as it is in the independent solution.
        end = min(context.end, timing.stop + timing.ramp + timing.front_time(section[1], 1))
        start = end - min_duration if math.isinf(timing.stop) else context.start
        return start, max(end, context.start + min_duration)

    def _sample(self, section: Stretch, before_reflection: bool) -> tuple[FloatArray, FloatArray, FloatArray]:
        """x, the stored η and the exact η on a section. Each η is shaped (time, x)."""
        x = self._context.result.x
        first, last = np.searchsorted(x, section)
        stride_for_waves = max(1, int(self._wavelength(section) / (POINTS_PER_WAVELENGTH * (x[1] - x[0]))))
        stride_for_section = max(1, (last - first) // (2 * MIN_SECTION_POINTS))
        columns = slice(first, last, min(stride_for_waves, stride_for_section))
        if self._components:
            start, end = self._steady_window(section, before_reflection)
        else:
            start, end = self._broadband_window(section)
        rows = self._context.rows(start, end)
        rows = slice(rows.start, min(rows.stop, rows.start + MAX_FITTED_VALUES // x[columns].size))
        stored, exact = self._context.surfaces(rows, columns)
        return x[columns], stored, exact

    def _fit(self, section: Stretch, omega: float | None, *, before_reflection: bool = False) -> _Fits:
        """Fit the waves near ``omega``, or near the dominant frequency of the independent solution if it is None."""
        if self._skip_reason:
            return _Fits(NO_TONE, NO_TONE)
        before_reflection = before_reflection and bool(self._channel.reflection)
        if (section, before_reflection) not in self._samples:
            self._samples[section, before_reflection] = self._sample(section, before_reflection)
        x, stored, exact = self._samples[section, before_reflection]
        time = self._context.result.time
        step = float(time[1] - time[0])
        variance = np.average(np.mean(exact**2, axis=1), weights=np.hanning(len(exact)) ** 2)
        if variance < (MIN_RELATIVE_RMS * self._context.solution.amplitude) ** 2:
            return _Fits(NO_TONE, NO_TONE)
        omega = omega or strongest_frequency(exact, step, self._omega)
        return _Fits(find_tone(stored, step, x, omega), find_tone(exact, step, x, omega))
