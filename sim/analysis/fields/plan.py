"""Measurements in a surface that is seen from above, on an evenly spaced grid."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import BoolArray, ComplexArray, FloatArray

# The weights of the central difference of eighth order. With six points to a wave it errs by 0.2%.
DIFFERENCE_WEIGHTS = np.array([3, -32, 168, -672, 0, 672, -168, 32, -3]) / 840
MARGIN = DIFFERENCE_WEIGHTS.size // 2


class PatchIntegrals(NamedTuple):
    """Integrals over a patch at each time, with a weight χ that falls smoothly from 1 at its centre to 0 at its rim.

    Each contour of χ is closed, so an integral with ∇χ is the mean over these contours of an integral round one.
    """

    curvature: ComplexArray
    """−∫ χ a* ∇²a dA. Its imaginary part is the net flux into the patch."""
    product: ComplexArray
    """∫ χ a* b dA."""
    through_flux: FloatArray
    """The flux that progressive waves of the same amplitude would carry through the patch, along its longer side."""


def harmonic_basis(time: FloatArray, omega: FloatArray) -> FloatArray:
    """The columns cos ωt and then sin ωt."""
    phase = np.outer(time, omega)
    return np.hstack([np.cos(phase), np.sin(phase)])


def harmonic_amplitudes(time: FloatArray, eta: FloatArray, omega: FloatArray) -> ComplexArray:
    """The least-squares a in η = Re Σ a exp(−iωt). η is shaped (time, ...), and a (frequency, ...)."""
    cosine, sine = np.split(np.tensordot(np.linalg.pinv(harmonic_basis(time, omega)), eta, 1), 2)
    return np.asarray(cosine + 1j * sine)


def patch_integrals(a: ComplexArray, b: ComplexArray, spacing: tuple[float, float]) -> PatchIntegrals:
    """The fields are shaped (time, y, x), and ``spacing`` is (Δy, Δx). The outer `MARGIN` points only give slopes."""
    inner = np.s_[:, MARGIN:-MARGIN, MARGIN:-MARGIN]
    rows, columns = a[inner].shape[1:]
    (along_y, slope_y), (along_x, slope_x) = _bump(rows, spacing[0]), _bump(columns, spacing[1])
    weight = np.outer(along_y, along_x)
    weight_slopes = np.outer(slope_y, along_x), np.outer(along_y, slope_x)
    slopes = _derivative(a, 1)[:, :, MARGIN:-MARGIN] / spacing[0], _derivative(a, 2)[:, MARGIN:-MARGIN] / spacing[1]
    conjugate = a[inner].conj()
    curvature = sum(
        weight * np.abs(slope) ** 2 + conjugate * slope * weight_slope
        for slope, weight_slope in zip(slopes, weight_slopes, strict=True)
    )
    flux_density = np.abs(conjugate) * np.sqrt(np.abs(conjugate * b[inner]))
    lengthwise = min(weight_slopes, key=lambda each: np.abs(each).sum())
    integrands = curvature, weight * conjugate * b[inner], flux_density * np.abs(lengthwise) / 2
    return PatchIntegrals(*(np.sum(each, axis=(1, 2)) * spacing[0] * spacing[1] for each in integrands))


def largest_squares(allowed: BoolArray, half_widths: tuple[int, int], count: int) -> list[tuple[slice, slice]]:
    """Up to ``count`` squares of allowed points, the largest first. None has its centre within another."""
    from scipy.ndimage import distance_transform_cdt

    least, greatest = half_widths
    room: NDArray[np.intp] = np.asarray(distance_transform_cdt(np.pad(allowed, 1)))[1:-1, 1:-1] - 1
    squares: list[tuple[slice, slice]] = []
    while len(squares) < count and room.max() >= least:
        row, column = (int(each) for each in np.unravel_index(np.argmax(room), room.shape))
        half = min(int(room[row, column]), greatest)
        squares.append((slice(row - half, row + half + 1), slice(column - half, column + half + 1)))
        room[squares[-1]] = -1
    return squares


def _bump(count: int, spacing: float) -> tuple[FloatArray, FloatArray]:
    """sin⁴ over half a period, and its slope."""
    angle = np.pi * np.arange(1, count + 1) / (count + 1)
    return np.sin(angle) ** 4, 4 * np.sin(angle) ** 3 * np.cos(angle) * np.pi / ((count + 1) * spacing)


def _derivative(values: ComplexArray, axis: int) -> ComplexArray:
    windows = np.lib.stride_tricks.sliding_window_view(values, DIFFERENCE_WEIGHTS.size, axis)
    return np.asarray(windows @ DIFFERENCE_WEIGHTS)
