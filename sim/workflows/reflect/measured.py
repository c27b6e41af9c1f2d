"""The reflection in a lab's own files, whose waves are not quite linear and whose depth may be mistyped."""

import math
import shlex
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from sim import theory
from sim.analysis.records.wave_interval import SMOOTHING_PERIODS, SUSTAINED_PERIODS, repeat_of, sustained_rows
from sim.analysis.reflection.bound_waves import bound_waves
from sim.analysis.reflection.gauge_spectra import EVERY_FREQUENCY, Band, GaugeSpectra, windowed_spectra
from sim.analysis.reflection.harmonics import are_regular, harmonics
from sim.analysis.reflection.separation import separate, two_records
from sim.errors import InputError
from sim.parsing import units
from sim.readers.gauges.columns import Record
from sim.readers.gauges.files import Column
from sim.theory.limits import CAPILLARY_LIMIT, URSELL_LIMIT, ursell_number
from sim.theory.weakly_nonlinear import bound_wave_kernel
from sim.workflows.measurements import LabFiles, Typed, notes_of, on_one_clock
from sim.workflows.reflect.array import FEWEST_PERIODS, WHOLE, GaugeArray, Reading, Span
from sim.workflows.reflect.wavelengths import fitted_dispersion

# The fundamental of regular waves, as multiples of their frequency.
FUNDAMENTAL = (0.5, 1.5)
# Warnings are given above these: the coefficient's drift, and the share of a window that is calm.
DRIFT = 0.03
MUCH_CALM = 0.2
# A record with less of its variance in bound waves is as good as linear.
SOME_BOUND = 0.005
FEW_WAVES = 20
# The fronts of a train leak up to about this share of it into the reflected record.
NO_ECHO = 0.015
# A wall's coefficient may be measured this high. A gauge with under this share of another's waves may be dead.
HIGHEST_COEFFICIENT = 1.03
DEAD = 0.03


def read_lab(files: LabFiles, gauges: dict[str, Typed], depth: Typed, span: Span | None, band: Band) -> Reading:
    positions, notes = _positions(files, gauges)
    stated = {column.file.table.depth for column in positions}
    if depth is None and len(stated) == 1 and (depth := stated.pop()):
        notes.append(f"The depth is the header's, {depth:g} m. Give --depth if the bed at the gauges is higher.")
    if depth is None:
        raise InputError("A lab file needs the depth at its gauges, as in --depth 1.")
    records = files.records(list(positions))
    water = units.LENGTH.option("depth", depth)
    _require_whole_runs(list(positions), records)
    time, eta, moved = on_one_clock(records)
    named = {record.name: x for record, x in zip(records, positions.values(), strict=True)}
    array = GaugeArray(named, time, eta, lambda omega: theory.wavenumber(omega, water))
    reading = _reading(array, array.during(span or _both_ways(array.during(WHOLE))), water, band)
    return replace(reading, warnings=(*notes, *notes_of(records), *moved, *reading.warnings))


def _positions(files: LabFiles, gauges: dict[str, Typed]) -> tuple[dict[Column, float], list[str]]:
    """Of the gauges that are asked for, or else of all whose positions the header states; and notes."""
    opened = files.opened
    (everything, notes) = files.gauges()
    asked = {opened.find(name): x for name, x in gauges.items()}
    if len(asked) < len(gauges):
        raise InputError(f"Two of {', '.join(map(str, gauges))} are the same column. Name each gauge once.")
    positions = {}
    for column, typed in (asked or dict.fromkeys(everything)).items():
        x = column.file.table.channel(column.number).x if typed is None else typed
        if x is not None:
            positions[column] = units.LENGTH.option(f"The x of {opened.name(column)}", x)
    if len(positions) < max(2, len(asked)):
        names = [opened.name(column) for column in everything]
        first, second = [*names, "wp2", "wp3"][:2]
        raise InputError(
            "A lab file needs the depth, and two or more columns with their positions, as in --depth 1 "
            f"--gauge {shlex.quote(first)}=4.95 --gauge {shlex.quote(second)}=5.2. It has {', '.join(names)}."
        )
    if unplaced := [opened.name(column) for column in everything if column not in positions]:
        notes.append(f"Left out, as the file gives no position: {', '.join(unplaced)}.")
    return positions, [] if asked else notes


