"""The speeds of the crests and of the front in a tank, from one gauge's record."""

import math
from dataclasses import replace

import numpy as np

from sim import models, theory
from sim.analysis.fields.front import first_crossing
from sim.analysis.fields.tone import find_tone
from sim.analysis.records.envelope import envelope
from sim.analysis.records.statistics import up_crossings
from sim.models.tank.model import TankModel
from sim.plots.html.paper import Axis, Graph, Label, Trace
from sim.workflows.exercise.problem import Problem, Question, between, elevation_graph, surface

# Places from the gauge to the far end at which the front is timed, and others near the gauge for the crests.
FRONT_PLACES = 8
CREST_PLACES = 3
COUNTED_WAVES = 10


def tank_front(random: np.random.Generator) -> Problem:
    depth = between(random, 0.8, 3, 0.05)
    rough_kh = random.uniform(1.3, 2.6)
    period = round(math.tau / float(theory.angular_frequency(rough_kh / depth, depth)), 2)
    length = float(round(random.uniform(12, 16) * math.tau * depth / rough_kh))
    near = float(round(length / 5))
    ramp = round(2 * period, 1)
    height = round(0.04 * depth, 3)
    model = models.model(
        {
            "kind": "tank",
            "water": {"depth": depth},
            "tank": {"length": length},
            "wavemaker": {"ramp": ramp},
            "waves": {"period": period, "height": height},
            "gauges": [{"x": near}],
            "particles": {"positions": []},
        }
    )
    assert isinstance(model, TankModel)
    clock = model.layout.clock
    omega = math.tau / period
    time = clock.times()
    x = np.linspace(near, length, FRONT_PLACES)
    close = near + depth / 2 * np.arange(CREST_PLACES)
    along, at_gauge = np.hsplit(surface(model, time, np.r_[x, close]), [x.size])
    passes = first_crossing(time, envelope(along), height / 4)
    front = (x.size * x.var()) / float((x - x.mean()) @ passes)
    arrival = float(passes[-1])
    steady = time >= math.floor(time[-1] - (COUNTED_WAVES + 2) * period)
    crests = find_tone(at_gauge[steady], clock.step, close, omega).phase_speed

    k = float(theory.wavenumber(omega, depth))
    c = omega / k
    n = float(theory.group_ratio(k, depth))
    eta = along[:, 0]
    due = length / (n * c) + ramp / 2
    close_up = elevation_graph("The end of the same record.", "time [s]", time[steady], eta[steady])
    first, last = (time[steady][0] + clock.step * up_crossings(eta[steady])[[0, COUNTED_WAVES]]).tolist()
    return Problem(
        "Time the wave front",
        f"A tank is {length:g} m long and {depth:g} m deep. Its paddle starts at t = 0 and takes {ramp:g} s to "
        "reach its full stroke. The front of the waves is where they have half of their steady height.",
        f"The record of a gauge {near:g} m from the paddle.",
        ["time [s]", "elevation [m]"],
        np.column_stack([time, eta.round(5)]).tolist(),
        [
            Question(
                "What is the period?",
                period,
                (last - first) / COUNTED_WAVES,
                "s",
                0.01 * period,
                f"Ten steady waves pass from {first:.2f} s to {last:.2f} s, so T = {last - first:.2f} s / 10 "
                f"= {(last - first) / COUNTED_WAVES:.2f} s.",
            ),
            Question(
                "How fast do the crests move?",
                crests,
                c,
                "m/s",
                0.02 * crests,
                f"ω = 2π/T = {omega:.4g} rad/s. With h = {depth:g} m, ω² = gk tanh kh gives k = {k:.4g} rad/m. "
                f"Then c = ω/k = {omega:.4g} / {k:.4g} = {c:.4g} m/s.",
            ),
            Question(
                "How fast does the front move?",
                front,
                n * c,
                "m/s",
                0.04 * front,
                f"It moves at cg = ½ (1 + 2kh / sinh 2kh) c. With kh = {k * depth:.4g}, "
                f"cg = {n:.4g} × {c:.4g} = {n * c:.4g} m/s.",
            ),
            Question(
                "When does the front reach the far end?",
                arrival,
                due,
                "s",
                0.04 * arrival,
                f"The length over cg, plus half the ramp: {length:g} / {n * c:.4g} + {ramp / 2:g} = {due:.4g} s. "
                f"With c it would wrongly be {length / c + ramp / 2:.1f} s.",
            ),
        ],
        [elevation_graph(f"The gauge {near:g} m from the paddle.", "time [s]", time, eta), close_up],
        [
            replace(
                close_up,
                caption="Ten steady waves at the gauge.",
                traces=[*close_up.traces, Trace([first, last], [0, 0], "dots")],
                labels=[Label(at, 0.58 * height, f"{at:.2f} s") for at in (first, last)],
            ),
            Graph(
                "The front as it was timed along the tank (dots), against the speeds of the energy and the crests.",
                Axis("time [s]", 0, 1.1 * due),
                Axis("x [m]", 0, 1.08 * length),
                [
                    Trace([ramp / 2, due], [0, length], "answer"),
                    Trace([ramp / 2, ramp / 2 + length / c], [0, length], "aside"),
                    Trace(passes, x, "dots"),
                ],
                [
                    Label(0.6 * due, 0.4 * length, f"cg = {n * c:.3g} m/s"),
                    Label(ramp / 2 + 0.9 * length / c, 0.88 * length, f"c = {c:.3g} m/s"),
                ],
            ),
        ],
    )
