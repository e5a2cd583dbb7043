// Fills the page's sections from the embedded data.

// Beyond this, the verdict on each problem is only in that problem's own section.
const MOST_FINDINGS = 24;

const hasRows = (table) => table?.length > 1;
const shellWord = (word) => (/^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

// An import is a launch too, but of no suite.
const suitesRun = ({ suites }) => suites.slice(1).filter(([name, runs]) => name && runs).map(([name]) => name);

function dropSection(id) {
  byId(id).remove();
  document.querySelector(`nav a[href="#${id}"]`).remove();
}

function showHeading(report, lines, planners) {
  const suites = suitesRun(report);
  const name = suites.length > 0 && suites.length < 4 ? suites.join(", ") : report.database;
  document.title = byId("title").textContent = `Results of ${name}`;
  byId("scope").textContent =
    (report.done < report.planned ? "So far, " : "") +
    `${counted(sum(lines, (line) => line.runs), "run")} of ${counted(planners.size, "planner")} ` +
    `on ${counted(report.sections.length, "problem")}, from ${report.database}`;
  byId("colophon").textContent = `Written by kinobench ${report.version}.`;
}

function showVerdict(report, lines, planners) {
  const { done, planned, ranking } = report;
  byId("unfinished").textContent = `Unfinished: ${done.toLocaleString("en")} of ${counted(planned, "run")} are done.`;
  byId("unfinished").hidden = done >= planned;
  byId("headline").textContent = report.verdict;
  if (ranking.length > 0) byId("ranking").prepend(rankingTable(ranking, lines, planners));
  else byId("ranking").remove();
  for (const { id, title, verdict } of report.sections.length > MOST_FINDINGS ? [] : report.sections) {
    byId("findings").append(html("dt", {}, html("a", { href: `#${id}` }, title)), html("dd", {}, verdict));
  }
  byId("alpha").textContent = rounded(100 * report.alpha, 3);
  byId("tests").textContent = report.tests;
  byId("method").hidden = report.tests === 0;

  const withCode = (text) => text.split(/`([a-z][-a-z ]*)`(?= )/).map((part, i) => (i % 2 ? html("code", {}, part) : part));
  const caveats = report.caveats.map(([text]) => html("li", {}, withCode(sentence(text))));
  byId("caveats").querySelector("ul").append(...caveats);
  byId("caveats").hidden = caveats.length === 0;
}

function describeProblem({ scene, engine, instances }) {
  const facts = [
    scene.robot && `robot: ${scene.robot}`,
    engine && `engine: ${engine}`,
    instances > 0 && `a family of ${counted(instances, "instance")}, pooled`,
  ];
  return facts.filter(Boolean).join(" · ");
}

function makeProblem(section, planners) {
  const { definition, problem } = section.scene;
  const omissions = section.comparisons.map((item) => item.omission).filter(Boolean);
  const hasRuns = section.lines.some((line) => line.runs > 0);
  return html(
    "section",
    { class: "problem", id: section.id },
    html("h3", {}, section.title),
    html("p", { class: "note" }, describeProblem(section)),
    html("p", { class: "finding" }, section.verdict),
    omissions.map((text) => missing(`${text}.`)),
    hasRuns ? [makeCharts(section, planners), makePlayer(section, planners)] : null,
    testsTable(section, planners),
    definition &&
      html(
        "details",
        { class: "definition" },
        html("summary", {}, `The definition of ${problem}`),
        html("pre", {}, definition),
      ),
  );
}

function showPaper({ paper, paperMissing }) {
  if (paperMissing) byId("paper").append(missing(sentence(`they cannot be shown: ${paperMissing}`)));
  else if (hasRows(paper)) byId("paper").append(textTable("Paper's values", paper));
  else dropSection("paper");
}

function showFailures({ failures, database }, lines) {
  const failed = sum(lines, (line) => line.failed);
  if (failed === 0) {
    byId("failures").append(html("p", {}, "No run crashed, hung, ran out of memory or gave an invalid plan."));
    return;
  }
  const listed = sum(failures.slice(1), (row) => Number(row[failures[0].indexOf("runs")]));
  const query = html("code", {}, `kinobench query ${shellWord(database)} 'SELECT * FROM failures'`);
  const rule = "An invalid run counts as unsolved. Any other counts with the last checked plan that it had.";
  fill(byId("failures"), {}, [
    html("p", {}, `${counted(failed, "run")} failed. ${rule}`),
    textTable("Failures", failures),
    listed < failed ? html("p", {}, `These are ${listed} of them; `, query, " lists all.") : null,
  ]);
}

function showRepeating(report) {
  const { database, suites, builds, experiments } = report;
  const file = shellWord(database);
  const names = suitesRun(report);
  const fileOf = (name) => shellWord(`frozen/${name.replaceAll("/", "_")}.yaml`);
  const commands = [
    `kinobench export ${file} --suite frozen`,
    ...names.map((name) => `kinobench run ${fileOf(name)} -o again.db`),
    `kinobench regress ${file} again.db`,
    `kinobench rerun ${file} RUN    # one run, by its id`,
  ];
  fill(byId("repeat"), {}, [
    names.length > 0 ? html("pre", {}, commands.join("\n")) : null,
    hasRows(suites) ? textTable("Suites", suites) : null,
    hasRows(builds) ? textTable("Builds", builds) : null,
    html("details", {}, html("summary", {}, "Parameters and budgets"), experimentsTable(experiments)),
  ]);
}

// A closed <details> would print as its heading alone.
function openForPrinting() {
  let closed = [];
  addEventListener("beforeprint", () => {
    closed = [...document.querySelectorAll("details:not([open])")];
    closed.forEach((details) => (details.open = true));
  });
  addEventListener("afterprint", () => closed.forEach((details) => (details.open = false)));
}

// The bar of planners stays at the top, so a heading that is scrolled to must stop under it.
function makeRoomForBar() {
  const bar = byId("planners");
  const measure = () => {
    bar.classList.toggle("long", bar.scrollWidth > bar.clientWidth);
    document.documentElement.style.setProperty("--bar", `${bar.offsetHeight}px`);
  };
  measure();
  addEventListener("resize", measure);
}

function showReport(report) {
  report.sections.forEach((section, i) => {
    section.id = `problem-${i + 1}`;
    section.lines.sort((a, b) => a.order - b.order);
  });
  const lines = report.sections.flatMap((section) => section.lines);
  const planners = new Planners(lines);
  showHeading(report, lines, planners);
  showVerdict(report, lines, planners);
  if (lines.length === 0) {
    document.querySelectorAll("main > :not(#verdict)").forEach((part) => part.remove());
    return;
  }
  byId("planners").append(...planners.switches());
  byId("summary").append(summaryTable(report.sections, planners));
  showRobustness(report, planners);
  showPaper(report);
  report.sections.forEach((section) => byId("problems").append(makeProblem(section, planners)));
  showFailures(report, lines);
  showRepeating(report);
  openForPrinting();
  makeRoomForBar();
}

const report = JSON.parse(byId("data").textContent);
showReport(report);
