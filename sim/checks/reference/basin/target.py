"""The water and the waves that a basin's scenario specifies."""

import cmath
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sim.checks.reference.dispersion import (
    Dispersion,
    capillary_area_of,
    group_speed_ratio,
    restoring_factor,
    still_wavenumber,
)
from sim.scenario.base import keyed_components
from sim.scenario.basin import BasinScenario

INWARD = {"west": 1 + 0j, "east": -1 + 0j, "south": 1j, "north": -1j}


@dataclass(frozen=True)
class TargetWave:
    omega: float
    heading: complex
    """The unit vector along which it travels."""
    amplitude: complex
    """At the origin. It is that of the paddle's displacement if ``is_stroke``."""
    is_stroke: bool


@dataclass(frozen=True)
class Target:
    scenario: BasinScenario

    @property
    def sides(self) -> dict[str, float | None]:
        """The reflection coefficient of each side, or None if it is open."""
        named = {"open": None, "wall": 1.0, "paddle": 1 - self.scenario.wavemaker.absorption}
        return {side: named.get(value, value) for side, value in self.scenario.basin.sides}

    @property
    def paddle_side(self) -> str | None:
        return next(iter(self.scenario.paddle_sides), None)

    @property
    def is_open_sea(self) -> bool:
        return not (self.paddle_side or self.scenario.dippers)

    @property
    def is_all_open(self) -> bool:
        return all(reflection is None for reflection in self.sides.values())

    @property
    def is_level(self) -> bool:
        """Whether the bed is level, apart from any shoals."""
        return not self.scenario.water.file and self.scenario.water.bed.is_flat

    @property
    def corners(self) -> list[complex]:
        return [complex(x, y) for x in self.scenario.basin.x for y in self.scenario.basin.y]

    @property
    def dippers(self) -> list[complex]:
        return [complex(dipper.x, dipper.y) for dipper in self.scenario.dippers]

    def side_ends(self, side: str) -> list[complex]:
        """In order of increasing x or y."""
        return [corner for corner in self.corners if self.distance_from(side, corner) == 0]

    def distance_from(self, side: str, points: Any) -> Any:
        corner = self.corners[0 if side in ("west", "south") else -1]
        return ((points - corner) * INWARD[side].conjugate()).real

    def depth_at(self, x: Any) -> Any:
        """The depth of a level bed or a profile, with the tide and without the shoals."""
        return self.scenario.water.bed.depth_at(np.asarray(x, dtype=float)) + self.scenario.water.level

    def heading(self, direction: float | None) -> complex:
        """The unit vector along which waves from this compass bearing travel."""
        if direction is None:
            return INWARD[self.paddle_side or "west"]
        bearing = math.radians(direction)
        return complex(round(-math.sin(bearing), 14), round(-math.cos(bearing), 14))

    def waves(self, entry_depth: float) -> list[TargetWave]:
        """The regular components. A sea and a focused group have none."""
        if self.scenario.waves.type not in ("regular", "components"):
            return []
        water = Dispersion(entry_depth, self.scenario.water.gravity, 0.0, capillary_area_of(self.scenario.water))
        return [
            TargetWave(
                float(f"{water.omega_and_wavenumber(each)[0]:.13g}"),
                self.heading(each.direction),
                cmath.rect(each.amplitude or (each.height or each.stroke or 0.0) / 2, math.radians(each.phase)),
                bool(each.stroke),
            )
            for _, each in keyed_components(("waves",), self.scenario.waves)
        ]

    def wavenumber(self, omega: Any, depth: Any) -> Any:
        return still_wavenumber(omega, depth, self.scenario.water.gravity, capillary_area_of(self.scenario.water))

    def group_speed(self, omega: Any, depth: Any) -> Any:
        k = self.wavenumber(omega, depth)
        return omega / k * group_speed_ratio(k, depth, capillary_area_of(self.scenario.water))

    def flux_factor(self, omega: Any, depth: Any) -> Any:
        """(1 + σk²/ρg) cg: the energy flux of a progressive wave, divided by ½ρga²."""
        k = self.wavenumber(omega, depth)
        return restoring_factor(k, capillary_area_of(self.scenario.water)) * self.group_speed(omega, depth)

    def height_to_stroke(self, omega: Any, depth: float) -> Any:
        """Biésel's ratio H/S = (ω / cg) ∫ f Z dz, for a paddle of shape f(z), with Z = cosh k(z + h) / cosh kh."""
        wavemaker = self.scenario.wavemaker
        hinge = (wavemaker.hinge_depth or depth) if wavemaker.type == "flap" else math.inf
        k = self.wavenumber(np.asarray(omega), depth)[..., None]
        # The profile Z has fallen to exp(−20) at the end of this span.
        span = np.minimum(min(hinge, depth), 20 / k)
        nodes, weights = np.polynomial.legendre.leggauss(24)
        z = span * (nodes - 1) / 2
        profile = (np.exp(k * z) + np.exp(-k * (z + 2 * depth))) / (1 + np.exp(-2 * k * depth))
        return omega * ((1 + z / hinge) * profile * span / 2 @ weights) / self.group_speed(omega, depth)
