# A torso with two arms takes an item from the top shelf to the bottom one.
name: arm-bookshelf
robot: arm
arm:
  model: hubo
  holding: {link: right_hand, from: [-0.05, 0, -0.16], to: [0.05, 0, -0.16], radius: 0.035}
world:
  min: [-1, -1.1, -0.93]
  max: [1.1, 1.1, 1.05]
  obstacles:
    # the shelves
    - {type: box, center: [0.55, -0.1, -0.31], size: [0.34, 0.9, 0.02]}
    - {type: box, center: [0.55, -0.1, 0.01], size: [0.34, 0.9, 0.02]}
    - {type: box, center: [0.55, -0.1, 0.33], size: [0.34, 0.9, 0.02]}
    - {type: box, center: [0.55, -0.1, 0.65], size: [0.34, 0.9, 0.02]}
    # the sides and the back
    - {type: box, center: [0.55, -0.56, -0.135], size: [0.34, 0.02, 1.59]}
    - {type: box, center: [0.55, 0.36, -0.135], size: [0.34, 0.02, 1.59]}
    - {type: box, center: [0.73, -0.1, -0.135], size: [0.02, 0.94, 1.59]}
start: [0, 0.2, 0.2, 0, -0.5, 0, 0, 0, -2.37, -0.7, 1.85, -1.52, 2.3, -0.85, 0]
goal:
  state: [0, 0.2, 0.2, 0, -0.5, 0, 0, 0, -0.14, 0.08, -0.01, -1.32, 0, -0.11, 0]
  radius: 0.001
cost: distance
