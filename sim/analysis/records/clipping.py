"""Detection of a clipped record, as when a probe leaves the water or an amplifier saturates."""

import math
from dataclasses import dataclass

import numpy as np

from sim.arrays import BoolArray, FloatArray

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
# A noisy plateau stays within this many standard deviations of its own level, which is not the record's extreme.
NOISE_DEVIATIONS = 2.5
MIN_NOISY_TOLERANCE = 6e-3  # of the range; `PLATEAU_TOLERANCES` allow for less noise than this
MAX_NOISY_TOLERANCE = 0.04  # of the range; under more noise, a plateau cannot be told from a flat trough
NOISY_DEEPER = 3  # Ten times that tolerance would reach far down the wave.
MIN_NOISY_RUN = 6  # samples; in a shorter run, the sampling hides how a flat trough widens
MIN_NOISY_SAMPLES = 30  # Noise can give fewer samples of a smooth crest the shape of a plateau.
DIFFERENCE_ORDER = 8
MAX_NOISE_SAMPLES = 2**16  # enough to estimate the noise within 1%
DRIFT_BLOCKS = 256  # A drifting limit is fitted to the lowest samples of this many parts of the record.


@dataclass(frozen=True)
class Clipping:
    level: float
    fraction: float
    """The fraction of the samples that are at that level."""
    first_row: int


def clippings(values: FloatArray) -> list[Clipping]:
    """The plateaus at the lowest and at the highest value of a record that are too flat to be troughs or crests."""
    resolution = _resolution(values)
    noise = _white_noise(values)
    found = []
    for lowered in (values, -values):
        plateaus = [_lowest_plateau(each, resolution, noise) for each in (lowered, _levelled(lowered))]
        clipped = [
            Clipping(float(np.median(values[rows])), float(rows.mean()), first)
            for rows, first in filter(None, plateaus)
        ]
        found += sorted(clipped, key=lambda each: each.fraction)[-1:]
    return found


def _lowest_plateau(values: FloatArray, resolution: float, noise: float) -> tuple[BoolArray, int] | None:
    """A mask of the samples on the plateaus at the lowest value, and the row at which the first starts."""
    distance = values - values.min()
    span = float(distance.max())
    near = np.flatnonzero(distance <= STILL_WATER_RANGE * span)
    if 2 * near.size >= values.size or near.size == np.ptp(near) + 1 > REST_FRACTION * values.size:
        return None
    for fraction in PLATEAU_TOLERANCES:
        tolerance = max(fraction * span, resolution)
        if (first_row := _first_plateau(distance, tolerance, is_noisy=False)) is not None:
            return distance <= tolerance, first_row
    tolerance = NOISE_DEVIATIONS * noise
    if max(resolution, MIN_NOISY_TOLERANCE * span) < tolerance <= MAX_NOISY_TOLERANCE * span:
        distance -= np.median(distance[distance <= NOISY_DEEPER * tolerance])
        if (first_row := _first_plateau(distance, tolerance, is_noisy=True)) is not None:
            # At half the tolerance, the plateau's samples that are missed make up for those of the wave beside it.
            return distance <= tolerance / 2, first_row
    return None


def _levelled(values: FloatArray) -> FloatArray:
    """The record without the slope of the line that touches it from below, as a limit that drifts does."""
    size = math.ceil(values.size / DRIFT_BLOCKS)
    rows = np.array([start + np.argmin(values[start : start + size]) for start in range(0, values.size, size)])
    early, late = rows[2 * rows < values.size, None], rows[2 * rows >= values.size]
    if not late.size:
        return values
    slopes = (values[late] - values[early]) / (late - early)
    # Of the chords across the middle of the record, the lowest one is an edge of the convex hull.
    lowest = np.argmin(values[early] + slopes * (values.size / 2 - early))
    return np.asarray(values - slopes.flat[lowest] * np.arange(values.size))


def _white_noise(values: FloatArray) -> float:
    """The standard deviation of white noise, from differences of a high order, which hold little of the waves."""
    differences = np.diff(values[:MAX_NOISE_SAMPLES], DIFFERENCE_ORDER)
    gain = math.sqrt(math.comb(2 * DIFFERENCE_ORDER, DIFFERENCE_ORDER))
    # The median magnitude of a normal variable is 0.6745 standard deviations.
    return float(np.median(np.abs(differences))) / (0.6745 * gain) if differences.size else 0.0


def _first_plateau(distance: FloatArray, tolerance: float, *, is_noisy: bool) -> int | None:
    """The row at which the first plateau starts, if the runs near the extreme are plateaus."""
    deeper = NOISY_DEEPER if is_noisy else DEEPER
    (starts, stops), (deep_starts, deep_stops) = (
        np.flatnonzero(np.diff(np.r_[False, distance <= limit, False])).reshape(-1, 2).T
        for limit in (tolerance, deeper * tolerance)
    )
    is_long = stops - starts >= MIN_RUN
    around = np.searchsorted(deep_starts, starts[is_long], side="right") - 1
    widths = np.bincount(around, (stops - starts)[is_long], deep_starts.size)
    # A record may rest at its extreme before or after the waves.
    counted = (widths > 0) & (deep_starts > 0) & (deep_stops < distance.size)
    widths = widths[counted]
    if widths.sum() < (max(MIN_NOISY_SAMPLES, MIN_NOISY_RUN * widths.size) if is_noisy else MIN_CLIPPED_SAMPLES):
        return None
    max_widening = MAX_WIDENING ** math.log(deeper, DEEPER)
    # Noise makes some smooth crests look flat, so then the others must count too.
    has_corners = (deep_stops - deep_starts)[counted | is_noisy].sum() <= max_widening * widths.sum()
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
