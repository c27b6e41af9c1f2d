"""Detection of a clipped record, as when a probe leaves the water or an amplifier saturates."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import FloatArray

# A plateau stays within one of these fractions of the range from the extreme. The larger ones allow for noise.
PLATEAU_TOLERANCES = (2e-4, 2e-3, 6e-3, 1.5e-2)
# The width of a plateau is measured again at this multiple of the tolerance.
DEEPER = 10
# There a parabolic crest is √10 times as wide, and the flattest Stokes trough 1.44 times. A plateau hardly widens.
MAX_WIDENING = 1.35
# Irregular waves are also clipped if this many times more samples are within the tolerance than within the next one.
MIN_PILE_UP = 5
# Waves are irregular if the widths of this many plateaus or more vary by this fraction.
MIN_IRREGULAR_PLATEAUS = 5
IRREGULARITY = 0.35
MIN_RUN = 3  # samples; two equal samples may straddle a smooth crest
MIN_CLIPPED_SAMPLES = 5
MIN_EQUAL_STEPS = 5  # A record is quantised if this many pairs of its values are the smallest step apart.
# A plateau within this fraction of the range from the median is still water, or the trough of a cnoidal wave.
STILL_WATER_RANGE = 0.1
# A single stay near the extreme for this fraction of the record is a paddle at rest.
REST_FRACTION = 0.2


@dataclass(frozen=True)
class Clipping:
    level: float
    fraction: float
    """The fraction of the samples that are at that level."""
    first_row: int


def clippings(values: FloatArray) -> list[Clipping]:
    """The plateaus at the lowest and at the highest value of a record that are too flat to be troughs or crests."""
    span = float(np.ptp(values))
    median = float(np.median(values))
    resolution = _resolution(values)
    found = []
    for level in (float(values.min()), float(values.max())):
        if abs(level - median) <= STILL_WATER_RANGE * span:
            continue
        distance = np.abs(values - level)
        near = np.flatnonzero(distance <= STILL_WATER_RANGE * span)
        if near.size == np.ptp(near) + 1 > REST_FRACTION * values.size:
            continue
        for fraction in PLATEAU_TOLERANCES:
            tolerance = max(fraction * span, resolution)
            if (first_row := _first_plateau(distance, tolerance)) is not None:
                found.append(Clipping(level, float(np.mean(distance <= tolerance)), first_row))
                break
    return found


def _first_plateau(distance: FloatArray, tolerance: float) -> int | None:
    """The row at which the first plateau starts, if the runs near the extreme are plateaus."""
    (starts, stops), (deep_starts, deep_stops) = (
        np.flatnonzero(np.diff(np.r_[False, distance <= limit, False])).reshape(-1, 2).T
        for limit in (tolerance, DEEPER * tolerance)
    )
    is_long = stops - starts >= MIN_RUN
    around = np.searchsorted(deep_starts, starts[is_long], side="right") - 1
    widths = np.bincount(around, (stops - starts)[is_long], deep_starts.size)
    # A record may rest at its extreme before or after the waves.
    counted = (widths > 0) & (deep_starts > 0) & (deep_stops < distance.size)
    widths = widths[counted]
    if widths.sum() < MIN_CLIPPED_SAMPLES:
        return None
    has_corners = (deep_stops - deep_starts)[counted].sum() <= MAX_WIDENING * widths.sum()
    is_irregular = widths.size >= MIN_IRREGULAR_PLATEAUS and widths.std() > IRREGULARITY * widths.mean()
    is_piled_up = widths.sum() > MIN_PILE_UP * np.sum((distance > tolerance) & (distance <= 2 * tolerance))
    if not (has_corners or (is_irregular and is_piled_up)):
        return None
    return int(starts[is_long][counted[around]][0])


def _resolution(values: FloatArray) -> float:
    """The step of a quantised record, whose smooth crests are flat too. It is 0 for any other record."""
    gaps = np.diff(np.unique(values))
    # The margin allows for steps that were converted to another unit and then rounded.
    steps = gaps[gaps < 1.25 * gaps.min(initial=np.inf)]
    return float(steps.max()) if steps.size >= MIN_EQUAL_STEPS else 0.0
