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
    """The surface elevation on the grid. A coarse grid has only the envelope."""
    gauges: bool
    flow_at_gauges: bool
    particles: bool
    components: bool
    """Steady wave components, each with a period, a wavenumber, an amplitude and a phase."""
    bed: bool
    shaped_bed: bool
    """A bed whose depth varies."""
    sites: bool
    site_records: bool
    """The surface elevation against time at each site."""
    sea_states: bool
    """Hs, Tp, direction and spectra at sites on the globe."""
    map: bool
    """Hs on a grid of latitude and longitude."""
    steep: bool = False
    """Waves of second or third order, and their linear part."""
    paddle_limits: bool = False
    """A limit on the paddle's stroke, velocity or acceleration."""
    cyclones: bool = False
    """Storm tracks with a spectral sea."""
    wavemaker: bool = False
    """The scenario has a ``wavemaker`` section."""
    tank: bool = False
    """The scenario has a ``tank`` section: a flume of finite length, with a far end."""
    open_water: bool = False
    """The waves are already present in unbounded water: neither a wavemaker nor a storm generates them."""
    winds: bool = False
    """Gridded winds from a wind file."""
    storms: bool = False
    """Storms generate the waves, so there is no single main wave."""
    height_map: bool = False
    """The depth and the steady wave height on a grid of x and y."""
    segments: bool = False
    """The motion of each segment of a paddle."""
    basin: bool = False
    """The scenario has a ``basin`` section: a rectangle of water, with sides and perhaps structures."""
    front_times: bool = False
    """The time at which the energy front is due, on a grid of x and y."""


def contents_of(file: h5py.File) -> Contents:
    sections = stored_scenario(file)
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
        paddle_limits=any(key.startswith("max_") for key in sections.get("wavemaker", ())),
        cyclones="cyclones" in file,
        winds="winds" in file,
        wavemaker="wavemaker" in sections,
        tank="tank" in sections,
        open_water="waves" in sections and "wavemaker" not in sections and "basin" not in sections,
        storms="storms" in sections,
        height_map="basin" in file,
        segments="segments" in file,
        basin="basin" in sections,
        front_times="basin/front_time" in file,
    )
