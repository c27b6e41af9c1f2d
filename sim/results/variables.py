"""The one table of what a result file can hold."""

from enum import Enum, auto
from typing import NamedTuple

from sim.models.quantities import (
    AXES,
    BREAKERS,
    ELEVATION,
    FLOW,
    FLOW_ALONG_Y,
    LINEAR_PART,
    SEA_STATE,
    SWELL,
    WAVE_HEIGHT,
    Description,
)


class Storage(Enum):
    """How a variable that is streamed is laid out in the file."""

    TILES = auto()
    """Tiles, so that one frame and one point's history both read only a strip of the field."""
    EXACT_TILES = auto()
    """Also in double precision, since single would lose a small orbit beside a large rest position."""
    PICTURES = auto()
    """A picture's worth of values at each time, which are mostly zero: single precision, and compressed."""
    RECORDS = auto()
    """Long columns, each of which is read whole."""
    BURSTS = auto()
    """Columns that are mostly calm, in shorter chunks. One that is never written takes no room."""


class Variable(NamedTuple):
    """``dimensions`` are the paths of coordinates. ``clock`` is ``fine_time`` where the file has one, else ``time``."""

    dimensions: tuple[str, ...]
    units: str
    long_name: str
    standard_name: str = ""
    storage: Storage = Storage.TILES

    @property
    def attributes(self) -> dict[str, str]:
        return Description(self.units, self.long_name, self.standard_name).attributes


_ELEVATION = ELEVATION.standard_name
_GAUGE = "gauges/gauge"
_PARTICLE = "particles/particle"
_SITE = "sites/site"
_STORM = "storm"
_CLOSE_UP = ("time", "cyclone", "cyclones/north", "cyclones/east")
_WINDS = ("winds/moment", "winds/latitude", "winds/longitude")
_HOURLY = ("hour", _SITE, "cyclone")
_PLACE = {"latitude": ("degrees_north", "latitude"), "longitude": ("degrees_east", "longitude")}


def _table(group: str, row: str, **columns: tuple[str, str]) -> dict[str, Variable]:
    index = f"{group}/{row}"
    return {index: Variable((), "1", f"{row} number")} | {
        f"{group}/{name}": Variable((index,), *described) for name, described in columns.items()
    }


