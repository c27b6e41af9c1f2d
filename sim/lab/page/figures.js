// Formatting of numbers with units, and the drawing tools that all canvases use.

const markerColour = kind => themed(kind === "crest" ? "crest" : "front");
const bandColour = index => themed(`band-${index}`);

/**
 * The unit for SI values up to `largest`, with a function that writes them to about `digits` significant digits.
 * The table is a bench's `units.length` or `units.time`, which Python derives from sim/display.py.
 */
function unitFor(table, largest, digits = 3) {
  // Zero is shown in the base unit.
  const magnitude = Math.abs(largest) || 1;
  const { name, size } = table.find(({ threshold }) => magnitude >= threshold);
  const decimals = clamp(digits - 1 - Math.floor(Math.log10(magnitude / size)), 0, 8);
  const number = value => value.toFixed(decimals).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
  return { name, size, text: value => `${number(value / size)} ${name}` };
}

const brief = value => String(Number(value.toPrecision(6))).replace("-", "−");

/** The nearest 1, 2 or 5 times a power of ten that is not above the value. */
function roundDown(value) {
  const power = 10 ** Math.floor(Math.log10(value) + 1e-9);
  return power * [5, 2, 1].find(digit => digit * power <= value * (1 + 1e-8));
}

/** The value and the text of each tick, for at most `maxSteps` steps of a round size. */
function ticks([first, last], unit, maxSteps) {
  const minStep = (last - first) / unit.size / Math.max(maxSteps, 1);
  const found = [];
  const step = [1, 2, 2.5].map(factor => roundDown(factor * minStep)).find(each => each >= minStep * 0.999);
  for (let n = Math.ceil(first / unit.size / step - 1e-6); n * step <= last / unit.size + 1e-6 * step; n++) {
    found.push([n * step * unit.size, brief(n * step)]);
  }
  return found;
}

/** A cleared canvas. Its unit is 1/16 rem, or `zoom` CSS pixels, so that drawings grow with the text in full screen. */
class Pen {
  constructor(canvas) {
    const ratio = Math.min(devicePixelRatio, 2);
    const width = canvas.clientWidth;
    const height = canvas.clientHeight;
    const zoom = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
    Object.assign(this, { zoom, width: width / zoom, height: height / zoom });
    const [pixelWidth, pixelHeight] = [Math.round(width * ratio), Math.round(height * ratio)];
    if (canvas.width !== pixelWidth || canvas.height !== pixelHeight) Object.assign(canvas, { width: pixelWidth, height: pixelHeight });
    this.context = canvas.getContext("2d");
    this.context.setTransform(ratio * zoom, 0, 0, ratio * zoom, 0, 0);
    this.context.clearRect(0, 0, this.width, this.height);
    this.context.lineJoin = "round";
    this.isNarrow = document.body.clientWidth < 600;
    this.size = this.isNarrow ? 11 : 13;
  }

  /** A point that is not a number lifts the pen. */
  trace(points) {
    let isDown = false;
    this.context.beginPath();
    for (const [x, y] of points) {
      if (Number.isFinite(x + y)) this.context[isDown ? "lineTo" : "moveTo"](x, y);
      isDown = Number.isFinite(x + y);
    }
  }

  line(points, colour, width = 1, dash = []) {
    this.trace(points);
    Object.assign(this.context, { strokeStyle: colour, lineWidth: width }).setLineDash(dash);
    this.context.stroke();
  }

  fill(points, colour) {
    this.trace(points);
    Object.assign(this.context, { fillStyle: colour }).fill();
  }

  box(left, top, right, bottom, colour) {
    Object.assign(this.context, { fillStyle: colour }).fillRect(left, top, right - left, bottom - top);
  }

  dot(x, y, radius, colour, rim) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    Object.assign(this.context, { fillStyle: colour, strokeStyle: rim ?? colour, lineWidth: 1.5 }).fill();
    this.context.setLineDash([]);
    if (rim) this.context.stroke();
  }

  /** Returns the x at which the text starts. */
  text(caption, x, y, colour = themed("quiet"), align = "center", weight = 400) {
    const font = `${weight} ${this.size}px system-ui, sans-serif`;
    Object.assign(this.context, { font, fillStyle: colour, textAlign: align, textBaseline: "middle" });
    // The text stays inside the canvas, because a clipped number could be misread.
    const width = this.context.measureText(caption).width + 4;
    const before = width * { left: 0, center: 0.5, right: 1 }[align];
    const anchor = clamp(x, before, this.width - (width - before));
    this.context.fillText(caption, anchor, y);
    return anchor - before;
  }

  /** Draws text on a coloured label, so that it is legible on any background. */
  tag(caption, x, y, colour, align = "center") {
    this.context.font = `600 ${this.size}px system-ui, sans-serif`;
    const half = this.context.measureText(caption).width / 2 + 6;
    const middle = clamp(align === "left" ? x + half : x, half, this.width - half);
    this.context.beginPath();
    this.context.roundRect(middle - half, y - 0.75 * this.size, 2 * half, 1.5 * this.size, 5);
    Object.assign(this.context, { fillStyle: colour }).fill();
    this.text(caption, middle, y + 0.5, themed("card"), "center", 600);
  }

  gradient(top, bottom, ...colours) {
    const gradient = this.context.createLinearGradient(0, top, 0, bottom);
    colours.forEach((colour, index) => gradient.addColorStop(index / (colours.length - 1), colour));
    return gradient;
  }

  /** Clips the drawing to a box. */
  within([left, top, right, bottom], draw) {
    this.context.save();
    this.context.beginPath();
    this.context.rect(left, top, right - left, bottom - top);
    this.context.clip();
    draw();
    this.context.restore();
  }

  /** Interpolates the values to points from left to right, about one for each pixel. */
  curve(values, left, right, yOf, width = SMOOTH) {
    const count = Math.max(Math.round((right - left) / 1.5), 2 * values.length);
    return Array.from({ length: count + 1 }, (_, i) => [between(i / count, [left, right]), yOf(valueAt(values, i / count, width))]);
  }

  axisAlong(range, unit, left, right, y) {
    const found = ticks(range, unit, (right - left) / 52);
    // From right to left, so that the last label gets the unit, and a label that it would touch is omitted.
    let free = Infinity;
    found.reverse().forEach(([value, number], index) => {
      const x = between(fractionOf(value, range), [left, right]);
      const caption = index ? number : `${number} ${unit.name}`;
      this.line([[x, y], [x, y + 4]], themed("quiet"));
      if (x + 0.32 * this.size * caption.length < free) free = this.text(caption, x, y + 13) - 3;
    });
  }

  /** Draws a vertical axis with its ticks on the left, and the unit on the highest tick. */
  axisUp(range, unit, left, yOf) {
    let found = ticks(range, unit, Math.min((yOf(range[0]) - yOf(range[1])) / 20, 6));
    // A short axis still needs one tick to give its scale.
    if (found.length < 2) {
      const lowest = Math.max(range[0] / unit.size, 0);
      const highest = Number((range[1] / unit.size).toPrecision(1));
      found = [lowest, highest].map(value => [value * unit.size, brief(value)]);
    }
    found.forEach(([value, caption], index) => {
      this.line([[left - 4, yOf(value)], [left, yOf(value)]], themed("quiet"));
      this.text(index === found.length - 1 ? `${caption} ${unit.name}` : caption, left - 6, yOf(value), themed("quiet"), "right");
    });
  }
}
