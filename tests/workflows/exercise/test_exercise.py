"""Each problem is solved here as a student would, from the handout and its data alone."""

import base64
import csv
import html
import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread
from scipy import signal

import sim
from sim.workflows.exercise import group_speed as group_problem
from tests.textbook import G, group_speed, wavenumber


def peak_period(time, eta, within):
    frequency = np.fft.rfftfreq(16 * time.size, time[1] - time[0])
    power = np.abs(np.fft.rfft(eta, 16 * time.size))
    return 1 / frequency[np.argmax(power * (frequency > 1 / within[1]) * (frequency < 1 / within[0]))]


def swell_arrival(text, header, data):
    distance = 1e3 * float(re.search(r"(\d+) km", text)[1])
    periods = [peak_period(*data.T, within) for within in ((12, 25), (5, 12))]
    return [*periods, *(4 * np.pi * distance / (G * period) / 3600 for period in periods)]


def find_the_storm(text, header, data):
    frequency = np.array([float(name.split()[0]) for name in header[1:]])
    density = data[:, 1:]
    strong = (density.max(axis=0) > 0.15 * density.max()) & (frequency < 0.1)
    slope, born = np.polyfit(frequency[strong], data[:, 0] @ density[:, strong] / density[:, strong].sum(axis=0), 1)
    return [24 / slope, G * slope * 3600 / (4 * np.pi) / 1e3, born]


def tank_front(text, header, data):
    length, depth, ramp = map(float, re.search(r"([\d.]+) m long and ([\d.]+) m deep.*takes ([\d.]+) s", text).groups())
    period = peak_period(*data.T, (0.5, 10))
    speed = group_speed(period, depth)
    return [period, 2 * np.pi / (period * wavenumber(period, depth)), speed, length / speed + ramp / 2]


def group_speeds(text, header, data):
    *lengths, depth = map(float, re.search(r"([\d.]+) m and ([\d.]+) m long.* in ([\d.]+) m of", text).groups())
    k = 2 * np.pi / np.array(lengths)
    omega = np.sqrt(G * k * np.tanh(k * depth))
    length = 2 * np.pi / np.ptp(k)
    crests = omega.sum() / k.sum()
    groups = np.ptp(omega) / np.ptp(k)
    return [length, crests, groups, length / (crests - groups)]


def read_off(address):
    """A figure's curve, or its shades as a table, by the numbers that are printed along its axes."""
    picture = ElementTree.fromstring(base64.b64decode(address))
    ticks = [text for text in picture.iterfind(".//{*}text") if re.fullmatch(r"−?[\d.]+", text.text)]

    def scale(axis, anchor):
        along = [(float(t.get(axis)), float(t.text.replace("−", "-"))) for t in ticks if t.get("text-anchor") == anchor]
        return np.poly1d(np.polyfit(*np.transpose(along), 1))

    across = scale("x", None)
    up = scale("y", "end")
    if (image := picture.find(".//{*}image")) is not None:
        shades = 1 - imread(io.BytesIO(base64.b64decode(image.get("href").partition(",")[2]))).T
        x, y = ((np.arange(n) + 0.5) / n * float(image.get(side)) for n, side in zip(shades.shape, SIDES, strict=True))
        return ["time", *map(str, up(y))], np.column_stack([across(x), shades**4])
    x, y = np.array(re.findall(r"([-\d.]+),([-\d.]+)", picture.find(".//{*}path[@class='data']").get("d")), float).T
    return None, np.column_stack([across(x), up(y)])


def on_paper(kind, text):
    header, data = read_off(re.findall(r'src="data:image/svg\+xml;base64,(.*?)"', text)[-1])
    x, y = data.T[:2]
    if kind == "swell-arrival":
        return [1 / x[np.argmax(y * side)] for side in (x < 0.085, x > 0.085)]
    if kind == "tank-front":
        return [np.diff(x[1:][(y[:-1] < 0) & (y[1:] >= 0)]).mean()]
    if kind == "group-speed":
        outline = np.abs(signal.hilbert(y))
        return [np.ptp([x[np.argmin(outline + 99 * (np.abs(x / x[-1] - near) > 0.2))] for near in (0.25, 0.75)])]
    return find_the_storm(text, header, data)


