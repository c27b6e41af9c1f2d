"""The lab in a real browser, with a mouse and keys."""

import math
import re

import pytest

import sim
from sim.display import unit_for
from sim.lab import offline
from sim.lab.bench import Bench, builtin_benches
from tests import textbook
from tests.chromium import Chromium, find_chromium
from tests.lab_server import served

HOSTILE = '</script><script>document.title = "run"</script><img src=x onerror="document.title = `run`">'
REGULAR = {
    "kind": "group",
    "name": "regular",
    "description": HOSTILE,
    "water": {"depth": 10},
    "waves": {"period": 5, "height": 1},
    "grid": {"start": 0, "stop": 100},
    "time": {"duration": 80},
    "gauges": [{"name": "<b>A", "x": 20}],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("lab")


@pytest.fixture(scope="module")
def session(folder):
    if not find_chromium():
        pytest.skip("put chromium on the PATH to test the lab in a browser")
    with served([Bench(REGULAR), *builtin_benches()]) as address, Chromium(folder) as browser:
        yield browser, address


def number(text):
    return float(re.findall(r"-?[\d.]+", text.replace("−", "-"))[-1])


def slider(browser, name):
    return number(browser.value(f"document.querySelector('[name=typed-{name}]').value"))


def type_in(browser, name, text):
    browser.value(f"document.querySelector('[name=typed-{name}]').focus()")
    browser.call("Input.insertText", text=text)
    browser.call("Input.dispatchKeyEvent", type="keyDown", key="Enter", text="\r", windowsVirtualKeyCode=13)
    browser.value("document.activeElement.blur()")
    browser.settle()


def reload(browser):
    browser.until("address.timer === null")
    since = len(browser.events)
    browser.call("Page.reload")
    browser.wait_for("Page.loadEventFired", since)
    browser.settle()


def wavelength(browser):
    return number(browser.text("#readings td"))


def expected_wavelength(browser):
    return 2 * math.pi / textbook.wavenumber(slider(browser, "period"), slider(browser, "depth"))


def check_the_gauge(browser):
    """The gauge's position and the time come from the page's state, because the page shows them rounded."""
    x, time = browser.value("[lab.gauges[0].x, between(lab.fraction, lab.sample.time)]")
    phase = 2 * math.pi * (x / expected_wavelength(browser) - time / slider(browser, "period"))
    height = slider(browser, "height")
    # It shows three digits of the amplitude, and interpolates to 0.2% of that.
    assert number(browser.text(".gauge b")) == pytest.approx(height / 2 * math.cos(phase), abs=0.004 * height)
    assert number(browser.text("#clock")) == pytest.approx(time, abs=0.05)


@pytest.mark.slow
def test_a_lesson_with_the_mouse_and_then_offline(session, folder, monkeypatch):
    browser, address = session
    browser.open(address)
    assert (browser.text("#description"), browser.value("document.title")) == (HOSTILE, "wavefield lab")
    before = browser.value("scene.toDataURL()")
    browser.drag("[name=period]", 0.42, by=90)
    assert slider(browser, "period") > 6
    assert wavelength(browser) == pytest.approx(expected_wavelength(browser), rel=0.005)
    assert browser.value("scene.toDataURL()") != before

    pixels = browser.value("handles.span")
    browser.drag(".gauge", by=0.3 * pixels)
    assert browser.text(".gauge").startswith("<b>A · 50 m")
    browser.click("#watch-run")
    browser.drag("#time", 0.37)
    check_the_gauge(browser)
    assert number(browser.text("#watch")) == pytest.approx(number(browser.text("#clock")), abs=0.05)
    browser.click("#ruler")
    browser.drag(".ruler-end:last-child", by=0.1 * pixels)
    assert number(browser.text(".ruler-body")) == pytest.approx(35, abs=0.15)

    browser.download("[data-export=scenario]")
    saved = sim.load(folder / "regular.yaml")
    assert (saved.waves.period, saved.gauges[0].x) == (slider(browser, "period"), pytest.approx(50, abs=0.15))

    monkeypatch.setattr(offline, "MAX_SAMPLES", 8)
    browser.download("[data-export=offline]")
    browser.open((folder / "regular.html").as_uri())
    assert slider(browser, "period") == saved.waves.period
    assert browser.text(".gauge").startswith("<b>A · 50 m")
    browser.drag("[name=period]", 0.95, by=-280)
    browser.press("[name=height]", "End")
    browser.drag("#time", 0.6)
    assert (slider(browser, "period"), slider(browser, "height")) == (3, 4)
    assert wavelength(browser) == pytest.approx(expected_wavelength(browser), rel=0.005)
    check_the_gauge(browser)
    assert "would break" in browser.text("#warnings")
    type_in(browser, "period", str(saved.waves.period - 0.1))
    browser.click("#hide-answers")
    reload(browser)
    assert (slider(browser, "period"), browser.text("#readings td")) == (saved.waves.period, "?")
    assert browser.value("performance.getEntriesByType('resource').length") == 0
    assert browser.faults == []


@pytest.mark.slow
@pytest.mark.parametrize(("table", "si_unit"), [("length", "m"), ("time", "s")])
def test_the_page_chooses_the_same_units_as_the_plots(session, table, si_unit):
    browser, address = session
    browser.open(address)
    values = [0, 5e-5, 0.05, -0.05, 0.0999, 0.1, 0.3, 400, 1000, 6000, 1e4, 12_000, 4e6]
    chosen = browser.value(f"{values}.map(value => unitFor(lab.bench.units.{table}, value).name)")
    assert chosen == [unit_for(value, si_unit, "si").name for value in values]


@pytest.mark.slow
def test_a_lesson_with_the_keys_at_a_phones_width(session):
    browser, address = session
    browser.open(address, 360, 640)
    browser.press("[name=current]", "Home")
    assert "is blocked by the opposing current" in browser.text("#error")
    assert browser.text("#readings") == ""
    browser.press("[name=current]", "End")
    assert browser.value("document.querySelector('#error').hidden")
    browser.press(".gauge", "ArrowRight", "ArrowRight")
    assert "22 m" in browser.text(".gauge")

    browser.press(".gauge", " ")
    browser.until("lab.fraction > 0")
    browser.press(".gauge", " ")
    assert (browser.text("#play"), browser.value("lab.isPlaying")) == ("Play", False)

    for tab, name in enumerate(("Tank", "Group", "Beats", "Orbits", "Swell"), 2):
        browser.click(f"nav :nth-child({tab})")
        browser.drag("#time", 0.3)
        assert browser.text("[aria-current=true]") == name
        assert wavelength(browser) > 0
        assert browser.value("document.documentElement.scrollWidth") == 360
        if name == "Tank":
            # The paddle is at half of its stroke after one period. The front is several metres wide.
            predicted = textbook.group_speed(2.5, 5) * (number(browser.text("#clock")) - 2.5)
            assert number(browser.text("#front-row .answer")) == pytest.approx(predicted, abs=2)
            # As in the films, x is horizontal and time runs upwards: the bottom row of the image is still water.
            image = "diagramImage.picture"
            assert browser.value(f"{image}.width === lab.sample.eta.columns")
            bottom = f"{image}.getContext('2d').getImageData(0, {image}.height - 1, {image}.width, 1).data"
            assert browser.value(f"Math.min(...{bottom})") > 250
    assert browser.faults == []


@pytest.mark.slow
def test_a_lecture_keeps_its_settings_through_a_change_of_tab_and_a_reload(session):
    browser, address = session
    browser.open(f"{address}?lecture#tab=tank&tank.depth=1e9&tank.gauges=nonsense")
    assert slider(browser, "depth") == 10
    charts_top = browser.box("#traces")["top"]
    type_in(browser, "period", "2.37")
    type_in(browser, "depth", "123 cm")
    type_in(browser, "height", "0.5")
    for wrong, hint in (("99", "Type 1.5 s to 5 s."), ("2,5", "Type a number"), ("2 m", "Type a number")):
        type_in(browser, "period", wrong)
        assert hint in browser.text(".slider small")
    assert "Lower Height" in browser.text("#warnings")
    assert browser.box("#traces")["top"] == charts_top

    browser.value("document.querySelectorAll('.bed-point')[2].id = 'third'")
    browser.drag("#third", by=-0.1 * browser.value("handles.span"))
    browser.value("for (let i = 0; i < 5; i++) third.dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowUp'}))")
    browser.drag("#time", 0.4)
    for button in ("#dark", "#hide-answers", "nav :nth-child(3)"):
        browser.click(button)
    reload(browser)
    assert browser.text("[aria-current=true]") == "Group"
    browser.click("nav :nth-child(2)")
    assert [slider(browser, name) for name in ("period", "depth", "height")] == [2.37, 1.23, 0.5]
    assert min(browser.value("lab.sample.bed"), key=lambda point: point[1])[0] == pytest.approx(42, abs=0.15)
    assert number(browser.text("#clock")) == pytest.approx(28, abs=0.5)
    assert browser.value("getComputedStyle(document.body).colorScheme") == "dark"
    assert not re.search(r"\d", browser.text("#readings"))
    browser.click("#readings td button")
    assert wavelength(browser) == pytest.approx(expected_wavelength(browser), rel=0.005)

    browser.click("#full-screen")
    browser.until("document.documentElement.dataset.screen === 'full'")
    assert browser.value("document.documentElement.scrollHeight === innerHeight")
    browser.click("#full-screen")
    browser.until("document.documentElement.dataset.screen === 'window'")
    browser.click("#reset")
    assert (slider(browser, "period"), browser.text("#warnings")) == (2.5, "")
    assert browser.faults == []


@pytest.mark.slow
def test_shallow_orbits_fill_the_picture_and_grow_with_the_height(session):
    browser, address = session
    browser.open(f"{address}?orbits#tab=orbits&orbits.depth=2.6")
    drawn = """(() => {
        const frame = drawScene(new Pen(scene), {...lab, units: lab.bench.units});
        return [frame.waveScale * lab.sample.eta.peak, 1 - (frame.level + 2.6 * frame.depthScale) / frame.floor];
    })()"""
    low, sand = browser.value(drawn)
    browser.press("[name=height]", "End")
    assert browser.value(drawn)[0] > 2 * low
    assert sand < 0.2
