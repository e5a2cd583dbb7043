// Appended to a report by report_page.c, which reads the outcome from the root element.

const NAME = 'a_b^2 "x" `id` <b>é</b> 50% =1+1 </' + "script>";
const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const column = (place) => all(`#summary td:nth-child(${place})`).map((cell) => cell.textContent);

function expect(truth, what) {
  if (!truth) throw new Error(`expected that ${what}`);
}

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

function plansPlay() {
  const [button, slider] = ["button", "input"].map((tag) => one(`#problem-1 .controls ${tag}`));
  const seconds = () => parseFloat(one("#problem-1 .clock").textContent);
  const isOn = (selector) => {
    const [a, b] = [".robot", selector].map((part) => one(`#problem-1 ${part}`).getBoundingClientRect());
    const [x, y] = [a.x + a.width / 2, a.y + a.height / 2];
    return b.left <= x && x <= b.right && b.top <= y && y <= b.bottom;
  };
  // The test is the screen's clock.
  let pending = null;
  window.requestAnimationFrame = (callback) => ((pending = callback), 1);
  window.cancelAnimationFrame = () => (pending = null);

  expect(isOn(".goal") && !isOn(".start"), "the robot rests at the goal");
  const duration = seconds();
  button.click();
  expect(isOn(".start") && button.textContent === "Pause", "it plays from the start");
  [0, 3000].forEach((now) => pending(now));
  expect(Math.abs(seconds() - duration / 4) < 0.02 && !isOn(".start"), "it moves");
  button.click();
  expect(pending === null && button.textContent === "Play", "it pauses");
  slider.value = slider.max / 2;
  slider.dispatchEvent(new Event("input"));
  expect(Math.abs(seconds() - duration / 2) < 0.02, "it scrubs");
  button.click();
  [0, 1e6].forEach((now) => pending(now));
  expect(isOn(".goal") && button.textContent === "Play", "it stops at the goal");

  const choice = one("#problem-1 .choice");
  choice.selectedIndex = 2;
  choice.dispatchEvent(new Event("change"));
  const cast = all("#problem-1 .player [data-planner]").map((actor) => actor.dataset.planner);
  expect(cast.join() === NAME, "one planner's plan can be chosen");
}

// The door of tests/support/moving.h is shut at first, and has left the panel by the end.
function obstaclesMove() {
  const slider = one(".controls input");
  const topAt = (value) => {
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
    return one(".moving").getBBox().y;
  };
  const height = one(".moving").getBBox().height;
  expect(topAt(0) === topAt(slider.max / 2), "the door stands still at first");
  expect(Math.abs(topAt(0) - topAt(slider.max) - 4.5 * height) < 1, "it ends 4.5 m further up");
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

function runChecks(checks) {
  const root = document.documentElement;
  addEventListener("load", () => {
    try {
      checks.forEach((check) => check());
      expect(performance.getEntriesByType("resource").length === 0, "nothing was fetched");
      expect(root.scrollWidth <= root.clientWidth, "the page fits a narrow window");
      expect(!/NaN|undefined|null/.test(one("main").innerHTML), "every value is one");
      root.dataset.outcome = "passed";
    } catch (error) {
      root.dataset.outcome = error.message;
    }
    console.log("the checks have run");
  });
}
