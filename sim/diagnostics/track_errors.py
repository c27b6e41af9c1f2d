"""The errors of the swell peak forecast from a cyclone track, for the 29 buoy records in docs/theory/validation.md."""

from typing import NamedTuple

HIGH_SWELL = 2.0  # m; empirical. A lower swell is often hidden by a buoy's other seas, and has larger errors.
HIGHEST_MEASURED = 10.4  # m; the highest peak in those records


class Errors(NamedTuple):
    """Ranges that contain 80% of the measured peaks. `python -m tests.validation.cyclone_pairs` computes them."""

    lowest: float
    """The lower limit of the height error, as a fraction of the forecast height or `HIGH_SWELL`, if that is larger."""
    highest: float
    """The upper limit, on the same scale."""
    hours: float
    """The error in the time of the peak, earlier or later."""


# The key is the storm's sea model, and whether the forecast swell reaches `HIGH_SWELL`.
FORECAST_ERRORS = {
    ("spectral", True): Errors(-0.25, 0.91, 13),
    ("spectral", False): Errors(-0.23, 0.91, 55),
    ("disc", True): Errors(-0.53, 0.05, 33),
    ("disc", False): Errors(-1.17, 2.01, 75),
}
