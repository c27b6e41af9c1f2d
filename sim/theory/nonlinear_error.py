"""An estimate of how far a simulated record departs from real water, from the first terms that its order leaves out.

The measure is the NRMSE: the rms error of the record / the rms of the record. Two errors add in quadrature.

* Phase. Amplitude dispersion lowers each wavenumber by δk, so a component lags by φ = ∫ δk dx, and its error is
  2 sin(φ/2). Order 3 includes δk, and leaves out a correction to it of relative size ka.
* Harmonics. The second harmonic has the relative amplitude B. Order 1 leaves it out. Orders 2 and 3 leave out the
  third harmonic, and the energy that the first harmonic loses, which are both of order B².

δkᵢ = (D/2) (kᵢ/cgᵢ) Σ aⱼ² ωⱼ min(kᵢ, kⱼ), with Stokes's coefficient D, scaled to ⟨A⁴⟩/⟨A²⟩ of the envelope A. A flume's
mean return flow is subtracted. In a tank, B is the greatest value so far of the beat of the bound and the free
harmonic. See docs/theory/steep-waves.md.
"""

from dataclasses import dataclass

import numpy as np
from numpy import fft

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.theory.dispersion import group_speed, wavenumber
from sim.theory.weakly_nonlinear import stokes_coefficient

# The phase error of order 3 is this multiple of ka φ, and its harmonic error this multiple of B². Both are empirical
# factors of order 1, chosen with the fully nonlinear cases of docs/theory/validation.md.
THIRD_ORDER_PHASE_FACTOR = 1.5
THIRD_ORDER_HARMONIC_FACTOR = 2.0
# Below this tanh kh, Stokes's δk has no bound, so it is limited to that of a solitary wave: δk / k = a / h.
SHALLOW_TANH = 0.5
# The fraction of the variance at each end of the spectrum that is left out. In a measured record it is noise.
TAIL_FRACTION = 1e-3
# A spectrum is merged into at most this many bands of equal variance.
MAX_BANDS = 100
# A record with more frequencies than this holds so many groups that its statistics do not change along the way.
MAX_TRACKED_FREQUENCIES = 2**12


@dataclass(frozen=True)
class SourceWaves:
    """The linear waves where they are prescribed: η = Re Σ amplitude exp(−iωt), in metres."""

    omega: FloatArray
    amplitude: ComplexArray
    is_transient: bool
    """Whether this is the Fourier series of a finite signal, with evenly spaced ω. Otherwise the waves are steady."""


@dataclass(frozen=True)
class NonlinearError:
    """The neglected terms at each point of a path. All but ``phase`` are shaped (point,)."""

    weight: FloatArray
    """The fraction of the variance in each band, shaped (point, band)."""
    phase: FloatArray
    """φ in radians, shaped (point, band)."""
    harmonic: FloatArray
    """The greatest B so far along the path."""
    steepness: FloatArray
    """ka of the waves that carry the variance."""

    def nrmse(self, order: int) -> FloatArray:
        """The estimate for a simulation of this order. It never falls along the path."""
        phase = self.phase
        harmonic = self.harmonic if order == 1 else self.harmonic**2
        if order == 3:
            phase = THIRD_ORDER_PHASE_FACTOR * self.steepness[:, None] * phase
            harmonic = THIRD_ORDER_HARMONIC_FACTOR * harmonic
        phase_error = 2 * np.sin(np.minimum(np.abs(phase), np.pi) / 2)
        return np.maximum.accumulate(np.sqrt(np.sum(self.weight * phase_error**2, axis=1) + harmonic**2))


