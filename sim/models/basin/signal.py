"""The control signals that make a real segmented paddle generate a basin's waves."""

from sim.arrays import FloatArray
from sim.engine.summation.clock import Clock
from sim.models.basin.drive import FocusDrive
from sim.models.basin.model import BasinModel


def segment_signals(model: BasinModel, step: float, *, absorbing: bool = True) -> tuple[Clock, FloatArray]:
    """The times from t = 0 to the end of the run, and each segment's displacement in m, shaped (time, segment).

    ``absorbing`` includes the motion that absorbs reflected waves. Without that motion, a signal from rest is exact.
    """
    clock = Clock.covering(0.0, max(model.layout.clock.end, step), step)
    plain = model
    if model.scenario.wavemaker.absorption:
        if absorbing:
            return clock, model.waves().paddle(clock.times())
        wavemaker = model.settings.wavemaker.model_copy(update={"absorption": 0.0})
        sections = model.drive.resolved_sections | {"wavemaker": wavemaker}
        plain = BasinModel(model.scenario.model_copy(update=sections))
    if not model.window:
        return clock, plain.waves().paddle(clock.times())
    gain = model.waves().gain if isinstance(model.drive, FocusDrive) else 1.0
    return clock, gain * plain.drive.signals(model.window.duration, clock, model.phase_correction)
