"""The 95% intervals of a ridge's slope, origin and bearing, against textbook statistics and simulated coverage."""

import math

import numpy as np
import pytest
from scipy import stats

from sim.analysis.ridges.ridge_line import Pulse, Ridge, ridge_bearing

HOUR = 3600.0
Z_95 = 1.959964  # The 97.5% quantile of the normal distribution
FREQUENCY = 0.05 + 0.005 * np.arange(8)  # Hz
SLOPE = 4 * np.pi * 5e6 / 9.81  # s/Hz, for a storm 5,000 km away
ORIGIN = 100 * HOUR
LINE = ORIGIN + SLOPE * FREQUENCY
UNEQUAL_ERRORS = HOUR * np.array([3, 2, 1, 0.5, 0.5, 1, 1.5, 4])
SCATTER = HOUR * np.array([5, -4, 1, 3, -2, -3, 6, -7])


def ridge_of(arrivals, errors, *, duration=0.0, roughness=0.0, blending=0.0, resultants=0j):
    """Pulses with no duration have no allowance for a lag at the source, which leaves a plain regression."""
    rows = zip(*np.broadcast_arrays(FREQUENCY, arrivals, errors, resultants), strict=True)
    pulses = (Pulse(f, f, t, error, t - duration / 2, t + duration / 2, resultant) for f, t, error, resultant in rows)
    return Ridge(tuple(pulses), roughness, blending)


def test_scatter_above_the_stated_errors_gives_the_ordinary_least_squares_errors():
    ridge = ridge_of(LINE + SCATTER, 0.1 * HOUR)
    expected = stats.linregress(FREQUENCY, LINE + SCATTER)
    assert (ridge.slope, ridge.origin) == pytest.approx((expected.slope, expected.intercept))
    assert ridge.slope_error == pytest.approx(Z_95 * expected.stderr)
    assert ridge.time_error_at(0.0) == pytest.approx(Z_95 * expected.intercept_stderr)


@pytest.mark.parametrize(
    ("scatter", "scaled"),
    [(0.0, "unscaled"), (0.1, "unscaled"), (1.0, True)],
    ids=["no scatter", "scatter within the errors", "scatter beyond the errors"],
)
def test_unequal_errors_give_the_weighted_least_squares_covariance(scatter, scaled):
    arrivals = LINE + scatter * SCATTER
    ridge = ridge_of(arrivals, UNEQUAL_ERRORS)
    coefficients, covariance = np.polyfit(FREQUENCY, arrivals, 1, w=1 / UNEQUAL_ERRORS, cov=scaled)
    assert (ridge.slope, ridge.origin) == pytest.approx(coefficients)
    assert ridge.slope_error == pytest.approx(Z_95 * math.sqrt(covariance[0, 0]))
    for f in (0.0, 0.068, 0.1):
        assert ridge.time_error_at(f) == pytest.approx(Z_95 * math.sqrt([f, 1] @ covariance @ [f, 1]))


@pytest.mark.parametrize(("roughness", "lag_hours"), [(0.1, 0.6), (0.4, 3.2), (0.9, 5.773503)])
def test_the_three_errors_of_the_slope_add_in_quadrature(roughness, lag_hours):
    """The lag is roughness² times the duration of 20 h, but between 0.03 and 1/√12 of it."""
    blending = 50 * HOUR
    ridge = ridge_of(LINE, 0.75 * HOUR, duration=20 * HOUR, roughness=roughness, blending=blending)
    # Each arrival has the variance (0.75 h)² + (5% of 20 h)² = (1.25 h)², and Σ (f − f̄)² = 42 (0.005 Hz)².
    regression = 1.25 * HOUR / (0.005 * math.sqrt(42))
    lag = lag_hours * HOUR / 0.035
    slope_variance = regression**2 + blending**2 + lag**2
    origin_variance = (1.25 * HOUR) ** 2 / 8 + 0.0675**2 * slope_variance
    assert ridge.slope_error == pytest.approx(Z_95 * math.sqrt(slope_variance))
    assert ridge.time_error_at(0.0) == pytest.approx(Z_95 * math.sqrt(origin_variance))


@pytest.mark.slow
def test_the_intervals_cover_the_true_line_in_noisy_arrivals():
    draws = 4000
    noise = UNEQUAL_ERRORS * np.random.default_rng(0).normal(size=(draws, FREQUENCY.size))
    ridges = [ridge_of(LINE + row, UNEQUAL_ERRORS) for row in noise]
    # An interval widens when χ² exceeds its 6 degrees of freedom and never narrows, so it covers a little over 95%.
    expected = stats.chi2(6).expect(lambda chi2: math.erf(Z_95 * math.sqrt(max(chi2 / 6, 1) / 2)))
    tolerance = 3 * math.sqrt(expected * (1 - expected) / draws)
    slope_coverage = np.mean([abs(ridge.slope - SLOPE) < ridge.slope_error for ridge in ridges])
    origin_coverage = np.mean([abs(ridge.origin - ORIGIN) < ridge.time_error_at(0.0) for ridge in ridges])
    assert (slope_coverage, origin_coverage) == pytest.approx((expected, expected), abs=tolerance)


@pytest.mark.parametrize("mean", [250, 2], ids=["west", "across north"])
def test_the_error_of_a_bearing_is_the_energy_weighted_spread_of_the_bins(mean):
    offsets = np.array([-12, -4, -4, 0, 0, 4, 4, 12])
    energies = np.array([1, 2, 2, 5, 5, 2, 2, 1])
    ridge = ridge_of(LINE, HOUR, resultants=energies * np.exp(1j * np.radians(mean + offsets)))
    # The variance is (2 · 1 · 12² + 4 · 2 · 4²) / 20 = 20.8 square degrees.
    assert ridge_bearing(ridge) == pytest.approx((mean, Z_95 * math.sqrt(20.8)))


def test_a_bearing_is_the_vector_mean_of_the_bins():
    # Equal numbers of bins from the north and from the east, with energies in the ratio 1 : √3, give 60°.
    ridge = ridge_of(LINE, HOUR, resultants=np.tile([1, 1j * math.sqrt(3)], 4))
    variance = (60**2 + math.sqrt(3) * 30**2) / (1 + math.sqrt(3))
    assert ridge_bearing(ridge) == pytest.approx((60, Z_95 * math.sqrt(variance)))


def test_a_bearing_needs_directions_in_half_of_the_bins():
    assert ridge_bearing(ridge_of(LINE, HOUR, resultants=np.repeat([1j, 0], [4, 4]))) == pytest.approx((90, 0))
    assert ridge_bearing(ridge_of(LINE, HOUR, resultants=np.repeat([1j, 0], [3, 5]))) is None
