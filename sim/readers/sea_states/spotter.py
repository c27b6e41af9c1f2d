"""What the CSV and the JSON of a Sofar Spotter share: reports of parameters, with a spectrum or without."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from sim.arrays import FloatArray
from sim.readers.sea_states.bad_rows import BadRowError
from sim.readers.sea_states.building import (
    are_valid_frequencies,
    from_parameters,
    on_common_bins,
    require_within_limit,
    sorted_and_valid,
    with_parameters,
)
from sim.readers.sea_states.sites import at_median_position
from sim.readers.sea_states.states import SeaStates


@dataclass(frozen=True)
class Spectrum:
    frequency: FloatArray
    density: FloatArray
    direction: FloatArray
    bin_width: FloatArray | None


@dataclass(frozen=True)
class Report:
    time: float
    height: float
    period: float
    direction: float
    latitude: float
    longitude: float
    spectrum: Spectrum | None


def spectrum_of(
    frequency: FloatArray, density: FloatArray, direction: FloatArray, bin_width: FloatArray
) -> Spectrum | None:
    """Validates the spectrum of one report. Returns None if the buoy sent only its parameters."""
    if not np.isfinite(density).any():
        return None
    if not frequency.shape == density.shape == direction.shape:
        raise BadRowError("its frequencies, densities and directions differ in number")
    # A file has columns for the longest spectrum in it.
    used = np.isfinite(frequency) | np.isfinite(density)
    if not are_valid_frequencies(frequency[used]):
        raise BadRowError("its frequencies do not rise")
    widths = bin_width[used] if bin_width.shape == frequency.shape else None
    return Spectrum(frequency[used], density[used], direction[used], widths)


def from_reports(path: Path, reports: list[Report]) -> SeaStates:
    time, height, period, direction, latitude, longitude = np.array(
        [(each.time, each.height, each.period, each.direction, each.latitude, each.longitude) for each in reports]
    ).T
    spectra = {at: each.spectrum for at, each in enumerate(reports) if each.spectrum}
    if not spectra:
        return at_median_position(from_parameters(path, time, height, period, direction), latitude, longitude)
    frequencies = [each.frequency for each in spectra.values()]
    frequency, measured, notes = on_common_bins(path, frequencies, [each.density for each in spectra.values()], 0.0)
    require_within_limit(path, time.size * frequency.size)
    density, bearing = np.full((2, time.size, frequency.size), np.nan)
    density[list(spectra)] = measured
    bearing[list(spectra)] = on_common_bins(path, frequencies, [each.direction for each in spectra.values()], np.nan)[1]
    widths = next(each.bin_width for each in spectra.values() if np.array_equal(each.frequency, frequency))
    states = with_parameters(path, time, frequency, density, bearing, widths)
    if (no_spectrum := np.isnan(states.significant_height) & (height >= 0)).any():
        count = f"{no_spectrum.sum()} of {no_spectrum.size}"
        notes.append(f"Reports with no complete spectrum give the buoy's own parameters ({count}).")
        states = replace(
            states,
            significant_height=np.where(no_spectrum, height, states.significant_height),
            peak_period=np.where(no_spectrum, period, states.peak_period),
            direction=np.where(no_spectrum, direction, states.direction),
        )
    return at_median_position(sorted_and_valid(path, states), latitude, longitude).with_notes(*notes)
