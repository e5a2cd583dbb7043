# A rover passes a crater that it can barely climb out of, keeping as level as it can.
name: rover-crater
robot: rover
time_step: 0.02
edge_steps: [10, 75]
world:
  terrain:
    size: [16, 16]
    cell_size: 0.25
    perlin: {seed: 2, amplitude: 0.4, wavelength: 5}
    craters: [{center: [8, 8], radius: 3.5, depth: 1.2, rim: 0.3}]
start: {x: 2, y: 8, yaw: 0}
goal: {state: {x: 14, y: 8}, radius: 1}
cost: height
hints: {selection_radius: 1.0, pruning_radius: 0.3}
