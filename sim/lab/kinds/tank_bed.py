"""The bed of the Tank tab, whose points are dragged in the picture. Each coordinate of a point is a slider."""

from collections.abc import Mapping

from sim.display import unit_for
from sim.lab.kinds import tank
from sim.lab.sliders import Edits, Slider, scenario_text
from sim.models.tank.model import TankModel
from sim.scenario import Scenario

POINT_POSITIONS = (0.4, 0.6, 0.8, 1.0)  # The default x of each point, as a fraction of the tank's length.
MIN_POSITION = 0.1  # The paddle needs a flat bed in front of it.
MIN_DEPTH_RATIO = 0.05  # A point's depth divided by the depth at the paddle. The bed stays under water.


def sliders(model: TankModel) -> list[Slider | None]:
    length = model.scenario.tank.length
    system = model.scenario.display_units

    def coordinate(name: str, si_unit: str, low: float, default: float, high: float) -> Slider:
        stops = tuple(sorted({low, default, high}))
        unit = unit_for(high, si_unit, system)
        return Slider(name, "the points of the bed", unit, stops, stops.index(default), lambda _: {}, is_dragged=True)

    found = tank.sliders(model)
    for number, position in enumerate(POINT_POSITIONS, 1):
        found.append(coordinate(f"bed-x{number}", "m", MIN_POSITION * length, position * length, length))
        found.append(coordinate(f"bed-ratio{number}", "", MIN_DEPTH_RATIO, 1.0, 1.0))
    return found


def profile_edits(scenario: Scenario, values: Mapping[str, float]) -> Edits:
    """The profile through the points, from the values of all sliders. A flat bed keeps its single depth."""
    numbers = range(1, len(POINT_POSITIONS) + 1)
    points = sorted((values[f"bed-x{number}"], values[f"bed-ratio{number}"]) for number in numbers)
    if all(ratio == 1 for _, ratio in points):
        return {}
    depth = values["depth"]
    unit = unit_for(depth, "m", scenario.display_units)
    profile = [[scenario_text(x, unit), scenario_text(ratio * depth, unit)] for x, ratio in [(0.0, 1.0), *points]]
    return {"water.depth": profile}
