"""A tank driven by a measured paddle or gauge record."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy import fft

from sim.analysis.records.envelope import envelope
from sim.analysis.records.still_water import still_water_level
from sim.arrays import FloatArray, fast_length
from sim.engine.tank.flume import Flume
from sim.engine.tank.forcing import GaugeForcing, PaddleForcing, Signal
from sim.models.medium import Sea
from sim.models.tank.drive import Drive
from sim.models.tank.transfer import Transfer
from sim.parsing import units
from sim.readers.gauges.columns import Record as LabRecord
from sim.readers.gauges.files import GaugeFiles
from sim.readers.gauges.scale import in_metres
from sim.scenario import TankScenario
from sim.scenario.playback import Playback
from sim.scenario.waves import Record

MIN_SAMPLES = 8
WIDEST_SWING = math.pi / 2
HINGE_KEYS = ("water", "depth", "wavemaker", "type", "hinge_depth", "actuator_height")


def record_drive(scenario: TankScenario, waves: Record, flume: Flume) -> Drive:
    notes: tuple[str, ...] = ()
    if stored := _stored(scenario, waves):
        time = stored["record/record_time"]
        values = stored.get("record/signal", stored["record/value"])
    else:
        waves, time, values, notes = _read(scenario, waves)
    uncorrected = {}
    if waves.of != "elevation" and (transfer := Transfer.of(scenario, flume)):
        uncorrected["record/signal"] = values
        values = transfer.motion_from(values, float(np.ptp(time)) / (time.size - 1))
    played = Playback(waves, time, values)
    edges = played.passband_edge, played.stopband_edge, played.stopband_edge
    signal = Signal(lambda clock: played.at(clock.times()), float(time[0]), *edges, nyquist=math.pi / played.step)
    return Drive(
        GaugeForcing(signal, waves.x or 0.0) if waves.of == "elevation" else PaddleForcing(signal),
        _sea(waves, flume, values, played.step, played.stopband_edge),
        lasts=float(time[-1] - time[0]),
        keys={"waves": waves},
        step=float(f"{played.step:.12g}"),
        warnings=notes,
        stored={"record/record_time": time, "record/value": values, **uncorrected},
    )


def with_other_surf_zone(drive: Drive, flume: Flume) -> Drive:
    """A record's drive in a flume that differs only there, without reading the record again."""
    signal = drive.forcing.signal
    sea = _sea(drive.keys["waves"], flume, drive.stored["record/value"], math.pi / signal.nyquist, signal.stopband_edge)
    return replace(drive, sea=sea)


def _read(scenario: TankScenario, waves: Record) -> tuple[Record, FloatArray, FloatArray, tuple[str, ...]]:
    """The record at the tank's scale, about its still level, and the section with its file and unit settled."""
    path = scenario.source.folder / waves.file
    if not path.exists():
        scenario.refuse(
            ("waves", "file"), f"names {path}, which is not there. Give its path from the scenario's folder."
        )
    files = GaugeFiles.open(path, waves.time_column, waves.sample_rate, waves.sheet)
    column = files.only(waves.column)
    [record] = files.records([column], gain=waves.gain, offset=waves.offset, despike=waves.despike, unit=waves.unit)
    # A gain has settled the unit.
    waves = waves.model_copy(update={"unit": record.unit or record.other_unit}) if waves.gain else waves
    if record.values.size < MIN_SAMPLES or np.ptp(record.values) == 0:
        scenario.refuse(("waves", "file"), f"has no waves in {record.name}. Pick a longer record or another column.")
    unit = waves.unit or record.unit or record.other_unit or units.LENGTH.unit_in(scenario.units)
    notes: list[str] = []
    if unit.lower() in units.ANGLE.sizes:
        size = _metres_an_angle(scenario, waves, record, unit)
    elif record.other_unit in ("angle", "rotation") and not waves.unit:
        scenario.refuse(
            ("waves", "unit"), f"is needed, since {path.name} gives none for {record.name}. Give deg or rad."
        )
    else:
        size, notes = in_metres(record, path.name, waves.unit, "waves.unit", unit)
        size /= waves.full_scale(1, "m")
        if waves.of == "actuator":
            size *= scenario.hinge_depth / (scenario.wavemaker.actuator_height or math.nan)
        elif waves.of == "paddle" and scenario.wavemaker.type == "flap" and "actuator" in record.name.lower():
            notes.append(
                f"{record.name} is read as the flap's displacement at still-water level. If it is the actuator's, "
                "say waves.of: actuator."
            )
    # That a column is not in a length is no news once it is read as the angle that it is.
    read_as_marked = record.other_unit in units.ANGLE.sizes and unit.lower() in units.ANGLE.sizes
    notes += [note for note in record.notes if not (read_as_marked and f"is marked {record.other_unit!r}" in note)]
    values = record.values * size
    if np.ptp(values) > 2 * scenario.water.depth and waves.of == "elevation":
        notes.append(f"{record.name} spans {np.ptp(values):.3g} m, over twice the depth. Check that it is in {unit}.")
    level = values[0]
    if waves.of == "elevation":
        level = still_water_level(values) if waves.offset is None else 0.0
        if waves.x is None and record.x:
            notes.append(
                f"{path.name} puts {record.name} at x = {record.x:g} m, but it is played at the paddle. "
                f"Give waves.x: {record.x:g} m to play it there, or 0 to keep it at the paddle."
            )
    settled = waves.model_copy(update={"file": str(path.resolve()), "unit": unit})
    return settled, record.time / waves.full_scale(1, "s"), values - level, tuple(notes)


