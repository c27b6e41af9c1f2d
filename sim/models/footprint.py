"""What a run will take, worked out before it starts."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from sim.scenario import Scenario

# Measured: the libraries and the stepper's blocks, and then for each sample of the longest single history.
BASE_MEMORY = 300e6
MEMORY_A_SAMPLE = 150
# A file of 200 MB is announced. The estimate leaves out the tiles' unused room, which can be 6%.
LARGE_FILE = 185e6
WORTH_SHRINKING = 0.8


@dataclass(frozen=True)
class Footprint:
    stored_values: float
    longest_history: float
    remedy: str = "Lower time.duration or the number of points that are stored, or lengthen time.step."
    held: float = 0.0
    """The bytes that the model keeps throughout."""
    fixed_values: float = 0.0
    """Those of the stored values that count for eight bytes at either precision."""

    def file_size(self, scenario: Scenario) -> float:
        return self._size_in_single if scenario.output.precision == "single" else 8 * self.stored_values

    @property
    def _size_in_single(self) -> float:
        return 4 * (self.stored_values + self.fixed_values)

    def notice(self, scenario: Scenario) -> str | None:
        """For a run that will write a large file."""
        if (size := self.file_size(scenario)) <= LARGE_FILE:
            return None
        ways = ["grid: none keeps only the gauges and sites"] * bool(scenario.grid)
        if self._size_in_single < WORTH_SHRINKING * size:
            ways.append(f"output.precision: single makes it {_size(self._size_in_single)}")
        shrink = f" Or else {', and '.join(ways)}." if ways else ""
        return f"This run will write about {_size(size)}. {self.remedy}{shrink}"

    def require_room(self, scenario: Scenario, folder: Path | None) -> None:
        """With no ``folder``, the result stays in memory."""
        disk = self.file_size(scenario)
        if folder and disk > (free := shutil.disk_usage(folder).free):
            scenario.refuse((), f"would write {_size(disk)}, and {folder} has {_size(free)} free. {self.remedy}")
        memory = BASE_MEMORY + self.held + MEMORY_A_SAMPLE * self.longest_history + (0 if folder else disk)
        if memory > 2 * BASE_MEMORY:
            import psutil

            if memory > (available := psutil.virtual_memory().available):
                scenario.refuse(
                    ("time",),
                    f"would need {_size(memory)} of memory, and {_size(available)} is free. Lower its duration"
                    + ("." if folder else ", or write it to a folder with sim.run."),
                )


def _size(count: float) -> str:
    if count >= 1e9:
        return f"{count / 1e9:,.1f} GB"
    return f"{count / 1e6:.0f} MB" if count >= 1e8 else f"{count / 1e6:.1f} MB"
