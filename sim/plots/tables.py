"""A run's findings as tables of plain text, for the terminal and for the report."""

from dataclasses import dataclass, replace
from functools import partial

from sim.diagnostics.statistics import calm_notes
from sim.diagnostics.track_errors import HIGHEST_MEASURED
from sim.display import shown
from sim.parsing.units import HOUR
from sim.plots.subject import froude_scale, is_random_sea, plan_positions, swell_of
from sim.plots.verdict import verdict as verdict
from sim.positions import PositionFormat
from sim.results.findings import Arrival, Check, CleanWindow, Fact, Findings, Forecast, GaugeHeight, GaugeStatistics
from sim.results.result import Result
from sim.scenario.froude import POWERS

ABSENT = "-"
MAX_CHECK_ROWS = 20  # a longer table of checks is condensed
MAX_NOTE_LABELS_LENGTH = 70  # characters; a note that more checks share gives only their number
STATISTICS_HEADER = ("", "Hm0", "Tp", "Te", "H1/3", "Hmax", "Tz", "Interval")
HEIGHT_HEADINGS = {"spectrum": "Steady Hm0", "focused": "Range of η"}  # by the type of the waves
POSITION_FACTS = ("max_height_x", "max_height_y")
# The first row of the statistics is the target sea, whose stored name is released.
STORED_TARGET_NAME = "asked"
IDEAL_NOTE = (
    "Ideal is the textbook value, and Departure is the difference from it. Expected is what the same measurement gives "
    "for the exact solution."
)
CLEAN_WINDOW = "A clean window is the time in which a gauge's waves are steady and free of reflections."
CLEAN_WINDOW_NOTE = f"{CLEAN_WINDOW} Analyse that part of the record."
RANDOM_SEA_WINDOW_NOTE = (
    f"{CLEAN_WINDOW} A random sea usually needs a longer record: use the interval in the table of the sea, and "
    "separate the reflection with wavefield reflect."
)


@dataclass(frozen=True)
class Table:
    title: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    notes: tuple[str, ...] = ()


def tables_of(result: Result, findings: Findings) -> list[Table]:
    """Every table that has at least one row."""
    units = result.units
    scale = froude_scale(result)
    tables = [
        _waves_table(findings, units, scale, plan_positions(result)),
        _forecast_table(result, findings.forecasts),
        _breakers_table(findings.forecasts, units),
        _peak_range_table(findings.forecasts, units),
        _arrivals_table(findings.arrivals, units, result.has.cyclones),
        _heights_table(result, findings.heights),
        _statistics_table(result, findings.statistics),
    ]
    if scale:
        rows = tuple(_statistics_row(row, units, scale) for row in findings.statistics)
        tables.append(Table("The same sea at full scale", STATISTICS_HEADER, rows))
    tables.append(_windows_table(result, findings.windows, scale))
    tables.append(_checks_table(findings.checks, units))
    return [table for table in tables if table.rows]


def _shown_if_known(value: float | None, si_unit: str, units: str, digits: int = 4) -> str:
    return ABSENT if value is None else shown(value, si_unit, units, digits)


def _fact_text(fact: Fact, units: str, positions: PositionFormat | None) -> str:
    if positions and fact.name in POSITION_FACTS:
        return positions.text(fact.value)
    return shown(fact.value, fact.unit, units)


def _waves_table(findings: Findings, units: str, scale: float | None, positions: PositionFormat | None) -> Table:
    """The wave parameters. In a scale model, a fact that has no full-scale counterpart becomes a note."""
    scaled_names = {row.name for row in findings.scales}
    unscaled = tuple(
        (fact.label, _fact_text(fact, units, positions)) for fact in findings.facts if fact.name not in scaled_names
    )
    if not scale:
        return Table("The waves", (), unscaled)
    rows = tuple(
        (row.label, shown(row.model, row.unit, units), shown(row.full, row.unit, units)) for row in findings.scales
    )
    notes = tuple(f"{label}: {value}" for label, value in unscaled)
    return Table(f"The waves, at 1:{scale:g}", ("", "In the tank", "At full scale"), rows, notes)


