"""A tank driven by a measured paddle or gauge record."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
from numpy import fft

from sim.analysis.records.envelope import envelope
from sim.analysis.records.still_water import still_water_level
from sim.arrays import FloatArray, fast_length
from sim.engine.summation.clock import Clock
from sim.engine.tank.flume import Flume
from sim.engine.tank.forcing import GaugeForcing, PaddleForcing, Signal
from sim.models.medium import Sea
from sim.models.random_sea import HIGHEST_QUANTILE
from sim.models.tank.drift import without_drift
from sim.models.tank.drive import Drive
from sim.models.tank.transfer import Transfer
from sim.parsing import units
from sim.readers.gauges.columns import Record as LabRecord
from sim.readers.gauges.files import GaugeFiles
from sim.readers.gauges.scale import in_metres
from sim.readers.gauges.signal import PressureSensor, clipping_notes, is_pressure, unconverted_pressure_note
from sim.scenario import TankScenario
from sim.scenario.playback import Playback
from sim.scenario.waves import Record

MIN_SAMPLES = 8  # a shorter record is refused
MAX_FLAP_ROTATION = math.pi / 2  # rad; a larger range of angles means that the unit is wrong
ENVELOPE_QUANTILE = 0.99  # this quantile of a record's envelope is taken as its wave amplitude
# A change to one of these keys changes the conversion from an angle or an actuator's displacement.
HINGE_KEYS = ("water", "depth", "wavemaker", "type", "hinge_depth", "actuator_height")


def record_drive(scenario: TankScenario, waves: Record, flume: Flume) -> Drive:
    notes: tuple[str, ...] = ()
    stored = stored_record(scenario, waves)
    if stored:
        time = stored["record/record_time"]
        values = stored.get("record/signal", stored["record/value"])
    else:
        waves, time, values, notes = _read_record(scenario, waves)
    is_elevation = waves.of == "elevation"
    step = float(np.ptp(time)) / (time.size - 1)
    as_read = values
    if (waves.min_frequency or 0) >= 0.5 / step:
        scenario.refuse(("waves", "min_frequency"), "is not below half of the record's sample rate. Lower it.")
    if not is_elevation and (transfer := Transfer.of(scenario, flume)):
        values = transfer.motion_from(values, step)
    elif is_elevation and scenario.order == 1:
        # At a higher order, the set-down is a bound wave, and drift is removed only from the free waves.
        waves, values, drift_notes = without_drift(waves, values, step, flume, may_choose=not stored)
        notes += drift_notes
    control_signal = {} if values is as_read else {"record/signal": as_read}
    playback = Playback(waves, time, values)
    signal = Signal(
        partial(sample_playback, playback),
        float(time[0]),
        playback.passband_edge,
        playback.stopband_edge,
        playback.stopband_edge,
        nyquist=math.pi / playback.step,
    )
    return Drive(
        GaugeForcing(signal, waves.x or 0.0) if is_elevation else PaddleForcing(signal),
        _wave_parameters(waves, flume, values, playback.step, playback.stopband_edge),
        active_duration=float(time[-1] - time[0]),
        keys={"waves": waves},
        step=float(f"{playback.step:.12g}"),
        warnings=notes,
        stored={"record/record_time": time, "record/value": values} | control_signal,
    )


def sample_playback(playback: Playback, clock: Clock) -> FloatArray:
    """The record at the clock's times. This is not a local function, so that a `Signal` that uses it can be pickled."""
    return playback.at(clock.times())


def with_other_surf_zone(drive: Drive, flume: Flume) -> Drive:
    """The drive of a record for a flume that differs only in its surf zone. The file is not read again."""
    signal = drive.forcing.signal
    step = math.pi / signal.nyquist
    sea = _wave_parameters(drive.keys["waves"], flume, drive.stored["record/value"], step, signal.stopband_edge)
    return replace(drive, sea=sea)


