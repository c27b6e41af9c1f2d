"""Where and when the front of each period left each storm."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from sim.arrays import FloatArray
from sim.results.result import Result


@dataclass(frozen=True)
class Departures:
    """Shaped (storm, period). The time is NaN for a front that is not seen to move."""

    time: FloatArray
    latitude: FloatArray
    longitude: FloatArray

    @classmethod
    def of(cls, result: Result) -> Self:
        fronts = result["front/predicted"]
        time = result.time
        seen = np.minimum(np.argmax(np.isfinite(fronts), axis=0), time.size - 2)
        first, second = np.take_along_axis(fronts, np.array([seen, seen + 1]), axis=0)
        # A front's line, followed back to nought.
        left = np.round(time[seen] - first * (time[1] - time[0]) / (second - first))
        latitude, longitude = (
            np.take_along_axis(result[f"storms/{name}"].T, seen, axis=1) for name in ("latitude", "longitude")
        )
        # It may have left before the first stored time, and from elsewhere.
        for storm in np.unique(result["tracks/storm_number"]) if "tracks" in result else ():
            assert result.epoch
            own = result["tracks/storm_number"] == storm
            moments = result["tracks/moment"][own] - result.epoch.timestamp()
            latitude[storm] = np.interp(left[storm], moments, result["tracks/latitude"][own])
            longitude[storm] = np.interp(left[storm], moments, np.unwrap(result["tracks/longitude"][own], period=360))
        return cls(left, latitude, longitude)
