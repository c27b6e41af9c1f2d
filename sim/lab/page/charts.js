// The gauges' records and the x–t diagram, which are drawn up to the present time, and the dispersion curve.

let diagramImage = {};

/** Draws the frame of a chart, and its horizontal axis over this range. */
function chartFrame(pen, range, unit) {
  const left = pen.isNarrow ? 56 : 68;
  const right = pen.width - 12;
  const top = 8;
  const bottom = pen.height - 22;
  pen.axisAlong(range, unit, left, right, bottom);
  pen.line([[left, top], [left, bottom], [right, bottom]], themed("quiet"));
  return { left, right, top, bottom };
}

function drawTraces(pen, { sample, fraction, units, gauges }) {
  const { left, right, top, bottom } = chartFrame(pen, sample.time, unitFor(units.time, durationOf(sample)));
  const now = between(fraction, [left, right]);
  const extent = 1.1 * (sample.eta ? sample.eta.peak || 1 : highestBand(sample));
  const range = [sample.eta ? -extent : 0, extent];
  const lane = (bottom - top) / gauges.length;
  const unit = unitFor(units.length, extent);
  gauges.forEach((gauge, index) => {
    const yOf = value => top + lane * (index + 1 - 0.9 * fractionOf(value, range) - (sample.eta ? 0.05 : 0));
    const key = `${gauge.x} ${pen.width} ${pen.height} ${shell.theme}`;
    const along = fractionOf(gauge.x, sample.x);
    if (gauge.drawn?.sample !== sample || gauge.drawn.key !== key) {
      const lines = sample.eta
        ? [[pen.curve(sample.eta.column(along), left, right, yOf), gauge.colour]]
        : sample.bands.map((band, n) => [pen.curve(band.height.column(along, STRAIGHT), left, right, yOf, STRAIGHT), bandColour(n)]);
      gauge.drawn = { sample, key, lines };
    }
    pen.line([[left, yOf(0)], [right, yOf(0)]], themed("line"));
    pen.axisUp(range.map(end => 0.8 * end), unit, left, yOf);
    for (const [points, colour] of gauge.drawn.lines) pen.line(points.filter(([x]) => x <= now), colour, 1.5);
    pen.tag(gauge.name.slice(0, 16), pen.width, top + lane * index + 9, gauge.colour);
  });
  pen.line([[now, top], [now, bottom]], themed("ink"));
}

