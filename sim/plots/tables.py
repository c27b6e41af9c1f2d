"""A run's findings as tables of plain text, for the terminal and the report alike."""

import math
from collections import Counter
from dataclasses import dataclass, replace

from sim.diagnostics.statistics import calm_notes
from sim.diagnostics.track_errors import HIGHEST_MEASURED
from sim.display import shown
from sim.parsing.units import HOUR
from sim.results.findings import Arrival, Check, CleanWindow, Findings, Forecast, GaugeStatistics
from sim.results.result import Result
from sim.scenario import TankScenario
from sim.scenario.froude import POWERS

ABSENT = "-"
# A longer table of checks is folded.
MAX_ROWS = 20
STATISTICS = ("", "Hm0", "Tp", "Te", "H1/3", "Hmax", "Tz", "Stretch")
# What a passed check proves, in the order in which a verdict names them.
PROOFS = {
    "front_speed": "the front moves at cg",
    "envelope_speed": "the group moves at cg",
    "arrival_time": "the swell arrives at cg",
    "travel_time": "the crest travels at √gh",
    "calm_centre": "the calm spreads at the least cg",
}
MATCHED = {
    "surface": "the sampled surface is",
    "gauges": "the gauges are",
    "site_record": "the records are",
    "site_height": "the heights are",
}


@dataclass(frozen=True)
class Table:
    title: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    notes: tuple[str, ...] = ()


def tables_of(result: Result, findings: Findings) -> list[Table]:
    units = result.units
    listed = _folded(findings.checks)
    scale = result.settings.waves.scale if isinstance(result.settings, TankScenario) else None
    tables = [
        _waves_table(findings, units, scale),
        Table(
            f"Forecast, in {result.settings.zone_name if result.epoch else 'hours from the start'}",
            ("Site", "Storm", "First arrival", "Peak", "End", "Hs", "Tp", "From", "Exposure"),
            tuple(_forecast_row(forecast, units) for forecast in findings.forecasts),
            (
                *["Lengthen time.duration to see a swell's end."]
                * any(f.height and not f.end for f in findings.forecasts),
                *["Hs for all storms includes the site's background. The times are those of the swell alone."]
                * any(site.background for site in getattr(result.settings, "sites", ())),
                "Linear propagation, for exercises and planning. This is not a marine safety forecast.",
            ),
        ),
        Table(
            "The range of a track's peak",
            ("Site", "Storm", "Hs from", "to", "Peak from", "to"),
            tuple(_range_row(forecast, units) for forecast in findings.forecasts if forecast.height_low is not None),
            (
                "Each range held four peaks in five at deep-water buoys, from best tracks. A forecast track adds its "
                "own error.",
                *[f"No buoy there measured over {shown(HIGHEST_MEASURED, 'm', units, 3)}: above that it is untested."]
                * any((f.height_high or 0) > HIGHEST_MEASURED for f in findings.forecasts),
            ),
        ),
        Table(
            "Arrivals, in hours from the earliest storm's start",
            ("Site", "Storm", "Period", "Distance", "Predicted", "Measured"),
            tuple(_arrival_row(arrival, units) for arrival in findings.arrivals),
        ),
        Table(
            "The sea, as asked and at each gauge",
            STATISTICS,
            tuple(_statistics_row(row, units) for row in findings.statistics),
            _statistics_notes(result, findings.statistics),
        ),
        Table(
            "The same sea at full scale",
            STATISTICS,
            tuple(_statistics_row(row, units, scale) for row in findings.statistics if scale),
        ),
        Table(
            "Clean windows",
            ("Gauge", "x", "Steady from", "First echo", "Echo's front", "Clean until", "Whole waves")
            + ("Length at full scale",) * bool(scale),
            tuple(_window_row(window, units, result.time[0], scale) for window in findings.windows),
        ),
        Table(
            "Checks",
            ("Check", "Measured", "Predicted", "Error", "Tolerance", "Verdict"),
            tuple(_check_row(check, units) for check in listed),
            _notes(listed),
        ),
    ]
    return [table for table in tables if table.rows]


def verdict(findings: Findings) -> str:
    """One line that says what was proved."""
    counts = Counter(check.status for check in findings.checks)
    tally = f"{counts['pass']} passed, {counts['fail']} failed, {counts['skipped']} skipped"
    if failed := list(dict.fromkeys(check.name for check in findings.checks if check.status == "fail")):
        names = ", ".join(failed[:3]) + (f" and {len(failed) - 3} more" if failed[3:] else "")
        return f"The field does not agree with theory in {names} ({tally})."
    if not counts["pass"]:
        return f"Nothing could be checked ({tally})."
    errors: dict[str, float] = {}
    for check in (each for each in findings.checks if each.status == "pass"):
        errors[check.name] = max(errors.get(check.name, 0.0), abs(check.error or 0.0))
    proved = [f"{text} within {_rounded_up(errors[name])}" for name, text in PROOFS.items() if name in errors][:1]
    proved += [
        f"{text} within {_rounded_up(errors[name])} of an independent solution"
        for name, text in MATCHED.items()
        if name in errors
    ][:1]
    is_steep = proved and any(check.name == "bound_waves" for check in findings.checks)
    part = "in its linear part " * bool(is_steep)
    return f"The field agrees with theory: {part}{', and '.join(proved) or ', '.join(errors)} ({tally})."


def _rounded_up(share: float) -> str:
    """In percent: to a tenth, or to one digit below that."""
    power = min(10.0 ** math.floor(math.log10(max(share, 1e-5))), 1e-3)
    return f"{100 * power * math.ceil(max(share, 1e-5) / power - 1e-9):.3g}%"


