"""A run's result, in a file or in memory."""

from __future__ import annotations

import dataclasses
import io
import math
import os
import shutil
import weakref
from collections.abc import Iterator
from contextlib import ExitStack
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, Self

import h5py
import numpy as np
from numpy.typing import NDArray

from sim import models
from sim.arrays import FloatArray
from sim.errors import InputError
from sim.models.base import Model
from sim.models.quantities import LINEAR_PART
from sim.progress import Progress, silent
from sim.readers.stored_run import opened_run, result_file, stored_scenario
from sim.results.contents import Contents, contents_of
from sim.results.findings import TABLES, Arrival, Check, Findings
from sim.scenario import Scenario
from sim.scenario.loading import load_stored

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from xarray import Dataset

PathLike = str | os.PathLike[str]

# Variables below this size are kept open.
_SMALL_BYTES = 2**22
_PHASE_RESOLVED = ("gauges", "particles", "sites", "storms")


class Result:
    """A run's result. ``result["gauges/eta"]`` reads a variable whole; `dataset` gives one to slice on disk.

    One from a file holds it open until `close` or the end of a ``with`` block, and goes on showing that file even
    after a later run has replaced it. In a notebook, a result shows its verdict, film, summary and tables.

    A pickled or deep-copied result carries the whole contents of its file. Send the path of a large one instead.
    """

    path: Path | None
    """Its file; None while it is only in memory."""

    def __init__(self, file: h5py.File, path: Path | None) -> None:
        self._file = file
        self.path = path
        self._stream: BinaryIO = io.BytesIO()
        self._resources = ExitStack()
        self._small: dict[str, h5py.Dataset] = {}
        weakref.finalize(self, self._resources.close)

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> Self:
        """Opens a result file, or the ``result.h5`` in a folder."""
        return cls._from_stream(result_file(Path(path)), None)

    @classmethod
    def _from_stream(cls, path: Path | None, image: BinaryIO | None) -> Self:
        resources = ExitStack()
        file, stream = resources.enter_context(opened_run(path or Path(), image))
        result = cls(file, path)
        result._stream = stream
        result._resources.enter_context(resources)
        return result

    def save(
        self,
        folder: str | os.PathLike[str],
        *,
        animation: bool = True,
        figures: bool = True,
        progress: Progress = silent,
    ) -> Path:
        """Writes what `sim.run` would: ``result.h5``, ``summary.png``, ``animation.mp4`` and ``report.html``.

        Args:
            folder: The folder to write into. An earlier run in it is replaced.
            animation: Whether to make the film.
            figures: Whether to make the summary and the report.
            progress: Called with a stage's name and the fraction of it that is done.

        Returns:
            The path of ``result.h5``.

        Examples:
            >>> sim.simulate("orbits-deep").save("orbits", animation=False).as_posix()
            'orbits/result.h5'
        """
        from sim import pictures

        self._require_open()
        return pictures.save(self, Path(folder), animation, figures, progress)

    def to_xarray(self) -> Dataset:
        """Every variable in one Dataset, with units. A large one is read only as it is used.

        ``gauges/eta`` becomes ``gauge_eta``, and so on. Gauges, sites and storms go by their names. Where the storms
        have dates, ``time`` is in UTC and ``elapsed`` has its seconds.

        Examples:
            >>> data = sim.simulate("tank-front").to_xarray()
            >>> data.gauge_eta.sel(gauge="middle").dims, data.particle_x.units
            (('time',), 'm')
        """
        from sim.results.dataset import as_dataset

        return as_dataset(self)

    @property
    def panels(self) -> tuple[str, ...]:
        """The names that `plot` takes."""
        from sim import pictures

        return pictures.panel_names(self)

    def plot(self, name: str | None = None, ax: Axes | None = None, **options: object) -> Axes:
        """Draws one panel of the summary.

        Args:
            name: One of `panels`, such as ``diagram`` (x–t), ``record``, ``spectrum`` or ``map``. Default: the first.
            ax: The Matplotlib axes to draw on. Default: those of a new figure.
            **options: ``gauge`` or ``site`` names whose record or swell to draw. ``time`` picks the moment of a
                ``surface``, a ``close-up`` or a ``storm``, in seconds. ``colorbar=False`` leaves out a colour bar.

        Returns:
            The axes.

        Examples:
            >>> sim.simulate("tank-front").plot("record", gauge="middle").get_xlabel()
            'time (s)'
        """
        from sim import pictures

        return pictures.panel(self, name, ax, options)

    def film(self, **options: object) -> object:
        """A film that plays inline as the value of a notebook's cell. ``options`` are as for `sim.animate`."""
        from sim import pictures

        return pictures.inline_film(self, options)

    def _repr_html_(self) -> str:
        from sim import pictures

        return pictures.notebook_html(self)

    def _copy_to(self, target: BinaryIO) -> None:
        self._require_open()
        self._stream.seek(0)
        shutil.copyfileobj(self._stream, target)

    def __reduce__(self) -> tuple[Any, ...]:
        # By contents and not by path, because a later run may have replaced the file.
        image = io.BytesIO()
        self._copy_to(image)
        return Result._from_stream, (self.path, image)

    def _require_open(self) -> None:
        if not self._file:
            raise InputError("The result is closed. Read from it before closing it; for a Dataset, call load() first.")

    def close(self) -> None:
        """Releases the file, or the memory."""
        self._resources.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __contains__(self, path: str) -> bool:
        self._require_open()
        return path in self._small or path in self._file

    def __iter__(self) -> Iterator[str]:
        """The paths of the stored variables."""
        paths: list[str] = []
        self._file.visit(paths.append)
        return (path for path in paths if isinstance(self._file[path], h5py.Dataset))

    def __getitem__(self, path: str) -> NDArray[Any]:
        dataset = self.dataset(path)
        return np.asarray(dataset.asstr()[...] if h5py.check_string_dtype(dataset.dtype) else dataset[...])

    def dataset(self, path: str) -> h5py.Dataset:
        """A variable to slice without reading it whole."""
        self._require_open()
        if path in self._small:
            return self._small[path]
        if not isinstance(found := self._file.get(path), h5py.Dataset):
            raise InputError(f"{self.label} has no variable {path}. It has {', '.join(self)}.")
        # Opening one takes longer than reading it. A large one would hold on to its cache of tiles.
        if found.nbytes < _SMALL_BYTES:
            self._small[path] = found
        return found

    def times_of(self, group: str) -> FloatArray:
        """The times of ``gauges``, ``particles`` or ``sites``, which for swell are finer than `time`."""
        return self["fine_time"] if "fine_time" in self and group in _PHASE_RESOLVED else self.time

    def gauge(self, name: str) -> FloatArray:
        """η at the gauge or site of this name."""
        for group in ("gauges", "sites"):
            names = list(self[f"{group}/name"]) if group in self else []
            if name in names:
                return np.asarray(self.dataset(f"{group}/eta")[:, names.index(name)], dtype=float)
        raise InputError(f"{self.label} has no gauge or site named {name!r}. See result['gauges/name'].")

    @property
    def attributes(self) -> dict[str, Any]:
        """The attributes of the file's root group."""
        return dict(self._file.attrs)

    @cached_property
    def scenario(self) -> dict[str, Any]:
        """The scenario as resolved: in SI, with every default filled in. `sim.load` accepts it."""
        return stored_scenario(self._file)

    @cached_property
    def settings(self) -> Scenario:
        """The resolved scenario as a typed `sim.Scenario`."""
        return load_stored(self._file, self.label)

    @cached_property
    def model(self) -> Model[Any]:
        """The model that made the result, for evaluating what is not stored."""
        return models.model(self.settings)

    @property
    def linear_part(self) -> Result:
        """Only the linear waves, as in ``result.linear_part.eta``. At order 1 this is the result itself."""
        return _LinearPart(self) if self.has.steep else self

    @cached_property
    def has(self) -> Contents:
        """Which parts it has, as in ``result.has.particles``."""
        return contents_of(self._file)

    @property
    def label(self) -> str:
        """The name of the result in messages."""
        return str(self.path or f"The result of {self.name}")

    @property
    def name(self) -> str:
        """The scenario's name."""
        return str(self.scenario["name"])

    @property
    def kind(self) -> str:
        """``tank``, ``group`` or ``swell``."""
        return str(self.scenario["kind"])

    @property
    def units(self) -> str:
        """``si`` or ``us``: the system for tables and axes. What is stored is always SI."""
        return str(self.scenario["output"]["units"])

    @property
    def epoch(self) -> datetime | None:
        """The date of t = 0, for swell from storms that have dates."""
        return self.settings.epoch

    @cached_property
    def time(self) -> FloatArray:
        """The stored times, in seconds."""
        return self["time"]

    @cached_property
    def x(self) -> FloatArray:
        """The grid, in metres."""
        return self["x"]

    @property
    def eta(self) -> FloatArray:
        """The whole surface, shaped (time, x)."""
        return self["eta"]

    @property
    def warnings(self) -> list[str]:
        """Warnings of doubtful input, and of waves beyond the limits of the theory, the paddle or the sampling."""
        return list(self["warnings/text"]) if "warnings" in self else []

    @cached_property
    def findings(self) -> Findings:
        """The findings that the run stored. `sim.check` measures them again."""
        return Findings(**{group: self._rows(group, row_type) for group, row_type in TABLES.items() if group in self})

    @property
    def checks(self) -> tuple[Check, ...]:
        """The checks. Each has a ``name``, ``measured`` and ``predicted`` values, a ``tolerance`` and a ``status``.

        Where a check has an ``exact`` value, the exact solution's reading, the tolerance applies about that value.
        """
        return self.findings.checks

    @property
    def arrivals(self) -> tuple[Arrival, ...]:
        """The arrival of each period of swell at each site."""
        return self.findings.arrivals

    @property
    def facts(self) -> dict[str, float]:
        """The figures from theory, by name, in SI."""
        return {fact.name: fact.value for fact in self.findings.facts}

    @property
    def passed(self) -> bool:
        """Whether no check failed."""
        return self.findings.passed

    def __repr__(self) -> str:
        if not self._file:
            return f"<Result {self.path or 'in memory'}, closed>"
        statuses = [check.status for check in self.checks]
        verdicts = ", ".join(f"{statuses.count(status)} {status}" for status in dict.fromkeys(statuses))
        place = self.path or "memory"
        return f"<Result {self.name!r}: {self.kind}, {self.time.size} times, checks: {verdicts}, in {place}>"

    def _rows(self, group: str, row_type: type) -> tuple[Any, ...]:
        # A column that came after the result was stored takes its default.
        names = [column.name for column in dataclasses.fields(row_type) if f"{group}/{column.name}" in self]
        columns = [[None if _is_nan(cell) else cell for cell in self[f"{group}/{name}"].tolist()] for name in names]
        return tuple(row_type(**dict(zip(names, row, strict=True))) for row in zip(*columns, strict=True))


