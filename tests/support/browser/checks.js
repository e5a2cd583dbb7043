// What a file of checks may use. A check is a function, async or not, that throws if it fails.

const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];

function expect(truth, what) {
  if (!truth) throw new Error(`expected that ${what}`);
}

// drive.py fetches each request with `next`, acts on it, and gives its answer to the next `next`.
const driver = {
  ask(...request) {
    return new Promise((resolve) => {
      this.answer = resolve;
      this.send(request);
    });
  },
  next(answer) {
    return new Promise((resolve) => {
      this.send = (request) => resolve(JSON.stringify(request));
      this.answer(answer);
    });
  },
  begin(check) {
    this.answer = async () => {
      try {
        await check();
        this.send(["passed"]);
      } catch (error) {
        this.send(["failed", String(error)]);
      }
    };
    return this.next();
  },
};

// A place is an element, and optionally shares of its width and height.
function pixelOf(element, across = 0.5, down = 0.5) {
  const box = element.getBoundingClientRect();
  return { type: "pointerMove", x: Math.round(box.x + across * box.width), y: Math.round(box.y + down * box.height) };
}

function usePointer(pointerType, element, actionsOf) {
  element.scrollIntoView({ block: "center", inline: "nearest" });
  return driver.ask("act", { type: "pointer", id: pointerType, parameters: { pointerType }, actions: actionsOf() });
}

const [DOWN, UP] = ["pointerDown", "pointerUp"].map((type) => ({ type, button: 0 }));
// A finger that lifts while it moves starts a fling, and the next tap then only stops that.
const REST = { type: "pause", duration: 300 };
const KEYS = {
  Tab: "\uE004", Enter: "\uE006", Escape: "\uE00C", End: "\uE010", Home: "\uE011",
  ArrowLeft: "\uE012", ArrowUp: "\uE013", ArrowRight: "\uE014", ArrowDown: "\uE015",
};

// Await each of these.
const user = {
  point: (...place) => usePointer("mouse", place[0], () => [pixelOf(...place)]),
  click: (...place) => usePointer("mouse", place[0], () => [pixelOf(...place), DOWN, UP]),
  tap: (...place) => usePointer("touch", place[0], () => [pixelOf(...place), DOWN, UP]),
  drag: (element, from, to, pointerType = "touch") =>
    usePointer(pointerType, element, () => [pixelOf(element, ...from), DOWN, pixelOf(element, ...to), REST, UP]),
  press: (...keys) =>
    driver.ask("act", {
      type: "key",
      id: "keyboard",
      actions: keys.flatMap((key) => ["keyDown", "keyUp"].map((type) => ({ type, value: KEYS[key] ?? key }))),
    }),
  saved: (name) => driver.ask("saved", name), // waits for a download, and gives its text
};

// For what the browser does a moment after the input, as it turns a tap into a click.
async function eventually(isTrue, what) {
  for (let i = 0; i < 1000 && !isTrue(); i++) await new Promise((resolve) => setTimeout(resolve, 20));
  expect(isTrue(), what);
}

// drive.py runs this after each check.
function pageIsSound() {
  const root = document.documentElement;
  expect(performance.getEntriesByType("resource").length === 0, "nothing was fetched");
  expect(root.scrollWidth <= root.clientWidth, "the page fits the window");
  expect(!/\b(NaN|undefined|null)\b/.test(one("main")?.innerHTML ?? ""), "every value is one");
}
