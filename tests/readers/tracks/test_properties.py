"""What must hold of any track file."""

import numpy as np
import pytest

from sim.errors import InputError
from sim.readers.tracks.track import load_track
from tests.readers.track_samples import B_DECK, HURDAT, IBTRACS, JMA, TABLE, forecast
from tests.test_properties import mutated

MUTATIONS = 50
FILES = {
    "a-deck": (forecast(2020091300, "OFCL", (50, 60)) + forecast(2020091300, "XTRP", (0, 0)), None),
    "b-deck": (B_DECK, None),
    "hurdat": (HURDAT, "Marie 2014"),
    "ibtracs": (IBTRACS, "Ana 2008"),
    "jma": (JMA, "9925"),
    "table": (TABLE, None),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", FILES)
def test_a_mutated_file_gives_a_possible_track_or_our_own_error(tmp_path, name):
    (text, storm), rng, path, read = FILES[name], np.random.default_rng(0), tmp_path / "input.txt", 0
    for _ in range(MUTATIONS):
        path.write_text(mutated(text, rng), encoding="utf-8")
        try:
            track = load_track(path, storm)
        except InputError as error:
            assert str(path) in str(error)
            continue
        read += 1
        assert (np.diff(track.time) > 0).all()
        assert (np.abs([2 * track.latitude, track.longitude]) <= 180).all()
        assert ((track.wind >= 0) & (track.wind <= 110)).all()
        assert set(track.averaging_period) <= {60, 120, 180, 600}
        assert track.radii.shape == (track.time.size, 3, 4)
        assert not (track.radii < 0).any()
    assert 0 < read < MUTATIONS
