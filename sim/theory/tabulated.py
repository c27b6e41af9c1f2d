"""A tabulated spectrum and its integral parameters."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.theory.constants import DENSITY, GRAVITY
from sim.theory.dispersion import group_speed, wavenumber


@dataclass(frozen=True, eq=False, init=False)
class Spectrum:
    """A tabulated spectrum: ``density`` in m²/Hz over bins, even or not, centred on each rising ``frequency`` in Hz.

    ``bin_width`` is one width in Hz, or one for each bin. Without it, bins meet midway between their centres and the
    outer two are symmetric. A sea with no energy has NaN for its periods.
    """

    frequency: FloatArray
    density: FloatArray
    bin_width: FloatArray | None

    def __init__(self, frequency: ArrayLike, density: ArrayLike, bin_width: ArrayLike | None = None) -> None:
        f, s = (np.array(values, dtype=float, ndmin=1) for values in (frequency, density))
        width = None if bin_width is None else np.array(bin_width, dtype=float, ndmin=1)
        _check_table(f, s, width)
        for name, value in (("frequency", f), ("density", s), ("bin_width", width)):
            object.__setattr__(self, name, value)

    @property
    def widths(self) -> FloatArray:
        """Each bin's width in Hz."""
        if self.bin_width is None:
            return np.asarray(np.gradient(self.frequency))
        return np.broadcast_to(self.bin_width, self.frequency.shape)

    @property
    def amplitudes(self) -> FloatArray:
        """The amplitude in m of one wave that holds each bin's variance: a = √(2 S Δf)."""
        return np.sqrt(2 * self.density * self.widths)

    @property
    def hm0(self) -> float:
        """Significant height in m: 4 √m₀."""
        return float(4 * np.sqrt(self.moment(0)))

    @property
    def peak_period(self) -> float:
        """Tp in s: the period of the bin with the highest density, above f = 0."""
        f = self.frequency[self.frequency > 0]
        s = self.density[self.frequency > 0]
        return float(1 / f[np.argmax(s)]) if s.any() else np.nan

    @property
    def energy_period(self) -> float:
        """Te in s: m₋₁ / m₀."""
        return self.moment(-1) / (self.moment(0) or np.nan)

    @property
    def zero_crossing_period(self) -> float:
        """Tz in s: √(m₀ / m₂)."""
        return float(np.sqrt(self.moment(0) / (self.moment(2) or np.nan)))

    def moment(self, n: float) -> float:
        """mₙ = Σ fⁿ S Δf. A bin at f = 0 is a mean level, not a wave, and is left out."""
        f, variance = self._variance_by_bin()
        return float(np.sum(f**n * variance))

    def power(self, depth: float, *, density: float = DENSITY, gravity: float = GRAVITY) -> float:
        """Energy flux in W per metre of crest: ρg Σ cg S Δf. ``density`` is the water's."""
        f, variance = self._variance_by_bin()
        speed = group_speed(wavenumber(2 * np.pi * f, depth, gravity=gravity), depth, gravity=gravity)
        return float(density * gravity * np.sum(speed * variance))

    def _variance_by_bin(self) -> tuple[FloatArray, FloatArray]:
        """The frequency in Hz and the variance S Δf in m² of each bin above f = 0."""
        is_wave = self.frequency > 0
        return self.frequency[is_wave], (self.density * self.widths)[is_wave]


def _check_table(frequency: FloatArray, density: FloatArray, width: FloatArray | None) -> None:
    if frequency.ndim != 1 or not frequency.size or density.shape != frequency.shape:
        raise InputError(
            f"The spectrum has frequencies of shape {frequency.shape} and densities of shape {density.shape}. "
            "Give a list of frequencies, and one density for each."
        )
    if not (np.all(np.isfinite(frequency)) and frequency[0] >= 0 and np.all(np.diff(frequency) > 0)):
        raise InputError("The spectrum's frequencies do not rise from 0 or above. Sort them, and give each once.")
    if not np.all(np.isfinite(density) & (density >= 0)):
        raise InputError("The spectrum has a density that is negative or not finite. Give 0 for an empty bin.")
    if width is None:
        if frequency.size == 1:
            raise InputError("A spectrum of one bin has no neighbour to take its width from. Give bin_width in Hz.")
    elif width.shape not in ((1,), frequency.shape) or not np.all(np.isfinite(width) & (width > 0)):
        raise InputError(f"The bin widths do not fit. Give one positive width, or {frequency.size}: one for each bin.")
