"""The text formats of buoys and wave models. Each file holds the sea of `tests.sea_state_files`."""

import gzip

import numpy as np
import pytest

from sim import InputError
from sim.readers.sea_states.dataset import read_sea_states
from sim.readers.sea_states.reading import read_states
from tests.sea_state_files import NOON, TEXTS, datawell, spotter_csv, swan, triaxys, ww3

POINTS = (("51001", 24.45, -162.0), ("Waimea", 21.67, -158.12))


@pytest.fixture
def read(tmp_path):
    def read(text, site=None, name="sea.txt"):
        (tmp_path / name).write_text(text)
        return read_states(tmp_path / name, site)

    return read


def parameters(states, row=0):
    return states.significant_height[row], states.peak_period[row], states.direction[row]


@pytest.mark.parametrize("name", TEXTS)
def test_every_format_gives_the_same_sea_whatever_its_name(tmp_path, name):
    path = tmp_path / "2020-03-01T12h00Z.nc"
    path.write_bytes(gzip.compress(TEXTS[name].encode()))
    states = read_states(path)
    assert (states.format, states.time[0]) == (name.partition(":")[0], NOON)
    # The files are printed to six digits.
    assert parameters(states) == pytest.approx((2, 10, 240), rel=1e-5)


def test_the_dataset_is_in_wavespectras_units(tmp_path):
    (tmp_path / "sea").write_text(ww3())
    sea = read_sea_states(tmp_path / "sea", site=1)
    assert (sea.efth.dims, sea.efth.units) == (("time", "freq", "dir"), "m2 s degree-1")
    assert sea.dir.values.tolist() == [0, 60, 120, 180, 240, 300]
    assert (60 * sea.efth.sum("dir")).values[0] == pytest.approx([1, 3, 1], rel=1e-5)
    assert (sea.time.values[0], sea.lon, sea.depth) == (np.datetime64("2020-03-01T12"), -162, 4000)
    assert sea.attrs == {"format": "WAVEWATCH III spectra", "site": "51001", "notes": ""}


@pytest.mark.parametrize("site", ["waimea", "2", "21.67N 158.12W", "21.67, 201.88", "21.67 N 158.12 W"])
def test_a_site_is_chosen_by_name_number_or_position(read, site):
    states = read(ww3(POINTS), site)
    assert (states.site, states.position, states.notes) == ("Waimea", (21.67, -158.12), ())
    assert states.significant_height == pytest.approx([4, 4], rel=1e-5)


def test_the_distance_to_the_nearest_site_is_noted(read):
    # A degree of latitude is 111.2 km.
    assert "55.6 km away" in read(ww3(POINTS), "21.17N 158.12W").notes[0]
    with pytest.raises(InputError, match=r"is Waimea at 21\.67N 158\.12W, 222 km away"):
        read(ww3(POINTS), "19.67N 158.12W")


@pytest.mark.parametrize("site", [None, "3", "Hilo"])
def test_a_file_of_several_sites_asks_which(read, site):
    with pytest.raises(InputError, match=r"--station.*waves\.station.*site=.* 1: 51001 at 24\.45N 162W; 2: Waimea"):
        read(ww3(POINTS), site)


def test_a_file_of_one_site_does_not_pass_for_another(read):
    with pytest.raises(InputError, match="no site 'Hilo'"):
        read(spotter_csv(), "Hilo")


def test_swans_calm_and_dry_locations(read):
    text = swan(empty=("ZERO", "NODATA"))
    np.testing.assert_equal(parameters(read(text, "2")), (0, np.nan, np.nan))
    with pytest.raises(InputError, match="as on land"):
        read(text, "3")


@pytest.mark.parametrize(("option", "layout"), [(2, "01-Mar-20 {}:00:00"), (3, "03/01/20 {}:00:00"), (6, "200301{}00")])
def test_swans_other_dates(read, option, layout):
    text = swan().replace("1    time coding", f"{option} time coding")
    for hour in (12, 13):
        text = text.replace(f"20200301.{hour}0000", layout.format(hour))
    assert read(text).time.tolist() == [NOON, NOON + 3600]


def test_swans_directions_may_fill_only_a_sector(read):
    head = swan(dated=False).partition("NDIR")[0]
    text = head + "NDIR\n3\n350\n0\n10\nQUANT\n1\nVaDens\nm2/Hz/degr\n-99\nFACTOR\n0.025\n1 2 1\n3 6 3\n1 2 1\n0 0 0\n"
    assert parameters(read(text)) == pytest.approx((2, 10, 0))


@pytest.mark.parametrize("text", [swan(dated=False), datawell()], ids=["stationary SWAN", "renamed Datawell"])
def test_a_spectrum_with_no_date_says_so(read, text):
    states = read(text)
    assert (states.dated, "no date" in states.notes[0]) == (False, True)
    assert parameters(states) == pytest.approx((2, 10, 240), rel=1e-5)


def test_triaxys_counts_north_once_and_gives_its_position(read):
    head = triaxys("DIRECTIONAL SPECTRUM").partition("360.00 DEG\n")
    states = read("".join(head[:2]) + "0.01 0.01 0.01 0.01 0.01 0.01 0.01\n" * 4)
    assert states.density[0] == pytest.approx([3.6] * 3)
    assert states.position == (-48.5, -166.25)
    np.testing.assert_allclose(parameters(read(triaxys("NON-DIRECTIONAL SPECTRUM"))), (2, 10, np.nan))


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (ww3()[:-30], 13),
        (ww3().replace("20200301 130000", "2020O301 130000"), 13),
        (swan()[:-12], 35),
        (swan().replace("20200301.13", "20200341.13"), 34),
        (spotter_csv().replace(",1,3,1,", ",1,x,1,", 1), 2),
        (spotter_csv().replace(",280\n", "\n", 1) + spotter_csv().splitlines()[-1], 2),
        (triaxys("MEAN DIRECTION") + triaxys("MEAN DIRECTION", 25), 16),
    ],
    ids=["WW3 cut", "WW3 date", "SWAN cut", "SWAN date", "Spotter text", "Spotter cut", "TRIAXYS date"],
)
def test_only_the_bad_record_is_left_out(read, text, line):
    states = read(text)
    assert states.time.tolist() == [NOON]
    assert parameters(states) == pytest.approx((2, 10, 240), rel=1e-5)
    assert f"Line {line} was left out" in " ".join(states.notes)


def test_a_spotter_report_with_no_spectrum_keeps_its_parameters(read):
    states = read(spotter_csv().replace("0.05,0.1,0.15,1,3,1,200,240,280", ",".join("-" * 9), 1))
    assert states.significant_height == pytest.approx([2, 2.01])
    assert np.isnan(states.density[1]).all()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (datawell().replace("200.0", "300.0"), r":2: the buoy's Hs is 3\.00 m, but its spectrum gives 2\.00 m"),
        (swan().replace("VaDens", "AcDens"), "only the VaDens or EnDens"),
        (swan().partition("AFREQ")[0], "the header is wrong: it is cut short"),
        (ww3().replace("     6", "     7", 1), ":1: the list of frequencies and directions is damaged"),
        (TEXTS["Spotter JSON"][:-40], "the JSON is damaged"),
        (triaxys("MEAN DIRECTION") + triaxys("DIRECTIONAL SPECTRUM", 13), "several kinds"),
    ],
    ids=["Datawell", "action", "SWAN", "WW3", "JSON", "TRIAXYS"],
)
def test_what_cannot_be_trusted_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
