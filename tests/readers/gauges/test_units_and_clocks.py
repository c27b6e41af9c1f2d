"""Channels that are not lengths, and the clocks and codes of loggers and CFD programs."""

import struct
from pathlib import Path

import numpy as np
import pytest

import sim
from sim.readers.gauges.files import GaugeFiles
from tests import lab_files
from tests.lab_files import rows, written
from tests.sea_state_files import write_netcdf

pytestmark = pytest.mark.usefixtures("in_a_folder")

TIME = np.arange(400) / 20
TANK = {"kind": "tank", "water": {"depth": 1}, "tank": {"length": 30}, "grid": "none"}


def wave(time):
    return 0.05 * np.sin(np.pi * time)


def tdms(**channels):
    from nptdms import ChannelObject, TdmsWriter

    with TdmsWriter("run.tdms") as writer:
        writer.write_segment([ChannelObject("Run", name, wave(TIME), each) for name, each in channels.items()])
    return "run.tdms"


def catman(*channels, number_format=0):
    """Each channel is its name, its unit, its step in ms and its values."""

    def text(words):
        return struct.pack("<h", len(words)) + words.encode()

    head = text("") * 33 + struct.pack("<hi", len(channels), 0) + bytes(4 * len(channels) + 4)
    for name, unit, step, values in channels:
        head += struct.pack("<hi", 0, len(values)) + text(name) + text(unit) + text("")
        head += struct.pack("<hhdidd", number_format, 8, 0, 148, 0, step) + bytes(132 + 11)
    samples = b"".join(each[3].tobytes() for each in channels)
    Path("run.bin").write_bytes(struct.pack("<hi", 5012, len(head) + 6) + head + samples)
    return "run.bin"


def reef3d(name):
    return written("number of gauges:  1\n\nx_coord y_coord\n1 5 0.1\n\ntime P1\n" + rows(TIME, wave(TIME)), name)


NOT_LENGTHS = {
    "a heading": lambda: written("t,a [N]\n" + rows(TIME, wave(TIME), between=",")),
    "a name": lambda: written("t,force_N\n" + rows(TIME, wave(TIME), between=",")),
    "a row of units": lambda: written("t,a\n[s],[furlongs]\n" + rows(TIME, wave(TIME), between=",")),
    "a bare row of units": lambda: written("t,a\ns,kg\n" + rows(TIME, wave(TIME), between=",")),
    "TDMS": lambda: tdms(a={"unit_string": "Newtons", "wf_increment": 0.05}),
    "catman": lambda: catman(("a", "um/m", 50, wave(TIME))),
    "netCDF": lambda: write_netcdf("run.nc", {"t": ("t", TIME), "a": ("t", wave(TIME), {"units": "m s-1"})}),
    "REEF3D": lambda: reef3d("REEF3D-CFD-Sediment-Bedshear.dat"),
}


@pytest.mark.parametrize("kind", NOT_LENGTHS)
def test_a_channel_that_is_not_a_length_is_never_a_wave(kind):
    path = NOT_LENGTHS[kind]()
    (summary,) = sim.inspect(path).files
    assert (summary.channels[0].hm0, "states no unit" in str(summary.notes)) == (None, False)
    with pytest.raises(sim.InputError, match="which is not m, cm"):
        sim.model(TANK | {"waves": {"file": path}})
    with pytest.raises(sim.InputError, match="which is not m, cm"):
        sim.locate(path)


@pytest.mark.parametrize("unit", ["kg", "MPa", "kN·m", "N/mm²", "m3/s", "l/min", "m s-1", "°C", "µm/m", "dbar", "g"])
def test_units_in_a_heading_are_kept(unit):
    assert sim.read_record(written(f"t,a [{unit}]\n0,1.5\n1,2.5\n")).other_unit


@pytest.mark.parametrize("remark", ["filtered", "A", "2", "G2", "left", "x = 3 m", "WG 1"])
def test_a_remark_is_not_a_unit(remark):
    assert sim.read_record(written(f"t,a ({remark})\n0,1.5\n1,2.5\n")).other_unit is None


