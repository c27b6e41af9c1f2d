"""Two periods in a storm's record, and when each reaches a beach."""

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
from sim.workflows.exercise.problem import Problem, Question, between, elevation_graph

HEIGHTS = (3.0, 2.0)
RECORD = 1200.0
SHOWN = 180.0
# The envelope at the beach takes a quarter of an hour or more to rise.
ENVELOPE_STEP = 120.0
BAND = Axis("frequency [Hz]", 0.04, 0.14)


def swell_arrival(random: np.random.Generator) -> Problem:
    distance = between(random, 900, 4000, 10)
    periods = between(random, 13, 19, 0.5), between(random, 8, 11, 0.5)
    components = [{"period": period, "height": height} for period, height in zip(periods, HEIGHTS, strict=True)]
    storm = {"duration": 12 * HOUR, "waves": {"components": components}}
    model = models.model({"kind": "swell", "storms": [storm], "sites": [{"distance": 1e3 * distance}], "grid": "none"})
    assert isinstance(model, SwellLineModel)
    bursts = model.storms[0].fields(model.record_clock, 1e3 * distance)
    buoy = Clock.covering(HOUR, RECORD, model.record_clock.step)
    time = buoy.times()
    eta = np.sum([sample(burst, buoy, np.zeros(1))[:, 0] for burst in bursts], axis=0)
    beach = Clock.covering(0.0, model.record_clock.end, ENVELOPE_STEP)
    site = np.array([1e3 * distance])
    heights = 2 * np.hstack([sample(burst, beach, site, summation=superpose_envelope) for burst in bursts])
    hours = beach.times() / HOUR
    arrivals = first_crossing(hours, heights / HEIGHTS, 0.5).tolist()

    shown = time <= HOUR + SHOWN
    spectrum = _spectrum(eta, buoy.step)
    peaks = [Label(1 / T, H / 2, f"{1 / T:.4f} Hz") for T, H in zip(periods, HEIGHTS, strict=True)]
    return Problem(
        "When does the swell arrive?",
        f"From t = 0, a storm {distance:g} km from a beach sends two trains of waves towards it over deep water.",
        "Twenty minutes from a wave buoy in the storm.",
        ["time [s]", "elevation [m]"],
        np.column_stack([time, eta.round(3)]).tolist(),
        [
            _period("What is the longer of the two periods in the record?", periods[0], 0.3, "first"),
            _period("What is the shorter period?", periods[1], 0.2, "second"),
            _arrival("longer", periods[0], distance, arrivals[0]),
            _arrival("shorter", periods[1], distance, arrivals[1]),
        ],
        [elevation_graph("The first three minutes of the record.", "time [s]", time[shown], eta[shown]), spectrum],
        [replace(spectrum, labels=peaks), _at_the_beach(hours, heights, arrivals)],
    )


def _period(text: str, period: float, tolerance: float, which: str) -> Question:
    working = f"The spectrum's {which} peak is at f = {1 / period:.4f} Hz, and T = 1/f = {period:g} s."
    return Question(text, period, period, "s", tolerance, working)


def _arrival(which: str, period: float, distance: float, measured: float) -> Question:
    speed = theory.GRAVITY * period / (4 * math.pi)
    hours = 1e3 * distance / speed / HOUR
    return Question(
        f"How many hours after t = 0 does the {which} swell reach the beach?",
        measured,
        hours,
        "h",
        0.03 * measured,
        f"Energy moves at cg = gT/4π = {theory.GRAVITY} × {period:g} / 4π = {speed:.4g} m/s, and takes "
        f"{distance:g} km / {speed:.4g} m/s = {hours:.4g} h. The crests' speed would wrongly give {hours / 2:.1f} h.",
    )


def _spectrum(eta: FloatArray, step: float) -> Graph:
    # The padding draws each peak smoothly, so that its top can be read.
    window = np.hanning(eta.size)
    size = 4 * eta.size
    frequency = np.fft.rfftfreq(size, step)
    amplitude = 2 * np.abs(np.fft.rfft(eta * window, size)) / window.sum()
    shown = (frequency >= BAND.low) & (frequency <= BAND.high)
    trace = Trace(frequency[shown], amplitude[shown])
    return Graph("The spectrum of the whole record.", BAND, Axis("amplitude [m]", 0, 0.6 * max(HEIGHTS)), [trace])


def _at_the_beach(hours: FloatArray, heights: FloatArray, arrivals: list[float]) -> Graph:
    some = slice(None, None, math.ceil(hours.size / 500))
    halves = np.divide(HEIGHTS, 2)
    return Graph(
        "Each train at the beach. It has arrived when it has half of its height.",
        Axis("time [h]", 0, hours[-1]),
        Axis("height [m]", 0, 1.3 * max(HEIGHTS)),
        [*(Trace(hours[some], each[some]) for each in heights.T), Trace(arrivals, halves, "dots")],
        [Label(at, half, f"{at:.1f} h") for at, half in zip(arrivals, halves, strict=True)],
    )
