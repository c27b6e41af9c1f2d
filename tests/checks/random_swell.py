"""Realistic scenarios of swell, drawn by a seeded generator: one to three storms, which may overlap."""

import numpy as np

from sim.readers.land import is_land
from sim.theory.sphere import course, destination

HOUR = 3600.0
# Open water in the North and South Pacific, the North Atlantic and the Indian Ocean.
STORM_BELTS = [(42, -170), (-48, -140), (46, -35), (-42, 85)]


def _log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _storm(rng, direction=None):
    heading = {} if direction is None else {"direction": direction}

    def component():
        return {"period": round(rng.uniform(8, 18), 1), "height": rng.uniform(0.5, 4)} | heading

    spectrum = {
        "significant_height": rng.uniform(3, 11),
        "peak_period": rng.uniform(9, 17),
        "shape": str(rng.choice(["jonswap", "jonswap", "pierson-moskowitz", "gaussian"])),
        "seed": int(rng.integers(10**6)),
    }
    seas = [
        {"waves": component()},
        {"waves": {"components": [component() for _ in range(rng.integers(2, 4))]}},
        {"waves": spectrum | heading},
        {"wind": {"speed": rng.uniform(16, 30), "fetch": rng.uniform(300e3, 1000e3)} | heading},
    ]
    timing = {"start": int(rng.integers(49)) * HOUR, "duration": int(rng.integers(3, 25)) * HOUR}
    return timing | seas[rng.integers(len(seas))]


def line(rng):
    distances = [_log_uniform(rng, 200e3, 4000e3) for _ in range(rng.integers(1, 4))]
    scenario = {
        "kind": "swell",
        "water": {"depth": "deep" if rng.random() < 0.7 else _log_uniform(rng, 50, 4000)},
        "storms": [_storm(rng) for _ in range(rng.integers(1, 4))],
        "sites": [{"distance": distance} for distance in distances],
        "grid": {"points": 100} if rng.random() < 0.7 else "none",
    }
    # The flow at a gauge takes minutes to simulate over a whole ocean's run.
    if rng.random() < 0.5 and max(distances) < 600e3:
        x = min(distances)
        scenario |= {"gauges": [{"x": x, "z": -rng.uniform(3, 20)}], "particles": {"positions": [[x, -2]]}}
    return scenario


def _at_sea(rng, origin, nearest, farthest, bearing, spread):
    while True:
        direction = bearing + rng.uniform(-spread, spread)
        distance = _log_uniform(rng, nearest, farthest)
        latitude, longitude, _ = map(float, destination(*origin, direction, distance))
        if not is_land(latitude, longitude):
            return latitude, longitude


def globe(rng):
    belt = STORM_BELTS[rng.integers(len(STORM_BELTS))]
    bearing = rng.uniform(0, 360)
    places = [_at_sea(rng, belt, 100e3, 1500e3, 0, 180) for _ in range(rng.integers(1, 4))]
    sites = [_at_sea(rng, places[0], 300e3, 7000e3, bearing, 40) for _ in range(rng.integers(1, 4))]

    def storm(place):
        aimed = (float(course(*place, *sites[0])[1]) + 180 + rng.uniform(-40, 40)) % 360
        return _storm(rng, aimed) | {"latitude": place[0], "longitude": place[1], "radius": rng.uniform(100e3, 400e3)}

    def site(place):
        depth = {"depth": rng.uniform(15, 100)} if rng.random() < 0.3 else {}
        return {"latitude": place[0], "longitude": place[1]} | depth

    loss = {"dissipation_length": rng.uniform(3000e3, 20000e3)} if rng.random() < 0.3 else {}
    return {
        "kind": "swell",
        "storms": [storm(place) for place in places],
        "sites": [site(place) for place in sites],
        "ocean": {"map": {"spacing": 2}} | loss,
        "grid": {} if rng.random() < 0.5 else "none",
    }


def _track(rng, place, path):
    """From a standstill to 22 m/s and from a depression to 150 kn, with radii or without. It may run ashore."""
    bearing = rng.uniform(0, 360)
    speed = rng.choice([0, 3, 6, 12, 22])
    knots = rng.uniform(25, 140)
    start = np.datetime64("2026-01-01") + np.timedelta64(rng.integers(24 * 60), "m")
    step = rng.choice([1, 3, 6, 12])
    sizes = rng.uniform(100, 500, 4) * rng.integers(2)  # Half of the tracks have no wind radii.
    rows = []
    for fix in range(rng.integers(2, 7)):
        radii = ",".join(f"{size:.0f}" if size and knots > 34 else "" for size in sizes)
        rows.append(f"{start + np.timedelta64(fix * step, 'h')},{place[0]:.2f},{place[1]:.2f},{knots:.0f},{radii}")
        *place, back = map(float, destination(*place, bearing, speed * step * HOUR))
        bearing = back + 180 + rng.normal(0, 20)
        knots = np.clip(knots + rng.normal(0, 10), 20, 150)
    radii = ",".join(f"r34_{quadrant} [km]" for quadrant in ("ne", "se", "sw", "nw"))
    path.write_text("\n".join([f"time,lat,lon,wind [kn],{radii}", *rows]), encoding="utf-8")
    return {"track": path}


def track(rng, folder):
    """One or two tracks, sometimes with a stationary storm, and sites from under the eye to across the ocean."""
    belts = [*STORM_BELTS, (25, -72), (20, 128), (-17, 178), (25, -90), (66, 0)]
    place = _at_sea(rng, belts[rng.integers(len(belts))], 50e3, 600e3, 0, 180)
    storms = [_track(rng, _at_sea(rng, place, 1e3, 900e3 * n + 2e3, 0, 180), folder / f"{n}.csv") for n in range(2)]
    standing = _storm(rng, rng.uniform(0, 360)) | {"latitude": place[0], "longitude": place[1], "start": "2026-01-02"}
    storms = [storms[:1], storms[:1], storms, [storms[0], standing]][rng.integers(4)]
    extras = [{}, {}, {"depth": rng.uniform(15, 100)}, {"background": 1.5}]
    sites = [_at_sea(rng, place, 100e3, 7000e3, 0, 180) for _ in range(3)]
    times = [{}, {}, {"duration": "2 d"}, {"start": "20 h", "duration": "5 d", "step": "6 h"}]
    loss = {"dissipation_length": rng.uniform(3000e3, 20000e3)} if rng.random() < 0.2 else {}
    return {
        "kind": "swell",
        "storms": storms,
        "sites": [{"latitude": north, "longitude": east} | extras[rng.integers(4)] for north, east in sites],
        "time": times[rng.integers(4)],
        "ocean": {"map": {"spacing": 2}, "records": bool(rng.random() < 0.4)} | loss,
        "output": {"precision": str(rng.choice(["single", "double"]))},
    }
