import copy
import multiprocessing
import pickle
import subprocess
import sys

import numpy as np
import pytest

import sim

TANK = {
    "kind": "tank",
    "water": {"depth": 1},
    "tank": {"length": 10},
    "waves": {"period": 1.5, "height": 0.02},
    "time": {"duration": 12},
}


def assert_same(first, second):
    assert list(first) == list(second)
    for path in first:
        np.testing.assert_array_equal(first[path], second[path])


@pytest.mark.slow
@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda result: pickle.loads(pickle.dumps(result))])
def test_a_copy_is_whole_and_outlives_the_original(duplicate):
    original = sim.simulate(TANK, {"order": 2})
    linear_surface = original.linear_part.eta
    whole, linear = duplicate(original), duplicate(original.linear_part)
    assert_same(whole, original)
    original.close()
    assert sim.check(whole).passed
    np.testing.assert_array_equal(linear.eta, linear_surface)
    assert not np.array_equal(whole.eta, linear_surface)
    with pytest.raises(sim.InputError, match="closed"):
        duplicate(original)


def test_a_pickled_result_keeps_its_own_run_after_the_file_is_replaced(tmp_path):
    first = sim.run(TANK, tmp_path, animation=False, figures=False)
    sim.run(TANK, tmp_path, overrides={"waves.height": 0.01}, animation=False, figures=False).close()
    again = pickle.loads(pickle.dumps(first))
    assert (again.path, again.facts["height"]) == (first.path, pytest.approx(0.02))


@pytest.mark.slow
def test_a_pool_of_processes_takes_models_and_returns_results():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        results = pool.map(sim.simulate, [TANK, sim.model(TANK)])
    for result in results:
        assert_same(result, sim.simulate(TANK))


@pytest.mark.slow
def test_a_result_draws_when_its_class_is_imported_from_its_own_module(first_run):
    code = f"from sim.results.result import Result; print(*Result.open({str(first_run('tank-front'))!r}).panels)"
    assert "diagram" in subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