def _require_whole_runs(columns: list[Column], records: list[Record]) -> None:
    """A CFD code starts a new file at a restart. Its gauges would pass for others that share only the overlap."""
    first_at: dict[tuple[str, float], tuple[Column, Record]] = {}
    for column, record in zip(columns, records, strict=True):
        if column.file.table.is_simulated and record.x is not None:
            other, its = first_at.setdefault((column.file.names[column.number], record.x), (column, record))
            if abs(record.time[0] - its.time[0]) > its.time[1] - its.time[0]:
                raise InputError(
                    f"{other.file.path} and {column.file.path} hold the same gauges from {its.time[0]:g} s and from "
                    f"{record.time[0]:g} s, as after a restart. Give one, or join them into one file, the earlier "
                    "first, headers and all."
                )


def _both_ways(array: GaugeArray) -> Span:
    """While the incident waves and their echo are both there. A transient needs the whole record, to hold both."""
    strong = array.waves_in(windowed_spectra(array.eta, array.step), EVERY_FREQUENCY)
    period = math.tau / strong.peak / array.step
    edge = round(SMOOTHING_PERIODS * period)
    if array.time.size < 2 * edge + SUSTAINED_PERIODS * period:
        return WHOLE
    # Drifts and harmonics would pass for an echo.
    band = FUNDAMENTAL[0] * strong.peak, FUNDAMENTAL[1] * strong.peak
    records = two_records(array.eta, array.step, array.x, array.wavenumber, band)
    time = array.time[edge:-edge]
    (incident, reflected) = (record[edge:-edge] for record in records)
    going = sustained_rows(incident, period)
    # A little of the incident front leaks into the reflected record, where it would pass for a weak echo.
    past = going.start and min(going.start + edge, going.stop - 1)
    coming = sustained_rows(reflected[past:], period)
    first = past + coming.start if coming.start else going.start
    stop = min(going.stop, past + coming.stop)
    if stop - first < SUSTAINED_PERIODS * period and reflected.std() < NO_ECHO * incident.std():
        first = going.start
        stop = going.stop
    if stop - first < SUSTAINED_PERIODS * period:
        return WHOLE
    return float(time[first]) if first else -math.inf, float(time[stop]) if stop < time.size else math.inf


def _reading(array: GaugeArray, window: GaugeArray, depth: float, band: Band) -> Reading:
    spectra = windowed_spectra(window.eta, window.step)
    everything = window.waves_in(spectra, EVERY_FREQUENCY)
    peak = everything.peak
    period = math.tau / everything.peak
    on_lines = are_regular(everything)
    regular = on_lines and band[0] < peak < band[1]
    if regular:
        band = max(band[0], FUNDAMENTAL[0] * peak), min(band[1], FUNDAMENTAL[1] * peak)
        free = window
        strong = window.waves_in(spectra, band)
        bound_share = 0.0
    else:
        free, strong, bound_share = _without_bound_waves(window, everything, depth, band)
    wavenumber, doubts = fitted_dispersion(strong, window, depth, regular=regular)
    separated = separate(strong, window.x, wavenumber)
    # A good fit to three gauges shows that a calm one is at a node.
    calm = _calm_gauges(window) if doubts or window.x.size < 3 else ()
    warnings = [*calm, *_ripple_warnings(strong.peak, depth), *doubts]
    warnings += _window_warnings(replace(free, wavenumber=wavenumber), period, band)
    if separated.coefficient > HIGHEST_COEFFICIENT:
        warnings.append("More comes back than goes out. x must rise in the direction of the incident waves.")
    if on_lines and not regular:
        warnings.append(
            f"The band leaves out the fundamental of these regular waves, {1 / period:.3g} Hz, and what is left may be "
            "bound to it. Widen the band: the harmonics are then reported apart."
        )
    if not on_lines:
        repeat = repeat_of(array.eta[:, 0], period / array.step)
        if repeat and not window.holds(repeat * array.step):
            warnings.append(f"{window.shortfall(repeat * array.step)} Take a whole repeat.")
        elif not repeat and window.duration < FEW_WAVES * period:
            warnings.append(
                f"The window holds {window.duration / period:.0f} irregular waves, whose echo may lie outside it. "
                "Lengthen it."
            )
    ursell = ursell_number(4 * math.sqrt(everything.total.sum()), theory.wavenumber(peak, depth), depth)
    if bound_share > SOME_BOUND and ursell > URSELL_LIMIT and band[1] > 1.1 * FUNDAMENTAL[1] * peak:
        warnings.append(
            f"The sea's Ursell number, {ursell:.1f}, is above {URSELL_LIMIT:g}: second-order theory cannot remove all "
            f"its bound waves, so these figures may read high. Keep to the main waves, with --min-frequency "
            f"{FUNDAMENTAL[0] / period:.3g} and --max-frequency {FUNDAMENTAL[1] / period:.3g}."
        )
    found = harmonics(spectra, peak, window.x, wavenumber, window.wavenumber) if regular else ()
    return Reading(window, separated, tuple(warnings), regular, found, bound_share)


