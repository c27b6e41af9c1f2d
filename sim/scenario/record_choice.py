"""Which record of a file of sea states ``waves.at`` means, and the sea that it holds."""

from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from sim import theory
from sim.arrays import FloatArray
from sim.parsing.dates import date_at
from sim.parsing.units import HOUR
from sim.readers.sea_states.states import SeaStates
from sim.scenario.record_conditions import record_conditions
from sim.scenario.sea_record import PEAK, SeaRecord, When, shown_date

# A sea state is taken to last three hours. Beyond a file's ends, an hour allows for records stamped at ten to the hour.
MAX_OFFSET_IN_GAP = 3 * HOUR
MAX_OFFSET_OUTSIDE = HOUR
# Sparser records each stand for half of their interval, up to half a day.
MAX_HALF_INTERVAL = 12 * HOUR
# A record that is further than this from the requested time gets a warning.
MAX_SILENT_OFFSET = HOUR / 2
# Heights that differ by less than this fraction are the same, except for a file's rounding.
SAME_HEIGHT = 0.005


class NoSuchRecordError(ValueError):
    """Its text is a phrase that follows the key."""

    def __init__(self, key: str, phrase: str) -> None:
        super().__init__(phrase)
        self.key = key


def chosen_record(states: SeaStates, path: Path, at: When | None, station: str | None) -> SeaRecord:
    heights = _heights_of_spectra(states)
    has_spectrum = heights > 0
    usable = np.flatnonzero(has_spectrum | ((states.significant_height > 0) & (states.peak_period > 0)))
    if not usable.size:
        raise NoSuchRecordError(
            "file", f"names {path}, which has no spectrum, nor a height with its peak period. Give another file."
        )
    heights = np.where(states.significant_height > 0, states.significant_height, heights)
    row, notes = _chosen_row(states, usable, heights, at, path.name)
    if isinstance(at, datetime) and states.printed_zone != "UTC":
        notes = [
            *notes,
            f"The forecast printed its dates in {states.printed_zone}, and at was read as "
            f"{at.astimezone(UTC):%Y-%m-%d %H:%M} UTC. If you copied a local time, add its offset, as in 07:00-08:00.",
        ]
    sea, losses = _spectrum(states, row, path.name) if has_spectrum[row] else (_height_and_period(states, row), [])
    direction = float(states.direction[row])
    return SeaRecord.model_validate(
        {
            "file": str(path),
            "at": at,
            "station": station,
            "time": date_at(round(states.time[row])) if states.dated else None,
            "site": states.site,
            "direction": direction if np.isfinite(direction) else None,
            "notes": (*states.notes, *notes, *losses),
            **sea,
            **record_conditions(states, row),
        }
    )


def _heights_of_spectra(states: SeaStates) -> FloatArray:
    """Hm0 of the bins that are there; 0 at a time with no spectrum."""
    if states.frequency is None or states.density is None or states.frequency.size < 2:
        return np.zeros(states.time.size)
    widths = states.widths * (states.frequency > 0)
    return np.asarray(4 * np.sqrt(np.where(_is_known(states.density), states.density, 0) @ widths))


def _is_known(density: FloatArray) -> np.ndarray:
    return np.asarray(np.isfinite(density) & (density >= 0))


def _chosen_row(
    states: SeaStates, usable: np.ndarray, heights: FloatArray, at: When | None, name: str
) -> tuple[int, list[str]]:
    highest = int(usable[np.argmax(heights[usable])])
    if isinstance(at, float):
        return _row_after_start(states, usable, at, name)
    if isinstance(at, datetime):
        if not states.dated:
            raise NoSuchRecordError("at", f"is a date, but {name} has times with no date. Remove it, or say peak.")
        return _nearest_row(states.time, usable, at, name, _coverage(states.time, heights, highest))
    if states.forecast_start is not None:
        note = f"The highest swell in {name} is at its last time, so the true peak may be later. Lengthen the forecast."
        return highest, [note] if highest == states.time.size - 1 else []
    if at != PEAK and states.time.size > 1:
        contents = _coverage(states.time, heights, highest)
        raise NoSuchRecordError("at", f"is missing, and {name} {contents}. Give a date, or say peak.")
    if heights[top := int(np.argmax(heights))] > heights[highest]:
        return highest, [
            f"The highest sea in {name}, {heights[top]:.3g} m at {_shown(states.time[top])}, has no spectrum or peak "
            f"period. The highest that has, {heights[highest]:.3g} m, is used."
        ]
    return highest, []


