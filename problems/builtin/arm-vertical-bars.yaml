# A Sawyer reaches between the first two of six vertical bars, and must reach between the last two.
name: arm-vertical-bars
robot: arm
arm: sawyer
world:
  min: [-1.4, -1.4, -0.9]
  max: [1.4, 1.4, 1.55]
  obstacles:
    - {type: cylinder, center: [0.181, -0.676, 0.15], radius: 0.025, height: 2.1}
    - {type: cylinder, center: [0.495, -0.495, 0.15], radius: 0.025, height: 2.1}
    - {type: cylinder, center: [0.676, -0.181, 0.15], radius: 0.025, height: 2.1}
    - {type: cylinder, center: [0.676, 0.181, 0.15], radius: 0.025, height: 2.1}
    - {type: cylinder, center: [0.495, 0.495, 0.15], radius: 0.025, height: 2.1}
    - {type: cylinder, center: [0.181, 0.676, 0.15], radius: 0.025, height: 2.1}
start: [-1.11, -0.31, -0.36, 0.58, -0.52, -0.35, 0]
goal:
  state: [1, -0.29, -0.43, 0.56, -0.5, -0.35, 0]
  radius: 0.001
cost: distance
