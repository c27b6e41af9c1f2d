import json
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.image import imread
from scipy.optimize import brentq

from sim import theory
from tests.textbook import G, group_speed, wavenumber


@pytest.fixture
def calc(wavefield):
    return lambda arguments: json.loads(wavefield("calc", *arguments.split(), "--json")[1])


def test_the_table_matches_the_shore_protection_manual(wavefield):
    lines = wavefield("calc", "--table", "0.15:0.169:0.001", "--csv")[1].splitlines()
    rows = np.loadtxt(lines[1:], delimiter=",")[[0, 10, 19]]
    manual = [
        [0.150, 0.1833, 0.7325, 0.5994, 0.9133],
        [0.160, 0.1917, 0.7184, 0.5998, 0.9130],
        [0.169, 0.1992, 0.7063, 0.5994, 0.9133],
    ]
    assert rows[:, :5] == pytest.approx(np.array(manual), abs=1.5e-4)
    kh = 2 * np.pi * rows[:, 1]
    assert pytest.approx(np.array([1 / np.cosh(kh), np.pi**2 / 2 / np.tanh(kh) ** 2])) == rows[:, 5:].T


def test_a_sheet_in_feet(wavefield):
    assert "512.479 ft" in wavefield("calc", "--period", 10, "--depth", "deep", "--gravity", 32.2, "--units", "us")[1]


def test_lists_give_every_combination(calc, wavefield):
    waves = calc("--kh 0.1,1,10 --depth 10")["waves"]
    assert [wave["frequency"] for wave in waves] == pytest.approx([0.0157374, 0.137568, 0.498488], rel=1e-5)
    waves = calc("--frequency 0.125,0.1 --depth deep,15")["waves"]
    assert [wave.get("depth") for wave in waves] == [None, 15, None, 15]
    assert (waves[1]["wavelength"], waves[1]["angular_frequency"]) == pytest.approx((81.7897, np.pi / 4), rel=1e-5)
    header, *rows = wavefield("calc", "--period", "8:12:2", "--depth", "deep,3", "--csv")[1].splitlines()
    lengths = [float(row.split(",")[header.split(",").index("wavelength [m]")]) for row in rows]
    assert lengths[4:] == pytest.approx([224.829, 64.1885], rel=1e-5)
    _, out, err = wavefield("calc", "--period", 12, "--depth", "deep,3", "--height", 2)
    assert ("224.829 m" in out, "64.1885 m" in out, "With --depth 3: The Ursell" in err) == (True, True, True)
    assert "read as two values, 1 and 500" in calc("--period 8 --depth 1,500")["warnings"][0]


def test_the_motion_at_a_level(calc):
    waves = calc("--period 1 --depth 1.5 --height 0.07 --z 0,-1,bed")["waves"]
    assert [wave["u"] for wave in waves] == pytest.approx([0.219914, 0.004001, 0.001051], abs=1e-6)
    assert [waves[0]["w"], waves[2]["w"]] == pytest.approx([0.07 * np.pi, 0])
    assert waves[1]["ax"] == pytest.approx(2 * np.pi * 0.004001, rel=2e-4)
    assert calc("--period 7.5 --depth 9 --height 1.68094 --z -9")["dynamic_pressure"] == pytest.approx(5900, rel=1e-5)
    assert calc("--period 2 --depth 1 --z 0")["horizontal_response"] == pytest.approx(0.059873 / 0.05, rel=1e-5)


@pytest.mark.parametrize("current", [0, 2, -1])
def test_the_ridge_slope_is_that_of_the_travel_times(calc, current):
    intrinsic_periods = np.array([8.001, 7.999])
    frequency = [1 / period + wavenumber(period, 12) * current / (2 * np.pi) for period in intrinsic_periods]
    arrival = [5000 / (group_speed(period, 12) + current) for period in intrinsic_periods]
    wave = calc(f"--frequency {np.mean(frequency)} --depth 12 --current {current} --distance 5km")
    assert wave["ridge_slope"] == pytest.approx(np.ptp(frequency) / np.ptp(arrival), rel=1e-5)


def test_the_ridge_slope_of_swell_is_shown_by_the_day(wavefield):
    out = wavefield("calc", "--period", 15, "--depth", "deep", "--distance", "4000km")[1]
    assert f"{86400 * G / (4 * np.pi * 4e6):.6g} Hz/day" in out


