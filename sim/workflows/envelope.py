"""What a tank's wave-maker can make, without a run."""

from collections.abc import Iterable, Mapping
from dataclasses import astuple, fields
from pathlib import Path

import numpy as np

from sim import models
from sim.diagnostics.tank.envelope import Envelope, EnvelopeRow, envelope_of
from sim.errors import InputError
from sim.files import require_not_input
from sim.models.tank.model import TankModel
from sim.parsing import units
from sim.results.csv_table import heading, write_csv
from sim.runner import PathLike, inputs_of
from sim.scenario import ScenarioLike, TankScenario, load
from sim.workflows.sweep.cases import values_of

_UNITS = {"period": "s", "limit": ""}


def envelope(
    scenario: ScenarioLike,
    overrides: Mapping[str, object] | None = None,
    *,
    periods: str | Iterable[float | str] | None = None,
    out: PathLike | None = None,
    table: PathLike | None = None,
) -> Envelope:
    """The greatest height of a regular wave against its period, by the paddle's limits and by breaking.

    Args:
        scenario: A tank, as whatever `load` takes.
        overrides: Values to change, by dotted key, as in ``{"wavemaker.max_stroke": 0.4}``.
        periods: In the tank, in seconds: a list, or text such as ``1,2,3`` or ``0.5:3:0.25``. Default: round ones.
        out: A plot to write, as PNG, SVG or PDF.
        table: A CSV file to write the rows to.

    Returns:
        At the tank's scale, in SI: ``rows`` with the height by each limit, the test's ``waves``, and its ``usage``.

    Examples:
        >>> row, = sim.envelope("tank-irregular", periods=[3]).rows
        >>> round(row.height, 3), row.limit
        (0.15, 'stroke')
    """
    tank = limited_tank(scenario, overrides)
    if table is not None and Path(table).suffix.lower() != ".csv":
        raise InputError(f"{table} is not a table's name. Give one that ends in .csv.")
    for path in (Path(each) for each in (out, table) if each is not None):
        require_not_input(path, inputs_of(tank.scenario))
    found = envelope_of(tank, None if periods is None else np.array(list(map(_period, values_of("periods", periods)))))
    if out is not None:
        from sim.plots.workflows.envelope import write_envelope

        write_envelope(tank, found, Path(out))
    if table is not None:
        header = [heading(column.name, _UNITS.get(column.name, "m")) for column in fields(EnvelopeRow)]
        write_csv(Path(table), header, map(astuple, found.rows))
    return found


def limited_tank(scenario: ScenarioLike, overrides: Mapping[str, object] | None = None) -> TankModel:
    loaded = load(scenario, overrides)
    if not isinstance(loaded, TankScenario):
        loaded.refuse(("kind",), f"is {loaded.kind}, which has no wave-maker. Give a tank.")
    if loaded.waves.type == "hump":
        loaded.refuse(("waves", "type"), "is hump, for which the paddle stands still. Give a paddle's waves.")
    if not loaded.wavemaker.has_limits:
        loaded.refuse(("wavemaker",), "has no limits. Give max_stroke, max_velocity or max_acceleration.")
    tank = models.model(loaded)
    assert isinstance(tank, TankModel)
    return tank


def _period(value: object) -> float:
    if (seconds := units.TIME.option("A period", value)) <= 0:
        raise InputError(f"A period is {value}. Give values above 0.")
    return seconds
