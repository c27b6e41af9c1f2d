"""Answers the Basin tab's requests: the steady waves, the start from rest, and the scenario to save."""

import math
import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
from scipy.ndimage import distance_transform_edt

from sim.arrays import ComplexArray, FloatArray
from sim.diagnostics import warnings_of
from sim.engine.basin.coefficients import real_wavenumber
from sim.engine.basin.mesh import triangle_count
from sim.engine.basin.solver import draft_waves
from sim.engine.basin.waves import BasinWaves
from sim.errors import InputError
from sim.lab.advice import Advice, advice_for
from sim.lab.basin.readout import Probe
from sim.lab.basin.scene import MAX_GAPS, MAX_ITEMS, Scene
from sim.lab.basin.setup import Setup, presets
from sim.lab.html import Tab, described_slider, unit_table
from sim.lab.readout import dispersion_curve
from sim.lab.sample import MAX_GAUGES, PackedArray
from sim.models.basin.layout import SHALLOW_QUANTILE
from sim.models.basin.model import BasinModel
from sim.progress import Progress, silent
from sim.theory.limits import nonlinearity_warnings

MAX_TRIANGLES = 12_000  # about 50 × 50 wavelengths, which take 4 s
MAX_REPLAY_WORK = 6e5  # frequencies × triangles of the steady waves; about 90 s of CPU time
MAX_REPLAY_VALUES = 6e6  # frames × points
# The page interpolates through four points, which then errs by 1% of a wave.
POINTS_PER_WAVE = 8
DRAFT_POINTS_PER_WAVE = 5
POINTS_ALONG = (80, 400)  # the fewest and the most, along the longer side
FRAMES_PER_PERIOD = 2  # of the envelope, which changes only as fast as the ramp
SPARE_BYTES = 800  # of a request: for one more item, and for numbers that grow longer in a drag
_SCRIPTS = ("basin_items", "basin_picture", "basin")
# The problem and the remedy of each warning that only a basin gives. The most serious comes first.
_ADVICE = {
    r"come from behind the land": Advice("The waves come from behind a wall or land.", "Change Direction."),
    r"of the depth contours": Advice("The waves run almost along the shore.", "Change Direction."),
    r"one height and direction all along": Advice("The waves enter over an uneven bed, so heights are approximate."),
    r"The bed has (a step|a slope of \S+)": Advice(r"The bed has \1, too steep for this theory."),
    r"Every boundary reflects fully": Advice("Nothing absorbs the waves, so they never settle."),
    r"Segments of .* are too wide": Advice("The paddle's segments also make a spurious wave.", "Raise Period."),
    r"would break in less than (.+?) of water": Advice(r"Waves break on the shore, in less than \1 of water."),
}


@dataclass(frozen=True)
class Grid:
    """The points of the picture, shaped (y, x), from one corner of the basin to the other."""

    points: ComplexArray

    @classmethod
    def of(cls, model: BasinModel, points_per_wave: int = POINTS_PER_WAVE) -> "Grid":
        basin = model.basin
        depths = basin.sampled_bed[1][::5, ::5]
        depths = np.append(depths[depths > basin.breaker_depth], model.drive.depth)
        shallow = np.quantile(depths, SHALLOW_QUANTILE / 2, method="lower")
        wavelength = 2 * np.pi / float(real_wavenumber(basin, model.sea.omega, float(shallow)))
        sizes = basin.size.real, basin.size.imag
        spacing = max(sizes) / np.clip(points_per_wave * max(sizes) / wavelength, *POINTS_ALONG)
        x, y = (np.linspace(0, size, max(round(size / spacing), POINTS_PER_WAVE) + 1) for size in sizes)
        return cls(basin.lower_left + x + 1j * y[:, None])

    @property
    def spacing(self) -> float:
        return float(abs(self.points[0, 1] - self.points[0, 0]))

    def packed(self, envelope: ComplexArray) -> dict[str, Any]:
        """The envelope A in η = Re A exp(−iωt), shaped (frame, point).

        A dry point takes the value of the nearest wet one, so that interpolation leaves no rim round a structure.
        """
        is_dry = np.isnan(envelope[0]).reshape(self.points.shape)
        nearest = distance_transform_edt(is_dry, return_distances=False, return_indices=True)
        filled = np.nan_to_num(envelope[:, np.ravel_multi_index(tuple(np.asarray(nearest)), is_dry.shape).ravel()])
        return {"rows": is_dry.shape[0], "columns": is_dry.shape[1]} | _packed_parts(filled)


