# A planner in Python beside the built-in one of the same algorithm:
#     kinobench run examples/python/suite.yaml -o python.db
name: python
problems: [pendulum-swingup, double-integrator-origin]
planners:
  - rrt
  - name: python-rrt
    command: [python3, rrt.py]
    files: [rrt.py]
    parameters: {goal_bias: 0.05}
runs: 5
budget: {iterations: 2000}
