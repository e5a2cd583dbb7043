# A family: a quadrotor flies among pillars and floating balls.
name: quadrotor-forest
robot: quadrotor
world: {min: [0, 0, 0], max: [6, 6, 3]}
goal: {radius: 0.5}
cost: time
hints: {selection_radius: 1.0, pruning_radius: 0.15}
instances: 10
generate:
  seed: 1
  obstacles:
    - {type: cylinder, count: 8, radius: {between: [0.15, 0.4]}}
    - {type: sphere, count: 4, radius: {between: [0.3, 0.6]}}
  start: {z: {between: [1, 2]}}
  goal: {z: {between: [1, 2]}}
  min_distance: 4
  clearance: 0.15
