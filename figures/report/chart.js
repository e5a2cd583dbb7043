// Success and cost against planning time. A curve's steps are [seconds, value, low, high], and each
// holds until the next.

const SUCCESS_CHART = {
  curveOf: (line) => line.successCurve,
  factor: 100,
  label: () => "runs solved (%)",
  range: () => ({ min: -3, max: 103 }),
  text: (value) => `${rounded(value, 3)}%`,
};

const COST_CHART = {
  curveOf: (line) => line.costCurve,
  factor: 1,
  label: (section) =>
    section.instances > 0
      ? "median cost / best found"
      : `median cost${section.costName ? `: ${section.costName}` : ""}`,
  // Every estimate, and each band as it ends. Earlier, a band may run off the panel.
  range: (curves) =>
    rangeOf(
      curves.flatMap(({ steps }) => {
        const [, value, low, high] = steps.at(-1) ?? [];
        const ends = Number.isFinite(value) ? [low, high <= 2 * value ? high : null] : [];
        return [...steps.map((step) => step[1]), ...ends];
      }),
      0.06,
    ),
  text: (value) => rounded(value, 4),
};

// From the decade of the first plan to the end of the longest curve, whichever planners are shown.
function timeAxis(section) {
  const curves = section.lines.map((line) => line.successCurve).filter(Boolean);
  const times = curves.flatMap(({ steps, end }) => [end, ...steps.map((step) => step[0])]);
  const range = rangeOf(times.filter((time) => time > 0), 0) ?? { min: 1, max: 1 };
  const max = Math.max(1.06 * range.max, 1e-5);
  const first = Math.max(Math.min(0.9 * range.min, max / 10), 1e-6);
  return { label: "planning time (s)", min: 10 ** Math.floor(Math.log10(first)), max, log: true };
}

function drawCurve(panel, { steps, end }, factor) {
  const y = (value) => panel.y(factor * value);
  let line = "";
  const above = [];
  const below = [];
  steps.forEach(([at, value, low, high], i) => {
    if (!Number.isFinite(value)) return;
    const from = panel.x(at);
    const to = panel.x(steps[i + 1]?.[0] ?? Math.max(end ?? at, at));
    line += `${line ? "V" : `M${from} `}${y(value)}H${to}`;
    // Before the first plans, bands would only pile up.
    if (low === null || high === null || (i === 0 && steps.length > 1)) return;
    above.push(`${from} ${y(high)}`, `${to} ${y(high)}`);
    below.push(`${from} ${y(low)}`, `${to} ${y(low)}`);
  });
  const band = above.length > 0 ? `M${[...above, ...below.reverse()].join(" ")}Z` : "";
  // A dot marks the end, since a curve that begins with the last run's end has no length.
  const [at, last] = steps.at(-1) ?? [];
  const dot = Number.isFinite(last) ? { cx: panel.x(Math.max(end ?? at, at)), cy: y(last), r: 2.5 } : null;
  return [
    svg("path", { class: "band", d: band }),
    svg("path", { class: "curve", d: line }),
    dot && svg("circle", { stroke: "none", ...dot }),
  ];
}

// A cursor that follows the pointer or the arrow keys. `describe` gives the values at a time.
function addCursor(panel, time, readout, describe) {
  const cursor = panel.area.appendChild(svg("path", { class: "cursor" }));
  let share = 1;
  const moveTo = (wanted) => {
    share = Math.max(0, Math.min(wanted, 1));
    const seconds = time.min * (time.max / time.min) ** share;
    cursor.setAttribute("d", `M${share * panel.width} 0V${panel.height}`);
    readout.replaceChildren(html("span", {}, `at ${rounded(seconds, 3)} s`), ...describe(seconds));
  };
  const leave = () => {
    cursor.removeAttribute("d");
    readout.replaceChildren();
  };
  panel.root.setAttribute("tabindex", 0);
  panel.root.addEventListener("pointermove", (event) => {
    const box = panel.root.getBoundingClientRect();
    moveTo((((event.clientX - box.left) * PANEL.width) / box.width - PANEL.left) / panel.width);
  });
  panel.root.addEventListener("keydown", (event) => {
    const move = { ArrowLeft: -0.025, ArrowRight: 0.025 }[event.key];
    if (!move) return;
    event.preventDefault();
    moveTo(share + move);
  });
  panel.root.addEventListener("pointerleave", leave);
  panel.root.addEventListener("blur", leave);
}

function drawChart(kind, section, lines) {
  const time = timeAxis(section);
  const range = kind.range(lines.map(kind.curveOf));
  const label = kind.label(section);
  const up = { label, ...(range ?? { min: 0, max: 1, hidden: true }) };
  const panel = makePanel(time, up, { name: `${section.title}: ${label} against ${time.label}` });
  for (const line of lines) {
    const paths = drawCurve(panel, kind.curveOf(line), kind.factor);
    panel.area.append(svg("g", { style: styleOf(line), "data-planner": line.planner }, paths));
  }
  if (!range || lines.length === 0) {
    const why = lines.length > 0 ? "none solved over half its runs" : "no planner is shown";
    panel.area.append(svg("text", { x: panel.width / 2, y: panel.height / 2 }, why));
  }
  const readout = html("figcaption", { class: "readout", "aria-live": "polite" });
  addCursor(panel, time, readout, (seconds) =>
    lines.map((line) => {
      const step = kind.curveOf(line).steps.filter(([at]) => at <= seconds).at(-1);
      const value = step?.[1] == null ? "–" : kind.text(kind.factor * step[1]);
      return html("span", {}, plannerName(line), `: ${value}`);
    }),
  );
  return html("figure", { class: "chart" }, panel.root, readout);
}

function makeCharts(section, planners) {
  const charts = html("div", { class: "panels" });
  const legend = html("p", { class: "legend note" });
  planners.watch(() => {
    const lines = section.lines.filter((line) => line.runs > 0 && planners.shows(line.planner));
    const kinds = [SUCCESS_CHART, COST_CHART];
    charts.replaceChildren(...kinds.map((kind) => drawChart(kind, section, lines)));
    legend.replaceChildren(...lines.map(plannerName));
  });
  return [legend, charts];
}
