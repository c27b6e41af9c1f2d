// The arrays that the model sampled, and interpolation between their values. The page computes no waves of its own.

const MISSING = -32768;
// The number of points in an interpolation. The envelope of swell has sharp edges, where eight would overshoot.
const SMOOTH = 8;
const STRAIGHT = 2;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const fractionOf = (value, [first, last]) => (value - first) / (last - first);
const between = (fraction, [first, last]) => first + fraction * (last - first);
const durationOf = sample => sample.time[1] - sample.time[0];

/** The Lagrange weights at a fraction of the span of `count` values, and the index of the first value used. */
function stencil(fraction, count, width) {
  const at = clamp(fraction, 0, 1) * (count - 1);
  const first = clamp(Math.floor(at) - width / 2 + 1, 0, count - width);
  const weights = new Float64Array(width).fill(1);
  for (let i = 0; i < width; i++) {
    for (let j = 0; j < width; j++) {
      if (j !== i) weights[i] *= (at - first - j) / (i - j);
    }
  }
  return { first, weights };
}

function valueAt(values, fraction, width) {
  const { first, weights } = stencil(fraction, values.length, width);
  return weights.reduce((sum, weight, i) => sum + weight * values[first + i], 0);
}

/** An array shaped (time, x). */
class SampledArray {
  constructor(values, [rows, columns = 1]) {
    Object.assign(this, { values, rows, columns });
    this.peak = values.reduce((peak, value) => (Math.abs(value) > peak ? Math.abs(value) : peak), 0);
  }

  /** The values at every x, at a fraction of the duration. */
  row(fraction, width = SMOOTH) {
    const { first, weights } = stencil(fraction, this.rows, width);
    const row = new Float64Array(this.columns);
    weights.forEach((weight, i) => {
      for (let j = 0; j < row.length; j++) row[j] += weight * this.values[(first + i) * row.length + j];
    });
    return row;
  }

  /** The values at every time, at a fraction of the length. */
  column(fraction, width = SMOOTH) {
    const { first, weights } = stencil(fraction, this.columns, width);
    return Float64Array.from({ length: this.rows }, (_, row) =>
      weights.reduce((sum, weight, i) => sum + weight * this.values[row * this.columns + first + i], 0));
  }

  /** A marker's x. It is NaN if there is none, or if the marker jumps by more than `maxJump` to another crest. */
  position(fraction, maxJump) {
    const { first, weights } = stencil(fraction, this.rows, STRAIGHT);
    const [before, after] = this.values.subarray(first);
    return Math.abs(after - before) <= maxJump ? weights[0] * before + weights[1] * after : NaN;
  }
}

/** Converts each packed array in a sample to a SampledArray. An offline page keeps their data in `shared`. */
async function unpacked(value, gain, shared) {
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return Promise.all(value.map(each => unpacked(each, gain, shared)));
  if (!("data" in value)) {
    const values = await unpacked(Object.values(value), gain, shared);
    return Object.fromEntries(Object.keys(value).map((key, index) => [key, values[index]]));
  }
  const text = atob(shared ? shared[value.data] : value.data);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const integers = new Int16Array(await new Response(inflated).arrayBuffer());
  const step = value.step * (value.is_wave ? gain : 1);
  const values = new Float32Array(integers.length);
  for (let i = 0; i < integers.length; i++) values[i] = integers[i] === MISSING ? NaN : integers[i] * step;
  return new SampledArray(values, value.shape);
}
