"""Nine tank tests against the fully nonlinear code HOS-NWT: the errors, and the warnings that must go with them."""

import numpy as np
import pytest

import sim

# The NRMSE at the farthest gauge for orders 1, 2 and 3, as the data's own notes give it. For sea4 it is at 5 m.
ERRORS = {
    "inter-ka12": (0.26, 0.24, 0.05),
    "bichromatic": (0.88, 0.88, 0.09),
    "sea2": (0.58, 0.58, 0.07),
    "sea3": (0.74, 0.74, 0.16),
    "sea4": (0.44, 0.44, 0.22),
    "deep-ka20": (1.39, 1.40, 0.57),
    "long": (1.84, 1.84, 0.48),
    "ursell24": (0.52, 0.45, 0.35),
    "ursell40": (0.99, 1.17, 0.81),
}


@pytest.mark.slow
@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("case", ERRORS)
def test_a_wrong_record_is_warned_of_and_a_right_run_is_not(measured_data, case, order):
    folder = measured_data / "tank" / "hos_nwt" / case
    result = sim.simulate(folder / "scenario.yaml", {"order": order, "particles.positions": []})
    reference = np.loadtxt(folder / "gauges.csv", delimiter=",", skiprows=1)[: result.time.size, 1:] / 1000
    simulated = result["gauges/eta"][: len(reference)]
    nrmse = np.linalg.norm(simulated - reference, axis=0) / np.linalg.norm(reference, axis=0)
    height_ratio = simulated.std(axis=0) / reference.std(axis=0)
    valid = result.facts["valid_distance"]
    print(f"{case}, order {order}: NRMSE {nrmse.round(2)}, height ratio {height_ratio.round(2)}, valid to {valid} m")
    assert nrmse[0 if case == "sea4" else -1] <= ERRORS[case][order - 1] + 0.01

    warning = " ".join(each for each in result.warnings if "match real water" in each)
    for name, x, error in zip(result["gauges/name"], result["gauges/x"], nrmse, strict=True):
        assert error <= 0.3 or (name in warning and x > valid)
    assert nrmse.max() >= 0.1 or not warning
    if "Hm0 still holds" in warning or "Hm0 and the peak period still hold" in warning:
        assert height_ratio == pytest.approx(1, abs=0.11)
    is_shallow = case.startswith("ursell")
    assert any("worse harmonics" in each for each in result.warnings) == (order == 3 and is_shallow)
