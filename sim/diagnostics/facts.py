"""The values that linear theory predicts for a scenario's waves."""

import math
from dataclasses import replace

from sim.analysis.fields.components import beat_speed, carrier_speed, components_of, two_strongest
from sim.arrays import FloatArray
from sim.engine.fields.free_waves import FreeWaves
from sim.models.medium import Medium, Sea
from sim.results.findings import Fact
from sim.theory.ripples import slowest_waves


def qualified(label: str, *qualifiers: str) -> str:
    """The label, followed in brackets by the qualifiers that are not empty."""
    text = ", ".join(filter(None, qualifiers))
    return f"{label} ({text})" if text else label


def main_component(amplitudes: FloatArray) -> str:
    """A name for the main wave among components with these amplitudes. It is empty if there is only one."""
    if amplitudes.size == 1:
        return ""
    # As in `Sea.from_components`, the first of several equal components is the main wave.
    is_largest = amplitudes.round(12) == amplitudes.round(12).max()
    if is_largest.sum() == 1:
        return "largest component"
    return "first component" if is_largest[0] else "first of the largest components"


def wave_facts(
    sea: Sea, medium: Medium, height_label: str = "Height", wave: str = "", where: str = "", *, order: int = 1
) -> list[Fact]:
    """The period, length, height and speeds of the main wave.

    ``wave`` says which wave that is, if there are several, and ``where`` says where its length and speeds apply.
    """
    period_label = "Peak period" if sea.is_random else qualified("Period", wave)
    # The third order changes the wavelength and the speeds, but not these facts.
    scope = (wave, where, "linear theory" if order == 3 else "")
    return [
        Fact("period", period_label, sea.period, "s"),
        Fact("wavelength", qualified("Wavelength", *scope), sea.wavelength, "m"),
        Fact("height", height_label, sea.height, "m"),
        Fact("phase_speed", qualified("Phase speed, c", *scope), sea.omega / sea.wavenumber, "m/s"),
        Fact("group_speed", qualified("Group speed, cg", *scope), float(medium.group_speed(sea.wavenumber)), "m/s"),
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


def beat_facts(field: FreeWaves, where: str = "") -> list[Fact]:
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
    facts = [
        Fact("envelope_wavelength", "Envelope wavelength, two groups", 2 * group_length, "m"),
        Fact("envelope_period", "Envelope period, two groups", 2 * group_period, "s"),
        Fact("envelope_speed", "Envelope speed, Δω/Δk", beat_speed(pair), "m/s"),
        *group_facts(group_length, carrier_wavenumber, carrier_speed(pair) - beat_speed(pair)),
    ]
    which = "two largest components" if len(components) > 2 else ""
    return [replace(fact, label=qualified(fact.label, which, where)) for fact in facts]


def group_facts(length: float, wavenumber: float, relative_speed: float) -> list[Fact]:
    """The size of a wave group. ``relative_speed`` is c − cg in m/s: the speed of the crests through the group."""
    facts = [
        Fact("group_length", "Group length", length, "m"),
        Fact("waves_in_group", "Waves in a group", length * abs(wavenumber) / (2 * math.pi), ""),
    ]
    if relative_speed:
        facts.append(Fact("crossing_time", "Time for a crest to cross a group", length / abs(relative_speed), "s"))
    return facts
