// The water from the side: a tank, or open water, with its markers and particles.

// The first waves fill about this fraction of the available height, so that the height slider can make them grow.
const FIRST_FILL = 0.45;
// The limit of the magnified ka. Near it, particles seem to leave the surface.
const STEEPEST_DRAWN = 0.8;
// Under the orbits, the bed rises by at most this fraction of the space below the surface.
const MAX_BED_RISE = 0.2;
// A submerged bed is drawn at least this fraction of the waves' space below the surface, so that troughs clear a bar.
const BED_OFFSET = 0.7;
// The strip under the bed, in pixels. In a tank it keeps the caption clear of the bed's points.
const BED_MARGIN = { tank: 32, other: 12 };

/** It rises from 0 in proportion to the value, and tends to the limit. So a higher wave is always drawn higher. */
const softLimit = (value, limit) => value / Math.hypot(1, value / limit);

/** Draws the sky, and returns the layout of the canvas. */
function frameOf(pen, sample) {
  const left = pen.isNarrow ? 52 : 68;
  const right = pen.width - (pen.isNarrow ? 10 : 24);
  const floor = pen.height - 26;
  pen.box(0, 0, pen.width, floor, pen.gradient(0, 0.6 * floor, themed("sky"), themed("horizon")));
  const xOf = x => between(fractionOf(x, sample.x), [left, right]);
  const perMetre = (right - left) / (sample.x[1] - sample.x[0]);
  return { left, right, floor, xOf, perMetre, zoom: pen.zoom };
}

/** A marker's present x. A jump of half a wavelength in one step means that it has moved to another crest or group. */
function markerPosition(marker, sample, fraction) {
  return marker.x.position(fraction, marker.kind === "front" ? Infinity : sample.wavelength / 2);
}

const deepestOf = sample => Math.max(0, ...sample.bed.map(([, depth]) => depth));

function depthAt(sample, x) {
  const after = sample.bed.findIndex(([position]) => position >= x);
  if (after < 1) return sample.bed.at(after)?.[1] ?? Infinity;
  const [[x0, h0], [x1, h1]] = sample.bed.slice(after - 1);
  return between(fractionOf(x, [x0, x1]), [h0, h1]);
}

/** The smallest ratio of the water depth to the depth of a trough. Small troughs are ignored. */
function clearanceOf(sample) {
  const { values, columns, peak } = sample.eta;
  const depths = Array.from({ length: columns }, (_, column) => depthAt(sample, between(column / (columns - 1), sample.x)));
  return values.reduce((least, eta, i) => (eta < -0.3 * peak ? Math.min(least, depths[i % columns] / -eta) : least), Infinity);
}

/** The depth of the deepest particle or of the bed, where the bed counts only down to half a wavelength. */
function depthToShow(sample) {
  const particleDepths = sample.particles.rest.map(([, z]) => -z);
  return Math.max(...particleDepths, Math.min(deepestOf(sample), sample.wavelength / 2)) || sample.wavelength / 2;
}

/**
 * The still-water level, the level from which the bed's depth is drawn, and the height available for waves, in pixels,
 * and the two vertical scales in pixels per metre.
 */
function scalesOf(frame, sample, first) {
  const { particles } = sample;
  const { floor, perMetre } = frame;
  const deepest = deepestOf(sample);
  const isBeat = sample.components.length > 0;
  const level = floor * (particles ? 0.3 : isBeat ? 0.66 : 0.46);
  const waveSpace = floor * (particles ? 0.14 : isBeat ? 0.2 : 0.24);
  const below = floor - level - (sample.tank && !particles ? BED_MARGIN.tank : BED_MARGIN.other);
  const peak = sample.eta.peak || 1e-12;
  const fill = (FIRST_FILL * peak) / (first.eta.peak || peak);
  if (!particles) {
    // The bed rises and falls with its slider, but stays clear of the troughs.
    const fraction = deepest / (deepest + 0.2 * (deepestOf(first) || first.wavelength / 2));
    const offset = sample.bed.every(([, depth]) => depth > 0) ? BED_OFFSET * waveSpace : 0;
    const depthScale = deepest && (between(fraction, [waveSpace + 4, below]) - offset) / deepest;
    sample.clearance ??= deepest && clearanceOf(sample);
    const space = Math.min(waveSpace, deepest ? 0.9 * (offset + depthScale * sample.clearance * peak) : Infinity);
    return { level, bedLevel: level + offset, waveSpace, depthScale, waveScale: softLimit(fill * waveSpace, space) / peak };
  }
  const shown = depthToShow(sample);
  const rise = MAX_BED_RISE * Math.max(1 - shown / depthToShow(first), 0);
  const depthScale = ((1 - rise) * below - (deepest && deepest <= shown * 1.001 ? 0 : 14)) / shown;
  const steepest = (STEEPEST_DRAWN * perMetre * sample.wavelength) / (2 * Math.PI);
  const steepnessLimit = steepest / Math.max(particles.dx.peak, peak);
  const bedLimit = (0.3 * depthScale * (deepest || Infinity)) / peak;
  const waveScale = softLimit(fill, 1) * Math.min(waveSpace / peak, steepnessLimit, bedLimit);
  // A drifting path is not magnified, because it would then leave its wave.
  return { level, bedLevel: level, waveSpace, depthScale, waveScale: particles.drifts ? perMetre : waveScale };
}

