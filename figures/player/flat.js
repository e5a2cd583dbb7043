// A scene's flat views, in SVG. Like a Space, each is given its actors by `cast` and draws in `show`.

const TREE_PIECE = 50; // branches that appear together

// The vertices of a solid that are furthest out in some direction. It is drawn as their convex hull.
function cornersOf(solid) {
    if (solid.corners) return solid.corners;
    const vertices = unpack(solid.surface.vertices);
    const furthest = new Set();
    for (let n = 0; n < 7 * 24; n++) {
        const [around, up] = [((n + 0.01) * Math.PI) / 12, [-1.2, -0.8, -0.4, 0.01, 0.4, 0.8, 1.2][Math.floor(n / 24)]];
        const [x, y, z] = [Math.cos(up) * Math.cos(around), Math.cos(up) * Math.sin(around), Math.sin(up)];
        let [best, most] = [0, -Infinity];
        for (let i = 0; i < vertices.length; i += 3) {
            const reach = x * vertices[i] + y * vertices[i + 1] + z * vertices[i + 2];
            if (reach > most) [best, most] = [i, reach];
        }
        furthest.add(best);
    }
    return (solid.corners = [...furthest].map((i) => [...vertices.slice(i, i + 3)]));
}

function convexHull(points) {
    const chain = (sorted) => {
        const kept = [];
        for (const [x, y] of sorted) {
            while (kept.length > 1) {
                const [[ax, ay], [bx, by]] = kept.slice(-2);
                if ((bx - ax) * (y - ay) > (by - ay) * (x - ax)) break;
                kept.pop();
            }
            kept.push([x, y]);
        }
        return kept.slice(0, -1);
    };
    points.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    return [...chain(points), ...chain(points.reverse())];
}

class FlatView {
    // `motions` are all that it may show: an axis without bounds is fitted to them.
    constructor(scene, view, motions, title) {
        Object.assign(this, { scene, view, ofWorld: view.ofWorld });
        const phase = scene.views.filter((other) => !other.ofWorld).indexOf(view);
        const tips = Array.from({ length: scene.tips }, (_, tip) => motions[0].phases + 3 * tip);
        this.columns = view.ofWorld
            ? tips.map((at) => [at + view.x.index, at + view.y.index])
            : [[2 * phase, 2 * phase + 1]];

        const [across, up] = [view.x, view.y].map((axis, which) => this.#fit(axis, which, motions));
        const [wide, tall] = [across.max - across.min, up.max - up.min];
        const scale = Math.min(ROOM / wide, 320 / tall);
        const size = view.ofWorld ? { width: scale * wide, height: scale * tall } : { height: 320 };
        this.panel = makePanel(across, up, {
            ...size,
            grid: false,
            name: `${title}: ${up.label} against ${across.label}`,
        });
        this.enlarged = view.ofWorld ? enlargement(scene, scale) : 1;
        this.outlines = view.moving.map(rowsOf);
        this.moving = svg("path", { class: "moving" });
        this.stage = svg("g");

        const strokes = (name) => svg("path", { class: name, d: this.#path(rowsOf(view[name])) });
        const atGoal = view.ofWorld && scene.goalPoses && this.#robot(rowsOf(scene.goalPoses), GOAL_COLOUR, 1, false);
        const [x, y] = this.columns[0].map((k) => motions[0].points[0][k]);
        this.panel.area.classList.toggle("ground", "ground" in view);
        this.panel.area.classList.toggle("see-through", view.seeThrough === 1);
        fill(this.panel.area, {}, [
            view.ground && svg("image", { ...size, href: view.ground, preserveAspectRatio: "none" }),
            strokes("obstacles"),
            this.moving,
            atGoal ? svg("g", { class: "at-goal" }, atGoal) : null,
            strokes("via"),
            strokes("goal"),
            svg("circle", { class: "start", cx: this.panel.x(x), cy: this.panel.y(y), r: 4 }),
            this.stage,
        ]);
        const caption = [view.title, this.enlarged > 1 && `robot enlarged × ${this.enlarged}`]
            .filter(Boolean)
            .join(", ");
        this.root = html("figure", {}, html("figcaption", {}, caption), this.panel.root);
    }

    #fit(axis, which, motions) {
        if (Number.isFinite(axis.min) && Number.isFinite(axis.max) && axis.min < axis.max) return axis;
        const { scene, view } = this;
        const values = [...rowsOf(view.goal).map((point) => point[which])];
        for (const { points } of motions) points.forEach((point) => values.push(point[this.columns[0][which]]));
        const placings = view.ofWorld
            ? motions.flatMap(({ poses }) => poses.filter((_, i) => i % 4 === 0 || i === poses.length - 1))
            : [];
        if (view.ofWorld && scene.goalPoses) placings.push(rowsOf(scene.goalPoses));
        for (const {
            body,
            surface: {
                vertices: { min, max },
            },
        } of scene.solids) {
            const box = [0, 1, 2, 3, 4, 5, 6, 7].map((n) => [0, 1, 2].map((k) => ((n >> k) & 1 ? max : min)[k]));
            for (const poses of placings) box.forEach((corner) => values.push(carry(poses[body], corner)[axis.index]));
        }
        return { ...axis, ...rangeOf(values, 0.06) };
    }

    // Points that are not numbers part the strokes, as does the seam of an angle that wraps.
    #path(points) {
        const { x, y } = this.panel;
        const steps = points.map(([across, up], i) => {
            const jump = Math.abs(across - points[i - 1]?.[0]);
            const joined = this.view.x.wraps ? jump <= Math.PI : jump >= 0;
            return Number.isNaN(across + up) ? "" : `${joined ? "L" : "M"}${x(across)} ${y(up)}`;
        });
        return steps.join("");
    }

    #trace(points, columns = this.columns) {
        return columns.map(([a, b]) => this.#path(points.map((point) => [point[a], point[b]]))).join("");
    }

    // Each solid is over those whose nearest points are further off.
    #robot(poses, colour, strength, withFixed = true) {
        const [a, b] = [this.view.x.index, this.view.y.index];
        const [along, towards] = [3 - a - b, a + b === 2 ? -1 : 1];
        const solids = this.scene.solids
            .filter((solid) => withFixed || !solid.fixed)
            .map((solid) => {
                const corners = cornersOf(solid).map((corner) =>
                    mix(poses[0].slice(0, 3), carry(poses[solid.body], corner), this.enlarged),
                );
                const d = `${this.#path(convexHull(corners.map((corner) => [corner[a], corner[b]])))}Z`;
                const paint = (share) =>
                    `rgb(${tintSolid(solid, colour, strength).map((level) => Math.round(share * level))})`;
                const path = svg("path", { d: d.length > 1 ? d : null, fill: paint(255), stroke: paint(140) });
                return { path, nearness: Math.max(...corners.map((corner) => towards * corner[along])) };
            });
        return solids.sort((one, other) => one.nearness - other.nearness).map(({ path }) => path);
    }

