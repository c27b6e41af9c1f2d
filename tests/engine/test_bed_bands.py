import numpy as np
import pytest

from sim.engine.tank.flume import Flume
from sim.theory.bed import Bed


@pytest.mark.parametrize("viscosity", [0, 1e-6])
def test_short_and_interpolated_waves_are_those_of_the_whole_equation(viscosity):
    flume = Flume(Bed(((0, 0.5), (2, 0.5), (5, 0.1), (6, 0.2))), 0.4, 9.81, np.inf, 0.6, viscosity)
    omega, x = np.linspace(0.01, 90, 12_000), np.linspace(0, 6, 13)
    quick, whole = (flume.waves(omega, 1.0, faint=faint)(x) for faint in (90, None))
    assert np.allclose(quick.wavenumber, whole.wavenumber, rtol=1e-4, atol=1e-4)
    # Each has a scale of its own, so both are taken for a unit wave at the origin.
    for name in ("forward", "backward"):
        assert np.allclose(getattr(quick, name) / quick.forward[2], getattr(whole, name), rtol=1e-4, atol=1e-4)