function drawScene(pen, { sample, first, fraction, units, showsMarkers, gauges }) {
  const frame = frameOf(pen, sample);
  const { left, right, floor, xOf, perMetre } = frame;
  const scales = scalesOf(frame, sample, first);
  const { level, waveSpace, waveScale, depthScale } = scales;
  const yOf = eta => level - waveScale * eta;
  const row = sample.eta.row(fraction);
  const surface = pen.curve(row, left, right, yOf);
  const etaAt = x => valueAt(row, fractionOf(x, sample.x), SMOOTH);

  pen.fill([...surface, [right, floor], [left, floor]], pen.gradient(level - waveSpace, floor, themed("shallows"), themed("water"), themed("depths")));
  pen.line([[left, level], [right, level]], `${themed("ink")}40`, 1, [2, 4]);
  if (showsMarkers && sample.envelope) {
    const envelope = sample.envelope.row(fraction);
    pen.line(pen.curve(envelope, left, right, yOf), `${themed("ink")}90`, 1.2, [5, 4]);
    pen.line(pen.curve(envelope, left, right, size => yOf(-size)), "#ffffffa0", 1.2, [5, 4]);
  }
  pen.line(surface, themed("surface"), 2);
  drawComponents(pen, frame, scales, sample, fraction);
  drawBed(pen, frame, scales, sample);
  if (sample.tank) drawTank(pen, frame, scales, sample, fraction);
  if (sample.particles) pen.within([left, 0, right, floor], () => drawParticles(pen, frame, scales, sample, fraction));

  const extent = waveSpace / waveScale;
  const edge = left - (sample.tank ? 6 : 0);
  pen.axisUp([sample.particles ? 0 : -extent, extent], unitFor(units.length, extent), edge, yOf);
  if (sample.particles) drawDepths(pen, edge, Math.min((floor - 12 - level) / depthScale, deepestOf(sample) || Infinity), scales, units);
  pen.axisAlong(sample.x, unitFor(units.length, sample.x[1] - sample.x[0]), left, right, floor);
  const magnification = Number((waveScale / perMetre).toPrecision(2));
  const scale = magnification === 1 ? "" : ` · ${sample.particles ? "motion" : "heights"} drawn ×${magnification.toLocaleString("en")}`;
  pen.tag(waterText(sample, units) + scale, left + 12, floor - (sample.particles && depthScale * deepestOf(sample) > floor - level - 28 ? 32 : 12), `${themed("ink")}b0`, "left");

  for (const marker of showsMarkers ? sample.markers : []) {
    const x = markerPosition(marker, sample, fraction);
    const colour = markerColour(marker.kind);
    if (Number.isNaN(x)) continue;
    if (marker.kind === "crest") {
      pen.dot(xOf(x), yOf(etaAt(x)), 6, colour, "#fff");
      pen.tag("crest", xOf(x), yOf(etaAt(x)) - 19, colour);
    } else {
      pen.line([[xOf(x), level - waveSpace], [xOf(x), level + waveSpace]], colour, 2.5);
      pen.tag(marker.kind, xOf(x), level + waveSpace + 6, colour);
    }
  }
  const unit = unitFor(units.length, sample.eta.peak);
  const readings = gauges.map(({ x, colour }) => {
    pen.line([[xOf(x), 20], [xOf(x), level + waveSpace]], colour, 1.5);
    pen.dot(xOf(x), yOf(etaAt(x)), 5, "#fff", colour);
    return unit.text(etaAt(x));
  });
  return { ...frame, ...scales, readings };
}

/** Draws the components over one another above their sum, at the same scale, so that one sees where they are in phase. */
function drawComponents(pen, { left, right }, { level, waveSpace, waveScale }, { components }, fraction) {
  const middle = level - 1.7 * waveSpace;
  components.forEach((component, index) => {
    pen.line(pen.curve(component.row(fraction), left, right, eta => middle - waveScale * eta), bandColour(index), 1.8);
    pen.text(`wave ${index + 1}`, left - 6, middle + (index - 0.5) * 1.2 * pen.size, bandColour(index), "right", 600);
  });
}

