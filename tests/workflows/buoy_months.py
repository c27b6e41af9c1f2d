"""Simulated buoy records of overlapping swells and a changing wind sea, with the true storms for comparison."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
from scipy import signal

import sim
from sim.theory.spectra import jonswap
from sim.theory.sphere import course, destination
from sim.theory.wind_sea import fetch_limited_sea
from tests.synthetic_seas import COARSE_BINS, HOUR, as_measured, wandering

START = datetime(2021, 1, 1, tzinfo=UTC)
BUOY = {"latitude": 0, "longitude": -140}
DAYS_PER_STORM = 3.5
# Swell is already travelling when the record begins.
LEAD_DAYS = 10
RUN_HOURS = 30 * 24
BIN_EDGES = np.append(COARSE_BINS - 0.005, COARSE_BINS[-1] + 0.005)
# The scatter of a bin's hourly mean direction, in degrees, where a single sea fills the bin.
DIRECTION_SCATTER = 10.0


@dataclass(frozen=True)
class Storm:
    distance: float
    birth: float
    """In seconds from the record's start. It and the distance are means over the energy that reaches the buoy."""
    bearing: float
    evolves: bool
    density: np.ndarray
    """Shaped (hour, bin)."""


@dataclass(frozen=True)
class Months:
    storms: list[Storm]
    wind_sea: np.ndarray
    density: np.ndarray
    direction: np.ndarray
    """``density`` and ``direction`` are as the buoy reports them, with sampling noise."""

    def write(self, folder):
        """Writes NDBC files of spectra and of directions, and returns their paths."""
        header = "YYYY MM DD hh " + " ".join(f"{each:.3f}" for each in COARSE_BINS)
        for name, values, style in (("w.txt", self.density, ".2f"), ("d.txt", self.direction, ".0f")):
            rows = (
                f"{START + timedelta(hours=hour):%Y %m %d %H} " + " ".join(f"{each:{style}}" for each in row)
                for hour, row in enumerate(values)
                if np.isfinite(row).all()
            )
            (folder / name).write_text("\n".join([header, *rows]) + "\n")
        return folder / "w.txt", folder / "d.txt"


def months(seed, days=60, *, with_storms=True):
    rng = np.random.default_rng(seed)
    hours = 24 * days
    starts = np.sort(rng.integers(-24 * LEAD_DAYS, hours, round((days + LEAD_DAYS) / DAYS_PER_STORM)))
    storms = [_storm(rng, start, hours) for start in starts if with_storms]
    local, flow = _wind_sea(rng, hours)
    total = local + sum(storm.density for storm in storms)
    flow += sum(storm.density * np.exp(1j * np.radians(storm.bearing)) for storm in storms)
    # Opposing seas give a short mean vector, whose direction has more scatter.
    flow += np.radians(DIRECTION_SCATTER) * total * (rng.normal(size=(*total.shape, 2)) @ [1, 1j])
    density = as_measured(rng, total)
    density[rng.random(hours) < 0.03] = np.nan
    return Months(storms, local, density, np.angle(flow, deg=True) % 360)


def _storm(rng, start, hours):
    """A random storm. Half are stationary. The others grow, peak and decay in three stages, at up to 12 m/s."""
    distance = rng.uniform(2e6, 12e6)
    bearing = rng.uniform(170, 350)
    period = rng.uniform(12, 18)
    duration = HOUR * rng.uniform(6, 36)
    radius = rng.uniform(150e3, 500e3)
    evolves = rng.random() < 0.5
    *centre, to_buoy = destination(*BUOY.values(), bearing, distance)
    heading = to_buoy + rng.uniform(-40, 40)
    speed = rng.uniform(0, 12)
    steepness = rng.uniform(0.03, 0.045)
    gamma = rng.uniform(1, 4)
    periods = period * np.array([rng.uniform(0.75, 1), 1, rng.uniform(0.75, 1)] if evolves else [1])
    stage = duration / periods.size
    middles = stage * (np.arange(periods.size) + 0.5)
    latitudes, longitudes, backs = destination(*centre, heading, speed * (middles - duration / 2))
    stages = [
        {
            "latitude": float(latitude),
            "longitude": float(longitude),
            "radius": radius,
            "start": float(middle - stage / 2),
            "duration": stage,
            "waves": {
                "significant_height": float(steepness * peak**2),
                "peak_period": float(peak),
                "gamma": gamma,
                "direction": float(back if evolves else heading + 180) % 360,
                "seed": 0,
            },
        }
        for latitude, longitude, back, middle, peak in zip(latitudes, longitudes, backs, middles, periods, strict=True)
    ]
    keys = {"grid": "none", "ocean": {"land": False, "records": False}}
    clock = {"duration": RUN_HOURS * HOUR, "step": HOUR}
    result = sim.simulate({"kind": "swell", "storms": stages, "sites": [BUOY], "time": clock, **keys})

    density = np.zeros((hours, COARSE_BINS.size))
    hour = start + np.arange(result.time.size)
    inside = (hour >= 0) & (hour < hours)
    density[hour[inside]] = _in_buoy_bins(result["frequency"], result["sites/spectrum"][:, 0])[inside]
    weights = np.sum(result["sites/storm_height"][:, 0] ** 2, axis=0)
    distances = course(latitudes, longitudes, *BUOY.values())[0]
    birth = HOUR * start + np.average(middles, weights=weights)
    return Storm(np.average(distances, weights=weights), birth, bearing, evolves, density)


def _in_buoy_bins(frequency, density):
    half = np.gradient(frequency) / 2
    shared = np.minimum(BIN_EDGES[1:, None], frequency + half) - np.maximum(BIN_EDGES[:-1, None], frequency - half)
    return density @ np.maximum(shared, 0).T / np.diff(BIN_EDGES)


def _wind_sea(rng, hours):
    """The wind sea's density, and that density times its unit direction vector. The sea lags behind a veering wind."""

    def lagged(values, lag):
        return signal.lfilter([1 / lag], [1, 1 / lag - 1], values, axis=0)

    spin_up = 100
    count = hours + spin_up
    speed = lagged(rng.uniform(6, 10) * np.exp(0.35 * wandering(rng, count, 36)), 6)
    seas = zip(*fetch_limited_sea(speed, 400e3 * np.exp(0.6 * wandering(rng, count, 48))), strict=True)
    within = COARSE_BINS[:, None] + np.linspace(-0.004, 0.004, 5)
    density = np.array([jonswap(within, height, period, 2.0).mean(axis=1) for height, period in seas])
    flow = density * np.exp(1j * np.radians(rng.uniform(0, 360) + 60 * wandering(rng, count, 48)))[:, None]
    return tuple((0.7 * each + 0.3 * lagged(each, 12))[spin_up:] for each in (density, flow))
