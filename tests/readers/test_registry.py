"""The tables of formats are complete, and cost nothing to a run that reads no file."""

import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from sim.readers import registry

TABLES = {
    "gauges": registry.GAUGE_FORMATS,
    "sea_states": registry.SEA_STATE_FORMATS,
    "tracks": registry.TRACK_FORMATS,
    "beds": registry.BED_FORMATS,
}


def format_modules(package):
    paths = Path(registry.__file__).with_name(package).glob("*.py")
    with_format = (path for path in paths if re.search(r"(?m)^FORMATS?\b", path.read_text(encoding="utf-8")))
    return [f"sim.readers.{package}.{path.stem}" for path in with_format]


@pytest.mark.parametrize("package", TABLES)
def test_every_format_is_registered_once_with_the_plain_table_last(package):
    formats = TABLES[package].formats()
    modules = map(import_module, format_modules(package))
    defined = [each.name for module in modules for each in getattr(module, "FORMATS", None) or [module.FORMAT]]
    assert sorted(each.name for each in formats) == sorted(defined)
    assert [each for each in formats if each.plain] == [formats[-1]]


def test_the_reading_functions_import_no_format_until_they_are_called():
    code = "import sim, sys; sim.run, sim.read_record, sim.read_sea_states, sim.read_track; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "sim.readers.registry" in loaded
    assert [name for package in TABLES for name in format_modules(package) if name in loaded] == []
