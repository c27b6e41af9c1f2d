"""The wavelengths that a lab's gauges measure, against those of linear theory in the stated depth."""

import math

import numpy as np

from sim import theory
from sim.analysis.reflection.gauge_spectra import GaugeSpectra
from sim.analysis.reflection.separation import Dispersion, separate, unexplained_by
from sim.theory.weakly_nonlinear import stokes_lengthening
from sim.workflows.reflect.array import GaugeArray

# Above this share of the variance, two linear waves do not describe the record.
POOR_FIT = 0.02
# Gauges whose gains are 2% off shift the measured wavelength by about the first of these, and leave the second share of
# the variance unexplained.
GAUGE_ERROR = 0.03
GAUGE_MISFIT = 4e-4
# Another depth must leave this many times less unexplained.
BETTER = 4
# From the shallowest to the deepest that is tried, as ω²h/g.
DEPTHS = np.geomspace(0.005, 5, 500)
MAX_FREQUENCIES = 200
# A doubt about the coefficient that is smaller than this is not told.
NOTICEABLE = 0.01


def fitted_dispersion(
    strong: GaugeSpectra, array: GaugeArray, depth: float, *, regular: bool
) -> tuple[Dispersion, list[str]]:
    """The wavenumbers to separate with, and any doubts about them.

    Steep waves are longer than linear ones, and the difference would pass for reflection. Three gauges show how much
    longer, which is believed as far as Stokes's theory allows.
    """
    main = strong.where(strong.total >= np.sort(strong.total)[-MAX_FREQUENCIES:][0])
    k = float(theory.wavenumber(strong.peak, depth))
    linear = separate(strong, array.x, array.wavenumber)
    # In a sea each wave is also hurried by the others, twice as much as by itself.
    most = stokes_lengthening(k, math.sqrt((2 if regular else 4) * np.nansum(linear.incident)), depth)

    def lengthened(share: float) -> Dispersion:
        return lambda omega: (1 - share) * array.wavenumber(omega)

    if np.unique(array.x).size < 3:
        steep = separate(strong, array.x, lengthened(most)).coefficient
        doubt = (
            f"Waves this steep are up to {most:.1%} longer than linear ones, which would make the coefficient "
            f"{steep:.3f}. Two gauges cannot tell: add a third."
        )
        return array.wavenumber, [doubt] if abs(steep - linear.coefficient) > NOTICEABLE else []
    shares = np.linspace(0, most, 41)
    misfits = unexplained_by(main, array.x, np.outer(1 - shares, array.wavenumber(main.own_omega)))
    best = lengthened(float(shares[np.argmin(misfits)]))
    misfit = misfits.min()
    doubts = []
    if misfit > POOR_FIT:
        doubts += [
            f"Two linear waves leave {misfit:.0%} of the variance unexplained. Check the positions, depth and gains."
        ]
    other, least = _measured_depth(main, array, k)
    measured = float(theory.wavenumber(strong.peak, other))
    if misfit > BETTER * least and not 1 - most - GAUGE_ERROR < measured / k < 1 + GAUGE_ERROR:
        water = "deep water" if measured * other > math.pi else f"a depth of {other:.2g} m"
        doubts += [
            f"The gauges measure a wavelength of about {math.tau / measured:.3g} m, as in {water}, but the depth of "
            f"{depth:g} m gives {math.tau / k:.3g} m. Check the depth, the positions and the gauges' gains."
        ]
    return best, doubts


def _measured_depth(main: GaugeSpectra, array: GaugeArray, k: float) -> tuple[float, float]:
    """The depth that fits, and what it leaves unexplained. Of several, that whose wavenumber is nearest to ``k``."""
    depths = DEPTHS * theory.GRAVITY / main.peak**2
    misfit = unexplained_by(main, array.x, theory.wavenumber(main.own_omega, depths[:, None]))
    dips = (misfit <= np.r_[np.inf, misfit[:-1]]) & (misfit <= np.r_[misfit[1:], np.inf])
    fits = dips & (misfit <= max(2 * misfit.min(), GAUGE_MISFIT))
    nearest = np.argmin(np.where(fits, np.abs(np.log(theory.wavenumber(main.peak, depths) / k)), np.inf))
    return float(depths[nearest]), float(misfit[nearest])
