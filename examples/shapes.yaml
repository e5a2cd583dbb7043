# A car drives out of a bay that is not convex, and keeps 20 cm from everything.
robot: car
start: {x: 3, y: 3}
goal: {state: {x: 12, y: 8}, radius: 0.5}
clearance: 0.2
world:
  min: [0, 0]
  max: [14, 10]
  obstacles:
    - {type: polygon, points: [[1, 1], [7, 1], [7, 7], [4, 7], [4, 6], [6, 6], [6, 2], [1, 2]]}
    - {type: capsule, center: [10, 6], radius: 0.5, length: 3, yaw: 2}
