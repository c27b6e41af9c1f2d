"""A take of waves that are resolved crest by crest: those of a tank or of open water."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from sim.analysis.fields.crest import follow_crests
from sim.analysis.records.envelope import envelope
from sim.arrays import FloatArray
from sim.display import shown
from sim.engine.summation.clock import Clock
from sim.errors import InputError
from sim.lab.bench import gauges_of
from sim.lab.readings import Surface, readings_of
from sim.lab.take import Marker, Packed, Particles, Take, Tank
from sim.models.particles import particle_pieces
from sim.models.tank.model import TankModel
from sim.models.waves import GriddedModel
from sim.scenario import TankScenario

# To the shortest wave, in time and along x. The page interpolates through eight samples, which is good to 0.2% of the
# amplitude at either density; between the two samples at an end, to 0.3% at the first and 2% at the second.
SAMPLES = 8
SAMPLES_IF_LARGE = 6
LARGE = 300_000
MAX_VALUES = 2_000_000
MIN_SAMPLES = 97
MAX_POINTS = 2500
MAX_STEPS = 6000
# Points times components. This many take 2 s over a level bed, and 10 s over a shaped one.
MAX_TERMS = 2e7
# A field is built for the whole run, however little of it is shown.
MAX_PERIODS = 20_000
MAX_PARTICLES = 100
SPECK_COLUMNS = 25
SPECK_ROWS = 9


def resolved_take(model: GriddedModel[Any]) -> Take:
    scenario = model.scenario
    run = model.layout.clock
    system = model.scenario.display_units
    clock, x = _samples(model)
    time = clock.times()
    eta = model.evaluate("eta", time=time, x=x).values
    surface = Surface(time, x, eta, envelope(eta))
    readings, markers = readings_of(model, surface)
    has_component = scenario.waves.type in ("regular", "components", "packet")
    if has_component:
        crests = follow_crests(x, eta, surface.outline, towards_x=model.sea.wavenumber > 0)
        markers = [*markers, Marker("crest", Packed.places(crests))]
    notes = []
    if clock.end < run.end - run.step:
        first = shown(clock.duration, "s", system, 3)
        whole = shown(run.duration, "s", system, 3)
        notes.append(f"The lab shows the first {first} of this run's {whole}. For all of it, use wavefield run.")
    is_under = scenario.animation.view == "under"
    bed = scenario.water.bed
    corners = sorted({x[0], x[-1], *(place for place, _ in bed.points if x[0] < place < x[-1])})
    # Either side of a corner, for a step.
    places = np.add.outer(corners, np.array([-1e-9, 1e-9]) * np.ptp(x)).ravel()
    return Take(
        (clock.start, clock.end),
        (x[0], x[-1]),
        model.sea.period,
        model.sea.wavelength,
        list(zip(places, bed.depth_at(places), strict=True)) if math.isfinite(bed.deepest) else [],
        scenario.water.current,
        gauges_of(model),
        readings,
        notes,
        Packed.wave(eta),
        Packed.wave(surface.outline) if has_component and not is_under else None,
        markers,
        _particles(model, clock, x) if is_under else None,
        _tank(model, scenario, clock) if isinstance(scenario, TankScenario) else None,
    )


def _samples(model: GriddedModel[Any]) -> tuple[Clock, FloatArray]:
    run = model.layout.clock
    (first, last) = model.layout.x[[0, -1]]
    # A harmonic is half as long as its wave.
    harmonic = 1 if model.scenario.wave_order == 1 else 2
    waves = harmonic * (last - first) / model.shortest_wavelength
    periods = harmonic * run.duration / model.sea.shortest_period
    density = SAMPLES if SAMPLES**2 * waves * periods <= LARGE else SAMPLES_IF_LARGE
    points, steps = (max(MIN_SAMPLES, math.ceil(density * count) + 1) for count in (waves, periods))
    if points > MAX_POINTS:
        raise InputError(
            f"The picture would be {waves:,.0f} of its shortest waves wide, above the lab's limit of "
            f"{MAX_POINTS // density}. Lengthen the waves, or bring grid.start and grid.stop closer."
        )
    if periods > MAX_PERIODS:
        raise InputError(
            f"The run lasts {periods:,.0f} of its shortest periods, above the lab's limit of {MAX_PERIODS:,}. "
            "Lengthen the waves, or shorten time.duration."
        )
    if (terms := points * model.field.omega.size) > MAX_TERMS:
        raise InputError(
            f"These waves would take {terms:.1e} terms, above the lab's limit of {MAX_TERMS:.0e}. "
            "Lengthen the waves, shorten time.duration, or use wavefield run."
        )
    count = min(steps, MAX_STEPS, MAX_VALUES // points)
    return Clock(run.start, run.duration / (steps - 1), count), np.linspace(first, last, points)


def _particles(model: GriddedModel[Any], clock: Clock, x: FloatArray) -> Particles | None:
    scenario = model.scenario
    rest = model.layout.particles[:MAX_PARTICLES]
    if not (traced := len(rest)):
        return None
    drifts = scenario.particles.method == "advected" or scenario.water.current != 0
    if not drifts and SPECK_COLUMNS * SPECK_ROWS * max(model.field.omega.size, clock.count) < LARGE:
        columns = np.linspace(x[0], x[-1], SPECK_COLUMNS)[1:-1]
        depths = np.linspace(0, -rest[:, 1].min(), SPECK_ROWS)
        specks = [
            (place, -depth) for place in columns for depth in depths if depth <= scenario.water.bed.depth_at(place)
        ]
        rest = np.vstack([rest, specks])
    paths = {axis: np.empty((clock.count, len(rest))) for axis in ("particles/x", "particles/z")}
    layout = replace(model.layout, particles=rest)
    for piece in particle_pieces(model.field, scenario, layout, clock, model.sea.shortest_period):
        if piece.path in paths:
            paths[piece.path][piece.at] = piece.values
    pack = Packed.places if drifts else Packed.wave
    dx, dz = (pack(path - start) for path, start in zip(paths.values(), rest.T, strict=True))
    return Particles(rest.tolist(), traced, dx, dz, drifts)


def _tank(model: GriddedModel[Any], scenario: TankScenario, clock: Clock) -> Tank:
    paddle = model.paddle(clock) if isinstance(model, TankModel) else np.zeros(clock.count)
    hinge_depth = scenario.hinge_depth if math.isfinite(scenario.hinge_depth) else None
    reflection = None if scenario.waterline else scenario.tank.reflection
    return Tank(scenario.tank.length, Packed.wave(paddle), hinge_depth, reflection)
