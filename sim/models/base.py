"""What every model gives: its values at any times and places, and those that a run stores."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from sim.arrays import FloatArray
from sim.models.footprint import Footprint
from sim.models.layout import Layout
from sim.models.medium import Medium
from sim.models.pieces import Piece
from sim.progress import Progress
from sim.scenario import Scenario

if TYPE_CHECKING:
    from xarray import DataArray

    from sim.models.coordinates import Request

Kind = TypeVar("Kind", bound=Scenario)
# The time, the paddle and the two fronts.
OWN_HISTORIES = 4


class Model(ABC, Generic[Kind]):
    """A scenario's waves, as `sim.model` returns them. Making one settles the defaults, and builds no field."""

    layout: Layout

    def __init__(self, scenario: Kind) -> None:
        self.scenario = scenario
        self.medium = Medium(scenario.water)

    @property
    def settings(self) -> Kind:
        """The scenario with every default, and any seed, written in."""
        return self.scenario.model_copy(update=self.layout.as_keys(self.scenario) | self._chosen_keys())

    @property
    @abstractmethod
    def quantities(self) -> tuple[str, ...]:
        """The names that `evaluate` takes."""

    def evaluate(self, quantity: str | None = None, *, time: object = None, **places: object) -> DataArray:
        """One quantity at every combination of the times and places. Nothing is written.

        Each coordinate is one value or a list of them, in any order and at any spacing. A bare number is in SI, and
        text may have a unit, as in ``"25 ft"``, as may an xarray or pint array.
        One that is left out is that of a run.

        Args:
            quantity: ``eta`` (m); ``u``, ``w`` (m/s); ``ax``, ``az`` (m/s²); ``dynamic_pressure``, ``pressure`` (Pa).
                From above also ``v`` and ``ay``. On the globe ``height`` (m), ``period`` (s), ``direction``
                (degrees), ``power`` (W/m) or ``spectrum`` (m²/Hz). Default: the first of these.
            time: In seconds, before, within or after the run. Where storms have dates, dates will do too.
            **places: ``x`` in metres, and ``y`` from above; ``z``, in metres up from still water, for all but
                ``eta``. For swell, ``site`` takes names; on the globe, so do ``latitude`` with ``longitude``.

        Returns:
            The values, with their units. They are NaN where a point is in the air, under a slope or on land.

        Raises:
            InputError: For a point outside the tank, behind a storm, or below the deepest water.

        Examples:
            >>> tank = sim.model("tank-front")
            >>> tank.evaluate("u", time=[30, 31.5], x=25, z=[-1, -2]).sizes["z"]
            2
            >>> round(float(tank.evaluate("eta", time=20, x=25)), 3)
            0.069
        """
        from sim.models.coordinates import Request

        return self._evaluated(
            Request(self, quantity or self.quantities[0], self._usual_times() if time is None else time, places)
        )

    @abstractmethod
    def _evaluated(self, request: Request) -> DataArray: ...

    @property
    @abstractmethod
    def axes(self) -> tuple[str, ...]:
        """The places that `evaluate` takes."""

    @abstractmethod
    def pieces(self, progress: Progress) -> Iterator[Piece]:
        """All that a run stores of it, but for the times and the grid's x."""

    def _usual_times(self) -> FloatArray:
        return self.layout.clock.times()

    def _chosen_keys(self) -> dict[str, Any]:
        return {}

    def footprint(self) -> Footprint:
        layout = self.layout
        output = self.scenario.output
        grid = layout.x.size * max(layout.y.size, 1) * (1 + output.levels * len(set(output.fields) - {"eta"}))
        count = layout.clock.count
        doubles = OWN_HISTORIES + 2 * len(layout.particles)
        return Footprint(count * (grid + self._probes), count, fixed_values=count * doubles)

    @property
    def _probes(self) -> int:
        """The values that gauges and particles store at each time, at the most."""
        gauges = self.layout.gauges
        return (
            OWN_HISTORIES
            + 2 * len(self.layout.particles)
            + len(gauges) * (7 if any(each.z is not None for each in gauges) else 1)
        )

    def __repr__(self) -> str:
        over = ", ".join(("time", *self.axes))
        return f"<{type(self).__name__} {self.scenario.name!r}: {', '.join(self.quantities)} over {over}>"
