"""Steep waves on open water."""

from typing import TYPE_CHECKING

import numpy as np

from sim.engine.fields.free_waves import FreeWaves
from sim.engine.steep.band import Band
from sim.engine.steep.correction import Source
from sim.engine.steep.pairs import PairSums
from sim.engine.steep.window import Window
from sim.engine.summation.stepper import sample
from sim.models.layout import Reach
from sim.models.steep import SteepWaves, band_ceiling, require_weakly_nonlinear
from sim.scenario.waves import Packet

if TYPE_CHECKING:
    from sim.models.open_water.model import OpenWaterModel


class SteepOpenWater(SteepWaves):
    def __init__(self, model: "OpenWaterModel") -> None:
        super().__init__(model)
        scenario = model.scenario
        field = model.field
        require_weakly_nonlinear(scenario, model.sea)
        assert isinstance(field, FreeWaves)
        self.origin = scenario.waves.x if isinstance(scenario.waves, Packet) else 0.0
        self._endless = None if isinstance(scenario.waves, Packet) else field
        self.band = Band.of(field.omega, np.abs(field.amplitude) ** 2, band_ceiling(scenario, model.sea))

    def _window(self, first: float, last: float, length: float, step: float) -> Window:
        """What wraps around has passed before the run starts."""
        return Window(self.band, first, last, 0.0, step)

    def _source(self, sums: PairSums) -> Source:
        window = sums.window
        origin = np.array([self.origin])
        clock = window.clock()
        history = sample(self._endless or self.model.field_for(Reach(clock, origin)), clock, origin)[:, 0]
        wavenumber = self.model.medium.wavenumber(window.safe_omega) + 0j
        return Source(self.origin, window.spectrum(history * window.taper(clock)), wavenumber, endless=self._endless)
