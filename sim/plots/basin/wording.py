"""What a basin's pictures say about it. Each sentence must be true of every scenario that reaches it."""

from typing import NamedTuple

from sim.plots.basin.subject import has_one_period, is_steady, model_of, settings_of
from sim.plots.subject import waves_of
from sim.results.result import Result


class HeightNames(NamedTuple):
    ratio: str
    title: str


def height_names(result: Result) -> HeightNames:
    waves = waves_of(result)
    if waves.type == "focused":
        return HeightNames("range / (2 × crest)", "Range of η during the run")
    if waves.type == "spectrum":
        return HeightNames("Hs / Hs₀", "Significant wave height")
    if _has_components(result):
        return HeightNames("H / H₀", "Greatest steady height")
    return HeightNames("H / H₀", "Steady wave height")


def wave_name(result: Result) -> str:
    """Which wave the line of numbers describes, and where. It is empty if there is no doubt."""
    model = model_of(result)
    waves = waves_of(result)
    name = "main wave" if waves.type == "focused" else "main component" if _has_components(result) else ""
    if model.basin.is_level:
        return name
    where = "at the dippers" if settings_of(result).dippers else "at the paddle" if model.paddle else "at entry"
    return f"{name} {where}".strip()


def height_name(result: Result) -> tuple[str, float]:
    """The name and the value in metres of the height that the scenario gives."""
    waves = waves_of(result)
    height = result.facts["height"]
    if waves.type == "focused":
        return "crest at the focus", waves.crest
    name = "Hs₀" if waves.type == "spectrum" else "sum of heights H₀" if _has_components(result) else "H₀"
    return f"{name} at L from a dipper" if settings_of(result).dippers else f"incident {name}", height


def _has_components(result: Result) -> bool:
    waves = waves_of(result)
    return waves.type == "components" and len(waves.components) > 1


def caption(result: Result, loop: bool) -> str:
    model = model_of(result)
    waves = waves_of(result)
    basin = model.basin
    if waves.type == "focused" and result.time[0] <= (waves.focus_time or 0.0) <= result.time[-1]:
        return "Watch waves of many periods and directions focus into one crest."
    if waves.type == "spectrum":
        subject = "the irregular sea"
    else:
        subject = "the crests" if has_one_period(result) else "the wave components"
    actions = []
    if len(settings_of(result).dippers) > 1:
        actions.append("spread from the dippers and interfere")
    elif settings_of(result).dippers:
        actions.append("spread from the dipper")
    if not basin.is_level:
        actions.append("cross an uneven bed")
    if basin.barriers:
        actions.append("meet the structures")
    sentence = f"Watch {subject} {', and '.join(actions) or 'cross the basin'}."
    if is_steady(result):
        return f"{sentence} The waves are steady."
    return sentence if loop else f"{sentence} The water starts from rest."
