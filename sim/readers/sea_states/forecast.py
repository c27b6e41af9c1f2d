"""The swell at one site of a forecast's result, as sea states."""

import math
from datetime import datetime
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from sim.errors import InputError
from sim.readers.sea_states.sites import Sites
from sim.readers.sea_states.states import SeaStates
from sim.readers.stored_run import opened_run, stored_scenario


def read_forecast(path: Path, site: str | None) -> SeaStates:
    """The spectra at the site's depth. The heights are those of the swell alone, without the site's background."""
    with opened_run(path) as (file, _):
        if "sites/spectrum" not in file:
            raise InputError(
                f"{path} is a result with no spectra. Give the result of a forecast: kind: swell, with sites that "
                "have a latitude and a longitude."
            )
        try:
            sites = Sites(path, list(file["sites/name"].asstr()), file["sites/latitude"][:], file["sites/longitude"][:])
            column = sites.choose(site)
            states = sites.label(_states_at(file, column), column, site)
        except (OSError, KeyError, IndexError):
            raise InputError(f"{path} is damaged. Copy it again, or run its scenario again.") from None
    assert states.density is not None
    if not (states.density > 0).any():
        raise InputError(
            f"{path}: no swell reaches {states.site} during the forecast. Choose another site or forecast."
        )
    return states


def _states_at(file: h5py.File, column: int) -> SeaStates:
    def stored(name: str) -> Any:
        return np.asarray(file[f"sites/{name}"][:, column], dtype=float)

    scenario = stored_scenario(file)
    site = scenario["sites"][column]
    depth = site.get("depth") or scenario["water"]["depth"]
    background = site.get("background", 0.0)
    # Older results store no dates, but every result has the starts of its storms.
    starts = [storm.get("start") for storm in scenario["storms"]]
    dates = [datetime.fromisoformat(start).timestamp() for start in starts if isinstance(start, str)]
    start = min(dates, default=0.0)
    return SeaStates(
        time=start + file["time"][:],
        significant_height=np.linalg.norm(stored("storm_height"), axis=1),
        peak_period=stored("period"),
        direction=stored("direction"),
        frequency=file["frequency"][:],
        density=stored("spectrum"),
        mean_direction=stored("spectrum_direction"),
        bin_spread=stored("spectrum_spread") if "sites/spectrum_spread" in file else None,
        depth=math.inf if depth == "deep" else depth,
        dated=bool(dates),
        forecast_start=start,
        background=background,
        printed_zone=scenario["time"].get("zone", "UTC"),
    )