def _checks_table(checks: tuple[Check, ...], units: str) -> Table:
    if len(checks) > MAX_CHECK_ROWS:
        checks = _condensed(checks)
    header: tuple[str, ...] = ("Check", "Measured", "Expected", "Difference", "Tolerance", "Verdict")
    rows = [_check_row(check, units) for check in checks]
    notes = _check_notes(checks)
    if any(check.exact for check in checks):
        header += ("Ideal", "Departure")
        rows = [row + _ideal_cells(check, units) for row, check in zip(rows, checks, strict=True)]
        notes = (IDEAL_NOTE, *notes)
    return Table("Checks", header, tuple(rows), notes)


def _condensed(checks: tuple[Check, ...]) -> tuple[Check, ...]:
    """Keeps every failure, the worst pass of each name, and one skipped check of each name and reason."""
    groups: dict[object, list[Check]] = {}
    for row, check in enumerate(checks):
        key = {"pass": check.name, "skipped": (check.name, check.note), "fail": row}[check.status]
        groups.setdefault(key, []).append(check)
    return tuple(_representative(group) for group in groups.values())


def _representative(group: list[Check]) -> Check:
    if len(group) == 1:
        return group[0]
    worst = max(group, key=lambda check: abs(check.difference or 0.0) / (check.tolerance or 1.0))
    if worst.status == "skipped":
        return replace(worst, subject=f"{len(group)} of them", predicted=None, exact=None)
    return replace(worst, subject=f"worst of {len(group)}", note="")


def _check_row(check: Check, units: str) -> tuple[str, ...]:
    """The comparison that decides the check's status."""
    if check.predicted:
        measured = _shown_if_known(check.measured, check.unit, units)
        expected = shown(check.exact or check.predicted, check.unit, units)
        difference_format = "+z.2%"
    else:
        # A check of a residual has only a difference, which has no sign.
        measured = ABSENT
        expected = ABSENT
        difference_format = "z.2%"
    difference = ABSENT if check.difference is None else format(check.difference, difference_format)
    return (_check_label(check), measured, expected, difference, f"{100 * check.tolerance:.3g}%", check.status)


def _ideal_cells(check: Check, units: str) -> tuple[str, ...]:
    if not check.exact:
        return (ABSENT, ABSENT)
    departure = ABSENT if check.error is None else f"{check.error:+z.2%}"
    return (_shown_if_known(check.predicted, check.unit, units), departure)


def _check_label(check: Check) -> str:
    return f"{check.name}, {check.subject}" if check.subject else check.name


def _check_notes(checks: tuple[Check, ...]) -> tuple[str, ...]:
    """Each distinct note once, after the checks to which it applies."""
    labels_by_note: dict[str, list[str]] = {}
    for check in checks:
        if check.note:
            labels_by_note.setdefault(check.note, []).append(_check_label(check))
    notes = []
    for note, labels in labels_by_note.items():
        subject = ("; " if any(", " in label for label in labels) else ", ").join(labels)
        if len(labels) > 1 and len(subject) >= MAX_NOTE_LABELS_LENGTH:
            subject = f"{len(labels)} checks"
        notes.append(f"{subject}: {note}")
    return tuple(notes)


def _forecast_table(result: Result, forecasts: tuple[Forecast, ...]) -> Table:
    notes = []
    if any(forecast.height and not forecast.end for forecast in forecasts):
        remedy = "Use a wind file that ends later" if result.has.winds else "Lengthen time.duration"
        notes.append(f"{remedy} to see the end of the swell.")
    if result.has.storms and any(site.background for site in swell_of(result).sites):
        notes.append("Hs for all storms includes the site's background sea. The times refer to the swell alone.")
    notes.append("Linear propagation, for exercises and planning. This is not a marine safety forecast.")
    time_reference = result.settings.zone_name if result.epoch else "hours from the start"
    header = ("Site", "Storm", "First arrival", "Peak", "End", "Hs", "Tp", "From", "Exposure")
    rows = tuple(_forecast_row(forecast, result.units) for forecast in forecasts)
    return Table(f"Forecast, in {time_reference}", header, rows, tuple(notes))


