// The Basin tab: its state, its requests, and the mouse, touch and keys that change its items.

const { setups, limits } = DATA.tabs.basin;
const part = name => byId(`basin-${name}`);
const REFINE_DELAY = 200; // ms without a change, before the accurate solution is requested
const REACH = { mouse: 11, touch: 22 }; // CSS pixels within which a pointer takes a grip or a wall
const KEY_STEPS = 5; // round steps for each press of an arrow key, or one with Shift
// Where new items go, as fractions of the basin. The place that is furthest from the other items is chosen.
const NEW_PLACES = [[0.5, 0.5], [0.4, 0.3], [0.4, 0.7], [0.62, 0.3], [0.62, 0.7], [0.3, 0.5], [0.68, 0.5], [0.5, 0.2], [0.5, 0.8]];

// `values` are the sliders' values by name. `answer` has the steady waves, and `replay` their start from rest, of which
// `fraction` has played. `phase` is ωt. `exactKey` is the `wavesKey` of the last accurate answer. The `first`
// answer sets the axes of the dispersion curve.
const basin = {
  setup: null, bounds: null, settings: null, values: {}, items: [], selected: null, knobs: [], sizeSliders: [], plan: null,
  answer: null, first: null, exactKey: null, sceneKey: null, replay: null, lastReplay: null, cancelling: null, fraction: 0, phase: 0,
  reasons: [], showsHeights: false, isOpen: false, isPointerDown: false, isPlaying: !matchMedia("(prefers-reduced-motion: reduce)").matches,
};
let isBasinFrameRequested = false;
let lastBasinFrame = null;

const keyOf = setup => (DATA.tabs.basin.is_first && setup === setups[0] ? "own" : setup.name.toLowerCase().replace(" ", "-"));
const titleOf = item => (item.type === "gauge" ? `Gauge ${basin.setup.gauge_names[item.number]}` : item.type.replace(/^./, first => first.toUpperCase()));
const itemsOf = type => basin.items.filter(item => item.type === type);
const sceneNow = () => ({ setup: setups.indexOf(basin.setup), ...basin.values, ...sceneOfItems(basin.items) });
/** The same for two scenes that have the same waves. */
const wavesKey = (scene = sceneNow()) => JSON.stringify({ ...scene, gauges: null });
const depthScale = () => (basin.setup.scales_bed && basin.values.depth / basin.setup.scene.depth) || 1;
/** Simulated seconds per second. It does not follow the period, so that slower waves look slower. */
const playbackSpeed = pace => pace * roundDown(1.5 * basin.setup.scene.period);

function openBasin(settings) {
  const setup = setups.find(each => keyOf(each) === settings.text("preset")) ?? setups[0];
  const { period, height, depth, direction, reflection } = setup.scene;
  const values = { period, height, depth, direction, reflection };
  for (const slider of setup.sliders) values[slider.name] = allowedValue(slider, settings.number(slider.name, values[slider.name]));
  const items = settings.text("items") === null ? itemsOfScene(setup.scene) : itemsOfText(settings.text("items"));
  const startsFromRest = settings.text("start") === "rest";
  leaveReplay();
  Object.assign(basin, { setup, settings, values, items, bounds: new Bounds(setup), answer: null, first: null, exactKey: null, isOpen: true });
  basin.showsHeights = settings.text("view") === "heights";
  byId("description").textContent = setup.description;
  [...part("presets").children].forEach((button, index) => (button.ariaPressed = String(setups[index] === setup)));
  part("presets").scrollLeft = part("presets").children[setups.indexOf(setup)].offsetLeft - part("presets").clientWidth / 3;
  part("chart").value = settings.text("chart") === "dispersion" ? "dispersion" : "gauges";
  part("marks").checked = settings.text("markers") !== "off";
  part("pace").replaceChildren(...PACES.map(pace => new Option(`${brief(playbackSpeed(pace))}×`, pace)));
  part("pace").value = PACES[nearestIndex(PACES, settings.number("pace", 1))];
  part("sliders").replaceChildren(...setup.sliders.map(slider => sliderControl(slider, values[slider.name], value => {
    values[slider.name] = value;
    if (slider.name === "depth") select(basin.selected);
    sceneChanged();
  })));
  part("saved").textContent = "";
  showAnswer({});
  buildKnobs(null);
  sceneChanged();
  if (startsFromRest) startReplay();
}

function closeBasin() {
  basin.isOpen = false;
  leaveReplay();
}

