// The points of a bed that can be dragged. Each has two of the bench's sliders: its x, and its depth as a fraction of
// the depth at the paddle.

// As fractions of each slider's highest value. Rounding keeps the address and the saved scenario short.
const BED_ROUNDING = 1 / 600;
const BED_RATIO_ROUNDING = 0.01;
const MIN_BED_GAP = 0.01;

class DraggedBed {
  /** `values` is the list of all the sliders' values, which a drag changes before it calls `changed`. */
  constructor(sliders, values, changed) {
    Object.assign(this, { sliders, values, changed });
    const indexOf = name => sliders.findIndex(slider => slider.name === name);
    // An offline page has one shape of the bed only.
    this.points = sliders.filter(({ name, typed }) => typed && name.startsWith("bed-x")).map(({ name }, number) => {
      const point = { x: indexOf(name), ratio: indexOf(name.replace("-x", "-ratio")) };
      point.node = handle("bed-point", `Point ${number + 1} of the bed`, (along, down) => this.move(number, along, down));
      // The pointer's own position is kept during a drag, so that the point stays under it despite rounding and limits.
      point.node.addEventListener("pointerdown", () => (this.held = [values[point.x], values[point.ratio]]));
      point.node.addEventListener("lostpointercapture", () => (this.held = null));
      return point;
    });
  }

  move(number, along, down) {
    const { sliders, values, points } = this;
    const point = points[number];
    const [first, last] = sliders[point.x].typed;
    const wanted = this.held ?? [values[point.x], values[point.ratio]];
    wanted[0] += along * last;
    wanted[1] += down / this.depthOnStage;
    const low = Math.max(first, (values[points[number - 1]?.x] ?? -Infinity) + MIN_BED_GAP * last);
    const high = Math.min(last, (values[points[number + 1]?.x] ?? Infinity) - MIN_BED_GAP * last);
    const rounded = (value, step) => Number((step * Math.round(value / step)).toPrecision(6));
    values[point.x] = clamp(rounded(clamp(wanted[0], low, high), BED_ROUNDING * last), first, last);
    values[point.ratio] = clamp(rounded(wanted[1], BED_RATIO_ROUNDING), ...sliders[point.ratio].typed);
    this.changed();
  }

  /** Places the points, and joins them with a line that leads the bed while the new waves are computed. */
  show(pen, frame, sample, units) {
    if (!this.points.length) return;
    const depth = depthAt(sample, 0);
    const unit = unitFor(units.length, depth);
    const corners = this.points.map(point => {
      const [x, ratio] = [this.values[point.x], this.values[point.ratio]];
      const y = frame.bedLevel + frame.depthScale * depth * ratio;
      placeHandle(point.node, frame, fractionOf(x, sample.x), `${unit.text(x)}, ${unit.text(depth * ratio)} deep`);
      point.node.style.top = `${y * frame.zoom}px`;
      // Near the floor, the depth is written above the point, because the caption is below it.
      const shift = y + 20 > frame.floor - BED_MARGIN.tank ? -18 : 20;
      if (ratio < 1) pen.text(unit.text(depth * ratio), frame.xOf(x), y + shift, themed("ink"), "center", 600);
      return [frame.xOf(x), y];
    });
    this.depthOnStage = (frame.depthScale * depth) / pen.height;
    const ends = [[frame.left, frame.bedLevel + frame.depthScale * depth], [frame.right, corners.at(-1)[1]]];
    pen.line([ends[0], ...corners, ends[1]], themed("ruler"), 1.5, [4, 3]);
  }
}
