"""Defaults for the physical constants, in SI."""

from typing import TypedDict

GRAVITY = 9.81  # g, m/s²; the conventional value
DENSITY = 1025.0  # ρ, kg/m³; sea water
VISCOSITY = 1e-6  # ν, m²/s; the kinematic viscosity of water at 20 °C
SURFACE_TENSION = 0.073  # σ, N/m; clean water at 20 °C. The dispersion relation uses 0 unless this is passed to it
AIR_TO_WATER = 1.225e-3  # ρ_air / ρ_water, dimensionless; 1.225 kg/m³ over 1000 kg/m³


class Fluid(TypedDict):
    """The keyword arguments of the dispersion relation: g in m/s², σ in N/m and ρ in kg/m³."""

    gravity: float
    surface_tension: float
    density: float