function openPreset(setup) {
  const { settings } = basin;
  for (const name of ["items", "start", ...Object.keys(basin.values)]) settings.set(name, null);
  settings.set("preset", setup === setups[0] ? null : keyOf(setup));
  openBasin(settings);
}

/** Stores every setting that differs from its default in the address, and redraws. */
function viewChanged() {
  const { setup, settings, values } = basin;
  const text = itemsAsText(basin.items);
  for (const [name, value] of Object.entries(values)) settings.set(name, value === setup.scene[name] ? null : value);
  settings.set("items", text === itemsAsText(itemsOfScene(setup.scene)) ? null : text);
  settings.set("view", basin.showsHeights ? "heights" : null);
  settings.set("start", basin.replay || basin.cancelling ? "rest" : null);
  settings.set("chart", part("chart").value === "gauges" ? null : part("chart").value);
  settings.set("markers", part("marks").checked ? null : "off");
  settings.set("pace", part("pace").value === "1" ? null : part("pace").value);
  redrawBasin();
}

function sceneChanged() {
  const scene = sceneNow();
  const key = JSON.stringify(scene);
  // A ruler, or a drag of less than a step, leaves the scene as it was.
  if (key !== basin.sceneKey || !basin.answer) {
    leaveReplay();
    (wavesKey(scene) === basin.exactKey ? fetchExact : fetchDraft)();
  }
  basin.sceneKey = key;
  basin.sizeSliders.forEach(({ node, read }) => node.show(read()));
  viewChanged();
}

async function basinAnswer(path, request, signal) {
  try {
    return await unpacked(await (await post(`basin/${path}`, request, signal)).json(), 1);
  } catch (error) {
    return { error: error.message };
  }
}

/** A coarse solution follows each change. It is shown even if the user has dragged on meanwhile. */
const fetchDraft = oneAtATime(async () => {
  const { values } = basin;
  const scene = sceneNow();
  const answer = await basinAnswer("steady", { scene, is_draft: true });
  // Opening a preset replaces the values, and the answer is then out of date.
  if (values !== basin.values) return;
  if (wavesKey() !== basin.exactKey) {
    basin.exactKey = null;
    showAnswer(answer);
  }
  if (basin.answer) fetchExact();
});

const fetchExact = oneAtATime(async () => {
  const { values } = basin;
  const key = wavesKey();
  if (key !== basin.exactKey) {
    await new Promise(resume => setTimeout(resume, REFINE_DELAY));
    if (basin.isPointerDown || key !== wavesKey()) return;
  }
  const answer = await basinAnswer("steady", { scene: sceneNow() });
  if (values !== basin.values || key !== wavesKey()) return;
  basin.exactKey = answer.error ? null : key;
  showAnswer(answer);
});

function showAnswer(answer) {
  const { field, error, warnings = [], readout = [] } = answer;
  basin.answer = field ? answer : null;
  if (field) {
    basin.first ??= answer;
    const [typical, highest] = amplitudeQuantiles(field, TYPICAL_QUANTILE, MAP_QUANTILE);
    answer.typical = Math.max(typical, highest / 12, answer.height / 100);
    answer.mapTop = MAP_TOPS.find(top => 1.03 * top * answer.height >= 2 * Math.min(highest, MAX_MAP_RANGE * answer.typical)) ?? MAP_TOPS.at(-1);
  }
  showError(error);
  showWarnings(part("warnings"), warnings);
  showReadout(part("readings"), part("notes"), readout);
  if (!answer.is_draft) {
    // A new dash needs its reason. The list stays closed if the user has closed it on the same reasons.
    const reasons = readout.filter(row => row.note && !(row.measured && row.theory)).map(row => row.note);
    part("notes").parentNode.open ||= reasons.some(reason => !basin.reasons.includes(reason));
    basin.reasons = reasons;
  }
  redrawBasin();
}

function showError(error) {
  Object.assign(part("error"), { textContent: error ?? "", hidden: !error });
}

async function startReplay() {
  const cancelling = (basin.cancelling = new AbortController());
  const scene = sceneNow();
  const polling = setInterval(async () => {
    const { done = 0 } = await fetch("progress").then(response => response.json(), () => ({}));
    part("progress").value = done;
  }, 400);
  part("progress").removeAttribute("value");
  viewChanged();
  const key = JSON.stringify(scene);
  const replay = basin.lastReplay?.key === key ? basin.lastReplay : await basinAnswer("rest", { scene }, cancelling.signal);
  clearInterval(polling);
  if (cancelling.signal.aborted) return;
  basin.cancelling = null;
  showError(replay.error);
  if (!replay.error) {
    Object.assign(replay, { key, numbers: scene.gauges.map(gauge => gauge.number) });
    Object.assign(basin, { replay, lastReplay: replay, fraction: 0 });
  }
  viewChanged();
}

