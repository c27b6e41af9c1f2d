"""The film of a position of the sliders, as ``wavefield run`` would make it, but of bounded size."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from sim import runner
from sim.errors import InputError, print_warning
from sim.lab.bench import Bench, Stops
from sim.plots.film.timeline import timeline_of
from sim.progress import Progress, silent

# They take 400 MB.
MAX_VALUES = 5e7
# A minute at the default size and rate.
MAX_PIXELS = 60 * 30 * 1280 * 720


def film_of(bench: Bench, stops: Stops, gauges: Sequence[float] = (), progress: Progress = silent) -> bytes:
    """As MP4."""
    model = bench.model(stops, gauges)
    remedy = "Save the scenario, and give it to wavefield run."
    if (values := model.footprint().stored_values) > MAX_VALUES:
        raise InputError(
            f"The film would take {values:.1e} values, above the lab's limit of {MAX_VALUES:.0e}. {remedy}"
        )
    with runner.simulate(model, progress=progress) as result, tempfile.TemporaryDirectory() as folder:
        options = result.settings.animation
        (width, height) = options.size
        frames = timeline_of(result, options).times.size
        if frames * width * height > MAX_PIXELS:
            raise InputError(f"{frames:,} frames of {width}x{height} are too much for the lab. {remedy}")
        return runner.animate(result, Path(folder, "film.mp4"), progress=progress, warn=print_warning).read_bytes()
