"""The source terms, against measured growth laws and the laws of conservation."""

import numpy as np
import pytest

import sim
from sim.engine.spectral.bins import AREA, DIRECTION, FREQUENCY, refined
from sim.engine.spectral.propagation import shifted
from sim.engine.spectral.quadruplets import coupling, transfer
from sim.engine.spectral.wave_growth import WaveGrowth

G, STEP = 9.81, 1800.0
WINDS = np.array([15.0, 20.0, 30.0])


def heights(density):
    return 4 * np.sqrt(density.sum(axis=-2) @ AREA)


@pytest.mark.parametrize("wind", WINDS)
def test_a_steady_wind_off_a_coast_follows_kahma_and_calkoen(wind):
    """Their composite law, g² m₀/U⁴ = 5.2·10⁻⁷ (gX/U²)^0.9. The laws of single campaigns differ by as much as this."""
    cell, growth, density = 10e3, WaveGrowth(STEP / 4, G), np.zeros((30, 24, 22), np.float32)
    travel = STEP / 4 / cell * np.outer(np.cos(DIRECTION), G / (4 * np.pi * FREQUENCY)).ravel() + 0j
    for _ in range(200):
        moved = shifted(density.reshape(1, 30, -1), travel).reshape(density.shape)
        density = growth.advanced(moved, np.full(30, wind + 0j))
    law = 4 * wind**2 / G * np.sqrt(5.2e-7 * (G * cell * np.arange(10, 31, 5) / wind**2) ** 0.9)
    print("Hs over the law's, from 100 to 300 km:", (heights(density)[9::5] / law).round(2))
    assert heights(density)[9::5] == pytest.approx(law, rel=0.33)


def test_a_steady_wind_approaches_the_sea_of_pierson_and_moskowitz_and_a_calm_raises_none():
    """g Hs/U² = 0.2433 and g Tp/U = 8.14, which a sea approaches from below. The sea travels in the wind direction."""
    growth, density = WaveGrowth(STEP, G), np.zeros((4, 24, 22), np.float32)
    for _ in range(144):
        density = growth.advanced(density, np.r_[WINDS * np.exp(1j), 0])
    peaks = 1 / FREQUENCY[density[:3].sum(axis=1).argmax(axis=1)]
    assert heights(density)[:3] / (0.2433 * WINDS**2 / G) == pytest.approx(0.9, abs=0.1)
    assert peaks / (8.14 * WINDS / G) == pytest.approx(0.9, abs=0.1)
    assert np.angle(density[:3] @ AREA @ np.exp(1j * DIRECTION)) == pytest.approx(1, abs=0.01)
    assert not density[3].any()


def test_quadruplets_conserve_energy_action_and_momentum_and_move_energy_below_the_peak():
    # Empty at both ends, so that no quadruplet has a member outside the bins.
    spectrum = sim.theory.jonswap(FREQUENCY, 6, 11) * (FREQUENCY > 0.06) * (FREQUENCY < 0.19)
    density = np.outer(np.cos((DIRECTION - 0.4) / 2) ** 12, spectrum).astype(np.float32)
    change = transfer(density[None], coupling(G))[0][0] * AREA
    momentum = FREQUENCY * np.exp(1j * DIRECTION)[:, None]
    # Single precision; and for the momentum, a straight line between bins that are 15° and 10% apart.
    for weight, tolerance in ((1, 1e-6), (1 / FREQUENCY, 1e-6), (momentum, 0.01)):
        assert abs(np.sum(change * weight)) < tolerance * np.sum(np.abs(change * weight))
    by_frequency = change.sum(axis=0)
    assert FREQUENCY[by_frequency.argmin()] > 1 / 11
    assert by_frequency[FREQUENCY < 1 / 11].sum() > 0.2 * np.abs(by_frequency).max()


def test_the_transfer_in_a_flat_spectrum_matches_the_formula():
    """With F the same everywhere, each of two images has q = C f¹¹ F³ (1.25⁻⁴ + 0.75⁻⁴ − 2 × 0.9375⁻⁴) / g⁴."""
    change = transfer(np.full((1, 24, 22), 0.5, np.float32), coupling(G))[0][0, :, 10]
    flow = 2.78e7 * FREQUENCY[10] ** 11 * 0.5**3 * (1.25**-4 + 0.75**-4 - 2 * 0.9375**-4) / G**4
    # Sharing between two bins overstates a mean of f¹¹ by up to 15%.
    assert change / (2 * flow * (1.25**-11 + 0.75**-11 - 2)) == pytest.approx(1.075, abs=0.075)


def test_a_shift_moves_the_centroid_of_each_field_and_conserves_its_sum():
    fields, by = np.zeros((9, 9, 3), np.float32), np.array([0.3 - 0.6j, -2.5 + 1j, 0])
    fields[4, 4] = 1
    moved, cells = shifted(fields, by), np.arange(-4, 5)
    assert moved.sum(axis=(0, 1)) == pytest.approx(1)
    assert np.tensordot(cells + 1j * cells[:, None], moved, 2) == pytest.approx(by, abs=1e-6)


def test_finer_bins_keep_the_variance_and_find_a_peak_between_the_coarse_ones():
    fine = refined(np.exp(-(((np.arange(22) - 7.33) / 2) ** 2)))
    assert (fine.argmax(), fine.sum()) == (23, pytest.approx(2 * np.sqrt(np.pi), rel=1e-5))
