# A UR5 draws its hand out from under a small table, and moves it up and around to the top.
name: arm-table
robot: arm
arm: ur5
world:
  min: [-1.2, -1.2, 0]
  max: [1.2, 1.2, 1.3]
  obstacles:
    # the table, and its legs
    - {type: box, center: [0.675, 0, 0.405], size: [0.45, 0.7, 0.03]}
    - {type: box, center: [0.47, -0.33, 0.195], size: [0.04, 0.04, 0.39]}
    - {type: box, center: [0.47, 0.33, 0.195], size: [0.04, 0.04, 0.39]}
    - {type: box, center: [0.88, -0.33, 0.195], size: [0.04, 0.04, 0.39]}
    - {type: box, center: [0.88, 0.33, 0.195], size: [0.04, 0.04, 0.39]}
start: [-0.2, -1.07, 1.66, -0.59, 1.37, 0]
goal:
  state: [-0.18, -1.14, 0.59, -1.03, -1.57, 0]
  radius: 0.001
cost: distance
