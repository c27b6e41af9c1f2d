"""The checks of a packet, a hump and a random sea along a line."""

import math

import numpy as np

from sim.analysis.fields.energy import centroid_speed, crest_speed, standing_crest_speed
from sim.analysis.fields.front import leading_edge
from sim.analysis.records.envelope import envelope
from sim.analysis.records.statistics import peak_crest_speed
from sim.arrays import BoolArray, FloatArray
from sim.checks.measured import HEIGHT_TOLERANCE, SPEED_TOLERANCE
from sim.checks.reference.open_water.free_waves import FWHM, WaveSum
from sim.display import shown
from sim.models.layout import Layout
from sim.models.open_water.hump import ReleasedHump
from sim.models.open_water.packet import LOST_ENERGY, WavePacket
from sim.models.open_water.sea import IrregularSea
from sim.results.findings import Check
from sim.results.result import Result
from sim.scenario.spectra import FEWEST_PERIODS

FRAMES = 100
MEASURED_COLUMNS = 8


def packet_checks(
    pattern: WavePacket, solution: WaveSum, result: Result, layout: Layout, skip_reason: str
) -> list[Check]:
    omega, k = solution.water.of_component(pattern.waves)
    crests = omega / k
    speed = solution.mean_speed.real
    rows = np.unique(np.linspace(0, layout.clock.count - 2, FRAMES).astype(int))
    if not skip_reason:
        rows = rows[_on_grid(pattern, layout.x, result.time[rows])]
        if rows.size < 3 or np.ptp(result.time[rows]) < 3 * pattern.sea.period:
            skip_reason = "the whole packet is not on the grid for three periods"
        elif pattern.is_short:
            skip_reason = "the packet is too short to have an envelope apart from its waves"
    if skip_reason:
        return [
            Check.skipped(name, predicted, "m/s", SPEED_TOLERANCE, skip_reason)
            for name, predicted in (("envelope_speed", speed), ("phase_speed", crests))
        ]
    before, after = (np.asarray(result.dataset("eta")[rows + shift], dtype=float) for shift in (0, 1))
    centre = centroid_speed(result.time[rows], result.x, before)
    crest = crest_speed(result.x, before, after, result.time[1] - result.time[0], k)
    carrier = float(solution.water.group_speed(k))
    note = f"the carrier's cg is {shown(carrier, 'm/s', result.units, 6)}"
    return [
        Check.compare("envelope_speed", centre, speed, "m/s", SPEED_TOLERANCE, note=note),
        Check.compare("phase_speed", crest, crests, "m/s", SPEED_TOLERANCE),
    ]


def _on_grid(pattern: WavePacket, x: FloatArray, time: FloatArray) -> BoolArray:
    centres = pattern.waves.x + np.outer(time, pattern.speeds)
    margin = 0.95 * pattern.half_width
    return np.asarray(((centres < x[0] + margin) | (centres > x[-1] - margin)) @ pattern.energy <= 2 * LOST_ENERGY)


def packet_front(pattern: WavePacket, result: Result) -> FloatArray:
    surface = result.dataset("eta")
    outlines = (envelope(surface[row : row + FRAMES].T).T for row in range(0, len(surface), FRAMES))
    return np.concatenate([leading_edge(result.x, outline, pattern.waves.height / 4) for outline in outlines])


def hump_checks(
    pattern: ReleasedHump, solution: WaveSum, result: Result, layout: Layout, skip_reason: str
) -> list[Check]:
    k = FWHM / pattern.waves.width
    clock = layout.clock
    crests = solution.omega / k
    rows = math.ceil(pattern.sea.period / clock.step) + 1
    if not skip_reason:
        room = min(pattern.waves.x - layout.x[0], layout.x[-1] - pattern.waves.x)
        if clock.start != 0 or rows > clock.count or room < 25 / k:
            skip_reason = "it needs the first period after the release, on a grid of 11 widths to either side"
    if skip_reason:
        return [Check.skipped("phase_speed", crests, "m/s", SPEED_TOLERANCE, skip_reason)]
    # Distances from the mound's centre as the current carries it.
    x = result.x - pattern.waves.x - solution.water.current * result.time[:rows, None]
    taper = np.cos(np.pi / 2 * np.clip(2 * np.abs(x) / room - 1, 0, 1)) ** 2
    measured = standing_crest_speed(x, taper * result.dataset("eta")[:rows], result.time[1] - result.time[0], k)
    note = f"relative to the water, for the wave {2 * math.pi / (k * pattern.waves.width):.2f} widths long"
    return [Check.compare("phase_speed", measured, crests, "m/s", SPEED_TOLERANCE, note=note)]


def sea_checks(
    pattern: IrregularSea, solution: WaveSum, result: Result, layout: Layout, skip_reason: str
) -> list[Check]:
    width = 2 * math.pi / pattern.random.open_water_repeat(layout.clock.count * layout.clock.step, from_above=False)
    omega = width * round(solution.omega / width)
    crests = omega / float(solution.water.wavenumber(omega))
    if layout.clock.duration < FEWEST_PERIODS * pattern.sea.period:
        skip_reason = skip_reason or f"the run is shorter than {FEWEST_PERIODS} peak periods"
    if skip_reason:
        return [
            Check.skipped("phase_speed", crests, "m/s", SPEED_TOLERANCE, skip_reason),
            Check.skipped("wave_height", 2 * solution.amplitude, "m", HEIGHT_TOLERANCE, skip_reason),
        ]
    eta = np.asarray(result.dataset("eta")[:, :MEASURED_COLUMNS], dtype=float)
    measured = peak_crest_speed(eta, result.time[1] - result.time[0], layout.spacing, omega)
    return [
        Check.compare("phase_speed", measured, crests, "m/s", SPEED_TOLERANCE, note="at the spectrum's peak"),
        Check.compare("wave_height", 4 * eta.std(), 2 * solution.amplitude, "m", HEIGHT_TOLERANCE, note="Hm0"),
    ]
