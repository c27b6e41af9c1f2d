"""Sea states as an xarray Dataset, under wavespectra's names and units."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import numpy as np

from sim.readers.sea_states.reading import read_states

if TYPE_CHECKING:
    import xarray

# The units and the CF standard name of each variable.
_FROM = "sea_surface_wave_from_direction"
_HS = "m", "sea_surface_wave_significant_height"
_TP = "s", "sea_surface_wave_period_at_variance_spectral_density_maximum"
_DIRECTION = "degree", f"{_FROM}_at_variance_spectral_density_maximum"
_DENSITY = "m2 s", "sea_surface_wave_variance_spectral_density"
_DIRECTIONAL_DENSITY = "m2 s degree-1", "sea_surface_wave_directional_variance_spectral_density"


def read_sea_states(
    path: str | os.PathLike[str], *, site: str | int | None = None, time_zone: str | None = None
) -> xarray.Dataset:
    r"""Reads the sea states at one site from the file of a buoy or a wave model, or from a plain table.

    Args:
        path: The file. Its format is recognised from its content.
        site: For a file of several: a name, a number from 1, or a position such as ``"36N 216E"``.
        time_zone: The zone of times that state none, such as ``Europe/Oslo`` or ``UTC+10``. Default: UTC.

    Returns:
        A Dataset on ``time`` (UTC, oldest first) of ``hs`` (m), ``tp`` (s) and ``direction`` (the bearing that the
        waves of the peak come from). A file with spectra adds ``efth(time, freq)`` in m²/Hz or
        ``efth(time, freq, dir)`` in m²/Hz/degree, and ``mean_direction(time, freq)`` if it has directions. ``lat``,
        ``lon``, ``depth`` and ``bin_width(freq)`` are there if the file gives them. The attributes are ``format``,
        ``site`` and ``notes``, with a line for each thing that was assumed or corrected.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("sea.csv").write_text("time,Hs [cm],Tp\n2024-01-05 06:00,250,12\n2024-01-05 03:00,200,14")
        >>> sea = sim.read_sea_states("sea.csv")
        >>> sea.hs.values.tolist(), sea.tp.values.tolist()
        ([2.0, 2.5], [14.0, 12.0])
    """
    import xarray

    states = read_states(os.fspath(path), None if site is None else str(site), time_zone)
    variables = {
        "hs": _variable("time", states.significant_height, *_HS),
        "tp": _variable("time", states.peak_period, *_TP),
        "direction": _variable("time", states.direction, *_DIRECTION),
        "efth": _variable("time freq dir", states.directional_density, *_DIRECTIONAL_DENSITY)
        or _variable("time freq", states.density, *_DENSITY),
        "mean_direction": _variable("time freq", states.mean_direction, "degree", _FROM),
        "bin_width": _variable("freq", states.bin_width, "Hz", ""),
        "depth": _variable("", states.depth, "m", "sea_floor_depth_below_sea_surface"),
    }
    coordinates = {
        "time": (("time",), np.round(states.time * 1000).astype("datetime64[ms]").astype("datetime64[ns]"), {}),
        "freq": _variable("freq", states.frequency, "Hz", "sea_surface_wave_frequency"),
        "dir": _variable("dir", states.bearings, "degree", _FROM),
        "lat": _variable("", states.latitude, "degrees_north", "latitude"),
        "lon": _variable("", states.longitude, "degrees_east", "longitude"),
    }
    return xarray.Dataset(
        {name: each for name, each in variables.items() if each},
        {name: each for name, each in coordinates.items() if each},
        {"format": states.format, "site": states.site, "notes": "\n".join(states.notes)},
    )


def _variable(dimensions: str, values: Any, units: str, standard_name: str) -> tuple[Any, ...] | None:
    attributes = {"units": units} | ({"standard_name": standard_name} if standard_name else {})
    return None if values is None else (dimensions.split(), values, attributes)
