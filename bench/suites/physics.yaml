# Two planners on five robots in ODE and in Bullet, in about five minutes on two cores.
name: physics
problems:
  - {use: pendulum-swingup, engine: {sweep: [ode, bullet]}, budget: {time: 4s}}
  - {use: acrobot-swingup, engine: {sweep: [ode, bullet]}, budget: {time: 16s}}
  - use: car-walls
    name: car-wall            # round the first wall alone
    engine: {sweep: [ode, bullet]}
    world: {min: [0, 8], max: [10, 20]}
    start: {y: 11}
    goal: {state: {x: 7.5, y: 12}, radius: 1}
  - {use: quadrotor-window, engine: {sweep: [ode, bullet]}}
  - use: rover-hills
    name: rover-hill          # half of the way
    engine: {sweep: [ode, bullet]}
    goal: {state: {x: 8, y: 8}, radius: 1}
planners:
  - rrt
  - sst
runs: 3
seed: 1
budget: {time: 9s}
replay: [ode, bullet]