def _row_after_start(states: SeaStates, usable: np.ndarray, at: float, name: str) -> tuple[int, list[str]]:
    """The row of a forecast that is nearest to ``at`` seconds after its start."""
    if states.forecast_start is None:
        raise NoSuchRecordError(
            "at", "is not a date. Give a date, as in 2020-04-03 06:00, or say peak, for the highest sea."
        )
    time = states.time - states.forecast_start
    row = int(np.argmin(np.abs(time - at)))
    if not time[0] <= at <= time[-1] or row not in usable:
        first, last = time[usable[[0, -1]]] / HOUR
        raise NoSuchRecordError(
            "at",
            f"is {at / HOUR:g} h, when {name} has no swell. Its first swell is at {first:g} h, and its last at "
            f"{last:g} h. Give a time with swell, or say peak.",
        )
    note = f"{name} has no sea at {at / HOUR:g} h. The nearest time, {time[row] / HOUR:g} h, is used."
    return row, [note] if abs(time[row] - at) > MAX_SILENT_OFFSET else []


def _nearest_row(time: FloatArray, usable: np.ndarray, at: datetime, name: str, contents: str) -> tuple[int, list[str]]:
    requested = at.timestamp()
    offsets = np.abs(time - requested)
    row = int(usable[np.argmin(offsets[usable])])
    before = usable[time[usable] <= requested]
    after = usable[time[usable] >= requested]
    half_step = min(float(np.median(np.diff(time))) / 2, MAX_HALF_INTERVAL) if time.size > 1 else 0.0
    if before.size and after.size:
        if offsets[row] > max(half_step, MAX_OFFSET_IN_GAP):
            gap = f"from {_shown(time[before[-1]])} to {_shown(time[after[0]])}"
            raise NoSuchRecordError(
                "at", f"is {shown_date(at)}, in a gap of {name} {gap}. Give one of those times, or say peak."
            )
    elif offsets[row] > max(half_step, MAX_OFFSET_OUTSIDE):
        raise NoSuchRecordError(
            "at",
            f"is {shown_date(at)}, but {name} {contents}. Its nearest sea is at {_shown(time[row])}. "
            "Give a time that it covers, or say peak.",
        )
    if offsets[row] <= min(MAX_SILENT_OFFSET, offsets.min()):
        return row, []
    return row, [
        f"{name} has no sea at {shown_date(at)}. The nearest is used: that of {_shown(time[row])}, "
        f"{offsets[row] / HOUR:.2g} h {'later' if time[row] > requested else 'earlier'}."
    ]


def _coverage(time: FloatArray, heights: FloatArray, highest: int) -> str:
    if time.size == 1:
        return "has only one record"
    return (
        f"has {time.size:,} records from {_shown(time[0])} to {_shown(time[-1])}, with the highest sea, "
        f"Hm0 = {heights[highest]:.3g} m, at {_shown(time[highest])}"
    )


def _shown(posix_seconds: float) -> str:
    return shown_date(date_at(round(posix_seconds)))


def _height_and_period(states: SeaStates, row: int) -> dict[str, object]:
    return {"significant_height": float(states.significant_height[row]), "peak_period": float(states.peak_period[row])}


def _spectrum(states: SeaStates, row: int, name: str) -> tuple[dict[str, object], list[str]]:
    assert states.frequency is not None
    assert states.density is not None
    # A bin at f = 0 is a mean level, not a wave.
    moving = states.frequency > 0
    frequency = states.frequency[moving]
    widths = states.widths[moving]
    density = states.density[row, moving]
    known = _is_known(density)
    table = theory.Spectrum(frequency, np.where(known, density, 0), widths)
    notes = []
    if not known.all():
        bridged = theory.Spectrum(frequency, np.interp(frequency, frequency[known], density[known], 0, 0), widths)
        low, high = frequency[~known][[0, -1]]
        where = f"at {low:.3g} Hz" if low == high else f"between {low:.3g} and {high:.3g} Hz"
        estimate = f"; filled in from their neighbours, it would be {bridged.hm0:.3g} m"
        notes.append(
            f"The spectrum in {name} lacks {np.sum(~known)} of its {known.size} bins, {where}. Missing bins are left "
            f"empty, which gives Hm0 = {table.hm0:.3g} m{estimate if bridged.hm0 > table.hm0 else ''}."
        )
    if abs((stated := states.significant_height[row]) / table.hm0 - 1) > SAME_HEIGHT:
        notes.append(
            f"{name} gives Hm0 = {stated:.4g} m, but its bins sum to {table.hm0:.4g} m, which is used. "
            "Give significant_height to scale them."
        )
    return {
        "significant_height": table.hm0,
        "peak_period": table.peak_period,
        "frequencies": frequency.tolist(),
        "densities": table.density.tolist(),
        "bin_widths": widths.tolist(),
    }, notes
