"""One record of a file of sea states, as a scenario names it and a result stores it."""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from sim.parsing.dates import read_moment
from sim.scenario.section import Section, Text, plain_word

PEAK = "peak"


def _date_or_peak(value: object) -> object:
    if plain_word(value) == PEAK:
        return PEAK
    try:
        moment = read_moment(value)
    except ValueError as error:
        # What is no date at all is read as a duration, whose advice on units would mislead.
        if "date" in str(error):
            raise ValueError(f"{error} Or say peak, for the highest sea.") from None
    else:
        if isinstance(moment, datetime):
            return moment
    raise ValueError(f"is {value!r}. Give a date, as in 2020-04-03 06:00, or say peak, for the highest sea.")


When = Annotated[datetime | Literal["peak"], BeforeValidator(_date_or_peak, json_schema_input_type=str)]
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
    frequencies: tuple[_Positive, ...] = ()
    """The centres of the bins, if the record has a spectrum."""
    densities: tuple[float, ...] = ()
    """The variance density in each bin."""
    bin_widths: tuple[_Positive, ...] = ()
    """The width of each bin."""
    notes: tuple[str, ...] = ()
    """What was assumed, repaired or lost."""

    @property
    def label(self) -> str:
        """The file, the station and the time."""
        station = self.site or self.station
        parts = Path(self.file).name, station and f"station {station}", shown_date(self.time) if self.time else ""
        return ", ".join(filter(None, parts))
