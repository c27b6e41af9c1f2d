"""Files that must be read right, or refused with a remedy that works."""

import json
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest

import sim
from sim.diagnostics import warnings_of
from sim.readers.sea_states.ndbc import read_wave_history
from tests.lab_files import ETA, TIME, X
from tests.textbook import wavenumber

REFLECT = ("reflect", "lab.csv", "--depth", 0.6, "--json", *(f"--gauge=wg{n}={x}" for n, x in enumerate(X, 1)))
TANK = {"kind": "tank", "water": {"depth": 1}, "tank": {"length": 30}, "grid": "none", "gauges": [{"x": 8}]}


def write(header, *columns, encoding="utf-8"):
    np.savetxt("lab.csv", np.column_stack(columns), "%.6f", ",", header=header, comments="", encoding=encoding)


def is_right(outcome):
    found = json.loads(outcome[1])
    return (found["coefficient"], found["incident_height"]) == pytest.approx((0.2, 0.05), abs=1e-3)


pytestmark = pytest.mark.usefixtures("in_a_folder")


def test_units_above_a_row_of_positions(wavefield):
    write("Time,wg1,wg2,wg3,state\ns,mm,mm,mm,flag\nx (m),6.0,6.3,6.75,0", TIME, 1000 * ETA, 0 * TIME)
    assert is_right(wavefield(*REFLECT))


@pytest.mark.parametrize("counter", ["Sample Number", "Scan #", "sample_no", "Index"])
def test_a_sample_counter_is_not_a_time_column(wavefield, counter):
    write(f"{counter},wg1 [m],wg2 [m],wg3 [m]", np.arange(300), ETA)
    assert "Give --sample-rate" in wavefield(*REFLECT)[2]
    assert is_right(wavefield(*REFLECT, "--sample-rate", 25))


@pytest.mark.parametrize(
    "header", ["t,wg1 (V),wg2 (V),wg3 (V)", "t,wg1,wg2,wg3\ns,mA,mA,mA", "Units: Volts\nt,wg1,wg2,wg3"]
)
def test_a_sensors_output_is_not_metres(wavefield, header):
    write(header, TIME, 100 * ETA)
    for status, _, error in (wavefield(*REFLECT), wavefield("locate", "lab.csv", "--column", "wg1")):
        assert (status, "calibration" in error) == (2, True)
    with pytest.raises(sim.InputError, match=r"calibration.*waves\.unit"):
        sim.model(TANK | {"waves": {"file": "lab.csv", "column": "wg1"}})
    assert is_right(wavefield(*REFLECT, "--unit", "cm"))


def test_a_channel_in_volts_does_not_block_the_gauges():
    write("t,wg1 [m],drive [V]", TIME, ETA[:, :2])
    result = sim.simulate("orbits-deep", {"gauges": [{"name": "wg1", "x": 5}]})
    assert any("drive" in each for each in sim.compare(result, "lab.csv", out="c.png").warnings)


def test_a_record_with_no_unit_gives_a_warning():
    write("t,eta", TIME, 1000 * ETA[:, 0])
    found = " ".join(warnings_of(sim.model(TANK | {"waves": {"file": "lab.csv"}})))
    assert ("states no unit" in found, "implausible" in found) == (True, True)


@pytest.mark.slow
@pytest.mark.parametrize(("heading", "size"), [("angle [deg]", 1), ("flap_rad", np.pi / 180)])
def test_a_flaps_angle(simulate, heading, size):
    time = np.arange(0, 40, 0.04)
    write(f"time,{heading}", time, 2 * size * np.sin(np.pi * np.minimum(time / 12, 0.5)) ** 2 * np.sin(np.pi * time))
    scenario = TANK | {"waves": {"file": "lab.csv", "of": "paddle"}, "wavemaker": {"type": "flap"}}
    result, kh = simulate(scenario), wavenumber(2, 1)
    biesel = 4 * np.sinh(kh) / kh * (kh * np.sinh(kh) - np.cosh(kh) + 1) / (np.sinh(2 * kh) + 2 * kh)
    assert (result.facts["stroke"], result.warnings) == (pytest.approx(0.0698, rel=3e-3), [])
    assert np.ptp(result["gauges/eta"][600:900]) == pytest.approx(0.0698 * biesel, rel=5e-3)
    lower = simulate(result.path, overrides={"wavemaker.hinge_depth": 0.5})
    assert lower.facts["stroke"] == pytest.approx(0.0349, rel=3e-3)
    with pytest.raises(sim.InputError, match=r"an angle, .* say wavemaker\.type: flap\.$"):
        sim.model(scenario, {"wavemaker.type": "piston"})


