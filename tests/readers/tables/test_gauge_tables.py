"""Tables of gauges with unusual heads, with dates, and of great length."""

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sim
from sim.parsing import long_text
from sim.readers.gauges import geoclaw, rows
from sim.readers.gauges.columns import LabFile
from sim.readers.gauges.table import GaugeSource

TIME = np.arange(20) / 10
ETA = np.round(np.sin(4 * TIME), 4)


def body(layout):
    return "".join(layout.format(t=t, eta=eta) + "\n" for t, eta in zip(TIME, ETA, strict=True))


@pytest.fixture
def write(tmp_path):
    def write(text):
        (tmp_path / "lab.txt").write_bytes(text.encode())
        return tmp_path / "lab.txt"

    return write


@pytest.mark.parametrize(
    ("text", "name", "unit"),
    [
        ("Channel,WP1\nUnits,mm\nGain,21.3\nOffset,0.01\n" + body("{t},{eta}"), "WP1", "mm"),
        ("Channel,WP1\nUnits,mm\n" + body("{t},{eta}"), "WP1", "mm"),
        ("20\n" + body("{t} {eta}"), "lab", None),
        ("20 2\n" + body("{t} {eta}"), "lab", None),
        ("Stamp\twg1 (cm)\n" + body("4 Mar 2025 10:15:{t:06.3f}\t{eta}"), "wg1", "cm"),
        ("Stamp wg1 (cm)\n" + body("Mar 4, 2025 10:15:{t:06.3f} {eta}"), "wg1", "cm"),
        ("Stamp,wg1\n" + body("Tue 04/03/25 10:15:{t:06.3f} CET,{eta}"), "wg1", None),
        ("Stamp,wg1\n" + body("1:15:{t:06.3f} PM,{eta}"), "wg1", None),
        ("Stamp,wg1\n" + body("5:{t:04.1f},{eta}"), "wg1", None),
        ("% SWASH version:9.01\n% Tsec Watlev\n% [s] [m]\n" + body("  1 {t} {eta}"), "Watlev", "m"),
    ],
    ids=lambda value: value[:30] if value else None,
)
def test_heads_and_stamps(write, text, name, unit):
    record = sim.read_record(write(text))
    assert (record.name, record.unit) == (name, unit)
    assert_allclose([record.time, record.values], [TIME, ETA], atol=1e-9)


def test_what_is_passed_over_is_noted(write):
    lines = (f"{t},{n},{eta}\n" for n, (t, eta) in enumerate(zip(TIME, ETA, strict=True)))
    [record] = sim.read_records(write("time,scan,wg1\nGain,1,21.3\n" + "".join(lines)))
    assert "(Gain) were not applied" in record.notes[0]
    assert record.notes[1] == "scan counts samples and was left out."


def test_the_zone_of_stamps_can_be_given(write):
    path = write("time,wg1\n" + body("1970-01-02 10:00:{t:04.1f},{eta}"))
    assert LabFile(path, time_zone="UTC+10").timed_table(1).table.epoch == 86_400


def test_geoclaw(write):
    head = "# gauge_id= 1 location=( 8.0 0.0 ) num_var= 4\n# level, time, q[  1  2  3], eta, aux[]\n"
    table = geoclaw.FORMAT.read(GaugeSource(write(head + body(" 01 {t} 0.5 0.1 0.0 {eta}"))))
    assert [(n, each.clock, each.x) for n, each in table.channels.items() if each.is_gauge] == [(5, 1, 8)]
    assert_array_equal(table.numbers(5), ETA)


@pytest.mark.parametrize("corner", ["Z1048576", "XFD1048576", "XFD3"])
def test_a_stray_cell_far_from_the_table(tmp_path, corner):
    book = openpyxl.Workbook()
    for row in (("time", "eta"), *zip(np.arange(100) / 10, np.tile(ETA, 5), strict=True)):
        book.active.append(row)
    book.active[corner] = "x"
    book.save(tmp_path / "lab.xlsx")
    record = sim.read_record(tmp_path / "lab.xlsx")
    assert_array_equal(record.values, np.tile(ETA, 5))
    assert f"as far as {corner}" in record.notes[0]


@pytest.fixture
def as_if_long(monkeypatch):
    """Sends a short file the way of a long one: left on the disk, and parsed in blocks by pandas."""
    for name in ("_MIN_BYTES", "_HEAD_BYTES", "_BLOCK_BYTES", "_BLOCK_LINES"):
        monkeypatch.setattr(long_text, name, 50)
    monkeypatch.setattr(rows, "_MIN_CELLS_FOR_PANDAS", 0)
    monkeypatch.setattr(rows, "_BLOCK_CELLS", 12)


@pytest.mark.usefixtures("as_if_long")
@pytest.mark.parametrize(
    "text",
    [
        "\ufefftime,η\n" + body("{t},{eta}").rstrip(),
        ("time;eta\n" + body("{t};{eta}")).replace(".", ",").replace("\n", "\r\n"),
        "time eta\n" + body("  {t}   {eta}D0").replace("\n  1.0", "\n# paused\n\n  1.0") + "end of run\n",
        "time,ok,eta,\n" + body('"2025-03-04 10:15:{t:04.1f}",True,{eta},'),
    ],
    ids=["no last line end", "decimal commas", "Fortran", "stamps"],
)
def test_a_long_file(write, text):
    assert long_text.long_text(write(text), 10**6, []) is not None
    record = sim.read_record(write(text))
    assert_allclose([record.time, record.values], [TIME, ETA], atol=1e-12)


@pytest.mark.usefixtures("as_if_long")
@pytest.mark.parametrize(("row", "message"), [("1.5", "1 column"), ("1.5,1,2", "3 columns"), ("1.5,1x", "'1x'")])
def test_a_fault_in_a_long_file_names_its_line(write, row, message):
    lines = ["time,eta", *body("{t},{eta}").split()]
    lines[16] = row
    with pytest.raises(sim.InputError, match=f"lab.txt:17: .*{message}"):
        sim.read_record(write("\n".join(lines)))
