"""The source terms, against measured growth laws and the laws of conservation."""

import numpy as np
import pytest
from pyproj import Geod

import sim
from sim.engine.globe.moving_plane import degrees_of, unit_vector
from sim.engine.spectral.bins import AREA, DIRECTION, FREQUENCY, refined
from sim.engine.spectral.quadruplets import coupling, transfer
from sim.engine.spectral.wave_growth import WaveGrowth
from sim.engine.spectral.window import WaveModel, Window

G, STEP = 9.81, 1800.0
WINDS = np.array([15.0, 20.0, 30.0])


def heights(density):
    return 4 * np.sqrt(density.sum(axis=-2) @ AREA)


@pytest.mark.parametrize("wind", WINDS)
def test_a_steady_wind_off_a_coast_follows_kahma_and_calkoen(wind):
    """Their composite law, g² m₀/U⁴ = 5.2·10⁻⁷ (gX/U²)^0.9. The laws of single campaigns differ by as much as this."""
    cell = 10e3
    model = WaveModel(Window.plane(cell, 1, 30), STEP / 4, G / (4 * np.pi * FREQUENCY), G)
    # The coast is infinitely long: what leaves the single row sideways comes back in.
    model._window.y.inflow[...] = 1
    for _ in range(200):
        model.propagate()
        model.apply_sources(np.full(30, wind + 0j), np.ones(30, bool))
    density = model.density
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


@pytest.mark.parametrize("window_moves", [0, 23e3 - 9e3j])
def test_a_step_moves_the_centroid_of_each_bin_at_cg_and_conserves_its_sum(window_moves):
    """The longest waves cross several cells in the step."""
    speed = G / (4 * np.pi * FREQUENCY)
    model = WaveModel(Window.plane(10e3, 15, 15), STEP, speed, G)
    model.density[112] = 1
    model.propagate(window_moves)
    axis = 10e3 * np.arange(-7, 8)
    centroid = np.tensordot((axis + 1j * axis[:, None]).ravel(), model.density, 1)
    assert model.density.sum(axis=0) == pytest.approx(1, abs=1e-5)
    assert centroid == pytest.approx(STEP * speed * np.exp(1j * DIRECTION)[:, None] - window_moves, abs=0.5)


def test_on_the_globe_a_swell_follows_a_great_circle_across_the_date_line_and_keeps_its_energy():
    latitude, longitude = np.arange(10.0, 71, 2), np.arange(-180.0, 180, 2)
    window = Window.on_globe(latitude, longitude, True, np.ones((2, latitude.size, longitude.size)))
    model = WaveModel(window, 2 * 3600, np.full(22, 12.0), G)
    # It starts at 50°N 160°E, heading 7.5° north of east. A rhumb line would end 8° farther north.
    model.density.reshape(31, 180, 24, 22)[20, 170, 0, 0] = 1
    for _ in range(35):
        model.propagate()
    energy = model.density[..., 0].sum(axis=1).reshape(31, 180) * np.cos(np.radians(latitude))[:, None]
    centroid = np.tensordot(energy, unit_vector(latitude[:, None], longitude), 2)
    east, north, _ = Geod(a=6371e3, f=0).fwd(160, 50, 82.5, 12 * 70 * 3600)
    assert energy.sum() == pytest.approx(np.cos(np.radians(50)), rel=1e-4)
    # Diffusion in direction shortens the path by about 2%, which is 0.9° of longitude.
    assert degrees_of(centroid) == pytest.approx((north, east), abs=1.0)


def test_finer_bins_keep_the_variance_and_find_a_peak_between_the_coarse_ones():
    fine = refined(np.exp(-(((np.arange(22) - 7.33) / 2) ** 2)))
    assert (fine.argmax(), fine.sum()) == (23, pytest.approx(2 * np.sqrt(np.pi), rel=1e-5))
