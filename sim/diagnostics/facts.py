"""The figures that theory gives for a scenario."""

import math

from sim.analysis.fields.components import beat_speed, carrier_speed, components_of, two_strongest
from sim.engine.fields.free_waves import FreeWaves
from sim.models.medium import Medium, Sea
from sim.results.findings import Fact
from sim.theory.ripples import slowest_waves


def wave_facts(sea: Sea, medium: Medium) -> list[Fact]:
    return [
        Fact("period", "Peak period" if sea.is_random else "Period", sea.period, "s"),
        Fact("wavelength", "Wavelength", sea.wavelength, "m"),
        Fact("height", "Significant height" if sea.is_random else "Greatest height", sea.height, "m"),
        Fact("phase_speed", "Speed of the crests, c", sea.omega / sea.wavenumber, "m/s"),
        Fact("group_speed", "Speed of the energy, cg", float(medium.group_speed(sea.wavenumber)), "m/s"),
        *_ripple_facts(medium),
    ]


def _ripple_facts(medium: Medium) -> list[Fact]:
    if not medium.water.surface_tension:
        return []
    slowest = slowest_waves(medium.water.depth, **medium.water.fluid)
    return [
        Fact("least_phase_speed", "Least c of any wave", slowest.phase_speed, "m/s"),
        Fact("least_group_speed", "Least cg of any wave", slowest.group_speed, "m/s"),
    ]


def beat_facts(field: FreeWaves) -> list[Fact]:
    """The groups that the two strongest trains make, where they travel the same way."""
    components = components_of(field.omega, field.wavenumber, field.amplitude)
    pair = [components[index] for index in two_strongest(components)]
    if len(pair) < 2 or pair[0].wavenumber * pair[1].wavenumber < 0:
        return []
    length = 2 * math.pi / abs(pair[0].wavenumber - pair[1].wavenumber)
    period = 2 * math.pi / abs(pair[0].omega - pair[1].omega)
    return [
        Fact("envelope_wavelength", "Envelope wavelength (two groups)", 2 * length, "m"),
        Fact("envelope_period", "Envelope period (two groups)", 2 * period, "s"),
        Fact("envelope_speed", "Envelope speed, Δω/Δk", beat_speed(pair), "m/s"),
        *group_facts(length, (pair[0].wavenumber + pair[1].wavenumber) / 2, carrier_speed(pair) - beat_speed(pair)),
    ]


def group_facts(length: float, wavenumber: float, gain: float) -> list[Fact]:
    """For a group of this length, on which the crests gain at this speed."""
    facts = [
        Fact("group_length", "Length of a group", length, "m"),
        Fact("waves_in_group", "Waves in a group", length * abs(wavenumber) / (2 * math.pi), ""),
    ]
    crossing = [Fact("crossing_time", "Time for a crest to cross a group", length / abs(gain), "s")] if gain else []
    return facts + crossing
