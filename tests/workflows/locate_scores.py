"""Scores `locate` on simulated months: ``python -m tests.workflows.locate_scores FIRST_SEED COUNT``.

A swell "leads" if it dominates the long waves for `LEAD_HOURS`. A reported storm is "found" if it is within both
tolerances of its source, "spliced" if it is not, and "false" if its source is the wind sea or a storm already found.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

import sim
from tests.synthetic_seas import COARSE_BINS, HOUR
from tests.workflows.buoy_months import START, months

LONG_WAVES = COARSE_BINS < 0.08
# Ten of the buoy's rounding steps, in m²/Hz.
MIN_DENSITY = 0.1
LEAD_HOURS = 12
DISTANCE_TOLERANCE = 0.25
BIRTH_TOLERANCE = 24 * HOUR


def hours_in_the_lead(record):
    """For each storm, the hours in which it makes over half of the highest bin below 0.08 Hz; 0 if cut off."""
    total = (record.wind_sea + sum(storm.density for storm in record.storms))[:, LONG_WAVES]
    peak = np.arange(len(total)), total.argmax(axis=1)
    leads = [(storm.density[peak] > total[peak] / 2) & (total[peak] >= MIN_DENSITY) for storm in record.storms]
    return [0 if lead[0] or lead[-1] else int(lead.sum()) for lead in leads]


def source_of(event, record):
    """The number of the storm with the greatest mean share of the bins along an event's line; None for the wind sea."""
    bins = np.flatnonzero((event.band[0] - 1e-4 < COARSE_BINS) & (event.band[1] + 1e-4 > COARSE_BINS))
    hours = np.rint((event.ridge.time_at(COARSE_BINS[bins]) - START.timestamp()) / HOUR).astype(int)
    cells = np.clip(hours, 0, len(record.wind_sea) - 1), bins
    parts = np.array([*(storm.density[cells] for storm in record.storms), record.wind_sea[cells] + 1e-9])
    source = int(np.argmax(np.mean(parts / parts.sum(axis=0), axis=1)))
    return source if source < len(record.storms) else None


def tally(record, events):
    counts = Counter(reported=len(events))
    found = set()
    for event in events:
        if (source := source_of(event, record)) is None or source in found:
            counts["false"] += 1
            continue
        storm = record.storms[source]
        distance_error = abs(event.distance - storm.distance)
        birth_error = abs(event.birth_seconds - START.timestamp() - storm.birth)
        if distance_error <= DISTANCE_TOLERANCE * storm.distance and birth_error <= BIRTH_TOLERANCE:
            found.add(source)
        else:
            counts["spliced"] += 1
        for kind in ("storms", "evolving storms" if storm.evolves else "standing storms"):
            counts[kind] += 1
            counts[f"distance of {kind}"] += distance_error <= event.distance_uncertainty
            counts[f"birth of {kind}"] += birth_error <= event.birth_uncertainty
        if event.bearing is not None:
            counts["bearings"] += 1
            counts["bearing"] += abs((event.bearing - storm.bearing + 180) % 360 - 180) <= event.bearing_uncertainty
    for source, hours in enumerate(hours_in_the_lead(record)):
        for name, least in (("leading", LEAD_HOURS), ("leading for a day", 24)):
            counts[name] += hours >= least
            counts[f"found {name}"] += hours >= least and source in found
    return counts


def report(counts):
    rows = [
        ("Found, of the swells that lead", counts["found leading"], counts["leading"]),
        ("  of those that lead for a day", counts["found leading for a day"], counts["leading for a day"]),
        ("False or spliced, of those reported", counts["false"] + counts["spliced"], counts["reported"]),
        ("  false", counts["false"], counts["reported"]),
        *(
            (f"Interval holds the {name} of {kind}", counts[f"{name} of {kind}"], counts[kind])
            for name in ("distance", "birth")
            for kind in ("storms", "standing storms", "evolving storms")
        ),
        ("Interval holds the bearing", counts["bearing"], counts["bearings"]),
    ]
    return "\n".join(f"  {name:48}{part / whole:6.1%}  {part} of {whole}" for name, part, whole in rows if whole)


def score(records, folder):
    """The counts without directions, and with them."""
    without = Counter()
    with_them = Counter()
    for record in records:
        spectra, directions = record.write(folder)
        without.update(tally(record, sim.locate(spectra).events))
        with_them.update(tally(record, sim.locate(spectra, directions=directions).events))
    return without, with_them


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    seeds = range(first, first + count)
    with tempfile.TemporaryDirectory() as scratch:
        scores = score(map(months, seeds), Path(scratch))
        calm = sum(len(sim.locate(months(seed, with_storms=False).write(Path(scratch))[0]).events) for seed in seeds)
    for title, counts in zip(("Without directions", "With directions"), scores, strict=True):
        print(title, report(counts), sep="\n")
    print(f"The same wind seas with no swell give {calm} storms.")