/** The x–t image, with time upwards as in the films, and one pixel for each value. */
function pictureOf(sample) {
  const { rows, columns } = sample.eta ?? sample.bands[0].height;
  const image = new ImageData(columns, rows);
  const rgb = colour => [1, 3, 5].map(at => parseInt(colour.slice(at, at + 2), 16));
  let layers;
  if (sample.eta) {
    const variance = sample.eta.values.reduce((sum, eta) => sum + eta * eta, 0) / (rows * columns);
    // The colour saturates at three standard deviations, so that one high crest does not make the rest pale.
    const saturation = Math.min(sample.eta.peak, 3 * Math.sqrt(variance));
    layers = [[sample.eta, 1 / saturation, rgb(themed("blue"))], [sample.eta, -1 / saturation, rgb(themed("trough"))]];
  } else {
    layers = sample.bands.map((band, n) => [band.height, 0.5 / highestBand(sample), rgb(bandColour(n))]);
  }
  const background = [...rgb(themed("card")), 255];
  image.data.forEach((_, at) => (image.data[at] = background[at % 4]));
  for (const [{ values }, gain, colour] of layers) {
    for (let i = 0; i < values.length; i++) {
      const weight = Math.min(values[i] * gain, 1);
      const at = 4 * ((rows - 1 - Math.floor(i / columns)) * columns + (i % columns));
      if (weight > 0) for (let c = 0; c < 3; c++) image.data[at + c] += weight * (colour[c] - image.data[at + c]);
    }
  }
  const canvas = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

function drawDiagram(pen, { sample, fraction, units, showsMarkers, gauges }) {
  const { left, right, top, bottom } = chartFrame(pen, sample.x, unitFor(units.length, sample.x[1] - sample.x[0]));
  const now = between(fraction, [bottom, top]);
  const xOf = x => between(fractionOf(x, sample.x), [left, right]);
  if (diagramImage.sample !== sample || diagramImage.theme !== shell.theme) diagramImage = { sample, theme: shell.theme, picture: pictureOf(sample) };
  const { picture } = diagramImage;
  const tracks = [
    ...sample.markers.map(({ kind, x }) => [x, markerColour(kind), kind === "front" ? Infinity : sample.wavelength / 2]),
    ...sample.bands.flatMap((band, n) => (band.front ? [[band.front, bandColour(n), Infinity]] : [])),
  ];
  pen.within([left, now, right, bottom], () => {
    pen.context.drawImage(picture, 0.5, 0.5, picture.width - 1, picture.height - 1, left, top, right - left, bottom - top);
    for (const [{ values }, colour, maxJump] of showsMarkers ? tracks : []) {
      const points = Array.from(values, (x, i) =>
        [Math.abs(x - values[i - 1]) > maxJump ? NaN : xOf(x), between(i / (values.length - 1), [bottom, top])]);
      pen.line(points, colour, 2.2);
    }
  });
  for (const { x, colour } of gauges) pen.line([[xOf(x), top], [xOf(x), bottom]], colour, 1, [3, 4]);
  pen.axisUp(sample.time, unitFor(units.time, durationOf(sample)), left, time => between(fractionOf(time, sample.time), [bottom, top]));
  pen.line([[left, now], [right, now]], themed("ink"));
}

/** Draws ω(k) with its limits for deep and shallow water. At each wave, the chord's slope is c and the tangent's is cg. */
function drawDispersion(pen, { sample: { dispersion, bands }, first, units }) {
  const { wavenumber, omega, deep_omega: deepOmega, long_wave_speed: longWaveSpeed, waves, speed_symbol: symbol } = dispersion;
  // The axes keep their first range while the waves fit in it, so that a slider visibly moves the curve or the point.
  const extent = (axis, firstMargin) =>
    Math.max(...first.dispersion.waves.map(wave => firstMargin * wave[axis]), ...waves.map(wave => 1.25 * wave[axis]));
  const [kRange, omegaRange] = [[0, extent(0, 2.5)], [0, extent(1, 1.8)]];
  const length = unitFor(units.length, 1);
  const { left, right, top, bottom } = chartFrame(pen, kRange, { name: `rad/${length.name}`, size: 1 / length.size });
  const at = (k, value) => [between(fractionOf(k, kRange), [left, right]), between(fractionOf(value, omegaRange), [bottom, top])];
  const curve = ({ values }) => Array.from(values, (value, i) => at(wavenumber.values[i], value));
  const legend = longWaveSpeed === null ? [] : [["- - deep, shallow", themed("quiet")]];
  pen.axisUp(omegaRange, { name: "rad/s", size: 1 }, left, value => at(0, value)[1]);
  pen.within([left, top, right, bottom], () => {
    pen.line(curve(deepOmega), themed("quiet"), 1, [4, 3]);
    if (longWaveSpeed !== null) pen.line([at(0, 0), at(kRange[1], longWaveSpeed * kRange[1])], themed("quiet"), 1, [4, 3]);
    pen.line(curve(omega), themed("blue"), 2.5);
    if (hidesAnswers()) return;
    for (const [k, value, speed] of waves) {
      const reach = kRange[1] / (waves.length > 1 && bands.length ? 8 : 3.5);
      pen.line([at(0, 0), at(k, value)], markerColour("crest"), 1.5);
      pen.line([-reach, reach].map(step => at(k + step, value + speed * step)), markerColour("group"), 1.5);
    }
    waves.forEach(([k, value], index) => pen.dot(...at(k, value), 4, waves.length > 1 ? bandColour(index) : themed("ink"), themed("card")));
    legend.push([`slope ${symbol}`, markerColour("group")], ["slope c", markerColour("crest")]);
  });
  legend.forEach(([caption, colour], index) => pen.text(caption, right, bottom - (index + 0.7) * 1.15 * pen.size, colour, "right"));
}
