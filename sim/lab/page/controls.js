// The parts of a panel that every tab can use: sliders with typed values, the readout, and the line of warnings.

const isSame = (a, b) => a === b || (Number.isFinite(a - b) && Math.abs(a - b) <= 1e-9 * Math.abs(a));

/** The index of the value that is nearest to `value`. */
function nearestIndex(values, value) {
  const distances = values.map(each => (each === value ? 0 : Math.abs(each - Math.min(value, 1e12))));
  return distances.indexOf(Math.min(...distances));
}

/** An SI value as text in a unit, which has a `name` and a `size`. An infinite depth is "deep". */
const valueText = (value, unit) => (value === Infinity ? "deep" : `${brief(value / unit.size)} ${unit.name}`.trim());

/** The SI value of text such as "2.4" or "15 cm", where a bare number is in `unit`. NaN if it cannot be read. */
function typedValue(text, unit) {
  const plain = text.trim().toLowerCase().replace("−", "-");
  if (plain === "deep") return Infinity;
  const [, number, name] = plain.match(/^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(.*)$/) ?? [];
  const sizes = DATA.unit_sizes.find(family => Object.hasOwn(family, unit.name));
  return number * (name === "" || name === unit.name ? unit.size : sizes?.[name]);
}

/** The value itself if the slider can take it, and otherwise the nearest of its `values`. */
function allowedValue({ values, typed }, value) {
  const nearest = values[nearestIndex(values, value)];
  return typed && value >= typed[0] && value <= typed[1] && !isSame(nearest, value) ? value : nearest;
}

/**
 * A slider, with a box in which its value can be typed. It calls `changed` with each new value, in SI. `slider` has:
 *   name, label  The name of its input, and its text.
 *   unit         The `name` and the `size` of the unit in which it is shown.
 *   values       Its stops in SI, in increasing order.
 *   typed        The lowest and the highest value that can be typed. If null, a typed value moves to the nearest stop.
 * Pass a value from the address through `allowedValue` first. The element's `show(value)` moves the slider silently.
 */
function sliderControl(slider, value, changed) {
  const { name, label, unit, values, typed } = slider;
  const box = element("input", { type: "text", name: `typed-${name}`, ariaLabel: `${label}, typed`, autocomplete: "off", spellcheck: false });
  const range = element("input", { type: "range", name, max: values.length - 1, ariaLabel: label });
  const hint = element("small", { role: "status" });
  const show = (shown, remark = "") => {
    value = shown;
    range.value = nearestIndex(values, value);
    box.value = range.ariaValueText = valueText(value, unit);
    hint.textContent = remark;
  };
  range.oninput = () => {
    show(values[range.value]);
    changed(value);
  };
  box.onfocus = () => box.select();
  box.onchange = () => {
    const wanted = typedValue(box.value, unit);
    if (Number.isNaN(wanted)) return show(value, `Type a number, such as ${valueText(values[0], unit)}.`);
    const allowed = allowedValue(slider, wanted);
    if (isSame(allowed, wanted)) show(allowed);
    else if (!typed) show(allowed, "This is the nearest value in this page.");
    else {
      const beyond = values.at(-1) > typed[1] ? `, or ${valueText(values.at(-1), unit)}` : "";
      return show(value, `Type ${valueText(typed[0], unit)} to ${valueText(typed[1], unit)}${beyond}.`);
    }
    changed(value);
  };
  show(value);
  return Object.assign(element("div", { className: "slider" }, element("label", {}, label, box), range, hint), { show });
}

/** A cell of the readout. While the answers are hidden, it shows a button that reveals it. */
function answerCell(text) {
  const cell = element("td", { className: "answer" });
  const reveal = element("button", { ariaLabel: "Show this answer", onclick: () => cell.classList.add("revealed") }, "?");
  cell.append(element("span", {}, text), reveal);
  return cell;
}

function coverAnswers() {
  document.querySelectorAll(".revealed").forEach(cell => cell.classList.remove("revealed"));
}

/** Fills a table's body and a list of notes from the rows of a readout, which are `ReadoutRow`s of sample.py. */
function showReadout(body, notes, rows) {
  body.replaceChildren(...rows.map(({ label, symbol, measured, theory }) => {
    // In a symbol, the letters after "c" or "K" are a subscript.
    const parts = symbol.split(/(?<=\b[cK])([a-z]+)/).map((part, index) => (index % 2 ? element("sub", {}, part) : part));
    const heading = element("th", { scope: "row" }, label, element("i", {}, ...parts));
    return element("tr", {}, heading, ...[measured, theory].map(text => (text ? answerCell(text) : element("td", {}, "–"))));
  }));
  // The reasons for dashes come first, because the end of the list may be off the screen.
  const isComplete = row => Boolean(row.measured && row.theory);
  const noted = rows.filter(row => row.note).sort((a, b) => isComplete(a) - isComplete(b));
  notes.replaceChildren(...noted.map(({ label, note }) => element("li", {}, element("b", {}, `${label}. `), note)));
}

/**
 * Shows warnings in an element of the class "warnings", which is always one line high. Each has a `problem` and a
 * `remedy`, as in advice.py. The line shows the first, and opens a list of all of them over the page.
 */
function showWarnings(node, warnings) {
  if (!warnings.length) return node.replaceChildren();
  const [first, ...others] = warnings;
  const count = others.length ? [element("small", {}, `+${others.length}`)] : [];
  const line = element("summary", {}, element("span", {}, first.problem), element("b", {}, first.remedy), ...count);
  const items = warnings.map(({ problem, remedy }) => element("li", {}, `${problem} `, element("b", {}, remedy)));
  node.replaceChildren(element("details", {}, line, element("ul", {}, ...items)));
}
