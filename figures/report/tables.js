// The tables: the sortable summary, each problem's tests, and those that come as rows of text.

function scroller(name, head, body) {
  const table = html("table", {}, html("thead", {}, html("tr", {}, head)), body);
  return html("div", { class: "scroller", role: "region", "aria-label": name, tabindex: 0 }, table);
}

// The first row has the columns' names. Columns of numbers go to the right, and long ones wrap.
function textTable(name, [names, ...rows]) {
  const classes = names.map((_, k) => {
    const cells = rows.map((row) => row[k] ?? "");
    if (cells.every((cell) => /^([-+<[\]\d.,e ]|inf|of)*$/.test(cell))) return "figure";
    return cells.some((cell) => cell.length > 40) ? "long" : null;
  });
  const head = names.map((text, k) => html("th", { scope: "col", class: classes[k] }, text));
  const cellsOf = (row) => row.map((cell, k) => html("td", { class: classes[k] }, cell ?? "–"));
  return scroller(name, head, html("tbody", {}, rows.map((row) => html("tr", {}, cellsOf(row)))));
}

const figureColumn = (name, key) => ({
  name,
  class: "figure",
  key: ({ line }) => line[key].value,
  cell: ({ line }) => line[key].text,
});

// `key` is what a column sorts by.
const SUMMARY_COLUMNS = [
  {
    name: "problem",
    key: ({ section }) => section.title,
    cell: ({ section }) => html("a", { href: `#${section.id}` }, section.title),
  },
  { name: "planner", key: ({ line }) => line.title, cell: ({ line }) => plannerName(line) },
  {
    name: "solved",
    class: "figure",
    key: ({ line }) => (line.runs > 0 ? line.solved / line.runs : null),
    cell: ({ line }) => `${line.solved}/${line.runs}`,
  },
  {
    name: "interval",
    class: "figure interval",
    cell: ({ line }) => (line.successLow === null ? "–" : `${line.successLow}–${line.successHigh}%`),
  },
  figureColumn("first plan", "first"),
  {
    ...figureColumn("median cost", "cost"),
    cell: ({ section, line: { cost } }) =>
      cost.text + (section.instances > 0 && Number.isFinite(cost.value) ? "×" : ""),
    isBest: ({ section, line: { cost } }) =>
      Number.isFinite(cost.value) && !section.lines.some((other) => (other.cost.value ?? Infinity) < cost.value),
  },
  {
    name: "interval",
    class: "figure interval",
    cell: ({ line: { costLow: low, costHigh: high } }) =>
      Number.isFinite(low.value) ? `${low.text}${low.value < 0 ? " to " : "–"}${high.text}` : "–",
  },
  figureColumn("iterations/s", "pace"),
  figureColumn("memory", "memory"),
  {
    name: "time outside kinobench",
    class: "figure",
    key: ({ line }) => line.outside,
    cell: ({ line }) => (line.outside === null ? "–" : `${line.outside}%`),
    isNeeded: (rows) => rows.some(({ line }) => line.outside !== null),
  },
  ...["failed", "unchecked"].map((name) => ({
    name,
    class: "figure",
    key: ({ line }) => line[name],
    cell: ({ line }) => line[name],
    isNeeded: (rows) => rows.some(({ line }) => line[name] > 0),
  })),
  {
    name: "fail at a fine step",
    class: "figure",
    key: ({ line }) => (line.finePlans > 0 ? line.fineFailed / line.finePlans : null),
    cell: ({ line }) => (line.finePlans > 0 ? `${line.fineFailed}/${line.finePlans}` : "–"),
    isNeeded: (rows) => rows.some(({ line }) => line.finePlans > 0),
  },
];

// What was not recorded comes last in either direction.
function compareKeys(a, b, direction) {
  if (a === null || b === null) return (a === null) - (b === null);
  if (typeof a === "string") return direction * a.localeCompare(b, "en", { numeric: true });
  return direction * ((a > b) - (a < b));
}

function summaryTable(sections, planners) {
  const rows = sections.flatMap((section) => section.lines.map((line) => ({ section, line })));
  const columns = SUMMARY_COLUMNS.filter((column) => column.isNeeded?.(rows) ?? true);
  for (const row of rows) {
    const classOf = (column) => (column.isBest?.(row) ? `${column.class} best` : column.class);
    row.element = html("tr", {}, columns.map((c) => html("td", { class: classOf(c) }, c.cell(row))));
  }
  const body = html("tbody");
  let sorted = null;
  let direction = 0; // a click goes from ascending to descending, and back to the suite's order
  const draw = () => {
    const shown = rows.filter(({ line }) => planners.shows(line.planner));
    if (direction) shown.sort((a, b) => compareKeys(sorted.key(a), sorted.key(b), direction));
    body.replaceChildren();
    shown.forEach(({ section, element }, i) => {
      element.classList.toggle("first", !direction && section !== shown[i - 1]?.section);
      body.append(element);
    });
  };
  const head = columns.map((column) => {
    const label = column.key ? html("button", { type: "button" }, column.name) : html("span", {}, column.name);
    const cell = html("th", { scope: "col", class: column.class }, label);
    label.addEventListener("click", () => {
      if (!column.key) return;
      direction = sorted !== column || direction === 0 ? 1 : direction === 1 ? -1 : 0;
      sorted = column;
      head.forEach((other) => other.removeAttribute("aria-sort"));
      if (direction) cell.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      draw();
    });
    return cell;
  });
  planners.watch(draw);
  return scroller("Summary", head, body);
}

function testsTable(section, planners) {
  const p = (value) => (value < 0.001 ? "<0.001" : value.toFixed(3));
  const rows = section.comparisons
    .filter((item) => "costP" in item)
    .map(({ leader, rival, successP, costP, leaderCheaper }) => [
      planners.get(leader).title,
      planners.get(rival).title,
      p(successP),
      p(costP),
      leaderCheaper.toFixed(2),
    ]);
  if (rows.length === 0) return null;
  const method =
    section.instances > 0
      ? "Signed-rank tests, paired by instance"
      : "Fisher's test on success, and Mann and Whitney's on cost with unsolved runs as infinite";
  const effect = "The effect size is the chance that a run of the leader costs less than one of the rival.";
  return html(
    "details",
    { class: "tests" },
    html("summary", {}, "Tests"),
    textTable("Tests", [["leader", "rival", "p, success", "p, cost", "effect size"], ...rows]),
    html("p", { class: "note" }, `${method}; p is after Holm's correction. ${effect}`),
  );
}
