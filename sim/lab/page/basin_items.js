// The items in a basin: how each type is made, dragged, resized and written in the address. Points are [x, y] in m.

const plus = (a, b, factor = 1) => [a[0] + factor * b[0], a[1] + factor * b[1]];
const minus = (a, b) => plus(a, b, -1);
const distance = (a, b) => Math.hypot(...minus(a, b));
const tidy = value => Number(value.toPrecision(12));
const pairsOf = numbers => numbers.flatMap((value, index) => (index % 2 ? [] : [[value, numbers[index + 1]]]));
const centreOf = item => [item.x, item.y];
const lengthOf = ({ points }) => distance(points[0], points[1]);
const pointAlong = ({ points: [start, stop] }, fraction) => plus(start, minus(stop, start), fraction);
const turned = ([x, y], degrees) => {
  const [cosine, sine] = [Math.cos, Math.sin].map(part => part((degrees * Math.PI) / 180));
  return [x * cosine - y * sine, x * sine + y * cosine];
};

/** The fraction of a segment at which it is nearest to a point. */
function fractionAlong([start, stop], point) {
  const [along, offset] = [minus(stop, start), minus(point, start)];
  return clamp((along[0] * offset[0] + along[1] * offset[1]) / distance(start, stop) ** 2 || 0, 0, 1);
}

const distanceToLine = (points, point) =>
  Math.min(...points.slice(1).map((stop, i) => distance(point, pointAlong({ points: [points[i], stop] }, fractionAlong([points[i], stop], point)))));

function isInside(points, [x, y]) {
  const crossings = points.filter(([x1, y1], i) => {
    const [x2, y2] = points.at(i - 1);
    return y1 > y !== y2 > y && x < x1 + ((y - y1) * (x2 - x1)) / (y2 - y1);
  });
  return crossings.length % 2 === 1;
}

/** The basin of a setup, and the round steps in which its items move. */
class Bounds {
  constructor(setup) {
    this.setup = setup;
    this.ranges = [setup.x, setup.y];
    this.size = Math.max(...this.ranges.map(([first, last]) => last - first));
    this.shorterSide = Math.min(...this.ranges.map(([first, last]) => last - first));
    this.step = roundDown(this.size / 300);
    /** A typical size for a new item. */
    this.unit = Math.min(setup.wavelength, this.shorterSide / 8);
  }

  rounded(length) {
    return tidy(Math.round(length / this.step) * this.step);
  }

  /** A round size, at least two steps and at most the basin. */
  sized(length) {
    return this.rounded(clamp(length, 2 * this.step, this.size));
  }

  /** The round point at these fractions of the basin. */
  at(...fractions) {
    return this.ranges.map((range, axis) => clamp(this.rounded(between(fractions[axis], range)), ...range));
  }

  /** The points moved by a round shift, which stops where one of them would leave the basin. */
  moved(points, shift) {
    const allowed = this.ranges.map(([first, last], axis) => {
      const values = points.map(point => point[axis]);
      return clamp(this.rounded(shift[axis]), Math.min(first - Math.min(...values), 0), Math.max(last - Math.max(...values), 0));
    });
    return points.map(point => plus(point, allowed).map(tidy));
  }
}

/*
 * A grip is a point of an item that can be dragged: { label, place(), grab() }. `grab` notes the item as it is, and
 * returns a function that applies a shift from there. The first grip of an item moves the whole item.
 */

function pointsGrip(item, bounds, label, indices, place) {
  const grab = () => {
    const start = indices.map(index => item.points[index]);
    return shift => bounds.moved(start, shift).forEach((point, n) => (item.points[indices[n]] = point));
  };
  return { label, place, grab };
}

function outlineGrips(item, bounds, place) {
  const indices = [...item.points.keys()];
  const vertices = indices.map(index => pointsGrip(item, bounds, `point ${index + 1}`, [index], () => item.points[index]));
  return [pointsGrip(item, bounds, "", indices, place), ...vertices];
}

function centreGrip(item, bounds) {
  const grab = () => {
    const start = centreOf(item);
    return shift => ([[item.x, item.y]] = bounds.moved([start], shift));
  };
  return { label: "", place: () => centreOf(item), grab };
}

/** A grip that passes its new place to `apply`. */
function freeGrip(label, place, apply) {
  const grab = () => {
    const start = place();
    return shift => apply(plus(start, shift));
  };
  return { label, place, grab };
}

/** A slider for a length of the selected item. */
function lengthSlider(label, bounds, read, write, longest = bounds.shorterSide / 2) {
  const count = Math.max(Math.round(longest / bounds.step), 3);
  const values = Array.from({ length: count - 1 }, (_, n) => tidy((n + 2) * bounds.step));
  return { label, values, unit: unitFor(bounds.setup.units.length, bounds.unit), read, write };
}

