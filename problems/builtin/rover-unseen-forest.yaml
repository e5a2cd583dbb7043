# A family: the rover drives in ODE through 30 m of forest that it maps as it goes. Planners plan for
# a ugv of its size, and a path tracker follows their plans.
name: rover-unseen-forest
robot: rover
parameters: {max_torque: 16}   # with less, its motors can stall when it turns on the spot
world: {min: [0, 0], max: [30, 30]}
goal: {radius: 1.5}
episode: {period: 1s, sensor_range: 8}
instances: 10
generate:
  seed: 1
  terrain: {cell_size: 0.5, perlin: {amplitude: 0.5, wavelength: 12, octaves: 2}}
  forest: {wavelength: 6, cover: 0.12}
  start: {x: 3, y: {between: [5, 25]}}
  goal: {x: 27, y: {between: [5, 25]}}
  clearance: 0.6
