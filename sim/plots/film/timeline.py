"""Which times a film shows, and how fast it plays them."""

import math
from dataclasses import dataclass

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.units import HOUR
from sim.plots.film.highlight import highlight_of
from sim.plots.history import History, Span
from sim.plots.patch import is_undersampled, shortest_wave
from sim.plots.subject import waves_of
from sim.results.result import Result
from sim.scenario.animation import Animation

# The length of a film whose speed is not given, in seconds of film.
MIN_FILM_LENGTH = 10.0
TARGET_FILM_LENGTH = 20.0
MAX_FILM_LENGTH = 30.0
COMFORTABLE_PERIOD = 1.5  # s of film; waves with a shorter period look hurried
# A crest that moves more than half a wavelength between frames seems to run backwards. The eye needs a margin on that.
FRAMES_PER_MAIN_WAVE = 8
FRAMES_PER_SHORTEST_WAVE = 4
ALIASING_FRAMES_PER_WAVE = 2.5  # a speed that gives fewer frames per period gets a warning
MAX_FRAMES = 100_000  # nearly an hour at 30 frames a second
LOOP_TOLERANCE = 0.03  # of the highest elevation; the most by which the ends of a loop may differ
MIN_LOOP_LENGTH = 2  # s of film
STEADY_FILM_LENGTH = 6.0  # s of film, at least, for which one period of steady waves is repeated
REAL_TIME_PERIODS = (0.8, 2.5)  # s; steady waves with such a period are shown in real time
MAX_LOOP_PERIODS = 200
MAX_LOOP_CANDIDATES = 12  # loop lengths that are compared against the stored surface
_ROUND_SPEEDS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)


@dataclass(frozen=True)
class Timeline:
    times: FloatArray
    """The simulated time of each frame, in seconds."""
    span: Span
    fps: float
    speed: float
    """Simulated seconds per second of film."""
    warnings: tuple[str, ...] = ()


def timeline_of(result: Result, options: Animation) -> Timeline:
    start, end = _span(result, options)
    fps = options.fps
    shortest_period = shortest_wave(result)[0]
    period = result.facts.get("period", math.inf) if math.isfinite(shortest_period) else math.inf
    max_speed = fps * min(period / FRAMES_PER_MAIN_WAVE, shortest_period / FRAMES_PER_SHORTEST_WAVE)
    speed = options.speed or _default_speed(end - start, period, max_speed)
    is_cycle = is_steady_cycle(result, options)
    if is_cycle:
        end = start + period
        speed = options.speed or _cycle_speed(period, max_speed)
        cycles = math.ceil(STEADY_FILM_LENGTH * speed / period - 1e-9)
        count = max(2, round(cycles * period / speed * fps))
    elif options.loop:
        start = end - _loop_duration(result, (start, end), options.follow, speed)
        count = max(2, round((end - start) / speed * fps))
    else:
        if not options.speed and options.end is None:
            end = min(end, start + MAX_FILM_LENGTH * speed)
        count = max(2, math.floor((end - start) / speed * fps + 1e-6))
    if count > MAX_FRAMES:
        raise InputError(
            f"The film would have {count:,} frames, above the limit of {MAX_FRAMES:,}. Raise speed, or shorten it."
        )
    if is_cycle:
        times = start + period * (np.arange(count) * cycles % count) / count
    elif options.loop:
        # The frame after the last one is the first again, so the end is left out.
        times = np.linspace(start, end, count, endpoint=False)
    else:
        times = start + speed / fps * np.arange(1, count + 1)
    warnings = []
    if speed > fps * shortest_period / ALIASING_FRAMES_PER_WAVE:
        warnings.append(f"At a speed of {speed:g} the crests will seem to run backwards. Use {max_speed:.3g} or less.")
    return Timeline(times, (start, end), fps, speed, tuple(warnings))


def is_steady_cycle(result: Result, options: Animation) -> bool:
    """Whether the film repeats one period of a basin's steady waves. It then has no clock."""
    if not result.has.basin or options.start is not None or options.end is not None:
        return False
    from sim.plots.basin.subject import has_one_period, is_steady

    stores_a_period = np.ptp(result.time) >= result.facts["period"] * (1 - 1e-6)
    return bool(is_steady(result) and has_one_period(result) and stores_a_period)


def _cycle_speed(period: float, max_speed: float) -> float:
    """Real time if the period suits the eye, and otherwise a round speed at which it does."""
    if REAL_TIME_PERIODS[0] <= period <= REAL_TIME_PERIODS[1] and max_speed >= 1:
        return 1.0
    factors = np.outer(10.0 ** np.arange(9), _ROUND_SPEEDS).ravel()
    speeds = np.r_[1 / factors, factors]
    return float(speeds[speeds <= min(period / COMFORTABLE_PERIOD, max_speed) * (1 + 1e-9)].max())


