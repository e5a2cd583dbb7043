// Drawing with WebGL. A browser allows a page few contexts, so all its players share this one, and
// each copies its picture from here.

const MANY_TRIANGLES = 30000;

const SOLID_SHADERS = [
    `in vec3 position, normal;
  uniform mat4 camera;
  uniform vec4 turn;
  uniform vec3 shift;
  uniform float scale, flatten; // at 1, onto z = 0
  out vec3 at, facing;
  vec3 turned(vec3 v) { vec3 twice = 2. * cross(turn.yzw, v); return v + turn.x * twice + cross(turn.yzw, twice); }
  void main() {
    at = (shift + scale * turned(position)) * vec3(1, 1, 1. - flatten);
    facing = turned(normal);
    gl_Position = camera * vec4(at, 1);
  }`,
    `in vec3 at, facing;
  uniform vec4 colour;
  uniform vec3 eye, tile; // its corner and its side, or 0
  uniform vec2 contour;   // the first, and how far apart they are, or 0
  out vec4 pixel;
  void main() {
    vec3 face = normalize(cross(dFdx(at), dFdy(at)));
    vec3 normal = normalize(facing * sign(dot(face, facing)) + (1. - length(facing)) * face);
    float light = .5 + .42 * max(dot(normal, vec3(-.67, .3, .68)), 0.) + .2 * dot(normal, normalize(eye - at));
    vec2 square = floor((at.xy - tile.xy) / max(tile.z, 1e-20));
    float level = (at.z - contour.x) / max(contour.y, 1e-20), blur = fwidth(level);
    if (tile.z > 0.) light = 1. - .055 * mod(square.x + square.y, 2.);
    if (contour.y > 0. && blur > 0.) light *= .82 + .18 * min(abs(fract(level + .5) - .5) / blur, 1.);
    pixel = vec4(colour.rgb * light * colour.a, colour.a);
  }`,
];

// WebGL's own lines are one pixel wide, so each segment is a rectangle on the screen.
const LINE_SHADERS = [
    `in vec3 from, to;
  uniform mat4 camera;
  uniform vec2 width;
  uniform vec3 eye;
  vec4 seen(vec3 at) { return camera * vec4(mix(at, eye, .006), 1); } // in front of what it lies on
  void main() {
    vec4 a = seen(from), b = seen(to);
    vec2 along = (b.xy / b.w - a.xy / a.w) / width;
    vec2 across = length(along) > 0. ? normalize(vec2(-along.y, along.x)) : vec2(0);
    gl_Position = gl_VertexID < 2 ? a : b;
    gl_Position.xy += across * width * gl_Position.w * (gl_VertexID % 2 == 0 ? 1. : -1.);
  }`,
    `uniform vec4 colour;
  out vec4 pixel;
  void main() { pixel = vec4(colour.rgb * colour.a, colour.a); }`,
];

// A unit one for each vertex; or none on a sharp edge, where the shader takes the face's.
function normalsOf(vertices, triangles) {
    const eachCorner = (visit) => {
        for (let i = 0; i < triangles.length; i += 3) {
            const [a, b, c] = [3 * triangles[i], 3 * triangles[i + 1], 3 * triangles[i + 2]];
            const part = (u, v) =>
                (vertices[b + u] - vertices[a + u]) * (vertices[c + v] - vertices[a + v]) -
                (vertices[b + v] - vertices[a + v]) * (vertices[c + u] - vertices[a + u]);
            const [x, y, z] = [part(1, 2), part(2, 0), part(0, 1)];
            const length = Math.sqrt(x * x + y * y + z * z);
            if (length > 0) for (const at of [a, b, c]) visit(at, x / length, y / length, z / length);
        }
    };
    const normals = new Float32Array(vertices.length);
    eachCorner((at, x, y, z) => {
        normals[at] += x;
        normals[at + 1] += y;
        normals[at + 2] += z;
    });
    for (let at = 0; at < normals.length; at += 3) {
        const length = Math.hypot(normals[at], normals[at + 1], normals[at + 2]) || 1;
        for (let k = 0; k < 3; k++) normals[at + k] /= length;
    }
    eachCorner((at, x, y, z) => {
        if (normals[at] * x + normals[at + 1] * y + normals[at + 2] * z < 0.85) normals.fill(0, at, at + 3);
    });
    return normals;
}

class Painter {
    static #shared;

    // Or null, if the browser has no WebGL 2. A context that was lost is replaced.
    static get() {
        if (Painter.#shared === undefined || Painter.#shared?.gl.isContextLost()) {
            const gl = document.createElement("canvas").getContext("webgl2");
            Painter.#shared = gl && new Painter(gl);
        }
        return Painter.#shared;
    }

    #uploaded = new WeakMap();

