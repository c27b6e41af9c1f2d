import gzip
import re
from datetime import UTC, datetime

import numpy as np
import pytest

from sim import InputError
from sim.readers.sea_states.ndbc import read_directions, read_spectra, read_wave_history

NOON = datetime(1998, 3, 1, 12, tzinfo=UTC).timestamp()
MODERN = "#YY  MM DD hh mm .0500 .1000 .2000\n1998 03 01 12 00 0.00 8.00 1.00\n1998 03 01 14 00 0.50 99.00 0.25\n"
GENERATIONS = {
    "modern": MODERN,
    "two-digit years": "YY MM DD hh .050 .100 .200\n98 03 01 12 .00 8.00 1.00\n"
    "98 03 01 13 999.00 999.00 999.00\n98 03 01 14 .50 99.00 .25\n",
    "no minutes": "YYYY MM DD hh .050 .100 .200\n1998 03 01 12 .00 8.00 1.00\n1998 03 01 14 .50 99.00 .25\n",
    "real time": "#YY  MM DD hh mm Sep_Freq  < spec_1 (freq_1) spec_2 (freq_2) spec_3 (freq_3) ... >\n"
    "1998 03 01 14 00 9.999 0.500 (0.050) 99.000 (0.100) 0.250 (0.200) \n"
    "1998 03 01 12 00 0.150 0.000 (0.050) 8.000 (0.100) 1.000 (0.200) \n",
    "joined": "YY MM DD hh .050 .100 .200\n98 03 01 12 .00 8.00 1.00\n"
    "#YY MM DD hh mm .0500 .1000 .2000\n1998 03 01 14 00 0.50 99.00 0.25\n",
    "spreadsheet": "#YY;MM;DD;hh;mm;0,05;0,1;0,2\n1998;3;1;12;0;0;8;1\n1998;3;1;14;0;0,5;99;0,25\n",
}
WEATHER = (
    "#YY  MM DD hh mm WDIR WSPD  WVHT   DPD   APD MWD PTDY\n#yr  mo dy hr mn degT m/s m sec sec degT hPa\n"
    "1998 03 01 14 00 80 12.0 2.2 MM 5.4 99 -0.3\n1998 03 01 13 00 80 12.0 99.00 99.00 99.00 999 +0.1\n"
    "1998 03 01 12 00 80 12.0 1.5 11.00 5.4 999 MM\n"
)


def historical(values):
    return f"#YY MM DD hh mm .0500 .1000 .2000\n1998 03 01 12 00 {values}\n"


@pytest.fixture
def saved(tmp_path):
    def save(text, name="buoy.txt"):
        path = tmp_path / name
        path.write_bytes(gzip.compress(text.encode()) if name.endswith(".gz") else text.encode())
        return path

    return save


@pytest.mark.parametrize("name", ["buoy.txt", "buoy.txt.gz"])
@pytest.mark.parametrize("text", GENERATIONS.values(), ids=GENERATIONS)
def test_every_generation_gives_the_same_spectra(saved, text, name):
    spectra = read_spectra(saved(text, name))
    assert spectra.time.tolist() == [NOON, NOON + 7200]
    assert spectra.frequency.tolist() == [0.05, 0.1, 0.2]
    assert spectra.density.tolist() == [[0, 8, 1], [0.5, 99, 0.25]]
    assert spectra.notes == ()


@pytest.mark.parametrize(
    ("text", "name", "content"),
    [
        (historical("136 310 43"), "a.txt", "mean wave directions"),
        (historical("136.0 310.5 43.0"), "a.txt", "mean wave directions"),
        (historical("136 310 43"), "41010i2019.txt", "alpha2"),
        (historical("59 88 36"), "a.txt", "r1 or r2"),
        (historical("0.59 0.88 0.36"), "a.txt", "r1 or r2"),
        ("#YY MM DD hh mm r1_1 (freq_1)\n1998 03 01 12 00 0.01 (0.05) 0.8 (0.1)\n", "a.txt", "r1 or r2"),
        (WEATHER, "a.txt", "meteorological"),
    ],
)
def test_other_quantities_never_pass_for_spectra(saved, text, name, content):
    with pytest.raises(InputError, match=f"{name}:1: this file holds .*{content}.* Give the station's spectral"):
        read_spectra(saved(text, name))


def test_directions(saved):
    real_time = "#YY MM DD hh mm alpha1_1 (freq_1) ... >\n1998 03 01 12 00 999.0 (0.050) 99.0 (0.100) 310.0 (0.200)\n"
    for text in (real_time, historical("999 99 310")):
        np.testing.assert_equal(read_directions(saved(text)).bearing, [[np.nan, 99, 310]])
    with pytest.raises(InputError, match="holds spectral densities"):
        read_directions(saved(MODERN))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1998 03 01 15 00 0.50 2.00", "2 values follow the date, where 3 are expected"),
        ("1998 03 01 15 00 0.50 2.00 1.00 3.00", "4 values"),
        ("1998 02 30 15 00 0.50 2.00 1.00", "not a date"),
        ("198 03 01 15 00 0.50 2.00 1.00", "not a date"),
        ("1998 03 01 15 00 0.50 2.O0 1.00", "'2.O0' is not a number"),
    ],
)
def test_only_the_bad_row_is_left_out(saved, row, cause):
    spectra = read_spectra(saved(f"{MODERN}{row}\n"))
    assert spectra.time.tolist() == [NOON, NOON + 7200]
    assert re.fullmatch(f"Line 4 was left out: .*{cause}.*", *spectra.notes)
    with pytest.raises(InputError, match=f"buoy.txt:2: .*{cause}"):
        read_spectra(saved(f"{MODERN.splitlines()[0]}\n{row}\n"))


def test_rows_left_out_are_noted(saved):
    spectra = read_spectra(saved(f"{MODERN}1998 03 01 12 00 0.10 7.00 1.00\n1998 03 01 15 00 0.1"))
    assert spectra.density[:, 1].tolist() == [8, 99]
    assert "Line 5 is cut short" in spectra.notes[0]
    assert "repeat an earlier time" in spectra.notes[1]


def test_history_from_a_meteorological_file(saved):
    history = read_wave_history(saved(WEATHER))
    assert history.time.tolist() == [NOON, NOON + 7200]
    columns = [history.significant_height, history.peak_period, history.direction]
    np.testing.assert_equal(columns, [[1.5, 2.2], [11, np.nan], [np.nan, 99]])


def test_history_from_spectra(saved):
    history = read_wave_history(saved(historical("0.00 2.00 1.00") + "1998 03 01 13 00 MM 2.00 1.00\n"))
    # The bins extend from 0.075 to 0.15 Hz and from 0.15 to 0.25 Hz, so m0 = 0.15 + 0.1.
    assert history.significant_height == pytest.approx([2.0, np.nan], nan_ok=True)
    assert history.peak_period == pytest.approx([10.0, np.nan], nan_ok=True)
    assert np.isnan(history.direction).all()
