"""Gauges in netCDF and plain HDF5."""

import h5py
import numpy as np
import pytest

import sim
from tests.lab_files import ETA, NAMES, TIME, X
from tests.sea_state_files import write_netcdf

pytestmark = pytest.mark.usefixtures("in_a_folder")

SECONDS = {"time": ("time", TIME, {"units": "s"})}


def assert_gauges(records, names, unit, scale=1):
    assert [(record.name, record.unit) for record in records] == [(name, unit) for name in names]
    assert np.column_stack([record.values for record in records]) == pytest.approx(scale * ETA)
    assert records[0].time == pytest.approx(TIME, abs=1e-6)


def test_a_matrix_with_names_positions_units_and_dates():
    variables = {
        "t": ("t", 7.2e6 + 1000 * TIME, {"units": "milliseconds since 2025-03-04"}),
        "gauge": ("gauge letters", np.frombuffer("".join(NAMES).encode(), "S1").reshape(3, 3)),
        "x": ("gauge", 100 * np.array(X), {"units": "cm"}),
        "eta": ("gauge t", 1000 * ETA.T, {"units": "millimeters"}),
    }
    records = sim.read_records(write_netcdf("run.nc", variables, "NETCDF3_CLASSIC"))
    assert_gauges(records, NAMES, "mm", 1000)
    assert ([record.x for record in records], records[0].notes) == (pytest.approx(X), ())
    found = sim.reflect("run.nc", depth=0.6)
    assert (found.coefficient, found.incident_height) == pytest.approx((0.2, 0.05), rel=4e-3)


@pytest.mark.parametrize("gauges", [20, 50])
def test_time_need_not_be_the_longer_side(gauges):
    eta = np.outer(np.arange(1, gauges + 1), ETA[:20, 0])
    variables = {"time": ("time", TIME[:20]), "x": ("x", np.arange(gauges)), "eta": ("x time", eta)}
    records = sim.read_records(write_netcdf("run.nc", variables))
    assert (len(records), records[4].x, records[4].values) == (gauges, 4, pytest.approx(eta[4]))


def test_groups_and_attributes_of_plain_hdf5():
    with h5py.File("run.h5", "w") as file:
        file.attrs.update(sample_rate=25, calibrated=True)
        file["log"] = np.array([(1, 2.0)], [("a", "i4"), ("b", "f8")])
        for name, x, eta in zip(NAMES, X, ETA.T, strict=True):
            file.create_dataset(f"run/gauges/{name}", data=100 * eta).attrs.update(units="cm", x=x)
    records = sim.read_records("run.h5")
    assert_gauges(records, NAMES, "cm", 100)
    assert [record.x for record in records] == list(X)
    assert sim.reflect("run.h5", depth=0.6).coefficient == pytest.approx(0.2, rel=4e-3)


def test_a_flagged_sample_is_missing():
    spoiled = np.arange(TIME.size) == 40
    variables = {"eta": ("time", ETA[:, 0] + 0.004 * spoiled), "eta_qc": ("time", np.int8(1 + 3 * spoiled))}
    record = sim.read_record(write_netcdf("run.nc", SECONDS | variables))
    assert (record.values, "flagged" in record.notes[0]) == (pytest.approx(ETA[:, 0], abs=1e-5), True)


def test_gridded_winds_and_beds_are_not_gauges():
    winds = SECONDS | {"u10": ("time y x", np.ones((TIME.size, 2, 2))), "number": ("time", 0 * TIME)}
    bed = {"x": ("x", np.arange(20)), "y": ("y", np.arange(30)), "z": ("y x", np.ones((30, 20)))}
    for variables in (winds, bed):
        with pytest.raises(sim.InputError, match="without the variables of any known format"):
            sim.read_records(write_netcdf("other.nc", variables))
