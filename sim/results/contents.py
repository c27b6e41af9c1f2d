"""Which parts a result has. Shared code asks this, and never what the scenario's kind is called."""

from typing import NamedTuple

import h5py
import numpy as np

from sim.models.quantities import LINEAR_PART
from sim.readers.stored_run import stored_scenario


class Contents(NamedTuple):
    """Which parts a result has."""

    grid: bool
    y_grid: bool
    eta: bool
    """The surface on the grid; a coarse one has only the envelope."""
    gauges: bool
    flow_at_gauges: bool
    particles: bool
    components: bool
    """Steady trains."""
    bed: bool
    shaped_bed: bool
    sites: bool
    site_records: bool
    sea_states: bool
    """On the globe."""
    map: bool
    steep: bool = False
    """Waves of second or third order, and their linear part."""
    paddle_limits: bool = False
    cyclones: bool = False
    """Tracks with a spectral sea."""


def contents_of(file: h5py.File) -> Contents:
    return Contents(
        grid="x" in file,
        y_grid="y" in file,
        eta="eta" in file,
        gauges="gauges" in file,
        flow_at_gauges="gauges/z" in file,
        particles="particles" in file,
        components="components" in file,
        bed="bed" in file,
        shaped_bed="bed" in file and bool(np.ptp(file["bed/depth"][...])),
        sites="sites" in file,
        site_records="sites/eta" in file,
        sea_states="sites/height" in file,
        map="height" in file,
        steep=any(path in file for path in LINEAR_PART.values()),
        paddle_limits=any(key.startswith("max_") for key in stored_scenario(file).get("wavemaker", ())),
        cyclones="cyclones" in file,
    )
