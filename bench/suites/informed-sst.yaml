# Informed SST and its baselines on a car, a quadrotor and a rover on Bullet.
name: informed-sst
runs: 10
seed: 1

problems:
  # sst and randomized-a-star take their radii from the hints of the first two.
  - use: car-parking-lot
    budget: {time: 2s}
    planners: [rrt, sst, {use: isst, pruning_radius: 1.2}, randomized-a-star]
  - use: quadrotor-building
    budget: {time: 5s}
    planners:
      - rrt
      - sst
      - {use: isst, pruning_radius: 0.2}
      - randomized-a-star
      - {use: isst, name: isst-no-maneuvers, pruning_radius: 0.2, use_maneuvers: false}
  - use: rover-hills
    engine: bullet
    cost: height
    budget: {iterations: 2500}
    planners:
      - rrt
      - {use: sst, selection_radius: 2, pruning_radius: 0.3}
      - {use: isst, pruning_radius: 0.6}
      - {use: randomized-a-star, duplicate_radius: 0.3}

legend:
  isst: iSST
  sst: SST
  rrt: RRT
  randomized-a-star: Randomized A*
  isst-no-maneuvers: iSST without maneuvers
titles: {car-parking-lot: Car, quadrotor-building: Quadrotor, rover-hills: Rover}

figures:
  - {name: fig2, kind: quality, problem: car-parking-lot}
  - {name: fig4, kind: heuristic, problem: car-parking-lot}
  - {name: fig5, kind: heuristic, problem: quadrotor-building}
  - {name: fig6, kind: heuristic, problem: rover-hills}
  - {name: fig7, kind: success}
  - {name: fig8, kind: cost, mean: true}

# The paper's text gives one number, and makes its other claims in words.
paper:
  - &car {source: Figs 7 and 8, problem: car-parking-lot, planner: isst,
          quantity: [success, first_seconds, first_cost, cost]}
  - {<<: *car, planner: sst}
  - {<<: *car, planner: rrt}
  - {<<: *car, planner: randomized-a-star}
  - &quadrotor {<<: *car, problem: quadrotor-building}
  - {<<: *quadrotor, planner: sst}
  - {<<: *quadrotor, planner: rrt}
  - {<<: *quadrotor, planner: isst-no-maneuvers}
  - {<<: *quadrotor, planner: randomized-a-star, quantity: success, value: 0}
  - {<<: *quadrotor, planner: randomized-a-star, quantity: [first_seconds, first_cost, cost]}
  - &rover {<<: *car, problem: rover-hills, quantity: [success, first_seconds, cost, seconds]}
  - {<<: *rover, planner: sst}
  - {<<: *rover, planner: rrt}
  - {<<: *rover, planner: randomized-a-star}

  # Fig 8 averages the runs that have a plan.
  - &ratio {source: Fig 8, problem: car-parking-lot, planner: isst, over: sst, mean: true,
            quantity: [first_seconds, first_cost, cost]}
  - {<<: *ratio, problem: quadrotor-building}
  - {<<: *ratio, problem: rover-hills}
  - &cheap {<<: *ratio, planner: randomized-a-star, over: isst, quantity: cost}
  - {<<: *cheap, problem: quadrotor-building}
  - {<<: *cheap, problem: rover-hills}
