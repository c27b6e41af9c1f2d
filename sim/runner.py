"""Samples a model into a result, and has it checked and drawn."""

import io
import json
import os
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from sim import checks, diagnostics, models
from sim.arrays import FloatArray
from sim.errors import InputError, WavefieldError, print_warning
from sim.files import Ledger, holding, is_among, require_not_input, safe_name
from sim.models.base import Model
from sim.parsing import units
from sim.progress import Progress, silent
from sim.results.findings import Findings
from sim.results.folder import FILM, OUTPUT_FILES, REPORT, RESULT, STILL, SUMMARY, replacing_run, warn_of_strays
from sim.results.result import Result
from sim.results.writer import ResultWriter, in_memory, on_disk
from sim.scenario import Scenario, ScenarioError, ScenarioLike
from sim.scenario.animation import Animation
from sim.scenario.base import UNNAMED
from sim.scenario.messages import problems_of
from sim.scenario.source import Source

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PathLike = str | os.PathLike[str]


def simulate(
    scenario: ScenarioLike, overrides: Mapping[str, object] | None = None, *, progress: Progress = silent
) -> Result:
    """Simulates a scenario and checks it, in memory. Nothing is written until `Result.save`.

    Args:
        scenario: Whatever `load` takes, or a model.
        overrides: Values to change, by dotted key, as in ``{"waves.period": 2}``.
        progress: Called with a stage's name and the share of it that is done.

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
        _fill(writer, model, progress)
    return Result._reading(None, image)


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
        progress: Called with a stage's name and the share of it that is done.

    Returns:
        The result, open on its file. If only a picture fails, the error has it as ``result``.

    Examples:
        >>> sim.run("orbits-deep", "orbits", animation=False).path.as_posix()
        'orbits/result.h5'
    """
    model = models.model(scenario, overrides)
    folder = Path("outputs", safe_name(model.scenario.name)) if out is None else Path(out)
    inputs = inputs_of(model.scenario)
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
        with replacing_run(folder, inputs) as partial, on_disk(partial, model.scenario.output) as writer:
            _fill(writer, model, progress)
        return _drawn(folder, inputs, animation, figures, progress)


def run_in_scratch(scenario: ScenarioLike, folder: Path, overrides: Mapping[str, object]) -> Result:
    """`run` for a result that is not kept, in an empty folder. It prints nothing and draws nothing."""
    model = models.model(scenario, overrides)
    model.footprint().require_room(model.scenario, folder)
    with replacing_run(folder, []) as partial, on_disk(partial, model.scenario.output) as writer:
        _fill(writer, model, silent)
    return open_result(folder / RESULT)


def inputs_of(scenario: Scenario) -> list[Path]:
    """The file that it was read from, and those that it names."""
    named = [path for _, path in scenario.input_files()]
    return [scenario.source.path, *named] if scenario.source.path else named


def _fill(writer: ResultWriter, model: Model[Any], progress: Progress) -> None:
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
    # After the pieces, as a warning may need the waves, and only the pieces tell of their progress.
    if found := diagnostics.warnings_of(model):
        writer.write("warnings/text", found)
    findings, front = _examined(model, Result(writer.file, None))
    progress("Checking", 1.0)
    writer.write_front(front)
    writer.write_findings(findings)


def _examined(model: Model[Any], result: Result) -> tuple[Findings, FloatArray | None]:
    measured = checks.measure(model, result)
    described = diagnostics.describe(model, result)
    return replace(described, checks=tuple(measured.checks), arrivals=tuple(measured.arrivals)), measured.front


def _drawn(folder: Path, inputs: list[Path], animation: bool, figures: bool, progress: Progress) -> Result:
    result = open_result(folder / RESULT)
    summary = folder / SUMMARY
    film = folder / FILM
    try:
        if figures:
            from sim.plots.panels.summary import write_summary

            progress("Drawing", 0.0)
            write_summary(result, summary)
            progress("Drawing", 1.0)
        try:
            if animation:
                animate(result, progress=progress, warn=print_warning)
        finally:
            if figures:
                from sim.plots.html.report import write_report

                write_report(result, folder / REPORT, summary, film if Ledger(folder).owns(film) else None)
    except WavefieldError as error:
        error.result = result
        raise
    finally:
        warn_of_strays(folder, inputs)
    return result


