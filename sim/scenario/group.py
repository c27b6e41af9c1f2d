"""``kind: group``: free waves on open water."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from sim.scenario.base import NEEDS_Y, Scenario, Variant, keyed_components, strokes_without_paddle
from sim.scenario.order import Order, order_problems
from sim.scenario.section import Word
from sim.scenario.source import KeyPath, Problem
from sim.scenario.waves import EASTWARD, WESTWARD, GroupWaves, Regular


class GroupScenario(Scenario):
    kind: Annotated[Literal["group"], Word] = "group"
    waves: GroupWaves
    """The waves on the water."""
    order: Order = 1
    """1 is linear; 2 adds bound waves, and 3 amplitude dispersion too."""

    supports_y_grid: ClassVar[bool] = True

    @property
    def variant(self) -> Variant:
        return "open_water"

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        opposed = any(component.direction != EASTWARD for _, component in keyed_components((), self.waves))
        yield from order_problems(
            self,
            (self.waves.type == "hump", "waves that travel one way, which the waves from a hump do not"),
            (opposed and not self.has_y, "every wave component to travel towards +x, with a direction of 270"),
        )
        yield from strokes_without_paddle(("waves",), self.waves)
        yield from self._plane_problems() if self.has_y else self._line_problems()

    def _line_problems(self) -> Iterator[Problem]:
        for key, component in keyed_components(("waves",), self.waves):
            if component.direction not in (EASTWARD, WESTWARD):
                yield Problem(
                    (*key, "direction"),
                    f"is {component.direction:g}, but these waves run along x. "
                    "Give 270 (towards +x) or 90 (towards −x), or add grid: {y: auto}.",
                )
        if not isinstance(self.waves, Regular):
            # The values of each key that waves along x can have.
            allowed: dict[str, tuple[float | None, ...]] = {
                "y": (None, 0.0),
                "spread": (None,),
                "direction": (None, EASTWARD),
            }
            if self.waves.type == "packet":
                allowed["width"] = (None,)
            for name, values in allowed.items():
                if getattr(self.waves, name, None) not in values:
                    yield Problem(("waves", name), NEEDS_Y)

    def _plane_problems(self) -> Iterator[Problem]:
        along_x: dict[KeyPath, object] = {
            ("water", "current"): self.water.current,
            ("particles",): self.particles.rest_positions,
            ("output", "fields"): self.stores_flow,
            **{("gauges", index, "z"): gauge.z is not None for index, gauge in enumerate(self.gauges or ())},
        }
        for key in (key for key, given in along_x.items() if given):
            yield Problem(key, "is for waves along x alone. Remove it, or remove grid.y.")
