"""The warnings and facts of second- and third-order theory that apply only to a tank with a paddle."""

import math
from collections.abc import Iterator

import numpy as np

from sim.diagnostics.steep import MAX_LISTED
from sim.display import shown
from sim.engine.fields.free_waves import FreeWaves
from sim.models.tank.model import TankModel
from sim.results.findings import Fact
from sim.theory.second_order import paddle_kernel

MAX_LINEAR_REFLECTION = 0.1  # Above this reflection coefficient, the nonlinear terms may be wrong by over 20%.
FORERUNNER_WIDTHS = -1.5  # The first reflected waves arrive this many front widths ahead of the energy front.


def linear_reflection_warnings(tank: TankModel) -> Iterator[str]:
    """Warns if a strong reflection, which the model keeps linear, begins during the run."""
    reflection = tank.flume.reflection
    if reflection <= MAX_LINEAR_REFLECTION:
        return
    start = tank.timing.front_time(tank.flume.length, FORERUNNER_WIDTHS) + tank.drive.forcing.signal.begins
    if tank.layout.clock.end > start:
        yield (
            f"Reflected waves stay linear, but {reflection:.0%} of the amplitude is reflected from "
            f"t = {max(start, 0):.3g} s onwards. The nonlinear terms can then be wrong by "
            f"{min(2 * reflection, 1):.0%}. Use each gauge's clean window."
        )


def near_field_warnings(tank: TankModel) -> Iterator[str]:
    """Warns of gauges within one depth or one wavelength of the paddle, whichever is less."""
    assert tank.steep
    k = float(tank.medium.wavenumber(tank.steep.band.mean))
    extent = min(tank.scenario.water.depth, math.tau / k)
    names = [str(gauge.name) for gauge in tank.layout.gauges if gauge.x < extent]
    if names and tank.drive.stored.get("record/linear_value") is None:
        yield (
            f"Within {shown(extent, 'm', tank.scenario.display_units, 3)} of the paddle, the evanescent modes have "
            f"second-order terms, which are omitted. The harmonics at {', '.join(names[:MAX_LISTED])} include only "
            "the progressive waves."
        )


def free_harmonic_facts(tank: TankModel, regular_wave: FreeWaves) -> list[Fact]:
    """The free second harmonic that a sinusoidal paddle motion generates (Schäffer, 1996).

    It beats with the bound harmonic over a length of 2π / (k(2ω) − 2k(ω)).
    """
    water = tank.scenario.water
    omega = regular_wave.omega
    k = float(regular_wave.wavenumber[0])
    free_k = float(tank.medium.wavenumber(2 * omega[0]))
    kernel = paddle_kernel(omega, omega, water.depth, tank.flume.hinge_depth, water.gravity)
    amplitude_squared = float(np.abs(regular_wave.amplitude[0]) ** 2)
    label = "Free second harmonic, amplitude"
    if tank.scenario.wavemaker.correction != "none":
        label += " without the correction"
    return [
        Fact("free_harmonic", label, float(np.abs(kernel[0])) / 2 * amplitude_squared, "m"),
        Fact("harmonic_beat", "Beat length of the two harmonics", math.tau / (free_k - 2 * k), "m"),
        Fact("harmonic_group_speed", "Group speed of the free harmonic", float(tank.medium.group_speed(free_k)), "m/s"),
    ]