VARIABLES: dict[str, Variable] = {
    **{name: Variable((), *described) for name, described in AXES.items()},
    "date": Variable(("time",), "seconds since the first storm's start", "date, UTC", "time"),
    "fine_time": Variable((), "s", "time of the phase-resolved records"),
    **{name: Variable(("time", "z", "x"), *described) for name, described in FLOW.items()},
    **{f"gauges/{name}": Variable(("clock", _GAUGE), *described) for name, described in FLOW.items()},
    **{f"gauges/{name}": Variable(("clock", _GAUGE), *described) for name, described in FLOW_ALONG_Y.items()},
    "gauges/height": Variable((_GAUGE,), *WAVE_HEIGHT),
    "basin/height": Variable(("y", "x"), *WAVE_HEIGHT),
    "basin/depth": Variable(("y", "x"), "m", "still-water depth; negative on land, and NaN in a structure"),
    "basin/front_time": Variable(("y", "x"), "s", "when the energy front is due; NaN where it never arrives"),
    "basin/breaking": Variable(("y", "x"), "1", "1 where real waves would break"),
    **_table("segments", "segment", x=("m", "x of the paddle segment"), y=("m", "y of the paddle segment")),
    "segments/displacement": Variable(("time", "segments/segment"), "m", "segment displacement at still-water level"),
    "bed_file/east": Variable((), "m", "x of the bed's own grid"),
    "bed_file/north": Variable((), "m", "y of the bed's own grid"),
    "bed_file/depth": Variable(("bed_file/north", "bed_file/east"), "m", "depth in the bed's file, without the tide"),
    "particles/rest_y": Variable((_PARTICLE,), "m", "rest position along y"),
    "particles/y": Variable(("clock", _PARTICLE), "m", "particle position along y", storage=Storage.EXACT_TILES),
    "gauges/y": Variable((_GAUGE,), "m", "gauge position to the north"),
    "gauges/z": Variable((_GAUGE,), "m", "gauge height above still water"),
    **_table(
        "statistics",
        "row",
        name=("1", "gauge name; the first row is the target sea"),
        hm0=("m", "spectral significant height"),
        tp=("s", "peak period"),
        te=("s", "energy period"),
        h_third=("m", "mean height of the highest third"),
        h_max=("m", "greatest height"),
        tz=("s", "mean zero-crossing period"),
        start=("s", "start of the analysed interval"),
        end=("s", "end of the analysed interval"),
        zero_crossing=("1", "up or down: the crossings between which a wave runs"),
        note=("1", "remark"),
    ),
    "eta": Variable(("time", "x"), *ELEVATION),
    "envelope": Variable(("time", "x"), "m", "amplitude of the surface elevation"),
    **_table("gauges", "gauge", name=("1", "gauge name"), x=("m", "gauge position")),
    "gauges/eta": Variable(("clock", _GAUGE), "m", "surface elevation at the gauge", _ELEVATION),
    "gauges/bound_eta": Variable(("clock", _GAUGE), "m", "the bound waves' part of the surface elevation"),
    **_table("particles", "particle", rest_x=("m", "rest position along x"), rest_z=("m", "rest height")),
    "particles/x": Variable(("clock", _PARTICLE), "m", "particle position along x", storage=Storage.EXACT_TILES),
    "particles/z": Variable(
        ("clock", _PARTICLE), "m", "particle height above still water", storage=Storage.EXACT_TILES
    ),
    "front/position": Variable(("time", _STORM, "period"), "m", "energy front, measured in the field"),
    "front/predicted": Variable(("time", _STORM, "period"), "m", "energy front, moving at the group speed"),
    "paddle/displacement": Variable(("time",), "m", "paddle displacement at still-water level"),
    **_table(
        "components",
        "component",
        period=("s", "period"),
        wavenumber=("rad m-1", "wavenumber, negative towards -x"),
        amplitude=("m", "amplitude"),
        phase=("degree", "phase at x = 0 and t = 0"),
        phase_speed=("m s-1", "phase speed along x"),
        group_speed=("m s-1", "group speed along x"),
    ),
    **_table("bed", "point", x=("m", "position of a corner of the bed"), depth=("m", "still-water depth")),
    **_table(
        "heights",
        "height_row",
        name=("1", "gauge name"),
        x=("m", "gauge position"),
        y=("m", "gauge position to the north"),
        height=("m", "steady wave height, a sea's Hm0, or a focused group's range"),
        ratio=("1", "height / incident height"),
    ),
    **_table("breaking", "zone", start=("m", "where waves would start to break"), stop=("m", "where they would stop")),
    **_table(
        "windows",
        "window",
        gauge=("1", "gauge name"),
        x=("m", "gauge position"),
        steady=("s", "when the waves are steady"),
        echo=("s", "when the first reflection arrives"),
        echo_front=("s", "when the reflected energy front is due"),
        end=("s", "end of the clean window"),
        waves=("1", "whole waves in the clean window"),
    ),
    "record/record_time": Variable((), "s", "time of the input record"),
    "record/value": Variable(("record/record_time",), "m", "the input record, about its still level"),
    "record/linear_value": Variable(("record/record_time",), "m", "the input record, without its bound waves"),
    "record/signal": Variable(("record/record_time",), "m", "the same, before any transfer function or min_frequency"),
    "storm": Variable((), "1", "storm number"),
    "period": Variable((), "s", "period of a row of the arrival table"),
    "period_envelope": Variable(("time", _STORM, "period", "x"), "m", "amplitude of one period from one storm"),
    "storms/name": Variable((_STORM,), "1", "storm name"),
    "storms/start": Variable((_STORM,), "s", "when the storm starts"),
    "storms/duration": Variable((_STORM,), "s", "how long the storm radiates"),
    "storms/eta": Variable(
        ("clock", _STORM), "m", "surface elevation that the storm radiates", _ELEVATION, Storage.BURSTS
    ),
    **_table("sites", "site", name=("1", "site name"), distance=("m", "distance from the storms")),
    "sites/eta": Variable(("clock", _SITE), "m", "surface elevation at the site", _ELEVATION, Storage.RECORDS),
    "height": Variable(("time", "latitude", "longitude"), *SEA_STATE["height"], Storage.PICTURES),
    **{f"sites/{name}": Variable((_SITE,), *described) for name, described in _PLACE.items()},
    **{
        f"sites/{name}": Variable(
            ("time", _SITE, "frequency") if name.startswith("spectrum") else ("time", _SITE), *described
        )
        for name, described in SWELL.items()
    },
    **{
        f"sites/storm_{name}": Variable(("time", _SITE, _STORM), unit, f"{what}, of one storm")
        for name, (unit, what, _) in SEA_STATE.items()
    },
    **{f"sites/{name}": Variable(("time", _SITE), *described) for name, described in BREAKERS.items()},
    "beach/sector": Variable((), "degree", "bearing that the offshore waves come from"),
    "beach/omega": Variable((_SITE, "frequency"), "rad s-1", "angular frequency at which each bin is refracted"),
    "beach/spectrum": Variable(
        (_SITE, "beach/sector", "frequency"), "m2", "offshore variance in the bin, when the breakers are highest"
    ),
    "shoaled/is_stored": Variable((_SITE,), "1", "1 if refraction or breaking has changed the site's sea"),
    "shoaled/gain": Variable(("time", _SITE), "1", "factor by which refraction and breaking scale the record"),
    "shoaled/breaking_factor": Variable(("time", _SITE), "1", "factor by which breaking lowers the height"),
    **{f"storms/{name}": Variable(("time", _STORM), *described) for name, described in _PLACE.items()},
    "storms/radius": Variable(("time", _STORM), "m", "radius of the storm; NaN before and after it"),
    **_table(
        "tracks",
        "fix",
        storm_number=("1", "the storm that the fix belongs to"),
        moment=("s", "seconds since 1970-01-01 UTC"),
        **_PLACE,
        wind=("m s-1", "maximum sustained wind"),
        averaging_period=("s", "time over which the wind is a mean"),
        radius_of_max_wind=("m", "radius of maximum wind, where the file gives it"),
    ),
    "tracks/threshold": Variable((), "knot", "wind whose extent is given"),
    "tracks/quadrant": Variable((), "degree", "bearing of the middle of the quadrant"),
    "tracks/radii": Variable(
        ("tracks/fix", "tracks/threshold", "tracks/quadrant"), "m", "extent of the threshold's wind"
    ),
    "winds/moment": Variable((), "s", "seconds since 1970-01-01 UTC"),
    **{f"winds/{name}": Variable((), *described) for name, described in _PLACE.items()},
    **{
        f"winds/{side}": Variable(_WINDS, "m s-1", f"wind at 10 m, towards the {side}", storage=Storage.PICTURES)
        for side in ("east", "north")
    },
    "winds/height": Variable(_WINDS, "m", "the wind file's own significant height", storage=Storage.PICTURES),
    "winds/hour": Variable((), "s", "whole hours, between which a wind file's swell at a site is linear"),
    **{
        f"winds/site_{name}": Variable(("winds/hour", _SITE, "frequency"), "m2", meaning)
        for name, meaning in (
            ("variance", "variance in the bin, at the site"),
            ("from_north", "variance times its fraction from the north"),
            ("from_east", "variance times its fraction from the east"),
        )
    },
    "tagged/heading": Variable((), "degree", "bearings towards which the tagged swell starts in the window"),
    "tagged/hours": Variable((), "h", "time since the tagged swell was released in the window"),
    "tagged/band": Variable((), "Hz", "frequency of the tagged swell in the window"),
    "tagged/variance": Variable(
        ("tagged/hours", *_WINDS[1:]), "1", "variance of the tagged swell", storage=Storage.PICTURES
    ),
    "tagged/delay": Variable((), "s", "time since the tagged swell of each site was released"),
    "tagged/ray_band": Variable((), "Hz", "frequency of the tagged swell of the sites"),
    **{f"tagged/origin_{name}": Variable((_SITE,), unit, f"{name} of release") for name, (unit, _) in _PLACE.items()},
    "tagged/arrivals": Variable(("tagged/delay", _SITE), "1", "density of the tagged swell at the site"),
    "cyclone": Variable((), "1", "cyclone number"),
    "cyclones/storm_number": Variable(("cyclone",), "1", "the storm that has this spectral sea"),
    **{f"cyclones/{side}": Variable((), "m", f"distance to the {side} of the eye") for side in ("north", "east")},
    "cyclones/height": Variable(
        _CLOSE_UP, "m", "significant height of the sea inside the ring", storage=Storage.PICTURES
    ),
    **{
        f"cyclones/wind_{side}": Variable(
            _CLOSE_UP, "m s-1", f"10-minute wind at 10 m, towards the {side}", storage=Storage.PICTURES
        )
        for side in ("east", "north")
    },
    "hour": Variable((), "s", "whole hours, between which a cyclone's swell at a site is linear"),
    "sites/cyclone_local_variance": Variable(_HOURLY, "m2", "variance of the sea inside the ring, at the site"),
    "sites/cyclone_variance": Variable((*_HOURLY, "frequency"), "m2", "variance in the bin, at the site"),
    **{
        f"sites/cyclone_from_{side}": Variable(
            (*_HOURLY, "frequency"), "m2", f"variance times its fraction from the {side}"
        )
        for side in ("north", "east")
    },
    **_table(
        "rings",
        "ring",
        storm_number=("1", "the storm that the ring belongs to"),
        moment=("s", "time of the ring"),
        bearing=("degree", "bearing of the x axis at the eye"),
        radius=("m", "radius of the ring"),
        outflow=("m4", "variance times area that the grid has lost across the ring so far"),
    ),
    "rings/point": Variable((), "degree", "place on the ring, anticlockwise from x"),
    "rings/heading": Variable((), "degree", "direction that waves travel towards, anticlockwise from x"),
    "rings/band": Variable((), "Hz", "frequency of the spectral sea"),
    "rings/spectrum": Variable(
        ("rings/ring", "rings/point", "rings/heading", "rings/band"),
        "m2 s rad-1",
        "directional spectrum on the ring",
        storage=Storage.PICTURES,
    ),
    **_table(
        "forecasts",
        "forecast",
        site=("1", "site name"),
        storm=("1", "storm name; empty for all together"),
        status=("1", "open, partly shadowed, shadowed, on land, no swell or not assessed"),
        **{name: ("s", f"time of the swell's {name}") for name in ("first", "peak", "end")},
        **{f"{name}_date": ("1", f"date of the swell's {name}") for name in ("first", "peak", "end")},
        **{name: (unit, f"{what} at the peak") for name, (unit, what, _) in SEA_STATE.items()},
        **{name: (unit, f"{what}, at its peak") for name, (unit, what, _) in BREAKERS.items()},
        **{f"height_{end}": ("m", f"{end} end of the range of the peak's height") for end in ("low", "high")},
        **{f"peak_{end}": ("s", f"{end} time in the range of the peak") for end in ("earliest", "latest")},
        **{f"peak_{end}_date": ("1", f"{end} date in the range of the peak") for end in ("earliest", "latest")},
    ),
    **_table("warnings", "warning", text=("1", "warning")),
    **_table(
        "checks",
        "check",
        name=("1", "check name"),
        measured=("1", "value measured in the field, in the row's unit"),
        predicted=("1", "ideal value predicted by theory, in the row's unit"),
        unit=("1", "SI unit of the row"),
        tolerance=("1", "relative tolerance about exact, or about predicted where exact is NaN"),
        status=("1", "pass, fail or skipped"),
        subject=("1", "what was checked"),
        note=("1", "remark, or the reason for skipping"),
        exact=("1", "the same measurement of the exact solution, in the row's unit"),
        formula=("1", "what a predicted speed or travel time is"),
    ),
    **_table(
        "facts",
        "fact",
        name=("1", "name of the figure"),
        label=("1", "description of the figure"),
        value=("1", "value from theory, in the row's unit"),
        unit=("1", "SI unit of the row"),
    ),
    **_table(
        "scales",
        "figure",
        name=("1", "name of the figure"),
        label=("1", "description of the figure"),
        model=("1", "value in the tank, in the row's unit"),
        full=("1", "value at full scale, in the row's unit"),
        unit=("1", "SI unit of the row"),
    ),
    **_table(
        "arrivals",
        "arrival",
        site=("1", "site name"),
        storm=("1", "storm name"),
        period=("s", "period"),
        distance=("m", "distance from the storm"),
        predicted=("s", "arrival at the group speed"),
        measured=("s", "arrival measured in the site's record"),
    ),
}
VARIABLES |= {
    linear: Variable(*VARIABLES[whole][:2], f"{VARIABLES[whole].long_name}: the linear part")
    for whole, linear in LINEAR_PART.items()
}
VARIABLES |= {
    f"shoaled/{name}": Variable(*whole[:2], f"{whole.long_name}, before refraction and breaking")
    for name in (*SWELL, *(f"storm_{name}" for name in SEA_STATE))
    for whole in [VARIABLES[f"sites/{name}"]]
}