def _metres_an_angle(scenario: TankScenario, waves: Record, record: LabRecord, unit: str) -> float:
    """To first order, a flap moves at still-water level by its angle times the depth of its hinge."""
    key = ("waves", "unit" if waves.unit else "file")
    fault = f"gives {record.name} in {unit}, an angle,"
    if waves.of != "paddle" or math.isinf(scenario.hinge_depth):
        needed = ["waves.of: paddle"] * (waves.of != "paddle") + ["wavemaker.type: flap"] * math.isinf(
            scenario.hinge_depth
        )
        scenario.refuse(key, f"{fault} which only a flap has. If it is a flap's, say {' and '.join(needed)}.")
    radians = math.radians(units.ANGLE.size_of(unit))
    if (swing := radians * np.ptp(record.values)) > WIDEST_SWING:
        scenario.refuse(key, f"{fault} so the flap would swing through {math.degrees(swing):.0f}°. Check the unit.")
    stated = record.unit or (record.other_unit if record.other_unit in units.ANGLE.sizes else None)
    if stated and units.ANGLE.sizes.get(stated) != units.ANGLE.size_of(unit):
        scenario.refuse(key, f"{fault} but the file states {stated}. Correct the one that is wrong.")
    return radians * scenario.hinge_depth


def _stored(scenario: TankScenario, waves: Record) -> Mapping[str, FloatArray]:
    """A stored record is in metres at still-water level, which an angle or an actuator gives only for one hinge."""
    moved = any(key[0] in ("water", "wavemaker") and key[-1] in HINGE_KEYS for key in scenario.source.overrides)
    is_converted = waves.of == "actuator" or str(waves.unit).lower() in units.ANGLE.sizes
    return {} if moved and is_converted else scenario.source.stored_inputs


def _sea(waves: Record, flume: Flume, values: FloatArray, step: float, stopband_edge: float) -> Sea:
    size = fast_length(2 * values.size)
    omega = 2 * np.pi * fft.rfftfreq(size, step)
    if waves.of != "elevation":
        # From the paddle's velocity, which ends at zero even where its position does not.
        ratio = flume.height_to_stroke(omega)
        history = np.gradient(values, step)
        gain = ratio / np.maximum(omega, 1e-9)
    else:
        history = values
        gain = np.ones_like(omega)
    spectrum = fft.rfft(history, size) * np.where(omega <= max(stopband_edge, omega[1]), gain, 0)
    energy = np.cumsum(np.abs(spectrum) ** 2)
    main, highest = np.maximum(np.interp([0.5, 0.98], energy / energy[-1], omega), omega[1])
    eta = fft.irfft(spectrum, size)[: values.size]
    # A lone crest has no trough, so it is only half as high as its envelope is wide.
    amplitude = min(float(np.quantile(envelope(eta), 0.99)), float(np.ptp(eta)) / 2)
    amplitude /= float(flume.gain(main, waves.x or 0.0))
    wavenumber = float(flume.wavenumber(main))
    return Sea(
        float(main),
        wavenumber,
        2 * amplitude,
        wavenumber * amplitude,
        float(highest),
        float(flume.wavenumber(highest)),
    )
