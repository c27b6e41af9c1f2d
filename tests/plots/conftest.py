import pytest

from tests.plots.scenarios import CHANGES, OWN


@pytest.fixture
def named(result_of):
    return lambda name: result_of(OWN.get(name, name), overrides=CHANGES.get(name))
