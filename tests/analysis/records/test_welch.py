import numpy as np
import pytest
from scipy.signal import welch

from sim.analysis.records.statistics import WAVES_PER_SEGMENT, smoothed_spectrum


@pytest.mark.parametrize(("samples", "length"), [(75, 75), (200_000, 640)])
def test_the_smoothed_spectrum_is_welchs(samples, length):
    eta = np.random.default_rng(0).normal(size=samples) + np.linspace(0, 50, samples)
    ours = smoothed_spectrum(eta, 0.1, period=0.1 * length / WAVES_PER_SEGMENT)
    frequency, density = welch(eta, 10, nperseg=length, nfft=4 * length, detrend="linear")
    np.testing.assert_allclose([ours.frequency, ours.density], [frequency, density], rtol=1e-8)
