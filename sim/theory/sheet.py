"""The table of properties of one regular wave, as the calculator prints it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.theory.currents import BlockedWaveError
from sim.theory.dispersion import capillary_area, delay_dispersion, group_ratio, shoaling_coefficient
from sim.theory.limits import capillary_warnings, nonlinearity_warnings, pressure_warnings
from sim.theory.profiles import horizontal_profile, pressure_profile, vertical_profile
from sim.theory.ripples import slowest_waves
from sim.theory.wave import Wave

_Row = tuple[str, str, ArrayLike, str]


class Line(NamedTuple):
    name: str
    label: str
    value: float
    unit: str


def sheet(wave: Wave, height: float = 0.0, distance: float = 0.0, z: float | None = None) -> list[Line]:
    """The properties of a scalar wave, in SI. Infinite values are left out.

    A height, a distance or a level z, each in m, adds the lines that depend on it.
    """
    k, depth, current = (float(np.asarray(each)) for each in (wave.wavenumber, wave.depth, wave.current))
    if wave.group_speed <= 0:
        raise BlockedWaveError(
            f"This wavelength is blocked: the blocking current is {current - wave.group_speed:.4g} m/s. "
            "Use a longer wave or a weaker current."
        )
    # An opposing current can carry the crests of a capillary wave backwards while its energy still travels forwards.
    frequency_sign = math.copysign(1, float(np.asarray(wave.angular_frequency)))
    lines: list[_Row] = [
        ("period", "Period, T", frequency_sign * wave.period, "s"),
        ("frequency", "Frequency, f", frequency_sign / wave.period, "Hz"),
        ("angular_frequency", "Angular frequency, ω", frequency_sign * wave.angular_frequency, "rad/s"),
        ("wavelength", "Wavelength, L", wave.wavelength, "m"),
        ("wavenumber", "Wavenumber, k", k, "rad/m"),
        ("phase_speed", "Phase speed, c", wave.phase_speed, "m/s"),
        ("group_speed", "Group speed, cg", wave.group_speed, "m/s"),
        ("group_ratio", "n = cg/c, in the water's frame", group_ratio(k, depth, **wave.fluid), ""),
        ("relative_depth", "Relative depth, kh", k * depth, ""),
        ("long_wave_speed", "Long-wave speed, √(gh)", math.sqrt(wave.gravity * depth), "m/s"),
    ]
    if current:
        lines.append(("intrinsic_period", "Period in the water's frame", wave.intrinsic_period, "s"))
    else:
        lines.append(("shoaling_coefficient", "Shoaling coefficient", shoaling_coefficient(k, depth, **wave.fluid), ""))
    if wave.surface_tension:
        slowest = slowest_waves(depth, **wave.fluid)
        lines += [
            ("least_phase_speed", "Minimum phase speed, in the water's frame", slowest.phase_speed, "m/s"),
            ("least_group_speed", "Minimum group speed, in the water's frame", slowest.group_speed, "m/s"),
        ]
    if height:
        wave = replace(wave, amplitude=height / 2)
        horizontal, vertical = wave.orbit_axes(0.0)
        frame = ", in the water's frame" if current else ""
        sigma = math.tau / wave.intrinsic_period
        lines += [
            ("height", "Height, H", height, "m"),
            ("steepness", "Steepness, ka", k * height / 2, ""),
            ("orbit_semi_axis", "Surface orbit, horizontal semi-axis", horizontal, "m"),
            ("surface_u", "Surface u, amplitude", sigma * horizontal, "m/s"),
            ("surface_w", "Surface w, amplitude", sigma * vertical, "m/s"),
            ("stokes_drift", "Stokes drift at the surface", wave.stokes_drift(0.0), "m/s"),
            ("energy", f"Energy, E{frame}", wave.energy, "J/m^2"),
            ("power", f"Power, E·cg{frame}", wave.energy_flux, "W/m"),
        ]
    if z is not None:
        lines += _at_level(wave, z, depth, has_height=bool(height))
    if distance:
        crest_time = distance / wave.phase_speed if wave.phase_speed > 0 else math.inf
        lines += [
            ("travel_time", "Travel time of the energy", distance / wave.group_speed, "s"),
            ("crest_travel_time", "Travel time at the phase speed", crest_time, "s"),
            ("ridge_slope", "Ridge slope, df/dt", frequency_sign * _ridge_slope(wave, distance), "Hz/s"),
        ]
    # Adding 0 turns −0 into 0.
    return [
        Line(name, label, float(np.asarray(value)) + 0.0, unit)
        for name, label, value, unit in lines
        if np.isfinite(value)
    ]


def _at_level(wave: Wave, z: float, depth: float, *, has_height: bool) -> list[_Row]:
    """The lines for the level z: response factors, or amplitudes if the wave has a height."""
    if not -depth * (1 + 1e-12) <= z <= 0 or math.isinf(z):
        bed = f"the bed is at {-depth:g} m" if depth < math.inf else "deep water has no bed"
        raise InputError(
            f"z = {z:g} m is not in the water: z is 0 at the still surface, and {bed}. Give a negative z above the bed."
        )
    k = wave.wavenumber
    z = max(z, -depth)
    lines: list[_Row] = [
        ("z", "Level, z", z, "m"),
        ("pressure_response", "Pressure response factor at z", pressure_profile(k, depth, z), ""),
    ]
    if not has_height:
        return [
            *lines,
            ("horizontal_response", "Horizontal semi-axis at z, over H/2", horizontal_profile(k, depth, z), ""),
            ("vertical_response", "Vertical semi-axis at z, over H/2", vertical_profile(k, depth, z), ""),
        ]
    horizontal, vertical = wave.orbit_axes(z)
    sigma = math.tau / wave.intrinsic_period
    return [
        *lines,
        ("horizontal_semi_axis", "Orbit at z, horizontal semi-axis", horizontal, "m"),
        ("vertical_semi_axis", "Orbit at z, vertical semi-axis", vertical, "m"),
        ("u", "u at z, amplitude", sigma * horizontal, "m/s"),
        ("w", "w at z, amplitude", sigma * vertical, "m/s"),
        ("ax", "Horizontal acceleration at z, amplitude", sigma**2 * horizontal, "m/s^2"),
        ("az", "Vertical acceleration at z, amplitude", sigma**2 * vertical, "m/s^2"),
        ("dynamic_pressure", "Dynamic pressure at z, amplitude", wave.dynamic_pressure(0.0, z, 0.0), "Pa"),
        ("hydrostatic_pressure", "Hydrostatic pressure at z", wave.hydrostatic_pressure(z), "Pa"),
        ("stokes_drift_at_z", "Stokes drift at z", wave.stokes_drift(z), "m/s"),
    ]


def _ridge_slope(wave: Wave, distance: float) -> FloatArray:
    """The rise of frequency with time at a distance R from a brief source, in Hz/s: df/dt = 1 / (2πR d²k/dω²).

    In deep water this is g/4πR.
    """
    # A current does not change d²ω/dk², and d²k/dω² = −(d²ω/dk²) / cg³ with cg measured over the ground.
    current_factor = (1 - np.asarray(wave.current) / wave.group_speed) ** 3
    with np.errstate(divide="ignore"):
        delay = current_factor * delay_dispersion(wave.wavenumber, wave.depth, **wave.fluid)
        return np.asarray(1 / (math.tau * distance * delay))


def sheet_warnings(wave: Wave, height: float, gauge_above_bed: float | None, units: str) -> Iterator[str]:
    """The warnings that a run of this wave would give, and one more if a pressure gauge is too deep to measure it."""
    k, depth = (float(np.asarray(each)) for each in (wave.wavenumber, wave.depth))
    if gauge_above_bed is not None:
        yield from pressure_warnings(float(pressure_profile(k, depth, gauge_above_bed - depth)))
    yield from nonlinearity_warnings(height, k * height / 2, height, k, depth, units, area=capillary_area(**wave.fluid))
    yield from capillary_warnings(k, depth, wave.fluid, units)
