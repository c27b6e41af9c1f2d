"""A basin's check that is skipped gives the true reason."""

import pytest

from tests.checks.basin.test_basin_checks import OPEN

BREAKWATER = {
    "kind": "basin",
    "basin": {"x": [0, 120], "y": [-50, 50]},
    "water": {"depth": 8},
    "structures": [{"type": "wall", "points": [[50, -50], [50, 0]]}],
    "waves": {"period": 8, "height": 0.4, "direction": 250},
    "wavemaker": {"stop": 60},
}


def checks_of(result):
    return {check.name: check for check in result.findings.checks}


@pytest.mark.slow
def test_a_breakwater_on_a_level_bed_is_named_as_the_reason(result_of):
    checks = checks_of(result_of(BREAKWATER))
    assert "no room for a square one wavelength wide" in checks["energy_balance"].note
    for name in ("front_arrival", "steady_height"):
        assert "a structure that reaches an open side" in checks[name].note


def test_a_coarse_grid_is_named_as_the_reason(result_of):
    checks = checks_of(result_of(OPEN | {"grid": {"points": 13, "y": {"points": 9}}}))
    assert "fewer than 7 points to a wave" in checks["energy_balance"].note


def test_a_fine_grid_in_a_small_basin_is_checked(result_of):
    # The waves are 1.46 m long, which is 65 spacings.
    small = {"basin": {"x": [0, 2], "y": [-1, 1]}, "grid": {"points": 90, "y": {"points": 90}}}
    checks = checks_of(result_of(OPEN | small))
    assert checks["energy_balance"].status == checks["dispersion"].status == "pass"


@pytest.mark.parametrize(
    ("profile", "reason"),
    [([[2, 0.3], [3, 0.1]], "over the limit of 5%"), ([[0.5, 0.25], [5.5, 0.3]], "enter at the deepest point")],
)
def test_a_profile_says_why_snells_law_is_not_used(result_of, profile, reason):
    assert reason in checks_of(result_of(OPEN | {"water": {"depth": profile}}))["closed_form"].note
