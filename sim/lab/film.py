"""The film for a position of the sliders, as ``wavefield run`` would make it, but with limits on its size."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from sim import pictures, runner
from sim.errors import InputError, print_warning
from sim.lab.bench import Bench, Stops
from sim.plots.film.timeline import timeline_of
from sim.progress import Progress, silent

MAX_VALUES = 5e7  # 400 MB of stored values
MAX_PIXELS = 60 * 30 * 1280 * 720  # one minute at the default frame rate and size


def film_of(bench: Bench, stops: Stops, gauges: Sequence[float] = (), progress: Progress = silent) -> bytes:
    """Returns the contents of an MP4 file."""
    model = bench.model(stops, gauges)
    remedy = "Save the scenario, and use wavefield run."
    values = model.footprint().stored_values
    if values > MAX_VALUES:
        raise InputError(f"The film needs {values:.1e} values, above the lab's limit of {MAX_VALUES:.0e}. {remedy}")
    with runner.simulate(model, progress=progress) as result, tempfile.TemporaryDirectory() as folder:
        options = result.settings.animation
        width, height = options.size
        frames = timeline_of(result, options).times.size
        if frames * width * height > MAX_PIXELS:
            raise InputError(f"A film of {frames:,} frames at {width}x{height} is too large for the lab. {remedy}")
        return pictures.animate(result, Path(folder, "film.mp4"), progress=progress, warn=print_warning).read_bytes()
