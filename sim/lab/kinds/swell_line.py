"""Swell on a line in the lab: its sliders, the height of each period along the line, and close-ups of its waves."""

import math

import numpy as np

from sim.analysis.fields.speeds import arrival_line, wavenumber_at
from sim.arrays import FloatArray
from sim.engine.summation import stepper
from sim.engine.summation.clock import Clock
from sim.engine.summation.synthesis import superpose_envelope
from sim.errors import InputError
from sim.lab.readout import dispersion_curve, group_rows, phase_rows
from sim.lab.sample import Band, CloseUp, PackedArray, ReadoutRow, Sample, gauges_of
from sim.lab.sliders import (
    Slider,
    WaveSections,
    current_slider,
    height_slider,
    open_sea_depth_slider,
    period_slider,
    proportional_slider,
    wave_sections,
)
from sim.models.swell_line.model import SwellLineModel
from sim.models.swell_line.storms import LineStorm
from sim.scenario import SwellScenario

# The ends of each slider, as multiples of the scenario's value.
WIND_RANGE = (0.6, 1.6)
DISTANCE_RANGE = (0.2, 4)
TIME_STEPS = 401
MIN_POINTS = 41
MAX_POINTS = 121
# The cost of a sample is the number of points times the number of components.
TARGET_TERMS = 1e6  # The number of points is reduced to approach this cost.
MAX_TERMS = 2e7  # The highest cost that is accepted, with the fewest points.
MAX_BANDS = 8  # The page has colours for this many, and for the whole random sea.
MAX_SITES = 8
MAX_CLOSE_UPS = 3
CLOSE_UP_PERIODS = 4
CLOSE_UP_WAVELENGTHS = 2
CLOSE_UP_SAMPLES = 8  # per period and per wavelength


def sliders(model: SwellLineModel) -> list[Slider | None]:
    scenario = model.scenario
    sea = model.storms[0].sea
    sections: WaveSections = {}
    wind_speeds = {}
    for index, storm in enumerate(scenario.storms):
        sections |= wave_sections(f"storms[{index}].waves", storm.waves)
        if storm.wind:
            wind_speeds[f"storms[{index}].wind.speed"] = storm.wind.speed
    arrival_periods = {f"periods[{index}]": period for index, period in enumerate(scenario.periods)}
    return [
        period_slider(model, sections, arrival_periods),
        proportional_slider(scenario, "wind", "Wind", "m/s", wind_speeds, WIND_RANGE),
        open_sea_depth_slider(scenario, sea),
        height_slider(scenario, sections),
        _distance_slider(scenario),
        current_slider(scenario, sea),
    ]


def _distance_slider(scenario: SwellScenario) -> Slider | None:
    """A slider that shows the distance of the farthest site, and moves all sites, the gauges and the grid."""
    sites = [(f"sites[{index}].distance", site.distance or 0.0) for index, site in enumerate(scenario.sites)]
    distances = dict(sorted(sites, key=lambda site: -site[1]))
    for index, gauge in enumerate(scenario.gauges or ()):
        distances[f"gauges[{index}].x"] = gauge.x
    for end in ("start", "stop"):
        if x := getattr(scenario.grid, end, None):
            distances[f"grid.{end}"] = x
    return proportional_slider(scenario, "distance", "Distance", "m", distances, DISTANCE_RANGE)


