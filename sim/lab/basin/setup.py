"""A scenario that the Basin tab can open, and the translation between that scenario and the page's scene."""

import math
import string
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.ops import substring

from sim.display import DisplayUnit, unit_for
from sim.errors import InputError
from sim.lab.basin import scene as items
from sim.lab.basin.scene import MAX_GAPS, MAX_ITEMS, MAX_POINTS, Scene
from sim.lab.bench import typed_yaml, without_folders
from sim.lab.sample import MAX_GAUGES
from sim.lab.sliders import HEIGHT_RANGE, Edits, Slider, geometric_stops, scenario_text
from sim.models.basin.model import BasinModel
from sim.models.layout import round_down
from sim.scenario import ScenarioLike, load
from sim.scenario.basin import BasinScenario, Cylinder, Polygon, Shoal, Wall
from sim.scenario.source import ScenarioError, dotted
from sim.scenario.waves import EASTWARD

PRESETS = ("double-slit", "single-slit", "two-dippers", "lens", "beach", "harbour")
MAX_MOVABLE_BYTES = 2400  # of a scenario's own structures in a request, which leaves room for more items
# A longer ramp has a narrower spectrum, so a run from rest needs fewer of the short waves that are slow to solve.
RAMP_PERIODS = 5
# The ends of the sliders, as multiples of the scenario's value.
PERIOD_RANGE = (0.7, 2.5)
DEPTH_RANGE = (0.2, 3)
MAX_TURN = 70  # degrees, either way from a compass point
TURN_STEP = 5  # degrees
MIN_PIECE = 1e-4  # of a wall's length. A shorter piece beside a gap is left out.
COLLINEAR = 1e-9  # the sine of an angle that counts as zero

Structure = Wall | Polygon | Cylinder | Shoal


