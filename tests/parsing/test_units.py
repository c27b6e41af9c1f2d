import pytest

import sim
from sim.diagnostics import warnings_of
from sim.diagnostics.plausibility import plausibility_warnings
from sim.examples import example_files
from sim.parsing.plausible import implausible
from sim.parsing.units import ACCELERATION, ANGLE, LENGTH, PRESSURE, RATIO, SPEED, TIME

KNOT = 1852 / 3600


@pytest.mark.parametrize(
    ("dimension", "spellings", "size"),
    [
        (LENGTH, "nm,NM,Nm,nmi,n mi,n.m.,nautical miles", 1852),
        (LENGTH, "mi,Mi,miles", 1609.344),
        (LENGTH, "fm,fathoms", 1.8288),
        (LENGTH, "mm,Mm,MM", 1e-3),
        (LENGTH, "um,µm", 1e-6),
        (SPEED, "kt,kts,KT,kn,knots,nm/h,NM/hr", KNOT),
        (SPEED, "ms,M/S,m s-1,ms⁻¹", 1),
        (SPEED, "cm/s", 0.01),
        (TIME, "min,Min,mins,min.", 60),
        (TIME, "ms,Ms,msec", 1e-3),
        (PRESSURE, "mb,mbar,hPa", 100),
        (PRESSURE, "dbar", 1e4),
        (ACCELERATION, "g", 9.80665),
        (ANGLE, "arcmin", 1 / 60),
    ],
)
def test_units_are_read_as_people_mean_them(dimension, spellings, size):
    assert [dimension.to_si(f"2 {each}") for each in spellings.split(",")] == [pytest.approx(2 * size)] * (
        spellings.count(",") + 1
    )


@pytest.mark.parametrize(
    ("dimension", "unit"),
    [
        (LENGTH, "M"),
        (TIME, "m"),
        (SPEED, "m/h"),
        (TIME, "hs"),
        (TIME, "hh"),
        (LENGTH, "pm"),
        (RATIO, "dB"),
        (ANGLE, "percent"),
    ],
)
def test_ambiguous_units_are_refused(dimension, unit):
    with pytest.raises(ValueError, match=f"has the unit '{unit}'"):
        dimension.to_si(f"2 {unit}")


GALE = {"latitude": 45, "longitude": -170, "radius": "150 nm", "duration": "24 h"}
SEA = {"significant_height": 9, "peak_period": 14, "seed": 1}
SWELL = {
    "kind": "swell",
    "grid": "none",
    "storms": [GALE | {"waves": SEA}],
    "sites": [{"latitude": 21.8, "longitude": -158.2}],
    "ocean": {"records": False},
}


def test_a_storms_radius_in_nautical_miles():
    assert float(sim.model(SWELL).evaluate("height", site="site 1").max()) == pytest.approx(1.41, abs=0.005)


@pytest.mark.parametrize(
    ("scenario", "key", "value"),
    [
        (SWELL, "storms[0].radius", 150),
        (SWELL, "storms[0].duration", 24),
        ("orbits-deep", "water.density", 1.025),
        ("orbits-deep", "water.gravity", 32.2),
        ("orbits-deep", "water.gravity", "9.81 ft/s^2"),
        ("orbits-deep", "water.depth", "20 nm"),
        ("orbits-deep", "waves.height", 80),
        ("tank-front", "water.viscosity", 1e-3),
    ],
)
def test_an_implausible_quantity_is_reported(scenario, key, value):
    (warning,) = [each for each in warnings_of(sim.model(scenario, {key: value})) if "implausible" in each]
    assert warning.startswith(f"{key} is ")


def test_real_quantities_pass():
    assert [warning for name in example_files() for warning in plausibility_warnings(sim.load(name))] == []
    assert [*implausible("tide", 44712, "period"), *implausible("deep", float("inf"), "depth")] == []
