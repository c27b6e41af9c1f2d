"""The deep-water source terms of WAM cycle 3. See docs/theory/cyclones.md for the sources of the constants.

    ∂F/∂t = A + B F − D F + S_nl

    linear wind input        A = 1.5·10⁻³ g⁻² u⁴ exp(−(g / (28 u* ω))⁴)
    exponential wind input   B = 0.25 (ρ_air / ρ_water) ω max(28 u/c − 1, 0)
    whitecapping             D = C_ds ω̄ (k / k̄) (m₀ k̄² / 3.02·10⁻³)²
    quadruplets              S_nl, from `sim.engine.spectral.quadruplets`

F(f, θ) is the variance density in m²/Hz/rad, c = g/ω is the phase speed, u* is the friction velocity, and
u = u* max(cos(θ − θ_wind), 0). The mean frequency is ω̄ = m₀ / ∫ (F/ω), and k̄ = ω̄²/g.
"""

import numpy as np

from sim.arrays import ComplexArray, FloatArray, SingleArray
from sim.engine.spectral.bins import AREA, DIRECTION, EDGES, FREQUENCY, SECTOR, TAIL_EXPONENT
from sim.engine.spectral.compiled import compiled
from sim.engine.spectral.quadruplets import coupling, transfer
from sim.theory.constants import AIR_TO_WATER

LINEAR_GROWTH = 1.5e-3  # dimensionless; Cavaleri and Malanotte-Rizzoli (1981)
EXPONENTIAL_GROWTH = 0.25  # dimensionless; Komen, Hasselmann and Hasselmann (1984)
WAVE_AGE_LIMIT = 28  # c/u* above which the wind gives no input; Komen, Hasselmann and Hasselmann (1984)
WHITECAPPING_COEFFICIENT = 2.36e-5  # C_ds, dimensionless; Komen, Hasselmann and Hasselmann (1984)
PIERSON_MOSKOWITZ_STEEPNESS = 3.02e-3  # m₀ k̄², dimensionless; its value in the Pierson–Moskowitz spectrum
LIMITER_COEFFICIENT = 3e-7  # dimensionless; Hersbach and Janssen (1999)
PIERSON_MOSKOWITZ_FREQUENCY = 0.0056  # fp u*/g of a fully developed sea, about 1 / (2π · 28); the limiter's floor
DRAG_REFERENCE_WIND = 31.5  # m/s, where the drag peaks; Zijlema, van Vledder and Holthuijsen (2012)
MAX_DRAG_WIND = 50.0  # m/s; our cap on the wind in the fit for the drag, which falls to zero at 68 m/s
MIN_DENSITY = 1e-10  # m²/Hz/rad; smaller densities are set to 0, because their products underflow, which is slow
# The cap on the ratio of the Pierson–Moskowitz frequency to ω in the filter of A. The filter is 1e-17 there.
MAX_FILTER_RATIO = 2.5
OMEGA = 2 * np.pi * FREQUENCY  # rad/s
_GROWTH_RATE = (EXPONENTIAL_GROWTH * AIR_TO_WATER * OMEGA).astype(np.float32)  # 1/s


def friction_velocity(wind: FloatArray) -> FloatArray:
    """u* = U10 √Cd in m/s, with Cd = (0.55 + 2.97 y − 1.49 y²) / 1000 and y = U10 / 31.5 m/s.

    The drag coefficient is the fit of Zijlema, van Vledder and Holthuijsen (2012).
    """
    y = np.minimum(wind, MAX_DRAG_WIND) / DRAG_REFERENCE_WIND
    return np.asarray(wind * np.sqrt((0.55 + 2.97 * y - 1.49 * y**2) / 1000))


