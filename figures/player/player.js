// A problem's views, with its plans playing in them or its planners' trees growing. player.c writes
// the scene. An actor is what a view shows of one planner.

// At "auto", a plan lasts at most this many seconds, and the trees grow in half of that.
const LONGEST_SHOWING = 12;

function colourOf({ place }) {
    const hex = COLOURS[place % COLOURS.length];
    return hex[0] === "#"
        ? [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16) / 255)
        : Array(3).fill(isDark() ? 1 : 0);
}

const arrives = (plan) => plan.motion && !plan.fault && (plan.valid || plan.goalDistance === 0);

function describePlan(plan) {
    const where = plan.run ? ` (run\u00a0${plan.run})` : "";
    if (plan.runs !== undefined)
        return plan.runs > 0 ? `found no plan in ${counted(plan.runs, "run")}` : "has no runs yet";
    if (plan.fault) return `does not arrive: at ${rounded(plan.motion.duration, 4)} s, ${plan.fault}`;
    const cost = `cost ${rounded(plan.cost, 4)}${where}`;
    if (plan.missing) return `${cost}; not shown: ${plan.missing}`;
    if (arrives(plan)) return `arrives after ${rounded(plan.motion.duration, 4)} s, ${cost}`;
    return `${cost}; replayed here, it ends ${rounded(plan.goalDistance, 2)} outside the goal`;
}

function describeTree({ growth, run }) {
    if (!growth) return "has no tree to show";
    const thinned =
        growth.branches.length + 1 < growth.nodes ? `, ${growth.branches.length.toLocaleString("en")} drawn` : "";
    const size = `${counted(growth.nodes, "node")}${thinned} (run\u00a0${run})`;
    return `${growth.solved ? "first plan" : "no plan yet"} after ${counted(growth.iterations, "iteration")}, with ${size}`;
}

class Player {
    #end = 0; // in seconds, or for the trees in iterations
    #now = Infinity; // it rests at the end, so that a printed page shows whole plans
    #request = null;
    #plans = []; // those that play

    // `id` names its choices in the page's address.
    constructor(scene, title, id, planners) {
        Object.assign(this, { scene, id, planners, start: new Motion(scene, scene.start) });
        for (const plan of scene.plans) {
            plan.motion = plan.frames && new Motion(scene, plan);
            plan.growth = plan.tree && new Growth(plan.tree);
        }
        const motions = [this.start, ...scene.plans.map((plan) => plan.motion).filter(Boolean)];
        this.flats = scene.views.map((view) => new FlatView(scene, view, motions, title));
        this.space = scene.space && Painter.get() && new Space(scene, this.start, title);
        this.inSpace = Boolean(this.space) && (choices.get(`${id}-3d`) ?? `${scene.space.preferred}`) === "1";
        this.growing = choices.get(`${id}-trees`) === "1" && scene.plans.some((plan) => plan.growth);
        this.panels = html("div", { class: "panels" });
        this.outcomes = html("ul", { class: "outcomes" });
        const key = [
            "The goal is green.",
            scene.views.some((view) => view.via.bytes) && "Thinner green lines ring the regions to pass.",
            scene.warning && `${scene.warning}.`,
            scene.space?.preferred && !this.space && "This browser has no WebGL 2, so the views are flat.",
        ];
        const refusal = scene.refusal ? missing(sentence(scene.refusal)) : null;
        const note = html("p", { class: "note" }, `${scene.problem}. ${key.filter(Boolean).join(" ")}`);
        const rest = html("div", {}, this.#makeControls(), this.#makeTools(), this.outcomes, refusal, note);
        this.root = html("div", { class: "player" }, this.panels, rest);
        this.#arrange();
        planners.watch(() => this.cast());
    }

    #makeControls() {
        const option = (value, text) => html("option", { value }, text);
        const speeds = [0.25, 1, 4, 16].map((speed) => option(speed, `${speed}×`));
        this.button = html("button", { type: "button" }, "Play");
        this.slider = html("input", { type: "range", max: 500, "aria-label": "Time in the plan" });
        this.clock = html("span", { class: "clock" });
        this.choice = html("select", { class: "choice", "aria-label": "Whose best plan" });
        this.speed = html("select", { "aria-label": "Speed" }, option("", "auto speed"), speeds);
        this.button.addEventListener("click", () => (this.#request === null ? this.play() : this.pause()));
        this.slider.addEventListener("input", () => {
            this.pause();
            this.show((this.#end * this.slider.value) / this.slider.max);
        });
        this.choice.addEventListener("change", () => {
            choices.set(`${this.id}-plan`, this.choice.value || null);
            this.cast();
        });
        this.space?.canvas.addEventListener("keydown", (event) => {
            if (event.key !== " ") return;
            event.preventDefault();
            this.button.click();
        });
        return (this.controls = html("div", { class: "controls" }, this.button, this.slider, this.clock));
    }

    #makeTools() {
        const { space } = this;
        const button = (text, name, act, pressed) => {
            const made = html("button", { type: "button", class: name, "aria-pressed": pressed }, text);
            made.addEventListener("click", () => {
                if (pressed !== undefined) made.setAttribute("aria-pressed", (pressed = !pressed));
                act(pressed);
            });
            return made;
        };
        const showTrees = (pressed) => {
            this.growing = pressed;
            choices.set(`${this.id}-trees`, pressed ? "1" : null);
            this.#now = Infinity;
            this.pause();
            this.cast();
        };
        const trees = this.scene.plans.some((plan) => plan.growth)
            ? button("Trees", "trees", showTrees, this.growing)
            : null;
        if (!space) return html("div", { class: "tools" }, this.choice, this.speed, trees);
        const enter = (pressed) => {
            this.inSpace = pressed;
            choices.set(`${this.id}-3d`, pressed ? "1" : "0");
            this.#arrange();
            this.cast();
        };
        space.root.append(
            html(
                "div",
                { class: "camera" },
                fill(
                    button("+", "nearer", () => space.zoom(1.5)),
                    { "aria-label": "Zoom in" },
                    [],
                ),
                fill(
                    button("−", "further", () => space.zoom(1 / 1.5)),
                    { "aria-label": "Zoom out" },
                    [],
                ),
                button("Reset", "reset", () => space.reset()),
                button("Follow", "follow", (pressed) => space.follow(pressed), false),
                button(
                    "See-through",
                    "walls",
                    (pressed) => Object.assign(space, { seeThrough: pressed }).redraw(),
                    space.seeThrough,
                ),
            ),
        );
        return html(
            "div",
            { class: "tools" },
            this.choice,
            this.speed,
            trees,
            button("3-D", "depth", enter, this.inSpace),
        );
    }

    #arrange() {
        this.views = this.inSpace ? [this.space, ...this.flats.filter((view) => !view.ofWorld)] : this.flats;
        this.panels.replaceChildren(...this.views.map((view) => view.root));
        this.panels.dataset.count = this.views.length;
        this.root.classList.toggle("one-flat-view", this.views.length === 1 && !this.inSpace);
    }

    // Fills the views with the planners that are switched on and chosen.
    cast() {
        const { scene, planners, growing } = this;
        const offered = scene.plans.filter((plan) => planners.shows(plan.planner));
        const chosen = offered.find((plan) => plan.planner === choices.get(`${this.id}-plan`));
        const optionOf = (plan) => html("option", { value: plan.planner }, planners.get(plan.planner).title);
        this.choice.replaceChildren(html("option", { value: "" }, "all"), ...offered.map(optionOf));
        this.choice.value = chosen?.planner ?? "";
        this.choice.hidden = offered.length < 2;

        const listed = chosen ? [chosen] : offered;
        this.#plans = listed.filter((plan) => (growing ? plan.growth : plan.motion));
        const actors = this.#plans.map((plan) => ({
            label: plan.planner,
            planner: planners.get(plan.planner),
            colour: () => colourOf(planners.get(plan.planner)),
            strength: this.#plans.length > 1 ? 0.75 : 0,
            motion: growing ? this.start : plan.motion,
            growth: growing ? plan.growth : null,
        }));
        const resting = { colour: () => RESTING_COLOUR, strength: 0, motion: this.start };
        this.views.forEach((view) => view.cast(actors.length > 0 ? actors : [resting]));

