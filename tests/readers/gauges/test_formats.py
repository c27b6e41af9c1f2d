"""Every format of gauge file gives the same waves, under a name that says nothing of it."""

import contextlib
import json
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

import sim
from sim.diagnostics import warnings_of
from sim.readers.gauges import matlab, table
from sim.readers.tables import workbook
from tests import lab_files
from tests.lab_files import BINARY, ETA, NAMES, ONE_A_GAUGE, PLACED, TIME, UNPLACED, X, rows, written
from tests.test_properties import mutated

MUTATIONS = 12
POSITIONS = dict(zip(NAMES, X, strict=True))
RIGHT = pytest.approx((0.2, 0.05), rel=4e-3)
TANK = {"kind": "tank", "water": {"depth": 0.6}, "tank": {"length": 20}, "grid": "none"}


pytestmark = pytest.mark.usefixtures("in_a_folder")


def reflected(*arguments, **options):
    found = sim.reflect(*arguments, depth=0.6, **options)
    return found.coefficient, found.incident_height


@pytest.mark.slow
@pytest.mark.parametrize("kind", PLACED)
def test_the_depth_is_enough_where_the_header_has_positions(kind):
    assert reflected(written(PLACED[kind]())) == RIGHT


@pytest.mark.slow
@pytest.mark.parametrize("kind", UNPLACED)
def test_names_units_and_clocks(kind):
    assert reflected(written(UNPLACED[kind]()), POSITIONS) == RIGHT


@pytest.mark.slow
@pytest.mark.parametrize("kind", BINARY)
def test_binary_files(kind):
    BINARY[kind]("run.mat")
    assert reflected(Path("run.mat").rename("run.dat"), POSITIONS) == RIGHT


@pytest.mark.parametrize("name", ONE_A_GAUGE)
def test_one_file_a_gauge(wavefield, name):
    Path("run").mkdir()
    paths = [written(ONE_A_GAUGE[name](n), f"run/{name.format(n + 1)}") for n in range(3)]
    gauges = [f"--gauge={Path(path).stem.removeprefix('GaugesSWL_')}={x}" for path, x in zip(paths, X, strict=True)]
    found = json.loads(wavefield("reflect", *paths, "--depth", 0.6, *gauges, "--json")[1])
    assert (found["coefficient"], found["incident_height"]) == RIGHT
    assert [record.name for record in sim.read_records("run") if record.is_gauge] == [Path(path).stem for path in paths]


def test_hinsdales_header_has_the_depth_too():
    paths = [written(ONE_A_GAUGE["wg{}.txt"](n), f"wg{n}.txt") for n in range(3)]
    found = sim.reflect(paths)
    assert ((found.coefficient, found.incident_height), "header's, 0.6 m" in found.warnings[0]) == (RIGHT, True)


def test_dates_align_files_that_start_apart():
    lines = UNPLACED["iso stamps"]().splitlines()
    cells = [line.split() for line in lines[1:]]
    paths = [
        written("time,eta [m]\n" + "".join(f"{c[0]}T{c[1]},{c[2 + n]}\n" for c in cells[11 * n :]), f"wg{n + 1}.csv")
        for n in range(3)
    ]
    assert reflected(paths, POSITIONS) == RIGHT


def test_columns_that_share_a_name(wavefield):
    path = written("t,eta,eta,eta\n" + rows(TIME, ETA, between=","))
    assert reflected(path, dict(zip(("eta#1", 3, "4"), X, strict=True))) == RIGHT
    assert "give their numbers" in wavefield("reflect", path, "--depth=0.6", "--gauge=eta=6", "--gauge=eta=7")[2]
    records = sim.read_records(written(lab_files.openfoam()))
    assert [(r.name, r.x, r.is_gauge) for r in records[:3]] == [
        ("hB0", 6, False),
        ("hL0", 6, True),
        ("hB1", 6.3, False),
    ]