def test_the_plots_and_where_their_approximations_fail(calc, tmp_path):
    def reaches(ratio, error):
        return pytest.approx(brentq(lambda kh: abs(ratio(kh) - 1) - error, 0.01, 5))

    limits = calc("--plot a.png --curve dispersion --error 20%")["limits"]
    assert limits["shallow"]["kh"] == reaches(lambda kh: kh / np.tanh(kh), 0.2)
    assert limits["next-order"]["kh"] == reaches(lambda kh: (kh - kh**3 / 3) / np.tanh(kh), 0.2)
    assert limits["deep"]["kh"] == reaches(lambda kh: 1 / np.tanh(kh), 0.2)
    shallow = calc("--plot b.png --depth 10 --error 0.1")["limits"]["shallow"]
    k = shallow["wavenumber"]
    assert k * np.sqrt(G * 10) / (2 * np.pi) == pytest.approx(1.1 * shallow["frequency"])
    assert wavenumber(1 / shallow["frequency"], 10) == pytest.approx(k)
    assert calc("--plot c.png --period 8 --depth 15")["limits"]["deep"]["kh"] == pytest.approx(np.arctanh(1.01**-2))
    assert min(imread(tmp_path / f"{name}.png").std() for name in "abc") > 0.05


@pytest.mark.parametrize(
    ("curve", "name", "ratio"),
    [
        ("speed", "two-term-speed", lambda kh: (1 - kh**2 / 6) * np.sqrt(kh / np.tanh(kh))),
        ("dispersion", "two-term-tanh", lambda kh: (kh - kh**3 / 3) / np.tanh(kh)),
    ],
)
def test_each_two_term_approximation_has_its_own_name(calc, wavefield, curve, name, ratio):
    limits = calc(f"--curve {curve} --error 5%")["limits"]
    assert ratio(limits[name]["kh"]) == pytest.approx(0.95)
    assert limits["next-order"] == limits[name]
    out = wavefield("calc", "--curve", curve, "--error", "5%")[1]
    assert (name in out, "next-order" in out) == (True, False)


def test_the_library_knows_both_two_term_approximations():
    speeds = {"two-term-speed": np.sqrt(G) * 5 / 6, "two-term-tanh": np.sqrt(G * 2 / 3)}
    for name, speed in speeds.items():
        assert theory.approximate_phase_speed(name, 1, 1) == pytest.approx(speed)
        assert theory.approximation_error(name, 1) == pytest.approx(speed / np.sqrt(G * np.tanh(1)) - 1)
        assert theory.approximation_error(name, 1, squared=True) == pytest.approx(speed**2 / (G * np.tanh(1)) - 1)


@pytest.mark.parametrize("current", [0, 1.5])
def test_the_beats_of_two_waves(calc, current):
    k = np.array([wavenumber(8, 15), wavenumber(9, 15)])
    lengths = ",".join(map(str, 2 * np.pi / k))
    answer = calc(f"--beats --wavelength {lengths} --height 1,0.4 --depth 15 --current {current}")
    assert [wave["height"] for wave in answer["waves"]] == [1, 0.4]
    beats = answer["beats"]
    speed = 2 * np.pi * (1 / 8 - 1 / 9) / np.ptp(k) + current
    length = 2 * np.pi / np.ptp(k)
    names = ("envelope_speed", "group_length", "beat_period", "max_height", "min_height")
    assert [beats[name] for name in names] == pytest.approx([speed, length, length / speed, 1.4, 0.6])


def test_the_beats_are_printed(wavefield):
    _, out, err = wavefield("calc", "--beats", "--period", "8,9", "--depth", "deep")
    # In deep water, Δω/Δk = g / (ω₁ + ω₂).
    assert f"{G / (2 * np.pi * (1 / 8 + 1 / 9)):.6g} m/s" in out
    assert ("72 s" in out, err) == (True, "")


def test_the_power_of_a_sea(calc):
    deep_power = 1025 * G**2 * 2**2 * 8 / (64 * np.pi)
    assert calc("--hm0 2 --te 8")["power"] == pytest.approx(deep_power)
    deep, middle, shallow = calc("--hm0 2 --te 8 --depth 1e5,15,1e-4")["waves"]
    energy = 1025 * G * 2**2 / 16
    # Both limits hold for any spectrum. The tolerance is for the kh of the shortest waves.
    assert (deep["power"], shallow["power"]) == pytest.approx((deep_power, energy * np.sqrt(G * 1e-4)), rel=1e-4)
    assert (deep["warnings"], shallow["warnings"][0][:8]) == ([], "Breaking")
    assert middle["power_at_energy_period"] == pytest.approx(energy * group_speed(8, 15))
    ratio = np.linspace(0.5, 20, 2000)
    width = np.where(ratio < 1, 0.07, 0.09)
    shape = ratio**-5 * np.exp(-1.25 * ratio**-4) * 3.3 ** np.exp(-((ratio - 1) ** 2) / (2 * width**2))
    periods = 8 / ratio / np.average(1 / ratio, weights=shape)
    speeds = [group_speed(period, 15) if period > 2 else G * period / (4 * np.pi) for period in periods]
    assert middle["power"] == pytest.approx(energy * np.average(speeds, weights=shape), rel=1e-4)


