# Two planners on every analytic robot, in under a minute.
name: quick
problems:
  - double-integrator-origin
  - pendulum-swingup
  - acrobot-swingup
  - car-walls
  - car-maze
  - quadrotor-window
planners:
  - rrt
  - sst
runs: 10
seed: 1
budget: {time: 300ms}
