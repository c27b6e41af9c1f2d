"""The measured spectrum over its target, and the wave-maker's transfer function that would make them agree."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy import fft

from sim.analysis.records.filtering import end_taper
from sim.analysis.records.statistics import MIN_BAND_SHARE, band_numbers
from sim.arrays import FloatArray
from sim.errors import InputError
from sim.files import replacing, writing
from sim.models.tank.transfer import MAX_GAIN, Transfer

TAPERED_FRACTION = 0.1  # of the records, at each end
MIN_BINS_PER_BAND = 4  # With fewer, even unrelated records are coherent.
MIN_COHERENCE = 0.8  # Below this squared coherence, the phase of a band is not measured; empirical.
FIRST_LINE = "# Written by wavefield compare. Put this table in the scenario, in place of any earlier one."


@dataclass(frozen=True)
class SpectralBand:
    """One band of the measured and the target spectrum. The target is the result's record at the same gauge."""

    frequency: float
    """The mean in Hz, weighted by the target's variance."""
    width: float
    target: float
    """The variance density in m²/Hz."""
    measured: float
    height_ratio: float
    """The measured height divided by the target height."""
    lag: float | None
    """The phase lag of the measurement in degrees, within ±180, or None if the two records are not coherent."""


def compared_spectra(pairs: Sequence[tuple[FloatArray, FloatArray, float]]) -> tuple[SpectralBand, ...]:
    """The bands in which the target has waves, averaged over the gauges. Each gives its (target, measured, step)."""
    frequencies = []
    amplitudes = []
    for *records, step in pairs:
        taper = end_taper(records[0].size, TAPERED_FRACTION)
        scale = math.sqrt(2 / (taper.size * (taper @ taper) * len(pairs)))
        frequencies.append(fft.rfftfreq(taper.size, step)[1:])
        amplitudes.append([scale * fft.rfft((each - each.mean()) * taper)[1:] for each in records])
    frequency = np.concatenate(frequencies)
    target, measured = np.concatenate(amplitudes, axis=1)
    bin_width = max(each[0] for each in frequencies)
    numbers, width = band_numbers(frequency, np.abs(target) ** 2, MIN_BINS_PER_BAND * bin_width)
    product = target * measured.conj()
    wanted, found, moment, real, imaginary = (
        np.bincount(numbers, weights)
        for weights in (
            np.abs(target) ** 2,
            np.abs(measured) ** 2,
            frequency * np.abs(target) ** 2,
            product.real,
            product.imag,
        )
    )
    is_coherent = real**2 + imaginary**2 > MIN_COHERENCE * wanted * found
    return tuple(
        SpectralBand(
            frequency=float(moment[n] / wanted[n]),
            width=float(width),
            target=float(wanted[n] / width),
            measured=float(found[n] / width),
            height_ratio=math.sqrt(found[n] / wanted[n]),
            lag=math.degrees(math.atan2(imaginary[n], real[n])) if is_coherent[n] else None,
        )
        for n in np.flatnonzero(wanted > MIN_BAND_SHARE * wanted.max())
    )


def require_transfer_file(path: Path) -> None:
    """A scenario is a YAML file too, so only an earlier table is replaced."""
    if path.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"{path} is not a name for a transfer function. Give one that ends in .yaml.")
    with writing(path):
        if path.is_file() and not path.read_bytes().startswith(FIRST_LINE.encode()):
            raise InputError(f"{path} is not an earlier transfer function, and is not replaced. Give another name.")


def write_transfer(bands: Sequence[SpectralBand], in_use: Transfer | None, path: Path) -> list[str]:
    """Writes the table for the next run, and returns warnings.

    The signal was the target motion divided by the table in use. So the wave-maker's true response is that table times
    the ratio of the measured waves to the target. Rows at frequencies that were not measured are kept.
    """
    if not bands:
        raise InputError("The result has no waves in this window, so no transfer function can be measured. Widen it.")
    frequency = np.array([band.frequency for band in bands])
    gain = np.array([band.height_ratio for band in bands])
    coherent = {band.frequency: math.radians(band.lag) for band in bands if band.lag is not None}
    has_phase = 2 * len(coherent) >= len(bands)
    lag = np.interp(frequency, list(coherent), np.unwrap(list(coherent.values()))) if has_phase else 0 * gain
    rows = np.column_stack([frequency, gain, lag])
    if in_use:
        rows[:, 1] *= in_use.gain(math.tau * frequency)
        rows[:, 2] += in_use.lag(math.tau * frequency)
        earlier = np.column_stack([in_use.omega / math.tau, in_use.gains, in_use.lags])
        is_unmeasured = np.abs(earlier[:, :1] - frequency).min(axis=1) > bands[0].width
        rows = np.vstack([rows, earlier[is_unmeasured]])
        rows = rows[np.argsort(rows[:, 0])]
    rows[:, 2] = np.degrees(np.unwrap(rows[:, 2]))
    for hertz, ratio, _ in rows:
        if not 1 / MAX_GAIN <= ratio <= MAX_GAIN:
            raise InputError(
                f"At {hertz:.3g} Hz the wave-maker's gain would be {ratio:.3g}, which is not within a factor of "
                f"{MAX_GAIN:g} of theory. Check the file's unit and the window, or narrow the band with "
                "--min-frequency and --max-frequency."
            )
    lines = [
        f"    - {{frequency: {hertz:.5g} Hz, gain: {ratio:.4g}, lag: {angle:z.1f}}}" for hertz, ratio, angle in rows
    ]
    with replacing(path) as partial:
        partial.write_text("\n".join([FIRST_LINE, "wavemaker:", "  transfer:", *lines, ""]), encoding="utf-8")
    if has_phase:
        return []
    return [
        f"The measured waves do not follow the phases of the target, so {path.name} corrects only the heights. "
        "Check that this run's signal made them, use a gauge near the paddle, and give --shift auto."
    ]
