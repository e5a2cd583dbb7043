# A Sawyer leaves a cramped box through a narrow opening, and reaches over its lid.
name: arm-narrow-passage
robot: arm
arm: sawyer
world:
  min: [-1.4, -1.4, -0.9]
  max: [1.4, 1.4, 1.55]
  obstacles:
    # the floor, lid, sides and back of the box
    - {type: box, center: [0.85, 0, -0.01], size: [0.5, 0.6, 0.02]}
    - {type: box, center: [0.85, 0, 0.61], size: [0.5, 0.6, 0.02]}
    - {type: box, center: [0.85, -0.31, 0.3], size: [0.5, 0.02, 0.6]}
    - {type: box, center: [0.85, 0.31, 0.3], size: [0.5, 0.02, 0.6]}
    - {type: box, center: [1.11, 0, 0.3], size: [0.02, 0.6, 0.6]}
    # its front, round an opening 0.3 m square
    - {type: box, center: [0.59, -0.225, 0.3], size: [0.02, 0.15, 0.6]}
    - {type: box, center: [0.59, 0.225, 0.3], size: [0.02, 0.15, 0.6]}
    - {type: box, center: [0.59, 0, 0.1], size: [0.02, 0.3, 0.2]}
    - {type: box, center: [0.59, 0, 0.55], size: [0.02, 0.3, 0.1]}
start: [-0.17, -0.17, 0.39, 0.17, -0.38, 1.58, 0]
goal:
  state: [-0.26, -1.06, 0.04, 0.55, 0.16, 1.31, 0]
  radius: 0.001
cost: distance
