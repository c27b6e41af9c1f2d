import csv

import numpy as np
import pytest

import sim
from sim.results.csv_table import NumberRows, write_csv

TANK = {
    "kind": "tank",
    "water": {"depth": 1},
    "tank": {"length": 12, "reflection": 0.3},
    "grid": {"start": 0.1, "points": 60},
}


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.slow
@pytest.mark.parametrize("rate", [None, "37 Hz"])
@pytest.mark.parametrize(
    "waves",
    [
        {"period": 2, "height": 0.04},
        {"significant_height": 0.04, "peak_period": 1.5, "seed": 1},
        {"peak_period": 1.5, "crest": 0.02, "focus_x": 6},
    ],
)
def test_an_exported_paddle_signal_makes_the_same_waves(simulate, waves, rate):
    first = simulate(TANK | {"waves": waves, "wavemaker": {"type": "flap"}, "time": {"duration": 31}})
    (path,) = sim.export(first, "paddle", rate=rate)
    assert len(rows_of(path)) - 1 == (31 * 37 + 1 if rate else first.time.size)
    keys = {"waves": {"file": path, "of": "paddle"}, "wavemaker": {"type": "flap"}, "time": first.scenario["time"]}
    error = np.abs(simulate(TANK | keys).eta - first.eta).max() / 0.02
    print(f"round trip: {error:.1e}")
    assert error < 1e-3


def test_everything_is_exported_with_units_and_text_stays_text(simulate, wavefield, tmp_path):
    gauges = [{"name": "=cmd|x", "x": 3}, {"name": "sønd, 2", "x": 4, "z": -0.5}]
    result = simulate(TANK | {"waves": {"period": 2, "height": 0.04}, "gauges": gauges})
    assert wavefield("export", result.path, "--out", "csv")[0] == 0
    header, *rows = rows_of(tmp_path / "csv" / "gauges.csv")
    assert header[:4] == ["time [s]", "'=cmd|x [m]", "sønd, 2 [m]", "sønd, 2 u [m/s]"]
    assert np.array([row[1:3] for row in rows], dtype=float) == pytest.approx(result["gauges/eta"], abs=1e-12)
    header, *rows = rows_of(tmp_path / "csv" / "particles.csv")
    assert [float(row[header.index("z2 [m]")]) for row in rows] == pytest.approx(result["particles/z"][:, 1])
    assert rows_of(tmp_path / "csv" / "front.csv")[:2] == [["time [s]", "position [m]", "predicted [m]"], ["0", "", ""]]
    assert [row[0] for row in rows_of(tmp_path / "csv" / "checks.csv")[1:]] == [check.name for check in result.checks]
    assert rows_of(tmp_path / "csv" / "windows.csv")[1][0] == "'=cmd|x"


def test_swell_fronts_are_named(result_of):
    (path,) = sim.export(result_of("swell-300km"), "front")
    assert rows_of(path)[0][1:3] == ["position gale 14 s [m]", "predicted gale 14 s [m]"]


def test_bad_requests(simulate, wavefield):
    result = simulate(TANK | {"waves": {"period": 2, "height": 0.04}})
    for arguments, message in (
        (["sites"], "Choose from paddle, gauges"),
        (["paddle", "--rate", "0.5"], "need over 1 Hz"),
        (["gauges", "--rate", "10"], "rate is for a tank's paddle"),
        (["gauges", "--out", result.path], "is the result itself"),
    ):
        status, _, error = wavefield("export", result.path, *arguments)
        assert (status, message in error) == (2, True)


def test_blocks_of_numbers_are_written_as_cells_are(tmp_path):
    blocks = [np.array([[0.1, -0.0, np.nan]]), np.array([[1 / 3, -2e-17, 1e12]])]
    write_csv(tmp_path / "numbers.csv", "abc", NumberRows(blocks))
    assert (tmp_path / "numbers.csv").read_bytes() == b"a,b,c\r\n0.1,0,\r\n0.333333333333,-2e-17,1e+12\r\n"
