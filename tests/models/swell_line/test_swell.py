import numpy as np
import pytest

import sim

HOUR = 3600
SEA = {"type": "spectrum", "significant_height": 2, "peak_period": 12}


def swell(*storms, distance="100 km", **keys):
    return {"kind": "swell", "storms": list(storms), "sites": [{"name": "shore", "distance": distance}], **keys}


def test_across_an_ocean(simulate):
    waves = {"components": [{"period": period, "height": 1} for period in (20, 15, 10)]}
    result = simulate(swell({"duration": "12 h", "waves": waves}, distance="4000 km", grid="none"))
    assert [row.measured / HOUR for row in result.arrivals] == pytest.approx([71.165, 94.887, 142.331], rel=0.001)


def test_a_regular_wave_keeps_its_height_and_phase_then_passes(simulate):
    storm = {"duration": "6 h", "waves": {"period": 10, "height": 2}}
    result = simulate(swell(storm, particles={"positions": [["100 km", -5]]}, time={"duration": "14 h"}))
    time, eta, k = result.times_of("sites"), result.gauge("shore"), (2 * np.pi / 10) ** 2 / 9.81
    steady = np.abs(time - 6.5 * HOUR) < HOUR
    assert eta[steady] == pytest.approx(np.cos(k * 1e5 - 2 * np.pi / 10 * time[steady]), abs=1e-4)
    assert np.abs(eta[(time < 2 * HOUR) | (time > 13 * HOUR)]).max() < 1e-4
    radius = np.hypot(result["particles/x"][:, 0] - 1e5, result["particles/z"][:, 0] + 5)
    assert radius[steady] == pytest.approx(np.exp(-5 * k), abs=1e-4)
    assert radius[0] < 1e-5


def test_the_grid_holds_envelopes_and_fronts(simulate):
    result = simulate("swell-300km")
    row = np.searchsorted(result.time, 5 * HOUR)
    expected = 9.81 * np.array([14, 10]) / (4 * np.pi) * result.time[row]
    assert result["front/position"][row, 0] == pytest.approx(expected, rel=0.002)
    heights = np.interp([70e3, 170e3, 300e3], result.x, result["envelope"][row])
    assert heights == pytest.approx([np.hypot(1.5, 1), 1.5, 0], abs=0.02)


def test_dated_storms_count_from_the_earliest(simulate):
    first = {"name": "a", "start": "2020-03-01 18:00", "duration": "2 h", "waves": {"period": 10, "height": 2}}
    second = first | {"name": "b", "start": "2020-03-02T02:00+02:00", "waves": {"period": 10, "height": 0.5}}
    rows = simulate(swell(second, first, periods=[10, 7], grid="none")).arrivals
    travel = 1e5 * 4 * np.pi / (9.81 * 10)
    assert [row.measured for row in rows[::2]] == pytest.approx([6 * HOUR + travel, travel], abs=0.005 * travel)
    assert [(row.predicted, row.measured) for row in rows[1::2]] == [(None, None)] * 2


@pytest.mark.parametrize("shape", ["jonswap", "pierson-moskowitz", "tma", "gaussian"])
def test_a_random_sea_arrives_with_its_height(simulate, shape):
    storm = {"duration": "24 h", "waves": SEA | {"shape": shape, "seed": 0}}
    result = simulate(swell(storm, distance="60 km", water={"depth": 200}, grid={"points": 30}))
    full = np.abs(result.times_of("sites") - 15 * HOUR) < 8 * HOUR
    assert 4 * result.gauge("shore")[full].std() == pytest.approx(2, rel=0.02)
    assert result["envelope"][np.searchsorted(result.time, 15 * HOUR)] == pytest.approx(2 / np.sqrt(8), rel=0.01)
    assert {check.status for check in result.checks} == {"pass"}


def test_a_drawn_seed_is_stored_and_repeats_the_run(simulate):
    scenario = swell({"duration": "1 h", "waves": SEA}, distance="20 km", grid="none")
    first = simulate(scenario)
    assert simulate(sim.load(first.scenario)).gauge("shore") == pytest.approx(first.gauge("shore"), abs=1e-6)
    assert np.abs(simulate(scenario).gauge("shore") - first.gauge("shore")).max() > 0.1
