"""The loop of a lab: export a signal, measure its waves, write the transfer function, and run again."""

from pathlib import Path

import numpy as np
import pytest
import yaml

import sim
from tests.signals import csv_file, noise, wavenumbers

pytestmark = pytest.mark.usefixtures("in_a_folder")

TANK = {
    "kind": "tank",
    "water": {"depth": 0.6},
    "tank": {"length": 6},
    "grid": "none",
    "gauges": [{"name": "a", "x": 3}],
}
SEA = {"significant_height": 0.03, "peak_period": 1.6, "seed": 1, "repeat": 60}


def servo(frequency):
    """The error of the machine: a gain of 0.85, a first-order lag at 1.2 Hz, and a delay of 0.05 s."""
    return 0.85 * np.exp(-2j * np.pi * frequency * 0.05) / (1 + 1j * frequency / 1.2)


def run(waves, transfer):
    keys = {"waves": waves, "wavemaker": {"stop": 60, "transfer": transfer}, "time": {"duration": 75, "step": 0.05}}
    return sim.simulate(TANK | keys)


def measure(result):
    """The record at 3 m that the exported signal makes on that machine, by Biésel's transfer function."""
    time, signal = np.loadtxt(sim.export(result, "paddle", "signal.csv")[0], delimiter=",", skiprows=1).T
    frequency = np.fft.rfftfreq(2048, 0.05)[1:300]
    k = wavenumbers(frequency, 0.6)
    height_to_stroke = 2 * (np.cosh(1.2 * k) - 1) / (np.sinh(1.2 * k) + 1.2 * k)
    waves = np.fft.rfft(signal, 2048)[1:300] * servo(frequency) * 1j * height_to_stroke * np.exp(-3j * k)
    return csv_file(time, {"a [m]": np.fft.irfft(np.r_[0, waves], 2048)[: time.size] + noise(time, 5e-5)})


def table():
    return yaml.safe_load(Path("transfer.yaml").read_text())["wavemaker"]["transfer"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("waves", "in_use"),
    [
        (SEA, []),
        (SEA, [{"frequency": 0.1, "gain": 1.3}, {"frequency": 1, "gain": 1.1, "lag": 20}]),
        ({"period": 1.6, "height": 0.03}, []),
    ],
)
def test_the_next_run_meets_its_target(waves, in_use):
    first = run(waves, in_use)
    before = sim.compare(first, measure(first), transfer="transfer.yaml")
    assert before.gauges[0].nrmse > 0.5
    rows = table()
    assert (rows[0] == {"frequency": "0.1 Hz", "gain": 1.3, "lag": 0}) == bool(in_use)
    for row in rows[bool(in_use) :]:
        error = servo(float(row["frequency"].split()[0]))
        assert row["gain"] == pytest.approx(abs(error), rel=0.02)
        assert row["lag"] == pytest.approx(-np.angle(error, deg=True), abs=1.5)

    second = run(waves, rows)
    after = sim.compare(second, measure(second), transfer="transfer.yaml")
    assert (after.gauges[0].hm0, after.gauges[0].nrmse < 0.03) == (
        pytest.approx(after.gauges[0].target_hm0, 0.005),
        True,
    )
    assert [band.height_ratio for band in after.spectrum] == pytest.approx([1] * len(after.spectrum), abs=0.02)


@pytest.mark.slow
def test_what_cannot_give_a_transfer_function_is_refused_or_named(wavefield):
    result = run(SEA, [])
    reversed_record = csv_file(result.time, {"a [m]": 0.8 * result.gauge("a")[::-1]})
    assert "corrects only the heights" in sim.compare(result, reversed_record, transfer="transfer.yaml").warnings[-1]
    assert {row["lag"] for row in table()} == {0}
    with pytest.raises(sim.InputError, match="Check the file's unit"):
        sim.compare(result, reversed_record, unit="mm", transfer="transfer.yaml")
    Path("flume.yaml").write_text("kind: tank")
    with pytest.raises(sim.InputError, match="not an earlier transfer function"):
        sim.compare(result, reversed_record, transfer="flume.yaml")
