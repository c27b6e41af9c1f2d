"""The ``animation`` section, which the flags of ``wavefield animate`` can override."""

import re
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from sim.parsing import units
from sim.scenario.section import Instant, Section, Text, Word, reading


def _size(value: object) -> object:
    if isinstance(value, str):
        if not (match := re.fullmatch(r"\s*(\d+)\s*[xX×]\s*(\d+)\s*", value)):
            raise ValueError(f"is {value!r}. Give the width and the height in pixels, as in 1280x720.")
        return match.groups()
    return value


_Pixels = Annotated[int, Field(ge=120, le=4096)]


class Layers(Section):
    """Each but ``rays`` is on wherever the view has it, unless it is turned off."""

    envelope: bool = True
    """The envelope of the waves, or a steady basin's map of wave height."""
    linear: bool = True
    """At order 2 and 3, the linear surface under the whole one."""
    front: bool = True
    """The energy front, or the marker at cg."""
    crest: bool = True
    """The followed crest."""
    particles: bool = True
    """The particles, with their trails."""
    trails: bool = True
    """The particles' trails alone."""
    gauges: bool = True
    """The gauges or sites."""
    components: bool = True
    """The wave components that add up to a group, or the periods of a swell."""
    diagram: bool = True
    """A tank's x–t diagram, or a site's spectrogram."""
    traces: bool = True
    """The records under the main picture."""
    arrows: bool = True
    """The velocity under the surface."""
    pressure: bool = True
    """The dynamic pressure under the surface."""
    rays: bool = False
    """In a basin, the rays of the main wave, by Snell's law."""
    legend: bool = True
    """The legend at the bottom."""
    title: bool = True
    """The title, the clock, the caption and the numbers."""


class Animation(Section):
    title: Text | None = None
    """The title of the film and the summary. Default: a name in words, a short description, or what the waves are."""
    caption: Text | None = None
    """A sentence on what to watch, of up to two lines. Default: one for the kind of waves."""
    view: Annotated[Literal["tank", "group", "under", "above", "swell", "globe", "records"], Word] | None = None
    """The view. Default: the one that suits the scenario."""
    start: Instant | None = None
    """The first time shown. Default: the run's."""
    end: Instant | None = None
    """The last time shown. Default: when nothing new happens any more, or as much as fits into 30 s of film."""
    speed: Annotated[float, Field(gt=0), reading(units.RATIO)] | None = None
    """Simulated seconds per second of film. Default: a film of 10 to 30 s in which crests are not aliased."""
    size: Annotated[tuple[_Pixels, _Pixels], BeforeValidator(_size, json_schema_input_type=str | tuple[int, int])] = (
        1280,
        720,
    )
    """The size in pixels, as in ``1280x720``."""
    fps: Annotated[float, Field(ge=1, le=120), reading(units.RATIO)] = 30.0
    """Frames per second."""
    theme: Annotated[Literal["light", "dark"], Word] = "light"
    """The background."""
    loop: bool = False
    """Shows whole periods of a periodic run, so that the film repeats without a jump."""
    follow: bool = False
    """In the group view, travels with the group."""
    layers: Layers = Layers()
    """What to leave out or add, as in ``{trails: false, rays: true}``."""
