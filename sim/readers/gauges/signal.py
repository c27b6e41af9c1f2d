"""What every command does with a measured signal: it names clipping, and converts pressure to surface elevation."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sim.analysis.records.band import Limits, wave_band
from sim.analysis.records.clipping import clippings
from sim.analysis.records.filtering import filtered, smooth_step
from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.units import PRESSURE
from sim.readers.gauges.columns import Record
from sim.theory.constants import GRAVITY
from sim.theory.dispersion import wavenumber
from sim.theory.limits import MIN_PRESSURE_RESPONSE
from sim.theory.profiles import pressure_profile

PASCALS_PER_UNIT = PRESSURE.sizes | {"mpa": 1e6}
PRESSURE_NAMES = ("p", "pressure")  # These stand for the unit of a column that states none.
MAX_LOST_VARIANCE = 0.01  # With more of the pressure's variance above the cut-off, the sensor is too deep.
CUTOFF_WIDTH = 0.1  # The gain falls to 0 within this fraction above the cut-off, because a sharp edge would ring.
SEARCHED_FREQUENCIES = 2000  # The cut-off is found to within 1% among this many.


def clipping_notes(record: Record) -> list[str]:
    unit = record.unit or record.written_unit
    return [
        f"{record.name} is clipped: it stays at {f'{each.level:.4g} {unit}'.strip()} for {each.fraction:.1%} of the "
        f"time, first at {record.time[each.first_row]:.6g} s. Its heights are too low, and its harmonics are wrong. "
        "Check the gauge's range and immersion, or use another gauge."
        for each in clippings(record.values)
    ]


def is_pressure(other_unit: str | None) -> bool:
    return (other_unit or "").lower() in (*PASCALS_PER_UNIT, *PRESSURE_NAMES)


def unconverted_pressure_note(name: str, options: str) -> str:
    return (
        f"{name} is a pressure, and a gain alone gives only the pressure head. Wave pressure falls with depth, so "
        f"these heights are too low. To convert it to elevation, give {options}."
    )


@dataclass(frozen=True)
class PressureSensor:
    """A sensor at ``height`` above the bed, in water of this ``depth`` and ``density``, all in SI."""

    height: float
    depth: float
    density: float
    gravity: float = GRAVITY

    def __post_init__(self) -> None:
        if not 0 <= self.height < self.depth < math.inf:
            raise InputError(
                f"The sensor's height is {self.height:g} m, and the depth is {self.depth:g} m. Give its height above "
                "the bed, from 0 to less than the depth."
            )
        if self.density <= 0:
            raise InputError(f"The density is {self.density:g} kg/m³. Give that of the water, such as 1025.")

    def head(self, record: Record) -> Record:
        """A record in a unit of pressure as the head p / ρg in metres. Any other record is returned unchanged."""
        pascals = PASCALS_PER_UNIT.get((record.other_unit or "").lower())
        if pascals is None:
            return record
        notes = (*record.unmarked_notes, f"The density of the water is taken as {self.density:g} kg/m³.")
        values = record.values * pascals / (self.density * self.gravity)
        return replace(record, values=values, unit="m", other_unit=None, written_unit="", notes=notes)

    def response(self, frequency: FloatArray) -> FloatArray:
        """The pressure response factor Kp = cosh k(z + h) / cosh kh at frequencies in Hz."""
        k = wavenumber(2 * np.pi * frequency, self.depth, gravity=self.gravity)
        return pressure_profile(k, self.depth, self.height - self.depth)

    def elevation(self, name: str, head: FloatArray, step: float) -> tuple[FloatArray, float, str]:
        """The surface elevation η = head / Kp by linear theory, its cut-off in Hz, and a note that states both.

        Dividing by Kp also amplifies noise. So nothing is kept above the frequency at which Kp falls to
        `MIN_PRESSURE_RESPONSE`, or at which the record's own noise begins if that is lower.
        """
        band = wave_band(head, step)
        frequency = np.geomspace(1e-6 * band.high, band.high, SEARCHED_FREQUENCIES)
        cutoff = float(f"{frequency[self.response(frequency) >= MIN_PRESSURE_RESPONSE].max(initial=frequency[0]):.3g}")

        def gain(frequency: FloatArray) -> FloatArray:
            passed = smooth_step(frequency, (1 + CUTOFF_WIDTH) * cutoff, cutoff)
            passed[passed > 0] /= self.response(frequency[passed > 0])
            return passed

        note = (
            f"{name} is converted from pressure to elevation by linear theory, for a sensor {self.height:g} m above "
            f"the bed in {self.depth:g} m of water. Frequencies above the cut-off, {cutoff:g} Hz, are left out."
        )
        above = wave_band(head, step, Limits(band.low, cutoff))
        lost = (above.share_above - band.share_above) / (1 - band.share_below)
        if lost > MAX_LOST_VARIANCE:
            note += f" They hold {lost:.0%} of the pressure's variance, so the heights are too low. Raise the sensor."
        return filtered(head, step, gain), cutoff, note
