"""The sum Σ c exp(−iωt) at many times, by whichever of several equivalent methods is cheapest."""

import math

import numpy as np
from numpy import fft

from sim.arrays import ComplexArray, FloatArray
from sim.engine.summation.nufft import decimation_factor, sum_on_coarse_clock
from sim.engine.summation.phases import phase_factors

# Below either size, one matrix product beats setting up a transform.
FEW_COMPONENTS = 64
FEW_STEPS = 16
# The relative tolerance of FINUFFT, well below the 1e-7 to which every method must match the direct sum.
TRANSFORM_ERROR = 1e-9
# An FFT longer than this many times its inputs and outputs together is slower than a non-uniform one.
MAX_WASTE = 8
# An FFT whose length has a prime factor above this is also slower, by up to eight times.
LARGEST_FACTOR = 200
# An FFT up to this length is fast whatever its prime factors.
SHORT_FFT = 4096
# The number of phases that a direct sum holds in memory at once.
PHASES_AT_ONCE = 2**20


def superpose(
    coefficients: ComplexArray, omega: FloatArray, step: float, count: int, out: FloatArray | None = None
) -> FloatArray:
    """Re Σ c exp(−iωt) at t = 0, step, 2 step, …, shaped (time, point). c is shaped (point, component)."""
    out = np.empty((count, len(coefficients))) if out is None else out
    if _is_small(omega, count):
        phase = np.outer(step * np.arange(count), omega)
        waves = np.hstack([np.cos(phase), np.sin(phase)])
        np.matmul(waves, np.vstack([coefficients.real.T, coefficients.imag.T]), out=out)
    elif size := _lattice_size(omega, step, count):
        empty_bins = round(omega[0] * step * size / (2 * np.pi))
        if empty_bins:
            coefficients = np.pad(coefficients, ((0, 0), (empty_bins, 0)))
        out[:] = _by_fft(coefficients, size)[:, :count].T
    elif size := _period_in_steps(omega, step, count):
        carrier = phase_factors(step * np.arange(count, dtype=float), -omega[:1]).T
        out[:] = (_from_first_bin(coefficients, size, count) * carrier).real.T
    elif (decimation := decimation_factor(omega, step, count)) > 1:
        sum_on_coarse_clock(coefficients, omega, step, decimation, out)
    else:
        out[:] = transformed(coefficients, omega, step, count).real.T
    return out


def superpose_at(coefficients: ComplexArray, omega: FloatArray, time: FloatArray) -> FloatArray:
    """Re Σ c exp(−iωt) at arbitrary increasing times, shaped (time, point)."""
    step = (time[-1] - time[0]) / max(time.size - 1, 1)
    if np.abs(time - time[0] - step * np.arange(time.size)).max() <= 1e-12 * (time[-1] - time[0]) and step > 0:
        return superpose(coefficients * np.exp(-1j * omega * time[0]), omega, step, time.size)
    # The grid of the transform grows as the range of ω times the range of t, and may cost more than the direct sum.
    if _is_small(omega, time.size) or np.ptp(omega) * np.ptp(time) > min(omega.size * time.size, 10 * PHASES_AT_ONCE):
        parts = np.array_split(time, math.ceil(time.size * omega.size / PHASES_AT_ONCE))
        return np.concatenate([(np.exp(-1j * np.outer(part, omega)) @ coefficients.T).real for part in parts])
    import finufft

    strengths = np.ascontiguousarray(coefficients, dtype=complex)
    sums = finufft.nufft1d3(np.ascontiguousarray(omega), strengths, time, eps=TRANSFORM_ERROR, isign=-1, nthreads=1)
    return np.asarray(sums).reshape(len(coefficients), time.size).real.T


def superpose_envelope(
    coefficients: ComplexArray, omega: FloatArray, step: float, count: int, out: FloatArray | None = None
) -> FloatArray:
    """The envelope |Σ c exp(−iωt)|, with the same arguments and shape as `superpose`."""
    if _is_small(omega, count):
        return np.abs(np.exp(-1j * np.outer(step * np.arange(count), omega)) @ coefficients.T, out=out)
    if size := _period_in_steps(omega, step, count):
        return np.abs(_from_first_bin(coefficients, size, count).T, out=out)
    return np.abs(transformed(coefficients, omega, step, count).T, out=out)


