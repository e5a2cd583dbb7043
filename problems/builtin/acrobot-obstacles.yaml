# SPARSE-RRT's acrobot: it must bend its elbow to swing up between two boxes.
name: acrobot-obstacles
robot: acrobot
time_step: 0.01
edge_steps: [10, 100]
world:
  min: [-2.5, -2.5]
  max: [2.5, 2.5]
  obstacles:
    - {type: box, center: [-1.7, 1.7], size: [0.8, 0.8]}
    - {type: box, center: [1.7, 1.7], size: [0.8, 0.8]}
start: {theta1: 0, theta2: 0, omega1: 0, omega2: 0}
goal: {state: {theta1: pi, theta2: 0, omega1: 0, omega2: 0}, radius: 0.5}
cost: time
metric: end-effector
hints: {selection_radius: 0.4, pruning_radius: 0.1}
