"""The pictures of a result: its summary, film and report. Matplotlib is imported only when one is drawn."""

import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from sim.errors import WavefieldError, print_warning
from sim.files import Ledger, holding, require_not_input
from sim.parsing import units
from sim.progress import Progress, silent
from sim.results.folder import FILM, OUTPUT_FILES, REPORT, RESULT, STILL, SUMMARY, replacing_run, warn_of_strays
from sim.results.result import PathLike, Result, beside, open_result
from sim.scenario import ScenarioError
from sim.scenario.animation import Animation
from sim.scenario.messages import problems_of
from sim.scenario.source import Source

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def write_pictures(folder: Path, inputs: list[Path], animation: bool, figures: bool, progress: Progress) -> Result:
    """Opens the result in a run's folder, and draws its summary, film and report beside it."""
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
        progress: Called with a stage's name and the fraction of it that is done.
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
    require_not_input(path, opened.settings.input_paths())
    settings = _film_settings(opened, options)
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
    play(opened, _film_settings(opened, options))


def _film_settings(result: Result, options: Mapping[str, Any]) -> Animation:
    """The scenario's ``animation`` section, overridden by the options."""
    stored = result.settings.animation.model_dump(mode="json", exclude_none=True)
    given = {key: value for key, value in options.items() if value is not None}
    try:
        return Animation.model_validate(stored | given | {"layers": stored["layers"] | dict(given.get("layers", {}))})
    except ValidationError as error:
        raise ScenarioError(Source("animation"), problems_of(error)) from None


def save(result: Result, folder: Path, animation: bool, figures: bool, progress: Progress) -> Path:
    # The result's own file is not among the inputs: saving over it only draws its pictures again.
    inputs = [path for _, path in result.settings.input_files()]
    with holding(folder, OUTPUT_FILES):
        with replacing_run(folder, inputs) as partial, partial.open("wb") as file:
            result._copy_to(file)
        write_pictures(folder, inputs, animation, figures, progress).close()
    return folder / RESULT


def panel_names(result: Result) -> tuple[str, ...]:
    from sim.plots.panels.catalogue import panels_of

    return panels_of(result)


def panel(result: Result, name: str | None, axes: "Axes | None", options: Mapping[str, Any]) -> "Axes":
    from sim.plots.panels.catalogue import draw_panel

    return draw_panel(result, name, axes, options)


def inline_film(result: Result, options: Mapping[str, object]) -> object:
    from sim.plots.html.notebook import SIZE, InlineFilm

    return InlineFilm.of(result, _film_settings(result, {"size": SIZE, **options}))


def notebook_html(result: Result) -> str:
    from sim.plots.html.notebook import as_html

    return as_html(result, result.settings.animation, _saved_film(result))


def _saved_film(result: Result) -> Path | None:
    """The film in the result's folder, if it was made from this result."""
    path = result.path
    if path is None or path.name != RESULT:
        return None
    film = path.with_name(FILM)
    is_current = Ledger(path.parent).owns(film) and film.stat().st_mtime >= path.stat().st_mtime
    return film if is_current else None