/** The parts of a straight wall that its gaps leave, as pairs of fractions of its length. */
function solidParts(wall) {
  const openings = wall.gaps.map(({ at, width }) => [-1, 1].map(side => at + (side * width) / 2 / lengthOf(wall)));
  const parts = [];
  let start = 0;
  for (const [first, last] of [...openings.sort((a, b) => a[0] - b[0]), [1, 1]]) {
    if (first > start) parts.push([start, first]);
    start = Math.max(start, last);
  }
  return parts;
}

const longestPart = wall => solidParts(wall).reduce((best, part) => (part[1] - part[0] > best[1] - best[0] ? part : best), [0, 0]);
const linesOf = wall => (wall.gaps?.length ? solidParts(wall).map(part => part.map(fraction => pointAlong(wall, fraction))) : [wall.points]);
const ownReflection = value => (value < 0 ? null : value);

/*
 * Each type has:
 *   icon             An SVG path, if the user can add one.
 *   make(at, bounds) A new item near a point.
 *   grips, sliders   Functions of the item and the bounds.
 *   covers(item, point, reach)  Whether a pointer there takes the item, away from its grips.
 *   write, read      To and from the numbers in the address. `read` returns nothing if they are not valid.
 * A gap has its `wall`, and is also in that wall's `gaps`.
 */
const ITEM_TYPES = {
  wall: {
    icon: "M12 3v18M13 3v18M11 3v18",
    make: (at, bounds) => ({ points: [-2.5, 2.5].map(n => bounds.moved([at], [0, n * bounds.unit])[0]), gaps: [], reflection: null }),
    grips: (wall, bounds) => outlineGrips(wall, bounds, () => pointAlong(wall, between(0.5, longestPart(wall)))),
    covers: (wall, point, reach) => linesOf(wall).some(line => distanceToLine(line, point) < reach),
    write: wall => [wall.reflection ?? -1, ...wall.points.flat()],
    read: ([reflection, ...rest]) => rest.length >= 4 && rest.length % 2 === 0 && { points: pairsOf(rest), gaps: [], reflection: ownReflection(reflection) },
  },
  gap: {
    icon: "M12 2v6M12 16v6M16 9q3 3 0 6M19 6q5 6 0 12",
    grips(gap, bounds) {
      const { wall } = gap;
      const placeAt = side => () => pointAlong(wall, gap.at + (side * gap.width) / 2 / lengthOf(wall));
      const along = point => fractionAlong(wall.points, point) * lengthOf(wall);
      const move = point => (gap.at = clamp(tidy(bounds.rounded(along(point)) / lengthOf(wall)) || 0, 0, 1));
      const resize = point => (gap.width = bounds.sized(2 * Math.abs(along(point) - gap.at * lengthOf(wall))));
      return [freeGrip("", placeAt(0), move), freeGrip("one edge", placeAt(-1), resize), freeGrip("other edge", placeAt(1), resize)];
    },
    sliders: (gap, bounds) => [lengthSlider("Width", bounds, () => gap.width, value => (gap.width = value))],
    write: gap => [gap.at, gap.width],
    read: ([at, width, ...rest]) => width > 0 && !rest.length && { at, width },
  },
  polygon: {
    grips: (item, bounds) => outlineGrips(item, bounds, () => item.points.reduce((sum, point) => plus(sum, point, 1 / item.points.length), [0, 0])),
    covers: (item, point) => isInside(item.points, point),
    write: item => [item.reflection ?? -1, ...item.points.flat()],
    read: ([reflection, ...rest]) => rest.length >= 6 && rest.length % 2 === 0 && { points: pairsOf(rest), reflection: ownReflection(reflection) },
  },
  cylinder: {
    icon: "M5 12a7 7 0 1 0 14 0a7 7 0 1 0-14 0",
    make: ([x, y], bounds) => ({ x, y, radius: bounds.sized(bounds.unit), reflection: null }),
    grips: (item, bounds) => [
      centreGrip(item, bounds),
      freeGrip("radius", () => [item.x + item.radius, item.y], point => (item.radius = bounds.sized(distance(point, centreOf(item))))),
    ],
    sliders: (item, bounds) => [lengthSlider("Radius", bounds, () => item.radius, value => (item.radius = value))],
    covers: (item, point) => distance(point, centreOf(item)) < item.radius,
    write: item => [item.reflection ?? -1, item.x, item.y, item.radius],
    read: ([reflection, x, y, radius]) => radius > 0 && { x, y, radius, reflection: ownReflection(reflection) },
  },
  shoal: {
    icon: "M2 20h3q7-16 14 0h3M2 6q2.5-3 5 0t5 0t5 0t5 0",
    make: ([x, y], bounds, depth) => ({ x, y, radius: [2.5, 3.5].map(n => bounds.sized(n * bounds.unit)), depth: Number((depth / 4).toPrecision(2)), angle: 0 }),
    grips: (item, bounds) => [
      centreGrip(item, bounds),
      ...[0, 1].map(axis => freeGrip(
        ["length", "width"][axis],
        () => plus(centreOf(item), turned([item.radius[axis], 0], item.angle + 90 * axis)),
        point => (item.radius[axis] = bounds.sized(turned(minus(point, centreOf(item)), -item.angle)[axis])),
      )),
    ],
    sliders(item, { setup }, depthScale) {
      const depth = setup.typical_depth * depthScale;
      const step = roundDown(depth / 25);
      const values = Array.from({ length: Math.ceil((1.2 * depth) / step) }, (_, n) => tidy((n - Math.floor((0.25 * depth) / step)) * step));
      const unit = unitFor(setup.units.length, depth);
      const angles = Array.from({ length: 37 }, (_, n) => 5 * n - 90);
      return [
        { label: "Depth on top", values, unit, read: () => item.depth * depthScale, write: value => (item.depth = tidy(value / depthScale)) },
        { label: "Angle", values: angles, unit: { name: "deg", size: 1 }, read: () => item.angle, write: value => (item.angle = value) },
      ];
    },
    covers: (item, point) => Math.hypot(...turned(minus(point, centreOf(item)), -item.angle).map((part, axis) => part / item.radius[axis])) < 1,
    write: item => [item.x, item.y, ...item.radius, item.depth, item.angle],
    read: ([x, y, length, width, depth, angle]) => length > 0 && width > 0 && angle !== undefined && { x, y, radius: [length, width], depth, angle },
  },
  dipper: {
    icon: "M11 12a1 1 0 1 0 2 0a1 1 0 1 0-2 0M6.5 12a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0M2 12a10 10 0 1 0 20 0a10 10 0 1 0-20 0",
    make: ([x, y]) => ({ x, y, phase: 0 }),
    grips: (item, bounds) => [centreGrip(item, bounds)],
    sliders: item => [{
      label: "Phase", values: Array.from({ length: 25 }, (_, n) => 15 * n - 180), unit: { name: "deg", size: 1 },
      read: () => item.phase, write: value => (item.phase = value),
    }],
    write: item => [item.x, item.y, item.phase],
    read: ([x, y, phase]) => phase !== undefined && { x, y, phase },
  },
  gauge: {
    icon: "M12 2v20M12 5h4M12 9h4M2 16q2.5-3 5 0t5 0t5 0t5 0",
    make: ([x, y]) => ({ x, y }),
    grips: (item, bounds) => [centreGrip(item, bounds)],
    write: item => [item.number, item.x, item.y],
    read: ([number, x, y]) => y !== undefined && number in Array(DATA.tabs.basin.limits.gauges).fill() && { x, y, number },
  },
  ruler: {
    icon: "M2 8h20v8h-20zM7 8v4M12 8v4M17 8v4",
    make: (at, bounds) => ({ points: [-2, 2].map(n => bounds.moved([at], [n * bounds.unit, 0])[0]) }),
    grips: (item, bounds) => outlineGrips(item, bounds, () => pointAlong(item, 0.5)),
    covers: (item, point, reach) => distanceToLine(item.points, point) < reach,
    write: item => item.points.flat(),
    read: numbers => numbers.length === 4 && { points: pairsOf(numbers) },
  },
};
// A request lists the items of these types, each under its plural.
const SOLVED_TYPES = ["wall", "polygon", "cylinder", "shoal", "dipper", "gauge"];

