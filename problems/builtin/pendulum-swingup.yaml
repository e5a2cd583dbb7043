# A weak motor swings a pendulum from level to upright.
name: pendulum-swingup
robot: pendulum
time_step: 0.002
edge_steps: [20, 200]
start: {theta: 0, omega: 0}
goal: {state: {theta: pi/2, omega: 0}, radius: 0.1}
cost: time
hints: {selection_radius: 0.3, pruning_radius: 0.1}
