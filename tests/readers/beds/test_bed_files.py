"""Each format gives the bed that was written to it, and a doubtful bed is refused. The bed is a known plane."""

import netCDF4
import numpy as np
import openpyxl
import pytest

import sim
from sim.errors import InputError
from sim.models.basin.bed_file import bed_grid
from sim.readers.beds.description import holds_bed, summarise_bed

X, Y = np.meshgrid(np.arange(11.0), np.arange(7.0))
PROBES = np.array([1 + 1j, 2.3 + 4.6j, 8.9 + 1.2j, 9 + 5j])
FOOT = 0.3048


def plane(x, y):
    """Its slopes differ along x and y, so that a flip or a transposition changes it."""
    return 2 - 0.1 * x + 0.05 * y


DEPTH = plane(X, Y)


def scenario(path, basin=None, top=None, level=0, **keys):
    return {
        "kind": "basin",
        "basin": basin or {"x": ["1 m", "9 m"], "y": ["1 m", "5 m"]},
        "water": {"depth": {"file": path, **keys}, "level": level},
        "waves": {"period": 2, "height": 0.02},
        "time": "steady",
    } | (top or {})


def read(path, *arguments, **keys):
    return bed_grid(sim.load(scenario(path, *arguments, **keys)))


def assert_is_plane(grid, tolerance=1e-9):
    np.testing.assert_allclose(grid(PROBES), plane(PROBES.real, PROBES.imag), atol=tolerance)


def text_of(rows, delimiter=" "):
    return "".join(delimiter.join(f"{value:.12g}" for value in row) + "\n" for row in rows)


def table(heading="x [m],y [m],depth [m]", x=X, y=Y, values=DEPTH, delimiter=","):
    rows = np.c_[x.ravel(), y.ravel(), values.ravel()]
    return f"{heading}\n{text_of(np.random.default_rng(0).permutation(rows), delimiter)}"


def esri(values=-DEPTH, corner="xllcorner -0.5\nyllcorner -0.5"):
    return f"ncols 11\nnrows 7\n{corner}\ncellsize 1\nNODATA_value -5\n{text_of(values[::-1])}"


def with_value(values, value, row=3, column=4):
    changed = values.copy()
    changed[row, column] = value
    return changed


@pytest.fixture
def written(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "bed.txt").write_text(text, encoding=encoding)
        return tmp_path / "bed.txt"

    return write


STATED = {"positive": "down", "unit": "m"}
MATRIX = {"spacing": 1, "first_row": "south", **STATED}
READABLE = {
    "table": (table(), {}),
    "elevation in feet": (table("Easting_m,Northing_m,Bed elevation (ft NAVD88)", values=-DEPTH / FOOT), {}),
    "decimal commas": (table("x/cm;y/cm;depth in mm", X * 100, Y * 100, DEPTH * 1e3 + 1e-7, ";").replace(".", ","), {}),
    "row of units": (table("Survey 3\ny x depth\nm m cm", Y, X, DEPTH * 100, " "), {}),
    "unit by key": (table("x,y,depth", X / FOOT, Y / FOOT, DEPTH / FOOT), {"unit": "ft"}),
    "negative depths": (table(values=-DEPTH), {"positive": "up"}),
    "map coordinates": (table(x=X + 544_000, y=Y + 4_165_000), {"origin": [-544_000, -4_165_000]}),
    "hole outside the basin": (table(values=with_value(DEPTH, np.nan, 0, 0)), {}),
    "ESRI corner": (esri(), {"positive": "up", "unit": "m"}),
    "ESRI centre": (esri(DEPTH, "XLLCENTER 0\nYLLCENTER 0").replace(".", ","), STATED),
    "matrix": (text_of(DEPTH), MATRIX),
    "matrix as a map": (
        text_of(DEPTH[::-2, 1:], ","),
        MATRIX | {"first_row": "north", "spacing": [1, 2], "origin": [1, 0]},
    ),
}


@pytest.mark.parametrize("case", READABLE)
def test_a_fully_stated_bed_is_read_without_a_note(written, case):
    text, keys = READABLE[case]
    grid = read(written(text), **keys)
    assert_is_plane(grid)
    assert grid.notes == ()


