# A robot by its equations: docs/reference/equations.md has the language.
robot:
  name: skater
  parameters: {drag: 0.1}
  states: {x: position, y: position, theta: angle, v: [-1, 2]}
  controls: {a: [-1, 1], w: [-1, 1]}
  equations:
    x: v * cos(theta)
    y: v * sin(theta)
    theta: w
    v: a - drag * v
  shape: {type: sphere, radius: 0.3}
world:
  min: [0, 0]
  max: [10, 10]
  obstacles: [{type: box, center: [5, 4], size: [1, 8]}]
start: {x: 2, y: 2}
goal: {state: {x: 8, y: 2}, radius: 0.5}
