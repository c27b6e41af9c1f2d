"""The whole grid seen from the side. The tank view and the group view share this panel."""

import math

import numpy as np
from matplotlib.axes import Axes

from sim.analysis.fields.crest import follow_crests
from sim.arrays import FloatArray
from sim.plots.film.stage import Stage
from sim.plots.history import History
from sim.plots.labels import LINE_HEIGHT, label_positions
from sim.plots.panels.bed import draw_bed, mark_breaking
from sim.plots.panels.valid_range import LIMIT_STYLE, limit_text, valid_distance
from sim.plots.patch import FieldPatch, max_time_step
from sim.plots.speeds import has_one_phase_speed
from sim.plots.subject import is_hump, tank_of, wavemaker_of
from sim.plots.views.water import (
    Orbits,
    add_particles,
    depth_to_show,
    empty_polygon,
    fill_to,
    mark_levels,
    max_depth,
    round_magnification,
    scale_note,
    vertical_exaggeration,
)
from sim.results.result import Result

MAX_WAVES_WITH_DETAIL = 16  # across the panel; with more, an orbit or a single crest is too small to see
MAX_RESOLVED_WAVES = 100  # across the panel; with more, the water is filled up to the envelope
# A shelf that is shallower than this fraction of the deepest water leaves no space for magnified waves, so the bed is
# drawn lower. That is not needed if the amplitude exceeds the same fraction of the shelf's depth.
SHALLOW_SHELF_RATIO = 0.2
MAX_AMPLITUDE_OVER_BED = 0.3  # drawn amplitude / depth; troughs that came nearer to the bed would look shallow
BED_OFFSET = 1.75  # drawn amplitudes; leaves space for the shelf's tick under the troughs' tick
SOLITARY_TROUGH_RATIO = 0.5  # deepest trough / highest crest; below this, the wave is drawn as a solitary wave
BOTTOM_EDGE = 1.07  # the panel's lower limit, as a multiple of the lowest level that is shown
TROUGH_CLEARANCE = 1.02  # drawn amplitudes; the water is redrawn for each frame down to this level
MAX_ENVELOPE_POINTS = 400  # an envelope is smooth, so it needs far fewer points than its waves
LINEAR_DASHES = (0, (3, 1.5))
LINEAR_KEY = "linear theory"
LIMIT_KEY = "valid distance"


