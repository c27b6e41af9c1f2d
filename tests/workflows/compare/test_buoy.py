"""A forecast against buoy files that are made from it, with known errors."""

from datetime import timedelta

import numpy as np
import pytest

import sim

HOUR = 3600


def highest_mean(hourly):
    return np.convolve(hourly, np.ones(3) / 3, "valid").max()


@pytest.fixture(scope="module")
def forecast():
    storm = {"latitude": 40, "longitude": -160, "radius": "200 km", "start": "2026-01-10 00:00", "duration": "12 h"}
    storm["waves"] = {"significant_height": 8, "peak_period": 15, "direction": 270}
    keys = {"time": {"duration": "8 d", "step": "1 h"}, "grid": "none", "ocean": {"records": False}}
    return sim.simulate({"kind": "swell", "storms": [storm], "sites": [{"latitude": 39, "longitude": -145}], **keys})


def compared(forecast, folder, header, rows, late=0, **options):
    dates = (forecast.epoch + timedelta(hours=late, seconds=t) for t in forecast.time)
    lines = (
        f"{date:%Y %m %d %H %M} {' '.join(f'{v:.4f}' for v in row)}" for date, row in zip(dates, rows, strict=True)
    )
    (folder / "buoy.txt").write_text("\n".join([f"#YY MM DD hh mm {header}", *lines]))
    found = sim.compare(forecast, folder / "buoy.txt", out=folder / "plot.png", **options)
    return found.sites[0], " ".join(found.warnings)


@pytest.mark.parametrize("late", [51, -40])
def test_the_peak_is_sought_over_the_whole_event(forecast, tmp_path, late):
    height = forecast["sites/height"][:, 0]
    skill, warnings = compared(forecast, tmp_path, "WVHT DPD MWD", [(1.5 * h, 14, 270) for h in height], late)
    assert (skill.lag, skill.measured_peak_height) == pytest.approx((late * HOUR, 1.5 * highest_mean(height)), abs=1e-3)
    assert (skill.band, f"peaks {abs(late)} h" in warnings) == (None, True)


def test_a_table_in_local_time(forecast, tmp_path):
    dates = (forecast.epoch + timedelta(hours=10, seconds=t) for t in forecast.time)
    rows = (f"{date:%Y-%m-%d %H:%M},{h:.4f}" for date, h in zip(dates, forecast["sites/height"][:, 0], strict=True))
    (tmp_path / "buoy.csv").write_text("\n".join(["time,Hs [m]", *rows]))
    assumed, given = (sim.compare(forecast, tmp_path / "buoy.csv", time_zone=zone) for zone in (None, "UTC+10"))
    assert (assumed.sites[0].lag, given.sites[0].lag) == pytest.approx((10 * HOUR, 0), abs=1e-3)
    assert "--time-zone" in " ".join(assumed.warnings)


def test_one_high_report_is_not_the_peak(forecast, tmp_path):
    height = np.ones(forecast.time.size)
    peak = forecast["sites/height"][:, 0].argmax()
    height[peak - 1 : peak + 2] = 4, 5, 4.5
    height[peak + 9] = 6
    skill, warnings = compared(forecast, tmp_path, "WVHT DPD MWD", [(h, 14, 270) for h in height])
    assert (skill.measured_peak_height, skill.lag, warnings) == (pytest.approx(4.5), 0, "")


def test_a_peak_that_is_cut_off_gets_a_warning(forecast, tmp_path):
    height = forecast["sites/height"][:, 0]
    end = forecast.time[height.argmax()] + 10 * HOUR
    _, warnings = compared(forecast, tmp_path, "WVHT DPD MWD", [(h, 14, 270) for h in height], 20, end=end)
    assert "true peak may be later" in warnings


def test_a_peak_that_may_lie_in_an_outage_gets_a_warning(forecast, tmp_path):
    height = forecast["sites/height"][:, 0].copy()
    height[height.argmax() - 4 : height.argmax() + 20] = 99
    _, warnings = compared(forecast, tmp_path, "WVHT DPD MWD", [(h, 14, 270) for h in height], 20)
    assert "borders a gap of 25 h" in warnings


def test_spectra_are_compared_in_the_swells_band(forecast, tmp_path):
    """The buoy has half the forecast's height, under a local sea that would hide that."""
    frequency = np.arange(0.02, 0.4, 0.0025)
    swell = np.array(
        [np.interp(frequency, forecast["frequency"], row, 0, 0) for row in forecast["sites/spectrum"][:, 0]]
    )
    local = 20 * np.exp(-(((frequency - 0.25) / 0.02) ** 2))
    skill, _ = compared(forecast, tmp_path, " ".join(f"{f:.4f}" for f in frequency), swell / 4 + local)
    assert skill.measured_peak_height == pytest.approx(skill.peak_height / 2, rel=0.01)
    assert skill.peak_height == pytest.approx(forecast["sites/height"].max(), rel=0.03)
    assert (skill.band[1] < 0.2, abs(skill.lag) <= HOUR, abs(skill.period_bias) < 0.5) == (True, True, True)


def test_a_station_is_chosen_by_its_name_number_or_position(forecast, tmp_path):
    """One buoy has 1.5 times the forecast's height at its site, and the other half of it, 3° to the north."""
    height = forecast["sites/height"][:, 0]
    path = tmp_path / "buoys.csv"
    lines = [
        f"{name},{latitude},-145,{forecast.epoch + timedelta(seconds=t):%Y-%m-%d %H:%M},{share * h:.6f}"
        for t, h in zip(forecast.time, height, strict=True)
        for name, latitude, share in (("north", 42, 0.5), ("here", 39, 1.5))
    ]
    path.write_text("\n".join(["station,lat,lon,time,Hs [m]", *lines]))
    with pytest.raises(sim.InputError, match="2 sites"):
        sim.compare(forecast, path)
    for station, share in (("HERE", 1.5), ("2", 1.5), ("39.1N 145W", 1.5), ("north", 0.5)):
        found = sim.compare(forecast, path, station=station)
        figures = found.sites[0].measured_peak_height, found.sites[0].height_bias
        assert figures == pytest.approx((share * highest_mean(height), (1 - share) * height.mean()), abs=1e-5)
        assert ("334 km from the site" in " ".join(found.warnings)) == (station == "north")


def test_the_command_passes_its_station_on(forecast, wavefield, tmp_path):
    forecast.save(tmp_path / "run", animation=False, figures=False)
    (tmp_path / "buoys.csv").write_text("station,time,Hs\na,2026-01-11 00:00,1\nb,2020-01-11 00:00,1\n")
    status, _, error = wavefield("compare", "run", "buoys.csv", "--station", "b")
    assert (status, "runs from 2020-01-11" in error) == (2, True)
