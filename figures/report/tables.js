// The tables: the ranking, the sortable summary, each problem's tests, and those that come as text.

// A table that scrolls sideways, with its buttons. `dataOf` gives the rows of its CSV, and `note`
// goes under its LaTeX.
function tableBlock(name, table, dataOf, note) {
  const scroller = html("div", { class: "scroller", role: "region", "aria-label": name, tabindex: 0 }, table);
  const saves = saveButtons(name, { csv: () => csvOf(dataOf()), tex: () => latexOf(table, note) });
  return html("div", { class: "table" }, scroller, saves);
}

const tableOf = (head, ...bodies) => html("table", {}, html("thead", {}, html("tr", {}, head)), bodies);

// The first row has the columns' names. Columns of numbers go to the right, and long ones wrap.
// A cell that is not text has its `text`, or an element to `show`, and its `value` for the CSV,
// unless `data` gives the rows of that.
function textTable(name, [names, ...rows], note, data) {
  const textOf = (cell) => cell?.text ?? cell ?? "–";
  const classes = names.map((_, k) => {
    const cells = rows.map((row) => textOf(row[k]));
    if (cells.every((cell) => /^([-–+<>()[\]\d.,e %×∞]|inf|of)*$/.test(cell))) return "figure";
    return cells.some((cell) => cell.length > 40) ? "long" : null;
  });
  const head = names.map((text, k) => html("th", { scope: "col", class: classes[k] }, text));
  const cellsOf = (row) => row.map((cell, k) => html("td", { class: classes[k] }, cell?.show ?? textOf(cell)));
  const body = html("tbody", {}, rows.map((row) => html("tr", {}, cellsOf(row))));
  const dataOf = () => data ?? [names, ...rows.map((row) => row.map((cell) => (cell?.text ? cell.value : cell)))];
  return tableBlock(name, tableOf(head, body), dataOf, note);
}

const figure = (value, write = String) => ({
  value,
  text: Number.isFinite(value) ? write(value) : value === null ? "–" : "∞",
});

// The runs and the budget of a section's lines: "6 runs each, budget 300 ms".
function effortText({ lines, instances }) {
  const { min, max } = rangeOf(lines.map((line) => line.runs), 0);
  const budgets = [...new Set(lines.map((line) => line.budget))];
  const budget = budgets.length > 3 ? "various budgets" : `budget ${budgets.join(" / ")}`;
  return `${min < max ? `${min} to ` : ""}${counted(max, "run")} each${instances > 0 ? ` on ${counted(instances, "instance")}` : ""}, ${budget}`;
}

function rankingTable(ranking, lines, planners) {
  const names = ["planner", "mean rank", "leads on", "significantly best on", "of problems", "solved (%)", "cost / least"];
  const rows = ranking.map((item) => {
    const planner = planners.get(item.planner);
    return [
      { text: planner.title, show: plannerName(planner), value: item.planner },
      figure(item.meanRank, (rank) => rank.toFixed(2)),
      ...[item.leads, item.wins, item.problems, item.success].map((value) => figure(value)),
      figure(item.relativeCost, (ratio) => `${ratio.toFixed(2)}×`),
    ];
  });
  return textTable("Ranking", [names, ...rows], sentence(effortText({ lines })));
}

const figureColumn = (name, key, field, more = "") => ({
  name,
  class: `figure ${more}`,
  key: ({ line }) => line[key].value,
  cell: ({ line }) => line[key].text,
  fields: { [field]: ({ line }) => line[key].value },
});

