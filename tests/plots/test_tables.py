from sim.display import shown
from sim.plots.tables import tables_of


def table(result, title):
    return next(each for each in tables_of(result, result.findings) if each.title.startswith(title))


def test_what_began_before_a_late_start_is_not_dated_at_it(simulate):
    result = simulate("tank-front", overrides={"time.start": 100, "tank.reflection": 0.3, "grid": "none"})
    assert {row[2:4] for row in table(result, "Clean windows").rows} == {("by 100.00 s", "by 100.00 s")}


def test_only_a_random_seas_height_is_called_significant(simulate):
    names = ("random-sea", "tank-focus")
    random, focused = (dict(table(simulate(name, overrides={"grid": "none"}), "The waves").rows) for name in names)
    assert ("Significant height" in random, "Maximum height" in random) == (True, False)
    assert ("Significant height" in focused, "Maximum height at the gauges" in focused) == (False, True)


def test_a_forecast_that_is_cut_short_or_under_its_storm_says_so(simulate):
    place = {"latitude": 40, "longitude": -160}
    storm = place | {"radius": "200 km", "duration": "24 h", "sea": "disc", "wind": {"speed": 20, "direction": 270}}
    result = simulate(
        {"kind": "swell", "storms": [storm], "sites": [place], "time": {"duration": "12 h"}, "grid": "none"}
    )
    assert "Lengthen time.duration" in table(result, "Forecast").notes[0]
    assert any("lies over site 1" in warning for warning in result.warnings)


def test_an_ocean_is_measured_in_miles_or_kilometres():
    assert [shown(1_609_344, "m", system) for system in ("us", "si")] == ["1000 mi", "1609 km"]
