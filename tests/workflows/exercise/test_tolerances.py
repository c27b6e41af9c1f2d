"""The key rejects the typical wrong answers, and accepts careful work on paper.

Every answer here comes from the handout and from textbook formulas. Only the marking uses the key.
"""

import base64
import csv
import html
import importlib
import itertools
import re
from dataclasses import dataclass, replace

import numpy as np
import pytest

import sim
from sim.workflows import exercise
from tests.textbook import G, group_speed, wavenumber
from tests.workflows.exercise.test_exercise import SOLVERS, read_off

TAU = 2 * np.pi
# A pencil mark is within 0.5 mm. A graph is 600 units wide and prints at 160 mm, and its axes span 520 of them.
PENCIL = 0.5 / 160 * 600
GRAPH_WIDTH = 520
SPECTROGRAM_HEIGHT = 320


@dataclass
class Sheet:
    text: str
    header: list[str]
    data: np.ndarray
    answers: np.ndarray
    tolerances: np.ndarray

    def numbers(self, pattern):
        return [float(number) for number in re.search(pattern, self.text, re.DOTALL).groups()]

    def graph(self, index):
        return read_off(self.pictures[index])

    @property
    def pictures(self):
        return re.findall(r'src="data:image/svg\+xml;base64,(.*?)"', self.text)


def sheets(kind, students, seed, folder):
    made = sim.exercise(kind, students, seed=seed, out=folder)
    with (folder / "key.csv").open(encoding="utf-8") as file:
        key = np.array([(row["answer"], row["tolerance"]) for row in csv.DictReader(file)], dtype=float)
    for handout, marks in zip(made.handouts, key.reshape(students, -1, 2), strict=True):
        with handout.with_suffix(".csv").open(encoding="utf-8") as file:
            header, *rows = csv.reader(file)
        yield Sheet(html.unescape(handout.read_text(encoding="utf-8")), header, np.array(rows, dtype=float), *marks.T)


def factors(value):
    return [2 * value, value / 2, TAU * value, value / TAU]


def wrong_periods(period):
    return [1 / period, TAU / period, *factors(period)]


def slips(x):
    """A pencil's largest errors along an axis that spans these values."""
    return np.array([-1, 1]) * PENCIL / GRAPH_WIDTH * np.ptp(x)


def group_problem(sheet):
    *lengths, depth = sheet.numbers(r"([\d.]+) m and ([\d.]+) m long.* in ([\d.]+) m of")
    k = TAU / np.array(lengths)
    return k, np.sqrt(G * k * np.tanh(k * depth)), depth


def group_wrong(sheet):
    k, omega, depth = group_problem(sheet)
    length, c, cg, crossing = SOLVERS["group-speed"](sheet.text, sheet.header, sheet.data)
    each_c = omega / k
    each_cg = np.array([group_speed(period, depth) for period in TAU / omega])
    deep = np.sqrt(G * k)
    deep_c = deep.sum() / k.sum()
    deep_cg = np.ptp(deep) / np.ptp(k)
    shallow = np.sqrt(G * depth)
    return [
        [*(TAU / k), np.ptp(TAU / k), np.sum(TAU / k), *factors(length)],
        [*each_c, *each_cg, cg, shallow, deep_c, *(deep / k), *factors(c)],
        [*each_cg, *each_c, c, c / 2, shallow, deep_cg, *(deep / k / 2), *factors(cg)],
        [*(length / np.array([c, cg, c + cg, deep_c - deep_cg, *(each_c - each_cg)])), *factors(crossing)],
    ]


def group_careful(sheet):
    k, omega, depth = group_problem(sheet)
    x = sheet.graph(0)[1][:, 0]
    picture = base64.b64decode(sheet.pictures[0]).decode()
    # The dashed envelope is read in place of the surface. Its upper half touches zero at the nodes.
    dashed = picture.replace('class="data"', "").replace('class="secondary"', 'class="data"')
    envelope = read_off(base64.b64encode(dashed.encode()))[1][:, 1]
    assert (np.abs(sheet.graph(0)[1][:, 1]) <= envelope + 0.02 * envelope.max()).all()
    first, second = (x[half][np.argmin(envelope[half])] for half in (x < x[-1] / 2, x > x[-1] / 2))

    # One student keeps a digit fewer than the handout asks. Others use one wave of the mean k, or of the mean length.
    k4, omega4 = ([float(f"{each:.4g}") for each in values] for values in (k, omega))
    methods = [(sum(omega4) / sum(k4), np.ptp(omega4) / np.ptp(k4))]
    for mean in (k.mean(), 1 / np.mean(1 / k)):
        mean_omega = np.sqrt(G * mean * np.tanh(mean * depth))
        methods.append((mean_omega / mean, group_speed(TAU / mean_omega, depth)))
    for length, (c, cg) in itertools.product(second - first + 2 * slips(x), methods):
        yield [length, c, cg, length / (c - cg)]


def tank_problem(sheet):
    return sheet.numbers(r"([\d.]+) m long and ([\d.]+) m deep.*takes ([\d.]+) s.*a gauge ([\d.]+) m")


