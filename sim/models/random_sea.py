"""A scenario's random sea in its water."""

import math
import secrets

from sim.engine.fields.free_waves import FreeWaves
from sim.models.medium import Medium, Sea
from sim.scenario.spectra import TAPER_BEGINS, TargetSpectrum
from sim.scenario.waves import SpectralShape, Spectrum


class SeaSpectrum(TargetSpectrum):
    def __init__(self, waves: SpectralShape, height: float | None, medium: Medium) -> None:
        super().__init__(waves, height, medium.water)
        k = float(medium.wavenumber(self.peak))
        height = self.spectrum.hm0
        bulk = max(min(self.quantile(0.98), TAPER_BEGINS * medium.water.blocking_omega), self.peak)
        # The steepness is that of the rms wave.
        self.sea = Sea(
            self.peak,
            k,
            height,
            k * height / math.sqrt(8),
            bulk,
            float(medium.wavenumber(bulk)),
            is_random=True,
            lowest_omega=min(self.quantile(0.02), self.peak),
        )


class RandomSea(SeaSpectrum):
    def __init__(self, waves: Spectrum, medium: Medium) -> None:
        super().__init__(waves, waves.significant_height, medium)
        self.waves = waves if waves.seed is not None else waves.model_copy(update={"seed": secrets.randbits(32)})
        self._medium = medium

    def repeating(self, repeat: float) -> FreeWaves:
        return self._medium.waves(*self.draw(repeat, self.waves.seed))