def _is_small(omega: FloatArray, count: int) -> bool:
    return omega.size <= FEW_COMPONENTS or count <= FEW_STEPS


def _suits_fft(size: int, count: int, components: int) -> bool:
    if not count <= size <= MAX_WASTE * (count + components):
        return False
    # A length divides a high power of n! exactly when it has no prime factor above n.
    return size <= SHORT_FFT or pow(math.factorial(LARGEST_FACTOR), size.bit_length(), size) == 0


def _lattice_size(omega: FloatArray, step: float, count: int) -> int:
    """The length of an FFT whose bins include exactly these frequencies; 0 if there is none or it would be slow."""
    spacing = float(omega[-1] - omega[0]) / (omega.size - 1)
    # The bins below the first frequency are filled with zeros, and must not outnumber the others.
    if not 0 <= 2 * omega[0] < omega[-1]:
        return 0
    size = round(2 * np.pi / (spacing * step))
    if not _suits_fft(size, count, omega.size):
        return 0
    bins = (round(omega[0] / spacing) + np.arange(omega.size)) * (2 * np.pi / (size * step))
    return size if np.allclose(omega, bins, rtol=1e-13, atol=0) else 0


def _period_in_steps(omega: FloatArray, step: float, count: int) -> int:
    """As `_lattice_size`, for evenly spaced frequencies that may start at any value."""
    spacing = float(omega[-1] - omega[0]) / (omega.size - 1)
    size = round(2 * np.pi / (spacing * step)) if spacing > 0 else 0
    if not _suits_fft(size, count, omega.size):
        return 0
    bins = omega[0] + np.arange(omega.size) * (2 * np.pi / (size * step))
    return size if np.abs(omega - bins).max() * count * step < TRANSFORM_ERROR * 10 else 0


def _folded(coefficients: ComplexArray, size: int) -> ComplexArray:
    """Adds together the bins that are ``size`` apart, which are aliases on a clock with that period."""
    whole = coefficients.shape[1] // size * size
    folded = coefficients[:, :whole].reshape(len(coefficients), -1, size).sum(axis=1)
    folded[:, : coefficients.shape[1] - whole] += coefficients[:, whole:]
    return np.asarray(folded)


def _from_first_bin(coefficients: ComplexArray, size: int, count: int) -> ComplexArray:
    """Σ c exp(−i(ω − ω₀)t) for evenly spaced frequencies that start at ω₀, shaped (point, time)."""
    return np.asarray(fft.fft(_folded(coefficients, size))[:, :count])


def _by_fft(coefficients: ComplexArray, size: int) -> FloatArray:
    """Re Σ cₙ exp(−2πi nj / size) for j = 0 … size − 1, shaped (point, time)."""
    half = size // 2 + 1
    if coefficients.shape[1] < half:
        spectrum = coefficients.conj()
        spectrum[:, 0] *= 2
    else:
        # Frequencies above the clock's Nyquist limit fold onto lower bins, which keeps every sample exact.
        folded = _folded(coefficients, size)
        spectrum = folded[:, :half].conj() + folded[:, -np.arange(half)]
    # With norm="forward", NumPy would work in double precision on single.
    spectrum *= size / 2
    return np.asarray(fft.irfft(spectrum, size))


def transformed(coefficients: ComplexArray, omega: FloatArray, step: float, count: int) -> ComplexArray:
    """The complex sum Σ c exp(−iωt) by a non-uniform FFT, shaped (point, time)."""
    import finufft

    phase_step = omega * step
    # The transform counts its outputs from the middle.
    strengths = np.ascontiguousarray(coefficients * np.exp(-1j * phase_step * (count // 2)))
    sums = finufft.nufft1d1(np.mod(phase_step, 2 * np.pi), strengths, count, eps=TRANSFORM_ERROR, isign=-1, nthreads=1)
    return np.asarray(sums).reshape(len(coefficients), count)
