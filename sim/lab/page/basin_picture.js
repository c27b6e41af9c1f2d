// Draws a basin from above, and its two charts. The server gives the envelope A in η = Re A exp(−iωt) on a grid.

// The picture of the water has at most this many pixels, which keeps a frame under about 10 ms with no GPU.
const MAX_PIXELS = 420_000;
const CUBIC = 4;
const FRAME_STENCIL = 6;
// The surface's colours are tabulated for elevations and slopes up to these multiples of a typical wave's.
const ELEVATION_RANGE = 4;
const SLOPE_RANGE = 3;
const LEVELS = 512;
const SHADES = 64;
const TYPICAL_QUANTILE = 0.65;
// The map's scale ends at one of these multiples of the incident height. It covers nearly all of the water, unless that
// is above `MAX_MAP_RANGE` typical heights, because the fringes behind a wall would then be too dark to see.
const MAP_TOPS = [0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 5, 10, 20, 50, 100, 1000];
const MAP_QUANTILE = 0.997;
const MAX_MAP_RANGE = 2.4;
const WATER_COLOURS = [[4, 32, 72], [10, 72, 130], [26, 126, 186], [104, 196, 232], [226, 248, 255]];
const HEIGHT_COLOURS = [[8, 10, 38], [66, 18, 104], [147, 38, 103], [221, 81, 58], [252, 165, 10], [252, 250, 170]];
const SHALLOW_COLOUR = [120, 232, 190];
const LAND_COLOUR = [232, 214, 168];
// These are drawn on the water, which is the same in both themes.
const CONCRETE = "#f3ead7";
const OUTLINE = "#14283c";
const HIGHLIGHT = "#ffc933";
const CHALK = "#ffffffd9";
const TAG = "#0a121bc0";

function colourAt(colours, fraction) {
  const at = clamp(fraction, 0, 1) * (colours.length - 1);
  const below = Math.min(Math.floor(at), colours.length - 2);
  return colours[below].map((part, index) => between(at - below, [part, colours[below + 1][index]]));
}

/** A table of pixels, from a function that gives the red, green and blue of each. */
function pixelTable(count, colourOf) {
  const bytes = new Uint8ClampedArray(4 * count);
  for (let index = 0; index < count; index++) bytes.set([...colourOf(index), 255], 4 * index);
  return new Uint32Array(bytes.buffer);
}

// Crests are pale and troughs dark, and a face that is turned to the north-west catches the light.
const SURFACE_PIXELS = pixelTable(LEVELS * SHADES, index => {
  const elevation = between(Math.floor(index / SHADES) / (LEVELS - 1), [-ELEVATION_RANGE, ELEVATION_RANGE]);
  const light = Math.tanh(between((index % SHADES) / (SHADES - 1), [-SLOPE_RANGE, SLOPE_RANGE]) / 1.5);
  const colour = colourAt(WATER_COLOURS, 0.5 + (0.5 * elevation) / Math.hypot(1.25, elevation));
  return colour.map(part => (light > 0 ? part + 0.22 * light ** 2 * (255 - part) : part * (1 + 0.16 * light)));
});
const HEIGHT_PIXELS = pixelTable(LEVELS, index => colourAt(HEIGHT_COLOURS, index / (LEVELS - 1)));

/** The real and the imaginary part of an envelope at a fraction of its duration. Steady waves have one frame. */
const envelopeAt = ({ real, imaginary }, fraction) => [real, imaginary].map(part => (part.rows > 1 ? part.row(fraction, FRAME_STENCIL) : part.values));

/** The amplitudes below which these fractions of a steady field lie. */
function amplitudeQuantiles({ real, imaginary }, ...fractions) {
  const sorted = real.values.map((part, index) => Math.hypot(part, imaginary.values[index])).sort();
  return fractions.map(fraction => sorted[Math.floor(fraction * (sorted.length - 1))]);
}

/** An image that is interpolated from a grid, whose first row is the southern one. */
class Raster {
  constructor(rows, columns, width, height) {
    const stencils = (count, points, fractionOfPixel) => {
      const all = Array.from({ length: count }, (_, pixel) => stencil(fractionOfPixel((pixel + 0.5) / count), points, CUBIC));
      return { first: Int32Array.from(all, each => each.first), weights: Float32Array.from(all.flatMap(each => [...each.weights])) };
    };
    Object.assign(this, { rows, columns, width, height, across: stencils(width, columns, x => x), down: stencils(height, rows, y => 1 - y) });
    this.widened = new Float32Array(rows * width);
    this.buffers = [0, 1].map(() => new Float32Array(width * height));
    this.image = new ImageData(width, height);
    this.pixels = new Uint32Array(this.image.data.buffer);
    [this.water, this.bed] = [0, 1].map(() => element("canvas", { width, height }));
  }