def sample(model: SwellLineModel) -> Sample:
    run = model.layout.clock
    water = model.scenario.water
    first_x, last_x = model.layout.x[[0, -1]]
    site, distance = max(model.distances.items(), key=lambda site: site[1])
    if getattr(model.scenario.grid, "stop", None) is None and distance > first_x:
        # The picture ends at the farthest site, so that the swell does not run through a shore.
        last_x = min(last_x, max([distance, *(gauge.x for gauge in model.layout.gauges)]))
    clock = Clock(run.start, run.duration / (TIME_STEPS - 1), TIME_STEPS)
    time = clock.times()
    sources = _band_sources(model)
    max_components = MAX_TERMS / MIN_POINTS / len(sources)
    bursts = [storm.burst(omega, storm.amplitude_at(omega), clock, last_x, max_components) for storm, omega in sources]
    points = np.clip(TARGET_TERMS / sum(burst.omega.size for burst in bursts), MIN_POINTS, MAX_POINTS)
    x = np.linspace(first_x, last_x, int(points))
    system = model.scenario.display_units
    bands = []
    rows = []
    for index, ((storm, omega), burst) in enumerate(zip(sources, bursts, strict=True)):
        label = f"{2 * math.pi / omega:.3g} s"
        if len(model.storms) > 1:
            label += f" ({storm.storm.name})"
        k = float(model.medium.wavenumber(omega))
        envelope = stepper.sample(burst, clock, x, summation=superpose_envelope)
        line = arrival_line(time, x, envelope)
        speed, departure = line or (math.nan, math.nan)
        front = speed * (time - departure)
        front[(front < first_x) | (front > last_x)] = np.nan
        close_up = None
        measured_k = None
        if index < MAX_CLOSE_UPS:
            close_up, measured_k = _close_up(storm, omega, k)
        bands.append(Band(label, PackedArray.wave(2 * envelope), PackedArray.positions(front), close_up))

        if index == 0:
            note = "The speed of the front." if line else "The front travels too short a distance to be timed."
            rows += phase_rows(model, omega, k, measured_k, f"Measured for the swell of {label}.")
            rows += group_rows(model, k, measured_k, speed, note)
        predicted_arrival = storm.start + distance / float(model.medium.group_speed(k))
        arrival = departure + distance / speed
        measured_arrival = arrival if arrival <= clock.end and distance <= last_x else None
        rows.append(ReadoutRow.of(f"{label} reaches {site}", "", measured_arrival, predicted_arrival, "s", system))
    return Sample(
        time=(clock.start, clock.end),
        x=(first_x, last_x),
        period=model.storms[0].sea.period,
        wavelength=model.storms[0].sea.wavelength,
        bed=[(first_x, water.depth), (last_x, water.depth)] if math.isfinite(water.depth) else [],
        current=water.current,
        gauges=gauges_of(model),
        readout=rows,
        dispersion=dispersion_curve(model, model.medium.wavenumber([omega for _, omega in sources])),
        bands=[*bands, *_random_sea_bands(model, time, x)],
        sites=list(model.distances.items())[:MAX_SITES],
    )


def _band_sources(model: SwellLineModel) -> list[tuple[LineStorm, float]]:
    """The storm and the angular frequency of each band.

    A random sea is represented by one regular wave for each period in the scenario's ``periods``.
    """
    sources = []
    for storm in model.storms:
        requested = [period for period in model.scenario.periods if storm.amplitude_at(2 * math.pi / period)]
        periods = requested if storm.is_random and requested else storm.periods
        sources += [(storm, 2 * math.pi / period) for period in periods]
    if len(sources) > MAX_BANDS:
        raise InputError(
            f"These storms radiate {len(sources)} periods in total, above the lab's limit of {MAX_BANDS}. "
            "Use fewer storms or periods, or use wavefield run."
        )
    return sources


def _random_sea_bands(model: SwellLineModel, time: FloatArray, x: FloatArray) -> list[Band]:
    """One band for all random seas together, if there are any: Hs = √(8 Σ a²), where a is each rms envelope."""
    envelopes = [storm.mean_envelope(time, x) for storm in model.storms if storm.is_random]
    if not envelopes:
        return []
    label = "Hs of the random sea" if len(envelopes) == 1 else "Hs of the random seas"
    return [Band(label, PackedArray.wave(np.sqrt(8 * np.sum(np.square(envelopes), axis=0))))]


def _close_up(storm: LineStorm, omega: float, k: float) -> tuple[CloseUp, float | None]:
    """A few waves as they leave the storm, halfway through its duration, and their measured wavenumber."""
    period = 2 * math.pi / omega
    length = CLOSE_UP_WAVELENGTHS * 2 * math.pi / k
    start = storm.start + storm.storm.duration / 2
    clock = Clock(start, period / CLOSE_UP_SAMPLES, CLOSE_UP_PERIODS * CLOSE_UP_SAMPLES + 1)
    x: FloatArray = np.linspace(0, length, CLOSE_UP_WAVELENGTHS * CLOSE_UP_SAMPLES + 1)
    eta = stepper.sample(storm.burst(omega, storm.amplitude_at(omega), clock, length), clock, x)
    return CloseUp(PackedArray.wave(eta), clock.duration, length), wavenumber_at(omega, clock.times(), x, eta)
