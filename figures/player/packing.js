// A scene's numbers, as packing.c packs them and as both kinds of view need them.

function bytesOf(base64) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return bytes.buffer;
}

// Row after row, in one array.
function unpack({ min, max, bytes }) {
    const steps = new Uint16Array(bytesOf(bytes));
    const values = new Float64Array(steps.length);
    for (let i = 0; i < steps.length; i++) {
        const k = i % min.length;
        values[i] = steps[i] === 65535 ? NaN : min[k] + (steps[i] / 65534) * (max[k] - min[k]);
    }
    return values;
}

const inRuns = (items, size) =>
    Array.from({ length: items.length / size }, (_, i) => items.slice(i * size, (i + 1) * size));
const rowsOf = (table) => inRuns(unpack(table), table.min.length).map((row) => [...row]);

function unpackSurface({ vertices, triangles, indexBytes }) {
    return {
        vertices: unpack(vertices),
        triangles: new (indexBytes === 2 ? Uint16Array : Uint32Array)(bytesOf(triangles)),
    };
}

const plus = (a, b, times = 1) => a.map((value, k) => value + times * b[k]);
const dot = (a, b) => a.reduce((total, value, k) => total + value * b[k], 0);
const mix = (a, b, share) => a.map((value, k) => value + share * (b[k] - value));
const roundStep = (least) =>
    [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(least))).find((step) => step >= least);

// A pose is x, y, z and a quaternion.
function carry([x, y, z, w, i, j, k], [a, b, c]) {
    const [u, v, t] = [2 * (j * c - k * b), 2 * (k * a - i * c), 2 * (i * b - j * a)];
    return [x + a + w * u + j * t - k * v, y + b + w * v + k * u - i * t, z + c + w * t + i * v - j * u];
}

function mixPoses(a, b, share) {
    const [from, to] = [a.slice(3), b.slice(3)];
    const turn = mix(from, dot(from, to) < 0 ? to.map((value) => -value) : to, share);
    return [...mix(a.slice(0, 3), b, share), ...turn.map((value) => value / Math.hypot(...turn))];
}

// A plan's frames. Each has a time, a pose for each body, and a point as in player.h.
class Motion {
    constructor(scene, { frames, poses }) {
        const rows = rowsOf(frames);
        this.times = rows.map((row) => row.pop());
        this.points = rows;
        this.poses = scene.bodies > 0 ? inRuns(rowsOf(poses), scene.bodies) : rows.map(() => []);
        this.duration = this.times.at(-1);
        this.phases = rows[0].length - 3 * scene.tips;
    }

    // Between the frames; `passed` of those are not later. An angle that wraps just jumps.
    at(seconds) {
        const next = this.times.findIndex((time) => time > seconds);
        if (next <= 0) return { passed: this.times.length, point: this.points.at(-1), poses: this.poses.at(-1) };
        const share = (seconds - this.times[next - 1]) / (this.times[next] - this.times[next - 1]);
        const [from, to] = [this.points[next - 1], this.points[next]];
        const point = mix(from, to, share).map((value, k) =>
            k < this.phases && Math.abs(to[k] - from[k]) > Math.PI ? from[k] : value,
        );
        return {
            passed: next,
            point,
            poses: this.poses[next - 1].map((pose, i) => mixPoses(pose, this.poses[next][i], share)),
        };
    }
}

// A tree's branches, each a few points, in the order in which they grew.
class Growth {
    constructor({ births, points, ...counts }) {
        Object.assign(this, counts);
        const [when, rows] = [unpack(births), rowsOf(points)];
        const order = [...when.keys()].sort((a, b) => when[a] - when[b]);
        const branches = inRuns(rows, rows.length / when.length);
        this.births = order.map((i) => when[i]);
        this.branches = order.map((i) => branches[i]);
    }

    countAt(iterations) {
        const later = this.births.findIndex((birth) => birth > iterations + 0.5);
        return later < 0 ? this.births.length : later;
    }
}

// How far a moving obstacle is from its first point. Each point of its path is [seconds, x, y, z].
function shiftAt({ path, repeats }, seconds) {
    const [first, last] = [path[0][0], path.at(-1)[0]];
    const time = repeats && seconds >= last ? first + ((seconds - first) % (last - first)) : seconds;
    const next = path.findIndex((point) => point[0] > time);
    if (next <= 0) return path.at(next).slice(1);
    const [a, b] = [path[next - 1], path[next]];
    return mix(a, b, (time - a[0]) / (b[0] - a[0])).slice(1);
}

// As kb_tint_solid does it. `strength` is how far a solid with a colour of its own takes the other.
function tintSolid({ colour: own, fixed }, colour, strength) {
    if (fixed) [colour, strength] = [[0.54, 0.56, 0.61], 0];
    if (!own) return colour.map((level) => 0.15 + 0.85 * level);
    const lightness = Math.min(0.15 + (1.4 * (own[0] + own[1] + own[2])) / 3, 1);
    return mix(
        own.map((level) => 0.1 + 0.82 * level),
        colour.map((level) => level * lightness),
        strength,
    );
}

const GOAL_COLOUR = [0.18, 0.66, 0.31];
const RESTING_COLOUR = [0.84, 0.37, 0];

// A robot that travels is enlarged where it would be fewer pixels across than this.
const enlargement = (scene, pixelsAMetre) =>
    scene.travels && scene.size * pixelsAMetre < 9 ? roundStep(12 / scene.size / pixelsAMetre) : 1;
