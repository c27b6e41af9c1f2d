"""One record of a file of sea states, as a scenario names it and a result stores it."""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from sim.parsing.dates import read_moment
from sim.parsing.units import HOUR
from sim.scenario.section import Section, Text, plain_word

PEAK = "peak"


def _time_or_peak(value: object) -> object:
    if plain_word(value) == PEAK:
        return PEAK
    try:
        return read_moment(value)
    except ValueError as error:
        # What is no date at all is read as a duration, whose advice on units would mislead.
        if "date" in str(error):
            raise ValueError(f"{error} Or say peak, for the highest sea.") from None
    raise ValueError(f"is {value!r}. Give a date, as in 2020-04-03 06:00, or say peak, for the highest sea.")


# A number is the time in s from the start of a forecast.
When = Annotated[datetime | float | Literal["peak"], BeforeValidator(_time_or_peak, json_schema_input_type=str)]
# Always in SI, whatever the scenario's units.
_Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]


def shown_date(date: datetime) -> str:
    return f"{date:%Y-%m-%d %H:%M:%S} UTC" if date.second else f"{date:%Y-%m-%d %H:%M} UTC"


class SeaRecord(Section):
    """What was read from a file of sea states, in SI."""

    file: str
    """The file's full path."""
    at: When | None = None
    """The requested time."""
    station: Text | None = None
    """The requested station."""
    time_zone: Text | None = None
    """The zone that was given for the file's times."""
    time: datetime | None = None
    """The time of the record, if it has a date."""
    site: Text = ""
    """The station, as the file names it."""
    significant_height: _Positive
    """Hm0."""
    peak_period: _Positive
    """Tp."""
    direction: float | None = None
    """The compass bearing that the waves of the peak come from."""
    mean_direction: float | None = None
    """The mean bearing of the whole sea. It is absent if the run did not use it, as in older results."""
    spread: float | None = None
    """The directional spread of the whole sea, in degrees."""
    keys_taken: tuple[Literal["direction", "spread"], ...] = ()
    """The keys that the scenario left out, and took from this record."""
    depth: _Positive | Literal["deep"] | None = None
    """The water depth at the site."""
    forecast_time: float | None = None
    """In a forecast's result: the time from its start."""
    background: _Positive | None = None
    """In a forecast's result: the Hs of the background sea, which is not in the spectrum."""
    frequencies: tuple[_Positive, ...] = ()
    """The centres of the bins, if the record has a spectrum."""
    densities: tuple[float, ...] = ()
    """The variance density in each bin."""
    bin_widths: tuple[_Positive, ...] = ()
    """The width of each bin."""
    notes: tuple[str, ...] = ()
    """What was assumed, repaired or lost."""

    @property
    def is_forecast(self) -> bool:
        return self.forecast_time is not None

    @property
    def label(self) -> str:
        """The file, the station and the time."""
        station = self.site or self.station
        path = Path(self.file)
        when = shown_date(self.time) if self.time else ""
        if self.forecast_time is not None:
            # Most results have the same file name, so the folder is named too.
            return f"{path.parent.name}/{path.name}, site {station}, {when or f't = {self.forecast_time / HOUR:g} h'}"
        parts = path.name, station and f"station {station}", when
        return ", ".join(filter(None, parts))
