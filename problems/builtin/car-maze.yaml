# A box-shaped car finds its way through a maze with dead ends.
name: car-maze
robot: car
time_step: 0.02
edge_steps: [10, 100]
world:
  min: [0, 0]
  max: [20, 20]
  obstacles:
    - {type: box, center: [6, 4], size: [12, 0.3]}
    - {type: box, center: [16, 6], size: [0.3, 12]}
    - {type: box, center: [10, 8], size: [12, 0.3]}
    - {type: box, center: [4, 12], size: [0.3, 8]}
    - {type: box, center: [8, 16], size: [0.3, 8]}
    - {type: box, center: [12, 12], size: [0.3, 8]}
    - {type: box, center: [16, 16], size: [3, 0.3], yaw: 0.5}
    - {type: cylinder, center: [18, 9], radius: 0.4}
start: {x: 2, y: 2, yaw: 0}
goal: {state: {x: 18, y: 2}, radius: 0.5}
cost: time
hints: {selection_radius: 1.0, pruning_radius: 0.4}