def test_compare_pairs_gauges_by_position():
    path = written(lab_files.waves2foam())
    gauges = [{"name": "far", "x": 6.75}, {"name": "near", "x": 6}, {"name": "other", "x": 9}]
    result = sim.simulate(TANK | {"waves": {"period": 1.5, "height": 0.05}, "gauges": gauges, "time": {"duration": 12}})
    assert [(g.name, g.column) for g in sim.compare(result, path).gauges] == [("far", "gauge_2"), ("near", "gauge_0")]
    assert "puts gauge_1 at 6.3 m" in sim.compare(result, path, {"near": "gauge_1"}).warnings[0]


def test_a_gain_and_an_offset_for_each_gauge(wavefield):
    path = written("t,wg1 (V),wg2 (V),wg3 (V)\n" + rows(TIME, ETA / [0.021, 0.025, -0.018] + [1, 2, 3], between=","))
    gains = {"wg1": 0.021, "wg2": "25 mm/V", "wg3": "-1.8cm"}
    records = sim.read_records(path, gain=gains, offset={"wg1": 1, "wg2": 2, 4: 3})
    assert [record.unit for record in records] == ["m", "mm", "cm"]
    assert np.column_stack([record.values for record in records]) == pytest.approx(ETA * [1, 1000, 100], abs=1e-4)
    flags = [f"--gauge={name}={x}" for name, x in POSITIONS.items()] + [f"--gain={k}={v}" for k, v in gains.items()]
    found = json.loads(wavefield("reflect", path, "--depth=0.6", "--json", *flags)[1])
    assert ((found["coefficient"], found["incident_height"]), found["warnings"]) == (RIGHT, [])
    assert "wg3 is in 'V'" in wavefield("reflect", path, "--depth=0.6", *flags[:-1])[2]
    assert "rests at" in wavefield("reflect", path, "--depth=0.6", *flags, "--offset=wg1=0.02")[2]
    for gain, message in (
        ("21 mm/mA", "but the column is in 'V'"),
        ("47 V/m", "length for each unit"),
        (0, "no waves"),
    ):
        with pytest.raises(sim.InputError, match=message):
            sim.read_record(path, column="wg1", gain=gain)


def test_a_record_in_volts_with_spikes_drives_a_tank(simulate):
    time = np.arange(600) / 25
    eta = 0.02 * np.sin(2 * np.pi * time / 1.5) * np.exp(-(((time - 12) / 3) ** 2))
    volts = 2 + eta / 0.021 + 9 * (np.arange(600) == 301)
    waves = {"file": written("t,wg (V)\n" + rows(time, volts, between=",")), "gain": "21 mm/V", "x": 2}
    assert "spike at 12.04 s, which counts" in " ".join(warnings_of(sim.model(TANK | {"waves": waves})))
    result = simulate(TANK | {"waves": waves | {"despike": True}, "gauges": [{"x": 2}], "time": {"duration": 23.96}})
    assert result["gauges/eta"][:, 0] == pytest.approx(eta, abs=1e-4)
    doubled = simulate(result.path, overrides={"waves.gain": "42 mm/V"})
    assert doubled["gauges/eta"][:, 0] == pytest.approx(2 * eta, abs=2e-4)


@pytest.mark.parametrize(("rate", "length", "size"), [(25, 1, 0.25), (25, 4, -0.25), (200, 20, 0.1), (100, 2, 0.015)])
def test_spikes_are_reported_and_interpolated_on_request(rate, length, size):
    time = np.arange(12 * rate) / rate
    eta = lab_files.surface(time)[:, 0]
    spiked = eta + size * (((time >= 3) & (np.arange(time.size) < 3 * rate + length)) | (time == 8))
    path = written(rows(time, spiked + np.random.default_rng(0).normal(0, 1e-5, time.size)))
    named, bridged = sim.read_record(path), sim.read_record(path, despike=True)
    assert named.notes[0].startswith("run has a spike at 3, ")
    assert (named.values, bridged.values) == (pytest.approx(spiked, abs=1e-4), pytest.approx(eta, abs=5e-4))


