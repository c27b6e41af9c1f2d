"""The kinds of scenario that the lab can show. To add one, write its module here and add a line to `KINDS`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from sim.errors import InputError
from sim.lab.kinds import beats, open_water, swell_line, tank, tank_bed, tank_hump
from sim.lab.sample import Sample
from sim.lab.sliders import Edits, Slider
from sim.models.base import Model
from sim.scenario import Scenario
from sim.scenario.base import Variant

KindOfModel = TypeVar("KindOfModel", bound=Model[Any])


@dataclass(frozen=True)
class LabKind(Generic[KindOfModel]):
    sliders: Callable[[KindOfModel], Iterable[Slider | None]]
    """The sliders, in the order of the page. None stands for a slider that does not apply to these waves."""
    sample: Callable[[KindOfModel], Sample]
    joint_edits: Callable[[Scenario, Mapping[str, float]], Edits] | None = None
    """The keys that depend on several sliders, from the value of each slider by name."""


KINDS: dict[Variant, LabKind[Any]] = {
    "tank": LabKind(tank.sliders, tank.sample),
    "tank_hump": LabKind(tank_hump.sliders, tank_hump.sample),
    "open_water": LabKind(open_water.sliders, open_water.sample),
    "swell_line": LabKind(swell_line.sliders, swell_line.sample),
}
# The scenarios in ``benches/``, in the order of their tabs. Two have controls that suit only their own scenario.
BUILTIN_KINDS: dict[str, LabKind[Any]] = {
    "tank": LabKind(tank_bed.sliders, tank.sample, tank_bed.profile_edits),
    "group": KINDS["open_water"],
    "beats": LabKind(beats.sliders, beats.sample),
    "orbits": KINDS["open_water"],
    "swell": KINDS["swell_line"],
}
# For a kind that the lab lacks: the reason, and a change that would let the lab show the scenario.
_REFUSALS: dict[Variant, str] = {
    "globe": "its sites are on the globe, and the lab shows swell along a line. "
    "Give each site a distance instead of a latitude and a longitude, or make a film with wavefield run.",
}


def kind_of(scenario: Scenario) -> LabKind[Any]:
    """Looks up a scenario's kind. Raises an InputError with the reason if the lab cannot show the scenario."""
    if scenario.variant not in KINDS:
        general_reason = f"the lab cannot show this scenario of kind: {scenario.kind}. Make a film with wavefield run."
        raise InputError(f"{scenario.source.label}: {_REFUSALS.get(scenario.variant, general_reason)}")
    if scenario.has_y:
        scenario.refuse(
            ("grid", "y"),
            "shows the waves from above, and the lab shows only a basin that way. "
            "Remove it, or make a film with wavefield run.",
        )
    return KINDS[scenario.variant]