def _read_record(scenario: TankScenario, waves: Record) -> tuple[Record, FloatArray, FloatArray, tuple[str, ...]]:
    """The ``waves`` section with its file and unit resolved, the times, the values, and notes for the user.

    The times and values are in s and m at the tank's scale, and the values are relative to their level at rest.
    """
    path = scenario.source.folder / waves.file
    if not path.exists():
        scenario.refuse(
            ("waves", "file"), f"names {path}, which is not there. Give its path from the scenario's folder."
        )
    files = GaugeFiles.open(path, waves.time_column, waves.sample_rate, waves.sheet)
    column = files.only(waves.column)
    [record] = files.records([column], gain=waves.gain, offset=waves.offset, despike=waves.despike, unit=waves.unit)
    if waves.of == "elevation":
        record = replace(record, notes=(*record.notes, *clipping_notes(record)))
    sensor = _pressure_sensor(scenario, waves)
    holds_pressure = is_pressure(column.file.unit(column.number)[1])
    if sensor:
        record = sensor.head(record)
    elif holds_pressure and not (waves.gain or waves.unit):
        scenario.refuse(
            ("waves", "file"), f"gives {record.name} as a pressure. For elevations, add waves.sensor_height."
        )
    if waves.gain or (sensor and holds_pressure and record.unit):
        # Applying the gain, or the density, has determined the unit.
        waves = waves.model_copy(update={"unit": record.unit or record.other_unit})
    if record.values.size < MIN_SAMPLES or np.ptp(record.values) == 0:
        scenario.refuse(("waves", "file"), f"has no waves in {record.name}. Pick a longer record or another column.")

    unit = waves.unit or record.unit or record.other_unit or units.LENGTH.unit_in(scenario.units)
    metres_per_unit, notes = _metres_per_unit(scenario, waves, record, path.name, unit)
    # The reader notes that a column's unit is not a length. That is no concern if it is correctly read as an angle.
    is_angle = record.other_unit in units.ANGLE.sizes and unit.lower() in units.ANGLE.sizes
    notes += [note for note in record.notes if not (is_angle and f"is marked {record.written_unit!r}" in note)]
    values = record.values * metres_per_unit
    if sensor:
        # The sensor is at the scale of the file.
        scale = waves.full_scale(1, "m")
        eta, _, note = sensor.elevation(record.name, values * scale, float(record.time[1] - record.time[0]))
        values = eta / scale
        notes.append(note)
    elif holds_pressure:
        notes.append(unconverted_pressure_note(record.name, "waves.sensor_height"))

    rest_level = values[0]
    if waves.of == "elevation":
        rest_level = still_water_level(values) if waves.offset is None else 0.0
        if np.ptp(values) > 2 * scenario.water.depth:
            notes.append(
                f"{record.name} spans {np.ptp(values):.3g} m, over twice the depth. Check that it is in {unit}."
            )
        if waves.x is None and record.x:
            notes.append(
                f"{path.name} puts {record.name} at x = {record.x:g} m, but it is played at the paddle. "
                f"Give waves.x: {record.x:g} m to play it there, or 0 to keep it at the paddle."
            )
    resolved = waves.model_copy(update={"file": str(path.resolve()), "unit": unit})
    return resolved, record.time / waves.full_scale(1, "s"), values - rest_level, tuple(notes)


def _pressure_sensor(scenario: TankScenario, waves: Record) -> PressureSensor | None:
    """The sensor that measured the record, at full scale, or None if the record is not a pressure."""
    if waves.sensor_height is None:
        return None
    water = scenario.water
    height, depth = (
        waves.full_scale(float(each), "m") for each in (waves.sensor_height, water.bed.depth_at(waves.x or 0.0))
    )
    if height >= depth:
        scenario.refuse(("waves", "sensor_height"), f"is not under water. Give a height below the depth, {depth:g} m.")
    return PressureSensor(height, depth, water.density, water.gravity)


def _metres_per_unit(
    scenario: TankScenario, waves: Record, record: LabRecord, file_name: str, unit: str
) -> tuple[float, list[str]]:
    """The factor that converts the record's values to metres at still-water level, and notes for the user."""
    if unit.lower() in units.ANGLE.sizes:
        return _metres_per_angle_unit(scenario, waves, record, unit), []
    if record.other_unit in ("angle", "rotation") and not waves.unit:
        scenario.refuse(
            ("waves", "unit"), f"is needed, since {file_name} gives none for {record.name}. Give deg or rad."
        )
    factor, notes = in_metres(record, file_name, waves.unit, "waves.unit", unit)
    factor /= waves.full_scale(1, "m")
    if waves.of == "actuator":
        factor *= scenario.hinge_depth / (scenario.wavemaker.actuator_height or math.nan)
    elif waves.of == "paddle" and scenario.wavemaker.type == "flap" and "actuator" in record.name.lower():
        notes.append(
            f"{record.name} is read as the flap's displacement at still-water level. If it is the actuator's, "
            "say waves.of: actuator."
        )
    return factor, notes


