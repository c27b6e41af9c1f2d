"""Samples of waves that are resolved crest by crest, as in a tank or on open water."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from sim.analysis.fields.crest import follow_crests
from sim.analysis.records.envelope import envelope
from sim.arrays import FloatArray
from sim.display import shown
from sim.engine.summation.clock import Clock
from sim.errors import InputError
from sim.lab.readout import Readout, Surface, dispersion_curve
from sim.lab.sample import Marker, PackedArray, Particles, Sample, TankEnds, gauges_of
from sim.models.particles import particle_pieces
from sim.models.waves import GriddedModel

# Samples per shortest wave, in time and along x. The page interpolates through eight samples, with an error of 0.2% of
# the amplitude at either density. In the last interval at an end, the errors are 0.3% and 2%.
SAMPLES_PER_WAVE = 8
SAMPLES_PER_WAVE_IF_LARGE = 6
LARGE_ARRAY = 300_000  # values
MIN_SAMPLES = 97  # along each axis
# These limits keep the page responsive.
MAX_VALUES = 2_000_000
MAX_POINTS = 2500
MAX_STEPS = 6000
MAX_TERMS = 2e7  # Points times components. This many take 2 s over a flat bed, and 10 s over a profile.
MAX_PERIODS = 20_000  # The field is built for the whole run, even if only a part is shown.
MAX_PARTICLES = 100
# The grid of background particles.
BACKGROUND_COLUMNS = 25
BACKGROUND_ROWS = 9
# The types of waves in which the page marks one crest and draws the envelope.
_NARROW_BAND_WAVES = ("regular", "components", "packet")

KindOfModel = TypeVar("KindOfModel", bound=GriddedModel[Any])


def phase_resolved_sample(
    model: KindOfModel,
    measure: Callable[[KindOfModel, Surface], Readout],
    tank_ends: Callable[[KindOfModel, Clock], TankEnds] | None = None,
) -> Sample:
    """Samples the surface, and calls ``measure`` on it for the readout."""
    scenario = model.scenario
    clock, x = _sampling_grid(model)
    time = clock.times()
    eta = model.evaluate("eta", time=time, x=x).values
    surface = Surface(time, x, eta, envelope(eta))
    readout = measure(model, surface)
    markers = list(readout.markers)
    is_narrow_band = scenario.waves.type in _NARROW_BAND_WAVES
    if is_narrow_band:
        crests = follow_crests(x, eta, surface.envelope, towards_x=model.sea.wavenumber > 0)
        markers.append(Marker("crest", PackedArray.positions(crests)))
    shows_particles = scenario.animation.view == "under"
    return Sample(
        time=(clock.start, clock.end),
        x=(x[0], x[-1]),
        period=model.sea.period,
        wavelength=model.sea.wavelength,
        bed=_bed_points(model, x),
        current=scenario.water.current,
        gauges=gauges_of(model),
        readout=readout.rows,
        dispersion=readout.dispersion or dispersion_curve(model, [model.sea.wavenumber]),
        notes=_truncation_notes(model, clock),
        eta=PackedArray.wave(eta),
        envelope=PackedArray.wave(surface.envelope) if is_narrow_band and not shows_particles else None,
        markers=markers,
        particles=_particles(model, clock, x) if shows_particles else None,
        tank=tank_ends(model, clock) if tank_ends else None,
    )


def _sampling_grid(model: GriddedModel[Any]) -> tuple[Clock, FloatArray]:
    """The times and the x of the samples. The times stop before the end of a very long run."""
    run = model.layout.clock
    first_x, last_x = model.layout.x[[0, -1]]
    # The second harmonic has half the length and half the period.
    harmonic = 1 if model.scenario.wave_order == 1 else 2
    wavelengths = harmonic * (last_x - first_x) / model.shortest_wavelength
    periods = harmonic * run.duration / model.sea.shortest_period
    is_large = SAMPLES_PER_WAVE**2 * wavelengths * periods > LARGE_ARRAY
    density = SAMPLES_PER_WAVE_IF_LARGE if is_large else SAMPLES_PER_WAVE
    points = max(MIN_SAMPLES, math.ceil(density * wavelengths) + 1)
    steps = max(MIN_SAMPLES, math.ceil(density * periods) + 1)
    if points > MAX_POINTS:
        raise InputError(
            f"The picture would be {wavelengths:,.0f} of its shortest waves wide, above the lab's limit of "
            f"{MAX_POINTS // density}. Use longer waves, or bring grid.start and grid.stop closer together."
        )
    if periods > MAX_PERIODS:
        raise InputError(
            f"The run lasts {periods:,.0f} of its shortest periods, above the lab's limit of {MAX_PERIODS:,}. "
            "Use longer waves, or shorten time.duration."
        )
    terms = points * model.field.omega.size
    if terms > MAX_TERMS:
        raise InputError(
            f"These waves need {terms:.1e} terms (points times components), above the lab's limit of {MAX_TERMS:.0e}. "
            "Use longer waves, shorten time.duration, or use wavefield run."
        )
    count = min(steps, MAX_STEPS, MAX_VALUES // points)
    return Clock(run.start, run.duration / (steps - 1), count), np.linspace(first_x, last_x, points)


def _truncation_notes(model: GriddedModel[Any], clock: Clock) -> list[str]:
    run = model.layout.clock
    if clock.end >= run.end - run.step:
        return []
    part = shown(clock.duration, "s", model.scenario.display_units, 3)
    whole = shown(run.duration, "s", model.scenario.display_units, 3)
    return [f"The lab shows the first {part} of this run's {whole}. For all of it, use wavefield run."]


def _bed_points(model: GriddedModel[Any], x: FloatArray) -> list[tuple[float, float]]:
    bed = model.scenario.water.bed
    if math.isinf(bed.deepest):
        return []
    corners = sorted({x[0], x[-1], *(corner for corner, _ in bed.points if x[0] < corner < x[-1])})
    # A step has a different depth on each side of its corner.
    positions = np.add.outer(corners, np.array([-1e-9, 1e-9]) * np.ptp(x)).ravel()
    return list(zip(positions, bed.depth_at(positions), strict=True))


def _particles(model: GriddedModel[Any], clock: Clock, x: FloatArray) -> Particles | None:
    scenario = model.scenario
    rest = model.layout.particles[:MAX_PARTICLES]
    traced = len(rest)
    if not traced:
        return None
    drifts = scenario.particles.method == "advected" or scenario.water.current != 0
    background_size = BACKGROUND_COLUMNS * BACKGROUND_ROWS * max(model.field.omega.size, clock.count)
    if not drifts and background_size < LARGE_ARRAY:
        bed = scenario.water.bed
        columns = np.linspace(x[0], x[-1], BACKGROUND_COLUMNS)[1:-1]
        depths = np.linspace(0, -rest[:, 1].min(), BACKGROUND_ROWS)
        background = [(column, -depth) for column in columns for depth in depths if depth <= bed.depth_at(column)]
        rest = np.vstack([rest, background])
    paths = {name: np.empty((clock.count, len(rest))) for name in ("particles/x", "particles/z")}
    layout = replace(model.layout, particles=rest)
    for piece in particle_pieces(model.field, scenario, layout, clock, model.sea.shortest_period):
        if piece.path in paths:
            paths[piece.path][piece.at] = piece.values
    # A drift is not proportional to the wave height.
    pack = PackedArray.positions if drifts else PackedArray.wave
    dx = pack(paths["particles/x"] - rest[:, 0])
    dz = pack(paths["particles/z"] - rest[:, 1])
    return Particles(rest.tolist(), traced, dx, dz, drifts)
