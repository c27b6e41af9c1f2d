"""The energy balance and the dispersion relation, in patches of open water. They hold among any structures.

At each frequency, a = η √(u₀) obeys ∇²a + b = 0, where b = k²a and u₀ = (1 + σk²/ρg) c cg / g. A sloping bed, or
amplitude dispersion, only adds a real multiple of a. Multiplied by a* and integrated over a patch, the imaginary
part says that the net flux into the patch is the growth of the energy in it. The real part measures k.
"""

import math

import numpy as np
from numpy import fft
from scipy.ndimage import minimum_filter

from sim.analysis.fields.plan import PatchIntegrals, harmonic_amplitudes, largest_squares, patch_integrals
from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.checks.basin.context import NO_GRID, Context
from sim.results.findings import Check

ENERGY_TOLERANCE = 0.02  # as in a tank
WAVENUMBER_TOLERANCE = 0.005  # the accuracy required of a basin
MIN_POINTS_PER_WAVE = 7  # of the main wave. The differences then err by under 0.1%.
THINNED_POINTS_PER_WAVE = 12  # A finer grid is thinned, but not below this,
MIN_THINNED_POINTS = 48  # nor below this many points along an axis.
HALF_WIDTHS = (10, 24)  # the least and the greatest of a patch, in points
MAX_PATCHES = 6
MIN_PATCH_LENGTH = 1.0  # in wavelengths
# A record that is not periodic is filtered by a Gaussian in time with this standard deviation, in main periods.
FILTER_WIDTH = 0.9
FILTER_REACH = 3.5  # in main periods, beyond which the filter is under 0.06%
MAX_PERIODS = 14  # of the record that is read
# The imbalance in a patch with under this fraction of the greatest flux of any patch is compared with that fraction.
MIN_RELATIVE_FLUX = 0.05

Patch = tuple[slice, slice]


def patch_checks(context: Context) -> list[Check]:
    reason = _skip_reason(context)
    return [_energy_balance(context, reason), _dispersion(context, reason)]


def _energy_balance(context: Context, reason: str) -> Check:
    patches = [] if reason else _patches(context, context.open_water)
    if not patches:
        reason = reason or _no_patch_reason(context, context.open_water, "open water")
        return Check.skipped("energy_balance", 0.0, "", ENERGY_TOLERANCE, reason)
    integrals = [_integrals(context, patch) for patch in patches]
    imbalance = np.array([np.abs((each.curvature - each.product).imag).max() for each in integrals])
    flux = np.array([each.through_flux.max() for each in integrals])
    misfit = np.max(imbalance / np.maximum(flux, MIN_RELATIVE_FLUX * flux.max())) if flux.max() > 0 else math.nan
    note = "the net flux into closed contours less the growth of the energy within, over the flux through them"
    return Check.misfit("energy_balance", float(misfit), ENERGY_TOLERANCE, note=note)


def _dispersion(context: Context, reason: str) -> Check:
    if context.scenario.order > 1:
        reason = "at order 3 the wavenumber depends on the amplitude"
    patches = [] if reason else _patches(context, _commonest_depth(context))
    if not patches:
        reason = reason or _no_patch_reason(context, _commonest_depth(context), "level open water")
        return Check.skipped("dispersion", 0.0, "", WAVENUMBER_TOLERANCE, reason)
    integrals = [_integrals(context, patch) for patch in patches]
    measured = sum(each.curvature.real.sum() for each in integrals)
    predicted = sum(each.product.real.sum() for each in integrals)
    misfit = abs(math.sqrt(measured / predicted) - 1) if measured > 0 and predicted > 0 else math.nan
    note = "k from the curvature of η over a level bed, against the dispersion relation"
    return Check.misfit("dispersion", misfit, WAVENUMBER_TOLERANCE, note=note)


def _is_periodic(context: Context) -> bool:
    return context.scenario.time.steady and context.frequencies.size == 1


def _skip_reason(context: Context) -> str:
    if not context.has_grid:
        return NO_GRID
    if context.step_skip_reason:
        return context.step_skip_reason
    time = context.time[_rows(context)]
    periods = 0.5 if _is_periodic(context) else 2 * FILTER_REACH + 0.5
    return "" if time.size and np.ptp(time) >= periods * context.period else "the run is too short"


def _rows(context: Context) -> slice:
    """The last times at which the source still makes waves, or those about a focus."""
    end = context.time[-1]
    if stop := getattr(context.model.drive, "focus_time", context.scenario.wavemaker.stop):
        end = min(end, stop + MAX_PERIODS / 2 * context.period)
    periods = 2 if _is_periodic(context) else MAX_PERIODS
    return slice(
        *np.searchsorted(context.time, [max(end - periods * context.period, min(context.time[0], 0)), end + 1e-9])
    )