def _metres_per_angle_unit(scenario: TankScenario, waves: Record, record: LabRecord, unit: str) -> float:
    """To first order, a flap's displacement at still-water level is its angle times the depth of its hinge."""
    key = ("waves", "unit" if waves.unit else "file")
    problem = f"gives {record.name} in {unit}, an angle,"
    missing = []
    if waves.of != "paddle":
        missing.append("waves.of: paddle")
    if math.isinf(scenario.hinge_depth):
        missing.append("wavemaker.type: flap")
    if missing:
        scenario.refuse(key, f"{problem} which only a flap has. If it is a flap's, say {' and '.join(missing)}.")
    radians_per_unit = math.radians(units.ANGLE.size_of(unit))
    rotation = radians_per_unit * np.ptp(record.values)
    if rotation > MAX_FLAP_ROTATION:
        degrees = math.degrees(rotation)
        scenario.refuse(key, f"{problem} so the flap would rotate through {degrees:.0f}°. Check the unit.")
    stated = record.unit or (record.other_unit if record.other_unit in units.ANGLE.sizes else None)
    if stated and units.ANGLE.sizes.get(stated) != units.ANGLE.size_of(unit):
        scenario.refuse(key, f"{problem} but the file states {stated}. Correct the one that is wrong.")
    return radians_per_unit * scenario.hinge_depth


def stored_record(scenario: TankScenario, waves: Record) -> Mapping[str, FloatArray]:
    """The record that an earlier result stored, or nothing if the file must be read.

    The stored values are in metres at still-water level. If they were converted from an angle or from an actuator's
    displacement, they are valid only for the same hinge.
    """
    overrides = scenario.source.overrides
    hinge_changed = any(key[0] in ("water", "wavemaker") and key[-1] in HINGE_KEYS for key in overrides)
    was_converted = waves.of == "actuator" or str(waves.unit).lower() in units.ANGLE.sizes
    # A pressure was converted for one depth and one density.
    water_changed = any(key[0] == "water" or (key[-1] == "x" and key[0] == "waves") for key in overrides)
    sensor_changed = any(key[-1] == "sensor_height" for key in overrides)
    if sensor_changed or (water_changed and waves.sensor_height is not None):
        return {}
    return {} if hinge_changed and was_converted else scenario.source.stored_inputs


def _wave_parameters(waves: Record, flume: Flume, values: FloatArray, step: float, stopband_edge: float) -> Sea:
    """Estimates the waves at the paddle from a record. The dominant frequency is the median of the spectrum."""
    size = fast_length(2 * values.size)
    omega = 2 * np.pi * fft.rfftfreq(size, step)
    if waves.of == "elevation":
        series = values
        gain = np.ones_like(omega)
    else:
        # The paddle's velocity is transformed, because it ends at zero even if the displacement does not.
        series = np.gradient(values, step)
        gain = flume.height_to_stroke(omega) / np.maximum(omega, 1e-9)
    spectrum = fft.rfft(series, size) * np.where(omega <= max(stopband_edge, omega[1]), gain, 0)
    energy_below = np.cumsum(np.abs(spectrum) ** 2)
    quantiles = np.interp([0.5, HIGHEST_QUANTILE], energy_below / energy_below[-1], omega)
    dominant, highest = np.maximum(quantiles, omega[1])
    eta = fft.irfft(spectrum, size)[: values.size]
    # A solitary crest has no trough, so twice its envelope would overestimate its height.
    amplitude = min(float(np.quantile(envelope(eta), ENVELOPE_QUANTILE)), float(np.ptp(eta)) / 2)
    amplitude /= float(flume.gain(dominant, waves.x or 0.0))
    wavenumber = float(flume.wavenumber(dominant))
    return Sea(
        omega=float(dominant),
        wavenumber=wavenumber,
        height=2 * amplitude,
        steepness=wavenumber * amplitude,
        highest_omega=float(highest),
        highest_wavenumber=float(flume.wavenumber(highest)),
    )