def open_result(path: Result | PathLike) -> Result:
    """Opens a stored result.

    Args:
        path: A ``result.h5``, or the folder that holds one. A `Result` is returned as it is.

    Examples:
        >>> with sim.open_result(sim.simulate("orbits-deep").save("orbits", animation=False)) as result:
        ...     result.kind
        'group'
    """
    if not isinstance(path, Result | str | os.PathLike):
        raise InputError(f"A {type(path).__name__} is not a result. Give one from sim.simulate, or the path of one.")
    return path if isinstance(path, Result) else Result.open(path)


def beside(result: Result, name: str) -> Path:
    """Where a file that is made from a result goes by default."""
    if result.path is None:
        raise InputError(f"{result.label} is in memory, and has no folder. Give out, a path to write to.")
    return result.path.parent / name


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
    return _examined(opened.model, opened)[0]


def animate(
    result: Result | PathLike,
    out: PathLike | None = None,
    *,
    at: float | str | None = None,
    progress: Progress = silent,
    warn: Callable[[str], None] = warnings.warn,
    **options: object,
) -> Path:
    """Writes a film of a result, or a still.

    Args:
        result: A `Result`, or the path of one.
        out: The file, whose ending picks the format. Default: ``animation.mp4`` or ``still.png`` beside the result.
        at: The time of a still, in seconds.
        progress: Called with a stage's name and the share of it that is done.
        warn: Called with each warning about the film.
        **options: Override the keys of the scenario's ``animation`` section.

    Returns:
        The file's path.

    Examples:
        >>> sim.animate(sim.simulate("orbits-deep"), "orbits.png", at=4).name
        'orbits.png'
    """
    from sim.plots.film.writer import write_film, write_still
    from sim.plots.style import STILL_FORMATS

    opened = open_result(result)
    path = beside(opened, FILM if at is None else STILL) if out is None else Path(out)
    require_not_input(path, inputs_of(opened.settings))
    settings = _animation(opened, options)
    if at is not None or path.suffix.lower()[1:] in STILL_FORMATS:
        write_still(opened, settings, path, None if at is None else units.TIME.option("at", at))
    else:
        for warning in write_film(opened, settings, path, progress):
            warn(warning)
    return path


def show(result: Result | PathLike, **options: object) -> None:
    """Plays a result's film in a window, until that is closed. ``options`` are as for `animate`."""
    from sim.plots.film.player import play

    opened = open_result(result)
    play(opened, _animation(opened, options))


def _animation(result: Result, options: Mapping[str, Any]) -> Animation:
    stored = result.settings.animation.model_dump(mode="json", exclude_none=True)
    given = {key: value for key, value in options.items() if value is not None}
    try:
        return Animation.model_validate(stored | given | {"layers": stored["layers"] | dict(given.get("layers", {}))})
    except ValidationError as error:
        raise ScenarioError(Source("animation"), problems_of(error)) from None


class _Presenter:
    """The methods of `Result` that draw. Matplotlib is imported only when one is called."""

    def save(self, result: Result, folder: Path, animation: bool, figures: bool, progress: Progress) -> Path:
        # A result that is saved over its own file only gets its pictures again.
        inputs = [path for _, path in result.settings.input_files()]
        with holding(folder, OUTPUT_FILES):
            with replacing_run(folder, inputs) as partial:
                result._copy_to(partial)
            _drawn(folder, inputs, animation, figures, progress).close()
        return folder / RESULT

    def panels(self, result: Result) -> tuple[str, ...]:
        from sim.plots.panels.catalogue import panels_of

        return panels_of(result)

    def plot(self, result: Result, name: str | None, axes: "Axes | None", options: Mapping[str, Any]) -> "Axes":
        from sim.plots.panels.catalogue import draw_panel

        return draw_panel(result, name, axes, options)

    def film(self, result: Result, options: Mapping[str, object]) -> object:
        from sim.plots.html.notebook import SIZE, InlineFilm

        return InlineFilm.of(result, _animation(result, {"size": SIZE, **options}))

    def html(self, result: Result) -> str:
        from sim.plots.html.notebook import as_html

        path = result.path
        film = path.with_name(FILM) if path and path.name == RESULT else None
        own = path and film and Ledger(path.parent).owns(film) and film.stat().st_mtime >= path.stat().st_mtime
        return as_html(result, result.settings.animation, film if own else None)


Result._presenter = _Presenter()