    cast(actors) {
        this.parts = actors.map((actor) => {
            const branches = actor.growth?.branches ?? [];
            const pieces = Array.from({ length: Math.ceil(branches.length / TREE_PIECE) }, (_, i) => {
                const drawn = branches
                    .slice(i * TREE_PIECE, (i + 1) * TREE_PIECE)
                    .map((branch) => this.#trace(branch, this.columns.slice(0, 1)));
                return svg("path", { class: "tree", d: drawn.join("") });
            });
            const route = svg("path", { class: "route", d: this.#trace(actor.motion.points) });
            const [trail, robot] = [svg("path", { class: "trail" }), svg("g", { class: "robot" })];
            const attributes = actor.planner
                ? { style: styleOf(actor.planner), "data-planner": actor.label }
                : { class: "resting" };
            return { actor, pieces, trail, robot, group: svg("g", attributes, pieces, route, trail, robot) };
        });
        this.stage.replaceChildren(...this.parts.map((part) => part.group));
    }

    show({ seconds, iterations }) {
        const { scene, view, panel } = this;
        const moved = this.outlines.flatMap((outline, i) => {
            const shift = shiftAt(scene.paths[i], scene.startTime + seconds);
            return outline.map((point) => plus(point, [shift[view.x.index], shift[view.y.index]]));
        });
        this.moving.setAttribute("d", this.#path(moved));
        for (const { actor, pieces, trail, robot } of this.parts) {
            const { passed, point, poses } = actor.motion.at(seconds);
            const [x, y] = this.columns[0].map((k) => point[k]);
            const grown = actor.growth?.countAt(iterations);
            pieces.forEach((piece, i) => (piece.style.display = i * TREE_PIECE < grown ? "" : "none"));
            trail.setAttribute("d", this.#trace([...actor.motion.points.slice(0, passed), point]));
            robot.replaceChildren(
                ...(view.ofWorld
                    ? this.#robot(poses, actor.colour(), actor.strength)
                    : [svg("circle", { cx: panel.x(x), cy: panel.y(y), r: 5 })]),
            );
        }
    }
}