def _span(result: Result, options: Animation) -> Span:
    """The span that the options give. By default it ends when nothing new happens any more."""
    first = float(result.time[0])
    last = float(result.time[-1])
    start = first if options.start is None else options.start
    end = last if options.end is None else options.end
    if not first - 1e-9 <= start < end <= last + 1e-6 * (last - first):
        raise InputError(
            f"The film would run from {start:g} s to {end:g} s. Keep start before end, within {first:g} to {last:g} s."
        )
    if options.end is None and not (options.speed or options.loop) and options.view != "records":
        highlight_end = highlight_of(result).end
        # A user who starts after the middle of the highlight wants to see what follows it.
        if start < (first + highlight_end) / 2:
            end = min(end, highlight_end)
    return start, end


def _default_speed(duration: float, period: float, max_speed: float) -> float:
    """Real time if that fits. Otherwise a round speed for 20 s of film, or up to 30 s if the waves look hurried."""
    if MIN_FILM_LENGTH <= duration <= MAX_FILM_LENGTH and max_speed >= 1:
        return 1.0
    # A long run plays at a round number of hours per second.
    unit = HOUR if duration > HOUR / 2 * TARGET_FILM_LENGTH else 1.0
    speeds = unit * np.outer(10.0 ** np.arange(-9, 9), _ROUND_SPEEDS).ravel()
    speeds = speeds[speeds <= max_speed]
    if duration > MAX_FILM_LENGTH:
        target = min(duration / TARGET_FILM_LENGTH, period / COMFORTABLE_PERIOD)
    else:
        target = duration / MIN_FILM_LENGTH
    fast_enough = speeds[speeds >= duration / MAX_FILM_LENGTH * (1 - 1e-9)]
    # If no speed fits the whole run into the film, the start of the run is shown at a comfortable speed.
    choices = fast_enough if fast_enough.size else speeds
    return float(np.max(choices[choices <= target * (1 + 1e-9)], initial=choices[0]))


def _loop_duration(result: Result, span: Span, follow: bool, speed: float) -> float:
    """The shortest whole number of periods after which the surface repeats, and that fills two seconds of film."""
    if result.has.components:
        frame_speed = group_speed(result) if follow else 0.0
        omega = np.abs(2 * np.pi / result["components/period"] - frame_speed * result["components/wavenumber"])
    elif result.has.y_grid and waves_of(result).type in ("regular", "components"):
        omega = np.array([2 * math.pi / result.facts["period"]])
    else:
        raise InputError("Only regular waves or components can loop. Leave out loop.")
    durations = 2 * np.pi / omega.max() * np.arange(1, MAX_LOOP_PERIODS + 1)
    durations = durations[durations <= span[1] - span[0]]
    # Over a time t, a component of unit amplitude changes by at most 2 |sin(ωt / 2)|.
    mismatch = np.abs(np.sin(np.outer(durations, omega) / 2)).max(axis=1)
    durations = durations[mismatch < LOOP_TOLERANCE / 2]
    if result.has.eta and not follow and not is_undersampled(result):
        durations = _repeating_in_stored_surface(result, span[1], durations[:MAX_LOOP_CANDIDATES])
    if not durations.size:
        remedy = "Lengthen time.duration"
        if result.has.open_water and not follow:
            remedy += ", or follow the group"
        raise InputError(f"The surface does not repeat by the end of this run, so a loop would jump. {remedy}.")
    chosen = min(np.searchsorted(durations, MIN_LOOP_LENGTH * speed), durations.size - 1)
    return float(durations[chosen])


def _repeating_in_stored_surface(result: Result, end: float, durations: FloatArray) -> FloatArray:
    """The durations for which η(end − duration) matches η(end). A tank repeats only after its start-up has decayed."""

    def surface(time: float) -> FloatArray:
        # Land and structures have no surface.
        return np.nan_to_num(History.read(result, "eta", (time, time), 0.0).wave_at(time))

    final = surface(end)
    tolerance = LOOP_TOLERANCE * max(np.abs(final).max(), result.facts["height"] / 2)
    return np.array([duration for duration in durations if np.abs(surface(end - duration) - final).max() <= tolerance])


def group_speed(result: Result) -> float:
    """The speed in m/s of the envelope of two components, Δω / Δk, or otherwise cg of the main wave."""
    return result.facts.get("envelope_speed", result.facts["group_speed"])