        const atEnd = this.#now >= this.#end;
        const alone = scene.plans.length === 0 ? scene.paths.map(({ path }) => path.at(-1)[0] - scene.startTime) : [];
        this.#end = [
            ...alone,
            ...this.#plans.map((plan) => (growing ? plan.growth.iterations : plan.motion.duration)),
        ].reduce((a, b) => Math.max(a, b), 0);
        const outcomeOf = (plan) =>
            html(
                "li",
                {},
                plannerName(planners.get(plan.planner)),
                `: ${(growing ? describeTree : describePlan)(plan)}`,
            );
        this.outcomes.replaceChildren(...listed.map(outcomeOf));
        this.controls.hidden = this.speed.hidden = this.#end === 0;
        this.show(alone.length > 0 && this.#now === Infinity ? 0 : atEnd ? Infinity : this.#now);
    }

    #describeMoment() {
        if (this.growing) return `${Math.round(this.#now).toLocaleString("en")} of ${counted(this.#end, "iteration")}`;
        const count = this.#plans.length;
        const arrived = this.#plans.filter((plan) => arrives(plan) && plan.motion.duration <= this.#now).length;
        const ending =
            count > 1
                ? `${arrived} of ${count} arrived`
                : arrived > 0
                  ? "arrived"
                  : this.#now < this.#end
                    ? "under way"
                    : "did not arrive";
        return `${this.#now.toFixed(2)} of ${this.#end.toFixed(2)} s${count > 0 ? `, ${ending}` : ""}`;
    }

    show(now) {
        this.#now = Math.min(now, this.#end);
        const moment = this.growing ? { seconds: 0, iterations: this.#now } : { seconds: this.#now };
        this.views.forEach((view) => view.show(moment));
        this.slider.value = (this.slider.max * this.#now) / (this.#end || 1);
        this.clock.textContent = this.#describeMoment();
        this.slider.setAttribute("aria-valuetext", this.clock.textContent);
    }

    play() {
        if (this.#now >= this.#end) this.show(0);
        let last = null;
        const advance = (time) => {
            const asked = Number(this.speed.value);
            const pace = this.growing
                ? ((asked || 1) * 2 * this.#end) / LONGEST_SHOWING
                : asked || Math.max(1, this.#end / LONGEST_SHOWING);
            this.show(this.#now + (pace * (time - (last ?? time))) / 1000);
            last = time;
            if (this.#now < this.#end) this.#request = requestAnimationFrame(advance);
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

function makePlayer({ scene, title, id = "view" }, planners) {
    if (scene.missing) return missing(sentence(`there is no picture, and no plan to play: ${scene.missing}`));
    return new Player(scene, title, id, planners).root;
}
