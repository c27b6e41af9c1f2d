"""Waves of second and third order on open water."""

import numpy as np

from sim.engine.fields.field import WaveField
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.steep.band import Band
from sim.engine.steep.correction import Source
from sim.engine.steep.pairs import PairSums
from sim.engine.steep.window import Window
from sim.engine.summation.stepper import sample
from sim.models.layout import Layout, Region
from sim.models.open_water.pattern import Pattern
from sim.models.steep import SteepWaves, cutoff_omega, require_weakly_nonlinear
from sim.scenario import GroupScenario
from sim.scenario.waves import Packet


class SteepOpenWater(SteepWaves):
    """``field`` holds the pattern's linear waves in the layout's region."""

    def __init__(self, scenario: GroupScenario, pattern: Pattern, layout: Layout, field: WaveField) -> None:
        super().__init__(scenario, pattern.medium, layout.region)
        require_weakly_nonlinear(scenario, pattern.sea)
        assert isinstance(field, FreeWaves)
        self._pattern = pattern
        self._run_clock = layout.clock
        self.origin = scenario.waves.x if isinstance(scenario.waves, Packet) else 0.0
        # The components of a packet are valid only in one region. Other waves are valid at all times.
        self._stationary_waves = None if isinstance(scenario.waves, Packet) else field
        self.band = Band.of(field.omega, np.abs(field.amplitude) ** 2, cutoff_omega(scenario, pattern.sea))

    def _window(self, first: float, last: float, length: float, step: float) -> Window:
        """No padding is needed, because the waves that wrap around have passed before the run starts."""
        return Window(self.band, first, last, 0.0, step)

    def _source(self, sums: PairSums) -> Source:
        window = sums.window
        origin = np.array([self.origin])
        clock = window.clock()
        field = self._stationary_waves or self._pattern.field(self._run_clock, Region(clock, origin))
        eta = sample(field, clock, origin)[:, 0]
        amplitudes = window.spectrum(eta * window.taper(clock))
        wavenumber = self._medium.wavenumber(window.safe_omega) + 0j
        return Source(self.origin, amplitudes, wavenumber, stationary=self._stationary_waves)
