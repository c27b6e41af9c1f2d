"""The bed that a scenario's file holds, and the copy of it that a result stores."""

from sim.arrays import FloatArray
from sim.readers.beds.grid import BedGrid
from sim.readers.beds.reading import read_bed
from sim.readers.beds.site import Site
from sim.readers.beds.survey import BedOptions
from sim.scenario.basin import BasinScenario

_STORED_PATHS = ("bed_file/east", "bed_file/north", "bed_file/depth")
# A result stores the bed as these keys gave it, so a change to any of them needs the file.
_READING_KEYS = (("water", "depth"), ("basin", "x"), ("basin", "y"))


def bed_grid(scenario: BasinScenario) -> BedGrid:
    """The bed over the basin: the copy in the result that the scenario comes from, or else from the file."""
    source, bed = scenario.source, scenario.water.file
    assert bed
    path = source.folder / bed.file
    if all(name in source.inputs for name in _STORED_PATHS):
        changed = source.override_of(*_READING_KEYS)
        if changed is None:
            x, y, depth = (source.inputs[name] for name in _STORED_PATHS)
            return BedGrid(x, y, depth)
        if not path.exists():
            scenario.refuse(
                changed,
                f"needs the bed's file again, as the result stores only the bed of its own run, but {path} was not "
                "found. Give the file's path with --set water.depth.file=PATH.",
            )
    system = "us" if "us" in (scenario.units, scenario.display_units) else "si"
    site = Site(scenario.basin.x, scenario.basin.y, scenario.water.level, system)
    return read_bed(path, BedOptions(**bed.model_dump(exclude={"file"})), site)


def stored_variables(grid: BedGrid) -> dict[str, FloatArray]:
    """By their paths in the result, so that it can be evaluated and repeated without the file."""
    return dict(zip(_STORED_PATHS, (grid.x, grid.y, grid.depth), strict=True))
