# Two planners on five robots in ODE and in Bullet, in about ten minutes on two cores.
# Those without contact take steps of a higher order, so that their plans hold at a finer step.
name: physics
problems:
  - use: pendulum-swingup
    engine: {sweep: [ode, bullet]}
    time_step: 0.01
    edge_steps: [4, 40]       # as long as the problem's own
    step_order: 3
    budget: {time: 4s}
  - use: acrobot-swingup
    name: acrobot-swingup[engine=ode]
    engine: ode
    step_order: 4
    budget: {time: 40s}
  - use: acrobot-swingup
    name: acrobot-swingup[engine=bullet]
    engine: bullet
    step_order: 3             # single precision gains nothing from more
    substeps: 2
    budget: {time: 60s}
  - use: car-walls
    name: car-wall            # round the first wall alone
    engine: {sweep: [ode, bullet]}
    world: {min: [0, 8], max: [10, 20]}
    start: {y: 11}
    goal: {state: {x: 7.5, y: 12}, radius: 1}
  - {use: quadrotor-window, engine: {sweep: [ode, bullet]}, step_order: 3, budget: {time: 12s}}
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
replay: [ode, bullet, fine]
