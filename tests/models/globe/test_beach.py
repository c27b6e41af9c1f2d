"""Swell at a straight beach, against values that were computed separately from Snell's law and the energy flux."""

import numpy as np
import pytest

import sim
from sim.models.globe import nearshore
from sim.plots.tables import tables_of

FROM_WEST = {"latitude": 0, "longitude": -130}


def scenario(waves, sites, radius="20 km", **keys):
    storm = {"latitude": 0, "longitude": -140, "radius": radius, "duration": "12 h", "waves": waves}
    return {"kind": "swell", "storms": [storm], "sites": sites, "grid": "none", "ocean": {"land": False}} | keys


@pytest.mark.parametrize(
    ("period", "height", "angle", "in_10_m", "at_breaking"),
    [
        (14, 2, 0, (2.213, 0), (2.771, 3.553, 0)),
        (14, 2, 45, (1.908, 18.02), (2.424, 3.107, 10.18)),
        (8, 1, -30, (0.898, -20.78), (1.213, 1.555, -8.85)),
    ],
)
def test_one_wave_from_deep_water(period, height, angle, in_10_m, at_breaking):
    def model(source_height):
        beach = FROM_WEST | {"depth": 10, "facing": 270 - angle}
        return sim.model(scenario({"period": period, "height": source_height}, [FROM_WEST, beach]))

    offshore = model(1).evaluate("height")[:, 0]
    time = float(offshore.time[offshore.values.argmax()])
    scaled = model(height / float(offshore.max()))

    def at_beach(name):
        return float(scaled.evaluate(name, time=time)[1])

    assert (at_beach("height"), at_beach("direction") - 270 + angle) == pytest.approx(in_10_m, rel=0.005, abs=1e-3)
    breakers = tuple(at_beach(f"breaker_{name}") for name in ("height", "depth", "angle"))
    assert breakers == pytest.approx(at_breaking, rel=0.005, abs=1e-3)


GALE = {"significant_height": 9, "peak_period": 14, "direction": 270, "seed": 1}
SITES = [FROM_WEST | keys for keys in ({}, {"depth": 1}, {"depth": 2, "facing": 300}, {"depth": 9, "facing": 90})]


@pytest.mark.slow
def test_no_height_exceeds_what_the_depth_can_carry(simulate, tmp_path):
    result = simulate(scenario(GALE, SITES, "300 km", output={"units": "us"}))
    deep, surf, beach, facing_away = result.findings.forecasts
    assert result.passed
    assert {"depth_limit", "refraction", "breaker_height"} <= {c.name for c in result.checks if c.status == "pass"}
    assert result["sites/height"].max(axis=0) == pytest.approx([deep.height, 0.78, 1.56, 0])
    assert (surf.height, beach.height, facing_away.status) == (pytest.approx(0.78), pytest.approx(1.56), "no swell")
    assert surf.peak == pytest.approx(deep.peak, abs=2 * 3600)
    hours = result["sites/eta"][: 3600 * (len(result["fine_time"]) // 3600), 1].reshape(-1, 3600)
    assert 4 * hours.std(axis=1).max() == pytest.approx(0.78, rel=0.15)
    # Komar and Gaughan's 0.39 g^0.2 (T H²)^0.4 is empirical, and for waves that approach straight.
    assert beach.breaker_height == pytest.approx(0.39 * 9.81**0.2 * (deep.period * deep.height**2) ** 0.4, rel=0.2)
    (table,) = (table for table in tables_of(result, result.findings) if "breakers" in table.title)
    assert table.rows[0][1] == f"{beach.breaker_height / 0.3048:.3g} ft"
    sim.export(result, "sea-states", tmp_path / "sea.csv")
    assert "site 3 breaker_height" in (tmp_path / "sea.csv").read_text(encoding="utf-8-sig").partition("\n")[0]


def test_a_beach_without_refraction_fails_its_checks(monkeypatch):
    original = nearshore.refracted
    monkeypatch.setattr(nearshore, "refracted", lambda omega, angle, *rest: original(omega, 0 * angle, *rest))
    keys = {"ocean": {"land": False, "records": False}, "time": {"duration": "2 d", "step": "2 h"}}
    checks = sim.simulate(scenario(GALE, [FROM_WEST | {"depth": 10, "facing": 320}], "300 km", **keys)).checks
    assert {check.name for check in checks if check.status == "fail"} == {"refraction", "breaker_height"}


def test_a_beach_that_faces_the_land_is_warned_of():
    from sim.diagnostics.globe import warnings

    site = {"latitude": 39.6, "longitude": -9.2, "facing": 100}
    found = warnings(sim.model(scenario(GALE, [site], ocean={"land": True})))
    assert any("did you mean 280?" in warning for warning in found)


def test_a_site_without_a_beach_has_no_breakers():
    model = sim.model(scenario(GALE, SITES[1:3]))
    assert np.isnan(model.evaluate("breaker_height", time=1e5).values).tolist() == [True, False]
