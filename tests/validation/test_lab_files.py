"""The measured tank files read unedited. The reference is NumPy, told each file's layout."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sim.readers.gauges.record import read_record, read_records

NTNU = ["wm_position", "wp1", "wp2", "wp3", "wp4", "wp6"]


@pytest.mark.parametrize(
    ("file", "skipped", "delimiter", "names", "unit"),
    [
        *((f"ntnu/{run}.csv", 1, ",", NTNU, "m") for run in ["1011", "1031_1", "1072_1", "1122_1", "2072"]),
        ("dingemans/Dingemans.csv", 1, ",", [f"x{gauge}" for gauge in range(1, 7)], None),
        ("usace/ts3a.txt", 7, None, [f"G{gauge}" for gauge in range(4, 11)], "m"),
        ("usace/fdbk3abc.txt", 7, None, ["Case A", "Case B", "Case C"], "cm"),
    ],
)
def test_files_with_a_time_column(measured_data, file, skipped, delimiter, names, unit):
    path = measured_data / "tank" / file
    time, *columns = np.loadtxt(path, skiprows=skipped, delimiter=delimiter, unpack=True)
    records = read_records(path)
    assert [record.name for record in records] == names
    for record, values in zip(records, columns, strict=True):
        assert record.unit == unit
        assert_allclose(record.time, time, rtol=0, atol=1e-9)
        assert_array_equal(record.values, values)
        # Only the paddle file leaves its unit to the title.
        assert len(record.notes) == (unit == "cm")


@pytest.mark.parametrize("depth", [50, 150, 200, 250, 300, 350, 470])
def test_files_of_one_bare_column(measured_data, depth):
    path = measured_data / "tank" / "mase_kirby" / f"r2d{depth:03}.dat"
    record = read_record(path, sample_rate=20)
    assert (record.name, record.unit, record.notes) == (path.stem, None, ())
    assert_array_equal(record.values, np.loadtxt(path))
    assert_allclose(record.time, np.arange(15_000) * 0.05)
