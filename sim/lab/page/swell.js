// Swell that travels from a storm: the height of each period along the line, and close-ups of its waves.

const highestBand = sample => Math.max(...sample.bands.map(band => band.height.peak), 1e-12);

function drawSwell(pen, { sample, first, fraction, units, showsMarkers, gauges, seconds }) {
  const frame = frameOf(pen, sample);
  const { left, right, floor, xOf } = frame;
  const level = 0.58 * floor;
  const waveSpace = 0.36 * floor;
  // The map ends here. The close-ups are below its axis, and have an axis of their own.
  const foot = level + 1.7 * pen.size;
  const extent = highestBand(sample) / softLimit((0.9 * highestBand(sample)) / highestBand(first), 1);
  const yOf = height => level - (waveSpace * height) / extent;
  const rows = sample.bands.map(band => band.height.row(fraction, STRAIGHT));

  pen.box(0, foot, pen.width, pen.height, themed("card"));
  pen.box(left, level, right, foot, pen.gradient(level, foot, themed("water"), themed("depths")));
  if (sample.sites.some(([, x]) => isSame(x, sample.x[1]))) {
    pen.fill([[right, foot], [right, level], [right + 8, level - 9], [pen.width, level - 13], [pen.width, foot]], themed("deep-sand"));
  }
  if (sample.x[0] === 0) drawStorm(pen, left + 16, 0.1 * floor + 8);
  rows.forEach((row, index) => {
    const envelope = pen.curve(row, left, right, yOf, STRAIGHT);
    const colour = bandColour(index);
    pen.fill([...envelope, [right, level], [left, level]], `${colour}48`);
    pen.line(envelope, colour, 2);
  });
  pen.line([[left, level], [right, level]], themed("surface"), 2);
  for (const [name, x] of sample.sites.filter(([, x]) => x >= sample.x[0] && x <= sample.x[1])) {
    pen.line([[xOf(x), level], [xOf(x), level - waveSpace]], themed("ink"), 1.5, [4, 3]);
    pen.tag(name, xOf(x), (level + foot) / 2, themed("ink"));
  }
  const tagged = [];
  sample.bands.forEach((band, index) => {
    const peak = rows[index].indexOf(Math.max(...rows[index]));
    const position = between(peak / (rows[index].length - 1), sample.x);
    let x = NaN;
    if (band.front) x = band.front.position(fraction, Infinity);
    else if (rows[index][peak] > extent / 20) x = position;
    if (!showsMarkers || Number.isNaN(x)) return;
    // A label moves up until it hides no other label.
    const caption = band.label + (band.front ? " →" : "");
    const half = 0.33 * pen.size * caption.length + 6;
    const middle = Math.max(xOf(x), left + half);
    let y = yOf(band.front ? band.height.peak : rows[index][peak]) - 13;
    while (tagged.some(other => Math.abs(other.middle - middle) < other.half + half && Math.abs(other.y - y) < 1.6 * pen.size)) y -= 2;
    tagged.push({ middle, half, y });
    pen.tag(caption, middle, y, bandColour(index));
  });
  drawCloseUps(pen, frame, foot + 2.1 * pen.size, sample, units, seconds);
  pen.axisUp([0, extent], unitFor(units.length, extent), left, yOf);
  pen.text("height", left - 6, level + 15, themed("quiet"), "right");
  pen.axisAlong(sample.x, unitFor(units.length, sample.x[1] - sample.x[0]), left, right, foot);
  pen.text(waterText(sample, units), left + 8, (level + foot) / 2, "#fff", "left", 600);

  // The last band of a random sea has no front, and already includes the energy of the other bands.
  const whole = sample.bands.at(-1).front ? rows : rows.slice(-1);
  const unit = unitFor(units.length, extent / 3, 2);
  const readings = gauges.map(({ x, colour }) => {
    const heights = whole.map(row => valueAt(row, fractionOf(x, sample.x), STRAIGHT));
    const present = heights.filter(height => height > extent / 50).map(unit.text);
    pen.line([[xOf(x), 20], [xOf(x), level]], colour, 1.5);
    pen.dot(xOf(x), yOf(Math.max(...heights)), 5, "#fff", colour);
    return present.join(" + ") || "calm";
  });
  return { ...frame, floor: foot, readings };
}

function drawStorm(pen, x, y) {
  for (const offset of [-14, -4, 6, 16]) pen.line([[x + offset, y + 10], [x + offset - 5, y + 24]], "#6b7f93", 1.5);
  for (const [across, up, radius] of [[-14, 2, 10], [-2, -5, 14], [13, 0, 12], [0, 3, 10]]) pen.dot(x + across, y + up, radius, "#5c6f82");
}

/** Draws the close-ups side by side, at one scale and in real time. */
function drawCloseUps(pen, { left, right, floor }, top, sample, units, seconds) {
  const bands = sample.bands.filter(band => band.close_up);
  const gap = 36;
  const perMetre = (right - left - gap * (bands.length - 1)) / bands.reduce((sum, band) => sum + band.close_up.length, 0);
  const highest = Math.max(...bands.map(band => band.close_up.eta.peak));
  const bottom = floor;
  let from = left;
  bands.forEach(({ label, close_up: { eta, duration, length } }, index) => {
    const to = from + perMetre * length;
    const middle = between(0.62, [top, bottom]);
    const surface = pen.curve(eta.row((seconds / duration) % 1), from, to, value => middle - (0.2 * (bottom - top) * value) / highest);
    pen.box(from, top, to, bottom, themed("horizon"));
    pen.fill([...surface, [to, bottom], [from, bottom]], `${bandColour(index)}48`);
    pen.line(surface, bandColour(index), 2);
    pen.axisAlong([0, length], unitFor(units.length, length), from, to, bottom);
    const caption = to - from > 0.65 * pen.size * (label.length + 10) ? `${label}, close up` : label;
    pen.within([from, top, to, bottom], () => pen.text(caption, from + 6, top + 0.85 * pen.size, bandColour(index), "left", 600));
    from = to + gap;
  });
}
