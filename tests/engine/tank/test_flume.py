import numpy as np
import pytest

from sim.engine.tank.flume import Flume
from sim.theory.bed import Bed


@pytest.mark.slow
@pytest.mark.parametrize("viscosity", [0, 1e-6])
def test_short_and_interpolated_waves_match_the_full_mild_slope_solution(viscosity):
    flume = Flume(Bed(((0, 0.5), (2, 0.5), (5, 0.1), (6, 0.2))), 0.4, 9.81, np.inf, 0.6, viscosity)
    omega, x = np.linspace(0.01, 90, 12_000), np.linspace(0, 6, 13)
    fast, full = (flume.waves(omega, 1.0, negligible_above=limit)(x) for limit in (90, None))
    assert np.allclose(fast.wavenumber, full.wavenumber, rtol=1e-4, atol=1e-4)
    # The two solutions have different scales, so both are normalised to a unit wave at the origin.
    for name in ("forward", "backward"):
        assert np.allclose(getattr(fast, name) / fast.forward[2], getattr(full, name), rtol=1e-4, atol=1e-4)
