"""Every model can be pickled and deep-copied, before or after use, and the copy gives the same numbers."""

import copy
import pickle

import numpy as np
import pytest

import sim
from sim.progress import silent
from tests.tracks import write_track

REGULAR = {"period": 1, "height": 0.04}
# These have no seed, so a copy must keep the one that the original drew.
SPECTRUM = {"type": "spectrum", "significant_height": 0.03, "peak_period": 1}
STORM_SEA = {"significant_height": 4, "peak_period": 12}
COMPONENTS = {"type": "components", "components": [REGULAR, {"period": 1.2, "height": 0.02}]}
PACKET = REGULAR | {"type": "packet", "length": 5}
HUMP = {"type": "hump", "height": 0.01, "width": 1}
PADDLE_RECORD = {"file": "record.csv", "of": "paddle"}
GAUGE_RECORD = {"file": "record.csv", "of": "elevation", "x": 1}
TRANSFER = [{"period": 0.5, "gain": 0.8, "lag": 20}, {"period": 2, "gain": 0.95, "lag": 5}]
STORM = {"latitude": 40, "longitude": -150, "duration": "1 h"}


def group(waves, **keys):
    return {
        "kind": "group",
        "water": {"depth": 1},
        "waves": waves,
        "time": {"duration": 6, "step": 0.1},
        "grid": "none",
        "gauges": [{"x": 2, "z": -0.2}],
        "particles": {"positions": []},
    } | keys


def tank(waves, **keys):
    return group(waves, kind="tank", tank={"length": 4}) | keys


def plan_view(waves):
    axis = {"start": 0, "stop": 0.5, "points": 12}
    return group(waves, grid=axis | {"y": axis}, gauges=[{"x": 0.2, "y": 0.3}], time={"duration": 1, "step": 0.5})


def swell_line(waves):
    storms = [{"duration": "10 min", "waves": waves}]
    return {"kind": "swell", "storms": storms, "sites": [{"distance": "2 km"}], "grid": {"points": 20}}


def globe(storm):
    return {
        "kind": "swell",
        "storms": [storm],
        "sites": [{"latitude": 38, "longitude": -148}],
        "time": {"duration": "12 h", "step": "2 h"},
        "ocean": {"land": False, "map": {"spacing": 5}},
    }


SCENARIOS = {
    "tank-regular": tank(REGULAR, particles={"positions": [[1, -0.1]]}),
    "tank-components": tank(COMPONENTS),
    "tank-spectrum": tank(SPECTRUM),
    "tank-focused": tank({"type": "focused", "crest": 0.02, "peak_period": 1, "focus_x": 2}),
    "tank-absorbing": tank(REGULAR, tank={"length": 4, "reflection": 0.8}, wavemaker={"absorption": 0.7}),
    "tank-beach": tank(REGULAR, water={"depth": [[1, 0.5], [4, 0]]}, gauges=[{"x": 2}]),
    "tank-paddle-record": tank(PADDLE_RECORD, wavemaker={"transfer": TRANSFER}),
    "tank-gauge-record": tank(GAUGE_RECORD),
    "tank-order-2": tank(REGULAR, order=2, wavemaker={"correction": "second-order"}),
    "tank-order-3": tank(REGULAR, order=3),
    "tank-gauge-record-order-3": tank(GAUGE_RECORD, order=3),
    "tank-hump": tank(HUMP),
    "line-regular": group(REGULAR),
    "line-components": group(COMPONENTS),
    "line-packet": group(PACKET),
    "line-spectrum": group(SPECTRUM),
    "line-hump": group(HUMP),
    "line-regular-order-3": group(REGULAR, order=3),
    "line-packet-order-3": group(PACKET, order=3),
    "plan-components": plan_view(COMPONENTS),
    "plan-packet": plan_view(PACKET),
    "plan-spectrum": plan_view(SPECTRUM),
    "plan-hump": plan_view(HUMP),
    "swell-regular": swell_line({"period": 12, "height": 2}),
    "swell-spectrum": swell_line(STORM_SEA),
    "globe-regular": globe(STORM | {"waves": {"period": 12, "height": 2}}),
    "globe-spectrum": globe(STORM | {"waves": STORM_SEA}),
    "globe-discs": globe({"track": "track.csv", "sea": "disc"}),
    "globe-cyclone": globe({"track": "track.csv", "sea": "spectral"}),
}


@pytest.fixture(autouse=True)
def input_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    time = np.arange(0, 8, 0.05)
    signal = 0.01 * np.sin(np.pi * time / 8) ** 2 * np.sin(2 * np.pi * time)
    np.savetxt("record.csv", np.column_stack([time, signal]), delimiter=",", header="time,signal [m]", comments="")
    write_track(tmp_path / "track.csv", [(40, -150), (40, -149.5)], hours=3)


def copies_of(model):
    return [pickle.loads(pickle.dumps(model)), copy.deepcopy(model)]


def numbers_of(model):
    """The values that the model evaluates, and every piece that a run of it stores."""
    return model.evaluate().values, [(piece.path, piece.at, piece.values) for piece in model.pieces(silent)]


@pytest.mark.slow
@pytest.mark.parametrize("name", SCENARIOS)
def test_copies_of_a_fresh_and_of_a_used_model_give_the_same_numbers(name):
    model = sim.model(SCENARIOS[name])
    copies = copies_of(model)
    expected = numbers_of(model)
    copies += copies_of(model)
    assert np.nanmax(np.abs(expected[0])) > 0
    for duplicate in copies:
        assert duplicate.settings == model.settings
        np.testing.assert_equal(numbers_of(duplicate), expected)


def test_copying_leaves_the_originals_field_and_correction_in_place():
    model = sim.model(SCENARIOS["tank-order-2"])
    field = model.field
    correction = model.steep.correction
    copies_of(model)
    assert model.field is field
    assert model.steep.correction is correction


def test_the_model_of_a_stored_result_can_be_copied_without_its_files(simulate, tmp_path):
    with simulate(SCENARIOS["tank-paddle-record"]) as result:
        path = result.path
        expected = result.model.evaluate().values
        copies = copies_of(result.model)
    (tmp_path / "record.csv").unlink()
    with sim.open_result(path) as result:
        copies += copies_of(result.model)
    for duplicate in copies:
        np.testing.assert_array_equal(duplicate.evaluate().values, expected)