// `key` is what a column sorts by, and `fields` are its columns in the CSV.
const SUMMARY_COLUMNS = [
  {
    name: "planner",
    key: ({ line }) => line.title,
    cell: ({ line }) => plannerName(line),
    fields: {
      problem: ({ section }) => section.name,
      planner: ({ line }) => line.planner,
      budget: ({ line }) => line.budget,
    },
  },
  {
    name: "solved",
    class: "figure",
    key: ({ line }) => (line.runs > 0 ? line.solved / line.runs : null),
    cell: ({ line }) => `${line.solved}/${line.runs}`,
    fields: { runs: ({ line }) => line.runs, solved: ({ line }) => line.solved },
  },
  {
    name: "interval",
    class: "figure interval",
    cell: ({ line }) => (line.successLow === null ? "–" : `${line.successLow}–${line.successHigh}%`),
    fields: { percent_low: ({ line }) => line.successLow, percent_high: ({ line }) => line.successHigh },
  },
  {
    ...figureColumn("median cost", "cost", "median_cost"),
    cell: ({ section, line: { cost } }) =>
      cost.text + (section.instances > 0 && Number.isFinite(cost.value) ? "×" : ""),
    isBest: ({ section, line: { cost } }) =>
      Number.isFinite(cost.value) && !section.lines.some((other) => (other.cost.value ?? Infinity) < cost.value),
  },
  {
    name: "interval",
    class: "figure interval",
    cell: ({ line: { costLow: low, costHigh: high } }) =>
      Number.isFinite(low.value) ? spanText(low.text, high.text) : "–",
    fields: { median_cost_low: ({ line }) => line.costLow.value, median_cost_high: ({ line }) => line.costHigh.value },
  },
  {
    ...figureColumn("first plan", "first"),
    fields: { median_first: ({ line }) => line.first.value, unit: ({ line }) => line.unit },
  },
  figureColumn("iterations/s", "pace", "iterations_per_second", "extra"),
  figureColumn("memory", "memory", "median_peak_megabytes", "extra"),
  {
    name: "time outside kinobench",
    class: "figure extra",
    key: ({ line }) => line.outside,
    cell: ({ line }) => (line.outside === null ? "–" : `${line.outside}%`),
    fields: { percent_outside: ({ line }) => line.outside },
    isNeeded: (rows) => rows.some(({ line }) => line.outside !== null),
  },
  ...["failed", "unchecked"].map((name) => ({
    name,
    class: "figure",
    key: ({ line }) => line[name],
    cell: ({ line }) => line[name],
    fields: { [name]: ({ line }) => line[name] },
    isNeeded: (rows) => rows.some(({ line }) => line[name] > 0),
  })),
  {
    name: "fail at a fine step",
    class: "figure",
    key: ({ line }) => (line.finePlans > 0 ? line.fineFailed / line.finePlans : null),
    cell: ({ line }) => (line.finePlans > 0 ? `${line.fineFailed}/${line.finePlans}` : "–"),
    fields: { fine_plans: ({ line }) => line.finePlans, fine_failed: ({ line }) => line.fineFailed },
    isNeeded: (rows) => rows.some(({ line }) => line.finePlans > 0),
  },
];

// What was not recorded comes last in either direction.
function compareKeys(a, b, direction) {
  if (a === null || b === null) return (a === null) - (b === null);
  if (typeof a === "string") return direction * a.localeCompare(b, "en", { numeric: true });
  return direction * ((a > b) - (a < b));
}

