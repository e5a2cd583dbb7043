# A UR5 moves its hand over a large box, from the floor on one side to the floor on the other.
name: arm-single-box
robot: arm
arm: ur5
world:
  min: [-1.2, -1.2, 0]
  max: [1.2, 1.2, 1.3]
  obstacles:
    - {type: box, center: [0.625, 0, 0.25], size: [0.55, 0.34, 0.5]}
start: [-1.1, -1, 1.49, -2.07, -1.57, 0]
goal:
  state: [0.78, -1, 1.5, -2.08, -1.57, 0]
  radius: 0.001
cost: distance
