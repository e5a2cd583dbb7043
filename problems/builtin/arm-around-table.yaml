# A torso brings both hands from under a table, around its edge, to two objects on top.
name: arm-around-table
robot: arm
arm: hubo
world:
  min: [-1, -1.1, -0.93]
  max: [1.1, 1.1, 1.05]
  obstacles:
    # the table, and its legs
    - {type: box, center: [0.58, 0, -0.075], size: [0.6, 1, 0.03]}
    - {type: box, center: [0.3, -0.48, -0.51], size: [0.04, 0.04, 0.84]}
    - {type: box, center: [0.3, 0.48, -0.51], size: [0.04, 0.04, 0.84]}
    - {type: box, center: [0.86, -0.48, -0.51], size: [0.04, 0.04, 0.84]}
    - {type: box, center: [0.86, 0.48, -0.51], size: [0.04, 0.04, 0.84]}
    # the objects
    - {type: cylinder, center: [0.66, 0.18, 0.01], radius: 0.04, height: 0.14}
    - {type: cylinder, center: [0.66, -0.18, 0.01], radius: 0.04, height: 0.14}
start: [0, -0.08, -0.07, 0.01, -1.02, -0.01, -0.46, 0, -0.08, 0.07, -0.01, -1.02, 0.01, -0.46, 0]
goal:
  state: [0, -1.3, 0.83, -1.62, -1.83, -0.03, 1, 0, -1.3, -0.83, 1.62, -1.83, 0.03, 1, 0]
  radius: 0.001
cost: distance
