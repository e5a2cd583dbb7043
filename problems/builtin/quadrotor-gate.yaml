# A quadrotor flies through a gate in a wall, which slides from side to side every 4 s.
name: quadrotor-gate
robot: quadrotor
time_step: 0.01
edge_steps: [5, 30]
world:
  min: [0, 0, 0]
  max: [6, 4, 3]
  obstacles:                  # the gate is 1.2 m square, and its middle goes from y = 3.2 to 0.8
    - {type: box, center: [3, 2, 0.45], size: [0.2, 4, 0.9]}
    - {type: box, center: [3, 2, 2.55], size: [0.2, 4, 0.9]}
    - type: box
      size: [0.2, 2.6, 1.2]
      path: [{t: 0, center: [3, 1.3, 1.5]}, {t: 2, center: [3, -1.1, 1.5]}, {t: 4, center: [3, 1.3, 1.5]}]
      repeat: true
    - type: box
      size: [0.2, 2.6, 1.2]
      path: [{t: 0, center: [3, 5.1, 1.5]}, {t: 2, center: [3, 2.7, 1.5]}, {t: 4, center: [3, 5.1, 1.5]}]
      repeat: true
start: {x: 1, y: 0.8, z: 1}
goal: {state: {x: 5, y: 0.8, z: 1}, radius: 0.5}
cost: time
hints: {selection_radius: 1.0, pruning_radius: 0.15}
