"""A length has the same unit in a command's text and in its plot, and a quantity has one unit throughout a table."""

import math
import re

import numpy as np
import pytest
from matplotlib.figure import Figure

import sim
from tests.textbook import wavenumber

LENGTH = r"[\d.] (µm|mm|m|km|in|ft)(?![\w/])"
TANK = {
    "kind": "tank",
    "water": {"depth": 1},
    "tank": {"length": 8},
    "waves": {"period": 1.5, "height": 0.02},
    "time": {"duration": 15},
    "grid": "none",
    "gauges": [{"name": "a", "x": 4}],
}


@pytest.fixture
def drawn(monkeypatch):
    """The axes of the figures that are saved."""
    axes = []
    savefig = Figure.savefig

    def save(figure, *arguments, **options):
        savefig(figure, *arguments, **options)
        axes.extend(figure.axes)

    monkeypatch.setattr(Figure, "savefig", save)
    return axes


def write_gauges(time, **records):
    header = ",".join(["time [s]", *(f"{name} [m]" for name in records)])
    np.savetxt("lab.csv", np.column_stack([time, *records.values()]), delimiter=",", header=header, comments="")


@pytest.mark.parametrize(("system", "unit", "height"), [("si", "mm", 50.8), ("us", "in", 2)])
def test_envelope(wavefield, drawn, system, unit, height):
    settings = ("waves.height=2 in", "wavemaker.max_stroke=0.4 m", f"output.units={system}")
    _, text, _ = wavefield("envelope", "tank-front", *(f"--set={each}" for each in settings), "--out", "e.png")
    assert set(re.findall(LENGTH, text)) == {unit}
    assert f" {height} {unit} " in text
    assert (drawn[0].get_ylabel(), drawn[0].lines[-1].get_ydata()[0]) == (f"height ({unit})", pytest.approx(height))


def test_envelope_at_full_scale(wavefield, drawn):
    waves = "waves={scale: 25, period: 8 s, height: 1 m}"
    _, text, _ = wavefield("envelope", "tank-irregular", "--set", waves, "--out", "e.png")
    assert re.search(r" 40 mm .* 1 m at 8 s", text)
    full_scale = drawn[0].child_axes[1]
    assert full_scale.get_ylabel() == "height at full scale (m)"
    assert full_scale.get_ylim()[1] == pytest.approx(drawn[0].get_ylim()[1] / 1000 * 25)


@pytest.mark.slow
@pytest.mark.parametrize(("amplitude", "unit", "size"), [(0.01, "mm", 1e-3), (0.05, "m", 1)])
def test_inspect(wavefield, drawn, amplitude, unit, size):
    time = np.arange(0, 40, 0.02)
    write_gauges(time, a=amplitude * np.sin(np.pi * time), b=0.001 * np.sin(np.pi * time))
    _, text, _ = wavefield("inspect", "lab.csv", "--start", 0, "--out", "i.png")
    assert f"Hm0, {unit} " in text
    assert f" {math.sqrt(8) * amplitude / size:.4g} " in text
    assert [axes.get_ylabel() for axes in drawn[::2]] == [f"η ({unit})"] * 2


@pytest.mark.slow
@pytest.mark.parametrize(("height", "unit", "size"), [(0.04, "mm", 1e-3), (0.12, "m", 1)])
def test_reflect(wavefield, drawn, height, unit, size):
    time = np.arange(0, 40, 0.02)
    k = wavenumber(2, 1)
    x = {"a": 0.05, "b": 0.6, "c": 1.3}
    waves = {name: np.cos(k * at - np.pi * time) + 0.25 * np.cos(k * at + np.pi * time) for name, at in x.items()}
    write_gauges(time, **{name: height / 2 * wave for name, wave in waves.items()})
    gauges = (f"--gauge={name}={at}" for name, at in x.items())
    _, text, _ = wavefield("reflect", "lab.csv", "--depth", 1, *gauges, "--out", "r.png")
    heights = re.findall(r"H \(rms\) = (\S+) (\w+), Hm0 = \S+ (\w+)", text)
    assert [float(row[0]) * size for row in heights] == pytest.approx([height, height / 4], rel=0.01)
    assert {each for row in heights for each in row[1:]} == {unit}
    assert "a at 0.05 m, b at 0.6 m" in text
    assert drawn[0].get_ylabel() == f"variance density ({unit}²/Hz)"


def test_calc(wavefield):
    _, text, _ = wavefield("calc", "--wavelength", "0.05,2", "--depth", 1, "--height", 0.001)
    assert re.search(r"Wavelength, L +0.05 m +2 m", text)
    assert all(len(set(re.findall(LENGTH, line))) <= 1 for line in text.splitlines())


def test_compare_rounds_its_window(wavefield):
    result = sim.run(TANK, "run", animation=False, figures=False)
    write_gauges(result.times_of("gauges")[:-1], a=result.gauge("a")[:-1])
    _, text, _ = wavefield("compare", "run", "lab.csv", "--shift", 1.6e-5)
    assert re.search(r" 0 to 14\.\d\d? ", text)


@pytest.mark.parametrize(
    ("duration", "clause"), [(15, r"moving at [\d.]+ m/s\."), (15.1, r"[\d.]+ mm from its rest position and moving at")]
)
def test_export_names_only_what_is_not_at_rest(in_a_folder, capsys, duration, clause):
    # The paddle moves as sin ωt, so it passes through its rest position after ten periods.
    sim.export(sim.simulate(TANK, {"time.duration": duration, "time.step": 0.05}), "paddle", "paddle.csv")
    assert re.search(f"it is still {clause}", capsys.readouterr().err)
