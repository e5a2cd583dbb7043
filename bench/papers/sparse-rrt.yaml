# Littlefield, Li and Bekris (2013): smaller trees and shorter plans than RRT's, on four robots.
name: sparse-rrt
title: SPARSE-RRT
about: >-
  Littlefield, Li and Bekris (2013) add two things to RRT. BestNearest extends the cheapest node
  near a sample, and Drain keeps only the cheapest node of a neighbourhood. The default scale runs
  each planner to the iterations of the paper's Table I, and gives the same numbers on any machine.

scales:
  default:
    - {suite: sparse-rrt, only: '*-counted', run_time: 0.85s}
    # The settings of the code that descends from the authors', olegsinavski/sparse_rrt.
    - &code
      run_time: 0.15s
      suite:
        name: sparse-rrt-code
        runs: 30
        budget: {iterations: 100000}
        planners: [rrt, sparse-rrt]
        problems:
          - use: pendulum-swingup
            name: pendulum-damped
            parameters: {damping: 0.05}
          - use: acrobot-swingup
            name: acrobot-wide
            time_step: 0.02
            edge_steps: [10, 50]
            goal: {radius: 2}
            metric: end-effector
            hints: {selection_radius: 1, pruning_radius: 0.5}
          # The code measures those radii between the tip's positions, with links 20 long.
          - name: acrobot-tip
            robot:
              name: acrobot-tip
              states:
                a: {type: angle, weight: 0}
                b: {type: angle, weight: 0}
                wa: &speed {min: -6, max: 6, weight: 0}
                wb: *speed
                x: &tip {min: -40.5, max: 40.5, weight: 1}
                y: *tip
              controls: {torque: [-4, 4]}
              let:
                k: 0.5 * cos(b)
                swing: 0.5 * sin(b)
                fa: swing * wb * (2 * wa + wb) - 0.1 * wa - 14.7 * sin(a) - 4.9 * sin(a + b)
                fb: torque - 0.1 * wb - swing * wa^2 - 4.9 * sin(a + b)
                det: 1.45 * 1.25 - k^2
              equations:
                a: wa
                b: wb
                wa: (1.25 * fa - (1.25 + k) * fb) / det
                wb: ((2.7 + 2 * k) * fb - (1.25 + k) * fa) / det
                x: 20 * (wa * cos(a) + (wa + wb) * cos(a + b))
                y: 20 * (wa * sin(a) + (wa + wb) * sin(a + b))
            time_step: 0.02
            edge_steps: [10, 50]
            start: {y: -40}
            goal: {state: {x: 0, y: 40}, radius: 2}
            hints: {selection_radius: 1, pruning_radius: 0.5}
    - &radii
      run_time: 0.12s
      suite:
        name: sparse-rrt-radii
        runs: 6
        budget: {iterations: 100000}
        problems:
          - {use: sparse-rrt-double-integrator, name: radii-double-integrator}
          - {use: sparse-rrt-pendulum, name: radii-pendulum}
          - {use: acrobot-obstacles, name: radii-acrobot}
          - {use: sparse-rrt-car, name: radii-car}
        planners: [rrt, {use: sparse-rrt, pruning_radius: {sweep: [0.025, 0.05, 0.1, 0.2, 0.4]}}]
  timed:
    - {suite: sparse-rrt, only: &timed [double-integrator, pendulum, acrobot, car]}
    - *code
    - *radii
  paper:
    - {suite: sparse-rrt, only: *timed, time: 10m}
    - {<<: *code, runs: 10, time: 10m, run_time: null}
    - *radii
elsewhere: [double-integrator, pendulum, acrobot, car, double-integrator-counted, pendulum-counted,
            acrobot-counted, car-counted]

quantities:
  node_cost_trend: >-
    SELECT id, (SELECT mean_node_cost FROM progress WHERE run_id = r.id ORDER BY iterations DESC)
             / (SELECT mean_node_cost FROM progress
                WHERE run_id = r.id AND iterations >= r.iterations / 10 ORDER BY iterations)
    FROM latest_runs AS r