def test_a_long_drop_out_is_reported_and_steep_waves_are_not():
    assert (
        "jumps in level at 4, 6 s"
        in sim.read_record(written(rows(TIME, ETA[:, 0] + 0.4 * (abs(TIME - 4.98) < 1)))).notes[0]
    )
    for eta in (np.cosh(8 * (TIME - 6)) ** -2, np.cos(30 * TIME) * np.exp(-4 * (TIME - 6) ** 2)):
        assert sim.read_record(written(rows(TIME, eta))).notes == ()


def test_a_sheet_can_be_chosen():
    lab_files.workbook("run.xlsx")
    assert "'Gauges' was read, and not 'Sheet'" in sim.read_records("run.xlsx")[0].notes[0]
    assert sim.read_record("run.xlsx", column="wg2", sheet="gauges").values == pytest.approx(1000 * ETA[:, 1])
    with pytest.raises(sim.InputError, match=r"no sheet 'x'\. Choose from Sheet, Gauges"):
        sim.read_records("run.xlsx", sheet="x")


def test_an_unsupported_file_is_described_in_the_error():
    with zipfile.ZipFile("run.zip", "w") as packed:
        packed.writestr("run.csv", "t,a\n0,1\n1,2")
    savemat("run.mat", {"note": "no samples"})
    told = {"run.zip": "zip archive.*MATLAB", written("<html>404</html>"): "web page", "run.mat": "table2struct"}
    for path, message in told.items():
        with pytest.raises(sim.InputError, match=message):
            sim.read_records(path)


@pytest.mark.parametrize("kind", BINARY)
def test_limits_hold_for_packed_files(monkeypatch, kind):
    BINARY[kind]("run.mat")
    for module, name in (
        ((workbook, "MAX_UNPACKED_BYTES"), (matlab, "MAX_UNPACKED_BYTES"))
        if kind not in ("tdms", "catman")
        else [(table, "MAX_CELLS")]
    ):
        monkeypatch.setattr(module, name, 1000 if module is table else Path("run.mat").stat().st_size - 1)
    with pytest.raises(sim.InputError, match="more than the limit"):
        sim.read_records("run.mat")


@pytest.mark.slow
@pytest.mark.parametrize(
    "write", [*PLACED.values(), *UNPLACED.values(), *(lambda f=f: f(0) for f in ONE_A_GAUGE.values())]
)
def test_mutated_text_gives_finite_records_or_our_own_error(write):
    lines, rng = write().splitlines(keepends=True), np.random.default_rng(0)
    text = "".join(lines[: len(lines) - 288 if len(lines) < 400 else 18])
    for _ in range(MUTATIONS):
        with contextlib.suppress(sim.InputError):
            records = sim.read_records(written(mutated(text, rng)))
            assert all(np.isfinite(r.values).all() and (np.diff(r.time) > 0).all() for r in records)


