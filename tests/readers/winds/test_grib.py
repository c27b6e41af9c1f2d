import bz2
import gzip
import io
import sys
import zipfile

import numpy as np
import pytest

from sim.errors import InputError
from sim.readers.winds.reading import read_winds
from tests.readers.wind_samples import LATITUDE, LONGITUDE, assert_true, cube, grib, message

EDITIONS = pytest.mark.parametrize("edition", [1, 2])


@pytest.fixture
def read(tmp_path):
    def read(data, **options):
        (tmp_path / "winds").write_bytes(data)
        return read_winds(tmp_path / "winds", **options)

    return read


def wrong(values):
    return values + 3


def with_land(values):
    values[0, :2] = np.nan
    return values


def zipped(*members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for number, member in enumerate(members):
            archive.writestr(f"run/f{number}", member)
    return data.getvalue()


@EDITIONS
def test_only_the_wind_at_10_m_and_the_total_height_are_read(read, edition):
    levels = [("height", 100), ("height", 2), ("pressure", 10), ("surface", 0)]
    others = b"".join(grib(names="uv", edition=edition, level=level, change=wrong) for level in levels)
    others += grib(names=("wind sea", "swell"), edition=edition)
    others += grib(names="uv", edition=edition, change=wrong, stepType="max")
    field = read(others + grib((6, 0), edition=edition) + others)
    assert_true(field, [0, 6])
    assert field.height is not None
    assert (list(field.latitude), list(field.longitude)) == (sorted(LATITUDE), list(LONGITUDE))
    assert (field.wraps, field.notes) == (False, ())


def test_swell_and_a_band_of_periods_are_not_the_total_height(read):
    band = grib(names=["hs"], productDefinitionTemplateNumber=103)
    assert read(grib(names=("u", "v", "wind sea", "swell")) + band).height is None


def test_the_local_tables_of_ecmwf(read):
    codes = {"u": (128, 165), "v": (128, 166), "hs": (140, 229), "swell": (140, 237)}
    data = b"".join(
        message(name, edition=1, level=("surface", 0), centre=98, table2Version=table, indicatorOfParameter=number)
        for name, (table, number) in codes.items()
    )
    field = read(data)
    assert_true(field, [0])
    assert field.height is not None


@EDITIONS
def test_speed_and_direction_at_the_surface_of_a_wave_model(read, edition):
    assert_true(read(grib(names=("speed", "from"), edition=edition, level=("surface", 1))), [0, 6])


@pytest.mark.parametrize(
    ("edition", "packing"),
    [(1, "second_order"), (2, "jpeg"), (2, "ccsds"), (2, "complex_spatial_differencing"), (2, "ieee")],
)
def test_packings(read, edition, packing):
    assert_true(read(grib(edition=edition, packingType=f"grid_{packing}")), [0, 6])


def alternating(values):
    values[1::2] = values[1::2, ::-1]
    return values


@pytest.mark.parametrize(
    "options",
    [
        {"latitude": LATITUDE[::-1]},
        {"longitude": LONGITUDE[::-1]},
        {"longitude": LONGITUDE[::-1], "edition": 1},
        {"jPointsAreConsecutive": 1, "change": np.transpose},
        {"alternativeRowScanning": 1, "change": alternating},
    ],
)
def test_scanning_orders(read, options):
    assert_true(read(grib(**options)), [0, 6])


@pytest.mark.parametrize("keys", [{"jScansPositively": 1}, {"iScansNegatively": 1}])
def test_a_scanning_order_that_contradicts_the_corners_is_refused(read, keys):
    with pytest.raises(InputError, match="corners of its grid contradict"):
        read(grib([0], **keys))


@EDITIONS
@pytest.mark.parametrize(
    ("first", "last", "expected"),
    [
        (160, 200, (160, 200, False)),
        (-200, -160, (160, 200, False)),
        (-20, 20, (-20, 20, False)),
        (300, 340, (-60, -20, False)),
        (0, 350, (-180, 170, True)),
        (0, 360, (-180, 170, True)),
        (-180, 180, (-180, 170, True)),
    ],
)
def test_longitudes(read, edition, first, last, expected):
    field = read(grib([0], edition=edition, longitude=np.arange(first, last + 1.0, 10)))
    assert (field.longitude[0], field.longitude[-1], field.wraps) == expected
    assert_true(field, [0])


# Nearest points: half a step of 2.8° changes u by 0.3 m/s; the 20 points of a polar row, by 1.9 m/s.
@pytest.mark.parametrize(("sample", "tolerance"), [("regular_gg_sfc_grib2", 0.02), ("reduced_gg_pl_32_grib1", 1.9)])
def test_gaussian_grids(read, sample, tolerance):
    field = read(grib([0], edition=int(sample[-1]), sample=sample))
    assert field.wraps
    assert_true(field, [0], tolerance)
    assert np.abs(field.east - cube("u", [0], field.latitude, field.longitude)).mean() < tolerance / 10


def test_a_projected_grid_is_refused(read):
    with pytest.raises(InputError, match=r"polar_stereographic.*new_grid_winds earth"):
        read(grib([0], sample="polar_stereographic_sfc_grib2"))


@EDITIONS
def test_a_bitmap(read, edition):
    field = read(message("u", edition=edition, change=with_land) + message("v", edition=edition))
    for values in (field.east, field.north):
        assert np.argwhere(np.isnan(values[0])).tolist() == [[5, 0], [5, 1]]
    assert field.notes == ()


def test_a_code_for_missing_values_without_a_bitmap(read):
    field = read(grib([0], change=lambda values: np.nan_to_num(with_land(values), nan=999)))
    assert np.isnan(field.east).sum() == np.isnan(field.height).sum() == 2
    assert ["treated as missing" in note for note in field.notes] == [True, True]


def test_two_fields_in_one_message_that_share_a_bitmap(read):
    def sections(data):
        found, position = {}, 16
        while position < len(data) - 4:
            length = int.from_bytes(data[position : position + 4])
            found[data[position + 4]] = data[position : position + length]
            position += length
        return found

    u, v = (message(name, change=with_land) for name in "uv")
    second = sections(v)
    body = u[16:-4] + second[4] + second[5] + b"\0\0\0\6\6\xfe" + second[7] + b"7777"
    field = read(u[:8] + (16 + len(body)).to_bytes(8) + body)
    np.testing.assert_allclose(field.north[0, ::-1], with_land(cube("v", [0])[0]), atol=0.005)


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        bz2.compress,
        zipped,
        lambda data: zipped(b"Read me", bz2.compress(data)),
        lambda data: b"Subject: GRIB file\r\n\r\n" + data.replace(b"7777GRIB", b"7777\0\0\r\nGRIB") + b"\r\n",
    ],
)
def test_archives_and_bytes_between_messages(read, pack):
    field = read(pack(grib()))
    assert_true(field, [0, 6])
    assert field.notes == ()


