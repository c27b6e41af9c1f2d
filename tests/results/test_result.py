import h5py
import netCDF4
import numpy as np
import pytest
import xarray

import sim


@pytest.mark.parametrize(("example", "field"), [("tank-front", "eta"), ("swell-300km", "envelope")])
def test_it_is_netcdf(result_of, example, field):
    result = result_of(example)
    with netCDF4.Dataset(result.path) as file:
        assert file.format_version == 1
        assert f"kind: {result.kind}" in file.scenario
        for path in result:
            assert file[path].units
            assert file[path].long_name
            assert not any(name.startswith("phony") for name in file[path].dimensions)
    with xarray.open_datatree(result.path, engine="netcdf4") as tree:
        assert tree[field].dims == ("time", "x")
        assert np.array_equal(tree[field], result[field])
        assert list(tree["checks/name"].values) == [check.name for check in result.checks]


def test_single_precision_still_checks(simulate):
    result = simulate("group-deep", overrides={"output.precision": "single"})
    assert result.eta.dtype == np.float32
    assert {check.status for check in result.checks} == {"pass"}


@pytest.mark.slow
@pytest.mark.parametrize("example", ["tank-flap", "group-deep"])
def test_the_resolved_scenario_repeats_the_run(simulate, result_of, example):
    first = result_of(example)
    second = simulate(first.scenario)
    assert second.scenario == first.scenario
    assert np.abs(second.eta - first.eta).max() < 1e-9


def test_a_reader_keeps_the_old_result_while_a_run_replaces_it(result_of):
    first = result_of("tank-front")
    before = first.eta
    with h5py.File(first.path) as held:
        second = sim.run("group-deep", first.path.parent, animation=False, figures=False)
        assert np.array_equal(held["eta"], before)
    assert (first.kind, second.kind) == ("tank", "group")


def test_files_that_are_not_results(result_of, tmp_path):
    path = result_of("group-deep").path
    (tmp_path / "cut.h5").write_bytes(path.read_bytes()[:5000])
    h5py.File(tmp_path / "foreign.h5", "w").close()
    (tmp_path / "garbled.h5").write_bytes(path.read_bytes().replace(b'"kind": "group"', b'"kind"; "group"'))
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99
    for name, message in [
        ("garbled.h5", "is damaged"),
        ("cut.h5", "not a whole"),
        ("foreign.h5", "not a wavefield"),
        ("no.h5", "Cannot read"),
    ]:
        with pytest.raises(sim.InputError, match=message):
            sim.open_result(tmp_path / name)
    with pytest.raises(sim.InputError, match=r"version 99.*Upgrade"):
        sim.open_result(path)


@pytest.mark.slow
def test_compression_loses_nothing_and_single_precision_halves_the_file(simulate):
    plain, packed, single = (
        simulate("tank-front", overrides=each)
        for each in ({}, {"output.compression": "gzip"}, {"output.precision": "single"})
    )
    assert (packed.eta == plain.eta).all()
    assert np.abs(single.eta - plain.eta).max() <= 1e-8
    sizes = [each.path.stat().st_size for each in (plain, packed, single)]
    assert (sizes[1] < 0.95 * sizes[0], sizes[2] < 0.6 * sizes[0]) == (True, True)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["record", "sea", "track"])
@pytest.mark.usefixtures("no_summary")
def test_a_result_repeats_its_run_without_its_input_files(wavefield, tmp_path, kind):
    time = np.arange(0, 12, 0.05)
    np.savetxt("input.dat", 0.01 * np.sin(3 * time) * np.sin(np.pi * time / 12))
    (tmp_path / "input.csv").write_text(
        "time,lat,lon,wind [kn]\n2020-01-01 00:00,20,-50,90\n2020-01-01 06:00,20,-51,90\n"
    )
    tank = "kind: tank\nunits: us\nwater: {depth: 3}\ntank: {length: 20}\n"
    text = {
        "record": tank + "waves: {file: input.dat, sample_rate: 20, of: paddle}",
        "sea": tank + "waves: {significant_height: 0.1, peak_period: 1.5}\ntime: {duration: 20}",
        "track": "kind: swell\nstorms: [{track: input.csv}]\nsites: [{latitude: 22, longitude: -55}]\n"
        "ocean: {map: {spacing: 1}}\ntime: {duration: 30 h, step: 3 h}",
    }[kind]
    (tmp_path / "s.yaml").write_text(text)
    first = sim.run("s.yaml", "first", animation=False, figures=False)
    for name in ("s.yaml", "input.dat", "input.csv"):
        (tmp_path / name).unlink()
    assert wavefield("run", first.path, "--out", "second", "--no-animation")[0] == 0
    second = sim.open_result("second")
    assert (second.scenario, second.attributes["scenario"]) == (first.scenario, text)
    for path in (path for path in first if not path.startswith("warnings")):
        np.testing.assert_array_equal(second[path], first[path], path)
