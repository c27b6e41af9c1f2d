"""The Basin tab in a real browser, with a mouse, a finger and keys."""

import math
import re

import pytest

import sim
from sim.lab.basin.setup import Setup
from sim.lab.bench import builtin_benches
from tests import textbook
from tests.chromium import Chromium, find_chromium
from tests.lab_server import served

pytestmark = pytest.mark.slow

POND = {
    "kind": "basin",
    "name": "pond",
    "basin": {"x": [0, 4], "y": [-1.5, 1.5]},
    "water": {"depth": 0.5},
    "waves": {"period": 1.5, "height": 0.01},
    "gauges": [{"name": "<b>A", "x": 3, "y": 0}],
}


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    if not find_chromium():
        pytest.skip("put chromium on the PATH to test the lab in a browser")
    folder = tmp_path_factory.mktemp("basin")
    with served(builtin_benches()[:1], Setup(POND)) as address, Chromium(folder) as browser:
        yield browser, address, folder


def centre(browser, label):
    box = browser.box(f"[aria-label='{label}']")
    return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}


def press(browser, key):
    for kind in ("keyDown", "keyUp"):
        browser.call("Input.dispatchKeyEvent", type=kind, key=key)
    browser.settle()


def saved(browser, folder):
    browser.download("#basin-save")
    scenario = sim.load(folder / "pond.yaml")
    (folder / "pond.yaml").unlink()
    return scenario


def picture(browser):
    return browser.value("byId('basin-picture').toDataURL()")


def test_a_lesson_with_the_mouse_and_the_keys(session):
    browser, address, folder = session
    browser.open(address, 1366, 768)
    assert browser.text("[aria-current=true]") == "Basin"
    measured = float(browser.text("#basin-readings td").split()[0])
    assert measured == pytest.approx(2 * math.pi / textbook.wavenumber(1.5, 0.5), rel=0.005)

    browser.click("#basin-tools [name=gap]")
    press(browser, "ArrowUp")
    before = saved(browser, folder).structures
    assert before[0].points[1][1] + before[1].points[0][1] == pytest.approx(2 * 0.05)

    # The picture changes while the button is still down, and is refined after that.
    place = centre(browser, "Wall")
    mouse = {"button": "left", "buttons": 1, "clickCount": 1}
    browser.call("Input.dispatchMouseEvent", type="mousePressed", **place, **mouse)
    metre = (centre(browser, "Gauge <b>A")["x"] - place["x"]) / (3 - before[0].points[0][0])
    place["x"] -= metre / 2
    browser.call("Input.dispatchMouseEvent", type="mouseMoved", **place, **mouse)
    browser.settle()
    assert browser.value("byId('basin-draft').checkVisibility()")
    assert "let go" in browser.text("#basin-draft")
    browser.call("Input.dispatchMouseEvent", type="mouseReleased", **place, **mouse | {"buttons": 0})
    browser.settle()
    assert not browser.value("byId('basin-draft').checkVisibility()")

    surface = picture(browser)
    browser.click("#basin-heights")
    assert picture(browser) != surface
    browser.press("#basin [name=reflection]", "Home")
    after = saved(browser, folder).structures
    assert after[0].points[0] == pytest.approx((before[0].points[0][0] - 0.5, -1.5), abs=0.011)
    assert after[0].reflection == 0

    browser.click("#basin-picture", 0.97)
    browser.until("!address.timer")
    shown, link = picture(browser), browser.value("location.href")
    browser.call("Page.navigate", url="about:blank")
    browser.open(link, 1366, 768)
    assert picture(browser) == shown
    browser.value("document.querySelector('[aria-label=Wall]').focus()")
    press(browser, "Delete")
    assert saved(browser, folder).structures == ()
    assert browser.faults == []


def test_a_finger_on_a_phone_and_the_start_from_rest(session):
    browser, address, folder = session
    browser.call("Page.navigate", url="about:blank")
    browser.open(f"{address}#basin.period=3.5&basin.items=gauge,0,3,0*cylinder,x*gap,0.5,1", 360, 640)
    assert browser.value("document.documentElement.scrollWidth") == 360
    place = centre(browser, "Gauge <b>A")
    for kind, points in ("Start", [place]), ("Move", [place | {"y": place["y"] - 50}]), ("End", []):
        browser.call("Input.dispatchTouchEvent", type=f"touch{kind}", touchPoints=points)
    browser.settle()
    assert browser.value("scrollY") == 0

    browser.click("#basin-rest")
    browser.until("!byId('basin-time').hidden")
    still = picture(browser)
    browser.press("#basin-time", "End")
    assert picture(browser) != still
    scenario = saved(browser, folder)
    assert (scenario.time.steady, scenario.waves.period, scenario.structures) == (False, 3.5, ())
    assert 0.5 < scenario.gauges[0].y < 0.8
    end = float(re.search(r"[\d.]+", browser.text("#basin-clock"))[0])
    assert end == pytest.approx(sim.model(scenario).window.duration, abs=0.05)
    assert browser.faults == []


def test_the_charts_fit_a_small_laptop(session):
    browser, address, _ = session
    browser.call("Page.navigate", url="about:blank")
    browser.open(address, 1200, 700)
    assert browser.value("document.querySelector('#basin .charts').getBoundingClientRect().bottom") < 700


def test_a_bar_keeps_the_tanks_magnification_and_the_caption_clear(session):
    browser, address, _ = session
    browser.call("Page.navigate", url="about:blank")
    browser.open(address, 390, 844)
    browser.click("nav :nth-child(2)")
    browser.settle()
    scales = "scalesOf({ floor: 222 }, lab.sample, lab.first)"
    flat = browser.value(scales)
    # The caption reaches 22 px above the floor, and a point's radius is 10 px.
    assert flat["bedLevel"] + flat["depthScale"] * browser.value("deepestOf(lab.sample)") < 222 - 32
    browser.value("lab.bed.move(2, 0, -1)")
    browser.settle()
    assert browser.value("Math.min(...lab.sample.bed.map(point => point[1]))") == pytest.approx(0.25)
    assert browser.value(scales)["waveScale"] > 0.8 * flat["waveScale"]
