# A car on a side street crosses four lanes of traffic, and must wait for its gaps.
name: car-crossing
robot: car
time_step: 0.02
edge_steps: [10, 100]
world:
  min: [0, 0]
  max: [20, 18]
  obstacles:
    - {type: box, center: [4, 2.5], size: [8, 5]}
    - {type: box, center: [16, 2.5], size: [8, 5]}
    - {type: box, center: [4, 15.5], size: [8, 5]}
    - {type: box, center: [16, 15.5], size: [8, 5]}
    # Each vehicle leaves the world on one side, and comes in again on the other. Eastwards:
    - {type: box, size: [4, 1], repeat: true, path: [{t: -2, center: [-2, 5.8]}, {t: 10, center: [22, 5.8]}]}
    - {type: box, size: [1.6, 0.8], repeat: true, path: [{t: -9, center: [-2, 5.8]}, {t: 3, center: [22, 5.8]}]}
    - {type: box, size: [1.6, 0.8], repeat: true, path: [{t: -1, center: [-2, 7.2]}, {t: 7, center: [22, 7.2]}]}
    - {type: box, size: [1.6, 0.8], repeat: true, path: [{t: -6, center: [-2, 7.2]}, {t: 2, center: [22, 7.2]}]}
    # Westwards, beyond a median that is just wide enough to wait on:
    - {type: box, size: [1.6, 0.8], repeat: true, path: [{t: -1, center: [22, 10.8]}, {t: 7, center: [-2, 10.8]}]}
    - {type: box, size: [1.6, 0.8], repeat: true, path: [{t: -4, center: [22, 10.8]}, {t: 4, center: [-2, 10.8]}]}
    - {type: box, size: [4, 1], repeat: true, path: [{t: -3, center: [22, 12.2]}, {t: 9, center: [-2, 12.2]}]}
    - {type: box, size: [1.6, 0.8], repeat: true, path: [{t: -10, center: [22, 12.2]}, {t: 2, center: [-2, 12.2]}]}
start: {x: 10, y: 2, yaw: 1.5707963}
goal: {state: {x: 10, y: 16}, radius: 0.5}
cost: time
