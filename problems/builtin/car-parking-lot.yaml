# A car crosses a parking lot, between parked cars and light poles, to the far corner.
name: car-parking-lot
robot: car
parameters: {wheelbase: 2.5, length: 4.2, width: 1.8, max_acceleration: 2, min_speed: -2, max_speed: 5}
time_step: 0.02
edge_steps: [10, 100]
world:
  min: [0, 0]
  max: [60, 50]
  obstacles:
    # The row at y = 11
    - {type: box, center: [1.4, 11], size: [1.8, 4.4]}
    - {type: box, center: [4.0, 11], size: [1.8, 4.4]}
    - {type: box, center: [6.6, 11], size: [1.8, 4.4]}
    - {type: box, center: [9.2, 11], size: [1.8, 4.4]}
    - {type: box, center: [14.4, 11], size: [1.8, 4.4]}
    - {type: box, center: [17.0, 11], size: [1.8, 4.4]}
    - {type: box, center: [19.6, 11], size: [1.8, 4.4]}
    - {type: box, center: [22.2, 11], size: [1.8, 4.4]}
    - {type: box, center: [24.8, 11], size: [1.8, 4.4]}
    - {type: box, center: [27.4, 11], size: [1.8, 4.4]}
    - {type: box, center: [30.0, 11], size: [1.8, 4.4]}
    - {type: box, center: [32.6, 11], size: [1.8, 4.4]}
    - {type: box, center: [37.8, 11], size: [1.8, 4.4]}
    - {type: box, center: [40.4, 11], size: [1.8, 4.4]}
    - {type: box, center: [43.0, 11], size: [1.8, 4.4]}
    - {type: box, center: [45.6, 11], size: [1.8, 4.4]}
    # The row at y = 25
    - {type: box, center: [11.8, 25], size: [1.8, 4.4]}
    - {type: box, center: [14.4, 25], size: [1.8, 4.4]}
    - {type: box, center: [17.0, 25], size: [1.8, 4.4]}
    - {type: box, center: [19.6, 25], size: [1.8, 4.4]}
    - {type: box, center: [22.2, 25], size: [1.8, 4.4]}
    - {type: box, center: [27.4, 25], size: [1.8, 4.4]}
    - {type: box, center: [30.0, 25], size: [1.8, 4.4]}
    - {type: box, center: [32.6, 25], size: [1.8, 4.4]}
    - {type: box, center: [35.2, 25], size: [1.8, 4.4]}
    - {type: box, center: [37.8, 25], size: [1.8, 4.4]}
    - {type: box, center: [40.4, 25], size: [1.8, 4.4]}
    - {type: box, center: [43.0, 25], size: [1.8, 4.4]}
    - {type: box, center: [45.6, 25], size: [1.8, 4.4]}
    - {type: box, center: [50.8, 25], size: [1.8, 4.4]}
    - {type: box, center: [53.4, 25], size: [1.8, 4.4]}
    - {type: box, center: [56.0, 25], size: [1.8, 4.4]}
    - {type: box, center: [58.6, 25], size: [1.8, 4.4]}
    # The row at y = 39
    - {type: box, center: [1.4, 39], size: [1.8, 4.4]}
    - {type: box, center: [4.0, 39], size: [1.8, 4.4]}
    - {type: box, center: [6.6, 39], size: [1.8, 4.4]}
    - {type: box, center: [11.8, 39], size: [1.8, 4.4]}
    - {type: box, center: [14.4, 39], size: [1.8, 4.4]}
    - {type: box, center: [17.0, 39], size: [1.8, 4.4]}
    - {type: box, center: [19.6, 39], size: [1.8, 4.4]}
    - {type: box, center: [22.2, 39], size: [1.8, 4.4]}
    - {type: box, center: [24.8, 39], size: [1.8, 4.4]}
    - {type: box, center: [32.6, 39], size: [1.8, 4.4]}
    - {type: box, center: [35.2, 39], size: [1.8, 4.4]}
    - {type: box, center: [37.8, 39], size: [1.8, 4.4]}
    - {type: box, center: [40.4, 39], size: [1.8, 4.4]}
    - {type: box, center: [45.6, 39], size: [1.8, 4.4]}
    - {type: box, center: [48.2, 39], size: [1.8, 4.4]}
    - {type: box, center: [50.8, 39], size: [1.8, 4.4]}
    # Light poles
    - {type: cylinder, center: [10, 18], radius: 0.3}
    - {type: cylinder, center: [23, 18], radius: 0.3}
    - {type: cylinder, center: [36, 18], radius: 0.3}
    - {type: cylinder, center: [49, 18], radius: 0.3}
    - {type: cylinder, center: [10, 32], radius: 0.3}
    - {type: cylinder, center: [23, 32], radius: 0.3}
    - {type: cylinder, center: [36, 32], radius: 0.3}
    - {type: cylinder, center: [49, 32], radius: 0.3}
start: {x: 4, y: 4, yaw: 0}
goal: {state: {x: 56, y: 46}, radius: 1}
cost: time
metric: {weights: [1, 1, 1.5, 0.4, 1]}
hints: {selection_radius: 4, pruning_radius: 0.8, duplicate_radius: 0.4}