function leaveReplay() {
  basin.cancelling?.abort();
  Object.assign(basin, { replay: null, cancelling: null });
}

/** Makes a knob for each grip, and selects an item or null. */
function buildKnobs(selected) {
  basin.knobs = basin.items.flatMap(item => ITEM_TYPES[item.type].grips(item, basin.bounds).map((grip, index) => {
    const ariaLabel = [titleOf(item), grip.label].filter(Boolean).join(", ");
    const className = `knob ${index ? "resizes" : `of-${item.type}`}`;
    const node = element("div", { className, ariaLabel, tabIndex: 0, role: "application", ariaRoleDescription: "handle" });
    if (item.type === "gauge") node.style.setProperty("--colour", `var(--gauge-${item.number})`);
    node.onfocus = () => item !== basin.selected && select(item);
    node.onkeydown = event => pressKey(event, item, grip);
    return { item, grip, node, resizes: index > 0 };
  }));
  part("knobs").replaceChildren(...basin.knobs.map(knob => knob.node));
  for (const button of part("tools").children) button.ariaDisabled = String(!canAdd(button.name));
  part("sliders").querySelector(".slider:has([name=direction])").inert = hasDippers();
  select(selected);
}

/** A knob stays in the picture, even if its grip is outside the basin. */
const placeOf = ({ grip }) => grip.place().map((value, axis) => clamp(value, ...basin.bounds.ranges[axis]));
const hasDippers = () => itemsOf("dipper").length + basin.setup.fixed_dippers.length > 0;

function select(item) {
  basin.selected = item;
  for (const knob of basin.knobs) {
    knob.node.hidden = knob.resizes && knob.item !== item;
    knob.node.classList.toggle("selected", knob.item === item);
  }
  const sliders = (item && ITEM_TYPES[item.type].sliders?.(item, basin.bounds, depthScale())) ?? [];
  basin.sizeSliders = sliders.map(({ read, write, ...slider }, index) => {
    const control = { ...slider, name: `size-${index}`, typed: [slider.values[0], slider.values.at(-1)] };
    const node = sliderControl(control, read(), value => {
      write(value);
      sceneChanged();
    });
    return { node, read };
  });
  part("sizes").replaceChildren(...basin.sizeSliders.map(slider => slider.node));
  part("selected").textContent = item ? titleOf(item) : "Build your own";
  part("remove").hidden = !item;
  part("hint").hidden = sliders.length > 0;
  redrawBasin();
}

/** The straight wall that a new gap goes into: the selected one if it can take a gap, and otherwise the longest. */
function wallForGap() {
  const walls = itemsOf("wall").filter(wall => wall.points.length === 2 && wall.gaps.length < limits.gaps);
  const chosen = basin.selected?.wall ?? basin.selected;
  return walls.includes(chosen) ? chosen : walls.sort((a, b) => lengthOf(b) - lengthOf(a))[0];
}

function canAdd(type) {
  if (type !== "ruler" && JSON.stringify(sceneNow()).length > limits.scene_bytes) return false;
  if (type === "gap") return Boolean(wallForGap()) || canAdd("wall");
  if (type === "shoal" && !basin.setup.typical_depth) return false;
  return itemsOf(type).length < (type === "gauge" ? limits.gauges : limits.items);
}

/** The depth of the bed at a point, before the depth slider scales it. */
function bedDepthAt([x, y]) {
  const { answer, setup } = basin;
  if (!answer?.bed) return setup.typical_depth;
  const { rows, columns } = answer.field;
  const index = Math.round(fractionOf(y, setup.y) * (rows - 1)) * columns + Math.round(fractionOf(x, setup.x) * (columns - 1));
  return answer.bed.values[index] / depthScale();
}

function freePlace() {
  const { bounds, items, knobs } = basin;
  const clearance = point => {
    if (bedDepthAt(point) <= (basin.answer?.breaker_depth ?? 0) && basin.answer?.bed) return -1;
    if (items.some(item => ITEM_TYPES[item.type].covers?.(item, point, bounds.unit))) return 0;
    return Math.min(3 * bounds.unit, ...knobs.map(({ grip }) => distance(grip.place(), point)));
  };
  return NEW_PLACES.map(fractions => bounds.at(...fractions)).reduce((best, point) => (clearance(point) > clearance(best) ? point : best));
}

