"""Exercise: find the group speed and the crest speed of two superposed regular waves."""

import math
from dataclasses import replace

import numpy as np

from sim import models, theory
from sim.analysis.fields.components import beat_speed, carrier_speed, find_components
from sim.models.open_water.model import OpenWaterModel
from sim.plots.html.paper import Label, Trace
from sim.workflows.exercise.problem import Problem, Question, draw_on_grid, elevation_graph, surface

# The wave components are fitted to a patch of the surface.
PATCH_SIZE = 24  # Samples in time, and in x.
SAMPLES_PER_WAVE = 5


def draw_problem(random: np.random.Generator) -> Problem:
    depth = draw_on_grid(random, 6, 30, 0.5)
    length1 = float(round(depth * random.uniform(2.5, 7)))
    length2 = round(length1 * random.uniform(1.08, 1.16), 1)
    height = round(0.01 * length1, 2)
    components = [{"wavelength": wavelength, "height": height} for wavelength in (length1, length2)]
    model = models.model(
        {
            "kind": "group",
            "water": {"depth": depth},
            "waves": {"components": components},
            "particles": {"positions": []},
        }
    )
    assert isinstance(model, OpenWaterModel)

    # The answers, as measured in the simulated waves.
    step = model.sea.shortest_period / SAMPLES_PER_WAVE
    spacing = length1 / SAMPLES_PER_WAVE
    samples = np.arange(PATCH_SIZE, dtype=float)
    patch = surface(model, step * samples, spacing * samples)
    fitted = find_components(patch, step, spacing, 2, opposing=False)
    measured_c = carrier_speed(fitted)
    measured_cg = beat_speed(fitted)
    measured_group_length = math.tau / abs(fitted[0].wavenumber - fitted[1].wavenumber)
    measured_crossing_time = measured_group_length / (measured_c - measured_cg)

    # The answers from theory.
    k1 = math.tau / length1
    k2 = math.tau / length2
    omega1, omega2 = theory.angular_frequency([k1, k2], depth).tolist()
    group_length = math.tau / (k1 - k2)
    c = (omega1 + omega2) / (k1 + k2)
    cg = (omega1 - omega2) / (k1 - k2)
    crossing_time = group_length / (c - cg)

    questions = [
        Question(
            text="How long is one group, from one node of the envelope to the next?",
            answer=measured_group_length,
            theory=group_length,
            unit="m",
            tolerance=0.03 * measured_group_length,
            working=f"Read it from the graph. Or k = 2π/L gives k₁ = {k1:.5g} and k₂ = {k2:.5g} rad/m, "
            f"and 2π/Δk = 2π / {k1 - k2:.4g} = {group_length:.4g} m.",
        ),
        Question(
            text="How fast do the crests of the combined surface move? Give the speed of the carrier wave inside a "
            "group, and not the phase speed of either component.",
            answer=measured_c,
            theory=c,
            unit="m/s",
            tolerance=0.01 * measured_c,
            working=f"ω² = gk tanh kh gives ω₁ = {omega1:.5g} and ω₂ = {omega2:.5g} rad/s. The carrier's speed is "
            f"mean ω / mean k = {(omega1 + omega2) / 2:.5g} / {(k1 + k2) / 2:.5g} = {c:.4g} m/s. "
            f"The phase speeds of the two components are {omega1 / k1:.4g} and {omega2 / k2:.4g} m/s.",
        ),
        Question(
            text="How fast do the groups move?",
            answer=measured_cg,
            theory=cg,
            unit="m/s",
            tolerance=0.02 * measured_cg,
            working=f"They move at Δω/Δk = {omega1 - omega2:.4g} / {k1 - k2:.4g} = {cg:.4g} m/s, which is close to cg.",
        ),
        Question(
            text="How long does a crest of the combined surface take to cross a group?",
            answer=measured_crossing_time,
            theory=crossing_time,
            unit="s",
            tolerance=0.08 * measured_crossing_time,
            working=f"Divide the group length by the difference of the two speeds: {group_length:.4g} / "
            f"({c:.4g} − {cg:.4g}) = {crossing_time:.4g} s.",
        ),
    ]
    x = model.layout.x
    eta = surface(model, np.zeros(1), x)[0]
    graph = elevation_graph("The surface elevation at one instant.", "x [m]", x, eta)
    nodes = [group_length / 2, 1.5 * group_length]
    envelope = height * np.abs(np.cos(np.pi * x / group_length))
    worked_graph = replace(
        graph,
        caption="The envelope, and one group between two nodes.",
        traces=[*graph.traces, Trace(x, envelope, "answer"), Trace(nodes, [0, 0], "dots")],
        labels=[Label(nodes[0], -1.15 * height, f"from {nodes[0]:.0f} m to {nodes[1]:.0f} m")],
    )
    return Problem(
        title="How fast does a group move?",
        story=f"Two regular waves of equal height, {length1:g} m and {length2:g} m long, travel in the same direction "
        f"in {depth:g} m of water.",
        about_data="The file has the surface elevation at one instant.",
        header=["x [m]", "elevation [m]"],
        rows=np.column_stack([x.round(2), eta.round(4)]).tolist(),
        questions=questions,
        graphs=[graph],
        worked_graphs=[worked_graph],
    )
