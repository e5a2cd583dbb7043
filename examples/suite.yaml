# The planner of planner.c against two built-in ones, on the boat and on a built-in problem.
name: examples
plugins: [./planner.so]
problems: [./river.yaml, pendulum-swingup]
planners:
  - rrt
  - sst
  - greedy-rrt
  - {use: greedy-rrt, name: greedier, tries: 32}
runs: 5
budget: {iterations: 20000}