def tank_wrong(sheet):
    length, depth, ramp, gauge = tank_problem(sheet)
    period, c, cg, arrival = SOLVERS["tank-front"](sheet.text, sheet.header, sheet.data)
    deep_c = G * period / TAU
    shallow = np.sqrt(G * depth)
    kh = depth * wavenumber(period, depth)
    speeds = np.array([c, c / 2, deep_c, deep_c / 2, shallow, c / 2 * (1 + kh / np.sinh(kh))])
    return [
        [0.9 * period, 1.1 * period, period / 0.9, *wrong_periods(period)],
        [cg, deep_c, shallow, deep_c * np.tanh(TAU**2 * depth / (G * period**2)), *factors(c)],
        [*speeds, gauge / (gauge / cg + ramp / 2), gauge / (gauge / cg - ramp / 2), *factors(cg)],
        [
            *(length / speeds + ramp / 2),
            *(np.array([gauge, length - gauge]) / cg + ramp / 2),
            *(length / cg + np.array([0, ramp])),
            *factors(arrival),
        ],
    ]


def tank_careful(sheet):
    length, depth, ramp, gauge = tank_problem(sheet)
    time, eta = sheet.graph(1)[1].T
    rising = np.flatnonzero((eta[:-1] < 0) & (eta[1:] >= 0))
    crossings = time[rising] - eta[rising] * np.diff(time)[rising] / np.diff(eta)[rising]
    steady_amplitude = eta.max()
    assert np.ptp([wave.max() for wave in np.split(eta, rising)[1:-1]]) < 0.05 * steady_amplitude
    for period in (crossings[10] - crossings[0] + 2 * slips(time)) / 10:
        c = TAU / (period * wavenumber(period, depth))
        cg = group_speed(period, depth)
        yield [period, c, cg, length / cg + ramp / 2]

    # Another student joins the crests and troughs of the whole record, and times the front at the gauge.
    time, eta = sheet.graph(0)[1].T
    size = np.abs(eta)
    peaks = 1 + np.flatnonzero((size[1:-1] > size[:-2]) & (size[1:-1] >= size[2:]))
    after = np.argmax(size[peaks] > steady_amplitude / 2)
    around = peaks[after - 1 : after + 1]
    for passage in np.interp(steady_amplitude / 2, size[around], time[around]) + slips(time):
        cg = gauge / (passage - ramp / 2)
        yield [period, c, cg, length / cg + ramp / 2]


def swell_wrong(sheet):
    (distance,) = sheet.numbers(r"(\d+) km")
    periods = np.array(SOLVERS["swell-arrival"](sheet.text, sheet.header, sheet.data)[:2])
    omega = TAU / periods
    each_cg = G / (2 * omega)
    shared = [G * periods.mean() / (2 * TAU), np.ptp(omega) / np.ptp(omega**2 / G)]
    return [
        *([periods[1 - n], periods.mean(), TAU / np.ptp(omega), *wrong_periods(periods[n])] for n in (0, 1)),
        *(distance / 3.6 / np.array([each_cg[1 - n], *shared, *factors(each_cg[n])]) for n in (0, 1)),
    ]


def swell_careful(sheet):
    (distance,) = sheet.numbers(r"(\d+) km")
    frequency, amplitude = sheet.graph(1)[1].T
    peaks = np.array([frequency[np.argmax(amplitude * side)] for side in (frequency < 0.085, frequency > 0.085)])
    for slip in slips(frequency):
        periods = 1 / (peaks + slip)
        yield [*periods, *(distance / 3.6 / (G * periods / (2 * TAU)))]


def ridge_edges(sheet):
    """The frequencies whose whole passage is on the graph, and the hours at which each turns grey and white again."""
    header, table = sheet.graph(0)
    frequency = np.array(header[1:], dtype=float)
    hours = table[:, 0]
    shades = table[:, 1:] ** 0.25
    whole = (shades.max(axis=0) > 0.5) & (shades[0] < 0.1) & (shades[-1] < 0.1)
    edges = np.array([hours[column > column.max() / 2][[0, -1]] for column in shades.T[whole]])
    return frequency[whole], edges, hours, frequency


def storm_wrong(sheet):
    rate, distance, middle = SOLVERS["find-the-storm"](sheet.text, sheet.header, sheet.data)
    frequency, edges, _, axis = ridge_edges(sheet)
    (duration,) = sheet.numbers(r"lasted (\d+) h")
    # The ridge lasts for the stated duration, plus at most the times to cross a bin and a storm 300 km wide, and the
    # hour of a spectrum at each edge.
    blur = 24 / rate * (np.ptp(axis[:2]) + np.median(frequency) * 300 / distance) + 2
    assert duration <= np.median(np.diff(edges)) <= duration + blur
    peak = float(sheet.header[1 + np.argmax(sheet.data[:, 1:].sum(axis=0))].split()[0])
    travel = 24 * peak / rate
    arrival = middle + travel
    return [
        [rate / 24, 1 / rate, 24 * peak / arrival, *factors(rate)],
        [distance * arrival / travel, *factors(distance)],
        [
            *(middle + np.array([-duration / 2, duration / 2, travel / 2, travel, 24 * axis.min() / rate])),
            *np.polyfit(frequency, edges, 1)[1],
            0,
            edges.min(),
            -middle,
        ],
    ]


