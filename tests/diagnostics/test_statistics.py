"""Statistics are computed over the interval in which waves are present."""

import h5py
import numpy as np
import pytest

import sim
from sim.analysis.records.statistics import zero_crossing_waves
from sim.diagnostics.gauges import gauge_statistics
from sim.plots.tables import tables_of
from sim.workflows.sweep import worker


def tank(depth, length, waves, places, **keys):
    keys |= {"waves": waves, "gauges": [{"name": f"at {x}", "x": x} for x in places], "grid": "none"}
    return {"kind": "tank", "water": {"depth": depth}, "tank": {"length": length}, **keys}


def sea_table(result):
    return next(each for each in tables_of(result, result.findings) if each.title.startswith("The sea"))


def record_waves(folder, time, values, of):
    np.savetxt(folder / "record.csv", np.column_stack([time, values]), delimiter=",", header="t,v [m]", comments="")
    return {"type": "record", "of": of, "file": str(folder / "record.csv")}


@pytest.mark.parametrize("period", [1, 1.5])
def test_a_sweeps_row_does_not_count_the_calm(period):
    result = sim.simulate(tank(1, 40, {"period": period, "height": 0.04}, (5, 20, 35)))
    row = {name: cell for name, cell, _ in worker._columns(result)}
    for x in (5, 20, 35):
        assert (row[f"at {x} hm0"], row[f"at {x} tp"]) == pytest.approx((0.04 * 2**0.5, period), rel=0.005)
        # No energy outruns a long wave.
        assert row[f"at {x} start"] > x / 9.81**0.5


def test_a_sea_is_measured_while_the_paddle_runs():
    sea = {"significant_height": 0.04, "peak_period": 1.3, "seed": 1, "repeat": 130}
    result = sim.simulate(tank(0.5, 20, sea, (7, 10), wavemaker={"ramp": 3.9, "stop": 150}))
    for row in result.findings.statistics[1:]:
        assert (row.hm0, row.end) == pytest.approx((0.04, 153), rel=0.015)
    assert " to 153" in sea_table(result).rows[1][-1]


def test_a_gauge_that_the_sea_has_not_reached_has_no_statistics():
    sea = {"significant_height": 0.04, "peak_period": 1.3, "seed": 1}
    result = sim.simulate(tank(0.5, 60, sea, (2, 58), time={"duration": 40}))
    assert [row.name for row in result.findings.statistics] == ["asked", "at 2"]
    assert any("Too few waves reach at 58" in note for note in sea_table(result).notes)


def test_a_recorded_regular_wave_is_measured_without_its_calm(tmp_path):
    time = np.arange(0, 120, 0.05)
    elevation = 0.02 * np.clip((time - 30) / 4, 0, 1) * np.clip((90 - time) / 4, 0, 1) * np.sin(2 * np.pi * time / 1.5)
    (row,) = gauge_statistics(sim.simulate(tank(1, 10, record_waves(tmp_path, time, elevation, "elevation"), (5,))))
    assert row.hm0 == pytest.approx(0.04 * 2**0.5, rel=0.01)


def test_a_solitary_waves_height_is_its_crest_elevation(tmp_path):
    """A piston makes a long wave of η = h · its speed / √(gh)."""
    time = np.arange(0, 12, 0.02)
    height = 0.02
    depth = 0.4
    paddle = height * (9.81 / depth) ** 0.5 * np.tanh(time - 6)
    result = sim.simulate(tank(depth, 10, record_waves(tmp_path, time, paddle, "paddle"), (2,)))
    heights = result.facts["height"], result.model.sea.height, gauge_statistics(result)[0].h_max
    assert heights == pytest.approx([height] * 3, rel=0.03)


def open_sea(depth, **waves):
    waves |= {"significant_height": 0.1, "peak_period": 10, "seed": 1}
    return {"kind": "group", "water": {"depth": depth}, "waves": waves, "grid": "none", "gauges": [{"x": 0}]}


def test_the_target_row_is_the_uncut_spectrum_and_notes_the_cut_off():
    """Pierson and Moskowitz's spectrum has Te = 0.857 Tp and Tz = 0.710 Tp, and 1 − exp(−1.25 / 3⁴) of it is cut."""
    target = sim.simulate(open_sea("deep", shape="pierson-moskowitz")).findings.statistics[0]
    assert (target.hm0, target.tp, target.te, target.tz) == pytest.approx((0.1, 10, 8.572, 7.104), rel=1e-3)
    assert "above 0.3 Hz, where 1.5% of its variance" in target.note
    target = sim.simulate(open_sea(3, shape="tma", gamma=1)).findings.statistics[0]
    assert (target.tp, "Tp = 8.8 s" in target.note) == (10, True)


def test_either_crossing_can_be_chosen():
    """Crests of 1, 3, 1 and 1 that are each followed by a trough of 1, 1, 2 and 1."""
    half = np.sin(np.pi * (np.arange(51) + 0.5) / 51)
    eta = np.concatenate([size * half for size in (-1, 1, -1, 3, -1, 1, -2, 1, -1)])
    assert zero_crossing_waves(eta, 1, "up")[0] == pytest.approx([2, 4, 3])
    assert zero_crossing_waves(eta, 1, "down")[0] == pytest.approx([4, 2, 3])
    up, down = (sim.simulate(open_sea("deep"), {"output.zero_crossing": crossing}) for crossing in ("up", "down"))
    assert up.findings.statistics[1].h_third != down.findings.statistics[1].h_third
    assert "between zero down-crossings" in sea_table(down).notes[-1]


def test_statistics_stored_without_their_interval_still_open(simulate):
    with simulate(open_sea("deep")) as result:
        path = result.path
        hm0 = result.findings.statistics[1].hm0
    with h5py.File(path, "r+") as file:
        for name in ("start", "end", "zero_crossing", "note"):
            del file[f"statistics/{name}"]
    old = sim.open_result(path)
    assert (old.findings.statistics[1].hm0, old.findings.statistics[1].start) == (hm0, None)
    assert sea_table(old).rows[1][-1] == "-"
