"""Noise, a seiche, clipping and pressure records, in each command that reads a gauge."""

import json

import numpy as np
import pytest

import sim
from tests.signals import components, csv_file, noise, sea, surface, wavenumbers

pytestmark = pytest.mark.usefixtures("in_a_folder")

TIME = np.arange(1200) / 10
PLACES = {"a": 8, "b": 8.3, "c": 8.75}
FREQUENCY, AMPLITUDE = components()
K = wavenumbers(FREQUENCY, 0.5)
REFLECTION = 0.5 - 0.3 * FREQUENCY
SEICHE = 0.012 * np.sin(2 * np.pi * TIME / 27)


def array_file(unit="m", response=1, disturb=lambda eta: eta):
    def at(x):
        return surface(TIME, FREQUENCY, response * AMPLITUDE * (np.exp(1j * K * x) + REFLECTION * np.exp(-1j * K * x)))

    return csv_file(TIME, {f"{name} [{unit}]": disturb(at(x)) for name, x in PLACES.items()})


def tank(path, **waves):
    keys = {"water": {"depth": 0.5, "density": 1000}, "tank": {"length": 6}, "grid": "none"}
    return {"kind": "tank", **keys, "waves": {"file": path, "x": 2, **waves}, "gauges": [{"name": "a", "x": 2}]}


def channel_of(path, **options):
    return sim.inspect(path, **options).files[0].channels[0]


def counted_waves(eta):
    """The heights between up-crossings, and the mean number of samples in a wave."""
    rises = np.flatnonzero((eta[:-1] <= eta.mean()) & (eta[1:] > eta.mean())) + 1
    return np.array([np.ptp(wave) for wave in np.split(eta, rises)[1:-1]]), np.diff(rises).mean()