claims:
  - claim: RRT has this many times SPARSE-RRT's nodes
    planner: rrt
    over: sparse-rrt
    quantity: nodes
    statistic: mean
    above: 1
    note: >-
      The ratio of nodes follows the pruning radius, which the paper does not give.
      The tables show it across the radii.
    cases:
      - {<<: &integrator {label: double integrator,
                          problem: [double-integrator, double-integrator-counted]}, paper: 8.4}
      - {<<: &pendulum {label: pendulum, problem: [pendulum, pendulum-counted]}, paper: 13.5}
      - {<<: &acrobot {label: acrobot, problem: [acrobot, acrobot-counted]}, paper: 6.5}
      - {<<: &car {label: car, problem: [car, car-counted]}, paper: 28.3}
  - claim: SPARSE-RRT's plans are this many times as long
    planner: sparse-rrt
    over: rrt
    quantity: cost
    statistic: mean
    below: 1
    note: >-
      The ratio of lengths follows how well RRT does. Without damping it is already within 10% of
      the pendulum's best plan. "The code" is olegsinavski/sparse_rrt, which descends from the authors'.
    cases:
      - {<<: *integrator, paper: 0.85}
      - {<<: *pendulum, paper: 0.50}
      - {<<: *acrobot, paper: 0.48}
      - {<<: *car, paper: 0.47}
      - {label: "pendulum, damped as in the code", problem: pendulum-damped, paper: 0.50}
      - {label: "acrobot, the code's radii", problem: acrobot-wide, paper: 0.48}
      - {label: "acrobot, the code's radii and metric", problem: acrobot-tip, paper: 0.48}
  - claim: RRT's mean node cost rises after a tenth of the run
    planner: rrt
    quantity: node_cost_trend
    above: 1
    cases: [*integrator, *pendulum, *acrobot, *car]
  - claim: SPARSE-RRT's falls
    planner: sparse-rrt
    quantity: node_cost_trend
    below: 1
    cases: [*integrator, *pendulum, *acrobot, *car]

