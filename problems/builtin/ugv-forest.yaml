# A family: a ground vehicle crosses 100 m of forest on rolling ground, with the whole map known.
name: ugv-forest
robot: ugv
world: {min: [0, 0], max: [100, 100]}
goal: {radius: 2}
instances: 10
generate:
  seed: 1
  terrain: {cell_size: 1, perlin: {amplitude: 1, wavelength: 25, octaves: 2}}
  forest: {cover: 0.22, lone_trees: 0.04}
  start: {x: 5, y: {between: [10, 90]}}
  goal: {x: 95, y: {between: [10, 90]}}
  clearance: 0.6
