# A round car weaves past three walls.
name: car-walls
robot: car
engine: analytic
parameters: {shape: disc, radius: 0.3}
time_step: 0.02
edge_steps: [10, 100]
world:
  min: [0, 0]
  max: [20, 20]
  obstacles:
    - {type: box, center: [5, 7], size: [1, 14]}
    - {type: box, center: [10, 13], size: [1, 14]}
    - {type: box, center: [15, 7], size: [1, 14]}
start: [2, 2, 1.5707963, 0, 0]
goal: {state: {x: 18, y: 2}, radius: 0.5}
cost: time
metric: {weights: [1, 1, 0.5, 0.25, 0.25]}
hints: {selection_radius: 1.0, pruning_radius: 0.4}