def _folded(checks: tuple[Check, ...]) -> tuple[Check, ...]:
    """In a long table, the worst pass stands for all of its name, and one skip for all of its reason."""
    if len(checks) <= MAX_ROWS:
        return checks
    groups: dict[object, list[Check]] = {}
    for row, check in enumerate(checks):
        key = {"pass": check.name, "skipped": (check.name, check.note), "fail": row}[check.status]
        groups.setdefault(key, []).append(check)

    def standing_for(group: list[Check]) -> Check:
        worst = max(group, key=lambda check: abs(check.error or 0.0) / (check.tolerance or 1.0))
        if worst.status == "skipped":
            return replace(worst, subject=f"{len(group)} of them", predicted=None)
        return replace(worst, subject=f"worst of {len(group)}", note="")

    return tuple(standing_for(group) if group[1:] else group[0] for group in groups.values())


def _waves_table(findings: Findings, units: str, scale: float | None) -> Table:
    """A sea that is read from a file is at full scale already, so its facts are notes."""
    scaled = {row.name for row in findings.scales}
    plain = tuple((f.label, shown(f.value, f.unit, units, 6)) for f in findings.facts if f.name not in scaled)
    if not scale:
        return Table("The waves", (), plain)
    return Table(
        f"The waves, at 1:{scale:g}",
        ("", "In the tank", "At full scale"),
        tuple((row.label, *(shown(v, row.unit, units, 6) for v in (row.model, row.full))) for row in findings.scales),
        tuple(f"{label}: {value}" for label, value in plain),
    )


def _check_row(check: Check, units: str) -> tuple[str, ...]:
    """A misfit has only an error."""
    pair = (check.measured, check.predicted) if check.predicted else (None, None)
    values = (ABSENT if value is None else shown(value, check.unit, units, 5) for value in pair)
    error = ABSENT if check.error is None else f"{check.error:{'+' * bool(check.predicted)}z.3%}"
    return (_label(check), *values, error, f"{100 * check.tolerance:.3g}%", check.status)


def _label(check: Check) -> str:
    return f"{check.name}, {check.subject}" if check.subject else check.name


def _notes(checks: tuple[Check, ...]) -> tuple[str, ...]:
    sharing = {
        check.note: [_label(each) for each in checks if each.note == check.note] for check in checks if check.note
    }
    return tuple(
        f"{', '.join(labels) if len(', '.join(labels)) < 70 or len(labels) == 1 else f'{len(labels)} checks'}: {note}"
        for note, labels in sharing.items()
    )


def _forecast_row(row: Forecast, units: str) -> tuple[str, ...]:
    if row.height is None or row.period is None:
        return (row.site, row.storm or "all", *[ABSENT] * 6, row.status)
    moments = (
        (row.first, row.first_date, "before the run"),
        (row.peak, row.peak_date, ""),
        (row.end, row.end_date, "after the run"),
    )
    times = (
        date[:16].replace("T", " ") or (outside if t is None else f"{t / HOUR:.1f} h") for t, date, outside in moments
    )
    sea = shown(row.height, "m", units, 3), f"{row.period:.1f} s", f"{row.direction:.0f}°"
    return (row.site, row.storm or "all", *times, *sea, row.status)


def _range_row(row: Forecast, units: str) -> tuple[str, ...]:
    heights = (shown(height or 0.0, "m", units, 2) for height in (row.height_low, row.height_high))
    dates = (date[:16].replace("T", " ") for date in (row.peak_earliest_date, row.peak_latest_date))
    return (row.site, row.storm or "all", *heights, *dates)


def _window_row(window: CleanWindow, units: str, start: float, scale: float | None) -> tuple[str, ...]:
    """What is there at a late ``start`` began at some earlier time."""
    times = (
        ABSENT if t is None else f"{'by ' * bool(0 < start == t)}{t:.2f} s"
        for t in (window.steady, window.echo, window.echo_front, window.end)
    )
    lasts = window.end - window.steady if window.end is not None and window.steady is not None else 0.0
    full = [shown(lasts * scale ** POWERS["s"], "s", units) if lasts else ABSENT] if scale else []
    return (window.gauge, shown(window.x, "m", units), *times, str(window.waves), *full)


def _statistics_row(row: GaugeStatistics, units: str, scale: float = 1.0) -> tuple[str, ...]:
    sizes = {unit: scale ** POWERS[unit] for unit in "ms"}
    cells = zip((row.hm0, row.tp, row.te, row.h_third, row.h_max, row.tz), "mssmms", strict=True)
    ends = " to ".join(f"{end * sizes['s']:.5g}" for end in (row.start, row.end) if end is not None)
    figures = (ABSENT if value is None else shown(value * sizes[unit], unit, units) for value, unit in cells)
    return (row.name, *figures, f"{ends} s" if ends else ABSENT)


def _statistics_notes(result: Result, rows: tuple[GaugeStatistics, ...]) -> tuple[str, ...]:
    if not rows:
        return ()
    crossing, other = ("up", "down") if rows[0].zero_crossing == "up" else ("down", "up")
    notes = [rows[0].note] if rows[0].note else []
    notes += [
        f"{', '.join(row.name for row in rows[1:] if row.note == note)}: {note}"
        for note in {row.note: None for row in rows[1:] if row.note}
    ]
    notes += calm_notes(result, rows[1:])
    notes.append(
        f"H1/3, Hmax and Tz are between zero {crossing}-crossings; output.zero_crossing: {other} gives the other."
    )
    return tuple(notes)


def _arrival_row(arrival: Arrival, units: str) -> tuple[str, ...]:
    hours = (ABSENT if time is None else f"{time / HOUR:.3f} h" for time in (arrival.predicted, arrival.measured))
    return (arrival.site, arrival.storm, f"{arrival.period:g} s", shown(arrival.distance, "m", units), *hours)
