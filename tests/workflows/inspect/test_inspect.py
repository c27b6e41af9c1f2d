"""`inspect`, on files whose figures follow from how they are made."""

import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest

import sim
from sim.plots.workflows import inspection
from tests import lab_files, sea_state_files
from tests.lab_files import rows, written
from tests.readers.track_samples import A_DECK

KNOT = 1852 / 3600
TIME = np.arange(1500) / 25
WAVE = np.sin(math.tau * TIME / 2 + 0.3)
# Of a sine of amplitude 25 mm, Hm0 is 4 a / √2. Fifty samples to a wave miss its crest by under 0.2%.
FIGURES = pytest.approx((0.1 / math.sqrt(2), 2, 0.05, 0.05, 2), rel=2e-3)
SEAS = "time,Hs [ft],Tp,Dp\n2024-01-05 03:00,5,14,285\n2024-01-05 06:00,10,12,290\n2024-01-05 09:00,6,11,295\n"


pytestmark = pytest.mark.usefixtures("in_a_folder")


def gauge(heading="wg1_mm", values=25 * WAVE + 600, name="run.dat"):
    return written(f"time {heading}\n{rows(TIME, values)}", name)


def figures(*arguments, **options):
    [channel] = sim.inspect(*arguments, **options).files[0].channels
    return channel.hm0, channel.tp, channel.h_third, channel.h_max, channel.tz


@pytest.mark.parametrize("heading", ["wg1_mm", "wave_height_mm"])
def test_a_sine_gives_its_figures_in_si(heading):
    assert figures(gauge(heading)) == FIGURES


def test_waves_of_known_heights_are_ranked():
    heights = np.tile([0.02, 0.05, 0.03, 0.06, 0.04, 0.04], 5)
    eta = np.repeat(heights, 50) / 2 * np.sin(math.tau * (TIME + 0.02) / 2)
    hm0, _, third, highest, tz = figures(gauge("wg1_m", eta), start=0)
    # The first and the last wave lack a crossing. Of the other 28, the highest nine are five of 0.06 and four of 0.05.
    assert (hm0, third, highest, tz) == pytest.approx((math.sqrt(2 * np.mean(heights**2)), 0.5 / 9, 0.06, 2), rel=2e-3)


def test_the_default_window_excludes_still_water():
    name = gauge(values=25 * WAVE * (TIME >= 20))
    # The window's edge may cut a wave of the twenty.
    assert figures(name)[0] == pytest.approx(0.1 / math.sqrt(2), rel=0.01)
    assert figures(name, start=0)[0] == pytest.approx(0.1 / math.sqrt(3), rel=1e-4)
    assert figures(name, start=30, end="49.96 s") == FIGURES
    with pytest.raises(sim.InputError, match=r"run\.dat: wg1 runs from 0 s to 59\.96 s"):
        figures(name, start=70)


def test_volts_have_periods_but_no_heights_without_a_gain(wavefield):
    name = gauge("wg1_V", 3 + WAVE)
    period = pytest.approx(2, rel=2e-3)
    assert figures(name) == (None, period, None, None, period)
    assert figures(name, gain="25 mm/V") == FIGURES
    printed = wavefield("inspect", name)[1]
    assert (" V " in printed, printed.count("--gain")) == (True, 1)


def test_json_has_each_kind_in_si_and_a_bad_file_stops_no_other(wavefield):
    files = gauge(), written("%PDF-1.4", "notes"), written(SEAS, "seas"), written(A_DECK, "deck")
    status, printed, error = wavefield("inspect", *files, "--json", "--model", "HWRF")
    gauges, seas, track = (found := json.loads(printed))["files"]
    assert (status, len(found["errors"]), "a PDF document" in error) == (2, 1, True)
    assert [gauges["channels"][0][key] for key in ("hm0", "tp", "h_third", "h_max", "tz")] == FIGURES
    assert (seas["records"], seas["step"], seas["mean_hs"]) == pytest.approx((3, 10_800, 7 * 0.3048))
    assert seas["highest"] == pytest.approx(
        {"time": "2024-01-05T06:00:00+00:00", "hs": 3.048, "tp": 12, "direction": 290}
    )
    assert (track["start"], track["end"]) == ("2020-09-13T06:00:00+00:00", "2020-09-14T06:00:00+00:00")
    assert [track["strongest"][key] for key in ("latitude", "longitude", "wind")] == pytest.approx([27, -62, 97 * KNOT])


