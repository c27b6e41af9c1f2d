"""Each shortcut that makes swell fast, against the plain method."""

import io

import h5py
import numpy as np
import pytest

import sim
from sim.checks.reference.oscillations import harmonic_oscillations
from sim.checks.swell_line.records import written_rows
from sim.engine.globe.rays import trace
from sim.engine.summation.synthesis import superpose
from sim.models.globe import buoy, coasts, height_map
from sim.models.globe.sea_states import bin_edges
from sim.models.swell_line import model as line
from sim.progress import silent

SEA = {"significant_height": 5, "peak_period": 12, "seed": 1}
STORMS = [
    {"latitude": 45, "longitude": 179, "radius": "400 km", "duration": "6 h", "waves": SEA},
    {"latitude": 40, "longitude": -175, "start": "30 h", "duration": "3 h", "waves": {"period": 15, "height": 2}},
]


@pytest.fixture(scope="module")
def globe():
    keys = {"time": {"duration": "3 d", "step": "1 h"}, "ocean": {"land": False, "map": {"spacing": 4}}}
    return sim.model({"kind": "swell", "storms": STORMS, "sites": [{"latitude": 43, "longitude": -170}], **keys})


def gathered(pieces, path):
    own = [piece for piece in pieces if piece.path == path]
    whole = np.zeros(own[0].shape)
    for piece in own:
        whole[piece.at] = piece.values
    return whole


@pytest.mark.parametrize(
    ("position", "step", "start"),
    [((-15, 179.9), 5e3, 0), ((89.7, 30), 1e4, 0), ((78, -5), 1e4, 0), ((-62, -60), 5e3, 660e3)],
)
def test_no_land_is_missed_in_the_skipped_segments(monkeypatch, position, step, start):
    rays = position, np.arange(0.0, 360, 2), 6e6, step, start
    fast = coasts.distance_to_land(*rays)
    monkeypatch.setattr(coasts, "_is_near_land", lambda latitude, _: np.ones(latitude.shape, bool))
    assert np.isfinite(fast).sum() > 40
    assert fast.tolist() == coasts.distance_to_land(*rays).tolist()


@pytest.mark.parametrize("count", [1, 7, 8])
def test_mirrored_rays_enter_and_leave_at_the_rim(count):
    """By the spherical law of cosines, and that of sines."""
    arc, size = np.array([[0.2], [1.0], [2.5]]), 0.1
    rays = trace(6371e3 * arc[:, 0], 6371e3 * size, count)
    for arc_to_rim in (rays.near / 6371e3, rays.far / 6371e3):
        assert np.cos(arc) * np.cos(arc_to_rim) + np.sin(arc) * np.sin(arc_to_rim) * np.cos(
            rays.offset_angle
        ) == pytest.approx(np.cos(size))
    assert np.tan(rays.relative_heading) == pytest.approx(np.cos(arc) * np.tan(rays.offset_angle))


def test_the_map_loses_nothing_with_its_calm_rings(globe, monkeypatch):
    def mapped():
        return gathered(height_map.map_pieces(globe.ocean, globe.storms, globe.layout.clock.times(), silent), "height")

    monkeypatch.setattr(height_map, "STEPS_PER_BLOCK", 5)
    fast, always = mapped(), np.full(height_map.RINGS, np.inf)
    monkeypatch.setattr(height_map.StormDisc, "passage", lambda *_: (-always, always))
    assert fast.max() > 1
    np.testing.assert_allclose(fast, mapped(), rtol=1e-6)


def test_a_sites_spectra_lose_nothing_outside_the_bins_that_pass(globe):
    (exposure,), edges, time = globe.exposures, bin_edges(globe.storms), globe.layout.clock.times()
    for storm, (fan,) in enumerate(exposure.fans):
        below = fan.disc.spectrum.variance_below(edges)
        passed, arrived = (each[..., None] for each in fan.disc.passing(time, fan.near, fan.far))
        plain = np.tensordot(fan.share, np.diff(np.clip(below, passed, arrived)), 1)
        assert plain.max() > 1e-4
        np.testing.assert_allclose(exposure.spectra(storm, time, edges).variance, plain, rtol=0, atol=1e-15)


def test_a_record_in_blocks_with_single_precision_phases(globe, monkeypatch):
    arguments = globe.exposures[0], globe.storms, globe.record_clock, 0
    monkeypatch.setattr(buoy, "BINS_PER_BLOCK", 5000)
    fast = buoy.buoy_record(*arguments)
    monkeypatch.setattr(buoy, "BINS_PER_BLOCK", 10**9)
    monkeypatch.setattr(buoy, "single_precision_phasors", lambda phase: np.exp(1j * phase))
    assert np.abs(fast - buoy.buoy_record(*arguments)).max() < 1e-6 * np.abs(fast).max()


def test_envelopes_summed_along_x_are_those_summed_along_the_time(monkeypatch):
    storm = {"duration": "1 h", "waves": {"period": 12, "height": 2}}
    keys = {"water": {"depth": 50, "current": 0.5}, "time": {"step": "9 min"}, "grid": {"points": 90}}
    model = sim.model({"kind": "swell", "storms": [storm], "sites": [{"distance": "30 km"}], **keys})
    assert line.TRANSFORM_COST_RATIO * model.layout.clock.count < model.layout.x.size
    fast = gathered(model.pieces(silent), "envelope")
    monkeypatch.setattr(line, "TRANSFORM_COST_RATIO", np.inf)
    assert fast.max() > 0.9
    np.testing.assert_allclose(fast, gathered(model.pieces(silent), "envelope"), rtol=0, atol=1e-7)


@pytest.mark.parametrize(("first", "terms", "count"), [(30, 100, 250), (30, 400, 90), (30.4, 100, 250)])
def test_sums_of_evenly_spaced_frequencies(first, terms, count):
    """On the clock's own harmonics, beyond its Nyquist limit, and off the harmonics."""
    omega, random = 2 * np.pi / 300 * (first + np.arange(terms)), np.random.default_rng(0)
    coefficients = random.normal(size=terms) + 1j * random.normal(size=terms)
    plain = np.exp(-1j * np.outer(np.arange(count), omega)) @ coefficients
    np.testing.assert_allclose(superpose(coefficients[None], omega, 1.0, count)[:, 0], plain.real, atol=1e-9)
    np.testing.assert_allclose(harmonic_oscillations(omega, coefficients, count), plain, atol=1e-9)


@pytest.mark.parametrize("layout", [{"chunks": (10, 1)}, {"chunks": (7, 2)}, {"chunks": (10, 1), "fillvalue": 1}, {}])
def test_the_rows_that_a_check_does_not_read_are_zeros(layout):
    with h5py.File(io.BytesIO(), "w") as file:
        stored = file.create_dataset("eta", (95, 3), float, **layout)
        stored[12:25, 0], stored[94, 0], stored[40, 1] = 2, np.nan, 3
        for column, rows in enumerate(written_rows(stored)):
            unread = stored[:, column]
            unread[rows] = 0
            assert not unread.any()


def test_progress_is_reported_for_each_storm(globe):
    reports = []
    for _ in globe.pieces(lambda *report: reports.append(report)):
        pass
    for stage in ("Tracing rays", "Simulating", "Mapping"):
        shares = [share for name, share in reports if name == stage]
        assert (shares == sorted(shares), len(set(shares)) >= len(STORMS), shares[-1]) == (True, True, 1)
