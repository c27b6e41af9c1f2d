"""Exercise: find the group speed and the crest speed of two superposed regular waves."""

import math
from dataclasses import replace

import numpy as np

from sim import models, theory
from sim.analysis.fields.components import beat_speed, carrier_speed, find_components
from sim.models.open_water.model import OpenWaterModel
from sim.plots.html.paper import Label, Trace
from sim.workflows.exercise.problem import Problem, Question, draw_on_grid, elevation_graph, factor_mistakes, surface

# The wave components are fitted to a patch of the surface.
PATCH_SIZE = 24  # Samples in time, and in x.
SAMPLES_PER_WAVE = 5
DEPTHS = (4.0, 12.0)  # m; the speeds stay below 10 m/s, so rounding to three digits uses little of a 1% tolerance.
# The shorter wavelength in depths, for a mean kh of 0.85 to 1.15. Here c, cg and c − cg all vary with k, and all are
# far from their limits in deep and in shallow water.
RELATIVE_LENGTHS = (5.0, 6.5)
# The components' own speeds then differ from the carrier's and the group's by about two tolerances.
LENGTH_RATIOS = (1.24, 1.3)


def draw_problem(random: np.random.Generator) -> Problem:
    depth = draw_on_grid(random, *DEPTHS, 0.1)
    length1 = float(round(depth * random.uniform(*RELATIVE_LENGTHS)))
    length2 = round(length1 * random.uniform(*LENGTH_RATIOS), 1)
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

    # The carrier's speed and the group's speed, as each wrong method gives them.
    c1 = omega1 / k1
    c2 = omega2 / k2
    cg1, cg2 = theory.group_speed([k1, k2], depth).tolist()
    deep_omega1, deep_omega2 = theory.angular_frequency([k1, k2], math.inf).tolist()
    wrong_speeds = {
        "the shorter component alone": (c1, cg1),
        "the longer component alone": (c2, cg2),
        "the deep-water formula": ((deep_omega1 + deep_omega2) / (k1 + k2), (deep_omega1 - deep_omega2) / (k1 - k2)),
    }
    shallow_speed = math.sqrt(theory.GRAVITY * depth)

    questions = [
        Question(
            text="How long is one group, from one node of the envelope to the next?",
            answer=measured_group_length,
            theory=group_length,
            unit="m",
            tolerance=0.03 * measured_group_length,
            working=f"Read it from the graph. Or k = 2π/L gives k₁ = {k1:.5g} and k₂ = {k2:.5g} rad/m, "
            f"and 2π/Δk = 2π / {k1 - k2:.4g} = {group_length:.4g} m.",
            mistakes={
                "the mean wavelength": (length1 + length2) / 2,
                "the sum of the wavelengths": length1 + length2,
                "the difference of the wavelengths": length2 - length1,
                **factor_mistakes(group_length),
            },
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
            f"The phase speeds of the two components are {c1:.4g} and {c2:.4g} m/s.",
            mistakes={
                **{name: wrong_c for name, (wrong_c, _) in wrong_speeds.items()},
                "the group speed": cg,
                "√(gh)": shallow_speed,
                **factor_mistakes(c),
            },
        ),
        Question(
            text="How fast do the groups move? Give the speed of the envelope, and not the group speed of either "
            "component.",
            answer=measured_cg,
            theory=cg,
            unit="m/s",
            tolerance=0.02 * measured_cg,
            working=f"They move at Δω/Δk = {omega1 - omega2:.4g} / {k1 - k2:.4g} = {cg:.4g} m/s. "
            f"The group speeds of the two components are {cg1:.4g} and {cg2:.4g} m/s.",
            mistakes={
                **{name: wrong_cg for name, (_, wrong_cg) in wrong_speeds.items()},
                "the carrier's speed": c,
                "the shorter component's phase speed": c1,
                "the longer component's phase speed": c2,
                "half the carrier's speed": c / 2,
                "√(gh)": shallow_speed,
                **factor_mistakes(cg),
            },
        ),
        Question(
            text="How long does a crest of the combined surface take to cross a group?",
            answer=measured_crossing_time,
            theory=crossing_time,
            unit="s",
            tolerance=0.06 * measured_crossing_time,
            working=f"Divide the group length by the difference of the two speeds: {group_length:.5g} / "
            f"({c:.5g} − {cg:.5g}) = {crossing_time:.4g} s.",
            mistakes={
                **{name: group_length / (wrong_c - wrong_cg) for name, (wrong_c, wrong_cg) in wrong_speeds.items()},
                "the carrier's speed alone": group_length / c,
                "the group's speed alone": group_length / cg,
                "the sum of the speeds": group_length / (c + cg),
                **factor_mistakes(crossing_time),
            },
        ),
    ]
    x = model.layout.x
    eta = surface(model, np.zeros(1), x)[0]
    graph = elevation_graph("The surface elevation at one instant, and its envelope.", "x [m]", x, eta)
    nodes = [group_length / 2, 1.5 * group_length]
    envelope = height * np.abs(np.cos(np.pi * x / group_length))
    # A group has only about four waves, which are too few to show where its nodes are.
    graph = replace(graph, traces=[*graph.traces, Trace(x, envelope, "secondary"), Trace(x, -envelope, "secondary")])
    worked_graph = replace(
        graph,
        caption="The envelope, and one group between two nodes.",
        traces=[*graph.traces, Trace(nodes, [0, 0], "dots")],
        labels=[Label(nodes[0], -1.2 * height, f"from {nodes[0]:.1f} m to {nodes[1]:.1f} m")],
    )
    return Problem(
        title="How fast does a group move?",
        story=f"Two regular waves of equal height, {length1:g} m and {length2:g} m long, travel in the same direction "
        f"in {depth:g} m of water. Keep five significant digits, because you will subtract numbers that are close.",
        about_data="The file has the surface elevation at one instant.",
        header=["x [m]", "elevation [m]"],
        rows=np.column_stack([x.round(2), eta.round(4)]).tolist(),
        questions=questions,
        graphs=[graph],
        worked_graphs=[worked_graph],
    )
