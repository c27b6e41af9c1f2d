"""Flumes and groups of second and third order, drawn from the ranges in which such tests are run."""

import math

from tests.textbook import G

TYPES = ("regular", "components", "spectrum", "focused", "packet")


def draw(rng, order, waves=None):
    waves = waves or str(rng.choice(TYPES))
    is_tank = waves == "focused" or (waves != "packet" and rng.random() < 0.7)
    depth = round(rng.uniform(0.4, 3) if is_tank else rng.uniform(5, 60), 2)
    kh = math.exp(rng.uniform(math.log(0.6 if order == 2 else 1.5), math.log(10)))
    k = kh / depth
    period = 2 * math.pi / math.sqrt(G * k * math.tanh(kh))
    wavelength = 2 * math.pi / k
    height = 2 / k * min(rng.uniform(0.02, 0.18), 0.3 * kh**3)
    tank_length = max(rng.uniform(4, 12) * wavelength, 6 * depth)
    components = [
        {"period": period, "height": 0.6 * height},
        {"period": period * rng.uniform(0.7, 0.95), "height": 0.3 * height},
    ]
    keys = {
        "regular": {"period": period, "height": height},
        "components": {"components": components},
        "spectrum": {"peak_period": period, "significant_height": 0.8 * height, "seed": int(rng.integers(1000))},
        "focused": {"peak_period": period, "crest": height / 2, "focus_x": tank_length / 2},
        "packet": {"period": period, "height": height, "length": rng.uniform(2, 6) * wavelength},
    }[waves]
    scenario = {"kind": "group", "order": order, "water": {"depth": depth}, "waves": {"type": waves, **keys}}
    if waves == "spectrum":
        scenario["time"] = {"duration": 70 * period}
    if rng.random() < 0.6:
        scenario |= {"grid": "none", "gauges": [{"x": x * tank_length} for x in rng.uniform(0.15, 0.9, 3).tolist()]}
    if not is_tank:
        return scenario
    wavemaker = {"type": "flap", "hinge_depth": depth * rng.uniform(0.6, 1.2)} if rng.random() < 0.5 else {}
    if rng.random() < 0.3:
        wavemaker["correction"] = "second-order"
    if waves != "focused" and rng.random() < 0.2:
        wavemaker["stop"] = 40 * period
    tank = {"reflection": float(rng.choice([0, 0, 0.05, 0.5]))}
    if rng.random() < 0.25:
        tank |= {"width": depth, "damping": True}
    return scenario | {"kind": "tank", "tank": {"length": tank_length, **tank}, "wavemaker": wavemaker}
