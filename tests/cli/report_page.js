// The checks of report_page.c.

const NAME = 'a_b^2 "x" `id` <b>é</b> 50% =1+1 </' + "script>";
const texts = (selector) => all(selector).map((element) => element.textContent);
const column = (place) => texts(`#summary td:nth-child(${place})`);
const button = (name) => all("button").find((each) => (each.getAttribute("aria-label") ?? each.textContent) === name);
const boxOf = (selector) => one(selector).getBoundingClientRect();

// These are of s.html: two problems and three planners.

function namesStayText() {
  expect(texts("#planners label").join() === ["RRT, δ ≤ 1", NAME, "dirt"].join(), "the switches have the titles");
  expect(column(1)[1] === NAME && one("#findings").textContent.includes(NAME), "the text has them");
  expect(!one("b"), "no name became markup");
}

function settingsAreInWords() {
  const budget = "400,000 iterations, until the first plan";
  expect(one("#summary th[colspan]").textContent === `Walls: 3 runs each, budget ${budget}`, "the summary has them");
  const cells = texts("#repeat details tbody tr:first-child td");
  expect(cells[3] === "batch: 16, goal_bias: 0.05" && cells[4] === budget, "the experiments have them");
  expect(one("#unfinished").hidden && all("#ranking tbody tr").length === 3, "it is finished and ranked");
}

function paperIsBesideOurs() {
  const cells = texts("#paper td");
  expect(cells[4] === "77.5" && Number(cells[5]) === Number(column(4)[0]), "both values show");
}

function trialsAreDrawn() {
  const marks = texts("#robustness circle title");
  expect(marks.length === 6 && marks.includes(`${NAME}: 100% at 0`) && marks.includes("dirt: 0% at 0.5"), "each has a mark");
  expect(texts("#robustness td").includes("100% (29-100)"), "the table has the intervals");
}

const costs = () => all("#summary tbody").map((body) => [...body.rows].slice(1).map((row) => Number(row.cells[3].textContent)));
const sorted = (direction) => costs().map((block) => block.sort((a, b) => direction * (a - b)));

async function keysSortWithinEachProblem() {
  const [unsorted, up, down] = [costs(), sorted(1), sorted(-1)].map(String);
  expect(unsorted !== up, "there is something to sort");
  button("solved").focus();
  await user.press("Tab", "Enter");
  expect(String(costs()) === up, "it sorts up");
  await user.press("Enter");
  expect(String(costs()) === down && one("[aria-sort=descending]").contains(button("median cost")), "then down");
  await user.press("Enter");
  expect(String(costs()) === unsorted && location.search === "", "and then as the suite has them");
}

async function choicesAreMade() {
  const drawn = () => all('#problems .chart [data-planner="dirt"]').length;
  const { stroke, strokeDasharray } = getComputedStyle(all("#problem-1 .curve")[1]);
  expect(stroke === "rgb(213, 94, 0)" && strokeDasharray === "7px, 3px", "styles are plot's");
  expect(drawn() === 4, "dirt is in four charts");
  all("#planners input")[2].focus();
  await user.press(" ");
  expect(drawn() === 0 && column(1).length === 4, "dirt is gone");
  await user.click(button("median cost"));
  one("#problems .chart svg").focus();
  await user.press("End", "ArrowUp");
  await user.click(one('nav a[href="#failures"]'));
}

function choicesAreKept() {
  expect(!all("#planners input")[2].checked && !column(1).includes("dirt"), "dirt is still gone");
  expect(one("[aria-sort=ascending]") && String(costs()) === String(sorted(1)), "it is still sorted");
  expect(/^at \d/.test(one(".moment").textContent) && one(".readout .pointed th").textContent === NAME, "the cursor stays");
  expect(location.hash === "#failures", "the section stays");
}