  /** The values at each pixel. */
  enlarged(values, buffer = 0) {
    const { rows, columns, width, height, across, down, widened } = this;
    const result = this.buffers[buffer];
    for (let row = 0, { first, weights } = across; row < rows; row++) {
      for (let x = 0; x < width; x++) {
        const at = row * columns + first[x];
        widened[row * width + x] = weights[4 * x] * values[at] + weights[4 * x + 1] * values[at + 1]
          + weights[4 * x + 2] * values[at + 2] + weights[4 * x + 3] * values[at + 3];
      }
    }
    for (let y = 0; y < height; y++) {
      const [a, b, c, d] = down.weights.subarray(4 * y);
      for (let x = 0, at = down.first[y] * width; x < width; x++, at++) {
        result[y * width + x] = a * widened[at] + b * widened[at + width] + c * widened[at + 2 * width] + d * widened[at + 3 * width];
      }
    }
    return result;
  }

  /** `typical` is a typical amplitude, and `turn` the wave's change of phase from one pixel to the next. */
  paintSurface([real, imaginary], phase, typical, turn) {
    const { width, pixels } = this;
    const [cosine, sine] = [Math.cos(phase) / typical, Math.sin(phase) / typical];
    const eta = this.enlarged(real.map((part, index) => part * cosine + imaginary[index] * sine));
    const perElevation = LEVELS / 2 / ELEVATION_RANGE;
    const perRise = SHADES / 2 / SLOPE_RANGE / turn;
    for (let y = 0, at = 0; y < this.height; y++) {
      for (let x = 0; x < width; x++, at++) {
        const rise = (x ? eta[at] - eta[at - 1] : 0) + (y ? eta[at] - eta[at - width] : 0);
        const level = (LEVELS / 2 + perElevation * eta[at]) | 0;
        const shade = (SHADES / 2 + perRise * rise) | 0;
        pixels[at] = SURFACE_PIXELS[(level < 0 ? 0 : level < LEVELS ? level : LEVELS - 1) * SHADES + (shade < 0 ? 0 : shade < SHADES ? shade : SHADES - 1)];
      }
    }
    this.water.getContext("2d").putImageData(this.image, 0, 0);
  }

  paintHeights(envelope, topAmplitude) {
    const [real, imaginary] = envelope.map((part, buffer) => this.enlarged(part, buffer));
    for (let at = 0; at < real.length; at++) {
      this.pixels[at] = HEIGHT_PIXELS[Math.min((LEVELS * Math.sqrt(real[at] ** 2 + imaginary[at] ** 2)) / topAmplitude, LEVELS - 1) | 0];
    }
    this.water.getContext("2d").putImageData(this.image, 0, 0);
  }

  /** Land, depth contours at this interval, and a tint that grows as the water gets shallower. */
  paintBed(bed, interval, breakerDepth, tint) {
    const { width, image: { data } } = this;
    const depth = this.enlarged(bed.values);
    // The offset keeps a level bed at a round depth from lying on a contour.
    const band = at => Math.floor(depth[at] / interval + 0.01);
    for (let at = 0; at < depth.length; at++) {
      const isContour = (at % width && band(at) !== band(at - 1)) || (at >= width && band(at) !== band(at - width));
      const shallowness = 1 - depth[at] / bed.peak;
      let [colour, opacity] = [SHALLOW_COLOUR, tint * shallowness ** 2];
      if (depth[at] <= 0) [colour, opacity] = [LAND_COLOUR, 1];
      else if (depth[at] < breakerDepth) [colour, opacity] = [WATER_COLOURS.at(-1), 0.75 - (0.35 * depth[at]) / breakerDepth];
      else if (isContour) [colour, opacity] = [WATER_COLOURS.at(-1), 0.45];
      for (let part = 0; part < 3; part++) data[4 * at + part] = colour[part];
      data[4 * at + 3] = 255 * opacity;
    }
    this.bed.getContext("2d").putImageData(this.image, 0, 0);
  }
}

/** Where the basin lies on a pen's canvas, at its true shape. */
class Plan {
  constructor(pen, { x, y }) {
    const margin = pen.isNarrow ? 5 : 9;
    const scale = Math.min((pen.width - 2 * margin) / (x[1] - x[0]), (pen.height - 2 * margin) / (y[1] - y[0]));
    const [width, height] = [x, y].map(([first, last]) => scale * (last - first));
    Object.assign(this, { x, y, scale, width, height, zoom: pen.zoom, left: (pen.width - width) / 2, top: (pen.height - height) / 2 });
    Object.assign(this, { right: this.left + width, bottom: this.top + height });
  }

