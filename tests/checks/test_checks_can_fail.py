"""Every check passes on the simulated field, and fails on a field that is wrong in its own way."""

import h5py
import numpy as np
import pytest

import sim

G = 9.81
# The checks that any wrong grid fails.
AGAINST_THE_SOLUTION = {"surface", "gauges_on_grid"}
# The checks that do not read the grid.
OFF_THE_GRID = {"gauges", "particles", "paddle", "components"}
# The scenarios whose uncorrupted file has passed `sim.check`.
CHECKED_AGAIN = set()


def failures_after(result, path, corrupt):
    """The names of the checks that fail once a variable is replaced by ``corrupt(values, time, x)``."""
    assert {check.status for check in result.checks} == {"pass"}
    if (scenario := result.attributes["scenario_resolved"]) not in CHECKED_AGAIN:
        assert {check.status for check in sim.check(result.path).checks} == {"pass"}
        CHECKED_AGAIN.add(scenario)
    time = result.times_of(path.partition("/")[0])
    values = corrupt(result[path], time[:, None], result.x if "x" in result else None)
    with h5py.File(result.path, "r+") as file:
        file[path][...] = values
    failed = {check.name for check in sim.check(result.path).checks if check.status == "fail"}
    assert path != "eta" or "surface" in failed
    return failed - AGAINST_THE_SOLUTION


def stretched(factor):
    def corrupt(eta, time, x):
        return np.column_stack([np.interp(time[:, 0] / factor, time[:, 0], column) for column in eta.T])

    return corrupt


def test_a_front_that_moves_at_the_speed_of_the_crests(result_of):
    def corrupt(eta, time, x):
        since = time - x / 4.67670
        return 0.1 * (1 - np.cos(np.pi * np.clip(since / 3, 0, 1))) / 2 * np.cos(2 * np.pi / 3 * since)

    assert failures_after(result_of("tank-front"), "eta", corrupt) == {"front_speed", "front_arrival", "energy_balance"}


def test_waves_that_are_too_high(result_of):
    failed = failures_after(result_of("tank-front"), "eta", lambda eta, *_: 1.03 * eta)
    assert failed == {"wave_height", "energy_balance"}


def test_a_tank_in_slow_motion(result_of):
    assert failures_after(result_of("tank-front"), "eta", stretched(1.03)) >= {"front_speed", "phase_speed"}


@pytest.mark.slow
@pytest.mark.parametrize("filler", [0.0, np.nan])
@pytest.mark.parametrize("example", ["tank-front", "tank-slope", "tank-irregular", "tank-focus", "group-deep"])
def test_an_empty_field_fails_everything(result_of, example, filler):
    result = result_of(example)
    names = {check.name for check in result.checks} - AGAINST_THE_SOLUTION - OFF_THE_GRID
    # Oscillating waves add no net volume, so still water also passes the volume check.
    names -= {"volume"} if filler == 0 else set()
    assert failures_after(result, "eta", lambda eta, *_: np.full_like(eta, filler)) == names


def test_groups_with_the_dispersion_of_deep_water(result_of):
    def corrupt(eta, time, x):
        return sum(0.4 * np.cos(k * x - np.sqrt(G * k) * time) for k in (2 * np.pi / 70, 2 * np.pi / 73.5))

    assert failures_after(result_of("group-transitional"), "eta", corrupt) == {
        "envelope_speed",
        "phase_speed",
        "dispersion",
    }


def test_a_packet_that_moves_with_its_crests(result_of):
    def corrupt(eta, time, x):
        moved = x - np.sqrt(G * 20 / (2 * np.pi)) * time
        return 0.1 * 0.5 ** ((moved / 50) ** 2) * np.cos(2 * np.pi / 20 * moved)

    waves = {"type": "packet", "wavelength": 20, "height": 0.2, "length": 100}
    result = result_of({"kind": "group", "water": {"depth": "deep"}, "waves": waves, "grid": {"stop": 700}})
    assert failures_after(result, "eta", corrupt) == {"envelope_speed"}


def test_swell_that_is_one_percent_late(result_of):
    failed = failures_after(result_of("swell-300km"), "sites/eta", lambda eta, *_: np.roll(eta, 400))
    assert failed == {"arrival_time", "site_record"}


@pytest.mark.slow
def test_waves_that_do_not_shoal(result_of):
    def corrupt(eta, time, x):
        return eta / np.interp(x, [15, 30], [1, 1.005])

    assert failures_after(result_of("tank-slope"), "eta", corrupt) == {"energy_flux"}


@pytest.mark.slow
def test_a_front_that_does_not_slow_down_on_a_slope(result_of):
    def corrupt(eta, time, x):
        early = np.interp(x, [15, 42], [0, 3.0]) / (time[1] - time[0])
        return np.column_stack([np.roll(column, -round(rows)) for column, rows in zip(eta.T, early, strict=True)])

    assert failures_after(result_of("tank-slope"), "eta", corrupt) >= {"front_speed", "front_arrival"}


@pytest.mark.slow
def test_waves_that_are_not_damped(result_of):
    result = result_of("tank-reflection", overrides={"tank.reflection": 0, "tank.damping": True})
    assert failures_after(result, "eta", lambda eta, time, x: eta * np.exp(5e-4 * x)) == {"damping", "energy_balance"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "corrupt", "failed"),
    [
        ("tank-irregular", lambda eta, *_: 1.03 * eta, {"wave_height"}),
        ("tank-irregular", stretched(1.01), {"phase_speed", "dispersion"}),
        ("tank-focus", lambda eta, *_: 0.985 * eta, {"focus_crest"}),
        ("tank-focus", lambda eta, *_: np.roll(eta, 2, axis=0), {"focus_time"}),
    ],
)
def test_seas_and_groups_with_small_errors(result_of, example, corrupt, failed):
    assert failures_after(result_of(example), "eta", corrupt) == failed
