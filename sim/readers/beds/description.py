"""Describes a bed's file as it stands, without a basin."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sim.readers import registry
from sim.readers.beds import esri, names, netcdf, table
from sim.readers.beds.conventions import without_codes
from sim.readers.beds.gridded import as_raster
from sim.readers.beds.reading import read_survey
from sim.readers.beds.survey import KEY, BedOptions, Raster, Soundings
from sim.readers.format import FileHead


@dataclass(frozen=True)
class BedSummary:
    """The numbers are in the file's own units, since it may not state them."""

    path: str
    format: str
    name: str
    points: int
    shape: tuple[int, int] | None
    """The number of rows (y) and columns (x) of a grid. It is None for scattered points."""
    x: tuple[float, float]
    y: tuple[float, float]
    xy_units: tuple[str | None, str | None]
    values: tuple[float, float] | None
    """The least and the greatest value."""
    unit: str | None
    positive: str | None
    missing: int | None
    notes: tuple[str, ...]
    holds: str = registry.BEDS


def holds_bed(path: Path) -> bool:
    """Whether a file names itself as a bed. A bare matrix does not, and a file with a time is something else."""
    file_head = FileHead(path)
    if esri.FORMAT.recognises(file_head):
        return True
    rows = [list(file_head.variables)] if file_head.variables else table.possible_headings(file_head)
    return any(map(_names_bed, rows)) and not any(names.is_time(name) for row in rows for name in row)


def _names_bed(headings: list[str]) -> bool:
    axes = dict.fromkeys(filter(None, map(names.axis_of, headings)))
    return bool(names.horizontal_pair(axes, BedOptions())) and any(map(names.is_bed, headings))


def summarise_bed(path: Path) -> BedSummary:
    file_format, survey = read_survey(path, BedOptions())
    data = survey.data
    if isinstance(data, Soundings):
        data = as_raster(path, data) or data
    shape = (data.y.size, data.x.size) if isinstance(data, Raster) else None
    points = shape[0] * shape[1] if shape else data.x.size
    notes = list(survey.notes)
    value_range, missing = None, None
    if isinstance(data, Raster) and points > netcdf.MAX_VALUES:
        notes.append("The grid is too large to load whole. A run loads only the part under its basin.")
    else:
        values = without_codes(data.load(slice(None), slice(None)) if isinstance(data, Raster) else data.values)
        missing = int(np.isnan(values).sum())
        value_range = (float(np.nanmin(values)), float(np.nanmax(values))) if missing < points else None
    stated = {"positive": survey.positive, "unit": survey.unit, "xy_unit": any(survey.xy_units)}
    if unstated := [key for key, value in stated.items() if not value]:
        notes.append(f"Give these keys of {KEY}, as the file does not state them: {', '.join(unstated)}.")
    x, y = ((float(axis.min()), float(axis.max())) for axis in (data.x, data.y))
    return BedSummary(
        path=str(path),
        format=file_format,
        name=survey.name,
        points=points,
        shape=shape,
        x=x,
        y=y,
        xy_units=survey.xy_units,
        values=value_range,
        unit=survey.unit,
        positive=survey.positive,
        missing=missing,
        notes=tuple(notes),
    )
