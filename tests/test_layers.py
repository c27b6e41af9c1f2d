"""The direction of imports, as docs/architecture.md gives it."""

import ast
import graphlib
import re
import subprocess
import sys
from pathlib import Path
from typing import get_args

import pytest

from sim.checks import CHECKS
from sim.diagnostics import DIAGNOSTICS
from sim.models import MODELS
from sim.scenario.base import Variant
from sim.scenario.loading import KINDS

ROOT = Path(__file__).parents[1]
SOURCES = sorted((ROOT / "sim").rglob("*.py"))
PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
ROWS = [
    re.findall(r"`(\w+)(?:/|\.py)`", cell)
    for cell in re.findall(r"(?m)^\| (`\w+(?:/|\.py)`.*?) \|", PAGE.partition("## Adding")[0])
]
LEVEL = {part: level for level, row in enumerate(reversed(ROWS)) for part in row}


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imports(path):
    for node in nodes(path):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (f"{prefix}{alias.name}" for alias in node.names)


def imported_parts(path):
    for top, *rest in (name.split(".") for name in imports(path)):
        if top == "sim":
            yield rest[0] if rest and rest[0] in LEVEL else "__init__"


def modules_of(part):
    found = sorted((ROOT / "sim" / part).rglob("*.py")) or list((ROOT / "sim").glob(part))
    assert found
    return found


@pytest.mark.slow
@pytest.mark.parametrize(
    ("part", "forbidden"),
    [
        ("cli", r"sim\.(engine|analysis|models)\b"),
        (
            "runner.py",
            r"sim\.(models|checks|diagnostics)\.(tank|open_water|swell_line|globe)|.*\.(Tank|Group|Swell)Scenario",
        ),
        (
            "checks",
            r"sim\.(theory\.(dispersion|wavemaker|friction|currents|profiles|wave)|engine\.(?!summation\.clock)|models\.medium)",
        ),
        ("checks/reference", r"sim\.(models|engine|diagnostics|results|theory\.(?!bed\b))"),
        ("models", r"h5py|sim\.files\b"),
        ("analysis", r"sim\.(engine|theory\.dispersion)\b"),
    ],
)
def test_what_a_part_never_imports(part, forbidden):
    assert [(path.name, name) for path in modules_of(part) for name in imports(path) if re.match(forbidden, name)] == []


@pytest.mark.parametrize(("part", "forbidden"), [("runner.py", {"kind", "variant"}), ("plots", {"scenario"})])
def test_what_a_part_never_reads(part, forbidden):
    read = {node.attr for path in modules_of(part) for node in nodes(path) if isinstance(node, ast.Attribute)}
    assert read & forbidden == set()


@pytest.mark.slow
def test_a_part_imports_only_from_its_own_row_and_those_below():
    modules = {path: Path(path.relative_to(ROOT / "sim").parts[0]).stem for path in SOURCES}
    assert set(modules.values()) == set(LEVEL)
    upward = [
        (path.name, other)
        for path, part in modules.items()
        for other in imported_parts(path)
        if LEVEL[other] > LEVEL[part]
    ]
    # The one exception, which the page explains.
    assert set(upward) == {("result.py", "pictures")}


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


@pytest.mark.slow
def test_no_modules_import_each_other():
    modules = {module_name(path): path for path in SOURCES}
    graph = {
        module: {name if name in modules else name.rpartition(".")[0] for name in imports(path)} - {module}
        for module, path in modules.items()
    }
    graph["sim.results.result"].remove("sim.pictures")
    graphlib.TopologicalSorter(graph).prepare()


@pytest.mark.slow
def test_no_module_is_imported_by_a_built_name():
    # The list of public names loads each on first use, and mypy follows its static twin.
    assert [module_name(path) for path in SOURCES if "importlib.import_module" in imports(path)] == ["sim"]


@pytest.mark.slow
def test_no_code_compares_the_name_of_a_kind():
    names = {*KINDS, *get_args(Variant)}
    found = [
        (module_name(path), node.lineno)
        for path in SOURCES
        for node in nodes(path)
        if isinstance(node, ast.Compare)
        and any(isinstance(part, ast.Attribute) and part.attr in ("kind", "variant") for part in ast.walk(node))
        and any(isinstance(part, ast.Constant) and part.value in names for part in ast.walk(node))
    ]
    assert found == []


@pytest.mark.parametrize("table", [MODELS, CHECKS, DIAGNOSTICS])
def test_each_table_has_every_variant(table):
    assert set(table) == set(get_args(Variant))
    assert len({load() for load in table.values()}) == len(table)


@pytest.mark.slow
def test_a_tank_run_does_not_import_what_it_does_not_use(tmp_path):
    code = f"import sim, sys; sim.run('tank-front', {str(tmp_path)!r}, animation=False); print(*sys.modules)"
    loaded = set(
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    )
    assert "matplotlib" in loaded
    assert not loaded & {"scipy", "pint", "pyproj", "finufft", "xarray", "matplotlib.pyplot"}
