"""The table that ``wavefield inspect`` prints for a wind file."""

from typing import TYPE_CHECKING

from sim.display import time_unit
from sim.parsing.places import shown_place
from sim.parsing.units import SPEED

if TYPE_CHECKING:
    from sim.workflows.inspect.winds import WindSummary


def wind_rows(file: "WindSummary") -> list[tuple[str, str]]:
    south_west, north_east = (shown_place(*corner) for corner in zip(file.latitude, file.longitude, strict=True))
    area = f"{south_west} to {north_east}"
    if file.wraps:
        area = f"{south_west.split()[0]} to {north_east.split()[0]}, all longitudes"
    spacing = " by ".join(dict.fromkeys(f"{each:.3g}°" for each in file.spacing))
    times = str(file.times)
    if file.steps:
        steps = dict.fromkeys(time_unit(each, minutes_from=60).text(each) for each in file.steps)
        times += f", {' to '.join(steps)} apart"
    wind = file.strongest
    speed = f"{wind.speed:.1f} m/s ({wind.speed / SPEED.size_of('kn'):.0f} kn) from {wind.direction:.0f}°"
    waves = "not in the file; a run starts from a calm sea"
    if file.highest_hs is not None:
        start = (
            "a run starts from it where it is given" if file.first_hs is not None else "there is none at the first time"
        )
        waves = f"up to {file.highest_hs:.1f} m, at {file.times_with_hs} of the times; {start}"
    return [
        ("Area", area),
        ("Grid", f"{file.shape[0]} latitudes by {file.shape[1]} longitudes, {spacing} apart"),
        ("Times", times),
        ("Span", f"{file.start:%Y-%m-%d %H:%M} to {file.end:%Y-%m-%d %H:%M} UTC"),
        ("Missing", f"{100 * file.missing:.3g}% of the winds" if file.missing else "none"),
        ("Strongest", f"{wind.time:%Y-%m-%d %H:%M}: {shown_place(wind.latitude, wind.longitude)}, {speed}"),
        ("Hs", waves),
    ]
