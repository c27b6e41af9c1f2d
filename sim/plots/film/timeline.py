"""Which moments a film shows, and how fast."""

import math
from dataclasses import dataclass

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.plots.film.highlight import highlight_of
from sim.plots.history import History, Span
from sim.plots.patch import is_coarse, shortest_wave
from sim.plots.subject import waves_of
from sim.results.result import Result
from sim.scenario.animation import Animation

SHORTEST = 10.0
USUAL = 20.0
LONGEST = 30.0
# A crest that moves half a wave between frames seems to run backwards. The eye needs some more than that.
FRAMES_A_WAVE = 8
FRAMES_A_RIPPLE = 4
# In seconds of film.
CALM_PERIOD = 1.5
MAX_FRAMES = 100_000
# A loop's ends may differ by this share of the highest wave.
LOOP_JUMP = 0.03
LONGEST_LOOP_PERIODS = 200
_ROUND_SPEEDS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)


@dataclass(frozen=True)
class Timeline:
    times: FloatArray
    """Of each frame."""
    span: Span
    fps: float
    speed: float
    """Simulated seconds to a second of film."""
    warnings: tuple[str, ...] = ()


def timeline_of(result: Result, options: Animation) -> Timeline:
    first = float(result.time[0])
    last = float(result.time[-1])
    start = first if options.start is None else options.start
    end = last if options.end is None else options.end
    if not first - 1e-9 <= start < end <= last + 1e-6 * (last - first):
        raise InputError(
            f"The film would run from {start:g} s to {end:g} s. Keep start before end, within {first:g} to {last:g} s."
        )
    if options.end is None and not (options.speed or options.loop) and options.view != "records":
        # A later start is not after the same idea.
        over = highlight_of(result).end
        end = min(end, over) if start < (first + over) / 2 else end
    shortest = shortest_wave(result)[0]
    fps = options.fps
    period = result.facts.get("period", math.inf) if math.isfinite(shortest) else math.inf
    fastest = fps * min(period / FRAMES_A_WAVE, shortest / FRAMES_A_RIPPLE)
    speed = options.speed or _usual_speed(end - start, period, fastest)
    if options.loop:
        start = end - _loop_length(result, (start, end), options.follow, speed)
        count = max(2, round((end - start) / speed * fps))
    else:
        end = end if options.speed or options.end is not None else min(end, start + LONGEST * speed)
        count = max(2, math.floor((end - start) / speed * fps + 1e-6))
    if count > MAX_FRAMES:
        raise InputError(
            f"The film would have {count:,} frames, above the limit of {MAX_FRAMES:,}. Raise speed, or shorten it."
        )
    # A loop's last frame is the one before its first; another film ends on the last moment.
    times = (
        np.linspace(start, end, count, endpoint=False)
        if options.loop
        else start + speed / fps * np.arange(1, count + 1)
    )
    warnings = []
    if speed > fps * shortest / 2.5:
        warnings.append(f"At a speed of {speed:g} the crests will seem to run backwards. Use {fastest:.3g} or less.")
    return Timeline(times, (start, end), fps, speed, tuple(warnings))


def _usual_speed(duration: float, period: float, fastest: float) -> float:
    """Real time if that fits; else a round figure for about 20 s, or up to 30 s where the waves would look hurried."""
    if SHORTEST <= duration <= LONGEST and fastest >= 1:
        return 1.0
    # Long runs go by hours, not by powers of ten.
    unit = 3600.0 if duration > 1800 * USUAL else 1.0
    speeds = unit * np.outer(10.0 ** np.arange(-9, 9), _ROUND_SPEEDS).ravel()
    speeds = speeds[speeds <= fastest]
    wanted = min(duration / USUAL, period / CALM_PERIOD) if duration > LONGEST else duration / SHORTEST
    fitting = speeds[speeds >= duration / LONGEST * (1 - 1e-9)]
    # Where the whole run cannot fit anyway, its opening is shown at ease.
    choices = fitting if fitting.size else speeds
    return float(np.max(choices[choices <= wanted * (1 + 1e-9)], initial=choices[0]))


def _loop_length(result: Result, span: Span, follow: bool, speed: float) -> float:
    """The shortest whole number of periods after which the surface is the same, taken often enough for two seconds."""
    if result.has.components:
        omega = 2 * np.pi / result["components/period"]
        omega = np.abs(omega - follow * group_speed(result) * result["components/wavenumber"])
    elif result.has.y_grid and waves_of(result).type in ("regular", "components"):
        omega = np.array([2 * math.pi / result.facts["period"]])
    else:
        raise InputError("Only regular waves or components can loop. Leave out loop.")
    lengths = 2 * np.pi / omega.max() * np.arange(1, LONGEST_LOOP_PERIODS + 1)
    lengths = lengths[lengths <= span[1] - span[0]]
    lengths = lengths[np.abs(np.sin(np.outer(lengths, omega) / 2)).max(axis=1) < LOOP_JUMP / 2]
    if result.has.eta and not follow and not is_coarse(result):
        # A tank repeats only once its start-up has died away.
        def surface(time: float) -> FloatArray:
            return History.read(result, "eta", (time, time), 0.0).wave_at(time)

        last = surface(span[1])
        allowed = LOOP_JUMP * max(np.abs(last).max(), result.facts["height"] / 2)
        lengths = np.array([each for each in lengths[:12] if np.abs(surface(span[1] - each) - last).max() <= allowed])
    if not lengths.size:
        remedy = "Lengthen time.duration" + (", or follow the group" if result.kind == "group" and not follow else "")
        raise InputError(f"The surface does not repeat by the end of this run, so a loop would jump. {remedy}.")
    return float(lengths[min(np.searchsorted(lengths, 2 * speed), lengths.size - 1)])


def group_speed(result: Result) -> float:
    """Of the envelope of two trains, or else of the main wave's energy."""
    return result.facts.get("envelope_speed", result.facts["group_speed"])
