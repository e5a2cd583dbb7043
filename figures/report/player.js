// A problem's views, with the best plans playing in them. A frame is [seconds, the traced point in
// each view..., each part's [x, y, z, heading]...]; figures/report/player.c writes them.

// At "auto", a plan lasts at most this many seconds.
const LONGEST_SHOWING = 12;

const turn = (from, to) => Math.atan2(Math.sin(to - from), Math.cos(to - from));

// An axis without bounds is fitted to what moves along it.
function fitAxis(scene, index, which) {
  const view = scene.views[index];
  const axis = which === 0 ? view.x : view.y;
  if (Number.isFinite(axis.min) && Number.isFinite(axis.max) && axis.min < axis.max) return axis;
  const frames = [scene, ...scene.plans].flatMap((plan) => plan.frames ?? []);
  const parts = view.ofWorld ? scene.parts : [];
  const values = frames.flatMap((frame) => [
    frame[1 + index][which],
    ...parts.flatMap((part, k) => {
      const reach = Math.hypot(part.halfLength, part.halfWidth) + part.radius;
      const centre = frame[1 + scene.views.length + k][axis.index];
      return [centre - reach, centre + reach];
    }),
  ]);
  return { ...axis, ...rangeOf([...values, ...view.goal.map((point) => point[which])], 0.06) };
}

// Points that are null part the strokes, as does the seam of an angle that wraps.
function pathOf(panel, points, wraps) {
  return points
    .map(([x, y], i) => {
      const last = points[i - 1]?.[0];
      const lifted = last == null || (wraps && Math.abs(x - last) > Math.PI);
      return x === null ? "" : `${lifted ? "M" : "L"}${panel.x(x)} ${panel.y(y)}`;
    })
    .join("");
}

// How far a moving obstacle is from its first point. Each point of its path is [seconds, x, y].
function shiftAt({ path, repeats }, seconds) {
  const [first, last] = [path[0][0], path.at(-1)[0]];
  const time = repeats && seconds >= last ? first + ((seconds - first) % (last - first)) : seconds;
  const next = path.findIndex((point) => point[0] > time);
  if (next <= 0) return path.at(next).slice(1);
  const [a, b] = [path[next - 1], path[next]];
  return [1, 2].map((k) => a[k] + ((time - a[0]) / (b[0] - a[0])) * (b[k] - a[k]));
}

function outlineMoving(obstacles, seconds) {
  return obstacles.flatMap((obstacle) => {
    const [across, up] = shiftAt(obstacle, seconds);
    return obstacle.outline.map(([x, y]) => (x === null ? [x, y] : [x + across, y + up]));
  });
}

function makeView(scene, index, title) {
  const view = scene.views[index];
  const [across, up] = [0, 1].map((which) => fitAxis(scene, index, which));
  const [wide, tall] = [across.max - across.min, up.max - up.min];
  const scale = Math.min(ROOM / wide, 320 / tall);
  const size = view.ofWorld ? { width: scale * wide, height: scale * tall } : { height: 320 };
  const name = `${title}: ${up.label} against ${across.label}`;
  const panel = makePanel(across, up, { ...size, grid: false, name });
  const [x, y] = scene.frames[0][1 + index];
  const cast = svg("g");
  const moving = view.moving && svg("path", { class: "moving" });
  const move = (seconds) => moving?.setAttribute("d", pathOf(panel, outlineMoving(view.moving, seconds)));
  panel.area.classList.toggle("ground", "ground" in view);
  fill(panel.area, {}, [
    view.ground && svg("image", { ...size, href: view.ground, preserveAspectRatio: "none" }),
    svg("path", { class: "obstacles", d: pathOf(panel, view.obstacles) }),
    moving,
    svg("path", { class: "via", d: pathOf(panel, view.via) }),
    svg("path", { class: "goal", d: pathOf(panel, view.goal) }),
    svg("circle", { class: "start", cx: panel.x(x), cy: panel.y(y), r: 4 }),
    cast,
  ]);
  const { title: caption, ofWorld } = view;
  const axes = [across.index, up.index];
  return { ...panel, caption, ofWorld, axes, wraps: across.wraps, index, scale, cast, move };
}

