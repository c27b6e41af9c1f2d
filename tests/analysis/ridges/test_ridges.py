"""Swells that overlap, and those that meet a wind sea."""

import numpy as np
import pytest

from sim.analysis.records.spectrogram import Spectrogram
from sim.analysis.ridges.cells import cells_of
from sim.analysis.ridges.clear_ridges import clear_ridges
from sim.analysis.ridges.pulses import find_peaks
from sim.analysis.ridges.ridge_line import Pulse, Ridge, ridge_bearing
from sim.analysis.ridges.search import find_ridges
from sim.analysis.ridges.wave_system import Parameter, WaveSystem
from sim.analysis.ridges.wind_sea import wind_sea
from tests.synthetic_seas import COARSE_BINS, FINE_BINS, HOUR, as_measured, jonswap, swell
from tests.workflows.buoy_months import months
from tests.workflows.locate_scores import score

HOURS = 360
TIME = HOUR * np.arange(HOURS)


def measured(bins, density):
    return Spectrogram(TIME, bins, as_measured(np.random.default_rng(0), density))


def kilometres(ridges):
    return sorted(9.81 * ridge.slope / (4000 * np.pi) for ridge in ridges)


def peak_ridges(spectrogram, bearings=None):
    peaks = find_peaks(spectrogram, bearings, cells_of(spectrogram, bearings))
    return clear_ridges(peaks, spectrogram.frequency, 0.5, -np.inf, np.inf)


def test_the_wind_sea_leaves_out_the_swell():
    local, far = jonswap(FINE_BINS, 2.5, 8), np.exp(-(((FINE_BINS - 0.06) / 0.006) ** 2))
    both, alone = wind_sea(FINE_BINS, np.array([local + far, 20 * far]))
    assert both[FINE_BINS < 0.07].max() < 0.01
    assert both[FINE_BINS > 0.16] == pytest.approx(local[FINE_BINS > 0.16], rel=0.3)
    assert not alone.any()


def test_a_low_swell_that_runs_into_a_gale_keeps_its_distance():
    period = 6 + 5 * np.exp(-(((np.arange(HOURS)[:, None] - 290) / 30) ** 2))
    density = swell(HOURS, COARSE_BINS, 1e7, 0, 24 * HOUR, 0.8, 17) + jonswap(COARSE_BINS, 0.04 * period**2, period)
    assert kilometres(find_ridges(measured(COARSE_BINS, density))) == pytest.approx([10000], rel=0.05)


def test_crossing_swells_get_their_own_distances_and_bearings():
    far, near = (
        swell(HOURS, COARSE_BINS, distance, born * HOUR, 18 * HOUR) for distance, born in ((9e6, 0), (3e6, 145))
    )
    bearings = np.angle(far * np.exp(1j * np.radians(200)) + near * np.exp(1j * np.radians(290)), deg=True)
    ridges = find_ridges(measured(COARSE_BINS, far + near), bearings=bearings)
    assert kilometres(ridges) == pytest.approx([3000, 9000], rel=0.05)
    assert [ridge_bearing(ridge)[0] for ridge in ridges] == pytest.approx([200, 290], abs=3)


@pytest.mark.parametrize(("distance", "delay"), [(2.5e6, 0), (6e6, 14)], ids=["bend", "jump"])
def test_a_ridge_is_split_where_another_takes_over(distance, delay):
    meeting = 0.075
    born = (6e6 - distance) * 4 * np.pi * meeting / 9.81 + delay * HOUR
    low, high = swell(HOURS, FINE_BINS, 6e6, 0, 14 * HOUR), swell(HOURS, FINE_BINS, distance, born, 14 * HOUR)
    ridges = peak_ridges(measured(FINE_BINS, np.where(meeting > FINE_BINS, low, high)))
    assert kilometres(ridges) == pytest.approx([distance / 1e3, 6000], rel=0.1)
    assert min(ridge.band[1] for ridge in ridges) < meeting + 0.005


@pytest.mark.parametrize(
    ("delay", "is_straight"),
    [([1, -1, 0, 1, -1, 0, 1], True), ([0, 0, 0, 0, 0, -6, -14], False), ([0, 0, 0, 0, 12, 12, 12], False)],
    ids=["scatter", "bent top", "jump"],
)
def test_scatter_is_straight_but_a_bend_or_a_jump_is_not(delay, is_straight):
    bins = 0.05 + 0.005 * np.arange(7)
    arrivals = HOUR * (2000 * bins + delay)
    pulses = (Pulse(f, f, t, HOUR, t - 8 * HOUR, t + 8 * HOUR, 0j) for f, t in zip(bins, arrivals, strict=True))
    assert Ridge(tuple(pulses), 0.5).is_straight == is_straight


def test_a_ridge_is_split_where_its_direction_turns():
    spectrogram = measured(FINE_BINS, swell(HOURS, FINE_BINS, 6e6, 0, 14 * HOUR))
    ridges = peak_ridges(spectrogram, np.where(FINE_BINS < 0.075, 200, 290) * np.ones((HOURS, 1)))
    assert sorted(round(ridge_bearing(ridge)[0]) for ridge in ridges) == [200, 290]


def test_the_gradient_of_a_system():
    system = WaveSystem.guess(50, 0.06, 3, 20, 1)
    cells = np.linspace(10, 110, 30), np.linspace(0.05, 0.08, 60).reshape(2, 30)
    density, gradient = system.evaluate(*cells)
    for parameter, step in zip(Parameter, 1e-6 * np.eye(len(Parameter)), strict=True):
        change = WaveSystem(system.seed, system.values + step).density(*cells) - density
        assert gradient[parameter] == pytest.approx(1e6 * change, abs=1e-3)


def test_a_system_found_once_for_each_bin_is_that_found_for_each_cell():
    system, hours, bins = WaveSystem.guess(50, 0.06, 3, 20, 1), np.linspace(10, 110, 30), np.arange(30) % 4
    frequency = np.linspace(0.05, 0.08, 8).reshape(2, 4)
    by_bin, by_cell = system.evaluate(hours, frequency, bins), system.evaluate(hours, frequency[:, bins])
    assert np.vstack(by_bin) == pytest.approx(np.vstack(by_cell), rel=1e-12)


@pytest.mark.slow
def test_a_simulated_month(tmp_path):
    """One month is too few storms for the shares in the manual, but shows if the method has broken."""
    for counts in score([months(0, days=30)], tmp_path):
        assert counts["found leading"] >= 0.75 * counts["leading"] > 3
        assert counts["false"] + counts["spliced"] <= 1
        assert min(counts["distance of storms"], counts["birth of storms"]) >= counts["storms"] - 1
