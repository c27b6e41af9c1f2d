"""Exercise: find a storm's distance and origin time from the ridge in a buoy's spectra."""

import math
from dataclasses import replace

import numpy as np

from sim import models, theory
from sim.analysis.records.spectrogram import BIN_WIDTH, SPECTRUM_EVERY, Spectrogram
from sim.arrays import FloatArray
from sim.display import DisplayUnit
from sim.models.globe.buoy import buoy_record
from sim.models.globe.model import GlobeModel
from sim.parsing.units import DAY, HOUR
from sim.plots.html.paper import Axis, Graph, Label, Trace
from sim.theory.sphere import destination
from sim.workflows.exercise.problem import Problem, Question, draw_on_grid, factor_mistakes

# These two are fractions of the peak frequency's travel time. A line that is ruled to within 0.5 mm on the handout
# gives the storm's time to about 0.04. The storm is so long that its start and its end are outside the tolerance.
ORIGIN_TOLERANCE = 0.06
STORM_DURATION = 0.2
MIN_FREQUENCY = 0.025  # Hz; the lower limit of the student's data.
MAX_FREQUENCY = 0.2  # Hz; the upper limit of the student's data.
MAX_PLOTTED_FREQUENCY = 0.13  # Hz
RIDGE_THRESHOLD = 0.1  # The ridge is fitted in the bins whose peak density exceeds this fraction of the largest.
SHADED_DECADES = 2.5  # The range of the spectrogram's logarithmic grey scale.
# The wind sea is split into consecutive storms, because a record's FFT is padded by twice its longest storm.
WIND_SEA_SEGMENTS = 6


def draw_problem(random: np.random.Generator) -> Problem:
    distance = 1e3 * draw_on_grid(random, 3000, 6000, 10)
    period = draw_on_grid(random, 13, 17, 0.5)

    def travel_time(relative_frequency: float) -> float:
        """t = 4πRf / g, where f is this multiple of the peak frequency."""
        return 4 * math.pi * distance * relative_frequency / (period * theory.GRAVITY)

    # The record starts shortly before the swell arrives, so that its times do not reveal the storm's origin time.
    record_start = HOUR * round(travel_time(random.uniform(0.4, 0.55)) / HOUR)
    duration = HOUR * round(STORM_DURATION * travel_time(1) / HOUR)
    record_end = HOUR * round(travel_time(1.6) / HOUR) + duration
    spectra = _spectra(random, distance, period, duration, record_start, record_end)
    hours = spectra.time / HOUR
    frequency = spectra.frequency
    density = spectra.density

    # Higher frequencies are still arriving when the record ends, which would bias their mean arrival times.
    on_ridge = (density.max(axis=0) > RIDGE_THRESHOLD * density.max()) & (frequency < 1.45 / period)
    arrival_hours = hours @ density[:, on_ridge] / density[:, on_ridge].sum(axis=0)
    hours_per_hertz, origin_hour = map(float, np.polyfit(frequency[on_ridge], arrival_hours, 1))
    slope = 1 / (hours_per_hertz * HOUR)  # df/dt, in Hz/s
    measured_distance = theory.GRAVITY / (4 * math.pi * slope)

    graph = _spectrogram_graph(hours, frequency, density)

    # The worked answers use two points on the fitted line.
    low = round(0.8 / period, 2)
    high = round(1.4 / period, 2)
    early = origin_hour + hours_per_hertz * low
    late = origin_hour + hours_per_hertz * high
    slope_text = f"{1e7 * slope:.4g}·10⁻⁷"
    peak_hour = origin_hour + hours_per_hertz / period
    questions = [
        Question(
            text="At what rate does the swell's frequency rise?",
            answer=DAY * slope,
            theory=DAY * theory.GRAVITY / (4 * math.pi * distance),
            unit="Hz a day",
            tolerance=0.1 * DAY * slope,
            working=f"A straight line along the middle of the ridge passes {low:g} Hz at {early:.1f} h and "
            f"{high:g} Hz at {late:.1f} h. So df/dt = {high - low:.2f} Hz / {late - early:.1f} h = "
            f"{DAY * slope:.4g} Hz a day, or {slope_text} Hz/s.",
            mistakes={
                "the rate in Hz an hour": HOUR * slope,
                "the peak frequency over its arrival time": DAY / (period * peak_hour * HOUR),
                **factor_mistakes(DAY * slope),
            },
        ),
        Question(
            text="How far away was the storm?",
            answer=measured_distance / 1e3,
            theory=distance / 1e3,
            unit="km",
            tolerance=0.1 * measured_distance / 1e3,
            working=f"The travel time of frequency f is 4πRf/g, so R = g / (4π df/dt) = {theory.GRAVITY} / "
            f"(4π × {slope_text}) m = {measured_distance / 1e3:.0f} km. "
            f"The simulated storm was {distance / 1e3:g} km away.",
            mistakes={
                **factor_mistakes(measured_distance / 1e3),
                "travel from the start of the record": measured_distance / 1e3 * peak_hour / (peak_hour - origin_hour),
            },
        ),
        Question(
            text="When was the middle of the storm, on the record's time axis? A time before the record is negative.",
            answer=origin_hour,
            theory=(duration / 2 - record_start) / HOUR,
            unit="h",
            tolerance=ORIGIN_TOLERANCE * hours_per_hertz / period,
            working=f"Extrapolate the line to f = 0: {early:.1f} h − {low:g} Hz × {late - early:.1f} h / "
            f"{high - low:.2f} Hz = {origin_hour:.1f} h.",
            mistakes={
                "the start of the storm": origin_hour - duration / 2 / HOUR,
                "the end of the storm": origin_hour + duration / 2 / HOUR,
                "the start of the record": 0,
                "the wrong sign": -origin_hour,
                "the line extended only to the bottom of the graph": origin_hour + hours_per_hertz * graph.y.low,
                "travel at the phase speed": (origin_hour + peak_hour) / 2,
                "the arrival of the peak": peak_hour,
            },
        ),
    ]
    ends = hours[[0, -1]]
    worked_graph = replace(
        graph,
        caption="The line fitted to the mean arrival times of the strongest frequencies.",
        traces=[
            Trace(ends, (ends - origin_hour) / hours_per_hertz, "answer"),
            Trace([early, late], [low, high], "dots"),
        ],
        labels=[Label(early, low, f"{early:.1f} h"), Label(late, high, f"{late:.1f} h")],
    )
    return Problem(
        title="Find the storm",
        story=f"A buoy in deep water records the swell of a distant storm that lasted {duration / HOUR:g} h, together "
        "with a light local wind sea. The swell makes a dark ridge in the spectra. Use the middle of the time for "
        "which each frequency is present.",
        about_data="The file has the buoy's spectrum for each hour, in m²/Hz, with a column for each frequency.",
        header=["time [h]", *(f"{each:.4f} Hz" for each in frequency)],
        rows=np.column_stack([hours.round(1), density.round(4)]).tolist(),
        questions=questions,
        graphs=[graph],
        worked_graphs=[worked_graph],
    )


