"""The dispersion relation as the three curves that textbooks plot, each with its approximations."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.theory.approximations import APPROXIMATIONS, approximation_error, approximation_limit, specific_name
from sim.theory.constants import GRAVITY
from sim.theory.dispersion import angular_frequency

# For each curve: the symbol of its quantity, and the formula of each approximation in the order of APPROXIMATIONS.
CURVES = {
    "speed": ("c", ("√(g/k)", "√(gh)", "√(gh) (1 − (kh)²/6)")),
    "dispersion": ("ω²h/g", ("kh", "(kh)²", "(kh)² − (kh)⁴/3")),
    "frequency": ("f", ("√(gk)/2π", "k√(gh)/2π", "k√(gh) (1 − (kh)²/6)/2π")),
}


@dataclass(frozen=True)
class Curve:
    """One of the `CURVES` as a function of kh: c/√(gh), ω²h/g, or f in Hz. Only f depends on the depth and gravity."""

    name: str
    depth: float = 1.0
    gravity: float = GRAVITY

    @property
    def quantity(self) -> str:
        return CURVES[self.name][0]

    @property
    def formulas(self) -> Mapping[str, str]:
        return dict(zip(APPROXIMATIONS, CURVES[self.name][1], strict=True))

    @property
    def names(self) -> Mapping[str, str]:
        """The name to show for each of the `APPROXIMATIONS`, because ``next-order`` differs between the curves."""
        return {name: specific_name(name, squared=self.name == "dispersion") for name in APPROXIMATIONS}

    def exact(self, kh: ArrayLike) -> FloatArray:
        omega = angular_frequency(kh, 1.0, gravity=1.0)
        if self.name == "frequency":
            return omega * (math.sqrt(self.gravity / self.depth) / math.tau)
        return omega**2 if self.name == "dispersion" else omega / np.asarray(kh, dtype=float)

    def approximate(self, approximation: str, kh: ArrayLike) -> FloatArray:
        return self.exact(kh) * (1 + approximation_error(approximation, kh, squared=self.name == "dispersion"))

    def limits(self, error: float) -> dict[str, float]:
        """The kh at which each approximation has this relative error in the curve's own quantity."""
        squared = self.name == "dispersion"
        return {name: float(approximation_limit(name, error, squared=squared)) for name in APPROXIMATIONS}