/** One list of the items in a scene from the server. Each gap follows its wall. */
function itemsOfScene(scene) {
  return SOLVED_TYPES.flatMap(type => structuredClone(scene[`${type}s`]).flatMap(item => {
    const gaps = (item.gaps ?? []).map(gap => Object.assign(gap, { type: "gap", wall: item }));
    return [Object.assign(item, { type }), ...gaps];
  }));
}

/** The items as a request takes them. */
function sceneOfItems(items) {
  const plain = ({ type, wall, gaps, ...rest }) => (gaps ? { ...rest, gaps: gaps.map(plain) } : rest);
  return Object.fromEntries(SOLVED_TYPES.map(type => [`${type}s`, items.filter(item => item.type === type).map(plain)]));
}

function itemsAsText(items) {
  const ordered = items.flatMap(item => (item.type === "gap" ? [] : [item, ...(item.gaps ?? [])]));
  return ordered.map(item => [item.type, ...ITEM_TYPES[item.type].write(item)].join()).join("*");
}

/** Reads `itemsAsText`, and leaves out whatever is not valid. */
function itemsOfText(text) {
  const items = [];
  for (const [type, ...words] of text.split("*").map(part => part.split(","))) {
    const numbers = words.map(Number);
    const item = Object.hasOwn(ITEM_TYPES, type) && numbers.every(Number.isFinite) && ITEM_TYPES[type].read(numbers);
    const wall = items.findLast(other => other.type === "wall");
    if (!item || (type === "gap" && wall?.points.length !== 2)) continue;
    if (type === "gap") wall.gaps.push(Object.assign(item, { wall }));
    items.push(Object.assign(item, { type }));
  }
  return items;
}
