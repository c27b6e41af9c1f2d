"""Shows a result in a notebook."""

import base64
import tempfile
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from sim.plots.film.writer import write_film
from sim.plots.html.pages import page_text
from sim.plots.html.report import report_values
from sim.plots.panels.summary import write_summary
from sim.results.result import Result
from sim.scenario.animation import Animation

SIZE = (854, 480)  # pixels; small, because the film is stored in the notebook


@dataclass(frozen=True)
class InlineFilm:
    """An MP4 that a notebook plays."""

    data: bytes = field(repr=False)

    @classmethod
    def of(cls, result: Result, options: Animation) -> Self:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "film.mp4")
            for warning in write_film(result, options, path):
                warnings.warn(warning, stacklevel=4)
            return cls(path.read_bytes())

    def _repr_html_(self) -> str:
        return page_text("film.html", film=base64.b64encode(self.data).decode("ascii"))


def as_html(result: Result, options: Animation, film: Path | None) -> str:
    """The verdict, film, summary and tables as HTML. If ``film`` is None, a small film is made."""
    with tempfile.TemporaryDirectory() as folder:
        summary = Path(folder, "summary.png")
        write_summary(result, summary)
        if film is None:
            film = Path(folder, "film.mp4")
            write_film(result, options.model_copy(update={"size": SIZE}), film)
        return page_text("findings.html", **report_values(result, summary, film))