def test_utf16_and_a_workbook(written, tmp_path):
    assert_is_plane(read(written(table(), "utf-16")))
    book = openpyxl.Workbook()
    for row in [["x (m)", "y (m)", "depth (m)"], *np.c_[X.ravel(), Y.ravel(), DEPTH.ravel()].tolist()]:
        book.active.append(row)
    book.save(tmp_path / "bed.xlsx")
    assert_is_plane(read(tmp_path / "bed.xlsx"))


@pytest.mark.parametrize(
    ("text", "keys", "note"),
    [
        (table("x,y,depth"), {}, "metres were assumed"),
        (table("", values=-DEPTH), {}, "read as x, y and z"),
        (esri(), {}, "read as elevations"),
        (text_of(DEPTH), {"spacing": 1}, "the first as the southernmost"),
        (esri(with_value(-DEPTH, -5)), {"max_gap": 2}, "filled in at 1 of"),
        (table(x=np.delete(X, 4, 1), y=np.delete(Y, 4, 1), values=np.delete(DEPTH, 4, 1)), {}, "x = 3 and 5 m"),
    ],
)
def test_what_is_assumed_is_noted(written, text, keys, note):
    grid = read(written(text), **keys)
    assert_is_plane(grid)
    assert note in " ".join(grid.notes)