class Setup:
    """The tab shows one regular, linear wave. Any other waves are replaced by their main wave, with a note."""

    def __init__(self, scenario: ScenarioLike, overrides: Mapping[str, object] | None = None) -> None:
        loaded = load(scenario, overrides)
        assert isinstance(loaded, BasinScenario)
        self.scenario = loaded
        model = BasinModel(loaded)
        self.basin = model.basin
        self.wavelength = model.sea.wavelength
        self._gauges = model.layout.gauges[:MAX_GAUGES]
        own_names = [str(gauge.name) for gauge in self._gauges]
        self.gauge_names = [*own_names, *(name for name in string.ascii_uppercase if name not in own_names)]
        movable, self.fixed = _movable_items(loaded.structures)
        dippers = [items.Dipper(x=each.x, y=each.y, phase=each.phase) for each in loaded.dippers]
        self.fixed_dippers = dippers[MAX_ITEMS:]
        barriers = [each for each in loaded.structures if not isinstance(each, Shoal)]
        self.scene = Scene(
            setup=0,
            period=float(f"{model.sea.period:.10g}"),
            height=float(f"{model.sea.height:.10g}"),
            depth=loaded.water.level if loaded.water.file else 0.0 if self.is_deep else loaded.water.depth,
            direction=round(float(EASTWARD - np.angle(model.drive.heading, deg=True)) % 360, 8),
            reflection=barriers[0].reflection if barriers else 1.0,
            dippers=tuple(dippers[:MAX_ITEMS]),
            gauges=tuple(items.Gauge(x=each.x, y=each.y or 0.0, number=n) for n, each in enumerate(self._gauges)),
            **movable,
        )
        """The scene as it opens."""
        self.sliders = tuple(self._sliders(model.drive.depth))
        self.notes = list(self._notes(len(model.layout.gauges)))

    @property
    def is_deep(self) -> bool:
        return math.isinf(self.scenario.water.depth) and not self.scenario.water.file

    def model(self, scene: Scene, *, from_rest: bool = False) -> BasinModel:
        try:
            scenario = load(self.scenario, self._edits(scene, from_rest))
            assert isinstance(scenario, BasinScenario)
            return BasinModel(scenario)
        except ScenarioError as error:
            raise InputError(self._worded_for_the_page(scene, error)) from None

    def as_yaml(self, scene: Scene, *, from_rest: bool = False) -> str:
        """Raises an InputError if the scenario would not run."""
        self.model(scene, from_rest=from_rest)
        return typed_yaml(self.scenario, self._edits(scene, from_rest))

    def without_folders(self, message: str) -> str:
        return without_folders(self.scenario, message)

    def _sliders(self, entry_depth: float) -> Iterator[Slider]:
        """Each is named after the key of the scene that it sets."""
        system = self.scenario.display_units

        def slider(name: str, label: str, unit: DisplayUnit, stops: Iterable[float]) -> Slider:
            return Slider.of(name, label, unit, getattr(self.scene, name), stops, lambda value: {name: value})

        def proportional(name: str, si_unit: str, multiples: tuple[float, float]) -> Slider:
            default = getattr(self.scene, name)
            unit = unit_for(default, si_unit, system)
            return slider(name, name.title(), unit, geometric_stops(unit, *(default * each for each in multiples)))

        yield proportional("period", "s", PERIOD_RANGE)
        yield proportional("height", "m", HEIGHT_RANGE)
        if self.scenario.water.file:
            unit = unit_for(entry_depth, "m", system)
            step = unit.size * round_down(entry_depth / unit.size / 50)
            yield slider("depth", "Water level", unit, self.scene.depth + step * np.arange(-20.0, 21))
        elif not self.is_deep:
            yield proportional("depth", "m", DEPTH_RANGE)
        straight = 90 * round(self.scene.direction / 90)
        if not self.scenario.water.bed.is_flat:
            # The contours of a profile run along y, and the slider is centred on the waves that cross them.
            straight = 90 if self.scene.direction < 180 else 270
        turns = range(-MAX_TURN, MAX_TURN + 1, TURN_STEP)
        yield slider("direction", "Direction (from)", DisplayUnit("deg", 1.0), (straight + turn for turn in turns))
        yield slider("reflection", "Reflection of walls", DisplayUnit("", 1.0), (n / 20 for n in range(21)))

    def _notes(self, gauge_count: int) -> Iterator[str]:
        scenario = self.scenario
        if scenario.waves.type != "regular":
            yield "One regular wave of the main period is shown and saved in place of the scenario's waves."
        if scenario.order > 1:
            yield f"Linear waves are shown and saved in place of the scenario's order: {scenario.order}."
        if count := len(self.fixed) + len(self.fixed_dippers):
            yield f"The scenario is too detailed for everything to be dragged. Items that are fixed: {count}."
        if gauge_count > MAX_GAUGES:
            yield f"Only the first {MAX_GAUGES} of the {gauge_count} gauges are shown and saved."

    def _text(self, value: float, si_unit: str = "m", typical: float | None = None) -> str:
        unit = unit_for(typical or value, si_unit, self.scenario.display_units)
        return scenario_text(value, unit, 12)

    def _position(self, value: float) -> str:
        return self._text(value, typical=abs(self.basin.size))

    def _depth_scale(self, scene: Scene) -> float:
        if self.is_deep or self.scenario.water.file:
            return 1.0
        return scene.depth / self.scene.depth

    def _edits(self, scene: Scene, from_rest: bool) -> Edits:
        """The keys that suit only the scenario's original waves return to their defaults."""
        scenario = self.scenario
        dippers = [*scene.dippers, *self.fixed_dippers]
        waves = {"period": self._text(scene.period, "s"), "height": self._text(scene.height)}
        if not dippers:
            waves["direction"] = f"{scene.direction % 360:.10g} deg"
        if scenario.waves.type == "regular" and scenario.waves.phase:
            waves["phase"] = f"{scenario.waves.phase:.10g} deg"
        edits: Edits = dict.fromkeys(("description", "order", "particles", "animation", "grid"))
        edits |= {f"wavemaker.{key}": None for key in ("ramp", "stop") if getattr(scenario.wavemaker, key) is not None}
        edits |= {"waves": waves, "time": "steady"}
        edits["structures"] = [data for _, data in self._structures(scene)] or None
        edits["dippers"] = [self._place(each) | _angle("phase", each.phase) for each in dippers] or None
        edits["gauges"] = [self._gauge(each, self._depth_scale(scene)) for each in scene.gauges]
        if dippers and scenario.paddle_sides:
            edits = {key: value for key, value in edits.items() if not key.startswith("wavemaker.")}
            edits |= {"wavemaker": None, f"basin.sides.{scenario.paddle_sides[0]}": "wall"}
        elif hinge_depth := scenario.wavemaker.hinge_depth:
            edits["wavemaker.hinge_depth"] = self._text(hinge_depth * self._depth_scale(scene))
        if from_rest:
            ramp = scenario.wavemaker.ramp
            edits["wavemaker.ramp"] = self._text(RAMP_PERIODS * scene.period if ramp is None else ramp, "s")
            edits["time"] = None
        return edits | self._water(scene)

    def _water(self, scene: Scene) -> Edits:
        water = self.scenario.water
        if scene.depth == self.scene.depth or self.is_deep:
            return {}
        if water.file:
            return {"water.level": self._text(scene.depth)}
        scale = self._depth_scale(scene)
        profile = [[self._position(x), self._text(scale * h, typical=scene.depth)] for x, h in water.bed.points]
        return {
            "water.depth": self._text(scene.depth) if water.bed.is_flat else profile,
            "water.level": self._text(scale * water.level) if water.level else None,
        }

    def _place(self, item: items.Placed | Cylinder | Shoal) -> dict[str, object]:
        return {"x": self._position(item.x), "y": self._position(item.y)}

    def _gauge(self, gauge: items.Gauge, depth_scale: float) -> dict[str, object]:
        z = self._gauges[gauge.number].z if gauge.number < len(self._gauges) else None
        level = {} if z is None else {"z": self._text(z * depth_scale)}
        return {"name": self.gauge_names[gauge.number]} | self._place(gauge) | level

    def _structures(self, scene: Scene) -> Iterator[tuple[str, dict[str, object]]]:
        """The name of each structure on the page, and its keys."""

        def barrier(item: items.Barrier | Wall | Polygon | Cylinder) -> dict[str, object]:
            is_own = scene.reflection == self.scene.reflection and item.reflection is not None
            reflection = item.reflection if is_own else scene.reflection
            return {} if reflection == 1 else {"reflection": reflection}

        def outline(points: Iterable[Iterable[float]]) -> dict[str, object]:
            return {"points": [[self._position(value) for value in point] for point in points]}

        for item in (*scene.walls, *scene.polygons, *scene.cylinders, *scene.shoals, *self.fixed):
            name = type(item).__name__.lower()
            if isinstance(item, items.Wall):
                shapes = [outline(piece) | barrier(item) for piece in _pieces(item)]
            elif isinstance(item, items.Cylinder | Cylinder):
                shapes = [self._place(item) | {"radius": self._position(item.radius)} | barrier(item)]
            elif isinstance(item, items.Shoal | Shoal):
                radius = [self._position(each) for each in item.radius]
                depth = self._text(item.depth * self._depth_scale(scene))
                shapes = [self._place(item) | {"radius": radius, "depth": depth} | _angle("angle", item.angle)]
            else:
                shapes = [outline(item.points) | barrier(item)]
            yield from ((f"A {name}", {"type": name} | shape) for shape in shapes)

    def _worded_for_the_page(self, scene: Scene, error: ScenarioError) -> str:
        """The first problem, with the name of the item or the slider in place of its key."""
        key, phrase = error.problems[0].key, error.problems[0].phrase
        names = {
            "structures": [name for name, _ in self._structures(scene)],
            "dippers": ["A dipper"] * (len(scene.dippers) + len(self.fixed_dippers)),
            "gauges": [f"Gauge {self.gauge_names[gauge.number]}" for gauge in scene.gauges],
        }
        section, *rest = key or ("",)
        if section in names and rest and isinstance(rest[0], int):
            subject = names[str(section)][rest[0]] + "".join(f"'s {part}" for part in rest[1:2])
        else:
            subject = f"The {key[-1]}" if section in ("waves", "water", "basin") else dotted(key)
        return f"{subject} {phrase}"