def test_a_sheet_imports_nothing_heavy():
    code = "import sys, atexit, sim.cli; atexit.register(lambda: print(*sys.modules)); sim.cli.main()"
    arguments = "calc --kh 1,2,3 --depth 9 --z -1 --distance 9km --error 5%"
    out = subprocess.run([sys.executable, "-c", code, *arguments.split()], capture_output=True, text=True, check=True)
    assert {"numpy", "matplotlib", "scipy", "pint", "h5py", "xarray"} & set(out.stdout.split()) == {"numpy"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--period 8", "Give --depth"),
        ("--period 8 --depth -1", "--depth is -1"),
        ("--period 8m --depth 1", "does not measure a time"),
        ("--period 8 --depth 10 --peak-pressure 124", "still water alone"),
        ("--period 8 --depth deep --pressure 1kPa", "not in the water"),
        ("--wavelength 2 --depth 9 --current -3", "blocked"),
        ("--period 8 --depth 9 --above-bed 1", "Add --pressure"),
        ("--period 8 --depth 9 --pressure=", "not a number"),
        ("--period 8 --depth 9 --current 1e300", "above the limit of 1e+12"),
        ("--period 8 --depth 9 --table 0.1:0.2:0.1", "one at a time"),
        ("--table 0.1:0.2:0.1 --depth 9", "--depth does nothing to the table"),
        ("--plot a.png --height 1", "--height does nothing to the plot"),
        ("--table 0.1:0.2:0.1 --csv --json", "Give one"),
        ("--period 8 --depth 9 --density 1000", "--density is for energy"),
        ("--period 8 --frequency 0.1 --depth 9", "one of --period, --frequency"),
        ("--kh 1 --depth deep", "--kh needs a depth"),
        ("--period 8 --depth 9 --z 2", "Give a negative z"),
        ("--period 8 --depth 9,3 --z -4", "With --depth 3: z = -4 m is not in the water"),
        ("--period 8 --depth deep --z bed", "deep water has no bed"),
        ("--period 8 --depth 4,000", "could mark thousands"),
        ("--period 8 --depth 9 --distance 300,4000km", "only some values have a unit"),
        ("--period 8, --depth 9", "not a number"),
        ("--period 1:30 --depth 9", "hours or minutes"),
        ("--period 1:100:1 --depth 1:100:1", "above the limit of 1,000"),
        ("--error 10", "as in 10% or 0.1"),
        ("--curve dispersion", "Add --plot"),
        ("--plot a.png --curve f", "Use speed, dispersion or frequency"),
        ("--plot a.png --curve frequency", "one finite --depth"),
        ("--plot a.png --depth 3,40", "one finite --depth"),
        ("--plot a.png --curve dispersion --depth 3", "--depth does nothing to the plot"),
        ("--plot a.txt", "not a picture's name"),
        ("--beats --period 8 --depth 9", "needs two waves"),
        ("--beats --period 8,9 --depth 9,10", "needs two waves"),
        ("--beats --period 8,9 --depth 9 --height 1,2,3", "needs two waves"),
        ("--beats --period 8,8 --depth 9", "do not beat"),
        ("--beats --period 8,9 --depth 9 --csv", "Use --json"),
        ("--beats --error 1%", "Add them"),
        ("--hm0 2 --period 8", "needs both --hm0 and --te"),
        ("--hm0 2 --te 8 --current 1", "--current does nothing"),
        ("--hm0 2 --te 8 --beats", "--beats does nothing"),
        ("--hm0 2 --te 0", "--te is 0"),
        ("--table 1:0", "FROM:TO:STEP"),
    ],
)
def test_bad_input(wavefield, arguments, message):
    status, _, err = wavefield("calc", *arguments.split())
    assert (status, message in err) == (2, True)


def test_nautical_miles_and_an_implausible_unit(wavefield):
    hours = 100 * 1852 / (9.81 * 10 / (4 * np.pi)) / 3600
    assert f"{hours:.6g} h" in wavefield("calc", "--period", 10, "--depth", "deep", "--distance", "100nm")[1]
    assert (
        "--density is 1.025 kg/m^3, which is implausible"
        in wavefield("calc", *["--period", "8", "--depth", "9", "--height", "1", "--density", "1.025"])[2]
    )


def test_a_steepness_at_its_limit_is_not_above_it(wavefield):
    assert wavefield("calc", "--kh", "2", "--depth", "30", "--height", "3", "--units", "us")[2] == ""
