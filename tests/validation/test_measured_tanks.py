"""Predictions from one measured record, against others that the run never sees."""

from pathlib import Path

import numpy as np
import pytest

import sim

CASES = Path(__file__).parents[2] / "docs" / "cases"


@pytest.fixture
def case(simulate, measured_data):
    """Runs a case on its record, and gives the result and each gauge's skill."""

    def run(name, record, measured=None, **options):
        folder = measured_data / "tank"
        result = simulate(CASES / f"{name}.yaml", overrides={"waves.file": folder / record})
        gauges = sim.compare(result, sorted(folder.glob(measured or record)), **options).gauges
        for g in gauges:
            print(f"{record} {g.name}: {g.correlation:.3f}, NRMSE {g.nrmse:.3f}, height ratio {g.height_ratio:.3f}")
        assert result.passed
        positions = dict(zip(result["gauges/name"], result["gauges/x"], strict=True))
        assert all(positions[gauge.name] > result.facts["valid_distance"] for gauge in gauges if gauge.nrmse > 0.3)
        return result, {gauge.name: gauge for gauge in gauges}

    return run


def warned(result, opening):
    return any(warning.startswith(opening) for warning in result.warnings)


@pytest.mark.slow
@pytest.mark.parametrize("run", ["1031_1", "1072_1", "1011"])
def test_ntnu_gauge_to_gauge(case, measured_data, run):
    result, skill = case("ntnu", f"ntnu/{run}.csv")
    assert skill["wp6"].correlation >= 0.99
    assert skill["wp6"].nrmse <= 0.15
    assert not warned(result, "Steepness")
    time, wp6 = np.loadtxt(measured_data / f"tank/ntnu/{run}.csv", delimiter=",", skiprows=1, usecols=(0, 6)).T
    assert np.corrcoef(np.interp(time, result.time, result.gauge("wp6")), wp6)[0, 1] >= 0.99


@pytest.mark.slow
def test_steep_ntnu_run_is_warned_about(case):
    result, skill = case("ntnu", "ntnu/1122_1.csv")
    assert skill["wp6"].nrmse > 0.5
    assert warned(result, "Steepness")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("run", "correlation", "nrmse"),
    [("1072_1", 0.99, 0.15), *((run, 0.97, 0.25) for run in ("1131_1", "1112_1", "1122_1")), ("1142_1", 0.9, 0.45)],
)
def test_ntnu_at_third_order(measured_data, run, correlation, nrmse):
    path = measured_data / f"tank/ntnu/{run}.csv"
    result = sim.simulate(CASES / "ntnu.yaml", {"waves.file": str(path), "order": 3, "grid": "none"})
    skill = sim.compare(result, path, {"wp6": "wp6"}).gauges[0]
    print(f"NTNU {run} at third order: correlation {skill.correlation:.3f}, NRMSE {skill.nrmse:.2f}")
    assert skill.correlation >= correlation
    assert skill.nrmse <= nrmse
    assert result.passed


@pytest.mark.parametrize(("run", "start", "end", "expected"), [("1011", 88.8, 104.7, 0.06), ("2072", 34.6, 37.9, 0.94)])
def test_ntnu_reflection(measured_data, run, start, end, expected):
    gauges = {"wp2": 4.95, "wp3": 5.2, "wp4": 5.5}
    found = sim.reflect(measured_data / f"tank/ntnu/{run}.csv", gauges, depth=1, start=start, end=end)
    print(f"NTNU {run}: reflection {found.coefficient:.3f}")
    assert found.coefficient == pytest.approx(expected, abs=0.04)


def test_steep_ntnu_waves_are_not_taken_for_reflection(measured_data):
    """At ka = 0.11 to 0.22. A beach reflects short waves less than long ones, for which this beach gives 0.06."""
    for run in ("1131_1", "1112_1", "1122_1", "1142_1"):
        found = sim.reflect(measured_data / f"tank/ntnu/{run}.csv", {"wp2": 4.95, "wp3": 5.2, "wp4": 5.5}, depth=1)
        print(f"NTNU {run}: reflection {found.coefficient:.3f}")
        assert (found.regular, found.coefficient < 0.06, found.warnings) == (True, True, ())


@pytest.mark.slow
def test_usace_paddle_to_gauges(case):
    _, skill = case("usace", "usace/fdbk3abc.txt", "usace/ts3a.txt", end=275)
    assert min(skill["G4"].correlation, skill["G5"].correlation) >= 0.97


@pytest.mark.slow
def test_dingemans_bar(case):
    result, skill = case("dingemans", "dingemans/Dingemans.csv")
    for name in ("x2", "x3"):
        assert skill[name].correlation >= 0.98
        assert skill[name].nrmse <= 0.20
    assert skill["x5"].correlation < 0.9
    assert warned(result, "The Ursell number")


@pytest.mark.slow
def test_mase_kirby_beach(case):
    result, skill = case("mase-kirby", "mase_kirby/r2d470.dat", "mase_kirby/*.dat", sample_rate=20, unit="cm")
    assert [skill[f"r2d{depth}"].height_ratio for depth in range(150, 400, 50)] == pytest.approx([1] * 5, abs=0.08)
    (zone,) = result.findings.breaking
    assert 4.4 < zone.start < 8.4 == zone.stop
    assert warned(result, "Breaking")