def test_the_unit_option_leaves_a_force_beside_a_gauge_alone():
    path = written("t,wg,load [N]\n" + rows(TIME, 100 * wave(TIME), wave(TIME), between=","))
    heights = [channel.hm0 for channel in sim.inspect(path, unit="cm").files[0].channels]
    assert heights == [pytest.approx(0.1414, rel=0.01), None]


@pytest.mark.slow
def test_reflect_and_compare_take_a_window_beside_a_gap():
    eta = np.where(lab_files.TIME[:, None] > 11, np.nan, lab_files.ETA)
    path = written("t,wg1_m,wg2_m,wg3_m\n" + rows(lab_files.TIME, eta, between=","))
    positions = dict(zip(lab_files.NAMES, lab_files.X, strict=True))
    assert sim.reflect(path, positions, depth=0.6, end=10.5).coefficient == pytest.approx(0.2, rel=0.01)
    result = sim.simulate("orbits-deep", {"gauges": [{"name": "wg1", "x": 5}]})
    assert any("long gap" in each for each in sim.compare(result, path, end=10.5).warnings)


def test_reef3ds_bed_level_is_not_the_surface():
    names = ("REEF3D-CFD-Sediment-Point.dat", "REEF3D-CFD-WSF-HG.dat")
    assert [sim.read_record(reef3d(name)).is_gauge for name in names] == [False, True]


def test_the_x_axis_of_a_tdms_channel_has_a_unit():
    spectrum = {"wf_increment": 0.01, "wf_xunit_string": "Hz"}
    record = sim.read_record(
        tdms(a={"wf_increment": 50.0, "wf_start_offset": 500.0, "wf_xunit_string": "ms"}, b=spectrum)
    )
    assert (record.time, "x axis of b is not time" in record.notes[0]) == (pytest.approx(TIME + 0.5), True)
    with pytest.raises(sim.InputError, match="is not time"):
        sim.read_record(tdms(b=spectrum))


@pytest.mark.parametrize("number_format", [0, 4])
def test_catmans_overflows_and_hardware_clock(number_format):
    time = np.arange(900) / 300
    path = catman(
        ("Time 1", "s", float(np.float32(10 / 3)), time + 1),
        ("wg", "m", 10 / 3, np.where(np.arange(900) == 77, -1e6, wave(time))),
        ("hardware time", "s", 10 / 3, time + 1.6e9),
        number_format=number_format,
    )
    record = sim.read_record(path)
    assert np.c_[record.time, record.values] == pytest.approx(np.c_[time + 1, wave(time)], abs=1e-8)


@pytest.mark.parametrize(("rate", "start"), [(8, 980), (20, 980), (25, 1200)])
def test_funwaves_times_of_five_digits(rate, start):
    time = start + np.arange(40 * rate) / rate
    lines = (f" {t:.4E} {eta:.4E} {2 * eta:.4E} 0.0000E+00\n" for t, eta in zip(time, wave(time), strict=True))
    record = sim.read_record(written("".join(lines), "sta_0001"))
    assert (record.time, record.notes) == (pytest.approx(time, abs=0.02 / rate), ())
    assert record.values == pytest.approx(wave(time), abs=1e-6)


def test_the_last_row_of_each_time_is_kept():
    time = np.repeat(TIME, 3)
    iterations = wave(time) + np.tile([0.02, 0.01, 0], TIME.size)
    coupled = written("# Location 0 : (8 0 0)\n" + rows(time, iterations, iterations), "height.dat")
    for path in (coupled, written("t eta\n" + rows(time, wave(time)))):
        record = sim.read_record(path)
        assert np.c_[record.time, record.values] == pytest.approx(np.c_[TIME, wave(TIME)], abs=1e-6)


