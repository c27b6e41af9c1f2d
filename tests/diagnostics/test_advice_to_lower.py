"""The advice to lower the waves applies to the key that the user sets."""

import pytest

from tests.diagnostics.test_headlines import advice


@pytest.mark.parametrize(
    ("waves", "key", "value"),
    [({"peak_period": 1.3, "focus_x": 8}, "crest", 0.05), ({"peak_period": 1, "focus_x": 5}, "crest", 0.04)],
)
def test_the_advised_percentage_just_clears_the_steepness_warning(waves, key, value):
    def percentages(factor):
        tank = {"kind": "tank", "water": {"depth": 0.7}, "tank": {"length": 16}, "waves": waves | {key: factor * value}}
        return advice(tank, r"Steepness .*? Lower the waves to (\S+)%")

    (percentage,) = percentages(1)
    assert not percentages(float(percentage) / 100)
    assert percentages(1.01 * float(percentage) / 100)
