// The tabs that show a bench from the side: their state, their controls, and the loop that draws them.

const PACES = [0.25, 0.5, 1, 2, 5];
// In seconds of real time.
const SWELL_PLAYBACK = 25;
const WAVE_PLAYBACK = 70;
const LONGEST_FRAME = 0.1;

// `first` is the sample at the bench's defaults, which sets the scales. `values` are the sliders' values in SI.
// `fraction` is the part of the run that has played.
const lab = {
  bench: null, settings: null, values: [], sample: null, first: null, gauges: [], gaugesMoved: false, bed: null,
  fraction: 0, seconds: 0, speed: 1, isPlaying: !matchMedia("(prefers-reduced-motion: reduce)").matches,
};
const stopwatch = new Stopwatch();
const ruler = new Ruler(changed);
const frontCell = answerCell("");
let isFrameRequested = false;
let lastFrame = null;

const benchNumber = () => DATA.benches.indexOf(lab.bench);
const defaultValue = slider => slider.values[slider.default];

function openBench(bench, settings) {
  const values = bench.sliders.map(slider => allowedValue(slider, settings.number(slider.name, defaultValue(slider))));
  const pausedAt = settings.number("paused", null);
  Object.assign(lab, { bench, settings, values, sample: null, gauges: [], fraction: clamp(pausedAt ?? 0, 0, 1) });
  if (pausedAt !== null) lab.isPlaying = false;
  Object.assign(stopwatch, new Stopwatch());
  ruler.place(settings.numbers("ruler"));
  byId("ruler").checked = settings.text("ruler") !== null;
  byId("marks").checked = settings.text("markers") !== "off";
  byId("pace").value = PACES[nearestIndex(PACES, settings.number("pace", 1))];
  const controlFor = (slider, index) => (slider.is_dragged ? [] : sliderControl(slider, values[index], value => setValue(index, value)));
  byId("sliders").replaceChildren(...bench.sliders.flatMap(controlFor));
  lab.bed = new DraggedBed(bench.sliders, values, resample);
  byId("handles").replaceChildren(...lab.bed.points.map(point => point.node), ...ruler.nodes);
  present({});
  refresh();
}

function closeBench() {
  Object.assign(lab, { values: null, sample: null });
}

function setValue(index, value) {
  lab.values[index] = value;
  resample();
}

function resample() {
  changed();
  refresh();
}

/** Stores every setting that differs from its default in the address, and redraws. */
function changed() {
  const { bench, settings, values, gauges } = lab;
  const rounded = numbers => numbers.map(number => Number(number.toPrecision(5)));
  bench.sliders.forEach((slider, index) => settings.set(slider.name, values[index] === defaultValue(slider) ? null : values[index]));
  if (gauges.length) settings.set("gauges", lab.gaugesMoved ? rounded(gauges.map(gauge => gauge.x)) : null);
  settings.set("ruler", byId("ruler").checked ? rounded([...ruler.ends, ruler.height]) : null);
  settings.set("markers", byId("marks").checked ? null : "off");
  settings.set("pace", byId("pace").value === "1" ? null : byId("pace").value);
  settings.set("paused", lab.isPlaying || !lab.fraction ? null : rounded([lab.fraction]));
  redraw();
}

/** The position of each slider as the server takes it. A typed value is at a fractional index between two stops. */
function presentStops() {
  return lab.bench.sliders.map(({ values }, index) => {
    const value = lab.values[index];
    const after = values.findIndex(stop => stop >= value);
    return values[after] === value ? after : after - 1 + fractionOf(value, values.slice(after - 1));
  });
}

/** Fetches a sample for the latest position of the sliders. */
const refresh = oneAtATime(async () => {
  const { bench, values } = lab;
  if (!values) return;
  const number = benchNumber();
  const stops = presentStops();
  const defaults = bench.sliders.map(slider => slider.default);
  const answer = await answerFor(number, stops);
  bench.first ??= (stops.join() === defaults.join() ? answer : await answerFor(number, defaults)).sample;
  // Opening a tab replaces the list of values, and the answer is then out of date.
  if (values === lab.values) present(answer);
});

function present({ sample = null, warnings = [], error }) {
  lab.sample = sample;
  Object.assign(byId("error"), { textContent: error ?? "", hidden: !error });
  byId("handles").hidden = !sample;
  showWarnings(byId("warnings"), warnings);
  showReadout(byId("readings"), byId("notes"), sample?.readout ?? []);
  if (!sample) return redraw();
  // A dash needs its reason.
  byId("notes").parentNode.open ||= sample.readout.some(row => !row.measured && row.note);
  lab.first = lab.bench.first ?? sample;
  if (!lab.gauges.length) createGauges(sample);
  lab.gauges.forEach(gauge => (gauge.range = sample.x));
  // Resolved waves keep their first playback speed, so that slower waves look slower.
  lab.speed = speedOf(sample.eta ? lab.first : sample);
  [...byId("pace").options].forEach((option, index) => (option.text = paceText(PACES[index])));
  changed();
}

