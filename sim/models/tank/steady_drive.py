"""A paddle that ramps up to ``regular`` or ``components`` waves."""

from dataclasses import replace

from sim.engine.tank.flume import Flume
from sim.models.medium import Medium, Sea
from sim.models.tank.drive import Drive
from sim.models.tank.ramped_paddle import ramp_of, ramped_paddle
from sim.scenario import TankScenario
from sim.scenario.waves import Components, Regular


def steady_drive(scenario: TankScenario, waves: Regular | Components, flume: Flume) -> Drive:
    trains = Medium(scenario.water).trains(waves.components, flume.hinge_depth)
    sea = Sea.of_trains(trains)
    wavemaker = scenario.wavemaker
    ramp = ramp_of(scenario, sea)
    motion = replace(trains, amplitude=1j * trains.amplitude / flume.height_to_stroke(trains.omega))
    forcing, warnings = ramped_paddle(flume, motion, ramp, wavemaker.stop, sea)
    return Drive(
        forcing,
        sea,
        lasts=ramp + (wavemaker.stop or 0.0),
        keys={"wavemaker": wavemaker.model_copy(update={"ramp": ramp})},
        trains=trains,
        endless=motion,
        ramp=ramp,
        warnings=warnings,
    )