// report_page.c reads these files too.
async function chartsAndTablesAreSaved() {
  const save = async (name, label, file) => {
    await user.click(button(`Save ${name} as ${label}`));
    return user.saved(file);
  };
  const text = await save("Walls success", "SVG", "walls-success.svg");
  const picture = new DOMParser().parseFromString(text, "image/svg+xml");
  const words = [...picture.querySelectorAll("text")].map((each) => each.textContent);
  expect(["Walls", "RRT, δ ≤ 1", NAME].every((word) => words.includes(word)), "the SVG has its title and legend");
  expect(!words.includes("dirt") && !/var\(|class=/.test(text), "it is as shown, and needs no style sheet");
  expect(picture.querySelector("text").getAttribute("fill") === "rgb(91, 97, 106)", "it is light in any theme");
  await save("Walls success", "PNG", "walls-success.png");
  await save("Walls cost", "CSV", "walls-cost.csv");
  await save("Summary", "CSV", "summary.csv");
  all("details").forEach((details) => (details.open = true));
  for (const name of ["Summary", "Ranking", "Experiments", "Walls tests"]) await save(name, "LaTeX", `${fileName(name)}.tex`);
}

async function aPhoneKeepsNamesAndHeadingsInSight() {
  const scroller = one("#summary .scroller");
  expect(boxOf("#summary td:nth-child(4)").right <= innerWidth, "the cost is beside the name");
  scroller.scrollLeft = 1000;
  const name = boxOf("#summary td:first-child");
  expect(scroller.scrollLeft > 0 && Math.abs(name.left - scroller.getBoundingClientRect().left) < 2, "the name stays");
  await user.tap(all("#summary th a")[1]);
  await eventually(() => location.hash === "#problem-2", "a tap follows the link");
  const gap = boxOf("#problem-2 h3").top - boxOf("#planners").bottom;
  expect(gap >= 0 && gap < 60 && boxOf("#planners").height <= 48, "the heading stops under a low bar");
}

// By WCAG's formula. The browser gives one theme, and the other is had by turning the rule round.
function bothThemesAreLegible() {
  const luminance = (colour) =>
    sum(colour.match(/\d+/g).slice(0, 3).map((value, k) => [0.2126, 0.7152, 0.0722][k] * ((value / 255 + 0.055) / 1.055) ** 2.4), Number);
  const rule = [...document.styleSheets[0].cssRules].find((each) => each.conditionText?.includes("dark"));
  const isDark = navigator.userAgent.includes("Firefox");
  for (const dark of [isDark, !isDark]) {
    const paper = luminance(getComputedStyle(document.body).backgroundColor);
    expect(paper < 0.5 === dark, "the theme is the system's");
    for (const selector of ["#headline", ".note", "nav a", ".saves button", ".readout td", "td.interval", ".panel text"]) {
      const ink = luminance(getComputedStyle(one(selector))[selector.endsWith("text") ? "fill" : "color"]);
      expect((Math.max(ink, paper) + 0.05) / (Math.min(ink, paper) + 0.05) >= 4.5, `${selector} is legible`);
    }
    rule.media.mediaText = dark ? "not all" : "all";
  }
}

// These are of r.html. Run k of "b" has its first plan at k + 1 ms, from k = 0.

const readOut = () => [one(".moment").textContent, ...texts(".readout .pointed > *")].join(" ");
const bands = () => all("#problem-1 .chart:first-child .band").filter((band) => getComputedStyle(band).visibility === "visible");
const layout = () => all("#problems .chart, .readout tr, #failures").map((part) => part.getBoundingClientRect().top + scrollY);

async function keysReadACurve() {
  expect(readOut() === "at the end" && bands().length === 0, "three curves begin with no band");
  one("#problems .chart svg").focus();
  await user.press("ArrowDown", "ArrowDown", "End");
  expect(readOut() === "at 2 s b 100% 69.2–100%", "End reads the end");
  await user.press(...Array(25).fill("ArrowLeft"));
  expect(readOut() === "at 6 ms b 60% 26.2–87.8%", `it has Clopper and Pearson's band, not ${readOut()}`);
  expect(bands().length === 1 && bands()[0].parentNode.dataset.planner === "b", "one band shows");
  await user.press("Tab", "Enter");
  expect(readOut() === "at the end" && document.activeElement === one("#problems .chart svg"), "its button dismisses it");
}

// The curve of "b" is the highest, and the axis ends a little after 2 s.
async function pointersReadACurve(point, dismiss) {
  const before = layout();
  await point(one("#problems .chart rect.frame"), 0.99, 0.03);
  expect(readOut() === "at 2 s b 100% 69.2–100%", `it reads the nearest curve, not ${readOut()}`);
  const cursor = boxOf(".cursor");
  const dot = all("#problems .chart circle")[1].getBoundingClientRect();
  expect(Math.abs(cursor.x + cursor.width / 2 - dot.x - dot.width / 2) < 1, "the cursor is at the time that it names");
  await point(one("#problem-1 h3"));
  expect(readOut().startsWith("at 2 s b"), "it stays");
  expect(layout().every((top, i) => Math.abs(top - before[i]) < 1), "it has moved nothing");
  await dismiss(one(".close"));
  await eventually(() => readOut() === "at the end" && bands().length === 0, "it is dismissed");
}

const theMouseReadsACurve = () => pointersReadACurve(user.point, user.click);
const aFingerReadsACurve = () => pointersReadACurve(user.tap, user.tap);

function gapsAreTold() {
  expect(one("#failures p").textContent.startsWith("4 runs failed"), "failures are counted");
  expect(all("#failures tbody tr").length === 4, "each is listed");
  expect(one("#caveats").innerText.includes("crashed, hung"), "the caveats show");
  expect(one("#problem-2").innerText.includes("There is no picture"), "a missing picture is told");
  expect(one("#problem-2").textContent.includes("none solved"), "an empty chart says why");
  expect(one("#unfinished").innerText === "Unfinished: 31 of 37 runs are done.", "it is not called complete");
  expect(!one("#paper"), "no paper has no section");
}

function emptinessIsTold() {
  expect(one("main").innerText.endsWith("This database has no runs yet."), "it says so");
}
