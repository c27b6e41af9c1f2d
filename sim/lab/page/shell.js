// What every tab shares: the list of tabs, the settings in the address, the theme and the full screen.
//
// To add a tab, give `page_of` a `Tab` (see html.py). Its script calls `addTab` once, and may use everything in this
// file and in arrays.js, figures.js, sources.js, controls.js and tools.js. Its panel gets the layout of the other tabs,
// also in full screen and on a phone, from the classes that side_view.html uses.

const byId = id => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// In ms. Browsers refuse a page that changes its address too often.
const ADDRESS_INTERVAL = 350;

/** The part of the address after "#". The browser never sends it to the server, and an offline page has it too. */
const address = {
  entries: new URLSearchParams(location.hash.slice(1)),
  timer: null,

  /** Writes the entries now, or at the end of the interval if they were written recently. */
  write() {
    const hash = `${this.entries}`.replaceAll("%2C", ",");
    if (this.timer || hash === location.hash.slice(1)) return;
    history.replaceState(null, "", `#${hash}`);
    this.timer = setTimeout(() => {
      this.timer = null;
      this.write();
    }, ADDRESS_INTERVAL);
  },
};

/** The settings of one tab, stored in the address as `tab.name=value`. Users edit addresses, so check what you read. */
class Settings {
  constructor(prefix) {
    this.prefix = prefix;
  }

  /** Null if it is not set. */
  text(name) {
    return address.entries.get(this.prefix + name);
  }

  /** A list of numbers. It is empty if it is not set, or if any item is not a number. */
  numbers(name) {
    const numbers = this.text(name)?.split(",").map(item => (item.trim() ? Number(item) : NaN)) ?? [];
    return numbers.some(Number.isNaN) ? [] : numbers;
  }

  number(name, fallback) {
    return this.numbers(name)[0] ?? fallback;
  }

  /** Stores text, a number or a list of numbers. Null removes the setting; use it for a default value. */
  set(name, value) {
    const text = item => (typeof item === "number" ? String(Number(item.toPrecision(10))) : item);
    if (value === null) address.entries.delete(this.prefix + name);
    else address.entries.set(this.prefix + name, [value].flat().map(text).join());
    address.write();
  }

  clear() {
    for (const key of [...address.entries.keys()]) if (key.startsWith(this.prefix)) address.entries.delete(key);
    address.write();
  }
}

const shell = { tabs: [], tab: null, settings: new Settings(""), theme: "", colours: new Map() };
const darkSystem = matchMedia("(prefers-color-scheme: dark)");

/**
 * Adds a tab. It is an object with:
 *   name, description  The text of its button, and the line under the buttons.
 *   panel              Its <main> element, which is shown only while the tab is open.
 *   open(settings)     Builds the whole state from its `Settings`. Called at every visit, and by `resetTab`.
 *   redraw()           Called when the theme or the size of the page changes.
 *   close()            Optional. Stops its animation.
 *   togglePlay()       Optional. Called for the space key.
 *   isFirst            Optional. Puts it before the other tabs, so that the lab opens with it.
 */
function addTab(tab) {
  shell.tabs[tab.isFirst ? "unshift" : "push"](tab);
}

function openTab(tab) {
  shell.tab?.close?.();
  shell.tab = tab;
  for (const other of shell.tabs) {
    other.button.ariaCurrent = String(other === tab);
    other.panel.hidden = other.panel !== tab.panel;
  }
  // On a phone, the row of tabs scrolls.
  byId("tabs").scrollLeft = tab.button.offsetLeft - byId("tabs").clientWidth / 2;
  byId("description").textContent = tab.description;
  shell.settings.set("tab", tab === shell.tabs[0] ? null : tab.key);
  coverAnswers();
  tab.open(tab.settings);
}

/** Returns the open tab to its defaults. */
function resetTab() {
  shell.tab.settings.clear();
  openTab(shell.tab);
}

/** The present theme's value of a CSS variable, for a canvas: `themed("ink")` is `--ink`. */
function themed(name) {
  if (!shell.colours.has(name)) shell.colours.set(name, getComputedStyle(document.body).getPropertyValue(`--${name}`).trim());
  return shell.colours.get(name);
}

/** Whether the lecturer has hidden the answers. A tab that draws an answer on a canvas must then omit it. */
const hidesAnswers = () => shell.settings.text("answers") === "hidden";

function applyAppearance() {
  const { dataset } = document.documentElement;
  const chosen = shell.settings.text("theme");
  shell.theme = dataset.theme = chosen === "dark" || (chosen !== "light" && darkSystem.matches) ? "dark" : "light";
  shell.colours.clear();
  dataset.answers = hidesAnswers() ? "hidden" : "shown";
  dataset.screen = document.fullscreenElement ? "full" : "window";
  byId("dark").ariaPressed = String(shell.theme === "dark");
  byId("hide-answers").ariaPressed = String(hidesAnswers());
  byId("full-screen").ariaPressed = String(dataset.screen === "full");
  shell.tab?.redraw();
}

function followAddress() {
  address.entries = new URLSearchParams(location.hash.slice(1));
  applyAppearance();
  openTab(shell.tabs.find(tab => tab.key === shell.settings.text("tab")) ?? shell.tabs[0]);
}

/** Runs after the scripts of all tabs. */
function startShell() {
  // The built-in tabs come last and choose first, so a user's scenario of the same name cannot take their addresses.
  for (const tab of [...shell.tabs].reverse()) {
    let key = tab.name.toLowerCase().replace(/[^a-z0-9]+/g, "-").slice(0, 24) || "tab";
    while (shell.tabs.some(other => other.key === key)) key = `my-${key}`;
    const button = element("button", { onclick: () => openTab(tab) }, tab.name);
    Object.assign(tab, { key, button, settings: new Settings(`${key}.`) });
    byId("tabs").prepend(button);
  }
  byId("dark").onclick = () => {
    shell.settings.set("theme", shell.theme === "dark" ? "light" : "dark");
    applyAppearance();
  };
  byId("hide-answers").onclick = () => {
    shell.settings.set("answers", hidesAnswers() ? null : "hidden");
    coverAnswers();
    applyAppearance();
  };
  byId("full-screen").hidden = !document.fullscreenEnabled;
  byId("full-screen").onclick = () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen());
  document.onfullscreenchange = darkSystem.onchange = applyAppearance;
  addEventListener("hashchange", followAddress);
  addEventListener("resize", () => shell.tab.redraw());
  addEventListener("keydown", event => {
    // These controls use the space key themselves.
    if (event.key !== " " || event.target.matches("button, select, summary, input:not([type=range])")) return;
    event.preventDefault();
    shell.tab.togglePlay?.();
  });
  followAddress();
}
