// The measuring tools: the gauges, the ruler and the stopwatch.

/**
 * An element to drag or to move with the keys. `move` gets the movement as fractions of the width and the height of its
 * stage. If its parent has a `span` in CSS pixels, that replaces the width.
 */
function handle(className, label, move) {
  const node = element("div", { className: `handle ${className}`, tabIndex: 0, role: "slider", ariaLabel: label });
  node.onpointerdown = down => {
    let last = down;
    node.setPointerCapture(down.pointerId);
    node.onpointermove = event => {
      const { clientWidth, clientHeight } = node.closest(".stage");
      move((event.clientX - last.clientX) / (node.parentNode.span ?? clientWidth), (event.clientY - last.clientY) / clientHeight);
      last = event;
    };
  };
  node.onlostpointercapture = () => (node.onpointermove = null);
  node.onkeydown = event => {
    const step = event.shiftKey ? 0.001 : 0.01;
    const steps = { ArrowLeft: [-step, 0], ArrowRight: [step, 0], ArrowUp: [0, -0.03], ArrowDown: [0, 0.03], Home: [-1, 0], End: [1, 0] };
    if (!steps[event.key]) return;
    event.preventDefault();
    move(...steps[event.key]);
  };
  return node;
}

function placeHandle(node, frame, fraction, caption) {
  node.parentNode.span = (frame.right - frame.left) * frame.zoom;
  node.style.left = `${between(fraction, [frame.left, frame.right]) * frame.zoom}px`;
  if (node.ariaValueText !== caption) Object.assign(node, { ariaValueNow: (100 * fraction).toFixed(1), ariaValueText: caption });
}

class Gauge {
  constructor(name, x, range, index, changed) {
    Object.assign(this, { name, range, index, fraction: clamp(fractionOf(x, range), 0, 1) });
    this.node = handle("gauge", `Gauge ${name}`, along => {
      this.fraction = clamp(this.fraction + along, 0, 1);
      changed();
    });
    this.where = new Text();
    this.reading = element("b");
    this.label = element("span", {}, this.where, this.reading);
    this.node.append(this.label);
    this.node.style.setProperty("--colour", `var(--gauge-${index})`);
  }

  get colour() {
    return themed(`gauge-${this.index}`);
  }

  get x() {
    return between(this.fraction, this.range);
  }

  /** The gauge's label stays inside the picture, and moves down if it would hide another label. */
  show(frame, reading, unit, others) {
    placeHandle(this.node, frame, this.fraction, unit.text(this.x));
    setText(this.where, `${this.name.slice(0, 16)} · ${unit.text(this.x)}`);
    setText(this.reading, reading);
    const x = frame.xOf(this.x) * frame.zoom;
    const half = this.label.offsetWidth / 2 + 2;
    const middle = clamp(x, half, byId("stage").clientWidth - half);
    const isTaken = tier => others.some(({ spot }) => spot.tier === tier && Math.abs(spot.middle - middle) < spot.half + half);
    this.spot = { middle, half, tier: [0, 1, 2, 3].find(tier => !isTaken(tier)) };
    this.node.style.setProperty("--nudge", `${middle - x}px`);
    this.node.style.setProperty("--top", `${6 + this.spot.tier * (this.label.offsetHeight + 3)}px`);
  }
}

class Ruler {
  constructor(changed) {
    const mover = (...moved) => (along, down) => {
      const fractions = moved.map(end => this.ends[end]), by = clamp(along, -Math.min(...fractions), 1 - Math.max(...fractions));
      moved.forEach(end => (this.ends[end] += by));
      this.place([...this.ends, this.height + down]);
      changed();
    };
    this.nodes = [
      handle("ruler-body", "Ruler", mover(0, 1)),
      handle("ruler-end", "One end of the ruler", mover(0)),
      handle("ruler-end", "The other end of the ruler", mover(1)),
    ];
  }

  /** Takes both ends and the height, as fractions of the picture. */
  place([first = 0.3, second = 0.55, height = 0.22]) {
    Object.assign(this, { ends: [first, second].map(end => clamp(end, 0, 1)), height: clamp(height, 0.06, 0.88) });
  }

  show(pen, frame, range, unit, isVisible) {
    this.nodes.forEach(node => Object.assign(node, { hidden: !isVisible }).style.setProperty("top", `${100 * this.height}%`));
    if (!isVisible) return;
    const [body, ...knobs] = this.nodes;
    const fraction = Math.abs(this.ends[1] - this.ends[0]);
    const length = unit.text(fraction * (range[1] - range[0]));
    const tick = unit.size * roundDown((range[1] - range[0]) / unit.size / 40);
    placeHandle(body, frame, Math.min(...this.ends), length);
    setText(body, length);
    body.style.width = `${fraction * body.parentNode.span}px`;
    body.style.setProperty("--tick", `${tick * frame.perMetre * frame.zoom}px`);
    this.ends.forEach((end, index) => {
      const x = between(end, [frame.left, frame.right]);
      placeHandle(knobs[index], frame, end, `${unit.text(between(end, range))}, ${length} long`);
      pen.line([[x, 0], [x, frame.floor]], themed("ruler"), 1, [4, 3]);
    });
  }
}

/** It measures simulated time, so it stops during a pause and follows the time slider. */
class Stopwatch {
  isRunning = false;
  elapsed = 0;

  pass(seconds) {
    if (this.isRunning) this.elapsed += seconds;
  }

  show(unit) {
    setText(byId("watch"), unit.text(this.elapsed));
    setText(byId("watch-run"), this.isRunning ? "Stop" : "Start");
  }
}
