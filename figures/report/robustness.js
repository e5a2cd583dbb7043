// The trials of a suite's `execute:`: their tables, and a chart for each error whose size is swept.

function groupedBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups.values()];
}

function drawArrivals(panel, points, planner) {
  const x = ({ size }) => panel.x(size);
  const y = (share) => panel.y(100 * share);
  const words = (p) => `${planner.title}: ${rounded(100 * p.arrived, 3)}% at ${p.size}`;
  return svg(
    "g",
    { style: styleOf(planner), "data-planner": planner.planner },
    svg("path", { class: "curve", d: `M${points.map((p) => `${x(p)} ${y(p.arrived)}`).join("L")}` }),
    svg("path", { "stroke-dasharray": "none", opacity: 0.4, d: points.map((p) => `M${x(p)} ${y(p.low)}V${y(p.high)}`).join("") }),
    points.map((p) => svg("circle", { stroke: "none", cx: x(p), cy: y(p.arrived), r: 3 }, svg("title", {}, words(p)))),
  );
}

function arrivalChart(points, planners) {
  const [{ problem, curve, key, unit }] = points;
  const title = `${problem}: ${curve}`;
  const across = { label: key + unit, ...rangeOf(points.map(({ size }) => size), 0.06) };
  const panel = makePanel(across, { label: "trials that arrive (%)", min: -3, max: 103 }, { name: `${title} against ${key}` });
  const shown = points.filter(({ planner }) => planners.shows(planner));
  const lines = groupedBy(shown, ({ planner }) => planner);
  const legend = lines.map(([{ planner }]) => planners.get(planner));
  panel.area.append(...lines.map((line, i) => drawArrivals(panel, line, legend[i])));
  const picture = () => pictureOf(panel.root, title, legend);
  const rows = shown.map((p) => [p.planner, p.size, p.arrived, p.low, p.high]);
  const saves = saveButtons(`${title} ${key}`, {
    svg: picture,
    png: () => pngOf(picture()),
    csv: () => csvOf([["planner", key, "arrived", "arrived_low", "arrived_high"], ...rows]),
  });
  return html("figure", { class: "chart" }, panel.root, html("figcaption", {}, html("span", { class: "note" }, title), saves));
}

function showRobustness({ robustness }, planners) {
  if (!robustness) return dropSection("robustness");
  const { verdict, summary, summaryData, tests, testsData, points } = robustness;
  const charts = html("div", { class: "panels" });
  const curves = groupedBy(points, ({ problem, curve, key }) => JSON.stringify([problem, curve, key]));
  planners.watch(() => charts.replaceChildren(...curves.map((curve) => arrivalChart(curve, planners))));
  const note = "Each plan is one observation. Intervals are at 95%.";
  fill(byId("robustness"), {}, [
    verdict ? html("p", { class: "finding" }, verdict) : null,
    charts,
    textTable("Robustness", summary, note, summaryData),
    hasRows(tests)
      ? html("details", {}, html("summary", {}, "Tests against the cheapest planner"), textTable("Robustness tests", tests, note, testsData))
      : null,
  ]);
}