def _forecast_row(row: Forecast, units: str) -> tuple[str, ...]:
    storm = row.storm or "all"
    if row.height is None or row.period is None:
        return (row.site, storm, ABSENT, ABSENT, ABSENT, ABSENT, ABSENT, ABSENT, row.status)
    return (
        row.site,
        storm,
        _date_or_hours(row.first_date, row.first, "before the run"),
        _date_or_hours(row.peak_date, row.peak, ""),
        _date_or_hours(row.end_date, row.end, "after the run"),
        shown(row.height, "m", units, 3),
        f"{row.period:.1f} s",
        f"{row.direction:.0f}°",
        row.status,
    )


def _date_or_hours(date: str, seconds: float | None, if_unknown: str) -> str:
    if date:
        return _to_the_minute(date)
    return if_unknown if seconds is None else f"{seconds / HOUR:.1f} h"


def _to_the_minute(iso_date: str) -> str:
    return iso_date[:16].replace("T", " ")


def _breakers_table(forecasts: tuple[Forecast, ...], units: str) -> Table:
    rows = tuple(
        (
            row.site,
            shown(row.breaker_height, "m", units, 3),
            _shown_if_known(row.breaker_depth, "m", units, 3),
            f"{row.breaker_angle:+z.1f}°",
        )
        for row in forecasts
        if row.breaker_height
    )
    notes = (
        "The swell is refracted and shoaled over straight, parallel contours (Dean and Dalrymple 1991), and breaks "
        "where Hs = 0.78 h (McCowan 1894).",
        "The angle is from the beach's normal. It is positive if the waves come from the right, as you face the sea.",
    )
    return Table("The highest breakers", ("Site", "Hs at breaking", "Depth", "Angle"), rows, notes)


def _peak_range_table(forecasts: tuple[Forecast, ...], units: str) -> Table:
    rows = tuple(
        (
            row.site,
            row.storm or "all",
            shown(row.height_low, "m", units, 2),
            shown(row.height_high or 0.0, "m", units, 2),
            _to_the_minute(row.peak_earliest_date),
            _to_the_minute(row.peak_latest_date),
        )
        for row in forecasts
        if row.height_low is not None
    )
    notes = [
        "With best tracks, each range contained four out of five peaks measured by deep-water buoys. A forecast track "
        "adds its own error."
    ]
    if any((row.height_high or 0) > HIGHEST_MEASURED for row in forecasts):
        highest = shown(HIGHEST_MEASURED, "m", units, 3)
        notes.append(f"None of those buoys measured more than {highest}, so the range is untested above that height.")
    header = ("Site", "Storm", "Hs from", "to", "Peak from", "to")
    return Table("The range of a track's peak", header, rows, tuple(notes))


def _arrivals_table(arrivals: tuple[Arrival, ...], units: str, has_grown_sea: bool) -> Table:
    def hours(seconds: float | None) -> str:
        return ABSENT if seconds is None else f"{seconds / HOUR:.2f} h"

    header = ("Site", "Storm", "Period", "Distance", "Predicted", "Measured")
    rows = tuple(
        (
            arrival.site,
            arrival.storm,
            f"{arrival.period:g} s",
            shown(arrival.distance, "m", units),
            hours(arrival.predicted),
            hours(arrival.measured),
        )
        for arrival in arrivals
    )
    notes = ("For a sea that a wind grows, Predicted is when that period is strongest at the site.",) * has_grown_sea
    return Table("Arrivals, in hours from the earliest storm's start", header, rows, notes)


