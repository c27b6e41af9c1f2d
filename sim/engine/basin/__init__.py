"""Refraction and diffraction in plan, by finite elements. Positions are complex numbers, x + iy, in metres."""
