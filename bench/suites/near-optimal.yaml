# Four problems whose cheapest plans are known nearly. Run it with --time 100ms too.
name: near-optimal
runs: 10
seed: 1
budget: {time: 1s}

planners: [kinopt]
problems: [pendulum-swingup, car-walls, acrobot-swingup, quadrotor-window]

# Costs of valid plans that IPOPT made by multiple shooting, so upper bounds on the optimum.
paper:
  - {source: IPOPT, problem: pendulum-swingup, planner: kinopt, quantity: cost, value: 2.288}
  - {source: IPOPT, problem: car-walls, planner: kinopt, quantity: cost, value: 26.12}
  - {source: IPOPT, problem: acrobot-swingup, planner: kinopt, quantity: cost, value: 4.833}
  - {source: IPOPT, problem: quadrotor-window, planner: kinopt, quantity: cost, value: 1.217}
