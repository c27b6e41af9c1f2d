import contextlib

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from sim.errors import InputError
from sim.readers.gauges.record import read_record, read_records

GAUGES = "time_s,wp1_m,Case A,G4_CM\n258.0,1,2,3\n258.5,4,5,6\n259.0,7,8,9\n"
TIME = np.arange(400) / 50


def wave(time):
    return np.sin(2 * np.pi * time)


def rows(time, values, time_format=""):
    return "time,eta\n" + "".join(f"{t:{time_format}},{value}\n" for t, value in zip(time, values, strict=True))


@pytest.fixture
def lab(tmp_path):
    def write(text):
        path = tmp_path / "lab.csv"
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize(
    ("column", "name", "first", "unit"),
    [
        ("wp1_m", "wp1", 1, "m"),
        ("WP1", "wp1", 1, "m"),
        ("case a", "Case A", 2, None),
        ("g4", "G4", 3, "cm"),
        (2, "wp1", 1, "m"),
        ("4", "G4", 3, "cm"),
    ],
)
def test_column_by_name_or_number(lab, column, name, first, unit):
    record = read_record(lab(GAUGES), column=column)
    assert (record.name, record.unit, record.notes) == (name, unit, ())
    assert_array_equal(record.time, [258, 258.5, 259])
    assert_array_equal(record.values, [first, first + 3, first + 6])


def test_several_columns(lab):
    assert [each.name for each in read_records(lab(GAUGES))] == ["wp1", "Case A", "G4"]
    assert [each.name for each in read_records(lab(GAUGES), columns=["G4", 2])] == ["G4", "wp1"]


def test_columns_without_numbers_are_left_out(lab):
    (record,) = read_records(lab("time,dead,eta,state,\n0,,1.5,ok,\n1,,2.5,ok,\n"))
    assert_array_equal(record.values, [1.5, 2.5])
    assert [note.split()[0] for note in record.notes] == ["dead", "state"]


def test_name_guarded_against_spreadsheets(lab):
    record = read_record(lab("time [s],'-5 m [m],b [m]\n0,1.5,2\n1,3,4\n"), column="-5 m")
    assert (record.name, record.unit, record.values[0]) == ("-5 m", "m", 1.5)


@pytest.mark.parametrize(
    ("head", "unit", "noted"),
    [
        ("t,eta [cm]", "cm", False),
        ("t,eta (mm)", "mm", False),
        ("t,eta/ft", "ft", False),
        ("t,eta [in]", "in", False),
        ("t,eta in Metres", "m", False),
        ("t,eta\ns,mm", "mm", False),
        ("t,eta\n[s],[cm]", "cm", False),
        ("Feedback in cm\nt,eta_mm", "mm", False),
        ("Feedback in cm for Cases A, B and C\nt,eta", "cm", True),
        ("# Units = Meters\nt,eta", "m", True),
        ("Depth 0.8 m, elevation in mm\nt,eta", "mm", True),
        ("Depth 0.8 m\nt,eta", None, False),
        ("Level (m): 0.8\nt,eta", None, False),
        ("Speeds in m/s, in flume B\nt,eta", None, False),
        ("Paddle in cm, gauges in mm\nt,eta", None, False),
        ("t,gauge at 3 m", None, False),
        ("t,eta_in", None, True),
        ("Units = m\nt,eta [V]", None, True),
    ],
)
def test_length_unit(lab, head, unit, noted):
    record = read_record(lab(f"{head}\n0,1.5\n1,2.5\n"))
    assert (record.unit, bool(record.notes)) == (unit, noted)
    assert_array_equal(record.values, [1.5, 2.5])


@pytest.mark.parametrize(
    ("head", "seconds"),
    [("time_ms,a", 1e-3), ("Time (min),a", 60), ("t [µs],a", 1e-6), ("t,a\nms,m", 1e-3), ("Time in ms\nt,a", 1e-3)],
)
def test_time_is_converted_to_seconds(lab, head, seconds):
    assert_allclose(read_record(lab(f"{head}\n20,1.5\n40,2.5\n")).time, [20 * seconds, 40 * seconds])


def test_finding_the_clock(lab):
    assert_array_equal(read_record(lab("eta,Elapsed time\n5,0.5\n3,1\n")).time, [0.5, 1])
    assert_array_equal(read_record(lab("10 5\n11 3\n12 4\n")).time, [10, 11, 12])
    assert_array_equal(read_record(lab("5 10\n3 11\n4 12\n"), time_column=2).values, [5, 3, 4])


def test_sample_rate_starts_at_zero(lab):
    record = read_record(lab("1.5\n-2\n3\n"), sample_rate=20)
    assert (record.name, record.notes) == ("lab", ())
    assert_array_equal(record.time, [0, 0.05, 0.1])
    assert_array_equal(record.values, [1.5, -2, 3])
    assert read_record(lab("time,eta\n12:00:00.0,1\n12:00:00.5,2\n"), sample_rate=2).name == "eta"


def test_a_suspect_sample_rate_is_noted(lab):
    assert "line 2" in read_record(lab("1.5\n\n3\n"), sample_rate=20).notes[0]
    assert "departs from 20 Hz at line 3" in read_record(lab(GAUGES), column=2, sample_rate=20).notes[0]


@pytest.mark.parametrize(("rate", "time_format"), [(30, ".2f"), (60, ".2f"), (80, ".2f"), (128, ".3f"), (3, ".6g")])
def test_rounded_stamps_are_snapped_silently(lab, rate, time_format):
    time = np.arange(600) / rate
    record = read_record(lab(rows(time, wave(time), time_format)))
    assert record.notes == ()
    assert_array_equal(record.values, wave(time))
    assert_allclose(record.time, time, atol=0.02 / rate)
    assert_allclose(np.diff(record.time), record.time[1], rtol=1e-9)


