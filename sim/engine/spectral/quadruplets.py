"""The transfer of energy among four waves, by the discrete interaction approximation (Hasselmann and others 1985)."""

import math

import numpy as np

from sim.arrays import SingleArray
from sim.engine.spectral.bins import DIRECTION, FREQUENCY, RATIO, SECTOR, TAIL
from sim.engine.spectral.compiled import compiled

STRENGTH = 2.78e7
# Two waves of one bin resonate with partners at these multiples of its frequency, and these angles to either side.
ABOVE = 1.25
BELOW = 0.75
ANGLES = {ABOVE: math.radians(11.48), BELOW: math.radians(-33.56)}
# The spectrum is padded: with directions from its other end, with zeros below it, and above it with its tail, in which
# quadruplets are centred for as far as they have a partner in the spectrum. Flattened, a partner is a fixed step away.
WRAPPED = 4
LOWER = 4
TAIL_CENTRES = 4
HIGHER = 7
DIRECTIONS = DIRECTION.size
FREQUENCIES = FREQUENCY.size
WIDTH = LOWER + FREQUENCIES + HIGHER
FIRST = WRAPPED * WIDTH
SIZE = DIRECTIONS * WIDTH


def _stencil(multiple: float, angle: float) -> list[tuple[int, float]]:
    """The steps to the bins around a partner, and their weights. Linear in frequency, they keep energy and action."""
    column = math.floor(math.log(multiple, RATIO))
    (row, turn) = divmod(angle / SECTOR, 1)
    rise = (multiple / RATIO**column - 1) / (RATIO - 1)
    return [
        ((int(row) + i) * WIDTH + column + j, across * along)
        for i, across in enumerate((1 - turn, turn))
        for j, along in enumerate((1 - rise, rise))
    ]


# By mirror image, partner and bin.
_STENCILS = np.array([[_stencil(multiple, side * angle) for multiple, angle in ANGLES.items()] for side in (1, -1)])
_STEPS = _STENCILS[..., 0].astype(int)
_WEIGHTS = _STENCILS[..., 1].astype(np.float32)
_READ_WEIGHTS = (_WEIGHTS / np.array([[ABOVE], [BELOW]]) ** 4).astype(np.float32)
_FALL = np.float32(RATIO**TAIL)


def coupling(gravity: float) -> SingleArray:
    """C f¹¹ / g⁴, for `transfer`."""
    centres = FREQUENCY[0] * RATIO ** np.arange(FREQUENCIES + TAIL_CENTRES)
    row = np.pad(STRENGTH * centres**11 / gravity**4, (LOWER, HIGHER - TAIL_CENTRES))
    return np.tile(row, DIRECTIONS).astype(np.float32)


@compiled
def transfer(density: SingleArray, coupling: SingleArray) -> tuple[SingleArray, SingleArray]:
    """∂F/∂t, and its derivative by F as a quadruplet's centre. All three are shaped (place, direction, frequency)."""
    change = np.empty_like(density)
    slope = np.empty_like(density)
    work = np.zeros((6, SIZE + 2 * FIRST), np.float32)
    padded = work[0]
    gained = work[1]
    above = work[2]
    below = work[3]
    flow = work[4]
    damping = work[5]
    centre = padded[FIRST:]
    for place in range(len(density)):
        for row in range(DIRECTIONS + 2 * WRAPPED):
            start = row * WIDTH + LOWER
            own = density[place, (row - WRAPPED) % DIRECTIONS]
            for column in range(FREQUENCIES):
                padded[start + column] = own[column]
            for column in range(start + FREQUENCIES, start + FREQUENCIES + HIGHER):
                padded[column] = _FALL * padded[column - 1]
        gained[:] = 0
        damping[:] = 0
        for image in range(2):
            above[:] = 0
            below[:] = 0
            for corner in range(4):
                _add(above, padded[FIRST + _STEPS[image, 0, corner] :], _READ_WEIGHTS[image, 0, corner])
                _add(below, padded[FIRST + _STEPS[image, 1, corner] :], _READ_WEIGHTS[image, 1, corner])
            for each in range(SIZE):
                both = above[each] * below[each]
                pumped = centre[each] * (above[each] + below[each]) - both
                flow[each] = coupling[each] * centre[each] * (pumped - both)
                damping[each] += coupling[each] * pumped
            # The centre loses twice what each partner gains.
            _add(gained[FIRST:], flow, np.float32(-2))
            for partner in range(2):
                for corner in range(4):
                    _add(gained[FIRST + _STEPS[image, partner, corner] :], flow, _WEIGHTS[image, partner, corner])
        for each in range(FIRST):
            gained[each + SIZE] += gained[each]
            gained[each + FIRST] += gained[each + FIRST + SIZE]
        for row in range(DIRECTIONS):
            for column in range(FREQUENCIES):
                change[place, row, column] = gained[FIRST + row * WIDTH + LOWER + column]
                slope[place, row, column] = -4 * damping[row * WIDTH + LOWER + column]
    return change, slope


@compiled
def _add(total: SingleArray, part: SingleArray, weight: np.float32) -> None:
    for each in range(SIZE):
        total[each] += weight * part[each]
