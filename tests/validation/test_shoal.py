"""Berkhoff, Booy and Radder's elliptic shoal, against its 208 measured amplitudes."""

import numpy as np
import pytest

import sim
from tests.basins import berkhoff


@pytest.mark.slow
@pytest.mark.parametrize(("order", "least_correlation"), [(1, 0.85), (3, 0.96)])
def test_berkhoffs_shoal(measured_data, tmp_path, order, least_correlation):
    model = sim.model(berkhoff(tmp_path), {"order": order})
    folder = measured_data / "basin" / "berkhoff"
    predicted, measured = [], []
    for number, x in enumerate((1, 3, 5, 7, 9), 1):
        y, amplitude = np.loadtxt(folder / f"section{number}.dat").T
        predicted.append(model.evaluate("height", x=x, y=y))
        measured.append(amplitude)
    minus_x, *amplitudes = np.loadtxt(folder / "section678.dat").T
    predicted += list(model.evaluate("height", x=-minus_x, y=[-2, 0, 2]))
    predicted, measured = 1000 * np.concatenate(predicted) / 2, np.concatenate(measured + amplitudes)
    correlation = np.corrcoef(predicted, measured)[0, 1]
    error = np.sqrt(np.mean((predicted - measured) ** 2)) / measured.mean()
    print(
        f"order {order}: correlation {correlation:.3f}, rms error / mean {error:.2f}, peak {predicted.max() / 23.2:.2f}"
    )
    assert measured.size == 208
    assert correlation >= least_correlation