def _commonest_depth(context: Context) -> BoolArray:
    depths, counts = np.unique(context.depth[context.open_water], return_counts=True)
    return context.depth == depths[np.argmax(counts)] if depths.size else context.open_water


def _no_patch_reason(context: Context, allowed: BoolArray, water: str) -> str:
    spacing = max(context.spacing)
    if not math.isfinite(spacing):
        return "the grid is a single line"
    if allowed.any() and not (allowed & context.is_resolved(context.omega, MIN_POINTS_PER_WAVE, spacing)).any():
        return f"the grid has fewer than {MIN_POINTS_PER_WAVE} points to a wave"
    return (
        f"the {water} has no room for a square one wavelength wide, with at least {2 * HALF_WIDTHS[0] + 1} points of "
        f"the grid to a side and {MIN_POINTS_PER_WAVE} to a wave"
    )


def _patches(context: Context, allowed: BoolArray) -> list[Patch]:
    if not (allowed.any() and math.isfinite(max(context.spacing))):
        return []
    typical = context.target.wavenumber(context.omega, np.quantile(context.depth[allowed], 0.1, method="lower"))
    wavelength = 2 * math.pi / float(typical)
    strides = [
        max(1, min(int(wavelength / THINNED_POINTS_PER_WAVE / step), size // MIN_THINNED_POINTS))
        for step, size in zip(context.spacing, allowed.shape, strict=True)
    ]
    # In a small basin, these are the densest points at which the largest patch still spans a wavelength.
    densest = [math.ceil(MIN_PATCH_LENGTH * wavelength / (2 * HALF_WIDTHS[1] + 1) / step) for step in context.spacing]
    return _squares(context, allowed, strides, wavelength) or _squares(context, allowed, densest, wavelength)


def _squares(context: Context, allowed: BoolArray, strides: list[int], wavelength: float) -> list[Patch]:
    steps = np.multiply(strides, context.spacing)
    # Water that a structure encloses has no waves at all.
    allowed = allowed & context.is_resolved(context.omega, MIN_POINTS_PER_WAVE, steps.max())
    allowed &= context.result["basin/height"] != 0
    thinned = minimum_filter(allowed, strides, mode="nearest")[:: strides[0], :: strides[1]]
    return [
        (_unthinned(rows, strides[0]), _unthinned(columns, strides[1]))
        for rows, columns in largest_squares(thinned, HALF_WIDTHS, MAX_PATCHES)
        if (rows.stop - rows.start) * steps.max() >= MIN_PATCH_LENGTH * wavelength
    ]


def _unthinned(points: slice, stride: int) -> slice:
    return slice(points.start * stride, (points.stop - 1) * stride + 1, stride)


def _integrals(context: Context, patch: Patch) -> PatchIntegrals:
    rows = _rows(context)
    stride = max(1, int(context.model.sea.shortest_period / 8 / context.model.layout.clock.step))
    rows = slice(rows.start, rows.stop, stride)
    eta = np.asarray(context.result.dataset("eta")[rows, *patch], dtype=float)
    a, b = _fields(context, context.time[rows], np.where(np.isfinite(eta), eta, np.nan), context.depth[patch])
    return patch_integrals(a, b, (context.spacing[0] * patch[0].step, context.spacing[1] * patch[1].step))


def _fields(
    context: Context, time: FloatArray, eta: FloatArray, depth: FloatArray
) -> tuple[ComplexArray, ComplexArray]:
    """a and b near the main frequency, shaped (time, y, x)."""
    if _is_periodic(context):
        omega = context.frequencies
        spectrum = harmonic_amplitudes(time, eta, omega)
        synthesis = np.ones((1, 1), dtype=complex)
    else:
        omega = 2 * np.pi * fft.rfftfreq(time.size, time[1] - time[0])
        gain = np.exp(-(((omega - context.omega) * FILTER_WIDTH * context.period) ** 2) / 2)
        kept = (gain > 1e-5) & (omega > 0)
        omega = omega[kept]
        spectrum = fft.rfft(eta, axis=0)[kept].conj()
        reach = FILTER_REACH * context.period
        times = np.arange(reach, max(float(np.ptp(time)) - reach, 1.001 * reach), context.period)
        synthesis = gain[kept] * np.exp(-1j * np.outer(times, omega))
    depths, places = np.unique(depth, return_inverse=True)
    k = context.target.wavenumber(omega[:, None], depths)
    scale = np.sqrt(context.target.flux_factor(omega[:, None], depths) * omega[:, None] / k)
    places = places.reshape(depth.shape)
    a = spectrum * scale[:, places]
    return np.tensordot(synthesis, a, 1), np.tensordot(synthesis, a * k[:, places] ** 2, 1)
