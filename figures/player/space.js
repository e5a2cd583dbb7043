// A scene in three dimensions, under a camera that orbits. Positions are from `origin`, the middle of
// the lowest ground, since WebGL has only floats.

const FOCAL_LENGTH = 2.6; // in half heights of the picture
const clamp = (value, min, max) => Math.min(Math.max(value, min), max);
const isDark = () => matchMedia("screen and (prefers-color-scheme: dark)").matches;

class Space {
    #world = null;
    #inSight = false;
    #pending = false;
    #pointers = new Map();
    following = false;

    constructor(scene, start, title) {
        Object.assign(this, { scene, start, ofWorld: true, seeThrough: scene.space.airy === 1 });
        const { min, max } = scene.space;
        this.origin = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2, min[2]];
        this.extent = plus(max, min, -1);
        this.span = Math.hypot(...this.extent);
        this.canvas = html("canvas", {
            tabindex: 0,
            role: "application",
            "aria-label": `${title} in three dimensions. The arrow keys turn it, or move it with Shift; plus and minus zoom; Home resets.`,
        });
        this.legend = html("figcaption");
        this.root = html("figure", { class: "space" }, this.canvas, this.legend);
        this.#listen();
        this.reset();
        new IntersectionObserver((changes) => {
            this.#inSight = changes.at(-1).isIntersecting;
            this.redraw();
        }).observe(this.canvas);
        new ResizeObserver(() => this.redraw()).observe(this.canvas);
        matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.redraw());
        addEventListener("beforeprint", () => this.draw());
    }

    // From the south-west, as in figures. `zoom` is how much of the whole is in view.
    reset() {
        const { space, travels, size } = this.scene;
        const around =
            travels || !space.airy
                ? 0.25 * this.extent[2]
                : Math.min(this.#tip(this.start.points[0])[2], this.extent[2] / 2);
        const zoom = !space.preferred ? 1.15 : travels ? 1 : 0.8;
        this.camera = { azimuth: 0.6, elevation: space.preferred ? 0.55 : 0.9, zoom, target: [0, 0, around] };
        if (this.following) this.camera.zoom = Math.min((4 * size) / this.span, 1);
        this.redraw();
    }

    follow(following) {
        this.following = following;
        this.reset();
    }

    turn(across, up) {
        this.camera.azimuth += across;
        this.camera.elevation = clamp(this.camera.elevation + up, -0.2, Math.PI / 2);
        this.redraw();
    }

    zoom(factor) {
        this.camera.zoom = clamp(this.camera.zoom / factor, Math.min(this.scene.size / this.span / 2, 0.1), 4);
        this.redraw();
    }

    // By shares of the picture's height.
    pan(across, up) {
        const { right, above, distance } = this.#axes();
        const metres = (2 * distance) / FOCAL_LENGTH;
        this.camera.target = plus(plus(this.camera.target, right, -across * metres), above, up * metres);
        this.redraw();
    }

    #listen() {
        const { canvas } = this;
        const pinch = () => {
            const [a, b = a] = this.#pointers.values();
            return { middle: mix(a, b, 0.5), gap: Math.hypot(...plus(a, b, -1)) };
        };
        canvas.addEventListener("pointerdown", (event) => {
            this.#pointers.set(event.pointerId, [event.clientX, event.clientY]);
            canvas.setPointerCapture(event.pointerId);
        });
        canvas.addEventListener("pointermove", (event) => {
            if (!this.#pointers.has(event.pointerId)) return;
            const before = pinch();
            this.#pointers.set(event.pointerId, [event.clientX, event.clientY]);
            const after = pinch();
            const moved = plus(after.middle, before.middle, -1).map((pixels) => pixels / canvas.clientHeight);
            if (before.gap > 0 && after.gap > 0) this.zoom(after.gap / before.gap);
            if (this.#pointers.size > 1 || event.shiftKey || event.buttons > 1) this.pan(...moved);
            else this.turn(3 * moved[0], 3 * moved[1]);
        });
        for (const type of ["pointerup", "pointercancel"])
            canvas.addEventListener(type, (event) => this.#pointers.delete(event.pointerId));
        canvas.addEventListener("contextmenu", (event) => event.preventDefault());
        // Until the picture is clicked, the wheel scrolls the page past it.
        const wheel = (event) => {
            if (document.activeElement !== canvas && !event.ctrlKey) return;
            event.preventDefault();
            this.zoom(Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -200, 200) / 500));
        };
        canvas.addEventListener("wheel", wheel, { passive: false });
        canvas.addEventListener("keydown", (event) => {
            const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
            const factor = { "+": 1.25, "=": 1.25, "-": 0.8 }[event.key];
            if (event.ctrlKey || event.metaKey || event.altKey) return;
            if (way) this[event.shiftKey ? "pan" : "turn"](0.1 * way[0], 0.1 * way[1]);
            else if (factor) this.zoom(factor);
            else if (event.key === "Home") this.reset();
            else return;
            event.preventDefault();
        });
    }

    #local(position) {
        return plus(position.slice(0, 3), this.origin, -1);
    }

    #tip(point, tip = 0) {
        return this.#local(point.slice(this.start.phases + 3 * tip));
    }

    // Of lines that are each a list of positions.
    #segments(lines) {
        const ends = lines.flatMap((line) => line.slice(1).map((to, i) => [...line[i], ...to]));
        return Float32Array.from(ends.filter((both) => both.every(Number.isFinite)).flat());
    }

    #ground() {
        const { columns, heights } = this.scene.space;
        const z = unpack(heights);
        const rows = z.length / columns;
        const [vertices, triangles] = [new Float64Array(3 * z.length), []];
        z.forEach((height, i) => {
            const [column, row] = [i % columns, Math.floor(i / columns)];
            vertices.set(
                [
                    (column / (columns - 1) - 0.5) * this.extent[0],
                    (row / (rows - 1) - 0.5) * this.extent[1],
                    height - this.origin[2] || 0,
                ],
                3 * i,
            );
            const north = i + columns;
            if (column + 1 < columns && Number.isFinite(height + z[i + 1] + z[north] + z[north + 1]))
                triangles.push(i, i + 1, north + 1, i, north + 1, north);
        });
        const heightAt = ([x, y]) => {
            const [column, row] = [
                [x, columns],
                [y, rows],
            ].map(([at, count], k) => Math.round(clamp(at / this.extent[k] + 0.5, 0, 1) * (count - 1)));
            return vertices[3 * (row * columns + column) + 2];
        };
        return { vertices, triangles: Uint32Array.from(triangles), heightAt };
    }

    #unpackWorld() {
        const { space, solids, goalPoses } = this.scene;
        const obstacles = space.obstacles.map(unpackSurface);
        for (const { vertices } of obstacles)
            vertices.forEach((value, i) => (vertices[i] = value - this.origin[i % 3]));
        const [goal, via] = [space.goal, space.via].map((track) =>
            this.#segments([rowsOf(track).map((at) => this.#local(at))]),
        );
        return {
            ground: this.#ground(),
            obstacles,
            goal,
            via,
            solids: solids.map(({ surface }) => unpackSurface(surface)),
            goalPoses: goalPoses && rowsOf(goalPoses),
        };
    }

    #linesOf({ motion, growth }) {
        const routes = Array.from({ length: this.scene.tips }, (_, tip) =>
            this.#segments([motion.points.map((point) => this.#tip(point, tip))]),
        );
        return {
            routes,
            tree: growth && this.#segments(growth.branches.map((branch) => branch.map((point) => this.#tip(point)))),
        };
    }

    cast(actors) {
        this.actors = actors;
        this.lines = null;
    }

    show(moment) {
        this.moment = moment;
        this.redraw();
    }

    // Once, however many things have changed.
    redraw() {
        if (this.#pending) return;
        this.#pending = true;
        queueMicrotask(() => {
            this.#pending = false;
            if (this.#inSight) this.draw();
        });
    }

    #axes() {
        const { azimuth, elevation, zoom } = this.camera;
        const [east, north, down, level] = [
            Math.sin(azimuth),
            Math.cos(azimuth),
            Math.sin(elevation),
            Math.cos(elevation),
        ];
        const aspect = this.canvas.clientWidth / this.canvas.clientHeight || 1;
        const distance = 0.5 * FOCAL_LENGTH * this.span * zoom * Math.max(0.85, 1.1 / aspect);
        return {
            right: [north, -east, 0],
            above: [east * down, north * down, level],
            back: [-east * level, -north * level, down],
            distance,
            aspect,
        };
    }

    #matrix({ right, above, back, distance, aspect }, eye) {
        const [near, far] = [distance / 30, distance + 2 * this.span + Math.hypot(...this.camera.target)];
        const row = (axis, times, more = 0) => [...axis.map((value) => times * value), more - times * dot(axis, eye)];
        const rows = [
            row(right, FOCAL_LENGTH / aspect),
            row(above, FOCAL_LENGTH),
            row(back, (far + near) / (near - far), (2 * far * near) / (near - far)),
            row(back, -1),
        ];
        return [0, 1, 2, 3].flatMap((k) => rows.map((each) => each[k]));
    }

    #drawRobot(painter, poses, colourOf, options, withFixed = false) {
        const centre = this.#local(poses[0] ?? this.origin);
        this.scene.solids.forEach((solid, i) => {
            const pose = [...mix(centre, this.#local(poses[solid.body]), options.scale), ...poses[solid.body].slice(3)];
            if (withFixed || !solid.fixed)
                painter.surface(this.#world.solids[i], colourOf(solid), { ...options, pose });
        });
    }

    // `pixel` is one of the page's, in the canvas's own.
    #drawLines(painter, actor, { routes, tree }, { passed, point }, pixel) {
        const colour = actor.colour();
        if (tree)
            painter.segments(
                tree,
                [...colour, 0.6],
                1.1 * pixel,
                Math.floor(
                    (tree.length / 6) * (actor.growth.countAt(this.moment.iterations) / actor.growth.branches.length),
                ),
            );
        routes.forEach((route, tip) => {
            painter.segments(route, [...colour, 0.4], 1.3 * pixel);
            painter.segments(route, [...colour, 1], 2.6 * pixel, Math.min(passed - 1, route.length / 6));
            painter.segments(
                [...this.#tip(actor.motion.points[passed - 1], tip), ...this.#tip(point, tip)],
                [...colour, 1],
                2.6 * pixel,
            );
        });
        const at = this.#tip(point);
        if (this.scene.travels && this.scene.space.airy)
            painter.segments([...at, at[0], at[1], this.#world.ground.heightAt(at)], [...colour, 0.5], pixel);
    }

    draw() {
        const { scene, canvas, actors, moment } = this;
        const painter = Painter.get();
        if (!painter || !moment || canvas.clientWidth === 0) return;
        const world = (this.#world ??= this.#unpackWorld());
        this.lines ??= actors.map((actor) => this.#linesOf(actor));
        const pixel = Math.min(devicePixelRatio, 2);
        const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * pixel));
        const now = actors.map((actor) => actor.motion.at(moment.seconds));
        if (this.following) this.camera.target = this.#tip(now[0].point);
        const axes = this.#axes();
        const eye = plus(this.camera.target, axes.back, axes.distance);
        const scale = enlargement(scene, (canvas.clientHeight * FOCAL_LENGTH) / 2 / axes.distance);
        painter.begin(width, height, this.#matrix(axes, eye), eye);

        const { contour } = scene.space;
        const side = roundStep(Math.max(this.extent[0], this.extent[1]) / 24);
        const floor = (contour ? [0.92, 0.88, 0.76] : [0.95, 0.94, 0.91]).map(
            (level) => level * (isDark() ? (contour ? 0.6 : 0.27) : 1),
        );
        const tile = [-this.origin[0] % side, -this.origin[1] % side, contour ? 0 : side];
        painter.surface(world.ground, [...floor, 1], {
            behind: 2,
            tile,
            contour: [-this.origin[2] % (contour || 1), contour],
        });
        actors.forEach((actor, i) => {
            const shadow = [...floor.map((level) => 0.8 * level), 1];
            if (!contour) this.#drawRobot(painter, now[i].poses, () => shadow, { scale, flatten: 1, behind: 1, tile });
            this.#drawRobot(
                painter,
                now[i].poses,
                (solid) => [...tintSolid(solid, actor.colour(), actor.strength), 1],
                { scale },
                i === 0,
            );
        });
        const obstacles = world.obstacles.map((surface, i) => {
            const pose = [
                ...(i > 0 ? shiftAt(scene.paths[i - 1], scene.startTime + moment.seconds) : [0, 0, 0]),
                1,
                0,
                0,
                0,
            ];
            return [surface, i > 0 ? [0.71, 0.54, 0.77, 0.6] : [0.6, 0.62, 0.66, 0.42], { pose }];
        });
        if (!this.seeThrough)
            obstacles.forEach(([surface, colour, options]) => painter.surface(surface, colour.with(3, 1), options));
        painter.segments(world.goal, [...GOAL_COLOUR, 1], 2 * pixel);
        painter.segments(world.via, [...GOAL_COLOUR, 0.6], 1.3 * pixel);
        actors.forEach((actor, i) => this.#drawLines(painter, actor, this.lines[i], now[i], pixel));
        if (world.goalPoses)
            this.#drawRobot(painter, world.goalPoses, () => [...GOAL_COLOUR, 0.14], { scale, behind: 1 });
        if (this.seeThrough) painter.seeThrough(obstacles);

        if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
        Object.assign(canvas.getContext("2d"), { globalCompositeOperation: "copy" }).drawImage(painter.gl.canvas, 0, 0);
        const notes = [
            contour ? `contours every ${contour} m` : `tiles of ${rounded(side, 3)} m`,
            scale > 1 && `robot enlarged × ${scale}`,
        ];
        this.legend.textContent = notes.filter(Boolean).join(", ");
    }
}
