robot: car
parameters: {shape: disc, radius: .3}
time_step: 20ms
edge_steps: [1, 3]
world:
  min: [0, 0]
  max: [1e1, +10]
  obstacles:
    - &box {type: box, center: [5, 5], size: [1, 2], yaw: 30deg}
    - {<<: *box, center: [7, 2]}
start: {x: 2, y: 2, yaw: pi/2}
goals: [{state: {x: 8, y: 8}, radius: 0.5, terminal_cost: 1}]
metric: {name: manhattan, weights: {v: 0}}
maneuvers: [{control: [1, 0], duration: 0.5}]
cost: effort
hints: {pruning_radius: 0.4}
