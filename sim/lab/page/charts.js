// The gauges' records, and the x–t diagram. Both are drawn up to the present time.

let diagramImage = {};

function chartFrame(pen, sample, units) {
  const left = pen.isNarrow ? 56 : 68;
  const right = pen.width - 12;
  const top = 8;
  const bottom = pen.height - 22;
  pen.axisAlong(sample.time, unitFor(units.time, sample.time[1] - sample.time[0]), left, right, bottom);
  pen.line([[left, top], [left, bottom], [right, bottom]], themed("quiet"));
  return { left, right, top, bottom };
}

function drawTraces(pen, { sample, fraction, units, gauges }) {
  const { left, right, top, bottom } = chartFrame(pen, sample, units);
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

/** The x–t image, with time along the horizontal axis and one pixel for each value. */
function pictureOf(sample) {
  const { rows, columns } = sample.eta ?? sample.bands[0].height;
  const image = new ImageData(rows, columns);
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
      const at = 4 * ((columns - 1 - (i % columns)) * rows + Math.floor(i / columns));
      if (weight > 0) for (let c = 0; c < 3; c++) image.data[at + c] += weight * (colour[c] - image.data[at + c]);
    }
  }
  const canvas = Object.assign(document.createElement("canvas"), { width: rows, height: columns });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

function drawDiagram(pen, { sample, fraction, units, showsMarkers, gauges }) {
  const { left, right, top, bottom } = chartFrame(pen, sample, units);
  const now = between(fraction, [left, right]);
  const yOf = x => between(fractionOf(x, sample.x), [bottom, top]);
  if (diagramImage.sample !== sample || diagramImage.theme !== shell.theme) diagramImage = { sample, theme: shell.theme, picture: pictureOf(sample) };
  const { picture } = diagramImage;
  const tracks = [
    ...sample.markers.map(({ kind, x }) => [x, markerColour(kind), kind === "front" ? Infinity : sample.wavelength / 2]),
    ...sample.bands.flatMap((band, n) => (band.front ? [[band.front, bandColour(n), Infinity]] : [])),
  ];
  pen.within(left, now, () => {
    pen.context.drawImage(picture, 0.5, 0.5, picture.width - 1, picture.height - 1, left, top, right - left, bottom - top);
    for (const [{ values }, colour, maxJump] of showsMarkers ? tracks : []) {
      const points = Array.from(values, (x, i) =>
        [between(i / (values.length - 1), [left, right]), Math.abs(x - values[i - 1]) > maxJump ? NaN : yOf(x)]);
      pen.line(points, colour, 2.2);
    }
  });
  for (const { x, colour } of gauges) pen.line([[left, yOf(x)], [right, yOf(x)]], colour, 1, [3, 4]);
  pen.axisUp(sample.x, unitFor(units.length, sample.x[1] - sample.x[0]), left, yOf);
  pen.line([[now, top], [now, bottom]], themed("ink"));
}