def test_sea_states_are_cut_by_dates_and_chosen_by_station():
    [seas] = sim.inspect(written(SEAS), start="2024-01-05 07:00").files
    assert (seas.records, seas.highest.hs) == pytest.approx((1, 6 * 0.3048))
    name = written(sea_state_files.ww3((("51001", 24.45, -162.0), ("51002", 17.0, -157.0))))
    with pytest.raises(sim.InputError, match="2 sites"):
        sim.inspect(name)
    assert sim.inspect(name, station="51002").files[0].latitude == 17


def test_an_option_that_does_nothing_is_named_as_it_was_typed(wavefield):
    assert "sea states: unit, --storm." in wavefield("inspect", written(SEAS), "--unit", "m", "--storm", "Ana")[1]
    printed = wavefield("inspect", written(A_DECK), gauge(name="wg"), "--unit", "mm")[1]
    assert ("Not used" in printed, "--model and --forecast-start" in printed) == (False, True)


def test_a_files_own_table_does_not_repeat_its_name(wavefield):
    files = [written(lab_files.openfoam(), name) for name in ("coarse", "fine")]
    printed = wavefield("inspect", *files)[1]
    assert (printed.count(" hL0 "), ":h" in printed) == (4, False)
    assert sim.inspect(files).files[1].channels[1].name == "fine:hL0"


def test_a_note_on_many_columns_appears_once():
    [file] = sim.inspect(written("t a b c d e f g\n" + rows(TIME[:99], *[WAVE[:99]] * 7))).files
    assert [note.partition(", so")[0] for note in file.notes] == ["run.dat states no unit for a, b, c, d, e and 2 more"]


@pytest.mark.slow
def test_the_plot_has_every_gauge_and_no_labels_that_touch(monkeypatch):
    def track(days):
        times = np.datetime64("2018-08-30T06") + np.linspace(0, 24 * days, 9).astype(int)
        return written("time,lat,lon,wind [kn]\n" + "".join(f"{t}:00,27,-87,50\n" for t in times), f"{days}.csv")

    def examine(figure, _):
        figure.draw_without_rendering()
        lines.extend(part.axes[0].lines[0].get_ydata() for part in figure.subfigs[:2])
        for axes in figure.axes:
            low, high = axes.get_xlim()
            shown = [each for each in axes.get_xticklabels() if low <= each.get_position()[0] <= high]
            gaps.extend(b.x0 - a.x1 for a, b in itertools.pairwise(each.get_window_extent() for each in shown))

    lines = []
    gaps = []
    monkeypatch.setattr(inspection, "save", examine)
    sim.inspect([gauge(), gauge("wg2_V", 3 + WAVE, "volts"), written(SEAS, "seas"), track(1.5), track(19)], out="a.png")
    assert np.ptp(lines, axis=1) == pytest.approx([50, 2], rel=2e-3)
    assert min(gaps) > 5


def test_the_plot_is_written_but_never_over_an_input(wavefield):
    assert wavefield("inspect", gauge(), "--out", "run.png")[0] == 0
    assert Path("run.png").read_bytes().startswith(b"\x89PNG")
    assert wavefield("inspect", gauge(name="wg.png"), "--out", "wg.png")[0] == 2


def test_a_bed_is_not_called_a_file_without_gauges(tmp_path):
    path = tmp_path / "bed.csv"
    path.write_text("x,y,depth\n0,0,1\n1,0,2\n0,1,1\n1,1,2\n")
    with pytest.raises(sim.InputError, match="does not draw a bed"):
        sim.inspect(path, out=tmp_path / "bed.png")