class _LinearPart(Result):
    def __init__(self, whole: Result) -> None:
        super().__init__(whole._file, whole.path)
        self._whole = whole
        self._stream = whole._stream

    def dataset(self, path: str) -> h5py.Dataset:
        return self._whole.dataset(LINEAR_PART[path] if path in LINEAR_PART and path in self else path)

    def __reduce__(self) -> tuple[Any, ...]:
        return _LinearPart, (self._whole,)


def open_result(path: Result | PathLike) -> Result:
    """Opens a stored result.

    Args:
        path: A ``result.h5``, or the folder that holds one. A `Result` is returned as it is.

    Examples:
        >>> with sim.open_result(sim.simulate("orbits-deep").save("orbits", animation=False)) as result:
        ...     result.kind
        'group'
    """
    if not isinstance(path, Result | str | os.PathLike):
        raise InputError(f"A {type(path).__name__} is not a result. Give one from sim.simulate, or the path of one.")
    return path if isinstance(path, Result) else Result.open(path)


def beside(result: Result, name: str) -> Path:
    """The default path of a file that is made from a result."""
    if result.path is None:
        raise InputError(f"{result.label} is in memory, and has no folder. Give out, a path to write to.")
    return result.path.parent / name


def _is_nan(cell: object) -> bool:
    return isinstance(cell, float) and math.isnan(cell)


def linear_group(result: Result, site: int) -> str:
    """The group that holds a site's sea from linear shoaling alone: ``shoaled`` if it then refracts or breaks."""
    return "shoaled" if "shoaled" in result and result["shoaled/is_stored"][site] else "sites"