  pixel = ([x, y]) => [this.left + this.scale * (x - this.x[0]), this.bottom - this.scale * (y - this.y[0])];

  /** The point in m, for CSS pixels from the corner of the canvas. */
  point(x, y) {
    return [this.x[0] + (x / this.zoom - this.left) / this.scale, this.y[0] + (this.bottom - y / this.zoom) / this.scale];
  }
}

let raster = null;

/** Paints the raster again only if something that it shows has changed. */
function drawWater(pen, plan, { answer, replay, fraction, phase, showsHeights }) {
  const { field, bed } = answer;
  const shown = replay?.field ?? field;
  const density = Math.min(plan.zoom * devicePixelRatio, Math.sqrt(MAX_PIXELS / (plan.width * plan.height)));
  const size = [field.rows, field.columns, ...[plan.width, plan.height].map(side => Math.max(Math.round(side * density), 1))];
  if (raster?.key !== size.join()) raster = Object.assign(new Raster(...size), { key: size.join() });
  const moment = [showsHeights ? null : phase, replay ? fraction : null].join();
  if (raster.shown !== shown || raster.moment !== moment) {
    const envelope = envelopeAt(shown, fraction);
    const turn = (2 * Math.PI) / (answer.wavelength * plan.scale * density);
    if (showsHeights) raster.paintHeights(envelope, (answer.mapTop * answer.height) / 2);
    else raster.paintSurface(envelope, phase, answer.typical, turn);
    Object.assign(raster, { shown, moment });
  }
  if (bed && (raster.depths !== bed || raster.showsHeights !== showsHeights)) {
    raster.paintBed(bed, roundDown(bed.peak / 4), answer.breaker_depth, showsHeights ? 0 : 0.5);
    Object.assign(raster, { depths: bed, showsHeights });
  }
  for (const layer of bed ? [raster.water, raster.bed] : [raster.water]) pen.context.drawImage(layer, plan.left, plan.top, plan.width, plan.height);
}

/** White text on a dark label. `align` is the fraction of its width that lies left of x. */
function drawLabel(pen, plan, caption, x, y, align = 0.5, colour = TAG, ink = "#fff") {
  pen.context.font = `600 ${pen.size}px system-ui, sans-serif`;
  const width = pen.context.measureText(caption).width + 12;
  const left = clamp(x - align * width, plan.left + 2, plan.right - width - 2);
  const middle = clamp(y, plan.top + pen.size, plan.bottom - pen.size);
  pen.context.beginPath();
  pen.context.roundRect(left, middle - 0.78 * pen.size, width, 1.56 * pen.size, 5);
  Object.assign(pen.context, { fillStyle: colour }).fill();
  pen.text(caption, left + width / 2, middle + 0.5, ink, "center", 600);
}

function drawItem(pen, plan, item, isSelected, thickness) {
  const colour = isSelected ? HIGHLIGHT : CONCRETE;
  const ellipse = ([length, width], angle = 0) => Array.from({ length: 73 }, (_, n) => {
    const [x, y] = turned([1, 0], 5 * n);
    return plan.pixel(plus(centreOf(item), turned([length * x, width * y], angle)));
  });
  if (item.type === "wall") {
    for (const [ink, width] of [[OUTLINE, thickness + 2.5], [colour, thickness]]) linesOf(item).forEach(line => pen.line(line.map(plan.pixel), ink, width));
  } else if (item.type === "polygon" || item.type === "cylinder") {
    const outline = item.points ? [...item.points, item.points[0]].map(plan.pixel) : ellipse([item.radius, item.radius]);
    pen.fill(outline, CONCRETE);
    pen.line(outline, isSelected ? HIGHLIGHT : OUTLINE, isSelected ? 3 : 1.5);
  } else if (item.type === "shoal") {
    pen.line(ellipse(item.radius, item.angle), isSelected ? HIGHLIGHT : CHALK, isSelected ? 2 : 1.2);
  } else if (item.type === "ruler") {
    for (const [ink, width] of [[OUTLINE, 5], [HIGHLIGHT, 3]]) pen.line(item.points.map(plan.pixel), ink, width);
  }
}

function drawSides(pen, plan, sides, hasDippers) {
  const { left, top, right, bottom } = plan;
  const ends = { west: [[left, top], [left, bottom]], east: [[right, top], [right, bottom]], south: [[left, bottom], [right, bottom]], north: [[left, top], [right, top]] };
  for (const [side, kind] of Object.entries(sides)) {
    if (kind !== "open") pen.line(ends[side], kind === "paddle" && !hasDippers ? "#ff6b57" : themed("steel"), 6);
  }
}

