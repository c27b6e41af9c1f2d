"""The performance envelope of a wave-maker: the highest regular wave at each period. No simulation is needed."""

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
from sim.results.result import PathLike
from sim.scenario import ScenarioLike, TankScenario, load
from sim.workflows.sweep.cases import values_of

_COLUMN_UNITS = {"period": "s", "limit": ""}


def envelope(
    scenario: ScenarioLike,
    overrides: Mapping[str, object] | None = None,
    *,
    periods: str | Iterable[float | str] | None = None,
    out: PathLike | None = None,
    table: PathLike | None = None,
) -> Envelope:
    """The maximum height of a regular wave at each period, as limited by the paddle and by breaking.

    Args:
        scenario: A tank scenario, in any form that `load` accepts.
        overrides: Values to change, by dotted key, as in ``{"wavemaker.max_stroke": 0.4}``.
        periods: Periods in seconds at model scale: a list, or text such as ``1,2,3`` or ``0.5:3:0.25``.
            Default: round values.
        out: A plot to write, as PNG, SVG or PDF.
        table: A CSV file to write the rows to.

    Returns:
        The envelope at model scale, in SI: ``rows`` with the height that each limit allows, the scenario's ``waves``,
        and their ``usage`` of the limits.

    Examples:
        >>> row, = sim.envelope("tank-irregular", periods=[3]).rows
        >>> round(row.height, 3), row.limit
        (0.15, 'stroke')
    """
    tank = tank_with_limits(scenario, overrides)
    if table is not None and Path(table).suffix.lower() != ".csv":
        raise InputError(f"{table} is not a table's name. Give one that ends in .csv.")
    for path in (out, table):
        if path is not None:
            require_not_input(Path(path), tank.scenario.input_paths())
    seconds = None
    if periods is not None:
        seconds = np.array([_read_period(value) for value in values_of("periods", periods)])
    found = envelope_of(tank, seconds)
    if out is not None:
        from sim.plots.workflows.envelope import write_envelope

        write_envelope(tank, found, Path(out))
    if table is not None:
        header = [heading(column.name, _COLUMN_UNITS.get(column.name, "m")) for column in fields(EnvelopeRow)]
        write_csv(Path(table), header, map(astuple, found.rows))
    return found


def tank_with_limits(scenario: ScenarioLike, overrides: Mapping[str, object] | None = None) -> TankModel:
    """The model of a tank whose wave-maker has limits. Any other scenario is refused."""
    loaded = load(scenario, overrides)
    if not isinstance(loaded, TankScenario):
        reason = "which has no wave-maker. Give a tank."
        if hasattr(loaded, "wavemaker"):
            reason = (
                "but the envelope is for a tank's straight paddle. Give a tank of the same depth, or run this "
                "scenario, which warns of each limit that a segment exceeds."
            )
        loaded.refuse(("kind",), f"is {loaded.kind}, {reason}")
    tank = models.model(loaded)
    if not isinstance(tank, TankModel):
        loaded.refuse(
            ("waves", "type"), f"is {loaded.waves.type}, for which the paddle stands still. Give a paddle's waves."
        )
    if not loaded.wavemaker.has_limits:
        loaded.refuse(("wavemaker",), "has no limits. Give max_stroke, max_velocity or max_acceleration.")
    return tank


def _read_period(value: object) -> float:
    seconds = units.TIME.option("A period", value)
    if seconds <= 0:
        raise InputError(f"A period is {value}. Give values above 0.")
    return seconds
