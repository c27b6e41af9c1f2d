"""The views of a film. Each draws from a result, and asks the model only for what the result does not store."""

from collections.abc import Callable
from typing import NamedTuple

from sim.errors import InputError
from sim.plots.film.stage import Stage
from sim.plots.views.above import above_view
from sim.plots.views.globe import globe_view
from sim.plots.views.group import group_view
from sim.plots.views.records import records_view
from sim.plots.views.swell import swell_view
from sim.plots.views.tank import tank_view
from sim.plots.views.under import under_view
from sim.results.contents import Contents
from sim.results.result import Result


class View(NamedTuple):
    draw: Callable[[Stage], None]
    suits: Callable[[Contents], bool]


def _along_x(has: Contents) -> bool:
    return has.grid and not has.y_grid


def _from_above(stage: Stage) -> None:
    if stage.result.has.basin:
        from sim.plots.basin.film import basin_view

        basin_view(stage)
    else:
        above_view(stage)


# The first view that suits a result is its default.
VIEWS = {
    "tank": View(tank_view, lambda has: _along_x(has) and has.tank),
    "group": View(group_view, lambda has: _along_x(has) and has.open_water),
    "above": View(_from_above, lambda has: has.y_grid),
    "swell": View(swell_view, lambda has: _along_x(has) and has.storms),
    "globe": View(globe_view, lambda has: has.map),
    "under": View(under_view, lambda has: _along_x(has) and has.eta and not has.storms),
    "records": View(records_view, lambda has: True),
}


def view_of(result: Result, name: str | None) -> str:
    """The given name if that view suits the result, or the default view if no name is given."""
    suitable = [each for each, view in VIEWS.items() if view.suits(result.has)]
    if name and name not in suitable:
        raise InputError(f"The view {name} does not suit {result.label}. Choose from {', '.join(suitable)}.")
    return name or suitable[0]
