import numpy as np
import pytest

from sim.analysis.fields.components import find_components
from sim.analysis.fields.front import track_front

TIME = np.arange(0, 60, 0.1)
X = np.linspace(0, 50, 201)


def test_front_is_found_from_a_poor_guess_of_the_amplitude():
    amplitude = 2 / (1 + np.exp((X - 1.7 * TIME[:, None]) / (0.3 + 0.01 * TIME[:, None])))
    front = track_front(TIME, X, amplitude, rough_amplitude=1.2, beyond=5, until=np.inf)
    assert (front.speed, front.amplitude) == pytest.approx((1.7, 2), rel=1e-3)


def test_components_closer_than_an_fft_bin_are_resolved():
    waves = [(2.0, -0.7, 0.2), (2.0, 0.5, 1.0), (2.03, 0.52, 0.4)]
    eta = sum(a * np.cos(k * X - omega * TIME[:, None] + k) for omega, k, a in waves)
    found = sorted(find_components(eta, 0.1, 0.25, 2, opposing=True), key=lambda component: component.wavenumber)
    assert np.array([(each.omega, each.wavenumber, each.amplitude) for each in found]) == pytest.approx(
        np.array(waves), rel=1e-6
    )