/** Draws the depth axis, whose scale differs from the scale of the motion. */
function drawDepths(pen, edge, deepest, { level, depthScale }, units) {
  const unit = unitFor(units.length, deepest);
  for (const [depth, caption] of ticks([0, deepest], unit, (depthScale * deepest) / 36).slice(1)) {
    pen.line([[edge - 4, level + depthScale * depth], [edge, level + depthScale * depth]], themed("quiet"));
    pen.text(`↓${caption} ${unit.name}`, edge - 6, level + depthScale * depth, themed("quiet"), "right");
  }
}

function waterText(sample, units) {
  const depth = depthAt(sample, sample.x[0]);
  const unit = unitFor(units.length, depth);
  const caption = sample.bed.length ? `${brief(Number((depth / unit.size).toPrecision(4)))} ${unit.name} deep` : "deep water";
  if (!sample.current) return caption;
  return caption + (sample.current > 0 ? " · current →" : " · ← current");
}

function drawBed(pen, { left, right, floor, xOf }, { level, bedLevel, depthScale }, sample) {
  const bed = sample.bed.map(([x, depth]) => [xOf(x), Math.min(bedLevel + depthScale * depth, floor)]);
  if (!bed.some(([, y]) => y < floor)) return;
  pen.fill([...bed, [right, floor], [left, floor]], pen.gradient(level, floor, themed("sand"), themed("deep-sand")));
  pen.line(bed, "#a68a52", 2);
}

function drawTank(pen, { left, right, floor }, { level, bedLevel, waveSpace, waveScale, depthScale }, sample, fraction) {
  const { paddle, hinge_depth: hinge, reflection } = sample.tank;
  const top = level - waveSpace - 8;
  if (sample.x[0] === 0) {
    const depth = depthAt(sample, 0);
    const bed = bedLevel + depthScale * depth;
    const bottom = Math.min(hinge && hinge < depth ? between(hinge / depth, [level, bed]) : bed, floor);
    const stroke = Math.min(waveScale, 6 / (paddle.peak || 1)) * paddle.row(fraction)[0];
    const foot = hinge ? Math.max(1 - depth / hinge, 0) : 1;
    pen.line([[left + 2 + stroke * (hinge ? 1.3 : 1), top], [left + 2 + stroke * foot, bottom]], themed("steel"), 9);
  }
  if (reflection === null || sample.x[1] < sample.tank.length * 0.999) return;
  // The far end is drawn as an absorber, covered by a wall whose opacity is the reflection coefficient.
  const bottom = Math.min(bedLevel + depthScale * depthAt(sample, sample.x[1]), floor);
  for (let y = top; y < bottom - 4; y += 7) pen.line([[right, y], [right + 9, y + 5]], "#8796a3", 1.5);
  pen.context.globalAlpha = reflection;
  pen.box(right, top, right + 9, bottom, themed("steel"));
  pen.context.globalAlpha = 1;
}

function drawParticles(pen, { xOf }, { level, waveScale, depthScale }, sample, fraction) {
  const { rest, traced, dx, dz, drifts } = sample.particles;
  const positionsAt = moment => {
    const [along, up] = [dx.row(moment), dz.row(moment)];
    return rest.map(([x, z], i) => [xOf(x) + waveScale * along[i], level - depthScale * z - waveScale * up[i]]);
  };
  // A trail shows one period, or several if it drifts. At the start of the run, a closed orbit is drawn in advance.
  const periods = drifts ? 6 : 1;
  const span = Math.min((periods * sample.period) / (sample.time[1] - sample.time[0]), 1);
  const from = Math.max(fraction - span, 0);
  const to = drifts ? fraction : from + span;
  const count = 28 * periods;
  const trails = Array.from({ length: count + 1 }, (_, i) => positionsAt(between(i / count, [from, to])));
  const now = positionsAt(fraction);
  const size = pen.isNarrow ? 0.7 : 1;
  now.slice(traced).forEach(([x, y]) => pen.dot(x, y, 1.9 * size, "#ffffff90"));
  now.slice(0, traced).forEach(([x, y], i) => {
    if (drifts) pen.text("+", xOf(rest[i][0]), level - depthScale * rest[i][1], "#fff");
    pen.line(trails.map(positions => positions[i]), "#ffc94d", 1.8);
    pen.dot(x, y, 4.5 * size, "#ffd866", "#7a5600");
  });
}