def nonlinear_error(
    waves: SourceWaves, distance: FloatArray, depth: FloatArray, gravity: float, *, in_flume: bool
) -> NonlinearError:
    """The error along a path whose points have these distances from the source, starting at 0, and these depths.

    In a flume the waves start with no second harmonic of their own, as at a paddle or a record's
    gauge. A free harmonic then beats with the bound one, and B reaches twice the bound value.
    """
    waves = _without_tails(waves)
    omega, variance = _bands(waves)
    k = wavenumber(omega, depth[:, None], gravity=gravity)
    speed = group_speed(k, depth[:, None], gravity=gravity)
    shoaled = variance * speed[0] / speed
    weight = shoaled / shoaled.sum(axis=1, keepdims=True)
    power = shoaled.sum(axis=1)
    intensity = _intensity(waves, distance, depth, gravity) * power / variance.sum()
    amplitude = np.sqrt(intensity)

    mean_omega = weight @ omega
    mean_k = wavenumber(mean_omega, depth, gravity=gravity)
    tanh = np.tanh(mean_k * depth)
    stokes = np.array([stokes_coefficient(*point) for point in zip(mean_k, depth, strict=True)])
    if in_flume:
        # A return flow balances the waves' mean mass transport, and slows them down. It does not follow single groups.
        stokes -= power / intensity / (mean_k * depth * tanh)
    # δω_i = (D/2) k_i Σ_j a_j² ω_j min(k_i, k_j): long waves carry short ones on their Stokes drift.
    coupling = np.einsum("pj,pij->pi", weight * omega, np.minimum(k[:, :, None], k[:, None, :]))
    shift = (intensity * stokes / 2)[:, None] * coupling * k / speed
    solitary = np.where(tanh < SHALLOW_TANH, amplitude / depth, np.inf)
    shift = np.minimum(shift, k * solitary[:, None])

    bound = amplitude * mean_k * (3 - tanh**2) / (4 * tanh**3)
    mismatch = wavenumber(2 * mean_omega, depth, gravity=gravity) - 2 * mean_k
    harmonic = _beating_harmonic(bound, mismatch, distance) if in_flume else np.maximum.accumulate(bound)
    return NonlinearError(weight, _integral(shift, distance), harmonic, mean_k * amplitude)


def _without_tails(waves: SourceWaves) -> SourceWaves:
    order = np.argsort(waves.omega)
    cumulative = np.cumsum(np.abs(waves.amplitude[order]) ** 2)
    first, last = np.searchsorted(cumulative, np.array([TAIL_FRACTION, 1 - TAIL_FRACTION]) * cumulative[-1])
    kept = order[first : last + 1]
    return SourceWaves(waves.omega[kept], waves.amplitude[kept], waves.is_transient)


def _bands(waves: SourceWaves) -> tuple[FloatArray, FloatArray]:
    """The mean angular frequency and Σa² of each band."""
    power = np.abs(waves.amplitude) ** 2
    band = (MAX_BANDS * (np.cumsum(power) - power / 2) / power.sum()).astype(int)
    total = np.bincount(band, power).astype(float)
    filled = total > 0
    return np.bincount(band, power * waves.omega)[filled] / total[filled], total[filled]


def _intensity(waves: SourceWaves, distance: FloatArray, depth: FloatArray, gravity: float) -> FloatArray:
    """⟨A⁴⟩ / ⟨A²⟩ of the envelope A at each point, before shoaling: the a² that the variance typically travels with.

    It is a² for a regular wave and 2Σa² for a random sea. For a group it peaks where the group is focused.
    """
    if not waves.is_transient:
        power = np.abs(waves.amplitude) ** 2
        return np.full(distance.size, 2 * power.sum() - power @ power / power.sum())

    def after(phase: FloatArray | float) -> float:
        envelope = fft.fft(waves.amplitude * np.exp(1j * phase), fast_length(2 * waves.omega.size))
        power = np.abs(envelope) ** 2
        return float(power @ power / power.sum())

    if waves.omega.size > MAX_TRACKED_FREQUENCIES:
        return np.full(distance.size, after(0.0))
    nodes = np.linspace(waves.omega[0], waves.omega[-1], MAX_BANDS)
    phases = _integral(wavenumber(nodes, depth[:, None], gravity=gravity), distance)
    return np.array([after(np.interp(waves.omega, nodes, phase)) for phase in phases])


def _beating_harmonic(bound: FloatArray, mismatch: FloatArray, distance: FloatArray) -> FloatArray:
    """The greatest |B| so far, where dB/dx = i Δk (B − bound) and B = 0 at the source. Δk is k(2ω) − 2k(ω)."""
    harmonic = 0j
    greatest = np.zeros(distance.size)
    turns = np.diff(_integral(mismatch[:, None], distance)[:, 0])
    for point, turn in enumerate(turns, 1):
        local = (bound[point - 1] + bound[point]) / 2
        free = harmonic - local
        harmonic = local + free * np.exp(1j * turn)
        # A step of half a beat or more may pass over the beat's maximum.
        greatest[point] = local + abs(free) if turn >= np.pi else abs(harmonic)
    return np.maximum.accumulate(greatest)


def _integral(rate: FloatArray, distance: FloatArray) -> FloatArray:
    """The running trapezoidal integral of values shaped (point, band)."""
    steps = (rate[1:] + rate[:-1]) / 2 * np.diff(distance)[:, None]
    return np.vstack([np.zeros(rate.shape[1]), np.cumsum(steps, axis=0)])