// The frame at a moment, between those that were sampled, and how many of those have passed.
function frameAt(scene, frames, seconds) {
  const next = frames.findIndex((frame) => frame[0] > seconds);
  if (next <= 0) return { frame: frames.at(-1), passed: frames.length };
  const [a, b] = [frames[next - 1], frames[next]];
  const share = (seconds - a[0]) / (b[0] - a[0]);
  const blend = (from, i) =>
    from.map((value, k) => {
      const wraps = k === 3 || (k === 0 && scene.views[i]?.x.wraps);
      return value + share * (wraps ? turn(value, b[1 + i][k]) : b[1 + i][k] - value);
    });
  return { frame: [seconds, ...a.slice(1).map(blend)], passed: next };
}

function outlinePart(view, part, pose) {
  const [x, y] = [view.x(pose[view.axes[0]]), view.y(pose[view.axes[1]])];
  if (part.halfLength === 0) {
    return svg("circle", { cx: x, cy: y, r: Math.max(part.radius * view.scale, 1.5) });
  }
  const [length, width] = [part.halfLength, part.halfWidth].map((half) => half * view.scale);
  return svg("path", {
    d: `M${-length} ${-width}H${length}V${width}H${-length}Z`,
    transform: `translate(${x} ${y}) rotate(${(-180 / Math.PI) * pose[3]})`,
  });
}

function outlineCapsule(view, part, from, to) {
  const [a, b] = [from, to].map((pose) => [view.x(pose[view.axes[0]]), view.y(pose[view.axes[1]])]);
  const [across, up, radius] = [b[0] - a[0], b[1] - a[1], part.radius * view.scale];
  const cap = `A${radius} ${radius} 0 0 1`;
  const length = Math.hypot(across, up);
  return svg("path", {
    d: `M0 ${-radius}H${length}${cap} ${length} ${radius}H0${cap} 0 ${-radius}Z`,
    transform: `translate(${a[0]} ${a[1]}) rotate(${(180 / Math.PI) * Math.atan2(up, across)})`,
  });
}

function outlineRobot(scene, view, frame) {
  const [x, y] = frame[1 + view.index];
  if (!view.ofWorld) return [svg("circle", { cx: view.x(x), cy: view.y(y), r: 5 })];
  const poses = frame.slice(1 + scene.views.length);
  return scene.parts.flatMap((part, k) => {
    if (part.end === "first") return outlineCapsule(view, part, poses[k], poses[k + 1]);
    return part.end ? [] : outlinePart(view, part, poses[k]);
  });
}

// Puts a plan in a view, and gives the function that shows it at a moment.
function addActor(scene, view, plan, planner) {
  const trace = (frames) => pathOf(view, frames.map((frame) => frame[1 + view.index]), view.wraps);
  const trail = svg("path", { class: "trail" });
  const robot = svg("g", { class: "robot" });
  const route = svg("path", { class: "route", d: trace(plan.frames) });
  const attributes = { style: styleOf(planner), "data-planner": plan.planner };
  view.cast.append(svg("g", attributes, route, trail, robot));
  return (seconds) => {
    const { frame, passed } = frameAt(scene, plan.frames, seconds);
    trail.setAttribute("d", trace([...plan.frames.slice(0, passed), frame]));
    robot.replaceChildren(...outlineRobot(scene, view, frame));
  };
}

class Player {
  #actors = [];
  #duration = 0;
  #seconds = Infinity; // it rests at the end, so that a printed page shows whole plans
  #request = null;

