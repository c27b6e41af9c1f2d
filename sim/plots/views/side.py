"""The whole grid from the side, as tanks and groups both show it."""

import math

import numpy as np
from matplotlib.axes import Axes

from sim.analysis.fields.crest import follow_crests
from sim.arrays import FloatArray
from sim.plots.film.stage import Stage
from sim.plots.history import History
from sim.plots.labels import LINE, name_places
from sim.plots.panels.bed import draw_bed, mark_breaking
from sim.plots.patch import FieldPatch, longest_step
from sim.plots.style import CREST, ENERGY, ENVELOPE, PAPER, SAND, SOLID, SURFACE, WATER
from sim.plots.subject import is_hump, tank_of
from sim.plots.views.water import (
    Orbits,
    add_particles,
    band,
    deepest,
    depth_to_show,
    exaggeration,
    fill_to,
    mark_levels,
    round_factor,
    stretches,
)

# With more waves across than these, a particle's orbit is too small to see; and the surface is a solid band.
FEW_WAVES = 16
MANY_WAVES = 100
# A shelf that is shallower than this share of the deepest water has no room for magnified waves, unless
# they are this share of its depth, and so can be seen as they are.
THIN_SHELF = 0.2
# It is then drawn lower by so many amplitudes, which leaves room for its own tick under the troughs'.
SINKING = 1.75
# A crest stands alone if no trough is this share as deep as it is high.
LONE_CREST = 0.5
DASHES = (0, (3, 1.5))


