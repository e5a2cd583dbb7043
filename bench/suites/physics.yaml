# Two planners on five robots in ODE and in Bullet, in about five minutes on two cores.
name: physics
problems:
  - {use: pendulum-swingup, engine: {sweep: [ode, bullet]}, budget: {time: 5s}}
  - {use: acrobot-swingup, engine: {sweep: [ode, bullet]}, budget: {time: 14s}}
  - use: car-walls
    name: car-wall            # round the first wall alone
    engine: {sweep: [ode, bullet]}
    world: {min: [0, 8], max: [10, 20]}
    start: {y: 11}
    goal: {state: {x: 7.5, y: 12}, radius: 1}
  - {use: quadrotor-window, engine: {sweep: [ode, bullet]}}
  - {use: rover-hills, engine: {sweep: [ode, bullet]}}
planners:
  - rrt
  - sst
runs: 3
seed: 1
budget: {time: 9s}
replay: [ode, bullet]
