"""A forecast's result, and the directions in a file, as a scenario's waves."""

import gzip
import json
import math
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

import sim
from sim.diagnostics import warnings_of
from sim.errors import InputError
from sim.readers.sea_states.building import from_directional_spectra
from sim.scenario.record_choice import chosen_record

RELEASED = Path(__file__).parents[1] / "released" / "format-1"
HOUR = 3600
SITES = [
    {"name": "shelf", "latitude": 0, "longitude": -140, "depth": 10, "background": 1},
    {"name": "ocean", "latitude": 0, "longitude": -139},
]
GROUP = {"kind": "group", "water": {"depth": 10}, "grid": {"y": "auto"}}
TANK = {"kind": "tank", "water": {"depth": 10}, "tank": {"length": 300}}
BASIN = {"kind": "basin", "basin": {"x": [0, 60], "y": [0, 60]}, "water": {"depth": 10}, "time": "steady"}
WEST_PADDLE = {"basin.sides": {"west": "paddle"}}


def swell(**start):
    """The storm is due north of the first site."""
    storm = {"latitude": 10, "longitude": -140, "radius": "200 km", "duration": "12 h", **start}
    storm["waves"] = {"significant_height": 4, "peak_period": 14, "direction": 0}
    keys = {"time": {"duration": "3 d", "step": "2 h"}, "grid": "none", "ocean": {"records": False, "land": False}}
    return {"kind": "swell", "storms": [storm], "sites": SITES, **keys}


@pytest.fixture
def forecast(result_of):
    return result_of(swell(start="2026-01-10 00:00"))


def fed(kind, file, **keys):
    return kind | {"waves": {"file": str(file), "station": "shelf", "seed": 1, **keys}}


def told(scenario, overrides=None):
    return " ".join(warnings_of(sim.model(scenario, overrides)))


def swell_heights(forecast):
    return np.sqrt(np.maximum(forecast["sites/height"][:, 0] ** 2 - 1, 0))


def with_two_bins(forecast, folder, variances, bearings, spread):
    """A copy whose only waves at the first site are in two bins, at 0.05 and 0.18 Hz."""
    path = shutil.copy(forecast.path, folder / "edited.h5")
    bins = [np.abs(forecast["frequency"] - frequency).argmin() for frequency in (0.05, 0.18)]
    densities = variances / np.gradient(forecast["frequency"])[bins]
    with h5py.File(path, "r+") as file:
        for name, values in (("spectrum", densities), ("spectrum_direction", bearings), ("spectrum_spread", spread)):
            array = np.zeros(forecast["sites/spectrum"].shape)
            array[10, 0, bins] = values
            file.pop(f"sites/{name}", None)
            file[f"sites/{name}"] = array
        file["sites/storm_height"][...] = 0
        file["sites/storm_height"][10, 0, 0] = 4 * math.sqrt(sum(variances))
        file["sites/direction"][10, 0] = bearings[0]
    return path


@pytest.mark.slow
def test_an_empty_basin_has_the_swell_of_the_peak(forecast):
    model = sim.model(fed(BASIN, forecast.path.parent))
    assert float(model.evaluate("height", x=30, y=30)) == pytest.approx(swell_heights(forecast).max(), rel=0.01)
    assert model.drive.heading == pytest.approx(-1j, abs=0.02)
    assert "background sea of 1 m" in " ".join(warnings_of(model))
    forecast.path.unlink()
    assert sim.load(model.settings.to_data()).waves.direction == model.settings.waves.direction


def test_the_spread_is_that_of_the_storms_disc(forecast):
    """Equal rays within ±α have a spread of α / √3. Weighting them by their chords in the disc gives α / 2."""
    half_angle = math.degrees(200 / 1112)
    assert half_angle / 2 < sim.load(fed(GROUP, forecast.path)).waves.spread < half_angle / math.sqrt(3)


def test_a_tank_takes_a_forecast_for_a_spectrum(forecast):
    waves = {"file": str(forecast.path.parent)}
    with pytest.raises(InputError, match="1: shelf"):
        sim.load(TANK | {"waves": waves})
    model = sim.load(fed(TANK, forecast.path, scale=25)).waves
    assert model.table().hm0 == pytest.approx(swell_heights(forecast).max() / 25, rel=1e-3)


@pytest.mark.parametrize("at", ["2026-01-11 12:00", "36 h"])
def test_a_time_is_a_date_or_counts_from_the_start(forecast, at):
    scenario = sim.load(sim.load(fed(GROUP, forecast.path, at=at)).to_data())
    assert scenario.waves.table().hm0 == pytest.approx(swell_heights(forecast)[18], rel=1e-3)
    assert scenario.waves.as_read.label.endswith("/result.h5, site shelf, 2026-01-11 12:00 UTC")


def test_a_forecast_with_no_dates(result_of):
    path = result_of(swell()).path
    assert sim.load(fed(GROUP, path, at="36 h")).waves.as_read.label.endswith("t = 36 h")
    for at, message in (("2026-01-11", "with no date"), ("0 h", "has no swell"), ("9 d", "its last at 72 h")):
        with pytest.raises(InputError, match=message):
            sim.load(fed(GROUP, path, at=at))


