"""The report and a key in a real browser."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

import sim

HOSTILE = '</pre><script>document.title = "run"</script><img src=x onerror="document.title = `run`">'
# The frame gives the page a phone's width, which is narrower than any window.
FRAME = """<iframe src="report.html" width="{width}" height="700" style="border: 0"></iframe>
<iframe src="set/key.html" width="{width}" height="700" style="border: 0"></iframe>
<pre id="found"></pre><script>
onload = () => {{
  const page = frames[0].document, video = page.querySelector("video");
  const key = frames[1].document, shown = cell => {{
    const box = cell.getBoundingClientRect();
    return box.width > 0 && box.right <= cell.ownerDocument.documentElement.clientWidth;
  }};
  const checks = [...page.querySelectorAll("h2")].find(h => h.textContent == "Checks").nextElementSibling;
  const tell = () => found.textContent = JSON.stringify({{
    verdicts: [...checks.querySelectorAll("td[data-heading=Verdict]")].filter(shown).map(cell => cell.textContent),
    cut: [...page.querySelectorAll("td"), ...key.querySelectorAll("td, img")].filter(
      cell => (cell.textContent || cell.src) && !shown(cell)).length,
    workings: [...key.querySelectorAll("td:last-child")].map(cell => cell.clientWidth),
    graphs: [...key.images].map(image => image.naturalWidth),
    spill: page.documentElement.scrollWidth - page.documentElement.clientWidth, title: page.title,
    film: [video.videoWidth, video.duration], pictures: [...page.images].map(image => image.naturalWidth),
    fetched: frames[0].performance.getEntriesByType("resource").length, text: page.body.innerText}});
  video.readyState ? tell() : video.onloadedmetadata = tell;
}}</script>"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    changes = {"name": "A" * 90, "description": json.dumps(HOSTILE), "gauges[0].name": json.dumps(HOSTILE)}
    sim.run(
        "tank-front",
        folder,
        overrides=changes | {"waves.height": 0.6, "animation": {"size": "320x180", "fps": 2, "speed": 2}},
    )
    sim.exercise("group-speed", seed=1, out=folder / "set")
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("width", [360, 1280])
def test_the_report_in_chromium(folder, tmp_path, width):
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not browser:
        pytest.skip("put chromium on the PATH to test the report in a browser")
    page = folder / f"frame{width}.html"
    page.write_text(FRAME.format(width=width))
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update "
    flags += "disable-sync allow-file-access-from-files dump-dom virtual-time-budget=20000"
    flags += " no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
    command = [browser, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path}", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=90, check=True).stdout
    found = json.loads(html.unescape(re.search(r'<pre id="found">(.*?)</pre>', dom, re.DOTALL)[1]))
    assert (found["spill"], found["fetched"], found["title"]) == (0, 0, "A" * 90)
    assert (found["film"], found["pictures"]) == ([320, 30], [1400])
    assert (found["cut"], found["graphs"], "pass" in found["verdicts"]) == (0, [600], True)
    assert (len(found["workings"]), min(found["workings"]) > 300) == (4, True)
    parts = (HOSTILE, "agrees with theory", "Warning: Steepness", "Clean windows", "front_speed", "kind: tank")
    assert [part for part in parts if part not in found["text"]] == []
