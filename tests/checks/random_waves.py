"""Flumes and groups as people would set them up, drawn at random."""

import numpy as np

TYPES = ("regular", "components", "spectrum", "focused", "record")


def flume(rng, folder, waves=None):
    length = rng.uniform(10, 100)
    depth = float(np.clip(length / rng.uniform(15, 40), 0.3, 5))
    period = np.sqrt(depth) * rng.uniform(1.1, 3.2)
    height = 0.03 * depth
    waves = waves or rng.choice(TYPES)
    tank = {"length": length, "width": depth, "damping": rng.random() < 0.15}
    bed = depth
    end = rng.random()  # Chooses a weak reflection, a beach or a wall.
    if end < 0.55:
        tank["reflection"] = rng.uniform(0.03, 0.2)
    elif end < 0.8:
        run = min(rng.uniform(5, 15) * depth, 0.5 * length)
        bed = [[length - run, depth], [length, depth * max(rng.uniform(-0.1, 0.2), 0)]]
    else:
        tank["reflection"] = 1
    wavemaker = {"type": str(rng.choice(["piston", "flap"]))}
    if waves != "record":
        wavemaker["ramp"] = rng.uniform(1, 4) * period
    if waves == "regular" and rng.random() < 0.2:
        wavemaker["stop"] = rng.uniform(10, 30) * period
    return {
        "kind": "tank",
        "water": {"depth": bed},
        "tank": tank,
        "wavemaker": wavemaker,
        "waves": _tank_waves(rng, folder, waves, period, height, length),
        "gauges": [{"x": x, "z": -0.3 * depth} for x in length * np.sort(rng.uniform(0.1, 0.5, 2))]
        + [{"x": 0.7 * length}],
    }


def _tank_waves(rng, folder, waves, period, height, length):
    if waves == "regular":
        return {"period": period, "height": height, "phase": rng.uniform(0, 360)}
    if waves == "components":
        return {
            "components": [{"period": period * share, "height": height / 2} for share in (1, rng.uniform(1.08, 1.3))]
        }
    if waves == "spectrum":
        return {"significant_height": height, "peak_period": period, "seed": int(rng.integers(1000))}
    if waves == "focused":
        return {"crest": height, "peak_period": period, "focus_x": rng.uniform(0.25, 0.5) * length}
    time = np.arange(0, 40 * period, period / 30)
    tones = 2 * np.pi / period * rng.uniform(0.7, 1.4, (8, 1))
    values = (
        height / 5 * np.cos(tones * time + rng.uniform(0, 6.3, (8, 1))).sum(axis=0) * np.sin(np.pi * time / time[-1])
    )
    path = folder / f"record{rng.integers(10**9)}.csv"
    np.savetxt(path, np.c_[time, values], delimiter=",", header="time,eta")
    return {"file": str(path), "of": str(rng.choice(["paddle", "elevation"]))}


def group(rng):
    depth = 10 ** rng.uniform(0.5, 3)
    period = rng.uniform(5, 12)
    wavelength = min(1.56 * period**2, period * np.sqrt(9.81 * depth))
    components = [
        {"period": rng.uniform(5, 12), "height": 0.2, "direction": int(direction)}
        for direction in rng.choice([270, 270, 90], 3)
    ]
    envelope = str(rng.choice(["gaussian", "box"]))
    waves = [
        {"components": components[: rng.integers(1, 4)]},
        {
            "type": "packet",
            "envelope": envelope,
            "period": period,
            "height": 0.3,
            "length": rng.uniform(2, 10) * wavelength,
        },
        {"significant_height": 0.5, "peak_period": period, "seed": int(rng.integers(1000))},
        {"type": "hump", "height": 0.1, "width": rng.uniform(0.5, 30)},
    ][rng.integers(4)]
    water = {"depth": depth, "current": rng.choice([0, 0, rng.uniform(-0.5, 1)])}
    return {"kind": "group", "water": water, "waves": waves, "gauges": [{"x": 3, "z": -1}, {"x": 20}]}


def _liquid(rng, depth):
    return {"depth": depth, "surface_tension": rng.choice([0.073, rng.uniform(0.02, 0.07)]), "density": 1000}


def ripple_tank(rng, folder):
    depth = 10 ** rng.uniform(-2.5, -1.2)
    period = 1 / 10 ** rng.uniform(0.5, 1.6)
    length = rng.uniform(0.15, 0.5)
    waves = rng.choice(TYPES)
    wavemaker = {"type": str(rng.choice(["piston", "flap"]))}
    if waves != "record":
        wavemaker["ramp"] = rng.uniform(1, 4) * period
    if rng.random() < 0.2:
        wavemaker["absorption"] = rng.uniform(0.5, 1)
    return {
        "kind": "tank",
        "water": _liquid(rng, depth),
        "tank": {"length": length, "reflection": rng.choice([0, rng.uniform(0.05, 0.5), 1])},
        "wavemaker": wavemaker,
        "waves": _tank_waves(rng, folder, waves, period, 5e-5, length),
        "gauges": [{"x": length * rng.uniform(0.1, 0.5), "z": -0.001}, {"x": 0.7 * length}],
    }


def ripples(rng):
    size = 10 ** rng.uniform(-2.5, -1.2)
    period = 1 / 10 ** rng.uniform(0.5, 1.8)
    waves = [
        {"components": [{"period": period * share, "height": 2e-5} for share in (1, rng.uniform(1.05, 1.3))]},
        {"type": "packet", "wavelength": size, "height": 5e-5, "length": rng.uniform(2, 8) * size},
        {"significant_height": 5e-5, "peak_period": period, "seed": int(rng.integers(1000))},
        {"type": "hump", "height": 5e-5, "width": size},
    ][rng.integers(4)]
    scenario = {"kind": "group", "water": _liquid(rng, 10 ** rng.uniform(-2.5, 0)), "waves": waves}
    if rng.random() < 0.25 and "seed" not in waves:
        return scenario | {"grid": {"y": "auto"}, "time": {"duration": 25 * size}}
    return scenario | {"gauges": [{"x": 3 * size, "z": -0.001}, {"x": 10 * size}]}


def hump_in_tank(rng):
    """From a tsunami to a splash in a flume, over a flat bed, a shelf, a bar or a trench."""
    depth = 10 ** rng.uniform(-0.5, 3.6)
    width = depth * 10 ** rng.uniform(0, 1.8)
    length = width * rng.uniform(6, 25)
    toe, top, back = length * np.sort(rng.uniform(0.2, 0.95, 3))
    max_change = min(top - toe, back - top) / 3.1
    other = depth + np.clip(depth * (10 ** rng.uniform(-1.3, 0.2) - 1), -max_change, max_change)
    bed = [depth, [[toe, depth], [back, other]], [[toe, depth], [top, other], [back, depth]]][rng.choice([0, 1, 1, 2])]
    return {
        "kind": "tank",
        "water": {"depth": bed},
        "tank": {"length": length, "reflection": rng.choice([0, 0, rng.uniform(0.05, 0.8), 1])},
        "waves": {
            "type": "hump",
            "height": 1e-4 * depth,
            "width": width,
            "x": rng.choice([0, rng.uniform(2 * width, length / 2)]),
        },
        "gauges": [{"x": length * rng.uniform(0.1, 0.9), "z": -0.02 * depth}, {"x": 0.97 * length}],
    }
