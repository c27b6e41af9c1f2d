"""The frequency band of a record's waves, between a seiche or a drift below it and the sensor's noise above it.

The band is found from the variance per octave, in which a narrow line is no higher than a broad sea of equal variance.
An edge is set only where the record shows something to leave out. So harmonics stay in the band, and so do the lowest
frequencies of a solitary wave. The thresholds are empirical.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy import fft

from sim.analysis.records.filtering import end_taper, filtered, smooth_step
from sim.arrays import BoolArray, FloatArray, fast_length

STEPS_PER_OCTAVE = 12
TAPERED_FRACTION = 0.1  # of the record, at each end
EDGE_HALF_WIDTH = 0.05  # The filter passes from 1 to 0 within this fraction of an edge's frequency.
NOISE_MARGIN = 3  # Only the density above this multiple of the median density can belong to waves.
SYSTEM_SHARE = 0.01  # A wave system or a seiche has at least this fraction of the variance per octave of the peak.
NEGLIGIBLE_SHARE = 1e-6  # An octave with less of the variance ends the band, even if the spectrum is still falling.
VALLEY_DEPTH = 0.15  # Two systems are separate if the spectrum between them is below this fraction of the lower one,
VALLEY_STEPS = 6  # for half an octave. The dips in the spectrum of a solitary wave and its reflection are narrower.
SEICHE_RATIO = 4  # A separate line at this multiple of the waves' period, or more, is a seiche.
SEA_RATIO = 12  # The systems of one sea lie within this ratio of periods, as a 20 s swell and a 2 s wind sea do.
LINE_SHARE = 0.85  # A seiche has this fraction of its variance in the lines of its modes.
MAX_MODES = 4
LINE_HALF_WIDTH = 0.03  # as a fraction of its frequency, but at least two bins
LINE_SPACING = 0.3  # The lines of two modes differ by at least this fraction. A swell's bins are closer.
# A line is a seiche even if it is the strongest system, if waves with this fraction of its variance ride on it.
RIDING_SHARE = 0.05
RIDING_RATIO = 8  # The period of the line is at least this multiple of theirs.
VIBRATION_FREQUENCY = 4.0  # Hz; a separate, weaker system at a higher frequency is more likely vibration or mains hum.
MIN_HUM_FREQUENCY = 2.0  # Hz; a line below this is always taken for waves.
RIPPLE_FREQUENCY = 8.0  # Hz; waves above this are under 3 cm long, so even a strong line there is hum.
HUM_CLEARANCE = 1.4  # Hum stands alone within this ratio of frequencies, and a third or higher harmonic does not.
MIN_CYCLES = 10  # A peak with fewer cycles in the record may be a drift.
TIDE_FREQUENCY = 1 / (4 * 3600)  # Hz; a line below this is a tide, however small the waves are that ride on it.


class Limits(NamedTuple):
    """The edges in Hz that a user has given. An edge that is None is chosen from the record."""

    low: float | None = None
    high: float | None = None


NO_LIMITS = Limits()


@dataclass(frozen=True)
class WaveBand:
    """Frequencies are in Hz. With nothing left out, the band runs from 0 to the Nyquist frequency."""

    low: float
    high: float
    peak: float
    """The frequency with the most variance per octave."""
    noise: float
    """The standard deviation of the sensor's noise within the band, or 0 if the spectrum shows none."""
    share_below: float
    """The fraction of the record's variance that is below the band."""
    share_above: float
    line: float | None = None
    """The frequency of a narrow line in the band, far above the waves, which may be hum or a second wave."""

    @property
    def edges(self) -> tuple[float, float]:
        return self.low, self.high


def band_passed(values: FloatArray, step: float, low: float, high: float = math.inf) -> FloatArray:
    """The record between two frequencies in Hz. With ``low`` at 0 it keeps its mean level."""
    has_top = high < 0.5 / step * (1 - 1e-6)
    if not (low or has_top):
        return values
    return filtered(values, step, lambda frequency: band_gain(frequency, low, high if has_top else math.inf))


def band_gain(frequency: FloatArray, low: float, high: float) -> FloatArray:
    """The gain of the band's filter, which is ½ at each edge."""
    gain = np.ones_like(frequency)
    if low:
        gain *= smooth_step(frequency / low, 1 - EDGE_HALF_WIDTH, 1 + EDGE_HALF_WIDTH)
    if high < math.inf:
        gain *= smooth_step(frequency / high, 1 + EDGE_HALF_WIDTH, 1 - EDGE_HALF_WIDTH)
    return gain