  constructor(scene, views, planners) {
    Object.assign(this, { scene, views, planners });
    const speeds = [0.25, 1, 4, 16].map((speed) => html("option", { value: speed }, `${speed}×`));
    this.button = html("button", { type: "button" }, "Play");
    this.slider = html("input", { type: "range", max: 500, "aria-label": "Time in the plan" });
    this.clock = html("span", { class: "clock" });
    this.choice = html("select", { class: "choice", "aria-label": "Whose best plan" });
    this.speed = html("select", { "aria-label": "Speed" }, html("option", { value: "" }, "auto speed"), speeds);
    this.controls = html("div", { class: "controls" }, this.button, this.slider, this.clock, this.choice, this.speed);
    this.caption = html("p", { class: "note" });

    this.button.addEventListener("click", () => (this.#request === null ? this.play() : this.pause()));
    this.slider.addEventListener("input", () => {
      this.pause();
      this.show((this.#duration * this.slider.value) / this.slider.max);
    });
    this.choice.addEventListener("change", () => this.cast());
    planners.watch(() => this.cast());
  }

  #describe(plan) {
    const lack = plan.missing ? ` (not shown: ${plan.missing})` : "";
    const title = this.planners.get(plan.planner).title;
    return `${title}, ${rounded(plan.cost, 4)} in run ${plan.run}${lack}`;
  }

  // Fills the views with the plans of the planners that are switched on and chosen.
  cast() {
    const { scene, planners } = this;
    const offered = scene.plans.filter((plan) => planners.shows(plan.planner));
    const chosen = offered.find((plan) => String(plan.run) === this.choice.value);
    const optionOf = (plan) => html("option", { value: plan.run }, planners.get(plan.planner).title);
    this.choice.replaceChildren(html("option", { value: "" }, "all planners"), ...offered.map(optionOf));
    this.choice.value = chosen?.run ?? "";

    const listed = chosen ? [chosen] : offered;
    const plans = listed.filter((plan) => plan.frames);
    const atEnd = this.#seconds >= this.#duration;
    this.#duration = Math.max(0, ...plans.map((plan) => plan.frames.at(-1)[0]));
    this.#actors = this.views.flatMap((view) => {
      const resting = plans.length > 0 ? [] : outlineRobot(scene, view, scene.frames[0]);
      view.cast.replaceChildren(svg("g", { class: "resting" }, resting));
      return plans.map((plan) => addActor(scene, view, plan, planners.get(plan.planner)));
    });
    const costs = listed.map((plan) => this.#describe(plan)).join("; ");
    this.caption.textContent =
      `The ring is the start and the goal is green. ` +
      (scene.views.some((view) => view.via.length) ? "Dashes ring the regions to pass. " : "") +
      (costs ? `Best plans on ${scene.problem}, with their costs: ${costs}.` : "There is no plan to play.");
    this.controls.hidden = offered.length === 0;
    this.show(atEnd ? Infinity : this.#seconds);
  }

  show(seconds) {
    this.#seconds = Math.min(seconds, this.#duration);
    this.views.forEach((view) => view.move(this.#seconds));
    this.#actors.forEach((showAt) => showAt(this.#seconds));
    this.slider.value = (this.slider.max * this.#seconds) / (this.#duration || 1);
    this.clock.textContent = `${this.#seconds.toFixed(2)} of ${this.#duration.toFixed(2)} s`;
    this.slider.setAttribute("aria-valuetext", this.clock.textContent);
  }

  play() {
    if (this.#seconds >= this.#duration) this.show(0);
    let last = null;
    const advance = (now) => {
      const speed = Number(this.speed.value) || Math.max(1, this.#duration / LONGEST_SHOWING);
      this.show(this.#seconds + (speed * (now - (last ?? now))) / 1000);
      last = now;
      if (this.#seconds < this.#duration) this.#request = requestAnimationFrame(advance);
      else this.pause();
    };
    this.#request = requestAnimationFrame(advance);
    this.button.textContent = "Pause";
  }

  pause() {
    cancelAnimationFrame(this.#request);
    this.#request = null;
    this.button.textContent = "Play";
  }
}

function makePlayer({ scene, title }, planners) {
  if (scene.missing) return missing(sentence(`there is no picture, and no plan to play: ${scene.missing}`));
  const views = scene.views.map((_, index) => makeView(scene, index, title));
  const figures = views.map((view) => html("figure", {}, html("figcaption", {}, view.caption), view.root));
  const player = new Player(scene, views, planners);
  const panels = html("div", { class: "panels" }, figures);
  return html("div", { class: `player views-${views.length}` }, panels, player.controls, player.caption);
}
