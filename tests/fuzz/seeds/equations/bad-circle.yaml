states: {x: [-1, 1]}
controls: {u: [0, 1]}
let: {a: b, b: a}
equations: {x: a}
