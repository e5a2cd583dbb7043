# Planners in Python beside a built-in one.
problems: [car-walls]
planners:
  - rrt
  - {python: numpy_rrt.py:RRT}
  - {python: mppi.py:MPPI, horizon: {sweep: [20, 30]}}
runs: 5
budget: {time: 1s}
