"""What earlier releases stored, and what programs were written against, must go on working.

Release 38e5383 stored steep, hump, ripples and cyclone. Release 9886d77 stored the others.
"""

import gzip
import shutil
from pathlib import Path

import numpy as np
import pytest

import sim
from tests.released import interface

FOLDER = Path(__file__).with_name("format-1")
NAMES = sorted(path.stem for path in FOLDER.glob("*.yaml"))


def test_the_public_interface_only_grows():
    assert sorted(interface.released() - interface.current()) == []
    assert sorted(interface.current() - interface.released()) == [], "run python -m tests.released.interface"


def surface(result):
    return result[next(path for path in ("eta", "sites/height", "sites/eta") if path in result)]


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_a_stored_result_opens_checks_draws_and_repeats(simulate, tmp_path, name):
    with gzip.open(FOLDER / f"{name}.h5.gz") as packed, (tmp_path / "old.h5").open("wb") as file:
        shutil.copyfileobj(packed, file)
    old = sim.open_result(tmp_path / "old.h5")
    assert old.attributes["format_version"] == 1
    assert all(old[path].size for path in old)
    assert sim.check(old).passed
    assert sim.animate(old, at=old.time[-1], size="320x180").stat().st_size > 5000
    assert sim.export(old)
    # The disc of a wind was too high. It is no longer the default, but a key still gives it.
    storms = enumerate(old.scenario.get("storms", ()))
    discs = {f"storms[{index}].sea": "disc" for index, storm in storms if "wind" in storm}
    for again in (simulate(old.path), simulate(FOLDER / f"{name}.yaml", overrides=discs)):
        assert surface(again) == pytest.approx(surface(old), abs=1e-3 * float(np.abs(surface(old)).max()))
