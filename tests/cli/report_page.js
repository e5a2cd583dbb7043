// The checks of report_page.c.

const NAME = 'a_b^2 "x" `id` <b>é</b> 50% =1+1 </' + "script>";
const column = (place) => all(`#summary td:nth-child(${place})`).map((cell) => cell.textContent);

function namesStayText() {
  expect(all("#planners label")[1].textContent === NAME, "the switch has the name");
  expect(column(2)[1] === NAME && one("#findings").textContent.includes(NAME), "the text has it");
  expect(!one("b"), "no name became markup");
}

function summarySorts() {
  const button = all("#summary th button").find((each) => each.textContent === "median cost");
  const costs = () => column(6).map(Number);
  const unsorted = costs().join();
  const ascending = costs().sort((a, b) => a - b);
  expect(unsorted !== ascending.join(), "there is something to sort");
  button.click();
  expect(costs().join() === ascending.join(), "a click sorts up");
  button.click();
  expect(costs().join() === ascending.reverse().join(), "a second sorts down");
  expect(button.parentNode.ariaSort === "descending", "a screen reader is told");
  button.click();
  expect(costs().join() === unsorted, "a third restores the suite's order");
}

function plannersSwitchOff() {
  const drawn = () => all('[data-planner="rrt"]').length;
  const { stroke, strokeDasharray } = getComputedStyle(all("#problem-1 .curve")[1]);
  expect(stroke === "rgb(213, 94, 0)" && strokeDasharray === "7px, 3px", "styles are plot's");
  expect(drawn() === 7, "rrt is in four charts and three views");
  one("#planners input").click();
  expect(drawn() === 0 && column(2).join() === [NAME, NAME].join(), "rrt is gone");
  one("#planners input").click();
  expect(drawn() === 7 && column(2).length === 4, "rrt is back");
}

function chartsReadOut() {
  one(".chart svg").dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight" }));
  expect(one(".readout").textContent.includes("rrt: 100%"), "the keys read the curve's end");
}

function paperIsBesideOurs() {
  const cells = all("#paper td").map((cell) => cell.textContent);
  expect(cells[4] === "77.5" && Number(cells[5]) === Number(column(6)[0]), "both values show");
}

function gapsAreTold() {
  expect(one("#failures p").textContent.startsWith("4 runs failed"), "failures are counted");
  expect(all("#failures tbody tr").length === 4, "each is listed");
  expect(one("#caveats").innerText.includes("crashed, hung"), "the caveats show");
  expect(one("#problem-2").innerText.includes("There is no picture"), "a missing picture is told");
  expect(one("#problem-2").textContent.includes("none solved"), "an empty chart says why");
  expect(!one("#paper"), "no paper has no section");
}

function emptinessIsTold() {
  expect(one("main").innerText.endsWith("This database has no runs yet."), "it says so");
}
