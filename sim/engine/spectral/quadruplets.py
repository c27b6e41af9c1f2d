"""Quadruplet wave–wave interactions, S_nl, by the discrete interaction approximation (Hasselmann and others 1985).

Two waves at the frequency f, with the density F, resonate with partners F₊ at (1 + λ) f and F₋ at (1 − λ) f:

    Q = C g⁻⁴ f¹¹ [F² (F₊ / (1 + λ)⁴ + F₋ / (1 − λ)⁴) − 2 F F₊ F₋ / (1 − λ²)⁴]

The central bin loses 2Q, and each partner gains Q. Each quadruplet also has a mirror image in direction.
"""

import math

import numpy as np

from sim.arrays import SingleArray
from sim.engine.spectral.bins import DIRECTION, FREQUENCY, FREQUENCY_RATIO, SECTOR, TAIL_EXPONENT
from sim.engine.spectral.compiled import compiled

DIA_COEFFICIENT = 2.78e7  # C, dimensionless; WAM cycle 3, as in WAVEWATCH III's ST1
UPPER_RATIO = 1.25  # 1 + λ, with λ = 0.25; Hasselmann and others (1985)
LOWER_RATIO = 0.75  # 1 − λ
# The angle in radians from the central bin to each partner, from the deep-water resonance conditions for this λ.
PARTNER_ANGLES = {UPPER_RATIO: math.radians(11.48), LOWER_RATIO: math.radians(-33.56)}

# The spectrum is padded and then flattened, so that each partner lies at a fixed offset from its central bin.
WRAPPED_DIRECTIONS = 4  # rows repeated periodically at each end
BINS_BELOW = 4  # columns of zeros below the lowest frequency
BINS_ABOVE = 7  # columns of the parametric tail above the highest frequency
TAIL_CENTRES = 4  # tail columns that act as central bins, because their lower partner lies in the spectrum
DIRECTIONS = DIRECTION.size
FREQUENCIES = FREQUENCY.size
ROW_LENGTH = BINS_BELOW + FREQUENCIES + BINS_ABOVE
FIRST_ROW = WRAPPED_DIRECTIONS * ROW_LENGTH  # the offset of the first row that is not padding
FLAT_SIZE = DIRECTIONS * ROW_LENGTH


def _stencil(ratio: float, angle: float) -> list[tuple[int, float]]:
    """The offsets of the four bins around a partner, with their bilinear weights.

    The weights are linear in frequency, so they conserve both energy and action.
    """
    column = math.floor(math.log(ratio, FREQUENCY_RATIO))
    row, direction_fraction = divmod(angle / SECTOR, 1)
    frequency_fraction = (ratio / FREQUENCY_RATIO**column - 1) / (FREQUENCY_RATIO - 1)
    return [
        ((int(row) + i) * ROW_LENGTH + column + j, direction_weight * frequency_weight)
        for i, direction_weight in enumerate((1 - direction_fraction, direction_fraction))
        for j, frequency_weight in enumerate((1 - frequency_fraction, frequency_fraction))
    ]


# Indexed by mirror image, partner and corner of the stencil.
_STENCILS = np.array([[_stencil(ratio, side * angle) for ratio, angle in PARTNER_ANGLES.items()] for side in (1, -1)])
_OFFSETS = _STENCILS[..., 0].astype(int)
_WEIGHTS = _STENCILS[..., 1].astype(np.float32)
_READ_WEIGHTS = (_WEIGHTS / np.array([[UPPER_RATIO], [LOWER_RATIO]]) ** 4).astype(np.float32)
_TAIL_RATIO = np.float32(FREQUENCY_RATIO**TAIL_EXPONENT)


def coupling(gravity: float) -> SingleArray:
    """The factor C f¹¹ / g⁴ at each central bin of the padded spectrum, for `transfer`."""
    centres = FREQUENCY[0] * FREQUENCY_RATIO ** np.arange(FREQUENCIES + TAIL_CENTRES)
    row = np.pad(DIA_COEFFICIENT * centres**11 / gravity**4, (BINS_BELOW, BINS_ABOVE - TAIL_CENTRES))
    return np.tile(row, DIRECTIONS).astype(np.float32)


@compiled
def transfer(density: SingleArray, coupling: SingleArray) -> tuple[SingleArray, SingleArray]:
    """S_nl = ∂F/∂t, and its derivative ∂S_nl/∂F in 1/s with F as the central bin, for the implicit step.

    F is in m²/Hz/rad. All three arrays are shaped (point, direction, frequency).
    """
    source = np.empty_like(density)
    derivative = np.empty_like(density)
    work = np.zeros((6, FLAT_SIZE + 2 * FIRST_ROW), np.float32)
    padded = work[0]
    gained = work[1]
    upper = work[2]
    lower = work[3]
    exchange = work[4]
    damping = work[5]
    centre = padded[FIRST_ROW:]
    for point in range(len(density)):
        for row in range(DIRECTIONS + 2 * WRAPPED_DIRECTIONS):
            start = row * ROW_LENGTH + BINS_BELOW
            spectrum = density[point, (row - WRAPPED_DIRECTIONS) % DIRECTIONS]
            for column in range(FREQUENCIES):
                padded[start + column] = spectrum[column]
            for column in range(start + FREQUENCIES, start + FREQUENCIES + BINS_ABOVE):
                padded[column] = _TAIL_RATIO * padded[column - 1]
        gained[:] = 0
        damping[:] = 0
        for image in range(2):
            upper[:] = 0
            lower[:] = 0
            for corner in range(4):
                _add(upper, padded[FIRST_ROW + _OFFSETS[image, 0, corner] :], _READ_WEIGHTS[image, 0, corner])
                _add(lower, padded[FIRST_ROW + _OFFSETS[image, 1, corner] :], _READ_WEIGHTS[image, 1, corner])
            for i in range(FLAT_SIZE):
                partner_product = upper[i] * lower[i]
                half_derivative = centre[i] * (upper[i] + lower[i]) - partner_product
                exchange[i] = coupling[i] * centre[i] * (half_derivative - partner_product)
                damping[i] += coupling[i] * half_derivative
            # The centre loses twice what each partner gains.
            _add(gained[FIRST_ROW:], exchange, np.float32(-2))
            for partner in range(2):
                for corner in range(4):
                    _add(
                        gained[FIRST_ROW + _OFFSETS[image, partner, corner] :],
                        exchange,
                        _WEIGHTS[image, partner, corner],
                    )
        # What the wrapped rows gained belongs to the directions at the other end.
        for i in range(FIRST_ROW):
            gained[i + FLAT_SIZE] += gained[i]
            gained[i + FIRST_ROW] += gained[i + FIRST_ROW + FLAT_SIZE]
        for row in range(DIRECTIONS):
            for column in range(FREQUENCIES):
                source[point, row, column] = gained[FIRST_ROW + row * ROW_LENGTH + BINS_BELOW + column]
                derivative[point, row, column] = -4 * damping[row * ROW_LENGTH + BINS_BELOW + column]
    return source, derivative


@compiled
def _add(total: SingleArray, part: SingleArray, weight: np.float32) -> None:
    """total += weight · part, over one flattened spectrum."""
    for i in range(FLAT_SIZE):
        total[i] += weight * part[i]
