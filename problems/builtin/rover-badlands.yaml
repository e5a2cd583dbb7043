# A family: a rover crosses hills that differ each time, between rocks.
name: rover-badlands
robot: rover
world:
  terrain: {size: [16, 16], cell_size: 0.25}
goal: {radius: 1}
cost: time
hints: {selection_radius: 1.0, pruning_radius: 0.3}
instances: 10
generate:
  seed: 1
  terrain:
    perlin: {amplitude: {between: [0.5, 1.5]}, wavelength: {between: [5, 8]}}
  obstacles:
    - {type: cylinder, count: 8, radius: {between: [0.3, 0.8]}}
  start: {yaw: {between: [-pi, pi]}}
  min_distance: 10
  clearance: 0.2