def _windows_table(result: Result, windows: tuple[CleanWindow, ...], scale: float | None) -> Table:
    header = ["Gauge", "x", "Steady from", "First reflection", "Reflected front", "Clean until", "Whole waves"]
    if scale:
        header.append("Duration at full scale")
    rows = tuple(_window_row(window, result.units, result.time[0], scale) for window in windows)
    notes = (CLEAN_WINDOW_NOTE,)
    if any(window.echo is not None for window in windows) and is_random_sea(result):
        notes = (RANDOM_SEA_WINDOW_NOTE,)
    return Table("Clean windows", tuple(header), rows, notes)


def _window_row(window: CleanWindow, units: str, run_start: float, scale: float | None) -> tuple[str, ...]:
    def time_text(time: float | None) -> str:
        if time is None:
            return ABSENT
        # Whatever is already present when a run starts late began at an unknown earlier time.
        if run_start > 0 and time == run_start:
            return f"by {time:.2f} s"
        return f"{time:.2f} s"

    cells = [window.gauge, shown(window.x, "m", units)]
    cells += [time_text(time) for time in (window.steady, window.echo, window.echo_front, window.end)]
    cells.append(str(window.waves))
    if scale:
        duration = 0.0 if window.end is None or window.steady is None else window.end - window.steady
        cells.append(shown(duration * scale ** POWERS["s"], "s", units) if duration else ABSENT)
    return tuple(cells)


def _heights_table(result: Result, heights: tuple[GaugeHeight, ...]) -> Table:
    waves = getattr(result.settings, "waves", None)
    quantity = HEIGHT_HEADINGS.get(waves.type if waves else "", "Steady height")
    positions = plan_positions(result)
    place = positions.text if positions else partial(shown, si_unit="m", system=result.units)
    rows = tuple(
        (row.name, place(row.x), place(row.y), shown(row.height, "m", result.units), f"{row.ratio:.3f}")
        for row in heights
    )
    return Table("The gauges", ("Gauge", "x", "y", quantity, "H/H₀"), rows)


def _statistics_table(result: Result, statistics: tuple[GaugeStatistics, ...]) -> Table:
    rows = tuple(_statistics_row(row, result.units) for row in statistics)
    notes = _statistics_notes(result, statistics) if statistics else ()
    return Table("The sea: target, and measured at each gauge", STATISTICS_HEADER, rows, notes)


def _statistics_row(row: GaugeStatistics, units: str, scale: float = 1.0) -> tuple[str, ...]:
    """One row of statistics, multiplied up by Froude scaling."""

    def scaled(value: float | None, si_unit: str) -> str:
        return ABSENT if value is None else shown(value * scale ** POWERS[si_unit], si_unit, units)

    time_scale = scale ** POWERS["s"]
    interval = " to ".join(f"{time * time_scale:.5g}" for time in (row.start, row.end) if time is not None)
    return (
        "target" if row.name == STORED_TARGET_NAME and row.h_max is None else row.name,
        scaled(row.hm0, "m"),
        scaled(row.tp, "s"),
        scaled(row.te, "s"),
        scaled(row.h_third, "m"),
        scaled(row.h_max, "m"),
        scaled(row.tz, "s"),
        f"{interval} s" if interval else ABSENT,
    )


def _statistics_notes(result: Result, statistics: tuple[GaugeStatistics, ...]) -> tuple[str, ...]:
    target = statistics[0]
    gauges = statistics[1:]
    notes = [target.note] if target.note else []
    for note in dict.fromkeys(gauge.note for gauge in gauges if gauge.note):
        names = ", ".join(gauge.name for gauge in gauges if gauge.note == note)
        notes.append(f"{names}: {note}")
    notes += calm_notes(result, gauges)
    crossing = target.zero_crossing
    other = "down" if crossing == "up" else "up"
    notes.append(
        f"H1/3, Hmax and Tz are measured between zero {crossing}-crossings. "
        f"For {other}-crossings, set output.zero_crossing: {other}."
    )
    return tuple(notes)
