"""The one sentence that says what a run's checks showed."""

import math
from collections import Counter
from collections.abc import Sequence

from sim.display import shown
from sim.results.findings import Check, Findings

MAX_NAMED_CHECKS = 3  # the verdict counts any others
# What a passed check shows. The verdict quotes the first passed check of each of these two tables.
SPEED_STATEMENTS = {
    "front_speed": "the front moves at",
    "envelope_speed": "the group moves at",
    "arrival_time": "the swell arrives after",
    "travel_time": "the crest arrives after",
    "calm_centre": "the calm spreads at",
    "phase_speed": "the phase speed is",
}
REFERENCE_STATEMENTS = {
    "surface": "the sampled surface is",
    "gauges": "the gauges are",
    "site_record": "the records are",
    "site_height": "the heights are",
}
# Without a formula, these checks time different things from different origins, so their values are not quoted.
STATEMENTS_WITHOUT_VALUE = {"arrival_time": "the swell arrives at the predicted time"}
# A spectral sea is timed from its ring, so that time is not quoted beside the forecast's.
MEAN_TRAVEL_TIME = "mean distance/cg"
# A run that checks its resolution is solved on a mesh. These of its checks compare it with itself, and not with theory.
SELF_CHECKS = ("resolution", "steady_height", "gauges_on_grid", "finite", "focus_time", "focus_place")
# Its verdict quotes the first `MAX_MESH_STATEMENTS` of these that passed, and then the resolution.
MESH_STATEMENTS = {
    "closed_form": "the heights are within {within} of {formula}",
    "front_arrival": "the front arrives within {within} of {formula}",
    "dispersion": "the wavelength is within {within} of the dispersion relation",
    "energy_balance": "the energy balances within {within}",
}
MAX_MESH_STATEMENTS = 2
# These checks of conservation belong to a sea that a wind grows.
GROWN_SEA_CHECKS = ("ring_energy", "conservation")
GROWTH_CAVEAT = "Its growth under the wind is empirical, and a run cannot check it."


def verdict(findings: Findings, units: str = "si") -> str:
    """One sentence that says what the checks showed. ``units`` is ``si`` or ``us``."""
    counts = Counter(check.status for check in findings.checks)
    tally = f"{counts['pass']} passed, {counts['fail']} failed, {counts['skipped']} skipped"
    if any(check.name == "resolution" for check in findings.checks) and (sentence := _mesh_verdict(findings.checks)):
        return f"{sentence} ({tally})."
    if failed := [check for check in findings.checks if check.status == "fail"]:
        return f"The field does not agree with theory in {_names(failed)} ({tally})."
    passed = [check for check in findings.checks if check.status == "pass"]
    if not passed:
        return f"Nothing could be checked ({tally})."
    statements = []
    if speeds := _first_named(SPEED_STATEMENTS, passed):
        statements.append(_speed_statement(speeds, units))
    if misfits := _first_named(REFERENCE_STATEMENTS, passed):
        within = _bound([check.error for check in misfits])
        statements.append(f"{REFERENCE_STATEMENTS[misfits[0].name]} within {within} of an independent solution")
    if any(check.name in GROWN_SEA_CHECKS for check in findings.checks):
        if tagged := [check.error for check in passed if check.name in ("great_circle", "tagged_arrival")]:
            statements = [f"a test swell travels at cg along great circles within {_bound(tagged)}"]
        if any(check.name in GROWN_SEA_CHECKS for check in passed):
            statements.insert(0, "its energy is conserved")
        evidence = ", and ".join(statements) or f"it passes {_names(passed)}"
        return f"The swell's propagation agrees with theory: {evidence} ({tally}). {GROWTH_CAVEAT}"
    if not statements:
        return f"The field agrees with theory in {_names(passed)}, but no wave speed could be checked ({tally})."
    evidence = ", and ".join(statements)
    if any(check.name == "bound_waves" for check in findings.checks):
        evidence = f"in its linear part {evidence}"
    return f"The field agrees with theory: {evidence} ({tally})."


def _mesh_verdict(checks: Sequence[Check]) -> str:
    """Keeps convergence apart from agreement with theory. It is empty where the usual sentence is true."""
    if failed := [check for check in checks if check.status == "fail"]:
        if all(check.name in SELF_CHECKS for check in failed):
            return f"The field is not consistent with itself in {_names(failed)}"
        return f"The field fails in {_names(failed)}" if any(check.name in SELF_CHECKS for check in failed) else ""
    passed = [check for check in checks if check.status == "pass"]
    if not passed:
        return ""
    statements = [
        statement.format(within=_bound([check.error for check in group]), formula=group[0].formula)
        for name, statement in MESH_STATEMENTS.items()
        if (group := [check for check in passed if check.name == name])
    ]
    if statements:
        sentence = f"The field agrees with theory: {', and '.join(statements[:MAX_MESH_STATEMENTS])}"
    else:
        sentence = f"The field passes {_names(passed)}, but its waves could not be compared with theory"
    if changes := [check.error for check in passed if check.name == "resolution"]:
        sentence += f"; at a higher resolution the heights change by at most {_bound(changes)}"
    return sentence


def _names(checks: Sequence[Check]) -> str:
    names = list(dict.fromkeys(check.name for check in checks))
    listed = ", ".join(names[:MAX_NAMED_CHECKS])
    return f"{listed} and {len(names) - MAX_NAMED_CHECKS} more" if len(names) > MAX_NAMED_CHECKS else listed


def _first_named(statements: dict[str, str], checks: Sequence[Check]) -> list[Check]:
    """All the checks that have the first name in ``statements`` that occurs."""
    groups = ([check for check in checks if check.name == name] for name in statements)
    return next((group for group in groups if group), [])


def _speed_statement(checks: Sequence[Check], units: str) -> str:
    """The ideal value that was checked, and the greatest departure from it. Older results store no formula."""
    name = checks[0].name
    formula = next((check.formula for check in checks if check.formula), "")
    checks = [check for check in checks if check.formula == formula]
    within = f"within {_bound([check.error for check in checks])}"
    if any(check.exact and abs(check.error or 0.0) > check.tolerance for check in checks):
        within += (
            f" (within {_bound([check.difference for check in checks])} of the same measurement of the exact solution)"
        )
    if formula == MEAN_TRAVEL_TIME:
        return f"the swell's mean travel time is distance/cg {within}"
    if not formula and name in STATEMENTS_WITHOUT_VALUE:
        return f"{STATEMENTS_WITHOUT_VALUE[name]} {within}"
    ideals = [check.predicted or 0.0 for check in checks]
    value = " to ".join(dict.fromkeys(shown(each, checks[0].unit, units) for each in (min(ideals), max(ideals))))
    symbol, _, qualification = formula.partition(", ")
    if symbol:
        value = f"{symbol} = {value}"
    if qualification:
        value += f" ({qualification})"
    return f"{SPEED_STATEMENTS[name]} {value} {within}"


def _bound(fractions: Sequence[float | None]) -> str:
    """The greatest magnitude, rounded up to 0.1%, or to one significant digit below that. The least is 0.001%."""
    fraction = max(1e-5, *(abs(each or 0.0) for each in fractions))
    step = min(10.0 ** math.floor(math.log10(fraction)), 1e-3)
    return f"{100 * step * math.ceil(fraction / step - 1e-9):.3g}%"
