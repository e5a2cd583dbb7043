// Making elements. Text only ever goes in as text nodes and attributes, so no name can be markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value != null) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child != null));
  return node;
}

const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const byId = (id) => document.getElementById(id);

const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const rounded = (value, digits) =>
  Number.isFinite(value) ? String(Number(value.toPrecision(digits))) : "∞";
const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}${text.endsWith("?") ? "" : "."}`;
const sum = (items, valueOf) => items.reduce((total, item) => total + valueOf(item), 0);
const spanText = (low, high) => `${low}${low.startsWith("-") ? " to " : "–"}${high}`;
const missing = (text) => html("p", { class: "missing" }, text);

// The reader's choices, kept in the query of the page's address, so that a link carries them.
const choices = {
  query: new URLSearchParams(location.search),
  get: (key) => choices.query.get(key),
  // Takes any number of values; null is none.
  set(key, ...values) {
    choices.query.delete(key);
    values.filter((value) => value !== null).forEach((value) => choices.query.append(key, value));
    choices.write();
  },
  write() {
    const address = new URL(location);
    address.search = choices.query;
    try {
      if (address.href !== location.href) history.replaceState(null, "", address);
    } catch {
      // A sandboxed frame has no address to keep them in.
    }
  },
};
addEventListener("popstate", choices.write); // going back to a section leaves the choices as they are

// As in gnuplot/curve_styles.gp.
const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "var(--seventh)"];
const DASHES = ["none", "7 3", "2 2", "8 2 2 2", "4 5"];

function styleOf({ place }) {
  const colour = COLOURS[place % COLOURS.length];
  return `stroke: ${colour}; fill: ${colour}; stroke-dasharray: ${DASHES[place % DASHES.length]}`;
}

function plannerName(planner) {
  const line = svg("path", { d: "M0 5H30", style: styleOf(planner) });
  const swatch = svg("svg", { class: "swatch", viewBox: "0 0 30 10", "aria-hidden": true }, line);
  return html("span", { class: "planner" }, swatch, planner.title);
}

// The planners by label, in the legend's order, and which of them are switched on.
class Planners extends Map {
  #watchers = [];

  constructor(lines) {
    super();
    for (const { planner, title, place } of [...lines].sort((a, b) => a.order - b.order)) {
      this.set(planner, { title, place, shown: !choices.query.getAll("hide").includes(planner) });
    }
  }

  shows(label) {
    return this.get(label)?.shown ?? true;
  }

  // Calls `draw` now, and whenever a planner is switched.
  watch(draw) {
    this.#watchers.push(draw);
    draw();
  }

  switches() {
    return [...this.values()].map((planner) => {
      const box = html("input", { type: "checkbox", checked: planner.shown ? "" : null, autocomplete: "off" });
      box.addEventListener("change", () => {
        planner.shown = box.checked;
        choices.set("hide", ...[...this.keys()].filter((label) => !this.shows(label)));
        this.#watchers.forEach((draw) => draw());
      });
      return html("label", {}, box, plannerName(planner));
    });
  }
}
