"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from sim.errors import InputError
from sim.parsing.text import text_encoding


def _use_encoding(context: typer.Context, name: str | None) -> None:
    if name is not None:
        context.with_resource(text_encoding(name))


AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object in SI, and nothing else.")]
ScenarioFile = Annotated[
    str, typer.Argument(help="A YAML file, the name of an example, or a result whose scenario to use.")
]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a key, as in waves.period=2.")
]
ResultFile = Annotated[Path, typer.Argument(metavar="RESULT", help="A result.h5, or the folder that holds it.")]
Encoding = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", callback=_use_encoding, help="The code page of files that are not Unicode. Default: cp1252."
    ),
]
Picture = Annotated[Path | None, typer.Option("--out", help="The plot to write, as PNG, SVG or PDF.")]

Start = Annotated[
    str | None, typer.Option(metavar="TIME", help="Use the records from this time on; for sea states, a date.")
]
End = Annotated[str | None, typer.Option(metavar="TIME", help="Use the records up to this time or date.")]
LengthUnit = Annotated[
    str | None, typer.Option("--unit", help="The unit of a lab file's values. Default: as it states, or m.")
]
TimeColumn = Annotated[str | None, typer.Option(help="A lab file's time column: a name, or a number from 1.")]
SampleRate = Annotated[str | None, typer.Option(metavar="HZ", help="The sample rate of a lab file with no times.")]
Sheet = Annotated[str | None, typer.Option(help="A workbook's sheet. Default: the one with the most numbers.")]
Gains = Annotated[
    list[str] | None,
    typer.Option("--gain", metavar="[COLUMN=]GAIN", help="A sensor's calibration, as in wg1=21mm/V."),
]
Offsets = Annotated[
    list[str] | None,
    typer.Option(
        "--offset", metavar="[COLUMN=]VALUE", help="A column's reading in still water. Default: from the record."
    ),
]
MinFrequency = Annotated[
    str | None, typer.Option(metavar="HZ", help="Leave out lower frequencies. Default: any seiche or drift.")
]
MaxFrequency = Annotated[
    str | None, typer.Option(metavar="HZ", help="Leave out higher frequencies. Default: the sensor's noise.")
]
Depth = Annotated[str | None, typer.Option(metavar="LENGTH", help="The depth at a lab file's gauges.")]
SensorHeights = Annotated[
    list[str] | None,
    typer.Option(
        "--sensor-height",
        metavar="[COLUMN=]LENGTH",
        help="A pressure sensor's height above the bed. With --depth, its record is converted to elevation.",
    ),
]
Density = Annotated[
    str | None, typer.Option(metavar="KG/M3", help="The density of the water at a pressure sensor. Default: 1000.")
]
TimeZone = Annotated[
    str | None, typer.Option(metavar="ZONE", help="The zone of times that state none, as in UTC+10. Default: UTC.")
]
Station = Annotated[str | None, typer.Option(help="One of a file's several sites: a name, a number or '36N 216E'.")]
Despike = Annotated[bool, typer.Option("--despike", help="Interpolate across spikes in a lab file's gauges.")]


def key_values(option: str, settings: list[str] | None, example: str) -> dict[str, str]:
    """The values of an option that is given as KEY=VALUE, any number of times."""
    values = {}
    for setting in settings or ():
        if "=" not in setting:
            raise InputError(f"{option} {setting} has no value. Write it as in {option} {example}.")
        key, _, value = setting.partition("=")
        values[key] = value
    return values


def per_column(option: str, settings: list[str] | None) -> str | dict[str, str] | None:
    """The value of an option that is given once for all the columns, or as COLUMN=VALUE for each."""
    if settings and len(settings) == 1 and "=" not in settings[0]:
        return settings[0]
    return key_values(option, settings, "wg1=0.021") or None


def names_with_optional_values(option: str, settings: list[str] | None) -> dict[str, str | None]:
    """The values of an option that is given as NAME or NAME=VALUE. The name itself may contain an equals sign."""
    values: dict[str, str | None] = {}
    for setting in settings or ():
        name = setting
        value = ""
        if "=" in setting:
            name, _, value = setting.rpartition("=")
        if name in values:
            raise InputError(f"{option} names one gauge twice. For columns that share a name, give their numbers.")
        values[name] = value or None
    return values