@pytest.mark.parametrize(("heading", "ticks"), [("time", 1), ("time [s]", 1), ("time [ms]", 1000)])
def test_posix_times_count_from_the_first(heading, ticks):
    lines = (f"{ticks * (1.7e9 + t):.2f},{wave(t):.6f}\n" for t in TIME)
    assert sim.read_record(written(f"{heading},eta\n{''.join(lines)}")).time == pytest.approx(TIME, abs=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_points_traced_from_a_figure_are_resampled(seed):
    time = np.cumsum(np.random.default_rng(seed).choice([0.05, 0.06, 0.07, 0.16, 0.21], 60))
    record = sim.read_record(written("t eta\n" + rows(time, wave(time))))
    assert (record.values, "resampled" in record.notes[0]) == (pytest.approx(wave(record.time), abs=1e-4), True)


@pytest.mark.parametrize("rows_are_lost", [False, True])
def test_a_long_gap_matters_only_within_the_window(rows_are_lost):
    in_gap = (TIME > 7.99) & (TIME < 11.99)
    table = np.c_[TIME, np.where(in_gap, np.nan, wave(TIME) + (TIME > 10))]
    path = written("t eta_m\n" + rows(table[~in_gap] if rows_are_lost else table))
    for span, kept, level in (((1, 7), TIME < 7.99, 0), ((12, np.inf), TIME > 11.99, 1)):
        files = GaugeFiles(GaugeFiles.open(path).files, span)
        (record,) = files.records(files.gauges)
        assert np.c_[record.time, record.values - level] == pytest.approx(np.c_[TIME, wave(TIME)][kept], abs=1e-6)
        assert ["long gap" in note for note in record.notes] == [True]
    assert sim.inspect(path, start=12, end=17.95).files[0].channels[0].hm0 == pytest.approx(0.1414, rel=0.01)
    with pytest.raises(sim.InputError, match=r":162: .* avoids the gap"):
        sim.inspect(path, end=9)


@pytest.mark.parametrize("heading", ["Fx_kN", "M_Nm", "u_mps", "u_m/s", "acc_g", "az_g", "temp_C", "F1_N", "p_mH2O"])
def test_a_suffix_that_is_not_a_length_is_not_metres(heading):
    assert sim.read_record(written(f"t,{heading}\n0,1.5\n1,2.5\n")).other_unit


@pytest.mark.parametrize("heading", ["wg_N", "wg_W", "eta_C", "WG_M2", "eta_in", "wg_left", "height in mm"])
def test_a_suffix_may_name_a_gauge(heading):
    assert sim.read_record(written(f"t,{heading}\n0,1.5\n1,2.5\n")).other_unit is None


@pytest.mark.parametrize("header", ["t,a [mN]", "t,a_mN", "t,a\ns,mN"])
def test_messages_keep_the_case_of_a_unit(header):
    path = written(f"{header}\n" + "".join(f"{time},{wave(time)}\n" for time in TIME))
    assert sim.inspect(path).files[0].channels[0].unit == "mN"
    with pytest.raises(sim.InputError, match="is in 'mN'"):
        sim.model(TANK | {"waves": {"file": path}})


def test_a_column_of_water_is_a_pressure():
    path = written("t,a [cmH2O],b [Pa]\n" + "".join(f"{t},{100 * wave(t)},{9806.65 * wave(t)}\n" for t in TIME))
    head, pressure = sim.inspect(path, depth=1, sensor_height=0.5).files[0].channels
    assert head.hm0 == pytest.approx(pressure.hm0)


def test_each_tecplot_zone_is_a_gauge():
    text = 'VARIABLES = "t" "eta [cm]"\nZONE T="wg 1", I=3\n0 1\n0.5 2\n1 3\nZONE\nI=2\n0 5\n0.2 6\n'
    read = [
        (each.name, each.unit, each.time.tolist(), each.values.tolist()) for each in sim.read_records(written(text))
    ]
    assert read == [("wg 1", "cm", [0, 0.5, 1], [1, 2, 3]), ("zone2", "cm", [0, 0.2], [5, 6])]
    for old, new, message in (("I=3", "F=BLOCK", ":2: this zone is packed"), ('"t"', '"x"', "with time as its first")):
        with pytest.raises(sim.InputError, match=message):
            sim.read_records(written(text.replace(old, new)))