def storm_careful(sheet):
    frequency, edges, hours, axis = ridge_edges(sheet)
    ruler = np.poly1d(np.polyfit(frequency, edges.mean(axis=1), 1))
    ends = frequency[[0, -1]]
    # Each end of the ruler slips at right angles to the ridge.
    slip = np.hypot(slips(hours)[1], ruler[1] * PENCIL / SPECTROGRAM_HEIGHT * np.ptp(axis))
    for errors in itertools.product((-slip, slip), repeat=2):
        hours_per_hertz, middle = np.polyfit(ends, ruler(ends) + errors, 1)
        yield [24 / hours_per_hertz, G * hours_per_hertz * 3.6 / (2 * TAU), middle]


WRONG = {
    "swell-arrival": swell_wrong,
    "find-the-storm": storm_wrong,
    "tank-front": tank_wrong,
    "group-speed": group_wrong,
}
CAREFUL = {
    "swell-arrival": swell_careful,
    "find-the-storm": storm_careful,
    "tank-front": tank_careful,
    "group-speed": group_careful,
}


def errors_in_tolerances(kind, sheet):
    """For each question, the error of the nearest wrong answer and of the worst careful one, written to 3 digits."""

    def errors(values, answer, tolerance):
        return [abs(float(f"{value:.3g}") - answer) / tolerance for value in values]

    marks = sheet.answers, sheet.tolerances
    nearest = [min(errors(*each)) for each in zip(WRONG[kind](sheet), *marks, strict=True)]
    careful = [*CAREFUL[kind](sheet), SOLVERS[kind](sheet.text, sheet.header, sheet.data)]
    worst = [max(errors(*each)) for each in zip(np.transpose(careful), *marks, strict=True)]
    return nearest, worst


@pytest.mark.parametrize("kind", exercise.KINDS)
@pytest.mark.parametrize(
    "seeds", [pytest.param([1], id="one"), pytest.param(range(2, 62), id="many", marks=pytest.mark.slow)]
)
def test_the_key_rejects_wrong_answers_and_accepts_careful_readings(tmp_path, kind, seeds):
    for seed in seeds:
        for sheet in sheets(kind, 2, seed, tmp_path):
            nearest, worst = errors_in_tolerances(kind, sheet)
            assert min(nearest) > 1, (seed, nearest)
            assert max(worst) <= 1, (seed, worst)


@pytest.mark.parametrize(("kind", "coincidence"), [("swell-arrival", (2000, 16, 8)), ("tank-front", (1.95, 1.41))])
def test_a_mistake_that_is_right_by_coincidence_gives_the_student_other_numbers(tmp_path, kind, coincidence):
    # Periods of 16 s and 8 s beat every 16 s. With kh = 1.41 in 1.95 m of water, T = 2.50 s and ω = 2.51 rad/s.
    module = importlib.import_module(f"{exercise.__name__}.{kind.replace('-', '_')}")
    draws = list(coincidence)

    class Loaded:
        def __init__(self, random):
            self.random = random

        def uniform(self, low, high):
            return draws.pop(0) if draws else self.random.uniform(low, high)

    with pytest.MonkeyPatch.context() as patch:
        fair = module.draw_on_grid
        patch.setattr(module, "draw_on_grid", lambda dice, *grid: draws.pop(0) if draws else fair(dice.random, *grid))
        patch.setitem(exercise.KINDS, kind, lambda random: module.draw_problem(Loaded(random)))
        (sheet,) = sheets(kind, 1, 1, tmp_path)
    assert not draws
    assert min(errors_in_tolerances(kind, sheet)[0]) > 1


def test_no_key_is_written_whose_tolerance_accepts_a_wrong_answer(tmp_path, monkeypatch):
    problem = exercise.KINDS["group-speed"](np.random.default_rng(1))
    lax = replace(problem, questions=[replace(each, tolerance=0.1 * each.answer) for each in problem.questions])
    monkeypatch.setitem(exercise.KINDS, "group-speed", lambda random: lax)
    with pytest.raises(sim.WavefieldError, match="typical wrong answers"):
        sim.exercise("group-speed", seed=1, out=tmp_path)
    assert not (tmp_path / "key.html").exists()


def test_the_keys_page_has_the_tolerances_of_its_table_and_true_wrong_answers(tmp_path):
    (sheet,) = sheets("group-speed", 1, 1, tmp_path)
    page = (tmp_path / "key.html").read_text(encoding="utf-8")
    assert [float(each) for each in re.findall(r"± ([\d.]+)", page)] == list(sheet.tolerances)
    for sentence, wrong in zip(re.findall(r"Typical wrong answers: (.*)", page), group_wrong(sheet), strict=True):
        listed = re.findall(r"([\d.]+) (?:m|m/s|s) \(", sentence)
        assert len(listed) == 3
        assert all(np.isclose(float(each), [*wrong, np.mean(wrong[:2])], rtol=0.005).any() for each in listed)