class SideView:
    """Surface, envelope, particles and one crest, in the axes' units. Heights are magnified to be seen."""

    def __init__(self, stage: Stage, axes: Axes, patch: FieldPatch, margin: float = 0.0) -> None:
        result = stage.result
        facts = stage.result.facts
        size = stage.units.x.size
        self._stage = stage
        self._axes = axes
        self.x = patch.x / size
        self.waves = float(np.ptp(patch.x)) / facts["wavelength"]
        amplitude = (
            float((np.abs(patch.eta.values) if patch.eta else patch.envelope.values).max()) or facts["height"] / 2
        )
        if is_hump(result):
            # Where its waves are far lower than the mound, that is gone in a moment.
            waves = float(np.quantile(np.abs((patch.eta or patch.envelope).values).max(axis=1), 0.9))
            amplitude = waves if 0 < 2.2 * waves < amplitude else amplitude
        shown = depth_to_show(result, 0.8 if result.kind == "tank" else 0.4)
        shallowest = result["bed/depth"].min() if result.has.shaped_bed else math.inf
        sinks = amplitude / THIN_SHELF < shallowest < THIN_SHELF * shown and not tank_of(result).waterline
        has_orbits = self.waves < FEW_WAVES and not (stage.options.follow or sinks or is_hump(result))
        self._orbits = Orbits.stored(stage) if stage.layers.particles and has_orbits else None
        # With nothing to see below it, a group's surface can have an axis of its own size.
        bare = result.kind == "group" and not self._orbits
        room = min((0.25 if self._orbits else 0.7) * shown, math.inf if sinks else 0.7 * shallowest)
        self.lift = size / stage.units.z.size if bare else round_factor(room / amplitude)
        self.crest_level = self.lift * amplitude / size
        self.sunk = SINKING * self.crest_level * sinks
        """How far the bed is drawn below its place."""
        # There is a line for labels over the crests, and for a bare group one under the troughs.
        line = min(0.2, 1.5 * LINE * axes.figure.dpi / axes.bbox.height)
        self.floor = -self.crest_level * (1 + 2 * line / (1 - 2 * line)) if bare else -shown / size - self.sunk
        self.floor = min(self.floor, -1.1 * self.crest_level)
        self.ceiling = self.crest_level + (self.crest_level - 1.07 * self.floor) * line / (1 - line)
        self.eta = patch.eta and patch.eta.scaled(self.lift / size)
        self.linear = patch.linear and patch.linear.scaled(self.lift / size)
        self.outline = patch.envelope.scaled(self.lift / size)

        beyond = margin * float(np.ptp(self.x))
        axes.set(xlim=(self.x[0] - beyond, self.x[-1] + beyond), ylim=(1.07 * self.floor, self.ceiling))
        axes.set_xlabel(f"x ({stage.units.x.name})")
        axes.axhspan(1.07 * self.floor, -self.crest_level, color=WATER, linewidth=0)
        if bare:
            axes.locator_params("y", nbins=5, steps=[1, 2, 5, 10])
            axes.set_ylabel(f"η ({stage.units.z.name})")
        else:
            mark_levels(stage, axes, amplitude, self.lift, shown, self.sunk * size)
            if shown == deepest(result):
                axes.axhspan(1.07 * self.floor, -shown / size - self.sunk, color=SAND, linewidth=0)
            stage.note(axes, stretches(exaggeration(axes), self.lift) + "; orbits enlarged" * bool(self._orbits))
        self.orbit_lift = self._orbit_lift(amplitude)

        self._add_water()
        self.crest = History(patch.time, np.full(patch.time.size, np.nan))
        if self.eta and stage.layers.crest and not (stage.options.loop or is_hump(result)):
            towards_x = facts["phase_speed"] > 0
            if result.kind == "group" and "least_group_speed" in facts:
                # Where a group of ripples outruns its crests, they are born at its front.
                towards_x = facts["phase_speed"] > facts["group_speed"]
            self.crest = History(
                patch.time, follow_crests(self.x, self.eta.values, self.outline.values, towards_x=towards_x)
            )

    def _orbit_lift(self, amplitude: float) -> float:
        """As the surface, unless the orbits would then be wider than a quarter of a wave, or of the grid."""
        facts = self._stage.result.facts
        width = amplitude / math.tanh(2 * math.pi / facts["wavelength"] * deepest(self._stage.result))
        room = min(facts["wavelength"], float(np.ptp(self.x)) * self._stage.units.x.size)
        return min(self.lift, room / 8 / (width * exaggeration(self._axes)))

    def _add_water(self) -> None:
        stage = self._stage
        axes = self._axes
        x = self.x
        water = band(axes, WATER)
        wide = np.r_[axes.get_xlim()[0], x]
        (surface,) = axes.plot([], [], color=SURFACE, linewidth=min(3.0, 110 / self.waves))
        (outline,) = axes.plot([], [], color=ENVELOPE, linewidth=2.5)
        # An outline needs far fewer points than its waves.
        few = slice(None, None, 1 + x.size // 400)
        both_sides = np.r_[x[few], np.nan, x[few]]

        def update(time: float) -> None:
            reach = self.outline.at(time)
            eta = self.eta.wave_at(time) if self.eta else np.zeros_like(x)
            if self.waves < MANY_WAVES:
                fill_to(water, wide, np.concatenate([eta[:1], eta]), -1.02 * self.crest_level)
            else:
                fill_to(water, x[few], reach[few], -1.02 * self.crest_level)
            surface.set_data(x, eta)
            outline.set_data(both_sides, np.concatenate([reach[few], [np.nan], -reach[few]]))

        stage.add(water, axes.spines["left"], axes.spines["right"], update=update)
        if stage.result.has.shaped_bed:
            bed = draw_bed(axes, stage.result, 1.07 * self.floor, stage.units.x, self.sunk)
            # It need be drawn again only where it reaches up among the waves.
            stage.add(
                *[bed] * int(stage.result["bed/depth"].min() / stage.units.x.size + self.sunk < 1.02 * self.crest_level)
            )
        if zones := mark_breaking(axes, stage.result):
            stage.add(*zones, label="would break")
        if (linear := self.linear) and stage.layers.linear:
            (dashes,) = axes.plot([], [], color=ENVELOPE, linewidth=min(2.2, 90 / self.waves), linestyle=DASHES)
            stage.add(dashes, label="linear theory", update=lambda time: dashes.set_data(x, linear.wave_at(time)))
        if self.eta:
            stage.add(surface, label="surface")
        # Harmonics would ripple an envelope, and a hump or a solitary wave has no troughs to mirror its crest.
        lone = is_hump(stage.result) or (self.eta and -self.eta.values.min() < LONE_CREST * self.eta.values.max())
        if (stage.layers.envelope and not (stage.result.has.steep or lone)) or not self.eta:
            stage.add(outline, label="envelope")
        else:
            outline.remove()
        if self._orbits:
            add_particles(stage, axes, self._orbits, self.orbit_lift, afloat=self.eta, x=x)

    def crest_at(self, time: float) -> FloatArray:
        return self.crest.at(time, self._stage.result.facts["wavelength"] / self._stage.units.x.size / 2)

    def add_crest(self) -> None:
        if not (eta := self.eta) or not np.isfinite(self.crest.values).any():
            return
        (dot,) = self._axes.plot([], [], "o", color=CREST, markeredgecolor=PAPER, markersize=17)
        label = self._stage.label(self._axes, "crest, at c", CREST)

        def update(time: float) -> None:
            at = float(self.crest_at(time))
            level = float(np.interp(at, self.x, eta.wave_at(time)))
            dot.set_data([at], [level])
            label.place(at, max(level, float(np.interp(at, self.x, self.outline.at(time)))), up=LINE)

        self._stage.add(dot, label="one crest, at c", update=update)

    def add_front(self) -> bool:
        """Whether there is one to show."""
        stage = self._stage
        front = History.read(stage.result, "front/position", stage.span, longest_step(stage.result, stage.span))
        if not (stage.layers.front and np.isfinite(front.values).any()) or stage.options.follow or stage.options.loop:
            return False
        (line,) = self._axes.plot([], [], color=ENERGY, linewidth=4, solid_capstyle="butt")
        label = stage.label(self._axes, "energy front, at cg", ENERGY)

        def update(time: float) -> None:
            at = float(front.at(time)) / stage.units.x.size
            line.set_data([at] * 2, [self.floor, self.ceiling])
            label.place(at, self.floor, side=-1, up=LINE / 2)

        stage.add(line, label="energy front, at cg", update=update)
        return True

    def add_harmonic_front(self) -> None:
        """Where theory puts the front of the free second harmonic."""
        stage = self._stage
        wavemaker = tank_of(self._stage.result).wavemaker
        speed = stage.result.facts.get("harmonic_group_speed")
        if speed and wavemaker.correction == "none" and stage.layers.front and not stage.options.loop:
            (line,) = self._axes.plot([], [], color=ENERGY, linewidth=2.5, linestyle="--")
            label = stage.label(self._axes, "free harmonic's front", ENERGY)

            def update(time: float) -> None:
                at = speed * (time - (wavemaker.ramp or 0.0) / 2) / stage.units.x.size
                at = at if self.x[0] <= at <= self.x[-1] else np.nan
                line.set_data([at] * 2, [self.floor, self.ceiling])
                label.place(at, self.floor, side=-1, up=1.55 * LINE)

            stage.add(line, label="free harmonic's front", update=update)

    def add_gauges(self) -> None:
        stage = self._stage
        if stage.layers.gauges and stage.result.has.gauges and not stage.options.follow:
            x = stage.result["gauges/x"] / stage.units.x.size
            levels = np.tile([self.ceiling, -1.15 * self.crest_level, np.nan], x.size)
            stage.add(
                *self._axes.plot(np.repeat(x, 3), levels, color=SOLID, linewidth=1.5, linestyle=":"), label="gauges"
            )
            name_places(self._axes, x, stage.result["gauges/name"])