@pytest.mark.parametrize("kind", BINARY)
def test_a_binary_file_that_is_cut_short(kind):
    BINARY[kind]("run.mat")
    whole = Path("run.mat").read_bytes()
    for length in (4, 140, 600, len(whole) // 2, len(whole) - 9):
        Path("run.mat").write_bytes(whole[:length])
        with contextlib.suppress(sim.InputError):
            assert "incomplete" in " ".join(sim.read_records("run.mat")[0].notes)


@pytest.mark.slow
@pytest.mark.parametrize(
    "stamp",
    [
        lambda t: f"{(86399.7 + t) // 3600 % 24:02.0f}:{(86399.7 + t) // 60 % 60:02.0f}:{(59.7 + t) % 60:06.3f}",
        lambda t: f"{45_720.4 + t / 86_400:.11f}",
        lambda t: f"{739_680.4 + t / 86_400:.10f}",
        lambda t: f"{1_700_000_000_000 + round(1000 * t)}",
        lambda t: f"{1_700_000_000_000 + round(1000 * t)}000000",
    ],
    ids=["over midnight", "Excel's days", "MATLAB's days", "POSIX ms", "POSIX ns"],
)
def test_loggers_that_start_apart_are_put_on_one_clock_by_any_stamps(stamp):
    for name, eta, late in zip(NAMES, ETA.T, (10, 0, 17), strict=True):
        lines = (f"{stamp(t)},{value:.7f}\n" for t, value in zip(TIME[late:], eta[late:], strict=True))
        written(f"time,{name} [m]\n{''.join(lines)}", f"{name}.csv")
    files = [f"{name}.csv" for name in NAMES]
    assert [each.time[0] for each in sim.read_records(files)] == pytest.approx([0.4, 0, 0.68], abs=2e-4)
    assert reflected(files, POSITIONS) == RIGHT


def segments(begins, *, times):
    """A .lvm whose segments of 4 s each count from their own start."""
    text = "LabVIEW Measurement\t\nWriter_Version\t2\n***End_of_Header***\t\n"
    for begin, eta in zip(begins, np.split(ETA[:, 0], 3), strict=True):
        text += f"\t\nChannels\t1\nDate\t{begin.replace(' ', chr(10) + 'Time' + chr(9))}\nX0\t0\nDelta_X\t0.04\n"
        text += "***End_of_Header***\nX_Value\twg1\tComment\n"
        text += "".join(f"{f'{t:.2f}' * times}\t{value:.7f}\n" for t, value in zip(TIME, eta, strict=False))
    return written(text)


def test_labview_segments_are_placed_by_their_headers():
    begins = ["2025/03/04 23:59:54.25", "2025/03/04 23:59:58.25", "2025/03/05 00:00:02.25"]
    record = sim.read_record(segments(begins, times=True))
    assert np.c_[record.time, record.values] == pytest.approx(np.c_[TIME, ETA[:, 0]], abs=1e-7)
    assert "pass between" not in str(sim.read_record(segments(begins, times=False)).notes)

    begins[2] = "2025/03/05 00:00:32.25"
    assert "up to 30 s pass between" in str(sim.read_record(segments(begins, times=False)).notes)
    with pytest.raises(sim.InputError, match=r"jumps from 7\.96 s to 38 s"):
        sim.read_record(segments(begins, times=True))


@pytest.mark.parametrize(("write", "between"), [(lab_files.measure_tool, ";"), (lab_files.waves2foam, "\t")])
def test_positions_survive_a_spreadsheets_quotes_and_blank_rows(write, between):
    lines = [between.join(f'"{cell}"' for cell in line.split(between)) for line in write().splitlines()]
    assert reflected(written("\n".join([lines[0], "", *lines[1:]]))) == RIGHT


def test_a_sheet_with_a_margin_a_remark_beside_it_and_a_sample_at_midnight_is_read():
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append([None, "Time", *NAMES, None, "Hs"])
    book.active.append([None, None, "mm", "mm", "mm"])
    for time, eta in zip(TIME, 1000 * ETA, strict=True):
        book.active.append([None, datetime(2025, 3, 4, 23, 59, 55) + timedelta(seconds=time), *eta])
    book.active["G3"] = 0.07
    book.save("run.xlsx")
    assert reflected("run.xlsx", POSITIONS) == RIGHT


def test_the_parts_of_a_restarted_run_are_not_taken_for_more_gauges():
    for start, time in ((0, TIME[:200]), (6, TIME[150:])):
        Path(f"heights/{start}").mkdir(parents=True)
        written(lab_files.openfoam(time), f"heights/{start}/height.dat")
    with pytest.raises(sim.InputError, match="holds only folders, such as 0"):
        reflected("heights")
    with pytest.raises(sim.InputError, match="from 0 s and from 6 s, as after a restart"):
        reflected(["heights/0", "heights/6"])


def test_gauges_in_alternating_rows_get_specific_advice():
    with pytest.raises(sim.InputError, match="a row for each gauge"):
        sim.read_records(written(rows(np.repeat(TIME, 3), np.tile(X, TIME.size), ETA.ravel())))


def test_one_warning_covers_all_the_columns_with_no_unit():
    found = sim.reflect(written("t wg1 wg2 wg3\n" + rows(TIME, *ETA.T)), POSITIONS, depth=0.6)
    assert [each for each in found.warnings if "unit" in each] == [
        "run.dat states no unit for wg1, wg2 and wg3, so they are taken as metres. Give --unit if they are not."
    ]