// A block of rows for each problem, which sorting keeps together.
function summaryTable(sections, planners) {
  const blocks = sections.map((section) => ({ section, rows: section.lines.map((line) => ({ section, line })) }));
  const columns = SUMMARY_COLUMNS.filter((column) => column.isNeeded?.(blocks.flatMap(({ rows }) => rows)) ?? true);
  for (const block of blocks) {
    const { id, title } = block.section;
    const words = html("span", {}, html("a", { href: `#${id}` }, title), `: ${effortText(block.section)}`);
    block.heading = html("tr", {}, html("th", { scope: "rowgroup", colspan: columns.length }, words));
    block.body = html("tbody");
    for (const row of block.rows) {
      const classOf = (column) => (column.isBest?.(row) ? `${column.class} best` : column.class);
      row.element = html("tr", {}, columns.map((c) => html("td", { class: classOf(c) }, c.cell(row))));
    }
  }
  // The choice is a column's name, after a minus if it descends.
  const directionOf = ({ name, key }) => (key && { [name]: 1, [`-${name}`]: -1 }[choices.get("sort")]) || 0;
  const shownOf = ({ rows }) => {
    const shown = rows.filter(({ line }) => planners.shows(line.planner));
    const by = columns.find(directionOf);
    return by ? shown.sort((a, b) => compareKeys(by.key(a), by.key(b), directionOf(by))) : shown;
  };
  const draw = () => {
    for (const block of blocks) block.body.replaceChildren(block.heading, ...shownOf(block).map((row) => row.element));
    columns.forEach((column, k) => {
      if (directionOf(column)) head[k].setAttribute("aria-sort", directionOf(column) > 0 ? "ascending" : "descending");
      else head[k].removeAttribute("aria-sort");
    });
  };
  const head = columns.map((column) => {
    const button = column.key && html("button", { type: "button" }, column.name);
    button?.addEventListener("click", () => {
      choices.set("sort", [null, column.name, `-${column.name}`][directionOf(column) + 1]);
      draw();
    });
    return html("th", { scope: "col", class: column.class }, button ?? column.name);
  });
  planners.watch(draw);

  const fields = columns.flatMap((column) => Object.entries(column.fields));
  const dataOf = () => [
    fields.map(([name]) => name),
    ...blocks.flatMap(shownOf).map((row) => fields.map(([, valueOf]) => valueOf(row))),
  ];
  const table = tableOf(head, ...blocks.map((block) => block.body));
  const relative = sections.some((section) => section.instances > 0) ? " × is relative to the best on each instance." : "";
  return tableBlock("Summary", table, dataOf, `Medians over all runs, with 95% intervals.${relative}`);
}

function testsTable(section, planners) {
  const tested = section.comparisons.filter((item) => item.tests);
  if (tested.length === 0) return null;
  const p = (value) => figure(value, () => (value < 0.001 ? "<0.001" : value.toFixed(3)));
  const names = [
    "rival",
    ...tested[0].tests.flatMap(({ measure }) => [`${measure}: p`, `${measure}: p alone`]),
    "effect size",
    section.instances > 0 ? "instances needed" : "runs needed",
  ];
  const rows = tested.map(({ rival, tests, leaderCheaper, needed }) => [
    planners.get(rival).title,
    ...tests.flatMap((test) => [p(test.p), p(test.alone)]),
    figure(leaderCheaper, (chance) => chance.toFixed(2)),
    figure(needed),
  ]);
  const leader = planners.get(tested[0].leader).title;
  const method =
    section.instances > 0
      ? "signed-rank tests, paired by instance"
      : "Fisher’s test on success, and Mann and Whitney’s on cost with unsolved runs as infinite";
  const note =
    `${leader} against each rival: ${method}. Each p is given with Holm’s correction, and alone. ` +
    `The effect size is the chance that a run of ${leader} costs less than one of the rival.`;
  return html(
    "details",
    { class: "tests" },
    html("summary", {}, "Tests"),
    html("p", { class: "note" }, note),
    textTable(`${section.title} tests`, [names, ...rows], `${section.title}: ${effortText(section)}. ${note}`),
  );
}

// The column of parameters has JSON, which becomes the keys as a suite has them.
function experimentsTable([names, ...rows]) {
  const write = (value) => {
    if (Array.isArray(value)) return `[${value.map(write).join(", ")}]`;
    if (typeof value === "string") return /^[\w./][\w./-]*$/.test(value) ? value : JSON.stringify(value);
    if (typeof value === "number") return Number.isInteger(value) ? String(value) : rounded(value, 10);
    if (typeof value !== "object") return String(value);
    return value ? `{${Object.entries(value).map(([key, item]) => `${key}: ${write(item)}`).join(", ")}}` : "~";
  };
  const reword = (json) => {
    try {
      return write(JSON.parse(json)).slice(1, -1) || "none";
    } catch {
      return json;
    }
  };
  const column = names.indexOf("parameters");
  const cellOf = (cell, k) => (k === column && cell ? cell.replace(/^\{.*\}/s, reword) : cell);
  return textTable("Experiments", [names, ...rows.map((row) => row.map(cellOf))]);
}
