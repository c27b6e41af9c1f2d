"""Refraction and shoaling over straight, parallel depth contours (Dean and Dalrymple 1991, chapter 4)."""

import numpy as np

from sim.arrays import FloatArray
from sim.theory.dispersion import group_speed, wavenumber


def refracted(
    omega: FloatArray, angle: FloatArray, from_depth: float, to_depth: float, gravity: float
) -> tuple[FloatArray, FloatArray]:
    """The factor Ks² Kr² on the variance, and the new angle. Angles are in radians from the beach's normal.

    Snell's law keeps k sin θ constant, and the energy flux E cg cos θ towards the beach is constant too. The factor is
    0 for waves that travel away from the beach, and for waves that deeper water turns back.
    """
    k_from, k_to = (wavenumber(omega, depth, gravity=gravity) for depth in (from_depth, to_depth))
    sine = np.sin(angle) * k_from / k_to
    arrives = (np.cos(angle) > 0) & (np.abs(sine) < 1)
    new_angle = np.arcsin(np.where(arrives, sine, 0))
    shoaling = group_speed(k_from, from_depth, gravity=gravity) / group_speed(k_to, to_depth, gravity=gravity)
    return arrives * shoaling * np.cos(angle) / np.cos(new_angle), new_angle
