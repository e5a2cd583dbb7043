# A rover crosses rolling hills, some too steep to climb.
name: rover-hills
robot: rover
time_step: 0.02
edge_steps: [10, 75]
world:
  terrain:
    size: [16, 16]
    cell_size: 0.25
    perlin: {seed: 1, amplitude: 1.5, wavelength: 6}
start: {x: 3, y: 3, yaw: pi/4}
goal: {state: {x: 13, y: 13}, radius: 1}
cost: time
hints: {selection_radius: 1.0, pruning_radius: 0.3}
