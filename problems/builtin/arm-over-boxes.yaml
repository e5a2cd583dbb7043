# A torso with two arms lifts its right hand up and over a set of boxes on a table.
name: arm-over-boxes
robot: arm
arm: hubo
world:
  min: [-1, -1.1, -0.93]
  max: [1.1, 1.1, 1.05]
  obstacles:
    # the table, and its legs
    - {type: box, center: [0.55, -0.15, -0.215], size: [0.6, 1.2, 0.03]}
    - {type: box, center: [0.27, -0.73, -0.58], size: [0.04, 0.04, 0.7]}
    - {type: box, center: [0.27, 0.43, -0.58], size: [0.04, 0.04, 0.7]}
    - {type: box, center: [0.83, -0.73, -0.58], size: [0.04, 0.04, 0.7]}
    - {type: box, center: [0.83, 0.43, -0.58], size: [0.04, 0.04, 0.7]}
    # the boxes
    - {type: box, center: [0.42, -0.2, -0.075], size: [0.3, 0.24, 0.25]}
    - {type: box, center: [0.425, -0.2, 0.15], size: [0.25, 0.2, 0.2]}
    - {type: box, center: [0.71, -0.2, -0.025], size: [0.24, 0.3, 0.35]}
start: [0, 0.2, 0.2, 0, -0.5, 0, 0, 0, -0.08, -0.83, 0.04, -1.39, -0.11, 0.28, 0]
goal:
  state: [0.9, 0.2, 0.2, 0, -0.5, 0, 0, 0, -0.18, 0.11, -0.11, -1.66, 0.42, 0.59, 0]
  radius: 0.001
cost: distance