function createGauges(sample) {
  const stored = lab.settings.numbers("gauges");
  const moved = () => {
    lab.gaugesMoved = true;
    changed();
  };
  lab.gaugesMoved = stored.length > 0;
  lab.gauges = sample.gauges.map(([name, x], index) => new Gauge(name, stored[index] ?? lab.bench.gauges?.[index] ?? x, sample.x, index, moved));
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
  // The lab may have opened in a tab of another kind.
  if (lab.bench) draw();
}

function moveTo(fraction) {
  if (lab.sample) stopwatch.pass((fraction - lab.fraction) * durationOf(lab.sample));
  lab.fraction = fraction;
}

function draw() {
  if (!lab.values) return;
  const { sample, fraction, gauges, bench: { units } } = lab;
  const view = { ...lab, units, showsMarkers: byId("marks").checked };
  const [scene, traces, diagram, dispersion] = ["scene", "traces", "diagram", "dispersion"].map(id => new Pen(byId(id)));
  const front = sample?.markers.find(marker => marker.kind === "front")?.x ?? sample?.bands[0]?.front;
  setText(byId("play"), lab.isPlaying ? "Pause" : "Play");
  byId("front-row").hidden = !front;
  if (!sample) return scene.box(0, 0, scene.width, scene.height, scene.gradient(0, scene.height, themed("sky"), themed("horizon")));

  const frame = (sample.eta ? drawScene : drawSwell)(scene, view);
  const length = sample.x[1] - sample.x[0];
  const along = unitFor(units.length, length);
  drawTraces(traces, view);
  drawDiagram(diagram, view);
  drawDispersion(dispersion, view);
  lab.bed.show(scene, frame, sample, units);
  gauges.forEach((gauge, index) => gauge.show(frame, frame.readings[index], along, gauges.slice(0, index)));
  ruler.show(scene, frame, sample.x, unitFor(units.length, length, 4), byId("ruler").checked);
  stopwatch.show(unitFor(units.time, durationOf(sample), 4));
  const moment = unitFor(units.time, durationOf(sample), durationOf(sample) < 100 ? 3 : 4).text(between(fraction, sample.time));
  const position = front?.position(fraction, Infinity);
  setText(byId("clock"), `t = ${moment}`);
  setText(frontCell.firstChild, Number.isFinite(position) ? along.text(position) : "–");
  byId("time").value = 1000 * fraction;
  // A screen reader would read out every frame.
  if (!lab.isPlaying) byId("time").ariaValueText = moment;
}

function togglePlay() {
  lab.isPlaying = !lab.isPlaying;
  if (lab.isPlaying && lab.fraction === 1) lab.fraction = 0;
  changed();
}

async function save({ export: path, ending }) {
  const choice = { bench: benchNumber(), stops: presentStops(), gauges: lab.gaugesMoved ? lab.gauges.map(gauge => gauge.x) : [] };
  const name = `${lab.bench.name.toLowerCase()}.${ending}`;
  const cancelling = new AbortController();
  const setBusy = isBusy => {
    byId("making").hidden = !isBusy;
    byId("side_view").querySelectorAll("[data-export]").forEach(button => (button.ariaDisabled = String(isBusy)));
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
    changed();
  });
}

for (const bench of DATA.benches) {
  // JSON has no infinity, so deep water arrives as null.
  for (const slider of bench.sliders) slider.values = slider.values.map(value => value ?? Infinity);
  const { name } = bench;
  const description = bench.description + (bench.sliders.some(slider => slider.is_dragged && slider.typed) ? " Then drag the bed." : "");
  addTab({ name, description, panel: byId("side_view"), open: settings => openBench(bench, settings), close: closeBench, redraw, togglePlay });
}
byId("front-row").append(frontCell, element("td"));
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
byId("reset").onclick = resetTab;
on("watch-run", "click", () => (stopwatch.isRunning = !stopwatch.isRunning));
on("watch-zero", "click", () => (stopwatch.elapsed = 0));
byId("ruler").onchange = byId("marks").onchange = byId("pace").onchange = changed;
byId("side_view").querySelectorAll("[data-export]").forEach(button => (button.onclick = () => save(button.dataset)));
new ResizeObserver(redraw).observe(byId("stage"));