def presets() -> list[Setup]:
    return [Setup(Path(__file__).with_name("presets") / f"{name}.yaml") for name in PRESETS]


def _angle(key: str, degrees: float) -> dict[str, object]:
    return {key: f"{degrees:.10g} deg"} if degrees else {}


def _pieces(wall: items.Wall) -> Iterator[Iterable[Iterable[float]]]:
    """The vertices of each part of a wall that its gaps leave."""
    if not wall.gaps:
        yield wall.points
        return
    line = shapely.LineString(wall.points)
    openings = sorted((gap.at * line.length - gap.width / 2, gap.at * line.length + gap.width / 2) for gap in wall.gaps)
    start = 0.0
    for first, last in [*openings, (line.length, line.length)]:
        if first - start > MIN_PIECE * line.length:
            # Rounding hides the last digits that the arithmetic has spoilt.
            yield np.round(substring(line, start, first).coords, 10 - math.floor(math.log10(line.length))).tolist()
        start = max(start, last)


def _movable_items(structures: Iterable[Structure]) -> tuple[dict[str, Any], list[Structure]]:
    """The structures that fit in a request, by their keys in a `Scene`, and the others."""
    types = {Wall: items.Wall, Polygon: items.Polygon, Cylinder: items.Cylinder, Shoal: items.Shoal}
    movable: dict[str, list[Any]] = {"walls": [], "polygons": [], "cylinders": [], "shoals": []}
    fixed = []
    size = 0
    for structure in structures:
        group = movable[f"{structure.type}s"]
        length = len(structure.model_dump_json())
        is_simple = len(getattr(structure, "points", ())) <= MAX_POINTS
        if not is_simple or len(group) == MAX_ITEMS or size + length > MAX_MOVABLE_BYTES:
            fixed.append(structure)
            continue
        size += length
        item = types[type(structure)](**structure.model_dump(exclude={"type"}))
        if group and isinstance(item, items.Wall) and (joined := _joined(group[-1], item)):
            group[-1] = joined
        else:
            group.append(item)
    return {key: tuple(group) for key, group in movable.items()}, fixed


def _joined(wall: items.Wall, other: items.Wall) -> items.Wall | None:
    """One wall with a gap, if two straight walls follow each other along a line."""
    if len(wall.points + other.points) > 4 or wall.reflection != other.reflection or len(wall.gaps) == MAX_GAPS:
        return None
    for first, second in ((a, b) for a in (wall.points, wall.points[::-1]) for b in (other.points, other.points[::-1])):
        steps = [complex(*stop) - complex(*start) for start, stop in pairwise(first + second)]
        if all(step and abs(np.angle(step / steps[0])) < COLLINEAR for step in steps):
            own, opening, _ = np.abs(steps).tolist()
            length = abs(sum(steps))
            is_reversed = first != wall.points
            gaps = [((1 - gap.at if is_reversed else gap.at) * own, gap.width) for gap in wall.gaps]
            gaps.append((own + opening / 2, opening))
            return items.Wall(
                points=(first[0], second[1]),
                gaps=tuple(items.Gap(at=round(at / length, 13), width=float(f"{width:.13g}")) for at, width in gaps),
                reflection=wall.reflection,
            )
    return None
