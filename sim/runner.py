"""Samples a model into a result, and checks it."""

import io
import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from sim import checks, diagnostics, models
from sim.arrays import FloatArray
from sim.errors import print_warning
from sim.files import holding, is_among, safe_name
from sim.models.base import Model
from sim.pictures import write_pictures
from sim.progress import Progress, silent
from sim.results.findings import Findings
from sim.results.folder import OUTPUT_FILES, RESULT, replacing_run
from sim.results.result import PathLike, Result, open_result
from sim.results.writer import ResultWriter, in_memory, on_disk
from sim.scenario import ScenarioLike
from sim.scenario.base import UNNAMED


def simulate(
    scenario: ScenarioLike, overrides: Mapping[str, object] | None = None, *, progress: Progress = silent
) -> Result:
    """Simulates a scenario and checks it, in memory. Nothing is written until `Result.save`.

    Args:
        scenario: Whatever `load` takes, or a model.
        overrides: Values to change, by dotted key, as in ``{"waves.period": 2}``.
        progress: Called with a stage's name and the fraction of it that is done.

    Returns:
        The result. A failed check raises nothing: see `Result.passed`.

    Examples:
        >>> result = sim.simulate("tank-front")
        >>> result.passed, round(result.facts["group_speed"], 3)
        (True, 2.364)
    """
    model = models.model(scenario, overrides)
    image = io.BytesIO()
    model.footprint().require_room(model.scenario, None)
    with in_memory(image, model.scenario.output) as writer:
        _write_run(writer, model, progress)
    return Result._from_stream(None, image)


def run(
    scenario: ScenarioLike,
    out: PathLike | None = None,
    *,
    overrides: Mapping[str, object] | None = None,
    animation: bool = True,
    figures: bool = True,
    progress: Progress = silent,
) -> Result:
    """`simulate` and `Result.save` in one, streamed to disk, so that a run may be larger than the memory.

    Args:
        scenario: Whatever `load` takes, or a model.
        out: The folder, in which an earlier run is replaced. Default: ``outputs/<name>``, or
            ``outputs/<name>-repeat`` if that holds the result that is being repeated.
        overrides: Values to change, by dotted key.
        animation: Whether to make the film.
        figures: Whether to make the summary and the report.
        progress: Called with a stage's name and the fraction of it that is done.

    Returns:
        The result, open on its file. If only a picture fails, the error has it as ``result``.

    Examples:
        >>> sim.run("orbits-deep", "orbits", animation=False).path.as_posix()
        'orbits/result.h5'
    """
    model = models.model(scenario, overrides)
    folder = Path("outputs", safe_name(model.scenario.name)) if out is None else Path(out)
    inputs = model.scenario.input_paths()
    if out is None and is_among(folder / RESULT, inputs):
        folder = folder.with_name(f"{folder.name}-repeat")
    with holding(folder, OUTPUT_FILES):
        model.footprint().require_room(model.scenario, folder)
        if notice := model.footprint().notice(model.scenario):
            print_warning(notice)
        if out is None and model.scenario.name == UNNAMED and (folder / RESULT).exists():
            print_warning(
                f"This unnamed run replaces the last one, in {folder}. To keep each, give it a name or a folder."
            )
        _write_to_folder(model, folder, inputs, progress)
        return write_pictures(folder, inputs, animation, figures, progress)


def run_in_scratch(scenario: ScenarioLike, folder: Path, overrides: Mapping[str, object]) -> Result:
    """`run` for a result that is not kept, in an empty folder. It prints nothing and draws nothing."""
    model = models.model(scenario, overrides)
    model.footprint().require_room(model.scenario, folder)
    _write_to_folder(model, folder, [], silent)
    return open_result(folder / RESULT)


def _write_to_folder(model: Model[Any], folder: Path, inputs: list[Path], progress: Progress) -> None:
    with replacing_run(folder, inputs) as partial, on_disk(partial, model.scenario.output) as writer:
        _write_run(writer, model, progress)


def _write_run(writer: ResultWriter, model: Model[Any], progress: Progress) -> None:
    scenario = model.scenario
    settings = model.settings
    layout = model.layout
    writer.write_attributes(
        title=scenario.name,
        scenario=scenario.source.text + "".join(f"\n# --set {line}" for line in scenario.source.override_lines()),
        scenario_resolved=json.dumps(settings.to_data()),
    )
    writer.write_times(layout.clock.times(), settings.epoch)
    if layout.x.size:
        writer.write("x", layout.x)
    progress("Simulating", 0.0)
    for piece in model.pieces(progress):
        writer.store(piece)
    progress("Checking", 0.0)
    # A warning may need the wave field, so build that first, in the pieces, which report their progress.
    if found := diagnostics.warnings_of(model, Result(writer.file, None)):
        writer.write("warnings/text", found)
    findings, front = _examine(model, Result(writer.file, None))
    progress("Checking", 1.0)
    writer.write_front(front)
    writer.write_findings(findings)


def _examine(model: Model[Any], result: Result) -> tuple[Findings, FloatArray | None]:
    """The findings, and the position of the energy front as measured in the field."""
    measured = checks.measure(model, result)
    described = diagnostics.describe(model, result)
    return replace(described, checks=tuple(measured.checks), arrivals=tuple(measured.arrivals)), measured.front


def check(result: Result | PathLike) -> Findings:
    """Measures the stored field again. No stored verdict is read.

    Args:
        result: A `Result`, or the path of one.

    Returns:
        The findings: ``checks``, ``passed``, ``facts``, ``arrivals``, ``statistics``, ``windows``, ``breaking``,
        ``forecasts`` and ``scales``, in SI.

    Examples:
        >>> sim.check(sim.simulate("orbits-deep")).passed
        True
    """
    opened = open_result(result)
    return _examine(opened.model, opened)[0]
