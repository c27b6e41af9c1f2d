import numpy as np
import pytest

from sim.analysis.fields.components import find_components
from sim.analysis.fields.front import track_front
from sim.analysis.records.envelope import envelope
from sim.analysis.records.still_water import still_water_level

TIME, X = np.arange(0, 60, 0.1), np.linspace(0, 50, 201)


def test_envelope_holds_to_the_ends_of_a_cut_record():
    assert envelope(0.3 * np.cos(1.93 * TIME + 1)) == pytest.approx(0.3, rel=0.005)


def test_front_is_found_from_a_poor_guess_of_the_amplitude():
    outline = 2 / (1 + np.exp((X - 1.7 * TIME[:, None]) / (0.3 + 0.01 * TIME[:, None])))
    front = track_front(TIME, X, outline, rough_amplitude=1.2, beyond=5, until=np.inf)
    assert (front.speed, front.amplitude) == pytest.approx((1.7, 2), rel=1e-3)


def test_trains_closer_than_an_fft_bin_are_told_apart():
    waves = [(2.0, -0.7, 0.2), (2.0, 0.5, 1.0), (2.03, 0.52, 0.4)]
    eta = sum(a * np.cos(k * X - omega * TIME[:, None] + k) for omega, k, a in waves)
    found = sorted(find_components(eta, 0.1, 0.25, 2, opposing=True), key=lambda component: component.wavenumber)
    assert np.array([(t.omega, t.wavenumber, t.amplitude) for t in found]) == pytest.approx(np.array(waves), rel=1e-6)


def test_still_water_is_the_calm_or_else_the_mean():
    assert still_water_level(0.8 + np.exp(-((TIME - 40) ** 2))) == pytest.approx(0.8)
    assert still_water_level(0.8 + np.cos(np.pi * TIME)) == pytest.approx(0.8)
