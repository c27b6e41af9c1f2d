"""The band that is chosen from a record, and clipping. Each record is known waves plus a known disturbance."""

import numpy as np
import pytest

from sim.analysis.records.band import band_passed, wave_band
from sim.analysis.records.clipping import clippings
from sim.analysis.records.spikes import spikes_and_jumps
from sim.analysis.records.statistics import single_waves
from tests.signals import noise, sea

STEP = 0.025
TIME = np.arange(4400) * STEP
SEA = sea(TIME)


def sine(period, amplitude):
    return amplitude * np.sin(2 * np.pi * TIME / period + 1)


def pulse(middle, width):
    return 0.05 / np.cosh(np.clip((TIME - middle) / width, -50, 50)) ** 2


WAVES = {
    "sea": SEA,
    "harmonics": sine(2, 0.03) + sine(1, 0.01) + sine(2 / 3, 0.012) + sine(0.5, 0.002) + sine(0.4, 0.001),
    "flat troughs": 0.03 * np.cos(3 * TIME) + 0.0085 * np.cos(6 * TIME),
    "cnoidal": 0.05 / np.cosh((TIME % 4 - 2) / 0.3) ** 2,
    "solitary": pulse(20, 0.5),
    "solitary and its reflection": pulse(20, 0.5) + 0.9 * pulse(24, 0.5),
    "tsunami": pulse(30, 3) - 0.6 * pulse(38, 4),
    "group": 0.05 * np.exp(-((TIME - 20) ** 2) / 2) * np.cos(4 * TIME),
    "two components": sine(3, 0.01) + sine(1, 0.012),
    "swell and wind sea": sea(TIME, height=0.04, period=3.5) + sea(TIME, height=0.05, period=0.8, seed=2),
}
DISTURBANCES = {
    "seiche": sine(27, 0.012),
    "seiche above the waves": sine(27, 0.05),
    "short seiche": sine(8, 0.012),
    "three modes": sine(27, 0.012) + sine(13.5, 0.01) + sine(9, 0.008),
    "drift": 0.001 * TIME,
    "vibration": sine(0.1, 0.003),
    "slow vibration": sine(0.25, 0.005),
    "hum above the waves": sine(0.1, 0.04),
}


def in_band(record):
    return band_passed(record, STEP, *wave_band(record, STEP).edges)


@pytest.mark.parametrize("name", WAVES)
def test_true_waves_are_kept_whole(name):
    waves = WAVES[name]
    record = waves + noise(TIME, 1e-4)
    # Five standard deviations of the noise, or 1% of these heights.
    assert in_band(record) == pytest.approx(waves, abs=5e-4)
    assert clippings(waves) == clippings(record) == clippings(np.round(waves / 6e-4) * 6e-4) == []


@pytest.mark.parametrize("name", DISTURBANCES)
def test_a_disturbance_is_left_out(name):
    error = in_band(SEA + DISTURBANCES[name] + noise(TIME, 1e-4)) - SEA
    assert error.std() < 0.03 * SEA.std()


def test_small_waves_on_a_tide_are_the_waves():
    time = np.arange(0, 86_400, 2.0)
    waves = np.tile(sea(time[:600], height=0.3, period=12, repeat=1200), 72)
    record = waves + 2 * np.sin(2 * np.pi * time / 44_712)
    assert 4 * band_passed(record, 2, *wave_band(record, 2).edges).std() == pytest.approx(0.3, rel=0.01)


def test_a_pair_of_ripples_is_noise_but_one_small_crest_is_a_wave():
    level = np.array([-5, 5, 0.1, -0.1, 0.1, -5, 0.1, -5, 4.7, -5, 10])
    assert single_waves(level, 1, threshold=0.5).height == pytest.approx([10, 5.1, 9.7])


@pytest.mark.parametrize(
    ("waves", "limit", "plateau_noise"),
    [
        (SEA, -0.02, 0),
        (SEA, -0.02, 1e-4),
        (SEA, 0.04, 0),
        (sine(1.6, 0.03), 0.024, 0),
        (SEA, 0.03, 4e-4),
        (sine(1.6, 0.03), -0.02, 5e-4),
    ],
)
def test_clipping_is_found_at_its_level(waves, limit, plateau_noise):
    is_clipped = waves / limit > 1
    [found] = clippings(np.where(is_clipped, limit, waves) + noise(TIME, plateau_noise))
    assert found.level == pytest.approx(limit, abs=5 * plateau_noise)
    assert found.fraction == pytest.approx(is_clipped.mean(), rel=0.1)


def test_clipping_is_found_under_a_drift():
    [found] = clippings(np.maximum(SEA, -0.02) + 1e-4 * TIME)
    assert found.fraction == pytest.approx(np.mean(SEA < -0.02), rel=0.1)


@pytest.mark.parametrize("name", WAVES)
def test_noise_does_not_make_a_plateau(name):
    assert not any(clippings(WAVES[name] + noise(TIME, size)) for size in (3e-4, 5e-4, 1e-3))


def test_a_line_above_regular_waves_is_named_unless_it_is_too_fast_for_a_wave():
    waves = sine(1.2, 0.002)
    assert wave_band(waves + sine(0.25, 0.001), STEP).line == pytest.approx(4, rel=0.01)
    assert in_band(waves + sine(1 / 19.9, 0.003)) == pytest.approx(waves, abs=1e-4)


def test_ripples_alone_are_waves():
    assert in_band(sine(0.1, 0.001) + 1e-5 * TIME).std() == pytest.approx(0.001 / np.sqrt(2), rel=0.01)


def test_a_jump_smaller_than_the_waves_is_found():
    assert spikes_and_jumps(SEA + 0.03 * (np.arange(TIME.size) >= 2000))[1].tolist() == [2000]


def test_a_kink_at_the_end_of_a_smooth_record_stays_there():
    kinked = SEA.copy()
    kinked[-2:] += 0.002
    assert band_passed(kinked, STEP, 0.1, 2)[:-80] == pytest.approx(SEA[:-80], abs=5e-4)
