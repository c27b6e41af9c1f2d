"""The zone of a table's times reaches the readers from every command and from a scenario."""

from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest

import sim

pytestmark = pytest.mark.usefixtures("in_a_folder")

SEA = "time,Hs [m],Tp [s]\n2024-02-22 12:00,2,12\n2024-02-22 13:00,3,12.5\n"
TRACK = "time,lat,lon,wind [kn]\n2020-09-13 09:00,20,140,60\n2020-09-13 15:00,21,140,60\n"


def test_inspect_and_the_public_readers(wavefield):
    Path("sea.csv").write_text(SEA)
    Path("track.csv").write_text(TRACK)
    output = wavefield("inspect", "sea.csv", "track.csv", "--time-zone", "UTC+10")[1]
    assert ("2024-02-22 03:00: Hs 3" in output, "2020-09-12 23:00" in output, "zone" in output) == (True, True, False)
    assert sim.read_sea_states("sea.csv", time_zone="AEST").time[1] == np.datetime64("2024-02-22T03:00")
    assert sim.read_track("track.csv", time_zone="JST").time[0] == np.datetime64("2020-09-13T00:00")


def test_gauges_with_and_without_a_zone_share_one_clock():
    for name, stamp in (("a", "2025-03-04T00:00:0{}Z"), ("b", "2025-03-04 10:00:0{}")):
        Path(f"{name}.csv").write_text(f"time,{name}\n" + "".join(f"{stamp.format(n)},{n % 2}\n" for n in range(5)))
    assert "--time-zone" in sim.read_records(["a.csv", "b.csv"])[1].notes[-1]
    assert [each.time[0] for each in sim.read_records(["a.csv", "b.csv"], time_zone="UTC+10")] == [0, 0]


def test_a_scenario():
    Path("sea.csv").write_text(SEA)
    Path("track.csv").write_text(TRACK)
    storm = {"track": "track.csv", "track_time_zone": "Asia/Tokyo", "sea": "disc"}
    swell = {"kind": "swell", "storms": [storm], "sites": [{"latitude": 30, "longitude": 145}], "grid": "none"}
    assert sim.model(swell).settings.epoch == datetime(2020, 9, 13, tzinfo=UTC)
    with pytest.raises(sim.InputError, match="track_time_zone is 'Mars', which is not a time zone"):
        sim.load(swell, {"storms[0].track_time_zone": "Mars"})

    waves = {"file": "sea.csv", "at": "peak", "time_zone": "UTC+10"}
    loaded = sim.load({"kind": "tank", "water": {"depth": 50}, "tank": {"length": 1000}, "waves": waves})
    assert loaded.waves.as_read.time == datetime(2024, 2, 22, 3, tzinfo=UTC)
    assert sim.load(loaded, {"waves.time_zone": "UTC+9"}).waves.as_read.time == datetime(2024, 2, 22, 4, tzinfo=UTC)
