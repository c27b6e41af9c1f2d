"""The keys of a basin's bed that is read from a file."""

from sim.scenario.section import FileName, Section


class BedFile(Section):
    file: FileName
    """The bed's file, relative to the scenario."""
