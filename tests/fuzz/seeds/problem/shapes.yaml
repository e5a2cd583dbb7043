robot: quadrotor
start: {x: -3}
goal: {state: {x: 3}, radius: 1}
clearance: 0.1
world:
  obstacles:
    - {type: polygon, points: [[0, 0], [4, 0], [4, 1], [1, 1], [1, 3], [0, 3]], height: 1}
    - {type: capsule, center: [0, -2, 0], radius: 0.5, height: 1, quaternion: [1, 1, 0, 0]}
    - {type: mesh, rpy: [1, 0, 0], scale: 2, vertices: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
       triangles: [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]}