@pytest.mark.parametrize("jitter", [0.05, 0.35])
def test_jitter_is_resampled(lab, jitter):
    time = TIME + np.random.default_rng(1).uniform(-jitter, jitter, TIME.size) / 50
    record = read_record(lab(rows(time, wave(time))))
    assert len(record.notes) == 1
    assert "resampled" in record.notes[0]
    assert_allclose(np.diff(record.time), 0.02, rtol=1e-2)
    assert_allclose(record.values, wave(record.time), atol=1e-4)


@pytest.mark.parametrize("rate", [50, 100])
@pytest.mark.parametrize("lost", [[200], [10, 11, 12, 13, 14], [50, 300]])
def test_skipped_rows_are_interpolated(lab, rate, lost):
    time = np.arange(400) / rate
    kept = np.delete(time, lost)
    record = read_record(lab(rows(kept, wave(kept), ".2f")))
    (note,) = record.notes
    assert f" {lost[0] + 2}" in note
    assert_allclose(record.time, time, atol=1e-12)
    assert_array_equal(np.delete(record.values, lost), wave(kept))
    assert_allclose(record.values, wave(time), atol=2e-3)


@pytest.mark.parametrize("mark", ["NaN", "", "#N/A", "-9999"])
def test_missing_values_are_interpolated(lab, mark):
    values = list(wave(TIME))
    values[12] = values[13] = mark
    record = read_record(lab(rows(TIME, values)))
    assert "lines 14, 15" in record.notes[-1]
    assert_allclose(record.values, wave(TIME), atol=1e-3)


def test_missing_ends_take_the_nearest_value(lab):
    assert_array_equal(read_record(lab(rows(range(5), ["nan", 1, 4, 2, "nan"]))).values, [1, 1, 4, 2, 2])


def test_999_among_similar_values_is_not_a_missing_code(lab):
    assert_array_equal(read_record(lab(rows(range(3), [980, 999, 1020]))).values, [980, 999, 1020])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (GAUGES, {}, r"one of wp1_m \(2\), Case A \(3\), G4_CM \(4\)"),
        (GAUGES, {"column": "wp9"}, "no column 'wp9'. Choose from time_s"),
        (GAUGES, {"column": 0}, "no column 0"),
        (GAUGES, {"column": 1}, "time_s is the time"),
        (GAUGES, {"time_column": 1, "sample_rate": 2}, "only one"),
        (GAUGES, {"sample_rate": 0}, "above 0"),
        ("t,a_m,a_cm\n0,1,2\n1,2,3\n", {"column": "a"}, "Give the column's number"),
        ("time1,time2,a\n0,0,2\n1,1,3\n", {}, "Set time_column"),
        ("1.5\n2.5\n3.5\n", {}, "Give sample_rate"),
        ("1.5 1\n0.5 2\n3.5 1\n", {}, "Give sample_rate"),
        ("sample,a\n1,0.5\n2,0.7\n", {}, "Give sample_rate"),
        ("time,a\n12:00,1.5\n12:01,2\n", {}, ":2: .* may be hours or minutes"),
        (rows([*range(9), *range(9)], range(18)), {}, ":11: .* separate runs"),
        (rows([*range(9), 4, *range(10, 18)], range(18)), {}, ":11: time runs backwards"),
        ("time [ticks],a\n0,1.5\n1,2\n", {}, "not a known unit of time"),
        ("t,a\n0,1.5\n", {}, ":2: this is the only row"),
        (rows([0, 1, 1, 2], range(4)), {}, ":4: the time 1 repeats"),
        (rows([0, 1, 2, 0.5], range(4)), {}, ":5: time runs backwards"),
        (rows([0, 1, "", 3], [0.5] * 4), {}, ":4: the time is missing"),
        (rows([0, 1, 2, 9, 10], range(5)), {}, ":5: time jumps from 2 s to 9 s"),
        (rows([*range(50), *(n for n in range(50, 80) if n % 3)], range(70)), {}, ":53: .* one sample rate"),
        (rows(range(10), [1, 2, *["nan"] * 6, 3, 4]), {}, ":4: eta lacks 6 samples in a row"),
        (rows([0, 1, 2, 3, 4, 8, 9], [1, 2, *["nan"] * 3, 3, 4]), {}, ":4: eta lacks 6 samples in a row"),
        (rows(range(30), [1, "nan", 2] * 10), {}, ":3: eta lacks 10 of 30"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else None,
)
def test_refusals(lab, text, options, message):
    with pytest.raises(InputError, match=message):
        read_record(lab(text), **options)


PIECES = st.sampled_from([*'\n\t ,;"#.-[]()e09', "", "nan", "1e308", "1e-320", "time", "ms", "\n\n1"])


@pytest.mark.slow
@settings(
    max_examples=300, derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)
@given(st.lists(st.tuples(st.integers(0, len(GAUGES)), st.integers(0, 6), PIECES), max_size=6))
def test_mutated_files_give_a_valid_record_or_our_error(lab, edits):
    text = GAUGES
    for start, length, piece in edits:
        text = text[:start] + piece + text[start + length :]
    with contextlib.suppress(InputError):
        for record in read_records(lab(text)):
            assert np.isfinite(record.values).all()
            assert record.values.shape == record.time.shape
            assert (np.diff(record.time) > 0).all()
