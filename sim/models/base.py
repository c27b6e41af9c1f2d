"""The base class of all models, which evaluates a scenario at any times and positions."""

from __future__ import annotations

import difflib
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.models.footprint import Footprint
from sim.models.layout import Layout
from sim.models.medium import Medium
from sim.models.pieces import Piece
from sim.models.quantities import FLOW
from sim.progress import Progress
from sim.scenario import Scenario

if TYPE_CHECKING:
    from xarray import DataArray

    from sim.models.coordinates import Request

Kind = TypeVar("Kind", bound=Scenario)
BASE_TIME_SERIES = 4  # besides gauges and particles, a run stores the time, the paddle's displacement and two fronts


class Model(ABC, Generic[Kind]):
    """A scenario's waves, as `sim.model` returns them.

    Creating a model resolves the scenario's defaults. The wave field is computed when it is first needed.
    A model can be pickled or deep-copied at any time, and the copy gives the same values.
    """

    layout: Layout

    def __init__(self, scenario: Kind) -> None:
        self.scenario = scenario
        self.medium = Medium(scenario.water)

    @property
    def settings(self) -> Kind:
        """The scenario with every default value and random seed filled in."""
        return self.scenario.model_copy(update=self.layout.as_sections(self.scenario) | self._resolved_sections())

    @property
    @abstractmethod
    def quantities(self) -> tuple[str, ...]:
        """The names of the quantities that `evaluate` accepts."""

    def evaluate(self, quantity: str | None = None, *, time: object = None, **places: object) -> DataArray:
        """One quantity at every combination of the times and places. Nothing is written.

        Each coordinate is one value or a list of them, in any order and at any spacing. A bare number is in SI, and
        text may have a unit, as in ``"25 ft"``, as may an xarray or pint array.
        An omitted coordinate has the values that a run stores.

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
        # This imports xarray, which is slow and which a run does not need.
        from sim.models.coordinates import Request

        quantity = quantity or self.quantities[0]
        if time is None:
            time = self._default_times()
        self._require_quantity(quantity)
        self._require_axes(places)
        return self._evaluate(Request(quantity, time, places, self.settings.epoch))

    @property
    @abstractmethod
    def axes(self) -> tuple[str, ...]:
        """The names of the spatial coordinates that `evaluate` accepts."""

    @abstractmethod
    def pieces(self, progress: Progress) -> Iterator[Piece]:
        """All the variables that a run stores, in blocks of bounded size, except the times and the grid's x."""

    def footprint(self) -> Footprint:
        """An estimate of the disk space and memory that a run needs."""
        layout = self.layout
        output = self.scenario.output
        values_per_point = 1 + output.levels * len(set(output.fields) - {"eta"})
        grid_values = layout.x.size * max(layout.y.size, 1) * values_per_point
        steps = layout.clock.count
        double_precision_series = BASE_TIME_SERIES + 2 * len(layout.particles)
        stored_values = steps * (grid_values + BASE_TIME_SERIES + self._probe_series)
        return Footprint(stored_values, steps, fixed_values=steps * double_precision_series)

    def __repr__(self) -> str:
        coordinates = ", ".join(("time", *self.axes))
        return f"<{type(self).__name__} {self.scenario.name!r}: {', '.join(self.quantities)} over {coordinates}>"

    @abstractmethod
    def _evaluate(self, request: Request) -> DataArray: ...

    def _default_times(self) -> FloatArray:
        return self.layout.clock.times()

    def _resolved_sections(self) -> dict[str, Any]:
        """The scenario's sections in which this model has filled in defaults, apart from the layout's sections."""
        return {}

    def _advice_for_missing_axis(self, axis: str) -> str:
        """A sentence that tells the user how to add this axis to the scenario, or "" if it cannot be added."""
        return ""

    def _require_quantity(self, quantity: str) -> None:
        if quantity in self.quantities:
            return
        similar = difflib.get_close_matches(str(quantity), self.quantities, n=1)
        advice = f"Did you mean {similar[0]}?" if similar else f"Choose from {', '.join(self.quantities)}."
        raise InputError(f"{self.scenario.name} has no quantity {quantity!r}. {advice}")

    def _require_axes(self, places: Mapping[str, object]) -> None:
        for axis, value in places.items():
            if value is not None and axis not in self.axes:
                problem = f"{self.scenario.name} takes time, {', '.join(self.axes)}, and no {axis}."
                raise InputError(f"{problem} {self._advice_for_missing_axis(axis)}".strip())

    @property
    def _probe_series(self) -> int:
        """The largest number of time series that the gauges and particles store."""
        gauges = self.layout.gauges
        stores_flow = any(gauge.z is not None for gauge in gauges)
        series_per_gauge = 1 + len(FLOW) if stores_flow else 1
        return 2 * len(self.layout.particles) + len(gauges) * series_per_gauge