def _ripple_warnings(omega: float, depth: float) -> Iterator[str]:
    real = theory.wavenumber(omega, depth, surface_tension=theory.SURFACE_TENSION)
    if (longer := float(theory.wavenumber(omega, depth) / real) - 1) > CAPILLARY_LIMIT:
        yield (
            f"Surface tension makes waves of {omega / math.tau:.3g} Hz {longer:.1%} longer in clean water. A lab's "
            "files are analysed as gravity waves, so the difference passes for reflection. Use longer waves."
        )


def _calm_gauges(window: GaugeArray) -> Iterator[str]:
    sizes = window.eta.std(axis=0)
    for name, size in zip(window.positions, sizes, strict=True):
        if size < DEAD * sizes.max():
            yield f"{name} shows next to no waves. Unless it stands at a node, check its unit, or leave it out as dead."


def _without_bound_waves(
    window: GaugeArray, everything: GaugeSpectra, depth: float, band: Band
) -> tuple[GaugeArray, GaugeSpectra, float]:
    """The free waves, their frequencies that count, and the bound waves' share of the variance."""
    kernel = partial(bound_wave_kernel, depth=depth)
    period = math.tau / everything.peak
    bound = bound_waves(window.eta, window.step, window.x, everything, window.wavenumber, kernel)
    free = replace(window, eta=window.eta - bound)
    left, taken = (windowed_spectra(eta, window.step, period=period) for eta in (free.eta, bound))
    # Where most was bound, what is left is largely the theory's error.
    strong = free.waves_in(left.where(left.density >= taken.density), band)
    return free, strong, float(taken.total.sum() / (taken.total.sum() + left.total.sum()))


def _window_warnings(window: GaugeArray, period: float, band: Band) -> Iterator[str]:
    stretches = [sustained_rows(eta - eta.mean(), period / window.step) for eta in window.eta.T]
    time = window.time[max(stretches, key=lambda rows: rows.stop - rows.start)]
    if time.size < (1 - MUCH_CALM) * window.time.size:
        yield (
            f"The waves are there from {time[0]:.4g} s to {time[-1]:.4g} s only, and the heights count the calm around "
            "them. The coefficient holds if the window has all of their echo too. For steady waves, give --start and "
            "--end."
        )
    elif window.duration > 2 * FEWEST_PERIODS * period:
        halves = (windowed_spectra(eta, window.step).within(band).strong() for eta in np.array_split(window.eta, 2))
        first, second = (separate(half, window.x, window.wavenumber).coefficient for half in halves)
        if abs(first - second) > DRIFT:
            yield (
                f"The coefficient is {first:.2f} in the window's first half and {second:.2f} in its second. "
                "Choose a window in which the echo is steady, or for a random sea a longer one."
            )