def test_noise_makes_no_waves():
    time = np.arange(8000) / 200
    eta = sea(time, repeat=40)
    heights, samples = counted_waves(eta)
    assert counted_waves(eta + noise(time, 5e-4))[0].size > 1.5 * heights.size
    found = channel_of(csv_file(time, {"a [m]": eta + noise(time, 5e-4)}))
    third = np.sort(heights)[-(heights.size // 3) :].mean()
    assert (found.waves, found.h_third, found.tz) == pytest.approx((heights.size, third, samples / 200), rel=0.005)
    assert 2.5 / 1.6 < found.band[1] < 5


def test_a_seiche_is_left_out_unless_it_is_asked_for(wavefield):
    path = csv_file(TIME, {"a [m]": sea(TIME) + SEICHE})
    [file] = json.loads(wavefield("inspect", path, "--json")[1])["files"]
    [found] = file["channels"]
    assert (found["hm0"], found["tp"]) == (pytest.approx(0.08, rel=0.005), pytest.approx(1.6, rel=0.03))
    assert 1 / 27 < found["band"][0] < 0.5 / 1.6
    assert "left out as a seiche" in file["notes"][0]
    assert channel_of(path, min_frequency=0).hm0 == pytest.approx(np.sqrt(0.08**2 + 8 * 0.012**2), rel=0.005)
    assert channel_of(path, max_frequency="0.1 Hz", start=0).tz == pytest.approx(27, rel=0.01)
    for options, message in (({"min_frequency": 6}, "nothing above 5 Hz"), ({"max_frequency": 0}, "not above 0")):
        with pytest.raises(sim.InputError, match=message):
            channel_of(path, **options)


def test_a_seiche_too_close_to_the_waves_to_be_left_out_is_named():
    [file] = sim.inspect(csv_file(TIME, {"a [m]": sea(TIME) + 0.015 * np.sin(2 * np.pi * TIME / 5)})).files
    assert "If that peak is a seiche, give --min-frequency 0.26" in file.notes[0]


def test_single_waves_and_the_height_that_two_in_a_hundred_exceed(wavefield):
    heights = np.random.default_rng(0).permutation(np.linspace(0.03, 0.08, 101))
    time = np.arange(103 * 40) / 20
    eta = np.repeat([0.05, *heights, 0.05], 40) / 2 * np.sin(np.pi * (time + 0.025))
    path = csv_file(time, {"=a [m]": eta})
    printed = wavefield("inspect", path, "--start", 0, "--table", "waves.csv", "--json")[1]
    # Two of the 101 are higher than 79 mm. Forty samples miss each crest by 0.3%.
    assert json.loads(printed)["files"][0]["channels"][0]["h_2_percent"] == pytest.approx(0.079, rel=0.004)
    table = np.loadtxt("waves.csv", delimiter=",", skiprows=1, usecols=range(1, 6))
    assert table[:, 0] == pytest.approx(2 + 2 * np.arange(101) - 0.025, abs=0.015)
    assert table[:, 2:] == pytest.approx(np.outer(heights, [1, 0.5, -0.5]), rel=0.005)
    assert path.with_name("waves.csv").read_text().splitlines()[1].startswith("'=a,")
    assert wavefield("inspect", path, "--table", path)[0] == 2


def test_reflect_gives_both_series_and_the_coefficient_against_frequency():
    path = array_file(disturb=lambda eta: eta + SEICHE)
    found = sim.reflect(path, PLACES, depth=0.5, series="series.csv", table="table.csv")
    time, incident, reflected = np.loadtxt("series.csv", delimiter=",", skiprows=1).T
    assert incident == pytest.approx(found.series.incident)
    for series, amplitude in ((incident, np.exp(8j * K)), (reflected, REFLECTION * np.exp(-8j * K))):
        # The fit of bound waves takes 0.7% from this linear record. The surface's standard deviation is 0.02 m.
        # The first and the last wave depend on the surface outside the record.
        assert np.std((series - surface(time, FREQUENCY, AMPLITUDE * amplitude))[16:-16]) < 0.01 * 0.02
    reflected_hm0 = np.sqrt(8 * np.sum(np.abs(REFLECTION * AMPLITUDE) ** 2))
    assert (found.incident.hm0, found.reflected.hm0) == pytest.approx((0.08, reflected_hm0), rel=0.01)
    assert (found.peak_period, found.band[0] > 1 / 27) == (pytest.approx(1.6, rel=0.03), True)
    frequency, coefficient = np.loadtxt("table.csv", delimiter=",", skiprows=1).T[:2]
    # In 120 s, the taper alone gives each narrow band a scatter of a tenth of its coefficient.
    assert (frequency.size > 10, coefficient) == (True, pytest.approx(0.5 - 0.3 * frequency, abs=0.05))


@pytest.mark.parametrize(
    ("unit", "pascals", "options"), [("kPa", 1e3, {}), ("psi", 6894.76, {}), ("V", 981, {"gain": 0.1})]
)
def test_pressure_is_converted_to_elevation(unit, pascals, options):
    pressure = 9810 * (0.4 + 0.03 * np.cos(2 * np.pi * TIME[:150] / 1.6) * 1.0208 / 1.568)  # cosh kz / cosh kh
    path = csv_file(TIME[:150], {f"p [{unit}]": pressure / pascals})
    [file] = sim.inspect(path, depth=0.5, sensor_height="10 cm", **options).files
    assert file.channels[0].h_third == pytest.approx(0.06, rel=0.002)
    # Kp is 0.1 where k = 6.39 /m, at 1.258 Hz. The cut-off is found to within 1%.
    assert (file.channels[0].band[1], "cut-off, 1.25 Hz" in file.notes[-1]) == (pytest.approx(1.258, rel=0.01), True)


def test_a_gain_alone_or_a_sensor_that_is_too_deep_gets_a_note():
    path = csv_file(TIME, {"p [Pa]": 9810 * sea(TIME)})
    assert "gain alone gives only the pressure head" in sim.inspect(path, gain="0.102 mm/Pa").files[0].notes[0]
    assert "gain alone" in " ".join(sim.model(tank(path, gain="0.102 mm/Pa")).drive.warnings)
    assert "heights are too low" in sim.inspect(path, depth=2, sensor_height=0).files[0].notes[-1]
    for options, message in (({}, "needs the depth"), ({"depth": 0.2}, "less than the depth")):
        with pytest.raises(sim.InputError, match=message):
            sim.inspect(path, sensor_height=0.3, **options)
    with pytest.raises(sim.InputError, match=r"add waves\.sensor_height"):
        sim.model(tank(path))


@pytest.mark.slow
def test_pressure_records_serve_in_every_command():
    response = np.cosh(0.3 * K) / np.cosh(0.5 * K)
    true = sim.reflect(array_file(), PLACES, depth=0.5)
    eta = sim.read_record("lab.csv", column="a").values
    path = array_file("Pa", 9810 * response)
    found = sim.reflect(path, PLACES, depth=0.5, sensor_height=0.3)
    assert (found.coefficient, found.incident_height) == pytest.approx(
        (true.coefficient, true.incident_height), rel=0.005
    )
    result = sim.simulate(tank(path, column="a", sensor_height=0.3, max_frequency=2.2), {"time": {"step": 0.1}})
    assert result.gauge("a")[30:1170] == pytest.approx(eta[30:1170], abs=5e-4)
    [gauge] = sim.compare(result, path, depth=0.5, sensor_height=0.3, start=3, end=117).gauges
    assert gauge.nrmse < 0.01
    # The same file at a quarter of the size.
    quarter = sim.model(tank(path, column="a", sensor_height=0.3, scale=4), {"water.depth": 0.125})
    assert 4 * quarter.drive.stored["record/value"][30:1170] == pytest.approx(eta[30:1170], abs=5e-4)


@pytest.mark.slow
def test_every_command_names_a_clipped_gauge_and_compare_ignores_a_seiche():
    path = array_file(disturb=lambda eta: np.maximum(eta, -0.02))
    result = sim.simulate(tank(path, column="a"), {"time": {"duration": 120, "step": 0.1}})
    inspected = sim.inspect(path).files[0].notes
    for notes in (inspected, sim.reflect(path, PLACES, depth=0.5).warnings, result.warnings):
        assert any(note.startswith("a is clipped: it stays at -0.02 m") for note in notes)
    assert any(note.startswith("b is clipped") for note in sim.compare(result, path, {"a": "b"}).warnings)
    with_seiche = csv_file(result.time, {"a [m]": result.gauge("a") + 0.012 * np.sin(result.time / 4)}, "seiche.csv")
    assert sim.compare(result, with_seiche).gauges[0].nrmse < 0.02
    assert sim.compare(result, with_seiche, min_frequency=0).gauges[0].nrmse > 0.3
