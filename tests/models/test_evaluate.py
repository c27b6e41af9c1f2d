"""`Model.evaluate` against runs, and against the textbook."""

import numpy as np
import pytest
import xarray

import sim

G, RHO = 9.81, 1025
FLOW = ("u", "w", "ax", "az", "pressure", "dynamic_pressure")
SEA = {"significant_height": 0.05, "peak_period": 1.6, "seed": 3}
PROBED = {"gauges": [{"x": 3.3, "z": -0.2}], "particles": {"positions": []}}
TANK = {"kind": "tank", "water": {"depth": 1}, "tank": {"length": 9, "reflection": 0.3}} | PROBED
OPEN = {"kind": "group", "water": {"depth": 2, "current": 0.1}} | PROBED
RUNS = {
    "long tank": TANK | {"waves": SEA, "time": {"duration": 500}, "grid": {"points": 61}},
    "late slope": TANK
    | {
        "water": {"depth": [[4, 1], [6, 0.5]]},
        "waves": {"period": 2, "height": 0.02},
        "time": {"start": 9, "duration": 9},
    },
    "stretched": TANK | {"waves": {"period": 2, "height": 0.05}, "output": {"stretching": "wheeler"}},
    "packet": OPEN | {"waves": {"type": "packet", "period": 1.3, "height": 0.03, "length": 8}},
    "hump": OPEN | {"waves": {"type": "hump", "height": 0.02, "width": 1}},
    "sea": OPEN | {"waves": SEA},
}
COMPONENT = {"kind": "group", "water": {"depth": 1}, "waves": {"period": 2, "amplitude": 0.05}}
K = 1.204743


def agree(found, stored):
    assert np.nanmax(np.abs(found - stored)) < 1e-6 * np.nanmax(np.abs(stored))
    assert np.array_equal(np.isnan(found), np.isnan(stored))


