"""The guards and the exports, against a server of the tests' own."""

import http.client
import json
import threading
from contextlib import closing
from urllib.parse import urlsplit

import imageio_ffmpeg
import psutil
import pytest

from sim.lab import film, server
from sim.lab.basin import tab
from sim.lab.bench import Bench
from tests.lab_server import served

BENCH = Bench("orbits-deep", {"animation": {"size": "160x120", "fps": 1, "speed": 10}, "particles": {"positions": []}})
CHOICE = {"bench": 0, "stops": BENCH.default_stops}
# The double slit's basin, with long waves and one gauge.
SCENE = {"setup": 0, "period": 0.2, "height": 1e-4, "depth": 0.01, "direction": 270, "reflection": 1}
BASIN = {"scene": SCENE | {"gauges": [{"x": 0.1, "y": 0, "number": 0}]}, "is_draft": True}
BASIN_PATHS = ("/basin/steady", "/basin/rest", "/basin/scenario")


@pytest.fixture(scope="module")
def port():
    with served([BENCH]) as address:
        yield urlsplit(address).port


def sent(port, path, body=None, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
    headers = {"Content-Type": "application/json"} | {key.replace("_", "-"): text for key, text in headers.items()}
    connection.request("GET" if body is None else "POST", path, body and json.dumps(body), headers)
    return connection


def ask(*request, **headers):
    with closing(sent(*request, **headers)) as connection:
        response = connection.getresponse()
        return response.status, response.read()


def test_it_listens_on_loopback_alone(port):
    listening = [each.laddr for each in psutil.Process().net_connections() if each.status == psutil.CONN_LISTEN]
    assert [each.ip for each in listening if each.port == port] == ["127.0.0.1"]


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("/", None),
        ("/progress", None),
        ("/sample", CHOICE),
        ("/film", CHOICE),
        *((path, BASIN) for path in BASIN_PATHS),
    ],
)
def test_other_hosts_and_origins_are_refused(port, path, body):
    foreign = [
        {"Host": f"example.invalid:{port}"},
        {"Host": f"localhost.example.invalid:{port}", "Origin": f"http://localhost.example.invalid:{port}"},
        {"Origin": "https://example.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "cross-site"},
        {"Sec_Fetch_Site": "same-site"},
    ]
    assert [ask(port, path, body, **headers)[0] for headers in foreign] == [403] * len(foreign)


def test_its_own_page_and_a_link_to_it_are_answered(port):
    assert ask(port, "/sample", CHOICE, Host=f"localhost:{port}", Origin=f"http://localhost:{port}")[0] == 200
    assert ask(port, "/", Sec_Fetch_Site="cross-site", Sec_Fetch_Mode="navigate")[0] == 200
    assert ask(port, "/sample", CHOICE, Content_Type="text/plain")[0] == 415


@pytest.mark.parametrize(
    "change",
    [
        {"bench": "tank-front.yaml"},
        {"bench": 1},
        {"bench": -1},
        {"file": "scenario.yaml"},
        {"overrides": {"waves.file": "record.csv"}},
        {"stops": [0]},
        {"stops": [-1, 0, 0, 0]},
        {"stops": [0, 0, 0, 1000]},
        {"gauges": ["1 m"]},
        {"gauges": [float("nan")]},
        {"gauges": [1] * 5},
    ],
    ids=str,
)
def test_a_request_holds_a_position_of_the_sliders_and_nothing_else(port, change):
    assert len(BENCH.sliders) == 4
    assert ask(port, "/scenario", CHOICE | change)[0] == 400


@pytest.mark.parametrize(
    "change",
    [
        {"setup": 6},
        {"setup": "basin-bay"},
        {"period": 0.001},
        {"depth": "deep"},
        {"water": {"depth": {"file": "bed.csv"}}},
        {"gauges": [{"x": 0, "y": 0, "number": 0, "name": "A"}]},
        {"gauges": [{"x": 0, "y": 0, "number": 4}]},
        {"dippers": [{"x": float("nan"), "y": 0}]},
        {"dippers": [{"x": 0, "y": 0}] * 13},
        {"cylinders": [{"x": 0.1, "y": 0, "radius": 0}]},
        {"walls": [{"points": [[0, 0]] * 13}]},
    ],
    ids=lambda change: str(change)[:40],
)
def test_a_basin_request_holds_a_scene_and_nothing_else(port, change):
    assert [ask(port, path, {"scene": SCENE | change})[0] for path in BASIN_PATHS] == [400] * 3


def test_the_work_of_a_basin_request_is_capped(port, monkeypatch):
    assert ask(port, "/basin/scenario", BASIN)[0] == 200
    assert [ask(port, path, BASIN, Content_Type="text/plain")[0] for path in BASIN_PATHS] == [415] * 3
    monkeypatch.setattr(tab, "MAX_TRIANGLES", 0)
    monkeypatch.setattr(tab, "MAX_REPLAY_WORK", 0)
    assert "too many waves" in json.loads(ask(port, "/basin/steady", BASIN)[1])["error"]
    assert "would take minutes" in json.loads(ask(port, "/basin/rest", BASIN)[1])["error"]
    monkeypatch.setattr(server, "MAX_WAITING", 0)
    assert [ask(port, path, BASIN)[0] for path in BASIN_PATHS] == [429] * 3


def test_no_file_is_served_and_no_long_request_read(port):
    assert [ask(port, path)[0] for path in ("/lab.js", "/page/lab.html", "/benches/tank.yaml")] == [404] * 3
    assert ask(port, "/sample", CHOICE | {"gauges": [1.0] * 1000}) == (400, b"")


def test_a_port_that_is_in_use_is_reported(port, wavefield):
    status, _, error = wavefield("lab", "orbits-deep", "--port", port, "--no-browser")
    assert (status, f"Port {port} is in use" in error) == (2, True)


def test_the_film(port, tmp_path):
    status, body = ask(port, "/film", CHOICE)
    (tmp_path / "film.mp4").write_bytes(body)
    # Six periods of 7.16 s, at ten times their speed.
    assert (status, imageio_ffmpeg.count_frames_and_secs(tmp_path / "film.mp4")[0]) == (200, 4)


@pytest.mark.parametrize(
    ("module", "limit", "path", "status", "why"),
    [
        (film, "MAX_VALUES", "/film", 422, "above the lab's limit"),
        (film, "MAX_PIXELS", "/film", 422, "too large for the lab"),
        (server, "MAX_EXPORT_SECONDS", "/offline", 422, "The export took over"),
        (server, "MAX_WAITING", "/sample", 429, "busy"),
    ],
)
def test_the_work_of_a_request_is_capped(port, monkeypatch, module, limit, path, status, why):
    monkeypatch.setattr(module, limit, 0)
    found, body = ask(port, path, CHOICE)
    assert (found, why in json.loads(body)["error"]) == (status, True)


def test_a_refused_request_frees_its_place_in_the_queue(port, monkeypatch):
    monkeypatch.setattr(server, "MAX_WAITING", 1)
    monkeypatch.setattr(film, "MAX_VALUES", 0)
    assert ask(port, "/film", CHOICE)[0] == 422
    assert ask(port, "/sample", CHOICE)[0] == 200


def test_one_export_at_a_time_which_holds_up_no_slider_and_stops_when_its_page_leaves(port, monkeypatch):
    begun = threading.Event()
    ended = threading.Event()

    def endless(bench, stops, gauges, progress):
        try:
            while not ended.wait(0.01):
                progress("Animating", 0.25)
                begun.set()
        finally:
            ended.set()

    monkeypatch.setitem(server.EXPORTS, "film", (endless, "video/mp4"))
    with closing(sent(port, "/film", CHOICE)):
        assert begun.wait(60)
        assert json.loads(ask(port, "/progress")[1])["done"] == 0.25
        assert (ask(port, "/offline", CHOICE)[0], ask(port, "/sample", CHOICE)[0]) == (429, 200)
    assert ended.wait(60)
