states: {x: position, y: position, z: position, q: attitude}
controls: {p: [-1, 1], r: [-1, 1]}
equations:
  let: {s: "atan2(p, 2) + log(2 + r) * tanh(z) + (0 < p <= r and not r == 1)"}
  x: world_x(1, 0, s)
  y: body_y(1, 0, 0) ^ 3
  z: pow(2, p) // 1
  q: [p, 0, r]
shape: [{type: sphere, radius: 0.1, offset: [0.2, 0, 0]}]
