# Two planners on every robot, in under a minute; the rover is on ODE.
name: quick
problems:
  - double-integrator-origin
  - pendulum-swingup
  - acrobot-swingup
  - car-walls
  - car-maze
  - quadrotor-window
  - {use: rover-hills, engine: ode, budget: {time: 1500ms}}
planners:
  - rrt
  - sst
runs: 10
seed: 1
budget: {time: 300ms}