/** The dashed line, with a ring at each measured calm point and a stroke where theory puts it. */
function drawSectionLine(pen, plan, section) {
  const line = { points: section.ends.map(plan.pixel) };
  const across = turned(minus(...line.points), 90).map(part => (12 * part) / lengthOf(line));
  pen.line(line.points, "#0a121b80", 3.5, [7, 6]);
  pen.line(line.points, CHALK, 1.6, [7, 6]);
  if (hidesAnswers()) return;
  for (const point of section.theory.map(fraction => pointAlong(line, fraction))) {
    for (const [ink, width] of [[OUTLINE, 5], [HIGHLIGHT, 2.5]]) pen.line([plus(point, across), minus(point, across)], ink, width);
  }
  for (const fraction of section.measured) pen.dot(...pointAlong(line, fraction), 3.5, "#fff", OUTLINE);
}

/** A scale bar, an arrow for the incident waves, and the colour bar of the map. */
function drawLegends(pen, plan, { setup, answer, values, showsHeights, hasDippers }) {
  const length = roundDown(plan.width / plan.scale / 6);
  const unit = unitFor(setup.units.length, length);
  const barLength = unit.size * roundDown(length / unit.size);
  const [x, y] = [plan.left + 10, plan.bottom - 10];
  for (const [ink, width] of [[OUTLINE, 6], ["#fff", 3]]) pen.line([[x, y], [x + barLength * plan.scale, y]], ink, width);
  drawLabel(pen, plan, valueText(barLength, unit), x, y - 1.3 * pen.size, 0);
  if (!hasDippers) {
    const centre = [plan.left + 2 * pen.size, plan.top + 2 * pen.size];
    const arrow = points => points.map(point => plus(centre, turned(point, values.direction + 90), pen.size / 13));
    pen.dot(...centre, 1.35 * pen.size, TAG);
    pen.line(arrow([[-10, 0], [10, 0], [NaN, NaN], [3, -6], [10, 0], [3, 6]]), "#fff", 2.4);
  }
  if (!showsHeights || !answer) return;
  const [right, top, width] = [plan.right - 10, plan.top + 10, 9 * pen.size];
  const gradient = pen.context.createLinearGradient(right - width, 0, right, 0);
  HEIGHT_COLOURS.forEach((colour, index) => gradient.addColorStop(index / (HEIGHT_COLOURS.length - 1), `rgb(${colour})`));
  pen.box(right - width - 5, top - 5, right + 5, top + 2.4 * pen.size, TAG);
  pen.box(right - width, top, right, top + 0.8 * pen.size, gradient);
  const captions = [["0", right - width, "left"], ["H/H₀", right - width / 2, "center"], [`${brief(answer.mapTop)}+`, right, "right"]];
  for (const [caption, at, align] of captions) pen.text(caption, at, top + 1.6 * pen.size, "#fff", align, 600);
}

/** The envelope at a gauge, or null if it has no reading. */
function gaugeEnvelope({ answer, replay }, gauge, fraction) {
  const reading = answer?.gauges.find(each => each.number === gauge.number);
  if (!reading?.amplitude) return null;
  if (!replay) return reading.amplitude;
  return envelopeAt(replay.gauges, fraction).map(part => part[replay.numbers.indexOf(gauge.number)]);
}

function drawLabels(pen, plan, view) {
  const { setup, answer, items, fraction } = view;
  for (const item of items) {
    if (item.type === "ruler") {
      const [x, y] = plan.pixel(pointAlong(item, 0.5));
      drawLabel(pen, plan, unitFor(setup.units.length, lengthOf(item)).text(lengthOf(item)), x, y - 1.6 * pen.size, 0.5, HIGHLIGHT, OUTLINE);
    } else if (item.type === "gauge") {
      const envelope = gaugeEnvelope(view, item, fraction);
      const remark = answer?.gauges.find(each => each.number === item.number)?.remark;
      const height = envelope && !hidesAnswers() && `H = ${unitFor(setup.units.length, answer.height).text(2 * Math.hypot(...envelope))}`;
      const caption = [setup.gauge_names[item.number].slice(0, 16), height || remark].filter(Boolean).join(" · ");
      const [x, y] = plan.pixel(centreOf(item));
      // A label lies on the side that faces away from the nearest other gauge.
      const [nearest] = items.filter(other => other.type === "gauge" && other !== item).sort((a, b) => distance(centreOf(a), centreOf(item)) - distance(centreOf(b), centreOf(item)));
      const side = nearest?.y > item.y ? 1 : -1;
      drawLabel(pen, plan, caption, x, y + side * (pen.size + 9), 0.5, themed(`gauge-${item.number}`), themed("card"));
    }
  }
}