tables:
  - title: "Table I: mean nodes"
    quantity: nodes
    statistic: mean
    columns: [*integrator, *pendulum, *acrobot, *car]
    rows:
      - {label: RRT, planner: rrt, paper: [299750, 521529, 154482, 83981]}
      - {label: Drain, planner: rrt-drain, paper: [35979, 39215, 24451, 3672.5]}
      - {label: BestNearest, planner: rrt-best-near, paper: [269245, 160857, 148824, 76062]}
      - {label: SPARSE-RRT, planner: sparse-rrt, paper: [35495, 38699.5, 23862, 2967]}
      - {label: Shooting, planner: rrt-star-shooting, paper: [66439, 310290, 313807, null]}
  - title: "Table I: mean length of the plan (s)"
    quantity: cost
    statistic: mean
    columns: [*integrator, *pendulum, *acrobot, *car]
    rows:
      - {label: RRT, planner: rrt, paper: [7.86, 4.785, 8.775, 76.22]}
      - {label: Drain, planner: rrt-drain, paper: [6.67, 2.5275, 5.22, 32.995]}
      - {label: BestNearest, planner: rrt-best-near, paper: [6.87, 2.6825, 5.8475, 38.175]}
      - {label: SPARSE-RRT, planner: sparse-rrt, paper: [6.6675, 2.385, 4.245, 35.655]}
      - {label: Shooting, planner: rrt-star-shooting, paper: [7.76, 6.3825, 6.67, null]}
  - title: With the settings of the authors' code, after 100,000 edges
    rows:
      - {label: "damped pendulum, RRT", problem: pendulum-damped, planner: rrt}
      - {label: SPARSE-RRT, problem: pendulum-damped, planner: sparse-rrt}
      - {label: "acrobot with its radii, RRT", problem: acrobot-wide, planner: rrt}
      - {label: SPARSE-RRT, problem: acrobot-wide, planner: sparse-rrt}
      - {label: "acrobot with its metric too, RRT", problem: acrobot-tip, planner: rrt}
      - {label: SPARSE-RRT, problem: acrobot-tip, planner: sparse-rrt}
    columns:
      - {label: solved, quantity: success}
      - {label: mean nodes, quantity: nodes, statistic: mean}
      - {label: mean length (s), quantity: cost, statistic: mean}
      - {label: median length (s), quantity: cost}
  - title: RRT's mean nodes over SPARSE-RRT's, by pruning radius, after 100,000 edges
    planner: rrt
    quantity: nodes
    statistic: mean
    columns: &swept
      - {label: double integrator, problem: radii-double-integrator}
      - {label: pendulum, problem: radii-pendulum}
      - {label: acrobot, problem: radii-acrobot}
      - {label: car, problem: radii-car}
    rows:
      - {label: 0.025, over: 'sparse-rrt[pruning_radius=0.025]'}
      - {label: 0.05, over: 'sparse-rrt[pruning_radius=0.05]'}
      - {label: 0.1, over: 'sparse-rrt[pruning_radius=0.1]'}
      - {label: 0.2, over: 'sparse-rrt[pruning_radius=0.2]'}
      - {label: 0.4, over: 'sparse-rrt[pruning_radius=0.4]'}
  - title: SPARSE-RRT's mean length over RRT's, by pruning radius, after 100,000 edges
    over: rrt
    quantity: cost
    statistic: mean
    columns: *swept
    rows:
      - {label: 0.025, planner: 'sparse-rrt[pruning_radius=0.025]'}
      - {label: 0.05, planner: 'sparse-rrt[pruning_radius=0.05]'}
      - {label: 0.1, planner: 'sparse-rrt[pruning_radius=0.1]'}
      - {label: 0.2, planner: 'sparse-rrt[pruning_radius=0.2]'}
      - {label: 0.4, planner: 'sparse-rrt[pruning_radius=0.4]'}

figures:
  - {name: fig1, kind: tree, problem: [pendulum, pendulum-counted], colour-range: [0, 5],
     planner: [rrt, rrt-best-near, rrt-drain, sparse-rrt],
     caption: "Fig 1. The least cost at which each tree reaches the pendulum's states."}
  - {name: fig7, kind: plan, problem: [acrobot, acrobot-counted], planner: sparse-rrt, view: world,
     caption: "Fig 7. The acrobot swings up between two boxes."}
  - {name: fig8, kind: cost, problem: [acrobot, acrobot-counted, car, car-counted], mean: true,
     relative: true, x-scale: linear, caption: "Fig 8. Plans improve as the search goes on."}
  - {name: fig9, kind: node-cost, mean: true, x-scale: linear,
     problem: [double-integrator, pendulum, acrobot, car, '*-counted'],
     caption: "Fig 9. The mean cost of a tree's nodes."}
  - {name: nodes, kind: sweep, problem: radii-*, quantity: nodes, x-scale: log, y-scale: log,
     caption: Nodes across the pruning radii.}
  - {name: lengths, kind: sweep, problem: radii-*, quantity: cost, x-scale: log,
     caption: Lengths across the pruning radii.}
legend:
  rrt: RRT
  rrt-drain: Drain
  rrt-best-near: BestNearest
  sparse-rrt: SPARSE-RRT
  rrt-star-shooting: RRT* with shooting
titles:
  {double-integrator: Double integrator, double-integrator-counted: Double integrator,
   pendulum: Pendulum, pendulum-counted: Pendulum, acrobot: Acrobot, acrobot-counted: Acrobot,
   car: Car, car-counted: Car, radii-double-integrator: Double integrator,
   radii-pendulum: Pendulum, radii-acrobot: Acrobot, radii-car: Car}
