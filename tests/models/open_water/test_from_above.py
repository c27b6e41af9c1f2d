import numpy as np
import pytest
from scipy import integrate, special

import sim
from tests.checks.test_checks_can_fail import failures_after
from tests.textbook import G, group_speed, wavenumber


def plane(waves, **keys):
    return {"kind": "group", "water": {"depth": 6}, "waves": waves, "grid": {"y": "auto"}} | keys


PACKET = {"type": "packet", "period": 3, "height": 0.2, "length": 40, "direction": 200, "x": 5, "y": -10}


def test_oblique_components_travel_in_the_specified_direction(simulate):
    components = [
        {"period": 4, "height": 0.2, "direction": 180},
        {"period": 3, "height": 0.1, "direction": 45, "phase": 30},
    ]
    result = simulate(plane({"components": components}, gauges=[{"x": 3, "y": 7}], time={"duration": 5}))

    def exact(t, y, x):
        northwards = 0.1 * np.cos(wavenumber(4, 6) * y - np.pi / 2 * t)
        return northwards + 0.05 * np.cos(-wavenumber(3, 6) * (x + y) / np.sqrt(2) - 2 * np.pi / 3 * t + np.pi / 6)

    assert np.abs(result.eta - exact(*np.ix_(result.time, result["y"], result.x))).max() < 1e-9
    assert result["gauges/eta"][:, 0] == pytest.approx(exact(result.time, 7, 3), abs=1e-9)


def test_rings_follow_the_hankel_integral_and_leave_a_calm_centre(simulate):
    grid = {"start": -2, "stop": 10, "points": 49, "y": {"start": -4, "stop": 4, "points": 33}}
    hump = {"type": "hump", "height": 0.02, "width": 1, "x": 1, "y": 0.5}
    result = simulate(plane(hump, water={"depth": 2}, grid=grid, time={"duration": 9, "step": 0.1}))
    sigma, k = 1 / np.sqrt(8 * np.log(2)), np.linspace(0, 16, 6001)
    radius = np.hypot(result.x - 1, result["y"][5] - 0.5)
    for row in (0, 30, 90):
        swing = k * np.exp(-0.5 * (k * sigma) ** 2) * np.cos(np.sqrt(G * k * np.tanh(2 * k)) * result.time[row])
        exact = 0.02 * sigma**2 * integrate.simpson(swing * special.j0(np.outer(radius, k)), x=k)
        assert result.eta[row, 5] == pytest.approx(exact, abs=0.02 * 1e-4)
    last = np.abs(result.eta[-1])
    assert last[14:23, 8:17].max() < 0.02 * last.max()


@pytest.mark.slow
def test_a_packets_centre_moves_at_cg_and_the_checks_can_fail(simulate):
    result = simulate(plane(PACKET))
    energy = result.eta[[0, -1]].astype(float) ** 2
    centres = (energy.sum(axis=1) @ result.x + 1j * energy.sum(axis=2) @ result["y"]) / energy.sum(axis=(1, 2))
    assert centres[0] == pytest.approx(5 - 10j, abs=0.01)
    assert np.diff(centres)[0] / result.time[-1] == pytest.approx(
        group_speed(3, 6) * np.exp(1j * np.radians(70)), rel=0.02
    )
    rows = (np.arange(result.time.size) * 0.98).astype(int)
    assert failures_after(result, "eta", lambda eta, *_: eta[rows]) == {"envelope_speed", "phase_speed"}


def test_components_with_the_wrong_direction_fail(simulate):
    result = simulate(plane({"period": 3, "height": 0.1, "direction": 250}))
    assert failures_after(result, "eta", lambda eta, *_: eta[:, ::-1]) == {"wave_height"}


def test_a_short_crested_sea_has_its_height_direction_and_spread(simulate):
    sea = {"significant_height": 1, "peak_period": 5, "direction": 240, "spread": 20, "seed": 2}
    grid = {"stop": 700, "points": 501, "y": {"stop": 700, "points": 501}}
    result = simulate(plane(sea, water={"depth": "deep"}, grid=grid, time={"duration": 0.2, "step": 0.1}))
    assert 4 * result.eta.std() == pytest.approx(1, rel=0.05)
    before, after = np.fft.fft2(result.eta[:2] * np.outer(np.hanning(501), np.hanning(501)))
    k = np.fft.fftfreq(501) + 1j * np.fft.fftfreq(501)[:, None]
    onwards = (after * before.conj()).imag < 0
    mean = np.average(np.exp(1j * np.angle(k))[onwards], weights=np.abs(before[onwards]) ** 2)
    assert (np.degrees(np.angle(mean)), np.degrees(np.sqrt(2 - 2 * abs(mean)))) == pytest.approx((30, 20), abs=2)


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (plane(PACKET, grid={}), "waves.direction needs a grid in two directions"),
        (plane(PACKET, water={"depth": 6, "current": 1}), "water.current is for waves along x alone"),
        (plane(PACKET, grid={"y": {"points": 4}}), "would alias"),
        (plane({"period": 3, "height": 0.1}, kind="tank", tank={"length": 9}), "grid.y is for kind: group"),
    ],
)
def test_bad_planes(simulate, scenario, message):
    with pytest.raises(sim.InputError, match=message):
        simulate(scenario)