def wave_band(values: FloatArray, step: float, limits: Limits = NO_LIMITS) -> WaveBand:
    """The band of one record, or the common band of several that are shaped (time, record)."""
    spectrum = _Spectrum(values, step, limits)
    hum_edge, line = spectrum.remove_hum() if limits.high is None else (math.inf, None)
    peak = spectrum.main_peak()
    valley = spectrum.valley_below(peak)
    noise_edge, noise_density = spectrum.noise_above(peak)
    low = valley if limits.low is None else limits.low
    high = min(limits.high or noise_edge, hum_edge, spectrum.nyquist)
    # Beyond a given edge there may be no waves, and the other edge must then not cross it.
    if high <= low:
        low, high = (0.0, high) if limits.low is None else (low, spectrum.nyquist)
    total = spectrum.between(0, math.inf) or math.inf
    return WaveBand(
        low,
        high,
        peak=float(spectrum.centres[peak]),
        noise=math.sqrt(noise_density * max(high - low, 0)),
        share_below=spectrum.between(0, low) / total,
        share_above=spectrum.between(high, math.inf) / total if high < spectrum.nyquist else 0.0,
        line=line if line and line < high else None,
    )


class _Spectrum:
    """A periodogram, and ``level``: its variance per octave above white noise, at the frequencies ``centres``."""

    def __init__(self, values: FloatArray, step: float, limits: Limits) -> None:
        count = len(values)
        columns = values.reshape(count, -1).T
        size = fast_length(count)
        taper = end_taper(count, TAPERED_FRACTION)
        power = sum(np.abs(fft.rfft((column - column.mean()) * taper, size)[1:]) ** 2 for column in columns)
        self.nyquist = 0.5 / step
        self.bin_width = 1 / (size * step)
        self.density = np.asarray(2 * step * power / (len(columns) * (taper @ taper)))
        self._bin_edges = self.bin_width * (np.arange(self.density.size + 1) + 0.5)
        self._cumulative = np.r_[0, np.cumsum(self.density) * self.bin_width]

        steps = math.ceil(STEPS_PER_OCTAVE * math.log2(self._bin_edges[-1] / self._bin_edges[0]))
        edges = np.geomspace(self._bin_edges[0], self._bin_edges[-1], steps + 1)
        self.centres = np.sqrt(edges[1:] * edges[:-1])
        variance = np.diff(np.interp(edges, self._bin_edges, self._cumulative))
        excess = variance - NOISE_MARGIN * self._noise_density(0, self.nyquist) * np.diff(edges)
        allowed = (edges[1:] > (limits.low or 0)) & (edges[:-1] < (limits.high or math.inf))
        smoothing = np.hanning(STEPS_PER_OCTAVE + 1)
        smoothed = np.convolve(excess * allowed, smoothing)[STEPS_PER_OCTAVE // 2 :][:steps]
        self.level = np.maximum(smoothed, 0) * allowed

    def between(self, low: float, high: float) -> float:
        """The variance between two frequencies."""
        return float(np.ptp(np.interp([low, high], self._bin_edges, self._cumulative)))

    def _noise_density(self, low: float, high: float) -> float:
        """The mean density of noise. Its median ignores lines, and is ln 2 times the mean."""
        first = min(int(low / self.bin_width), self.density.size - 1)
        return float(np.median(self.density[first : int(high / self.bin_width) + 1])) / math.log(2)

    def _maxima(self) -> BoolArray:
        """A mask of the peaks of ``level``."""
        return np.asarray((self.level >= np.r_[self.level[1:], 0]) & (self.level >= np.r_[0, self.level[:-1]]))

    def remove_hum(self) -> tuple[float, float | None]:
        """Clears ``level`` of narrow lines far above the waves. Returns the edge below them, and any line that stays.

        An irregular sea has no narrow harmonics, so a weaker line above it is hum. A line above regular waves stays,
        unless its frequency is too high for waves.
        """
        level, centres = self.level, self.centres
        is_system = self._maxima() & (level > SYSTEM_SHARE * level.max()) & (centres > MIN_CYCLES * self.bin_width)
        may_be_waves = is_system & (level > RIDING_SHARE * level.max()) & (centres < RIPPLE_FREQUENCY)
        edge, kept = math.inf, None
        for fast in np.flatnonzero(is_system & (centres >= MIN_HUM_FREQUENCY))[::-1]:
            slow = int(np.argmax(level * (may_be_waves & (centres < centres[fast]))))
            line = self._lone_line(centres[fast])
            if not (line and may_be_waves[slow] and line >= SEICHE_RATIO * centres[slow]):
                continue
            is_sea = not self._is_in_lines(line / HUM_CLEARANCE, MAX_MODES)
            if line >= RIPPLE_FREQUENCY or (is_sea and level[fast] < level[slow]):
                edge = float(f"{line / HUM_CLEARANCE:.2g}")
            elif level[fast] < level[slow]:
                kept = line
        level[centres > edge] = 0
        return edge, kept

    def _lone_line(self, near: float) -> float | None:
        """The frequency of a line that has nearly all of the variance around the frequency ``near``."""
        first, stop = np.searchsorted(self._bin_edges, [near / HUM_CLEARANCE, near * HUM_CLEARANCE])
        line = float(self.bin_width * (first + np.argmax(self.density[first - 1 : stop])))
        width = max(LINE_HALF_WIDTH * line, 2 * self.bin_width)
        around = self.between(line / HUM_CLEARANCE, line * HUM_CLEARANCE)
        return line if self.between(line - width, line + width) > LINE_SHARE * around else None

    def main_peak(self) -> int:
        """The index of the peak of the waves."""
        strongest = int(np.argmax(self.level))
        may_ride = (self.centres >= RIDING_RATIO * self.centres[strongest]) & (self.centres <= VIBRATION_FREQUENCY)
        riding = int(np.argmax(self.level * may_ride))
        is_tide = self.centres[strongest] < TIDE_FREQUENCY
        # A transient of a few cycles fits into several lines too, so only a tide may have more than one.
        share, lines = (NEGLIGIBLE_SHARE, MAX_MODES) if is_tide else (RIDING_SHARE, 1)
        if may_ride[riding] and self.level[riding] > share * self.level[strongest]:
            valley = self._valley(strongest, riding)
            if valley and self._is_in_lines(valley, lines):
                return riding
        return strongest

    def valley_below(self, peak: int) -> float:
        """The frequency that separates the waves from a seiche or a drift, or 0 if there is none."""
        level = self.level
        is_maximum = self._maxima()
        ratios = self.centres[peak] / self.centres
        for slow in np.flatnonzero(is_maximum & (level > SYSTEM_SHARE * level[peak]) & (ratios >= SEICHE_RATIO))[::-1]:
            valley = self._valley(int(slow), peak)
            if valley and (ratios[slow] >= SEA_RATIO or self._is_in_lines(valley, MAX_MODES)):
                return float(f"{valley:.2g}")
        return 0.0

    def _valley(self, slow: int, fast: int) -> float:
        """The middle of the first valley above the slower of two peaks, or 0 if they are not separate."""
        is_low = self.level[slow:fast] < VALLEY_DEPTH * min(self.level[slow], self.level[fast])
        runs = np.flatnonzero(np.diff(np.r_[False, is_low, False])).reshape(-1, 2)
        middles = (slow + (first + stop) // 2 for first, stop in runs if stop - first >= VALLEY_STEPS)
        return next((float(self.centres[middle]) for middle in middles), 0.0)

    def _is_in_lines(self, below: float, count: int) -> bool:
        """Whether the variance below a frequency is in this many lines, as for a seiche, a tide or a steady drift."""
        density = self.density[: math.ceil(below / self.bin_width)]
        bins = 1 + np.arange(density.size)
        on_line = np.zeros(density.size, dtype=bool)
        near_line = on_line.copy()
        for _ in range(count):
            line = bins[np.argmax(density * ~near_line)]
            distance = np.abs(bins - line)
            on_line |= (distance <= max(LINE_HALF_WIDTH * line, 2)) & ~near_line
            near_line |= on_line | (distance <= LINE_SPACING * line)
        return bool(density[on_line].sum() > LINE_SHARE * density.sum())

    def noise_above(self, peak: int) -> tuple[float, float]:
        """The frequency above the waves at which the spectrum stops falling, and the density of the noise there."""
        if not self.level[peak]:
            return self.nyquist, self._noise_density(0, self.nyquist)
        highest = np.clip(VIBRATION_FREQUENCY, SEICHE_RATIO * self.centres[peak], SEA_RATIO * self.centres[peak])
        is_system = (self.level > SYSTEM_SHARE * self.level[peak]) & (self.centres <= highest)
        last = np.flatnonzero(is_system)[-1]
        negligible = NEGLIGIBLE_SHARE * self.level[peak]
        for edge in self.centres[last :: STEPS_PER_OCTAVE // 4]:
            top = min(4 * edge, self.nyquist)
            if top < 2 * edge:
                break
            middle = math.sqrt(edge * top)
            variance = self.between(edge, middle)
            noise = self._noise_density(middle, top)
            # The tail of a wave spectrum falls faster than 1/f, and the spectrum of noise does not.
            if variance / (middle - edge) < noise * middle / edge or variance < negligible:
                return float(f"{middle:.2g}"), noise
        return self.nyquist, 0.0
