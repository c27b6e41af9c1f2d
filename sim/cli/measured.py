"""Printing that the commands for measured records share."""

from dataclasses import fields, is_dataclass
from datetime import datetime
from pathlib import Path
from typing import Any


def band_text(band: tuple[float, float] | None) -> str:
    return f"{band[0]:.3g} to {band[1]:.3g}" if band else "-"


def print_written(*paths: Path | None) -> None:
    for path in filter(None, paths):
        print(f"Wrote {path}")


def json_value(value: object) -> Any:
    """The value in a form that JSON accepts, without the fields that are not in its ``repr``, which hold arrays."""
    if is_dataclass(value):
        return {each.name: json_value(getattr(value, each.name)) for each in fields(value) if each.repr}
    if isinstance(value, tuple):
        return list(map(json_value, value))
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, Path):
        return str(value)
    return value
