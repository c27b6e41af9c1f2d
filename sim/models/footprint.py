"""The disk space and memory that a run needs, estimated before it starts."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from sim.scenario import Scenario

BASE_MEMORY = 300e6  # bytes; measured for the libraries and the stepper's blocks
MEMORY_PER_SAMPLE = 150  # bytes; measured per sample of the longest time series
# The user is told about a file of 200 MB. The estimate omits the unused space in HDF5 chunks, which can be 6%.
LARGE_FILE = 185e6  # bytes
USEFUL_SIZE_RATIO = 0.8  # single precision is suggested only if it shrinks the file to this fraction


@dataclass(frozen=True)
class Footprint:
    stored_values: float
    longest_history: float
    """The number of samples in the longest time series."""
    remedy: str = "Lower time.duration or the number of points that are stored, or lengthen time.step."
    held: float = 0.0
    """The memory that the model occupies throughout the run, in bytes."""
    fixed_values: float = 0.0
    """The number of stored values that take eight bytes even with ``output.precision: single``."""

    def file_size(self, scenario: Scenario) -> float:
        """The size of the result file, in bytes."""
        return self._single_precision_size if scenario.output.precision == "single" else 8 * self.stored_values

    @property
    def _single_precision_size(self) -> float:
        return 4 * (self.stored_values + self.fixed_values)

    def notice(self, scenario: Scenario) -> str | None:
        """A message for the user if the run will write a large file, and otherwise None."""
        size = self.file_size(scenario)
        if size <= LARGE_FILE:
            return None
        options = []
        if scenario.grid:
            options.append("grid: none keeps only the gauges and sites")
        if self._single_precision_size < USEFUL_SIZE_RATIO * size:
            options.append(f"output.precision: single makes it {_format_bytes(self._single_precision_size)}")
        alternatives = f" Or else {', and '.join(options)}." if options else ""
        return f"This run will write about {_format_bytes(size)}. {self.remedy}{alternatives}"

    def require_room(self, scenario: Scenario, folder: Path | None) -> None:
        """Refuses a run that does not fit on the disk or in memory. With no ``folder``, the result stays in memory."""
        file_size = self.file_size(scenario)
        memory = BASE_MEMORY + self.held + MEMORY_PER_SAMPLE * self.longest_history
        if folder:
            free = shutil.disk_usage(folder).free
            if file_size > free:
                problem = f"would write {_format_bytes(file_size)}, and {folder} has {_format_bytes(free)} free."
                scenario.refuse((), f"{problem} {self.remedy}")
        else:
            memory += file_size
        if memory <= 2 * BASE_MEMORY:
            return

        import psutil

        available = psutil.virtual_memory().available
        if memory > available:
            problem = f"would need {_format_bytes(memory)} of memory, and {_format_bytes(available)} is free."
            advice = "Lower its duration." if folder else "Lower its duration, or write it to a folder with sim.run."
            scenario.refuse(("time",), f"{problem} {advice}")


def _format_bytes(count: float) -> str:
    if count >= 1e9:
        return f"{count / 1e9:,.1f} GB"
    return f"{count / 1e6:.0f} MB" if count >= 1e8 else f"{count / 1e6:.1f} MB"
