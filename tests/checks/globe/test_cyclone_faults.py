"""Each fault in a spectral sea, planted in a stored file or in the model, fails the run's own checks."""

import shutil

import h5py
import numpy as np
import pytest
import xarray

import sim
from sim.models.globe.spectral import grids, ring_sea, site_swell, wind
from tests.tracks import scenario_of, write_track


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    track = write_track(tmp_path_factory.mktemp("track") / "t.csv", [(20, -50), (21, -51)])
    keys = {"grid": {}, "time": {"duration": "4 d", "step": "3 h", "record_step": 3}}
    return scenario_of(track, [(32, -55), (21, -50)], records=True, map={"spacing": 2}) | keys


def failed(checks):
    return {check.name for check in checks if check.status == "fail"}


@pytest.mark.slow
def test_a_correct_run_passes_all_checks_and_is_netcdf(first_run, scenario):
    with sim.open_result(first_run(scenario)) as result:
        assert {check.status for check in result.checks} == {"pass"}
        with xarray.open_datatree(result.path, engine="netcdf4") as tree:
            assert tree["sites/cyclone_variance"].dims == ("hour", "site", "cyclone", "frequency")


@pytest.mark.slow
def test_faults_in_the_file(first_run, scenario, tmp_path):
    """The faults are planted together, since each fails a different check."""
    faults = [
        ("cyclones/wind_east", lambda values: 1.03 * values, "wind"),
        ("rings/outflow", lambda values: 1.15 * values, "ring_energy"),
        ("sites/cyclone_variance", lambda values: np.roll(values, 1, axis=-1), "mean_frequency"),
        ("sites/cyclone_from_east", lambda values: 0 * values, "mean_direction"),
        ("cyclones/height", lambda values: 0.9 * values, "sea_under_storm"),
        ("sites/height", lambda values: 1.01 * values, "site_total"),
        ("sites/eta", lambda values: 1.1 * values, "record_energy"),
        ("height", lambda values: 1.3 * values, "map"),
    ]
    copy = shutil.copy(first_run(scenario), tmp_path)
    with h5py.File(copy, "r+") as file:
        for path, corrupt, _ in faults:
            file[path][...] = corrupt(file[path][...])
    with sim.open_result(copy) as result:
        assert failed(sim.checks.measure(result.model, result).checks) >= {name for *_, name in faults}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("owner", "name", "corrupt", "expected"),
    [
        (site_swell, "_ray_variance", lambda original: lambda *args: 1.06 * original(*args), "energy_balance"),
        (ring_sea.RingSea, "group_speed", lambda original: lambda *args: original(*args) / 1.05, "arrival_time"),
        (
            grids.SquareGrid,
            "spectra_at",
            lambda original: lambda grid, at, spectra: original(grid, 0.8 * at, spectra),
            "ring_energy",
        ),
        (wind, "INFLOW_ANGLE", lambda original: -original, "wind"),
    ],
)
def test_faults_in_the_model(monkeypatch, scenario, owner, name, corrupt, expected):
    monkeypatch.setattr(owner, name, corrupt(getattr(owner, name)))
    lighter = {"grid": "none", "ocean.records": False, "sites": scenario["sites"][:1]}
    assert expected in failed(sim.simulate(scenario, lighter).checks)


@pytest.mark.slow
def test_the_pictures_show_the_storm_and_say_when_its_fronts_left(first_run, scenario):
    from matplotlib.figure import Figure
    from matplotlib.text import Text

    from sim.plots.film.writer import frames, new_figure, set_stage

    with sim.open_result(first_run(scenario)) as result:
        highest = f"Hs to {result['cyclones/height'].max():.1f} m"
        assert highest in result.plot("storm", ax=Figure().add_subplot()).texts[0].get_text()
        options = result.settings.animation
        stage = set_stage(new_figure(options), result, options, (0, 86400), 3600)
        early, late = (bytes(frame) for frame in frames(stage, np.array([3600.0, 21600.0])))
        assert early != late
        assert sum("s left here\n01 Sep" in text.get_text() for text in stage.figure.findobj(Text)) == 1
        # What the closing ring still holds after the wind has ended is not the sea under a storm.
        ended = result.time[~np.nan_to_num(result["cyclones/wind_east"]).any(axis=(1, 2, 3))][0]
        assert result.plot("storm", ax=Figure().add_subplot(), time=ended).texts[0].get_text() == "no storm is blowing"