    constructor(gl) {
        this.gl = gl;
        this.solids = this.#compile(SOLID_SHADERS, ["position", "normal"]);
        this.lines = this.#compile(LINE_SHADERS, ["from", "to"]);
        this.scratch = gl.createBuffer();
        [0, 1].forEach((attribute) => gl.enableVertexAttribArray(attribute));
        [gl.DEPTH_TEST, gl.BLEND, gl.POLYGON_OFFSET_FILL].forEach((ability) => gl.enable(ability));
        gl.depthFunc(gl.LEQUAL);
        gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    }

    #compile(sources, attributes) {
        const { gl } = this;
        const program = gl.createProgram();
        [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].forEach((kind, i) => {
            const shader = gl.createShader(kind);
            gl.shaderSource(shader, `#version 300 es\nprecision highp float;\n${sources[i]}`);
            gl.compileShader(shader);
            gl.attachShader(program, shader);
        });
        attributes.forEach((name, i) => gl.bindAttribLocation(program, i, name));
        gl.linkProgram(program);
        return { program, places: {} };
    }

    #use({ program, places }, uniforms) {
        const { gl } = this;
        gl.useProgram(program);
        for (const [name, value] of Object.entries({ ...this.view, ...uniforms })) {
            const place = (places[name] ??= gl.getUniformLocation(program, name));
            if (value.length === 16) gl.uniformMatrix4fv(place, false, value);
            else gl[`uniform${value.length ?? 1}fv`](place, value.length ? value : [value]);
        }
        gl.depthMask(uniforms.colour[3] === 1);
    }

    #buffer(target, make, key) {
        const { gl } = this;
        const known = this.#uploaded.get(key);
        const buffer = known ?? gl.createBuffer();
        gl.bindBuffer(target, buffer);
        if (!known) gl.bufferData(target, make(), gl.STATIC_DRAW);
        this.#uploaded.set(key, buffer);
    }

    #attribute(index, stride, offset, divisor) {
        this.gl.vertexAttribPointer(index, 3, this.gl.FLOAT, false, stride, offset);
        this.gl.vertexAttribDivisor(index, divisor);
    }

    // `camera` is a matrix, column by column.
    begin(width, height, camera, eye) {
        const { gl } = this;
        if (gl.canvas.width !== width || gl.canvas.height !== height) Object.assign(gl.canvas, { width, height });
        this.view = { camera, eye };
        gl.viewport(0, 0, width, height);
        gl.depthMask(true);
        gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    }

    // Draw what is see-through last. `behind` pushes a surface back from others in the same plane.
    surface(surface, colour, { pose = [0, 0, 0, 1, 0, 0, 0], behind = 0, ...others } = {}) {
        const { gl } = this;
        const { vertices, triangles } = surface;
        const uniforms = { scale: 1, flatten: 0, tile: [0, 0, 0], contour: [0, 0], ...others };
        this.#use(this.solids, { ...uniforms, colour, shift: pose.slice(0, 3), turn: pose.slice(3) });
        this.#buffer(gl.ARRAY_BUFFER, () => Float32Array.from(vertices), vertices);
        this.#attribute(0, 0, 0, 0);
        this.#buffer(gl.ARRAY_BUFFER, () => normalsOf(vertices, triangles), surface);
        this.#attribute(1, 0, 0, 0);
        this.#buffer(gl.ELEMENT_ARRAY_BUFFER, () => triangles, triangles);
        gl.polygonOffset(behind, 2 * behind);
        gl.drawElements(
            gl.TRIANGLES,
            triangles.length,
            triangles.BYTES_PER_ELEMENT === 2 ? gl.UNSIGNED_SHORT : gl.UNSIGNED_INT,
            0,
        );
    }

    // Its nearest faces at the colour's opacity, and faintly the others, unless they are many. Each is
  // [surface, colour, options].
    seeThrough(surfaces) {
        const { gl } = this;
        const pass = (opacityOf) =>
            surfaces.forEach(([surface, colour, options]) =>
                this.surface(surface, colour.with(3, opacityOf(colour[3])), options),
            );
        if (sum(surfaces, ([surface]) => surface.triangles.length / 3) < MANY_TRIANGLES) pass((opacity) => opacity / 6);
        gl.colorMask(false, false, false, false);
        pass(() => 1);
        gl.colorMask(true, true, true, true);
        pass((opacity) => opacity);
    }

    // The first `count` of them, each six numbers. A plain array is not kept for the next frame.
    segments(ends, colour, pixels, count = ends.length / 6) {
        const { gl } = this;
        if (count === 0) return;
        this.#use(this.lines, { colour, width: [pixels / gl.canvas.width, pixels / gl.canvas.height] });
        if (Array.isArray(ends)) {
            gl.bindBuffer(gl.ARRAY_BUFFER, this.scratch);
            gl.bufferData(gl.ARRAY_BUFFER, Float32Array.from(ends), gl.STREAM_DRAW);
        } else {
            this.#buffer(gl.ARRAY_BUFFER, () => ends, ends);
        }
        this.#attribute(0, 24, 0, 1);
        this.#attribute(1, 24, 12, 1);
        gl.polygonOffset(0, 0);
        gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, count);
    }
}
