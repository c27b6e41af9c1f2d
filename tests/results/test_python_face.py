"""A result in memory, as a Dataset, and on the user's own axes."""

import copy
import pickle
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import sim
from sim.results.folder import OUTPUT_FILES

RELEASED = Path(__file__).parents[1] / "released" / "format-1"
NAMES = sorted(path.stem for path in RELEASED.glob("*.yaml"))
UNNAMED = {"kind": "group", "water": {"depth": 5}, "waves": {"period": 3, "height": 0.1}}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
def test_save_writes_what_run_would(tmp_path):
    small = {"animation": {"size": "320x180", "fps": 2}}
    result = sim.simulate("orbits-deep", small)
    assert (result.passed, result.path, list(tmp_path.iterdir())) == (True, None, [])
    saved, run = sim.open_result(result.save("saved")), sim.run("orbits-deep", "run", overrides=small)
    assert {path.name for path in Path("saved").iterdir()} - {".lock", ".wavefield"} == set(OUTPUT_FILES)
    assert (list(saved), saved.attributes) == (list(run), run.attributes)
    for path in run:
        np.testing.assert_array_equal(saved[path], run[path])
    saved.save("saved", animation=False, figures=False)
    assert sim.check("saved").passed
    assert not Path("saved/summary.png").exists()


def test_a_result_in_memory_serves_the_workflows_but_has_no_folder():
    result = sim.simulate(RELEASED / "record.yaml")
    assert sim.export(result, "paddle", "paddle.csv")[0].exists()
    assert np.array_equal(sim.simulate(result).eta, result.eta)
    for work in (sim.export, sim.animate):
        with pytest.raises(sim.InputError, match=r"in memory.*Give out"):
            work(result)


def test_an_unnamed_run_says_when_it_replaces_another(capsys):
    for expected in (False, True):
        sim.run(UNNAMED, animation=False, figures=False)
        assert ("replaces the last one, in outputs" in capsys.readouterr().err) == expected


def test_the_dataset_keeps_each_x_apart():
    result = sim.simulate("tank-front")
    data = result.to_xarray()
    assert np.array_equal(data.particle_x, result["particles/x"])
    assert data.gauge_x.sel(gauge="middle") == 25
    assert np.array_equal(data.gauge_eta.sel(gauge="middle"), result.gauge("middle"))
    assert (data.eta.dims, data.x.units, data.time.units) == (("time", "x"), "m", "s")
    assert np.array_equal(data.eta.isel(time=[9, 2], x=[5, 1]), result.eta[[9, 2]][:, [5, 1]])


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_the_dataset_holds_every_variable_and_can_be_stored_and_sent(name):
    result = sim.simulate(RELEASED / f"{name}.yaml")
    data = result.to_xarray()
    assert len(data.variables) >= len(set(result) - {"gauges/name", "sites/name", "storms/name"})
    assert all(variable.attrs["units"] for variable in data.data_vars.values())
    xarray.testing.assert_identical(pickle.loads(pickle.dumps(data)), copy.deepcopy(data))
    data.to_netcdf("flat.nc")
    xarray.testing.assert_equal(xarray.load_dataset("flat.nc"), data)


def test_the_dataset_of_a_file_is_lazy(result_of, monkeypatch):
    result, read, sizes = result_of("tank-front"), h5py.Dataset.__getitem__, []
    monkeypatch.setattr(h5py.Dataset, "__getitem__", lambda *key: sizes.append(np.size(values := read(*key))) or values)
    data = result.to_xarray()
    assert data.eta.sel(x=25).values.shape == result.time.shape
    assert max(sizes) == result.time.size
    result.close()
    with pytest.raises(sim.InputError, match="closed"):
        data.eta.load()


def test_a_dated_run_has_dates(simulate):
    storm = {"start": "2026-03-02 06:00+02:00", "duration": "1 h", "waves": {"period": 12, "height": 1}}
    result = simulate({"kind": "swell", "storms": [storm], "sites": [{"name": "pier", "distance": "20 km"}]})
    data, start = result.to_xarray(), np.datetime64("2026-03-02T04:00")
    assert data.time[0] == data.fine_time[0] == start
    assert np.array_equal(data.elapsed, result.time)
    assert data.site_eta.sel(site="pier", fine_time="2026-03-02 05:00:00") == result.gauge("pier")[3600]
    with xarray.open_dataset(result.path) as file:
        assert np.array_equal(file.coords["date"], data.time)
        assert (file.time.units, "Conventions" in file.attrs) == ("s", False)


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_each_panel_draws_on_the_axes_that_it_is_given(name):
    result = sim.simulate(RELEASED / f"{name}.yaml")
    assert result.panels
    for panel in result.panels:
        figure = Figure()
        mine, other = figure.subplots(1, 2)
        assert result.plot(panel, ax=mine) is mine
        FigureCanvasAgg(figure).draw()
        assert (mine.has_data(), other.has_data()) == (True, False)


def test_a_panel_keeps_its_colours_and_shows_the_gauge_that_is_named():
    result, figure = sim.simulate("tank-front", {"gauges": [{"x": 9}, {"name": "$\\bad{$", "x": 30}]}), Figure()
    axes = result.plot("record", figure.subplots(), gauge="$\\bad{$")
    assert np.array_equal(axes.lines[0].get_ydata(), result["gauges/eta"][:, 1])
    (canvas := FigureCanvasAgg(figure)).draw()
    assert (np.asarray(canvas.buffer_rgba())[..., :3] == (0x00, 0x72, 0xB2)).all(axis=2).any()
    for name, options, message in [
        ("map", {}, "Choose from diagram, record, bed"),
        ("record", {"gauge": "x"}, "Choose from gauge 1"),
        ("diagram", {"gauge": "x"}, "has no option gauge"),
    ]:
        with pytest.raises(sim.InputError, match=message):
            result.plot(name, axes, **options)


def test_a_film_shows_inline(tmp_path):
    page = sim.simulate("orbits-deep").film(size="320x180", fps=2)._repr_html_()
    assert ("<video" in page, len(page) > 5000, list(tmp_path.iterdir())) == (True, True, [])
