from pathlib import Path
from typing import Annotated

import typer

from sim.cli.console import print_warnings, progress_bar
from sim.cli.options import ResultFile
from sim.errors import InputError

Time = str | None


def animate(
    path: ResultFile,
    out: Annotated[
        Path | None,
        typer.Option(
            help="A film (.mp4, .gif, .webm) or a still (.png, .svg, .pdf). Default: animation.mp4 beside RESULT."
        ),
    ] = None,
    view: Annotated[str | None, typer.Option(help="tank, group, under, above, swell, globe or records.")] = None,
    title: Annotated[str | None, typer.Option(help="The title above the picture.")] = None,
    caption: Annotated[str | None, typer.Option(help="A sentence that tells the viewer what to watch.")] = None,
    start: Annotated[Time, typer.Option(metavar="TIME", help="The first time shown.")] = None,
    end: Annotated[Time, typer.Option(metavar="TIME", help="The last time shown.")] = None,
    at: Annotated[
        Time, typer.Option(metavar="TIME", help="Make a still at this time. Default name: still.png.")
    ] = None,
    speed: Annotated[float | None, typer.Option(help="Simulated seconds per second of film.")] = None,
    size: Annotated[str | None, typer.Option(metavar="WxH", help="The size in pixels. Default: 1280x720.")] = None,
    fps: Annotated[float | None, typer.Option(help="Frames per second. Default: 30.")] = None,
    theme: Annotated[str | None, typer.Option(help="light or dark.")] = None,
    loop: Annotated[bool | None, typer.Option(help="Show whole periods, to repeat without a jump.")] = None,
    follow: Annotated[bool | None, typer.Option(help="Move the view with the wave group.")] = None,
    hidden: Annotated[
        list[str] | None, typer.Option("--hide", metavar="LAYER", help="Leave out a layer, such as trails.")
    ] = None,
    shown: Annotated[
        list[str] | None, typer.Option("--layer", metavar="LAYER", help="Show a hidden layer, such as rays.")
    ] = None,
    show: Annotated[
        bool, typer.Option("--show", help="Play it in a window, with a pause button and a slider.")
    ] = False,
) -> None:
    """Make a film or a still of a stored result. The flags override the scenario's animation section."""
    from sim import pictures
    from sim.results.result import open_result

    layers = dict.fromkeys(_layer_names(hidden), False) | dict.fromkeys(_layer_names(shown), True)
    options = {
        "view": view,
        "start": start,
        "end": end,
        "speed": speed,
        "size": size,
        "fps": fps,
        "theme": theme,
        "loop": loop,
        "follow": follow,
        "title": title,
        "caption": caption,
    }
    is_still = at is not None or (out is not None and out.suffix.lower() in (".png", ".svg", ".pdf"))
    if show and (is_still or out):
        raise InputError("--show plays the film in a window, and writes nothing. Leave out --out and --at, or --show.")
    if is_still and fps is not None:
        raise InputError("--fps does nothing to a still. Leave it out.")
    with open_result(path) as result:
        if show:
            pictures.show(result, layers=layers, **options)
            return
        with progress_bar("Drawing") as progress:
            written = pictures.animate(
                result,
                out,
                at=at,
                progress=progress,
                warn=lambda text: print_warnings([text]),
                layers=layers,
                **options,
            )
    print(f"Wrote {written}")


def _layer_names(values: list[str] | None) -> list[str]:
    """The names in an option that may be repeated, and whose values may be comma-separated lists."""
    return [name for value in values or () for name in value.split(",")]
