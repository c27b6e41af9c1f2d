"""The warnings, the facts and the envelope share one computation of the paddle's peak motion."""

from unittest.mock import Mock

import sim
from sim.diagnostics.tank import hazards
from sim.diagnostics.tank.envelope import envelope_of

TANK = {
    "kind": "tank",
    "water": {"depth": 1},
    "tank": {"length": 8, "reflection": 0.3},
    "wavemaker": {"absorption": 0.9, "max_stroke": 0.01},
    "waves": {"period": 1.3, "height": 0.03},
    "time": {"duration": 15},
    "grid": "none",
}


def test_the_paddle_signal_is_computed_once_for_a_model(monkeypatch):
    paddle_signal = Mock(wraps=hazards.paddle_signal)
    monkeypatch.setattr(hazards, "paddle_signal", paddle_signal)
    result = sim.simulate(TANK)
    assert any("above wavemaker.max_stroke" in warning for warning in result.warnings)
    assert paddle_signal.call_count == 1

    model = sim.model(TANK)
    strokes = [envelope_of(model).usage[0].needed for _ in range(2)]
    assert strokes == [result.facts["stroke"]] * 2
    assert paddle_signal.call_count == 2
