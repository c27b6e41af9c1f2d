"""Scenarios at extreme scales, and the overrides that shorten the larger examples."""

from tests.plots.layout import GLOBE, PLANE

LONG = "the gauge beside the second window from the door"
TANK = {"kind": "tank", "water": {"depth": "50 m"}, "tank": {"length": "200 km", "reflection": 1}}
TIDE = TANK | {"waves": {"type": "regular", "period": "12.42 h", "height": "1 m"}}
BENCH = TANK | {
    "water": {"depth": "1 cm"},
    "tank": {"length": "4 cm"},
    "waves": {"type": "regular", "frequency": "15 Hz", "height": "0.2 mm"},
    "time": {"duration": "0.9 s"},
}
HUMP = {"kind": "group", "water": {"depth": 4000}, "waves": {"type": "hump", "height": 1, "width": "100 km"}}
CROWDED = BENCH | {
    "units": "us",
    "gauges": [{"name": f"{n} {LONG}", "x": f"{10 + n} mm"} for n in range(7)],
    "animation": {"title": 3 * LONG, "caption": 9 * f"{LONG} ", "size": "768x324"},
}
OWN = {"tide": TIDE, "bench": BENCH, "hump": HUMP, "crowded": CROWDED}
CHANGES = {"crossing-trains": PLANE, "swell-pacific": GLOBE}
