"""A scenario's wave spectrum, and the random sea that is drawn from it."""

import math
import secrets

from sim.engine.fields.free_waves import FreeWaves
from sim.models.medium import Medium, Sea
from sim.scenario.spectra import TAPER_BEGINS, TargetSpectrum
from sim.scenario.waves import SpectralShape, Spectrum

# The frequencies that a run must resolve lie between these quantiles of the variance.
LOWEST_QUANTILE = 0.02
HIGHEST_QUANTILE = 0.98


class SeaSpectrum(TargetSpectrum):
    """A target spectrum, with its characteristic wave parameters in ``sea``."""

    def __init__(self, waves: SpectralShape, height: float | None, medium: Medium) -> None:
        super().__init__(waves, height, medium.water)
        k = float(medium.wavenumber(self.peak))
        hm0 = self.spectrum.hm0
        highest_unblocked = min(self.quantile(HIGHEST_QUANTILE), TAPER_BEGINS * medium.water.blocking_omega)
        highest_omega = max(highest_unblocked, self.peak)
        self.sea = Sea(
            omega=self.peak,
            wavenumber=k,
            height=hm0,
            steepness=k * hm0 / math.sqrt(8),  # the rms amplitude is Hm0 / √8
            highest_omega=highest_omega,
            highest_wavenumber=float(medium.wavenumber(highest_omega)),
            is_random=True,
            lowest_omega=min(self.quantile(LOWEST_QUANTILE), self.peak),
        )


class RandomSea(SeaSpectrum):
    """A spectrum with a seed for its random phases. If the scenario gives no seed, one is drawn here and kept."""

    def __init__(self, waves: Spectrum, medium: Medium) -> None:
        super().__init__(waves, waves.significant_height, medium)
        self.waves = waves if waves.seed is not None else waves.model_copy(update={"seed": secrets.randbits(32)})
        self._medium = medium

    def realisation(self, repeat_period: float) -> FreeWaves:
        """Wave components with random phases, whose sum repeats after ``repeat_period`` seconds."""
        omega, amplitude = self.draw(repeat_period, self.waves.seed)
        return self._medium.waves(omega, amplitude)
