// The page's state, its controls, and the loop that draws it.

const PACES = [0.25, 0.5, 1, 2, 5];
// In seconds of real time.
const SWELL_PLAYBACK = 25;
const WAVE_PLAYBACK = 70;
const LONGEST_FRAME = 0.1;

// `first` is the bench's first sample, which sets the scales. `fraction` is the part of the run that has played.
const lab = {
  bench: null, stops: [], sample: null, first: null, gauges: [], gaugesMoved: false,
  fraction: 0, seconds: 0, speed: 1, isPlaying: !matchMedia("(prefers-reduced-motion: reduce)").matches,
};
const stopwatch = new Stopwatch();
const ruler = new Ruler(redraw);
let isStale = false;
let isFetching = false;
let isFrameRequested = false;
let lastFrame = null;

const benchNumber = () => DATA.benches.indexOf(lab.bench);
const durationOf = sample => sample.time[1] - sample.time[0];

function openBench(bench) {
  Object.assign(lab, { bench, stops: [...bench.stops], sample: null, first: null, gauges: [], gaugesMoved: false, fraction: 0 });
  Object.assign(stopwatch, new Stopwatch());
  [...byId("benches").children].forEach((button, index) => (button.ariaCurrent = String(index === benchNumber())));
  byId("description").textContent = bench.description;
  byId("sliders").replaceChildren(...bench.sliders.map(sliderFor));
  byId("handles").replaceChildren(...ruler.nodes);
  byId("pace").value = "1";
  refresh();
}

function sliderFor({ name, label, stops, texts }, index) {
  const value = element("b");
  const input = element("input", { type: "range", name, max: stops.length - 1, ariaLabel: label });
  const show = () => (value.textContent = input.ariaValueText = texts[input.value]);
  input.value = stops.indexOf(lab.stops[index]);
  input.oninput = () => {
    lab.stops[index] = stops[input.value];
    show();
    refresh();
  };
  show();
  return element("label", {}, label, value, input);
}

/** Fetches a sample for the latest position of the sliders, with one request at a time. */
async function refresh() {
  isStale = true;
  if (isFetching) return;
  isFetching = true;
  document.body.ariaBusy = "true";
  try {
    while (isStale) {
      const requested = lab.stops;
      isStale = false;
      const answer = await answerFor(benchNumber(), [...requested]);
      // Opening a bench replaces the list of stops, and the answer is then out of date.
      if (requested === lab.stops) present(answer);
    }
  } finally {
    isFetching = false;
    document.body.ariaBusy = "false";
  }
}

function present({ sample = null, warnings = [], error }) {
  lab.sample = sample;
  Object.assign(byId("error"), { textContent: error ?? "", hidden: !error });
  byId("handles").hidden = !sample;
  const remarks = [...warnings, ...(sample?.notes ?? [])];
  const rows = sample?.readout ?? [];
  byId("warnings").replaceChildren(...remarks.map(text => element("p", { className: "warning" }, text)));
  byId("readings").replaceChildren(...rows.map(readoutRow));
  byId("notes").replaceChildren(...rows.filter(row => row.note).map(readoutNote));
  if (sample) {
    if (!lab.first) {
      lab.first = sample;
      createGauges(sample);
    }
    lab.gauges.forEach(gauge => (gauge.range = sample.x));
    // Resolved waves keep their first playback speed, so that slower waves look slower.
    lab.speed = speedOf(sample.eta ? lab.first : sample);
    [...byId("pace").options].forEach((option, index) => (option.text = paceText(PACES[index])));
  }
  redraw();
}

function readoutRow({ label, symbol, measured, theory }) {
  const subscript = element("sub", {}, symbol.slice(1));
  const heading = element("th", { scope: "row" }, label, element("i", {}, symbol.slice(0, 1), subscript));
  return element("tr", {}, heading, element("td", {}, measured || "–"), element("td", {}, theory));
}

const readoutNote = ({ label, note }) => element("li", {}, element("b", {}, `${label}. `), note);

function createGauges(sample) {
  const moved = () => {
    lab.gaugesMoved = true;
    redraw();
  };
  lab.gauges = sample.gauges.map(([name, defaultX], index) => {
    const x = lab.bench.gauges?.[index] ?? defaultX;
    return new Gauge(name, x, sample.x, GAUGE_COLOURS[index], moved);
  });
  byId("handles").prepend(...lab.gauges.map(gauge => gauge.node));
}

/** The playback speed, in simulated seconds per second. It is 1 if the waves are easy to watch in real time. */
function speedOf(sample) {
  if (!sample.eta) return 3600 * roundDown((1.5 * durationOf(sample)) / SWELL_PLAYBACK / 3600);
  const fastSpeed = clamp(durationOf(sample) / WAVE_PLAYBACK, sample.period / 4, sample.period);
  const isShortPeriod = sample.period < 0.8;
  if (!isShortPeriod && fastSpeed < 2) return 1;
  const shortestShownPeriod = isShortPeriod ? 1 : 1.2;
  return roundDown(Math.min(fastSpeed, sample.period / shortestShownPeriod));
}

/** A playback speed as a factor, or for whole minutes per second as a time, in one unit for all paces. */
function paceText(pace) {
  const speed = pace * lab.speed;
  const unit = unitFor(lab.bench.units.time, PACES.at(-1) * lab.speed);
  if (unit.size > 1 && lab.speed % 60 === 0) return `${brief(speed / unit.size)} ${unit.name}/s`;
  return `${brief(speed)}×`;
}

