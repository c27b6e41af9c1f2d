import numpy as np
import pytest
from scipy.integrate import quad

import sim
from sim.analysis.records.statistics import zero_crossing_waves
from tests.checks.test_checks_can_fail import failures_after, stretched


def sea(duration=1200, step=0.25, **waves):
    keys = {"time": {"duration": duration, "step": step}, "grid": "none", "gauges": [{"name": "buoy", "x": 0}]}
    return {"kind": "group", "water": {"depth": "deep"}, "waves": {"type": "spectrum", **waves}, **keys}


@pytest.mark.parametrize("gamma", [1, 3.3, 7])
def test_jonswap_is_delivered(simulate, gamma):
    result = simulate(sea(significant_height=2, peak_period=10, gamma=gamma, seed=0))
    target, got = result.findings.statistics
    assert (4 * result.gauge("buoy").std(), target.hm0, got.hm0) == pytest.approx((2, 2, 2), rel=1e-3)
    made = sim.theory.Spectrum(f := np.linspace(0.05, 0.3, 500), sim.theory.jonswap(f, 2, 10, gamma))
    assert (got.tp, got.te, got.tz) == pytest.approx((10, target.te, made.zero_crossing_period), rel=0.06)
    assert 1.75 < got.h_third < 2.05 < got.h_max


def test_zero_crossing_waves():
    cycle = np.sin(2 * np.pi * (np.arange(400) + 0.5) / 400)
    heights, periods = zero_crossing_waves(np.concatenate([size * cycle for size in (1, 2, 3, 1)]), 0.01)
    assert (*heights, *periods) == pytest.approx((4, 6, 4, 4), rel=1e-3)


def test_tables(simulate):
    uneven = simulate(sea(shape="table", frequencies=[0.05, 0.06, 0.08, 0.12], densities=[1] * 4))
    assert 4 * uneven.gauge("buoy").std() == pytest.approx(1.23288, rel=1e-4)
    for duration, step in ((300, 0.5), (777, 0.13)):
        one = simulate(sea(duration, step, shape="table", frequencies=[0.1], densities=[2], bin_widths=[0.01]))
        assert (one.gauge("buoy").std() * 2**0.5, one.findings.statistics[1].te) == pytest.approx((0.2, 10), rel=0.005)


def test_a_coarse_table_does_not_repeat(simulate):
    eta = simulate(
        sea(shape="table", frequencies=list(np.linspace(1 / 30, 0.5, 32)), densities=[0.1] * 32, seed=0)
    ).gauge("buoy")
    assert np.abs(np.correlate(eta, eta, "full")[eta.size + 80 :]).max() < 0.2 * (eta @ eta)


def test_seeds(simulate):
    scenario = sea(significant_height=2, peak_period=10)
    drawn = simulate(scenario)
    assert simulate(drawn.scenario).gauge("buoy") == pytest.approx(drawn.gauge("buoy"), abs=1e-9)
    zero, again = (simulate(scenario, overrides={"waves.seed": 0}).gauge("buoy") for _ in range(2))
    assert np.array_equal(zero, again)
    assert np.abs(zero - drawn.gauge("buoy")).max() > 0.5


@pytest.mark.slow
@pytest.mark.parametrize("example", ["random-sea", "splash"])
def test_their_checks_can_fail(result_of, example):
    assert "phase_speed" in failures_after(result_of(example), "eta", stretched(1.02))


@pytest.mark.slow
@pytest.mark.parametrize(("depth", "current"), [(np.inf, 0), (0.2, 0), (3, 0.5)])
def test_a_hump_follows_the_cauchy_poisson_integral(simulate, depth, current):
    waves = {"type": "hump", "height": 0.02, "width": 1, "x": 2}
    result = simulate(
        {"kind": "group", "water": {"depth": depth, "current": current}, "waves": waves, "gauges": [{"x": 9}]}
    )
    sigma = 1 / np.sqrt(8 * np.log(2))
    assert result.eta[0] == pytest.approx(0.02 * 0.5 ** ((2 * result.x - 4) ** 2), abs=1e-7)
    for t, eta in zip(result.time[::150], result["gauges/eta"][::150, 0], strict=True):

        def part(k, t=t):
            swing = np.cos(t * np.sqrt(9.81 * k * np.tanh(k * depth)))
            return (
                0.02
                * sigma
                * np.sqrt(2 / np.pi)
                * np.exp(-0.5 * (k * sigma) ** 2)
                * np.cos(k * (7 - current * t))
                * swing
            )

        assert eta == pytest.approx(quad(part, 0, 16, limit=500)[0], abs=2e-6)
    assert {check.status for check in result.checks} == {"pass"}


@pytest.mark.parametrize(("current", "crests"), [(3, 13.0375), (-3, 4.02570)])
def test_a_regular_wave_on_a_current(simulate, current, crests):
    result = simulate(
        {"kind": "group", "water": {"depth": 12, "current": current}, "waves": {"period": 8, "height": 0.5}}
    )
    assert (result.checks[0].measured, result.checks[0].predicted) == pytest.approx((crests, crests), rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("current", [1.5, -1.5])
@pytest.mark.parametrize(
    "waves", [{"period": 12, "height": 1}, {"peak_period": 12, "significant_height": 1, "seed": 1}]
)
def test_swell_on_a_current(simulate, current, waves):
    keys = {"storms": [{"waves": waves}], "sites": [{"distance": 1e5}], "periods": [12], "grid": {"points": 20}}
    result = simulate({"kind": "swell", "water": {"depth": "deep", "current": current}, **keys})
    still = 9.81 * 12 / (2 * np.pi)
    crests = still * (1 + np.sqrt(1 + 4 * current / still)) / 2
    assert result.arrivals[0].measured == pytest.approx(1e5 / (crests / 2 + current), rel=0.005)


@pytest.mark.parametrize(
    ("example", "overrides", "message"),
    [
        ("tank-front", {"water.current": 1}, "cannot flow through a paddle"),
        ("group-on-current", {"water.current": -3.5}, "blocking current is -3.1"),
        ("swell-300km", {"water.current": -5}, "blocking current is -3.9"),
        ("swell-300km", {"particles.method": "advected"}, "Use linear"),
        ("swell-300km", {"output.fields": ["u"]}, "give a gauge a z"),
        ("orbits-shallow", {"gauges[0].z": -3}, "under the bed"),
        ("random-sea", {"waves.shape": "table"}, "Give frequencies"),
    ],
)
def test_refusals(tmp_path, example, overrides, message):
    with pytest.raises(sim.InputError, match=message):
        sim.run(example, tmp_path, overrides=overrides)


def test_particles_under_the_high_crests_of_an_opposed_sea_stay_in_the_water(simulate):
    result = simulate(
        "random-sea", overrides={"water.current": -1, "particles.method": "advected", "time.duration": 250}
    )
    assert result.passed
    assert np.abs(result["particles/z"] - result["particles/rest_z"]).max() < 3 * result.facts["height"]
