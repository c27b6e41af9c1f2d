"""A storm's distance and birth, from the ridge in a buoy's spectra."""

import math
from dataclasses import replace

import numpy as np

from sim import models, theory
from sim.analysis.records.spectrogram import BIN_WIDTH, SPECTRUM_EVERY, Spectrogram
from sim.arrays import FloatArray
from sim.models.globe.buoy import buoy_record
from sim.models.globe.model import GlobeModel
from sim.parsing.units import DAY, HOUR
from sim.plots.html.paper import Axis, Graph, Label, Trace
from sim.theory.sphere import destination
from sim.workflows.exercise.problem import Problem, Question, between

DURATION = 6 * HOUR
# In Hz: what the student gets, and the part of it that is drawn.
LOWEST = 0.025
HIGHEST = 0.2
HIGHEST_DRAWN = 0.13
# The ridge is fitted where a bin's peak is above this share of the greatest.
STRONG = 0.1
SHADED_DECADES = 2.5
# The local sea blows in this many spells, end to end: a record's transform is padded by twice its longest storm.
SPELLS = 6


def find_the_storm(random: np.random.Generator) -> Problem:
    distance = 1e3 * between(random, 3000, 9000, 10)
    period = between(random, 13, 17, 0.5)
    lead = HOUR * between(random, 10, 30, 1)

    def travel(share: float) -> float:
        return 4 * math.pi * distance * share / (period * theory.GRAVITY)

    # The record opens only when the swell is near, so its clock says nothing of the storm's birth.
    opens = HOUR * round((travel(0.6) - lead) / HOUR)
    closes = HOUR * round(travel(1.6) / HOUR)
    spectra = _spectra(random, distance, period, opens, closes)
    hours = spectra.time / HOUR
    frequency = spectra.frequency
    density = spectra.density
    # Higher frequencies have not passed whole by the record's end.
    strong = (density.max(axis=0) > STRONG * density.max()) & (frequency < 1.45 / period)
    passes = hours @ density[:, strong] / density[:, strong].sum(axis=0)
    delay, born = map(float, np.polyfit(frequency[strong], passes, 1))
    slope = 1 / (delay * HOUR)
    found = theory.GRAVITY / (4 * math.pi * slope)
    low = round(0.8 / period, 2)
    high = round(1.4 / period, 2)
    early = born + delay * low
    late = born + delay * high
    ridge = _ridge(hours, frequency, density)
    per_second = f"{1e7 * slope:.4g}·10⁻⁷"
    return Problem(
        "Find the storm",
        "A buoy in deep water records the swell of a short storm far away, on top of a light local sea.",
        "The buoy's spectrum for each hour, in m²/Hz, with a column for each frequency.",
        ["time [h]", *(f"{each:.4f} Hz" for each in frequency)],
        np.column_stack([hours.round(1), density.round(4)]).tolist(),
        [
            Question(
                "At what rate does the swell's frequency rise?",
                DAY * slope,
                DAY * theory.GRAVITY / (4 * math.pi * distance),
                "Hz a day",
                0.1 * DAY * slope,
                f"A straight line along the ridge passes {low:g} Hz at {early:.1f} h and {high:g} Hz at {late:.1f} h. "
                f"So df/dt = {high - low:.2f} Hz / {late - early:.1f} h = {DAY * slope:.4g} Hz a day, "
                f"or {per_second} Hz/s.",
            ),
            Question(
                "How far away was the storm?",
                found / 1e3,
                distance / 1e3,
                "km",
                0.1 * found / 1e3,
                f"Frequency f takes 4πRf/g to arrive, so R = g / (4π df/dt) = {theory.GRAVITY} / "
                f"(4π × {per_second}) m = {found / 1e3:.0f} km. The simulated storm was {distance / 1e3:g} km away.",
            ),
            Question(
                "When did it blow, on the record's clock?",
                born,
                (DURATION / 2 - opens) / HOUR,
                "h",
                0.1 * delay / period,
                f"Follow the line back to f = 0: {early:.1f} h − {low:g} Hz × {late - early:.1f} h / "
                f"{high - low:.2f} Hz = {born:.1f} h.",
            ),
        ],
        [ridge],
        [
            replace(
                ridge,
                caption="The line through the middle of each frequency's passage.",
                traces=[
                    Trace(hours[[0, -1]], (hours[[0, -1]] - born) / delay, "answer"),
                    Trace([early, late], [low, high], "dots"),
                ],
                labels=[Label(early, low - 0.006, f"{early:.1f} h"), Label(late, high + 0.006, f"{late:.1f} h")],
            )
        ],
    )


def _spectra(random: np.random.Generator, distance: float, period: float, opens: float, closes: float) -> Spectrogram:
    def sea(height: float, peak: float) -> dict[str, object]:
        return {"significant_height": height, "peak_period": peak, "seed": int(random.integers(2**31))}

    latitude, longitude, _ = destination(0, 0, 270, distance)
    far = {"latitude": float(latitude), "longitude": float(longitude), "radius": 150e3, "duration": DURATION}
    local = {"latitude": 0, "longitude": 0, "radius": 100e3}
    spell = closes / SPELLS
    storms: list[object] = [far | {"start": 0, "waves": sea(10, period) | {"direction": 270}}]
    storms += [local | {"start": n * spell, "duration": spell, "waves": sea(0.5, 4)} for n in range(SPELLS)]
    model = models.model(
        {
            "kind": "swell",
            "storms": storms,
            "sites": [{"latitude": 0, "longitude": 0}],
            # The record leaves out what its step cannot resolve, so a finer one would add only unused frequencies.
            "time": {"start": opens, "duration": closes - opens, "record_step": 1 / (2 * HIGHEST)},
            "ocean": {"land": False},
            "grid": "none",
        }
    )
    assert isinstance(model, GlobeModel) and model.record_clock
    record = buoy_record(model.exposures[0], model.storms, model.record_clock, 0)
    spectra = Spectrogram.of_record(model.record_clock.times() - opens, record)
    kept = (spectra.frequency > LOWEST) & (spectra.frequency < HIGHEST)
    return Spectrogram(spectra.time, spectra.frequency[kept], spectra.density[:, kept])


def _ridge(hours: FloatArray, frequency: FloatArray, density: FloatArray) -> Graph:
    drawn = frequency < HIGHEST_DRAWN
    half = SPECTRUM_EVERY / HOUR / 2
    decades = np.log10(np.maximum(density[:, drawn] / density.max(), 10**-SHADED_DECADES))
    return Graph(
        f"The buoy's spectra. Black is {density.max():.2g} m²/Hz, and the scale is logarithmic.",
        Axis("time [h]", hours[0] - half, hours[-1] + half),
        Axis("frequency [Hz]", frequency[0] - BIN_WIDTH / 2, frequency[drawn][-1] + BIN_WIDTH / 2),
        shades=1 + decades / SHADED_DECADES,
        height=320,
    )