def test_a_zip_with_a_file_for_each_time(read):
    assert_true(read(zipped(grib([6]), grib([0]), grib([3]))), [0, 3, 6])


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, zipped])
def test_an_archive_that_is_cut_short(read, pack):
    with pytest.raises(InputError, match="cut short"):
        read(pack(grib())[:-60])


@EDITIONS
def test_messages_that_are_cut_short(read, edition):
    whole = [grib([hour], "uv", edition=edition) for hour in (0, 6, 12, 18)]
    field = read(whole[0] + whole[1][:-30] + whole[2] + whole[3][:-30])
    assert_true(field, [0, 12])
    assert "2 of its messages could not be read" in field.notes[0]
    assert "one component of the wind is given at 2 times from 2024-03-01 00:00" in field.notes[1]
    with pytest.raises(InputError, match="cut short"):
        read(whole[0][:100])


@EDITIONS
def test_the_latest_complete_forecast_is_used(read, edition):
    older = grib([0], edition=edition, run=-6) + grib([6], edition=edition, run=-6, change=wrong)
    incomplete = message("u", 12, edition=edition, run=12, change=wrong)
    field = read(grib([6, 12], edition=edition, run=6) + older + incomplete)
    assert_true(field, [0, 6, 12])
    assert "latest forecast" in field.notes[0]


