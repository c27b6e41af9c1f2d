import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sim.errors import InputError
from sim.readers.gauges.plain import read_table
from sim.readers.gauges.table import GaugeSource

NUMBERS = [[0.0, -1.25], [0.5, 0.002], [1.0, 30.0]]


@pytest.fixture
def read(tmp_path):
    def read(text):
        path = tmp_path / "lab.txt"
        path.write_text(text, encoding="utf-8")
        return read_table(GaugeSource(path))

    return read


@pytest.mark.parametrize(
    "text",
    [
        "t,eta\n0,-1.25\n0.5,0.002\n1,30",
        "t, eta\n0, \u22121.25\n0.5, 2e-3\n1,\u00a0+30\n",
        "t;eta\n0;-1,25\n0,5;0,002\n1;30\n",
        "sep=;\nt;eta\n0;-1.25\n0.5;.002\n1;30.\n",
        "t\teta\n0\t-1,25\n0,5\t0,002\n1\t30\n",
        "t\teta\n0\t\t-1.25\n0.5\t0.002\n1\t\t\t30\n",
        "t eta\n0,0 -1,25\n0,5 0,002\n1,0 30,0\n",
        "t|eta\n0|-1.25\n0.5|0.002\n1|30\n",
        '"t","eta"\n"0","-1,25"\n"0,5","0,002"\n"1","30"\n',
        "  t   eta\n ---  ---\n  0  -1.25D0\n\n  0.5  2.0D-03\n  1  30\n\n",
        "Run 7, flume A\n2024\nrate,2\n\nt,eta\n,\n0,-1.25\n0.5,0.002\n1,30\n,\n",
        "# t eta\n0 -1.25\n# paused\n0.5 0.002 # calm\n1 30\n",
        '# limit :: 1E-4\nTITLE="Signals against time"\nVARIABLES = "t" "eta"\n0 -1.25\n0.5 0.002\n1 30\n',
        'VARIABLES = "t"\n"eta"\nZONE T="time series"\n0 -1.25\n0.5 0.002\n1 30\n',
        "variables=t, eta\nZONE I=3\n0 -1.25\n0.5 0.002\n1 30\n",
        "t,eta\n% checked, fine\n0,-1.25\n0.5,0.002,,\n1,30\n",
    ],
)
def test_layouts_give_the_same_table(read, text):
    table = read(text)
    assert [heading.text for heading in table.headings] == ["t", "eta"]
    assert_array_equal(table.cells, NUMBERS)


@pytest.mark.parametrize(
    ("line", "names"),
    [
        ("Time   Case A   Case B", ["Time", "Case A", "Case B"]),
        ("t (s) left [cm] right [cm]", ["t", "left", "right"]),
        ('t "gauge 1" "gauge 2"', ["t", "gauge 1", "gauge 2"]),
        ("Time series 3\nG1 G2 G3", ["G1", "G2", "G3"]),
        ("time ft cm", ["time", "ft", "cm"]),
        ("time 3.0 4.95", ["time", "3.0", "4.95"]),
        ("30 sec of data from 265 to 295 sec", ["", "", ""]),
    ],
)
def test_headings_among_spaces(read, line, names):
    table = read(f"{line}\n0 1 2\n1 3 4\n")
    assert [heading.name for heading in table.headings] == names
    assert_array_equal(table.cells, [[0, 1, 2], [1, 3, 4]])


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_empty_cells_keep_their_column(read, delimiter):
    table = read("t,a,b\n0,,2.5\n1,3,\n2,#N/A,6\n3,7,8\n4,9,1\n".replace(",", delimiter))
    assert_array_equal(table.numbers(1), [np.nan, 3, np.nan, 7, 9])
    assert_array_equal(table.numbers(2), [2.5, np.nan, 6, 8, 1])


def test_missing_values_in_a_lone_column_keep_their_row(read):
    assert_array_equal(read("NaN\n1.5\n#N/A\n2.5\n").numbers(0), [np.nan, 1.5, np.nan, 2.5])


def test_commas_in_a_lone_column(read):
    assert_array_equal(read("1,25\n-0,5\n2,05\n").cells, [[1.25], [-0.5], [2.05]])
    assert_array_equal(read("t,counts\n1,25\n2,50\n").cells, [[1, 25], [2, 50]])


def test_text_matters_only_in_the_column_asked_for(read):
    table = read("state,t,eta\nok,0,1.5\nok,1,2.5\nwet probe,2,3.5\n")
    assert_array_equal(table.numbers(2), [1.5, 2.5, 3.5])
    with pytest.raises(InputError, match=r"lab\.txt:2: 'ok' in state"):
        table.numbers(0)


def test_footer_is_left_out_with_a_note(read):
    table = read("t,eta\n0,-1.25\n0.5,0.002\n1,30\n\nmean,9.6\n")
    assert_array_equal(table.cells, NUMBERS)
    assert "line 6" in table.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,a\n0,1.5\n1\n2,3\n3,4\n", ":3: this line has 1 column where the others have 2"),
        ("t,a\n0,1.5\n1,2,5\n2,3\n3,4\n", ":3: this line has 3 columns"),
        ("t a b\n0 1\n1 2 3\n2 3 4\n3 4 5\n", ":2: this line has 2 columns"),
        ("t,a\n0,1.5\n1,2\n2,3\n3", ":5: this line has 1 column"),
        ("0,1.5x\n1,2.5\n2,3\n", ":1: '1.5x'"),
        ("t,a\n0,1.5\n\nt,a\n2,3\n", ":4: 'a' in a"),
        ("t,a\n0,1.5\n1,inf\n2,3\n", ":3: 'inf'"),
        ("t,a\n0,1.5\n1,1_0\n2,3\n", ":3: '1_0'"),
        ("t\ta\n0\t999\n1\t1,500\n", ":3: '1,500' .* no thousands separators"),
        ("t;a\n0,0;1,5\n0,5;1.500\n", ":3: '1.500' .* one decimal mark"),
        ("Stamp,a\n10:15:00.0,about 3\n10:15:00.1,2.5\n10:15:00.2,2\n", ":2: 'about 3'"),
        ("1,25\n2,50\n", ":1: '1,25' may be one number"),
        ("time,a\n0,5,1,5\n1,0,2,5\n", ":1: these headings do not match the 4 columns"),
        ("t,a\n", "no rows of numbers"),
        ("", "no rows of numbers"),
    ],
)
def test_faults_name_their_line(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text).numbers(1)


@pytest.mark.parametrize("text", ["t,a\nabout 0,1.5\n1,2\n2,3\n", "t,a\ninf,1.5\n1,2\n", "eta\n#DIV/0!\n1.5\n2\n"])
def test_damaged_first_row_is_not_lost_as_a_title(read, text):
    with pytest.raises(InputError, match=r":2: .* cannot be read as a number"):
        read(text).numbers(0)


def test_line_numbers_hold_deep_in_a_long_file(read):
    lines = ["t,a", *(f"{index},0.5" for index in range(10_000))]
    lines[8999] = "8998"
    with pytest.raises(InputError, match=":9000: "):
        read("\n".join(lines))
