"""Measured gauges, sea states, tracks and winds, as they were read. Each gets a row of panels."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import SubFigure
from numpy.typing import NDArray

from sim.analysis.records.band import band_passed
from sim.analysis.records.statistics import smoothed_spectrum
from sim.arrays import FloatArray
from sim.display import DisplayUnit
from sim.parsing.dates import date_at
from sim.plots.maps.world import draw_land, label_degrees
from sim.plots.style import INK, LIGHT, SERIES, SURFACE, drawing, save, short_name
from sim.plots.workflows.winds import draw_wind_maxima
from sim.readers.gauges.columns import Record
from sim.readers.sea_states.states import SeaStates
from sim.readers.tracks.fixes import QUADRANTS
from sim.readers.tracks.track import Track
from sim.readers.winds.field import WindMaxima

MAX_ROWS = 24
GAUGE_ROW_HEIGHT = 230  # pixels
TALL_ROW_HEIGHT = 560  # pixels, for sea states or a track
SPECTRUM_CUTOFF = 0.002  # of the peak density; sets the end of the frequency axis

Interval = tuple[float, float] | None
InspectedItem = tuple[str, tuple[Record, Interval, Interval, DisplayUnit] | SeaStates | Track | WindMaxima]


def write_inspection(drawn: Sequence[InspectedItem], path: Path) -> None:
    shown = drawn[:MAX_ROWS]
    heights = [GAUGE_ROW_HEIGHT if isinstance(subject, tuple) else TALL_ROW_HEIGHT for _, subject in shown]
    with drawing(1400, sum(heights) + 30) as figure:
        parts = figure.subfigures(len(shown), 1, squeeze=False, height_ratios=heights)[:, 0]
        for part, (name, subject) in zip(parts, shown, strict=True):
            if isinstance(subject, SeaStates):
                _draw_sea_states(part, subject)
                name = ", ".join(filter(None, (name, subject.site)))
            elif isinstance(subject, WindMaxima):
                _label_dates(draw_wind_maxima(part, subject), _dates(subject.time))
            elif isinstance(subject, Track):
                _draw_track(part, subject)
                name = f"{name}, {subject.name}"
            else:
                _draw_gauge(part, *subject)
            part.suptitle(short_name(name, 90), x=0.01, ha="left")
        if len(drawn) > len(shown):
            figure.supxlabel(f"The first {len(shown)} of {len(drawn)}")
        save(figure, path)


def _draw_gauge(part: SubFigure, record: Record, window: Interval, band: Interval, length: DisplayUnit) -> None:
    history, spectrum = part.subplots(1, 2, width_ratios=[5, 2])
    if record.unit == "m":
        unit = length.name
        size = length.size
        label = f"η ({unit})"
    else:
        unit = "unit"
        size = 1.0
        label = f"as in the file ({record.written_unit})"
    history.plot(record.time, record.values / size, color=SURFACE, lw=0.9)
    history.set(xlabel="time (s); the statistics are for the shaded window" if window else "time (s)", ylabel=label)
    history.margins(x=0)
    spectrum.set(xlabel="frequency (Hz)", ylabel=f"density ({unit}²/Hz)")
    if window and band:
        history.axvspan(*window, color=INK, alpha=0.07, linewidth=0)
        eta = record.values[(record.time >= window[0]) & (record.time <= window[1])] / size
        step = float(record.time[1] - record.time[0])
        smooth = smoothed_spectrum(band_passed(eta - eta.mean(), step, *band), step)
        top = smooth.frequency[np.flatnonzero(smooth.density >= SPECTRUM_CUTOFF * smooth.density.max())[-1]]
        spectrum.fill_between(smooth.frequency, smooth.density, color=SURFACE, alpha=0.8)
        spectrum.set(xlim=(band[0], min(1.5 * top, band[1]) or None), ylim=(0, None))
        spectrum.set_xlabel(f"frequency (Hz); band {band[0]:.3g} to {band[1]:.3g}")


def _draw_sea_states(part: SubFigure, states: SeaStates) -> None:
    has_spectra = states.frequency is not None and states.density is not None
    if has_spectra:
        panels = part.subplot_mosaic(
            [["height", "spectrum"], ["period", "spectrum"], ["direction", "spectrum"]], width_ratios=[5, 2]
        )
    else:
        panels = part.subplot_mosaic([["height"], ["period"], ["direction"]])
    time = _dates(states.time) if states.dated else states.time
    for name, values, label in (
        ("height", states.significant_height, "Hs (m)"),
        ("period", states.peak_period, "Tp (s)"),
        ("direction", states.direction, "from (°)"),
    ):
        axes = panels[name]
        axes.plot(time, values, ".", color=SURFACE, markersize=4 if time.size > 50 else 9)
        top = 360 if name == "direction" else 1.1 * np.nanmax([0.1, *values])
        axes.set(ylabel=label, ylim=(0, top))
        if name != "height":
            axes.sharex(panels["height"])
        if not np.isfinite(values).any():
            axes.text(0.5, 0.5, "not in the file", ha="center", va="center", transform=axes.transAxes)
    panels["direction"].set_yticks(range(0, 361, 90))
    if states.dated:
        _label_dates(panels["height"], _dates(states.time))
    panels["direction"].set_xlabel("UTC" if states.dated else "time (s)")
    if states.frequency is not None and states.density is not None:
        row = int(np.argmax(np.nan_to_num(states.significant_height)))
        when = f", {date_at(states.time[row]):%Y-%m-%d %H:%M}" if states.dated else ""
        panels["spectrum"].plot(states.frequency, states.density[row], color=SURFACE, marker=".")
        panels["spectrum"].set(xlabel="frequency (Hz)", ylabel="density (m²/Hz)", xlim=(0, None), ylim=(0, None))
        panels["spectrum"].set_title(f"The highest sea{when}", fontsize=12)


def _draw_track(part: SubFigure, track: Track) -> None:
    panels = part.subplot_mosaic([["map", "wind"], ["map", "radii"]])
    chart = panels["map"]
    time = _dates(track.time)
    east = np.unwrap(track.longitude, period=360)
    north = track.latitude
    half_height = max(np.ptp(east) / 1.3, np.ptp(north)) / 2 + 5
    half_width = 1.3 * half_height
    x = (east.min() + east.max()) / 2
    y = (north.min() + north.max()) / 2
    draw_land(chart, x - half_width, x + half_width, y - half_height, y + half_height, LIGHT)
    label_degrees(chart)
    chart.locator_params(nbins=6, steps=[1, 2, 5, 10])
    chart.plot(east, north, color=INK, lw=0.8)
    dots = chart.scatter(
        east, north, c=track.wind, cmap=LIGHT.height_colours, vmin=0, edgecolors=INK, linewidths=0.4, zorder=3
    )
    chart.annotate("start", (east[0], north[0]), xytext=(6, -14), textcoords="offset points")
    part.colorbar(dots, ax=chart, label="wind (m/s)", shrink=0.7)
    panels["wind"].plot(time, track.wind, color=SURFACE, marker=".")
    panels["wind"].set(ylabel="maximum wind (m/s)", ylim=(0, None))
    radii = panels["radii"]
    for quadrant, gale_radius, colour in zip(QUADRANTS, track.radii[:, 0].T, SERIES, strict=False):
        radii.plot(time, gale_radius / 1e3, color=colour, label=f"34 kn, {quadrant}")
    radii.plot(time, track.radius_of_max_wind / 1e3, color=INK, label="maximum wind")
    radii.sharex(panels["wind"])
    radii.set(ylabel="radius (km)", xlabel="UTC", ylim=(0, None))
    if (track.radii[:, 0] > 0).any() or (track.radius_of_max_wind > 0).any():
        radii.legend(ncols=3, fontsize=10, loc="lower left", bbox_to_anchor=(0, 1))
    else:
        radii.text(0.5, 0.5, "not in the file", ha="center", va="center", transform=radii.transAxes)
    _label_dates(panels["wind"], time)


def _dates(time: FloatArray) -> NDArray[np.datetime64]:
    return np.round(time).astype("datetime64[s]")


def _label_dates(axes: Axes, time: NDArray[np.datetime64]) -> None:
    # Ticks at round days would put the 31st right beside the 1st.
    spans_days = np.timedelta64(4, "D") < time[-1] - time[0] < np.timedelta64(40, "D")
    locator = AutoDateLocator(minticks=3, maxticks=7, interval_multiples=not spans_days)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    formats = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%S.%f"]
    zero_formats = ["", "%Y", "%d %b", "%d %b", "%H:%M", "%H:%M"]
    offset_formats = ["", "%Y", "%Y", "%d %b %Y", "%d %b %Y", "%d %b %Y"]
    formatter = ConciseDateFormatter(locator, None, formats, offset_formats, zero_formats)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_formatter(formatter)
    margin = max((time[-1] - time[0]) // 50, np.timedelta64(30, "m"))
    axes.set_xlim(time[0] - margin, time[-1] + margin)
