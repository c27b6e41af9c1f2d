"""The lab shows values in the units that `sim.display` chooses, and a scenario can read its sliders' texts."""

import math

import pytest

from sim.display import unit_for
from sim.lab.bench import Bench
from sim.lab.html import unit_table
from sim.lab.sliders import scenario_text
from sim.parsing.units import LENGTH, TIME
from sim.scenario.sections import Water

FLUME = {"kind": "tank", "water": {"depth": 1}, "tank": {"length": 12}, "waves": {"period": 1.5, "height": 0.05}}
SYSTEMS = ["si", "us"]


def slider_texts(bench, name):
    (slider,) = (slider for slider in bench.sliders if slider.name == name)
    return [scenario_text(stop, slider.unit) for stop in slider.stops]


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("si_unit", ["m", "s"])
def test_the_pages_table_changes_unit_exactly_where_python_does(si_unit, system):
    table = unit_table(si_unit, system)
    thresholds = [row["threshold"] for row in table[:-1]]
    just_below = [math.nextafter(threshold, 0) for threshold in thresholds]
    for value in [*thresholds, *just_below, *(10 ** (power / 4) for power in range(-32, 36))]:
        row = next(row for row in table if value >= row["threshold"])
        unit = unit_for(value, si_unit, system)
        assert (row["name"], row["size"]) == (unit.name, unit.size)


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("dimension", [LENGTH, TIME], ids=["length", "time"])
def test_a_scenario_reads_every_display_unit(dimension, system):
    for row in unit_table(dimension.si, system):
        value = 1.5 * (row["threshold"] or row["size"])
        text = scenario_text(value, unit_for(value, dimension.si, system))
        assert text.endswith(f" {row['name']}")
        assert dimension.to_si(text) == pytest.approx(value, rel=1e-9)


def test_a_slider_shows_a_length_as_the_plots_do():
    assert "50 mm" in slider_texts(Bench(FLUME), "height")


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_sliders_text_reads_back_as_its_value(system):
    bench = Bench("group-deep", {"output.units": system})
    for slider in (slider for slider in bench.sliders if slider.name in ("depth", "current")):
        for end in (0, -1):
            text = slider_texts(bench, slider.name)[end]
            water = Water.model_validate({"depth": 1, slider.name: text})
            assert getattr(water, slider.name) == pytest.approx(slider.stops[end], rel=1e-3)