REFUSED = {
    "NODATA": (esri(with_value(-DEPTH, -5)), {}, r"bed.txt:10: .*no value at 1 point .* x = 4 m, y = 3 m"),
    "NaN": (text_of(with_value(DEPTH, np.nan)), MATRIX, r"bed.txt:4: .* x = 4 m, y = 3 m"),
    "undeclared code": (table(values=with_value(DEPTH, -9999)), {}, "no value at 1 point .* x = 4 m, y = 3 m"),
    "missing point": (table().replace("\n4,3,1.75\n", "\n"), {}, "no value at 1 point .* x = 4 m, y = 3 m"),
    "hole wider than max_gap": (esri(with_value(-DEPTH, -5)), {"max_gap": 1}, "no value at 1 point"),
    "point twice": (table() + "4,3,1\n", {}, r"\(4, 3\) has another value on line 79"),
    "text": (table() + "4,3,deep\n4,3,1.75\n", {}, "bed.txt:79: 'deep'"),
    "too small": (table(x=X / 2), {}, "does not cover .* covers x = 0 to 5 m, y = 0 to 6 m"),
    "ESRI cut short": (esri()[:-30], {}, "promises 7 rows of 11"),
    "both signs": (esri(DEPTH - 1.5), {}, "from -0.5 to 0.8, could be depths or elevations"),
    "above a floor": (table("x,y,z"), {"level": 3}, "could be depths or elevations"),
    "negative depths": (table(values=1.3 - DEPTH), {}, "of the basin is dry, so its sign is in doubt"),
    "positive elevations": (table("x,y,elevation"), {}, "100% of the basin is dry"),
    "US units": (table("x,y,depth"), {"top": {"units": "us"}}, "in doubt because the scenario uses US units"),
    "feet for depth alone": (table("x,y,depth [ft]"), {}, "unit of its coordinates is not stated"),
    "feet in a title": (table("# Soundings in feet\nx,y,depth"), {}, "also has units other than metres"),
    "millimetres": (table("x,y,depth", values=DEPTH * 1000), {}, "more than the basin's length"),
    "two units": (table(), {"unit": "ft"}, "unit is ft, but the unit of its values is m"),
    "unknown unit": (table("x,y,depth [V]"), {}, "not a known length"),
    "no spacing": (text_of(DEPTH), {}, "give water.depth.spacing"),
    "needless spacing": (table(), {"spacing": 1}, "is for a bare matrix"),
    "labelled matrix": (text_of(np.vstack([np.arange(11), DEPTH])), MATRIX, "first row seems to hold labels"),
    "damaged first row": ("l" + text_of(DEPTH), MATRIX, "bed.txt:1: "),
    "damaged first point": (table().replace("]\n", "]\nabout "), {}, "bed.txt:2: this line is neither"),
    "empty corner": (text_of(DEPTH, ",")[1:], MATRIX | {"origin": [1, 1]}, "bed.txt:1: the bed has no value"),
    "empty row": (text_of(DEPTH[:3], ",") + "," * 10 + "\n" + text_of(DEPTH[3:], ","), MATRIX, "bed.txt:4: "),
    "swapped degrees": (table("lat,lon,depth", X + 120, Y), {}, "not on the globe"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_doubtful_bed_is_refused(written, case):
    text, keys, message = REFUSED[case]
    with pytest.raises(InputError, match=message):
        read(written(text), **keys)


def test_a_file_is_described_without_a_basin(written):
    path = written(esri(with_value(-DEPTH, -5)))
    found = summarise_bed(path)
    assert (found.shape, found.x, found.y, found.values, found.missing) == ((7, 11), (0, 10), (0, 6), (-2.3, -1), 1)
    assert "positive, unit, xy_unit" in found.notes[0]
    assert holds_bed(path)
    assert holds_bed(written(table("x (m) y (m) depth (m)", delimiter=" ")))
    assert not holds_bed(written("time,x,y,z\n0,1,2,3\n1,2,3,4\n"))
    assert not holds_bed(written("x,y,depth\n4,2,0.6\ntime,wp1,wp2\n0,1,2\n1,2,3\n"))
    assert not holds_bed(written(text_of(DEPTH)))


def test_holes_can_be_land(written):
    grid = read(written(esri(with_value(-DEPTH, -5))), hole_depth=-1)
    assert grid(np.array([4 + 3j, 5 + 3j])) == pytest.approx([-1, plane(5, 3)])


def test_a_spacing_follows_the_units_of_the_scenario(written):
    path = written(text_of(DEPTH / FOOT))
    assert_is_plane(read(path, top={"units": "us"}, spacing=1 / FOOT, unit="ft"))


@pytest.mark.parametrize("count", [2000, 8000])
def test_scattered_points_are_interpolated_but_not_across_a_hole(written, monkeypatch, count):
    monkeypatch.setattr("sim.readers.beds.scattered.MAX_TRIANGULATED", 3000)
    x, y = np.random.default_rng(1).uniform(0, [[10], [6]], (2, count))
    assert_is_plane(read(written(table(x=x, y=y, values=plane(x, y)))))
    x, y = (each[np.hypot(x - 5, y - 3) > 1.5] for each in (x, y))
    path = written(table(x=x, y=y, values=plane(x, y)))
    with pytest.raises(InputError, match=r"a hole at x = (4\.9|5).* which is 1\.[45]\d* m from the nearest"):
        read(path)
    assert read(path, max_gap=4)(np.array([5 + 3j])) == pytest.approx(plane(5, 3))


def gebco(path, longitude, latitude, elevation, dimensions=("lat", "lon")):
    with netCDF4.Dataset(path, "w") as file:
        for name, values, units in (("lon", longitude, "degrees_east"), ("lat", latitude, "degrees_north")):
            file.createDimension(name, values.size)
            file.createVariable(name, "f8", name)[:] = values
            file[name].units = units
        variable = file.createVariable("elevation", "i2", dimensions, fill_value=-32767)
        variable.setncatts({"standard_name": "height_above_mean_sea_level", "units": "m", "scale_factor": 0.01})
        variable[:] = elevation if dimensions[0] == "lat" else elevation.T
    return path


@pytest.mark.parametrize(("middle", "form"), [(-122.5, "netCDF"), (237.5, "transposed"), (180, "table")])
def test_degrees_are_projected(tmp_path, written, middle, form):
    """At 45° on WGS 84, a degree is 78,847 m of longitude and 111,132 m of latitude (Bowditch, table 7)."""
    offsets = np.linspace(-0.01, 0.01, 21)
    east, north = np.meshgrid(offsets, offsets[::-1])
    elevation = -50 + 1000 * east + 2000 * north
    if form == "table":
        path = written(table("lon,lat,elevation [m]", (middle + east + 180) % 360 - 180, 45 + north, elevation))
    else:
        dimensions = ("lat", "lon") if form == "netCDF" else ("lon", "lat")
        path = gebco(tmp_path / "bed.nc", middle + offsets, 45 - offsets, elevation, dimensions)
    basin = {"x": [-500, 500], "y": [-500, 500]}
    grid = read(path, basin)
    points = np.array([0, 400, -300j, -500 + 500j])
    # The meridians converge, which moves a corner by 4 cm and its depth by under 1 mm.
    expected = 50 - 1000 * points.real / 78_847 - 2000 * points.imag / 111_132
    np.testing.assert_allclose(grid(points), expected, atol=2e-3)
    assert f"latitude 45°, longitude {(middle + 180) % 360 - 180:g}°" in grid.notes[0]
    assert read(path, basin, latitude=45.002, longitude=middle)(points[:1]) == pytest.approx(46, abs=2e-3)
    with pytest.raises(InputError, match=r"does not cover .* x = -788 to 788 m, y = -1111 to 1111 m"):
        read(path, {"x": [0, 800], "y": [0, 100]})


def test_a_fill_value_in_netcdf_is_a_hole(tmp_path):
    offsets = np.linspace(-0.01, 0.01, 21)
    elevation = np.ma.masked_greater(with_value(np.full((21, 21), -20.0), 1, 10, 10), 0)
    path = gebco(tmp_path / "bed.nc", offsets, offsets, elevation)
    with pytest.raises(InputError, match=r"no value at 1 point of the basin, at x = 0 m, y = 0 m"):
        read(path, {"x": [-500, 500], "y": [-500, 500]})
    assert read(path, {"x": [200, 500], "y": [-500, 500]}).depth == pytest.approx(20)


@pytest.mark.slow
def test_a_result_keeps_its_part_of_the_bed_and_needs_no_file(written, simulate):
    path = written(text_of(DEPTH / FOOT))
    result = simulate(scenario(path, top={"units": "us"}, spacing="1 m", unit="ft"))
    np.testing.assert_allclose(result["bed_file/depth"], DEPTH[1:6, 1:10])
    moved = path.rename(path.with_name("moved.txt"))

    stored = sim.open_result(result.path)
    height = stored.model.evaluate("height", x=result["gauges/x"][0], y=result["gauges/y"][0])
    assert float(height) == pytest.approx(result["gauges/height"][0])
    np.testing.assert_array_equal(simulate(result.path)["basin/height"], result["basin/height"])
    others = {"waves": "{period: 3, height: 1 cm}", "water.level": "1 m", "basin.sides.north": "wall"}
    assert_is_plane(sim.model(sim.load(result.path, others)).bed_grid)
    for key, value in {"basin.x": "[0 m, 9 m]", "basin.y[1]": "6 m", "water.depth.unit": "m"}.items():
        with pytest.raises(InputError, match="needs the bed's file again"):
            sim.model(sim.load(result.path, {key: value}))
    again = sim.model(sim.load(result.path, {"water.depth.file": moved, "basin.x": "[0 m, 9 m]"}))
    np.testing.assert_allclose(again.bed_grid.depth, DEPTH[1:6, :10])


def test_a_sweep_carries_the_file_to_its_workers(written):
    from sim.workflows.sweep.cases import cases_of
    from sim.workflows.sweep.worker import run_job

    path = written(esri())
    job = cases_of(scenario(path, top={"grid": "none"}), {}, {"waves.period": [2]}, None)[0].job
    path.unlink()
    cells = run_job(job)["cells"]
    assert cells["status"] != "error"
    assert "bed.txt: its values were read as elevations" in cells["message"]


@pytest.mark.slow
def test_swell_shoals_over_the_bed_of_pacifica(measured_data):
    path = measured_data / "basin" / "pacifica" / "bathy.txt"
    basin = {"x": [0, 546], "y": [0, 888]}
    waves = {"waves": {"period": 12, "height": 1}}
    with pytest.raises(InputError, match="could be depths or elevations"):
        read(path, basin, spacing=2)
    model = sim.model(scenario(path, basin, waves, spacing=2, first_row="south", positive="up", unit="m"))
    elevation = np.loadtxt(path)
    np.testing.assert_array_equal(model.bed_grid.depth, -elevation)

    def group_speed(depth):
        """By Fenton and McKee's (1990) wavenumber, which is within 1.7%."""
        omega = 2 * np.pi / 12
        kh = omega**2 * depth / 9.81 / np.tanh((omega**2 * depth / 9.81) ** 0.75) ** (2 / 3)
        return omega * depth / kh * (1 + 2 * kh / np.sinh(2 * kh)) / 2

    # The contours are nearly parallel to the shore, so the energy flux H² cg, averaged along it, is nearly constant.
    y = 2.0 * np.arange(445)
    offshore, inshore = (
        np.mean(model.evaluate("height", x=x, y=y).values.ravel() ** 2 * group_speed(-elevation[:, x // 2]))
        for x in (10, 240)
    )
    assert inshore == pytest.approx(offshore, rel=0.05)
    assert offshore == pytest.approx(np.mean(group_speed(-elevation[:, 0])), rel=0.05)
    assert np.isnan(model.evaluate("height", x=540, y=400))