function addItem(type) {
  if (!canAdd(type)) return;
  const { items, bounds, setup } = basin;
  const place = freePlace();
  const item = { type, ...ITEM_TYPES[type].make?.(place, bounds, bedDepthAt(place)) };
  if (type === "gauge") item.number = setup.gauge_names.findIndex((_, number) => !itemsOf("gauge").some(other => other.number === number));
  if (type === "gap") {
    const wall = wallForGap() ?? { type: "wall", points: setup.y.map(y => [place[0], y]), gaps: [], reflection: null };
    if (!items.includes(wall)) items.push(wall);
    wall.gaps.push(Object.assign(item, { wall, at: tidy(between(0.5, longestPart(wall))), width: bounds.sized(bounds.unit) }));
  }
  items.push(item);
  buildKnobs(item);
  basin.knobs.find(knob => knob.item === item).node.focus({ preventScroll: true });
  sceneChanged();
}

function removeItem(item) {
  basin.items = basin.items.filter(other => other !== item && other.wall !== item);
  if (item.wall) item.wall.gaps = item.wall.gaps.filter(gap => gap !== item);
  buildKnobs(null);
  part("tools").querySelector(`[name=${item.type}]`)?.focus({ preventScroll: true });
  sceneChanged();
}

function pressKey(event, item, grip) {
  const direction = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
  if (direction) {
    grip.grab()(plus([0, 0], direction, basin.bounds.step * (event.shiftKey ? 1 : KEY_STEPS)));
    sceneChanged();
  } else if (event.key === "Delete" || event.key === "Backspace") removeItem(item);
  else return;
  event.preventDefault();
}

function pointOf({ clientX, clientY }) {
  const { left, top } = part("picture").getBoundingClientRect();
  return basin.plan.point(clientX - left, clientY - top);
}

/** The nearest visible knob within reach, or else the first knob of the uppermost item under the pointer. */
function knobAt(pointer, reachInPixels) {
  const point = pointOf(pointer);
  const reach = reachInPixels / basin.plan.zoom / basin.plan.scale;
  const away = knob => distance(placeOf(knob), point);
  const isVisible = ({ item, resizes }) => item === basin.selected || !(resizes || item.points);
  const [nearest] = basin.knobs.filter(knob => isVisible(knob) && away(knob) < reach).sort((a, b) => away(a) - away(b));
  const covering = basin.knobs.filter(({ item, resizes }) => !resizes && ITEM_TYPES[item.type].covers?.(item, point, 0.7 * reach));
  return nearest ?? covering.findLast(knob => knob.item.type !== "shoal") ?? covering.at(-1);
}

function listenToPointers(picture) {
  let drag = null;
  picture.onpointerdown = event => {
    if (event.button || drag) return;
    const knob = knobAt(event, REACH[event.pointerType] ?? REACH.mouse);
    if (!knob) return select(null);
    event.preventDefault();
    picture.setPointerCapture(event.pointerId);
    select(knob.item);
    knob.node.focus({ preventScroll: true, focusVisible: false });
    drag = { id: event.pointerId, start: pointOf(event), move: knob.grip.grab() };
  };
  picture.onpointermove = event => {
    if (!drag) picture.style.cursor = knobAt(event, REACH.mouse) ? "grab" : "";
    if (drag?.id !== event.pointerId) return;
    drag.move(minus(pointOf(event), drag.start));
    sceneChanged();
  };
  picture.onlostpointercapture = event => drag?.id === event.pointerId && (drag = null);
  // A finger on open water still scrolls the page.
  picture.addEventListener("touchstart", event => drag && event.preventDefault(), { passive: false });
  byId("basin").addEventListener("pointerdown", () => (basin.isPointerDown = true));
  for (const type of ["pointerup", "pointercancel", "blur"]) {
    addEventListener(type, () => {
      basin.isPointerDown = false;
      if (basin.isOpen && basin.answer?.is_draft) fetchExact();
    });
  }
}

function redrawBasin() {
  if (!isBasinFrameRequested) requestAnimationFrame(drawBasinFrame);
  isBasinFrameRequested = true;
}