function drawBasin(pen, plan, view) {
  const { setup, answer, items, selected } = view;
  const { context } = pen;
  context.save();
  context.beginPath();
  context.roundRect(plan.left, plan.top, plan.width, plan.height, 4);
  context.clip();
  if (answer) drawWater(pen, plan, view);
  else pen.box(plan.left, plan.top, plan.right, plan.bottom, `rgb(${colourAt(WATER_COLOURS, 0.5)})`);
  if (answer && view.showsMarkers) drawSectionLine(pen, plan, answer.section);
  // A wall covers the cell of the grid in which the picture blends its two faces.
  const thickness = clamp(plan.width / 150, 3, 8);
  for (const item of [...setup.fixed, ...items]) drawItem(pen, plan, item, item === selected, thickness);
  for (const dipper of setup.fixed_dippers) pen.dot(...plan.pixel(centreOf(dipper)), 4, "#ff6b57", "#fff");
  context.restore();
  drawSides(pen, plan, setup.sides, view.hasDippers);
  drawLegends(pen, plan, view);
  drawLabels(pen, plan, view);
}

/** Draws the axes of a chart, and returns functions from a fraction along it and from a value to pixels. */
function drawAxes(pen, along, alongUnit, up, upUnit) {
  const [left, right, top, bottom] = [66, pen.width - 8, 8, pen.height - 22];
  const yOf = value => between(fractionOf(value, up), [bottom, top]);
  pen.axisAlong(along, alongUnit, left, right, bottom);
  pen.axisUp(up, upUnit, left, yOf);
  pen.line([[left, top], [left, bottom], [right, bottom]], themed("quiet"));
  return { xOf: fraction => between(fraction, [left, right]), yOf, top, bottom };
}

function drawSectionChart(pen, { answer, setup: { units } }) {
  if (!answer) return;
  const { ends, height, measured, theory } = answer.section;
  const [length, highest] = [distance(...ends), 1.1 * Math.max(...height, answer.height / 100)];
  const { xOf, yOf, top, bottom } = drawAxes(pen, [0, length], unitFor(units.length, length), [0, highest], unitFor(units.length, highest));
  const curve = height.map((value, index) => [xOf(index / (height.length - 1)), yOf(value)]);
  pen.fill([[xOf(0), bottom], ...curve, [xOf(1), bottom]], `${themed("blue")}30`);
  pen.line(curve, themed("blue"), 1.8);
  if (hidesAnswers()) return;
  for (const fraction of theory) pen.line([[xOf(fraction), top], [xOf(fraction), bottom]], themed("amber"), 1.5);
  for (const fraction of measured) pen.dot(xOf(fraction), yOf(valueAt(height, fraction, STRAIGHT)), 3, themed("card"), themed("ink"));
}

/** The last three periods of steady waves, or a run from rest up to now. */
function drawGaugeChart(pen, view) {
  const { answer, replay, items, phase, fraction, setup: { units } } = view;
  if (!answer) return;
  const gauges = items.filter(item => item.type === "gauge" && gaugeEnvelope(view, item, 0));
  const span = replay ? [0, replay.duration] : [-3 * answer.period, 0];
  const periods = (span[1] - span[0]) / answer.period;
  const steadyPeaks = gauges.map(gauge => Math.hypot(...gaugeEnvelope({ answer }, gauge)));
  const extent = 1.3 * Math.max(answer.height / 20, ...steadyPeaks, ...(replay ? [replay.gauges.real.peak, replay.gauges.imaginary.peak] : []));
  const { xOf, yOf } = drawAxes(pen, span, unitFor(units.time, span[1] - span[0]), [-extent, extent], unitFor(units.length, extent));
  const count = Math.round(Math.max(12 * periods, 90));
  pen.line([[xOf(0), yOf(0)], [xOf(1), yOf(0)]], themed("line"));
  for (const gauge of gauges) {
    const points = Array.from({ length: Math.floor(replay ? fraction * count : count) + 1 }, (_, n) => {
      const [real, imaginary] = gaugeEnvelope(view, gauge, n / count);
      const angle = 2 * Math.PI * periods * (n / count) + (replay ? 0 : phase);
      return [xOf(n / count), yOf(real * Math.cos(angle) + imaginary * Math.sin(angle))];
    });
    pen.line(points, themed(`gauge-${gauge.number}`), replay ? 1 : 2);
  }
}
