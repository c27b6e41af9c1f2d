"""The groups that two trains make, and the crests that run through them."""

import math
from dataclasses import replace

import numpy as np

from sim import models, theory
from sim.analysis.fields.components import beat_speed, carrier_speed, find_components
from sim.models.open_water.model import OpenWaterModel
from sim.plots.html.paper import Label, Trace
from sim.workflows.exercise.problem import Problem, Question, between, elevation_graph, surface

# The trains are found in a patch of so many times and places, at five to a wave.
PATCH = 24
SAMPLES_A_WAVE = 5


def group_speed(random: np.random.Generator) -> Problem:
    depth = between(random, 6, 30, 0.5)
    first = float(round(depth * random.uniform(2.5, 7)))
    second = round(first * random.uniform(1.08, 1.16), 1)
    height = round(0.01 * first, 2)
    components = [{"wavelength": wavelength, "height": height} for wavelength in (first, second)]
    model = models.model(
        {
            "kind": "group",
            "water": {"depth": depth},
            "waves": {"components": components},
            "particles": {"positions": []},
        }
    )
    assert isinstance(model, OpenWaterModel)
    step = model.sea.shortest_period / SAMPLES_A_WAVE
    spacing = first / SAMPLES_A_WAVE
    patch = surface(model, step * np.arange(PATCH, dtype=float), spacing * np.arange(PATCH, dtype=float))
    found = find_components(patch, step, spacing, 2, opposing=False)
    crests = carrier_speed(found)
    groups = beat_speed(found)
    length = math.tau / abs(found[0].wavenumber - found[1].wavenumber)
    crossing = length / (crests - groups)

    k1 = math.tau / first
    k2 = math.tau / second
    omega1, omega2 = theory.angular_frequency([k1, k2], depth).tolist()
    beat = math.tau / (k1 - k2)
    c = (omega1 + omega2) / (k1 + k2)
    cg = (omega1 - omega2) / (k1 - k2)
    x = model.layout.x
    eta = surface(model, np.zeros(1), x)[0]
    graph = elevation_graph("The surface at one moment.", "x [m]", x, eta)
    calms = [beat / 2, 1.5 * beat]
    outline = height * np.abs(np.cos(np.pi * x / beat))
    return Problem(
        "How fast does a group move?",
        f"Two equal trains, with waves {first:g} m and {second:g} m long, travel together in {depth:g} m of water.",
        "The surface at one moment.",
        ["x [m]", "elevation [m]"],
        np.column_stack([x.round(2), eta.round(4)]).tolist(),
        [
            Question(
                "How long is one group, from calm to calm?",
                length,
                beat,
                "m",
                0.03 * length,
                f"Read it from the graph. Or k = 2π/L gives k₁ = {k1:.5g} and k₂ = {k2:.5g} rad/m, "
                f"and 2π/Δk = 2π / {k1 - k2:.4g} = {beat:.4g} m.",
            ),
            Question(
                "How fast do the crests of the combined surface move? Give the speed of the carrier wave inside a "
                "group, and not that of either train alone.",
                crests,
                c,
                "m/s",
                0.01 * crests,
                f"ω² = gk tanh kh gives ω₁ = {omega1:.5g} and ω₂ = {omega2:.5g} rad/s. The carrier moves at the mean ω "
                f"over the mean k: {(omega1 + omega2) / 2:.5g} / {(k1 + k2) / 2:.5g} = {c:.4g} m/s. "
                f"Alone, the trains' crests would move at {omega1 / k1:.4g} and {omega2 / k2:.4g} m/s.",
            ),
            Question(
                "How fast do the groups move?",
                groups,
                cg,
                "m/s",
                0.02 * groups,
                f"At Δω/Δk = {omega1 - omega2:.4g} / {k1 - k2:.4g} = {cg:.4g} m/s, which is close to cg.",
            ),
            Question(
                "How long does a crest of the combined surface take to cross a group?",
                crossing,
                beat / (c - cg),
                "s",
                0.08 * crossing,
                f"The group's length over the difference of the two speeds: {beat:.4g} / ({c:.4g} − {cg:.4g}) "
                f"= {beat / (c - cg):.4g} s.",
            ),
        ],
        [graph],
        [
            replace(
                graph,
                caption="The envelope, and one group from calm to calm.",
                traces=[*graph.traces, Trace(x, outline, "answer"), Trace(calms, [0, 0], "dots")],
                labels=[Label(calms[0], -1.15 * height, f"from {calms[0]:.0f} m to {calms[1]:.0f} m")],
            )
        ],
    )