def test_an_ensemble(read):
    def member(number):
        change = wrong if number else None
        return grib(productDefinitionTemplateNumber=1, perturbationNumber=number, change=change)

    spread = grib(productDefinitionTemplateNumber=2, derivedForecast=2, change=wrong)
    field = read(spread + member(2) + member(0) + member(1))
    assert_true(field, [0, 6])
    assert field.notes == ("The file holds an ensemble of 3 members. Only member 0 is used.",)
    field = read(spread + grib(productDefinitionTemplateNumber=2, derivedForecast=0))
    assert_true(field, [0, 6])
    assert "mean of an ensemble" in field.notes[0]


@pytest.mark.parametrize(
    ("hours", "gap"),
    [
        ((0, 1, 2, 5, 8), None),
        ((0, 3, 9, 12), "one gap of 6 h after 2024-02-29 21:00"),
        ((0, 3, 6, 12), "one gap of 6 h after 2024-03-01 00:00"),
        ((0, 6, 30, 54), "2 gaps, the longest of 24 h"),
    ],
)
def test_missing_times(read, hours, gap):
    field = read(grib(hours, "uv"))
    assert_true(field, hours)
    assert [gap in note for note in field.notes] == ([True] if gap else [])


def test_heights_at_some_times_only(read):
    field = read(grib([0, 6], "uv") + grib([3, 6], ["hs"]))
    assert np.isnan(field.height[0]).all()
    np.testing.assert_allclose(field.height[1, ::-1], cube("hs", [6])[0], atol=0.005)


def test_a_second_grid_fills_in_times(read):
    coarse = {"latitude": np.arange(60.0, 30, -4), "longitude": np.arange(-40.0, 0, 4)}
    field = read(grib([0, 3, 6]) + grib([6], change=wrong, **coarse) + grib([9], **coarse))
    # The points that the two grids share need no interpolation.
    shared = np.s_[:, ::2, 1::2]
    expected = cube("u", [0, 3, 6, 9], field.latitude, field.longitude)
    np.testing.assert_allclose(field.east[shared], expected[shared], atol=0.005)
    assert "2 grids" in field.notes[0]


def test_a_file_without_the_wind(read):
    with pytest.raises(InputError, match=r"no 10 m wind. It holds wave height, .*heightAboveGround 80"):
        read(grib(names=["hs"]) + grib(names="uv", level=("height", 80)))
    with pytest.raises(InputError, match="no time has both components"):
        read(grib(names="u"))


def test_without_eccodes(read, monkeypatch):
    data = grib()
    monkeypatch.setitem(sys.modules, "eccodes", None)
    with pytest.raises(InputError, match=r'pip install "\.\[grib\]"'):
        read(data)


def test_the_atlantic_file_agrees_with_the_points_that_eccodes_finds(measured_data):
    import eccodes

    path = measured_data / "ocean/winds/NorthAtlantic_2023_03_12.grb"
    field = read_winds(path)
    expected = {"10u": [], "10v": [], "swh": []}
    with path.open("rb") as file:
        while handle := eccodes.codes_grib_new_from_file(file):
            nearest = eccodes.codes_grib_find_nearest(handle, 48, -40)[0]
            expected.get(eccodes.codes_get(handle, "shortName"), []).append(nearest.value)
            eccodes.codes_release(handle)
    found = np.array([field.east, field.north, field.height])[:, :, field.latitude == 48, field.longitude == -40]
    np.testing.assert_allclose(found[..., 0], list(expected.values()), atol=1e-5)
