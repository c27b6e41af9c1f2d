import numpy as np
import pytest
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure

from sim.plots.film.retrace import retracer
from sim.plots.style import outlined


@pytest.mark.parametrize(
    "style",
    [
        {"linewidth": 3},
        {"linestyle": "--", "alpha": 0.5},
        {"marker": "o", "mec": "red"},
        outlined(2),
        {"marker": "x", "markevery": 2},
    ],
)
def test_a_retraced_line_has_matplotlibs_own_pixels(style):
    axes = Figure((2, 1), 100).add_subplot(xlim=(0, 4), ylim=(-1, 1))
    (line,), quick = axes.plot([], [], **style), RendererAgg(200, 100, 100)
    draw = retracer(line)
    for x, y in (([], []), ([0, 1], [0, 1]), ([0, 1, np.nan, 2, 3, 9], [0.5, -0.5, 0, 0.3, -2, 1])):
        line.set_data(x, y)
        quick.clear()
        draw(quick)
        line.draw(real := RendererAgg(200, 100, 100))
        assert np.array_equal(quick.buffer_rgba(), real.buffer_rgba())
        assert np.asarray(quick.buffer_rgba())[..., 3].any() == bool(x)
