"""A few waves of a site's record of swell, which as a whole is too dense to show any."""

import numpy as np
from matplotlib.axes import Axes

from sim.analysis.records.statistics import zero_crossing_waves
from sim.arrays import FloatArray
from sim.plots.panels.traces import TITLE_SIZE, record_of
from sim.plots.style import SURFACE, Units, brief
from sim.plots.subject import sea_storms
from sim.results.result import Result

WAVES = 8
# A record that is lower than this share of the site's highest waves counts as calm.
CALM = 0.1
# Waves whose periods differ by less than this share are of one period.
ONE_PERIOD = 0.05


class SiteCloseUp:
    def __init__(self, axes: Axes, result: Result, site: int, width: float) -> None:
        unit = Units.of(result).z
        self._time = result.times_of("sites")
        self._eta = record_of(result, "sites", site) / unit.size
        self._step = self._time[1] - self._time[0]
        self._rows = min(self._time.size, max(2, round(WAVES * result["period"].max() / self._step)))
        self._is_sea = bool(sea_storms(result))
        self._highest = float(np.abs(self._eta).max()) or 1.0
        (self.line,) = axes.plot([], [], color=SURFACE, linewidth=width)
        axes.set(xlim=(0, (self._rows - 1) * self._step), ylim=(-1.1 * self._highest, 1.7 * self._highest))
        axes.set(xlabel="close-up: time (s)", ylabel=f"η ({unit.name})")

    def show(self, time: float) -> str:
        """Draws the waves that came just before then, and says what they are."""
        last = max(int(np.searchsorted(self._time, time)), self._rows)
        eta = self._eta[last - self._rows : last]
        self.line.set_data(*_smoothed(eta, self._step))
        periods = zero_crossing_waves(eta, self._step)[1]
        if np.abs(eta).max() < CALM * self._highest or not periods.size:
            return "nearly calm" if np.abs(eta).max() > CALM**2 * self._highest else "calm"
        mean = f"{periods.mean():.{0 if periods.mean() > 3 else 1}f} s"
        if np.ptp(periods) < ONE_PERIOD * periods.mean():
            return f"{mean} waves"
        return f"waves of about {mean}" if self._is_sea else "mixed periods"


def _smoothed(eta: FloatArray, step: float) -> tuple[FloatArray, FloatArray]:
    from scipy.interpolate import CubicSpline

    time = step * np.arange(eta.size)
    fine = np.linspace(0, time[-1], 400)
    return fine, CubicSpline(time, eta)(fine)


def close_up_panel(axes: Axes, result: Result, site: int, time: float) -> None:
    waves = SiteCloseUp(axes, result, site, 1.5).show(time)
    title = f"{brief(result['sites/name'][site], 12)} at {Units.of(result).time.text(time)}: {waves}"
    axes.set_title(title, loc="left", fontsize=TITLE_SIZE)
    axes.set_ylim(axes.get_ylim()[0], -axes.get_ylim()[0])


def telling_times(result: Result, site: int, most: int) -> list[float]:
    """After each of the first arrivals at a site, and before the next."""
    name = result["sites/name"][site]
    (first, last) = result.time[[0, -1]]
    due = sorted({each.predicted for each in result.arrivals if each.site == name and each.predicted is not None})
    if not (due := [time for time in due if first < time < last]):
        return [float(first + last) / 2]
    ends = [*due[1:], min(last, due[-1] + min(result["storms/duration"].min(), 0.3 * (due[-1] - first)))]
    times = (np.array(due) + ends) / 2
    return [float(time) for time in times[np.unique(np.linspace(0, times.size - 1, most).round().astype(int))]]