@pytest.mark.parametrize(("period", "noise"), [(0.8, 0), (2, 0.01)])
def test_the_height_of_a_flaps_waves_has_neither_its_near_field_nor_its_noise(period, noise):
    time, kh = np.arange(0, 20, 0.04), wavenumber(period, 1)
    angle = (
        2 * np.sin(2 * np.pi * time / period) * np.sin(np.pi * np.minimum(np.minimum(time, 20 - time) / 14, 0.5)) ** 2
    )
    write("time,angle [deg]", time, angle + noise * np.random.default_rng(0).normal(size=time.size))
    keys = {"waves": {"file": "lab.csv", "of": "paddle"}, "wavemaker": {"type": "flap"}, "tank": {"length": 4}}
    facts = sim.simulate(TANK | keys | {"gauges": [{"x": 0}], "particles": {"positions": []}}).facts
    biesel = 4 * np.sinh(kh) / kh * (kh * np.sinh(kh) - np.cosh(kh) + 1) / (np.sinh(2 * kh) + 2 * kh)
    # The ramps overshoot by a per cent or so.
    assert (facts["height"], facts["stroke"]) == pytest.approx((0.0698 * biesel, 0.0698), rel=0.025)


def test_a_guessed_code_page_is_noted_and_can_be_named(wavefield):
    write("t,wg1 [m],wg2 [m],wg3 [m],Łeba [m]", TIME, ETA, ETA[:, 0], encoding="cp1250")
    assert "'£eba'" in wavefield(*REFLECT)[2]
    assert "--encoding" in wavefield(*REFLECT, "--gauge", "Łeba=6")[2]
    assert "Windows-1252" not in wavefield(*REFLECT, "--encoding", "cp1250")[2]
    assert "is not known" in wavefield(*REFLECT, "--encoding", "polish")[2]
    Path("s.yaml").write_text(
        json.dumps(TANK | {"name": "Волна", "waves": {"period": 2, "height": 0.01}}, ensure_ascii=False), "cp1251"
    )
    assert "s.yaml:1: this is not UTF-8" in warnings_of(sim.model("s.yaml"))[0]
    with sim.text_encoding("windows-1251"):
        assert sim.load("s.yaml").name == "Волна"


def test_ndbcs_negative_code_is_missing():
    Path("b.spec").write_text(
        "#YY MM DD hh mm WVHT SwD MWD\n2026 09 10 12 40 2.5 SE 135\n2026 09 08 09 40 0.2 MM -99\n"
    )
    assert read_wave_history("b.spec").direction == pytest.approx([np.nan, 135], nan_ok=True)


@pytest.mark.parametrize("year", [1851, 1969])
def test_old_storms_on_windows(year):
    fixes = "".join(f"{year}0825, {h:02}00, , HU, 24.0N, {70 + h / 6}W, 100{', -999' * 14}\n" for h in (0, 6))
    Path("h.txt").write_text(f"AL01{year}, ONE, 2,\n{fixes}AL02{year}, TWO, 2,\n{fixes}")
    scenario = {"kind": "swell", "storms": [{"track": "h.txt"}], "sites": [{"latitude": 30, "longitude": -75}]}
    with pytest.raises(sim.InputError, match="Set track_storm to"):
        sim.model(scenario)
    assert sim.model(scenario, {"storms[0].track_storm": "two"}).settings.epoch == datetime(year, 8, 25, tzinfo=UTC)
    assert "fromtimestamp(" not in Path(sim.__file__).with_name("models").joinpath("globe/tracks.py").read_text("utf-8")


def test_a_lake_is_reported_as_a_lake():
    storm = {"latitude": 47.5, "longitude": -88.9, "radius": "40 km", "wind": {"speed": 20}, "sea": "disc"}
    scenario = {"kind": "swell", "storms": [storm], "sites": [{"latitude": 47.58, "longitude": -86.58}], "grid": "none"}
    found = warnings_of(sim.model(scenario))
    assert ["lakes count as land" in each for each in found] == [True, True]
    assert sim.model(scenario, {"ocean.land": False}).evaluate("height", site="site 1").max() > 0.3
