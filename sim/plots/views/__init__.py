"""The film's views. Each draws one idea from a result, and asks its model for what that does not store."""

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
from sim.results.result import Result


class View(NamedTuple):
    draw: Callable[[Stage], None]
    suits: Callable[[Result], bool]


def _along_x(result: Result, *kinds: str) -> bool:
    return result.kind in kinds and result.has.grid and not result.has.y_grid


# The first that suits a result is its default.
VIEWS = {
    "tank": View(tank_view, lambda result: _along_x(result, "tank")),
    "group": View(group_view, lambda result: _along_x(result, "group")),
    "above": View(above_view, lambda result: result.has.y_grid),
    "swell": View(swell_view, lambda result: _along_x(result, "swell")),
    "globe": View(globe_view, lambda result: result.has.map),
    "under": View(under_view, lambda result: _along_x(result, "tank", "group") and result.has.eta),
    "records": View(records_view, lambda result: True),
}


def view_of(result: Result, name: str | None) -> str:
    suitable = [each for each, view in VIEWS.items() if view.suits(result)]
    if name and name not in suitable:
        raise InputError(f"The view {name} does not suit {result.label}. Choose from {', '.join(suitable)}.")
    return name or suitable[0]
