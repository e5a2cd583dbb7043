name: truck
parameters: {hitch: 1.2, top: 2}
states: {x: position, y: position, θ: {type: angle, weight: 1}, bend: {min: -60deg, max: pi/3, unit: rad}}
controls: {v: [-top / 2, top], k: [-1, 1]}
let:
  turn: >
    v * clamp(k, -0.8, 0.8) if abs(v) > 1e-3
    else exp(-bend ** 2) % 0.1
equations: {x: v * cos(θ), y: "v * sin(θ)", θ: turn, bend: 'turn - v / hitch * sin(bend)'}
shape:
  - {type: box, size: [1, 0.5]}
  - {type: box, size: [1, 0.5], yaw: θ - bend, offset: [-hitch, 0]}
