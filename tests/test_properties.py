"""What must hold of any scenario, and of any input."""

import contextlib
import copy
import re

import numpy as np
import pytest

import sim
from sim.engine.summation import stepper
from sim.examples import example_files
from sim.readers.sea_states.ndbc import read_directions, read_spectra, read_wave_history
from sim.readers.tracks.track import read_track

MUTATIONS = 300
SIZES = ("height", "significant_height", "crest")
LENGTHS = (*SIZES, "depth", "length", "x", "focus_x", "width", "distance", "stop")
TIMES = ("period", "peak_period", "duration", "step", "ramp", "record_step")
TANK = {"kind": "tank", "water": {"depth": [[4, 1], [6, 0.6]]}, "tank": {"length": 9, "reflection": 0.4}}
SHORT = {"time": {"duration": 32, "step": 0.1}, "grid": {"points": 61}, "gauges": [{"x": 3}]}
OPEN = {"kind": "group", "water": {"depth": 3}, "time": {"duration": 8, "step": 0.05}, "gauges": [{"x": 1}]}
SEA = {"significant_height": 0.05, "peak_period": 1.9, "seed": 4}
SCENARIOS = {
    "regular": TANK | SHORT | {"waves": {"period": 1.7, "height": 0.03}},
    "sea": TANK | SHORT | {"waves": SEA, "water": {"depth": 1}},
    "focus": TANK | SHORT | {"waves": {"peak_period": 2.1, "crest": 0.02, "focus_x": 3, "focus_time": 20}},
    "packet": OPEN | {"waves": {"type": "packet", "period": 1.3, "height": 0.03, "length": 8}},
    "plane": OPEN | {"waves": SEA, "grid": {"stop": 4, "points": 21, "y": {"stop": 3, "points": 21}}},
    "swell": {
        "kind": "swell",
        "storms": [{"duration": 3600, "waves": {"period": 12, "height": 1}}],
        "sites": [{"distance": 30e3}],
        "time": {"duration": 9000, "step": 100, "record_step": 1},
    },
}


def scaled(data, factors, key=None):
    if isinstance(data, dict):
        return {name: scaled(value, factors, name) for name, value in data.items()}
    if isinstance(data, list):
        return [scaled(value, factors, key) for value in data]
    return data * factors[key] if key in factors else data


def record(result):
    return result["sites/eta" if result.kind == "swell" else "gauges/eta"]


@pytest.mark.slow
@pytest.mark.parametrize("name", SCENARIOS)
def test_linearity_froude_scaling_and_block_size(simulate, monkeypatch, name):
    first = simulate(SCENARIOS[name])
    eta, exact = record(first), 1e-6 * np.abs(record(first)).max()
    assert np.isfinite(eta).all()
    assert exact > 0
    assert record(simulate(scaled(SCENARIOS[name], dict.fromkeys(SIZES, 3)))) == pytest.approx(3 * eta, abs=exact)
    larger = scaled(SCENARIOS[name], dict.fromkeys(LENGTHS, 16) | dict.fromkeys((*TIMES, "focus_time"), 4))
    assert record(simulate(larger)) == pytest.approx(16 * eta, abs=16 * exact)

    monkeypatch.setattr(stepper, "BLOCK_VALUES", 4000)
    pieced, field = simulate(SCENARIOS[name]), "eta" if "eta" in first else "envelope"
    assert record(pieced) == pytest.approx(eta, abs=exact)
    assert np.abs(pieced[field] - first[field]).max() < exact


ODD_TEXT = [
    "",
    "\n",
    ",",
    ";",
    ":",
    "-",
    " ",
    "\t",
    "#",
    '"',
    "[",
    "}",
    "&a",
    "*a",
    "nan",
    "1e999",
    "-0",
    "é",
    "\0",
    "9" * 30,
    "MM",
]


def mutated(text, rng):
    pieces = re.findall(r"[\w.]+|.", text, re.DOTALL)
    for _ in range(rng.integers(1, 4)):
        at = rng.integers(len(pieces))
        pieces[at] = rng.choice([rng.choice(ODD_TEXT), pieces[rng.integers(len(pieces))], pieces[at] * 2])
    return "".join(pieces)[: None if rng.random() < 0.9 else rng.integers(len(text))]


SPECTRA = "#YY  MM DD hh mm .0400 .0500 .0600\n2020 01 01 00 40 0.10 2.00 1.00\n2020 01 01 01 40 0.20 999.00 1.50\n"
REAL_TIME = (
    "#YY  MM DD hh mm Sep_Freq < spec_1 (freq_1) ... >\n"
    "2020 01 01 01 40 9.999 0.1 (0.04) 2.0 (0.05)\n2020 01 01 00 40 9.999 0.1 (0.04) 1.0 (0.05)\n"
)
FIX = "20200101, {}00,  , HU, 20.0N, 179.5W, 70, 990" + ", 0" * 12 + ", 20\n"
FILES = [
    (sim.read_records, "Run 7, in cm\ntime [s];a;b\n0,0;1,5;2\n0,1;-1;NaN\n0,2;0;1\n0,3;1;2\n"),
    (read_spectra, SPECTRA),
    (read_spectra, REAL_TIME),
    (read_directions, "#YY  MM DD hh mm .0400 .0500\n2020 01 01 00 40 270 280\n2020 01 01 01 40 265 999\n"),
    (
        read_wave_history,
        "#YY MM DD hh mm WVHT DPD MWD\n#yr mo dy hr mn m sec degT\n"
        "2020 01 01 00 50 1.2 9 MM\n2020 01 01 01 50 1.3 9 90\n",
    ),
    (read_track, "time,lat,lon,wind [kn],rmw [km]\n2020-09-13 00:00,20.5N,170W,50,30\n2020-09-13 06:00,21,189,60,\n"),
    (read_track, "CP012020, ANA, 2,\n" + FIX.format("00") + FIX.format("06")),
    *(
        (sim.load, example_files()[name].read_text(encoding="utf-8"))
        for name in ("tank-slope", "rings", "swell-two-storms")
    ),
]


@pytest.mark.slow
@pytest.mark.parametrize(("read", "text"), FILES, ids=[f"{read.__name__} {n}" for n, (read, _) in enumerate(FILES)])
def test_mutated_input_gives_a_result_or_our_own_error(tmp_path, read, text):
    rng, path, refused = np.random.default_rng(0), tmp_path / "input.txt", 0
    path.write_text(text, encoding="utf-8")
    read(path)
    for _ in range(MUTATIONS):
        path.write_text(mutated(re.sub(r"(?m)^# .*\n", "", text), rng), encoding="utf-8")
        try:
            read(path)
        except sim.InputError as error:
            refused += 1
            assert str(path) in str(error)
    assert 0 < refused < MUTATIONS


def leaves(data, key=()):
    if isinstance(data, dict | list):
        for part, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from leaves(value, (*key, part))
    elif not isinstance(data, str):
        yield key


@pytest.mark.slow
@pytest.mark.parametrize("name", SCENARIOS)
def test_absurd_numbers_give_a_run_or_our_own_error(simulate, name):
    outcomes = []
    for *above, last in leaves(SCENARIOS[name]):
        for value in (0, -1, 1e-300, 1e300):
            scenario = section = copy.deepcopy(SCENARIOS[name])
            for part in above:
                section = section[part]
            section[last] = value
            with contextlib.suppress(sim.InputError):
                outcomes.append(np.isfinite(record(simulate(scenario))).all())
    assert all(outcomes)
    assert len(outcomes) < 2 * len(list(leaves(SCENARIOS[name])))