function drawBasinFrame(now) {
  const { answer, replay, setup } = basin;
  const isMoving = basin.isOpen && basin.isPlaying && answer;
  if (isMoving && lastBasinFrame !== null) {
    const elapsed = Math.min((now - lastBasinFrame) / 1000, LONGEST_FRAME) * playbackSpeed(Number(part("pace").value));
    if (replay) basin.fraction = (basin.fraction + elapsed / replay.duration) % 1;
    else basin.phase = (basin.phase + (2 * Math.PI * elapsed) / answer.period) % (2 * Math.PI);
  }
  isBasinFrameRequested = false;
  lastBasinFrame = isMoving ? now : null;
  if (isMoving) redrawBasin();
  if (!basin.isOpen) return;
  if (replay) basin.phase = (2 * Math.PI * basin.fraction * replay.duration) / basin.values.period;

  const view = { ...basin, showsMarkers: part("marks").checked, hasDippers: hasDippers() };
  const [picture, section, traces] = ["picture", "section", "traces"].map(name => new Pen(part(name)));
  basin.plan = new Plan(picture, setup);
  drawBasin(picture, basin.plan, view);
  drawSectionChart(section, view);
  if (part("chart").value === "gauges") drawGaugeChart(traces, view);
  else if (answer) drawDispersion(traces, { sample: { ...answer, bands: [] }, first: basin.first, units: setup.units });
  for (const knob of basin.knobs) {
    const [x, y] = basin.plan.pixel(placeOf(knob));
    Object.assign(knob.node.style, { left: `${x * picture.zoom}px`, top: `${y * picture.zoom}px` });
  }
  showTransport();
}

function showTransport() {
  const { answer, replay, cancelling, fraction, showsHeights } = basin;
  const pressed = { surface: !showsHeights, heights: showsHeights, rest: Boolean(replay || cancelling) };
  const shown = { time: replay, making: cancelling, draft: replay || answer?.is_draft };
  for (const [name, isPressed] of Object.entries(pressed)) part(name).ariaPressed = String(isPressed);
  for (const [name, isShown] of Object.entries(shown)) part(name).hidden = !isShown;
  setText(part("play"), basin.isPlaying ? "Pause" : "Play");
  setText(part("draft"), replay ? "From rest, on a coarse mesh" : `Coarse mesh: ${basin.isPointerDown ? "let go to refine" : "refining…"}`);
  setText(part("clock"), replay ? `t = ${unitFor(basin.setup.units.time, replay.duration).text(fraction * replay.duration)}` : "");
  part("time").value = 1000 * fraction;
}

function toggleBasinPlay() {
  basin.isPlaying = !basin.isPlaying;
  redrawBasin();
}

async function saveScenario() {
  const name = `${basin.setup.name.toLowerCase().replaceAll(" ", "-")}.yaml`;
  try {
    await download("basin/scenario", { scene: sceneNow(), from_rest: Boolean(basin.replay || basin.cancelling) }, name);
    part("saved").textContent = `${name} is in your downloads.`;
  } catch (error) {
    part("saved").textContent = error.message;
  }
}

function toolButton([type, { icon }]) {
  const [svg, path] = ["svg", "path"].map(tag => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("viewBox", "0 0 24 24");
  path.setAttribute("d", icon);
  svg.append(path);
  const caption = type.replace(/^./, first => first.toUpperCase());
  return element("button", { name: type, ariaLabel: `Add a ${type}`, title: `Add a ${type}`, onclick: () => addItem(type) }, svg, caption);
}

part("presets").append(...setups.map(setup => element("button", { onclick: () => openPreset(setup) }, setup.name)));
part("tools").append(...Object.entries(ITEM_TYPES).filter(([, type]) => type.icon).map(toolButton));
const actions = {
  surface: () => (basin.showsHeights = false),
  heights: () => (basin.showsHeights = true),
  rest: () => (basin.replay || basin.cancelling ? leaveReplay() : startReplay()),
  cancel: leaveReplay,
  remove: () => removeItem(basin.selected),
  play: toggleBasinPlay,
  save: saveScenario,
  reset: () => openPreset(basin.setup),
};
for (const [name, act] of Object.entries(actions)) {
  part(name).onclick = () => {
    act();
    viewChanged();
  };
}
part("marks").onchange = part("pace").onchange = part("chart").onchange = viewChanged;
part("time").oninput = () => {
  Object.assign(basin, { isPlaying: false, fraction: part("time").value / 1000 });
  redrawBasin();
};
listenToPointers(part("picture"));
new ResizeObserver(redrawBasin).observe(part("stage"));
addTab({
  name: "Basin", description: "", panel: byId("basin"), isFirst: DATA.tabs.basin.is_first,
  open: openBasin, close: closeBasin, redraw: redrawBasin, togglePlay: toggleBasinPlay,
});
