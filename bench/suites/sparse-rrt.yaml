# SPARSE-RRT's Table I and figures, at equal time and at the paper's iteration counts.
# For the planner of this name: kinobench show sparse-rrt --kind planner
name: sparse-rrt
runs: 10
seed: 1
budget: {time: 1s}

problems:
  # At equal time. sparse-rrt takes its radii from each problem's hints.
  - use: sparse-rrt-double-integrator
    name: double-integrator
    planners:
      - rrt
      - &integrator-drain {use: rrt-drain, pruning_radius: 0.2}
      - &integrator-near {use: rrt-best-near, selection_radius: 3.2}
      - sparse-rrt
      - &integrator-shooting {use: rrt-star-shooting, pruning_radius: 0.4, shot_factor: 0.25}
  - use: sparse-rrt-pendulum
    name: pendulum
    planners:
      - rrt
      - &pendulum-drain {use: rrt-drain, pruning_radius: 0.4}
      - &pendulum-near {use: rrt-best-near, selection_radius: 0.4}
      - sparse-rrt
      - &pendulum-shooting {use: rrt-star-shooting, pruning_radius: 0.4, shot_factor: 0.25}
  - use: acrobot-obstacles
    name: acrobot
    planners:
      - rrt
      - &acrobot-drain {use: rrt-drain, pruning_radius: 0.2}
      - &acrobot-near {use: rrt-best-near, selection_radius: 0.8}
      - sparse-rrt
      - &acrobot-shooting {use: rrt-star-shooting, pruning_radius: 0.4, shot_factor: 0.05}
  - use: sparse-rrt-car
    name: car
    planners:
      - rrt
      - &car-drain {use: rrt-drain, pruning_radius: 0.2}
      - &car-near {use: rrt-best-near, selection_radius: 0.8}
      - sparse-rrt
      - &car-shooting {use: rrt-star-shooting, pruning_radius: 0.025, shot_factor: 0.25}

  # At the iterations of Table I, which end each run long before its budget. With no radius,
  # rrt-best-near is rrt, and counts its extensions.
  - use: sparse-rrt-double-integrator
    name: double-integrator-counted
    budget: {iterations: 1e8}
    planners:
      - {use: rrt-best-near, name: rrt, selection_radius: 0, max_extensions: 299749}
      - {<<: *integrator-drain, max_extensions: 511137}
      - {<<: *integrator-near, max_extensions: 269244}
      - {use: sparse-rrt, max_extensions: 508187}
      - {<<: *integrator-shooting, max_extensions: 66438}
  - use: sparse-rrt-pendulum
    name: pendulum-counted
    budget: {iterations: 1e8}
    planners:
      - {use: rrt-best-near, name: rrt, selection_radius: 0, max_extensions: 521528}
      - {<<: *pendulum-drain, max_extensions: 761252}
      - {<<: *pendulum-near, max_extensions: 160856}
      - {use: sparse-rrt, max_extensions: 668167}
      - {<<: *pendulum-shooting, max_extensions: 310289}
  - use: acrobot-obstacles
    name: acrobot-counted
    budget: {iterations: 1e8}
    planners:
      - {use: rrt-best-near, name: rrt, selection_radius: 0, max_extensions: 191081}
      - {<<: *acrobot-drain, max_extensions: 301122}
      - {<<: *acrobot-near, max_extensions: 184367}
      - {use: sparse-rrt, max_extensions: 295923}
      - {<<: *acrobot-shooting, max_extensions: 313806}
  - use: sparse-rrt-car
    name: car-counted
    budget: {iterations: 1e8}
    planners:
      - {use: rrt-best-near, name: rrt, selection_radius: 0, max_extensions: 114200}
      - {<<: *car-drain, max_extensions: 129721}
      - {<<: *car-near, max_extensions: 119090}
      - {use: sparse-rrt, max_extensions: 135742}

legend:
  rrt: RRT
  rrt-drain: Drain
  rrt-best-near: BestNearest
  sparse-rrt: SPARSE-RRT
  rrt-star-shooting: RRT* with shooting
titles:
  double-integrator: Double integrator
  pendulum: Pendulum
  acrobot: Acrobot
  car: Car
  double-integrator-counted: Double integrator, at the paper's iterations
  pendulum-counted: Pendulum, at the paper's iterations
  acrobot-counted: Acrobot, at the paper's iterations
  car-counted: Car, at the paper's iterations

figures:
  - {name: fig1, kind: tree, problem: pendulum, planner: [rrt, rrt-best-near, rrt-drain, sparse-rrt],
     colour-range: [0, 5]}
  - {name: fig7, kind: plan, problem: acrobot, planner: sparse-rrt, view: world}
  - {name: fig8, kind: cost, problem: [acrobot, car], mean: true, relative: true, x-scale: linear}
  - {name: fig9, kind: node-cost, problem: [double-integrator, pendulum, acrobot, car], mean: true,
     x-scale: linear}