@pytest.mark.slow
@pytest.mark.parametrize("name", RUNS)
def test_values_agree_with_a_run_whatever_else_is_requested(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model, result = sim.model(RUNS[name]), sim.simulate(RUNS[name])
    agree(model.evaluate("eta").values, result.eta)
    rows = np.random.default_rng(0).permutation(result.time.size)[:150]
    time = [*result.time[rows], 1.5 * result.time[-1]]
    agree(model.evaluate("eta", time=time, x=result.x[[7, 2, 30]])[:-1].values, result.eta[rows][:, [7, 2, 30]])
    for quantity in FLOW:
        agree(
            model.evaluate(quantity, time=result.time[rows], x=3.3, z=-0.2).values,
            result[f"gauges/{quantity}"][rows, 0],
        )
    assert list(tmp_path.iterdir()) == []


def test_a_regular_wave_matches_the_textbook_far_outside_the_run():
    time, x, z = np.array([1e4, -3.3, 0.7]), np.array([-500.0, 2.5]), np.array([-1, -0.3])
    model, phase = sim.model(COMPONENT), (K * x - np.pi * time[:, None])[:, None]
    along, up = (each(K * (z + 1))[:, None] * 0.05 / np.sinh(K) for each in (np.cosh, np.sinh))
    dynamic = RHO * G * np.tanh(K) * along * np.cos(phase)
    expected = {
        "u": np.pi * along * np.cos(phase),
        "w": np.pi * up * np.sin(phase),
        "ax": np.pi**2 * along * np.sin(phase),
        "az": -(np.pi**2) * up * np.cos(phase),
        "dynamic_pressure": dynamic,
        "pressure": dynamic - RHO * G * z[:, None],
    }
    for name, values in expected.items():
        found = model.evaluate(name, time=time, x=x, z=z)
        assert found.dims == ("time", "z", "x")
        assert found.values == pytest.approx(values, abs=3e-4 * np.abs(values).max())


def test_a_tank_goes_on_after_its_run_and_is_still_before_it():
    model = sim.model("tank-front", {"waves": {"period": 3, "stroke": 0.1}, "time.duration": 12})
    found = model.evaluate("eta", time=[-50, 10, 25], x="2500 cm")
    assert found.values == pytest.approx([0, -0.015129, -0.093986], abs=1e-4)
    assert (found.units, float(found.x), found.x.units, model.evaluate(time=1, x=2).dims) == ("m", 25, "m", ())


def test_a_packet_does_not_repeat_far_beyond_the_run():
    model = sim.model({"kind": "group", "water": {"depth": "deep"}, "waves": RUNS["packet"]["waves"]})
    eta = model.evaluate(time=600, x=np.arange(-300, 900, 0.25))
    assert float((eta**2 * eta.x).sum() / (eta**2).sum()) == pytest.approx(600 * G * 1.3 / (4 * np.pi), rel=0.005)


def test_from_above():
    model = sim.model(COMPONENT, {"grid.y": "auto", "waves.direction": 240})
    place, time = {"x": [1.0, 7.0], "y": [-2.0, 0.5, 3.0]}, np.array([0.3, 11])
    phase = (
        K * (np.sqrt(0.75) * np.array(place["x"]) + 0.5 * np.array(place["y"])[:, None]) - np.pi * time[:, None, None]
    )
    speed = 0.05 * np.pi * np.cosh(K / 2) / np.sinh(K) * np.cos(phase)
    assert model.evaluate("eta", time=time, **place).values == pytest.approx(0.05 * np.cos(phase), abs=1e-6)
    assert model.evaluate("u", time=time, z=-0.5, **place).values == pytest.approx(np.sqrt(0.75) * speed, abs=1e-5)
    assert model.evaluate("v", time=time, z=-0.5, **place).values == pytest.approx(0.5 * speed, abs=1e-5)


def test_a_short_crested_sea_by_frames_and_by_places():
    grid = {"stop": 4, "points": 21, "y": {"stop": 3, "points": 21}}
    result = sim.simulate({"kind": "group", "water": {"depth": 3}, "waves": SEA, "grid": grid, "time": {"duration": 8}})
    agree(result.model.evaluate(time=result.time[[40, 3]]).values, result.eta[[40, 3]])
    agree(result.model.evaluate(x=result.x[4], y=result["y"][9]).values, result.eta[:, 9, 4])
    frame, point = (result.model.evaluate("ay", time=2, z=-0.3, **at) for at in ({}, {"x": 2, "y": 1.5}))
    assert float(frame.sel(x=2, y=1.5)) == pytest.approx(float(point), rel=1e-6)


def test_swell_on_a_line():
    result = sim.simulate("swell-300km", {"grid": "none"})
    site, rows = result["sites/name"][0], [40_000, 35_003, 41_234]
    agree(result.model.evaluate(site=site).values, result.gauge(site))
    agree(result.model.evaluate(time=result["fine_time"][rows], x="300 km").values, result.gauge(site)[rows])


def test_the_globe_gives_its_sea_states_by_name_place_and_date():
    result = sim.simulate("swell-pacific", {"grid": "none", "ocean.records": False})
    model, data = result.model, result.to_xarray()
    for name in ("height", "period", "power", "spectrum"):
        agree(model.evaluate(name).values, result[f"sites/{name}"])
    peak = data.site_height.sel(site="Tahiti").idxmax()
    place = {"latitude": float(peak.site_latitude), "longitude": float(peak.site_longitude)}
    for date in (peak.values, str(peak.values)[:16]):
        assert float(model.evaluate("height", time=date, **place)) == pytest.approx(
            data.site_height.sel(site="Tahiti").max()
        )
    assert np.isnan(model.evaluate("height", time=0, latitude="25S", longitude="135E"))


def test_a_point_in_the_air_or_under_a_slope_is_nan():
    assert np.isnan(sim.model(COMPONENT).evaluate("u", time=[0, 1], x=0, z=0.01)).values.tolist() == [False, True]
    under = sim.model(RUNS["late slope"]).evaluate("u", time=9, x=[2, 8], z=-0.8)
    assert np.isnan(under).values.tolist() == [False, True]


@pytest.mark.parametrize(
    ("example", "quantity", "where", "message"),
    [
        ("tank-front", "eta", {"x": [3, 51]}, "x is 51 m, which is outside the tank's water. Give an x from 0 to 50 m"),
        ("tank-front", "u", {"z": -9}, "z is -9 m, which is under the bed"),
        ("tank-front", "u", {}, "needs a z"),
        ("tank-front", "eta", {"z": 0}, "has no z"),
        ("tank-front", "presure", {}, "Did you mean pressure"),
        ("tank-front", "eta", {"time": [1, np.nan]}, "time is nan"),
        ("tank-front", "eta", {"time": "2026-01-01"}, "is a date"),
        ("tank-front", "eta", {"x": np.ones((2, 2))}, "2 dimensions"),
        ("tank-front", "eta", {"x": []}, "no values"),
        ("tank-front", "eta", {"x": "3 s"}, "does not measure a length"),
        ("group-deep", "eta", {"y": 1}, "no y. For waves from above"),
        ("splash", "eta", {"time": 1e9}, "components, above the limit"),
        ("swell-300km", "eta", {"x": -1}, "behind the storm"),
        ("swell-pacific", "height", {"site": "Oz"}, "Choose from"),
        ("swell-pacific", "height", {"latitude": 3}, "longitude has no values"),
        ("swell-pacific", "eta", {}, "has no quantity"),
    ],
)
def test_what_cannot_be_evaluated(example, quantity, where, message):
    with pytest.raises(sim.InputError, match=message):
        sim.model(example).evaluate(quantity, **where)


def test_a_model_keeps_the_seed_that_it_drew():
    model = sim.model(OPEN | {"waves": SEA | {"seed": None}})
    agree(model.evaluate().values, sim.simulate(model).eta)


def test_arrays_keep_their_units_and_their_labels():
    model = sim.model(COMPONENT)
    feet = xarray.DataArray([5.0, 10], attrs={"units": "ft"})
    found = model.evaluate(time=xarray.DataArray(0.5, attrs={"units": "min"}), x=feet)
    assert (float(found.time), found.x.values.tolist()) == (30, [1.524, 3.048])
    with pytest.raises(sim.InputError, match="masked"):
        model.evaluate(x=np.ma.masked_equal([1, 2], 2))
    assert sim.model("swell-pacific").evaluate(
        time=0, latitude=0, longitude=[190, "170W"]
    ).longitude.values.tolist() == [190, -170]


def test_a_bare_change_to_a_model_in_feet_says_that_it_is_si(capsys):
    model = sim.model(COMPONENT | {"units": "us"})
    assert sim.load(model, {"waves.period": 3, "waves.amplitude": "1 ft"}).waves.amplitude == 0.3048
    assert capsys.readouterr().err == ""
    assert sim.load(model, {"water.depth": np.float64(4)}).water.depth == 4
    assert "water.depth = 4.0 is read in SI" in capsys.readouterr().err