function redraw() {
  if (!isFrameRequested) requestAnimationFrame(drawFrame);
  isFrameRequested = true;
}

function drawFrame(now) {
  const { sample } = lab;
  const isMoving = lab.isPlaying && sample;
  if (isMoving && lastFrame !== null) {
    const elapsed = Math.min((now - lastFrame) / 1000, LONGEST_FRAME);
    const pace = Number(byId("pace").value);
    lab.seconds += elapsed * pace;
    moveTo(Math.min(lab.fraction + (elapsed * pace * lab.speed) / durationOf(sample), 1));
    // Playback does not loop while the stopwatch runs.
    if (lab.fraction === 1 && stopwatch.isRunning) lab.isPlaying = false;
    else if (lab.fraction === 1) lab.fraction = 0;
  }
  isFrameRequested = false;
  lastFrame = isMoving ? now : null;
  if (isMoving) redraw();
  draw();
}

function moveTo(fraction) {
  if (lab.sample) stopwatch.pass((fraction - lab.fraction) * durationOf(lab.sample));
  lab.fraction = fraction;
}

function draw() {
  const { sample, fraction, gauges, bench: { units } } = lab;
  const view = { ...lab, units, showsMarkers: byId("marks").checked };
  const [scene, traces, diagram] = ["scene", "traces", "diagram"].map(id => new Pen(byId(id)));
  const front = sample?.markers.find(marker => marker.kind === "front")?.x ?? sample?.bands[0]?.front;
  setText(byId("play"), lab.isPlaying ? "Pause" : "Play");
  byId("front-row").hidden = !front;
  if (!sample) return scene.box(0, 0, scene.width, scene.height, scene.gradient(0, scene.height, "#cfe7f8", "#f7fbfe"));

  const frame = (sample.eta ? drawScene : drawSwell)(scene, view);
  const length = sample.x[1] - sample.x[0];
  const along = unitFor(units.length, length);
  drawTraces(traces, view);
  drawDiagram(diagram, view);
  gauges.forEach((gauge, index) => gauge.show(frame, frame.readings[index], along, gauges.slice(0, index)));
  ruler.show(scene, frame, sample.x, unitFor(units.length, length, 4), byId("ruler").checked);
  stopwatch.show(unitFor(units.time, durationOf(sample), 4));
  const moment = unitFor(units.time, durationOf(sample), durationOf(sample) < 100 ? 3 : 4).text(between(fraction, sample.time));
  const position = front?.position(fraction, Infinity);
  setText(byId("clock"), `t = ${moment}`);
  setText(byId("front"), Number.isFinite(position) ? along.text(position) : "–");
  byId("time").value = 1000 * fraction;
  // A screen reader would read out every frame.
  if (!lab.isPlaying) byId("time").ariaValueText = moment;
}

function togglePlay() {
  lab.isPlaying = !lab.isPlaying;
  if (lab.isPlaying && lab.fraction === 1) lab.fraction = 0;
  redraw();
}

async function save({ export: path, ending }) {
  const choice = { bench: benchNumber(), stops: lab.stops, gauges: lab.gaugesMoved ? lab.gauges.map(gauge => gauge.x) : [] };
  const name = `${lab.bench.name.toLowerCase()}.${ending}`;
  const cancelling = new AbortController();
  const setBusy = isBusy => {
    byId("making").hidden = !isBusy;
    document.querySelectorAll("[data-export]").forEach(button => (button.ariaDisabled = String(isBusy)));
  };
  if (!byId("making").hidden) return;
  const polling = setInterval(async () => {
    const { done = 0 } = await fetch("progress").then(response => response.json(), () => ({}));
    byId("progress").value = done;
  }, 500);
  byId("cancel").onclick = () => cancelling.abort();
  byId("progress").removeAttribute("value");
  byId("saved").textContent = `Making ${name}…`;
  setBusy(true);
  try {
    await download(path, choice, name, cancelling.signal);
    byId("saved").textContent = `${name} is in your downloads.`;
  } catch (error) {
    byId("saved").textContent = error.message;
  }
  clearInterval(polling);
  setBusy(false);
}

function on(id, event, act) {
  byId(id).addEventListener(event, () => {
    act();
    redraw();
  });
}

byId("benches").append(...DATA.benches.map(bench => element("button", { onclick: () => openBench(bench) }, bench.name)));
byId("pace").append(...PACES.map(pace => new Option("", pace)));
on("play", "click", togglePlay);
on("restart", "click", () => {
  lab.fraction = 0;
  stopwatch.isRunning = false;
});
on("time", "input", () => {
  lab.isPlaying = false;
  moveTo(byId("time").value / 1000);
});
on("reset", "click", () => openBench(lab.bench));
on("watch-run", "click", () => (stopwatch.isRunning = !stopwatch.isRunning));
on("watch-zero", "click", () => (stopwatch.elapsed = 0));
byId("ruler").onchange = byId("marks").onchange = redraw;
document.querySelectorAll("[data-export]").forEach(button => (button.onclick = () => save(button.dataset)));
addEventListener("keydown", event => {
  // Buttons, lists and check boxes use the space key themselves.
  if (event.key !== " " || event.target.matches("button, select, [type=checkbox]")) return;
  event.preventDefault();
  togglePlay();
});
new ResizeObserver(redraw).observe(byId("stage"));
openBench(DATA.benches[0]);
