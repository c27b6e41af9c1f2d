"""A scenario as a field that can be evaluated. A model writes nothing, and does not check itself."""

from collections.abc import Callable, Mapping
from typing import Any

from sim.models.base import Model
from sim.scenario.base import Variant
from sim.scenario.loading import ScenarioLike, load


def _tank() -> type[Model[Any]]:
    from sim.models.tank.model import TankModel

    return TankModel


def _tank_hump() -> type[Model[Any]]:
    from sim.models.tank_hump.model import TankHumpModel

    return TankHumpModel


def _open_water() -> type[Model[Any]]:
    from sim.models.open_water.model import OpenWaterModel

    return OpenWaterModel


def _swell_line() -> type[Model[Any]]:
    from sim.models.swell_line.model import SwellLineModel

    return SwellLineModel


def _globe() -> type[Model[Any]]:
    from sim.models.globe.model import GlobeModel

    return GlobeModel


def _basin() -> type[Model[Any]]:
    from sim.models.basin.model import BasinModel

    return BasinModel


# Each model is imported on first use, so that a run loads only the libraries that it needs.
MODELS: dict[Variant, Callable[[], type[Model[Any]]]] = {
    "tank": _tank,
    "tank_hump": _tank_hump,
    "open_water": _open_water,
    "swell_line": _swell_line,
    "globe": _globe,
    "basin": _basin,
}


def model(scenario: ScenarioLike, overrides: Mapping[str, object] | None = None) -> Model[Any]:
    """A scenario as waves that can be evaluated anywhere, at any time. Nothing is written.

    Args:
        scenario: Whatever `load` takes: a file, an example's name, a dict, a scenario or a result.
        overrides: Values to change, by dotted key, as in ``{"waves.period": 2}``.

    Returns:
        The model. A random sea with no seed draws one now, and keeps it.

    Examples:
        >>> sim.model("tank-front", overrides={"waves.period": 2})
        <TankModel 'tank-front': eta, u, w, ax, az, dynamic_pressure, pressure over time, x, z>
    """
    loaded = load(scenario, overrides)
    model_class = MODELS[loaded.variant]()
    return model_class(loaded)
