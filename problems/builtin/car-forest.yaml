# A family: a car crosses a yard strewn with crates and posts.
name: car-forest
robot: car
world: {min: [0, 0], max: [20, 20]}
goal: {radius: 0.5}
cost: time
instances: 10
generate:
  seed: 1
  obstacles:
    - {type: box, count: 10, size: {between: [[1, 1], [4, 2]]}, yaw: {between: [-pi, pi]}}
    - {type: cylinder, count: 10, radius: {between: [0.3, 1]}}
  start: {yaw: {between: [-pi, pi]}}
  min_distance: 15
  clearance: 0.1