def test_given_directions_stay_and_taken_ones_follow_the_record(forecast):
    taken = sim.load(fed(GROUP, forecast.path))
    given = sim.load(fed(GROUP, forecast.path, direction=taken.waves.direction))
    moved, kept = (sim.load(each, {"waves.station": "ocean"}).waves.direction for each in (taken, given))
    # The storm lies 10° north and 1° west of the second site.
    assert (moved, kept) == (pytest.approx(360 - math.degrees(math.atan(0.1)), abs=1), taken.waves.direction)


def test_directions_are_averaged_as_vectors(forecast, tmp_path):
    """Equal seas from 350° and 50° with no spread have the moment cos 30°."""
    waves = sim.load(fed(GROUP, with_two_bins(forecast, tmp_path, [0.1, 0.1], [350, 50], 0))).waves
    assert (waves.direction, waves.spread) == pytest.approx((20, 29.66), abs=0.01)
    waves = sim.load(fed(GROUP, with_two_bins(forecast, tmp_path, [0.1, 0.1], [200, 200], 12))).waves
    assert (waves.direction, waves.spread) == pytest.approx((200, 12), abs=0.01)
    assert "crossing seas" in told(fed(GROUP, with_two_bins(forecast, tmp_path, [0.1, 0.1], [0, 120], 0)))


def test_a_directional_spectrum_gives_its_spread(tmp_path):
    """cos²ˢ(θ/2) has the first moment s / (s + 1)."""
    bearings = np.arange(0, 360, 10.0)
    density = np.ones((1, 2, 1)) * np.cos(np.radians(bearings - 130) / 2) ** 20
    states = from_directional_spectra(tmp_path, np.zeros(1), np.array([0.1, 0.11]), bearings, density)
    record = chosen_record(states, tmp_path, None, None)
    assert (record.mean_direction, record.spread) == pytest.approx((130, math.degrees(math.sqrt(2 / 11))), abs=0.01)


def test_only_a_basin_leaves_out_short_waves(forecast, tmp_path):
    path = with_two_bins(forecast, tmp_path, [0.2, 0.05], [270, 270], 10)
    basin, group = (sim.load(fed(kind, path)).waves for kind in (BASIN, GROUP))
    assert max(basin.frequencies) < 0.16 < max(group.frequencies)
    assert basin.table().hm0 == pytest.approx(2)
    assert "hold 20% of the variance" in told(fed(BASIN, path))


def test_a_change_of_depth_is_told_with_its_shoaling(forecast):
    assert "Shoaling" not in told(fed(BASIN, forecast.path))
    assert "Shoaling" not in told(fed(TANK, forecast.path, scale=25), {"water.depth": 0.4})
    assert "is for deep water" in told(fed(BASIN, forecast.path, station="ocean"))
    # Green's law gives (10 / 5)^¼ = 1.19 for the longest waves, and 14 s waves fall 2.5% short of it.
    assert "by about 1.16" in told(fed(BASIN, forecast.path), {"water.depth": 5})


def test_waves_that_cannot_enter(forecast, tmp_path):
    with pytest.raises(InputError, match="cannot enter the basin"):
        sim.model(fed(BASIN, forecast.path), WEST_PADDLE)
    (tmp_path / "buoy.csv").write_text("time,Hs,Tp,direction\n2026-01-10 00:00,1,12,90\n")
    buoy = BASIN | {"waves": {"file": str(tmp_path / "buoy.csv")}}
    model = sim.model(buoy, WEST_PADDLE)
    assert (model.drive.heading, sim.model(buoy).drive.heading) == pytest.approx((1, -1))
    assert "uses its default direction" in told(model.settings.to_data())
    assert sim.load(buoy, {"dippers": [{"x": 30, "y": 30}]}).waves.direction is None


def test_a_stored_run_that_used_no_direction_still_uses_none(forecast):
    data = json.loads(json.dumps(sim.load(fed(GROUP, forecast.path)).to_data()))
    for key in ("mean_direction", "spread", "keys_taken"):
        data["waves"]["as_read"].pop(key, None)
    assert sim.load(data).waves.direction is None


def unpacked(name, folder):
    (folder / "old.h5").write_bytes(gzip.decompress((RELEASED / f"{name}.h5.gz").read_bytes()))
    return folder / "old.h5"


@pytest.mark.parametrize("name", ["globe", "cyclone"])
def test_a_forecast_from_an_earlier_release(name, tmp_path):
    path = unpacked(name, tmp_path)
    with h5py.File(path) as file:
        height = file["sites/height"][:].max()
    assert sim.load(TANK | {"waves": {"file": path}}).waves.table().hm0 == pytest.approx(height, rel=1e-3)
    assert "no directional spread" in told(GROUP | {"waves": {"file": path}})


@pytest.mark.parametrize("name", ["swell", "tank"])
def test_a_result_that_is_no_forecast_is_refused(name, tmp_path):
    with pytest.raises(InputError, match="a result with no spectra"):
        sim.load(GROUP | {"waves": {"file": unpacked(name, tmp_path)}})


def test_a_date_is_not_silently_taken_for_the_local_time_that_the_forecast_printed(result_of):
    scenario = swell(start="2026-01-10 00:00")
    scenario["time"]["zone"] = "Pacific/Honolulu"
    assert "read as 2026-01-11 12:00 UTC" in told(fed(GROUP, result_of(scenario).path, at="2026-01-11 12:00"))