class WaveGrowth:
    """Integrates the source terms in time, with a fixed ``step`` in s."""

    def __init__(self, step: float, gravity: float) -> None:
        self._step = step
        self._gravity = gravity
        self._coupling = coupling(gravity)
        # The quadrature weights of ∫F and ∫F/ω. The last bin also carries the integral over the parametric tail.
        moments = np.array([AREA, AREA / OMEGA])
        edge = SECTOR * (EDGES[-1] / FREQUENCY[-1]) ** TAIL_EXPONENT
        moments[0, -1] += edge * EDGES[-1] / (-TAIL_EXPONENT - 1)
        moments[1, -1] += edge / (-TAIL_EXPONENT * 2 * np.pi)
        self._moments = np.tile(moments, DIRECTION.size).astype(np.float32)

    def advanced(self, density: SingleArray, wind: ComplexArray) -> SingleArray:
        """F after one step, in m²/Hz/rad, shaped (point, direction, frequency). ``wind`` is U10 in m/s, as x + iy."""
        friction = friction_velocity(np.abs(wind))[:, None]
        cosine = (np.exp(-1j * np.angle(wind))[:, None] * np.exp(1j * DIRECTION)).real
        aligned_friction = friction * np.maximum(cosine, 0)
        inverse_threshold = WAVE_AGE_LIMIT * OMEGA / self._gravity
        result, derivative = transfer(density, self._coupling)
        _step(
            density,
            result,
            derivative,
            np.float32(self._step),
            aligned_friction.astype(np.float32),
            inverse_threshold.astype(np.float32),
            self._linear_input(friction).astype(np.float32),
            self._whitecapping(density).astype(np.float32),
            self._limiter(friction).astype(np.float32),
        )
        return result

    def _linear_input(self, friction: FloatArray) -> FloatArray:
        """A / u⁴, shaped (point, frequency). Its filter removes input below the peak of a fully developed sea."""
        g = self._gravity
        peak_over_omega = np.minimum(g / (WAVE_AGE_LIMIT * friction * OMEGA + 1e-9), MAX_FILTER_RATIO)
        return np.asarray(LINEAR_GROWTH / g**2 * np.exp(-np.square(peak_over_omega**2)))

    def _limiter(self, friction: FloatArray) -> FloatArray:
        """The largest |ΔF| in a step, shaped (point, frequency): 3·10⁻⁷ g Δt f_max max(u*, 0.0056 g/f) / f⁴."""
        g = self._gravity
        velocity = np.maximum(friction, PIERSON_MOSKOWITZ_FREQUENCY * g / FREQUENCY)
        return np.asarray(LIMITER_COEFFICIENT * g * self._step * FREQUENCY[-1] * velocity / FREQUENCY**4)

    def _whitecapping(self, density: SingleArray) -> FloatArray:
        """D = C_ds (ω² / ω̄) (m₀ k̄² / 3.02·10⁻³)² in 1/s, shaped (point, frequency)."""
        flat = density.reshape(len(density), self._moments.shape[1])
        variance, variance_over_omega = (self._moments @ flat.T).astype(float) + MIN_DENSITY**2
        mean_omega = variance / variance_over_omega
        steepness = variance * (mean_omega**2 / self._gravity) ** 2
        return np.outer(
            WHITECAPPING_COEFFICIENT / mean_omega * (steepness / PIERSON_MOSKOWITZ_STEEPNESS) ** 2, OMEGA**2
        )


@compiled
def _step(
    density: SingleArray,
    result: SingleArray,
    derivative: SingleArray,
    step: np.float32,
    aligned_friction: SingleArray,
    inverse_threshold: SingleArray,
    linear_input: SingleArray,
    whitecapping: SingleArray,
    limit: SingleArray,
) -> None:
    """One semi-implicit step: ΔF = Δt S / (1 − Δt min(∂S/∂F, 0)), clipped to ± ``limit``. S is the total source.

    ``result`` holds S_nl on entry and the new density on return. ``derivative`` is ∂S_nl/∂F, ``aligned_friction`` is u,
    ``inverse_threshold`` is 28/c, and ``linear_input`` is A / u⁴.
    """
    zero = np.float32(0)
    one = np.float32(1)
    for point in range(len(density)):
        for row in range(DIRECTION.size):
            u = aligned_friction[point, row]
            for f in range(FREQUENCY.size):
                old = density[point, row, f]
                rate = _GROWTH_RATE[f] * max(inverse_threshold[f] * u - one, zero) - whitecapping[point, f]
                source = result[point, row, f] + rate * old + linear_input[point, f] * (u * u) * (u * u)
                increment = step * source / (one - step * min(derivative[point, row, f] + rate, zero))
                new = old + min(max(increment, -limit[point, f]), limit[point, f])
                result[point, row, f] = new if new > MIN_DENSITY else zero
