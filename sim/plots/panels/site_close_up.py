"""A few waves from a site's record of swell. The whole record is too dense to show single waves."""

import numpy as np
from matplotlib.axes import Axes

from sim.analysis.records.statistics import zero_crossing_waves
from sim.arrays import FloatArray
from sim.plots.panels.traces import record_of
from sim.plots.style import LIGHT, PANEL_TITLE_FONT, Palette, Units, short_name
from sim.plots.subject import storms_with_spectra
from sim.results.result import Result

CLOSE_UP_WAVES = 8  # of the longest period
# The mean period of N random waves scatters by about 0.25 / √N: 9% for a close-up, and under 2% for this many.
MEAN_PERIOD_WAVES = 200  # of the longest period
MAX_STRETCH = 0.05  # of the record; over a longer stretch, the period itself would change
LOW = 0.1  # of the site's highest elevation; lower waves are hard to see at the scale of the whole record
CALM = 0.001  # of the site's highest elevation; the accuracy to which a record is checked
SINGLE_PERIOD_SPREAD = 0.05  # relative; periods that differ by less than this count as one


class SiteCloseUp:
    def __init__(self, axes: Axes, result: Result, site: int, line_width: float, colours: Palette) -> None:
        unit = Units.of(result).z
        self._time = result.times_of("sites")
        self._eta = record_of(result, "sites", site) / unit.size
        self._step = self._time[1] - self._time[0]
        self._sample_count = min(self._time.size, max(2, round(CLOSE_UP_WAVES * result["period"].max() / self._step)))
        stretch = min(MEAN_PERIOD_WAVES * result["period"].max() / self._step, MAX_STRETCH * self._time.size)
        self._stretch_count = max(self._sample_count, round(stretch))
        self._is_sea = bool(storms_with_spectra(result))
        self._highest = float(np.abs(self._eta).max()) or 1.0
        (self.line,) = axes.plot([], [], color=colours.surface, linewidth=line_width)
        axes.set(xlim=(0, (self._sample_count - 1) * self._step), ylim=(-1.1 * self._highest, 1.7 * self._highest))
        axes.set(xlabel="close-up: time (s)", ylabel=f"η ({unit.name})")

    def show(self, time: float) -> str:
        """Draws the waves that arrived just before a time, and returns a short description of them."""
        last = max(int(np.searchsorted(self._time, time)), self._sample_count)
        eta = self._eta[last - self._sample_count : last]
        self.line.set_data(*_smoothed(eta, self._step))
        periods = zero_crossing_waves(eta, self._step)[1]
        highest = np.abs(eta).max()
        if highest <= CALM * self._highest:
            return "calm"
        if not periods.size:
            return "nearly calm"
        if highest < LOW * self._highest:
            # The first arrivals are low, and a longer stretch would be dominated by the higher waves behind them.
            return f"low {_period_text(periods.mean())} waves"
        if self._is_sea:
            return f"mean period {_period_text(self._mean_period(last - self._sample_count // 2))}"
        if np.ptp(periods) < SINGLE_PERIOD_SPREAD * periods.mean():
            return f"{_period_text(periods.mean())} waves"
        return "mixed periods"

    @property
    def scale(self) -> float:
        """The elevation that a still panel must span: the whole record's highest, unless the waves shown are low."""
        highest = float(np.abs(self.line.get_ydata()).max())
        return highest if CALM * self._highest < highest < LOW * self._highest else self._highest

    def _mean_period(self, middle: int) -> float:
        """The mean zero-crossing period of a long stretch of the record around a sample."""
        half = self._stretch_count // 2 + 1
        return float(zero_crossing_waves(self._eta[max(middle - half, 0) : middle + half], self._step)[1].mean())


def _period_text(period: float) -> str:
    return f"{period:.0f} s" if period > 3 else f"{period:.1f} s"


def _smoothed(eta: FloatArray, step: float) -> tuple[FloatArray, FloatArray]:
    from scipy.interpolate import CubicSpline

    time = step * np.arange(eta.size)
    fine = np.linspace(0, time[-1], 400)
    return fine, CubicSpline(time, eta)(fine)


def close_up_panel(axes: Axes, result: Result, site: int, time: float) -> None:
    close_up = SiteCloseUp(axes, result, site, 1.5, LIGHT)
    description = close_up.show(time)
    title = f"{short_name(result['sites/name'][site], 12)} at {Units.of(result).time.text(time)}: {description}"
    axes.set_title(title, loc="left", fontsize=PANEL_TITLE_FONT)
    axes.set_ylim(-1.1 * close_up.scale, 1.1 * close_up.scale)


def close_up_times(result: Result, site: int, max_count: int) -> list[float]:
    """Times halfway between successive arrivals at a site, spread evenly over those arrivals."""
    name = result["sites/name"][site]
    first, last = result.time[[0, -1]]
    predicted = {each.predicted for each in result.arrivals if each.site == name and each.predicted is not None}
    arrivals = sorted(time for time in predicted if first < time < last)
    if not arrivals:
        return [float(first + last) / 2]
    # The last arrival has no successor, so its interval ends while its storm's swell is still arriving.
    last_interval = min(result["storms/duration"].min(), 0.3 * (arrivals[-1] - first))
    ends = [*arrivals[1:], min(last, arrivals[-1] + last_interval)]
    times = (np.array(arrivals) + ends) / 2
    chosen = np.unique(np.linspace(0, times.size - 1, max_count).round().astype(int))
    return [float(time) for time in times[chosen]]
