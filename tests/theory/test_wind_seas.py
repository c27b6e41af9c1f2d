from math import inf, nan

import numpy as np
import pytest
from scipy.integrate import quad

from sim.errors import InputError
from sim.theory import group_speed, wavenumber
from sim.theory.cyclone_sea import TEN_MINUTE_WIND_RATIO, cyclone_sea, radius_of_max_wind
from sim.theory.wind_sea import wind_sea

HOUR = 3600.0


def test_a_worked_fetch_limited_example():
    # A published exercise, which rounds g Hs/U² to three digits: 15 m/s over 200 km, and fully developed at 529 km.
    sea = wind_sea(15, 200e3, inf)
    assert (sea.significant_height, sea.peak_period) == pytest.approx((3.417, 9.0), rel=4e-3)
    assert [wind_sea(15, fetch, inf).limit for fetch in (526e3, 532e3)] == ["fetch", "fully developed"]


@pytest.mark.parametrize("gravity", [9.81, 3.71])
@pytest.mark.parametrize("extent", [inf, 1e300])
def test_the_fully_developed_sea_matches_the_corps_of_engineers(gravity, extent):
    sea = wind_sea(20, extent, extent, gravity=gravity)
    assert sea.limit == "fully developed"
    scaled = (gravity * sea.significant_height / 20**2, gravity * sea.peak_period / 20)
    assert scaled == pytest.approx((0.2433, 8.134), rel=1e-3)


def test_duration_limits_the_sea_until_its_energy_has_crossed_the_fetch():
    def slowness(x):
        return 1 / group_speed(wavenumber(2 * np.pi / wind_sea(15, x, inf).peak_period, inf), inf)

    crossing = quad(slowness, 0, 200e3, epsrel=1e-4)[0]
    # The empirical 68.8 is 4% above the 66.0 of travel at the peak's group speed.
    early, late = wind_sea(15, 200e3, crossing), wind_sea(15, 200e3, 1.05 * crossing)
    assert (early.limit, late.limit) == ("duration", "fetch")
    assert 0.96 < early.significant_height / late.significant_height < 0.98


def test_a_duration_limited_sea_is_close_to_another_method():
    # ACES has g Hs/U² = 8.51e-5 (gt/U)^(5/7), a fit of its own that lies 13% lower here.
    expected = 8.51e-5 * (9.81 * 10 * HOUR / 15) ** (5 / 7) * 15**2 / 9.81
    assert wind_sea(15, inf, 10 * HOUR).significant_height == pytest.approx(expected, rel=0.15)


@pytest.mark.parametrize(
    ("arguments", "word"),
    [((0, 1, 1), "wind"), ((inf, 1, 1), "wind"), ((9, -1, 1), "fetch"), ((9, 1, nan), "duration")],
)
def test_an_impossible_wind_is_refused(arguments, word):
    with pytest.raises(InputError, match=word):
        wind_sea(*arguments)


def test_cyclone_heights_match_another_implementation():
    # Hurricane Katrina in the manual of ScientiMate.
    height, _ = cyclone_sea([25.5, 35.7, 51.0], [3.27813, 1.05928, 3.28168], [36769, 33773, 30881])
    assert height == pytest.approx([6.2110, 8.5021, 14.1226], rel=2e-5)


def test_cyclone_periods_match_those_measured_in_hurricanes():
    # Young (2006): g² m0/U⁴ = 6.365e-6 (fp U/g)^−3.3.
    wind = np.array([25.0, 35.0, 50.0])
    height, period = cyclone_sea(wind, 5, 30e3)
    energy = (9.81 * height / 4 / wind**2) ** 2
    assert period / (wind / 9.81 * (energy / 6.365e-6) ** (1 / 3.3)) == pytest.approx(1)


def test_any_storm_has_a_sea_that_grows_with_its_wind_and_is_at_most_fully_developed():
    wind = np.arange(0.0, 96.0)[:, None, None]
    height, period = cyclone_sea(wind, np.array([0, 5, 10, 15, 35])[:, None], [0, 1e3, 30e3, 500e3])
    assert not height[0].any()
    assert (np.diff(height, axis=0) > 0).all()
    assert (height <= 0.24331 * wind**2 / 9.81).all()
    assert (height[1:] / (1.56 * period[1:] ** 2) < 1 / 14).all()


def test_a_missing_radius_is_refused():
    with pytest.raises(InputError, match="radius of maximum wind of nan"):
        cyclone_sea([30, 40], 5, [30e3, nan])


def test_the_typical_radius_in_both_hemispheres():
    # 45 m/s sustained is 50 m/s aloft, and 46.4 exp(−0.775 + 0.4225) = 32.62.
    assert radius_of_max_wind(45 * TEN_MINUTE_WIND_RATIO, [25, -25]) == pytest.approx([32.62e3] * 2, rel=2e-4)