SIDES = ("width", "height")
SOLVERS = {
    "swell-arrival": swell_arrival,
    "find-the-storm": find_the_storm,
    "tank-front": tank_front,
    "group-speed": group_speeds,
}


@pytest.mark.parametrize("kind", SOLVERS)
def test_a_students_answers_fit_the_key_which_the_handout_does_not_hold(tmp_path, kind):
    made = sim.exercise(kind, 2, seed=7, out=tmp_path)
    with (tmp_path / "key.csv").open(encoding="utf-8") as file:
        key = np.array([(row["answer"], row["tolerance"]) for row in csv.DictReader(file)], dtype=float).reshape(
            2, -1, 2
        )
    assert (key[0] != key[1]).any()
    for handout, answers in zip(made.handouts, key, strict=True):
        text = html.unescape(re.sub(r"<style>.*</style>", "", handout.read_text(encoding="utf-8"), flags=re.DOTALL))
        with handout.with_suffix(".csv").open(encoding="utf-8") as file:
            header, *rows = csv.reader(file)
        solved = SOLVERS[kind](text, header, np.array(rows, dtype=float))
        assert (np.abs(solved - answers[:, 0]) <= answers[:, 1]).all()
        by_eye = on_paper(kind, text)
        assert (np.abs(by_eye - answers[: len(by_eye), 0]) <= answers[: len(by_eye), 1]).all()
        assert [answer for answer in answers[:, 0] if f"{answer:.4g} " in text] == []
        assert all(f"{answer:.4g} ±" in made.key.read_text(encoding="utf-8") for answer in answers[:, 0])
    page = made.key.read_text(encoding="utf-8")
    workings = re.findall(r"</td>\s*<td>(.*?)</td>\s*</tr>", page)
    for working, (answer, tolerance) in zip(workings, key.reshape(-1, 2), strict=True):
        assert min(abs(float(number) - answer) for number in re.findall(r"= (-?\d[\d.]*) ", working)) < tolerance / 2
    assert page.count("<figure>") >= 2
    assert {path.suffix for path in (tmp_path / "handouts").iterdir()} == {".html", ".csv"}


def test_no_key_is_written_from_waves_that_disagree_with_theory(tmp_path, monkeypatch):
    true = group_problem.surface
    monkeypatch.setattr(group_problem, "surface", lambda model, time, x: true(model, 1.02 * time, x))
    with pytest.raises(sim.WavefieldError, match=r"disagrees with theory.*crests of the combined surface"):
        sim.exercise("group-speed", seed=1, out=tmp_path)
    assert not (tmp_path / "key.html").exists()


def test_a_name_keeps_its_numbers_and_stays_text(wavefield, tmp_path):
    (tmp_path / "class.txt").write_text("<b>Åse</b>\n\n../=1+1\n", encoding="utf-8")
    assert wavefield("exercise", "Group speed", "--names", "class.txt", "--seed", 3, "--out", "set")[0] == 0
    alone = sim.exercise("group", ["<b>Åse</b>"], seed=3, out=tmp_path / "alone").handouts[0]
    assert alone.read_bytes() == (tmp_path / "set" / "handouts" / alone.name).read_bytes()
    assert "&lt;b&gt;Åse" in alone.read_text(encoding="utf-8")
    assert len(list((tmp_path / "set" / "handouts").iterdir())) == 4
    for arguments, message in ((["tides"], "Choose from swell-arrival"), (["tank", "--students", 0], "from 1 to 500")):
        status, _, error = wavefield("exercise", *arguments)
        assert (status, message in error) == (2, True)
