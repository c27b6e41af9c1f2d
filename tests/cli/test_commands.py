import json
import subprocess
import sys

import h5py
import numpy as np
import pytest

import sim


@pytest.mark.slow
def test_copy_an_example_run_it_and_animate_it(wavefield, tmp_path):
    assert "swell-300km" in wavefield("examples")[1]
    assert wavefield("examples", "tank-front")[0] == 0
    assert wavefield("examples", "tank-front")[0] == 2
    status, out, _ = wavefield("run", "tank-front.yaml", "--no-animation", "--set", "time.duration=6")
    folder = tmp_path / "outputs" / "tank-front"
    assert (status, "front_speed" in out) == (0, True)
    assert {path.name for path in folder.iterdir()} - {".lock", ".wavefield"} == {
        "result.h5",
        "summary.png",
        "report.html",
    }
    assert wavefield("animate", folder / "result.h5")[0] == 0
    assert (folder / "animation.mp4").read_bytes()[4:8] == b"ftyp"


@pytest.mark.usefixtures("no_summary")
def test_json_is_alone_on_standard_output(wavefield):
    status, out, err = wavefield("run", "swell-300km", "--no-animation", "--json", "--set", "time.record_step=2")
    report = json.loads(out)
    assert status == 0
    assert report["warnings"][0] in err
    assert set(report["checks"][0]) >= {"name", "measured", "predicted", "unit", "tolerance", "status"}
    assert [row["measured"] / 3600 for row in report["arrivals"]] == pytest.approx([7.62485, 10.6748], rel=1e-3)
    assert "7.625 h" in wavefield("check", report["result"])[1]


def test_check_fails_on_a_stretched_field(wavefield, result_of):
    result = result_of("tank-front")
    assert wavefield("check", result.path)[0] == 0
    slow = np.column_stack([np.interp(result.time / 1.1, result.time, column) for column in result.eta.T])
    with h5py.File(result.path, "r+") as file:
        file["eta"][...] = slow
    assert wavefield("check", result.path)[0] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "tank-frnot"], "Did you mean tank-front?"),
        (["run", "tank-front", "--set", "waves.period"], "has no value"),
        (["run", "tank-front", "--set", "water.depth=deep"], "finite depth"),
        (["run", "tank-front", "--out", f"{__file__}/inside"], "Cannot write"),
        (["check", __file__], "not a whole HDF5 file"),
    ],
)
def test_bad_input_exits_with_2(wavefield, arguments, message):
    status, out, err = wavefield(*arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_a_name_cannot_lead_out_of_the_output_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = sim.run("group-deep", overrides={"name": "../../x"}, animation=False, figures=False)
    assert result.path.resolve().parent.parent == (tmp_path / "outputs").resolve()


def test_version_needs_no_heavy_import():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "sim", "--version"], capture_output=True, text=True
    )
    assert done.stdout == f"wavefield {sim.__version__}\n"
    assert not [name for name in ("scipy", "matplotlib", "h5py", "pydantic") if name in done.stderr]
