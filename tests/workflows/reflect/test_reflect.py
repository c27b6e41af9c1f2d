import json

import numpy as np
import pytest

import sim
from tests.textbook import wavenumber


def lab_file(folder, places, waves, seconds=60.0):
    """``waves`` are (period, amplitude, reflection). The file is in centimetres, with an offset and some noise."""
    time = np.arange(0, seconds, 0.02)[:, None]
    rng = np.random.default_rng(1)
    eta = rng.normal(0, 1e-4, (time.size, len(places)))
    for period, size, reflection in waves:
        kx = wavenumber(period, 0.6) * np.array(places)
        phase = 2 * np.pi * time / period + rng.uniform(0, 7)
        eta += size * (np.cos(kx - phase) + reflection * np.cos(kx + phase + 1))
    header = ",".join(["t", *(f"g{n} [cm]" for n in range(len(places)))])
    np.savetxt(folder / "lab.csv", np.column_stack([time, 60 + 100 * eta]), delimiter=",", header=header, comments="")
    return folder / "lab.csv", {f"g{n}": x for n, x in enumerate(places)}


@pytest.mark.slow
@pytest.mark.parametrize("seconds", [4.3, 60])
@pytest.mark.parametrize("reflection", [0.02, 0.5, 1])
@pytest.mark.parametrize("places", [(5, 5.5), (5, 5.25, 5.7)])
def test_regular_waves_in_long_and_short_windows(tmp_path, places, reflection, seconds):
    found = sim.reflect(*lab_file(tmp_path, places, [(1.3, 0.02, reflection)], seconds), depth="60 cm")
    assert found.coefficient == pytest.approx(reflection, abs=0.004)
    assert (found.incident_height, found.peak_period) == pytest.approx((0.04, 1.3), rel=0.01)
    assert found.warnings == ()


def test_a_singular_frequency_is_left_out_and_named(tmp_path, wavefield):
    half_wave = np.pi / wavenumber(1.0, 0.6)
    path, gauges = lab_file(tmp_path, (0, half_wave), [(1.6, 0.02, 0.2), (1.0, 0.015, 0.9)])
    options = ("--depth", 0.6, "--gauge", "g0=0", "--gauge", f"g1={half_wave}")
    status, out, err = wavefield("reflect", path, *options, "--json", "--out", "plot.png")
    found = json.loads(out)
    ((low, high),) = found["singular"]
    assert (status, low < 1 < high, "singular at" in err, (tmp_path / "plot.png").exists()) == (0, True, True, True)
    assert found["coefficient"] == pytest.approx(0.2, abs=0.005)

    with pytest.raises(sim.InputError, match=r"singular at 0\.9.*Put gauges 0\.154 m and 0\.385 m from the first"):
        sim.reflect(path, gauges, depth=0.6, min_frequency=0.8)
    better = lab_file(tmp_path, (0, *found["suggested_spacings"]), [(1.6, 0.02, 0.2), (1.0, 0.015, 0.9)])
    assert sim.reflect(*better, depth=0.6).singular == ()


def test_wrong_positions_get_a_warning(tmp_path):
    path, gauges = lab_file(tmp_path, (5, 5.25, 5.7), [(1.3, 0.02, 0.1)])
    assert "unexplained" in sim.reflect(path, gauges | {"g1": 5.6}, depth=0.6).warnings[0]
    assert "x must rise" in sim.reflect(path, {name: -x for name, x in gauges.items()}, depth=0.6).warnings[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"time.duration": 60},
        {"time.duration": 300},
        {"waves": {"significant_height": 0.04, "peak_period": 1.6, "seed": 5}, "time.duration": 400},
        {"waves": {"crest": 0.02, "peak_period": 1.6, "focus_x": 8}, "time.duration": 200},
    ],
)
def test_a_simulated_reflection_is_recovered(simulate, changes):
    found = sim.reflect(simulate("tank-reflection", overrides={"grid": "none"} | changes))
    print(f"recovered {found.coefficient:.4f}")
    assert found.coefficient == pytest.approx(0.3, abs=0.005)


def test_bad_requests(simulate, tmp_path):
    path, gauges = lab_file(tmp_path, (5, 5.5), [(1.3, 0.02, 0.1)])
    slope = simulate("tank-slope", overrides={"grid": "none"})
    for arguments, options, message in (
        ((path, gauges), {}, "needs the depth"),
        ((path, gauges), {"depth": 0.6, "start": 70}, "The records run from 0 s to 59.98 s"),
        ((path, gauges | {"g7": 1}), {"depth": 0.6}, "there is no column 'g7'"),
        ((slope,), {}, "not level from x = 8 m to 36 m"),
        ((slope, ["deep", "nowhere"]), {}, "has deep, slope, shelf"),
    ):
        with pytest.raises(sim.InputError, match=message):
            sim.reflect(*arguments, **options)