paper:
  - &row {source: Table I, mean: true, quantity: [nodes, cost],
          problem: double-integrator, planner: rrt, value: [299750, 7.86]}
  - {<<: *row, problem: double-integrator, planner: rrt-drain, value: [35979, 6.67]}
  - {<<: *row, problem: double-integrator, planner: rrt-best-near, value: [269245, 6.87]}
  - {<<: *row, problem: double-integrator, planner: sparse-rrt, value: [35495, 6.6675]}
  - {<<: *row, problem: double-integrator, planner: rrt-star-shooting, value: [66439, 7.76]}
  - {<<: *row, problem: pendulum, planner: rrt, value: [521529, 4.785]}
  - {<<: *row, problem: pendulum, planner: rrt-drain, value: [39215, 2.5275]}
  - {<<: *row, problem: pendulum, planner: rrt-best-near, value: [160857, 2.6825]}
  - {<<: *row, problem: pendulum, planner: sparse-rrt, value: [38699.5, 2.385]}
  - {<<: *row, problem: pendulum, planner: rrt-star-shooting, value: [310290, 6.3825]}
  - {<<: *row, problem: acrobot, planner: rrt, value: [154482, 8.775]}
  - {<<: *row, problem: acrobot, planner: rrt-drain, value: [24451, 5.22]}
  - {<<: *row, problem: acrobot, planner: rrt-best-near, value: [148824, 5.8475]}
  - {<<: *row, problem: acrobot, planner: sparse-rrt, value: [23862, 4.245]}
  - {<<: *row, problem: acrobot, planner: rrt-star-shooting, value: [313807, 6.67]}
  - {<<: *row, problem: car, planner: rrt, value: [83981, 76.22]}
  - {<<: *row, problem: car, planner: rrt-drain, value: [3672.5, 32.995]}
  - {<<: *row, problem: car, planner: rrt-best-near, value: [76062, 38.175]}
  - {<<: *row, problem: car, planner: sparse-rrt, value: [2967, 35.655]}
  - {<<: *row, problem: double-integrator-counted, planner: rrt, value: [299750, 7.86]}
  - {<<: *row, problem: double-integrator-counted, planner: rrt-drain, value: [35979, 6.67]}
  - {<<: *row, problem: double-integrator-counted, planner: rrt-best-near, value: [269245, 6.87]}
  - {<<: *row, problem: double-integrator-counted, planner: sparse-rrt, value: [35495, 6.6675]}
  - {<<: *row, problem: double-integrator-counted, planner: rrt-star-shooting, value: [66439, 7.76]}
  - {<<: *row, problem: pendulum-counted, planner: rrt, value: [521529, 4.785]}
  - {<<: *row, problem: pendulum-counted, planner: rrt-drain, value: [39215, 2.5275]}
  - {<<: *row, problem: pendulum-counted, planner: rrt-best-near, value: [160857, 2.6825]}
  - {<<: *row, problem: pendulum-counted, planner: sparse-rrt, value: [38699.5, 2.385]}
  - {<<: *row, problem: pendulum-counted, planner: rrt-star-shooting, value: [310290, 6.3825]}
  - {<<: *row, problem: acrobot-counted, planner: rrt, value: [154482, 8.775]}
  - {<<: *row, problem: acrobot-counted, planner: rrt-drain, value: [24451, 5.22]}
  - {<<: *row, problem: acrobot-counted, planner: rrt-best-near, value: [148824, 5.8475]}
  - {<<: *row, problem: acrobot-counted, planner: sparse-rrt, value: [23862, 4.245]}
  - {<<: *row, problem: acrobot-counted, planner: rrt-star-shooting, value: [313807, 6.67]}
  - {<<: *row, problem: car-counted, planner: rrt, value: [83981, 76.22]}
  - {<<: *row, problem: car-counted, planner: rrt-drain, value: [3672.5, 32.995]}
  - {<<: *row, problem: car-counted, planner: rrt-best-near, value: [76062, 38.175]}
  - {<<: *row, problem: car-counted, planner: sparse-rrt, value: [2967, 35.655]}
  - &nodes {source: Table I, mean: true, quantity: nodes, planner: rrt, over: sparse-rrt,
            problem: double-integrator, value: 8.4}
  - {<<: *nodes, problem: pendulum, value: 13.5}
  - {<<: *nodes, problem: acrobot, value: 6.5}
  - {<<: *nodes, problem: car, value: 28.3}
  - {<<: *nodes, problem: double-integrator-counted, value: 8.4}
  - {<<: *nodes, problem: pendulum-counted, value: 13.5}
  - {<<: *nodes, problem: acrobot-counted, value: 6.5}
  - {<<: *nodes, problem: car-counted, value: 28.3}
  - &length {source: Table I, mean: true, quantity: cost, planner: sparse-rrt, over: rrt,
             problem: double-integrator, value: 0.85}
  - {<<: *length, problem: pendulum, value: 0.50}
  - {<<: *length, problem: acrobot, value: 0.48}
  - {<<: *length, problem: car, value: 0.47}
  - {<<: *length, problem: double-integrator-counted, value: 0.85}
  - {<<: *length, problem: pendulum-counted, value: 0.50}
  - {<<: *length, problem: acrobot-counted, value: 0.48}
  - {<<: *length, problem: car-counted, value: 0.47}
