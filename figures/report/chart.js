// Success and cost against planning time. A curve's steps are [seconds, value, low, high], and each
// holds until the next.

const SUCCESS_CHART = {
  name: "success",
  heading: "solved",
  curveOf: (line) => line.successCurve,
  factor: 100,
  label: () => "runs solved (%)",
  range: () => ({ min: -3, max: 103 }),
  text: (share) => rounded(100 * share, 3),
  unit: "%",
};

const COST_CHART = {
  name: "cost",
  heading: "cost",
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
  unit: "",
};

// From the decade of the first plan to the end of the longest curve, whichever planners are shown.
function timeAxis(section) {
  const curves = section.lines.map((line) => line.successCurve).filter(Boolean);
  const times = curves.flatMap(({ steps, end }) => [end, ...steps.map((step) => step[0])]);
  const range = rangeOf(times.filter((time) => time > 0), 0) ?? { min: 1, max: 1 };
  const max = Math.max(1.06 * range.max, 1e-5);
  const first = Math.max(Math.min(0.9 * range.min, max / 10), 1e-6);
  return { label: "planning time (s)", min: 10 ** Math.floor(Math.log10(first)), max, end: range.max, log: true };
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

// Each step of each curve, and its end.
function chartRows(kind, lines) {
  const value = kind === COST_CHART ? "median_cost" : "success";
  const rows = lines.flatMap((line) => {
    const { steps, end } = kind.curveOf(line);
    const last = end > steps.at(-1)[0] ? [[end, ...steps.at(-1).slice(1)]] : [];
    return [...steps, ...last].map((step) => [line.planner, ...step]);
  });
  return [["planner", "seconds", value, `${value}_low`, `${value}_high`], ...rows];
}

// More bands than this would merge into one block, so only that of the planner pointed at shows.
const MOST_BANDS = 2;

function drawChart(kind, section, lines) {
  const time = timeAxis(section);
  const range = kind.range(lines.map(kind.curveOf));
  const label = kind.label(section);
  const up = { label, ...(range ?? { min: 0, max: 1, hidden: true }) };
  const panel = makePanel(time, up, { name: `${section.title}: ${label} against ${time.label}` });
  for (const line of lines) {
    const paths = drawCurve(panel, kind.curveOf(line), kind.factor);
    const banded = lines.length > MOST_BANDS ? null : "banded";
    panel.area.append(svg("g", { class: banded, style: styleOf(line), "data-planner": line.planner }, paths));
  }
  if (!range || lines.length === 0) {
    const why = lines.length > 0 ? "none solved over half its runs" : "no planner is shown";
    panel.area.append(svg("text", { x: panel.width / 2, y: panel.height / 2 }, why));
  }
  const readout = new Readout(kind, panel, time, lines, `${section.id}-${kind.name}`);
  const picture = () => pictureOf(panel.root, section.title, lines);
  const saves = saveButtons(`${section.title} ${kind.name}`, {
    svg: picture,
    png: () => pngOf(picture()),
    csv: () => csvOf(chartRows(kind, lines)),
  });
  return html("figure", { class: "chart" }, panel.root, html("figcaption", {}, readout.element, saves));
}

function makeCharts(section, planners) {
  const charts = html("div", { class: "panels" });
  planners.watch(() => {
    const lines = section.lines.filter((line) => line.runs > 0 && planners.shows(line.planner));
    charts.replaceChildren(...[SUCCESS_CHART, COST_CHART].map((kind) => drawChart(kind, section, lines)));
  });
  return charts;
}
