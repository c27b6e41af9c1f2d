"""A paddle that ramps up to ``regular`` or ``components`` waves."""

from dataclasses import replace

from sim.engine.tank.flume import Flume
from sim.models.medium import Medium, Sea
from sim.models.tank.drive import Drive
from sim.models.tank.ramped_paddle import ramp_duration, ramped_paddle
from sim.scenario import TankScenario
from sim.scenario.waves import Components, Regular


def steady_drive(scenario: TankScenario, waves: Regular | Components, flume: Flume) -> Drive:
    components = Medium(scenario.water).components(waves.components, flume.hinge_depth)
    sea = Sea.from_components(components)
    wavemaker = scenario.wavemaker
    ramp = ramp_duration(scenario, sea)
    # The paddle's velocity is in phase with the progressive wave, so its displacement lags by a quarter period.
    motion = replace(components, amplitude=1j * components.amplitude / flume.height_to_stroke(components.omega))
    forcing, warnings = ramped_paddle(flume, motion, ramp, wavemaker.stop, sea)
    return Drive(
        forcing,
        sea,
        active_duration=ramp + (wavemaker.stop or 0.0),
        keys={"wavemaker": wavemaker.model_copy(update={"ramp": ramp})},
        components=components,
        steady_motion=motion,
        ramp=ramp,
        warnings=warnings,
    )
