// A chart's legend, which gives each curve's value and band: at its end, or at a cursor that the
// mouse, a finger or the arrow keys move. It keeps its size, so nothing on the page moves.

// The cursor's times: ten round ones a decade, and the end.
function cursorTimes({ min, max, end }) {
  const times = [];
  for (let decade = min; decade < max; decade *= 10) {
    times.push(...[1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8].map((factor) => Number((factor * decade).toPrecision(2))));
  }
  return [...times.filter((time) => 1.05 * time < end), end];
}

const durationText = (seconds) => (seconds < 1 ? `${rounded(1000 * seconds, 5)} ms` : `${rounded(seconds, 5)} s`);

// The first of the items that are nearest.
const nearest = (items, distance) => items.reduce((a, b) => (distance(b) < distance(a) ? b : a), items[0]);

class Readout {
  #seconds = null; // of the cursor
  #pointed = null; // the line whose band shows

  // `key` names its choice in the page's address.
  constructor(kind, panel, time, lines, key) {
    Object.assign(this, { kind, panel, lines, key, times: cursorTimes(time) });
    this.cursor = panel.area.appendChild(svg("path", { class: "cursor" }));
    this.moment = html("span", { class: "moment" });
    this.close = html("button", { type: "button", class: "close", "aria-label": "Dismiss the cursor" }, "×");
    this.rows = lines.map((line) => html("tr", {}, html("th", { scope: "row" }, plannerName(line)), html("td"), html("td")));
    const head = html("tr", {}, html("th", {}, this.moment, this.close), html("th", {}, kind.heading), html("th", {}, "95% band"));
    this.element = html("table", { class: "readout", "aria-live": "polite" }, html("thead", {}, head), html("tbody", {}, this.rows));

    const [, seconds, planner] = choices.get(key)?.match(/^([^ ]*) ?(.*)$/s) ?? [];
    this.#pointed = lines.find((line) => line.planner === planner) ?? null;
    this.#seconds = seconds > 0 ? this.#snap(Number(seconds)) : null;
    this.#draw();
    this.#listen(time);
  }

  #snap(seconds) {
    return nearest(this.times, (time) => Math.abs(Math.log(time / seconds)));
  }

  #stepAt(line, seconds) {
    return this.kind.curveOf(line).steps.findLast(([at]) => at <= (seconds ?? Infinity)) ?? [];
  }

  #draw() {
    const { kind, panel } = this;
    const seconds = this.#seconds;
    this.moment.textContent = seconds === null ? "at the end" : `at ${durationText(seconds)}`;
    this.cursor.setAttribute("d", seconds === null ? "M0 0" : `M${panel.x(seconds)} 0V${panel.height}`);
    this.close.classList.toggle("idle", seconds === null && this.#pointed === null);
    this.lines.forEach((line, i) => {
      const [, value, low, high] = this.#stepAt(line, seconds);
      const [, valueCell, bandCell] = this.rows[i].cells;
      valueCell.textContent = value == null ? "–" : kind.text(value) + kind.unit;
      bandCell.textContent = Number.isFinite(low) ? spanText(kind.text(low), kind.text(high)) + kind.unit : "–";
      for (const element of [this.rows[i], panel.area.querySelectorAll("[data-planner]")[i]]) {
        element.classList.toggle("pointed", line === this.#pointed);
      }
    });
  }

  #show(seconds, pointed) {
    if (seconds === this.#seconds && pointed === this.#pointed) return;
    this.#seconds = seconds;
    this.#pointed = pointed;
    this.#draw();
  }

  #keep() {
    choices.set(this.key, `${this.#seconds ?? ""} ${this.#pointed?.planner ?? ""}`.trimEnd() || null);
  }

  #follow({ clientX, clientY }, time) {
    const { panel, kind } = this;
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(panel.root.getScreenCTM().inverse());
    const seconds = time.min * (time.max / time.min) ** (x / panel.width);
    const distance = (line) => {
      const value = this.#stepAt(line, seconds)[1];
      return Number.isFinite(value) ? Math.abs(panel.y(kind.factor * value) - y) : Infinity;
    };
    const drawn = [this.#pointed, ...this.lines].filter((line) => line && distance(line) < Infinity);
    this.#show(this.#snap(seconds), nearest(drawn, distance) ?? this.#pointed);
  }

  // Returns whether the key is one of the readout's.
  #press(key) {
    const { times, lines } = this;
    const time = this.#seconds === null ? times.length : times.indexOf(this.#seconds);
    const toTime = { ArrowLeft: time - 1, ArrowRight: time + 1, Home: 0, End: times.length }[key];
    const line = lines.indexOf(this.#pointed);
    const toLine = { ArrowUp: Math.max(line, 0) - 1, ArrowDown: line + 1 }[key];
    if (toTime !== undefined) this.#show(times[Math.max(0, Math.min(toTime, times.length - 1))], this.#pointed);
    else if (toLine !== undefined) this.#show(this.#seconds, lines.at(toLine % lines.length) ?? null);
    else if (key === "Escape") this.#show(null, null);
    else return false;
    this.#keep();
    return true;
  }

  #listen(time) {
    const { root } = this.panel;
    root.setAttribute("tabindex", 0);
    for (const type of ["pointerdown", "pointermove"]) root.addEventListener(type, (event) => this.#follow(event, time));
    for (const element of [root, this.element]) {
      element.addEventListener("pointerup", () => this.#keep());
      element.addEventListener("keydown", (event) => {
        if (!event.altKey && !event.ctrlKey && !event.metaKey && this.#press(event.key)) event.preventDefault();
      });
    }
    // On a click only, so that the way from a curve to the buttons leaves its band as it is.
    this.rows.forEach((row, i) => row.addEventListener("click", () => {
      this.#show(this.#seconds, this.lines[i]);
      this.#keep();
    }));
    this.close.addEventListener("click", () => {
      root.focus({ preventScroll: true });
      this.#press("Escape");
    });
  }
}
