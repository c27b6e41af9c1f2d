"""What must hold of any file of sea states."""

import numpy as np
import pytest

from sim import InputError
from sim.readers.sea_states.reading import read_states
from tests.sea_state_files import TEXTS
from tests.test_properties import mutated

MUTATIONS = 40


@pytest.mark.slow
@pytest.mark.parametrize("name", TEXTS)
def test_mutated_input_gives_valid_states_or_our_own_error(tmp_path, name):
    rng, path, refused = np.random.default_rng(0), tmp_path / "input.txt", 0
    for _ in range(MUTATIONS):
        path.write_text(mutated(TEXTS[name], rng), encoding="utf-8")
        try:
            states = read_states(path)
        except InputError as error:
            refused += 1
            assert str(path) in str(error)
            continue
        assert states.time.size
        assert (np.diff(states.time) > 0).all()
        assert not ((states.significant_height < 0) | (states.significant_height > 30)).any()
        assert not ((states.direction < 0) | (states.direction >= 360) | (states.peak_period <= 0)).any()
    assert 0 < refused < MUTATIONS
