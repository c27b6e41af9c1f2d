"""Exercise: find two periods in a storm's record, and the time at which each reaches a beach."""

import math
from dataclasses import replace

import numpy as np

from sim import models, theory
from sim.analysis.fields.front import first_crossing
from sim.arrays import FloatArray
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import sample
from sim.engine.summation.synthesis import superpose_envelope
from sim.models.swell_line.model import SwellLineModel
from sim.parsing.units import HOUR
from sim.plots.html.paper import Axis, Graph, Label, Trace
from sim.workflows.exercise.problem import Problem, Question, draw_on_grid, elevation_graph, period_mistakes

HEIGHTS = (3.0, 2.0)  # m; the longer and the shorter wave component.
RECORD_DURATION = 1200.0  # s
PLOTTED_DURATION = 180.0  # s
ENVELOPE_STEP = 120.0  # s; the envelope at the beach takes at least 15 minutes to rise.
FREQUENCY_AXIS = Axis("frequency [Hz]", 0.04, 0.14)


def draw_problem(random: np.random.Generator) -> Problem:
    distance = draw_on_grid(random, 900, 4000, 10)
    periods = draw_on_grid(random, 13, 19, 0.5), draw_on_grid(random, 8, 11, 0.5)
    components = [{"period": period, "height": height} for period, height in zip(periods, HEIGHTS, strict=True)]
    storm = {"duration": 12 * HOUR, "waves": {"components": components}}
    model = models.model({"kind": "swell", "storms": [storm], "sites": [{"distance": 1e3 * distance}], "grid": "none"})
    assert isinstance(model, SwellLineModel)
    fields = model.storms[0].fields(model.record_clock, 1e3 * distance)
    buoy_clock = Clock.covering(HOUR, RECORD_DURATION, model.record_clock.step)
    time = buoy_clock.times()
    eta = np.sum([sample(field, buoy_clock, np.zeros(1))[:, 0] for field in fields], axis=0)
    beach = Clock.covering(0.0, model.record_clock.end, ENVELOPE_STEP)
    site = np.array([1e3 * distance])
    heights = 2 * np.hstack([sample(field, beach, site, summation=superpose_envelope) for field in fields])
    hours = beach.times() / HOUR
    arrivals = first_crossing(hours, heights / HEIGHTS, 0.5).tolist()

    shown = time <= HOUR + PLOTTED_DURATION
    spectrum = _spectrum_graph(eta, buoy_clock.step)
    peaks = [Label(1 / T, H / 2, f"{1 / T:.4f} Hz") for T, H in zip(periods, HEIGHTS, strict=True)]
    return Problem(
        title="When does the swell arrive?",
        story=f"From t = 0, a storm {distance:g} km from a beach sends two wave components towards it over deep water. "
        "A component arrives when it reaches half of its steady height at the beach.",
        about_data="The file has twenty minutes of a wave buoy's record in the storm.",
        header=["time [s]", "elevation [m]"],
        rows=np.column_stack([time, eta.round(3)]).tolist(),
        questions=[
            _period_question(
                "What is the longer of the two periods in the record?", periods[0], periods[1], 0.3, "first"
            ),
            _period_question("What is the shorter period?", periods[1], periods[0], 0.2, "second"),
            _arrival_question("longer", periods[0], periods[1], distance, arrivals[0]),
            _arrival_question("shorter", periods[1], periods[0], distance, arrivals[1]),
        ],
        graphs=[
            elevation_graph("The first three minutes of the record.", "time [s]", time[shown], eta[shown]),
            spectrum,
        ],
        worked_graphs=[replace(spectrum, labels=peaks), _arrival_graph(hours, heights, arrivals)],
    )


def _period_question(text: str, period: float, other_period: float, tolerance: float, which: str) -> Question:
    working = f"The spectrum's {which} peak is at f = {1 / period:.4f} Hz, and T = 1/f = {period:g} s."
    mistakes = {
        "the other component": other_period,
        "the mean of the two periods": (period + other_period) / 2,
        "the beat period": 1 / abs(1 / period - 1 / other_period),
        **period_mistakes(period),
    }
    return Question(
        text=text, answer=period, theory=period, unit="s", tolerance=tolerance, working=working, mistakes=mistakes
    )


def _arrival_question(which: str, period: float, other_period: float, distance: float, measured: float) -> Question:
    speed = theory.GRAVITY * period / (4 * math.pi)
    hours = 1e3 * distance / speed / HOUR
    return Question(
        text=f"How many hours after t = 0 does the {which} swell reach the beach?",
        answer=measured,
        theory=hours,
        unit="h",
        tolerance=0.03 * measured,
        working=f"Energy travels at cg = gT/(4π) = {theory.GRAVITY} × {period:g} / (4π) = {speed:.4g} m/s, and takes "
        f"{distance:g} km / {speed:.4g} m/s = {hours:.4g} h.",
        mistakes={
            "the phase speed": hours / 2,
            "the other component's group speed": hours * period / other_period,
            "the group speed at the mean period": hours * 2 * period / (period + other_period),
            "the speed Δω/Δk of the beats": hours * (period + other_period) / (2 * other_period),
            "half the group speed": 2 * hours,
            "too large by a factor of 2π": math.tau * hours,
            "too small by a factor of 2π": hours / math.tau,
        },
    )


def _spectrum_graph(eta: FloatArray, step: float) -> Graph:
    # Zero padding makes each peak smooth, so that its frequency can be read from the graph.
    window = np.hanning(eta.size)
    size = 4 * eta.size
    frequency = np.fft.rfftfreq(size, step)
    amplitude = 2 * np.abs(np.fft.rfft(eta * window, size)) / window.sum()
    shown = (frequency >= FREQUENCY_AXIS.low) & (frequency <= FREQUENCY_AXIS.high)
    trace = Trace(frequency[shown], amplitude[shown])
    return Graph(
        "The amplitude spectrum of the whole record.",
        FREQUENCY_AXIS,
        Axis("amplitude [m]", 0, 0.6 * max(HEIGHTS)),
        [trace],
    )


def _arrival_graph(hours: FloatArray, heights: FloatArray, arrivals: list[float]) -> Graph:
    thinned = slice(None, None, math.ceil(hours.size / 500))
    halves = np.divide(HEIGHTS, 2)
    return Graph(
        "Each wave component at the beach. Its arrival is the time at which it reaches half of its steady height.",
        Axis("time [h]", 0, hours[-1]),
        Axis("height [m]", 0, 1.3 * max(HEIGHTS)),
        [*(Trace(hours[thinned], each[thinned]) for each in heights.T), Trace(arrivals, halves, "dots")],
        [Label(at, half, f"{at:.1f} h") for at, half in zip(arrivals, halves, strict=True)],
    )
