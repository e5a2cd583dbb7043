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
  - {use: car-walls, engine: {sweep: [ode, bullet]}, budget: {iterations: 60000}}
  - {use: quadrotor-window, engine: {sweep: [ode, bullet]}, step_order: 3, budget: {time: 12s}}
  - use: rover-hills
    engine: {sweep: [ode, bullet]}
    metric: {weights: {qw: 2, vx: 0, vy: 0, wz: 0}}   # heading counts, and speed does not
    budget: {iterations: 6000}
planners:
  - rrt
  - sst
runs: 3
seed: 1
replay: [ode, bullet, fine]
