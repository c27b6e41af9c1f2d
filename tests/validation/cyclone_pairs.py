"""Forecasts from 29 pairs of a track and a buoy, and their scores: python -m tests.validation.cyclone_pairs DATA"""

import argparse
import csv
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import sim
from sim.analysis.records.storm_peak import storm_peak
from sim.diagnostics.track_errors import HIGH_SWELL

HOUR = np.timedelta64(1, "h")
COVERAGE = 0.8


@dataclass(frozen=True)
class Pair:
    """Heights at the buoy's reports within the window. The forecast includes the background."""

    name: str
    nearest_km: float
    time: np.ndarray
    buoy: np.ndarray
    background: float
    forecast: np.ndarray

    @property
    def buoy_peak(self):
        """The highest 3 h mean, and its time."""
        peak = storm_peak((self.time - self.time[0]) / np.timedelta64(1, "s"), self.buoy)
        return peak.height, self.time[peak.row]

    @property
    def error(self):
        return rms(self.forecast - self.buoy)

    @property
    def correlation(self):
        return np.corrcoef(self.forecast, self.buoy)[0, 1] if np.ptp(self.forecast) else 0.0

    @property
    def lag(self):
        """The hours by which the buoy peaks after the forecast."""
        return (self.buoy_peak[1] - self.time[self.forecast.argmax()]) / HOUR

    @property
    def swells(self):
        """The buoy's peak and the forecast's, both without the background."""
        return np.sqrt(np.maximum(np.square([self.buoy_peak[0], self.forecast.max()]) - self.background**2, 0))


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


def pairs(data, sea="spectral", only=None, cut=None):
    """``only`` has names such as "Bill2009 41049". ``cut`` has, by storm, keys that shorten its track."""
    folder = Path(data, "ocean", "cyclones")
    with (folder / "pairs.csv").open(encoding="utf-8") as file:
        rows = {f"{row['storm']} {row['buoy']}": row for row in csv.DictReader(file)}
    rows = {name: rows[name] for name in only or sorted(rows)}
    for track in dict.fromkeys(row["track"] for row in rows.values()):
        selected = {name: row for name, row in rows.items() if row["track"] == track}
        buoys = {name: _reports(folder, row) for name, row in selected.items()}
        sites = [
            {"name": name, "latitude": row["latitude"], "longitude": row["longitude"], "background": buoys[name][2]}
            for name, row in selected.items()
        ]
        storm = {"track": folder / "tracks" / track, "sea": sea} | (cut or {}).get(next(iter(selected)).split()[0], {})
        model = sim.model({"kind": "swell", "storms": [storm], "sites": sites})
        for name, (time, height, background) in buoys.items():
            forecast = model.evaluate("height", time=time, site=name).values
            yield Pair(name, float(selected[name]["nearest_km"]), time, height, background, forecast)


def _reports(folder, row):
    """The window's times and heights, and the median height from 96 to 48 h before it."""
    height = sim.read_sea_states(folder / "buoys" / row["file"]).hs.dropna("time")
    start = np.datetime64(row["start"])
    end = np.datetime64(row["end"])
    window = height.sel(time=slice(start, end))
    return (
        window.time.values,
        window.values,
        float(height.sel(time=slice(start - 96 * HOUR, start - 48 * HOUR)).median()),
    )


def scores(found):
    peaks, measured = np.array([(pair.forecast.max(), pair.buoy_peak[0]) for pair in found]).T
    return {
        "Hs error": f"{rms([pair.error for pair in found]):.2f} m",
        "Median correlation": f"{np.median([pair.correlation for pair in found]):.2f}",
        "Peak error": f"{rms(peaks - measured):.2f} m",
        "Peaks within 12 h": sum(abs(pair.lag) <= 12 for pair in found),
        "Peaks off by over 1.5×": np.sum(np.maximum(peaks / measured, measured / peaks) > 1.5),
        "Median peak ratio": f"{np.median(peaks / measured):.2f}",
    }


def errors(found):
    """The height range and timing error of `sim.diagnostics.track_errors`: by rank, 80% intervals for a new pair."""
    measured, forecast = np.transpose([pair.swells for pair in found])
    relative_errors = (measured - forecast) / np.maximum(forecast, HIGH_SWELL)
    middle = np.median(relative_errors)
    rank = min(math.ceil(COVERAGE * (len(found) + 1)), len(found)) - 1
    half_width = np.sort(np.abs(relative_errors - middle))[rank]
    return middle - half_width, middle + half_width, sorted(abs(pair.lag) for pair in found)[rank]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", help="The folder of measured data.")
    parser.add_argument("--figure", help="A picture of the spectral sea against the buoys, to write.")
    options = parser.parse_args()
    by_sea = {sea: list(pairs(options.data, sea)) for sea in ("spectral", "disc")}
    print("| Pair | Nearest, km | Peak, m | The buoy's, m | The buoy's is later by, h | Hs error, m | Correlation |")
    print("|---" * 7 + "|")
    for pair in by_sea["spectral"]:
        peaks = f"{pair.forecast.max():.1f} | {pair.buoy_peak[0]:.1f} | {pair.lag:+z.0f}"
        print(f"| {pair.name} | {pair.nearest_km:.0f} | {peaks} | {pair.error:.2f} | {pair.correlation:.2f} |")
    baseline_error = rms([rms(pair.buoy - pair.background) for pair in by_sea["disc"]])
    spread = np.std([pair.buoy_peak[0] for pair in by_sea["disc"]])
    print(f"\nNo forecast: Hs error {baseline_error:.2f} m, Peak error {spread:.2f} m")
    for sea, found in by_sea.items():
        print(f"{sea}:", ", ".join(f"{name} {value}" for name, value in scores(found).items()))
        for is_high in (True, False):
            selected = [pair for pair in found if (pair.swells[1] >= HIGH_SWELL) == is_high]
            ranges = "height {:+.2f} to {:+.2f}, time within {:.0f} h".format(*errors(selected))
            print(f"  {len(selected)} swells {'from' if is_high else 'under'} {HIGH_SWELL:g} m: {ranges}")
    if options.figure:
        from tests.validation.cyclone_figure import draw

        draw(by_sea["spectral"], options.figure)


if __name__ == "__main__":
    main()
