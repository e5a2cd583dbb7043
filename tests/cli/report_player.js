// The checks of report_player.c.

const NAME = 'a_b^2 "x" `id` <b>é</b> 50% =1+1 </' + "script>";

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