def _spectra(
    random: np.random.Generator, distance: float, period: float, duration: float, record_start: float, record_end: float
) -> Spectrogram:
    """The hourly spectra of a buoy at 0°N 0°E, with a storm to its west. Times count from ``record_start``."""

    def sea(height: float, peak: float) -> dict[str, object]:
        return {"significant_height": height, "peak_period": peak, "seed": int(random.integers(2**31))}

    latitude, longitude, _ = destination(0, 0, 270, distance)
    far = {"latitude": float(latitude), "longitude": float(longitude), "radius": 150e3, "duration": duration}
    local = {"latitude": 0, "longitude": 0, "radius": 100e3}
    segment = record_end / WIND_SEA_SEGMENTS
    storms: list[object] = [far | {"start": 0, "waves": sea(10, period) | {"direction": 270}}]
    for number in range(WIND_SEA_SEGMENTS):
        storms.append(local | {"start": number * segment, "duration": segment, "waves": sea(0.5, 4)})
    model = models.model(
        {
            "kind": "swell",
            "storms": storms,
            "sites": [{"latitude": 0, "longitude": 0}],
            # The record omits frequencies above its Nyquist limit, so a finer step would add only unused ones.
            "time": {
                "start": record_start,
                "duration": record_end - record_start,
                "record_step": 1 / (2 * MAX_FREQUENCY),
            },
            "ocean": {"land": False},
            "grid": "none",
        }
    )
    assert isinstance(model, GlobeModel) and model.record_clock
    record = buoy_record(model.exposures[0], model.storms, model.record_clock, 0)
    spectra = Spectrogram.of_record(model.record_clock.times() - record_start, record)
    kept = (spectra.frequency > MIN_FREQUENCY) & (spectra.frequency < MAX_FREQUENCY)
    return Spectrogram(spectra.time, spectra.frequency[kept], spectra.density[:, kept])


def _spectrogram_graph(hours: FloatArray, frequency: FloatArray, density: FloatArray) -> Graph:
    drawn = frequency < MAX_PLOTTED_FREQUENCY
    unit = DisplayUnit("m²/Hz", 1)
    half = SPECTRUM_EVERY / HOUR / 2
    decades = np.log10(np.maximum(density[:, drawn] / density.max(), 10**-SHADED_DECADES))
    return Graph(
        f"The buoy's spectra, on a logarithmic scale. Black is {unit.text(density.max())}, and white is "
        f"{unit.text(density.max() / 10**SHADED_DECADES)} or less.",
        Axis("time [h]", hours[0] - half, hours[-1] + half),
        Axis("frequency [Hz]", frequency[0] - BIN_WIDTH / 2, frequency[drawn][-1] + BIN_WIDTH / 2),
        shades=1 + decades / SHADED_DECADES,
        height=320,
    )
