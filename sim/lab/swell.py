"""A take of swell on a line: the height of each period over the range, and its waves close up."""

import math

import numpy as np

from sim.analysis.fields.speeds import arrival_line, wavenumber_at
from sim.arrays import FloatArray
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import sample
from sim.engine.summation.synthesis import superpose_envelope
from sim.errors import InputError
from sim.lab.bench import gauges_of
from sim.lab.readings import crest_readings, energy_reading
from sim.lab.take import Band, CloseUp, Packed, Reading, Take
from sim.models.swell_line.model import SwellLineModel
from sim.models.swell_line.storms import LineStorm

STEPS = 401
MIN_POINTS = 41
MAX_POINTS = 121
# Points times components: what the points are thinned to, and at the most for the fewest.
USUAL_TERMS = 1e6
MAX_TERMS = 2e7
MAX_BANDS = 8
MAX_CLOSE_UPS = 3
CLOSE_UP_PERIODS = 4
CLOSE_UP_WAVES = 2
CLOSE_UP_SAMPLES = 8


def swell_take(model: SwellLineModel) -> Take:
    run = model.layout.clock
    water = model.scenario.water
    (first, last) = model.layout.x[[0, -1]]
    clock = Clock(run.start, run.duration / (STEPS - 1), STEPS)
    radiated = _radiated(model)
    most = MAX_TERMS / MIN_POINTS / len(radiated)
    bursts = [storm.burst(omega, storm.amplitude_at(omega), clock, last, most) for storm, omega in radiated]
    points = np.clip(USUAL_TERMS / sum(burst.omega.size for burst in bursts), MIN_POINTS, MAX_POINTS)
    time = clock.times()
    x = np.linspace(first, last, int(points))
    site, distance = max(model.distances.items(), key=lambda site: site[1])
    system = model.scenario.display_units
    bands = []
    readings = []
    for number, ((storm, omega), burst) in enumerate(zip(radiated, bursts, strict=True)):
        label = f"{2 * math.pi / omega:.3g} s" + (f" ({storm.storm.name})" if len(model.storms) > 1 else "")
        outline = sample(burst, clock, x, summation=superpose_envelope)
        k = float(model.medium.wavenumber(omega))
        line = arrival_line(time, x, outline)
        speed, departure = line or (math.nan, math.nan)
        front = speed * (time - departure)
        front[(front < first) | (front > last)] = np.nan
        close_up, found = _close_up(storm, omega, k) if number < MAX_CLOSE_UPS else (None, None)
        bands.append(Band(label, Packed.wave(2 * outline), Packed.places(front), close_up))
        if not number:
            note = "The speed of its front." if line else "Its front crosses too little of the run to be timed."
            readings += crest_readings(model, omega, k, found, f"Of the swell of {label}.")
            readings.append(energy_reading(model, k, speed, note))
        due = storm.start + distance / float(model.medium.group_speed(k))
        arrival = departure + distance / speed
        seen = arrival if arrival <= clock.end and distance <= last else None
        readings.append(Reading.of(f"{label} reaches {site}", "", seen, due, "s", system))
    if seas := [storm.mean_envelope(time, x) for storm in model.storms if storm.is_random]:
        label = "Hs of the random sea" + "s" * (len(seas) > 1)
        bands.append(Band(label, Packed.wave(np.sqrt(8 * np.sum(np.square(seas), axis=0)))))
    return Take(
        (clock.start, clock.end),
        (first, last),
        model.storms[0].sea.period,
        model.storms[0].sea.wavelength,
        [(first, water.depth), (last, water.depth)] if math.isfinite(water.depth) else [],
        water.current,
        gauges_of(model),
        readings,
        bands=bands,
        sites=list(model.distances.items())[:MAX_BANDS],
    )


def _radiated(model: SwellLineModel) -> list[tuple[LineStorm, float]]:
    """Every train of every storm. Of a random sea, steady trains that stand for the bands of the asked periods."""
    found = []
    for storm in model.storms:
        asked = [period for period in model.scenario.periods if storm.amplitude_at(2 * math.pi / period)]
        periods = asked if storm.is_random and asked else storm.periods
        found += [(storm, 2 * math.pi / period) for period in periods]
    if len(found) > MAX_BANDS:
        raise InputError(
            f"These storms radiate {len(found)} periods in all, above the lab's limit of {MAX_BANDS}. "
            "Keep fewer storms or periods, or use wavefield run."
        )
    return found


def _close_up(storm: LineStorm, omega: float, k: float) -> tuple[CloseUp, float | None]:
    """A few waves as they leave the storm, halfway through it; and their measured wavenumber."""
    period = 2 * math.pi / omega
    length = CLOSE_UP_WAVES * 2 * math.pi / k
    start = storm.start + storm.storm.duration / 2
    clock = Clock(start, period / CLOSE_UP_SAMPLES, CLOSE_UP_PERIODS * CLOSE_UP_SAMPLES + 1)
    x: FloatArray = np.linspace(0, length, CLOSE_UP_WAVES * CLOSE_UP_SAMPLES + 1)
    eta = sample(storm.burst(omega, storm.amplitude_at(omega), clock, length), clock, x)
    return CloseUp(Packed.wave(eta), clock.duration, length), wavenumber_at(omega, clock.times(), x, eta)
