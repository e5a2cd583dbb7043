# Two links, driven at the elbow, swing from hanging to upright and nearly still.
name: acrobot-swingup
robot: acrobot
time_step: 0.01
edge_steps: [10, 100]
start: {theta1: 0, theta2: 0, omega1: 0, omega2: 0}
goal: {state: {theta1: pi, theta2: 0, omega1: 0, omega2: 0}, radius: 0.5}
cost: time
hints: {selection_radius: 0.6, pruning_radius: 0.4}
