"""Random small basins, of every source and type of waves. Run as a module, it prints the checks of a range of seeds."""

import sys

import numpy as np

import sim

BEARINGS = {"west": 270, "east": 90, "south": 180, "north": 0}


def random_basin(seed):
    """Waves of about 1 s and 1.5 m, in a basin of three to five wavelengths."""
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    def between(low, high):
        return round(float(rng.uniform(low, high)), 2)

    west, south = between(-3, 1), between(-3, 0)
    length, width = between(5, 7), between(3, 5)

    def inside():
        return [round(west + length * between(0.3, 0.8), 3), round(south + width * between(0.25, 0.75), 3)]

    source = pick("open", "open", "paddle", "paddle", "dippers")
    depth = between(0.25, 1)
    beds = [[[west + 1, depth], [west + length, depth * 0.6]], [[west, 0.25], [west + length - 0.3, -0.02]]]
    bed = pick(depth, depth, depth, depth, depth if source == "paddle" else "deep", *beds)
    is_profile = isinstance(bed, list)
    side = "west" if is_profile else pick("west", *BEARINGS)
    sides = {name: pick("open", "wall", 0.4) for name in BEARINGS} if rng.random() < 0.3 else {}
    scenario = {"kind": "basin", "water": {"depth": bed}, "wavemaker": {"ramp": pick(None, None, None, 1.2, 2, 0)}}
    sides[side] = "open"
    if source == "paddle":
        if rng.random() < 0.7:
            sides |= {name: "wall" for name in BEARINGS if (BEARINGS[name] - BEARINGS[side]) % 180}
        sides[side] = "paddle"
        scenario["wavemaker"] |= {
            "type": pick("piston", "flap"),
            "absorption": pick(0, 0, 0.6, 1),
            "segment_width": pick(None, 0.3),
        }
    if source == "dippers":
        places = [[west + between(0.5, 1.2), inside()[1]] for _ in range(pick(1, 1, 2))]
        scenario["dippers"] = [{"x": x, "y": y, "phase": between(0, 360)} for x, y in places]
    scenario["basin"] = {"x": [west, west + length], "y": [south, south + width], "sides": sides}

    def aimed():
        return {} if source == "dippers" else {"direction": (BEARINGS[side] + pick(0, between(-45, 45))) % 360}

    def component():
        size = pick("height", "stroke") if source == "paddle" else "height"
        return {"period": between(0.9, 1.3), size: 0.02, "phase": between(0, 360)} | aimed()

    kind = pick(*["regular"] * 5, "components", "sea", "regular" if source == "dippers" else "focused")
    x, y = inside()
    scenario["waves"] = {
        "regular": component(),
        "components": {"components": [component(), component()]},
        "sea": {"significant_height": 0.02, "peak_period": 2.2, "seed": seed} | aimed(),
        "focused": {"type": "focused", "crest": 0.01, "peak_period": 2, "gamma": 10, "focus_x": x, "focus_y": y}
        | aimed(),
    }[kind]
    x, y = inside()
    structures = [
        {"type": "cylinder", "x": x, "y": y, "radius": between(0.1, 0.6)},
        {"type": "wall", "points": [[x, south], [x, y]]},
        {"type": "wall", "points": [[x, y], [x + 0.7, y + 0.5], [x + 0.9, y - 0.6]], "reflection": pick(1, 0.5)},
        {"type": "polygon", "points": [[x, y], [x + 0.8, y], [x + 0.5, y + 0.6]], "reflection": pick(1, 0.3)},
        {"type": "shoal", "x": x, "y": y, "radius": [1.2, 0.9], "depth": pick(0.12, -0.03)},
    ]
    if rng.random() < 0.5:
        scenario["structures"] = [pick(*structures[: 4 if is_profile or bed == "deep" else 5])]
    if kind != "focused" and rng.random() < 0.55:
        scenario |= {"time": "steady", "order": pick(1, 1, 1, 3) if kind == "regular" else 1}
    elif rng.random() < 0.2:
        scenario["wavemaker"]["stop"] = between(4, 12)
    if rng.random() < 0.2:
        scenario["grid"] = "none"
    if "time" not in scenario and kind != "focused":
        scenario["time"] = {"duration": 20 if kind == "sea" else 14}
    return scenario


if __name__ == "__main__":
    for seed in range(int(sys.argv[1]), int(sys.argv[2])):
        try:
            checks = sim.simulate(random_basin(seed)).checks
        except sim.InputError as error:
            print(seed, "refused:", error)
            continue
        made = [check for check in checks if check.status != "skipped"]
        marks = {"pass": "", "fail": " FAILED"}
        print(seed, *(f"{each.name} {each.difference or 0:.2%}{marks[each.status]};" for each in made), flush=True)
