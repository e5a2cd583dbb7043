# A quadrotor flies through a window in a wall, to a point behind the wall.
name: quadrotor-window
robot: quadrotor
time_step: 0.01
edge_steps: [5, 30]
world:
  min: [0, 0, 0]
  max: [6, 4, 3]
  obstacles:                  # the window is 1.2 m square, centred on y = 2.8, z = 1.8
    - {type: box, center: [3, 1.1, 1.5], size: [0.2, 2.2, 3]}
    - {type: box, center: [3, 3.7, 1.5], size: [0.2, 0.6, 3]}
    - {type: box, center: [3, 2.8, 0.6], size: [0.2, 1.2, 1.2]}
    - {type: box, center: [3, 2.8, 2.7], size: [0.2, 1.2, 0.6]}
start: {x: 1, y: 1, z: 1}
goal: {state: {x: 5, y: 1, z: 1}, radius: 0.5}
cost: time
hints: {selection_radius: 1.0, pruning_radius: 0.15}
