"""Waves that travel freely over a flat bed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.fields.field import Quantity, travelling_response
from sim.engine.summation.phases import phase_factors


@dataclass(frozen=True)
class FreeWaves:
    """η = Re Σ amplitude · exp i(kx − ωt), in SI. A component with a negative wavenumber travels towards −x."""

    omega: FloatArray
    wavenumber: FloatArray
    amplitude: ComplexArray
    depth: float
    current: float = 0.0
    span: float = math.inf
    capillary_area: float = 0.0

    @property
    def intrinsic_omega(self) -> FloatArray:
        return self.omega - self.wavenumber * self.current

    @staticmethod
    def joined(parts: Sequence[FreeWaves]) -> FreeWaves:
        """The sum of several fields that have the same depth and current."""
        return replace(
            parts[0],
            omega=np.concatenate([part.omega for part in parts]),
            wavenumber=np.concatenate([part.wavenumber for part in parts]),
            amplitude=np.concatenate([part.amplitude for part in parts]),
        )

    def amplitudes(self, start: float) -> ComplexArray:
        return np.asarray(self.amplitude * np.exp(-1j * self.omega * start))

    def response(self, quantity: Quantity, x: FloatArray, z: FloatArray) -> ComplexArray:
        surface = phase_factors(x, self.wavenumber)
        opposing = self.wavenumber < 0
        if opposing.any():
            return travelling_response(
                quantity, surface * ~opposing, surface * opposing, self.wavenumber, self.depth, z, self.capillary_area
            )
        return travelling_response(quantity, surface, 0.0, self.wavenumber, self.depth, z, self.capillary_area)
