"""The classic table of wave functions, by depth over deep-water wavelength."""

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.theory.dispersion import group_ratio, shoaling_coefficient, wavenumber
from sim.theory.profiles import pressure_profile


def wave_table(depth_over_deep_wavelength: ArrayLike) -> dict[str, FloatArray]:
    """The columns of the table for these values of d/L0, under their customary names. All are dimensionless.

    d is the depth, and 0 marks deep water. n = cg/c, H/H0' is the shoaling coefficient, K = 1 / cosh kh is the pressure
    response factor at the bed, and M = π² / (2 tanh² kh).
    """
    depth_ratio = np.asarray(depth_over_deep_wavelength, dtype=float)
    kh = wavenumber(np.sqrt(2 * np.pi * depth_ratio), 1.0, gravity=1.0)
    n = group_ratio(kh, 1.0)
    return {
        "d/L0": depth_ratio,
        "d/L": kh / (2 * np.pi),
        "n": n,
        "cg/c0": n * np.tanh(kh),
        "H/H0'": shoaling_coefficient(kh, 1.0),
        "K": pressure_profile(kh, 1.0, -1.0),
        "M": np.pi**2 / (2 * np.tanh(kh) ** 2),
    }
