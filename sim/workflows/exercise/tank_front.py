"""Exercise: find the phase speed and the speed of the wave front in a tank, from one gauge's record."""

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
from sim.workflows.exercise.problem import (
    Problem,
    Question,
    draw_on_grid,
    elevation_graph,
    factor_mistakes,
    period_mistakes,
    surface,
)

FRONT_POINTS = 8  # The front is timed at this many points, from the gauge to the far end.
CREST_POINTS = 3  # The phase speed is measured from this many points near the gauge.
COUNTED_WAVES = 10  # The period is averaged over this many waves.
KH_RANGE = (1.1, 1.45)  # Here c and cg are both 10% or more from their limits in deep and in shallow water.
RAMP_PERIODS = 5  # Half of the ramp is then a tenth of the arrival time, so an answer that omits it is wrong.
GAUGE_POSITION = 0.6  # As a fraction of the length. The travel time to the gauge is long enough to read cg from it.
RECORD_PERIODS = 38  # The front has passed the gauge after about 20 periods, which leaves the counted waves steady.


def draw_problem(random: np.random.Generator) -> Problem:
    depth = draw_on_grid(random, 0.8, 3, 0.05)
    rough_kh = random.uniform(*KH_RANGE)
    period = round(math.tau / float(theory.angular_frequency(rough_kh / depth, depth)), 2)
    length = float(round(random.uniform(12, 16) * math.tau * depth / rough_kh))
    gauge_x = float(round(GAUGE_POSITION * length))
    ramp = round(RAMP_PERIODS * period, 1)
    height = round(0.04 * depth, 3)
    model = models.model(
        {
            "kind": "tank",
            "water": {"depth": depth},
            "tank": {"length": length},
            "wavemaker": {"ramp": ramp},
            "waves": {"period": period, "height": height},
            "time": {"duration": math.ceil(RECORD_PERIODS * period)},
            "gauges": [{"x": gauge_x}],
            "particles": {"positions": []},
        }
    )
    assert isinstance(model, TankModel)
    clock = model.layout.clock
    omega = math.tau / period
    time = clock.times()

    # The answers, as measured in the simulated waves.
    front_x = np.linspace(gauge_x, length, FRONT_POINTS)
    crest_x = gauge_x + depth / 2 * np.arange(CREST_POINTS)
    front_records, crest_records = np.hsplit(surface(model, time, np.r_[front_x, crest_x]), [front_x.size])
    front_times = first_crossing(time, envelope(front_records), height / 4)
    # The reciprocal of the least-squares slope of time against x.
    measured_cg = (front_x.size * front_x.var()) / float((front_x - front_x.mean()) @ front_times)
    measured_arrival = float(front_times[-1])
    steady = time >= math.floor(time[-1] - (COUNTED_WAVES + 2) * period)
    measured_c = find_tone(crest_records[steady], clock.step, crest_x, omega).phase_speed
    eta = front_records[:, 0]
    crossing_times = time[steady][0] + clock.step * up_crossings(eta[steady])
    first = float(crossing_times[0])
    last = float(crossing_times[COUNTED_WAVES])
    counted_period = (last - first) / COUNTED_WAVES

    # The answers from theory.
    k = float(theory.wavenumber(omega, depth))
    c = omega / k
    n = float(theory.group_ratio(k, depth))
    cg = n * c
    arrival = length / cg + ramp / 2

    deep_c = theory.GRAVITY / omega
    shallow_speed = math.sqrt(theory.GRAVITY * depth)
    wrong_front_speeds = {
        "the phase speed": c,
        "half the phase speed": c / 2,
        "the deep-water formula": deep_c / 2,
        "√(gh)": shallow_speed,
    }

    questions = [
        Question(
            text="What is the period?",
            answer=period,
            theory=counted_period,
            unit="s",
            tolerance=0.015 * period,
            working=f"Ten steady waves pass from {first:.2f} s to {last:.2f} s, so T = {last - first:.2f} s / 10 "
            f"= {counted_period:.2f} s.",
            mistakes={
                "ten crests counted as ten waves": period * (COUNTED_WAVES - 1) / COUNTED_WAVES,
                "eleven waves counted as ten": period * (COUNTED_WAVES + 1) / COUNTED_WAVES,
                **period_mistakes(period),
            },
        ),
        Question(
            text="How fast do the crests move?",
            answer=measured_c,
            theory=c,
            unit="m/s",
            tolerance=0.02 * measured_c,
            working=f"ω = 2π/T = {omega:.4g} rad/s. With h = {depth:g} m, ω² = gk tanh kh gives k = {k:.4g} rad/m. "
            f"Then c = ω/k = {omega:.4g} / {k:.4g} = {c:.4g} m/s.",
            mistakes={
                "the group speed": cg,
                "the deep-water formula": deep_c,
                "the deep-water k in tanh kh": deep_c * math.tanh(omega / deep_c * depth),
                "√(gh)": shallow_speed,
                **factor_mistakes(c),
            },
        ),
        Question(
            text="How fast does the front move?",
            answer=measured_cg,
            theory=cg,
            unit="m/s",
            tolerance=0.04 * measured_cg,
            working=f"It moves at cg = ½ (1 + 2kh / sinh 2kh) c. With kh = {k * depth:.4g}, "
            f"cg = {n:.4g} × {c:.4g} = {cg:.4g} m/s.",
            mistakes={
                **factor_mistakes(cg),
                **wrong_front_speeds,
                "timed at the gauge from t = 0": gauge_x / (gauge_x / cg + ramp / 2),
                "timed at the gauge from the end of the ramp": gauge_x / (gauge_x / cg - ramp / 2),
            },
        ),
        Question(
            text="When does the front reach the far end, counted from t = 0?",
            answer=measured_arrival,
            theory=arrival,
            unit="s",
            tolerance=0.04 * measured_arrival,
            working=f"Divide the length by cg, and add half the ramp time: {length:g} / {cg:.4g} + {ramp / 2:g} "
            f"= {arrival:.4g} s.",
            mistakes={
                **{name: length / speed + ramp / 2 for name, speed in wrong_front_speeds.items()},
                "no ramp time": length / cg,
                "the whole ramp time": length / cg + ramp,
                "the arrival at the gauge": gauge_x / cg + ramp / 2,
                **factor_mistakes(arrival),
            },
        ),
    ]
    whole_record = elevation_graph(f"The gauge {gauge_x:g} m from the paddle.", "time [s]", time, eta)
    close_up = elevation_graph("The end of the same record.", "time [s]", time[steady], eta[steady])
    period_graph = replace(
        close_up,
        caption="Ten steady waves at the gauge.",
        traces=[*close_up.traces, Trace([first, last], [0, 0], "dots")],
        labels=[Label(at, 0.58 * height, f"{at:.2f} s") for at in (first, last)],
    )
    front_graph = Graph(
        "The measured arrival of the front along the tank (dots), with lines for the group speed and the phase speed.",
        Axis("time [s]", 0, 1.1 * arrival),
        Axis("x [m]", 0, 1.08 * length),
        [
            Trace([ramp / 2, arrival], [0, length], "answer"),
            Trace([ramp / 2, ramp / 2 + length / c], [0, length], "secondary"),
            Trace(front_times, front_x, "dots"),
        ],
        [
            Label(0.6 * arrival, 0.4 * length, f"cg = {cg:.3g} m/s"),
            Label(ramp / 2 + 0.45 * length / c, 0.95 * length, f"c = {c:.3g} m/s"),
        ],
    )
    return Problem(
        title="Time the wave front",
        story=f"A tank is {length:g} m long and {depth:g} m deep. Its paddle starts at t = 0 and takes {ramp:g} s to "
        "reach its full stroke, with half of the stroke after half of that time. The wave front is the point where "
        "the waves have half of their steady height.",
        about_data=f"The file has the record of a gauge {gauge_x:g} m from the paddle.",
        header=["time [s]", "elevation [m]"],
        rows=np.column_stack([time, eta.round(5)]).tolist(),
        questions=questions,
        graphs=[whole_record, close_up],
        worked_graphs=[period_graph, front_graph],
    )