class SideView:
    """The surface, its envelope, the particles and one crest.

    Positions and levels are in the display unit of x. Elevations are magnified so that they can be seen.
    """

    def __init__(
        self, stage: Stage, axes: Axes, patch: FieldPatch, margin: float = 0.0, crest_margin: float = 0.0
    ) -> None:
        """``margin`` is the space on each side of the grid, as a fraction of the grid's length.

        No crest is followed within ``crest_margin`` metres of the grid's ends.
        """
        result = stage.result
        unit = stage.units.x.size
        self._stage = stage
        self._axes = axes
        self.x = patch.x / unit
        self._wave_count = float(np.ptp(patch.x)) / result.facts["wavelength"]
        amplitude = _amplitude_to_show(result, patch)
        depth = depth_to_show(result, 0.8 if result.has.tank else 0.4)
        min_depth = result["bed/depth"].min() if result.has.shaped_bed else math.inf
        has_shallow_shelf = amplitude / SHALLOW_SHELF_RATIO < min_depth < SHALLOW_SHELF_RATIO * depth
        lowers_bed = has_shallow_shelf and not (result.has.tank and tank_of(result).waterline)
        has_orbits = self._wave_count < MAX_WAVES_WITH_DETAIL and not (
            stage.options.follow or lowers_bed or is_hump(result)
        )
        self._orbits = Orbits.stored(stage) if stage.layers.particles and has_orbits else None
        # In open water without particles there is nothing to see at depth, so the vertical axis shows only η.
        surface_only = result.has.open_water and not self._orbits

        max_drawn_amplitude = (0.25 if self._orbits else 0.7) * depth
        if not lowers_bed:
            max_drawn_amplitude = min(max_drawn_amplitude, 0.7 * min_depth, MAX_AMPLITUDE_OVER_BED * max_depth(result))
        if surface_only:
            self.magnification = unit / stage.units.z.size
        else:
            self.magnification = round_magnification(max_drawn_amplitude / amplitude)
        self.crest_level = self.magnification * amplitude / unit
        self.bed_offset = BED_OFFSET * self.crest_level if lowers_bed else 0.0
        """How far the bed is drawn below its true level."""

        # One line of labels fits above the crests, and another under the troughs if only the surface is shown.
        label_fraction = min(0.2, 1.5 * LINE_HEIGHT * axes.figure.dpi / axes.bbox.height)
        if surface_only:
            floor = -self.crest_level * (1 + 2 * label_fraction / (1 - 2 * label_fraction))
        else:
            floor = -depth / unit - self.bed_offset
        self.floor = min(floor, -1.1 * self.crest_level)
        bottom = BOTTOM_EDGE * self.floor
        self.ceiling = self.crest_level + (self.crest_level - bottom) * label_fraction / (1 - label_fraction)
        self.eta = patch.eta.scaled(self.magnification / unit) if patch.eta else None
        self.linear = patch.linear.scaled(self.magnification / unit) if patch.linear else None
        self.envelope = patch.envelope.scaled(self.magnification / unit)

        padding = margin * float(np.ptp(self.x))
        axes.set(xlim=(self.x[0] - padding, self.x[-1] + padding), ylim=(bottom, self.ceiling))
        axes.set_xlabel(f"x ({stage.units.x.name})")
        axes.axhspan(bottom, -self.crest_level, color=stage.colours.water, linewidth=0)
        if surface_only:
            axes.locator_params("y", nbins=5, steps=[1, 2, 5, 10])
            axes.set_ylabel(f"η ({stage.units.z.name})")
        else:
            self._add_depth_axis(amplitude, depth)
        self.orbit_magnification = self._orbit_magnification(amplitude)
        self._add_water()
        self.crest = History(patch.time, self._crest_positions(crest_margin / unit))

    def _add_depth_axis(self, amplitude: float, depth: float) -> None:
        """Adds the ticks, a flat bed if it is in view, and a note on the vertical scale. Lengths are in metres."""
        stage = self._stage
        axes = self._axes
        unit = stage.units.x.size
        mark_levels(stage, axes, amplitude, self.magnification, depth, self.bed_offset * unit)
        if depth == max_depth(stage.result):
            bed_level = -depth / unit - self.bed_offset
            axes.axhspan(BOTTOM_EDGE * self.floor, bed_level, color=stage.colours.sand, linewidth=0)
        note = scale_note(vertical_exaggeration(axes), self.magnification)
        stage.note(axes, f"{note}; orbits enlarged" if self._orbits else note)

    def _orbit_magnification(self, amplitude: float) -> float:
        """The surface's magnification, unless an orbit would then exceed a quarter of a wavelength or of the grid."""
        result = self._stage.result
        wavelength = result.facts["wavelength"]
        # At the surface, the horizontal semi-axis of an orbit is a / tanh(kh).
        semi_axis = amplitude / math.tanh(2 * math.pi / wavelength * max_depth(result))
        length = min(wavelength, float(np.ptp(self.x)) * self._stage.units.x.size)
        return min(self.magnification, length / 8 / (semi_axis * vertical_exaggeration(self._axes)))

    def _crest_positions(self, margin: float) -> FloatArray:
        """The position of the followed crest at each time, or NaN while no crest is followed."""
        stage = self._stage
        facts = stage.result.facts
        if not (self.eta and stage.layers.crest) or stage.options.loop or is_hump(stage.result):
            return np.full(self.envelope.time.size, np.nan)
        towards_x = facts["phase_speed"] > 0
        if stage.result.has.open_water and "least_group_speed" in facts:
            # Capillary waves have cg > c, so their crests appear at the front of the group and move back through it.
            towards_x = facts["phase_speed"] > facts["group_speed"]
        inner = slice(
            np.searchsorted(self.x, self.x[0] + margin), np.searchsorted(self.x, self.x[-1] - margin, "right")
        )
        eta = self.eta.values[:, inner]
        return follow_crests(self.x[inner], eta, self.envelope.values[:, inner], towards_x=towards_x)

    def _add_water(self) -> None:
        stage = self._stage
        result = stage.result
        colours = stage.colours
        axes = self._axes
        x = self.x
        water = empty_polygon(axes, colours.water)
        x_from_edge = np.r_[axes.get_xlim()[0], x]
        (surface,) = axes.plot([], [], color=colours.surface, linewidth=min(3.0, 110 / self._wave_count))
        (outline,) = axes.plot([], [], color=colours.envelope, linewidth=2.5)
        coarse = slice(None, None, 1 + x.size // MAX_ENVELOPE_POINTS)
        outline_x = np.r_[x[coarse], np.nan, x[coarse]]
        below_troughs = -TROUGH_CLEARANCE * self.crest_level

        def update(time: float) -> None:
            envelope = self.envelope.at(time)[coarse]
            eta = self.eta.wave_at(time) if self.eta else np.zeros_like(x)
            if self._wave_count < MAX_RESOLVED_WAVES:
                fill_to(water, x_from_edge, np.concatenate([eta[:1], eta]), below_troughs)
            else:
                fill_to(water, x[coarse], envelope, below_troughs)
            surface.set_data(x, eta)
            outline.set_data(outline_x, np.concatenate([envelope, [np.nan], -envelope]))

        stage.add(water, axes.spines["left"], axes.spines["right"], update=update)
        if result.has.shaped_bed:
            bed = draw_bed(axes, result, BOTTOM_EDGE * self.floor, stage.units.x, colours, self.bed_offset)
            # The bed must be redrawn for each frame only if it rises into the moving water.
            if result["bed/depth"].min() / stage.units.x.size + self.bed_offset < -below_troughs:
                stage.add(bed)
        if zones := mark_breaking(axes, result, colours):
            stage.add(*zones, label="would break")
        linear = self.linear
        if linear and stage.layers.linear:
            width = min(2.2, 90 / self._wave_count)
            (dashes,) = axes.plot([], [], color=colours.envelope, linewidth=width, linestyle=LINEAR_DASHES)
            stage.add(dashes, label=LINEAR_KEY, update=lambda time: dashes.set_data(x, linear.wave_at(time)))
        if self.eta:
            stage.add(surface, label="surface")
        if self._shows_envelope():
            stage.add(outline, label="envelope")
        else:
            outline.remove()
        if self._orbits:
            add_particles(stage, axes, self._orbits, self.orbit_magnification, surface=self.eta, x=x)

    def _shows_envelope(self) -> bool:
        if not self.eta:
            return True
        result = self._stage.result
        # Harmonics would ripple the envelope, and a hump or a solitary wave has no trough to mirror its crest.
        is_solitary = -self.eta.values.min() < SOLITARY_TROUGH_RATIO * self.eta.values.max()
        return self._stage.layers.envelope and not (result.has.steep or is_hump(result) or is_solitary)

    def crest_at(self, time: float) -> FloatArray:
        """The position of the followed crest. It is NaN while the marker changes from one crest to another."""
        half_wavelength = self._stage.result.facts["wavelength"] / self._stage.units.x.size / 2
        return self.crest.at(time, max_jump=half_wavelength)

    def add_crest(self) -> None:
        eta = self.eta
        if not eta or not np.isfinite(self.crest.values).any():
            return
        colours = self._stage.colours
        (dot,) = self._axes.plot([], [], "o", color=colours.crest, markeredgecolor=colours.paper, markersize=17)
        result = self._stage.result
        moves_at_c = has_one_phase_speed(result) and result.settings.wave_order < 3
        text = "crest, at c" if moves_at_c else "crest"
        label = self._stage.label(self._axes, text, colours.crest)

        def update(time: float) -> None:
            position = float(self.crest_at(time))
            level = float(np.interp(position, self.x, eta.wave_at(time)))
            envelope = float(np.interp(position, self.x, self.envelope.at(time)))
            dot.set_data([position], [level])
            label.place(position, max(level, envelope), up=LINE_HEIGHT)

        self._stage.add(dot, label=f"one {text}", update=update)

    def add_front(self) -> bool:
        """Marks the measured energy front, and returns whether there is one to show."""
        stage = self._stage
        front = History.read(stage.result, "front/position", stage.span, max_time_step(stage.result, stage.span))
        if not (stage.layers.front and np.isfinite(front.values).any()) or stage.options.follow or stage.options.loop:
            return False
        (line,) = self._axes.plot([], [], color=stage.colours.energy, linewidth=4, solid_capstyle="butt")
        label = stage.label(self._axes, "energy front, at cg", stage.colours.energy)

        def update(time: float) -> None:
            position = float(front.at(time)) / stage.units.x.size
            line.set_data([position, position], [self.floor, self.ceiling])
            label.place(position, self.floor, side=-1, up=LINE_HEIGHT / 2)

        stage.add(line, label="energy front, at cg", update=update)
        return True

    def add_harmonic_front(self) -> None:
        """Marks the theoretical front of the free second harmonic, which an uncorrected paddle generates."""
        stage = self._stage
        wavemaker = wavemaker_of(stage.result)
        speed = stage.result.facts.get("harmonic_group_speed")
        if not (speed and wavemaker.correction == "none" and stage.layers.front) or stage.options.loop:
            return
        (line,) = self._axes.plot([], [], color=stage.colours.energy, linewidth=2.5, linestyle="--")
        label = stage.label(self._axes, "free harmonic's front", stage.colours.energy)
        departure = (wavemaker.ramp or 0.0) / 2

        def update(time: float) -> None:
            position = speed * (time - departure) / stage.units.x.size
            if not self.x[0] <= position <= self.x[-1]:
                position = np.nan
            line.set_data([position, position], [self.floor, self.ceiling])
            label.place(position, self.floor, side=-1, up=1.55 * LINE_HEIGHT)

        stage.add(line, label="free harmonic's front", update=update)

    def add_valid_distance(self, frame_speed: float = 0.0) -> None:
        """Marks the x up to which individual waves match real water, in a frame that moves at ``frame_speed`` m/s."""
        stage = self._stage
        result = stage.result
        unit = stage.units.x.size
        limit = valid_distance(result)
        if min(limit - frame_speed * time for time in stage.span) / unit >= self.x[-1]:
            return
        (line,) = self._axes.plot([], [], color=stage.colours.ink, **LIMIT_STYLE)
        label = stage.label(self._axes, limit_text(result))
        # A tank has space above the front's label. In open water, that line would hide the troughs.
        label_rise = LINE_HEIGHT * (1.55 if result.has.tank else 0.5)

        def update(time: float) -> None:
            position = (limit - frame_speed * time) / unit
            line.set_data([position, position], [self.floor, self.ceiling])
            # If the whole view lies beyond the limit, the label stays at its edge.
            label.place(max(position, self.x[0]), self.floor, side=-1, up=label_rise)

        # The label gives way to other labels, so the legend also names the line.
        stage.add(line, label=LIMIT_KEY, update=update)

    def keep_essential_keys(self) -> None:
        """Moves the lines that only the legend explains to its end, because a full legend drops its first entries."""
        keys = self._stage.keys
        for name in (LINEAR_KEY, LIMIT_KEY):
            if name in keys:
                keys[name] = keys.pop(name)

    def add_gauges(self) -> None:
        stage = self._stage
        if not (stage.layers.gauges and stage.result.has.gauges) or stage.options.follow:
            return
        x = stage.result["gauges/x"] / stage.units.x.size
        # All gauges form one line, with NaN between them.
        levels = np.tile([self.ceiling, -1.15 * self.crest_level, np.nan], x.size)
        (wires,) = self._axes.plot(np.repeat(x, 3), levels, color=stage.colours.solid, linewidth=1.5, linestyle=":")
        stage.add(wires, label="gauges")
        label_positions(self._axes, x, stage.result["gauges/name"])


def _amplitude_to_show(result: Result, patch: FieldPatch) -> float:
    """The elevation in metres that sets the vertical scale."""
    elevations = np.abs((patch.eta or patch.envelope).values)
    amplitude = float(elevations.max()) or result.facts["height"] / 2
    if is_hump(result):
        # A hump that is far higher than its waves collapses in a moment, so the waves set the scale.
        wave_amplitude = float(np.quantile(elevations.max(axis=1), 0.9))
        if 0 < 2.2 * wave_amplitude < amplitude:
            return wave_amplitude
    return amplitude