class BasinTab:
    """A scene's `setup` is an index of ``setups``. The user's scenario, if there is one, comes before the presets."""

    def __init__(self, own: Setup | None = None) -> None:
        self.is_first = own is not None
        self.setups = [own, *presets()] if own else presets()
        # Moving a gauge needs no new solution.
        self._solved = lru_cache(2)(self._solve)

    def described(self, max_request_bytes: int) -> Tab:
        limits = {"items": MAX_ITEMS, "gaps": MAX_GAPS, "gauges": MAX_GAUGES}
        limits["scene_bytes"] = max_request_bytes - SPARE_BYTES
        setups = [_described(setup) for setup in self.setups]
        return Tab("basin", _SCRIPTS, {"setups": setups, "is_first": self.is_first, "limits": limits})

    def allows(self, scene: Scene) -> bool:
        """Whether the page could have sent this scene."""
        if scene.setup >= len(self.setups):
            return False
        sliders = self.setups[scene.setup].sliders
        return all(each.stops[0] <= getattr(scene, each.name) <= each.stops[-1] for each in sliders)

    def steady(self, scene: Scene, *, is_draft: bool = False) -> dict[str, Any]:
        """The picture, the readings of the gauges, the readout and the warnings; or else an ``error``."""
        setup = self.setups[scene.setup]
        try:
            model, waves, grid, picture = self._solved(scene.model_copy(update={"gauges": ()}), is_draft)
        except InputError as error:
            return {"error": setup.without_folders(str(error))}
        probe = Probe(scene, model, waves, grid.spacing)
        rows, section = probe.readout(setup.gauge_names)
        return picture | {
            "is_draft": is_draft,
            "gauges": list(_gauge_readings(probe)),
            "readout": [asdict(row) for row in rows],
            "section": asdict(section),
        }

    def from_rest(self, scene: Scene, progress: Progress = silent) -> dict[str, Any]:
        """The envelope of a run from rest, on the grid and at the gauges."""
        model = self.setups[scene.setup].model(scene.model_copy(update={"gauges": ()}), from_rest=True)
        window = model.window
        assert window
        grid = Grid.of(model)
        time = np.linspace(0, window.duration, math.ceil(FRAMES_PER_PERIOD * window.duration / scene.period) + 1)
        work = window.frequency_count * triangle_count(model.basin, model.sea.omega)
        if work > MAX_REPLAY_WORK or time.size * grid.points.size > MAX_REPLAY_VALUES:
            raise InputError("The start from rest would take minutes. Raise Period, or save it and use wavefield run.")
        cases = window.cases(partial(model.drive.signals, window.duration))
        waves = draft_waves(model.basin, model.drive.source, cases, window.growth_rate, progress)
        factors = np.exp(np.outer(time, window.growth_rate - 1j * (waves.omega - model.sea.omega)))
        gauges = np.array([gauge.point for gauge in scene.gauges], dtype=complex)
        return {
            "duration": window.duration,
            "field": grid.packed(factors @ waves.amplitudes(grid.points.ravel()).T),
            "gauges": _packed_parts(factors @ waves.amplitudes(gauges).T),
        }

    def _solve(self, scene: Scene, is_draft: bool) -> tuple[BasinModel, BasinWaves, Grid, dict[str, Any]]:
        setup = self.setups[scene.setup]
        model = setup.model(scene)
        _require_small(model)
        drive = model.drive
        waves = draft_waves(model.basin, drive.source, drive.steady_cases()) if is_draft else model.steady()
        grid = Grid.of(model, DRAFT_POINTS_PER_WAVE if is_draft else POINTS_PER_WAVE)
        points = grid.points.ravel()
        picture = {
            "field": grid.packed(waves.amplitudes(points).T),
            "bed": None if model.basin.is_level else asdict(PackedArray.positions(model.basin.depth_at(points))),
            "breaker_depth": model.basin.breaker_depth,
            "period": scene.period,
            "height": scene.height,
            "wavelength": model.sea.wavelength,
            "dispersion": asdict(dispersion_curve(model, [model.sea.wavenumber])),
            "warnings": [asdict(advice) for advice in _advice(setup, scene, model)],
        }
        return model, waves, grid, picture


