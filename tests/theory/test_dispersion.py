import numpy as np
import pytest

from sim import theory


@pytest.mark.parametrize(
    ("period", "depth", "wavelength"),
    [(8, 15, 81.7897), (12, np.inf, 224.829), (12, 3, 64.1885), (20, 1, 2 * np.pi / 0.1004718)],
)
def test_wavelengths(period, depth, wavelength):
    assert 2 * np.pi / theory.wavenumber(2 * np.pi / period, depth) == pytest.approx(wavelength, rel=3e-6)


def test_the_root_holds_at_any_depth():
    k = np.geomspace(1e-6, 1e6, 2001)
    assert theory.wavenumber(np.sqrt(9.81 * k * np.tanh(k)), 1) == pytest.approx(k, rel=1e-14, abs=0)


def test_limits():
    assert theory.wavenumber(0, 10) == 0
    assert (theory.phase_speed(0, 10), theory.group_speed(0, 10)) == pytest.approx((9.90454, 9.90454), rel=1e-6)
    assert theory.group_speed(theory.wavenumber(np.pi, 4000), 4000) == pytest.approx(1.56131, rel=1e-6)


def test_group_speed_and_delay_dispersion_are_derivatives():
    omega = np.array([0.5, 2, 6])
    below, here, above = (theory.wavenumber(omega + shift, 1) for shift in (-1e-3, 0, 1e-3))
    assert theory.group_speed(here, 1) == pytest.approx(2e-3 / (above - below), rel=1e-6)
    assert theory.delay_dispersion(here, 1) == pytest.approx((above - 2 * here + below) / 1e-6, rel=1e-5)


@pytest.mark.parametrize(("hinge_depth", "ratio"), [(np.inf, 1.16263), (1, 0.642726), (0.7, 0.479874)])
def test_height_to_stroke(hinge_depth, ratio):
    assert theory.height_to_stroke(theory.wavenumber(np.pi, 1), 1, hinge_depth=hinge_depth) == pytest.approx(
        ratio, 2e-6
    )
