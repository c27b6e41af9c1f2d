"""The values that linear theory predicts for a scenario's waves."""

import math

from sim.analysis.fields.components import beat_speed, carrier_speed, components_of, two_strongest
from sim.engine.fields.free_waves import FreeWaves
from sim.models.medium import Medium, Sea
from sim.results.findings import Fact
from sim.theory.ripples import slowest_waves


def wave_facts(sea: Sea, medium: Medium) -> list[Fact]:
    """The period, length, height and speeds of the main wave."""
    return [
        Fact("period", "Peak period" if sea.is_random else "Period", sea.period, "s"),
        Fact("wavelength", "Wavelength", sea.wavelength, "m"),
        Fact("height", "Significant height" if sea.is_random else "Maximum height", sea.height, "m"),
        Fact("phase_speed", "Phase speed, c", sea.omega / sea.wavenumber, "m/s"),
        Fact("group_speed", "Group speed, cg", float(medium.group_speed(sea.wavenumber)), "m/s"),
        *_capillary_facts(medium),
    ]


def _capillary_facts(medium: Medium) -> list[Fact]:
    """The minimum speeds of capillary–gravity waves."""
    if not medium.water.surface_tension:
        return []
    slowest = slowest_waves(medium.water.depth, **medium.water.fluid)
    return [
        Fact("least_phase_speed", "Minimum phase speed", slowest.phase_speed, "m/s"),
        Fact("least_group_speed", "Minimum group speed", slowest.group_speed, "m/s"),
    ]


def beat_facts(field: FreeWaves) -> list[Fact]:
    """The groups formed by the two largest components, if they travel in the same direction.

    A group is 2π/|Δk| long and lasts 2π/|Δω|. One wavelength of the envelope contains two groups.
    """
    components = components_of(field.omega, field.wavenumber, field.amplitude)
    pair = [components[index] for index in two_strongest(components)]
    if len(pair) < 2:
        return []
    first, second = pair
    if first.wavenumber * second.wavenumber < 0:
        return []
    group_length = 2 * math.pi / abs(first.wavenumber - second.wavenumber)
    group_period = 2 * math.pi / abs(first.omega - second.omega)
    carrier_wavenumber = (first.wavenumber + second.wavenumber) / 2
    return [
        Fact("envelope_wavelength", "Envelope wavelength (two groups)", 2 * group_length, "m"),
        Fact("envelope_period", "Envelope period (two groups)", 2 * group_period, "s"),
        Fact("envelope_speed", "Envelope speed, Δω/Δk", beat_speed(pair), "m/s"),
        *group_facts(group_length, carrier_wavenumber, carrier_speed(pair) - beat_speed(pair)),
    ]


def group_facts(length: float, wavenumber: float, relative_speed: float) -> list[Fact]:
    """The size of a wave group. ``relative_speed`` is c − cg in m/s: the speed of the crests through the group."""
    facts = [
        Fact("group_length", "Group length", length, "m"),
        Fact("waves_in_group", "Waves in a group", length * abs(wavenumber) / (2 * math.pi), ""),
    ]
    if relative_speed:
        facts.append(Fact("crossing_time", "Time for a crest to cross a group", length / abs(relative_speed), "s"))
    return facts