def _require_small(model: BasinModel) -> None:
    if triangle_count(model.basin, model.sea.omega) > MAX_TRIANGLES:
        size = model.basin.size / model.sea.wavelength
        raise InputError(
            f"The basin is {size.real:.0f} × {size.imag:.0f} wavelengths, and has too many waves for the lab. "
            "Raise the period or the depth, or use wavefield run."
        )


def _packed_parts(values: ComplexArray) -> dict[str, Any]:
    parts: dict[str, FloatArray] = {"real": values.real, "imaginary": values.imag}
    return {name: asdict(PackedArray.wave(part)) for name, part in parts.items()}


def _gauge_readings(probe: Probe) -> Iterator[dict[str, Any]]:
    """The complex amplitude at each gauge, or the reason why it has none."""
    basin = probe.model.basin
    for gauge in probe.scene.gauges:
        point = np.array([gauge.point])
        amplitude = complex(probe.amplitude(point)[0])
        reading: dict[str, Any] = {"number": gauge.number}
        if not np.isfinite(amplitude) or basin.is_on_wall(gauge.point):
            yield reading | {"remark": "not in water"}
        elif basin.depth_at(point)[0] < basin.breaker_depth:
            yield reading | {"remark": "surf zone"}
        else:
            yield reading | {"amplitude": [amplitude.real, amplitude.imag]}


def _advice(setup: Setup, scene: Scene, model: BasinModel) -> list[Advice]:
    sea = model.sea
    scenario = model.scenario
    general = list(
        nonlinearity_warnings(
            sea.height,
            sea.steepness,
            sea.height,
            sea.wavenumber,
            model.drive.depth,
            scenario.display_units,
            area=scenario.water.capillary_area,
        )
    )
    own = {}
    for warning in map(setup.without_folders, warnings_of(model)):
        for rank, (pattern, advice) in enumerate(_ADVICE.items()):
            if match := re.search(pattern, warning):
                own[Advice(match.expand(advice.problem), advice.remedy)] = rank
                break
        else:
            general.append(warning)
    values = {slider.name: getattr(scene, slider.name) for slider in setup.sliders}
    return [*map(Advice, setup.notes), *advice_for(general, setup.sliders, values), *sorted(own, key=own.__getitem__)]


def _described(setup: Setup) -> dict[str, Any]:
    scenario = setup.scenario
    return {
        "name": scenario.name,
        "description": scenario.description,
        "x": scenario.basin.x,
        "y": scenario.basin.y,
        "sides": dict(scenario.basin.sides),
        "scene": setup.scene.model_dump(mode="json"),
        "fixed": [each.model_dump(mode="json") for each in setup.fixed],
        "fixed_dippers": [each.model_dump() for each in setup.fixed_dippers],
        "wavelength": setup.wavelength,
        "typical_depth": None if setup.is_deep else setup.basin.depth_range[1] - scenario.water.level,
        "scales_bed": not scenario.water.file,
        "gauge_names": setup.gauge_names[:MAX_GAUGES],
        "sliders": [described_slider(slider) for slider in setup.sliders],
        "units": {name: unit_table(unit, scenario.display_units) for name, unit in (("length", "m"), ("time", "s"))},
    }
